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
_DISTANCES = (
    *(0, 0.01, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 0.9, 0.99),
    *(1, 1.5, 2, 3, 5, 10, 30, 100, 1e3, 1e6),
)
_HALVINGS_TOWARDS_A_FAILURE = 20
_STEPS_IN_A_GIVEN_RANGE = 16
_HALVINGS_THAT_SHOW_A_JUMP = 12  # if they all give the same two results
# These two are shares of the target.
_GAP_THAT_ENDS_THE_SEARCH = 1e-13
_GAP_ACCEPTED = 1e-7


class _Decided(Exception):
    """Ends a bisection early, with the value that it has reached."""

    def __init__(self, value: float) -> None:
        self.value = value


class Solver:
    """Searches outwards from the base value until the result passes the target, and then bisects.

    The gap at a value of the input is the first result less the target.
    """

    def __init__(self, runner: Runner, cell: ModelCell, target: float) -> None:
        self._runner = runner
        self._cell = cell
        self._target = target
        self._gaps: dict[float, float | None] = {}  # at every value that has been tried
        self._first_error = ""
        self._show_progress: Callable[[], object] = lambda: None

    def _gap(self, value: float) -> float | None:
        """The gap at a value, or None where the model gives no number."""
        if value not in self._gaps:
            case = self._runner.run({self._cell.target: value})
            self._show_progress()
            result = case.result(0)
            self._gaps[value] = result - self._target if isinstance(result, float) else None
            self._first_error = self._first_error or case.error
        return self._gaps[value]

    def _towards_failure(self, works: float, fails: float) -> list[float]:
        """Values that work, from the one given, ever nearer to where the model starts to fail."""
        values = [works]
        for _ in range(_HALVINGS_TOWARDS_A_FAILURE):
            middle = (values[-1] + fails) / 2
            if self._gap(middle) is None:
                fails = middle
            else:
                values.append(middle)
        return values

    def _steps(self, points: Sequence[float]) -> Iterator[tuple[float, float]]:
        """Along some points, each pair of neighbouring values at which the model works."""
        for one, other in itertools.pairwise(points):
            one_works = self._gap(one) is not None
            other_works = self._gap(other) is not None
            if one_works and other_works:
                yield one, other
            elif one_works:
                yield from itertools.pairwise(self._towards_failure(one, other))
            elif other_works:
                yield from itertools.pairwise(self._towards_failure(other, one))

    def _intervals(self, start: float, between: Sequence[float]) -> Iterator[tuple[float, float]]:
        """The intervals to search, the nearest to `start` first."""
        if between:
            points = np.linspace(between[0], between[1], _STEPS_IN_A_GIVEN_RANGE + 1).tolist()
            yield from sorted(self._steps(points), key=lambda ends: abs(sum(ends) / 2 - start))
            return
        size = abs(start) or 1.0
        for near, far in itertools.pairwise(_DISTANCES):
            yield from self._steps([start + size * near, start + size * far])
            yield from self._steps([start - size * near, start - size * far])

    def _root(self, one: float, other: float) -> float | None:
        """The value between two at which the gap is zero. None if there is none, as at a jump."""
        at_one, at_other = self._gap(one), self._gap(other)
        if at_one is None or at_other is None or at_one * at_other > 0:
            return None
        if at_one == 0:
            return one
        if at_other == 0:
            return other
        scale = abs(self._target) or abs(at_one - at_other)
        gaps_seen: list[float] = []

        def gap_or_stop(point: Array) -> float:
            """The gap. A model can be slow, so this ends the search as soon as it is decided."""
            value = float(point)
            gap = self._gap(value)
            if gap is None:
                raise _Decided(value)
            gaps_seen.append(gap)
            recent = gaps_seen[-_HALVINGS_THAT_SHOW_A_JUMP:]
            is_a_jump = len(gaps_seen) > len(recent) and len(set(recent)) <= 2
            if is_a_jump or abs(gap) <= _GAP_THAT_ENDS_THE_SEARCH * scale:
                raise _Decided(value)
            return gap

        root_if_linear = one + (other - one) * at_one / (at_one - at_other)
        try:
            gap_or_stop(np.asarray(root_if_linear))
            root = float(bisect(gap_or_stop, one, other))
        except _Decided as decided:
            root = decided.value
        gap = self._gap(root)
        return root if gap is not None and abs(gap) <= _GAP_ACCEPTED * scale else None

    def solve(self, start: float, between: Sequence[float] = ()) -> float:
        """The solution nearest `start` that the search meets, or an error that says why not."""
        jump = None
        with waiting("solving") as show_progress:
            self._show_progress = show_progress
            for one, other in self._intervals(start, between):
                root = self._root(one, other)
                if root is not None:
                    return root
                passes_the_target = (self._gap(one) or 0) * (self._gap(other) or 0) < 0
                if passes_the_target:
                    jump = min(one, other), max(one, other)
                    if not self._has_a_pole(*jump):  # beyond a pole there may yet be a solution
                        break
        raise InputError(self._why_not(jump))

    def _has_a_pole(self, low: float, high: float) -> bool:
        """Whether the result runs away between two values, as where it divides by 0."""
        largest_at_an_end = max(abs(self._gap(low) or 0), abs(self._gap(high) or 0))
        within = (gap for value, gap in self._gaps.items() if low < value < high)
        return any(gap is None or abs(gap) > largest_at_an_end for gap in within)

    def _why_not(self, jump: tuple[float, float] | None) -> str:
        cell, result, target = self._cell, self._runner.results[0], self._target
        opening = f"no value of {cell.target} was found that makes {result.target}"
        opening += f" {result.shown(target)}"
        reached = {value: gap + target for value, gap in self._gaps.items() if gap is not None}
        if not reached:
            cause = "the model gives no number for any that was tried"
            return f"{opening}: {cause}. {self._first_error}"
        tried = f"from {cell.shown(min(reached))} to {cell.shown(max(reached))}"
        if min(reached.values()) == max(reached.values()):
            return f"{opening}: {tried} it does not move that result"
        nearest = min(reached, key=lambda value: abs(reached[value] - target))
        best = f"The nearest is {result.shown(reached[nearest])}, at {cell.shown(nearest, 10)}"
        if jump:
            between = " and ".join(map(cell.shown, jump))
            return f"{opening}: the result jumps past it between {between}. {best}"
        return f"{opening}, {tried}. {best}"
