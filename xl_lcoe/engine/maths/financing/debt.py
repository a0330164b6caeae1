"""The loan that lenders would make at a given price: level, or sculpted to the cash available.

CFADS is the cash flow available for debt service, and DSCR is CFADS over the service.
"""

from typing import NamedTuple

import numpy as np

from ...arguments.deal import CheckedDeal
from ...arguments.plant import CheckedPlant
from ...errors import refuse
from ...values import Array, Number
from ..cash_flow import operations
from ..sums import along, building_factor
from .years import Running, Sales, of_year_after, of_year_before, total

_MONTHS_A_YEAR = 12


class Loan(NamedTuple):
    """`balance` and `reserve` are at the end of each year. `fee` and `gearing` have no years."""

    service: Array
    interest: Array
    balance: Array
    reserve: Array
    fee: Array
    gearing: Array


class Lenders:
    """What lenders know of a deal before its price is set."""

    def __init__(
        self, plant: CheckedPlant, deal: CheckedDeal, running: Running, sales: Sales
    ) -> None:
        self._deal, self._sales = deal, sales
        year, term, has_debt = running.year, deal.debt_years, deal.debt_share > 0
        refuse((term > plant.life) & has_debt, "debt_years", term, "must be at most the life")
        refuse((term == 0) & has_debt, "debt_years", term, "must be at least 1 with debt")
        self.is_sculpted = ~np.isnan(deal.dscr)
        self.in_term = (year >= 1) & (year <= along(term)) & along(has_debt)
        self._growth = (1 + along(deal.debt_rate)) ** np.minimum(year, along(term))
        self.discount = self.in_term / self._growth
        self.capex_with_interest = along(
            plant.capex * building_factor(deal.debt_rate, plant.build_years)
        )
        self._reserve_years = along(deal.reserve_months) / _MONTHS_A_YEAR

        # The lenders' case has less energy, and so less of the costs that go with it.
        output, costs = along(deal.sizing_output), running.costs
        if np.any(output != 1):
            lower = plant.but(capacity_factor=plant.capacity_factor * deal.sizing_output)
            costs = operations(lower).costs * running.price_level
        self._contract_revenue = output * sales.contract_revenue
        other_income = output * sales.market_revenue + sales.other_revenue
        self._other_cash = other_income - costs - running.saved

    def cfads(self, price: Number) -> Array:
        """The cash available for debt service in the lenders' case."""
        return along(price) * self._contract_revenue + self._other_cash

    def _most_service(self, price: Number) -> Array:
        """CFADS over the DSCR demanded. Contract and market sales each have their own DSCR."""
        dscr, market_dscr = along(self._deal.dscr), along(self._deal.market_dscr)
        if np.array_equal(dscr, market_dscr, equal_nan=True):
            return self.cfads(price) / dscr
        from_contract = along(np.maximum(price, 0)) * self._sales.contract_per_kwh
        from_both = from_contract + np.maximum(self._sales.market_per_kwh, 0)
        weight = np.where(from_both > 0, from_contract / from_both, self._sales.contracted_share)
        return self.cfads(price) * (weight / dscr + (1 - weight) / market_dscr)

    def _service(self, price: Number) -> Array:
        """The debt service by year: a level or sculpted pattern, scaled to the debt's ceiling.

        The ceiling is `debt_share` of all that is financed, which includes the fee and the
        reserve. Those grow with the debt, so the scale s solves
        s · debt = debt_share · (capex with interest + s · (fee + reserve)).
        """
        deal, is_sculpted = self._deal, along(self.is_sculpted)
        heights = np.where(is_sculpted, self._most_service(price), 1) if is_sculpted.any() else 1.0
        pattern = self.in_term * heights
        debt = total(pattern * self.discount)
        fee_and_reserve = along(deal.debt_fee) * debt + self._reserve_years * pattern[..., 1:2]
        share = along(deal.debt_share)
        towards_plant = debt - share * fee_and_reserve

        is_hopeless = (towards_plant <= 0) & (share > 0) & ~is_sculpted
        reason = "the fee and the reserve would take all of the debt"
        refuse(is_hopeless[..., 0], "debt_share", deal.debt_share, reason)
        scale = np.where(towards_plant > 0, share * self.capex_with_interest / towards_plant, 1.0)
        return pattern * np.where(is_sculpted, np.minimum(scale, 1), scale)

    def loan(self, price: Number) -> Loan:
        service = self._service(price)
        # The balance is the value of the service still to come, so it is summed from the end.
        next_year = of_year_after(service * self.discount)
        still_to_come = np.cumsum(next_year[..., ::-1], axis=-1)[..., ::-1]
        balance = still_to_come * self._growth
        reserve = self._reserve_years * of_year_after(service)
        debt = balance[..., :1]
        fee = along(self._deal.debt_fee) * debt
        uses = self.capex_with_interest + fee + reserve[..., :1]
        return Loan(
            service=service,
            interest=along(self._deal.debt_rate) * of_year_before(balance),
            balance=balance,
            reserve=reserve,
            fee=fee,
            gearing=np.where(uses > 0, debt / uses, 0),
        )
