"""The sizes that inputs have in real plants. Outside them, the unit is probably not the one meant.

A value of an unusual size is doubted, but still used. Money is taken to be worth about a dollar;
for another currency, `level` is how many of it buy one.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple, overload

import numpy as np

from ..values import AnyValue, Array, Mask, Number, Truth
from .glossary import GLOSSARY, HOURS_A_YEAR
from .quantity import FRACTION, Quantity


class Usual(NamedTuple):
    """The sizes that an input has in real plants, and what to ask of one outside them."""

    unit: str
    low: float
    high: float
    if_low: str = ""
    if_high: str = ""

    @property
    def is_money(self) -> bool:
        return self.unit.startswith("per ")

    def ceiling(self, level: float = 1.0) -> float:
        return self.high * (level if self.is_money else 1)

    @overload
    def is_low(self, value: Array) -> Mask: ...
    @overload
    def is_low(self, value: float) -> bool: ...
    def is_low(self, value: Number) -> Truth:
        return (value != 0) & (-self.low < value) & (value < self.low)

    @overload
    def is_high(self, value: Array, level: float = 1.0) -> Mask: ...
    @overload
    def is_high(self, value: float, level: float = 1.0) -> bool: ...
    def is_high(self, value: Number, level: float = 1.0) -> Truth:
        ceiling = self.ceiling(level)
        return (value > ceiling) | (value < -ceiling)


_PER_MW, _PER_MWH = "per MW, or for the whole plant", "per MWh, or in cents"
_PRICE = Usual("per kWh", 0, 1.5, if_high=_PER_MWH)
_OUTPUT_COST = Usual("per kWh", 1e-5, 0.8, "divided by 1,000 twice", _PER_MWH)
_MODULE = Usual("per W", 0, 20, if_high="per kW")
THIN_EQUITY = 0.1  # of all that is financed; the IRR of a smaller stake means little


def _rate(high: float) -> Usual:
    return Usual(FRACTION, 0, high, if_high="a percentage without its % sign")


USUAL = {
    "capex": Usual("per kW", 25, 40_000, "per W, or in millions per MW", _PER_MW),
    "fixed_om": Usual("per kW-year", 0.5, 1000, "per W, or a share of capex", _PER_MW),
    "decommissioning": Usual("per kW", 2, 5000, "per W, or a share of capex", _PER_MW),
    "replacement_cost": Usual("per kW", 2, 10_000, "per W, or a share of capex", _PER_MW),
    "variable_cost": _OUTPUT_COST,
    "external_cost": _OUTPUT_COST,
    "ptc": _OUTPUT_COST,
    "price": _PRICE,
    "grid_price": _PRICE,
    "target": _PRICE,
    "charging_price": _PRICE,
    "electricity_price": _PRICE,
    "grid_prices": _PRICE,
    "market_prices": _PRICE,
    "prices": Usual("per kWh", 0, 20, if_high=_PER_MWH),  # a market's ceiling may be near this
    "backup_price": Usual("per kWh", 0, 20, if_high=_PER_MWH),
    "lcoes": _PRICE,
    "other_revenue": Usual("per kW-year", 0, 1000, if_high=_PER_MW),
    "power_cost": Usual("per kW", 10, 20_000, "per W", _PER_MW),
    "energy_cost": Usual("per kWh of store", 0.5, 5000, "per Wh", "per MWh"),
    "stack_cost": Usual("per kW", 2, 10_000, "per W, or a share of capex", _PER_MW),
    "credit": Usual("per kg", 0, 15, if_high="per tonne, or in cents"),
    "kwh_per_kg": Usual("kWh per kg", 33, 100, "per cubic metre, or an efficiency", "in MJ"),
    "module_price": _MODULE,
    "bos_price": _MODULE,
    "capacity_factor": Usual(FRACTION, 0.01, math.inf, "divided by 100 twice"),
    "discount_rate": _rate(0.3),
    "degradation": _rate(0.05),
    "inflation": _rate(0.3),
    "escalation": _rate(0.15),
    "price_rise": _rate(0.15),
    "opex_rise": _rate(0.15),
}


def usual_for(quantity: Quantity) -> Usual | None:
    """An input's usual sizes. A namesake in another unit, as a whole plant's capex, has none."""
    usual = USUAL.get(quantity.name)
    return usual if usual and usual.unit == quantity.unit else None


class Ratio(NamedTuple):
    """A year's running cost as a multiple of the capital cost, which no currency changes."""

    name: str
    odd: float
    impossible: float

    def of(self, fields: Mapping[str, Number]) -> Array:
        """The ratio of each plant, or 0 if it has no capital cost."""
        yearly = fields.get(self.name, 0.0)
        if self.name == "variable_cost":
            yearly = yearly * HOURS_A_YEAR * fields["capacity_factor"]
        with np.errstate(all="ignore"):
            return np.where(fields["capex"] > 0, np.divide(yearly, fields["capex"]), 0)


# A diesel set that never stops burns some 13 times its cost in a year.
RATIOS = (Ratio("variable_cost", 15, 20), Ratio("fixed_om", 0.5, 10))


def size_doubt(quantity: Quantity, value: float, level: float = 1.0) -> str:
    """The doubt about one value, or nothing."""
    usual = usual_for(quantity)
    if not usual or not (usual.is_low(value) or usual.is_high(value, level)):
        return ""
    size, guess = ("low", usual.if_low) if usual.is_low(value) else ("high", usual.if_high)
    shown = f"{100 * value:.6g}%" if usual.unit == FRACTION else f"{value:,.7g} {usual.unit}"
    return f"{quantity.name} is {shown}, which is very {size}: is it {guess}?"


def ratio_doubt(name: str, ratio: float) -> str:
    decimals = 0 if ratio >= 10 else 1
    return f"a year's {name} is {ratio:,.{decimals}f} times the capex"


def plant_doubts(fields: Mapping[str, Array]) -> Iterator[tuple[str, Mask]]:
    """Each doubt about arrays of plants, in the words of its first case, and where it holds."""
    for name, values in fields.items():
        if usual := usual_for(GLOSSARY[name]):
            for odd in (usual.is_low(values), usual.is_high(values)):
                if odd.any():
                    yield size_doubt(GLOSSARY[name], values[odd.argmax()]), odd
    for ratio in RATIOS:
        sizes = ratio.of(fields)
        if (odd := sizes > ratio.odd).any():
            yield ratio_doubt(ratio.name, sizes[odd.argmax()]), odd


def idle_costs(given: Mapping[str, AnyValue]) -> Iterator[str]:
    """A doubt for each cost of a replacement that is never paid, as it has no years."""
    for part in ("replacement", "stack"):
        if given.get(f"{part}_cost") and not given.get(f"{part}_years"):
            yield f"{part}_cost is not counted, as {part}_years is 0"
