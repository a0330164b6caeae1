"""Cell values and addresses, as every host and file sees them."""

import functools
import re
from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple, TypeAlias

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384


class CellError(Enum):
    """An error value in a cell."""

    NULL = "#NULL!"
    DIV = "#DIV/0!"
    VALUE = "#VALUE!"
    REF = "#REF!"
    NAME = "#NAME?"
    NUM = "#NUM!"
    NA = "#N/A"
    SPILL = "#SPILL!"
    CALC = "#CALC!"

    def __repr__(self) -> str:
        return self.value

    __str__ = __repr__

    @classmethod
    def spelled(cls, text: str) -> "CellError":
        """The error written as `text`; #VALUE! stands in for the rarer ones."""
        return next((error for error in cls if error.value == text), cls.VALUE)


Cell: TypeAlias = float | str | bool | CellError | None
Grid: TypeAlias = list[list[Cell]]
RowColumn: TypeAlias = tuple[int, int]  # a cell of a sheet, with both counted from 1


def is_same(one: Cell, other: Cell) -> bool:
    """Whether two values are equal and of one type. To Python alone, TRUE would equal 1."""
    return one == other and type(one) is type(other)


def as_grid(values: list[Cell], width: int) -> Grid:
    """Values that are listed row by row, cut into their rows."""
    return [values[start : start + width] for start in range(0, len(values), width)]


@functools.cache
def letters(column: int) -> str:
    """The name of a column, counted from 1."""
    more, last = divmod(column - 1, 26)
    return (letters(more) if more else "") + chr(ord("A") + last)


@functools.cache
def column_number(name: str) -> int:
    """The inverse of `letters`."""
    number = 0
    for letter in name.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def address(row: int, column: int) -> str:
    return f"{letters(column)}{row}"


def quoted(sheet: str) -> str:
    """A sheet's name as a formula spells it."""
    is_plain = re.fullmatch(r"[A-Za-z]{4,}", sheet)  # a shorter name might be read as a column
    return sheet if is_plain else "'" + sheet.replace("'", "''") + "'"


_CORNER = r"(?:\$?([A-Za-z]{1,3}))?(?:\$?([0-9]{1,7}))?"
_AREA = re.compile(rf"{_CORNER}(?::{_CORNER})?")


class Area(NamedTuple):
    """A rectangle of cells, counted from 1."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    @functools.lru_cache(maxsize=1 << 16)
    def parse(cls, text: str) -> "Area | None":
        """`B2`, `$B$2:C9`, `B:C` or `2:9`; None for anything else."""
        if not (match := _AREA.fullmatch(text)):
            return None
        left, top, right, bottom = match.groups()
        if ":" not in text:
            if not (left and top):
                return None
            right, bottom = left, top
        if bool(left) != bool(right) or bool(top) != bool(bottom) or not (left or top):
            return None
        rows = sorted((int(top), int(bottom))) if top else (1, LAST_ROW)
        columns = sorted(map(column_number, (left, right))) if left else (1, LAST_COLUMN)
        if rows[0] < 1 or rows[1] > LAST_ROW or columns[1] > LAST_COLUMN:
            return None
        return cls(rows[0], columns[0], rows[1], columns[1])

    @classmethod
    def at(cls, row: int, column: int, height: int = 1, width: int = 1) -> "Area":
        return cls(row, column, row + height - 1, column + width - 1)

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top + 1, self.right - self.left + 1

    @property
    def corner(self) -> RowColumn:
        """The first cell, at the top left."""
        return self.top, self.left

    @property
    def is_one_cell(self) -> bool:
        return self.top == self.bottom and self.left == self.right

    def cells(self) -> list[RowColumn]:
        """Its cells, row by row."""
        if self.is_one_cell:
            return [(self.top, self.left)]
        columns = range(self.left, self.right + 1)
        return [(row, column) for row in range(self.top, self.bottom + 1) for column in columns]

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def overlaps(self, other: "Area") -> bool:
        shares_rows = self.top <= other.bottom and other.top <= self.bottom
        return shares_rows and self.left <= other.right and other.left <= self.right

    def __str__(self) -> str:
        first = address(self.top, self.left)
        return first if self.is_one_cell else f"{first}:{address(self.bottom, self.right)}"

    @property
    def absolute(self) -> str:
        """Its address with dollar signs, as in `$B$2:$C$9`."""
        return re.sub(r"([A-Z]+)([0-9]+)", r"$\1$\2", str(self))


def sheet_named(name: str, sheets: Iterable[str]) -> str | None:
    """A sheet's name as the workbook spells it. Case does not tell sheets apart."""
    return next((sheet for sheet in sheets if sheet.casefold() == name.casefold()), None)


def split_sheet(reference: str) -> tuple[str | None, str]:
    """`'My sheet'!A1` as ("My sheet", "A1"). The sheet is None where none is named."""
    sheet, mark, rest = reference.rpartition("!")
    if sheet.startswith("'") and sheet.endswith("'"):
        sheet = sheet[1:-1].replace("''", "'")
    return (sheet if mark else None), rest


_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_MOST_CHARACTERS = 32_767


def escape(text: str) -> str:
    """Text with the `_x0007_` escapes that a workbook uses for what XML cannot hold."""
    return _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text[:_MOST_CHARACTERS])


def unescape(text: str) -> str:
    """The inverse of `escape`."""
    if "_x" not in text:
        return text
    return re.sub("_x([0-9A-Fa-f]{4})_", lambda match: chr(int(match[1], 16)), text)
