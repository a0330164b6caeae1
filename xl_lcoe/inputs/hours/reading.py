"""A column of a table file with its times, as markets and simulators export them."""

import math
import re
from dataclasses import replace
from numbers import Integral

from ...engine.errors import InputError, show
from ...engine.times.clocks import zone_named
from ...engine.times.hours import Hours
from ...engine.times.timed import Timed
from ...files.disk import PathLike
from ..reading.recipe import check_decimal
from ..words.cells import is_blank, is_number, text_of, tidy
from ..words.units import Unit, parse_unit
from .one_column import Found, find_column
from .sources import source_of
from .stamps import EARLIEST_STAMP_YEAR, LATEST_STAMP_YEAR, Stamp
from .time_columns import TimeColumns, time_columns
from .timing import NoSuchDate, timed

_NO_VALUE = re.compile(r"(?i)[-–—]*|n/?[ae]|#n/a|nan|null|none")
# By the shape of its unit, whether a value is an amount for its whole step, and not a rate.
_IS_SUMMED = {"E/": True, "P/": False, "%/": False, "P/P": False}


def _stamped_rows(found: Found, times: TimeColumns) -> dict[int, Stamp]:
    """The stamp of each row that has one. Other rows are notes or totals, unless among these."""
    cells = found.source.cells
    read = {row: times.stamp(cells[row]) for row in range(found.first, len(cells))}
    stamps = {row: stamp for row, stamp in read.items() if stamp}
    if not stamps:
        raise InputError(f"{found.source.name} has no times that can be read")
    for row in range(min(stamps), max(stamps)):
        if row not in stamps and is_number(found.cell(row)):
            text = " ".join(tidy(cells[row][c]) for c in times.columns if c < len(cells[row]))
            raise InputError(f"{found.place(row, times.columns[0])}: {show(text)} is not a time")
    return stamps


def _values(found: Found, rows: list[int], decimal: str | None) -> list[float]:
    """The number in each of some rows, or NaN where it is marked as missing."""

    def is_missing(cell: object) -> bool:
        return is_blank(cell) or bool(_NO_VALUE.fullmatch(text_of(cell).strip()))

    rows_of_numbers = [row for row in rows if not is_missing(found.cell(row))]
    numbers = dict(zip(rows_of_numbers, found.numbers(rows_of_numbers, decimal), strict=True))
    return [numbers.get(row, math.nan) for row in rows]


def read_timed(
    found: Found, zone: str | None, year: int | None, decimal: str | None
) -> Timed | None:
    """A column with its times, or None if its table has none."""
    if year is not None and not (
        isinstance(year, Integral) and EARLIEST_STAMP_YEAR <= year <= LATEST_STAMP_YEAR
    ):
        raise InputError(
            f"year is {show(year)}: must be from {EARLIEST_STAMP_YEAR} to {LATEST_STAMP_YEAR}"
        )
    local = None if zone is None else zone_named(zone)
    if not (times := time_columns(found)):
        return None
    stamps = _stamped_rows(found, times)
    rows = list(stamps)
    name = f"{found.source.name} ({found.label})"
    source = source_of([list(map(tidy, row)) for row in found.source.cells[: found.first]])
    try:
        series = timed(name, list(stamps.values()), _values(found, rows, decimal), times, source)
    except NoSuchDate as error:
        raise InputError(f"{found.place(rows[error.number], times.columns[0])}: {error}") from None
    is_summed = _IS_SUMMED.get(found.unit.shape)
    return replace(
        series, is_summed=is_summed, zone=local, year=None if year is None else int(year)
    )


def _unit(text: str) -> Unit:
    unit = parse_unit(str(text))
    if not unit or not unit.is_stated:
        raise InputError(f"unit is {show(text)}: must be one like EUR/MWh, MW or kWh")
    return unit


def read_hours(
    path: PathLike,
    column: str,
    *,
    zone: str | None = None,
    year: int | None = None,
    decimal: str | None = None,
    unit: str | None = None,
) -> Hours:
    """Read a column of prices or output with its times, for the functions to line up by time.

    Parameters
    ----------
    path : str or Path
        A table file: CSV, TSV, xlsx, xls or ods.
    column : str
        The column's label, or its beginning.
    zone : str, optional
        The local time zone, such as "Europe/Berlin" or "UTC+1". It is that of the calendar, and of
        times that have none.
    year : int, optional
        The year to use, of a file with several.
    decimal : str, optional
        The decimal mark, "." or ",", where the file does not show it.
    unit : str, optional
        The values' unit, such as "EUR/MWh" or "MW", where the label does not state it.

    Returns
    -------
    Hours
        `values` in the file's own `unit`, their `times` and a `note` on how those were read.
        `per_kwh()` converts prices; `to_series()` and `to_frame()` are for pandas.

    Examples
    --------
    >>> from pathlib import Path
    >>> rows = "time,price (EUR/MWh)\\n2024-06-01 12:00,40\\n2024-06-01 13:00,25\\n"
    >>> _ = Path("prices.csv").write_text(rows, encoding="utf-8")
    >>> read_hours("prices.csv", "price", zone="Europe/Berlin").per_kwh().values.tolist()
    [0.04, 0.025]
    """
    check_decimal(decimal)
    found = find_column(path, str(column))
    if unit is not None:
        found = replace(found, unit=_unit(unit))
    if not (series := read_timed(found, zone, year, decimal)):
        raise InputError(
            f"{found.source.name} has no times that can be read beside {show(found.label)}: it"
            " needs a date and a time of day, as in 2024-03-01 13:00"
        )
    to_per_kwh = found.unit.factor if found.unit.shape == "/E" else None
    stated = found.unit.text if found.unit.is_stated else ""
    return Hours(series, unit or stated, to_per_kwh)
