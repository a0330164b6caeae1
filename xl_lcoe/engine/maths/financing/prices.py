"""The public functions of financing: the price that earns a return, and the cash flow at it."""

from dataclasses import fields

import numpy as np

from ...arguments.deal import Deals, checked_deal
from ...arguments.declare import checked
from ...arguments.kinds import Cases, OptionalCases, OptionalSeries, Series
from ...arguments.plant import FinancedPlants
from ...errors import InputError
from ...results.records import DealCashFlow, EquityCashFlow
from ...values import Number
from ..sums import along, check_adds_to_one
from .model import FinancedPlant
from .review import doubt_market_prices, reviewed
from .solving import solved_price
from .stake import Stake, irr_beside


@checked()
def construction_factor(spending: Series, interest_rate: Cases, tax_rate: Cases = 0) -> Number:
    """Multiplier of overnight cost for interest during building. List the last year first.

    Σ share_y (1 + (1 - tax_rate)((1 + interest_rate)^(y + 0.5) - 1)), where y = 0, 1, ... counts
    back from completion, as in SAM.
    """
    check_adds_to_one("spending", spending)
    interest = (1 + along(interest_rate)) ** (np.arange(spending.size) + 0.5) - 1
    return (spending * (1 + (1 - along(tax_rate)) * interest)).sum(axis=-1)


def _reviewed_price(model: FinancedPlant) -> Number:
    price = solved_price(model)
    reviewed(model, price, is_solved=True)
    return price


@checked()
def ppa_price(
    plant: FinancedPlants,
    equity_return: Cases,
    debt_share: Cases,
    debt_rate: Cases,
    debt_years: Cases,
    price_escalation: Cases = 0,
    carry_losses: Cases = False,
    dscr: OptionalCases = None,
    debt_fee: Cases = 0,
    reserve_months: Cases = 0,
    reserve_interest: Cases = 0,
) -> Number:
    """The first-year nominal price per kWh that earns the equity return.

    The plant's costs are in year-1 money, and it needs no discount rate. With degrade_first_year
    false this is SAM's single-owner model.
    """
    deal = checked_deal(locals())  # the arguments have the names of a deal's terms
    return _reviewed_price(FinancedPlant(plant, deal))


@checked()
def deal_price(plant: FinancedPlants, deal: Deals, market_prices: OptionalSeries = None) -> Number:
    """The first-year contract price per kWh that earns the sponsor's equity return under a deal.

    A deal may have a contract for part of the life or of the output, market sales, debt sized as
    lenders do, a tax holiday and a tax investor. With none of those it is `ppa_price`.
    """
    model = FinancedPlant(plant, deal, market_prices)
    doubt_market_prices(model, market_prices)
    return _reviewed_price(model)


def _cash_flow(model: FinancedPlant, given_price: Number | None) -> DealCashFlow:
    """One case by year, at the given price or else at the one that earns the equity return."""
    has_contract = bool(model.sales.has_contract)
    is_solved = given_price is None and has_contract
    price = float(solved_price(model) if is_solved else given_price or 0)
    flows = reviewed(model, price, is_solved)
    loan = flows.loan
    dscr = np.ma.masked_invalid(flows.cfads / loan.service)
    debt, investment = float(loan.balance[0]), float(flows.investment[0])

    equity_return = float(model.deal.equity_return)
    equity_irr = (
        equity_return if is_solved else irr_beside(model.sponsors_stake(flows), equity_return)
    )
    investor_irr = None
    if investment:
        investors_stake = Stake(flows.investor, model.plant.mid_year)
        investor_irr = irr_beside(investors_stake, float(model.deal.flip_return))

    return DealCashFlow(
        price=price if has_contract else None,
        equity_irr=equity_irr,
        npv=float(model.npv(flows)),
        least_dscr=dscr.min() if dscr.count() else None,
        debt=debt,
        gearing=float(loan.gearing[0]) if model.amount_financed(loan)[0] else None,
        llcr=float(flows.cfads @ model.lenders.discount) / debt if debt else None,
        fee=float(loan.fee[0]),
        investment=investment,
        investor_irr=investor_irr,
        rising_years=int((loan.interest > loan.service * (1 + 1e-12)).sum()),
        year=model.year,
        energy=model.running.energy,
        contract_revenue=price * model.sales.contract_revenue,
        market_revenue=model.sales.market_revenue,
        other_revenue=model.sales.other_revenue,
        revenue=flows.revenue,
        costs=model.running.costs,
        saved=model.running.saved,
        cfads=flows.cfads,
        debt_service=loan.service,
        dscr=dscr,
        interest=loan.interest,
        principal=loan.service - loan.interest,
        debt_balance=loan.balance,
        reserve=loan.reserve,
        earned=flows.interest_earned,
        depreciation=flows.depreciation,
        tax=flows.tax,
        credits=flows.credits,
        cash_flow=flows.owners,
        investor_flow=flows.investor,
        sponsor_flow=flows.sponsor,
    )


@checked(single=True)
def ppa_cash_flow(
    plant: FinancedPlants,
    equity_return: Cases,
    debt_share: Cases,
    debt_rate: Cases,
    debt_years: Cases,
    price_escalation: Cases = 0,
    carry_losses: Cases = False,
    price: OptionalCases = None,
    dscr: OptionalCases = None,
    debt_fee: Cases = 0,
    reserve_months: Cases = 0,
    reserve_interest: Cases = 0,
) -> EquityCashFlow:
    """Nominal cash flow to equity per kW by year, with the debt, its cover and the equity IRR.

    The default price is that of `ppa_price`, and the IRR is then the equity return. At another
    price it is the nearest IRR on the side of the equity return that the NPV points to.
    """
    deal = checked_deal(locals())  # the arguments have the names of a deal's terms
    flow = _cash_flow(FinancedPlant(plant, deal), price)
    return EquityCashFlow(**{f.name: getattr(flow, f.name) for f in fields(EquityCashFlow)})


@checked(single=True)
def deal_cash_flow(
    plant: FinancedPlants,
    deal: Deals,
    market_prices: OptionalSeries = None,
    price: OptionalCases = None,
) -> DealCashFlow:
    """A deal by year, per kW: revenue by source, the debt, and each partner's flow and return.

    The default price is that of `deal_price`. A plant that sells all on the market needs none.
    """
    model = FinancedPlant(plant, deal, market_prices)
    if price and not model.sales.has_contract:
        raise InputError("price is given, but no energy is sold under the contract")
    doubt_market_prices(model, market_prices)
    return _cash_flow(model, price)
