"""Matched series as the hourly rows of a template, with what those rows cannot hold."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..engine.times.clocks import DAY, HOUR, midnight, offsets, year_of
from ..engine.times.matching import Matched
from ..engine.times.timed import PRICES
from ..engine.values import Array
from ..inputs.words.numbers import times
from .setting import Assignment, Setter

# The ranges that have a row for each hour of a year. `prices` is a price, and the rest are energy.
HOURLY_RANGES = {
    "market-value": (PRICES, "output"),
    "firm-power": ("solar_output", "wind_output", "other_output", "load"),
}
# The names of the cells in which a template keeps what a fill knows of its hours.
HOURS_NOTE = "hours_note"
CLOCK_CHANGES = "clock_changes"
FINGERPRINT = "hours_fingerprint"
# What steps within each hour add to the sums that its mean price and output give.
FINER = ("finer_earned", "finer_paid", "finer_negative")
_ROUNDING_ERROR = 1e-12  # as a share of a sum


class HourlyRows(NamedTuple):
    """The values to set, a line on how the hours were matched, and the warnings."""

    values: list[Assignment]
    note: str
    warnings: list[str]


def cleared_notes(setter: Setter) -> list[Assignment]:
    """The values that clear what an earlier fill noted about its hours."""
    names = (HOURS_NOTE, CLOCK_CHANGES, FINGERPRINT, *FINER)
    return [(name, []) for name in names if setter.values(name)]


def _sums(prices: Array, output: Array) -> list[Array]:
    """What is earned, what is earned at prices above zero, and the output at those below."""
    return [prices * output, np.maximum(prices, 0) * output, np.where(prices < 0, output, 0)]


def _finer_corrections(prices: Array, output: Array) -> list[Array]:
    """For each hour, what its steps add to each of the `_sums` of its means.

    Each argument has a row for each hour, and a column for each step within it.
    """
    of_means = _sums(prices.mean(axis=1), output.mean(axis=1))
    corrections = []
    for of_steps, hourly in zip(_sums(prices, output), of_means, strict=True):
        difference = of_steps.mean(axis=1) - hourly
        is_real = abs(difference) > _ROUNDING_ERROR * abs(hourly)
        corrections.append(np.where(is_real, difference, 0))
    return corrections


def _clock_changes(matched: Matched) -> list[int]:
    """The hours that the clock has gone forward since New Year, as each month ends."""
    zone = matched.zone
    year = year_of(matched.times[0] + DAY)  # in UTC, the first hour may fall in the year before
    month_starts = np.array([midnight(zone, year, month) for month in range(1, 13)])
    ahead = offsets(zone, month_starts)
    changes = (ahead[1:] - ahead[0]).tolist()
    return [*(round(change / HOUR) for change in changes), 0]  # December ends as the year began


def _fingerprint(values: Array) -> float:
    """A sum that changes when values do or move. The template has the same as a formula."""
    day, hour = np.divmod(np.arange(values.size), 24)
    return float(values @ (day + 1 + hour**2))


def _within_hours(
    setter: Setter, step: int, corrections: list[Array], output: list[float]
) -> HourlyRows:
    """What becomes of steps shorter than an hour, whose `corrections` the template may not hold."""
    if not any(correction.any() for correction in corrections):
        note = " The rows are hourly: prices and power are averaged, and energy is summed."
        return HourlyRows([], note if step < HOUR else "", [])
    if setter.locate(FINER[0]):
        values = [(name, each.tolist()) for name, each in zip(FINER, corrections, strict=True)]
        note = f" The rows are hourly, and the results are those of {step}-minute steps."
        return HourlyRows(values, note, [])
    change = corrections[0].sum() / (sum(output) or 1)
    warning = (
        "this workbook is from an earlier version, and holds only hourly means. Finer steps"
        f" would change the capture price by {change:+.2f} per MWh, and the results on negative"
        " prices: fill a new market-value to have them"
    )
    return HourlyRows([], "", [warning])


def in_rows(
    setter: Setter,
    matched: Matched,
    factors: Mapping[str, float],
    by_position: list[str],
    remarks: str,
) -> HourlyRows:
    """The hourly means of matched series, and what the template notes about them.

    `factors` bring each series into its range's unit. `by_position` are the template's other hourly
    ranges, which have no times. `remarks` go into the note.
    """
    ranges = HOURLY_RANGES[str(setter.template)]
    steps = {n: values.reshape(-1, HOUR // matched.step) for n, values in matched.values.items()}
    hours = {
        name: [times(mean, factors[name]) for mean in values.mean(axis=1).tolist()]
        for name, values in steps.items()
    }
    corrections = []
    if {PRICES, "output"} <= steps.keys() and not by_position:
        prices, output = (steps[name] * factors[name] for name in (PRICES, "output"))
        corrections = _finer_corrections(prices, output)
    finer = _within_hours(setter, matched.step, corrections, hours.get("output", []))

    note = matched.note + remarks + finer.note
    if matched.step < HOUR and PRICES not in ranges:
        note += " The store runs on those hours; on the finer steps, the cost is a little higher."
    if by_position:
        note += f" Not matched by time, but paired row by row: {', '.join(by_position)}."

    noted: dict[str, object] = {CLOCK_CHANGES: _clock_changes(matched), **dict(finer.values)}
    if setter.locate(FINGERPRINT):
        noted[FINGERPRINT] = [
            _fingerprint(np.array(hours[name])) if name in hours else None for name in ranges
        ]
    noted[HOURS_NOTE] = f"'{note}"  # the apostrophe has it taken as text
    kept = [(name, value) for name, value in noted.items() if setter.locate(name)]
    cleared = [(name, value) for name, value in cleared_notes(setter) if name not in noted]
    return HourlyRows([*hours.items(), *cleared, *kept], note, finer.warnings)
