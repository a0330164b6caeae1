"""Matched series as the hourly rows of a template, with what those rows cannot hold."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..engine.times.clocks import DAY, HOUR, midnight, offsets, year_of
from ..engine.times.matching import Matched
from ..engine.times.timed import PRICES
from ..engine.values import Array
from ..inputs.words.numbers import times
from .setting import Setter

# The ranges that have a row for each hour of a year. `prices` is a price, and the rest are energy.
HOURLY_RANGES = {
    "market-value": (PRICES, "output"),
    "firm-power": ("solar_output", "wind_output", "other_output", "load"),
}
NOTE, CLOCK_CHANGES, FINGERPRINT = "hours_note", "clock_changes", "hours_fingerprint"
# What steps within each hour add to the sums that its mean price and output give.
FINER = ("finer_earned", "finer_paid", "finer_negative")


class Rows(NamedTuple):
    values: list[tuple[str, Any]]
    note: str
    warnings: list[str]


def forgotten(setter: Setter) -> list[tuple[str, Any]]:
    """The values that clear what an earlier fill noted about its hours."""
    names = (NOTE, CLOCK_CHANGES, FINGERPRINT, *FINER)
    return [(name, []) for name in names if any(v is not None for v in setter.values(name))]


def _sums(prices: Array, output: Array) -> list[Array]:
    """What is earned, what is earned at prices above zero, and the output at those below."""
    return [prices * output, np.maximum(prices, 0) * output, (prices < 0) * output]


def _finer(prices: Array, output: Array) -> list[Array]:
    """Each argument has a row for each hour, and a column for each step within it."""
    coarse = _sums(prices.mean(axis=1), output.mean(axis=1))
    parts = [fine.mean(axis=1) - c for fine, c in zip(_sums(prices, output), coarse, strict=True)]
    return [np.where(abs(p) > 1e-12 * abs(c), p, 0) for p, c in zip(parts, coarse, strict=True)]


def _clock_changes(matched: Matched) -> list[int]:
    """The hours that the clock has gone forward since New Year, as each month ends."""
    year, zone = year_of(matched.times[0] + DAY), matched.zone
    ahead = offsets(zone, np.array([midnight(zone, year, month) for month in range(1, 13)]))
    return [*(round(change / HOUR) for change in (ahead[1:] - ahead[0]).tolist()), 0]


def _fingerprint(values: Array) -> float:
    """A sum that changes when values do or move. The template has the same as a formula."""
    day, hour = np.divmod(np.arange(values.size), 24)
    return float(values @ (day + 1 + hour**2))


def in_rows(
    setter: Setter,
    matched: Matched,
    factors: Mapping[str, float],
    by_position: list[str],
    remarks: str,
) -> Rows:
    """The values to set. `by_position` are the template's other hourly ranges."""
    steps = {n: values.reshape(-1, HOUR // matched.step) for n, values in matched.values.items()}
    hours = {
        name: [times(mean, factors[name]) for mean in values.mean(axis=1).tolist()]
        for name, values in steps.items()
    }
    note, warnings = matched.note + remarks, []
    noted: dict[str, Any] = {CLOCK_CHANGES: _clock_changes(matched)}
    finer = []
    if {PRICES, "output"} <= steps.keys() and not by_position:
        finer = _finer(steps[PRICES] * factors[PRICES], steps["output"] * factors["output"])
    if any(part.any() for part in finer) and setter.locate(FINER[0]):
        noted |= {name: part.tolist() for name, part in zip(FINER, finer, strict=True)}
        note += f" The rows are hourly, and the results are those of {matched.step}-minute steps."
    elif any(part.any() for part in finer):
        lost = finer[0].sum() / (sum(hours["output"]) or 1)
        warnings.append(
            "this workbook is from an earlier version, and holds only hourly means. Finer steps"
            f" would change the capture price by {lost:+.2f} per MWh, and the results on negative"
            " prices: fill a new market-value to have them"
        )
    elif matched.step < HOUR:
        note += " The rows are hourly: prices and power are averaged, and energy is summed."
    if matched.step < HOUR and PRICES not in HOURLY_RANGES[str(setter.template)]:
        note += " The store runs on those hours; on the finer steps, the cost is a little higher."
    if by_position:
        note += f" Not matched by time, but paired row by row: {', '.join(by_position)}."
    if setter.locate(FINGERPRINT):
        ranges = HOURLY_RANGES[str(setter.template)]
        noted[FINGERPRINT] = [
            _fingerprint(np.array(hours[n])) if n in hours else None for n in ranges
        ]
    noted[NOTE] = f"'{note}"
    kept = [(name, value) for name, value in noted.items() if setter.locate(name)]
    cleared = [(name, value) for name, value in forgotten(setter) if name not in noted]
    return Rows([*hours.items(), *cleared, *kept], note, warnings)
