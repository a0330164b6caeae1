"""What a whole column of stamps shows: day and month, the zone, and starts or ends."""

import functools
from dataclasses import replace
from datetime import UTC, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from ...engine.errors import InputError
from ...engine.times import clocks
from ...engine.times.clocks import DAY, HOUR, Minutes
from ...engine.times.timed import Timed
from .sources import KnownSource
from .stamps import STANDARD_TIMES, SUMMER_TIMES, Stamp, midnight_of, offset_of, zone_in
from .time_columns import TimeColumns


class NoSuchDate(InputError):
    """The stamp with this number names a day that does not exist."""

    def __init__(self, number: int) -> None:
        super().__init__("there is no such date")
        self.number = number


def _midnights(stamps: list[Stamp], *, day_first: bool) -> list[int | None]:
    """The start of each stamp's day. `day_first` is for the dates that leave the order open."""

    @functools.cache
    def midnight(year: int | None, first: int, second: int, is_ordered: bool) -> int | None:
        month, day = (second, first) if day_first and not is_ordered else (first, second)
        return midnight_of(year, month, day)

    return [midnight(stamp.year, stamp.first, stamp.second, stamp.is_ordered) for stamp in stamps]


def _dates(name: str, stamps: list[Stamp]) -> Minutes:
    """The start of each stamp's day.

    Day and month are taken in the order that makes every stamp a date. If both orders do, it is
    the one in which the days follow each other.
    """
    orders = [_midnights(stamps, day_first=True), _midnights(stamps, day_first=False)]
    valid = [np.array(order, dtype=np.int64) for order in orders if None not in order]
    if not valid:
        likelier = min(orders, key=lambda order: order.count(None))
        raise NoSuchDate(likelier.index(None))
    if len(valid) == 2 and not np.array_equal(valid[0], valid[1]):
        valid = [days for days in valid if np.diff(np.unique(days)).max(initial=0) == DAY]
        if len(valid) != 1:
            raise InputError(
                f"{name}: its dates do not show whether the day or the month comes first."
                " Write them with the year first, as in 2024-03-01"
            )
    return valid[0]


def _is_typical(stamps: list[Stamp], dates: Minutes, of_no_year: int | None) -> bool:
    """Whether it is a typical year: it has no real years, or is made of the months of several."""
    if all(stamp.year in (None, of_no_year) for stamp in stamps):
        return True
    within = np.array([stamp.minute for stamp in stamps]) > 0  # a month may end at 00:00
    months = np.unique(dates[within].astype("datetime64[m]").astype("datetime64[M]")).astype(int)
    return months.size == np.unique(months % 12).size == 12 and np.ptp(months) > 11


def _in_the_typical_year(dates: Minutes) -> Minutes:
    days, day_of = np.unique(dates, return_inverse=True)
    moments = days.astype("datetime64[m]").tolist()
    return np.array([midnight_of(None, at.month, at.day) for at in moments], dtype=np.int64)[day_of]


def _with_offsets(series: Timed, ahead: Minutes, names: set[str]) -> Timed:
    """The series, where each stamp says by how many minutes it is `ahead` of UTC."""
    if not ahead.any():
        return replace(series, clock=UTC)
    utc = series.stamps - ahead
    regions = [SUMMER_TIMES[name].region for name in names if name in SUMMER_TIMES]
    local = ZoneInfo(regions[0]) if regions else clocks.zone_with(utc, ahead)
    if series.is_typical or series.since_midnight is not None:
        return replace(series, clock=local, local=local)
    return replace(series, stamps=utc, clock=UTC, local=local, clock_said="its stamps' zone")


def _with_doubt(series: Timed, doubt: str) -> Timed:
    return replace(series, doubts=(*series.doubts, doubt))


def _with_zone(series: Timed, stamps: list[Stamp], label: str, source: KnownSource | None) -> Timed:
    """The series with the zone of its stamps, or else of their label, or else of their source."""
    names = {stamp.zone for stamp in stamps}
    offsets = {name: offset_of(name) for name in names}
    # A name such as CET, all year round, may stand for the clock with summer time.
    may_be_a_region = len(names) == 1 and names <= STANDARD_TIMES.keys() - {"GMT"}
    if None not in offsets.values() and not may_be_a_region:
        ahead = np.array([offsets[stamp.zone] for stamp in stamps], dtype=np.int64)
        return _with_offsets(series, ahead, names)
    zone = zone_in(" ".join(sorted(names))) or zone_in(label)
    if zone is None and names != {""}:
        doubt = f"{series.name}: the zone {max(names)} in its times is not known, and is not used"
        return _with_doubt(series, doubt)
    said = ""
    if zone is None and source and source.zone and "local" not in label.lower():
        zone = zone_in(source.zone)
        said = f"{zone}, as {source.name} gives them"
    if isinstance(zone, str):
        zone = _standard_or_not(zone, series)
    return replace(series, clock=zone, local=None if zone is UTC else zone, clock_said=said)


