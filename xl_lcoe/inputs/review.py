"""What a user is shown of how a table was read: its columns, its questions and its options."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .costs.fuel import NO_FUEL
from .costs.ledger import LedgerColumn
from .formats.opening import several_sheets
from .formats.rows import TableCells
from .messages import by_cause, rendered
from .reading.record import Choice, ColumnReading, InputColumn, Layer, Reading
from .reading.values import read_values
from .reading.writing import as_options
from .table import Table
from .words.cells import is_blank, passed_on, tidy

_CELLS_SAMPLED = 5000  # in which an example of a column's values is looked for


class Summary(NamedTuple):
    """How one column was read, as a report lists it."""

    label: str
    input: str
    unit: str
    factor: float | None  # that turns its unit into the engine's
    blanks: int = 0


def _summary(label: str, column: LedgerColumn) -> Summary:
    reading = column.reading
    if column.fault:  # its plants are skipped
        return Summary(label, reading.input, "not understood", None)
    blanks = 0 if column.is_long or column.layer.is_option else int((~column.given).sum())
    if reading.input == "depreciation":
        return Summary(label, reading.input, "", None, blanks)
    unit = reading.measure.text or reading.variant.quantity.unit
    if reading.variant.is_whole_plant:
        unit += ", over the capacity"
    return Summary(label, reading.input, unit, reading.factor, blanks)


def _is_listed_as_input(column: LedgerColumn) -> bool:
    """Whether a column counts for some plant, or would if it were not blank throughout."""
    is_empty = not column.given.any() and not column.is_long and not column.fault
    return column.is_used or is_empty


def summaries(table: Table) -> tuple[list[Summary], dict[str, TableCells]]:
    """A line for each column; and the cells of the unused ones, by label, to pass on."""
    layout = table.tables.main
    inputs = {column.label: column for column in table.plants.ledger.columns}
    decimal = next((c.reading.decimal for c in inputs.values() if c.layer == Layer.TABLE), None)
    found = []
    others: dict[str, TableCells] = {}
    for column in table.reading.columns:
        is_in_main_table = column.place >= 0 and not column.table
        label = layout.title(column.place) if is_in_main_table else column.label
        if column.label in inputs and _is_listed_as_input(inputs[column.label]):
            if column.table:
                label += f" ({table.tables.parts[column.table].title})"
            found.append(_summary(label, inputs[column.label]))
        elif column.is_name:
            found.append(Summary(label, "name", "", None))
        elif is_in_main_table and layout.holds(column.place):
            label = label or layout.cell(layout.header, column.place)
            while label in others:
                label += " (again)"
            others[label] = passed_on(layout.column(column.place), decimal)
            found.append(Summary(label, "unused", "", None))
    return found, others


def _as_read(column: ColumnReading, cell: object) -> str:
    """A cell's value in the engine's unit, or an empty text if its column has no such unit."""
    if not isinstance(column, InputColumn) or not column.unit or column.fault:
        return ""
    [value] = read_values(column, [cell]).numbers
    if np.isnan(value):
        return "?"
    unit = "of capex" if column.variant.is_share else column.variant.quantity.unit
    return f"{value:,.6g} {unit.replace('fraction', '')}".strip()


def _sample(column: ColumnReading, cells: TableCells) -> tuple[str, str]:
    filled = [cell for cell in cells[:_CELLS_SAMPLED] if not is_blank(cell)]
    if not filled:
        return "", ""
    cell = next((cell for cell in filled if tidy(cell) not in ("0", "-")), filled[0])
    return tidy(cell), _as_read(column, cell)


def samples(table: Table) -> dict[str, tuple[str, str]]:
    """For each column, its first value other than nil, as it stands and as it is read."""
    return {c.label: _sample(c, table.tables.cells(c)) for c in table.reading.columns}


def _bad_plants(table: Table) -> str:
    causes = [line.removeprefix(", ") for line in by_cause("", table.problems, table.names)]
    summary = f"{len(table.problems):,} of {table.tables.count:,} plants cannot be read"
    if not table.tables.recipe.skip_bad_rows:
        summary += ". Correct them, or give --skip-bad-rows"
    return "\n  ".join([summary, *causes])


def _questions(table: Table) -> list[str]:
    """What stands in the way of a result, and then what is doubtful about it."""
    source = table.tables.main.source
    questions = []
    if source.rivals:
        questions.append(f"{several_sheets(source)}. This is {source.sheet}; give --sheet")
    questions += [fault.for_file() for fault in table.faults]
    do_faults_explain_all = table.faults and len(table.problems) == table.tables.count
    if table.problems and not do_faults_explain_all:
        questions.append(_bad_plants(table))
    questions += rendered(table.warnings(), table.names, np.flatnonzero(table.unit_check.good))
    if not table.faults and table.own is not None and table.own.differs[table.good].any():
        questions.append(table.own.summary(table.names, np.flatnonzero(table.good)))
    return questions


def _candidates(table: Table) -> dict[str, list[Choice]]:
    """The other ways to read each column, by its label."""
    choices = list(table.choices)
    for found in table.leftovers.columns:
        for answer in table.leftovers.candidates(found):
            choices += answer
    by_label: dict[str, list[Choice]] = defaultdict(list)
    for choice in choices:
        by_label[choice.label].append(choice)
    if table.unit_check.heat_rates:
        heat_rate = table.unit_check.heat_rates[0]
        by_label[heat_rate.label] += table.unit_check.heat_unit().choices
    for column in table.plants.ledger.disputed:
        by_label[column.label].append(column.reading.dropped())
    return by_label


def reviewed(table: Table) -> Reading:
    """The table's reading, with its questions and as options."""
    questions = _questions(table)
    missing = table.plants.missing
    if any(NO_FUEL in question for question in questions):
        missing = [*missing, "fuel_price (per MWh_th)"]
    comments = {found.column.label: found.comment for found in table.leftovers.columns}
    columns = (replace(c, why=comments.get(c.label, c.why)) for c in table.reading.columns)
    reading = replace(table.reading, columns=tuple(columns), questions=tuple(questions))
    options = as_options(
        reading, table.tables.recipe, _candidates(table), table.open_labels, missing
    )
    return replace(reading, options=options)
