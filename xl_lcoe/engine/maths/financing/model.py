"""The one financing model: a plant under a deal, by year, per kW and in nominal money.

Years run along the last axis, and cases along the others. docs/financing.md has the equations.
"""

from typing import NamedTuple

import numpy as np

from ...arguments.deal import CheckedDeal
from ...arguments.plant import CheckedPlant
from ...errors import refuse
from ...values import Array, Number
from ..cash_flow import times_of_flows
from ..sums import along, building_factor
from .debt import Lenders, Loan
from .stake import Stake
from .years import of_year_before, running_of, sales_of, total


class Flows(NamedTuple):
    """A deal's flows at one price."""

    revenue: Array
    cfads: Array
    loan: Loan
    interest_earned: Array
    depreciation: Array
    tax: Array
    credits: Array
    equity: Array  # what the owners have put in by year 0, with their return during the building
    investment: Array  # the tax investor's part of that
    owners: Array  # the flow to all of the owners
    investor: Array  # the tax investor's part of that

    @property
    def sponsor(self) -> Array:
        return self.owners - self.investor


class FinancedPlant:
    """A plant under a deal. Its attributes are all that does not depend on the price."""

    def __init__(
        self, plant: CheckedPlant, deal: CheckedDeal, market_prices: Array | None = None
    ) -> None:
        self.plant, self.deal = plant, deal
        self.shape = np.broadcast_shapes(plant.shape, deal.shape)
        self.running = running_of(plant)
        self.year = year = self.running.year
        self.sales = sales_of(plant, deal, self.running, market_prices)
        self.lenders = Lenders(plant, deal, self.running, self.sales)

        holiday = along(deal.tax_holiday)
        self._is_taxed = (year > holiday) | (holiday == 0)
        time = times_of_flows(plant, year)
        self.discount = (1 + along(deal.equity_return)) ** -time
        self._capex_with_return = along(
            plant.capex * building_factor(deal.equity_return, plant.build_years)
        )

        # A tax investor takes one pair of shares up to the flip, and another after it.
        is_too_late = deal.flip_year > np.ceil(plant.life)
        refuse(is_too_late, "flip_year", deal.flip_year, "must be at most the life")
        self.has_investor = deal.flip_year > 0
        up_to_flip, share_after = year <= along(deal.flip_year), along(deal.investor_after)
        self._investor_cash = np.where(up_to_flip, along(deal.investor_cash), share_after)
        self._investor_tax = np.where(up_to_flip, along(deal.investor_tax), share_after)
        self._flip_discount = up_to_flip * (1 + along(deal.flip_return)) ** -time

    def _tax(self, income: Array) -> Array:
        """Where losses are carried, tax is due only as the running income makes a new high."""
        income = income * self._is_taxed
        if np.any(self.deal.carry_losses):
            high = np.maximum.accumulate(np.cumsum(income, axis=-1).clip(0), axis=-1)
            income = np.where(along(self.deal.carry_losses), high - of_year_before(high), income)
        return along(self.plant.tax_rate) * income

    def _investors_part(self, cash: Array, tax_benefits: Array) -> tuple[Array, Array]:
        """What the tax investor pays to earn its return by the flip, and its flow by year."""
        taken = self._investor_cash * cash + self._investor_tax * tax_benefits
        investment = total(taken * self._flip_discount)
        return investment, taken - investment * (self.year == 0)

    def amount_financed(self, loan: Loan) -> Array:
        """All that is paid for by year 0, with the owners' return on the building."""
        return self._capex_with_return + loan.fee + loan.reserve[..., :1]

    def at(self, price: Number) -> Flows:
        """The flows at a first-year contract price."""
        running, sales, capex = self.running, self.sales, along(self.plant.capex)
        is_start = self.year == 0
        loan = self.lenders.loan(price)
        revenue = along(price) * sales.contract_revenue + sales.market_revenue + sales.other_revenue
        margin = revenue - running.costs
        earned = along(self.deal.reserve_interest) * of_year_before(loan.reserve + running.savings)

        # Debt and equity are drawn in proportion, and only the debt's interest joins the basis.
        basis = capex + loan.gearing * (self.lenders.capex_with_interest - capex)
        depreciation = basis * running.share_written_off + running.replacements_written_off
        credits = running.production_credit + along(self.plant.itc) * basis * (self.year == 1)
        tax = self._tax(margin + earned - loan.interest - depreciation)
        tax_benefits = credits - tax

        cfads = margin - running.saved
        into_reserve = loan.reserve - of_year_before(loan.reserve)
        cash = (cfads + earned - loan.service - into_reserve) * ~is_start
        equity = (1 - loan.gearing) * self.amount_financed(loan)
        owners = cash + tax_benefits - equity * is_start
        if np.any(self.has_investor):
            investment, investor = self._investors_part(cash, tax_benefits)
        else:
            investment, investor = np.zeros(equity.shape), np.zeros(owners.shape)
        return Flows(
            revenue=revenue,
            cfads=cfads,
            loan=loan,
            interest_earned=earned,
            depreciation=depreciation,
            tax=tax,
            credits=credits,
            equity=equity,
            investment=investment,
            owners=owners,
            investor=investor,
        )

    def npv(self, flows: Flows) -> Array:
        """The sponsor's NPV at the equity return."""
        return np.asarray((flows.sponsor * self.discount).sum(axis=-1))

    def sponsors_stake(self, flows: Flows) -> Stake:
        """The sponsor's flows, with its share of the building put back at its own dates."""
        own_share = 1 - flows.loan.gearing
        by_year = flows.sponsor + own_share * self._capex_with_return * (self.year == 0)
        building = own_share[..., 0] * self.plant.capex
        return Stake(by_year, self.plant.mid_year, building, self.plant.build_years)
