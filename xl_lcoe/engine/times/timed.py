"""A series with its times as they were written, and the same as intervals of UTC."""

from dataclasses import dataclass
from datetime import tzinfo

import numpy as np

from ..errors import InputError, show
from ..values import Array, Mask
from .clocks import DAY, HOUR, Minutes, instants, spelled, year_of

PRICES = "prices"  # the key of the series that is a price; any other is of energy


@dataclass(frozen=True, eq=False)
class Timed:
    """Values and their stamps, in the order of their source. A value that is missing is NaN."""

    name: str
    stamps: Minutes
    values: Array
    clock: tzinfo | None = None  # that of the stamps, where it is known
    local: tzinfo | None = None  # that of the place, where the source tells it
    clock_said: str = ""  # how the clock is described, if not by its name
    marks_ends: bool = False  # each stamp is the end of its interval
    is_typical: bool = False  # of no year in particular; the stamps are in a leap year
    on_standard_time: bool = False  # of the place, whose zone the stamps do not tell
    since_midnight: Minutes | None = None  # for numbered hours, whose stamps are midnights
    is_summed: bool | None = None  # an energy in each step, and not a power; None if not known
    zone: tzinfo | None = None  # the local zone that the user gave
    year: int | None = None  # the year that the user chose
    is_file: bool = True
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Intervals:
    """Values in order of time, each with its start in UTC and its length."""

    starts: Minutes
    lengths: Minutes
    values: Array
    doubts: tuple[str, ...] = ()

    @property
    def first(self) -> int:
        return int(self.starts[0])

    @property
    def end(self) -> int:
        return int(self.starts[-1] + self.lengths[-1])

    @property
    def main_year(self) -> int:
        """The year in which its middle lies."""
        return year_of((self.first + self.end) // 2)


def _lengths(name: str, starts: Minutes) -> Minutes:
    """The length of the interval at each start.

    A spacing that holds for six hours is taken as the series' step, until another does. A longer
    spacing that does not hold is a gap after an interval of that step.
    """
    apart = np.diff(starts)
    if not apart.size:
        raise InputError(f"{name} has only one time, so its step is not known")
    if apart.min() > HOUR:
        raise InputError(
            f"{name} has a value every {apart.min() / HOUR:g} hours: it needs one an hour or more"
        )
    heads = np.flatnonzero(np.diff(apart, prepend=0))
    counts = np.diff(heads, append=apart.size)
    is_step = np.repeat((apart[heads] * counts >= 6 * HOUR) & (apart[heads] <= HOUR), counts)
    if not is_step.any():
        return np.full(starts.size, apart.min())
    latest = np.maximum.accumulate(np.where(is_step, np.arange(apart.size), is_step.argmax()))
    return np.append(np.minimum(apart, apart[latest]), apart[latest[-1]])


def _in_utc(clock: tzinfo, stamps: Minutes) -> tuple[Minutes, Mask]:
    """Each stamp in UTC, and whether the clock ever shows it.

    Of two equal stamps in the hour that a clock repeats, the earlier row is the earlier time.
    """
    first, last, exists = instants(clock, stamps)
    is_again = np.ones(stamps.size, dtype=bool)
    is_again[np.unique(stamps, return_index=True)[1]] = False
    return np.where(is_again, last, first), exists


def _faults(utc: Minutes, exists: Mask) -> int:
    """How many stamps are of no time, or of the same time as another."""
    return int(utc.size - np.unique(utc[exists]).size)


def _once_each(name: str, clock: tzinfo, utc: Minutes, values: Array) -> tuple[Minutes, Array]:
    """Times in order, without repeats. A time that has two different values is refused."""
    order = np.lexsort((values, utc))  # a blank comes after a number of the same time
    utc, values = utc[order], values[order]
    is_again = np.diff(utc, prepend=utc[0] - 1) == 0
    clashes = np.flatnonzero(is_again & ~np.isnan(values) & (values != np.roll(values, 1)))
    if clashes.size:
        at = clashes[0]
        cure = "Keep one row for each time"
        if clashes.size > DAY // HOUR:
            cure += ": if the table has several areas or plants, keep the rows of one"
        raise InputError(
            f"{name} has {spelled(clock, utc[at])} twice, with {show(values[at - 1])} and"
            f" {show(values[at])}. {cure}"
        )
    return utc[~is_again], values[~is_again]


def intervals_of(series: Timed, clock: tzinfo) -> Intervals:
    """A series as intervals, given the clock of its stamps."""
    stamps, values, marks_ends = series.stamps, series.values, series.marks_ends
    if series.since_midnight is not None:
        utc = instants(clock, stamps)[0] + series.since_midnight
        exists = np.ones(utc.size, dtype=bool)
    else:
        is_newest_first = np.sign(np.diff(stamps)).sum() < 0
        if is_newest_first:
            stamps, values = stamps[::-1], values[::-1]
        utc, exists = _in_utc(clock, stamps)
    if marks_ends and _faults(utc, exists):
        # Some markets call the hour from 01:00 "hour ending 02:00", even if the clock then jumps.
        distinct = np.unique(stamps)
        before = _lengths(series.name, -distinct[::-1])[::-1]
        starts = _in_utc(clock, stamps - before[np.searchsorted(distinct, stamps)])
        if _faults(*starts) < _faults(utc, exists):
            (utc, exists), marks_ends = starts, False
    doubts = series.doubts
    if (skipped := ~exists & ~np.isnan(values)).any():
        reading = str(np.datetime64(int(stamps[skipped][0]), "m")).replace("T", " ")
        doubts += (
            f"{series.name} has a value for {reading}, which summer time skips, and it is left"
            " out. If the file keeps standard time all year, say so in the label of its times,"
            " as in 'time (UTC+1)'",
        )
    if not exists.any():
        raise InputError(f"{series.name} has no time that its clock shows")
    utc, values = _once_each(series.name, clock, utc[exists], values[exists])
    if marks_ends:
        lengths = _lengths(series.name, -utc[::-1])[::-1]
        return Intervals(utc - lengths, lengths, values, doubts)
    return Intervals(utc, _lengths(series.name, utc), values, doubts)
