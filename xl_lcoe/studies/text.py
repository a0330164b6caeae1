"""A model's cells, its results and a study, as JSON, CSV or a table to read."""

import csv
import json
from collections.abc import Mapping, Sequence
from typing import TextIO

from ..inputs.messages import printable, short
from ..reports.outputs import never_a_formula, padded_line
from ..xlsx.cells import Cell
from .display import SHOWN_DIGITS
from .listing import CellKind, ListedCell, Listing
from .record import STATISTICS, Findings
from .survey import ModelCell

_LONGEST_PRINTED_LABEL = 60
_LONGEST_PRINTED_VALUE = 48
_FULL_DIGITS = 10
_HEADING_BY_KIND: dict[CellKind, str] = {
    "input": "Inputs",
    "result": "Results, as last saved",
    "constant": "Constants that no formula names",
}
_LISTING_FIELDS = ("kind", "cell", "name", "label", "unit", "value")


def _csv_field(value: object) -> object:
    """A value for one field. A list becomes text, with `;` between its items."""
    if isinstance(value, list):
        value = ";".join("" if item is None else str(item) for item in value)
    return never_a_formula(value)


def _write_rows(rows: Sequence[Mapping[str, object]], format: str, file: TextIO) -> None:
    """Write rows that all have the same keys, as JSON or CSV."""
    if format == "json":
        file.write("[\n" + ",\n".join(map(json.dumps, rows)) + "\n]\n")
        return
    writer = csv.writer(file)
    writer.writerow(map(never_a_formula, rows[0]))
    for row in rows:
        writer.writerow(map(_csv_field, row.values()))


def _table(rows: Sequence[Sequence[str]], text_columns: int) -> str:
    """Aligned columns under a row of labels. A column with only its label is left out.

    The first `text_columns` are set to the left, and the others to the right.
    """
    kept = [column for column in range(len(rows[0])) if any(row[column] for row in rows[1:])]
    widths = [max(len(row[column]) for row in rows) for column in kept]
    kept_text_columns = sum(column < text_columns for column in kept)
    lines = (
        padded_line([row[column] for column in kept], widths, kept_text_columns) for row in rows
    )
    return "".join(printable(line).rstrip() + "\n" for line in lines)


def _label(cell: ModelCell) -> str:
    return short(cell.label, _LONGEST_PRINTED_LABEL)


def _unit(cell: ModelCell) -> str:
    """The cell's unit, unless that is the % that its value shows anyway."""
    return "" if cell.is_percent and cell.unit == "%" else cell.unit


def _listed_value(entry: ListedCell) -> str:
    """The value, or the first two and the last of a long range; and any choices."""
    shown, values = entry.cell.shown, entry.values
    if len(values) <= 2:
        text = "; ".join(map(shown, values))
    else:
        text = f"{shown(values[0])}; {shown(values[1])}; … {shown(values[-1])}"
    text = short(text, _LONGEST_PRINTED_VALUE)
    if len(entry.choices) > 1:
        choices = ", ".join(map(shown, entry.choices))
        text += f"  (of {short(choices, _LONGEST_PRINTED_VALUE)})"
    return text


def write_listing(listing: Listing, format: str, file: TextIO) -> None:
    """What `xl-lcoe cells` prints."""
    if format != "table":
        columns = [getattr(listing, field) for field in _LISTING_FIELDS]
        rows = [dict(zip(_LISTING_FIELDS, row, strict=True)) for row in zip(*columns, strict=True)]
        _write_rows(rows, format, file)
        return
    head = ["Cell", "Name", "Label", "Unit", "Value"]
    blocks = []
    for kind, heading in _HEADING_BY_KIND.items():
        lines = []
        for entry in listing._entries:
            if entry.kind == kind:
                cell = entry.cell
                lines.append(
                    [cell.address, cell.name, _label(cell), cell.unit, _listed_value(entry)]
                )
        if lines:
            blocks.append(f"{heading}\n{_table([head, *lines], text_columns=len(head))}")
    file.write("\n".join(blocks))


def write_results(results: Sequence[tuple[ModelCell, Cell]], format: str, file: TextIO) -> None:
    """What `xl-lcoe fill --get` prints."""
    if format != "table":
        rows = [
            {"cell": cell.target, "label": cell.label, "unit": cell.unit, "value": value}
            for cell, value in results
        ]
        _write_rows(rows, format, file)
        return
    lines = [["Cell", "Label", "Unit", "Value"]]
    for cell, value in results:
        shown = cell.shown(value, _FULL_DIGITS) or "(blank)"
        lines.append([cell.target, _label(cell), _unit(cell), shown])
    file.write(_table(lines, text_columns=3))


