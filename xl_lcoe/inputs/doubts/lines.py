"""What is wrong with, or was assumed of, a table's lines and cells rather than its labels."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...engine.errors import InputError
from ..costs.ledger import Ledger
from ..layout.lines import Layout
from ..messages import Problem, Remark, quoted
from ..reading.labelling import sizes_in
from ..reading.record import Reading
from ..reading.tables import Tables
from ..words.cells import is_blank
from ..words.vocabulary import terms

A_STORE = "a store, whose cost is an LCOS and no LCOE: use `LCOS`, or the template storage-cost"
_MOST_SEARCHED = 10_000  # names


def shifted(layout: Layout) -> dict[int, list[Problem]]:
    """In a text file, a stray separator shifts cells to the right."""
    if not layout.source.delimited or layout.across:
        return {}
    found, expected = {}, layout.lengths[layout.header]
    for number, line in enumerate(layout.plants):
        length = layout.lengths[line]
        if length > expected and not all(map(is_blank, layout.lines[line][expected:])):
            error = InputError(
                f"it has {length} cells under {expected} labels: put quotation marks round a value"
                " that holds the separator"
            )
            found[number] = [Problem(layout.line_name(line), error)]
    return found


def stores(reading: Reading, tables: Tables, ledger: Ledger) -> dict[int, list[Problem]]:
    """The plants that have a capital cost per kWh. In long form, it may be of a part of them."""
    layout, found = tables.main, {}
    for column in (column for column in reading.columns if column.is_store and not column.table):
        has_it = sizes_in(tables.cells(column)) > 0
        if layout.is_long and layout.name is not None:
            is_part = has_it & ~ledger.any(c.given for c in ledger.of_kind("capex"))
            names = np.array(layout.column(layout.name), dtype=object)
            has_it |= np.isin(names, names[is_part])
        cause = f"it has a capital cost per kWh ('{column.label}'), so it is {A_STORE}"
        for number in np.flatnonzero(has_it).tolist():
            found[number] = [Problem(layout.line_name(layout.plants[number]), InputError(cause))]
    return found


def warnings_on_lines(
    tables: Tables, ledger: Ledger, names: list[str], good: Any
) -> Iterator[Remark]:
    layout = tables.main
    if layout.source.delimited and not layout.across:
        last_input = max(layout.labels, default=0)
        if short := [line for line in layout.plants if layout.lengths[line] <= last_input]:
            yield Remark(f"{layout.line_names(short)} ends early; what it lacks is taken as blank")
    for part in tables.parts[1:]:
        yield Remark(
            f"{part.title} has no row with the same {part.matched_by}", plants=part.rows < 0
        )
    dashes = {c.label: int((c.dashes & c.used & good).sum()) for c in ledger.columns}
    if dashed := [label for label, count in dashes.items() if count]:
        yield Remark(
            f"a dash is taken as nil in {quoted(dashed)} ({sum(dashes.values()):,} in all)"
        )
    heat = [
        c for c in ledger.columns if c.reading.measure.of == "heat" and not c.reading.meaning.forced
    ]
    if heat := [
        c for c in heat if c.form.is_money and c.form.kind != "fuel" and (c.used & good).any()
    ]:
        cause = f"{quoted((c.label for c in heat), 2)}: the heat is taken to be the plant's output"
        yield Remark(cause, plants=ledger.any(column.used for column in heat))
    for part in tables.parts:
        if part.layout.skipped:
            lines = f"{part.title} {part.layout.line_names(part.layout.skipped)}".strip()
            yield Remark(f"passed over as notes or totals: {lines}", is_mild=bool(part.title))
    if tables.in_file and len(names) <= _MOST_SEARCHED:
        marks = terms("words", "stores")
        named = np.array([any(mark in name.lower() for mark in marks) for name in names])
        yield Remark(f"by its name it may be {A_STORE}", plants=named, is_mild=True)
