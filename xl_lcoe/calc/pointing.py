"""Where OFFSET and INDIRECT point, worked out without the evaluator where that is simple.

The evaluator computes each expression that it is asked about from its very inputs, which is slow.
Most arguments are only cells and constants, joined by `+`, `-`, `*` or `&`.
"""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from ..xlsx.cells import LAST_COLUMN, LAST_ROW, Area, Cell
from ..xlsx.syntax import Token, movable, moved, tokens
from .evaluator import Place
from .scope import Scope, is_outside

Read: TypeAlias = tuple[int, Area]  # a sheet's number, and cells of it
Shift: TypeAlias = tuple[int, int]  # the rows down and columns across that a formula is copied by
_LONGEST_WHOLE = 1e15  # from here on, a number is joined to a text with an exponent


class Argument(NamedTuple):
    """An argument's text, and the formula that it stands in."""

    text: str
    shift: Shift
    place: Place


class _NotSimpleError(Exception):
    """The expression needs the evaluator."""


def _number(value: Cell) -> float:
    if value is None or type(value) is float:
        return value or 0.0
    raise _NotSimpleError


def _text(value: Cell) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if type(value) is float and value.is_integer() and abs(value) < _LONGEST_WHOLE:
        return str(int(value))
    raise _NotSimpleError


class Pointer:
    """`value_at` gives a cell's value. Without it, only constants are known."""

    def __init__(self, scope: Scope, value_at: Callable[[Place], Cell] | None = None) -> None:
        self._scope, self._value_at = scope, value_at
        self._reference = functools.cache(self._parse_reference)

    def _parse_reference(
        self, token: Token, home: int
    ) -> tuple[int, Callable[[int, int], Area]] | None:
        sheet = self._scope.sheets[home]
        if is_outside(token.owner):
            return None
        if token.kind == "name" and (key := self._scope.name_key(token.owner, token.value, sheet)):
            meaning = self._scope.names[key]
            if len(tokens(meaning)) != 1 or moved(meaning, 1, 1) != meaning:
                return None
            token = tokens(meaning)[0]
        if token.kind != "area" or is_outside(token.owner):
            return None
        sheets, area = self._scope.sheet_numbers(token.owner, sheet), movable(token.value)
        return (sheets[0], area) if len(sheets) == 1 and area else None

    def cells(self, argument: Argument) -> Read | None:
        """Those of an argument that is an address, or the name of a fixed one."""
        found = tokens(argument.text)
        reference = self._reference(found[0], argument.place[0]) if len(found) == 1 else None
        return (reference[0], reference[1](*argument.shift)) if reference else None

    def value(self, argument: Argument) -> Cell:
        """The value of a simple argument. None for any other, and for a blank."""
        rest = list(reversed(tokens(argument.text)))
        try:
            found = self._joined(rest, argument)
        except _NotSimpleError:
            return None
        return None if rest else found

    def _joined(self, rest: list[Token], argument: Argument) -> Cell:
        found = self._sum(rest, argument)
        while _take(rest, "&"):
            found = _text(found) + _text(self._sum(rest, argument))
        return found

    def _sum(self, rest: list[Token], argument: Argument) -> Cell:
        found = self._product(rest, argument)
        while sign := _take(rest, "+-"):
            term = _number(self._product(rest, argument))
            found = _number(found) + (term if sign == "+" else -term)
        return found

    def _product(self, rest: list[Token], argument: Argument) -> Cell:
        found = self._operand(rest, argument)
        while _take(rest, "*"):
            found = _number(found) * _number(self._operand(rest, argument))
        return found

    def _operand(self, rest: list[Token], argument: Argument) -> Cell:
        if _take(rest, "-"):
            return -_number(self._operand(rest, argument))
        if _take(rest, "("):
            found = self._joined(rest, argument)
            if not _take(rest, ")"):
                raise _NotSimpleError
            return found
        if not rest:
            raise _NotSimpleError
        token = rest.pop()
        if token.kind == "text":
            return token.value[1:-1].replace('""', '"')
        if token.kind == "number" and token.value.isdigit():
            return float(token.value)
        if self._value_at and (reference := self._reference(token, argument.place[0])):
            area = reference[1](*argument.shift)
            if area[:2] == area[2:]:
                return self._value_at((reference[0], area.top, area.left))
        raise _NotSimpleError


def _take(rest: list[Token], marks: str) -> str:
    """Remove and return the next token, if it is one of these marks."""
    if rest and rest[-1].kind == "mark" and rest[-1].value in marks:
        return rest.pop().value
    return ""


def _span(first: int, step: float | None, size: float | None, last: int) -> tuple[int, int]:
    if step is None or size is None:
        return 1, last
    # A fraction may be cut either way, and a negative size reaches backwards.
    spare = 0 if step.is_integer() and size.is_integer() else 1
    start = first + int(step)
    end = start + int(size) + (-1 if size > 0 else 1)
    if abs(size) < 1:
        end = start
    return max(min(start, end) - spare, 1), min(max(start, end) + spare, last)


def offset_area(base: Area, steps: Sequence[float | None]) -> Area | None:
    """The cells of OFFSET, by its rows, columns, height and width. None if off the sheet.

    Where one of those is not known, the cells may lie in any row, or in any column.
    """
    rows, columns, height, width = steps
    top, bottom = _span(base.top, rows, height, LAST_ROW)
    left, right = _span(base.left, columns, width, LAST_COLUMN)
    return Area(top, left, bottom, right) if top <= bottom and left <= right else None
