"""`xl-lcoe template`, `fill`, `recalc` and `portable`."""

import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import TextIO, TypeAlias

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
from ..engine.values import AnyValue
from ..files.disk import check_distinct
from ..inputs.formats.rows import MOST_PLANTS_IN_A_WORKBOOK
from ..inputs.messages import be_strict, printable
from ..inputs.reading.recipe import Recipe, pairs, recipe_of
from ..studies.running import latest_last
from ..studies.survey import ModelCell, Survey
from ..studies.text import write_results
from ..xlsx.cells import Cell
from ..xlsx.package import Package
from . import tell
from .reporting import table_of

_TargetsAndValues: TypeAlias = list[tuple[str, AnyValue]]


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
        width = max(map(len, TEMPLATES))
        for name, summary in TEMPLATES.items():
            print(f"{name:{width}}  {summary}")
        return
    output = options.output or Path(f"{template_name(options.name)}.xlsx")
    if not options.output and output.exists():
        raise InputError(f"{output} already exists: give -o FILE")
    _save(build_template(options.name), output, [])


def _check_fill_options(options: Namespace, recipe: Recipe) -> None:
    """Refuse options that do not go together."""
    table_options = replace(recipe, decimal=None).lines()
    if table_options and not options.table:
        flag = table_options[0].split()[0]
        raise InputError(f"{flag} is about a table: give --from TABLE")
    if options.table and options.get:
        raise InputError("--get does not go with --from: for many cases, use `xl-lcoe study`")
    if options.table and options.best_sizes:
        raise InputError("--best-sizes does not go with --from, which takes one plant at a time")
    if options.format and not options.get:
        raise InputError("--format is about the results that are printed: give --get CELL")


def _load_ranges(book: Package, options: Namespace, settings: _TargetsAndValues) -> Loaded:
    """Read the columns that `--load` names."""
    if options.output:
        check_distinct(options.output, [path for _, path, _ in options.load])
    loads = loaded(
        book,
        [Load(*load) for load in options.load],
        [target for target, _ in settings],
        decimal=options.decimal,
        zone=options.zone,
        year=options.year,
    )
    if options.strict:
        be_strict(loads.warnings)
    return loads


def _tell_of_loads(loads: Loaded, file: TextIO) -> None:
    if loads.note:
        print(printable(f"Hours: {loads.note}"), file=file)
    tell("warning", loads.warnings)


def _fill_for_each_plant(
    book: Package, options: Namespace, recipe: Recipe, settings: _TargetsAndValues, loads: Loaded
) -> None:
    recipe, settings = shared_out(book, recipe, settings)
    table = table_of(options.table, recipe, MOST_PLANTS_IN_A_WORKBOOK)
    sources = [options.book, options.table, *recipe.join]
    paths, warnings = fill_each(
        book,
        table,
        options.output,
        [*loads.values, *settings],
        options.decimal,
        sources,
        strict=options.strict,
        trust_formulas=options.trust_formulas,
    )
    _tell_of_loads(loads, sys.stdout)
    tell("warning", warnings)
    print(f"Wrote {len(paths):,} workbook(s) in {options.output}")


def _copy(book: Package) -> Package:
    return Package(book.to_bytes(), book.name)


def _results(
    model: Model, values: _TargetsAndValues, targets: list[str]
) -> list[tuple[ModelCell, Cell]]:
    """Each cell that `--get` names, with its value."""
    survey = Survey(model.package)
    cells = [cell for target in targets for cell in survey.results(target)]
    found = model.run(latest_last(values), [cell.target for cell in cells])
    return list(zip(cells, found, strict=True))


def _fill_and_print(book: Package, options: Namespace, values: _TargetsAndValues) -> None:
    """Print results, and with `-o` save the workbook too, unless one of the results is refused.

    The results come from a Model even then. It refuses a result that may be wrong, where a fill
    only warns, and it computes no more of the workbook than those results need.
    """
    warnings: list[str] = []
    if options.best_sizes:  # they are found once, for both the results and the workbook
        setter = Setter(_copy(book), options.decimal)
        set_inputs(setter, values)
        sizes, warnings = cheapest_mix(setter)
        values = [*values, *sizes]
    unchanged = _copy(book) if options.output else book
    model = Model(unchanged, decimal=options.decimal, trust_formulas=options.trust_formulas)
    results = _results(model, values, options.get)
    warnings = [*warnings, *model.warnings]
    if options.output:
        warnings += filled(book, values, options.decimal, options.trust_formulas)
    warnings = list(dict.fromkeys(warnings))
    if options.strict:
        be_strict(warnings)

    if options.output:
        book.save(options.output)
    format = options.format or "table"
    write_results(results, format, sys.stdout)
    tell("warning", warnings)
    if options.output:
        print(f"Wrote {options.output}", file=sys.stdout if format == "table" else sys.stderr)


def fill(options: Namespace) -> None:
    settings = pairs("--set", options.set)
    recipe = replace(recipe_of(options), overrides={})  # here `--set` is about the workbook
    _check_fill_options(options, recipe)
    book = open_book(options.book)
    loads = _load_ranges(book, options, settings)
    values = [*loads.values, *settings]
    if options.table:
        _fill_for_each_plant(book, options, recipe, settings, loads)
    elif options.get:
        _tell_of_loads(loads, sys.stderr)  # the results have standard output to themselves
        _fill_and_print(book, options, values)
    else:
        warnings = filled(book, values, options.decimal, options.trust_formulas, options.best_sizes)
        _tell_of_loads(loads, sys.stdout)
        _save(book, options.output, warnings, options.strict)


def recalc(options: Namespace) -> None:
    package = open_book(options.book)
    warnings = filled(package, [], None, options.trust_formulas)
    _save(package, options.output, warnings, options.strict)


def portable(options: Namespace) -> None:
    package = open_book(options.book)
    _save(package, options.output, make_portable(package, lambdas()))
