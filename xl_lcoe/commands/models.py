"""`xl-lcoe cells` and `study`."""

import sys
from argparse import Namespace

from ..books.opening import open_model
from ..engine.errors import InputError, show
from ..files.disk import check_distinct
from ..inputs.messages import be_strict
from ..inputs.reading.recipe import pairs
from ..studies.asking import StudyOptions, run_study, save_study
from ..studies.designs import InputValues
from ..studies.listing import model_cells
from ..studies.running import latest_last
from ..studies.text import write_listing, write_study
from . import tell
from .output import output_format


def cells(options: Namespace) -> None:
    words = " ".join(options.words)
    listing = model_cells(options.book, words)
    if not listing.cell and words:
        raise InputError(f"{options.book} has no cell with {show(words)} in its label or name")
    if not listing.cell:
        raise InputError(f"{options.book} holds no numbers and no formulas")
    write_listing(listing, options.format or "table", sys.stdout)


def _with_range(text: str) -> InputValues:
    """`CELL`, or `CELL=LOW;HIGH`."""
    target, equals, ends = text.partition("=")
    return InputValues(target, ends if equals else None)


def _study_options(options: Namespace) -> StudyOptions:
    settings = latest_last(pairs("--set", options.set))
    vary = [InputValues(target, values) for target, values in pairs("--vary", options.vary)]
    return StudyOptions(
        results=options.get,
        settings=settings,
        vary=vary or None,
        cases=options.cases,
        tornado=[_with_range(text) for text in options.tornado] or None,
        change=options.change,
        uncertainty=options.uncertainty,
        trials=options.trials,
        seed=options.seed,
        solve=None if options.solve is None else _with_range(options.solve),
        target=options.target,
        sheet=options.sheet,
        decimal=options.decimal,
    )


def study(options: Namespace) -> None:
    asked = _study_options(options)
    asked.check(prefix="--")
    format = output_format(options)
    if options.output:
        check_distinct(options.output, [options.book, *asked.files, *options.recipes])
    model = open_model(options.book, decimal=options.decimal, trust_formulas=options.trust_formulas)
    found = run_study(model, asked)
    if options.strict:
        be_strict(found.warnings)
    if options.output:
        save_study(found, options.output, format)
        print(f"Wrote {options.output}")
    else:
        write_study(found, format, sys.stdout)
    sys.stdout.flush()  # so that the warnings come last on a terminal
    if format == "csv":  # which has no room for this
        tell("note", [found.method])
    tell("warning", found.warnings)
