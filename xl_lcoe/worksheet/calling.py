"""Call a function of the catalogue with cells. A bad case is an error in its own cell only."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, is_dataclass
from functools import partial
from typing import Any

import numpy as np

from ..engine.arguments.kinds import common_shape
from ..engine.arguments.usual_sizes import RATIOS, idle_costs, ratio_doubt, size_doubt, usual_for
from ..engine.errors import InputError, show, sift, suggest
from ..engine.results.tabular import labelled_values
from ..engine.warning import Doubt, collecting
from ..xlsx.cells import CellError, Grid
from .arguments import Given, Refusal, read_argument
from .catalogue import CATALOGUE, CHECK, HELPERS, Entry
from .grids import table_grid

_MOST_CASES = 2_000_000


@dataclass
class Outcome:
    """The cells of a result, with Refusals among them, and the verdict on each case."""

    cells: list[list[Any]]
    shape: tuple[int, ...] = (1, 1)
    refusals: dict[int, Refusal] = field(default_factory=dict)

    @classmethod
    def refused(cls, refusal: Refusal) -> "Outcome":
        return cls([[refusal]], refusals={0: refusal})

    @property
    def grid(self) -> Grid:
        if not self.refusals:
            return self.cells
        return [[c.error if type(c) is Refusal else c for c in row] for row in self.cells]


class _Cases:
    """The arguments of one call, broadcast against one another."""

    def __init__(self, entry: Entry, given: dict[str, Given]) -> None:
        self.entry, self.given = entry, given
        several = {name: each.shape for name, each in given.items() if each.shape != (1, 1)}
        if several and entry.single:
            raise InputError(f"{next(iter(several))} holds several cases: {entry.name} takes one")
        self.shape = common_shape(several) or (1, 1)
        self.count = self.shape[0] * self.shape[1]
        if self.count > _MOST_CASES:
            raise InputError(f"the ranges make {self.count:,} cases: the limit is {_MOST_CASES:,}")
        self.doubts: list[tuple[Any, Doubt]] = []  # of the results, each with the cases of its call
        # For each argument with several cases: which of its own cases each result uses.
        self.own = {
            name: np.broadcast_to(np.arange(rows * columns).reshape(rows, -1), self.shape).ravel()
            for name, (rows, columns) in several.items()
        }

    def _among(self, name: str, cases: Sequence[int]) -> Any:
        return np.isin(self.own.get(name, np.zeros(self.count, dtype=int)), cases)

    def refusals(self) -> dict[int, Refusal]:
        """The first argument's refusal counts, but an error in an input comes before any."""
        found: dict[int, Refusal] = {}
        for name, given in self.given.items():
            if not given.refusals:
                continue
            for case in np.flatnonzero(self._among(name, list(given.refusals))).tolist():
                refusal = given.refusals[int(self.own[name][case]) if name in self.own else 0]
                if case not in found or refusal.passed_on > found[case].passed_on:
                    found[case] = refusal
        return found

    def groups(self, refused: Sequence[int]) -> list[tuple[Any, set[str]]]:
        """The cases still to compute, grouped by the arguments that they leave out."""
        groups: list[tuple[Any, set[str]]] = [(np.delete(np.arange(self.count), refused), set())]
        for name, given in self.given.items():
            if given.omitted:
                blank = self._among(name, given.omitted)
                groups = [
                    group
                    for cases, left in groups
                    for group in (
                        (cases[blank[cases]], left | {name}),
                        (cases[~blank[cases]], left),
                    )
                ]
        return groups

    def compute(self, cases: Any, left_out: set[str], chosen: Any) -> Any:
        values = {
            name: given.take(self.own[name][cases[chosen]] if name in self.own else 0)
            for name, given in self.given.items()
            if name not in left_out
        }
        with collecting() as doubts:  # LCOECHECK says what Python would warn of
            result = self.entry.function(**values)  # type: ignore[misc]
        self.doubts += [(cases[chosen], each) for each in doubts]
        return result

    def doubts_by_case(self) -> dict[int, list[str]]:
        """What the engine said of the results that have been computed."""
        found = defaultdict(list)
        for cases, (where, explain) in self.doubts:
            for number in np.flatnonzero(np.broadcast_to(where, cases.shape)).tolist():
                found[int(cases[number])].append(explain(number if where.ndim else 0))
        return found


