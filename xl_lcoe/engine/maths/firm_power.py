"""The cost of firm power: plants and a store that serve a share of a load, hour by hour."""

from typing import NamedTuple

import numpy as np

from ..arguments import meanings
from ..arguments.declare import checked
from ..arguments.glossary import HOURS_A_YEAR
from ..arguments.kinds import Cases, Lcoes, MixOutputs, OptionalCases, OptionalHourly
from ..arguments.steps import checked_mix, doubt_span, each_case, is_a_year, shape_of_cases
from ..errors import RangeError, refuse
from ..results.records import FirmMix
from ..values import Array, Number, Shape
from ..warning import doubt
from .firm_sizes import System, cheapest_sizes
from .sums import annuity

_checked_for_a_mix = checked(
    output=meanings.OUTPUT_OF_A_YEAR, life=meanings.STORE_LIFE, fixed_om=meanings.STORE_FIXED_OM
)


class _Outcome(NamedTuple):
    """One case's cheapest mix."""

    sizes: Array  # of each plant, and then the store's kW and its kWh
    costs: Array  # per kWh: of each size, and then of the backup
    served: float
    spilled: float


def _profiles(lcoes: np.ma.MaskedArray, columns: Array) -> Array:
    """A row for each plant, with a mean of 1. A plant that is left out makes nothing."""
    profiles = np.zeros(columns.T.shape)
    is_in_mix = ~np.ma.getmaskarray(lcoes) & columns.any(axis=0)
    for plant in np.flatnonzero(is_in_mix):
        mean = columns[:, plant].mean()
        if mean <= 0:
            raise RangeError(f"plant {plant + 1} of output takes more energy than it makes")
        profiles[plant] = columns[:, plant] / mean
    return profiles


def _cheapest_mix(
    system: System, lcoes: Array, store_costs: Array, reliability: float, backup_price: float | None
) -> _Outcome:
    """`store_costs` are those of a kW and of a kWh of the store for a year."""
    years = 1.0 if is_a_year(system.hours) else system.hours / HOURS_A_YEAR
    unit_costs = np.append(lcoes * system.hours, store_costs * years)
    sizes = cheapest_sizes(system, unit_costs, backup_price or 0.0, reliability)

    unserved, _ = system.unserved(sizes)
    surplus = system.surplus(sizes)
    discharged = -np.minimum(surplus, 0).sum() - unserved
    spilled = max(np.maximum(surplus, 0).sum() - discharged / system.efficiency, 0)
    made = sizes[:-2].sum() * system.hours

    # With a backup, all of the load bears the cost. Without one, only the share that is served.
    paying_share = reliability if backup_price is None else 1.0
    costs = np.append(unit_costs * sizes, (backup_price or 0.0) * unserved)
    return _Outcome(
        sizes=sizes,
        costs=costs / (paying_share * system.hours),
        served=1 - unserved / system.hours,
        spilled=spilled / made if made else 0,
    )


def _as_result(outcomes: list[_Outcome], shape: Shape, plants: int) -> FirmMix:
    def shaped(values: list[float]) -> Number:
        return np.reshape(values, shape).astype(float) if shape else float(values[0])

    *plant_energy, store_kw, store_kwh = (
        shaped([outcome.sizes[number] for outcome in outcomes]) for number in range(plants + 2)
    )
    *plant_cost, power_cost, energy_cost, backup_cost = (
        shaped([outcome.costs[number] for outcome in outcomes]) for number in range(plants + 3)
    )
    return FirmMix(
        firm_lcoe=shaped([outcome.costs.sum() for outcome in outcomes]),
        served=shaped([outcome.served for outcome in outcomes]),
        spilled=shaped([outcome.spilled for outcome in outcomes]),
        plant_energy=tuple(plant_energy),
        store_kw=store_kw,
        store_kwh=store_kwh,
        plant_cost=tuple(plant_cost),
        store_power_cost=power_cost,
        store_energy_cost=energy_cost,
        backup_cost=backup_cost,
    )


@_checked_for_a_mix
def firm_mix(
    lcoes: Lcoes,
    output: MixOutputs,
    reliability: Cases,
    power_cost: Cases,
    energy_cost: Cases,
    efficiency: Cases,
    discount_rate: Cases,
    life: Cases,
    fixed_om: Cases = 0,
    load: OptionalHourly = None,
    backup_price: OptionalCases = None,
    step_hours: Cases = 1,
) -> FirmMix:
    """The cheapest mix behind FIRMLCOE: sizes, the shares served and spilled, and cost by part.

    It has a row for each case. Sizes are for a mean load of 1 kW. A plant's size is the energy that
    it could make, as a multiple of the load's.
    """
    columns, load = checked_mix(lcoes.size, output, load)
    profiles, load = _profiles(lcoes, columns), load / load.mean()
    if not profiles.any():
        reason = "no mix can serve that, as no plant has both an LCOE and some output"
        refuse(reliability > 0, "reliability", reliability, reason)
    if backup_price is None:
        reason = "nothing is served, so it has no cost per kWh. Give a backup_price"
        refuse(reliability == 0, "reliability", reliability, reason)

    recovery = 1 / annuity(discount_rate, life)
    yearly_per_kw, yearly_per_kwh = recovery * power_cost + fixed_om, recovery * energy_cost
    backup = np.nan if backup_price is None else backup_price
    cases = (reliability, yearly_per_kw, yearly_per_kwh, efficiency, step_hours, backup)
    shape = shape_of_cases(*cases)
    doubt(
        np.broadcast_to(backup == 0, shape),
        "backup_price is 0, so the cost is spread over unserved load too: leave it out to get"
        " the cost of what is served",
    )
    assumed = "it is taken to repeat, and bears the store's yearly cost in proportion"
    doubt_span("output", load.size, step_hours, shape, assumed)

    outcomes = [
        _cheapest_mix(
            System(profiles, load, round_trip, step),
            lcoes.filled(0),
            store_costs=np.array([per_kw, per_kwh]),
            reliability=share,
            backup_price=None if backup_price is None else price,
        )
        for share, per_kw, per_kwh, round_trip, step, price in each_case(*cases)
    ]
    return _as_result(outcomes, shape, len(profiles))


@_checked_for_a_mix
def firm_lcoe(
    lcoes: Lcoes,
    output: MixOutputs,
    reliability: Cases,
    power_cost: Cases,
    energy_cost: Cases,
    efficiency: Cases,
    discount_rate: Cases,
    life: Cases,
    fixed_om: Cases = 0,
    load: OptionalHourly = None,
    backup_price: OptionalCases = None,
    step_hours: Cases = 1,
) -> Number:
    """The least cost per kWh at which plants and a store serve a share of a load, hour by hour.

    With a backup price, the rest of the load is bought at that price, and the cost is over all of
    the load. Without one, it is over the share served. It is one weather year, before tax, with no
    wear. FIRMMIX gives the sizes.
    """
    store = (power_cost, energy_cost, efficiency, discount_rate, life, fixed_om)
    return firm_mix(lcoes, output, reliability, *store, load, backup_price, step_hours).firm_lcoe
