"""Find the value of one input at which a model's result meets a target."""

import itertools
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..engine.errors import InputError
from ..engine.maths.roots import bisect
from ..engine.values import Array
from ..files.progress import waiting
from .running import Runner
from .survey import ModelCell

# How far from the base value the search looks, in multiples of that value.
_STEPS = (0.01, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 0.9, 0.99, 1, 1.5, 2, 3, 5, 10, 30, 100, 1e3, 1e6)
_HALVINGS = 20  # towards a value at which the model fails
_PARTS = 16  # of a range that the user gives
_FLAT = 12  # halvings that give the same two results, which shows a step
_EXACT, _TOLERANCE = 1e-13, 1e-7  # of the target: where the search ends, and what it accepts


class _Decided(Exception):
    """Ends a bisection early, with the value that it has reached."""


class Solver:
    """Searches outwards from `start` for a change of sign, and then bisects it."""

    def __init__(self, runner: Runner, cell: ModelCell, target: float) -> None:
        self.runner, self.cell, self.target = runner, cell, target
        self._gaps: dict[float, float | None] = {}
        self._error = ""
        self._tick: Callable[[], object] = lambda: None

    def gap(self, value: float) -> float | None:
        """The result less the target, or None where the model gives no number."""
        if value not in self._gaps:
            case = self.runner.run({self.cell.target: value})
            self._tick()
            result = case.result(0)
            self._gaps[value] = result - self.target if isinstance(result, float) else None
            self._error = self._error or case.error
        return self._gaps[value]

    def _edge(self, good: float, bad: float) -> Iterator[float]:
        """Values that work, ever nearer to where the model starts to fail."""
        for _ in range(_HALVINGS):
            middle = (good + bad) / 2
            if self.gap(middle) is None:
                bad = middle
            else:
                yield (good := middle)

    def _walk(self, points: Sequence[float]) -> Iterator[tuple[float, float]]:
        """Each step between two values that work, along some points."""
        for last, point in itertools.pairwise(points):
            works = self.gap(last) is not None, self.gap(point) is not None
            if all(works):
                yield last, point
            elif any(works):
                good, bad = (last, point) if works[0] else (point, last)
                yield from itertools.pairwise([good, *self._edge(good, bad)])

    def _brackets(self, start: float, between: Sequence[float]) -> Iterator[tuple[float, float]]:
        if between:
            points = np.linspace(between[0], between[1], _PARTS + 1).tolist()
            yield from sorted(self._walk(points), key=lambda pair: abs(sum(pair) / 2 - start))
            return
        size = abs(start) or 1.0
        up, down = ([start + sign * size * step for step in (0, *_STEPS)] for sign in (1, -1))
        for number in range(len(_STEPS)):
            for side in (up, down):
                yield from self._walk(side[number : number + 2])

    def _root(self, one: float, other: float) -> float | None:
        """The value between two at which the gap is nil, unless the result jumps there."""
        first, last = self.gap(one), self.gap(other)
        if first is None or last is None or first * last > 0:
            return None
        if first == 0 or last == 0:
            return one if first == 0 else other
        scale = abs(self.target) or abs(first - last)
        gaps: list[float] = []

        def signed(point: Array) -> float:
            """The gap. A model can be slow, so this ends the search as soon as it is decided."""
            gap = self.gap(value := float(point))
            if gap is None:
                raise _Decided(value)
            gaps.append(gap)
            is_a_step = len(gaps) > _FLAT and len(set(gaps[-_FLAT:])) <= 2
            if abs(gap) <= _EXACT * scale or is_a_step:
                raise _Decided(value)
            return gap

        try:
            signed(np.asarray(one + (other - one) * first / (first - last)))  # right if linear
            root = float(bisect(signed, one, other))
        except _Decided as decided:
            [root] = decided.args
        gap = self.gap(root)
        return root if gap is not None and abs(gap) <= _TOLERANCE * scale else None

    def solve(self, start: float, between: Sequence[float] = ()) -> float:
        """The solution nearest `start` that the search meets, or an error that says why not."""
        jump = None
        with waiting("solving") as self._tick:
            for one, other in self._brackets(start, between):
                if (root := self._root(one, other)) is not None:
                    return root
                if (self.gap(one) or 0) * (self.gap(other) or 0) < 0:
                    jump = min(one, other), max(one, other)
                    if not self._has_a_pole(*jump):
                        break
        raise InputError(self._why_not(jump))

    def _has_a_pole(self, low: float, high: float) -> bool:
        """Whether the result runs away between two values, as where it divides by 0."""
        ends = max(abs(self.gap(low) or 0), abs(self.gap(high) or 0))
        within = (gap for value, gap in self._gaps.items() if low < value < high)
        return any(gap is None or abs(gap) > ends for gap in within)

    def _why_not(self, jump: tuple[float, float] | None) -> str:
        cell, result = self.cell, self.runner.results[0]
        reached = {x: gap + self.target for x, gap in self._gaps.items() if gap is not None}
        start = f"no value of {cell.target} was found that makes {result.target}"
        start += f" {result.shown(self.target)}"
        if not reached:
            return f"{start}: the model gives no number for any that was tried. {self._error}"
        tried = f"from {cell.shown(min(reached))} to {cell.shown(max(reached))}"
        if min(reached.values()) == max(reached.values()):
            return f"{start}: {tried} it does not move that result"
        nearest = min(reached, key=lambda value: abs(reached[value] - self.target))
        best = f"The nearest is {result.shown(reached[nearest])}, at {cell.shown(nearest, 10)}"
        if jump:
            between = " and ".join(map(cell.shown, jump))
            return f"{start}: the result jumps past it between {between}. {best}"
        return f"{start}, {tried}. {best}"
