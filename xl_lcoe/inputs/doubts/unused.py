"""The numbers that play no part. Each is named, and some look as if they should count."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...engine.arguments.plant import EXTRAS
from ...engine.arguments.quantity import FLAG
from ..messages import Remark, few, map_option, short
from ..reading.labelling import sizes_in
from ..reading.proposing import inputs_among
from ..reading.record import Answer, ColumnReading, Layer, Question, Reading, Severity
from ..reading.tables import Tables
from ..words.cells import text_of
from ..words.labels import Miss, is_cost_unit, near_miss, read_label, says, unit_in
from ..words.meanings import FORMS, Form
from ..words.sizes import SIZES, middle
from ..words.units import parse_unit
from ..words.vocabulary import VOCABULARY, words
from .sizes import by_size, likely

_COUNT = 'Give --map "LABEL=INPUT (UNIT)" to count one, or --map "LABEL=unused"'
_MOST_NAMED = 200
_PARTS = {"capex": "capex_part", "fixed_om": "fixed_part", "variable_cost": "variable_part"}
_BY_SHAPE = {"/P": "capex", "/PY": "fixed_om", "/E": "variable_cost"}
_A_COST = "it looks like a cost"


class Unused(NamedTuple):
    """A column of numbers that is not used, and what is known of it."""

    column: ColumnReading
    heading: str
    unit: str
    size: float  # the middle of its numbers, or NaN if all are 0
    miss: Miss | None

    @property
    def is_cost(self) -> bool:
        if (known := read_label(self.heading)) and known.form.is_money:
            return True
        if is_cost_unit(self.unit):
            return says(self.heading, "costs") or not says(self.heading, "prices")
        return says(self.heading, "costs")

    @property
    def is_near_miss(self) -> bool:
        """Whether its label is nearly an input's, and not just another cost that shares a word."""
        return self.miss is not None and not (self.miss.loose and self.is_cost)

    @property
    def alarm(self) -> str:
        """Why it should perhaps count, if there is a reason."""
        known = read_label(self.heading)
        if known and known.form.name in EXTRAS:
            return self.column.why
        if np.isnan(self.size):
            return ""
        if self.is_cost:
            return _A_COST
        if says(self.heading, "losses") or "derate" in words(self.heading):
            return "it changes the output, so the capacity factor should hold it"
        return ""

    @property
    def aside(self) -> str:
        is_time = says(self.heading, "durations") or len(words(self.heading)) == 1
        if says(self.heading, "building") and is_time and not self.is_cost and not self.column.why:
            return "the capital cost may hold its effect; if that is overnight, call it build_years"
        return self.column.why or self.alarm

    @property
    def stops_a_function(self) -> bool:
        """Prices, totals and plain sums of money are what a model has beside its inputs."""
        heading, parsed = self.heading, parse_unit(self.unit)
        if (known := read_label(heading)) and (known.form.is_money or known.form.name in EXTRAS):
            return bool(self.alarm) and "sum" not in self.column.why and self.column.place >= 0
        is_rate = says(heading, "costs") or parsed is None or parsed.shape != "/"
        is_beside = says(heading, "prices") or says(heading, "total")
        return self.alarm == _A_COST and is_cost_unit(self.unit) and is_rate and not is_beside


