"""One series on an even grid of times, with its short gaps filled and its long ones refused."""

import calendar
from datetime import UTC, tzinfo

import numpy as np

from ..errors import InputError
from ..values import Array, Mask
from .clocks import DAY, HOUR, Minutes, midnight, spelled, year_of
from .timed import Intervals

LONGEST_GAP = 6 * HOUR
_MOST_MISSING = 0.05
FURTHEST_ZONE = 14 * HOUR
_MOST_NAMED = 3


def sampled(series: Intervals, times: Minutes) -> Array:
    """The value that holds at each time, or NaN."""
    row = np.maximum(np.searchsorted(series.starts, times, side="right") - 1, 0)
    holds = (series.starts[row] <= times) & (times < (series.starts + series.lengths)[row])
    return np.where(holds, series.values[row], np.nan)


def in_a_skipped_leap_day(series: Intervals, times: Minutes) -> Mask:
    """Which times fall on a 29 February that a series leaves out, to have 8,760 hours."""
    ends, skipped = (series.starts + series.lengths)[:-1], np.zeros(times.size, dtype=bool)
    for start in ends[series.starts[1:] - ends == DAY].tolist():
        year = year_of(start)
        if calendar.isleap(year) and abs(start + DAY - midnight(UTC, year, 3)) <= FURTHEST_ZONE:
            skipped |= (start <= times) & (times < start + DAY)
    return skipped


def _length(minutes: int) -> str:
    if minutes < HOUR:
        return f"{minutes} minutes"
    return "1 hour" if minutes == HOUR else f"{minutes / HOUR:,g} hours"


def on_grid(
    name: str, series: Intervals, times: Minutes, step: int, zone: tzinfo
) -> tuple[Array, list[str]]:
    """The series at each time, and what is to be said of it for each way of filling a gap."""
    values, said = sampled(series, times), []
    own_span = series.end - series.first
    beyond = np.isnan(values) & ((times < series.first) | (times >= series.end))
    if own_span >= 365 * DAY and 0 < beyond.sum() * step <= FURTHEST_ZONE:
        # A year in UTC lacks a few hours of the local year, and has as many at its other end.
        back = own_span // DAY * DAY * np.where(times[beyond] < series.first, 1, -1)
        values[beyond] = sampled(series, times[beyond] + back)
        said.append(
            f"lacks {_length(beyond.sum() * step)} from {spelled(zone, times[beyond][0])},"
            " filled from the same time of day at its other end"
        )
    if (skipped := in_a_skipped_leap_day(series, times)).any():
        values[skipped] = sampled(series, times[skipped] - DAY)
        said.append("lacks 29 February, filled from the 28th")
    missing = np.isnan(values)
    if not missing.any():
        return values, said
    edges = np.flatnonzero(np.diff(missing, prepend=False, append=False)).reshape(-1, 2)
    gaps = [(int(times[first]), int(end - first) * step) for first, end in edges]
    start, length = max(gaps, key=lambda gap: gap[1])
    if length > LONGEST_GAP or missing.all():
        raise InputError(
            f"{name} has no values from {spelled(zone, start)} to {spelled(zone, start + length)}:"
            f" only a gap of up to {_length(LONGEST_GAP)} is filled"
        )
    if missing.mean() > _MOST_MISSING:
        raise InputError(
            f"{name} lacks {missing.mean():.0%} of its values, the first at"
            f" {spelled(zone, gaps[0][0])}: at most {_MOST_MISSING:.0%} are filled"
        )
    values[missing] = np.interp(times[missing], times[~missing], values[~missing])
    named = [f"{_length(size)} from {spelled(zone, at)}" for at, size in gaps[:_MOST_NAMED]]
    if len(gaps) > _MOST_NAMED:
        named.append(f"and more: {_length(missing.sum() * step)} in {len(gaps):,} gaps")
    return values, [*said, f"lacks {', '.join(named)}, filled from the values either side"]
