"""`xl-lcoe cells` and `study`, and the results that `fill --get` prints."""

import sys
from argparse import Namespace
from collections.abc import Iterable, Sequence
from typing import Any

from ..books.opening import open_model
from ..editing.model import Model
from ..engine.errors import InputError, show
from ..files.disk import check_distinct
from ..inputs.plant_file import be_strict
from ..inputs.reading.recipe import pairs
from ..reports.writing import format_of
from ..studies.asking import Question, answer, save_study
from ..studies.listing import model_cells
from ..studies.running import latest
from ..studies.survey import ModelCell, Survey
from ..studies.text import write_listing, write_study
from ..xlsx.cells import Cell
from . import tell


def cells(options: Namespace) -> None:
    words = " ".join(options.words)
    listing = model_cells(options.book, words)
    if not listing.cell and words:
        raise InputError(f"{options.book} has no cell with {show(words)} in its label or name")
    if not listing.cell:
        raise InputError(f"{options.book} holds no numbers and no formulas")
    write_listing(listing, options.format or "table", sys.stdout)


def results_of(
    model: Model, values: Iterable[tuple[str, Any]], targets: Sequence[str]
) -> list[tuple[ModelCell, Cell]]:
    """Each cell that `fill --get` names, with its value."""
    survey = Survey(model.package)
    found = [cell for target in targets for cell in survey.results(target)]
    return list(zip(found, model.run(latest(values), [c.target for c in found]), strict=True))


def _with_range(text: str) -> tuple[str, str | None]:
    """`CELL`, or `CELL=LOW;HIGH`."""
    target, mark, ends = text.partition("=")
    return target, ends if mark else None


def study(options: Namespace) -> None:
    asked = Question(
        options.get,
        settings=latest(pairs("--set", options.set)),
        vary=pairs("--vary", options.vary) or None,
        cases=options.cases,
        tornado=list(map(_with_range, options.tornado)) or None,
        change=options.change,
        uncertainty=options.uncertainty,
        trials=options.trials,
        seed=options.seed,
        solve=None if options.solve is None else _with_range(options.solve),
        target=options.target,
        sheet=options.sheet,
        decimal=options.decimal,
    )
    asked.check("--")
    output = options.output
    kind = options.format or (format_of(output) if output else "table")
    if output and options.format and output.suffix.lower() in (".xlsx", ".xlsm"):
        raise InputError(f"--format {kind} does not go with {output}: leave one of them out")
    if output:
        check_distinct(output, [options.book, *asked.files, *options.recipes])
    model = open_model(options.book, decimal=options.decimal, trust_formulas=options.trust_formulas)
    found = answer(model, asked)
    if options.strict:
        be_strict(found.warnings)
    if output:
        save_study(found, output, kind)
        print(f"Wrote {output}")
    else:
        write_study(found, kind, sys.stdout)
    sys.stdout.flush()
    if kind == "csv":  # it has no room for this
        tell("note", [found.method])
    tell("warning", found.warnings)
