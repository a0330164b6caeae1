"""`study`: from what is asked about a model to its findings, and to a file."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeAlias

from ..books.opening import open_model
from ..editing.model import Model
from ..engine.errors import InputError
from ..engine.help.python_types import FrameLike
from ..engine.values import AnyValue
from ..files.disk import PathLike, check_distinct
from ..inputs.messages import about, be_strict, warn
from ..reports.outputs import format_of_file, text_file
from . import designs
from .case_table import read_cases
from .designs import InputValues
from .doubts import study_warnings
from .record import Findings, Study
from .running import Runner
from .survey import Survey
from .tables import TableContext, plain_number
from .text import write_study
from .uncertainty_table import read_uncertain

ValuesByCell: TypeAlias = Mapping[str, AnyValue]
AnyCases: TypeAlias = (
    PathLike | FrameLike | Iterable[ValuesByCell] | Mapping[AnyValue, ValuesByCell]
)
AnyUncertainty: TypeAlias = PathLike | FrameLike | Sequence[Sequence[object]]

_DEFAULT_CHANGE = 0.1
_DEFAULT_TRIALS = 1000
_STUDY_OPTIONS = ("vary", "cases", "tornado", "uncertainty", "solve")
# Each of these options makes sense only with one of some others.
_COMPANIONS = {
    "change": ["tornado"],
    "trials": ["uncertainty"],
    "seed": ["uncertainty"],
    "target": ["solve"],
    "solve": ["target"],
    "sheet": ["cases", "uncertainty"],
}


@dataclass(frozen=True)
class StudyOptions:
    """What is asked of a study, from Python or the command line. None is an option not given."""

    results: Sequence[str]
    settings: ValuesByCell = field(default_factory=dict)
    vary: Sequence[InputValues] | None = None
    cases: AnyCases | None = None
    tornado: Sequence[InputValues] | None = None
    change: float | str | None = None
    uncertainty: AnyUncertainty | None = None
    trials: int | None = None
    seed: int | None = None
    solve: InputValues | None = None
    target: float | str | None = None
    sheet: str | None = None
    decimal: str | None = None

    def check(self, prefix: str = "") -> None:
        """Refuse options that do not go together. Messages put `prefix` before an option's name."""
        given = {name for name, value in vars(self).items() if value is not None}
        if len(given.intersection(_STUDY_OPTIONS)) != 1:
            raise InputError(f"give one of {', '.join(prefix + name for name in _STUDY_OPTIONS)}")
        for option, companions in _COMPANIONS.items():
            if option in given and given.isdisjoint(companions):
                needed = " or ".join(prefix + name for name in companions)
                raise InputError(f"{prefix}{option} needs {needed}")
        if not self.results or self.vary == [] or self.tornado == []:
            raise InputError("name at least one result, and at least one input")

    @property
    def files(self) -> list[PathLike]:
        """The table files that the study reads."""
        tables = self.cases, self.uncertainty
        return [table for table in tables if isinstance(table, str | os.PathLike)]


def _number(option: str, value: object, decimal: str) -> float:
    try:
        return plain_number(value, decimal)
    except InputError as error:
        raise about(option, error) from None


def _run_design(runner: Runner, asked: StudyOptions) -> Findings:
    """Run the kind of study that is asked for."""
    decimal = asked.decimal or "."
    if asked.vary is not None:
        return designs.grid(runner, asked.vary)
    if asked.tornado is not None:
        change = _DEFAULT_CHANGE if asked.change is None else asked.change
        return designs.tornado(runner, asked.tornado, _number("change", change, decimal))
    if asked.solve is not None:
        return designs.solve(runner, asked.solve, _number("target", asked.target, decimal), decimal)
    context = TableContext(runner.survey, asked.sheet, asked.decimal)
    if asked.cases is not None:
        return designs.listed_cases(runner, read_cases(asked.cases, context))
    rows = read_uncertain(asked.uncertainty, context)
    trials = _DEFAULT_TRIALS if asked.trials is None else asked.trials
    return designs.monte_carlo(runner, rows, trials, asked.seed or 0)


def run_study(model: Model, asked: StudyOptions) -> Findings:
    """Run a study, and add its warnings. It is an error if no case at all has results."""
    survey = Survey(model.package)
    settings = tuple((survey.setting(key), str(value)) for key, value in asked.settings.items())
    runner = Runner(model, survey, asked.results, asked.settings)
    found = _run_design(runner, asked)
    if len(found.failed) == len(found.cases):
        raise InputError(f"every case fails. The first: {found.cases[0].error}")
    return replace(found, settings=settings, warnings=tuple(study_warnings(found, runner)))


def save_study(found: Findings, output: PathLike, format: str) -> None:
    if format == "xlsx":
        from .workbook.building import build_study

        build_study(found).finish().save(output)
    else:
        with text_file(output, format) as file:
            write_study(found, format, file)


def _check_not_the_model(output: Path, model: Model) -> None:
    """Refuse to write over the model, known by its contents, as the current folder may change."""
    data = model.package.data
    if output.is_file() and output.stat().st_size == len(data) and output.read_bytes() == data:
        raise InputError(f"{output} holds the model: choose another name for the output")


def _with_values(inputs: ValuesByCell | Iterable[str] | None) -> list[InputValues] | None:
    """One input, a list of inputs, or a dictionary of their values, each in the same form."""
    if inputs is None:
        return None
    if isinstance(inputs, Mapping):
        return [InputValues(target, values) for target, values in inputs.items()]
    targets = [inputs] if isinstance(inputs, str) else inputs
    return [InputValues(target, None) for target in targets]


def study(
    model: Model | PathLike,
    results: str | Iterable[str],
    *,
    base: ValuesByCell | None = None,
    vary: ValuesByCell | None = None,
    cases: AnyCases | None = None,
    tornado: ValuesByCell | Iterable[str] | None = None,
    change: float | str | None = None,
    uncertainty: AnyUncertainty | None = None,
    trials: int | None = None,
    seed: int | None = None,
    solve: str | ValuesByCell | None = None,
    target: float | str | None = None,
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
        and `warnings` what was also raised as Python warnings. `to_frame()` gives the rows.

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
    asked = StudyOptions(
        [results] if isinstance(results, str) else list(results),
        settings=base or {},
        vary=_with_values(vary),
        cases=cases,
        tornado=_with_values(tornado),
        change=change,
        uncertainty=uncertainty,
        trials=trials,
        seed=seed,
        solve=unknowns[0] if unknowns else None,
        target=target,
        decimal=opened.decimal,
    )
    asked.check()
    if output is not None:
        format_of_file(output)  # a wrong ending is refused before the cases are run
        check_distinct(output, [opened.name, *asked.files])
        _check_not_the_model(Path(output), opened)
    found = run_study(opened, asked)
    if strict:
        be_strict(found.warnings)
    if output is not None:
        save_study(found, output, format_of_file(output))
    warn(found.warnings)
    return Study(found.rows(), found.case_row(found.base), found.summary(), list(found.warnings))
