"""One column of numbers from a table file, such as a year of hourly prices."""

from pathlib import Path
from typing import Any

from ...engine.errors import InputError, show, suggest
from ...files.disk import PathLike
from ...xlsx.cells import address
from ..formats.opening import Merit, read_rows
from ..formats.rows import MOST_PLANTS, Rows
from ..messages import few
from ..words.cells import is_blank, text_of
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


def read_column(path: PathLike, label: str, decimal: str | None) -> tuple[list[float], Unit]:
    """The numbers under a label, and the unit that the label or a row of units states."""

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
    cells = [line[column] if column < len(line) else None for line in source.cells[head + 1 :]]
    unit, first = parse_unit(unit_in(text_of(source.cells[head][column]))) or Unit(), head + 1
    if (
        cells
        and not spelling(top := text_of(cells[0]))
        and (stated := parse_unit(top))
        and stated.is_stated
    ):
        unit, first, cells = stated, first + 1, cells[1:]
    while cells and all(map(is_blank, source.cells[first + len(cells) - 1])):
        cells.pop()
    decimal, width, numbers = decimal or _decimal(source, cells, first), len(source.cells[head]), []
    for row, cell in enumerate(cells, first):
        try:
            if source.delimited and not all(map(is_blank, source.cells[row][width:])):
                raise InputError("its row has more cells than there are labels")
            numbers.append(_number(cell, decimal))
        except InputError as error:
            raise InputError(f"{source.name}, {address(row + 1, column + 1)}: {error}") from None
    if not numbers:
        raise InputError(f"{source.name} has no numbers under {show(label)}")
    return numbers, unit
