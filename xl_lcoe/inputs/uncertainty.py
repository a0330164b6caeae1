"""Read a table of uncertainties: rows of input, distribution and parameters."""

from collections.abc import Mapping

from ..engine.arguments.input_names import NUMERIC
from ..engine.arguments.uncertainties import read_uncertainties
from ..engine.errors import InputError, show, suggest
from ..engine.maths.distributions import PARAMETERS
from ..engine.values import AnyValue
from ..xlsx.cells import address
from .formats.rows import POSSIBLE, UNLIKELY, Merit, Rows, TableCells
from .layout.finding import NOTE_START
from .messages import about
from .words.cells import is_blank, is_number, read_cell, text_of, tidy
from .words.labels import label_of
from .words.numbers import proven_marks
from .words.units import Unit
from .words.vocabulary import VOCABULARY, is_heading


def merit(rows: list[TableCells]) -> Merit:
    """How much like a table of uncertainties some rows look."""
    count = sum(any(map(label_of, row)) and sum(map(is_number, row)) > 1 for row in rows)
    names_a_distribution = any(tidy(cell).lower() in PARAMETERS for row in rows for cell in row)
    return Merit(POSSIBLE if names_a_distribution else UNLIKELY, count)


def _decimal(rows: list[TableCells]) -> str | None:
    marks = proven_marks(cell for row in rows for cell in row)
    return marks.pop() if len(marks) == 1 else None


def headings_of(row: TableCells) -> dict[str, int]:
    """The first column of each heading, counted from 1; or nothing, if this row is no header."""
    found: dict[str, int] = {}
    for column, cell in enumerate(row, 1):
        for key in VOCABULARY["uncertainty"]:
            if is_heading(cell, key, "uncertainty"):
                found.setdefault(key, column)
        if is_heading(cell, "unit"):
            found.setdefault("unit", column)
    return found if "input" in found and "distribution" in found else {}


def in_order(filled: Mapping[int, object], headings: dict[str, int]) -> list[int]:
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
    source: Rows, cells: list[tuple[str, object]], unit_beside: str, decimal: str | None
) -> tuple[str | float, ...]:
    """An input's name, its distribution and its parameters, from their addresses and cells."""
    place, name = cells[0]
    try:
        label = label_of(name)
        variant, unit = label.resolve(unit_beside) if label else (None, Unit())
        if variant is None or variant.name not in NUMERIC or not variant.is_plain:
            raise InputError(f"{show(name)} is not an input.{suggest(text_of(name), NUMERIC)}")
        if unit.shape.startswith("%") and not source.formats_known:
            raise InputError(f"take the % out of {show(name)}, and give fractions")
    except InputError as error:
        raise about(f"{source.name}, {place}", error) from None
    parameters = []
    for place, cell in cells[2:]:
        try:
            parameters.append(read_cell(cell, variant, unit, variant.factor(unit), decimal))
        except InputError as error:
            raise about(f"{source.name}, {place}", error) from None
    distribution = tidy(cells[1][1]) if len(cells) > 1 else ""
    return variant.name, distribution, *parameters


def _note_columns(filled: Mapping[int, object], is_header: bool) -> set[int]:
    """The columns that a row heads as notes. Outside a header, the first two never are."""
    return {
        column
        for column, cell in filled.items()
        if (is_header or column > 2)
        and (NOTE_START.match(text_of(cell)) or is_heading(cell, "note"))
    }


def uncertainty_rows(source: Rows, decimal: str | None = None) -> list[tuple[AnyValue, ...]]:
    """Checked rows for `lcoe_mc`. Under a header, the columns may stand in any order."""
    decimal = decimal or _decimal(source.cells)
    found = []
    notes: set[int] = set()
    headings: dict[str, int] = {}
    for number, row in enumerate(source.cells, 1):
        filled = {column: cell for column, cell in enumerate(row, 1) if not is_blank(cell)}
        first = filled.get(headings.get("input", 0)) or next(iter(filled.values()), "")
        if not label_of(first):
            numbers = sum(map(is_number, filled.values()))
            if len(filled) < 3 or not numbers:  # a header or a title
                own_headings = headings_of(row)
                headings = own_headings or headings
                notes |= _note_columns(filled, is_header=bool(own_headings))
                continue
            if NOTE_START.match(text_of(first)) and numbers == 1:
                continue
        order = in_order({c: cell for c, cell in filled.items() if c not in notes}, headings)
        cells = [(address(number, column), filled.get(column, "")) for column in order]
        found.append(_row(source, cells, tidy(filled.get(headings.get("unit", 0))), decimal))
    try:
        read_uncertainties(found)
    except InputError as error:
        raise type(error)(f"{source.name}: {error}".removeprefix("uncertainties: ")) from None
    return found
