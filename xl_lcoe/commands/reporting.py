"""`xl-lcoe read` and `report`."""

import sys
from argparse import Namespace
from pathlib import Path

import numpy as np

from ..engine.arguments.glossary import GLOSSARY
from ..engine.errors import InputError
from ..files.disk import check_distinct, write_bytes
from ..inputs.messages import be_strict, rendered
from ..inputs.plant_file import examine_file, load_plants
from ..inputs.plant_table import PlantTable, all_warnings, provenance_of
from ..inputs.reading.recipe import Recipe, recipe_of
from ..inputs.review import reviewed, samples
from ..inputs.words.cells import read_cell
from ..inputs.words.meanings import InputVariant
from ..inputs.words.units import Unit
from ..reports.text import portfolio_line, shown_reading, table_of_readings
from ..reports.writing import ReportOptions, most_plants, save_report, write_text
from . import tell
from .output import output_format

_EXAMPLE_TABLE = Path(__file__).parents[1] / "data" / "plants.csv"
_CURRENCY_OF_THE_EXAMPLE = "$"
_TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".json")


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
    """`--price` per kWh. It is read as a table's cell would be, so it may have a unit."""
    if options.price is None:
        return None
    quantity = GLOSSARY["price"]
    price = read_cell(options.price, InputVariant(quantity, ""), Unit(), 1, options.decimal or ".")
    return float(quantity.check(price))


def read(options: Namespace) -> None:
    recipe = recipe_of(options)
    output = options.output
    if output:
        check_distinct(output, [options.table, *recipe.join])
        if output.suffix.lower() in _TABLE_ENDINGS:
            raise InputError(f"{output}: a reading is a text file of options, such as reading.txt")
    table = examine_file(options.table, recipe)
    reading = reviewed(table)
    if output:
        write_bytes(output, reading.options.encode())
    good_plants = np.flatnonzero(table.unit_check.good)
    notes = rendered(table.notes(), table.names, good_plants)
    print(shown_reading(reading, len(table.names), samples(table), notes), end="")
    if output:
        print(f"Wrote {output}")


def _report_options(options: Namespace, price: float | None, table: PlantTable) -> ReportOptions:
    currency = options.currency
    if currency is None and not options.table:
        currency = provenance_of(table).currency or _CURRENCY_OF_THE_EXAMPLE
    return ReportOptions(
        price=price,
        plant=options.plant,
        versus=options.versus,
        uncertainty=options.uncertainty,
        trials=options.trials,
        seed=options.seed,
        unit=options.unit,
        currency=currency,
        group=options.group,
        decimal=options.decimal,
    )


def report(options: Namespace) -> None:
    output = options.output
    price = _price(options)
    format = output_format(options)
    if not output and (options.plant or options.versus or options.uncertainty):
        raise InputError("the report on one plant is a workbook: give --plant NAME -o FILE.xlsx")
    if output:
        check_distinct(output, filter(None, [options.table, options.uncertainty, *options.recipes]))
    most = most_plants(format, options.plant)
    table = table_of(options.table or _EXAMPLE_TABLE, recipe_of(options), most, options.strict)
    asked = _report_options(options, price, table)
    if output:
        save_report(table, output, format, asked)
        if format == "xlsx" and not asked.money(table).currency:
            tell("note", ["the table names no currency; give --currency to show one"])
        print(f"Wrote {output}")
    else:
        write_text(table, format, asked, sys.stdout)
    if format in ("json", "csv"):  # which have no room for this
        print(table_of_readings(table) + portfolio_line(table), end="", file=sys.stderr)
