"""The units in which a table's costs would look like those of real plants."""

import itertools
import math
from typing import Any, NamedTuple

import numpy as np

from ..costs.columns import FLAGS, Column
from ..messages import listing, quoted
from ..words.meanings import OF_FUEL
from ..words.units import parse_unit
from .sizes import TYPICAL, Sizes, distance, middle

_UNITS = {
    "per kW": ("per kW", "per MW", "per W"),
    "per W": ("per W", "per kW", "per MW"),
    "per kW-year": ("per kW-year", "per MW-year", "per W-year"),
    "per kWh": ("per kWh", "per MWh"),
    OF_FUEL: ("per kWh_th", "per MWh_th"),
    "per tonne": ("per tonne", "per kg"),
}
# The likeliest unit of a heat rate below each size.
_HEAT_RATES = ((5, "MWh/MWh"), (100, "MMBtu/MWh"), (3400, "kcal/kWh"), (math.inf, "Btu/kWh"))
_LEVELS = (1, 80)  # where no currency is stated: the dollar's, and the rupee's or the yen's


class Guess(NamedTuple):
    """A unit for a column, and the input that it then gives."""

    column: Column
    unit: str
    name: str = ""

    @property
    def option(self) -> str:
        return self.column.option(self.unit, self.name)


class Guesser(Sizes):
    """A guess is only ever offered, as an option to paste."""

    def _nearest(self, column: Column, level: float) -> tuple[float, Guess]:
        """The unit in which the column looks most typical, and how far from typical it then is."""
        name, raw = column.form.name, (column.values / column.factor)[self.counts(column)]
        is_only_upkeep = name == "variable_cost" and self.ledger.of_kind("fuel")
        typical = level * TYPICAL["variable_part" if is_only_upkeep else name]
        found = []
        for text in _UNITS.get(column.form.quantity.unit, ()):
            unit = parse_unit(text)
            assert unit
            found.append((distance(raw * column.form.factor(unit), typical), Guess(column, text)))
        return min(found, key=lambda each: each[0], default=(0, Guess(column, as_read(column))))

    def _guess_costs(self) -> list[Guess]:
        """Other units than those read, for costs that state none or whose stated one is odd."""
        open_ = [
            column
            for column in self.costs
            if not column.fault
            and not column.meaning.forced
            and (not column.unit.is_stated or self.is_odd(column))
        ]
        levels = (self.level,) if self.currency else _LEVELS
        tried = [[self._nearest(column, level) for column in open_] for level in levels]
        # The dollar's level wins a near tie.
        misfits = [sum(far for far, _ in each) + 2 * n for n, each in enumerate(tried)]
        guesses = [guess for _, guess in tried[misfits.index(min(misfits))]]
        return [g for g in guesses if (unit := parse_unit(g.unit)) and not _is_as_read(g, unit)]

    def bare_fuel(self) -> Column | None:
        """A fuel cost with no unit beside a heat rate: it may well be the price of the fuel."""
        fuels = [c for c in self.costs if c.form.kind == "fuel" and not c.unit.is_stated]
        is_price = fuels and (fuels[0].lacks_unit or self.is_odd(fuels[0]))
        return fuels[0] if is_price and self.ledger.of_kind("heat_rate") else None

    def _heat_unit(self, guesses: list[Guess]) -> str:
        """The unit of heat that goes with the table's heat rate."""
        heat = self.ledger.of_kind("heat_rate")[0]
        said = next((g.unit for g in guesses if g.column is heat), heat.unit.text).lower()
        units = {"btu": "MMBtu", "j": "GJ", "cal": "Gcal"}
        return next((unit for mark, unit in units.items() if mark in said), "MWh_th")

    def _emissions(self, column: Column, guesses: list[Guess]) -> list[Guess]:
        """Of electricity or of fuel, the likelier first. No fuel emits over 0.45 t a MWh."""
        most = np.nanmax(column.values)
        mass = "t" if most < 3 else "kg"
        found = [Guess(column, f"{mass}/MWh_e")]
        if self.ledger.of_kind("heat_rate"):
            heat = self._heat_unit(guesses) if 3 <= most <= 125 else "MWh_th"
            is_likelier = most <= (0.45 if mass == "t" else 450)
            found.insert(0 if is_likelier else 1, Guess(column, f"{mass}/{heat}"))
        return found

    def guesses(self) -> list[list[Guess]]:
        """The likeliest readings of the table, if they are other than the one taken."""
        fuel = self.bare_fuel()
        guesses = [guess for guess in self._guess_costs() if guess.column is not fuel]
        bare = [column for column in self.ledger.columns if column.lacks_unit]
        emissions = [c for c in bare if c.form.name == "emissions" and c.used.any()]
        for column in bare:
            if column.form.name == "heat_rate" and (column.used.any() or fuel or emissions):
                size = middle(column.values)
                unit = next((unit for most, unit in _HEAT_RATES if size < most), "UNIT")
                guesses.append(Guess(column, unit))
        choices = [self._emissions(column, guesses) for column in emissions]
        if fuel is not None:
            heat = self._heat_unit(guesses)
            is_either = heat == "MWh_th" and not fuel.lacks_unit
            of_fuel = Guess(fuel, f"per {heat}", "fuel_price")
            choices.insert(0, [of_fuel, *[Guess(fuel, "per MWh_e")] * is_either])
        return [[*guesses, *more] for more in itertools.product(*choices) if guesses or more]


def as_read(column: Column) -> str:
    """The unit in which a column was read, as `--map` takes it."""
    if column.form.is_whole_plant and not column.unit.is_stated:
        return "whole plant"
    return column.unit.text if column.unit.is_stated else column.form.quantity.unit


def _is_as_read(guess: Guess, unit: Any) -> bool:
    column = guess.column
    return column.form.is_whole_plant or math.isclose(column.form.factor(unit), column.factor)


def describe(guesses: list[Guess]) -> str:
    by_unit: dict[str, list[str]] = {}
    for guess in guesses:
        label = guess.column.form.name if guess.column.layer in FLAGS else guess.column.label
        by_unit.setdefault(guess.unit, []).append(label)
    return listing(
        f"{quoted(labels)} {'are' if labels[1:] else 'is'} {_in_words(unit)}"
        for unit, labels in by_unit.items()
    )


def _in_words(unit: str) -> str:
    return unit if unit.startswith("per ") else f"in {unit}"
