"""Whether a model's cell shows a percentage, a date or a plain number; and values shown so."""

import datetime
import functools
import math
from typing import Literal, TypeAlias

from ..inputs.messages import printable
from ..xlsx.cells import Cell, address
from ..xlsx.format_codes import shows_percent, without_fixed_text
from ..xlsx.package import Package
from ..xlsx.sheet import Sheet

NumberKind: TypeAlias = Literal["plain", "percent", "date"]
SHOWN_DIGITS = 6

# The number formats that Excel knows by their numbers, and does not spell out in the file.
_BUILT_IN_KINDS: dict[str, NumberKind] = {
    **dict.fromkeys(("9", "10"), "percent"),
    **dict.fromkeys(("14", "15", "16", "17", "22"), "date"),
}
_FIRST_TRUE_DAY = 61  # before March 1900, Excel's calendar is not the real one
_LAST_SHOWN_DAY = 2_900_000


def _kind_of_format(code: str) -> NumberKind:
    if shows_percent(code):
        return "percent"
    letters = without_fixed_text(code).lower()
    return "date" if "d" in letters or "y" in letters else "plain"


class CellFormats:
    """Tells the percentages and the dates of one workbook from its plain numbers."""

    def __init__(self, package: Package) -> None:
        self._package = package

    @functools.cached_property
    def _kind_by_style(self) -> dict[str, NumberKind]:
        part = self._package.linked(self._package.main, "styles")
        if not part:
            return {}
        styles = self._package.tree(part)
        by_format = dict(_BUILT_IN_KINDS)
        for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
            by_format[custom.get("numFmtId", "")] = _kind_of_format(custom.get("formatCode", ""))
        return {
            str(number): by_format.get(style.get("numFmtId", ""), "plain")
            for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        }

    def kind_at(self, sheet: Sheet, row: int, column: int) -> NumberKind:
        row_element = sheet.rows.get(row)
        if row_element is None:
            return "plain"
        cell = row_element.find(f"{{*}}c[@r='{address(row, column)}']")
        if cell is None:
            return "plain"
        return self._kind_by_style.get(cell.get("s", "0"), "plain")


def _to_digits(number: float, digits: int) -> str:
    """A number to some significant digits, and never with its whole part cut short."""
    if 10 ** (digits - 1) <= abs(number) < 1e15:
        return f"{number:,.0f}"
    if abs(number) >= 10_000:
        return f"{number:,.{digits}g}"
    return f"{number:z.{digits}g}"  # z shows -0 as 0


def displayed(value: Cell, kind: NumberKind, from_1904: bool, digits: int) -> str:
    """A value for a terminal or a sentence, on one line."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if not isinstance(value, float):
        return " ".join(printable(str(value)).split())
    if kind == "percent":
        return f"{_to_digits(100 * value, digits)}%"
    if kind == "date" and _FIRST_TRUE_DAY <= value <= _LAST_SHOWN_DAY:
        day_zero = datetime.date(1904, 1, 1) if from_1904 else datetime.date(1899, 12, 30)
        return (day_zero + datetime.timedelta(days=math.floor(value))).isoformat()
    return _to_digits(value, digits)
