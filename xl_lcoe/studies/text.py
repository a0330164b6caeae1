"""A model's cells, its results and a study, as JSON, CSV or a table to read."""

import csv
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TextIO

from ..inputs.messages import printable, short
from ..reports.text import as_text
from ..xlsx.cells import Cell
from .listing import KINDS, Entry, Listing
from .record import STATISTICS, Findings
from .survey import ModelCell

_LONGEST_LABEL, _LONGEST_VALUE, _FULL_DIGITS = 60, 48, 10
_HEADINGS = {
    "input": "Inputs",
    "result": "Results, as last saved",
    "constant": "Constants that no formula names",
}
_LISTED = ("kind", "cell", "name", "label", "unit", "value")


def _write_rows(rows: Sequence[Mapping[str, Any]], kind: str, file: TextIO) -> None:
    if kind == "json":
        file.write("[\n" + ",\n".join(map(json.dumps, rows)) + "\n]\n")
        return
    writer = csv.writer(file)
    writer.writerow(map(as_text, rows[0]))
    for row in rows:
        values = (";".join(map(_item, v)) if isinstance(v, list) else v for v in row.values())
        writer.writerow(map(as_text, values))


def _item(value: Cell) -> str:
    return "" if value is None else str(value)


def _table(rows: Sequence[Sequence[str]], left: int) -> str:
    """Aligned columns, of which the first `left` are text. Empty ones are left out."""
    kept = [n for n in range(len(rows[0])) if any(row[n] for row in rows[1:])]
    widths = {n: max(len(row[n]) for row in rows) for n in kept}
    lines = (
        "  ".join(row[n].ljust(widths[n]) if n < left else row[n].rjust(widths[n]) for n in kept)
        for row in rows
    )
    return "".join(printable(line).rstrip() + "\n" for line in lines)


def _label(cell: ModelCell) -> str:
    return short(cell.label, _LONGEST_LABEL)


def _unit(cell: ModelCell) -> str:
    """A percentage shows its own sign."""
    return "" if cell.form == "percent" and cell.unit == "%" else cell.unit


def _entry_value(entry: Entry) -> str:
    values = [entry.cell.shown(value) for value in (*entry.values[:2], entry.values[-1])]
    if len(entry.values) == 1:
        text = short(values[0], _LONGEST_VALUE)
    elif len(entry.values) == 2:
        text = short("; ".join(values[:2]), _LONGEST_VALUE)
    else:
        text = short(f"{values[0]}; {values[1]}; … {values[2]}", _LONGEST_VALUE)
    if len(entry.choices) > 1:
        choices = ", ".join(map(entry.cell.shown, entry.choices))
        return f"{text}  (of {short(choices, _LONGEST_VALUE)})"
    return text


def write_listing(listing: Listing, kind: str, file: TextIO) -> None:
    if kind != "table":
        rows = zip(*(getattr(listing, key) for key in _LISTED), strict=True)
        _write_rows([dict(zip(_LISTED, row, strict=True)) for row in rows], kind, file)
        return
    blocks = []
    for each in KINDS:
        lines = [
            [e.cell.address, e.cell.name, _label(e.cell), e.cell.unit, _entry_value(e)]
            for e in listing._entries
            if e.kind == each
        ]
        if lines:
            head = ["Cell", "Name", "Label", "Unit", "Value"]
            blocks.append(f"{_HEADINGS[each]}\n{_table([head, *lines], len(head))}")
    file.write("\n".join(blocks))


def write_results(results: Sequence[tuple[ModelCell, Cell]], kind: str, file: TextIO) -> None:
    """What `fill --get` prints."""
    if kind != "table":
        rows = [
            {"cell": cell.target, "label": cell.label, "unit": cell.unit, "value": value}
            for cell, value in results
        ]
        _write_rows(rows, kind, file)
        return
    lines = [
        [c.target, _label(c), _unit(c), c.shown(v, _FULL_DIGITS) or "(blank)"] for c, v in results
    ]
    file.write(_table([["Cell", "Label", "Unit", "Value"], *lines], 3))


def _legend(found: Findings) -> str:
    """What each cell is, and its value in the base case."""
    rows = [["", "Cell", "Label", "Unit", "Base case"]]
    rows += [["Set", cell.target, _label(cell), _unit(cell), text] for cell, text in found.settings]
    for cell in found.inputs if found.kind != "tornado" else ():
        value = cell.shown(found.input_of(found.base, cell))
        rows.append(["Input", cell.target, _label(cell), _unit(cell), value])
    for number, cell in enumerate(found.results):
        value = cell.shown(found.base.result(number))
        rows.append(["Result", cell.target, _label(cell), _unit(cell), value])
    return _table(rows, 4)


def _cases(found: Findings) -> Iterator[str]:
    digits = _FULL_DIGITS if found.kind == "solve" else 6
    rows = [["Case", *(cell.target for cell in (*found.inputs, *found.results))]]
    for case in found.cases:
        inputs = [cell.shown(found.input_of(case, cell), digits) for cell in found.inputs]
        results = [
            "fails" if case.error else cell.shown(case.results[number]) or "(blank)"
            for number, cell in enumerate(found.results)
        ]
        rows.append([case.name, *inputs, *results])
    yield _table(rows, 1)


def _tornadoes(found: Findings) -> Iterator[str]:
    for number, result in enumerate(found.results):
        rows = [["Input", "Label", "Unit", "Low", "Base", "High", "At low", "At high", "Swing"]]
        for swing in found.swings(number):
            cell, ends = swing.cell, (swing.low, swing.high)
            inputs = [
                cell.shown(found.input_of(c, cell)) for c in (swing.low, found.base, swing.high)
            ]
            reached = ["fails" if end.error else result.shown(end.result(number)) for end in ends]
            label = short(cell.label, 40)
            rows.append(
                [cell.target, label, _unit(cell), *inputs, *reached, result.shown(swing.size)]
            )
        yield f"{printable(result.title)}\n{_table(rows, 3)}"


def _spreads(found: Findings) -> Iterator[str]:
    spreads = [
        (cell, spread) for n, cell in enumerate(found.results) if (spread := found.spread(n))
    ]
    if not spreads:
        return
    rows = [["", *(cell.target for cell, _ in spreads)]]
    rows.append(["Trials with a number", *(f"{spread.values.size:,}" for _, spread in spreads)])
    for key, label in STATISTICS.items():
        rows.append([label, *(cell.shown(spread.statistics[key]) for cell, spread in spreads)])
    yield _table(rows, 1)
    rows = [["Input", "Distribution", *(cell.target for cell, _ in spreads)]]
    for cell, _ in spreads[0][1].correlations:
        ranks = (f"{dict(spread.correlations)[cell]:.2f}" for _, spread in spreads)
        rows.append([cell.target, found.plans[cell.target], *ranks])
    yield f"Rank correlations\n{_table(rows, 2)}"


def _about(cell: ModelCell) -> dict[str, str]:
    return {"cell": cell.target, "address": cell.address, "label": cell.label, "unit": cell.unit}


def write_study(found: Findings, kind: str, file: TextIO) -> None:
    if kind == "csv":
        _write_rows(found.rows(), kind, file)
    elif kind == "json":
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
        file.write(json.dumps(whole, indent=1) + "\n")
    else:
        blocks = {"tornado": _tornadoes, "monte carlo": _spreads}.get(found.kind, _cases)(found)
        title = printable(f"{found.model}: {found.method}.")
        file.write("\n".join([f"{title}\n{_legend(found)}", *blocks]))
