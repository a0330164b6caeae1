"""The after-tax levelized cost of Reichelstein and Yorston, in closed form."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .declare import Cases, Series, checked
from .depreciation import Depreciation, schedules
from .errors import InputError, RangeError
from .glossary import GLOSSARY, HOURS_A_YEAR, PLANT_LIFE
from .plant import Inputs, Plant, Plants, unpack
from .quantity import Number
from .results import Tabular, labelled
from .sums import annuity, building_factor, geometric, over_life, present_value, replacements

_BLOCK = 16_384  # cases at a time, so that the temporary arrays stay in the processor's cache
WATTS_A_KW = 1000


def _absent(value: Any) -> bool:
    """Whether an input is a plain zero, so that its terms need no work."""
    return isinstance(value, float) and value == 0


@checked()
def tax_factor(
    discount_rate: Cases,
    tax_rate: Cases,
    itc: Cases = Plant.itc,
    depreciation: Depreciation = Plant.depreciation,
    inflation: Cases = Plant.inflation,
    basis_reduction: Cases = Plant.basis_reduction,
) -> Number:
    """The mark-up on capital cost from income tax, depreciation and the investment credit.

    Δ = (1 - itc - tax_rate (1 - basis_reduction·itc) PVD) / (1 - tax_rate), where PVD is the
    present value of the whole schedule at the nominal rate. Reichelstein and Yorston, eq. 2.
    """
    if _absent(tax_rate):
        return 1 - itc
    deducted = schedules(depreciation).present_value(1 / ((1 + discount_rate) * (1 + inflation)))
    return (1 - itc - tax_rate * (1 - basis_reduction * itc) * deducted) / (1 - tax_rate)


_tax_factor = tax_factor.__wrapped__  # type: ignore[attr-defined]


class Terms(NamedTuple):
    """Q, c, Δ, f, w and p of the method, for each case."""

    energy: Number
    capacity_cost: Number
    tax_factor: Number
    fixed_cost: Number
    variable_cost: Number
    credit: Number

    @property
    def lcoe(self) -> Number:
        capital = self.capacity_cost * self.tax_factor
        return capital + self.fixed_cost + self.variable_cost - self.credit


def first_output(p: Inputs) -> Number:
    """The energy a kW that degradation^t applies to, for t = 1..life."""
    return HOURS_A_YEAR / (1 - p.degradation * (1 - p.degrade_first_year)) * p.capacity_factor


def _mark_up(p: Inputs) -> Number:
    """Δ with building years, bonus depreciation and mid-year flows.

    Depreciation is nominal, so half a year sooner it is both discounted and deflated less.
    """
    schedule = schedules(p.depreciation)
    factor, at_once = 1 / ((1 + p.discount_rate) * (1 + p.inflation)), schedule.present_value(0.0)
    early = factor ** (-p.mid_year / 2)
    usual = at_once + early * (schedule.present_value(factor) - at_once)
    deducted = usual + p.bonus_depreciation * (early * factor - usual)
    relief = p.itc + p.tax_rate * (1 - p.basis_reduction * p.itc) * deducted
    return (building_factor(p.discount_rate, p.build_years) - relief) / (1 - p.tax_rate)


def terms(p: Inputs, *, smooth: bool = False) -> Terms:
    """The components of the LCOE. Every sum is geometric, so no array by year is made.

    `smooth` is for derivatives: it joins the whole lives by a curve, with no step at a year's end.
    """
    summed, last_year = (geometric, p.life) if smooth else (over_life, np.ceil(p.life))
    discount = -np.log1p(p.discount_rate)
    decay = discount if _absent(p.degradation) else discount + np.log1p(-p.degradation)
    years = summed(decay, p.life)
    energy = first_output(p) * years
    if _absent(p.escalation):
        fixed_years = years if decay is discount else summed(discount, p.life)
        variable = p.variable_cost
    else:
        rise = np.log1p(p.escalation)
        fixed_years = summed(discount + rise, p.life) / (1 + p.escalation)
        variable = p.variable_cost * summed(decay + rise, p.life) / (1 + p.escalation) / years
    fixed = p.fixed_om * fixed_years
    if not _absent(p.decommissioning):
        fixed = fixed + p.decommissioning * np.exp(discount * last_year)
    if not _absent(p.replacement_cost):
        # A derivative's small step must not add a replacement at the very end of the life.
        count = replacements(p.life - 1e-3 * smooth, p.replacement_years)
        fixed = fixed + p.replacement_cost * geometric(discount * p.replacement_years, count)
    credit = p.ptc
    if not _absent(credit):
        credit_years = summed(decay, np.minimum(p.ptc_years, p.life))
        credit = credit * credit_years / years / (1 - p.tax_rate)
    if _absent(p.mid_year) and _absent(p.build_years) and _absent(p.bonus_depreciation):
        factor = _tax_factor(
            p.discount_rate, p.tax_rate, p.itc, p.depreciation, p.inflation, p.basis_reduction
        )
    else:
        early = np.exp(-discount * p.mid_year / 2)
        energy, fixed, factor = energy * early, fixed * early, _mark_up(p)
    # An energy that overflowed would make every cost look like a plausible zero.
    return Terms(energy, p.capex / energy + 0 * energy, factor, fixed / energy, variable, credit)


def break_even(p: Inputs) -> Number:
    """The LCOE of checked inputs, a block of cases at a time."""
    if not any(getattr(value, "shape", ()) for value in vars(p).values()):
        return terms(p).lcoe
    shape = p.shape
    result = np.empty(shape)
    rows = max(1, _BLOCK // max(1, math.prod(shape[1:])))
    spread = p.map(lambda cases: np.broadcast_to(cases, shape))
    for start in range(0, shape[0], rows):
        block = slice(start, start + rows)
        result[block] = terms(spread.map(lambda cases, block=block: cases[block])).lcoe
    return result


def npv_at(p: Inputs, price: Number) -> Number:
    """After-tax NPV per kW when the energy sells at a constant real price."""
    found = terms(p)
    return (price - found.lcoe) * (1 - p.tax_rate) * found.energy


@checked(life=PLANT_LIFE)
def lcoe(
    capex: Cases,
    capacity_factor: Cases,
    discount_rate: Cases,
    life: Cases,
    fixed_om: Cases = Plant.fixed_om,
    variable_cost: Cases = Plant.variable_cost,
    degradation: Cases = Plant.degradation,
    tax_rate: Cases = Plant.tax_rate,
    itc: Cases = Plant.itc,
    depreciation: Depreciation = Plant.depreciation,
    inflation: Cases = Plant.inflation,
    ptc: Cases = Plant.ptc,
    ptc_years: Cases = Plant.ptc_years,
    escalation: Cases = Plant.escalation,
    decommissioning: Cases = Plant.decommissioning,
    basis_reduction: Cases = Plant.basis_reduction,
    degrade_first_year: Cases = Plant.degrade_first_year,
) -> Number:
    """Levelized cost per kWh: the constant real price at which after-tax NPV is zero.

    LCOE = w + f + c·Δ - p. Capital is spent at year 0, and all else falls at the ends of years
    1..life. Reichelstein and Yorston, Proposition 1, extended to cover NREL's ATB.
    """
    return break_even(Inputs(**locals()))


@checked()
def lcoe_of(plant: Plants) -> Number:
    """Levelized cost per kWh of each plant."""
    return break_even(unpack(plant))


@dataclass(frozen=True)
class Parts(Tabular):
    """The components of the LCOE; all but the tax factor are per kWh."""

    capacity_cost: Number = labelled("Capacity cost c")
    tax_factor: Number = labelled("Tax factor Δ")
    capital_cost: Number = labelled("Capital cost cΔ")
    fixed_cost: Number = labelled("Fixed cost f")
    variable_cost: Number = labelled("Variable cost w")
    credit: Number = labelled("Production credit p")
    lcoe: Number = labelled("LCOE")


@checked()
def lcoe_parts(plant: Plants) -> Parts:
    """The LCOE split into capacity cost, tax factor, fixed cost, variable cost and credit."""
    found = terms(unpack(plant))
    _, capacity, factor, fixed, variable, credit = found
    return Parts(capacity, factor, capacity * factor, fixed, variable, credit, found.lcoe)


@checked()
def carrying_charge(
    discount_rate: Cases,
    life: Cases,
    tax_rate: Cases = Plant.tax_rate,
    itc: Cases = Plant.itc,
    depreciation: Depreciation = Plant.depreciation,
) -> Number:
    """The yearly charge, as a share of capital cost, that recovers it after tax.

    Δ / Σ (1 + discount_rate)^-t. Reichelstein and Yorston, section 2.
    """
    return _tax_factor(discount_rate, tax_rate, itc, depreciation) / annuity(discount_rate, life)


@checked()
def system_price(module_price: Cases, bos_price: Cases, derate: Cases = 1) -> Number:
    """System price per kW from prices per W. Omit the derate if the capacity factor holds it.

    1000 (module_price + bos_price) / derate. Reichelstein and Yorston, eq. 9.
    """
    return WATTS_A_KW * (module_price + bos_price) / derate


@checked(energy=GLOSSARY["energy"].but(help="Energy by year, from year 0.", above=False, flow=True))
def lcoe_series(
    costs: Series,
    energy: Series,
    discount_rate: Cases,
    tax_factor: Cases = 1,
    discount_energy: Cases = True,
) -> Number:
    """Levelized cost of uneven costs and output. Both series start at year 0.

    The tax factor marks up the cost of year 0 only, so with tax and spending over several years
    this is no break-even price: give a plant `build_years`. Reichelstein and Yorston, eq. 13;
    textbook, eq. 4.10.
    """
    if costs.size != energy.size:
        raise InputError(
            f"costs has {costs.size} values and energy {energy.size}: both start at year 0,"
            " so they must be equally long"
        )
    if not energy.any():
        raise RangeError("energy is 0 in every year: there is nothing to spread the cost over")
    cost = present_value(costs, discount_rate) + (tax_factor - 1) * costs[0]
    return cost / present_value(energy, discount_rate * discount_energy)
