"""Review a deal at a price: refuse what cannot be, and doubt what a reviewer would stop at."""

import numpy as np

from ...arguments.usual_sizes import THIN_EQUITY
from ...errors import refuse
from ...values import Array, Number
from ...warning import doubt
from .model import FinancedPlant, Flows
from .stake import all_irrs, has_several_irrs

_ROUNDING = 1e-9


def _for_each_case(model: FinancedPlant, values: Array) -> Array:
    """A figure that has no years, in the shape of the cases."""
    return np.broadcast_to(values[..., 0], model.shape)


def _needs_no_price(model: FinancedPlant, case: int) -> str:
    has_market = np.broadcast_to(model.sales.market_revenue.any(axis=-1), model.shape)
    source = "the market alone earns" if has_market.flat[case] else "credits and other income earn"
    return f"{source} the equity return, so the price comes out at or below zero"


def _refuse_debt_without_cash(model: FinancedPlant, price: Number, is_solved: bool) -> None:
    is_short = model.lenders.in_term & (model.lenders.cfads(price) <= 0)
    first = np.broadcast_to(is_short.argmax(axis=-1), model.shape)
    prices = np.broadcast_to(price, model.shape)

    def has_no_cash(case: int) -> str:
        reason = f"year {first.flat[case]} has no cash left after costs to carry any debt"
        if is_solved and prices.flat[case] <= 0:
            return f"{_needs_no_price(model, case)}, and then {reason}"
        return reason

    cannot_carry = np.broadcast_to(is_short.any(axis=-1) & model.lenders.is_sculpted, model.shape)
    refuse(cannot_carry, "dscr", model.deal.dscr, has_no_cash)


def _refuse_impossible_investor(model: FinancedPlant, flows: Flows) -> None:
    investment = _for_each_case(model, flows.investment)
    equity = _for_each_case(model, flows.equity)

    def too_much(case: int) -> str:
        return (
            f"the tax investor would put in {investment.flat[case]:,.2f} per kW, which is more than"
            f" all of the equity, {equity.flat[case]:,.2f}. Lower its shares, or the debt"
        )

    refuse(model.has_investor & (investment > equity * (1 + _ROUNDING)), "deal", None, too_much)
    reason = "the tax investor loses money up to the flip, so there is nothing for it to buy"
    refuse(investment < 0, "deal", None, reason)


def _doubt_cover(model: FinancedPlant, flows: Flows) -> None:
    service = flows.loan.service
    cover = np.where(service > 0, flows.cfads / service, np.inf)
    least = np.broadcast_to(cover.min(axis=-1), model.shape)
    year = np.broadcast_to(cover.argmin(axis=-1), model.shape)

    def explain(case: int) -> str:
        shown = min(least.flat[case], 0.99)  # which must not be rounded up to 1
        return (
            f"the least DSCR is {shown:.2f}: in year {year.flat[case]} the cash does not cover the"
            " debt service"
        )

    doubt(least < 1 - _ROUNDING, explain)


def _doubt_irr(model: FinancedPlant, flows: Flows) -> None:
    stake = model.sponsors_stake(flows)
    stake = stake._replace(flows=np.broadcast_to(stake.flows, (*model.shape, model.year.size)))

    def several(case: int) -> str:
        *others, last = (f"{rate:.1%}" for rate in all_irrs(stake.in_rows().rows(case)))
        return f"the equity has several IRRs ({', '.join(others)} and {last}): judge it by its NPV"

    doubt(has_several_irrs(stake), several)


def _doubt_thin_equity(model: FinancedPlant, flows: Flows) -> None:
    sponsors_equity = flows.equity - flows.investment
    share = _for_each_case(model, sponsors_equity / model.amount_financed(flows.loan))

    def thin(case: int) -> str:
        return (
            f"the sponsor's equity is {abs(share.flat[case]):.1%} of what is financed, which is so"
            " thin that its IRR means little"
        )

    doubt(share < THIN_EQUITY - _ROUNDING, thin)


def reviewed(model: FinancedPlant, price: Number, is_solved: bool) -> Flows:
    """The flows at a price, once they have passed review."""
    flows = model.at(price)
    _refuse_debt_without_cash(model, price, is_solved)
    _refuse_impossible_investor(model, flows)
    if is_solved:
        doubt(np.asarray(price) <= 0, lambda case: _needs_no_price(model, case))
    _doubt_cover(model, flows)
    _doubt_irr(model, flows)
    _doubt_thin_equity(model, flows)
    return flows


def doubt_market_prices(model: FinancedPlant, prices: Array | None) -> None:
    """Doubt prices that play no part, and prices that are all 0, as blanks are in LibreOffice."""
    if prices is None:
        return
    deal, end_of_life = model.deal, np.ceil(model.plant.life)
    last_year = int(np.max(end_of_life))
    if not np.any((deal.contract_years < end_of_life) | (deal.contract_share < 1)):
        doubt(prices.any(), "market_prices are not used, as the contract takes all of the output")
    elif not prices.any():
        doubt(True, "market_prices are 0, so the energy outside the contract earns nothing")
    elif prices.size > last_year:
        reason = f"market_prices has {prices.size} years from year 1, of which {last_year} are used"
        doubt(True, reason)
