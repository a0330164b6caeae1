"""How large a table's costs are, beside those of real plants."""

import math
from typing import Any

import numpy as np

from ...engine.doubts import USUAL, Usual
from ...engine.quantity import Array
from ..costs.accounts import mostly
from ..costs.columns import Column
from ..costs.ledger import Ledger
from ..words.meanings import OF_FUEL
from ..words.units import level_of

# The middle of each cost among real plants, in dollars and the engine's units.
TYPICAL = {
    "capex": 1500, "epc": 1000, "capex_part": 100, "yearly_capex": 100, "fixed_om": 30,
    "fixed_part": 5, "variable_cost": 0.01, "variable_part": 0.004, "fuel_cost": 0.03,
    "fuel_price": 0.02, "external_cost": 0.01, "ptc": 0.02, "decommissioning": 100, "salvage": 100,
    "module_price": 0.4, "bos_price": 0.6, "carbon_price": 50,
}  # fmt: skip
_CAPEX, _FIXED, _VARIABLE = USUAL["capex"], USUAL["fixed_om"], USUAL["variable_cost"]
USUAL_IN_TABLES = USUAL | {
    "epc": _CAPEX._replace(low=5),
    "capex_part": _CAPEX._replace(low=1, high=4000),
    "yearly_capex": _FIXED._replace(low=2, high=4000),
    "fixed_part": _FIXED._replace(low=0.1, high=400),
    "variable_part": _VARIABLE,
    "fuel_cost": _VARIABLE._replace(low=3e-4),
    "fuel_price": Usual(OF_FUEL, 2e-4, 0.5),
    "salvage": USUAL["decommissioning"],
    "carbon_price": Usual("per tonne", 0.5, 2000),
}


def middle(values: Array) -> float:
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return float(np.median(sizes)) if sizes.size else math.nan


def distance(values: Array, typical: float) -> float:
    """How far the middle of some values is from a typical one, as a logarithm."""
    return abs(math.log(middle(values) / typical))


def per_kw(column: Column) -> Any:
    """The values, per kW where they are a whole plant's."""
    return column.amounts if column.form.is_whole_plant else column.values


class Sizes:
    """`good` marks the plants that could be read, and `odd` those of each cost that stand out."""

    def __init__(self, ledger: Ledger, good: Any) -> None:
        self.ledger, self.good = ledger, good
        currencies = [c.unit.currency for c in ledger.columns if c.unit.currency and c.used.any()]
        self.currency = currencies[0] if currencies else ""
        self.level = level_of(self.currency)
        self.costs = [
            column
            for column in ledger.columns
            if column.form.name in TYPICAL and column.form.is_money and self.counts(column).any()
        ]
        self.odd = {column: self._odd(column) for column in self.costs}

    def counts(self, column: Column) -> Any:
        return column.used & self.good & (np.nan_to_num(column.values) != 0)

    def _odd(self, column: Column) -> Any:
        usual, sizes = USUAL_IN_TABLES[column.form.name], per_kw(column)
        is_odd = usual.is_low(sizes) | usual.is_high(sizes, self.level)
        return self.counts(column) & is_odd & (not column.meaning.forced and not column.fault)

    def is_odd(self, column: Column) -> bool:
        return mostly(self.odd[column], self.counts(column))
