"""The one financing model: a plant under a deal, by year, per kW and in nominal money.

Years run along the last axis, and cases along the others. docs/financing.md has the equations.
"""

from typing import NamedTuple

import numpy as np

from .cash_flow import operations, times
from .deal import DealTerms
from .depreciation import MACRS
from .errors import refuse
from .plant import Inputs
from .quantity import Array, Number
from .returns import Stake
from .sums import along, building_factor


class Loan(NamedTuple):
    """`balance` and `reserve` are those at the end of each year. `gearing` has no years."""

    service: Array
    interest: Array
    balance: Array
    reserve: Array
    fee: Array
    gearing: Array


class Flows(NamedTuple):
    """At one price. `owners` is the flow to all of them, of which `investor` is the tax investor's.

    `equity` is what the owners have put in by year 0, with their return during the building.
    """

    revenue: Array
    cfads: Array
    loan: Loan
    earned: Array
    depreciation: Array
    tax: Array
    credits: Array
    equity: Array
    investment: Array
    owners: Array
    investor: Array

    @property
    def sponsor(self) -> Array:
        return self.owners - self.investor


def _later(values: Array, years: int = 1) -> Array:
    """The same values, some years later; or earlier, for a negative count."""
    moved = np.roll(values, years, axis=-1)
    moved[..., slice(years) if years >= 0 else slice(years, None)] = 0
    return moved


def _total(values: Array) -> Array:
    return np.asarray(values.sum(axis=-1, keepdims=True))


def _market_by_year(p: Inputs, terms: DealTerms, prices: Array | None, last_year: int) -> Array:
    """The market prices of years 0 to `last_year`. With no sales there, none are needed."""
    ending = np.ceil(p.life)
    ends_early, is_partial = terms.contract_years < ending, terms.contract_share < 1
    by_year = np.zeros(last_year + 1)
    if prices is None:
        reason = "the contract ends before the plant does, so market_prices are needed"
        refuse(ends_early, "contract_years", terms.contract_years, reason)
        reason = "the rest of the output is sold on the market, so market_prices are needed"
        refuse(is_partial, "contract_share", terms.contract_share, reason)
    elif prices.size == 1:
        by_year[1:] = prices[0]
    else:
        reason = f"market_prices has {prices.size} values; give one, or one for each year from 1"
        refuse((ends_early | is_partial) & (prices.size < ending), "life", p.life, reason)
        by_year[1 : prices.size + 1] = prices[:last_year]
    return by_year


