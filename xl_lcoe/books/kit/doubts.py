"""The line under the checks: inputs that are valid, but look like a slip of the unit."""

import math
from dataclasses import dataclass, field

from ...engine.arguments.quantity import FRACTION, Quantity
from ...engine.arguments.usual_sizes import usual_for
from .references import F, Place


@dataclass
class Doubts:
    """They change no result and no check.

    `level` is how many of the currency buy a dollar, and `vouched` names inputs not to doubt.
    `last` is a doubt that no edit can lift.
    """

    level: float | F = 1.0
    vouched: frozenset[str] = frozenset()
    last: str = ""
    _tests: dict[str, str] = field(default_factory=dict)

    def add(self, name: str, statement: str, condition: str) -> None:
        """`condition` is other than 0 for each cell that is doubtful."""
        if name not in self.vouched:
            self._tests[statement] = f"IFERROR(SUMPRODUCT({condition})>0,FALSE)"

    def watch(self, quantity: Quantity, place: Place) -> None:
        if (usual := usual_for(quantity)) is None:
            return
        cells, subject = place.seen_from(), f"{quantity.label} ({place.sheet}!{place.area}) is"

        is_share = usual.unit == FRACTION
        if usual.low:
            low = f"{usual.low:.10f}".rstrip("0").rstrip(".")
            limit = f"{usual.low:.0%}" if is_share else f"{low} {usual.unit}"
            statement = f"{subject} below {limit}: is it {usual.if_low}?"
            self.add(quantity.name, statement, f"({cells}<>0)*(ABS({cells})<{low})")
        if usual.high < math.inf:
            high = f"{usual.high:.12G}"
            limit = f"{usual.high:.0%}" if is_share else f"{usual.high:,.12g} {usual.unit}"
            statement = f"{subject} above {limit}: is it {usual.if_high}?"
            if usual.is_money:
                places, high = len(high.partition(".")[2]), f"{high}*[money_level]"
                live = f'"&FIXED({high},{places})&" {usual.unit}'
                statement = F(f'"{statement.replace(limit, live)}"')
            self.add(quantity.name, statement, f"--(ABS({cells})>{high})")

    @property
    def line(self) -> F:
        count = "SUMPRODUCT(--[doubts.applies])"
        first = "INDEX([doubts.statement],MATCH(TRUE,[doubts.applies],0))"
        more = f'IF({count}>1," (and more on the sheet Checks)","")'
        return F(f'IF({count}=0,"","Doubt: "&{first}&{more})')

    @property
    def tests(self) -> dict[str, str]:
        """The formula for each statement."""
        tests = self._tests | ({self.last: "TRUE"} if self.last else {})
        return tests or {"No input has a usual size": "FALSE"}
