"""How a model's cell shows its number, and a value as a reader would like to see it."""

import datetime
import functools
import math
import re
from typing import Literal, TypeAlias

from ..inputs.messages import printable
from ..xlsx.cells import Cell, address
from ..xlsx.package import Package
from ..xlsx.sheet import Sheet

Form: TypeAlias = Literal["plain", "percent", "date"]
_BUILT_IN: dict[str, Form] = {"9": "percent", "10": "percent"}
_BUILT_IN |= dict.fromkeys(("14", "15", "16", "17", "22"), "date")
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*\]')
_FIRST_DAY, _LAST_DAY = 61, 2_900_000  # before March 1900, Excel's calendar is not the real one
DIGITS = 6


def _form_of(code: str) -> Form:
    code = _LITERALS.sub("", code).lower()
    if "%" in code:
        return "percent"
    return "date" if "d" in code or "y" in code else "plain"


class Forms:
    """Tells the percentages and the dates of one workbook from its plain numbers."""

    def __init__(self, package: Package) -> None:
        self._package = package

    @functools.cached_property
    def _by_style(self) -> dict[str, Form]:
        if not (part := self._package.linked(self._package.main, "styles")):
            return {}
        styles = self._package.tree(part)
        known = _BUILT_IN | {
            custom.get("numFmtId"): _form_of(custom.get("formatCode", ""))
            for custom in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        numbered = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        return {str(n): known.get(style.get("numFmtId"), "plain") for n, style in numbered}

    def at(self, sheet: Sheet, row: int, column: int) -> Form:
        found = sheet.rows.get(row)
        cell = None if found is None else found.find(f"{{*}}c[@r='{address(row, column)}']")
        return "plain" if cell is None else self._by_style.get(cell.get("s", "0"), "plain")


def rounded(number: float, digits: int = DIGITS) -> str:
    """A number to some significant digits, and never with its whole part cut short."""
    if 10 ** (digits - 1) <= abs(number) < 1e15:
        return f"{number:,.0f}"
    if abs(number) >= 10_000:
        return f"{number:,.{digits}g}"
    return f"{number + 0.0:.{digits}g}"


def shown(value: Cell, form: Form = "plain", from_1904: bool = False, digits: int = DIGITS) -> str:
    """A value for a terminal or a sentence."""
    if isinstance(value, bool):
        return str(value).upper()
    if not isinstance(value, float):
        return "" if value is None else " ".join(printable(str(value)).split())
    if form == "percent":
        return f"{rounded(100 * value, digits)}%"
    if form == "date" and _FIRST_DAY <= value <= _LAST_DAY:
        start = datetime.date(1904, 1, 1) if from_1904 else datetime.date(1899, 12, 30)
        return (start + datetime.timedelta(math.floor(value))).isoformat()
    return rounded(value, digits)
