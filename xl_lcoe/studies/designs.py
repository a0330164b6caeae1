"""The five kinds of study. Each chooses its cases, runs them and returns the findings."""

import itertools
import math
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..engine.arguments.glossary import GLOSSARY
from ..engine.arguments.quantity import Quantity
from ..engine.arguments.uncertainties import uncertainty_of
from ..engine.errors import InputError, show
from ..xlsx.cells import Cell
from .record import Findings, Kind
from .running import MOST_CASES, Case, Runner
from .solving import Solver
from .survey import ModelCell
from .tables import CaseTable, UncertainRow, number_of


def _listed(values: Any) -> list[Any]:
    """The values for one input: a list, or text with `;` between them."""
    if isinstance(values, str):
        return [value.strip() for value in values.split(";")]
    return list(values) if isinstance(values, Iterable) else [values]


def _check_count(count: int) -> None:
    if count > MOST_CASES:
        raise InputError(f"the study has {count:,} cases: the limit is {MOST_CASES:,}")


def _base(runner: Runner, inputs: Sequence[ModelCell], *, must_work: bool = False) -> Case:
    seen: dict[str, ModelCell] = {}
    for cell in inputs:
        if seen.setdefault(cell.address, cell) is not cell:
            raise InputError(f"{cell.address} is given twice: a study changes each input once")
    base = runner.base(inputs)
    if base.error and must_work:
        raise InputError(f"the base case fails: {base.error}")
    return base


def _findings(
    runner: Runner,
    kind: Kind,
    method: str,
    plans: Mapping[ModelCell, str],
    base: Case,
    cases: Sequence[Case],
) -> Findings:
    described = {cell.target: plan for cell, plan in plans.items()}
    name = runner.model.name
    return Findings(kind, name, method, tuple(plans), runner.results, base, tuple(cases), described)


def _whole(number: float) -> float:
    """Halves go up, as with Excel's ROUND."""
    return float(math.floor(number + 0.5 + 1e-9))


def grid(runner: Runner, vary: Sequence[tuple[str, Any]]) -> Findings:
    """Every combination of the inputs' values. The last input changes fastest."""
    inputs = [runner.survey.input(target) for target, _ in vary]
    values = [_listed(each) for _, each in vary]
    for cell, each in zip(inputs, values, strict=True):
        if not each or any(isinstance(value, str) and not value for value in each):
            raise InputError(f"{cell.target}: a value to try is missing; write them as in 1;2;3")
    _check_count(math.prod(map(len, values)))
    base, targets = _base(runner, inputs), [cell.target for cell in inputs]
    combinations = enumerate(itertools.product(*values), 1)
    cases = [(str(n), dict(zip(targets, each, strict=True))) for n, each in combinations]
    plans = {cell: "; ".join(map(str, each)) for cell, each in zip(inputs, values, strict=True)}
    method = f"{len(cases):,} cases: every combination of the inputs' values"
    if len(inputs) == 1:
        method = f"{len(cases):,} value(s) of one input"
    found = _findings(runner, "grid", method, plans, base, runner.run_all(cases))
    return replace(found, shape=tuple(map(len, values)))


def listed(runner: Runner, table: CaseTable) -> Findings:
    """The cases of a table."""
    _check_count(len(table.cases))
    base = _base(runner, table.inputs)
    method = ". ".join([f"{len(table.cases):,} case(s), each from the base case", *table.notes])
    plans = dict.fromkeys(table.inputs, "As in each case")
    return _findings(runner, "cases", method, plans, base, runner.run_all(table.cases))


def _ends(cell: ModelCell, now: Cell, change: float) -> list[Any]:
    """An input's base value, less and plus a share of its size."""
    if not isinstance(now, float) or now == 0 or cell.form == "date":
        raise InputError(
            f"{cell.target} is {cell.shown(now) or 'blank'}, which cannot be changed by a share:"
            f' give its ends, as in "{cell.target}=LOW;HIGH"'
        )
    ends = [float(f"{now + sign * change * abs(now):.15g}") for sign in (-1, 1)]
    if cell.is_whole:
        return [min(_whole(ends[0]), now - 1), max(_whole(ends[1]), now + 1)]
    return ends


