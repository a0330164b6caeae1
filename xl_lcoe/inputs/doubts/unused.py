"""The numbers that play no part. Each is named, and some look as if they should count."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...engine.arguments.plant import EXTRAS
from ...engine.arguments.quantity import FLAG, FRACTION
from ...engine.values import Mask
from ..messages import Remark, few, map_option, short_label
from ..reading.labelling import rough_numbers
from ..reading.proposing import inputs_among
from ..reading.record import Answer, ColumnReading, Layer, Question, Reading, Severity
from ..reading.tables import JoinedTables
from ..words.cells import text_of
from ..words.label_index import has_word_for
from ..words.labels import is_cost_unit, read_label, unit_in
from ..words.meanings import VARIANTS
from ..words.near_misses import NearMiss, near_miss
from ..words.units import parse_unit
from ..words.usual_costs import COST_SIZES, median_size
from ..words.vocabulary import VOCABULARY, words
from .size_check import by_size, likely

_HOW_TO_COUNT = 'Give --map "LABEL=INPUT (UNIT)" to count one, or --map "LABEL=unused"'
_MOST_COLUMNS_NAMED = 200
_PART_OF_COST = {"capex": "capex_part", "fixed_om": "fixed_part", "variable_cost": "variable_part"}
_BY_SHAPE = {"/P": "capex", "/PY": "fixed_om", "/E": "variable_cost"}
_A_COST = "it looks like a cost"
_LARGEST_FRACTION = 2  # a share whose median is larger is offered as percents


class UnusedColumn(NamedTuple):
    """A column of numbers that is not used, and what is known of it."""

    column: ColumnReading
    heading: str
    unit: str
    size: float  # the median of its numbers, or NaN if all are 0
    miss: NearMiss | None

    @property
    def is_cost(self) -> bool:
        if (known := read_label(self.heading)) and known.variant.is_money:
            return True
        if is_cost_unit(self.unit):
            return has_word_for(self.heading, "costs") or not has_word_for(self.heading, "prices")
        return has_word_for(self.heading, "costs")

    @property
    def is_near_miss(self) -> bool:
        """Whether its label is nearly an input's, and not just another cost that shares a word."""
        return self.miss is not None and not (self.miss.loose and self.is_cost)

    @property
    def why_it_may_count(self) -> str:
        """Why it should perhaps count, if there is a reason."""
        known = read_label(self.heading)
        if known and known.variant.name in EXTRAS:
            return self.column.why
        if np.isnan(self.size):
            return ""
        if self.is_cost:
            return _A_COST
        if has_word_for(self.heading, "losses") or "derate" in words(self.heading):
            return "it changes the output, so the capacity factor should hold it"
        return ""

    @property
    def comment(self) -> str:
        """What to say in brackets after its label, if anything."""
        is_time = has_word_for(self.heading, "durations") or len(words(self.heading)) == 1
        if (
            has_word_for(self.heading, "building")
            and is_time
            and not self.is_cost
            and not self.column.why
        ):
            return "the capital cost may hold its effect; if that is overnight, call it build_years"
        return self.column.why or self.why_it_may_count

    @property
    def stops_a_function(self) -> bool:
        """Whether it looks so much like an uncounted cost that a worksheet function refuses it.

        Prices, totals and plain sums of money do not, as a model has those beside its inputs.
        """
        heading, parsed = self.heading, parse_unit(self.unit)
        if (known := read_label(heading)) and (
            known.variant.is_money or known.variant.name in EXTRAS
        ):
            return (
                bool(self.why_it_may_count)
                and "sum" not in self.column.why
                and self.column.place >= 0
            )
        is_rate = has_word_for(heading, "costs") or parsed is None or parsed.shape != "/"
        is_beside = has_word_for(heading, "prices") or has_word_for(heading, "total")
        return (
            self.why_it_may_count == _A_COST
            and is_cost_unit(self.unit)
            and is_rate
            and not is_beside
        )


