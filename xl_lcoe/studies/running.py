"""Run a model's cases from one base case, and keep what goes wrong in each."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..editing.model import Model
from ..engine.errors import InputError
from ..files.progress import progress
from ..xlsx.cells import Cell
from .survey import ModelCell, Survey
from .tables import number_of

MOST_CASES = 100_000
_MOST_COMPARISONS = 40


@dataclass(frozen=True)
class Case:
    """One run. `inputs` holds those that it changes, by target. One that fails has no results."""

    name: str
    inputs: Mapping[str, Cell]
    results: tuple[Cell, ...] = ()
    error: str = ""

    def result(self, number: int) -> Cell:
        return self.results[number] if self.results else None


def latest(settings: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """Settings in the order in which each was last given, so that the last for a cell wins."""
    found: dict[str, Any] = {}
    for target, value in settings:
        found.pop(target, None)
        found[target] = value
    return found


def _is_same(one: Cell, other: Cell) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-12)
    return one == other


class Runner:
    """A model with the results that are asked of it, and the settings of its base case."""

    def __init__(
        self, model: Model, survey: Survey, targets: Sequence[str], settings: Mapping[str, Any]
    ) -> None:
        self.model, self.survey, self.settings = model, survey, dict(settings)
        cells = [cell for target in targets for cell in survey.results(target)]
        self.results = tuple({cell.address: cell for cell in cells}.values())
        self._warnings: Counter[str] = Counter()
        self._runs = 0

    def run(self, changes: Mapping[str, Any], name: str = "") -> Case:
        """One case. Its inputs are read back from the model, so "5%" comes back as 0.05."""
        inputs = latest([*self.settings.items(), *changes.items()])
        try:
            values = self.model.run(inputs, [*(cell.target for cell in self.results), *changes])
        except InputError as error:
            given = {target: self._as_given(value) for target, value in changes.items()}
            return Case(name, given, error="; ".join(str(error).split("\n")))
        count = len(self.results)
        return Case(name, dict(zip(changes, values[count:], strict=True)), tuple(values[:count]))

    def _as_given(self, value: Any) -> Cell:
        """An input of a case that fails, which the model cannot be asked for."""
        try:
            number = number_of(value, self.model.decimal or ".")
        except InputError:
            return value if isinstance(value, bool | None) else str(value)
        return number if math.isfinite(number) else str(value)

    def kept(self, changes: Mapping[str, Any], name: str) -> Case:
        """A case that the study shows, so that the model's warnings about it count."""
        case = self.run(changes, name)
        if not case.error:
            self._runs += 1
            self._warnings.update(set(self.model.warnings))
        return case

    def run_all(self, cases: Sequence[tuple[str, Mapping[str, Any]]]) -> tuple[Case, ...]:
        return tuple(self.kept(changes, name) for name, changes in progress(cases, "cases"))

    def base(self, inputs: Sequence[ModelCell]) -> Case:
        """The base case, with the values that the inputs have in it. A bad setting is an error."""
        targets = [cell.target for cell in inputs]
        values = dict(zip(targets, self.model.run(self.settings, targets), strict=True))
        case = self.kept({}, "Base")
        return Case(case.name, values, case.results, case.error)

    @property
    def warnings(self) -> list[str]:
        """What the model warned of, once each."""
        return [
            text if count == self._runs else f"in {count:,} of {self._runs:,} runs: {text}"
            for text, count in sorted(self._warnings.items(), key=lambda each: (-each[1], each[0]))
        ]

    def is_idle(self, cell: ModelCell, base: Case, cases: Sequence[Case]) -> bool:
        """Whether putting an input back to its base value leaves the cases' results as they are.

        It tries up to 40 cases, evenly spread. With nothing to compare, the answer is no.
        """
        target, compared = cell.target, False
        moved = [
            case
            for case in cases
            if case.results and target in case.inputs and case.inputs[target] != base.inputs[target]
        ]
        for case in moved[:: math.ceil(len(moved) / _MOST_COMPARISONS) or 1]:
            others = {key: _verbatim(value) for key, value in case.inputs.items() if key != target}
            without = self.run(others) if others else base
            if without.error:
                return False
            pairs = zip(self.results, case.results, without.results, strict=True)
            if not all(_is_same(a, b) for each, a, b in pairs if each.address != cell.address):
                return False
            compared = True
        return compared


def _verbatim(value: Cell) -> Cell:
    """A value that the model gave, in the form in which it is taken back unchanged."""
    return f"'{value}" if isinstance(value, str) else value
