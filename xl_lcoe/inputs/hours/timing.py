"""What a whole column of stamps shows: day and month, the zone, and starts or ends."""

from dataclasses import replace
from datetime import UTC, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from ...engine.errors import InputError
from ...engine.times import clocks
from ...engine.times.clocks import DAY, HOUR, Minutes
from ...engine.times.timed import Timed
from .sources import Source
from .stamps import STANDARD_TIMES, SUMMER_TIMES, Stamp, midnight_of, offset_of, zone_in
from .time_columns import TimeColumns


class NoSuchDate(InputError):
    """The stamp with this number is of no date."""

    def __init__(self, number: int) -> None:
        super().__init__("there is no such date")
        self.number = number


def _midnights(stamps: list[Stamp], day_first: bool) -> list[int | None]:
    found = {
        (year, a, b, is_ordered): midnight_of(year, *((b, a) if day_first > is_ordered else (a, b)))
        for year, a, b, is_ordered in {stamp[:4] for stamp in stamps}
    }
    return [found[stamp[:4]] for stamp in stamps]


def _dates(name: str, stamps: list[Stamp]) -> Minutes:
    """Day and month are in the order that makes every stamp a date, or else the days a run."""
    orders = [_midnights(stamps, day_first) for day_first in (True, False)]
    if not (valid := [np.array(order, dtype=np.int64) for order in orders if None not in order]):
        raise NoSuchDate(min(orders, key=lambda order: order.count(None)).index(None))
    if len(valid) == 2 and not np.array_equal(valid[0], valid[1]):
        valid = [days for days in valid if np.diff(np.unique(days)).max(initial=0) == DAY]
        if len(valid) != 1:
            raise InputError(
                f"{name}: its dates do not show whether the day or the month comes first."
                " Write them with the year first, as in 2024-03-01"
            )
    return valid[0]


def _is_typical(stamps: list[Stamp], dates: Minutes, of_no_year: int | None) -> bool:
    """Without real years, or one year made of the months of several."""
    if all(stamp.year in (None, of_no_year) for stamp in stamps):
        return True
    within = np.array([stamp.minute for stamp in stamps]) > 0  # a month may end at 00:00
    months = np.unique(dates[within].astype("datetime64[m]").astype("datetime64[M]")).astype(int)
    return months.size == np.unique(months % 12).size == 12 and np.ptp(months) > 11


def _in_the_typical_year(dates: Minutes) -> Minutes:
    days, day_of = np.unique(dates, return_inverse=True)
    moments = days.astype("datetime64[m]").tolist()
    return np.array([midnight_of(None, at.month, at.day) for at in moments], dtype=np.int64)[day_of]


def _with_zone(series: Timed, stamps: list[Stamp], label: str, source: Source | None) -> Timed:
    """The zone is that of the stamps, or else of their label, or else of their source."""
    named = {stamp.zone for stamp in stamps}
    offsets = {zone: offset_of(zone) for zone in named}
    is_one_name = len(named) == 1 and named <= STANDARD_TIMES.keys() - {"GMT"}
    if None not in offsets.values() and not is_one_name:
        ahead = np.array([offsets[stamp.zone] for stamp in stamps], dtype=np.int64)
        utc = series.stamps - ahead
        if not ahead.any():
            return replace(series, clock=UTC)
        summer = [SUMMER_TIMES[name][0] for name in named if name in SUMMER_TIMES]
        local = ZoneInfo(summer[0]) if summer else clocks.zone_with(utc, ahead)
        if series.is_typical or series.since_midnight is not None:
            return replace(series, clock=local, local=local)
        return replace(series, stamps=utc, clock=UTC, local=local, clock_said="its stamps' zone")
    zone, said = zone_in(" ".join(sorted(named))) or zone_in(label), ""
    if zone is None and named != {""}:
        unknown = max(named)
        doubt = f"{series.name}: the zone {unknown} in its times is not known, and is not used"
        return replace(series, doubts=(*series.doubts, doubt))
    if zone is None and source and source.zone and "local" not in label.lower():
        zone = zone_in(source.zone)
        said = f"{zone}, as {source.name} gives them"
    if isinstance(zone, str):
        zone = _standard_or_not(zone, series)
    return replace(series, clock=zone, local=None if zone is UTC else zone, clock_said=said)


def _standard_or_not(name: str, series: Timed) -> tzinfo:
    """A standard time's name stands for its region's clock, unless the hours show no change."""
    key, ahead = STANDARD_TIMES[name]
    zone, readings = ZoneInfo(key), series.stamps[~np.isnan(series.values)]
    if series.since_midnight is not None:
        return zone
    earlier = [readings - HOUR] if series.marks_ends else []
    if any(clocks.shows_summer_time(zone, each) for each in [readings, *earlier]):
        return zone
    is_unchanging = series.is_typical or not clocks.instants(zone, readings)[2].all()
    return clocks.fixed(ahead) if is_unchanging else zone


def _counts_from_midnight(dates: Minutes, minutes: Minutes) -> bool:
    """Whether numbered hours run on through a change of the clock, to 23 or to 25."""
    days, day_of = np.unique(dates, return_inverse=True)
    lasts = np.zeros(days.size, dtype=np.int64)
    np.maximum.at(lasts, day_of, minutes)
    return bool((lasts > DAY).any())


def _starts_a_step_late(readings: Minutes) -> bool:
    """Whether stamps run from one step after a New Year to a New Year exactly."""
    distinct = np.unique(readings)
    if distinct.size < 3:
        return False
    ends = np.array([2 * distinct[0] - distinct[1], distinct[-1]]).astype("datetime64[m]")
    return bool((ends == ends.astype("datetime64[Y]")).all())


def timed(
    name: str, stamps: list[Stamp], values: list[float], times: TimeColumns, source: Source | None
) -> Timed:
    """A series from the stamp and the value of each row."""
    dates = _dates(name, stamps)
    minutes = np.array([stamp.minute or 0 for stamp in stamps], dtype=np.int64)
    if is_typical := _is_typical(stamps, dates, source.typical_year if source else None):
        dates = _in_the_typical_year(dates)
    marks_ends = False if stamps[0].is_interval else times.marks_ends
    if marks_ends is None and ((source and source.marks_ends) or (minutes == DAY).any()):
        marks_ends = True
    past = np.unique(minutes % HOUR)
    if past.size == 1 and not marks_ends and ((source and source.is_instant) or past[0] % 15):
        minutes = minutes - past[0]  # a moment that stands for its hour
    series = Timed(
        name, dates + minutes, np.array(values), marks_ends=bool(marks_ends), is_typical=is_typical
    )
    if times.period and not is_typical and _counts_from_midnight(dates, minutes):
        since = minutes - times.period
        series = replace(series, stamps=dates, since_midnight=since, marks_ends=False)
    series = replace(series, on_standard_time=bool(source and source.on_standard_time))
    series = _with_zone(series, stamps, times.label, source)
    if marks_ends is not None or series.clock:
        return series
    if _starts_a_step_late(series.stamps):
        doubt = (
            f"{name} starts one step into the year, so each time is taken as the end of its step."
            " To say which it is, put 'end' or 'start' in the label of the times"
        )
        return replace(series, marks_ends=True, doubts=(*series.doubts, doubt))
    if np.unique(minutes % HOUR).tolist() == [30]:
        doubt = (
            f"{name} has its times at half past, and each is taken as the middle of its hour."
            " If they are starts, put 'start' in their label"
        )
        return replace(series, stamps=series.stamps - 30, doubts=(*series.doubts, doubt))
    return series
