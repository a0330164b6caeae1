"""How large a table's costs are beside those of real plants, and the readings that would fit."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...engine.arguments.quantity import FRACTION
from ...engine.arguments.usual_sizes import USUAL, size_doubt
from ..costs.ledger import Column, Ledger, mostly
from ..messages import Remark
from ..reading.record import Answer, Basis, Choice, ColumnReading, InputColumn, Question, Severity
from ..words.meanings import FORMS, OF_FUEL
from ..words.sizes import SIZES, YEARLY_SHARE, middle
from ..words.units import Unit, level_of, parse_unit

_UNITS = {
    "per kW": ("per kW", "per MW", "per W"),
    "per W": ("per W", "per kW", "per MW"),
    "per kW-year": ("per kW-year", "per MW-year", "per W-year"),
    "per kWh": ("per kWh", "per MWh"),
    OF_FUEL: ("per kWh_th", "per MWh_th", "per GJ"),
    "per tonne": ("per tonne", "per kg"),
}
# The likeliest unit of a heat rate below each size, and the unit of fuel that goes with it.
_HEAT_RATES = ((5, "MWh/MWh"), (100, "MMBtu/MWh"), (3400, "kcal/kWh"), (math.inf, "Btu/kWh"))
_FUEL_UNITS = {"btu": "MMBtu", "j": "GJ", "cal": "Gcal"}
_LEVELS = (1, 80)  # where no currency is stated: the dollar's, and the rupee's or the yen's
_LEAN_UPKEEP = 0.004  # of capex; a bare fixed cost below this may be a percentage


class Candidate(NamedTuple):
    """A way to read a column, and how far from typical its size then is."""

    distance: float
    is_likely: bool
    answer: Answer


def by_size(
    column: ColumnReading, name: str, raw: float, level: float, more_units: Sequence[str] = ()
) -> Iterator[Candidate]:
    """A column whose middle is `raw`, as one input in each of its units."""
    form, about = FORMS[name], SIZES[name]
    label = form.quantity.label
    what = f"a {label[0].lower()}{label[1:]} ".replace("a other", "another")
    for text in (*_UNITS[form.quantity.unit], *more_units):
        factor = form.factor(parse_unit(text) or Unit())
        said = text if name == column.input else what + text
        if isinstance(column, InputColumn):
            is_as_read = name == column.input and math.isclose(factor, column.factor)
            text, said = column.priced(text), "" if is_as_read and not column.fault else said
        size, answer = raw * factor, (column.choice(name, text, said),)
        yield Candidate(about.distance(size, level), about.is_likely(size, level), answer)


def likely(candidates: list[Candidate]) -> tuple[Answer, ...]:
    """Those that give usual sizes, the nearest first; or else the one that comes nearest."""
    ranked = sorted(candidates, key=lambda each: each.distance)
    return tuple(each.answer for each in [each for each in ranked if each.is_likely] or ranked[:1])


class Sizes:
    """`good` marks the plants to judge by, and `odd` those of each cost that stand out."""

    def __init__(self, ledger: Ledger, good: Any, energy_units: Sequence[str]) -> None:
        self.ledger, self.good, self.energy_units = ledger, good, energy_units
        named = (c.reading.measure.currency for c in ledger.columns if c.used.any())
        self.currency = next(filter(None, named), "")
        self.level = level_of(self.currency)
        costs = [c for c in ledger.columns if c.form.name in SIZES and c.form.is_money]
        self.counts = {c: c.used & good & (np.nan_to_num(c.values) != 0) for c in costs}
        self.costs = [column for column in costs if self.counts[column].any()]
        self.odd = {column: self._odd(column) for column in self.costs}
        self.burners = ledger.of_kind("heat_rate")

    @staticmethod
    def per_kw(column: Column) -> Any:
        return column.amounts if column.form.is_whole_plant else column.values

    def _odd(self, column: Column) -> Any:
        usual, sizes = SIZES[column.form.name].usual, self.per_kw(column)
        is_odd = usual.is_low(sizes) | usual.is_high(sizes, self.level)
        is_judged = not column.reading.meaning.forced and not column.fault
        return self.counts[column] & is_odd & is_judged

    def is_odd(self, column: Column) -> bool:
        """Whether it is odd throughout. In long form, a unit that a few plants state is no slip."""
        if not mostly(self.odd[column], self.counts[column]):
            return False
        kin = self.ledger.any(self.counts[c] for c in self.costs if c.form.kind == column.form.kind)
        is_sparse = column.is_long and not mostly(self.counts[column], kin)
        return not (is_sparse and column.reading.measure.is_stated)

    def example(self, column: Column) -> str:
        plants = self.odd[column] if self.odd[column].any() else self.counts[column]
        size, unit = self.per_kw(column)[plants.argmax()], SIZES[column.form.name].usual.unit
        return f"'{column.label}' is {size:,.7g} {unit}"

    def _is_bare(self, column: Column) -> bool:
        reading = column.reading
        return not (
            reading.measure.is_stated or reading.meaning.forced or column.form.is_whole_plant
        )

    def _middle(self, column: Column) -> float:
        return middle(column.values[self.counts[column]])

    def is_in_doubt(self, column: Column, level: float) -> bool:
        """Whether a cost is odd at a level of prices, or has no unit and is not plainly in ours."""
        size, about = self._middle(column), SIZES[column.form.name]
        low, high = about.beyond_doubt
        if column.form.name == "fixed_om" and column.reading.basis == Basis.GUESSED:
            capital = [self._middle(c) for c in self.costs if c.form.name == "capex"]
            low = max(low, min(2 * low, _LEAN_UPKEEP * max(capital, default=0) / level))
        is_odd = self.is_odd(column) and (
            about.usual.is_low(size) or about.usual.is_high(size, level)
        )
        return bool(is_odd or (self._is_bare(column) and not low <= size / level <= high))

    def heat_unit(self) -> tuple[Answer, str]:
        """What a heat rate or efficiency needs to be read, and the unit of fuel to go with it."""
        column = self.burners[0]
        question = column.reading.question  # as when an efficiency is 50 for 50%
        choices: Answer = question.answers[0] if question and question.answers else ()
        text = column.reading.measure.text
        if column.reading.lacks_unit:
            text = next(
                (unit for most, unit in _HEAT_RATES if middle(column.values) < most), "UNIT"
            )
            choices = (column.reading.choice(unit=text, said=f"in {text}"),)
        return choices, next((u for mark, u in _FUEL_UNITS.items() if mark in text.lower()), "")

    def _as_fuel_price(self, column: Column, raw: float, level: float) -> Iterator[Candidate]:
        heat, unit = self.heat_unit() if self.burners else ((), "")
        if not unit:
            for each in by_size(column.reading, "fuel_price", raw, level):
                yield each._replace(answer=(*each.answer, *heat))
        elif parsed := parse_unit(text := f"per {unit}"):
            choice = column.reading.choice("fuel_price", column.reading.priced(text), text)
            size = raw * parsed.factor
            yield Candidate(SIZES["fuel_price"].distance(size, level), True, (choice, *heat))

    def _candidates(self, column: Column, level: float) -> list[Candidate]:
        """A capital cost may be yearly, a fixed cost a share of it, and fuel per unit of heat."""
        reading, name = column.reading, column.form.name
        raw = self._middle(column) / reading.factor
        more = self.energy_units if name == "variable_cost" else ()
        found = [] if name == "fuel_price" else list(by_size(reading, name, raw, level, more))
        if name == "fuel_price" or (name == "fuel_cost" and self.burners):
            found = [each._replace(answer=(_of_power(each.answer[0]),)) for each in found]
            found += self._as_fuel_price(column, raw, level)
        if name == "capex" and self._is_bare(column):
            found += list(by_size(reading, "yearly_capex", raw, level))[:2]
            for size in self.ledger.of_kind("capacity")[:1]:
                whole, about = (
                    middle(column.values / np.where(size.values, size.values, np.nan)),
                    SIZES[name],
                )
                if size.reading.measure.is_stated and about.is_likely(whole, level):
                    answer = (reading.choice(unit="whole plant", said="for the whole plant"),)
                    found.append(Candidate(about.distance(whole, level), True, answer))
        if name in ("fixed_om", "fixed_part") and self._is_bare(column):
            for text, share in (("% of capex", raw / 100), ("fraction of capex", raw)):
                if YEARLY_SHARE.is_likely(share):
                    answer = (reading.choice(unit=text, said=f"a {text}"),)
                    found.append(Candidate(YEARLY_SHARE.distance(share), True, answer))
        return found

    def readings(self) -> dict[Column, tuple[Answer, ...]]:
        """For each cost whose unit is in doubt, the readings that give it a usual size."""
        open_ = [c for c in self.costs if not c.form.is_whole_plant and not c.fault]
        unsure = [column for column in open_ if self.is_in_doubt(column, self.level)]
        unitless = [c for c in self.costs if c.reading.lacks_unit]
        if not unsure and not unitless:
            return {}
        judged = [c for c in open_ if c in unsure or self._is_bare(c)] + unitless

        def misfit(level: float) -> float:
            nearest = (min(each.distance for each in self._candidates(c, level)) for c in judged)
            return sum(nearest) + 2 * (level != 1)  # the dollar's level wins a near tie

        level = self.level if self.currency else min(_LEVELS, key=misfit)
        return {
            column: likely(self._candidates(column, level))
            if column in unitless or self.is_in_doubt(column, level)
            else ((column.reading.choice(),),)
            for column in judged
            if column in (*unsure, *unitless) or self.is_in_doubt(column, level)
        }

    def emissions(self, column: Column) -> tuple[Answer, ...]:
        """Of electricity or of fuel, the likelier first. No fuel emits over 0.45 t a MWh."""
        most = np.nanmax(column.values)
        mass = "t" if most < 3 else "kg"

        def reading(unit: str) -> Choice:
            return column.reading.choice(unit=f"{mass}/{unit}", said=f"in {mass}/{unit}")

        of_power = (reading("MWh_e"),)
        if not self.burners:
            return (of_power,)
        heat, unit = self.heat_unit()
        of_fuel = (reading(unit if unit and 3 <= most <= 125 else "MWh_th"), *heat)
        return (
            (of_fuel, of_power) if most <= (0.45 if mass == "t" else 450) else (of_power, of_fuel)
        )

    def odd_shares(self) -> Iterator[Question]:
        for column in self.ledger.columns:
            usual, reading = USUAL.get(column.form.name), column.reading
            if not usual or usual.unit != FRACTION or reading.meaning.forced or reading.fault:
                continue
            is_odd = usual.is_low(column.values) | usual.is_high(column.values)
            if (odd := column.used & self.good & is_odd).any():
                doubt = size_doubt(column.form.quantity, column.values[odd.argmax()])
                is_bare = not reading.measure.is_stated and usual.if_high
                answers = ((reading.choice(unit="%", said="in percent"),),) if is_bare else ()
                remark = Remark(doubt, plants=odd)
                yield Question(remark, Severity.WARNING, answers, (reading.choice(),))


def _of_power(choice: Choice) -> Choice:
    """Beside an efficiency, a fuel cost's unit must say that it is of electricity."""
    return choice._replace(
        option=choice.option.replace("Wh)", "Wh_e)"), said=choice.said and f"{choice.said}_e"
    )