def _standard_or_not(name: str, series: Timed) -> tzinfo:
    """A standard time's name stands for its region's clock, unless the hours show no change."""
    region, ahead = STANDARD_TIMES[name]
    zone = ZoneInfo(region)
    readings = series.stamps[~np.isnan(series.values)]
    if series.since_midnight is not None:
        return zone
    earlier = [readings - HOUR] if series.marks_ends else []
    if any(clocks.shows_summer_time(zone, each) for each in [readings, *earlier]):
        return zone
    is_unchanging = series.is_typical or not clocks.instants(zone, readings)[2].all()
    return clocks.fixed(ahead) if is_unchanging else zone


def _marks_ends(
    stamps: list[Stamp], minutes: Minutes, times: TimeColumns, source: KnownSource | None
) -> bool | None:
    """Whether each stamp is the end of its step, or None if nothing tells."""
    if stamps[0].is_interval:
        return False
    if times.marks_ends is not None:
        return times.marks_ends
    has_24_00 = (minutes == DAY).any()
    return True if has_24_00 or (source and source.marks_ends) else None


def _on_the_hour(minutes: Minutes, source: KnownSource | None) -> Minutes:
    """Times that are all one moment within their hour, such as ten past, stand for that hour."""
    past = np.unique(minutes % HOUR)
    if past.size != 1:
        return minutes
    starts_a_quarter = past[0] % 15 == 0
    is_instant = not starts_a_quarter or (source and source.is_instant)
    return minutes - past[0] if is_instant else minutes


def _with_starts_guessed(series: Timed, minutes: Minutes) -> Timed:
    """For times that nothing else explains: take them as ends or middles if they look so."""
    if _starts_a_step_late(series.stamps):
        return _with_doubt(
            replace(series, marks_ends=True),
            f"{series.name} starts one step into the year, so each time is taken as the end of its"
            " step. To say which it is, put 'end' or 'start' in the label of the times",
        )
    half_past = HOUR // 2
    if (minutes % HOUR == half_past).all():
        return _with_doubt(
            replace(series, stamps=series.stamps - half_past),
            f"{series.name} has its times at half past, and each is taken as the middle of its"
            " hour. If they are starts, put 'start' in their label",
        )
    return series


def timed(
    name: str,
    stamps: list[Stamp],
    values: list[float],
    times: TimeColumns,
    source: KnownSource | None,
) -> Timed:
    """A series from the stamp and the value of each row."""
    dates = _dates(name, stamps)
    minutes = np.array([stamp.minute or 0 for stamp in stamps], dtype=np.int64)
    is_typical = _is_typical(stamps, dates, source.typical_year if source else None)
    if is_typical:
        dates = _in_the_typical_year(dates)
    marks_ends = _marks_ends(stamps, minutes, times, source)
    if not marks_ends:
        minutes = _on_the_hour(minutes, source)
    series = Timed(
        name,
        dates + minutes,
        np.array(values),
        marks_ends=bool(marks_ends),
        is_typical=is_typical,
        on_standard_time=bool(source and source.on_standard_time),
    )
    # Numbered periods that run past 24 hours count on from midnight through a change of the clock.
    if times.period and not is_typical and (minutes > DAY).any():
        since = minutes - times.period
        series = replace(series, stamps=dates, since_midnight=since, marks_ends=False)
    series = _with_zone(series, stamps, times.label, source)
    if marks_ends is None and not series.clock:
        return _with_starts_guessed(series, minutes)
    return series


def _starts_a_step_late(readings: Minutes) -> bool:
    """Whether stamps run from one step after a New Year to a New Year exactly."""
    distinct = np.unique(readings)
    if distinct.size < 3:
        return False
    ends = np.array([2 * distinct[0] - distinct[1], distinct[-1]]).astype("datetime64[m]")
    return bool((ends == ends.astype("datetime64[Y]")).all())
