"""A borrowing rate apart from the discount rate (the risk-free-rate paper)."""

import numpy as np

from ..arguments import meanings
from ..arguments.declare import checked
from ..arguments.kinds import Cases, OptionalCases, OptionalSeries, Yearly
from ..arguments.schedules import DEFAULT_SCHEDULE, Depreciation, schedules
from ..errors import InputError, refuse
from ..values import Array, Number
from .sums import along, by_year, geometric, level_loan

# US Treasury yield in percent on 3 October 2011: scale (slope ln years + intercept)^power.
CURVE_2011 = {"scale": 0.0034, "slope": 1.2892, "intercept": 2.7061, "power": 3.473272}


def _cost_factor(
    life: Number,
    borrowing_rate: Number,
    discount_rate: Number,
    degradation: Number,
    first_year: Number = 0,
) -> Number:
    repaid = np.exp(life * (np.log1p(borrowing_rate) - np.log1p(discount_rate)))
    output_of_year_0 = 1 - first_year  # it counts only if the sum starts there
    return repaid / (geometric(np.log1p(-degradation), life) + output_of_year_0)


@checked(discount_rate=meanings.RISK_FREE_RATE)
def cost_factor(
    life: Cases,
    borrowing_rate: Cases,
    discount_rate: Cases,
    degradation: Cases = 0,
    first_year: Cases = 0,
) -> Number:
    """Cost per unit of project cost and yearly energy, when a zero-coupon bond pays for the plant.

    ((1 + borrowing_rate) / (1 + discount_rate))^life / Σ (1 - degradation)^n over
    n = first_year..life. Energy is not discounted. The risk-free-rate paper, eq. 6.
    """
    return _cost_factor(life, borrowing_rate, discount_rate, degradation, first_year)


@checked(discount_rate=meanings.RISK_FREE_RATE)
def lcoe_bond(
    project_cost: Cases,
    energy: Cases,
    life: Cases,
    borrowing_rate: Cases,
    discount_rate: Cases,
    degradation: Cases = 0,
    first_year: Cases = 0,
) -> Number:
    """Cost per kWh when a zero-coupon bond pays for the plant. Not a break-even price.

    project_cost · cost factor / energy. The risk-free-rate paper, eq. 5.
    """
    factor = _cost_factor(life, borrowing_rate, discount_rate, degradation, first_year)
    return project_cost * factor / energy


def _yields(years: Number, maturities: Array | None, yields: Array | None) -> Number:
    if maturities is None and yields is None:
        scale, slope, intercept, power = CURVE_2011.values()
        # The fit reaches zero at about six weeks, and has no real value before that.
        return scale * np.maximum(slope * np.log(years) + intercept, 0) ** power / 100
    if maturities is None or yields is None or maturities.size != yields.size:
        raise InputError("maturities and yields go together: give one yield for each maturity")
    if np.unique(maturities).size < maturities.size:
        raise InputError("maturities holds the same maturity twice")
    order = np.argsort(maturities)
    return np.interp(years, maturities[order], yields[order])


@checked(years=meanings.MATURITY)
def yield_curve(
    years: Cases, maturities: OptionalSeries = None, yields: OptionalSeries = None
) -> Number:
    """Risk-free yield: your curve, linear between points and flat beyond, or 3 October 2011's.

    The default is the fit to the US Treasury curve in Figure 1 of the risk-free-rate paper.
    """
    return _yields(years, maturities, yields)


@checked()
def best_life(
    spread: Cases,
    degradation: Cases = 0,
    max_life: Cases = 30,
    maturities: OptionalSeries = None,
    yields: OptionalSeries = None,
) -> Number:
    """The life with the least cost factor, borrowing at the yield curve plus a spread."""
    life = np.arange(1.0, np.max(max_life, initial=1) + 1)
    risk_free = _yields(life, maturities, yields)
    refuse(spread + np.min(risk_free) <= -1, "spread", spread, "makes a rate of -100% or less")
    factors = _cost_factor(life, risk_free + along(spread), risk_free, along(degradation))
    allowed = np.where(life <= along(max_life), factors, np.inf)
    return life[allowed.argmin(axis=-1)]


@checked()
def lcoe_loan(
    project_cost: Cases,
    energy: Cases,
    life: Cases,
    borrowing_rate: Cases,
    spot_rates: Yearly,
    opex: Yearly = 0,
    degradation: Cases = 0,
    debt_share: Cases = 1,
    loan_years: OptionalCases = None,
    tax_rate: Cases = 0,
    depreciation: Depreciation = DEFAULT_SCHEDULE,
    residual_value: Cases = 0,
    discount_energy: Cases = True,
) -> Number:
    """After-tax cost per kWh with a level-payment loan, discounted on a term structure.

    It is below the break-even price by the factor (1 - tax_rate). Depreciation past the end of
    life is not counted. The risk-free-rate paper, eq. 2, rebuilt from its list of symbols.
    """
    term = life if loan_years is None else loan_years
    refuse(term > life, "loan_years", term, "must be at most the life")
    spot = np.append(0, by_year("spot_rates", spot_rates, life))
    year = np.arange(float(spot.size))
    is_alive = year <= along(life)
    discount = np.where(is_alive, (1 + spot) ** -year, 0)

    loan = level_loan(project_cost * debt_share, borrowing_rate, term, year)
    running_cost = np.append(0, by_year("opex", opex, life))
    written_off = along(project_cost) * schedules(depreciation).by_year(spot.size - 1)
    tax_saved = along(tax_rate) * (written_off + loan.interest + running_cost)
    recovered = along(residual_value) * (year == along(life))
    outlay = loan.payment + running_cost - tax_saved - recovered
    cost = project_cost * (1 - debt_share) + (outlay * discount).sum(axis=-1)

    energy_weight = np.where(along(discount_energy), discount, is_alive)
    output = (1 - along(degradation)) ** year * energy_weight
    return cost / (energy * output[..., 1:].sum(axis=-1))


@checked()
def lcic(
    module_cost: Cases,
    module_life: Cases,
    life: Cases,
    discount_rate: Cases,
    energy_left: OptionalCases = None,
) -> Number:
    """Life-cycle investment cost of modules that are replaced, less what is left of the last set.

    The risk-free-rate paper, eq. 3, rebuilt from its list of symbols.
    """
    replacements = np.floor(life / module_life)
    if energy_left is None:
        energy_left = replacements + 1 - life / module_life
    discount = -np.log1p(discount_rate)
    bought = 1 + geometric(discount * module_life, replacements)
    return module_cost * (bought - energy_left * np.exp(discount * life))
