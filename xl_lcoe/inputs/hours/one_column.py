"""One column of numbers from a table file, such as a year of hourly prices."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...engine.errors import InputError, show, suggest
from ...files.disk import PathLike
from ...xlsx.cells import address
from ..formats.opening import Merit, read_rows
from ..formats.rows import MOST_PLANTS, Rows
from ..messages import few
from ..words.cells import is_blank, text_of, tidy
from ..words.labels import unit_in
from ..words.numbers import proven_marks, read_number, spelling, times
from ..words.units import Unit, parse_unit
from ..words.vocabulary import letters_of

_HEAD_ROWS = 50


def _places(cells: list[list[Any]], label: str) -> list[tuple[int, int]]:
    """Of the cells that are the label; or else of those that start with it."""
    heads = [
        (letters_of(text_of(cell)), (row, column))
        for row, line in enumerate(cells[:_HEAD_ROWS])
        for column, cell in enumerate(line)
    ]
    wanted = letters_of(label) or label
    exact = [place for text, place in heads if text == wanted]
    return exact or [place for text, place in heads if text.startswith(wanted)]


def _decimal(source: Rows, cells: list[Any], below: int) -> str | None:
    """The mark that the column proves, or else that the other columns agree on."""
    if len(marks := proven_marks(cells)) > 1:
        raise InputError(f"{source.name} mixes decimal marks: give --decimal . or --decimal ,")
    marks = marks or proven_marks(cell for line in source.cells[below:] for cell in line)
    return marks.pop() if len(marks) == 1 else None


def _number(cell: Any, decimal: str | None) -> float:
    if is_blank(cell):
        raise InputError("it is blank, and is not taken as 0")
    if isinstance(cell, float | int) and not isinstance(cell, bool):
        return float(cell)
    number, unit = read_number(text_of(cell), decimal)
    if unit.scale != 1 or unit.shape not in ("/", "%/"):
        raise InputError(f"{show(cell)} has a unit of its own: put that in the label")
    return times(number, unit.factor)


@dataclass(frozen=True)
class Found:
    """A column: the row of its label, its first row of values, and the unit that either states."""

    source: Rows
    head: int
    column: int
    first: int
    unit: Unit

    @property
    def label(self) -> str:
        return tidy(self.cell(self.head))

    def cell(self, row: int) -> Any:
        line = self.source.cells[row]
        return line[self.column] if self.column < len(line) else None

    def place(self, row: int, column: int) -> str:
        return f"{self.source.name}, {address(row + 1, column + 1)}"

    def numbers(self, rows: Sequence[int], decimal: str | None) -> list[float]:
        """The numbers in some rows. A blank or a word is refused."""
        source, cells = self.source, [self.cell(row) for row in rows]
        decimal = decimal or _decimal(source, cells, self.first)
        width, numbers = len(source.cells[self.head]), []
        for row, cell in zip(rows, cells, strict=True):
            try:
                if source.delimited and not all(map(is_blank, source.cells[row][width:])):
                    raise InputError("its row has more cells than there are labels")
                numbers.append(_number(cell, decimal))
            except InputError as error:
                raise InputError(f"{self.place(row, self.column)}: {error}") from None
        if not numbers:
            raise InputError(f"{source.name} has no numbers under {show(self.label)}")
        return numbers

    def all(self, decimal: str | None) -> list[float]:
        """The numbers down to the last row that holds anything."""
        end = len(self.source.cells)
        while end > self.first and all(map(is_blank, self.source.cells[end - 1])):
            end -= 1
        return self.numbers(range(self.first, end), decimal)


def find_column(path: PathLike, label: str) -> Found:
    """The column with a label, or with one that starts so."""

    def merit(cells: list[list[Any]]) -> Merit:
        found = _places(cells, label)
        return Merit(2 * bool(found), len(cells[found[0][0]]) if found else 0)

    source = read_rows(Path(path), None, MOST_PLANTS, merit)
    if len(places := _places(source.cells, label)) != 1:
        heads = [text_of(source.cells[row][column]) for row, column in places]
        heads = heads or [text_of(cell) for cell in max(source.cells[:5], key=len, default=[])]
        hint = suggest(label, heads) or f" It has {few(heads or ['none'], most=12)}."
        amount = "several columns" if places else "no column"
        raise InputError(f"{source.name} has {amount} {show(label)}.{hint}")
    [(head, column)] = places
    unit = parse_unit(unit_in(text_of(source.cells[head][column]))) or Unit()
    found = Found(source, head, column, head + 1, unit)
    top = text_of(found.cell(head + 1)) if head + 1 < len(source.cells) else ""
    if not spelling(top) and (stated := parse_unit(top)) and stated.is_stated:
        return replace(found, first=head + 2, unit=stated)
    return found
