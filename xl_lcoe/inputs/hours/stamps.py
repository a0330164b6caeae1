"""Dates, times of day and zones as exports spell them."""

import datetime
import functools
import re
from datetime import UTC, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo

from ...engine.errors import InputError
from ...engine.times.clocks import DAY, HOUR, zone_named
from ...engine.times.typical_years import TYPICAL_YEAR

EARLIEST_STAMP_YEAR, LATEST_STAMP_YEAR = 1900, 2200
_CENTURY_TURN = 70  # a year of two digits below this is in the 2000s
_LAST_HOUR = 25  # of the day on which summer time ends
# The first three letters of each month, in English, German, French, Spanish and Italian.
_MONTH_NAMES = (
    "jan jän ene gen",
    "feb fév",
    "mar mär mrz",
    "apr abr avr",
    "may mai mag",
    "jun giu",
    "jul lug",
    "aug ago aoû",
    "sep set",
    "oct okt ott",
    "nov",
    "dec dez dic déc",
)
_MONTH_NUMBERS = {
    name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()
}
# A zone, the names of its standard and its summer time, and the hours that the first is ahead.
_REGIONS = (
    ("Europe/Berlin", "CET MEZ", "CEST MESZ", 1),
    ("Europe/Helsinki", "EET", "EEST", 2),
    ("Europe/Lisbon", "WET", "WEST", 0),
    ("Europe/London", "GMT", "BST", 0),
    ("America/New_York", "EST", "EDT EPT", -5),
    ("America/Chicago", "CST", "CDT CPT", -6),
    ("America/Denver", "MST", "MDT MPT", -7),
    ("America/Los_Angeles", "PST", "PDT PPT", -8),
    ("Australia/Sydney", "AEST", "AEDT", 10),
    ("Pacific/Auckland", "NZST", "NZDT", 12),
)


class NamedTime(NamedTuple):
    """What a name such as CET or CEST stands for."""

    region: str
    ahead: int  # of UTC, in minutes


STANDARD_TIMES = {
    name: NamedTime(region, HOUR * hours)
    for region, standard, _, hours in _REGIONS
    for name in standard.split()
}
SUMMER_TIMES = {
    name: NamedTime(region, HOUR * (hours + 1))
    for region, _, summer, hours in _REGIONS
    for name in summer.split()
}

# A date has the year first (2024-03-01), two numbers in either order (1.3.2024), or a month's name.
_DATE = (
    r"(?:(?P<y>\d{4})(?P<mark>[-/.]?)(?P<m>\d\d|\d(?=[-/.]))(?P=mark)(?P<d>\d\d?)"
    r"|(?P<a>\d\d?)[-/.](?P<b>\d\d?)(?:[-/.](?:(?P<year>\d{4}|\d\d(?![\d:])))?)?"
    r"|(?:(?P<before>\d\d?)\.?[- ]?)?(?P<word>[^\W\d]{3,9})\.?[- ]?(?(before)|(?P<after>\d\d?))"
    r"(?:,?[- ]?(?P<named_year>\d{4}|\d\d(?![\d:])))?)"
)
_TIME = (
    r"(?P<h>\d\d?)(?:[:.h]?(?P<min>\d\d)(?::?(?P<s>\d\d(?:[.,]\d+)?))?)?"
    r"\s*(?P<half>[ap])?(?(half)\.?m\.?)"
)
_ZONE = r"\s*\(?(?P<zone>Z|(?:UTC|GMT)?\s?[-+]\d\d?(?::?\d\d)?|[A-Z]{3,4}(?:/[A-Z]{3,4})?)\)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_STAMP = re.compile(rf"(?i){_WEEKDAY}{_DATE}(?:(?:[T:_]|,?\s+|(?=\d{{4}}$)){_TIME}(?:{_ZONE})?)?")
_TIME_OF_DAY = re.compile(rf"(?i){_TIME}(?:\s*[-–]\s*(?P<until>\d\d?(?::\d\d){{0,2}}))?")
_UNTIL = re.compile(r"\s+(?:[-–]|to|bis)\s+|/(?=\d{4}-)")
_LAST_ZONE = re.compile(r"\(([A-Z/]{3,9})\)$")
_IN_A_LABEL = re.compile(r"(?:UTC|GMT)\s?[-+]\s?\d\d?(?::?\d\d)?")


class Stamp(NamedTuple):
    """The date and time in one row."""

    year: int | None
    first: int  # the month and the day, in the order in which they are written
    second: int
    is_ordered: bool  # the first is known to be the month
    minute: int | None = None  # of the day
    zone: str = ""
    is_interval: bool = False  # it is the start of one, such as 13:00 - 14:00


