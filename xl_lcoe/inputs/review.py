"""What a user is shown of how a table was read: its columns, its questions and its options."""

import itertools
from collections import defaultdict
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .costs.ledger import Column
from .formats.opening import several_sheets
from .messages import by_cause, rendered
from .reading.record import FLAGS, Choice, InputColumn, Layer, Reading
from .reading.values import read_values
from .reading.writing import as_options
from .table import Table
from .words.cells import carried, is_blank, tidy


class Summary(NamedTuple):
    """How one column was read, as a report lists it."""

    label: str
    input: str
    unit: str
    factor: float | None
    blanks: int = 0


def _summary(label: str, column: Column) -> Summary:
    reading = column.reading
    if column.fault:  # its plants are skipped
        return Summary(label, reading.input, "not understood", None)
    blanks = 0 if column.is_long or column.layer in FLAGS else int((~column.given).sum())
    if reading.input == "depreciation":
        return Summary(label, reading.input, "", None, blanks)
    unit = reading.measure.text or reading.form.quantity.unit
    unit += ", over the capacity" if reading.form.is_whole_plant else ""
    return Summary(label, reading.input, unit, reading.factor, blanks)


def summaries(table: Table) -> tuple[list[Summary], dict[str, list[Any]]]:
    """A line for each column; and the cells of the unused ones, by label, to pass on."""
    layout, found, others = table.tables.main, [], {}
    used = {c.label: c for c in table.plants.ledger.columns}
    decimal = next((c.reading.decimal for c in used.values() if c.layer == Layer.TABLE), None)
    for column in table.reading.columns:
        is_own = column.place >= 0 and not column.table
        label = layout.title(column.place) if is_own else column.label
        cells = used.get(column.label)
        if cells and (cells.used.any() or not (cells.given.any() or cells.is_long or cells.fault)):
            label += f" ({table.tables.parts[column.table].title})" if column.table else ""
            found.append(_summary(label, cells))
        elif column.is_name:
            found.append(Summary(label, "name", "", None))
        elif is_own and layout.holds(column.place):
            label = label or layout.cell(layout.header, column.place)
            while label in others:
                label += " (again)"
            others[label] = carried(layout.column(column.place), decimal)
            found.append(Summary(label, "unused", "", None))
    return found, others


def samples(table: Table) -> dict[str, tuple[str, str]]:
    """For each column, its first value as it stands and as it is read."""
    tables, found = table.tables, {}
    for column in table.reading.columns:
        cells = tables.cells(column)
        filled = [number for number, cell in enumerate(cells[:5000]) if not is_blank(cell)]
        row = next(
            (n for n in filled if tidy(cells[n]) not in ("0", "-")), filled[0] if filled else None
        )
        after = ""
        if row is not None and isinstance(column, InputColumn) and column.unit and not column.fault:
            value = read_values(column, [cells[row]]).numbers[0]
            unit = "of capex" if column.form.is_share else column.form.quantity.unit
            after = (
                "?" if np.isnan(value) else f"{value:,.6g} {unit.replace('fraction', '')}".strip()
            )
        found[column.label] = "" if row is None else tidy(cells[row]), after
    return found


def reviewed(table: Table) -> Reading:
    """The table's reading, with its questions and as options."""
    tables, source = table.tables, table.tables.main.source
    questions = (
        [f"{several_sheets(source)}. This is {source.sheet}; give --sheet"] if source.rivals else []
    )
    questions += [fault.for_file() for fault in table.faults]
    if table.problems and not (table.faults and len(table.problems) == tables.count):
        causes = [line.removeprefix(", ") for line in by_cause("", table.problems, table.names)]
        count = f"{len(table.problems):,} of {tables.count:,} plants cannot be read"
        cure = "" if tables.recipe.skip_bad_rows else ". Correct them, or give --skip-bad-rows"
        questions.append("\n  ".join([count + cure, *causes]))
    questions += rendered(table.warnings(), table.names, np.flatnonzero(table.slips.good))
    if not table.faults and table.own is not None and table.own.differs[table.good].any():
        questions.append(table.own.summary(table.names, np.flatnonzero(table.good)))

    candidates: dict[str, list[Choice]] = defaultdict(list)
    unused = {found.column.label: found for found in table.leftovers.columns}
    answers = [answer for found in unused.values() for answer in table.leftovers.candidates(found)]
    for choice in (*table.choices, *itertools.chain(*answers)):
        candidates[choice.label].append(choice)
    for column in table.slips.burners[:1]:
        candidates[column.label] += table.slips.heat_unit()[0]
    for column in table.plants.ledger.disputed:
        candidates[column.label].append(column.reading.dropped())
    missing = table.plants.missing
    if any("no fuel is counted" in question for question in questions):
        missing = [*missing, "fuel_price (per MWh_th)"]
    columns = (
        replace(column, why=unused[column.label].aside) if column.label in unused else column
        for column in table.reading.columns
    )
    reading = replace(table.reading, columns=tuple(columns), questions=tuple(questions))
    return replace(
        reading, options=as_options(reading, tables.recipe, candidates, table.open_labels, missing)
    )
