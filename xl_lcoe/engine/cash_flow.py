"""The year-by-year working behind the LCOE."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .declare import OptionalCases, checked
from .levelized import break_even, first_output
from .plant import Inputs, Plants, unpack
from .quantity import Array
from .results import Tabular, labelled
from .sums import along, building_factor


class Operations(NamedTuple):
    """A kW of plant by year from year 0. Money is real, but for the depreciation."""

    year: NDArray[np.intp]
    energy: Array
    costs: Array
    replacement: Array
    nominal_depreciation: Array
    production_credit: Array


def operations(p: Inputs) -> Operations:
    """Runs to the end of life, or of the depreciation schedule where that saves tax later."""
    ending = np.ceil(p.life)
    last = int(np.max(ending, initial=1))
    if np.any(p.tax_rate):
        last = max(last, p.depreciation.last_year)
    year = np.arange(last + 1)
    running = (year >= 1) * np.clip(along(p.life) - year + 1, 0, 1)  # the part of each year
    age = np.where(running, year, 1.0)
    energy = running * along(first_output(p)) * (1 - along(p.degradation)) ** age
    costs = running * along(p.fixed_om) + along(p.variable_cost) * energy
    costs = costs * (1 + along(p.escalation)) ** (age - 1)
    bonus = along(p.bonus_depreciation)
    shares = (1 - bonus) * p.depreciation.by_year(last) + bonus * (year == 1)
    is_due = year % along(np.where(p.replacement_years > 0, p.replacement_years, np.inf)) == 0
    return Operations(
        year,
        energy,
        costs + along(p.decommissioning) * (year == along(ending)),
        along(p.replacement_cost) * (is_due & (year > 0) & (year < along(p.life))),
        along(p.capex * (1 - p.basis_reduction * p.itc)) * shares,
        along(p.ptc) * energy * (year <= along(p.ptc_years)),
    )


def times(p: Inputs, year: NDArray[np.intp]) -> Array:
    """When each year's flows count as falling."""
    return year - along(p.mid_year) / 2 * (year > 0)


@dataclass(frozen=True)
class CashFlow(Tabular):
    """Real after-tax cash flow per kW. A negative tax is a saving on the owner's other income."""

    price: float = labelled("Price")
    npv: float = labelled("NPV")
    year: NDArray[np.intp] = labelled("Year")
    energy: Array = labelled("Energy")
    revenue: Array = labelled("Revenue")
    investment: Array = labelled("Investment")
    costs: Array = labelled("Costs")
    depreciation: Array = labelled("Depreciation")
    tax: Array = labelled("Tax")
    credits: Array = labelled("Tax credits")
    cash_flow: Array = labelled("Cash flow")
    present_value: Array = labelled("Present value")


@checked(single=True)
def lcoe_cash_flow(plant: Plants, price: OptionalCases = None) -> CashFlow:
    """Real after-tax cash flow per kW, by year. At the default price, the LCOE, NPV is zero.

    The investment includes the return on it during building, and the costs include replacements.
    Reichelstein and Yorston, eqs. 6 to 8.
    """
    p = unpack(plant)
    price = float(break_even(p) if price is None else price)
    year, energy, costs, replacement, nominal_depreciation, production_credit = operations(p)
    revenue, costs, capex = price * energy, costs + replacement, p.capex * (year == 0)
    investment = capex * building_factor(p.discount_rate, p.build_years)
    depreciation = nominal_depreciation / (1 + p.inflation) ** times(p, year)
    tax = p.tax_rate * (revenue - costs - depreciation)
    credits = p.itc * capex + production_credit
    flow = revenue - investment - costs - tax + credits
    present = flow / (1 + p.discount_rate) ** times(p, year)
    columns = energy, revenue, investment, costs, depreciation, tax, credits, flow, present
    return CashFlow(price, present.sum(), year, *columns)