def _minute(found: re.Match[str]) -> int | None:
    """The minute of the day in a match of a time, or None if there is no such time."""
    hour, minute = int(found["h"]), int(found["min"] or 0)
    if found["half"]:
        hour %= 12
        if found["half"].lower() == "p":
            hour += 12
    if hour > _LAST_HOUR or minute >= HOUR:
        return None
    seconds = float((found["s"] or "0").replace(",", "."))
    return hour * HOUR + minute + round(seconds / 60)


def _year(text: str | None) -> int | None:
    if text is None:
        return None
    year = int(text)
    if year >= 100:
        return year
    return year + (2000 if year < _CENTURY_TURN else 1900)


def _date(found: re.Match[str]) -> tuple[int | None, int, int] | None:
    """The year, and the month and day as they are written; or None if they make no date."""
    if found["y"]:
        year, first, second = _year(found["y"]), int(found["m"]), int(found["d"])
        if first > 12:
            return None
    elif found["a"]:
        year, first, second = _year(found["year"]), int(found["a"]), int(found["b"])
        if year is None and not found["h"]:
            return None  # 12.5 is a number
    else:
        year = _year(found["named_year"])
        first = _MONTH_NUMBERS.get(found["word"][:3].lower(), 0)
        second = int(found["before"] or found["after"])
    is_year = year is None or EARLIEST_STAMP_YEAR <= year <= LATEST_STAMP_YEAR
    return (year, first, second) if is_year and 0 < first <= 31 and 0 < second <= 31 else None


def _zone_after(end: str) -> str:
    """The zone after an interval's end, if it holds for the start too, as (CET/CEST) does."""
    last = _LAST_ZONE.search(end)
    return last[1] if last and ("/" in last[1] or last[1] == "UTC") else ""


def read_stamp(text: str) -> Stamp | None:
    """A date, with or without a time; or the start of an interval; or None."""
    start, *end = _UNTIL.split(text.strip(), maxsplit=1)
    found = _STAMP.fullmatch(start)
    if not found or not (date := _date(found)):
        return None
    minute = _minute(found) if found["h"] else None
    if found["h"] and minute is None:
        return None
    zone = found["zone"] or ""
    if end and not zone:
        zone = _zone_after(end[0])
    is_ordered = not found["a"]
    return Stamp(*date, is_ordered, minute, zone.upper(), is_interval=bool(end))


@functools.lru_cache(maxsize=1024)
def read_time_of_day(text: str) -> tuple[int, bool] | None:
    """The minute of the day, and whether it starts an interval such as `00 - 01`."""
    found = _TIME_OF_DAY.fullmatch(text.strip())
    if not found or (minute := _minute(found)) is None:
        return None
    return minute, bool(found["until"])


def midnight_of(year: int | None, month: int, day: int) -> int | None:
    """The clock's reading as the date begins, or None if there is no such date."""
    try:
        date = datetime.date(year or TYPICAL_YEAR, month, day)
    except (ValueError, OverflowError):
        return None
    return (date - datetime.date(1970, 1, 1)).days * DAY


def offset_of(zone: str) -> int | None:
    """The minutes ahead of UTC that a stamp's zone stands for, if it stands for one number."""
    if zone in STANDARD_TIMES:
        return STANDARD_TIMES[zone].ahead
    if zone in SUMMER_TIMES and not zone.endswith(
        "PT"
    ):  # "prevailing time" is summer's or winter's
        return SUMMER_TIMES[zone].ahead
    if not re.fullmatch(r"Z|UTC|.*\d", zone):
        return None
    offset = zone_named(zone).utcoffset(None) or datetime.timedelta()
    return offset // datetime.timedelta(minutes=1)


def zone_in(label: str) -> tzinfo | str | None:
    """The zone that a label names. The name of a standard time, such as CET, comes back as text.

    That is because exports use it both for the clock with summer time and for the one without.
    """
    for name in re.findall(r"[A-Z][a-z]+/[A-Z][A-Za-z_]+(?:/[A-Z][A-Za-z_]+)?", label):
        try:
            return zone_named(name)
        except InputError:
            continue  # as for "Date/Time"
    words = re.findall(r"[A-Z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label).upper())
    if summer := next((word for word in words if word in SUMMER_TIMES), None):
        return ZoneInfo(SUMMER_TIMES[summer].region)
    if offset := _IN_A_LABEL.search(label.upper()):
        return zone_named(offset[0].replace(" ", ""))
    if "UTC" in words or "GMT" in words:
        return UTC
    return next((word for word in words if word in STANDARD_TIMES), None)
