"""`xl-lcoe read` and `report`."""

import sys
from argparse import Namespace
from pathlib import Path

import numpy as np

from ..engine.arguments.glossary import GLOSSARY
from ..engine.errors import InputError
from ..files.disk import check_distinct, write_bytes
from ..inputs.messages import rendered
from ..inputs.plant_file import (
    PlantTable,
    all_warnings,
    be_strict,
    examine_file,
    load_plants,
    provenance_of,
)
from ..inputs.reading.recipe import Recipe, recipe_of
from ..inputs.review import reviewed, samples
from ..inputs.words.cells import read_cell
from ..inputs.words.meanings import Form
from ..inputs.words.units import Unit
from ..reports.text import readings, shown_reading, summary
from ..reports.writing import Options, format_of, limit_of, save_report, write_text
from . import tell

EXAMPLE = Path(__file__).parents[1] / "data" / "plants.csv"
_EXAMPLES_CURRENCY = "$"


def table_of(path: Path, recipe: Recipe, most: int, strict: bool = False) -> PlantTable:
    """Read a table, and say what was left out of it."""
    table = load_plants(path, recipe, most)
    tell("note", table.notes)
    if strict:
        be_strict(all_warnings(table))
    tell("warning", table.warnings)
    tell("skipped", provenance_of(table).causes)
    return table


def _price(options: Namespace) -> float | None:
    if options.price is None:
        return None
    quantity = GLOSSARY["price"]
    price = read_cell(options.price, Form(quantity, ""), Unit(), 1, options.decimal or ".")
    return float(quantity.check(price))


def read(options: Namespace) -> None:
    recipe, output = recipe_of(options), options.output
    if output:
        check_distinct(output, [options.table, *recipe.join])
        if output.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".json"):
            raise InputError(f"{output}: a reading is a text file of options, such as reading.txt")
    table = examine_file(options.table, recipe)
    reading = reviewed(table)
    if output:
        write_bytes(output, reading.options.encode())
    notes = rendered(table.notes(), table.names, np.flatnonzero(table.slips.good))
    print(shown_reading(reading, len(table.names), samples(table), notes), end="")
    if output:
        print(f"Wrote {output}")


def report(options: Namespace) -> None:
    output, price = options.output, _price(options)
    kind = options.format or (format_of(output) if output else "table")
    if output and options.format and output.suffix.lower() == ".xlsx":
        raise InputError(f"--format {kind} does not go with {output}: leave one of them out")
    if not output and (options.plant or options.versus or options.uncertainty):
        raise InputError("the report on one plant is a workbook: give --plant NAME -o FILE.xlsx")
    if output:
        check_distinct(output, filter(None, [options.table, options.uncertainty, *options.recipes]))
    most = limit_of(kind, options.plant)
    table = table_of(options.table or EXAMPLE, recipe_of(options), most, options.strict)
    given = Options(*(getattr(options, name) for name in Options._fields))._replace(price=price)
    if not options.table and given.currency is None:
        given = given._replace(currency=provenance_of(table).currency or _EXAMPLES_CURRENCY)
    if output:
        save_report(table, output, kind, given)
        if kind == "xlsx" and not given.money(table).currency:
            tell("note", ["the table names no currency; give --currency to show one"])
        print(f"Wrote {output}")
    else:
        write_text(table, kind, given, sys.stdout)
    if kind in ("json", "csv"):  # these have no room for it
        print(readings(table) + summary(table), end="", file=sys.stderr)
