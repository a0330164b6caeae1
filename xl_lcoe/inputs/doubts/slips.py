"""Catch a slip of the unit, and put one question that settles it either way."""

from typing import Any

import numpy as np

from ...engine.doubts import RATIOS, USUAL, ratio_doubt, size_doubt
from ...engine.quantity import FRACTION, Array
from ..costs.accounts import mostly
from ..costs.columns import Column
from ..costs.ledger import Ledger
from ..messages import Advised, Problem, Remark, listing, map_option, quoted
from .guesses import Guesser, as_read, describe
from .own_lcoe import OwnLcoe
from .sizes import USUAL_IN_TABLES, per_kw

_BESIDE_A_HEAT_RATE = 3  # this many times the capex in fuel is then enough to ask


def _is_settled(column: Column, in_file: bool) -> bool:
    """Whether the user has vouched for the unit. In a cell, only the label can."""
    return column.meaning.forced or (not in_file and column.unit.is_stated)


class Slips(Guesser):
    """The refusals and warnings that follow from a table's sizes."""

    def __init__(self, ledger: Ledger, good: Any, in_file: bool) -> None:
        super().__init__(ledger, good)
        self.in_file = in_file

    def question(self, cause: str, doubted: list[Column], also: str = "", **more: Any) -> Remark:
        """The cause, and a line of options for each way to settle it."""
        readings = self.guesses()
        lines = [
            f"If {describe(guesses)}: {' '.join(guess.option for guess in guesses)}"
            for guesses in readings
        ]
        changed = [guess.column for guesses in readings[:1] for guess in guesses]
        kept = [c for c in dict.fromkeys([*doubted, *changed]) if not c.fault and c.used.any()]
        options = [*(column.option(as_read(column)) for column in kept), *filter(None, [also])]
        if options and not any(c.lacks_unit and c.used.any() for c in self.ledger.columns):
            lines.append(f"If the table is right as it was read: {' '.join(options)}")
        in_cell = "Write each unit in its label"
        in_cell += f", if {describe(readings[0])}" if readings else ""
        return Remark(cause, "".join(f"\n  {line}" for line in lines), in_cell, **more)

    def _contradictions(self, fields: dict[str, Any]) -> list[tuple[Any, Array, list[Column], str]]:
        """For each running cost: where it is impossible beside the capex, and who is to blame."""
        found = []
        for ratio in RATIOS:
            columns = [column for column in self.costs if column.form.feeds == ratio.name]
            unsettled = [column for column in columns if not _is_settled(column, self.in_file)]
            if not unsettled:
                continue
            sizes = ratio.of(fields)
            limit = _BESIDE_A_HEAT_RATE if self.bare_fuel() in columns else ratio.impossible
            share = sum(np.where(c.used, np.abs(np.nan_to_num(c.amounts)), 0) for c in unsettled)
            bad = self.good & (sizes > limit) & (2 * share >= fields[ratio.name])
            if bad.any():
                large = [
                    c for c in unsettled if (bad & (10 * c.amounts > fields[ratio.name])).any()
                ]
                found.append((bad, sizes, large, ratio.name))
        return found

    def refuse(
        self, fields: dict[str, Any], own: OwnLcoe | None, names: list[str], lines: Any
    ) -> dict[int, Problem]:
        """The plants that cannot be right. Raises if it is a matter of the whole table."""
        causes: dict[int, str] = {}
        doubted, also = [], ""
        if own is not None:
            for number in np.flatnonzero(~np.isnan(multiple := own.multiple)).tolist():
                causes[number] = (
                    f"the LCOE comes to {multiple[number]:,.4g} times the table's own"
                    f" '{own.label}', read {own.unit.removeprefix('in ')}"
                )
                also = map_option(own.label, "unused")
        for bad, sizes, columns, name in self._contradictions(fields):
            doubted += columns
            for number in np.flatnonzero(bad).tolist():
                causes[number] = ratio_doubt(name, sizes[number])
        if not causes:
            return {}
        doubted += [column for column in self.costs if self.is_odd(column)]
        first = min(causes)
        is_general = any(
            not g.column.unit.is_stated and g.column in doubted for r in self.guesses() for g in r
        )
        if is_general or 2 * len(causes) > np.count_nonzero(self.good):
            cause = f"{lines(first)} ('{names[first]}'): {causes[first]}"
            cause += f" ({len(causes):,} plants are as far out)" * (len(causes) > 1)
            self.ledger.faults.append(self.question(cause, doubted, also))
            return {}
        settle = " ".join([*(column.option(as_read(column)) for column in doubted), also]).strip()
        cure = f"Check its figures; if they are right, give {settle}", "Check its figures and units"
        return {n: Problem(lines(n), Advised(Remark(cause, *cure))) for n, cause in causes.items()}

    def _example(self, column: Column) -> str:
        number = int(self.odd[column].argmax())
        unit = USUAL_IN_TABLES[column.form.name].unit
        return f"'{column.label}' is {per_kw(column)[number]:,.7g} {unit}"

    def odd_columns(self) -> Remark | None:
        """The question about columns whose sizes are odd throughout."""
        odd = [
            column for column in self.costs if self.is_odd(column) and not self._is_sparse(column)
        ]
        if not odd:
            return None
        cause = f"{listing(map(self._example, odd))}, which is odd in dollars or euros"
        if self.level > 1:
            cause = cause.replace("dollars or euros", self.currency)
        return self.question(cause, odd, plants=self.ledger.any(self.odd[c] for c in odd))

    def _is_sparse(self, column: Column) -> bool:
        """In long form, a unit that a few plants state is no slip of the whole table."""
        kin = self.ledger.any(self.counts(c) for c in self.costs if c.form.kind == column.form.kind)
        return column.is_long and column.unit.is_stated and not mostly(self.counts(column), kin)

    def warnings(self, fields: dict[str, Any]) -> list[Remark]:
        found = [question] if (question := self.odd_columns()) else []
        asked = found[0].plants if found else False
        stray: dict[str, list[Column]] = {}
        for column in self.costs:
            if self.odd[column].any() and (not self.is_odd(column) or self._is_sparse(column)):
                stray.setdefault(column.form.name, []).append(column)
        for columns in stray.values():
            plants = self.ledger.any(self.odd[column] for column in columns)
            first = min(columns, key=lambda column: self.odd[column].argmax())
            found.append(Remark(f"{self._example(first)}, which is odd", plants=plants))
            asked = asked | plants
        for ratio in RATIOS:
            sizes = ratio.of(fields)
            columns = [
                c for c in self.ledger.columns if c.form.feeds == ratio.name and c.used.any()
            ]
            plants = self.good & (sizes > ratio.odd) & ~np.asarray(asked)
            if plants.any() and not all(column.meaning.forced for column in columns):
                cause = ratio_doubt(ratio.name, sizes[plants.argmax()])
                cure = f"Check the units of {quoted(column.label for column in columns)}"
                found.append(Remark(cause, cure, plants=plants))
        return found + self._odd_shares()

    def _odd_shares(self) -> list[Remark]:
        found = []
        for column in self.ledger.columns:
            usual = USUAL.get(column.form.name)
            if not usual or usual.unit != FRACTION or column.meaning.forced:
                continue
            odd = self.counts(column) & (usual.is_low(column.values) | usual.is_high(column.values))
            if odd.any():
                doubt = size_doubt(column.form.quantity, column.values[odd.argmax()])
                cure = f"If so, give {column.option('%')}; if not, {column.option('fraction')}"
                is_bare = not column.unit.is_stated and usual.if_high
                found.append(Remark(doubt, cure if is_bare else "", plants=odd))
        return found
