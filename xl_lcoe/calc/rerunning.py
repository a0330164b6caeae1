"""A recalculation that stays loaded, to be given other inputs again and again."""

import functools
from collections.abc import Iterable, Mapping

import numpy as np

from ..xlsx.cells import Cell
from .audit import TRUST_ADVICE, Audit
from .circles import in_circles, names_itself
from .evaluator import Place
from .failures import failures
from .graph import Reads
from .live_book import LiveBook
from .traits import RANDOM, ROAMING


def is_same(one: Cell, other: Cell) -> bool:
    """To Python, TRUE equals 1."""
    return one == other and type(one) is type(other)


class Rerun(Audit):
    """Read its values through `values_of`, since `values` are those of the first inputs."""

    _is_read = True  # whether `_results` are all up to date

    @functools.cached_property
    def _roams(self) -> bool:
        return any(each.functions & ROAMING for each in self.calculation.traits)

    def _is_sound(self) -> bool:
        """A failure or an iteration leaves traces in the evaluator that the next run would see."""
        calculation, numbers = self.calculation, range(len(self.calculation.formulas))
        return not (self._failed or (calculation.iterates and in_circles(calculation, numbers)))

    @functools.cached_property
    def _is_random(self) -> bool:
        return any(each.functions & RANDOM for each in self.calculation.traits)

    @functools.cached_property
    def _is_repeatable(self) -> bool:
        """Beside our own functions a draw is made a constant, and cannot follow its arguments."""
        return not (self._is_random and self.calculation.outside.sites) and self._is_sound()

    @functools.cached_property
    def spilling(self) -> list[int]:
        """The formulas whose results may change in size."""
        calculation = self.calculation
        return [
            number
            for number, formula in enumerate(calculation.formulas)
            if formula.kind == "dynamic" or calculation.spills(number)
        ]

    def _can_take(self, place: Place, value: Cell) -> bool:
        """A cell that is filled or cleared may stop a spill, or lengthen a call's whole column."""
        calculation = self.calculation
        sheet = calculation.sheets[calculation.scope.sheets[place[0]]]
        if (sheet.values.get(place[1:]) is None) == (value is None):
            return True
        spills_here = any(calculation.places[n][0] == place[0] for n in self.spilling)
        return not (spills_here or calculation.outside.sites)

    def change(self, changes: Mapping[Place, Cell]) -> bool:
        """Give some inputs other values. If False, this is spent, and another must be loaded."""
        if not self._is_repeatable or not all(self._can_take(*each) for each in changes.items()):
            return False
        calculation, sheets = self.calculation, list(self.calculation.sheets.values())
        for place, value in changes.items():
            sheets[place[0]].set_constant(*place[1:], value)
            calculation.evaluator.set(place, value)
        # The saved draws stand only while no input is set.
        if self._is_random and not (self._inputs and self._changed_inputs()):
            return False
        calculation.settle()
        if self.reasons or self._roams:  # the verdict may then turn on any result
            vars(self).pop("_unproven", None)
            self.again()
            return self._is_sound()
        self._is_read = False
        return not self._has_failures()

    def _read(self, numbers: Iterable[int]) -> None:
        """Bring the results of some formulas up to date."""
        if self._is_read:
            return
        cells = {number: self.calculation.cells(number) for number in numbers}
        values = iter(self.calculation.evaluator.values([c for n in cells for c in cells[n]]))
        for number, places in cells.items():
            found = (next(values) for _ in places)
            self._results[number] = [0.0 if value is None else value for value in found]

    @functools.cached_property
    def _watch(self) -> "_Watch":
        return _Watch(self.calculation)

    def _has_failures(self) -> bool:
        """Only an error, a spill, or the 0 of a formula that may read itself can be a failure."""
        calculation = self.calculation
        if not calculation.formulas:
            return False
        suspects = self._watch.suspects()
        self._read(suspects)
        unheard = [number for number in suspects if not self._stands(number)]
        if not (unheard or self.spilling or calculation.unsettled):
            return False
        return bool(failures(calculation, self._results, unheard))

    @functools.cached_property
    def _unproven(self) -> set[int]:
        """The formulas that rest on a saved value that we do not get, which may be stale."""
        return self.doubted | self._orphans(self.doubted)

    def kept(self) -> list[str]:
        """A line for each reason why a formula that we cannot compute stands at its saved value."""
        first: dict[str, int] = {}
        for number in filter(self.has_value, sorted(self.reasons)):
            first.setdefault(self.reasons[number], number)
        formulas = self.calculation.formulas
        return [f"{formulas[n].place} keeps its saved value: {why}" for why, n in first.items()]

    def has_value(self, number: int) -> bool:
        return not (number in self.lost or number in self.orphans or number in self._unproven)

    def values_of(self, number: int) -> list[Cell]:
        """The values of the cells that a formula now fills, if it `has_value`."""
        self._read([number])
        return self._value(number) or []

    def cause(self, number: int) -> str:
        """Why a formula has no value that we can vouch for."""
        formulas, roots = self.calculation.formulas, self.lost | self.doubted
        if number in roots:
            return self._reason(number)
        by_reason: dict[str, set[int]] = {}
        for root in sorted(roots):
            by_reason.setdefault(self.reasons[root], set()).add(root)
        groups = list(by_reason.values())
        among = sorted(next((g for g in groups if number in self._orphans(g)), roots))
        while len(among) > 1:
            half = among[: len(among) // 2]
            among = half if number in self._orphans(set(half)) else among[len(half) :]
        return f"it depends on {formulas[among[0]].place}, where {self._reason(among[0])}"

    def _reason(self, number: int) -> str:
        reason = self.why(number) + self._differences.get(number, "")
        return f"{reason}. {TRUST_ADVICE}" if number in self.doubted else reason


class _Watch:
    """Picks out the results that may be failures, without reading them all into Python."""

    def __init__(self, calculation: LiveBook) -> None:
        self._calculation = calculation
        self._look = calculation.evaluator.watch(calculation.places)
        self._reads = Reads(calculation.reader)
        self._may_read_itself = np.zeros(len(calculation.formulas), bool)
        self._is_known = self._may_read_itself.copy()

    def suspects(self) -> list[int]:
        errors, zeros = self._look()
        for number in np.flatnonzero(zeros & ~self._is_known).tolist():
            self._may_read_itself[number] = names_itself(self._calculation, self._reads, number)
        self._is_known |= zeros
        found: list[int] = np.flatnonzero(errors | (zeros & self._may_read_itself)).tolist()
        return found
