"""Which of the point and the comma is a table's decimal mark."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...engine.errors import show
from ..layout.lines import Layout
from ..messages import Remark
from ..words.numbers import AmbiguousMark, spelling
from ..words.sizes import SIZES, middle
from ..words.units import level_of
from .record import InputColumn, Question, Severity
from .tables import Tables
from .values import PLAIN

_MARKS = {".": "a point", ",": "a comma"}


def _proofs(layout: Layout, places: Iterable[int]) -> dict[str, str]:
    """For each decimal mark, a cell that can be read with that one only."""
    proofs: dict[str, str] = {}
    for place in places:
        cells, joined = layout.column(place), layout.text(place)
        if "," not in joined and "." not in joined:
            continue
        is_plain = PLAIN.fullmatch(joined)
        for text in (cell for cell in cells if isinstance(cell, str)):
            if is_plain and "." in proofs:
                break
            parts = spelling(text) if "," in text or "." in text else None
            if parts and len(parts.marks) == 1 and parts.marks not in proofs:
                cell = layout.cell(layout.plants[cells.index(text)], place)
                proofs[parts.marks] = f"{cell} is {show(text)}"
    return proofs


def _with_mark(columns: Sequence[InputColumn], mark: str | None) -> list[InputColumn]:
    return [replace(column, decimal=mark) for column in columns] if mark else list(columns)


def _is_usual(column: InputColumn, tables: Tables) -> bool:
    size, usual = middle(tables.values(column).numbers), SIZES[column.input].usual
    return not usual.is_low(size) and not usual.is_high(size, level_of(column.measure.currency))


def _by_size(columns: Sequence[InputColumn], tables: Tables) -> list[InputColumn]:
    """Where no cell proves the mark, costs in stated units may be usual with only one."""
    unread = [
        column
        for column in columns
        if any(isinstance(e, AmbiguousMark) for e in tables.values(column).problems.values())
    ]
    if not unread:
        return list(columns)
    judges = [c for c in unread if c.input in SIZES and c.measure.is_stated and c.form.is_plain]
    marks = [m for m in _MARKS if all(_is_usual(c, tables) for c in _with_mark(judges, m))]
    if len(marks) != 1:
        return list(columns)
    why = f"only with {_MARKS[marks[0]]} as the decimal mark are the sizes usual"
    return _with_mark(
        [c.asking(c.question, why=why) if c in unread else c for c in columns], *marks
    )


def with_decimal(columns: list[InputColumn], tables: Tables) -> list[InputColumn]:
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
    return _with_mark(columns, *proofs) if len(proofs) == 1 else _by_size(columns, tables)
