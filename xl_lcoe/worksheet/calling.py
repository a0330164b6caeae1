"""Call a function of the catalogue with cells. A bad case is an error in its own cell only."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, is_dataclass
from functools import partial
from typing import cast

import numpy as np

from ..engine.errors import InputError, show, sift, suggest
from ..engine.results.tabular import labelled_values
from ..xlsx.cells import CellError, Grid
from .broadcast import BroadcastCall
from .catalogue import CATALOGUE, CHECK, HELPERS
from .given import Refusal
from .grids import ResultGrid, table_grid


@dataclass
class CallOutcome:
    """The cells of a result, with a Refusal in place of each that is refused.

    `shape` is that of the call's cases, and `refusals` has the refused ones by number.
    """

    cells: ResultGrid
    shape: tuple[int, ...] = (1, 1)
    refusals: dict[int, Refusal] = field(default_factory=dict)

    @classmethod
    def refused(cls, refusal: Refusal) -> "CallOutcome":
        return cls([[refusal]], refusals={0: refusal})

    @property
    def grid(self) -> Grid:
        """The cells as a worksheet shows them, with an error value for each refusal."""
        if not self.refusals:
            return cast(Grid, self.cells)
        return [
            [cell.error if isinstance(cell, Refusal) else cell for cell in row]
            for row in self.cells
        ]


def _table_outcome(result: object) -> CallOutcome:
    """The outcome of a call that returns a table. Any refusal in it is that of its one case."""
    cells = table_grid(result)
    refusals = [cell for row in cells for cell in row if isinstance(cell, Refusal)]
    return CallOutcome(cells, refusals={0: refusals[0]} if refusals else {})


def _compute(cases: BroadcastCall) -> CallOutcome:
    """A number for each case, laid out as the cases are; or a labelled row of several for each."""
    refusals = cases.refusals()
    labels: list[str] = []
    columns: list[np.ndarray] = []  # one for each figure of the result, with a value for each case
    for group in cases.groups(list(refusals)):
        good, result, errors = sift(group.cases.size, partial(cases.compute, group))
        for place, error in errors.items():
            refusals[int(group.cases[place])] = Refusal.of(error)
        if result is None:
            continue
        if cases.entry.single:
            return _table_outcome(result)
        figures = [result]
        if is_dataclass(result):
            parts = list(labelled_values(result))
            labels = [part.label for part in parts]
            figures = [part.value for part in parts]
        columns = columns or [np.empty(cases.count, dtype=object) for _ in figures]
        for column, figure in zip(columns, figures, strict=True):
            column[group.cases[good]] = figure

    if not columns:  # every case is refused
        columns = [np.empty(cases.count, dtype=object)]
    for column in columns:
        for case, refusal in refusals.items():
            column[case] = refusal
    if labels:
        return CallOutcome(
            [list(labels), *np.column_stack(columns).tolist()], cases.shape, refusals
        )
    return CallOutcome(columns[0].reshape(cases.shape).tolist(), cases.shape, refusals)


def _explain(helper: str, arguments: Sequence[Grid]) -> CallOutcome:
    """LCOEWHY and LCOECHECK, whose first argument names the function that the others are for."""
    name = arguments[0][0][0] if arguments else None
    if isinstance(name, CellError):
        return CallOutcome.refused(Refusal(name, f"function_name is {name}", passed_on=True))
    key = str(name).strip().lstrip("=").replace("_", "").upper()
    if key not in CATALOGUE or key in HELPERS:
        return CallOutcome(
            [[f"No function is called {show(name or '')}.{suggest(key, CATALOGUE)}"]]
        )
    try:
        cases = BroadcastCall(CATALOGUE[key], arguments[1:])
        found = _compute(cases)
    except InputError as error:
        return CallOutcome([[Refusal.of(error).reason]])

    verdicts = np.full(found.shape, "OK", dtype=object)
    if helper == CHECK:
        result_doubts = cases.result_doubts()
        for case in set(range(cases.count)) - found.refusals.keys():
            if doubts := cases.input_doubts(case) + result_doubts[case]:
                verdicts.flat[case] = " | ".join(doubts)
    for case, refusal in found.refusals.items():
        verdicts.flat[case] = refusal.reason
    return CallOutcome(verdicts.tolist())


def outcome(name: str, arguments: Sequence[Grid]) -> CallOutcome:
    """The result of a call, with its reasons. An omitted argument is a blank cell."""
    if name in HELPERS:
        return _explain(name, arguments)
    try:
        return _compute(BroadcastCall(CATALOGUE[name], arguments))
    except InputError as error:
        return CallOutcome.refused(Refusal.of(error))


def call(name: str, arguments: Sequence[Grid]) -> Grid:
    """The cells that a worksheet shows for a call."""
    return outcome(name, arguments).grid


def call_for_host(name: str, arguments: Sequence[Grid]) -> Grid:
    """As `call`, but a bug of ours is an error in that one cell, and the spreadsheet goes on."""
    try:
        return call(name, arguments)
    except Exception as error:
        reason = f"xl_lcoe failed on these arguments: {type(error).__name__}: {error}"
        return [[reason if name in HELPERS else CellError.VALUE]]


FUNCTIONS: dict[str, Callable[[Sequence[Grid]], Grid]] = {
    name: partial(call, name) for name in CATALOGUE
}
