"""The five kinds of study. Each chooses its cases, runs them and returns the findings."""

import itertools
import math
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..engine.arguments.glossary import GLOSSARY
from ..engine.arguments.quantity import Quantity
from ..engine.arguments.uncertainties import uncertainty_of
from ..engine.errors import InputError, show
from ..engine.values import AnyValue
from ..xlsx.cells import Cell
from .case_table import CaseTable
from .record import Findings, StudyKind
from .running import Case, PlannedCase, Runner
from .solving import Solver
from .survey import ModelCell
from .tables import as_typed, plain_number
from .uncertainty_table import UncertainRow

_MOST_CASES_IN_A_STUDY = 100_000
_STEPS_OF_A_CURVE = 8


class InputValues(NamedTuple):
    """An input with the values given for it: a list, text such as "1;2;3", or None."""

    target: str
    values: AnyValue

    def listed(self) -> list[AnyValue]:
        if isinstance(self.values, str):
            return [value.strip() for value in self.values.split(";")]
        return list(self.values) if isinstance(self.values, Iterable) else [self.values]


def _check_count(count: int) -> None:
    if count > _MOST_CASES_IN_A_STUDY:
        raise InputError(f"the study has {count:,} cases: the limit is {_MOST_CASES_IN_A_STUDY:,}")


def _run_base(runner: Runner, inputs: Sequence[ModelCell], *, must_work: bool = False) -> Case:
    """Refuse an input that is named twice, and run the base case."""
    seen: set[str] = set()
    for cell in inputs:
        if cell.address in seen:
            raise InputError(f"{cell.address} is given twice: a study changes each input once")
        seen.add(cell.address)
    base = runner.run_base(inputs)
    if base.error and must_work:
        raise InputError(f"the base case fails: {base.error}")
    return base


def _findings(
    runner: Runner,
    kind: StudyKind,
    method: str,
    plans: Mapping[ModelCell, str],
    base: Case,
    cases: Sequence[Case],
) -> Findings:
    """`plans` has each input, with a few words on what the study does to it."""
    return Findings(
        kind=kind,
        model=runner.model.name,
        method=method,
        inputs=tuple(plans),
        results=runner.results,
        base=base,
        cases=tuple(cases),
        plans={cell.target: plan for cell, plan in plans.items()},
    )


def _rounded(number: float) -> float:
    """The nearest whole number. Halves go up, as with Excel's ROUND."""
    return float(math.floor(number + 0.5 + 1e-9))


def grid(runner: Runner, vary: Sequence[InputValues]) -> Findings:
    """Every combination of the inputs' values. The last input changes fastest."""
    inputs = [runner.survey.input(each.target) for each in vary]
    values_by_input = [each.listed() for each in vary]
    plans = {}
    for cell, values in zip(inputs, values_by_input, strict=True):
        if not values or any(isinstance(value, str) and not value for value in values):
            raise InputError(f"{cell.target}: a value to try is missing; write them as in 1;2;3")
        plans[cell] = "; ".join(map(str, values))
    shape = tuple(len(values) for values in values_by_input)
    _check_count(math.prod(shape))

    base = _run_base(runner, inputs)
    targets = [cell.target for cell in inputs]
    cases = [
        PlannedCase(str(number), dict(zip(targets, combination, strict=True)))
        for number, combination in enumerate(itertools.product(*values_by_input), 1)
    ]
    if len(inputs) == 1:
        method = f"{len(cases):,} value(s) of one input"
    else:
        method = f"{len(cases):,} cases: every combination of the inputs' values"
    found = _findings(runner, "grid", method, plans, base, runner.run_all(cases))
    return replace(found, shape=shape)


def listed_cases(runner: Runner, table: CaseTable) -> Findings:
    """The cases that the user has written out."""
    _check_count(len(table.cases))
    base = _run_base(runner, table.inputs)
    method = ". ".join([f"{len(table.cases):,} case(s), each from the base case", *table.notes])
    plans = dict.fromkeys(table.inputs, "As in each case")
    return _findings(runner, "cases", method, plans, base, runner.run_all(table.cases))


def _changed_by_share(cell: ModelCell, value: Cell, share: float) -> list[float]:
    """An input's value, less and plus a share of its size. A whole number moves by at least 1."""
    if not isinstance(value, float) or value == 0 or cell.is_date:
        raise InputError(
            f"{cell.target} is {cell.shown(value) or 'blank'}, which cannot be changed by a"
            f' percentage: give its ends, as in "{cell.target}=LOW;HIGH"'
        )
    low = as_typed(value - share * abs(value))
    high = as_typed(value + share * abs(value))
    if cell.is_whole:
        return [min(_rounded(low), value - 1), max(_rounded(high), value + 1)]
    return [low, high]


