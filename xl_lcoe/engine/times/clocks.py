"""Time zones, and the change between a clock's readings and UTC. Times are minutes since 1970."""

import calendar
import functools
import re
import zoneinfo
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, show, suggest
from ..values import Mask

Minutes: TypeAlias = NDArray[np.int64]
HOUR, DAY = 60, 1440
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_OFFSET = re.compile(r"(?i)(?:UTC|GMT)?\s*([-+])(0?\d|1[0-4])(?::?([0-5]\d))?")
# Between them, these have the usual rules for summer time.
_USUAL = (
    "Europe/Berlin", "Europe/London", "Europe/Helsinki", "America/New_York", "America/Chicago",
    "America/Denver", "America/Los_Angeles", "America/Halifax", "America/Anchorage",
    "America/Santiago", "Australia/Sydney", "Australia/Adelaide", "Pacific/Auckland",
)  # fmt: skip


def fixed(offset: int) -> tzinfo:
    """The clock that is always this many minutes ahead of UTC."""
    return timezone(timedelta(minutes=int(offset)))


def zone_named(name: str) -> tzinfo:
    """A zone from its name, such as Europe/Berlin, or from an offset, such as UTC+1."""
    text = str(name).strip()
    if text.upper() in ("UTC", "GMT", "Z"):
        return UTC
    if found := _OFFSET.fullmatch(text):
        sign, hours, minutes = found.groups(default="0")
        size = HOUR * int(hours) + int(minutes)
        return fixed(-size if sign == "-" else size)
    if key := _zone_keys().get(text.casefold().replace(" ", "_")):
        return zoneinfo.ZoneInfo(key)
    keys = _zone_keys().values()
    cities = [key for key in keys if key.casefold().endswith(f"/{text.casefold()}")]
    hint = f" Did you mean {cities[0]}?" if cities else suggest(text, keys)
    raise InputError(
        f"{show(name)} is not a time zone: give one like Europe/Berlin, or an offset like"
        f" UTC+1.{hint}"
    )


@functools.cache
def _zone_keys() -> dict[str, str]:
    return {key.casefold(): key for key in sorted(zoneinfo.available_timezones())}


def _offset(zone: tzinfo, minute: int) -> int:
    ahead = (_EPOCH + timedelta(minutes=minute)).astimezone(zone).utcoffset() or timedelta()
    return ahead // timedelta(minutes=1)


def offsets(zone: tzinfo, utc: Minutes) -> Minutes:
    """How far the clock is ahead of UTC at each time.

    A look-up is slow, so each day has one at its start and one at its end. Only where those differ
    is every time of that day looked up.
    """
    days, day_of = np.unique(utc // DAY, return_inverse=True)
    ends = [[_offset(zone, (day + end) * DAY) for end in (0, 1)] for day in days.tolist()]
    ahead, next_day = np.array(ends, dtype=np.int64).reshape(-1, 2)[day_of].T.copy()
    changing = ahead != next_day
    ahead[changing] = [_offset(zone, minute) for minute in utc[changing].tolist()]
    return ahead


def instants(zone: tzinfo, readings: Minutes) -> tuple[Minutes, Minutes, Mask]:
    """The first and last time in UTC at which a clock shows each reading, and if it ever does."""
    # A reading is on the offset of the day before or of the day after, or on both, or on neither.
    early, late = (readings - offsets(zone, readings + away) for away in (-DAY, DAY))
    is_early, is_late = (utc + offsets(zone, utc) == readings for utc in (early, late))
    return np.where(is_early, early, late), np.where(is_late, late, early), is_early | is_late


def midnight(zone: tzinfo, year: int, month: int = 1) -> int:
    """The time in UTC at which a month starts."""
    return (datetime(year, month, 1, tzinfo=zone) - _EPOCH) // timedelta(minutes=1)


def standard(zone: tzinfo, year: int) -> tzinfo:
    """A zone's clock without its summer time."""
    return fixed(min(_offset(zone, midnight(UTC, year, month)) for month in (1, 7)))


def year_length(year: int) -> int:
    return (366 if calendar.isleap(year) else 365) * DAY


def year_of(minute: float) -> int:
    return (_EPOCH + timedelta(minutes=int(minute))).year


def spelled(zone: tzinfo, minute: int, with_time: bool = True) -> str:
    """A time in UTC, as the zone's clock shows it."""
    moment = (_EPOCH + timedelta(minutes=int(minute))).astimezone(zone)
    return f"{moment.day} {moment:%B %Y}" + (f" {moment:%H:%M}" if with_time else "")


def shows_summer_time(zone: tzinfo, readings: Minutes) -> bool:
    """Whether readings lack just the hour that the zone skips, or have its repeated one twice."""
    distinct, counts = np.unique(readings, return_counts=True)
    first, last, exists = instants(zone, distinct)
    if not exists.all():
        return False
    if (counts[first != last] > np.median(counts)).any():
        return True
    on_clock, in_fact = np.diff(distinct), np.diff(first)
    return bool(((on_clock > in_fact) & (in_fact <= HOUR)).any())


def clock_like(readings: Minutes) -> tzinfo | None:
    """A zone whose summer time starts and ends as that of some readings does, if they have one."""
    steps = np.diff(np.sort(readings))
    if not steps.size or (steps.min() > 0 and steps.max() <= HOUR):
        return None
    zones = map(zoneinfo.ZoneInfo, _USUAL)
    return next((zone for zone in zones if shows_summer_time(zone, readings)), None)


def zone_with(utc: Minutes, ahead: Minutes) -> tzinfo:
    """A zone that has these offsets at these times; or else the clock of the least of them."""
    if ahead.min() != ahead.max():
        for zone in map(zoneinfo.ZoneInfo, _USUAL):
            if (offsets(zone, utc) == ahead).all():
                return zone
    return fixed(ahead.min())
