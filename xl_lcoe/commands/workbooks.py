"""`xl-lcoe template`, `fill`, `recalc` and `portable`."""

import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any, TextIO

from ..books.filling import open_book
from ..books.lambdas import lambdas
from ..books.templates import TEMPLATES, build_template, template_name
from ..editing.best_sizes import cheapest_mix
from ..editing.fill import filled, set_inputs
from ..editing.fill_each import fill_each, shared_out
from ..editing.loading import Load, Loaded, loaded
from ..editing.model import Model
from ..editing.portable import make_portable
from ..editing.setting import Setter
from ..engine.errors import InputError
from ..files.disk import check_distinct
from ..inputs.formats.rows import MOST_PLANTS_IN_A_WORKBOOK
from ..inputs.messages import printable
from ..inputs.plant_file import be_strict
from ..inputs.reading.recipe import pairs, recipe_of
from ..studies.text import write_results
from ..xlsx.package import Package
from . import tell
from .models import results_of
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
    if options.table and options.get:
        raise InputError("--get does not go with --from: for many cases, use `xl-lcoe study`")
    if options.table and options.best_sizes:
        raise InputError("--best-sizes does not go with --from, which takes one plant at a time")
    if options.format and not options.get:
        raise InputError("--format is about the results that are printed: give --get CELL")
    book = open_book(options.book)
    if options.output:
        check_distinct(options.output, [path for _, path, _ in options.load])
    loads = loaded(
        book,
        [Load(*load) for load in options.load],
        [target for target, _ in values],
        decimal=options.decimal,
        zone=options.zone,
        year=options.year,
    )
    ranges = loads.values
    if options.strict:
        be_strict(loads.warnings)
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
            options.trust_formulas,
        )
        _tell_of(loads, sys.stdout)
        tell("warning", warnings)
        print(f"Wrote {len(paths):,} workbook(s) in {options.output}")
    elif options.get:
        _tell_of(loads, sys.stderr)  # the results have standard output to themselves
        _fill_and_get(book, [*ranges, *values], options)
    else:
        warnings = filled(
            book, [*ranges, *values], options.decimal, options.trust_formulas, options.best_sizes
        )
        _tell_of(loads, sys.stdout)
        _save(book, options.output, warnings, options.strict)


def _tell_of(loads: Loaded, file: TextIO) -> None:
    if loads.note:
        print(printable(f"Hours: {loads.note}"), file=file)
    tell("warning", loads.warnings)


def _fill_and_get(book: Package, values: list[tuple[str, Any]], options: Namespace) -> None:
    """Print results. If one of them is refused, no workbook is written either."""
    left_out: list[str] = []
    if options.best_sizes:
        setter = Setter(Package(book.to_bytes(), book.name), options.decimal)
        set_inputs(setter, values)
        sizes, left_out = cheapest_mix(setter)
        values = [*values, *sizes]
    own = Package(book.to_bytes(), book.name) if options.output else book
    model = Model(own, decimal=options.decimal, trust_formulas=options.trust_formulas)
    results, warnings = results_of(model, values, options.get), [*left_out, *model.warnings]
    if options.output:
        warnings += filled(book, values, options.decimal, options.trust_formulas)
    if options.strict:
        be_strict(list(dict.fromkeys(warnings)))
    if options.output:
        book.save(options.output)
    kind = options.format or "table"
    write_results(results, kind, sys.stdout)
    tell("warning", dict.fromkeys(warnings))
    if options.output:
        print(f"Wrote {options.output}", file=sys.stdout if kind == "table" else sys.stderr)


def recalc(options: Namespace) -> None:
    package = open_book(options.book)
    warnings = filled(package, [], None, options.trust_formulas)
    _save(package, options.output, warnings, options.strict)


def portable(options: Namespace) -> None:
    package = open_book(options.book)
    _save(package, options.output, make_portable(package, lambdas()))
