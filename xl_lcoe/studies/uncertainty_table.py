"""Read a Monte Carlo's uncertain inputs: rows of a cell, a distribution and its parameters."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..engine.arguments.frames import is_frame
from ..engine.errors import InputError, show
from ..engine.maths.distributions import PARAMETERS
from ..engine.values import AnyValue
from ..inputs.formats.frames import frame_rows
from ..inputs.formats.opening import Merit, read_rows
from ..inputs.formats.rows import MOST_PLANTS, Rows
from ..inputs.layout.finding import NOTE_START
from ..inputs.uncertainty import headings_of, in_order
from ..inputs.words.cells import is_blank, is_number, tidy
from ..xlsx.cells import address
from .survey import ModelCell
from .tables import TableContext, decimal_mark, plain_number


class UncertainRow(NamedTuple):
    """`row` holds the input, the distribution and its parameters. `place` is for messages."""

    place: str
    cell: ModelCell
    row: list[str | float]


def _check_unit(unit: str, cell: ModelCell) -> None:
    """Refuse a unit that is not the cell's own, since nothing is converted."""
    if "%" in unit or unit.casefold() != cell.unit.casefold():
        raise InputError(
            f"the unit {show(unit)} is not converted: leave it out, and give the numbers as"
            f" {cell.target} holds them, or as in 7%"
        )


def _text_under(heading: str, headings: dict[str, int], filled: dict[int, AnyValue]) -> str:
    return tidy(filled.get(headings[heading])) if heading in headings else ""


def _uncertain_rows(source: Rows, context: TableContext) -> Iterator[UncertainRow]:
    all_cells = (cell for row in source.cells for cell in row)
    mark = decimal_mark(source, all_cells, context.decimal)
    headings: dict[str, int] = {}  # the column of each, in the latest row of headings
    note_columns: set[int] = set()
    for row_number, row in enumerate(source.cells, 1):
        filled = {column: cell for column, cell in enumerate(row, 1) if not is_blank(cell)}
        first_text = tidy(next(iter(filled.values()), ""))
        target = _text_under("input", headings, filled) or first_text
        has_numbers = len(filled) > 2 and any(map(is_number, filled.values()))
        own_headings = headings_of(row)
        if own_headings or not (has_numbers or context.survey.has(target)):
            headings = own_headings or headings
            for column, text in filled.items():
                if column > 2 and NOTE_START.match(
                    tidy(text)
                ):  # after the input and the distribution
                    note_columns.add(column)
            continue

        used = {column: cell for column, cell in filled.items() if column not in note_columns}
        # These are the columns of the input, of the distribution, and then of each parameter.
        order = in_order(used, headings)
        column_being_read = order[0]
        try:
            cell = context.survey.input(target)
            if unit := _text_under("unit", headings, filled):
                _check_unit(unit, cell)
            parameters = []
            for column_being_read in order[2:]:
                parameters.append(plain_number(filled[column_being_read], mark))
        except InputError as error:
            place = address(row_number, column_being_read)
            raise InputError(f"{source.name}, {place}: {error}") from None
        distribution = tidy(filled.get(order[1])) if len(order) > 1 else ""
        place = f"{source.name}, row {row_number}"
        yield UncertainRow(place, cell, [target, distribution, *parameters])


def _merit(cells: list[list[AnyValue]]) -> Merit:
    """Of a workbook's sheets, the one that names the most distributions is read."""
    count = sum(tidy(cell).lower() in PARAMETERS for row in cells for cell in row)
    return Merit(int(count > 0), count)


def read_uncertain(source: object, context: TableContext) -> list[UncertainRow]:
    """The rows of a table file, of a DataFrame, or of a list in Python."""
    if isinstance(source, str | os.PathLike):
        rows = read_rows(Path(source), context.sheet, MOST_PLANTS, _merit)
    elif is_frame(source):
        rows = frame_rows(source)
    elif isinstance(source, Sequence) and all(isinstance(row, list | tuple) for row in source):
        rows = Rows("uncertainty", [list(row) for row in source])
        context = context._replace(decimal=context.decimal or ".")
    else:
        raise InputError(
            "uncertainty must be a table file, a DataFrame, or a list of rows such as"
            ' ("capex", "uniform", 900, 1100)'
        )
    found = list(_uncertain_rows(rows, context))
    if not found:
        raise InputError(f"{rows.name} has no row of a cell, a distribution and its parameters")
    return found
