"""The price that earns a deal's equity return, and the review of the deal at a price."""

import numpy as np
from numpy.typing import NDArray

from .doubts import THIN_EQUITY
from .errors import refuse
from .project import Flows, Project
from .quantity import Array, Number
from .returns import all_irrs, has_several_irrs
from .warning import doubt

_HAIR = 1e-9
_WIDENINGS = 60


def _refined(project: Project, estimate: Array) -> Array:
    """The root near each estimate, where a ceiling or a carried loss bends the NPV."""
    from scipy.optimize.elementwise import find_root

    def npv(price: Array) -> Array:
        return project.npv(project.at(price))

    reach = np.abs(estimate) / 4 + _HAIR
    for _ in range(_WIDENINGS):
        is_short = npv(estimate - reach) * npv(estimate + reach) > 0
        if not is_short.any():
            break
        reach = np.where(is_short, 4 * reach, reach)
    refuse(is_short, "equity_return", project.terms.equity_return, "no price earns it")
    prices = np.array(estimate)

    def of_unsettled(trial: Array, cases: NDArray[np.intp]) -> Array:
        prices.flat[cases] = trial
        return np.reshape(npv(prices).flat[cases], np.shape(trial))

    cases = np.arange(prices.size).reshape(prices.shape)
    bracket = estimate - reach, estimate + reach
    return np.asarray(
        find_root(of_unsettled, bracket, args=(cases,), tolerances={"xrtol": 1e-14}).x
    )


def solved_price(project: Project) -> Number:
    """The one at which the sponsor's NPV is zero. Its IRR may have other roots too."""
    reason = "no energy is sold under the contract, so it has no price to solve for"
    refuse(~project.has_contract, "deal", None, reason)
    at_zero = project.npv(project.at(0.0))
    trial = np.abs(at_zero) / (project.sales * project.discount).sum(axis=-1) + _HAIR
    at_trial = project.npv(project.at(trial))
    refuse(at_trial == at_zero, "equity_return", project.terms.equity_return, "no price earns it")
    estimate = np.broadcast_to(trial * at_zero / (at_zero - at_trial), project.shape)
    is_straight = not np.any(project.is_sculpted) and not np.any(project.terms.carry_losses)
    return estimate.copy() if is_straight else _refined(project, estimate)


def _each(project: Project, values: Array) -> Array:
    """A figure that has no years, for every case."""
    return np.broadcast_to(values[..., 0], project.shape)


def _needs_no_price(project: Project, case: int) -> str:
    has_market = np.broadcast_to(project.market_revenue.any(axis=-1), project.shape)
    source = "the market alone earns" if has_market.flat[case] else "credits and other income earn"
    return f"{source} the equity return, so the price comes out at or below zero"


def _refuse_impossible(project: Project, price: Number, flows: Flows, is_solved: bool) -> None:
    is_short = project.in_term & (project.sizing_cfads(price) <= 0)
    first = np.broadcast_to(is_short.argmax(axis=-1), project.shape)
    prices = np.broadcast_to(price, project.shape)

    def has_no_cash(case: int) -> str:
        reason = f"year {first.flat[case]} has no cash left after costs to carry any debt"
        if is_solved and prices.flat[case] <= 0:
            return f"{_needs_no_price(project, case)}, and then {reason}"
        return reason

    cannot_carry = np.broadcast_to(is_short.any(axis=-1) & project.is_sculpted, project.shape)
    refuse(cannot_carry, "dscr", project.terms.dscr, has_no_cash)
    investment, equity = _each(project, flows.investment), _each(project, flows.equity)

    def too_much(case: int) -> str:
        return (
            f"the tax investor would put in {investment.flat[case]:,.2f} per kW, which is more than"
            f" all of the equity, {equity.flat[case]:,.2f}. Lower its shares, or the debt"
        )

    refuse(project.has_investor & (investment > equity * (1 + _HAIR)), "deal", None, too_much)
    reason = "the tax investor loses money up to the flip, so there is nothing for it to buy"
    refuse(investment < 0, "deal", None, reason)


def _doubt_cover(project: Project, flows: Flows) -> None:
    service = flows.loan.service
    cover = np.where(service > 0, flows.cfads / service, np.inf)
    least = np.broadcast_to(cover.min(axis=-1), project.shape)
    year = np.broadcast_to(cover.argmin(axis=-1), project.shape)

    def explain(case: int) -> str:
        shown = min(least.flat[case], 0.99)  # which must not be rounded up to 1
        return (
            f"the least DSCR is {shown:.2f}: in year {year.flat[case]} the cash does not cover the"
            " debt service"
        )

    doubt(least < 1 - _HAIR, explain)


def _doubt_irr(project: Project, flows: Flows) -> None:
    stake = project.sponsors_stake(flows)
    stake = stake._replace(flows=np.broadcast_to(stake.flows, (*project.shape, project.year.size)))

    def several(case: int) -> str:
        *others, last = (f"{rate:.1%}" for rate in all_irrs(stake.in_rows().rows(case)))
        return f"the equity has several IRRs ({', '.join(others)} and {last}): judge it by its NPV"

    doubt(has_several_irrs(stake), several)
    share = _each(project, (flows.equity - flows.investment) / project.financed(flows.loan))

    def thin(case: int) -> str:
        return (
            f"the sponsor's equity is {abs(share.flat[case]):.1%} of what is financed, which is so"
            " thin that its IRR means little"
        )

    doubt(share < THIN_EQUITY - _HAIR, thin)


def reviewed(project: Project, price: Number, is_solved: bool) -> Flows:
    """The flows at a price. It refuses what cannot be, and doubts what a reviewer would stop at."""
    flows = project.at(price)
    _refuse_impossible(project, price, flows, is_solved)
    if is_solved:
        doubt(np.asarray(price) <= 0, lambda case: _needs_no_price(project, case))
    _doubt_cover(project, flows)
    _doubt_irr(project, flows)
    return flows


def doubt_market_prices(project: Project, prices: Array | None) -> None:
    """Say which of them play no part, and when all are 0, as a blank cell is in LibreOffice."""
    if prices is None:
        return
    terms, ending = project.terms, np.ceil(project.p.life)
    if not np.any((terms.contract_years < ending) | (terms.contract_share < 1)):
        doubt(prices.any(), "market_prices are not used, as the contract takes all of the output")
    elif not prices.any():
        doubt(True, "market_prices are 0, so the energy outside the contract earns nothing")
    elif prices.size > (last := int(np.max(ending))):
        doubt(True, f"market_prices has {prices.size} years from year 1, of which {last} are used")