def tornado(runner: Runner, given: Sequence[InputValues], change: float) -> Findings:
    """Each input alone at its low and its high value: as given, or else ± `change` of its value."""
    if not 0 < change <= 1:
        raise InputError(f"change is {show(change)}: must be above 0 and at most 1, as in 10%")
    inputs = [runner.survey.input(each.target) for each in given]
    base = _run_base(runner, inputs, must_work=True)
    cases = []
    plans = {}
    for cell, each in zip(inputs, given, strict=True):
        ends: list[AnyValue]
        if each.values is None:
            ends = _changed_by_share(cell, base.inputs[cell.target], change)
            plans[cell] = f"±{100 * change:g}% of its base value"
            if cell.is_whole:
                plans[cell] += ", to a whole number"
        else:
            ends = each.listed()
            plans[cell] = " and ".join(map(str, ends))
        if len(ends) != 2 or "" in ends:
            raise InputError(f"{cell.target}: a tornado takes two values, as in LOW;HIGH")
        low, high = ends
        cases.append(PlannedCase(f"{cell.target} low", {cell.target: low}))
        cases.append(PlannedCase(f"{cell.target} high", {cell.target: high}))
    method = "Each input changed by itself, down and up"
    if any(each.values is None for each in given):
        method += f", by {100 * change:g}% of its value unless its ends were given"
    return _findings(runner, "tornado", method, plans, base, runner.run_all(cases))


def monte_carlo(runner: Runner, rows: Sequence[UncertainRow], trials: int, seed: int) -> Findings:
    """Independent draws. Each cell has its own random stream, so other rows do not change it."""
    trials = int(GLOSSARY["trials"].but(high=_MOST_CASES_IN_A_STUDY).check(trials))
    seed = int(GLOSSARY["seed"].check(seed))
    draws = {}
    plans = {}
    for place, cell, row in rows:
        uncertainty = uncertainty_of(Quantity(cell.target, cell.label, "", ""), row, place)
        stream = np.random.default_rng([seed, zlib.crc32(cell.address.encode())])
        values = uncertainty.quantiles(stream.random(trials)).tolist()
        plans[cell] = uncertainty.described(cell.shown)
        if cell.is_whole:
            values = [_rounded(value) for value in values]
            plans[cell] += "; to a whole number"
        draws[cell.target] = values

    base = _run_base(runner, [row.cell for row in rows], must_work=True)
    cases = [
        PlannedCase(str(trial + 1), {target: values[trial] for target, values in draws.items()})
        for trial in range(trials)
    ]
    method = f"{trials:,} trials with seed {seed}. The inputs are drawn independently"
    return _findings(runner, "monte carlo", method, plans, base, runner.run_all(cases))


def _round_values_around(start: float, root: float) -> list[float]:
    """Evenly spaced round values that take in the base value and the solution."""
    width = abs(root - start) or abs(root) / 10 or 1.0
    least_step = width / _STEPS_OF_A_CURVE
    power = 10.0 ** math.floor(math.log10(least_step))
    step = next(digit * power for digit in (1, 2, 5, 10) if digit * power >= least_step)
    first = math.floor(min(start, root) / step) - 1
    last = math.ceil(max(start, root) / step) + 1
    return [as_typed(multiple * step) for multiple in range(first, last + 1)]


def _search_range(cell: ModelCell, unknown: InputValues, decimal: str) -> list[float]:
    """The two values between which to search, or none if the user gave no range."""
    if unknown.values is None:
        return []
    ends = [plain_number(end, decimal) for end in unknown.listed()]
    if len(ends) != 2 or not ends[0] < ends[1]:
        raise InputError(f"{cell.target}: the range to search is two numbers, as in LOW;HIGH")
    return ends


def solve(runner: Runner, unknown: InputValues, goal: float, decimal: str) -> Findings:
    """The value of an input that makes the first result equal `goal`."""
    cell = runner.survey.input(unknown.target)
    if cell.is_whole:
        raise InputError(f"{cell.target} takes whole numbers: try some with --vary instead")
    ends = _search_range(cell, unknown, decimal)
    base = _run_base(runner, [cell])
    base_value = base.inputs[cell.target]
    if not isinstance(base_value, float | None):
        shown = cell.shown(base_value)
        raise InputError(f"{cell.target} is {shown}, and only a number can be solved for")
    start = base_value or 0.0
    root = Solver(runner, cell, goal).solve(start, ends)
    solved = runner.run_for_findings({cell.target: root}, "Solved")

    def cases_around() -> list[Case]:
        return [runner.run({cell.target: value}) for value in _round_values_around(start, root)]

    result = runner.results[0]
    method = f"The value of {cell.target} at which {result.target} is {result.shown(goal)}"
    plan = f"Solved, between {' and '.join(map(cell.shown, ends))}" if ends else "Solved"
    found = _findings(runner, "solve", method, {cell: plan}, base, [solved])
    return replace(found, cases_around=cases_around)
