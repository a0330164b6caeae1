"""The after-tax levelized cost of Reichelstein and Yorston, in closed form."""

import math
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from ..arguments import meanings
from ..arguments.declare import checked
from ..arguments.glossary import HOURS_A_YEAR, PLANT_LIFE, WATTS_A_KW
from ..arguments.kinds import Cases, Series
from ..arguments.plant import DEFAULT_BASIS_REDUCTION, DEFAULT_PTC_YEARS, CheckedPlant, Plants
from ..arguments.schedules import DEFAULT_SCHEDULE, Depreciation
from ..errors import InputError, RangeError
from ..results.records import Parts
from ..values import Number
from .sums import geometric, over_life, present_value, replacements, unless_overflowed
from .tax import is_absent, tax_factor_of

_BLOCK = 16_384  # cases at a time, so that the temporary arrays stay in the processor's cache


class Components(NamedTuple):
    """The terms of LCOE = w + f + c·Δ - p, for each case. All but Q and Δ are per kWh."""

    energy: Number  # Q, the discounted kWh that a kW makes in its life
    capacity_cost: Number  # c
    tax_factor: Number  # Δ
    fixed_cost: Number  # f
    variable_cost: Number  # w
    credit: Number  # p

    @property
    def lcoe(self) -> Number:
        capital = self.capacity_cost * self.tax_factor
        return capital + self.fixed_cost + self.variable_cost - self.credit


def undegraded_output(plant: CheckedPlant) -> Number:
    """The kWh per kW that (1 - degradation)^t multiplies to give the output of year t."""
    already_in_year_1 = plant.degradation * (1 - plant.degrade_first_year)
    return HOURS_A_YEAR / (1 - already_in_year_1) * plant.capacity_factor


def components(plant: CheckedPlant, *, smooth: bool = False) -> Components:
    """The terms of the LCOE. Every sum is geometric, so no array by year is made.

    `smooth` is for derivatives: it joins the whole lives by a curve, with no step at a year's end.
    """
    life = plant.life
    sum_of_powers = geometric if smooth else over_life

    # Logarithms of the yearly ratios: of money alone, and of money that goes with the output.
    discount = -np.log1p(plant.discount_rate)
    decay = discount if is_absent(plant.degradation) else discount + np.log1p(-plant.degradation)
    output_years = sum_of_powers(decay, life)
    energy = undegraded_output(plant) * output_years

    # Costs are at year 1's level, and rise from year 2.
    if is_absent(plant.escalation):
        fixed_years = output_years if decay is discount else sum_of_powers(discount, life)
        variable_cost = plant.variable_cost
    else:
        rise, first_rise = np.log1p(plant.escalation), 1 + plant.escalation
        fixed_years = sum_of_powers(discount + rise, life) / first_rise
        variable_costs = plant.variable_cost * sum_of_powers(decay + rise, life) / first_rise
        variable_cost = variable_costs / output_years

    fixed_costs = plant.fixed_om * fixed_years
    if not is_absent(plant.decommissioning):
        last_year = life if smooth else np.ceil(life)
        fixed_costs = fixed_costs + plant.decommissioning * np.exp(discount * last_year)
    if not is_absent(plant.replacement_cost):
        # A derivative's small step must not add a replacement at the very end of the life.
        count = replacements(life - 1e-3 if smooth else life, plant.replacement_years)
        renewals = geometric(discount * plant.replacement_years, count)
        fixed_costs = fixed_costs + plant.replacement_cost * renewals

    credit = plant.ptc
    if not is_absent(credit):
        credit_years = sum_of_powers(decay, np.minimum(plant.ptc_years, life))
        credit = credit * credit_years / output_years / (1 - plant.tax_rate)

    if not is_absent(plant.mid_year):
        half_year_sooner = np.exp(-discount * plant.mid_year / 2)
        energy, fixed_costs = energy * half_year_sooner, fixed_costs * half_year_sooner

    return Components(
        energy,
        capacity_cost=unless_overflowed(plant.capex / energy, energy),
        tax_factor=tax_factor_of(plant),
        fixed_cost=fixed_costs / energy,
        variable_cost=variable_cost,
        credit=credit,
    )


