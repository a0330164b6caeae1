"""A financed plant by year, in nominal money per kW: its costs, and what it sells.

None of this depends on the contract's price. Years run from 0 along the last axis.
"""

from typing import NamedTuple

import numpy as np

from ...arguments.deal import CheckedDeal
from ...arguments.plant import CheckedPlant
from ...errors import refuse
from ...values import Array, Indices, Number, Truth
from ..cash_flow import operations
from ..depreciation import macrs
from ..sums import along, part_lived

_REPLACEMENT_CLASS = 5  # a replacement is depreciated by this class of MACRS


def shifted(values: Array, years: int) -> Array:
    """The same values some years later, or earlier for a negative count, with zeros brought in."""
    moved = np.roll(values, years, axis=-1)
    if years >= 0:
        moved[..., :years] = 0
    else:
        moved[..., years:] = 0
    return moved


def of_year_before(values: Array) -> Array:
    return shifted(values, 1)


def of_year_after(values: Array) -> Array:
    return shifted(values, -1)


def total(values: Array) -> Array:
    """The sum over years. It keeps a last axis, so that it broadcasts against them."""
    return np.asarray(values.sum(axis=-1, keepdims=True))


class Running(NamedTuple):
    """What the plant makes and spends."""

    year: Indices
    age: Array  # years since year 1, whose money the plant's costs are in
    price_level: Array
    energy: Array
    costs: Array
    production_credit: Array
    share_written_off: Array  # of the depreciable basis
    replacements_written_off: Number
    saved: Array  # put aside in the year, towards the next replacement
    savings: Array  # held for that at the end of the year


def _replacements_written_off(spent: Array, year: Indices, end_of_life: Array) -> Number:
    """The depreciation of replacements. It starts in the year of each, and stops with the plant."""
    if not spent.any():
        return 0.0
    parts = [share * shifted(spent, age) for age, share in enumerate(macrs(_REPLACEMENT_CLASS))]
    return np.sum(parts, axis=0) * (year <= end_of_life)


def running_of(plant: CheckedPlant) -> Running:
    real = operations(plant.but(capex=1.0))  # so that the depreciation comes as shares
    year, end_of_life = real.year, along(np.ceil(plant.life))
    age = np.clip(year.astype(float), 1, end_of_life) - 1
    price_level = (1 + along(plant.inflation)) ** age

    # Each replacement is saved for in equal parts, over the years since the last.
    period = along(np.maximum(plant.replacement_years, 1))
    next_due = np.ceil(year / period) * period
    is_saving = (year > 0) & (next_due < along(plant.life))
    level_when_due = (1 + along(plant.inflation)) ** np.where(is_saving, next_due - 1, 0)
    saved = is_saving * along(plant.replacement_cost) * level_when_due / period

    spent = real.replacement * price_level
    return Running(
        year=year,
        age=age,
        price_level=price_level,
        energy=real.energy,
        costs=real.costs * price_level,
        production_credit=real.production_credit * price_level,
        share_written_off=real.nominal_depreciation,
        replacements_written_off=_replacements_written_off(spent, year, end_of_life),
        saved=saved,
        savings=saved * (year % period),
    )


class Sales(NamedTuple):
    """What the plant earns. The contract's figures are at a first-year price of 1."""

    has_contract: Truth
    contracted_share: Array
    contract_per_kwh: Array  # for each kWh made, whether or not it is sold that way
    market_per_kwh: Array
    contract_revenue: Array
    market_revenue: Array
    other_revenue: Array


def _market_prices_by_year(
    plant: CheckedPlant, deal: CheckedDeal, prices: Array | None, last_year: int
) -> Array:
    """The market prices of years 0 to `last_year`. With no sales there, none are needed."""
    end_of_life = np.ceil(plant.life)
    ends_early, is_partial = deal.contract_years < end_of_life, deal.contract_share < 1
    by_year = np.zeros(last_year + 1)
    if prices is None:
        reason = "the contract ends before the plant does, so market_prices are needed"
        refuse(ends_early, "contract_years", deal.contract_years, reason)
        reason = "the rest of the output is sold on the market, so market_prices are needed"
        refuse(is_partial, "contract_share", deal.contract_share, reason)
    elif prices.size == 1:
        by_year[1:] = prices[0]
    else:
        reason = f"market_prices has {prices.size} values; give one, or one for each year from 1"
        refuse((ends_early | is_partial) & (prices.size < end_of_life), "life", plant.life, reason)
        by_year[1 : prices.size + 1] = prices[:last_year]
    return by_year


def sales_of(
    plant: CheckedPlant, deal: CheckedDeal, running: Running, market_prices: Array | None
) -> Sales:
    year = running.year
    contracted_share = along(deal.contract_share) * (year <= along(deal.contract_years))
    contract_per_kwh = contracted_share * (1 + along(deal.price_escalation)) ** running.age
    real_market_prices = _market_prices_by_year(plant, deal, market_prices, int(year[-1]))
    market_per_kwh = (1 - contracted_share) * real_market_prices * running.price_level
    real_other_revenue = along(deal.other_revenue) * part_lived(plant.life, year)
    return Sales(
        has_contract=(deal.contract_share > 0) & (deal.contract_years > 0),
        contracted_share=contracted_share,
        contract_per_kwh=contract_per_kwh,
        market_per_kwh=market_per_kwh,
        contract_revenue=running.energy * contract_per_kwh,
        market_revenue=running.energy * market_per_kwh,
        other_revenue=real_other_revenue * running.price_level,
    )
