"""Where OFFSET and INDIRECT point, worked out without the evaluator where that is simple.

The evaluator computes each expression that it is asked about from its very inputs, which is slow.
Most arguments are only cells and constants, joined by `+`, `-`, `*` or `&`.
"""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from ..xlsx.cells import LAST_COLUMN, LAST_ROW, Area, Cell
from ..xlsx.syntax import MovableArea, Token, is_relative, movable, only_token, tokens
from .evaluator import SheetCell
from .scope import Scope, is_outside

Read: TypeAlias = tuple[int, Area]  # a sheet's number, and cells of it
Shift: TypeAlias = tuple[int, int]  # the rows down and columns across that a formula is copied by
_LONGEST_WHOLE = 1e15  # from here on, a number is joined to a text with an exponent


class CallArgument(NamedTuple):
    """An argument's text, with the shift and the first cell of the formula that it stands in."""

    text: str
    shift: Shift
    place: SheetCell


class _NotSimpleError(Exception):
    """The expression needs the evaluator."""


def _as_number(value: Cell) -> float:
    """A value as arithmetic takes it."""
    if value is None or type(value) is float:
        return value or 0.0
    raise _NotSimpleError


def _as_text(value: Cell) -> str:
    """A value as `&` takes it."""
    if value is None or isinstance(value, str):
        return value or ""
    if type(value) is float and value.is_integer() and abs(value) < _LONGEST_WHOLE:
        return str(int(value))
    raise _NotSimpleError


class Pointer:
    """Works out simple arguments. `value_at` gives a cell's value; without it, none is known."""

    def __init__(self, scope: Scope, value_at: Callable[[SheetCell], Cell] | None = None) -> None:
        self._scope = scope
        self._value_at = value_at
        self._reference = functools.cache(self._parse_reference)

    def _parse_reference(self, token: Token, home: int) -> tuple[int, MovableArea] | None:
        """The sheet and the cells of an address, or of the name of a fixed one."""
        sheet = self._scope.sheets[home]
        if is_outside(token.owner):
            return None
        if token.kind == "name" and (key := self._scope.name_key(token.owner, token.value, sheet)):
            meaning = self._scope.names[key]
            meant = only_token(meaning)
            if not meant or is_relative(meaning):
                return None
            token = meant
        if token.kind != "area" or is_outside(token.owner):
            return None
        sheets = self._scope.sheet_numbers(token.owner, sheet)
        area = movable(token.value)
        return (sheets[0], area) if len(sheets) == 1 and area else None

    def _cells_of(self, token: Token, argument: CallArgument) -> Read | None:
        if not (reference := self._reference(token, argument.place[0])):
            return None
        sheet, area = reference
        return sheet, area(*argument.shift)

    def cells(self, argument: CallArgument) -> Read | None:
        """The cells of an argument that is an address, or the name of a fixed one."""
        token = only_token(argument.text)
        return self._cells_of(token, argument) if token else None

    def value(self, argument: CallArgument) -> Cell:
        """The value of a simple argument. None for any other, and for a blank."""
        rest = list(reversed(tokens(argument.text)))
        try:
            found = self._joined(rest, argument)
        except _NotSimpleError:
            return None
        return None if rest else found

    # A parser by recursive descent, from the loosest operator to the tightest. Each method takes
    # its tokens off `rest`, which holds those that are still to be read, with the next one last.

    def _joined(self, rest: list[Token], argument: CallArgument) -> Cell:
        found = self._sum(rest, argument)
        while _take(rest, "&"):
            found = _as_text(found) + _as_text(self._sum(rest, argument))
        return found

    def _sum(self, rest: list[Token], argument: CallArgument) -> Cell:
        found = self._product(rest, argument)
        while sign := _take(rest, "+-"):
            term = _as_number(self._product(rest, argument))
            found = _as_number(found) + (term if sign == "+" else -term)
        return found

    def _product(self, rest: list[Token], argument: CallArgument) -> Cell:
        found = self._operand(rest, argument)
        while _take(rest, "*"):
            found = _as_number(found) * _as_number(self._operand(rest, argument))
        return found

    def _operand(self, rest: list[Token], argument: CallArgument) -> Cell:
        if _take(rest, "-"):
            return -_as_number(self._operand(rest, argument))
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
        if self._value_at and (cells := self._cells_of(token, argument)):
            sheet, area = cells
            if area.is_one_cell:
                return self._value_at((sheet, *area.corner))
        raise _NotSimpleError


def _take(rest: list[Token], marks: str) -> str:
    """Remove and return the next token, if it is one of these marks."""
    if rest and rest[-1].kind == "mark" and rest[-1].value in marks:
        return rest.pop().value
    return ""


def _span(first: int, step: float | None, size: float | None, last: int) -> tuple[int, int]:
    """The first and last row, or column, that OFFSET may reach from `first`, up to `last`."""
    if step is None or size is None:
        return 1, last
    spare = 0 if step.is_integer() and size.is_integer() else 1  # a fraction may be cut either way
    start = first + int(step)
    if size >= 1:
        end = start + int(size) - 1
    elif size <= -1:  # it reaches backwards
        end = start + int(size) + 1
    else:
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
