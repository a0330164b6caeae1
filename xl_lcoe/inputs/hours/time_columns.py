"""Find the columns of a table that hold its times, and read a stamp from each row."""

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import TypeAlias

from ...engine.times.clocks import DAY, HOUR
from ..formats.rows import TableCells
from ..words.cells import tidy
from .one_column import Found
from .stamps import (
    EARLIEST_STAMP_YEAR,
    LATEST_STAMP_YEAR,
    Stamp,
    read_stamp,
    read_time_of_day,
    zone_in,
)

_SAMPLE_ROWS = 60
_QUARTER_HOUR = 15
# For the most periods that a day has, as summer time ends, the minutes in each.
_PERIOD_LENGTHS = {25: HOUR, 50: 30, 100: _QUARTER_HOUR}
_SERIAL_ZERO = datetime(1899, 12, 30)
_TIME_PARTS = {
    "year": r"year|yr|jahr|a[nñ]o|anno|ann[ée]e",
    "month": r"month|mo|monat|mes|mese|mois",
    "day": r"day|dy|tag|d[ií]a|giorno|jour",
    "hour": r"(?:\w+ )?(?:hours?|hr|he|stunde|hora|ora|heure|uur)(?: ?(?:end|begin|start)\w*)?"
    r"|hour of day|h",
    "minute": r"minutes?|min|minuto",
    "quarter": r"(?:delivery ?)?interval|quarter",
    "period": r"(?:settlement ?|trading ?)?period[oe]?",
}
_END_WORDS = re.compile(r"end(?:ing|e|time|date)?\b|^he\b|\b(?:bis|to|until|fin)\b")
_START_WORDS = re.compile(r"start|begin|\b(?:von|from)\b")
_OF_TIME = re.compile(r"time|unix|epoch|date|datum|zeit")
_LIKE_A_STAMP = re.compile(r"\d{4}.*\d:\d\d|\d:\d\d.*\d{4}")


ReadStamp: TypeAlias = Callable[[TableCells], Stamp | None]  # from a row


@dataclass(frozen=True)
class TimeColumns:
    """Where a table has its times. A numbered hour or period is read as the minute of its end."""

    columns: list[int]
    label: str
    stamp: ReadStamp
    marks_ends: bool | None  # None where neither the labels nor the stamps tell
    period: int = 0  # the minutes in each of a day's numbered periods


def _text(row: TableCells, column: int) -> str:
    cell = row[column] if column < len(row) else None
    return cell.strip() if isinstance(cell, str) and cell.isascii() else tidy(cell)


@functools.lru_cache(maxsize=1024)
def _whole_number(text: str) -> int | None:
    found = re.fullmatch(r"(?i)h?(\d{1,4})(?:[.,]0+)?", text)
    return int(found[1]) if found else None


def _label_words(label: str) -> str:
    """In lower case, with words apart and without what is in brackets."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", re.sub(r"[(\[].*", "", label))
    return " ".join(spaced.lower().split())


def _marks_ends(label: str) -> bool | None:
    """Whether a label says that its times are ends (True) or starts (False), or None if neither."""
    words = f"{_label_words(label)} {label.lower()}"
    if _START_WORDS.search(words):
        return False
    return True if _END_WORDS.search(words) else None


def _stamp_at(moment: datetime, zone: str = "") -> Stamp:
    minute = moment.hour * HOUR + moment.minute
    return Stamp(moment.year, moment.month, moment.day, is_ordered=True, minute=minute, zone=zone)


def _from_epoch(text: str) -> Stamp | None:
    """A Unix time, in seconds or milliseconds."""
    if not re.fullmatch(r"[12]\d{9}(?:000)?", text):
        return None
    return _stamp_at(datetime.fromtimestamp(int(text[:10]), UTC), "UTC")


def _from_serial(text: str) -> Stamp | None:
    """A spreadsheet's number of days, from 1982 to 2064."""
    if not re.fullmatch(r"[3-5]\d{4}(?:[.,]\d+)?", text):
        return None
    days = float(text.replace(",", "."))
    return _stamp_at(_SERIAL_ZERO + timedelta(minutes=round(days * DAY)))


def _clock_time(text: str) -> tuple[int, bool] | None:
    return read_time_of_day(text) if re.search(r"(?i)\d\s*[-–:]\s*\d|[ap]m", text) else None


