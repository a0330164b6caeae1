"""`study`: from a question about a model to its findings, and to a file."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..books.opening import open_model
from ..editing.model import Model
from ..engine.errors import InputError
from ..files.disk import PathLike, check_distinct
from ..inputs.messages import about
from ..inputs.plant_file import be_strict, warn
from ..reports.writing import format_of, text_file
from . import designs
from .doubts import doubts
from .record import Findings, Study
from .running import Runner
from .survey import Survey
from .tables import Reading, number_of, read_cases, read_uncertain
from .text import write_study

CHANGE, TRIALS = 0.1, 1000
_KINDS = ("vary", "cases", "tornado", "uncertainty", "solve")


@dataclass(frozen=True)
class Question:
    """The options of a study. An input comes with its values, or with None."""

    results: Sequence[str]
    settings: Mapping[str, Any] = field(default_factory=dict)
    vary: Sequence[tuple[str, Any]] | None = None
    cases: Any = None
    tornado: Sequence[tuple[str, Any]] | None = None
    change: float | str | None = None
    uncertainty: Any = None
    trials: int | None = None
    seed: int | None = None
    solve: tuple[str, Any] | None = None
    target: float | str | None = None
    sheet: str | None = None
    decimal: str | None = None

    def check(self, flag: str = "") -> None:
        """Refuse options that do not go together. `flag` is what starts an option's name."""
        given = {name for name, value in vars(self).items() if value is not None}
        if len(given.intersection(_KINDS)) != 1:
            raise InputError(f"give one of {', '.join(flag + kind for kind in _KINDS)}")
        for option, kinds in (
            ("change", ["tornado"]),
            ("trials", ["uncertainty"]),
            ("seed", ["uncertainty"]),
            ("target", ["solve"]),
            ("solve", ["target"]),
            ("sheet", ["cases", "uncertainty"]),
        ):
            if option in given and given.isdisjoint(kinds):
                raise InputError(f"{flag}{option} needs {' or '.join(flag + k for k in kinds)}")
        if not self.results or self.vary == [] or self.tornado == []:
            raise InputError("name at least one result, and at least one input")

    @property
    def files(self) -> list[PathLike]:
        tables = self.cases, self.uncertainty
        return [table for table in tables if isinstance(table, str | os.PathLike)]

    def number(self, name: str) -> float:
        try:
            return number_of(getattr(self, name), self.decimal or ".")
        except InputError as error:
            raise about(name, error) from None


def _run(runner: Runner, asked: Question) -> Findings:
    reading = Reading(runner.survey, asked.sheet, asked.decimal)
    if asked.vary is not None:
        return designs.grid(runner, asked.vary)
    if asked.tornado is not None:
        change = CHANGE if asked.change is None else asked.number("change")
        return designs.tornado(runner, asked.tornado, change)
    if asked.solve is not None:
        return designs.solve(runner, *asked.solve, asked.number("target"), asked.decimal or ".")
    if asked.cases is not None:
        return designs.listed(runner, read_cases(asked.cases, reading))
    rows, trials = read_uncertain(asked.uncertainty, reading), asked.trials
    return designs.monte_carlo(runner, rows, TRIALS if trials is None else trials, asked.seed or 0)


def answer(model: Model, asked: Question) -> Findings:
    """Run a study. It is an error if no case at all has results."""
    survey = Survey(model.package)
    settings = tuple((survey.setting(key), str(value)) for key, value in asked.settings.items())
    runner = Runner(model, survey, asked.results, asked.settings)
    found = _run(runner, asked)
    if len(found.failed) == len(found.cases):
        raise InputError(f"every case fails. The first: {found.cases[0].error}")
    return replace(found, settings=settings, warnings=tuple(doubts(found, runner)))


def save_study(found: Findings, output: PathLike, kind: str) -> None:
    if kind == "xlsx":
        from .workbook import build_study

        build_study(found).finish().save(output)
    else:
        with text_file(output, kind) as file:
            write_study(found, kind, file)