class Leftovers:
    """All that a reading leaves unused and unexplained, in the plants that are `good`."""

    def __init__(self, reading: Reading, tables: Tables, good: np.ndarray) -> None:
        self.tables, self.good, inputs = tables, good, inputs_among(reading.columns)
        self.given = {column.form for column in inputs if column.layer != Layer.DEFAULT}
        columns = [column for column in reading.columns if column.is_unexplained]
        self.columns = [found for column in columns if (found := self._unused(column))]

    def _wanted(self) -> list[Form]:
        fed = {form.feeds for form in self.given} - {"variable_cost"}
        names = {form.name for form in self.given}
        return [form for form in FORMS.values() if form.feeds not in fed and form.name not in names]

    def _unused(self, column: ColumnReading) -> Unused | None:
        if column.place < 0:
            return Unused(column, "", "", np.nan, None)
        layout, cells = self.tables.layout_of(column), self.tables.cells(column)
        if not column.table and not self.good.all():
            cells = [cells[number] for number in np.flatnonzero(self.good).tolist()]
        if not any(map(text_of, set(cells))):  # in long form, it is of other technologies
            return None
        heading, sizes = layout.heading(column.place), sizes_in(cells)
        is_unread = np.isnan(sizes).all() and any(set(map(text_of, set(cells))) - {"", "0", "-"})
        miss = (
            None if column.why or "value" in words(heading) else near_miss(heading, self._wanted())
        )
        if miss and miss.form.name == "capacity" and (miss.loose or not self.tables.in_file):
            miss = None
        unit = layout.unit(column.place) or unit_in(heading)
        return Unused(column, heading, unit, 1.0 if is_unread else middle(sizes), miss)

    def hint(self, found: Unused) -> Remark | None:
        """Of a label that is nearly an input's. Only a mistyped one has an option to paste."""
        if (miss := found.miss) is None:
            return None
        cause = f"{self.tables.heading(found.column)} is not an input, but looks like"
        if "nominal" in words(found.heading) and miss.form.name == "discount_rate":
            cure = "Give the real rate: (1 + nominal) / (1 + inflation) − 1"
            return Remark(f"{cause} a nominal discount_rate", cure, cure)
        option = map_option(found.column.label, miss.form.name)
        cure = _COUNT if miss.loose else f"If it is, give {option}"
        return Remark(f"{cause} {miss.form.name}", cure, "Rename it, or leave it out")

    def refusals(self) -> Iterator[Remark]:
        """A function cannot warn, and a mistyped label or an unknown cost would go unseen."""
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
        rest, asked = [], {q.kept[0].label for q in self.questions()} if is_asking else set()
        for found in self.columns:
            if (
                found.is_near_miss
                and found.column.label not in asked
                and (hint := self.hint(found))
            ):
                yield hint
            elif not (found.column.question and found.column.place < 0):
                rest.append(found)
        if not rest:
            return
        groups: dict[str, list[str]] = {}
        for found in sorted(rest, key=lambda found: (not found.alarm, not found.aside)):
            groups.setdefault(found.aside, []).append(f"'{short(found.column.label, 70)}'")
        named = (
            few(labels, most=_MOST_NAMED) + (f" ({why})" if why else "")
            for why, labels in groups.items()
        )
        # Every plant has running costs, so a table with none that is known may have them here.
        fed = {form.feeds for form in self.given if form.kind != "heat_rate"}
        is_bare = fed.isdisjoint({"fixed_om", "variable_cost"}) and any(
            found.size > 0 and not found.aside and not says(found.heading, "prices")
            for found in rest
        )
        lead = "not used, and no running cost is given" if is_bare else "not used"
        is_mild = not is_bare and not any(found.alarm or found.is_near_miss for found in rest)
        yield Remark(f"{lead}: {'; '.join(named)}", _COUNT, is_mild=is_mild)

    def _hinted(self, found: Unused) -> list[str]:
        """The inputs that a column's words or its unit point to."""
        names = [name for name in VOCABULARY["hints"] if says(found.heading, name, "hints")]
        names = [name for name in names if FORMS[name].is_money == found.is_cost]
        if found.miss and found.miss.form.quantity.unit != FLAG:
            names.insert(0, found.miss.form.name)
        if found.is_cost and (unit := parse_unit(found.unit)) and unit.shape in _BY_SHAPE:
            names.append(_BY_SHAPE[unit.shape])
        return list(dict.fromkeys(names))

    def answers(self, found: Unused, names: list[str]) -> Iterator[Answer]:
        """The column as each of some inputs, in its own unit or in those that give usual sizes."""
        for name in names if found.size > 0 else ():
            if name in _PARTS and any(form.kind == name for form in self.given):
                name = _PARTS[name]
            unit = parse_unit(found.unit)
            if name in SIZES and not (unit and unit.is_stated):
                yield from likely(list(by_size(found.column, name, found.size, 1)))
            else:
                is_percent = FORMS[name].quantity.unit == "fraction" and found.size > 2
                yield (found.column.choice(name, "%" if is_percent else "", f"the {name}"),)

    def candidates(self, found: Unused) -> list[Answer]:
        return list(
            self.answers(found, self._hinted(found) or (list(_PARTS) if found.is_cost else []))
        )

    def questions(self) -> Iterator[Question]:
        """Where the table lacks an input and just one unused column may be it."""
        kinds = {form.kind for form in self.given} | {form.feeds for form in self.given}
        for name in VOCABULARY["hints"]:
            hinted = [found for found in self.columns if self._hinted(found)[:1] == [name]]
            is_needed = name != "efficiency" or "fuel" in kinds
            if FORMS[name].kind in kinds or len(hinted) != 1 or not is_needed:
                continue
            if answers := tuple(self.answers(found := hinted[0], [name])):
                kept = (found.column.choice(),)
                remark = Remark(f"'{found.column.label}' is not used, and may be the {name}")
                yield Question(remark, Severity.MILD, (*answers, kept), kept)
