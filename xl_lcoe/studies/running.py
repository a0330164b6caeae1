"""Run a model's cases from one base case, and keep what goes wrong in each."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..editing.model import Model
from ..engine.errors import InputError
from ..engine.values import AnyValue
from ..files.progress import progress
from ..xlsx.cells import Cell
from .survey import ModelCell, Survey
from .tables import plain_number

_MOST_COMPARISONS = 40


class PlannedCase(NamedTuple):
    """A case that is still to be run. `changes` holds the values that it gives to inputs."""

    name: str
    changes: Mapping[str, AnyValue]


@dataclass(frozen=True)
class Case:
    """One run. `inputs` holds those that it changes, by target. One that fails has no results."""

    name: str
    inputs: Mapping[str, Cell]
    results: tuple[Cell, ...] = ()
    error: str = ""

    def result(self, number: int) -> Cell:
        """One of the results, or None if the case fails."""
        return self.results[number] if self.results else None

    def result_or_fails(self, number: int) -> Cell:
        """One of the results, or the word "fails", for a table that people read."""
        return "fails" if self.error else self.results[number]


def latest_last(settings: Iterable[tuple[str, AnyValue]]) -> dict[str, AnyValue]:
    """Settings in the order in which each was last given.

    A cell may be set under two names, such as `capex` and `Inputs!B4`. The later one must win.
    """
    ordered: dict[str, AnyValue] = {}
    for target, value in settings:
        ordered.pop(target, None)
        ordered[target] = value
    return ordered


def _is_same(one: Cell, other: Cell) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-12)
    return one == other


def _verbatim(value: Cell) -> Cell:
    """A value to set again unchanged. As in Excel, an apostrophe keeps text from being parsed."""
    return f"'{value}" if isinstance(value, str) else value


class Runner:
    """A model with the results that are asked of it, and the settings of its base case."""

    def __init__(
        self, model: Model, survey: Survey, targets: Sequence[str], settings: Mapping[str, AnyValue]
    ) -> None:
        self.model = model
        self.survey = survey
        self._settings = dict(settings)
        by_address = {cell.address: cell for target in targets for cell in survey.results(target)}
        self.results = tuple(by_address.values())
        self._runs_counted = 0
        self._runs_by_warning: Counter[str] = Counter()

    def run(self, changes: Mapping[str, AnyValue], name: str = "") -> Case:
        """One case. Its inputs are read back from the model, so "5%" comes back as 0.05."""
        inputs = latest_last([*self._settings.items(), *changes.items()])
        result_targets = [cell.target for cell in self.results]
        try:
            values = self.model.run(inputs, [*result_targets, *changes])
        except InputError as error:
            given = {target: self._as_given(value) for target, value in changes.items()}
            return Case(name, given, error=str(error).replace("\n", "; "))
        count = len(result_targets)
        read_back = dict(zip(changes, values[count:], strict=True))
        return Case(name, read_back, tuple(values[:count]))

    def _as_given(self, value: object) -> Cell:
        """An input of a case that fails, which cannot be read back from the model."""
        if isinstance(value, bool | None):
            return value
        try:
            number = plain_number(value, self.model.decimal or ".")
        except InputError:
            return str(value)
        return number if math.isfinite(number) else str(value)

    def run_for_findings(self, changes: Mapping[str, AnyValue], name: str) -> Case:
        """Run a case that the study shows. Only the model's warnings about these are passed on."""
        case = self.run(changes, name)
        if not case.error:
            self._runs_counted += 1
            self._runs_by_warning.update(set(self.model.warnings))
        return case

    def run_all(self, cases: Sequence[PlannedCase]) -> tuple[Case, ...]:
        return tuple(
            self.run_for_findings(case.changes, case.name) for case in progress(cases, "cases")
        )

    def run_base(self, inputs: Sequence[ModelCell]) -> Case:
        """The base case, with the values that the inputs have in it. A bad setting is an error."""
        targets = [cell.target for cell in inputs]
        values = dict(zip(targets, self.model.run(self._settings, targets), strict=True))
        return replace(self.run_for_findings({}, "Base"), inputs=values)

    @property
    def warnings(self) -> list[str]:
        """What the model warned of, once each, the most frequent first."""
        counts, total = self._runs_by_warning, self._runs_counted
        return [
            text if counts[text] == total else f"in {counts[text]:,} of {total:,} runs: {text}"
            for text in sorted(counts, key=lambda text: (-counts[text], text))
        ]

    def is_idle(self, cell: ModelCell, base: Case, cases: Sequence[Case]) -> bool:
        """Whether putting an input back to its base value leaves the cases' results as they are.

        It tries up to 40 cases, evenly spread. With nothing to compare, the answer is no.
        """
        target = cell.target
        moved = [
            case
            for case in cases
            if case.results and target in case.inputs and case.inputs[target] != base.inputs[target]
        ]
        if not moved:
            return False
        stride = math.ceil(len(moved) / _MOST_COMPARISONS)
        return all(self._is_same_without(cell, case, base) for case in moved[::stride])

    def _is_same_without(self, cell: ModelCell, case: Case, base: Case) -> bool:
        """Whether a case has the same results when it does not change this input."""
        others = {
            target: _verbatim(value)
            for target, value in case.inputs.items()
            if target != cell.target
        }
        without = self.run(others) if others else base
        if without.error:
            return False
        return all(
            _is_same(case.results[number], without.results[number])
            for number, result in enumerate(self.results)
            if result.address != cell.address  # the input itself may be among the results
        )
