"""What the functions that run a store through time share: their limits, and their cases."""

from collections.abc import Iterator

import numpy as np

from .errors import InputError
from .glossary import HOURS_A_LEAP_YEAR, HOURS_A_YEAR
from .quantity import Number
from .warning import doubt

MOST_STEPS = 110_000  # a year of five minutes, or three of quarter-hours
MOST_CASES = 1_000
_YEARS = (HOURS_A_YEAR, HOURS_A_LEAP_YEAR)


def check_steps(name: str, count: int) -> None:
    if count > MOST_STEPS:
        raise InputError(f"{name} has {count:,} steps: the limit is {MOST_STEPS:,}")


def shape_of(*arguments: Number) -> tuple[int, ...]:
    """The shape of the cases. Each is solved on its own, so their number is limited."""
    cases = np.broadcast(*arguments)
    if cases.size > MOST_CASES:
        raise InputError(f"there are {cases.size:,} cases: the limit is {MOST_CASES:,}")
    return cases.shape


def each_case(*arguments: Number) -> Iterator[list[float]]:
    return ([float(value) for value in case] for case in np.broadcast(*arguments))


def is_a_year(hours: Number) -> np.ndarray:
    """Half an hour is allowed, for a step of five minutes that was typed as 0.083333."""
    return np.asarray(np.abs(np.subtract.outer(hours, _YEARS)).min(axis=-1) <= 0.5)


def doubt_span(
    name: str, count: int, step_hours: Number, shape: tuple[int, ...], assumed: str
) -> None:
    """Doubt a series that does not span a year, and say what was `assumed` of it."""
    spans = np.broadcast_to(count * step_hours, shape)
    slips = (f". Is step_hours {step}?" for step in (1, 0.5, 0.25) if is_a_year(count * step))
    question = next(slips, "")
    doubt(
        ~is_a_year(spans),
        lambda case: (
            f"{name} spans {spans.flat[case]:,.6g} hours, which is not a year: {assumed}{question}"
        ),
    )