def tornado(runner: Runner, swings: Sequence[tuple[str, Any]], change: float) -> Findings:
    """Each input alone at its low and its high value. None for those stands for ± `change`."""
    if not 0 < change <= 1:
        raise InputError(f"change is {show(change)}: must be above 0 and at most 1, as in 10%")
    inputs = [runner.survey.input(target) for target, _ in swings]
    base, cases, plans = _base(runner, inputs, must_work=True), [], {}
    for cell, (_, given) in zip(inputs, swings, strict=True):
        if given is None:
            ends = _ends(cell, base.inputs[cell.target], change)
            plans[cell] = f"±{100 * change:g}% of its base value"
            plans[cell] += ", to a whole number" if cell.is_whole else ""
        else:
            ends = _listed(given)
            plans[cell] = " and ".join(map(str, ends))
        if len(ends) != 2 or "" in ends:
            raise InputError(f"{cell.target}: a tornado takes two values, as in LOW;HIGH")
        for word, value in zip(("low", "high"), ends, strict=True):
            cases.append((f"{cell.target} {word}", {cell.target: value}))
    method = "Each input changed by itself, down and up"
    if any(given is None for _, given in swings):
        method += f", by {100 * change:g}% of its value unless its ends were given"
    return _findings(runner, "tornado", method, plans, base, runner.run_all(cases))


def monte_carlo(runner: Runner, rows: Sequence[UncertainRow], trials: int, seed: int) -> Findings:
    """Independent draws. Each cell has a stream of its own, so other rows do not change it."""
    trials = int(GLOSSARY["trials"].but(high=MOST_CASES).check(trials))
    seed = int(GLOSSARY["seed"].check(seed))
    draws, plans = {}, {}
    for place, cell, row in rows:
        uncertainty = uncertainty_of(Quantity(cell.target, cell.label, "", ""), row, place)
        stream = np.random.default_rng([seed, zlib.crc32(cell.address.encode())])
        values = uncertainty.quantiles(stream.random(trials)).tolist()
        draws[cell.target] = list(map(_whole, values)) if cell.is_whole else values
        plans[cell] = uncertainty.described(cell.shown)
        plans[cell] += "; to a whole number" if cell.is_whole else ""
    base = _base(runner, [row.cell for row in rows], must_work=True)
    cases = [(str(n + 1), {key: each[n] for key, each in draws.items()}) for n in range(trials)]
    method = f"{trials:,} trials with seed {seed}. The inputs are drawn independently"
    return _findings(runner, "monte carlo", method, plans, base, runner.run_all(cases))


def _around(start: float, root: float) -> list[float]:
    """Round values that take in the base value and the solution."""
    width = abs(root - start) or abs(root) / 10 or 1.0
    power = 10.0 ** math.floor(math.log10(width / 8))
    step = next(n * power for n in (1, 2, 5, 10) if n * power >= width / 8)
    first, last = math.floor(min(start, root) / step) - 1, math.ceil(max(start, root) / step) + 1
    return [float(f"{n * step:.15g}") for n in range(first, last + 1)]


def solve(runner: Runner, target: str, between: Any, goal: float, mark: str | None) -> Findings:
    """The value of an input that makes the first result equal `goal`."""
    cell, result = runner.survey.input(target), runner.results[0]
    if cell.is_whole:
        raise InputError(f"{cell.target} takes whole numbers: try some with --vary instead")
    ends = [] if between is None else [number_of(end, mark) for end in _listed(between)]
    if between is not None and (len(ends) != 2 or not ends[0] < ends[1]):
        raise InputError(f"{cell.target}: the range to search is two numbers, as in LOW;HIGH")
    base = _base(runner, [cell])
    start = base.inputs[cell.target]
    if not isinstance(start, float | None):
        raise InputError(f"{cell.target} is {cell.shown(start)}, and only a number can be solved")
    start = start or 0.0
    root = Solver(runner, cell, goal).solve(start, ends)
    solved = runner.kept({cell.target: root}, "Solved")

    def curve() -> list[Case]:
        return [runner.run({cell.target: value}) for value in _around(start, root)]

    method = f"The value of {cell.target} at which {result.target} is {result.shown(goal)}"
    plan = f"Solved, between {' and '.join(map(cell.shown, ends))}" if ends else "Solved"
    return replace(_findings(runner, "solve", method, {cell: plan}, base, [solved]), curve=curve)
