"""The cost of firm power: plants and a store that serve a share of a load, hour by hour."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, TypeAlias

import numpy as np

from .declare import HOURLY, Cases, Kind, OptionalCases, checked
from .errors import CaseError, InputError, RangeError, refuse
from .frames import Labels, is_frame
from .glossary import GLOSSARY, HOURS_A_YEAR
from .quantity import Array, Number, Quantity
from .results import Tabular, labelled
from .sizing import System, cheapest_sizes
from .steps import check_steps, doubt_span, each_case, is_a_year, shape_of
from .sums import annuity
from .value import OUTPUTS
from .warning import doubt

MOST_PLANTS = 10


def _read_lcoes(quantity: Quantity, value: Any) -> np.ma.MaskedArray:
    """None, or a masked value, stands for a plant that is left out."""
    given: list[Any] = np.ma.asarray(value, dtype=object).ravel().tolist()
    try:
        numbers = quantity.check([0 if each is None else each for each in given])
    except CaseError as error:  # of plants, and not of cases
        raise RangeError(str(error)) from None
    return np.ma.array(numbers, mask=[each is None for each in given])


def _output_lined_up(labels: Labels, name: str, output: Any) -> Any:
    output = OUTPUTS.lined_up(labels, name, output)
    return labels.plants(name, output) if is_frame(output) else output


Lcoes: TypeAlias = Annotated[np.ma.MaskedArray, Kind("lcoes", _read_lcoes, lined_up=Labels.plants)]
MixOutputs: TypeAlias = Annotated[
    Array, replace(OUTPUTS, cases=lambda output: (), lined_up=_output_lined_up)
]
Load: TypeAlias = Annotated[Array | None, HOURLY]

_MEANINGS: dict[str, Any] = {
    "output": GLOSSARY["output"].but(
        help="Output in each step of a year, in any unit; a column for each plant."
    ),
    "life": GLOSSARY["life"].but(help="Years that the store lasts."),
    "fixed_om": GLOSSARY["fixed_om"].but(help="Yearly cost of the store."),
}


@dataclass(frozen=True)
class FirmMix(Tabular):
    """Sizes are for a mean load of 1 kW. Costs are per kWh, and add up to `firm_lcoe`.

    `plant_energy` and `plant_cost` have an item for each plant. The first is the energy that it
    could make, as a multiple of the load's. `spilled` is a share of all that energy.
    """

    firm_lcoe: Number = labelled("Firm LCOE")
    served: Number = labelled("Share served")
    spilled: Number = labelled("Share spilled")
    plant_energy: tuple[Number, ...] = labelled("Plant {} energy over load")
    store_kw: Number = labelled("Store kW per kW of mean load")
    store_kwh: Number = labelled("Store kWh per kW of mean load")
    plant_cost: tuple[Number, ...] = labelled("Cost of plant {}")
    store_power_cost: Number = labelled("Cost of the store's power")
    store_energy_cost: Number = labelled("Cost of the store's energy capacity")
    backup_cost: Number = labelled("Cost of backup")


def _profiles(lcoes: np.ma.MaskedArray, output: Array, load: Array | None) -> tuple[Array, Array]:
    """The outputs, a row each, and the load, with means of 1. A plant left out makes nothing."""
    if not output.size:
        raise InputError("output is empty")
    columns = output.reshape(len(output), -1)
    steps, plants = columns.shape
    if lcoes.size != plants:
        raise InputError(
            f"lcoes has {lcoes.size:,} value(s) and output {plants:,} column(s): each plant needs"
            " an LCOE, and a column with its hours running down"
        )
    if plants > MOST_PLANTS:
        raise InputError(f"output has {plants:,} plants: the limit is {MOST_PLANTS}")
    check_steps("output", steps)
    load = np.ones(steps) if load is None else load
    if load.size != steps:
        raise InputError(f"load has {load.size:,} values and output {steps:,}: each needs both")
    if not load.any():
        raise RangeError("load is 0 throughout, so there is nothing to serve")
    shapes = np.zeros((plants, steps))
    for plant in np.flatnonzero(~np.ma.getmaskarray(lcoes) & columns.any(axis=0)):
        if (mean := columns[:, plant].mean()) <= 0:
            raise RangeError(f"plant {plant + 1} of output takes more energy than it makes")
        shapes[plant] = columns[:, plant] / mean
    return shapes, load / load.mean()


def _best_mix(
    system: System,
    lcoes: Array,
    reliability: float,
    yearly_costs: Array,
    backup_price: float,
    paying_share: float,
) -> list[float]:
    """One case's figures, in the order of FirmMix. `paying_share` of the load bears the cost."""
    years = 1.0 if is_a_year(system.hours) else system.hours / HOURS_A_YEAR
    costs = np.append(lcoes * system.hours, yearly_costs * years)
    sizes = cheapest_sizes(system, costs, backup_price, reliability)
    unserved, _ = system.unserved(sizes)
    surplus = system.surplus(sizes)
    discharged = -np.minimum(surplus, 0).sum() - unserved
    spilled = max(np.maximum(surplus, 0).sum() - discharged / system.efficiency, 0)
    made = sizes[:-2].sum() * system.hours
    parts = np.append(costs * sizes, backup_price * unserved) / (paying_share * system.hours)
    return [parts.sum(), 1 - unserved / system.hours, spilled / made if made else 0, *sizes, *parts]


