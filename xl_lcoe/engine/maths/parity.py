"""Rising prices and grid parity (Nissen and Harfst). Money and energy are the whole plant's."""

import numpy as np

from ..arguments import meanings
from ..arguments.declare import checked
from ..arguments.kinds import Cases, Yearly
from ..errors import refuse
from ..results.records import Parity
from ..values import Array, Number
from .roots import bisect
from .sums import along, by_year, unless_overflowed

_WIDEST_LOG_RISE = 40.0


def _index(name: str, rises: Number, life: Number) -> Array:
    """Π (1 + rise) up to each of years 1..life."""
    return np.cumprod(1 + by_year(name, rises, life), dtype=np.float64)


def _over_life(yearly: Array, life: Number) -> Number:
    """The sum of years 1..life, for each case's own life."""
    total = np.cumsum(yearly)[np.asarray(life, dtype=int) - 1]
    return unless_overflowed(total, total)


def _cost_and_output(
    capex: Number, opex: Number, rate: Number, life: Number, opex_rise: Number, degradation: Number
) -> tuple[Number, Array]:
    """The present cost of each case, and by year the discounted share of first-year energy."""
    discount = 1 / _index("discount_rate", rate, life)
    spent = by_year("opex", opex, life) * _index("opex_rise", opex_rise, life)
    losses = by_year("degradation", degradation, life)
    share_left = np.cumprod(np.append(1, 1 - losses[:-1]))  # a year's loss shows in the next
    return capex + _over_life(spent * discount, life), share_left * discount


@checked(capex=meanings.TOTAL_CAPEX, discount_rate=meanings.RATE_BY_YEAR)
def tlcoe(
    capex: Cases,
    opex: Yearly,
    energy: Cases,
    discount_rate: Yearly,
    life: Cases,
    price_rise: Yearly = 0,
    opex_rise: Yearly = 0,
    degradation: Yearly = 0,
) -> Number:
    """Total LCOE: the grid price today at which the plant breaks even when prices rise.

    Rates may differ each year. Prices and opex have already risen once in year 1; output first
    degrades in year 2. Nissen and Harfst, formula 8, or formula 7 at constant rates.
    """
    cost, output = _cost_and_output(capex, opex, discount_rate, life, opex_rise, degradation)
    prices = _index("price_rise", price_rise, life)
    return cost / (energy * _over_life(output * prices, life))


@checked(capex=meanings.TOTAL_CAPEX, discount_rate=meanings.RATE_BY_YEAR)
def grid_parity(
    grid_price: Cases,
    capex: Cases,
    opex: Yearly,
    energy: Cases,
    discount_rate: Yearly,
    life: Cases,
    price_rise: Yearly = 0,
    opex_rise: Yearly = 0,
    degradation: Yearly = 0,
) -> Parity:
    """Traditional LCOE, Total LCOE and NPV, their verdicts, and the price rise that breaks even."""
    cost, output = _cost_and_output(capex, opex, discount_rate, life, opex_rise, degradation)
    refuse(cost <= 0, "the present cost", cost, "must be above 0 for a price rise to break even")
    prices = _index("price_rise", price_rise, life)
    revenue_at_a_price_of_1 = energy * _over_life(output * prices, life)
    traditional = cost / (energy * _over_life(output, life))
    total = cost / revenue_at_a_price_of_1
    npv = (grid_price - total) * revenue_at_a_price_of_1
    year = np.arange(1, output.size + 1)

    def npv_at_rise(log_rise: Array) -> Array:
        yearly = np.where(year <= along(life), output * np.exp(along(log_rise) * year), 0)
        return grid_price * energy * yearly.sum(axis=-1) - cost

    return Parity(
        lcoe=traditional,
        tlcoe=total,
        npv=npv,
        lcoe_parity=traditional < grid_price,
        tlcoe_parity=total < grid_price,
        npv_positive=npv > 0,
        break_even_rise=np.expm1(bisect(npv_at_rise, -_WIDEST_LOG_RISE, _WIDEST_LOG_RISE)),
    )