def _check_not_the_model(output: Path, model: Model) -> None:
    """A model that was opened from another folder is known by its contents."""
    data = model.package.data
    if output.is_file() and output.stat().st_size == len(data) and output.read_bytes() == data:
        raise InputError(f"{output} holds the model: choose another name for the output")


def _with_values(inputs: Mapping[str, Any] | Iterable[str] | None) -> list[tuple[str, Any]] | None:
    if inputs is None:
        return None
    if isinstance(inputs, Mapping):
        return list(inputs.items())
    return [(inputs, None)] if isinstance(inputs, str) else [(each, None) for each in inputs]


def study(
    model: Model | PathLike,
    results: str | Sequence[str],
    *,
    base: Mapping[str, Any] | None = None,
    vary: Mapping[str, Any] | None = None,
    cases: Any = None,
    tornado: Mapping[str, Any] | Sequence[str] | None = None,
    change: float | None = None,
    uncertainty: Any = None,
    trials: int | None = None,
    seed: int | None = None,
    solve: str | Mapping[str, Any] | None = None,
    target: float | None = None,
    output: PathLike | None = None,
    strict: bool = False,
) -> Study:
    """Run many cases of an Excel model. Give one of vary, cases, tornado, uncertainty and solve.

    Parameters
    ----------
    model
        A model from `open_model`, a workbook's path, or a template's name. It is never changed.
    results
        The cells to read, by address or defined name.
    base
        Values by cell, which make the base case. Other inputs are as they were saved.
    vary
        A list of values for each input. Several inputs make a grid.
    cases
        A table file or a DataFrame with a column for each input; or dictionaries of values by
        cell, in a list or by name.
    tornado, change
        Inputs to change one at a time, down and up by `change` (0.1 unless given); or a
        dictionary with each input's (low, high), or None.
    uncertainty, trials, seed
        A table file, or rows of a cell, a distribution and its parameters, for a Monte Carlo of
        1,000 trials with seed 0 unless given.
    solve, target
        The input to change until the first result equals `target`; or {input: (low, high)}.
    output
        A file to write as well: .xlsx, .csv, .json or .txt.
    strict
        Make any warning an InputError, and write nothing.

    Returns
    -------
    Study
        `rows` has a dictionary for each case, with its inputs, results and `error`; in a tornado,
        for each result and input. `base` is the base case, `summary` a Monte Carlo's statistics
        and `warnings` the doubts, which are Python warnings too. `to_frame()` gives the rows.

    Examples
    --------
    >>> found = study("solar-lcoe-calculator", "lcoe_per_kwh", vary={"life": [20, 30]})
    >>> [row["life"] for row in found.rows]
    [20.0, 30.0]
    """
    unknowns = _with_values(solve) or []
    if len(unknowns) > 1:
        raise InputError("solve takes one input")
    if vary is not None and not isinstance(vary, Mapping):
        raise InputError("vary must be a dictionary with a list of values for each input")
    opened = model if isinstance(model, Model) else open_model(model)
    asked = Question(
        [results] if isinstance(results, str) else list(results),
        settings=base or {},
        vary=_with_values(vary),
        cases=cases,
        tornado=_with_values(tornado),
        change=change,
        uncertainty=uncertainty,
        trials=trials,
        seed=seed,
        solve=next(iter(unknowns), None),
        target=target,
        decimal=opened.decimal,
    )
    asked.check()
    if output is not None:
        format_of(output)
        check_distinct(output, [opened.name, *asked.files])
        _check_not_the_model(Path(output), opened)
    found = answer(opened, asked)
    if strict:
        be_strict(found.warnings)
    if output is not None:
        save_study(found, output, format_of(output))
    warn(found.warnings)
    return Study(found.rows(), found.case_row(found.base), found.summary(), list(found.warnings))
