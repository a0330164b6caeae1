"""The outcome of a study: its cases, and the tables that are made from them."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from ..engine.maths.ranks import rank_correlations
from ..engine.results.tabular import Tabular
from ..engine.values import AnyValue, Array
from ..xlsx.cells import Cell
from .running import Case
from .survey import ModelCell

StudyKind: TypeAlias = Literal["grid", "cases", "tornado", "monte carlo", "solve"]
# A model's cell may hold a number, text, a boolean or nothing, which only its user can know.
StudyRow: TypeAlias = dict[str, AnyValue]
# A result's statistics and number of trials, and under "rank_correlation" a number for each input.
ResultSummary: TypeAlias = dict[str, AnyValue]

STATISTICS = {
    "mean": "Mean",
    "std": "Standard deviation",
    "min": "Lowest",
    "p10": "P10 (10% of trials are lower)",
    "p50": "P50",
    "p90": "P90 (90% of trials are lower)",
    "max": "Highest",
}
_OWN_KEYS = ("case", "error")


@dataclass(frozen=True)
class Swing:
    """What one input does to one result in a tornado. `size` is the length of its bar."""

    cell: ModelCell
    low: Case
    high: Case
    size: float | None


@dataclass(frozen=True)
class Spread:
    """One result over the trials in which it is a number.

    `correlations` has each input's rank correlation with the result, the strongest first.
    """

    values: Array
    statistics: dict[str, float]
    correlations: dict[ModelCell, float]


@dataclass(frozen=True)
class Findings:
    """All that a study found. A tornado's cases are each input's low one and then its high one.

    `method` says in a sentence what was done, and `plans` what was done to each input.
    `settings` are the cells that were set in every case, each with its value as it was typed.
    """

    kind: StudyKind
    model: str
    method: str
    inputs: tuple[ModelCell, ...]
    results: tuple[ModelCell, ...]
    base: Case
    cases: tuple[Case, ...]
    plans: dict[str, str] = field(default_factory=dict)
    settings: tuple[tuple[ModelCell, str], ...] = ()
    warnings: tuple[str, ...] = ()
    shape: tuple[int, ...] = ()  # of a grid: the number of values of each input
    # Runs cases on both sides of a solution. Only a workbook's chart needs them.
    cases_around: Callable[[], list[Case]] = list

    @property
    def failed(self) -> list[Case]:
        return [case for case in self.cases if case.error]

    def input_of(self, case: Case, cell: ModelCell) -> Cell:
        """The value that an input has in a case, whether or not the case changes it."""
        return case.inputs.get(cell.target, self.base.inputs[cell.target])

    def inputs_of_swing(self, swing: Swing) -> list[Cell]:
        """The low, the base and the high value of a swing's input."""
        return [self.input_of(case, swing.cell) for case in (swing.low, self.base, swing.high)]

    def swings(self, result: int) -> list[Swing]:
        """A tornado's bars, the longest first. A bar spans the base case and both ends."""
        found = []
        for cell, low, high in zip(self.inputs, self.cases[::2], self.cases[1::2], strict=True):
            ends = (case.result(result) for case in (low, self.base, high))
            numbers = [end for end in ends if isinstance(end, float)]
            size = max(numbers) - min(numbers) if len(numbers) > 1 else None
            found.append(Swing(cell, low, high, size))
        return sorted(found, key=lambda swing: -(swing.size or 0))

    def spread(self, result: int) -> Spread | None:
        """A Monte Carlo's statistics of a result; None unless two trials give a number."""
        trials = [case for case in self.cases if isinstance(case.result(result), float)]
        if len(trials) < 2:
            return None
        values = np.array([case.results[result] for case in trials])
        low, p10, p50, p90, high = np.percentile(values, [0, 10, 50, 90, 100])
        figures = values.mean(), values.std(ddof=1), low, p10, p50, p90, high
        statistics = dict(zip(STATISTICS, map(float, figures), strict=True))
        draws = (np.array([case.inputs[cell.target] for case in trials]) for cell in self.inputs)
        by_input = zip(self.inputs, rank_correlations(values, draws).tolist(), strict=True)
        strongest_first = sorted(by_input, key=lambda pair: -abs(pair[1]))
        return Spread(values, statistics, dict(strongest_first))

    def rows(self) -> list[StudyRow]:
        """A row for each case, or in a tornado for each result and input."""
        if self.kind != "tornado":
            return [self.case_row(case) for case in self.cases]
        return [
            self._swing_row(result, swing)
            for result in range(len(self.results))
            for swing in self.swings(result)
        ]

    def case_row(self, case: Case) -> StudyRow:
        return {
            "case": case.name,
            **{_key_of(cell): self.input_of(case, cell) for cell in self.inputs},
            **{_key_of(cell): case.result(number) for number, cell in enumerate(self.results)},
            "error": case.error or None,
        }

    def _swing_row(self, result: int, swing: Swing) -> StudyRow:
        cell = swing.cell
        errors = [case.error for case in (swing.low, swing.high) if case.error]
        return {
            "result": self.results[result].target,
            "input": cell.target,
            "label": cell.label,
            "low_input": self.input_of(swing.low, cell),
            "base_input": self.input_of(self.base, cell),
            "high_input": self.input_of(swing.high, cell),
            "at_low": swing.low.result(result),
            "at_base": self.base.result(result),
            "at_high": swing.high.result(result),
            "swing": swing.size,
            "error": "; ".join(errors) or None,
        }

    def summary(self) -> dict[str, ResultSummary]:
        """For each result of a Monte Carlo: its statistics, and each input's rank correlation."""
        if self.kind != "monte carlo":
            return {}
        summaries = {}
        for number, result in enumerate(self.results):
            if spread := self.spread(number):
                by_target = {cell.target: rank for cell, rank in spread.correlations.items()}
                summaries[result.target] = {
                    "trials": spread.values.size,
                    **spread.statistics,
                    "rank_correlation": by_target,
                }
        return summaries


def _key_of(cell: ModelCell) -> str:
    """What heads a cell's column: its target, unless a column of our own has that name."""
    return cell.address if cell.target in _OWN_KEYS else cell.target


@dataclass(frozen=True)
class Study(Tabular):
    """What `study` returns. `rows` is its table, which `to_frame()` gives as a DataFrame.

    `base` is the row of the base case. `summary` holds a Monte Carlo's statistics by result.
    """

    rows: list[StudyRow] = field(repr=False)
    base: StudyRow
    summary: dict[str, ResultSummary]
    warnings: list[str]

    def _table(self) -> tuple[dict[str, AnyValue], dict[Hashable, AnyValue]]:
        keys = self.rows[0]
        return dict(self.summary), {key: [row[key] for row in self.rows] for key in keys}
