"""The levelized costs of stored energy and of hydrogen. Money is real."""

from typing import Any

import numpy as np

from .declare import Cases, checked
from .depreciation import Depreciation, Schedules, schedules
from .errors import refuse
from .glossary import GLOSSARY, HOURS_A_YEAR
from .quantity import Array, Number
from .sums import geometric, replacements
from .warning import doubt

_STORE: dict[str, Any] = {
    "variable_cost": GLOSSARY["variable_cost"].but(
        help="Cost of each kWh delivered, but for charging."
    ),
    "degradation": GLOSSARY["degradation"].but(help="Yearly loss of capacity, since it was new."),
    "replacement_cost": GLOSSARY["replacement_cost"].but(
        unit="per kWh of store", help="Real cost of each new set of cells; 0 years means none."
    ),
}
_ELECTROLYSER: dict[str, Any] = {
    "capex": GLOSSARY["capex"].but(help="Capital spent at year 0, per kW of electricity taken."),
    "capacity_factor": GLOSSARY["capacity_factor"].but(
        help="Running as a share of 8,760 full hours."
    ),
    "variable_cost": GLOSSARY["variable_cost"].but(unit="per kg", help="Water and the like."),
    "degradation": GLOSSARY["degradation"].but(
        help="Yearly rise in electricity used, with a stack's age."
    ),
}


def _ageing(discount: Number, change: Number, life: Number, every: Number) -> Number:
    """Σ (1 + change)^age g^t, where age is 0 in year 1 and again after each `every` years."""
    period = np.where(every > 0, np.minimum(every, life), life)
    whole, ratio = np.floor(life / period), discount + np.log1p(change)
    starts = geometric(discount * period, whole) * np.exp(-discount * period)
    rest = np.exp(discount * period * whole) * geometric(ratio, life - period * whole)
    return (starts * geometric(ratio, period) + rest) / (1 + change)


def _doubt_busy_hours(busy: Array) -> None:
    doubt(
        busy > HOURS_A_YEAR,
        lambda case: (
            f"charging and discharging take {np.ceil(busy.flat[case]):,.0f} hours at full power,"
            f" and a year has {HOURS_A_YEAR:,}: are there too many cycles?"
        ),
    )


@checked(**_STORE)
def lcos(
    power_cost: Cases,
    energy_cost: Cases,
    hours: Cases,
    cycles: Cases,
    efficiency: Cases,
    charging_price: Cases,
    discount_rate: Cases,
    life: Cases,
    fixed_om: Cases = 0,
    variable_cost: Cases = 0,
    degradation: Cases = 0,
    depth: Cases = 1,
    replacement_cost: Cases = 0,
    replacement_years: Cases = 0,
) -> Number:
    """Levelized cost of storage per kWh delivered, before tax, with the cost of charging.

    Each year delivers hours · depth · cycles · (1 - degradation)^age kWh for each kW, and a
    replacement makes the age 0 again. A store that would charge and discharge for longer than a
    year is doubted.
    """
    new = hours * depth * cycles
    refuse(new > HOURS_A_YEAR, "cycles", cycles, "that is more hours of discharge than a year has")
    discount = -np.log1p(discount_rate)
    renewals = geometric(discount * replacement_years, replacements(life, replacement_years))
    cost = power_cost + hours * (energy_cost + replacement_cost * renewals)
    delivered = new * _ageing(discount, -degradation, life, replacement_years)
    fixed = (cost + fixed_om * geometric(discount, life)) / delivered + 0 * delivered
    total = fixed + variable_cost + charging_price / efficiency
    _doubt_busy_hours(np.broadcast_to(new * (1 + 1 / efficiency), np.shape(total)))
    return total


def _deducted(schedule: Schedules, factor: Number, years: Number) -> Number:
    """Σ share_t factor^t from year 1, where all that is left is deducted in the last of `years`."""
    shares = schedule.by_year(last := max(schedule.last_year, 1))
    total: Number = 0.0
    for year in range(last + 1):
        total = total + shares[..., year] * factor ** np.clip(year, 1, years)
    return total


@checked(**_ELECTROLYSER)
def lcoh(
    capex: Cases,
    capacity_factor: Cases,
    kwh_per_kg: Cases,
    electricity_price: Cases,
    discount_rate: Cases,
    life: Cases,
    fixed_om: Cases = 0,
    variable_cost: Cases = 0,
    degradation: Cases = 0,
    stack_cost: Cases = 0,
    stack_years: Cases = 0,
    tax_rate: Cases = 0,
    depreciation: Depreciation = "MACRS5",
    inflation: Cases = 0,
    credit: Cases = 0,
    credit_years: Cases = 10,
) -> Number:
    """Levelized cost of hydrogen per kg: the constant real price at which after-tax NPV is zero.

    As in the DOE's H2A, a new stack is paid for in its own first year and depreciated from then.
    The credit is not taxed, so it lowers the price by more than itself in the years that earn it.
    """
    discount, schedule = -np.log1p(discount_rate), schedules(depreciation)
    nominal, years = np.exp(discount) / (1 + inflation), geometric(discount, life)
    capital = capex * (1 - tax_rate * _deducted(schedule, nominal, life))
    stacks = replacements(life, stack_years) * (stack_cost > 0)
    for number in range(1, int(np.max(stacks, initial=0)) + 1):
        before = np.minimum(number * stack_years, life - 1)  # the years that have gone by
        relief = tax_rate * _deducted(schedule, nominal, life - before) / nominal
        paid = stack_cost * np.exp(discount * (before + 1))
        capital = capital + (number <= stacks) * paid * (1 - relief)
    made = HOURS_A_YEAR * capacity_factor / kwh_per_kg
    power = (
        electricity_price * kwh_per_kg * _ageing(discount, degradation, life, stack_years) / years
    )
    credited = credit * geometric(discount, np.minimum(credit_years, life)) / years / (1 - tax_rate)
    return (capital / (1 - tax_rate) / years + fixed_om) / made + variable_cost + power - credited
