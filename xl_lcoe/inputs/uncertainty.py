"""Read a table of uncertainties: rows of input, distribution and parameters."""

from typing import Any

from ..engine.arguments.input_names import NUMERIC
from ..engine.arguments.uncertainties import read_uncertainties
from ..engine.errors import InputError, show, suggest
from ..engine.maths.distributions import PARAMETERS
from ..xlsx.cells import address
from .formats.opening import Merit
from .formats.rows import Rows
from .layout.finding import NOTE
from .messages import about
from .words.cells import is_blank, is_number, read_cell, text_of, tidy
from .words.labels import label_of
from .words.numbers import proven_marks
from .words.vocabulary import VOCABULARY, is_heading


def merit(rows: list[list[Any]]) -> Merit:
    """How much like a table of uncertainties some rows look."""
    count = sum(any(map(label_of, row)) and sum(map(is_number, row)) > 1 for row in rows)
    is_distribution = (tidy(cell).lower() in PARAMETERS for row in rows for cell in row)
    return Merit(int(any(is_distribution)), count)


def _decimal(rows: list[list[Any]]) -> str | None:
    marks = proven_marks(cell for row in rows for cell in row)
    return marks.pop() if len(marks) == 1 else None


def headings_of(row: list[Any]) -> dict[str, int]:
    """The column of each heading, if this row is a header."""
    found = {
        key: column
        for column, cell in reversed(list(enumerate(row, 1)))
        for section, keys in (("uncertainty", VOCABULARY["uncertainty"]), ("headings", ["unit"]))
        for key in keys
        if is_heading(cell, key, section)
    }
    return found if "input" in found and "distribution" in found else {}


def in_order(filled: dict[int, Any], headings: dict[str, int]) -> list[int]:
    """The columns of a row's input, distribution and parameters."""
    if not headings:
        return list(filled)
    first = [headings["input"], headings["distribution"]]
    names = PARAMETERS.get(tidy(filled.get(first[1])).lower(), ())
    named = [headings.get(name, 0) for name in names]
    if named and all(column in filled for column in named):
        return first + named
    # Under headings for three parameters, those of another distribution stand in its own order.
    return first + [column for column in filled if column not in (*first, headings.get("unit"))]


def _row(
    source: Rows, cells: list[tuple[str, Any]], unit_beside: str, decimal: str | None
) -> tuple[Any, ...]:
    place, name = cells[0]
    try:
        label = label_of(name)
        resolved = label.resolve(unit_beside) if label else None
        if not resolved or resolved[0].name not in NUMERIC or not resolved[0].is_plain:
            raise InputError(f"{show(name)} is not an input.{suggest(text_of(name), NUMERIC)}")
        form, unit = resolved
        if unit.shape.startswith("%") and not source.formats_known:
            raise InputError(f"take the % out of {show(name)}, and give fractions")
        parameters = []
        for cell in cells[2:]:
            place = cell[0]
            parameters.append(read_cell(cell[1], form, unit, form.factor(unit), decimal))
    except InputError as error:
        raise about(f"{source.name}, {place}", error) from None
    return form.name, tidy(cells[1][1]) if cells[1:] else "", *parameters


def uncertainty_rows(source: Rows, decimal: str | None = None) -> list[tuple[Any, ...]]:
    """Checked rows for `lcoe_mc`. Under a header, the columns may stand in any order."""
    decimal = decimal or _decimal(source.cells)
    found, notes = [], set()
    headings: dict[str, int] = {}
    for number, row in enumerate(source.cells, 1):
        filled = {column: cell for column, cell in enumerate(row, 1) if not is_blank(cell)}
        first = filled.get(headings.get("input", 0)) or next(iter(filled.values()), "")
        if not label_of(first) and (len(filled) < 3 or not any(map(is_number, filled.values()))):
            headings = headings_of(row) or headings
            notes |= {
                column
                for column, cell in filled.items()
                if (column > 2 or headings_of(row))
                and (NOTE.match(text_of(cell)) or is_heading(cell, "note"))
            }
        elif label_of(first) or not NOTE.match(text_of(first)) or sum(map(is_number, row)) > 1:
            order = in_order({c: cell for c, cell in filled.items() if c not in notes}, headings)
            cells = [(address(number, column), filled.get(column, "")) for column in order]
            found.append(_row(source, cells, tidy(filled.get(headings.get("unit", 0))), decimal))
    try:
        read_uncertainties(found)
    except InputError as error:
        raise type(error)(f"{source.name}: {error}".removeprefix("uncertainties: ")) from None
    return found
