"""Catch a slip of the unit: costs that contradict each other, or that no real plant has."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...engine.arguments.usual_sizes import RATIOS, ratio_doubt
from ..costs.assemble import Applied
from ..costs.ledger import Column
from ..messages import Advised, Problem, Remark, listing, map_option, quoted
from ..reading.record import Answer, Choice, Question, Severity
from ..reading.tables import Tables
from .own_lcoe import OwnLcoe
from .sizes import Sizes

_BESIDE_A_HEAT_RATE = 3  # this many times the capex in fuel is then enough to ask
_WRITE_UNITS = "Write each unit in its label"


def _is_other(answers: tuple[Answer, ...]) -> bool:
    return any(choice.said for answer in answers for choice in answer)


class Slips(Sizes):
    """The questions, bad plants and warnings that follow from a table's sizes."""

    def __init__(self, plants: Applied, good: Any, tables: Tables) -> None:
        super().__init__(plants.ledger, good, tables.tool.energy_units if tables.tool else ())
        self.fields, self.tables, self.answers = plants.fields, tables, self.readings()

    def _is_settled(self, column: Column) -> bool:
        """Whether the user has vouched for the unit. In a cell, only the label can."""
        reading = column.reading
        return reading.meaning.forced or (not self.tables.in_file and reading.measure.is_stated)

    def _contradictions(self) -> Iterator[tuple[dict[int, str], list[Column]]]:
        """For each running cost: where it is impossible beside the capex, and who is to blame."""
        for ratio in RATIOS:
            columns = [c for c in self.costs if c.form.feeds == ratio.name]
            if not (unsettled := [column for column in columns if not self._is_settled(column)]):
                continue
            sizes, total = ratio.of(self.fields), self.fields[ratio.name]
            fuels = [
                c for c in columns if c.form.kind == "fuel" and not c.reading.measure.is_stated
            ]
            may_be_price = self.burners and any(map(self.is_odd, fuels))
            limit = _BESIDE_A_HEAT_RATE if may_be_price else ratio.impossible
            share = sum(np.where(c.used, np.abs(np.nan_to_num(c.amounts)), 0) for c in unsettled)
            if (bad := self.good & (sizes > limit) & (2 * share >= total)).any():
                causes = {
                    n: ratio_doubt(ratio.name, sizes[n]) for n in np.flatnonzero(bad).tolist()
                }
                yield causes, [c for c in unsettled if (bad & (10 * c.amounts > total)).any()]

    def impossible(self, own: OwnLcoe | None, names: list[str]) -> Question | dict[int, Problem]:
        """The plants that cannot be right; or a question, if it is a matter of the whole table."""
        causes: dict[int, str] = {}
        kept: list[Choice] = []
        if own is not None and (far := np.flatnonzero(~np.isnan(multiple := own.multiple))).size:
            theirs = f"the table's own '{own.label}', read {own.unit.removeprefix('in ')}"
            causes = {
                n: f"the LCOE comes to {multiple[n]:,.4g} times {theirs}" for n in far.tolist()
            }
            kept.append(Choice(own.label, map_option(own.label, "unused")))
        doubted = [column for column in self.costs if self.is_odd(column)]
        for more, columns in self._contradictions():
            causes, doubted = causes | more, doubted + columns
        if not causes:
            return {}
        kept = [*(column.reading.choice() for column in dict.fromkeys(doubted)), *kept]
        lines, first = self.tables.main, min(causes)
        bare = (c for c in doubted if not c.reading.measure.is_stated)
        is_general = any(_is_other(self.answers.get(column, ())) for column in bare)
        if is_general or 2 * len(causes) > np.count_nonzero(self.good):
            cause = f"{lines.line_name(lines.plants[first])} ('{names[first]}'): {causes[first]}"
            cause += f" ({len(causes):,} plants are as far out)" if len(causes) > 1 else ""
            return Question(Remark(cause, in_cell=_WRITE_UNITS), Severity.REFUSAL, (), tuple(kept))
        settle = " ".join(choice.option for choice in kept)
        cures = (
            f"Check its figures; if they are right, give {settle}",
            "Check its figures and units",
        )
        return {
            number: Problem(lines.line_name(lines.plants[number]), Advised(Remark(cause, *cures)))
            for number, cause in causes.items()
        }

    def questions(self) -> Iterator[Question]:
        """One for each cost that is odd, or that would be as usual in another unit."""
        money = self.currency if self.level > 1 else "dollars or euros"
        odd = [column for column in self.costs if self.is_odd(column)]
        cause = f"{listing(map(self.example, odd))}, which is odd in {money}" if odd else ""
        for column in dict.fromkeys([*odd, *self.answers]):
            answers, kept = self.answers.get(column, ()), (column.reading.choice(),)
            if column in odd:
                remark = Remark(cause, "", _WRITE_UNITS, self.odd[column])
                yield Question(remark, Severity.WARNING, answers, kept)
            elif _is_other(answers) and not column.fault:
                other = next(choice.said for answer in answers for choice in answer if choice.said)
                bare = f"{self.example(column)} as read, but has no unit and may be {other}"
                remark = Remark(bare, "", _WRITE_UNITS, self.counts[column])
                yield Question(remark, Severity.MILD, answers, kept)
        yield from self.odd_shares()

    def warnings(self) -> Iterator[Remark]:
        """Of single plants that stand out."""
        stray: dict[str, list[Column]] = {}
        for column in self.costs:
            if self.odd[column].any() and not self.is_odd(column):
                stray.setdefault(column.form.name, []).append(column)
        for columns in stray.values():
            first = min(columns, key=lambda column: self.odd[column].argmax())
            plants = self.ledger.any(self.odd[column] for column in columns)
            yield Remark(f"{self.example(first)}, which is odd", plants=plants)
        for ratio in RATIOS:
            sizes = ratio.of(self.fields)
            columns = [
                c for c in self.ledger.columns if c.form.feeds == ratio.name and c.used.any()
            ]
            plants = self.good & (sizes > ratio.odd) & ~self.ledger.any(self.odd.values())
            if plants.any() and not all(column.reading.meaning.forced for column in columns):
                cure = f"Check the units of {quoted(column.label for column in columns)}"
                yield Remark(ratio_doubt(ratio.name, sizes[plants.argmax()]), cure, plants=plants)
