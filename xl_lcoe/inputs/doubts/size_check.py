"""How large a table's costs are beside those of real plants, and the readings that would fit."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...engine.arguments.quantity import FRACTION
from ...engine.arguments.usual_sizes import USUAL, size_doubt
from ...engine.values import Array, Mask
from ..costs.ledger import Ledger, LedgerColumn, holds_for_most
from ..messages import Remark
from ..reading.record import Answer, Basis, Choice, ColumnReading, InputColumn, Question, Severity
from ..words.meanings import OF_FUEL, VARIANTS
from ..words.units import Unit, level_of, parse_unit
from ..words.usual_costs import COST_SIZES, YEARLY_SHARE, median_size

_UNITS_TO_TRY = {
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
# How many of an unnamed currency may buy a dollar: it is like the dollar, or the rupee or the yen.
_CURRENCY_LEVELS = (1, 80)
_DOLLAR_BONUS = 2  # by this much, as a distance, the dollar's level wins a near tie
_LEAN_UPKEEP = 0.004  # of capex; a bare fixed cost below this may be a percentage
_MOST_TONNES = 3  # for a MWh; emissions that are larger are in kg
_MOST_KG_BY_HEAT_UNIT = 125  # for a GJ or an MMBtu of any fuel
_MOST_BY_MWH_OF_FUEL = {"t": 0.45, "kg": 450}


class Candidate(NamedTuple):
    """A way to read a column, and how far from typical its size then is."""

    distance: float
    is_likely: bool
    answer: Answer


class HeatUnit(NamedTuple):
    """How a heat rate or an efficiency is to be read."""

    choices: Answer  # empty if it can be read as it stands
    of_fuel: str  # the unit of fuel that goes with it, if its own unit names one


def _is_bare(column: LedgerColumn) -> bool:
    """Whether nothing says what a cost is per."""
    reading = column.reading
    return not (
        reading.measure.is_stated or reading.meaning.has_given_unit or column.variant.is_whole_plant
    )


def _per_kw(column: LedgerColumn) -> Array:
    return column.amounts if column.variant.is_whole_plant else column.values


def by_size(
    column: ColumnReading, name: str, raw: float, level: float, more_units: Sequence[str] = ()
) -> Iterator[Candidate]:
    """The ways to read a column whose median is `raw` as the input `name`, one for each unit."""
    variant, expected = VARIANTS[name], COST_SIZES[name]
    label = variant.quantity.label
    noun = f"a {label[0].lower()}{label[1:]}".replace("a other", "another")
    is_own_input = name == column.input
    for unit in (*_UNITS_TO_TRY[variant.quantity.unit], *more_units):
        factor = variant.factor(parse_unit(unit) or Unit())
        said = unit if is_own_input else f"{noun} {unit}"
        if isinstance(column, InputColumn):
            unit = column.with_currency(unit)
            if is_own_input and math.isclose(factor, column.factor) and not column.fault:
                said = ""  # it is how the column was read
        size = raw * factor
        answer = (column.choice(name, unit, said),)
        yield Candidate(expected.distance(size, level), expected.is_likely(size, level), answer)


def likely(candidates: list[Candidate]) -> tuple[Answer, ...]:
    """The answers that give usual sizes, the nearest first; or else the one that comes nearest."""
    ranked = sorted(candidates, key=lambda each: each.distance)
    chosen = [each for each in ranked if each.is_likely] or ranked[:1]
    return tuple(each.answer for each in chosen)


class SizeCheck:
    """The sizes of a table's costs, judged by the plants that are marked as `good`."""

    def __init__(self, ledger: Ledger, good: Mask, energy_units: Sequence[str]) -> None:
        self.ledger = ledger
        self.good = good
        self.energy_units = energy_units  # further units that a tool has for a variable cost
        currencies = (column.reading.measure.currency for column in ledger.in_use())
        self.currency = next(filter(None, currencies), "")
        self.level = level_of(self.currency)
        self.heat_rates = ledger.of_kind("heat_rate")
        costs = [c for c in ledger.columns if c.variant.name in COST_SIZES and c.variant.is_money]
        # For each cost, the plants by which it is judged, and those of them for which it is odd.
        self.judged = {c: c.used & good & (np.nan_to_num(c.values) != 0) for c in costs}
        self.costs = [column for column in costs if self.judged[column].any()]
        self.odd = {column: self._odd_plants(column) for column in self.costs}

    def _odd_plants(self, column: LedgerColumn) -> Mask:
        if column.reading.meaning.has_given_unit or column.fault:
            return np.zeros(self.ledger.count, dtype=bool)
        usual, sizes = COST_SIZES[column.variant.name].usual, _per_kw(column)
        return self.judged[column] & (usual.is_low(sizes) | usual.is_high(sizes, self.level))

    def is_odd(self, column: LedgerColumn) -> bool:
        """Whether a cost is odd for most of its plants, which puts its unit in doubt.

        That is not so in long form if the unit is stated, and only a few plants have it.
        """
        if not holds_for_most(self.odd[column], self.judged[column]):
            return False
        if not (column.is_long and column.reading.measure.is_stated):
            return True
        same_kind = (self.judged[c] for c in self.costs if c.variant.kind == column.variant.kind)
        return holds_for_most(self.judged[column], self.ledger.any_of(same_kind))

    def example(self, column: LedgerColumn) -> str:
        """The cost's first odd value, or else its first, as in "'Capex' is 1.2 per kW"."""
        plants = self.odd[column] if self.odd[column].any() else self.judged[column]
        size = _per_kw(column)[plants.argmax()]
        return f"'{column.label}' is {size:,.7g} {COST_SIZES[column.variant.name].usual.unit}"

    def _median(self, column: LedgerColumn) -> float:
        return median_size(column.values[self.judged[column]])

    def _is_in_doubt(self, column: LedgerColumn, level: float) -> bool:
        """Whether a cost is odd at a currency's level, or has no unit and could be in another."""
        size, expected = self._median(column), COST_SIZES[column.variant.name]
        is_unusual = expected.usual.is_low(size) or expected.usual.is_high(size, level)
        if is_unusual and self.is_odd(column):
            return True
        low, high = expected.beyond_doubt
        if column.variant.name == "fixed_om" and column.reading.basis == Basis.GUESSED:
            capital = [self._median(c) for c in self.costs if c.variant.name == "capex"]
            lean = _LEAN_UPKEEP * max(capital, default=0) / level
            low = max(low, min(2 * low, lean))
        return _is_bare(column) and not low <= size / level <= high

    def heat_unit(self) -> HeatUnit:
        """How the table's first heat rate or efficiency is to be read."""
        column = self.heat_rates[0]
        reading = column.reading
        unit = reading.measure.text
        choices: Answer = ()
        if reading.lacks_unit:
            size = median_size(column.values)
            unit = next((unit for most, unit in _HEAT_RATES if size < most), "UNIT")
            choices = (reading.choice(unit=unit, said=f"in {unit}"),)
        elif reading.question and reading.question.answers:  # as when 50 stands for 50%
            choices = reading.question.answers[0]
        of_fuel = next((fuel for mark, fuel in _FUEL_UNITS.items() if mark in unit.lower()), "")
        return HeatUnit(choices, of_fuel)

    def _as_fuel_price(self, column: LedgerColumn, raw: float, level: float) -> Iterator[Candidate]:
        heat = self.heat_unit() if self.heat_rates else HeatUnit((), "")
        if not heat.of_fuel:
            for each in by_size(column.reading, "fuel_price", raw, level):
                yield each._replace(answer=(*each.answer, *heat.choices))
            return
        text = f"per {heat.of_fuel}"
        if unit := parse_unit(text):
            choice = column.reading.choice("fuel_price", column.reading.with_currency(text), text)
            distance = COST_SIZES["fuel_price"].distance(raw * unit.factor, level)
            yield Candidate(distance, is_likely=True, answer=(choice, *heat.choices))

    def _as_whole_plant(self, column: LedgerColumn, level: float) -> Iterator[Candidate]:
        capacities = self.ledger.of_kind("capacity")
        if not capacities or not capacities[0].reading.measure.is_stated:
            return
        capacity = capacities[0].values
        size = median_size(column.values / np.where(capacity == 0, np.nan, capacity))
        expected = COST_SIZES["capex"]
        if expected.is_likely(size, level):
            choice = column.reading.choice(unit="whole plant", said="for the whole plant")
            yield Candidate(expected.distance(size, level), is_likely=True, answer=(choice,))

    def _candidates(self, column: LedgerColumn, level: float) -> list[Candidate]:
        """The ways to read a cost: in each of its units, and as what it is often mistaken for."""
        reading, name = column.reading, column.variant.name
        raw = self._median(column) / reading.factor
        if name == "fuel_price":
            return list(self._as_fuel_price(column, raw, level))
        more_units = self.energy_units if name == "variable_cost" else ()
        found = list(by_size(reading, name, raw, level, more_units))
        if name == "fuel_cost" and self.heat_rates:
            found = [each._replace(answer=(_of_power(each.answer[0]),)) for each in found]
            found += self._as_fuel_price(column, raw, level)
        elif name == "capex" and _is_bare(column):
            per_kw, per_mw, _ = by_size(reading, "yearly_capex", raw, level)
            found += [per_kw, per_mw, *self._as_whole_plant(column, level)]
        elif name in ("fixed_om", "fixed_part") and _is_bare(column):
            found += _as_share_of_capex(reading, raw)
        return found

    def _likeliest_level(self, columns: list[LedgerColumn]) -> float:
        """The level of an unnamed currency at which some costs come nearest to typical sizes."""

        def misfit(level: float) -> float:
            nearest = (min(each.distance for each in self._candidates(c, level)) for c in columns)
            return sum(nearest) + (0 if level == 1 else _DOLLAR_BONUS)

        return min(_CURRENCY_LEVELS, key=misfit)

    def likely_answers(self) -> dict[LedgerColumn, tuple[Answer, ...]]:
        """For each cost whose unit is in doubt, the ways to read it that give it a usual size."""
        readable = [c for c in self.costs if not c.variant.is_whole_plant and not c.fault]
        doubted = [column for column in readable if self._is_in_doubt(column, self.level)]
        unitless = [column for column in self.costs if column.reading.lacks_unit]
        if not doubted and not unitless:
            return {}
        columns = [c for c in readable if c in doubted or _is_bare(c)] + unitless
        level = self.level if self.currency else self._likeliest_level(columns)
        answers = {}
        for column in columns:
            if column in unitless or self._is_in_doubt(column, level):
                answers[column] = likely(self._candidates(column, level))
            elif column in doubted:  # at the likelier level, it is right as it was read
                answers[column] = ((column.reading.choice(),),)
        return answers

    def emission_units(self, column: LedgerColumn) -> tuple[Answer, ...]:
        """The ways to read emissions that have no unit, the likelier first."""
        most = np.nanmax(column.values)
        mass = "t" if most < _MOST_TONNES else "kg"

        def per(energy: str) -> Choice:
            return column.reading.choice(unit=f"{mass}/{energy}", said=f"in {mass}/{energy}")

        of_power = (per("MWh_e"),)
        if not self.heat_rates:
            return (of_power,)
        heat = self.heat_unit()
        fits_heat_unit = heat.of_fuel and _MOST_TONNES <= most <= _MOST_KG_BY_HEAT_UNIT
        of_fuel = (per(heat.of_fuel if fits_heat_unit else "MWh_th"), *heat.choices)
        return (of_fuel, of_power) if most <= _MOST_BY_MWH_OF_FUEL[mass] else (of_power, of_fuel)

    def odd_shares(self) -> Iterator[Question]:
        """A question for each rate or share that has an unusual value."""
        for column in self.ledger.columns:
            usual, reading = USUAL.get(column.variant.name), column.reading
            if (
                not usual
                or usual.unit != FRACTION
                or reading.meaning.has_given_unit
                or reading.fault
            ):
                continue
            is_unusual = usual.is_low(column.values) | usual.is_high(column.values)
            odd = column.used & self.good & is_unusual
            if not odd.any():
                continue
            doubt = size_doubt(column.variant.quantity, column.values[odd.argmax()])
            may_be_percent = not reading.measure.is_stated and usual.if_high
            answers = ((reading.choice(unit="%", said="in percent"),),) if may_be_percent else ()
            yield Question(
                Remark(doubt, plants=odd), Severity.WARNING, answers, (reading.choice(),)
            )


def _as_share_of_capex(column: InputColumn, raw: float) -> Iterator[Candidate]:
    for unit, share in (("% of capex", raw / 100), ("fraction of capex", raw)):
        if YEARLY_SHARE.is_likely(share):
            choice = column.choice(unit=unit, said=f"a {unit}")
            yield Candidate(YEARLY_SHARE.distance(share), is_likely=True, answer=(choice,))


def _of_power(choice: Choice) -> Choice:
    """The same choice with its unit marked as one of electricity, as it must be beside an
    efficiency.
    """
    return choice._replace(
        option=choice.option.replace("Wh)", "Wh_e)"), said=choice.said and f"{choice.said}_e"
    )