def break_even(plant: CheckedPlant) -> Number:
    """The LCOE of each case. Many cases are worked out a block of rows at a time."""
    if plant.is_one_case:
        return components(plant).lcoe
    shape = plant.shape
    cases_a_row = max(1, math.prod(shape[1:]))
    rows_a_block = max(1, _BLOCK // cases_a_row)
    spread = plant.map(lambda cases: np.broadcast_to(cases, shape))
    result = np.empty(shape)
    for start in range(0, shape[0], rows_a_block):
        rows = slice(start, start + rows_a_block)
        result[rows] = components(spread.map(itemgetter(rows))).lcoe
    return result


def npv_at(plant: CheckedPlant, price: Number) -> Number:
    """After-tax NPV per kW when the energy sells at a constant real price."""
    found = components(plant)
    return (price - found.lcoe) * (1 - plant.tax_rate) * found.energy


@checked(life=PLANT_LIFE)
def lcoe(
    capex: Cases,
    capacity_factor: Cases,
    discount_rate: Cases,
    life: Cases,
    fixed_om: Cases = 0,
    variable_cost: Cases = 0,
    degradation: Cases = 0,
    tax_rate: Cases = 0,
    itc: Cases = 0,
    depreciation: Depreciation = DEFAULT_SCHEDULE,
    inflation: Cases = 0,
    ptc: Cases = 0,
    ptc_years: Cases = DEFAULT_PTC_YEARS,
    escalation: Cases = 0,
    decommissioning: Cases = 0,
    basis_reduction: Cases = DEFAULT_BASIS_REDUCTION,
    degrade_first_year: Cases = True,
) -> Number:
    """Levelized cost per kWh: the constant real price at which after-tax NPV is zero.

    LCOE = w + f + c·Δ - p. Capital is spent at year 0, and all else falls at the ends of years
    1..life. Reichelstein and Yorston, Proposition 1, extended to cover NREL's ATB.
    """
    arguments = locals()
    return break_even(CheckedPlant(**arguments))


@checked()
def lcoe_of(plant: Plants) -> Number:
    """Levelized cost per kWh of each plant."""
    return break_even(plant)


@checked()
def lcoe_parts(plant: Plants) -> Parts:
    """The LCOE split into capacity cost, tax factor, fixed cost, variable cost and credit."""
    found = components(plant)
    return Parts(
        capacity_cost=found.capacity_cost,
        tax_factor=found.tax_factor,
        capital_cost=found.capacity_cost * found.tax_factor,
        fixed_cost=found.fixed_cost,
        variable_cost=found.variable_cost,
        credit=found.credit,
        lcoe=found.lcoe,
    )


@checked()
def system_price(module_price: Cases, bos_price: Cases, derate: Cases = 1) -> Number:
    """System price per kW from prices per W. Omit the derate if the capacity factor holds it.

    1000 (module_price + bos_price) / derate. Reichelstein and Yorston, eq. 9.
    """
    return WATTS_A_KW * (module_price + bos_price) / derate


@checked(energy=meanings.ENERGY_BY_YEAR)
def lcoe_series(
    costs: Series,
    energy: Series,
    discount_rate: Cases,
    tax_factor: Cases = 1,
    discount_energy: Cases = True,
) -> Number:
    """Levelized cost of uneven costs and output. Both series start at year 0.

    The tax factor marks up the cost of year 0 only, so with tax and spending over several years
    this is not a break-even price; for that, give a plant `build_years`. Reichelstein and Yorston,
    eq. 13; textbook, eq. 4.10.
    """
    if costs.size != energy.size:
        raise InputError(
            f"costs has {costs.size} values and energy {energy.size}: both start at year 0,"
            " so they must be equally long"
        )
    if not energy.any():
        raise RangeError("energy is 0 in every year: there is nothing to spread the cost over")
    cost = present_value(costs, discount_rate) + (tax_factor - 1) * costs[0]
    rate_for_energy = np.where(discount_energy, discount_rate, 0.0)
    return cost / present_value(energy, rate_for_energy)