class Project:
    """Its attributes are all that does not depend on the price."""

    def __init__(self, p: Inputs, terms: DealTerms, market_prices: Array | None = None) -> None:
        self.p, self.terms = p, terms
        self.shape = np.broadcast_shapes(p.shape, terms.shape)
        self._lay_out_operations()
        self._lay_out_sales(market_prices)
        self._lay_out_debt()
        self._lay_out_owners()

    def _lay_out_operations(self) -> None:
        p = self.p
        plant = operations(p.but(capex=1.0))
        self.year = year = plant.year
        self.energy, ending = plant.energy, along(np.ceil(p.life))
        self._age = np.clip(year, 1.0, ending) - 1
        self._index = (1 + along(p.inflation)) ** self._age
        self.costs = plant.costs * self._index
        self._production_credit = plant.production_credit * self._index
        self._share_written_off = plant.nominal_depreciation
        spent = plant.replacement * self._index
        self._replacement_written_off: Number = 0.0
        if spent.any():
            parts = [percent / 100 * _later(spent, age) for age, percent in enumerate(MACRS[5])]
            self._replacement_written_off = np.sum(parts, axis=0) * (year <= ending)
        every = along(np.maximum(p.replacement_years, 1))
        due = np.ceil(year / every) * every  # the year of the next replacement
        is_saving = (year > 0) & (due < along(p.life))
        grown = (1 + along(p.inflation)) ** np.where(is_saving, due - 1, 0)
        self.saved = is_saving * along(p.replacement_cost) * grown / every
        self._savings = self.saved * (year % every)
        holiday = along(self.terms.tax_holiday)
        self._is_taxed = (year > holiday) | (holiday == 0)

    def _lay_out_sales(self, market_prices: Array | None) -> None:
        """`_contract` and `_market` are per kWh made, the first at a price of 1."""
        p, terms, year = self.p, self.terms, self.year
        self.has_contract = (terms.contract_share > 0) & (terms.contract_years > 0)
        self._contracted = along(terms.contract_share) * (year <= along(terms.contract_years))
        self._contract = self._contracted * (1 + along(terms.price_escalation)) ** self._age
        market = _market_by_year(p, terms, market_prices, int(year[-1]))
        self._market = (1 - self._contracted) * market * self._index
        running = (year >= 1) * np.clip(along(p.life) - year + 1, 0, 1)
        self.sales = self.energy * self._contract
        self.market_revenue = self.energy * self._market
        self.other_revenue = along(terms.other_revenue) * running * self._index

    def _lay_out_debt(self) -> None:
        p, terms, year = self.p, self.terms, self.year
        term, has_debt = terms.debt_years, terms.debt_share > 0
        refuse((term > p.life) & has_debt, "debt_years", term, "must be at most the life")
        refuse((term == 0) & has_debt, "debt_years", term, "must be at least 1 with debt")
        self.is_sculpted = ~np.isnan(terms.dscr)
        self.in_term = (year >= 1) & (year <= along(term)) & (along(terms.debt_share) > 0)
        self._growth = (1 + along(terms.debt_rate)) ** np.minimum(year, along(term))
        self.lenders_discount = self.in_term / self._growth
        self._installed = along(p.capex * building_factor(terms.debt_rate, p.build_years))
        # The lenders' case has less energy, and so less of the costs that go with it.
        sized, costs = along(terms.sizing_output), self.costs
        if np.any(sized != 1):
            lower = p.but(capacity_factor=p.capacity_factor * terms.sizing_output)
            costs = operations(lower).costs * self._index
        self._sized_sales = sized * self.sales
        self._sized_rest = sized * self.market_revenue + self.other_revenue - costs - self.saved

    def _lay_out_owners(self) -> None:
        """The tax investor is two columns of weights on the owners' flows."""
        p, terms, year = self.p, self.terms, self.year
        reason = "must be at most the life"
        refuse(terms.flip_year > np.ceil(p.life), "flip_year", terms.flip_year, reason)
        self.has_investor = terms.flip_year > 0
        time = times(p, year)
        self.discount = (1 + along(terms.equity_return)) ** -time
        self._with_return = along(p.capex * building_factor(terms.equity_return, p.build_years))
        before, after = year <= along(terms.flip_year), along(terms.investor_after)
        self._cash_share = np.where(before, along(terms.investor_cash), after)
        self._tax_share = np.where(before, along(terms.investor_tax), after)
        self._flip_discount = before * (1 + along(terms.flip_return)) ** -time

    def sizing_cfads(self, price: Number) -> Array:
        """The cash available for debt service in the lenders' case."""
        return along(price) * self._sized_sales + self._sized_rest

    def _cover(self, price: Number) -> Array:
        """The most service that each year's cash can carry, at the cover demanded of its sales."""
        dscr, market_dscr = along(self.terms.dscr), along(self.terms.market_dscr)
        if np.array_equal(dscr, market_dscr, equal_nan=True):
            return self.sizing_cfads(price) / dscr
        contract = along(np.maximum(price, 0)) * self._contract
        both = contract + np.maximum(self._market, 0)
        weight = np.where(both > 0, contract / both, self._contracted)
        return self.sizing_cfads(price) * (weight / dscr + (1 - weight) / market_dscr)

    def _service(self, price: Number) -> Array:
        """Level or sculpted, for a debt that is at most its share of all that is financed."""
        terms, is_sculpted = self.terms, ~np.isnan(along(self.terms.dscr))
        cover = np.where(is_sculpted, self._cover(price), 1.0) if is_sculpted.any() else 1.0
        shape = self.in_term * cover
        value, share = _total(shape * self.lenders_discount), along(terms.debt_share)
        financed = (
            along(terms.debt_fee) * value + along(terms.reserve_months) / 12 * shape[..., 1:2]
        )
        room = value - share * financed  # what this service would raise towards the plant itself
        reason = "the fee and the reserve would take all of the debt"
        is_hopeless = (room <= 0) & (share > 0) & ~is_sculpted
        refuse(is_hopeless[..., 0], "debt_share", terms.debt_share, reason)
        at_ceiling = np.where(room > 0, share * self._installed / room, 1.0)
        return shape * np.where(is_sculpted, np.minimum(at_ceiling, 1), at_ceiling)

    def _loan(self, price: Number) -> Loan:
        terms, service = self.terms, self._service(price)
        to_come = np.cumsum(_later(service * self.lenders_discount, -1)[..., ::-1], axis=-1)
        balance = to_come[..., ::-1] * self._growth
        interest = along(terms.debt_rate) * _later(balance)
        reserve = along(terms.reserve_months) / 12 * _later(service, -1)
        debt = balance[..., :1]
        fee = along(terms.debt_fee) * debt
        uses = self._installed + fee + reserve[..., :1]
        return Loan(service, interest, balance, reserve, fee, np.where(uses > 0, debt / uses, 0))

    def _tax(self, income: Array) -> Array:
        income = income * self._is_taxed
        if np.any(self.terms.carry_losses):  # tax is due only as cumulative income makes a new high
            taxed = np.maximum.accumulate(np.cumsum(income, axis=-1).clip(0), axis=-1)
            income = np.where(along(self.terms.carry_losses), taxed - _later(taxed), income)
        return along(self.p.tax_rate) * income

    def financed(self, loan: Loan) -> Array:
        """All that is paid for by year 0, with the owners' return on the building."""
        return self._with_return + loan.fee + loan.reserve[..., :1]

    def at(self, price: Number) -> Flows:
        p, is_start = self.p, self.year == 0
        revenue = along(price) * self.sales + self.market_revenue + self.other_revenue
        margin, loan = revenue - self.costs, self._loan(price)
        earned = along(self.terms.reserve_interest) * _later(loan.reserve + self._savings)
        # Debt and equity are drawn in proportion, and only the debt's interest joins the basis.
        basis = along(p.capex) + loan.gearing * (self._installed - along(p.capex))
        equity = (1 - loan.gearing) * self.financed(loan)
        depreciation = basis * self._share_written_off + self._replacement_written_off
        credits = self._production_credit + along(p.itc) * basis * (self.year == 1)
        tax = self._tax(margin + earned - loan.interest - depreciation)
        cfads, benefits = margin - self.saved, credits - tax
        cash = (cfads + earned - loan.service - (loan.reserve - _later(loan.reserve))) * ~is_start
        owners = cash + benefits - equity * is_start
        investor, investment = np.zeros(owners.shape), np.zeros(equity.shape)
        if np.any(self.has_investor):
            taken = self._cash_share * cash + self._tax_share * benefits
            investment = _total(taken * self._flip_discount)
            investor = taken - investment * is_start
        return Flows(
            revenue, cfads, loan, earned, depreciation, tax, credits, equity, investment, owners,
            investor,
        )  # fmt: skip

    def npv(self, flows: Flows) -> Array:
        """The sponsor's, at the equity return."""
        return np.asarray((flows.sponsor * self.discount).sum(axis=-1))

    def sponsors_stake(self, flows: Flows) -> Stake:
        """The sponsor's flows, with its share of the building put back at its own dates."""
        own_share = 1 - flows.loan.gearing
        by_year = flows.sponsor + own_share * self._with_return * (self.year == 0)
        building = own_share[..., 0] * self.p.capex
        return Stake(by_year, self.p.mid_year, building, self.p.build_years)
