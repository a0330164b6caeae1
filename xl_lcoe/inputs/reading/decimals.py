"""Which of the point and the comma is a table's decimal mark."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...engine.errors import show
from ..layout.positions import Layout
from ..messages import Remark
from ..words.numbers import AmbiguousMark, spelling
from ..words.units import level_of
from ..words.usual_costs import COST_SIZES, median_size
from .record import InputColumn, Question, Severity
from .tables import JoinedTables
from .values import PLAIN_NUMBERS

_DECIMAL_MARKS = {".": "a point", ",": "a comma"}


def _proofs(layout: Layout, places: Iterable[int]) -> dict[str, str]:
    """For each decimal mark, a cell that can be read with that one only."""
    proofs: dict[str, str] = {}
    for place in places:
        cells, joined = layout.column(place), layout.text(place)
        if "," not in joined and "." not in joined:
            continue
        has_no_commas = PLAIN_NUMBERS.fullmatch(joined)
        for text in (cell for cell in cells if isinstance(cell, str)):
            if has_no_commas and "." in proofs:
                break
            parts = spelling(text) if "," in text or "." in text else None
            if parts and len(parts.marks) == 1 and parts.marks not in proofs:
                cell = layout.cell(layout.plants[cells.index(text)], place)
                proofs[parts.marks] = f"{cell} is {show(text)}"
    return proofs


def _with_mark(columns: Sequence[InputColumn], mark: str | None) -> list[InputColumn]:
    return [replace(column, decimal=mark) for column in columns] if mark else list(columns)


def _is_usual(column: InputColumn, tables: JoinedTables) -> bool:
    size, usual = median_size(tables.values(column).numbers), COST_SIZES[column.input].usual
    return not usual.is_low(size) and not usual.is_high(size, level_of(column.measure.currency))


def _by_size(columns: Sequence[InputColumn], tables: JoinedTables) -> list[InputColumn]:
    """The columns with the decimal mark that gives their costs usual sizes, if just one does."""
    ambiguous = [
        column
        for column in columns
        if any(isinstance(e, AmbiguousMark) for e in tables.values(column).problems.values())
    ]
    costs = [
        column
        for column in ambiguous
        if column.input in COST_SIZES and column.measure.is_stated and column.variant.is_plain
    ]
    marks = [
        mark
        for mark in _DECIMAL_MARKS
        if all(_is_usual(column, tables) for column in _with_mark(costs, mark))
    ]
    if len(marks) != 1:
        return list(columns)
    why = f"only with {_DECIMAL_MARKS[marks[0]]} as the decimal mark are the sizes usual"
    explained = [c.guessed(c.question, why) if c in ambiguous else c for c in columns]
    return _with_mark(explained, marks[0])


def with_decimal(columns: list[InputColumn], tables: JoinedTables) -> list[InputColumn]:
    """One table's columns, with the mark that the inputs prove or the other columns agree on."""
    if not columns or tables.recipe.decimal:
        return _with_mark(columns, tables.recipe.decimal)
    layout = tables.layout_of(columns[0])
    numeric = [column for column in columns if column.input not in ("depreciation", "lcoe")]
    proofs = _proofs(layout, [column.place for column in numeric if column.meaning.sure])
    if len(proofs) > 1:
        cause = f"it mixes decimal marks: {' but '.join(proofs.values())}"
        fault = Remark(cause, "Correct one, or give --decimal . or --decimal ,", "Correct one")
        return [replace(column, question=Question(fault, Severity.REFUSAL)) for column in columns]
    proofs = proofs or _proofs(layout, [c.place for c in numeric if not c.meaning.sure])
    proofs = proofs or _proofs(layout, layout.others())
    if len(proofs) != 1:
        return _by_size(columns, tables)
    [mark] = proofs
    return _with_mark(columns, mark)
