"""`xl-lcoe template`, `fill`, `recalc` and `portable`."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from ..books.filling import open_book
from ..books.lambdas import lambdas
from ..books.templates import TEMPLATES, build_template, template_name
from ..editing.fill import filled
from ..editing.fill_each import fill_each, shared_out
from ..editing.loading import loaded
from ..editing.portable import make_portable
from ..engine.errors import InputError
from ..files.disk import check_distinct
from ..inputs.formats.rows import MOST_PLANTS_IN_A_WORKBOOK
from ..inputs.plant_file import be_strict
from ..inputs.reading.recipe import pairs, recipe_of
from ..xlsx.package import Package
from . import tell
from .reporting import table_of


def _save(package: Package, output: Path, warnings: list[str], strict: bool = False) -> None:
    if strict:
        be_strict(warnings)
    package.save(output)
    tell("warning", warnings)
    print(f"Wrote {output}")


def template(options: Namespace) -> None:
    if options.name is None:
        if options.output:
            raise InputError("name the template to write; `xl-lcoe template` lists them")
        for name, summary in TEMPLATES.items():
            print(f"{name:{max(map(len, TEMPLATES))}}  {summary}")
        return
    output = options.output or Path(f"{template_name(options.name)}.xlsx")
    if not options.output and output.exists():
        raise InputError(f"{output} already exists: give -o FILE")
    _save(build_template(options.name), output, [])


def fill(options: Namespace) -> None:
    values, recipe = pairs("--set", options.set), replace(recipe_of(options), overrides={})
    if not options.table and (about_a_table := replace(recipe, decimal=None).lines()):
        raise InputError(f"{about_a_table[0].split()[0]} is about a table: give --from TABLE")
    book = open_book(options.book)
    check_distinct(options.output, [path for _, path, _ in options.load])
    ranges = [
        (name, loaded(book, name, path, label, options.decimal))
        for name, path, label in options.load
    ]
    if options.table:
        recipe, values = shared_out(book, recipe, values)
        table = table_of(options.table, recipe, MOST_PLANTS_IN_A_WORKBOOK)
        sources = [options.book, options.table, *recipe.join]
        paths, warnings = fill_each(
            book,
            table,
            options.output,
            [*ranges, *values],
            options.decimal,
            sources,
            options.strict,
        )
        tell("warning", warnings)
        print(f"Wrote {len(paths):,} workbook(s) in {options.output}")
        return
    _save(book, options.output, filled(book, [*ranges, *values], options.decimal), options.strict)


def recalc(options: Namespace) -> None:
    package = open_book(options.book)
    _save(package, options.output, filled(package, [], None), options.strict)


def portable(options: Namespace) -> None:
    package = open_book(options.book)
    _save(package, options.output, make_portable(package, lambdas()))