@checked(**_MEANINGS)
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
    load: Load = None,
    backup_price: OptionalCases = None,
    step_hours: Cases = 1,
) -> FirmMix:
    """The cheapest mix behind FIRMLCOE: sizes, the shares served and spilled, and cost by part.

    It has a row for each case. Sizes are for a mean load of 1 kW. A plant's size is the energy that
    it could make, as a multiple of the load's.
    """
    shapes, load = _profiles(lcoes, output, load)
    if not shapes.any():
        reason = "no mix can serve that, as no plant has both an LCOE and some output"
        refuse(reliability > 0, "reliability", reliability, reason)
    if backup_price is None:
        reason = "nothing is served, so it has no cost per kWh. Give a backup_price"
        refuse(reliability == 0, "reliability", reliability, reason)
    recovery = 1 / annuity(discount_rate, life)
    cases = (
        reliability,
        recovery * power_cost + fixed_om,
        recovery * energy_cost,
        efficiency,
        step_hours,
        0.0 if backup_price is None else backup_price,
        reliability if backup_price is None else 1.0,
    )
    shape = shape_of(*cases)
    if backup_price is not None:
        doubt(
            np.broadcast_to(backup_price == 0, shape),
            "backup_price is 0, so the cost is spread over unserved load too: leave it out to get"
            " the cost of what is served",
        )
    assumed = "it is taken to repeat, and bears the store's yearly cost in proportion"
    doubt_span("output", load.size, step_hours, shape, assumed)

    rows = []
    for share, per_kw, per_kwh, round_trip, step, backup, paying in each_case(*cases):
        system, yearly = System(shapes, load, round_trip, step), np.array([per_kw, per_kwh])
        rows.append(_best_mix(system, lcoes.filled(0), share, yearly, backup, paying))
    figures = iter(
        np.reshape(each, shape) if shape else float(each[0]) for each in np.transpose(rows)
    )
    return FirmMix(
        firm_lcoe=next(figures),
        served=next(figures),
        spilled=next(figures),
        plant_energy=tuple(next(figures) for _ in shapes),
        store_kw=next(figures),
        store_kwh=next(figures),
        plant_cost=tuple(next(figures) for _ in shapes),
        store_power_cost=next(figures),
        store_energy_cost=next(figures),
        backup_cost=next(figures),
    )


@checked(**_MEANINGS)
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
    load: Load = None,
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
