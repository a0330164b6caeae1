"""Check a value against the data validation of its cell, as Excel would when it is typed."""

import operator
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from .cells import Area, Cell
from .package import Element
from .sheet import Sheet

_COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "equal": operator.eq, "notEqual": operator.ne, "greaterThan": operator.gt,
    "lessThan": operator.lt, "greaterThanOrEqual": operator.ge, "lessThanOrEqual": operator.le,
}  # fmt: skip


class Rule(NamedTuple):
    """A list of choices, or limits on a number.

    Its `kind` is "list", "whole" or "decimal". `operands` hold the choices as one list, or each
    limit as a list of one. `message` is what the workbook itself says of a refused value.
    """

    kind: str
    comparison: str
    operands: list[list[Cell]]
    message: str

    @property
    def choices(self) -> list[Cell]:
        return self.operands[0] if self.kind == "list" else []

    @property
    def wording(self) -> str:
        """What the rule asks for, as a message puts it."""
        if self.choices:
            return f"must be one of {', '.join(str(c) for c in self.choices)}"
        limits = " and ".join(f"{operand[0]:g}" for operand in self.operands)
        comparison = re.sub("([A-Z])", r" \1", self.comparison).lower()
        return self.message or f"must be a {self.kind} number, {comparison} {limits}"

    def allows(self, value: Cell) -> bool:
        if self.choices:
            return value in self.choices
        if not isinstance(value, float) or (self.kind == "whole" and not value.is_integer()):
            return False
        limits = [float(operand[0]) for operand in self.operands]  # type: ignore[arg-type]
        if self.comparison in _COMPARISONS:
            return _COMPARISONS[self.comparison](value, limits[0])
        is_between = limits[0] <= value <= limits[-1]
        return is_between if self.comparison == "between" else not is_between


def _constant(text: str) -> Cell:
    if text.upper() in ("TRUE", "FALSE"):
        return text.upper() == "TRUE"
    try:
        return float(text)
    except ValueError:
        return text


def _operands(validation: Element, values_of: Callable[[str], list[Cell]]) -> Iterator[list[Cell]]:
    """The values of the rule's formula, or of both where it has a lower and an upper limit."""
    is_interval = validation.get("operator", "between").lower().endswith("between")
    has_two = is_interval and validation.get("type") != "list"
    names = ["formula1", "formula2"] if has_two else ["formula1"]
    for name in names:
        element = validation.find(f"{{*}}{name}")
        text = "" if element is None else "".join(element.itertext()).strip()
        if text.startswith('"'):
            yield [_constant(item.strip()) for item in text.strip('"').split(",")]
        elif isinstance(number := _constant(text), float):
            yield [number]
        else:
            yield values_of(text)


def _ruled_areas(sheet: Sheet) -> Iterator[tuple[Area, Element]]:
    """Each range with a rule on choices or numbers that refuses a value, and does not just warn."""
    for element in sheet.root.iter("{*}dataValidation"):
        is_checked = element.get("type") in ("list", "whole", "decimal")
        if is_checked and element.get("errorStyle", "stop") == "stop":
            ranges = element.get("sqref") or element.findtext("{*}sqref") or ""
            for area in filter(None, map(Area.parse, ranges.split())):
                yield area, element


class Validations:
    """The rules of one sheet. `values_of` reads a reference."""

    def __init__(self, sheet: Sheet, values_of: Callable[[str], list[Cell]]) -> None:
        self._values_of = values_of
        self._areas = list(_ruled_areas(sheet))

    def at(self, row: int, column: int) -> Rule | None:
        """The cell's rule, if it has one that can be checked."""
        for area, element in self._areas:
            if not area.holds(row, column):
                continue
            kind = element.get("type")
            operands = list(_operands(element, self._values_of))
            if all(each and (kind == "list" or isinstance(each[0], float)) for each in operands):
                comparison = element.get("operator", "between")
                return Rule(kind, comparison, operands, element.get("error", ""))
        return None
