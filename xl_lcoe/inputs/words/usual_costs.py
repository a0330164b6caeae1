"""How large the costs of real plants are, in dollars and the engine's units."""

import math
from typing import NamedTuple

import numpy as np

from ...engine.arguments.usual_sizes import USUAL, Usual
from ...engine.values import Array
from .meanings import OF_FUEL


class CostSize(NamedTuple):
    """The sizes that one cost has in real plants. A column is judged by its median."""

    usual: Usual  # a value outside this range is odd
    typical: float
    low: float  # a way to read a column is offered if it puts the median from `low` to `high`
    high: float
    beyond_doubt: tuple[float, float] = (0, math.inf)  # outside it, a missing unit is asked about

    def distance(self, size: float, level: float = 1.0) -> float:
        """How far a size is from the typical one, as a logarithm. `level` buys one dollar."""
        return abs(math.log(size / level / self.typical))

    def is_likely(self, size: float, level: float = 1.0) -> bool:
        return self.low <= size / level <= self.high


_CAPEX, _FIXED, _VARIABLE = USUAL["capex"], USUAL["fixed_om"], USUAL["variable_cost"]
_ENDING = CostSize(USUAL["decommissioning"], 100, 2, 2000)
COST_SIZES = {
    "capex": CostSize(_CAPEX, 1500, 100, 15_000, (200, 15_000)),
    "epc": CostSize(_CAPEX._replace(low=5), 1000, 50, 15_000),
    "capex_part": CostSize(_CAPEX._replace(low=1, high=4000), 100, 3, 2000),
    "yearly_capex": CostSize(_FIXED._replace(low=2, high=4000), 100, 10, 900),
    "fixed_om": CostSize(_FIXED, 30, 1, 400, (5, math.inf)),
    "fixed_part": CostSize(_FIXED._replace(low=0.1, high=400), 5, 0.2, 150, (1, math.inf)),
    "variable_cost": CostSize(_VARIABLE, 0.01, 0.0002, 0.3, (0, 0.2)),
    "total_variable_cost": CostSize(_VARIABLE, 0.03, 0.0005, 0.4, (0, 0.4)),
    "variable_part": CostSize(_VARIABLE, 0.004, 0.0001, 0.06, (0, 0.06)),
    "fuel_cost": CostSize(_VARIABLE._replace(low=3e-4), 0.03, 0.005, 0.4, (0, 0.4)),
    "fuel_price": CostSize(Usual(OF_FUEL, 2e-4, 0.5), 0.02, 0.001, 0.09),
    "external_cost": CostSize(_VARIABLE, 0.01, 0.0003, 0.25),
    "ptc": CostSize(_VARIABLE, 0.02, 0.001, 0.2),
    "decommissioning": _ENDING,
    "salvage": _ENDING,
    "module_price": CostSize(USUAL["module_price"], 0.4, 0.05, 6),
    "bos_price": CostSize(USUAL["bos_price"], 0.6, 0.05, 6),
    "carbon_price": CostSize(Usual("per tonne", 0.5, 2000), 50, 1, 800),
}
YEARLY_SHARE = CostSize(_FIXED, 0.025, 0.002, 0.1)  # a yearly cost as a share of capex


def median_size(values: Array) -> float:
    """The median size of those that are not 0; NaN if there are none."""
    sizes = np.sort(np.abs(values[np.isfinite(values) & (values != 0)]))
    if not sizes.size:
        return np.nan
    return float(sizes[(sizes.size - 1) // 2] + sizes[sizes.size // 2]) / 2
