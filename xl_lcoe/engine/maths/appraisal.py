"""Investment analysis (the textbook chapter): NPV, payback, rates, risk and social NPV."""

import numpy as np

from ..arguments import meanings
from ..arguments.declare import checked
from ..arguments.kinds import Block, Cases, Projects, Series, Weights
from ..errors import InputError, refuse
from ..results.records import Risk
from ..values import Array, Number
from .sums import along, annuity, check_adds_to_one, present_value, unless_overflowed

_ROUNDING = 1e-12  # a sum that is this small, as a share of its terms, is taken as zero


@checked()
def project_npv(discount_rate: Cases, cash_flows: Projects) -> Number:
    """Net present value. The first flow is year 0 and is not discounted, unlike in Excel's NPV.

    A block of flows is one project a row. Textbook, eq. 4.2.
    """
    return present_value(cash_flows, discount_rate)


@checked()
def payback(cash_flows: Projects, discount_rate: Cases = 0) -> Number:
    """Years, interpolated, until the running total of the flows is positive for good."""
    year = np.arange(float(cash_flows.shape[-1]))
    present = cash_flows * (1 + along(discount_rate)) ** -year
    balance = np.cumsum(present, axis=-1)
    is_owing = balance < -_ROUNDING * np.abs(present).sum(axis=-1, keepdims=True)
    refuse(is_owing[..., -1], "cash_flows", None, "the project does not pay back")
    is_repaid_next_year = is_owing[..., :-1] & ~is_owing[..., 1:]
    part_of_next_year = -balance[..., :-1] / present[..., 1:]
    moments = np.where(is_repaid_next_year, year[:-1] + part_of_next_year, 0)
    return unless_overflowed(moments.max(axis=-1, initial=0), balance[..., -1])


@checked()
def discount_factor(discount_rate: Cases, years: Cases) -> Number:
    """Present value of 1 that is due after a number of years. Textbook, eq. 4.1."""
    return np.exp(-years * np.log1p(discount_rate))


@checked(life=meanings.YEARS_OF_PAYMENTS)
def capital_recovery(discount_rate: Cases, life: Cases) -> Number:
    """The level yearly payment that repays 1 with interest, as Excel's PMT gives it."""
    return 1 / annuity(discount_rate, life)


@checked()
def wacc(
    debt_share: Cases, cost_of_equity: Cases, cost_of_debt: Cases, tax_rate: Cases = 0
) -> Number:
    """Weighted average cost of capital, with interest deductible. Textbook, eq. 4.4."""
    return (1 - debt_share) * cost_of_equity + debt_share * cost_of_debt * (1 - tax_rate)


@checked()
def risk_rate(risk_free: Cases, premium: Cases, beta: Cases = 1) -> Number:
    """Risk-adjusted discount rate: risk_free + beta * premium. Textbook, eq. 4.5."""
    return risk_free + beta * premium


@checked(inflation=meanings.INFLATION)
def real_rate(nominal: Cases, inflation: Cases) -> Number:
    """The real rate that equals a nominal rate: (1 + nominal) / (1 + inflation) - 1."""
    return (nominal - inflation) / (1 + inflation)


@checked(inflation=meanings.INFLATION)
def nominal_rate(real: Cases, inflation: Cases) -> Number:
    """The nominal rate that equals a real rate: (1 + real) (1 + inflation) - 1."""
    return real + inflation + real * inflation


@checked(single=True)
def npv_risk(npvs: Series, probabilities: Series) -> Risk:
    """Expected NPV, its standard deviation and their ratio. Textbook, eqs. 4.6 to 4.8."""
    if npvs.size != probabilities.size:
        raise InputError(
            f"npvs has {npvs.size} values and probabilities {probabilities.size}:"
            " give one probability for each outcome"
        )
    check_adds_to_one("probabilities", probabilities)
    expected = float(npvs @ probabilities)
    std = float(np.sqrt((npvs - expected) ** 2 @ probabilities))
    cv = std / expected if abs(expected) > _ROUNDING * std else None
    return Risk(expected, std, cv)


def _weighted(name: str, block: Array, weights: Number) -> Array:
    """The weighted sum of a block's rows, by year."""
    if np.size(weights) not in (1, len(block)):
        raise InputError(
            f"{name} has {np.size(weights)} values for {len(block)} row(s):"
            " give one weight, or one for each row"
        )
    return (block * along(weights)).sum(axis=0)


@checked()
def social_npv(
    discount_rate: Cases,
    benefits: Block,
    costs: Block,
    investment: Cases = 0,
    benefit_weights: Weights = 1,
    cost_weights: Weights = 1,
) -> Number:
    """Society's NPV from year 0. A block has a row for each kind or group, and each a weight.

    Textbook, eq. 4.17.
    """
    if benefits.shape[1] != costs.shape[1]:
        raise InputError(
            f"benefits has {benefits.shape[1]} years and costs {costs.shape[1]}: both start at"
            " year 0 and run across, so they must be equally long"
        )
    gained = _weighted("benefit_weights", benefits, benefit_weights)
    lost = _weighted("cost_weights", costs, cost_weights)
    return present_value(gained - lost, discount_rate) - investment