def _legend(found: Findings) -> str:
    """What each cell is, and its value in the base case."""

    def row(role: str, cell: ModelCell, value: str) -> list[str]:
        return [role, cell.target, _label(cell), _unit(cell), value]

    rows = [["", "Cell", "Label", "Unit", "Base case"]]
    rows += [row("Set", cell, text) for cell, text in found.settings]
    if found.kind != "tornado":  # whose own table describes the inputs
        for cell in found.inputs:
            rows.append(row("Input", cell, cell.shown(found.input_of(found.base, cell))))
    for number, cell in enumerate(found.results):
        rows.append(row("Result", cell, cell.shown(found.base.result(number))))
    return _table(rows, text_columns=4)


def _table_of_cases(found: Findings) -> str:
    digits = _FULL_DIGITS if found.kind == "solve" else SHOWN_DIGITS
    rows = [["Case", *(cell.target for cell in (*found.inputs, *found.results))]]
    for case in found.cases:
        inputs = [cell.shown(found.input_of(case, cell), digits) for cell in found.inputs]
        results = [
            cell.shown(case.result_or_fails(number)) or "(blank)"
            for number, cell in enumerate(found.results)
        ]
        rows.append([case.name, *inputs, *results])
    return _table(rows, text_columns=1)


def _table_of_swings(found: Findings, number: int) -> str:
    """The tornado of one result."""
    result = found.results[number]
    rows = [["Input", "Label", "Unit", "Low", "Base", "High", "At low", "At high", "Swing"]]
    for swing in found.swings(number):
        cell = swing.cell
        inputs = [cell.shown(value) for value in found.inputs_of_swing(swing)]
        reached = [result.shown(case.result_or_fails(number)) for case in (swing.low, swing.high)]
        size = result.shown(swing.size)
        rows.append([cell.target, short(cell.label, 40), _unit(cell), *inputs, *reached, size])
    return f"{printable(result.title)}\n{_table(rows, text_columns=3)}"


def _tables_of_trials(found: Findings) -> list[str]:
    """A Monte Carlo's statistics and its rank correlations, with a column for each result."""
    results = []
    spreads = []
    for number, result in enumerate(found.results):
        if spread := found.spread(number):
            results.append(result)
            spreads.append(spread)
    if not spreads:
        return []
    targets = [result.target for result in results]

    statistics = [["", *targets]]
    statistics.append(["Trials with a number", *(f"{each.values.size:,}" for each in spreads)])
    for key, label in STATISTICS.items():
        pairs = zip(results, spreads, strict=True)
        statistics.append([label, *(cell.shown(each.statistics[key]) for cell, each in pairs)])

    correlations = [["Input", "Distribution", *targets]]
    for cell in spreads[0].correlations:
        ranks = [f"{each.correlations[cell]:.2f}" for each in spreads]
        correlations.append([cell.target, found.plans[cell.target], *ranks])
    return [
        _table(statistics, text_columns=1),
        f"Rank correlations\n{_table(correlations, text_columns=2)}",
    ]


def _study_as_text(found: Findings) -> str:
    if found.kind == "tornado":
        tables = [_table_of_swings(found, number) for number in range(len(found.results))]
    elif found.kind == "monte carlo":
        tables = _tables_of_trials(found)
    else:
        tables = [_table_of_cases(found)]
    title = printable(f"{found.model}: {found.method}.")
    return "\n".join([f"{title}\n{_legend(found)}", *tables])


def _about(cell: ModelCell) -> dict[str, str]:
    return {"cell": cell.target, "address": cell.address, "label": cell.label, "unit": cell.unit}


def _study_as_json(found: Findings) -> str:
    whole = {
        "model": found.model,
        "study": found.kind,
        "method": found.method,
        "set": {cell.target: text for cell, text in found.settings},
        "inputs": [_about(cell) for cell in found.inputs],
        "results": [_about(cell) for cell in found.results],
        "base": found.case_row(found.base),
        "summary": found.summary(),
        "warnings": found.warnings,
        "rows": found.rows(),
    }
    return json.dumps(whole, indent=1) + "\n"


def write_study(found: Findings, format: str, file: TextIO) -> None:
    """What `xl-lcoe study` prints."""
    if format == "csv":
        _write_rows(found.rows(), format, file)
    elif format == "json":
        file.write(_study_as_json(found))
    else:
        file.write(_study_as_text(found))
