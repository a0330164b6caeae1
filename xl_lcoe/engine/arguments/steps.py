"""The limits on functions that go through a year step by step, and the doubts about its length."""

from collections.abc import Iterator

import numpy as np

from ..errors import InputError, RangeError
from ..values import Array, Mask, Number, Shape
from ..warning import doubt
from .glossary import HOURS_A_LEAP_YEAR, HOURS_A_YEAR

MOST_STEPS = 110_000  # a year of five minutes, or three of quarter-hours
MOST_SOLVED_CASES = 1_000
MOST_PLANTS_IN_A_MIX = 10
_YEARS = (HOURS_A_YEAR, HOURS_A_LEAP_YEAR)


def check_steps(name: str, count: int) -> None:
    if count > MOST_STEPS:
        raise InputError(f"{name} has {count:,} steps: the limit is {MOST_STEPS:,}")


def shape_of_cases(*arguments: Number) -> Shape:
    """The shape of the cases. Each is solved on its own, so their number is limited."""
    cases = np.broadcast(*arguments)
    if cases.size > MOST_SOLVED_CASES:
        raise InputError(f"there are {cases.size:,} cases: the limit is {MOST_SOLVED_CASES:,}")
    return cases.shape


def each_case(*arguments: Number) -> Iterator[list[float]]:
    """The arguments' values, for one case after another."""
    for case in np.broadcast(*arguments):
        yield [float(value) for value in case]


def checked_mix(plants: int, output: Array, load: Array | None) -> tuple[Array, Array]:
    """The output of a mix, with a column for each plant, and the load, which is flat if omitted."""
    if not output.size:
        raise InputError("output is empty")
    columns = output.reshape(len(output), -1)
    steps, column_count = columns.shape
    if plants != column_count:
        raise InputError(
            f"lcoes has {plants:,} value(s) and output {column_count:,} column(s): each plant needs"
            " an LCOE, and a column with its hours running down"
        )
    if plants > MOST_PLANTS_IN_A_MIX:
        raise InputError(f"output has {plants:,} plants: the limit is {MOST_PLANTS_IN_A_MIX}")
    check_steps("output", steps)
    if load is None:
        return columns, np.ones(steps)
    if load.size != steps:
        raise InputError(f"load has {load.size:,} values and output {steps:,}: each needs both")
    if not load.any():
        raise RangeError("load is 0 throughout, so there is nothing to serve")
    return columns, load


def is_a_year(hours: Number) -> Mask:
    """Whether a span is a year, to within the half hour that a step typed as 0.083333 can lose."""
    return np.asarray(np.abs(np.subtract.outer(hours, _YEARS)).min(axis=-1) <= 0.5)


def doubt_span(name: str, count: int, step_hours: Number, shape: Shape, assumed: str) -> None:
    """Doubt a series that does not span a year, and say what was `assumed` of it."""
    spans = np.broadcast_to(count * step_hours, shape)
    fitting = [step for step in (1, 0.5, 0.25) if is_a_year(count * step)]
    question = f". Is step_hours {fitting[0]}?" if fitting else ""

    def explain(case: int) -> str:
        return (
            f"{name} spans {spans.flat[case]:,.6g} hours, which is not a year: {assumed}{question}"
        )

    doubt(~is_a_year(spans), explain)


def doubt_count_of_prices(count: int) -> None:
    """Doubt a series that is within 5% of a year of hours, halves or quarters, but is not one."""
    years = [hours * parts for hours in _YEARS for parts in (1, 2, 4)]
    nearest = min(years, key=lambda length: abs(length - count))
    doubt(
        0 < abs(nearest - count) <= nearest / 20,
        f"prices has {count:,} values, where a year has {nearest:,}: is one missing or twice?",
    )