def _compute(cases: _Cases) -> Outcome:
    entry, refusals = cases.entry, cases.refusals()
    labels: list[str] = []
    columns: list[Any] = []
    for group, left_out in cases.groups(list(refusals)):
        good, result, errors = sift(group.size, partial(cases.compute, group, left_out))
        refusals |= {int(group[case]): Refusal.of(error) for case, error in errors.items()}
        if result is None:
            continue
        if entry.single:
            cells = table_grid(result)
            holes = (cell for row in cells for cell in row if type(cell) is Refusal)
            return Outcome(cells, refusals=dict(zip([0], holes, strict=False)))
        parts = list(labelled_values(result)) if is_dataclass(result) else []
        labels = [part.label for part in parts]
        values = [part.value for part in parts] or [result]
        columns = columns or [np.empty(cases.count, dtype=object) for _ in values]
        for column, value in zip(columns, values, strict=True):
            column[group[good]] = value
    columns = columns or [np.empty(cases.count, dtype=object)]
    for column in columns:
        for case, refusal in refusals.items():
            column[case] = refusal
    if labels:
        return Outcome([labels, *np.column_stack(columns).tolist()], cases.shape, refusals)
    return Outcome(columns[0].reshape(cases.shape).tolist(), cases.shape, refusals)


def _doubts(cases: _Cases, case: int) -> list[str]:
    found, plain, parts = [], {}, {}
    for argument in cases.entry.arguments:
        if (given := cases.given.get(argument.name)) is None:
            continue
        own = int(cases.own[argument.name][case]) if argument.name in cases.own else 0
        if argument.name.startswith(("replacement_", "stack_")):
            parts[argument.name] = given.take(own)
        if given.doubts:
            found += given.doubts(own)
        elif usual_for(argument.quantity) and own not in given.omitted:
            plain[argument.name] = given.take(own)
            sizes = (size_doubt(argument.quantity, v) for v in np.ravel(plain[argument.name]))
            found.append(next(filter(None, sizes), ""))  # one is enough for a series
    for ratio in RATIOS if "capex" in plain and "capacity_factor" in plain else ():
        if (size := float(ratio.of(plain))) > ratio.odd:
            found.append(ratio_doubt(ratio.name, size))
    return list(dict.fromkeys(filter(None, [*found, *idle_costs(parts)])))


def _explain(helper: str, arguments: Sequence[Grid]) -> Outcome:
    """LCOEWHY and LCOECHECK."""
    name = arguments[0][0][0] if arguments else None
    if isinstance(name, CellError):
        return Outcome.refused(Refusal(name, f"function_name is {name}", True))
    key = str(name).strip().lstrip("=").replace("_", "").upper()
    if key not in CATALOGUE or key in HELPERS:
        return Outcome([[f"No function is called {show(name or '')}.{suggest(key, CATALOGUE)}"]])
    try:
        found = _compute(cases := _cases_of(key, arguments[1:]))
    except InputError as error:
        return Outcome([[Refusal.of(error).reason]])
    verdicts = np.full(found.shape, "OK", dtype=object)
    if helper == CHECK:
        of_results = cases.doubts_by_case()
        for case in set(range(cases.count)) - found.refusals.keys():
            verdicts.flat[case] = " | ".join([*_doubts(cases, case), *of_results[case]]) or "OK"
    for case, refusal in found.refusals.items():
        verdicts.flat[case] = refusal.reason
    return Outcome(verdicts.tolist())


def _cases_of(name: str, arguments: Sequence[Grid]) -> _Cases:
    entry = CATALOGUE[name]
    blank: Grid = [[None]]
    if any(grid not in (blank, [[""]]) for grid in arguments[len(entry.arguments) :]):
        raise InputError(f"{entry.name} takes at most {len(entry.arguments)} arguments")
    given = {}
    for number, argument in enumerate(entry.arguments):
        grid = arguments[number] if number < len(arguments) else blank
        if read := read_argument(argument, grid if grid and grid[0] else blank):
            given[argument.name] = read
    return _Cases(entry, given)


def outcome(name: str, arguments: Sequence[Grid]) -> Outcome:
    """The result of a call, with its reasons. An omitted argument is a blank cell."""
    if name in HELPERS:
        return _explain(name, arguments)
    try:
        return _compute(_cases_of(name, arguments))
    except InputError as error:
        return Outcome.refused(Refusal.of(error))


def call(name: str, arguments: Sequence[Grid]) -> Grid:
    """The cells that a worksheet shows for a call."""
    return outcome(name, arguments).grid


def call_for_host(name: str, arguments: Sequence[Grid]) -> Grid:
    """For a spreadsheet that stays open: a fault of ours is an error in that one call's cell."""
    try:
        return call(name, arguments)
    except Exception as error:
        reason = f"xl_lcoe failed on these arguments: {type(error).__name__}: {error}"
        return [[reason if name in HELPERS else CellError.VALUE]]


FUNCTIONS: dict[str, Callable[[Sequence[Grid]], Grid]] = {n: partial(call, n) for n in CATALOGUE}
