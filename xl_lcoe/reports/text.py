"""The report as JSON, CSV or a table to read."""

import csv
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TextIO, TypeAlias

import numpy as np

from ..books.kit.units import CHOICES
from ..engine.arguments.plant import checked_plant
from ..engine.maths.levelized import components, lcoe_parts, npv_at
from ..engine.values import Array
from ..files.progress import progress
from ..inputs.messages import printable, short
from ..inputs.plant_table import PlantTable, given_fields, provenance_of
from ..inputs.reading.record import Reading
from ..inputs.words.labels import IF_BLANK
from .outputs import never_a_formula, padded_line

# Each has a value for every plant.
_OutputColumns: TypeAlias = dict[str, np.ndarray | Sequence[object]]

_ROWS_AT_A_TIME = 10_000
_LENGTH_THAT_ALWAYS_FITS = 48


def nan_as_blank(values: Array) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]


def _output_columns(table: PlantTable, price: float | None) -> _OutputColumns:
    """The results, the inputs that the table gave, and then its other columns."""
    parts = lcoe_parts(table)
    columns: _OutputColumns = {"name": table.names, "lcoe": parts.lcoe}
    if price is not None:
        columns["npv"] = np.asarray(npv_at(checked_plant(table), price))
        columns["parity"] = parts.lcoe <= price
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

    others: _OutputColumns = dict(table.others)
    own_lcoe = provenance_of(table).own_lcoe
    if own_lcoe is not None:
        others["own_lcoe"] = nan_as_blank(own_lcoe)
        others["lcoe_gap"] = nan_as_blank(parts.lcoe - own_lcoe)
    for label, values in others.items():
        while label.lower() in map(str.lower, columns):  # it must not hide one of ours
            label += " (table)"
        columns[label] = values
    return columns


def _rows(columns: _OutputColumns) -> Iterator[tuple[object, ...]]:
    """Each plant's values, in Python's own types. A batch at a time keeps the memory small."""
    for start in progress(range(0, len(columns["name"]), _ROWS_AT_A_TIME), "batches"):
        batch = [column[start : start + _ROWS_AT_A_TIME] for column in columns.values()]
        lists = [part.tolist() if isinstance(part, np.ndarray) else part for part in batch]
        yield from zip(*lists, strict=True)


def write_json(table: PlantTable, price: float | None, file: TextIO) -> None:
    columns = _output_columns(table, price)
    for number, row in enumerate(_rows(columns)):
        file.write(",\n" if number else "[\n")
        file.write(json.dumps(dict(zip(columns, row, strict=True))))
    file.write("\n]\n")


def write_csv(table: PlantTable, price: float | None, file: TextIO) -> None:
    columns = _output_columns(table, price)
    writer = csv.writer(file)
    writer.writerow(map(never_a_formula, columns))
    writer.writerows(map(never_a_formula, row) for row in _rows(columns))


def usual_longest(texts: Sequence[str]) -> str:
    """The text that a column should fit. One far longer than most is left to stick out."""
    lengths = np.fromiter(map(len, texts), int)
    median = np.sort(lengths)[(lengths.size - 1) // 2]
    is_usual = lengths <= max(_LENGTH_THAT_ALWAYS_FITS, 2 * median)
    return texts[int(np.where(is_usual, lengths, 0).argmax())]


def _aligned(rows: Sequence[Sequence[str]], text_columns: int) -> Iterator[str]:
    """The lines of a table, each with its line feed."""
    widths = [len(usual_longest(column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield padded_line(row, widths, text_columns).rstrip() + "\n"


def table_of_readings(table: PlantTable) -> str:
    """How each column was read."""
    rows = [["Label", "Read as", "Unit", "Factor", "Blanks"]]
    for reading in table.readings:
        factor = "" if reading.factor is None else f"{reading.factor:g}"
        blanks = str(reading.blanks or "")
        label, unit = printable(reading.label), printable(reading.unit)
        rows.append([label, reading.input, unit, factor, blanks])
    return "".join(_aligned(rows, text_columns=3))


def _open_questions(reading: Reading) -> list[str]:
    lines = ["Open questions" if reading.questions else "No open questions."]
    for number, question in enumerate(reading.questions, 1):
        first, *more = map(printable, question.split("\n"))
        lines += [f"{number:2}. {first}", *(f"  {line}" for line in more)]
    return lines


def _table_of_columns(reading: Reading, samples: Mapping[str, tuple[str, str]]) -> str:
    rows = [["Label", "Read as", "Unit", "Basis", "Sample", "Becomes"]]
    for column in reading.columns:
        sample, converted = samples[column.label]
        if column.fault:
            unit = "?"
        elif getattr(column, "if_blank", False):
            unit = f"{column.unit} {IF_BLANK}"
        else:
            unit = column.unit
        becomes = converted or column.why
        row = [column.label, column.input, unit, column.basis, short(sample, 24), becomes]
        rows.append([printable(cell) for cell in row])
    return "".join(_aligned(rows, text_columns=len(rows[0])))


def shown_reading(
    reading: Reading, count: int, samples: Mapping[str, tuple[str, str]], notes: Sequence[str]
) -> str:
    """What `xl-lcoe read` prints: the open questions about a table, and then its columns."""
    layout = "long form" if reading.layout == "long" else reading.layout
    title = f"{printable(reading.source)}: {count:,} plant(s), in {layout}"
    opening = "".join(f"{line}\n" for line in (*_open_questions(reading), "", title))
    closing = "".join(f"Note: {printable(note)}\n" for note in notes)
    return opening + _table_of_columns(reading, samples) + closing


def portfolio_line(table: PlantTable) -> str:
    """A line with the LCOE of all the plants together; or nothing if they have no capacities."""
    if table.capacity is None:
        return ""
    found = components(checked_plant(table))
    lcoe = float(np.average(found.lcoe, weights=table.capacity * found.energy))
    return f"Portfolio LCOE: {lcoe:.6g} per kWh (discounted cost over discounted energy)\n"


def write_table(table: PlantTable, price: float | None, file: TextIO, unit: str) -> None:
    """Write each plant's LCOE and its parts for a terminal, and then how the table was read."""
    results = _output_columns(table, price)
    labels = {
        "lcoe": "LCOE, cents/kWh" if unit == "cents" else f"LCOE/{unit}",
        "capital_part": "Capital",
        "fixed_part": "Fixed",
        "variable_part": "Variable",
        "credit_part": "Credit",
    }
    places = 5 if unit == "kWh" else 2
    columns = [["Plant", *map(printable, table.names)]]
    for key, label in labels.items():
        prices = (np.asarray(results[key]) * CHOICES[unit]).tolist()
        columns.append([label, *(f"{each:.{places}f}" for each in prices)])
    if price is not None:
        columns.append(["NPV/kW", *(f"{npv:,.2f}" for npv in np.asarray(results["npv"]).tolist())])
        columns.append(["Parity", *("yes" if is_met else "no" for is_met in results["parity"])])
    file.writelines(_aligned(list(zip(*columns, strict=True)), text_columns=1))
    file.write(f"{portfolio_line(table)}\n{table_of_readings(table)}")
