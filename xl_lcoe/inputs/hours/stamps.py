"""Dates, times of day and zones as exports spell them."""

import datetime
import re
from datetime import UTC, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo

from ...engine.errors import InputError
from ...engine.times.clocks import DAY, HOUR, zone_named
from ...engine.times.typical_years import TYPICAL_YEAR

_MONTHS = {
    name: number
    for number, names in enumerate(
        ("jan jän ene gen", "feb fév", "mar mär mrz", "apr abr avr", "may mai mag", "jun giu",
         "jul lug", "aug ago aoû", "sep set", "oct okt ott", "nov", "dec dez dic déc"), 1)
    for name in names.split()
}  # fmt: skip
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
STANDARD_TIMES = {n: (z, HOUR * ahead) for z, names, _, ahead in _REGIONS for n in names.split()}
SUMMER_TIMES = {n: (z, HOUR * (ahead + 1)) for z, _, ns, ahead in _REGIONS for n in ns.split()}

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
    """`first` and `second` are the month and the day, in that order only if `is_ordered`."""

    year: int | None
    first: int
    second: int
    is_ordered: bool
    minute: int | None  # of the day
    zone: str
    is_interval: bool


def _minute(found: re.Match[str]) -> int | None:
    hour, minute = int(found["h"]), int(found["min"] or 0)
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"].lower() == "p")
    seconds = float((found["s"] or "0").replace(",", "."))
    return hour * HOUR + minute + round(seconds / 60) if hour <= 25 and minute < HOUR else None


def read_stamp(text: str) -> Stamp | None:
    """A date, with or without a time. Of an interval, its start."""
    start, *end = _UNTIL.split(text.strip(), maxsplit=1)
    if not (found := _STAMP.fullmatch(start)):
        return None
    minute = _minute(found) if found["h"] else None
    if found["h"] and minute is None:
        return None
    zone = found["zone"] or ""
    if end and not zone and (last := _LAST_ZONE.search(end[0])):
        zone = last[1] if "/" in last[1] or last[1] == "UTC" else ""
    if found["y"]:
        year, first, second = found["y"], int(found["m"]), int(found["d"])
    elif found["a"]:
        year, first, second = found["year"], int(found["a"]), int(found["b"])
        if year is None and minute is None:
            return None  # 12.5 is a number
    else:
        year, first = found["named_year"], _MONTHS.get(found["word"][:3].lower(), 0)
        second = int(found["before"] or found["after"])
    number = None if year is None else int(year)
    if number is not None and number < 100:
        number += 2000 if number < 70 else 1900
    if not (0 < first <= 31 and 0 < second <= 31 and 1900 <= (number or 1900) <= 2200):
        return None
    if found["y"] and first > 12:
        return None
    return Stamp(number, first, second, not found["a"], minute, zone.upper(), bool(end))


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
    if zone in STANDARD_TIMES or (zone in SUMMER_TIMES and not zone.endswith("PT")):
        return (STANDARD_TIMES | SUMMER_TIMES)[zone][1]
    if not re.fullmatch(r"Z|UTC|.*\d", zone):
        return None
    return (zone_named(zone).utcoffset(None) or datetime.timedelta()) // datetime.timedelta(0, 60)


def zone_in(label: str) -> tzinfo | str | None:
    """The zone that a label names. The name of a standard time, such as CET, comes back as text.

    That is because exports use it both for the clock with summer time and for the one without.
    """
    for name in re.findall(r"[A-Z][a-z]+/[A-Z][A-Za-z_]+(?:/[A-Z][A-Za-z_]+)?", label):
        try:
            return zone_named(name)
        except InputError:
            continue  # Date/Time
    words = re.findall(r"[A-Z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label).upper())
    if summer := next((word for word in words if word in SUMMER_TIMES), None):
        return ZoneInfo(SUMMER_TIMES[summer][0])
    if offset := _IN_A_LABEL.search(label.upper()):
        return zone_named(offset[0].replace(" ", ""))
    if "UTC" in words or "GMT" in words:
        return UTC
    return next((word for word in words if word in STANDARD_TIMES), None)