class UnusedColumns:
    """All that a reading leaves unused and unexplained, in the plants that are `good`."""

    def __init__(self, reading: Reading, tables: JoinedTables, good: Mask) -> None:
        self.tables = tables
        self.good = good
        inputs = inputs_among(reading.columns)
        self.given = {column.variant for column in inputs if column.layer != Layer.DEFAULT}
        columns = [column for column in reading.columns if column.is_unexplained]
        self.columns = [found for column in columns if (found := self._unused(column))]

    def _wanted(self) -> set[str]:
        """The names of the variants that the table lacks, and that an unknown label may mean."""
        fed = {variant.feeds for variant in self.given} - {"variable_cost"}
        lacking = {name for name, variant in VARIANTS.items() if variant.feeds not in fed}
        return lacking - {variant.name for variant in self.given}

    def _near_miss(self, column: ColumnReading, heading: str) -> NearMiss | None:
        if column.why or "value" in words(heading):
            return None
        miss = near_miss(heading, self._wanted())
        if miss and miss.variant.name == "capacity" and (miss.loose or not self.tables.in_file):
            return None  # no LCOE needs it
        return miss

    def _unused(self, column: ColumnReading) -> UnusedColumn | None:
        if column.place < 0:
            return UnusedColumn(column, heading="", unit="", size=np.nan, miss=None)
        layout, cells = self.tables.layout_of(column), self.tables.cells(column)
        if not column.table and not self.good.all():
            cells = [cells[number] for number in np.flatnonzero(self.good).tolist()]
        texts = {text_of(cell) for cell in set(cells)} - {""}
        if not texts:  # in long form, it is of other technologies
            return None
        numbers = rough_numbers(cells)
        has_amounts_in_words = np.isnan(numbers).all() and texts - {"0", "-"}
        size = 1.0 if has_amounts_in_words else median_size(numbers)
        heading = layout.heading(column.place)
        unit = layout.unit(column.place) or unit_in(heading)
        return UnusedColumn(column, heading, unit, size, self._near_miss(column, heading))

    def hint(self, found: UnusedColumn) -> Remark | None:
        """A remark on a label that is nearly an input's. Only a mistyped one has an option to
        paste.
        """
        if (miss := found.miss) is None:
            return None
        cause = f"{self.tables.heading(found.column)} is not an input, but looks like"
        if "nominal" in words(found.heading) and miss.variant.name == "discount_rate":
            cure = "Give the real rate: (1 + nominal) / (1 + inflation) − 1"
            return Remark(f"{cause} a nominal discount_rate", cure, cure)
        option = map_option(found.column.label, miss.variant.name)
        cure = _HOW_TO_COUNT if miss.loose else f"If it is, give {option}"
        return Remark(f"{cause} {miss.variant.name}", cure, "Rename it, or leave it out")

    def refusals(self) -> Iterator[Remark]:
        """The refusals of a worksheet function, which cannot warn of a mistyped label or a lost
        cost.
        """
        for found in self.columns:
            if hint := self.hint(found):
                yield hint
            elif found.stops_a_function:
                why = found.column.why or "it has the unit of a cost, but is not an input"
                cause = f"{self.tables.heading(found.column)} is not counted: {why}"
                cure = "Correct it, add it to another cost, or leave it out"
                yield found.column.fault or Remark(cause, in_cell=cure)

    def warnings(self, is_asking: bool) -> Iterator[Remark]:
        """A hint for each near miss that no question covers, and one warning for the rest."""
        asked = {question.kept[0].label for question in self.questions()} if is_asking else set()
        rest = []
        for found in self.columns:
            needs_hint = found.is_near_miss and found.column.label not in asked
            is_unjoined_sheet = found.column.question and found.column.place < 0
            if needs_hint and (hint := self.hint(found)):
                yield hint
            elif not is_unjoined_sheet:
                rest.append(found)
        if rest:
            yield self._not_used(rest)

    def _not_used(self, columns: list[UnusedColumn]) -> Remark:
        """One warning that names some columns, with those that may count first."""
        groups: dict[str, list[str]] = defaultdict(list)
        for found in sorted(columns, key=lambda c: (not c.why_it_may_count, not c.comment)):
            groups[found.comment].append(f"'{short_label(found.column.label)}'")
        named = "; ".join(
            few(labels, most=_MOST_COLUMNS_NAMED) + (f" ({comment})" if comment else "")
            for comment, labels in groups.items()
        )
        if self._may_hide_running_costs(columns):
            return Remark(f"not used, and no running cost is given: {named}", _HOW_TO_COUNT)
        is_mild = not any(found.why_it_may_count or found.is_near_miss for found in columns)
        return Remark(f"not used: {named}", _HOW_TO_COUNT, is_mild=is_mild)

    def _may_hide_running_costs(self, columns: list[UnusedColumn]) -> bool:
        """Every plant has running costs, so a table with no known ones may have them in these."""
        fed = {variant.feeds for variant in self.given if variant.kind != "heat_rate"}
        return fed.isdisjoint({"fixed_om", "variable_cost"}) and any(
            found.size > 0 and not found.comment and not has_word_for(found.heading, "prices")
            for found in columns
        )

    def _hinted(self, found: UnusedColumn) -> list[str]:
        """The inputs that a column's words or its unit point to."""
        names = [name for name in VOCABULARY["hints"] if has_word_for(found.heading, name, "hints")]
        names = [name for name in names if VARIANTS[name].is_money == found.is_cost]
        if found.miss and found.miss.variant.quantity.unit != FLAG:
            names.insert(0, found.miss.variant.name)
        if found.is_cost and (unit := parse_unit(found.unit)) and unit.shape in _BY_SHAPE:
            names.append(_BY_SHAPE[unit.shape])
        return list(dict.fromkeys(names))

    def answers(self, found: UnusedColumn, names: list[str]) -> Iterator[Answer]:
        """The column as each of some inputs, in its own unit or in those that give usual sizes."""
        if np.isnan(found.size):
            return
        for name in names:
            if name in _PART_OF_COST and any(variant.kind == name for variant in self.given):
                name = _PART_OF_COST[name]
            unit = parse_unit(found.unit)
            if name in COST_SIZES and not (unit and unit.is_stated):
                yield from likely(list(by_size(found.column, name, found.size, level=1)))
            else:
                is_percent = (
                    VARIANTS[name].quantity.unit == FRACTION and found.size > _LARGEST_FRACTION
                )
                yield (found.column.choice(name, "%" if is_percent else "", f"the {name}"),)

    def candidates(self, found: UnusedColumn) -> list[Answer]:
        """The ways to have a column count. A cost with no hint of its kind may be of any."""
        names = self._hinted(found)
        if not names and found.is_cost:
            names = list(_PART_OF_COST)
        return list(self.answers(found, names))

    def questions(self) -> Iterator[Question]:
        """A question for each input that the table lacks, if just one unused column may be it."""
        kinds = {variant.kind for variant in self.given} | {variant.feeds for variant in self.given}
        for name in VOCABULARY["hints"]:
            hinted = [found for found in self.columns if self._hinted(found)[:1] == [name]]
            is_needed = name != "efficiency" or "fuel" in kinds
            if VARIANTS[name].kind in kinds or len(hinted) != 1 or not is_needed:
                continue
            [found] = hinted
            if answers := tuple(self.answers(found, [name])):
                kept = (found.column.choice(),)
                remark = Remark(f"'{found.column.label}' is not used, and may be the {name}")
                yield Question(remark, Severity.MILD, (*answers, kept), kept)
