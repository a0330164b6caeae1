"""The arguments of one call, broadcast against one another into its cases."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..engine.arguments.kinds import common_shape
from ..engine.arguments.usual_sizes import RATIOS, idle_costs, ratio_doubt, size_doubt, usual_for
from ..engine.errors import InputError
from ..engine.values import AnyValue, Indices, Mask
from ..engine.warning import Doubt, collecting
from ..xlsx.cells import Grid
from .arguments import read_argument
from .catalogue import Entry
from .given import Given, Refusal

_MOST_CASES_IN_A_CALL = 2_000_000


class CaseGroup(NamedTuple):
    """Cases that leave out the same arguments, and so can go to the engine in one call."""

    cases: Indices
    left_out: frozenset[str]


def _read_arguments(entry: Entry, grids: Sequence[Grid]) -> dict[str, Given]:
    """The arguments that are given, by name. A missing or empty grid is a blank cell."""
    surplus = grids[len(entry.arguments) :]
    if any(grid not in ([[None]], [[""]]) for grid in surplus):
        raise InputError(f"{entry.name} takes at most {len(entry.arguments)} arguments")
    by_name = {}
    for number, argument in enumerate(entry.arguments):
        grid = grids[number] if number < len(grids) else []
        if given := read_argument(argument, grid if grid and grid[0] else [[None]]):
            by_name[argument.name] = given
    return by_name


class BroadcastCall:
    """A call's cases, which are numbered row by row within `shape`.

    An argument has cases of its own: one, or a row, a column or a block of them. Each case of the
    call uses one case of each argument.
    """

    def __init__(self, entry: Entry, grids: Sequence[Grid]) -> None:
        self.entry = entry
        self._given = _read_arguments(entry, grids)
        several = {name: each.shape for name, each in self._given.items() if each.shape != (1, 1)}
        if several and entry.single:
            raise InputError(f"{next(iter(several))} holds several cases: {entry.name} takes one")
        self.shape = common_shape(several) or (1, 1)
        self.count = self.shape[0] * self.shape[1]
        if self.count > _MOST_CASES_IN_A_CALL:
            raise InputError(
                f"the ranges make {self.count:,} cases: the limit is {_MOST_CASES_IN_A_CALL:,}"
            )
        # For each argument that has several cases: which of them each case of the call uses.
        self._own_cases: dict[str, Indices] = {}
        for name, (rows, columns) in several.items():
            numbered = np.arange(rows * columns).reshape(rows, columns)
            self._own_cases[name] = np.broadcast_to(numbered, self.shape).ravel()
        # What the engine doubted, each with the cases that it was computing.
        self._engine_doubts: list[tuple[Indices, Doubt]] = []

    def _own_case(self, name: str, case: int) -> int:
        return int(self._own_cases[name][case]) if name in self._own_cases else 0

    def _uses(self, name: str, own_cases: Sequence[int]) -> Mask:
        """For each case of the call, whether it uses one of these cases of an argument."""
        return np.isin(self._own_cases.get(name, np.zeros(self.count, dtype=int)), own_cases)

    def refusals(self) -> dict[int, Refusal]:
        """The cases that an argument refuses.

        An error value in any input is shown before all else. Otherwise the first refusal is.
        """
        found: dict[int, Refusal] = {}
        for name, given in self._given.items():
            if not given.refusals:
                continue
            for case in np.flatnonzero(self._uses(name, list(given.refusals))).tolist():
                refusal = given.refusals[self._own_case(name, case)]
                if case not in found or (refusal.passed_on and not found[case].passed_on):
                    found[case] = refusal
        return found

    def groups(self, refused: Sequence[int]) -> list[CaseGroup]:
        """The cases that are not refused, grouped by the arguments that they leave out."""
        groups = [CaseGroup(np.delete(np.arange(self.count), refused), frozenset())]
        for name, given in self._given.items():
            if not given.omitted:
                continue
            omits = self._uses(name, given.omitted)
            split = []
            for cases, left_out in groups:
                split.append(CaseGroup(cases[omits[cases]], left_out | {name}))
                split.append(CaseGroup(cases[~omits[cases]], left_out))
            groups = split
        return groups

    def compute(self, group: CaseGroup, chosen: Indices) -> AnyValue:
        """The engine's result for some of a group's cases, given by their places in the group."""
        cases = group.cases[chosen]
        values = {
            name: given.take(self._own_cases[name][cases] if name in self._own_cases else 0)
            for name, given in self._given.items()
            if name not in group.left_out
        }
        assert self.entry.function, "LCOEWHY and LCOECHECK are not computed"
        with collecting() as doubts:  # LCOECHECK says what Python would warn of
            result = self.entry.function(**values)
        self._engine_doubts += [(cases, doubt) for doubt in doubts]
        return result

    def result_doubts(self) -> dict[int, list[str]]:
        """What the engine said of the results that have been computed, by case."""
        found = defaultdict(list)
        for cases, (where, explain) in self._engine_doubts:
            for place in np.flatnonzero(np.broadcast_to(where, cases.shape)).tolist():
                found[int(cases[place])].append(explain(place if where.ndim else 0))
        return found

    def input_doubts(self, case: int) -> list[str]:
        """What is unusual about a case's inputs: their sizes, their ratios and idle costs."""
        doubts = []
        sized_inputs = {}
        replacements = {}
        for argument in self.entry.arguments:
            name, quantity = argument.name, argument.quantity
            if name not in self._given:
                continue
            given = self._given[name]
            own_case = self._own_case(name, case)
            if name.startswith(("replacement_", "stack_")):
                replacements[name] = given.take(own_case)
            if given.doubts:
                doubts += given.doubts(own_case)
            elif usual_for(quantity) and own_case not in given.omitted:
                sized_inputs[name] = given.take(own_case)
                values = np.ma.compressed(sized_inputs[name])  # a plant that is left out is masked
                remarks = (size_doubt(quantity, value) for value in values)
                doubts.append(next(filter(None, remarks), ""))  # one is enough for a series
        if "capex" in sized_inputs and "capacity_factor" in sized_inputs:
            for ratio in RATIOS:
                size = float(ratio.of(sized_inputs))
                if size > ratio.odd:
                    doubts.append(ratio_doubt(ratio.name, size))
        doubts += idle_costs(replacements)
        return [doubt for doubt in dict.fromkeys(doubts) if doubt]
