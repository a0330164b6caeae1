"""Doubts: warnings about inputs that are valid, but look as if they were in the wrong unit."""

import math
from dataclasses import dataclass, field

from ...engine.arguments.quantity import FRACTION, Quantity
from ...engine.arguments.usual_sizes import usual_for
from .references import F, Place


@dataclass
class Doubts:
    """A workbook's doubts. They show under the verdict, and change no result and no check.

    `level` is about how many of the currency buy a dollar. `with_stated_units` names the inputs
    whose units the user has given, which are not doubted. `last` is a doubt that always shows,
    after any others.
    """

    level: float | F = 1.0
    with_stated_units: frozenset[str] = frozenset()
    last: str = ""
    _tests: dict[str, str] = field(default_factory=dict)

    def add(self, name: str, statement: str, condition: str) -> None:
        """Doubt the input `name` while the formula `condition` is above 0 for any of its cells."""
        if name not in self.with_stated_units:
            self._tests[statement] = f"IFERROR(SUMPRODUCT({condition})>0,FALSE)"

    def watch(self, quantity: Quantity, place: Place) -> None:
        """Doubt an input that is below or above the usual sizes of its quantity."""
        usual = usual_for(quantity)
        if usual is None:
            return
        cells = place.seen_from()
        subject = f"{quantity.label} ({place.sheet}!{place.area}) is"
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
            if usual.is_money:  # the limit follows the currency, so the statement is a formula
                places = len(high.partition(".")[2])
                high = f"{high}*[money_level]"
                live_limit = f'"&FIXED({high},{places})&" {usual.unit}'
                statement = F(f'"{statement.replace(limit, live_limit)}"')
            self.add(quantity.name, statement, f"--(ABS({cells})>{high})")

    @property
    def line(self) -> F:
        """A formula for the line that shows the first doubt that applies."""
        count = "SUMPRODUCT(--[doubts.applies])"
        first = "INDEX([doubts.statement],MATCH(TRUE,[doubts.applies],0))"
        more = f'IF({count}>1," (and more on the sheet Checks)","")'
        return F(f'IF({count}=0,"","Doubt: "&{first}&{more})')

    @property
    def tests(self) -> dict[str, str]:
        """The formula for each statement."""
        tests = dict(self._tests)
        if self.last:
            tests[self.last] = "TRUE"
        return tests or {"No input has a usual size": "FALSE"}
