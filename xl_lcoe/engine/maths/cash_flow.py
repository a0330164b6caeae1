"""The year-by-year working behind the LCOE."""

from typing import NamedTuple

import numpy as np

from ..arguments.declare import checked
from ..arguments.kinds import OptionalCases
from ..arguments.plant import CheckedPlant, Plants
from ..results.records import CashFlow
from ..values import Array, Indices
from .levelized import break_even, undegraded_output
from .sums import along, building_factor, part_lived


class Operations(NamedTuple):
    """A kW of plant by year from year 0. Money is real, but for the depreciation."""

    year: Indices
    energy: Array
    costs: Array
    replacement: Array
    nominal_depreciation: Array
    production_credit: Array


def operations(plant: CheckedPlant) -> Operations:
    """A plant's years, to the end of its life or of a depreciation that saves tax after that."""
    end_of_life = np.ceil(plant.life)
    last_year = int(np.max(end_of_life, initial=1))
    if np.any(plant.tax_rate):
        last_year = max(last_year, plant.depreciation.last_year)
    year = np.arange(last_year + 1)

    running = part_lived(plant.life, year)
    age = np.where(running, year, 1.0)  # held at 1 outside the life, so that no power overflows
    energy = running * along(undegraded_output(plant)) * (1 - along(plant.degradation)) ** age
    unescalated = running * along(plant.fixed_om) + along(plant.variable_cost) * energy
    running_costs = unescalated * (1 + along(plant.escalation)) ** (age - 1)
    decommissioning = along(plant.decommissioning) * (year == along(end_of_life))

    period = np.where(plant.replacement_years > 0, plant.replacement_years, np.inf)
    is_replaced = (year % along(period) == 0) & (year > 0) & (year < along(plant.life))

    bonus = along(plant.bonus_depreciation)
    shares = (1 - bonus) * plant.depreciation.by_year(last_year) + bonus * (year == 1)
    basis = plant.capex * (1 - plant.basis_reduction * plant.itc)
    return Operations(
        year=year,
        energy=energy,
        costs=running_costs + decommissioning,
        replacement=along(plant.replacement_cost) * is_replaced,
        nominal_depreciation=along(basis) * shares,
        production_credit=along(plant.ptc) * energy * (year <= along(plant.ptc_years)),
    )


def times_of_flows(plant: CheckedPlant, year: Indices) -> Array:
    """When each year's flows count as falling: at its end, or in its middle."""
    return year - along(plant.mid_year) / 2 * (year > 0)


@checked(single=True)
def lcoe_cash_flow(plant: Plants, price: OptionalCases = None) -> CashFlow:
    """Real after-tax cash flow per kW, by year. At the default price, the LCOE, NPV is zero.

    The investment includes the return on it during building, and the costs include replacements.
    Reichelstein and Yorston, eqs. 6 to 8.
    """
    price = float(break_even(plant) if price is None else price)
    yearly = operations(plant)
    time = times_of_flows(plant, yearly.year)
    capex = plant.capex * (yearly.year == 0)

    revenue = price * yearly.energy
    investment = capex * building_factor(plant.discount_rate, plant.build_years)
    costs = yearly.costs + yearly.replacement
    depreciation = yearly.nominal_depreciation / (1 + plant.inflation) ** time
    tax = plant.tax_rate * (revenue - costs - depreciation)
    credits = plant.itc * capex + yearly.production_credit
    cash_flow = revenue - investment - costs - tax + credits
    present_value = cash_flow / (1 + plant.discount_rate) ** time
    return CashFlow(
        price=price,
        npv=present_value.sum(),
        year=yearly.year,
        energy=yearly.energy,
        revenue=revenue,
        investment=investment,
        costs=costs,
        depreciation=depreciation,
        tax=tax,
        credits=credits,
        cash_flow=cash_flow,
        present_value=present_value,
    )
