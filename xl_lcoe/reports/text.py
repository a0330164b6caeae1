"""The report as JSON, CSV or a table to read."""

import csv
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TextIO

import numpy as np

from ..books.kit.units import CHOICES
from ..engine.arguments.plant import checked_plant
from ..engine.maths.levelized import components, lcoe_parts, npv_at
from ..files.progress import progress
from ..inputs.messages import printable, short
from ..inputs.plant_file import PlantTable, given_fields, provenance_of
from ..inputs.reading.record import Reading
from ..inputs.words.labels import IF_BLANK

_BATCH = 10_000
_ROOM = 48  # characters that any name may take
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "＝", "＋", "－", "＠")


def portfolio_lcoe(table: PlantTable) -> float | None:
    """Total discounted cost over total discounted energy, if the table gives capacities."""
    if table.capacity is None:
        return None
    found = components(checked_plant(table))
    return float(np.average(found.lcoe, weights=table.capacity * found.energy))


def blanks(values: Any) -> list[float | None]:
    """An array with None for each NaN."""
    return [None if value != value else value for value in values.tolist()]


def result_columns(table: PlantTable, price: float | None) -> dict[str, Any]:
    """Results, the inputs that the table gave, then its other columns."""
    parts = lcoe_parts(table)
    columns: dict[str, Any] = {"name": table.names, "lcoe": parts.lcoe}
    if price is not None:
        columns |= {"npv": npv_at(checked_plant(table), price), "parity": parts.lcoe <= price}
    columns |= {
        "capacity_cost": parts.capacity_cost,
        "tax_factor": parts.tax_factor,
        "capital_part": parts.capital_cost,
        "fixed_part": parts.fixed_cost,
        "variable_part": parts.variable_cost,
        "credit_part": parts.credit,
    }
    columns |= given_fields(table)
    if table.capacity is not None:
        columns["capacity"] = table.capacity
    extra = dict(table.others)
    if (own := provenance_of(table).own_lcoe) is not None:
        extra["own_lcoe"], extra["lcoe_gap"] = (blanks(v) for v in (own, parts.lcoe - own))
    for label, values in extra.items():
        while label.lower() in map(str.lower, columns):
            label += " (table)"
        columns[label] = values
    return columns


def _rows(columns: dict[str, Any]) -> Iterator[tuple[Any, ...]]:
    for start in progress(range(0, len(columns["name"]), _BATCH), "batches"):
        batch = (column[start : start + _BATCH] for column in columns.values())
        yield from zip(
            *(c.tolist() if isinstance(c, np.ndarray) else c for c in batch), strict=True
        )


def write_json(table: PlantTable, price: float | None, file: TextIO) -> None:
    columns = result_columns(table, price)
    for number, row in enumerate(_rows(columns)):
        file.write(",\n" if number else "[\n")
        file.write(json.dumps(dict(zip(columns, row, strict=True))))
    file.write("\n]\n")


def as_text(value: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    is_formula = isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{value}" if is_formula else value


def write_csv(table: PlantTable, price: float | None, file: TextIO) -> None:
    columns = result_columns(table, price)
    writer = csv.writer(file)
    writer.writerow(map(as_text, columns))
    writer.writerows(map(as_text, row) for row in _rows(columns))


def usual_longest(texts: Sequence[str]) -> str:
    """The text that a column should fit. One far longer than most is left to stick out."""
    lengths = np.fromiter(map(len, texts), int)
    usual = np.sort(lengths)[(lengths.size - 1) // 2]
    return texts[int((lengths * (lengths <= max(_ROOM, 2 * usual))).argmax())]


def _aligned(rows: list[list[str]], left: int) -> Iterator[str]:
    widths = [len(usual_longest(column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            c.ljust(w) if n < left else c.rjust(w)
            for n, (c, w) in enumerate(zip(row, widths, strict=True))
        )
        yield "  ".join(cells).rstrip() + "\n"


def readings(table: PlantTable) -> str:
    """How each column was read."""
    rows = [["Label", "Read as", "Unit", "Factor", "Blanks"]]
    rows += [
        [
            printable(r.label),
            r.input,
            printable(r.unit),
            "" if r.factor is None else f"{r.factor:g}",
            f"{r.blanks or ''}",
        ]
        for r in table.readings
    ]
    return "".join(_aligned(rows, 3))


def shown_reading(
    reading: Reading, count: int, samples: Mapping[str, tuple[str, str]], notes: Sequence[str]
) -> str:
    """A reading for a terminal: its open questions, and then its columns."""
    lines = ["Open questions" if reading.questions else "No open questions."]
    for number, question in enumerate(reading.questions, 1):
        first, *more = map(printable, question.split("\n"))
        lines += [f"{number:2}. {first}", *(f"  {line}" for line in more)]
    where = "long form" if reading.layout == "long" else reading.layout
    lines += ["", f"{printable(reading.source)}: {count:,} plant(s), in {where}"]
    rows = [["Label", "Read as", "Unit", "Basis", "Sample", "Becomes"]]
    for column in reading.columns:
        before, after = samples[column.label]
        unit = f"{column.unit} {IF_BLANK}" if getattr(column, "if_blank", False) else column.unit
        unit = "?" if column.fault else unit
        row = column.label, column.input, unit, column.basis, short(before, 24), after or column.why
        rows.append([printable(cell) for cell in row])
    noted = "".join(f"Note: {printable(note)}\n" for note in notes)
    return "\n".join(lines) + "\n" + "".join(_aligned(rows, len(rows[0]))) + noted


def summary(table: PlantTable) -> str:
    """The portfolio's LCOE as a line, or nothing."""
    total = portfolio_lcoe(table)
    return (
        ""
        if total is None
        else f"Portfolio LCOE: {total:.6g} per kWh (discounted cost over discounted energy)\n"
    )


def write_table(table: PlantTable, price: float | None, file: TextIO, unit: str) -> None:
    columns = result_columns(table, price)
    shown = {
        "lcoe": "LCOE, cents/kWh" if unit == "cents" else f"LCOE/{unit}",
        "capital_part": "Capital",
        "fixed_part": "Fixed",
        "variable_part": "Variable",
        "credit_part": "Credit",
    }
    cells = [["Plant", *map(printable, table.names)]]
    digits = 5 if unit == "kWh" else 2
    for key, label in shown.items():
        cells.append([label, *(f"{v:.{digits}f}" for v in (columns[key] * CHOICES[unit]).tolist())])
    if price is not None:
        cells.append(["NPV/kW", *(f"{value:,.2f}" for value in columns["npv"].tolist())])
        cells.append(["Parity", *("yes" if value else "no" for value in columns["parity"])])
    file.writelines(_aligned(list(map(list, zip(*cells, strict=True))), 1))
    file.write(f"{summary(table)}\n{readings(table)}")


WRITERS = {"json": write_json, "csv": write_csv}
