"""Find the columns of a table that hold its times, and read a stamp from each row."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from ...engine.times.clocks import DAY, HOUR
from ..words.cells import tidy
from .one_column import Found
from .stamps import Stamp, read_stamp, read_time_of_day, zone_in

_SAMPLE = 60
_PARTS = {
    "year": r"year|yr|jahr|a[nñ]o|anno|ann[ée]e",
    "month": r"month|mo|monat|mes|mese|mois",
    "day": r"day|dy|tag|d[ií]a|giorno|jour",
    "hour": r"(?:\w+ )?(?:hours?|hr|he|stunde|hora|ora|heure|uur)(?: ?(?:end|begin|start)\w*)?"
    r"|hour of day|h",
    "minute": r"minutes?|min|minuto",
    "quarter": r"(?:delivery ?)?interval|quarter",
    "period": r"(?:settlement ?|trading ?)?period[oe]?",
}
_ENDS = re.compile(r"end(?:ing|e|time|date)?\b|^he\b|\b(?:bis|to|until|fin)\b")
_STARTS = re.compile(r"start|begin|\b(?:von|from)\b")
_OF_TIME = re.compile(r"time|unix|epoch|date|datum|zeit")
_LIKE_A_STAMP = re.compile(r"\d{4}.*\d:\d\d|\d:\d\d.*\d{4}")


@dataclass(frozen=True)
class TimeColumns:
    """`stamp` reads one row. A numbered hour or period comes as the minute at which it ends."""

    columns: list[int]
    label: str
    stamp: Callable[[list[Any]], Stamp | None]
    marks_ends: bool | None  # None where neither the labels nor the stamps tell
    period: int = 0  # the minutes in each of a day's numbered periods


def _text(row: list[Any], column: int) -> str:
    cell = row[column] if column < len(row) else None
    return cell.strip() if isinstance(cell, str) and cell.isascii() else tidy(cell)


def _whole(text: str) -> int | None:
    found = re.fullmatch(r"(?i)h?(\d{1,4})(?:[.,]0+)?", text)
    return int(found[1]) if found else None


def _plain(label: str) -> str:
    """In lower case, with words apart and without what is in brackets."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", re.sub(r"[(\[].*", "", label))
    return " ".join(spaced.lower().split())


def _marks_ends(label: str) -> bool | None:
    words = f"{_plain(label)} {label.lower()}"
    return False if _STARTS.search(words) else True if _ENDS.search(words) else None


def _from_epoch(text: str) -> Stamp | None:
    if not re.fullmatch(r"[12]\d{9}(?:000)?", text):
        return None
    at = datetime.fromtimestamp(int(text[:10]), UTC)
    return Stamp(at.year, at.month, at.day, True, at.hour * HOUR + at.minute, "UTC", False)


def _from_serial(text: str) -> Stamp | None:
    """A spreadsheet's number of days, from 1982 to 2064."""
    if not re.fullmatch(r"[3-5]\d{4}(?:[.,]\d+)?", text):
        return None
    at = datetime(1899, 12, 30) + timedelta(minutes=round(float(text.replace(",", ".")) * DAY))
    return Stamp(at.year, at.month, at.day, True, at.hour * HOUR + at.minute, "", False)


def _clock_time(text: str) -> tuple[int, bool] | None:
    return read_time_of_day(text) if re.search(r"(?i)\d\s*[-–:]\s*\d|[ap]m", text) else None


