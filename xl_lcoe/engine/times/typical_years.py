"""Lay a year of values on the dates of another year."""

import calendar
from dataclasses import replace
from datetime import UTC, tzinfo

import numpy as np

from . import clocks
from .clocks import DAY, midnight, year_length
from .timed import Intervals, Timed

TYPICAL_YEAR = 2000  # where the stamps of a typical year are put, since it has every date


def laid_on(series: Timed, years: range) -> Timed:
    """One year's values on the same dates of other years. 28 February stands in for the 29th."""
    back = int(series.marks_ends)  # the end of a day belongs to that day
    moments = (series.stamps - back).astype("datetime64[m]")
    months = moments.astype("datetime64[M]")
    month, within = months.astype(np.int64) % 12, (moments - months).astype(np.int64)
    on_29th = (month == 1) & (within // DAY == 28)
    on_28th = (month == 1) & (within // DAY == 27)
    stamps, values = [], []
    for year in years:
        firsts = np.array([midnight(UTC, year, number) for number in range(1, 13)])
        laid = firsts[month] + within + back
        kept = ~on_29th | calendar.isleap(year)
        stamps.append(laid[kept])
        values.append(series.values[kept])
        if calendar.isleap(year) and not on_29th.any():
            stamps.append(laid[on_28th] + DAY)
            values.append(series.values[on_28th])
    return replace(series, stamps=np.concatenate(stamps), values=np.concatenate(values))


def as_typical_year(series: Timed, own: Intervals, zone: tzinfo) -> Timed:
    """A series of one year as a typical year, on standard time."""
    year = own.main_year
    clock = clocks.standard(zone, year)
    ahead = clocks.offsets(clock, own.starts)
    is_kept = own.starts < own.first + year_length(year)
    return replace(
        series,
        stamps=(own.starts + ahead)[is_kept],
        values=own.values[is_kept],
        clock=clock,
        clock_said=f"standard time, moved from {year}",
        marks_ends=False,
        since_midnight=None,
        is_typical=True,
        doubts=(
            *own.doubts,
            f"{series.name} is of {year}, and is laid on the dates of another year: that loses"
            " the link between the weather and the prices",
        ),
    )