class _TableBody:
    """The rows under the labels, and what a sample of them shows of each column."""

    def __init__(self, found: Found) -> None:
        cells = found.source.cells
        self.rows = [row for row in cells[found.first :] if _text(row, found.column)]
        step = len(self.rows) // _SAMPLE_ROWS
        if step % 2 == 0:  # an even step could meet the same hour of every day
            step += 1
        self.sample = self.rows[::step]
        width = max(map(len, self.sample), default=0)
        self.labels = {
            column: " ".join(_text(row, column) for row in cells[found.head : found.first]).strip()
            for column in range(width)
            if column != found.column
        }

    def holding(self, read: Callable[[str], object]) -> list[int]:
        """The columns in which most cells can be read."""
        return [
            column
            for column in self.labels
            if 2 * sum(bool(read(_text(row, column))) for row in self.sample) > len(self.sample)
        ]

    def parts(self) -> dict[str, int]:
        """The first column of whole numbers that is labelled as each part of a time."""
        found: dict[str, int] = {}
        for column in self.holding(lambda text: _whole_number(text) is not None):
            for part, spellings in _TIME_PARTS.items():
                if re.fullmatch(spellings, _label_words(self.labels[column])):
                    found.setdefault(part, column)
        return found

    def example(self, column: int) -> str:
        return _text(self.sample[len(self.sample) // 2], column)

    def numbers(self, column: int) -> set[int]:
        found = map(_whole_number, {_text(row, column) for row in self.rows})
        return {number for number in found if number is not None}

    def varies(self, column: int, read: Callable[[str], Stamp | None]) -> bool:
        """Whether a column's stamps have more than one time of day."""
        stamps = (read(_text(row, column)) for row in self.rows[:_SAMPLE_ROWS])
        return len({stamp.minute for stamp in stamps if stamp and stamp.minute is not None}) > 1


def _whole_stamps(table: _TableBody) -> TimeColumns | None:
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
        stamp = readers[column](table.example(column))
        zone = stamp.zone if stamp else ""
        label = table.labels[column]
        has_offset = bool(re.search(r"[-+]\d*[1-9]", zone))
        return not (zone or zone_in(label)), _marks_ends(label) is True, not has_offset

    best = min(readers, key=rank)
    label, read = table.labels[best], readers[best]
    return TimeColumns([best], label, lambda row: read(_text(row, best)), _marks_ends(label))


def _date_reader(table: _TableBody, parts: dict[str, int]) -> tuple[list[int], ReadStamp] | None:
    """The column of dates, or those of month, day and year; and what reads a date from them."""
    if dates := table.holding(read_stamp):
        read_date = functools.cache(read_stamp)  # each date stands in many rows
        return dates[:1], lambda row: read_date(_text(row, dates[0]))
    if "month" not in parts or "day" not in parts:
        return None
    columns = [parts[part] for part in ("month", "day", "year") if part in parts]

    def read(row: TableCells) -> Stamp | None:
        month, day, *year = (_whole_number(_text(row, column)) for column in columns)
        if (
            month is None
            or day is None
            or not all(EARLIEST_STAMP_YEAR <= (y or 0) <= LATEST_STAMP_YEAR for y in year)
        ):
            return None
        return Stamp(year[0] if year else None, month, day, is_ordered=True)

    return columns, read


def _with_clock_times(
    table: _TableBody, dates: list[int], read_date: ReadStamp, column: int
) -> TimeColumns:
    """Dates beside a column of times of day."""

    def read(row: TableCells) -> Stamp | None:
        date = read_date(row)
        time = read_time_of_day(_text(row, column))
        if date is None or time is None:
            return None
        minute, is_interval = time
        return date._replace(minute=minute, is_interval=is_interval)

    label = " ".join(table.labels[each] for each in (*dates, column))
    return TimeColumns([*dates, column], label, read, _marks_ends(table.labels[column]))


def _with_numbered_periods(
    table: _TableBody, dates: list[int], read_date: ReadStamp, parts: dict[str, int]
) -> TimeColumns | None:
    """Dates beside numbered hours or shorter periods, and perhaps minutes or quarters as well."""
    column = parts.get("hour", parts.get("period"))
    if column is None:
        return None
    numbers = table.numbers(column)
    period = next((length for most, length in _PERIOD_LENGTHS.items() if max(numbers) <= most), 0)
    if not period:
        return None
    from_one = min(numbers) == 1 and max(numbers) > 23  # so that each number marks an end
    minutes = parts.get("minute")
    quarters = parts.get("quarter") if from_one and period == HOUR else None
    if quarters is not None and table.numbers(quarters) != {1, 2, 3, 4}:
        quarters = None

    def offset(row: TableCells) -> int:
        """The minutes by which a row's quarter or minute moves the time of its number."""
        if quarters is not None:
            return _QUARTER_HOUR * (_whole_number(_text(row, quarters)) or 0) - HOUR
        if minutes is None:
            return 0
        past = _whole_number(_text(row, minutes)) or 0
        return past - HOUR if from_one and past else past

    def read(row: TableCells) -> Stamp | None:
        date = read_date(row)
        number = _whole_number(_text(row, column))
        if date is None or number is None:
            return None
        return date._replace(minute=number * period + offset(row))

    is_counted = from_one and quarters is None and minutes is None
    return TimeColumns(
        columns=[*dates, column],
        label=" ".join(table.labels[each] for each in (*dates, column)),
        stamp=read,
        marks_ends=from_one or _marks_ends(table.labels[column]),
        period=period if is_counted else 0,
    )


def _date_and_time(table: _TableBody) -> TimeColumns | None:
    """A date in one column or three, and a time of day or a numbered hour in others."""
    parts = table.parts()
    if not (found := _date_reader(table, parts)):
        return None
    dates, read_date = found
    times = [column for column in table.holding(_clock_time) if column not in dates]
    if not times:
        return _with_numbered_periods(table, dates, read_date, parts)
    starts = [column for column in times if not _marks_ends(table.labels[column])]
    return _with_clock_times(table, dates, read_date, (starts or times)[0])


def time_columns(found: Found) -> TimeColumns | None:
    """The columns that hold the times of a column of values, or None if there are none."""
    table = _TableBody(found)
    return _whole_stamps(table) or _date_and_time(table)


def unread_times(found: Found) -> str | None:
    """A cell from a column that looks like stamps, in a table whose times were not found."""
    table = _TableBody(found)
    columns = table.holding(_LIKE_A_STAMP.search)
    return table.example(columns[0]) if columns else None
