"""The financed price: nominal cash flow to equity, with debt, tax and credits."""

from dataclasses import dataclass, fields
from typing import cast

import numpy as np
from numpy.typing import NDArray

from .appraisal import check_adds_to_one
from .deal import Deals, DealTerms, checked_terms
from .declare import Cases, OptionalCases, OptionalSeries, Series, checked
from .errors import InputError
from .plant import FinancedPlants, unpack
from .pricing import doubt_market_prices, reviewed, solved_price
from .project import Project
from .quantity import Array, Number
from .results import Tabular, labelled
from .returns import Stake, irr_beside
from .sums import along


@checked()
def construction_factor(spending: Series, interest_rate: Cases, tax_rate: Cases = 0) -> Number:
    """Multiplier of overnight cost for interest during building. List the last year first.

    Σ share_y (1 + (1 - tax_rate)((1 + interest_rate)^(y + 0.5) - 1)), where y = 0, 1, ... counts
    back from completion, as in SAM.
    """
    check_adds_to_one("spending", spending)
    interest = (1 + along(interest_rate)) ** (np.arange(spending.size) + 0.5) - 1
    return (spending * (1 + (1 - along(tax_rate)) * interest)).sum(axis=-1)


def _price(project: Project) -> Number:
    price = solved_price(project)
    reviewed(project, price, is_solved=True)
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
    return _price(Project(unpack(plant), checked_terms(locals())))


@checked()
def deal_price(plant: FinancedPlants, deal: Deals, market_prices: OptionalSeries = None) -> Number:
    """The first-year contract price per kWh that earns the sponsor's equity return under a deal.

    A deal may have a contract for part of the life or of the output, market sales, debt sized as
    lenders do, a tax holiday and a tax investor. With none of those it is `ppa_price`.
    """
    project = Project(unpack(plant), cast(DealTerms, deal), market_prices)
    doubt_market_prices(project, market_prices)
    return _price(project)


@dataclass(frozen=True)
class EquityCashFlow(Tabular):
    """Nominal money per kW. DSCR is CFADS over debt service, masked without any.

    `rising_years` counts the years in which interest exceeds the service, so that the debt grows.
    """

    price: float = labelled("First-year price")
    equity_irr: float | None = labelled("Equity IRR")
    least_dscr: float | None = labelled("Least DSCR")
    year: NDArray[np.intp] = labelled("Year")
    energy: Array = labelled("Energy")
    revenue: Array = labelled("Revenue")
    costs: Array = labelled("Costs")
    interest: Array = labelled("Interest")
    principal: Array = labelled("Principal")
    debt_balance: Array = labelled("Debt balance")
    depreciation: Array = labelled("Depreciation")
    tax: Array = labelled("Tax")
    credits: Array = labelled("Tax credits")
    cash_flow: Array = labelled("Equity cash flow")
    dscr: Array = labelled("DSCR")
    debt: float = labelled("Debt", block=1)
    gearing: float | None = labelled("Gearing", block=1)
    llcr: float | None = labelled("LLCR", block=1)
    fee: float = labelled("Debt fee", block=2)
    rising_years: int = labelled("Years of rising debt", block=2)
    saved: Array = labelled("Saved for replacement")
    cfads: Array = labelled("CFADS")
    debt_service: Array = labelled("Debt service")
    reserve: Array = labelled("Debt service reserve")
    earned: Array = labelled("Interest earned")
    npv: float = labelled("Equity NPV", block=2)


@dataclass(frozen=True)
class DealCashFlow(Tabular):
    """Nominal money per kW. `cash_flow` is the owners', and the sum of the two partners' flows.

    `equity_irr` and `npv` are the sponsor's. `price` is None where there is no contract.
    """

    price: float | None = labelled("First-year price")
    equity_irr: float | None = labelled("Equity IRR")
    npv: float = labelled("Equity NPV")
    least_dscr: float | None = labelled("Least DSCR")
    debt: float = labelled("Debt", block=1)
    gearing: float | None = labelled("Gearing", block=1)
    llcr: float | None = labelled("LLCR", block=1)
    fee: float = labelled("Debt fee", block=1)
    investment: float = labelled("Tax equity", block=2)
    investor_irr: float | None = labelled("Investor's IRR", block=2)
    rising_years: int = labelled("Years of rising debt", block=2)
    year: NDArray[np.intp] = labelled("Year")
    energy: Array = labelled("Energy")
    contract_revenue: Array = labelled("Contract revenue")
    market_revenue: Array = labelled("Market revenue")
    other_revenue: Array = labelled("Other revenue")
    revenue: Array = labelled("Revenue")
    costs: Array = labelled("Costs")
    saved: Array = labelled("Saved for replacement")
    cfads: Array = labelled("CFADS")
    debt_service: Array = labelled("Debt service")
    dscr: Array = labelled("DSCR")
    interest: Array = labelled("Interest")
    principal: Array = labelled("Principal")
    debt_balance: Array = labelled("Debt balance")
    reserve: Array = labelled("Debt service reserve")
    earned: Array = labelled("Interest earned")
    depreciation: Array = labelled("Depreciation")
    tax: Array = labelled("Tax")
    credits: Array = labelled("Tax credits")
    cash_flow: Array = labelled("Equity cash flow")
    investor_flow: Array = labelled("To the tax investor")
    sponsor_flow: Array = labelled("To the sponsor")


def _cash_flow(project: Project, given_price: Number | None) -> DealCashFlow:
    terms, is_solved = project.terms, given_price is None and bool(project.has_contract)
    price = float(solved_price(project) if is_solved else given_price or 0)
    at = reviewed(project, price, is_solved)
    loan, target = at.loan, float(terms.equity_return)
    cover = np.ma.masked_invalid(at.cfads / loan.service)
    debt, investment = float(loan.balance[0]), float(at.investment[0])
    investors = Stake(at.investor, project.p.mid_year)
    return DealCashFlow(
        price=price if project.has_contract else None,
        equity_irr=target if is_solved else irr_beside(project.sponsors_stake(at), target),
        npv=float(project.npv(at)),
        least_dscr=cover.min() if cover.count() else None,
        debt=debt,
        gearing=float(loan.gearing[0]) if project.financed(loan)[0] else None,
        llcr=float(at.cfads @ project.lenders_discount) / debt if debt else None,
        fee=float(loan.fee[0]),
        investment=investment,
        investor_irr=irr_beside(investors, float(terms.flip_return)) if investment else None,
        rising_years=int((loan.interest > loan.service * (1 + 1e-12)).sum()),
        year=project.year,
        energy=project.energy,
        contract_revenue=price * project.sales,
        market_revenue=project.market_revenue,
        other_revenue=project.other_revenue,
        revenue=at.revenue,
        costs=project.costs,
        saved=project.saved,
        cfads=at.cfads,
        debt_service=loan.service,
        dscr=cover,
        interest=loan.interest,
        principal=loan.service - loan.interest,
        debt_balance=loan.balance,
        reserve=loan.reserve,
        earned=at.earned,
        depreciation=at.depreciation,
        tax=at.tax,
        credits=at.credits,
        cash_flow=at.owners,
        investor_flow=at.investor,
        sponsor_flow=at.sponsor,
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
    flow = _cash_flow(Project(unpack(plant), checked_terms(locals())), price)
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
    project = Project(unpack(plant), cast(DealTerms, deal), market_prices)
    if price and not project.has_contract:
        raise InputError("price is given, but no energy is sold under the contract")
    doubt_market_prices(project, market_prices)
    return _cash_flow(project, price)