class _Table:
    """The rows under the labels, and what a sample of them shows of each column."""

    def __init__(self, found: Found) -> None:
        cells = found.source.cells
        self.rows = [row for row in cells[found.first :] if _text(row, found.column)]
        self.sample = self.rows[:: max(1, len(self.rows) // _SAMPLE) | 1]
        width = max(map(len, self.sample), default=0)
        self.labels = {
            column: " ".join(_text(row, column) for row in cells[found.head : found.first]).strip()
            for column in range(width)
            if column != found.column
        }

    def holding(self, read: Callable[[str], Any]) -> list[int]:
        """The columns in which most cells can be read."""
        return [
            column
            for column in self.labels
            if 2 * sum(bool(read(_text(row, column))) for row in self.sample) > len(self.sample)
        ]

    def parts(self) -> dict[str, int]:
        """The first column of whole numbers that is labelled as each part of a time."""
        numbers = self.holding(lambda text: _whole(text) is not None)[::-1]
        return {
            part: column
            for column in numbers
            for part, spellings in _PARTS.items()
            if re.fullmatch(spellings, _plain(self.labels[column]))
        }

    def numbers(self, column: int) -> set[int]:
        found = map(_whole, {_text(row, column) for row in self.rows})
        return {number for number in found if number is not None}

    def varies(self, column: int, read: Callable[[str], Stamp | None]) -> bool:
        """Whether a column's stamps have more than one time of day."""
        stamps = (read(_text(row, column)) for row in self.rows[:_SAMPLE])
        return len({stamp.minute for stamp in stamps if stamp and stamp.minute is not None}) > 1


def _whole_stamps(table: _Table) -> TimeColumns | None:
    """One column with the date and the time. Of several, one with a zone is best, then a start."""
    readers = {
        column: read
        for read in (read_stamp, _from_epoch, _from_serial)
        for column in table.holding(read)
        if (read is read_stamp or _OF_TIME.search(table.labels[column].lower()))
        and table.varies(column, read)
    }
    if not readers:
        return None

    def rank(column: int) -> tuple[bool, bool, bool]:
        stamp = readers[column](_text(table.sample[len(table.sample) // 2], column))
        zone, label = stamp.zone if stamp else "", table.labels[column]
        has_offset = bool(re.search(r"[-+]\d*[1-9]", zone))
        return not (zone or zone_in(label)), _marks_ends(label) is True, not has_offset

    best = min(readers, key=rank)
    label, read = table.labels[best], readers[best]
    return TimeColumns([best], label, lambda row: read(_text(row, best)), _marks_ends(label))


def _date_reader(
    table: _Table, parts: dict[str, int]
) -> tuple[list[int], Callable[[list[Any]], Stamp | None]] | None:
    if dates := table.holding(read_stamp):
        return dates[:1], lambda row: read_stamp(_text(row, dates[0]))
    if "month" not in parts or "day" not in parts:
        return None
    columns = [parts[part] for part in ("month", "day", "year") if part in parts]

    def read(row: list[Any]) -> Stamp | None:
        month, day, *year = (_whole(_text(row, column)) for column in columns)
        if month is None or day is None or not all(1900 <= (y or 0) <= 2200 for y in year):
            return None
        return Stamp(year[0] if year else None, month, day, True, None, "", False)

    return columns, read


def _date_and_time(table: _Table) -> TimeColumns | None:
    """A date in one column or three, and a time of day or a numbered hour in others."""
    parts = table.parts()
    if not (dates := _date_reader(table, parts)):
        return None
    columns, read_date = dates
    times = [column for column in table.holding(_clock_time) if column not in columns]
    numbered = parts.get("hour", parts.get("period"))
    if times:
        column, period = min(times, key=lambda c: _marks_ends(table.labels[c]) is True), 0
    elif numbered is not None and max(numbers := table.numbers(numbered)) <= 100:
        column = numbered
        period = HOUR if max(numbers) <= 25 else 30 if max(numbers) <= 50 else 15
    else:
        return None
    marks_ends = _marks_ends(table.labels[column])
    from_one = bool(period) and min(numbers) == 1 and max(numbers) > 23
    minutes, quarters = parts.get("minute"), parts.get("quarter") if from_one else None
    if quarters is not None and (period != HOUR or table.numbers(quarters) != {1, 2, 3, 4}):
        quarters = None

    def read(row: list[Any]) -> Stamp | None:
        date, text = read_date(row), _text(row, column)
        if not period:
            time = read_time_of_day(text)
            return date._replace(minute=time[0], is_interval=time[1]) if date and time else None
        if date is None or (number := _whole(text)) is None:
            return None
        minute = number * period
        if quarters is not None:
            minute += 15 * ((_whole(_text(row, quarters)) or 0) - 4)
        elif minutes is not None:
            past = _whole(_text(row, minutes)) or 0
            minute += (past or HOUR) - HOUR if from_one else past
        return date._replace(minute=minute)

    label = " ".join(table.labels[each] for each in (*columns, column))
    is_counted = from_one and quarters is None and minutes is None
    return TimeColumns([*columns, column], label, read, from_one or marks_ends, period * is_counted)


def time_columns(found: Found) -> TimeColumns | None:
    table = _Table(found)
    return _whole_stamps(table) or _date_and_time(table)


def unread_times(found: Found) -> str | None:
    """A cell from a column that looks like stamps, in a table whose times were not found."""
    table = _Table(found)
    columns = table.holding(_LIKE_A_STAMP.search)
    return _text(table.sample[len(table.sample) // 2], columns[0]) if columns else None
