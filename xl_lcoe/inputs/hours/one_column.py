"""One column of numbers from a table file, such as a year of hourly prices."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ...engine.errors import InputError, show
from ...files.disk import PathLike
from ...xlsx.cells import address
from ..formats.opening import read_rows
from ..formats.rows import COMPLETE, MOST_PLANTS, UNLIKELY, Merit, Rows, TableCells
from ..messages import did_you_mean
from ..words.cells import is_blank, text_of, tidy
from ..words.labels import unit_in
from ..words.numbers import proven_marks, read_number, spelling, times
from ..words.units import Unit, parse_unit
from ..words.vocabulary import letters_of

_LABEL_ROWS = 50  # in which the label is looked for


def _places(cells: list[TableCells], label: str) -> list[tuple[int, int]]:
    """The row and column of each cell that is the label, or else of each that starts with it."""
    heads = [
        (letters_of(text_of(cell)), (row, column))
        for row, line in enumerate(cells[:_LABEL_ROWS])
        for column, cell in enumerate(line)
    ]
    wanted = letters_of(label) or label
    exact = [place for text, place in heads if text == wanted]
    return exact or [place for text, place in heads if text.startswith(wanted)]


def _decimal(source: Rows, cells: TableCells, below: int) -> str | None:
    """The mark that the column proves, or else that the other columns agree on."""
    if len(marks := proven_marks(cells)) > 1:
        raise InputError(f"{source.name} mixes decimal marks: give --decimal . or --decimal ,")
    marks = marks or proven_marks(cell for line in source.cells[below:] for cell in line)
    return marks.pop() if len(marks) == 1 else None


def _number(cell: object, decimal: str | None) -> float:
    if is_blank(cell):
        raise InputError("it is blank: fill it in, with 0 if that is meant")
    if isinstance(cell, float | int) and not isinstance(cell, bool):
        return float(cell)
    number, unit = read_number(text_of(cell), decimal)
    if unit.scale != 1 or unit.shape not in ("/", "%/"):
        raise InputError(f"{show(cell)} has a unit of its own: put that in the label")
    return times(number, unit.factor)


@dataclass(frozen=True)
class Found:
    """A column of a table file, found by its label. Rows and columns are counted from 0."""

    source: Rows
    head: int  # the row of its label
    column: int
    first: int  # its first row of values
    unit: Unit  # as its label states it, or a row of units below that

    @property
    def label(self) -> str:
        return tidy(self.cell(self.head))

    def cell(self, row: int) -> object:
        line = self.source.cells[row]
        return line[self.column] if self.column < len(line) else None

    def place(self, row: int, column: int) -> str:
        return f"{self.source.name}, {address(row + 1, column + 1)}"

    def numbers(self, rows: Sequence[int], decimal: str | None) -> list[float]:
        """The numbers in some rows. A blank or a word is refused."""
        source = self.source
        cells = [self.cell(row) for row in rows]
        decimal = decimal or _decimal(source, cells, self.first)
        width = len(source.cells[self.head])
        numbers = []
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

    def merit(cells: list[TableCells]) -> Merit:
        found = _places(cells, label)
        if not found:
            return Merit(UNLIKELY, 0)
        row, _ = found[0]
        return Merit(COMPLETE, len(cells[row]))

    source = read_rows(Path(path), None, MOST_PLANTS, merit)
    places = _places(source.cells, label)
    if len(places) != 1:
        cells = [source.cells[row][column] for row, column in places]
        likely_header = max(source.cells[:5], key=len, default=[])
        hint = did_you_mean(label, [text_of(cell) for cell in cells or likely_header], most=12)
        amount = "several columns" if places else "no column"
        raise InputError(f"{source.name} has {amount} {show(label)}.{hint}")
    [(head, column)] = places
    unit = parse_unit(unit_in(text_of(source.cells[head][column]))) or Unit()
    found = Found(source, head, column, head + 1, unit)
    below = text_of(found.cell(head + 1)) if head + 1 < len(source.cells) else ""
    stated = None if spelling(below) else parse_unit(below)
    if stated and stated.is_stated:
        return replace(found, first=head + 2, unit=stated)
    return found
