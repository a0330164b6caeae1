"""Catch a wrong unit by costs that contradict each other, or that no real plant has."""

from collections.abc import Iterator

import numpy as np

from ...engine.arguments.usual_sizes import RATIOS, ratio_doubt
from ...engine.values import Mask
from ..costs.assemble import AppliedReading
from ..costs.ledger import LedgerColumn
from ..messages import Advised, Problem, Remark, listing, map_option, quoted
from ..reading.record import Answer, Choice, Question, Severity
from ..reading.tables import JoinedTables
from .own_lcoe import OwnLcoe
from .size_check import SizeCheck

# Beside a heat rate, an odd fuel cost of this many times the capex may be a fuel price.
_BESIDE_A_HEAT_RATE = 3
_WRITE_UNITS = "Write each unit in its label"


def _offers_another_reading(answers: tuple[Answer, ...]) -> bool:
    return any(choice.said for answer in answers for choice in answer)


def _far_from_own_lcoe(own: OwnLcoe) -> dict[int, str]:
    """What to say of each plant whose LCOE is a multiple, or a fraction, of the table's own."""
    multiple = own.multiple
    theirs = f"the table's own '{own.label}', read {own.unit.removeprefix('in ')}"
    return {
        number: f"the LCOE comes to {multiple[number]:,.4g} times {theirs}"
        for number in np.flatnonzero(~np.isnan(multiple)).tolist()
    }


class UnitCheck(SizeCheck):
    """The questions, bad plants and warnings that follow from a table's sizes."""

    def __init__(self, plants: AppliedReading, good: Mask, tables: JoinedTables) -> None:
        super().__init__(plants.ledger, good, tables.tool.energy_units if tables.tool else ())
        self.fields = plants.fields
        self.tables = tables
        self.answers = self.likely_answers()

    def _is_settled(self, column: LedgerColumn) -> bool:
        """Whether the user has confirmed the unit: by an option, or in a worksheet by the label."""
        reading = column.reading
        is_in_label = not self.tables.in_file and reading.measure.is_stated
        return reading.meaning.has_given_unit or is_in_label

    def _may_be_fuel_price(self, column: LedgerColumn) -> bool:
        is_bare_fuel = column.variant.kind == "fuel" and not column.reading.measure.is_stated
        return is_bare_fuel and bool(self.heat_rates) and self.is_odd(column)

    def _contradictions(self) -> Iterator[tuple[dict[int, str], list[LedgerColumn]]]:
        """For each running cost that is impossible beside the capex: why, and by which columns."""
        for ratio in RATIOS:
            columns = [c for c in self.costs if c.variant.feeds == ratio.name]
            unsettled = [column for column in columns if not self._is_settled(column)]
            if not unsettled:
                continue
            sizes, total = ratio.of(self.fields), self.fields[ratio.name]
            may_be_price = any(map(self._may_be_fuel_price, columns))
            limit = _BESIDE_A_HEAT_RATE if may_be_price else ratio.impossible
            share = sum(np.where(c.used, np.abs(np.nan_to_num(c.amounts)), 0) for c in unsettled)
            is_mostly_unsettled = 2 * share >= total
            bad = self.good & (sizes > limit) & is_mostly_unsettled
            if bad.any():
                causes = {
                    n: ratio_doubt(ratio.name, sizes[n]) for n in np.flatnonzero(bad).tolist()
                }
                over_a_tenth = [c for c in unsettled if (bad & (10 * c.amounts > total)).any()]
                yield causes, over_a_tenth

    def impossible(self, own: OwnLcoe | None, names: list[str]) -> Question | dict[int, Problem]:
        """The plants that cannot be right; or a question, if it is a matter of the whole table."""
        causes = _far_from_own_lcoe(own) if own else {}
        without_own = [Choice(own.label, map_option(own.label, "unused"))] if own and causes else []
        doubted = [column for column in self.costs if self.is_odd(column)]
        for more_causes, columns in self._contradictions():
            causes |= more_causes
            doubted += columns
        if not causes:
            return {}
        kept = (*(column.reading.choice() for column in dict.fromkeys(doubted)), *without_own)
        bare = (column for column in doubted if not column.reading.measure.is_stated)
        has_other_unit = any(_offers_another_reading(self.answers.get(c, ())) for c in bare)
        if has_other_unit or 2 * len(causes) > np.count_nonzero(self.good):
            first = min(causes)
            cause = f"{self._line_of(first)} ('{names[first]}'): {causes[first]}"
            if len(causes) > 1:
                cause += f" ({len(causes):,} plants in all are far out of line)"
            return Question(Remark(cause, in_cell=_WRITE_UNITS), Severity.REFUSAL, kept=kept)
        cure = f"Check its figures; if they are right, give {' '.join(c.option for c in kept)}"
        return {
            n: Problem(
                self._line_of(n), Advised(Remark(cause, cure, "Check its figures and units"))
            )
            for n, cause in causes.items()
        }

    def _line_of(self, plant: int) -> str:
        return self.tables.main.line_name(self.tables.main.plants[plant])

    def questions(self) -> Iterator[Question]:
        """A question for each cost that is odd, or that would be as usual in another unit."""
        money = self.currency if self.level > 1 else "dollars or euros"
        odd = [column for column in self.costs if self.is_odd(column)]
        cause = (
            f"{listing(map(self.example, odd))}, which is an unusual size in {money}" if odd else ""
        )
        for column in dict.fromkeys([*odd, *self.answers]):
            answers, kept = self.answers.get(column, ()), (column.reading.choice(),)
            if column in odd:
                remark = Remark(cause, in_cell=_WRITE_UNITS, plants=self.odd[column])
                yield Question(remark, Severity.WARNING, answers, kept)
            elif _offers_another_reading(answers) and not column.fault:
                other = next(choice.said for answer in answers for choice in answer if choice.said)
                bare = f"{self.example(column)} as read, but has no unit and may be {other}"
                remark = Remark(bare, in_cell=_WRITE_UNITS, plants=self.judged[column])
                yield Question(remark, Severity.MILD, answers, kept)
        yield from self.odd_shares()

    def warnings(self) -> Iterator[Remark]:
        """Warnings about single plants that stand out from the rest."""
        stray: dict[str, list[LedgerColumn]] = {}
        for column in self.costs:
            if self.odd[column].any() and not self.is_odd(column):
                stray.setdefault(column.variant.name, []).append(column)
        for columns in stray.values():
            first = min(columns, key=lambda column: self.odd[column].argmax())
            plants = self.ledger.any_of(self.odd[column] for column in columns)
            yield Remark(f"{self.example(first)}, which is an unusual size", plants=plants)
        for ratio in RATIOS:
            sizes = ratio.of(self.fields)
            columns = [c for c in self.ledger.in_use() if c.variant.feeds == ratio.name]
            plants = self.good & (sizes > ratio.odd) & ~self.ledger.any_of(self.odd.values())
            if plants.any() and not all(
                column.reading.meaning.has_given_unit for column in columns
            ):
                cure = f"Check the units of {quoted(column.label for column in columns)}"
                yield Remark(ratio_doubt(ratio.name, sizes[plants.argmax()]), cure, plants=plants)
