"""`xl-lcoe report`."""

import sys
from argparse import Namespace
from pathlib import Path

from ..engine.errors import InputError
from ..engine.glossary import GLOSSARY
from ..files.disk import check_distinct
from ..inputs.costs.columns import read_cell
from ..inputs.plant_file import PlantTable, load_plants, provenance_of
from ..inputs.reading.recipe import Recipe, recipe_of
from ..inputs.words.meanings import Form
from ..inputs.words.units import Unit
from ..reports.text import readings, summary
from ..reports.writing import Options, format_of, limit_of, save_report, write_text
from . import tell

EXAMPLE = Path(__file__).parents[1] / "data" / "plants.csv"
_EXAMPLES_CURRENCY = "$"


def table_of(path: Path, recipe: Recipe, most: int) -> PlantTable:
    """Read a table, and say what was left out of it."""
    table = load_plants(path, recipe, most)
    tell("note", table.notes)
    tell("warning", table.warnings)
    tell("skipped", provenance_of(table).causes)
    return table


def _price(options: Namespace) -> float | None:
    if options.price is None:
        return None
    quantity = GLOSSARY["price"]
    price = read_cell(options.price, Form(quantity, ""), Unit(), 1, options.decimal or ".")
    return float(quantity.check(price))


def report(options: Namespace) -> None:
    output, price = options.output, _price(options)
    kind = options.format or (format_of(output) if output else "table")
    if output and options.format and output.suffix.lower() == ".xlsx":
        raise InputError(f"--format {kind} does not go with {output}: leave one of them out")
    if not output and (options.plant or options.versus or options.uncertainty):
        raise InputError("the report on one plant is a workbook: give --plant NAME -o FILE.xlsx")
    if output:
        check_distinct(output, filter(None, [options.table, options.uncertainty, *options.recipes]))
    table = table_of(options.table or EXAMPLE, recipe_of(options), limit_of(kind, options.plant))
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
