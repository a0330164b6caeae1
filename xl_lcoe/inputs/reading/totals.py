"""Guess whether a total holds the parts that are listed beside it, or has them added to it."""

from dataclasses import replace

import numpy as np

from ...engine.values import Mask
from ..costs.assemble import applied
from ..costs.ledger import ROUNDING_MARGIN, LedgerColumn, amounts_used, holds_for_most
from ..messages import Remark, map_option, quoted
from ..words.meanings import COST_PARTS
from .record import Changes, Choice, InputColumn, Question, Severity
from .tables import JoinedTables

_PART_KINDS = {
    "capex": ("epc", "capex_part"),
    "fixed_om": ("fixed_part",),
    "variable_cost": ("variable_part",),
}
_FEWEST_TO_PROVE = 3  # different totals that their parts add up to, for that to be no chance


class _Breakdown:
    """The columns of a cost's total and of its parts, and how their amounts compare."""

    def __init__(self, name: str, totals: list[LedgerColumn], parts: list[LedgerColumn]) -> None:
        self.name = name
        self.totals = totals
        self.parts = parts
        self.epcs = [part for part in parts if part.variant.name == "epc"]
        self.total = amounts_used(totals)
        self.has_both = np.any([part.used for part in parts], axis=0) & (self.total > 0)
        self.of_parts = amounts_used(parts)
        self.epc = amounts_used(self.epcs) if self.epcs else np.zeros(self.total.size)
        self.adds_up = np.abs(self.of_parts - self.total) <= ROUNDING_MARGIN * self.total
        self.is_called_total = any(column.reading.meaning.total for column in totals)

    def _for_most(self, holds: Mask) -> bool:
        return holds_for_most(holds, self.has_both)

    @property
    def _has_epc(self) -> bool:
        return bool(self.epc[self.has_both].any())

    @property
    def _is_proven_sum(self) -> bool:
        """With no word for it and few plants to show it, a sum that fits may be chance."""
        if not self._for_most(self.adds_up):
            return False
        examples = np.unique(self.total[self.has_both & self.adds_up]).size
        return self.is_called_total or self._has_epc or examples >= _FEWEST_TO_PROVE

    def _held(self) -> list[LedgerColumn]:
        """The parts that the total seems to hold already."""
        several_add_up = len(self.parts) > 1 and self._for_most(self.adds_up)
        if self.is_called_total or self._is_proven_sum or several_add_up:
            return self.parts
        if self._for_most(self.epc >= self.total / 2):
            return self.parts if self._for_most(self.of_parts < self.total) else self.epcs
        return []

    def changes(self) -> Changes:
        """A part that is held counts only for the plants that have no total."""
        if not self.has_both.any():
            return {}
        held = self._held()
        if not held and not self._has_epc:
            return {}
        parts = [part.reading for part in held or self.epcs]
        if self._is_proven_sum:
            question, why = None, f"the parts add up to {quoted(c.label for c in self.totals)}"
        else:
            question, why = self._question(parts, are_held=bool(held)), ""
        return {p.label: replace(p.guessed(question, why), if_blank=bool(held)) for p in parts}

    def _question(self, parts: list[InputColumn], *, are_held: bool) -> Question:
        total_labels = [column.label for column in self.totals]
        part_labels = [part.label for part in parts]
        totals, listed = quoted(total_labels), quoted(part_labels)
        adding = tuple(
            Choice(label, map_option(label, self.name), "added up")
            for label in (*total_labels, *part_labels)
        )
        holding = tuple(replace(p, if_blank=True).choice(said=f"within {totals}") for p in parts)
        if are_held:
            cause, taken, other = f"{totals} is assumed to include {listed}", holding, adding
        else:
            cause, taken, other = f"{listed} is added to {totals}", adding, holding
        kept = tuple(choice._replace(said="") for choice in taken)
        return Question(Remark(cause, plants=self.has_both), Severity.WARNING, (kept, other), kept)


def parts_within_total(name: str, columns: list[InputColumn], tables: JoinedTables) -> Changes:
    """Guess which parts the cost `name` holds already, by applying the reading as it stands."""

    def is_listed(column: InputColumn) -> bool:
        return not column.layer.is_option and not column.if_blank

    def is_undecided(column: InputColumn) -> bool:
        is_part = column.variant.kind in _PART_KINDS[name]
        return is_part and is_listed(column) and not tables.is_final(column)

    if not any(map(is_undecided, columns)):
        return {}
    used = [c for c in applied(columns, tables).ledger.in_use() if is_listed(c.reading)]
    totals = [c for c in used if c.variant.gives == name and c.variant.name not in COST_PARTS]
    parts = [column for column in used if is_undecided(column.reading)]
    return _Breakdown(name, totals, parts).changes() if totals and parts else {}
