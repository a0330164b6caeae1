"""The levelized costs of stored energy and of hydrogen. Money is real."""

import numpy as np

from ..arguments import meanings
from ..arguments.declare import checked
from ..arguments.glossary import HOURS_A_YEAR
from ..arguments.kinds import Cases
from ..arguments.schedules import DEFAULT_SCHEDULE, Depreciation, schedules
from ..errors import refuse
from ..values import Array, Number
from ..warning import doubt
from .depreciation import Schedules
from .sums import geometric, replacements, unless_overflowed


def _ageing_years(discount: Number, change: Number, life: Number, every: Number) -> Number:
    """Σ (1 + change)^age (1 + rate)^-t, where age is 0 in year 1 and again after `every` years.

    `discount` is -ln(1 + rate). The life is some whole periods, and then a shorter one.
    """
    period = np.where(every > 0, np.minimum(every, life), life)
    periods = np.floor(life / period)
    ratio = discount + np.log1p(change)
    starts_of_periods = geometric(discount * period, periods) * np.exp(-discount * period)
    whole_periods = starts_of_periods * geometric(ratio, period)
    last_part = np.exp(discount * period * periods) * geometric(ratio, life - period * periods)
    return (whole_periods + last_part) / (1 + change)


def _doubt_busy_hours(busy: Array) -> None:
    def explain(case: int) -> str:
        return (
            f"charging and discharging take {np.ceil(busy.flat[case]):,.0f} hours at full power,"
            f" and a year has {HOURS_A_YEAR:,}: are there too many cycles?"
        )

    doubt(busy > HOURS_A_YEAR, explain)


@checked(
    variable_cost=meanings.COST_OF_DELIVERY,
    degradation=meanings.LOSS_OF_CAPACITY,
    replacement_cost=meanings.COST_OF_CELLS,
)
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
    when_new = hours * depth * cycles  # kWh a year for each kW, and so also hours of discharge
    reason = "that is more hours of discharge than a year has"
    refuse(when_new > HOURS_A_YEAR, "cycles", cycles, reason)

    discount = -np.log1p(discount_rate)
    renewals = geometric(discount * replacement_years, replacements(life, replacement_years))
    capital = power_cost + hours * (energy_cost + replacement_cost * renewals)
    present_cost = capital + fixed_om * geometric(discount, life)
    delivered = when_new * _ageing_years(discount, -degradation, life, replacement_years)
    fixed_part = unless_overflowed(present_cost / delivered, delivered)
    total = fixed_part + variable_cost + charging_price / efficiency

    _doubt_busy_hours(np.broadcast_to(when_new * (1 + 1 / efficiency), np.shape(total)))
    return total


def _deducted(schedule: Schedules, factor: Number, years: Number) -> Number:
    """Σ share_t factor^t from year 1, where all that is left is deducted in the last of `years`."""
    last_year = max(schedule.last_year, 1)
    shares = schedule.by_year(last_year)
    total: Number = 0.0
    for year in range(last_year + 1):
        total = total + shares[..., year] * factor ** np.clip(year, 1, years)
    return total


@checked(
    capex=meanings.ELECTROLYSER_CAPEX,
    capacity_factor=meanings.RUNNING_SHARE,
    variable_cost=meanings.COST_PER_KG,
    degradation=meanings.RISE_IN_USE,
)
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
    depreciation: Depreciation = DEFAULT_SCHEDULE,
    inflation: Cases = 0,
    credit: Cases = 0,
    credit_years: Cases = 10,
) -> Number:
    """Levelized cost of hydrogen per kg: the constant real price at which after-tax NPV is zero.

    As in the DOE's H2A, a new stack is paid for in its own first year and depreciated from then.
    The credit is not taxed, so it lowers the price by more than itself in the years that earn it.
    """
    discount, schedule = -np.log1p(discount_rate), schedules(depreciation)
    nominal_factor = np.exp(discount) / (1 + inflation)
    annuity = geometric(discount, life)

    # The present cost of the plant and its new stacks, less the tax that depreciation saves.
    capital = capex * (1 - tax_rate * _deducted(schedule, nominal_factor, life))
    stacks = np.where(stack_cost > 0, replacements(life, stack_years), 0)
    for number in range(1, int(np.max(stacks, initial=0)) + 1):
        years_gone = np.minimum(number * stack_years, life - 1)
        paid = stack_cost * np.exp(discount * (years_gone + 1))
        relief = tax_rate * _deducted(schedule, nominal_factor, life - years_gone) / nominal_factor
        capital = capital + np.where(number <= stacks, paid * (1 - relief), 0)

    kg_a_year = HOURS_A_YEAR * capacity_factor / kwh_per_kg
    fixed_part = (capital / (1 - tax_rate) / annuity + fixed_om) / kg_a_year
    use_years = _ageing_years(discount, degradation, life, stack_years)
    electricity_part = electricity_price * kwh_per_kg * use_years / annuity
    credited_years = geometric(discount, np.minimum(credit_years, life))
    credit_part = credit * credited_years / annuity / (1 - tax_rate)
    return fixed_part + variable_cost + electricity_part - credit_part
