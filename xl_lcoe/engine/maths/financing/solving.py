"""Find the contract price at which the sponsor's NPV is zero."""

import numpy as np

from ...errors import refuse
from ...values import Array, Indices, Number
from .model import FinancedPlant

_LEAST_STEP = 1e-9  # of the price, so that two trial prices always differ
_MOST_WIDENINGS = 60
_NO_PRICE = "no price earns it"


def _bracket(model: FinancedPlant, estimate: Array) -> tuple[Array, Array]:
    """Prices below and above each estimate, between which the NPV changes sign."""
    reach = np.abs(estimate) / 4 + _LEAST_STEP
    for _ in range(_MOST_WIDENINGS):
        below, above = model.npv(model.at(estimate - reach)), model.npv(model.at(estimate + reach))
        is_too_narrow = below * above > 0
        if not is_too_narrow.any():
            break
        reach = np.where(is_too_narrow, 4 * reach, reach)
    refuse(is_too_narrow, "equity_return", model.deal.equity_return, _NO_PRICE)
    return estimate - reach, estimate + reach


def _root_near(model: FinancedPlant, estimate: Array) -> Array:
    from scipy.optimize.elementwise import find_root  # slow to load, and many deals never need it

    prices = np.array(estimate)

    def npv_of_unsettled(trial: Array, cases: Indices) -> Array:
        """scipy asks only about the cases that it has not settled, but the model runs them all."""
        prices.flat[cases] = trial
        return np.reshape(model.npv(model.at(prices)).flat[cases], np.shape(trial))

    cases = np.arange(prices.size).reshape(prices.shape)
    bracket = _bracket(model, estimate)
    found = find_root(npv_of_unsettled, bracket, args=(cases,), tolerances={"xrtol": 1e-14})
    return np.asarray(found.x)


def solved_price(model: FinancedPlant) -> Number:
    """The price that earns the equity return.

    The NPV is a straight line in the price, so two prices settle it. Only sculpted debt and
    carried losses bend the line, and then that answer is the start of a search.
    """
    reason = "no energy is sold under the contract, so it has no price to solve for"
    refuse(~np.asarray(model.sales.has_contract), "deal", None, reason)
    at_zero = model.npv(model.at(0.0))
    revenue_at_a_price_of_1 = (model.sales.contract_revenue * model.discount).sum(axis=-1)
    trial = np.abs(at_zero) / revenue_at_a_price_of_1 + _LEAST_STEP
    at_trial = model.npv(model.at(trial))
    refuse(at_trial == at_zero, "equity_return", model.deal.equity_return, _NO_PRICE)
    estimate = np.broadcast_to(trial * at_zero / (at_zero - at_trial), model.shape)
    if np.any(model.lenders.is_sculpted) or np.any(model.deal.carry_losses):
        return _root_near(model, estimate)
    return estimate.copy()
