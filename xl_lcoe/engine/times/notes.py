"""The words in which a match of series says how it read each of them."""

from datetime import UTC, tzinfo

import numpy as np

from .clocks import DAY, Minutes
from .timed import Timed


def _has_leap_day(times: Minutes) -> bool:
    days = np.unique(times // DAY).astype("datetime64[D]").tolist()
    return any((day.month, day.day) == (2, 29) for day in days)


def clock_described(zone: tzinfo, is_known: bool, count: int) -> str:
    if is_known:
        return f"{zone} time"
    said = "times without a zone, taken to share a clock" if count > 1 else "times without a zone"
    return said if zone is UTC else f"{said} with summer time"


def series_described(key: str, series: Timed, steps: list[int], clock: str, times: Minutes) -> str:
    parts = [f"steps of {' and '.join(map(str, steps))} minutes"]
    if series.marks_ends:
        parts.append("stamped at their ends")
    if series.is_typical:
        parts.insert(0, "a typical year")
        if _has_leap_day(times) and not _has_leap_day(series.stamps - series.marks_ends):
            parts.append("with 28 February again for the 29th")
    if series.clock:
        parts.append(f"in {series.clock_said or series.clock}")
    elif series.is_typical:
        parts.append("taken as local standard time")
    elif clock:
        parts.append(f"taken as {clock}")
    return f"{key}: {', '.join(parts)}"
