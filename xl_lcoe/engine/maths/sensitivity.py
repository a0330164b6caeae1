"""What drives the LCOE: changes of one input at a time, and the bridge between two plants."""

import math

import numpy as np

from ..arguments.declare import checked
from ..arguments.input_names import NUMERIC, InputNames
from ..arguments.kinds import OptionalSeries
from ..arguments.plant import FIELDS, CheckedPlant, Plants
from ..arguments.quantity import YEARS
from ..results.records import Bridge, Sensitivity
from ..values import Array, Indices, Mask, Number
from .depreciation import Schedules
from .levelized import break_even, components
from .sums import along

DEFAULT_CHANGES = (-0.2, -0.1, 0.0, 0.1, 0.2)
_STEP = 1e-6  # the relative change from which an elasticity is taken
_BLOCK = 2**16  # mixes of two plants at a time


def _matters(plant: CheckedPlant, name: str) -> bool:
    """Whether a relative change of an input can move this plant's LCOE."""
    acts_through = {
        "ptc_years": plant.ptc,
        "basis_reduction": plant.itc * plant.tax_rate,
        "inflation": plant.tax_rate,
        "bonus_depreciation": plant.tax_rate,
        "replacement_years": plant.replacement_cost,
    }
    return bool(getattr(plant, name) and acts_through.get(name, 1))


def _varied(plant: CheckedPlant, names: list[str], values: Array) -> CheckedPlant:
    """A grid of plants. In each row, one input has that row's values and the rest are as given."""
    return plant.but(
        **{name: np.where(along(names) == name, values, getattr(plant, name)) for name in names}
    )


def _changed_values(plant: CheckedPlant, name: str, changes: Array) -> tuple[Array, Mask]:
    """An input after each relative change, and whether it is then still valid."""
    quantity, base = NUMERIC[name], getattr(plant, name)
    values = base * (1 + changes)
    if quantity.unit == YEARS and base % 1 == 0:
        values = np.floor(values + 0.5 + 1e-9)  # halves go up, as with Excel's ROUND
    is_valid = quantity.within(values)
    if name == "replacement_years" and plant.replacement_cost:
        is_valid &= values > 0
    return values, is_valid


def _elasticities(plant: CheckedPlant, names: list[str], bases: Array) -> Array:
    """d ln LCOE / d ln input, by a central difference. It is masked where the LCOE is 0."""
    values = along(bases) * (1 + np.array([-_STEP, _STEP]))
    lcoes = components(_varied(plant, names, values), smooth=True).lcoe
    below, above = np.broadcast_to(lcoes, values.shape).T
    return np.ma.masked_invalid((above - below) / (2 * _STEP * break_even(plant)))


@checked(single=True)
def lcoe_sens(
    plant: Plants, changes: OptionalSeries = None, input_names: InputNames = None
) -> Sensitivity:
    """LCOE for each relative change of each input, and elasticities: spider and tornado data.

    Whole years stay whole, by rounding. An elasticity is the percent change of the LCOE for a
    change of 1% in the input.
    """
    if changes is None:
        changes = np.array(DEFAULT_CHANGES)
    if input_names is None:
        input_names = [name for name in NUMERIC if _matters(plant, name)]
    bases = np.array([getattr(plant, name) for name in input_names])
    values = np.empty((len(input_names), changes.size))
    is_valid = np.empty(values.shape, dtype=bool)
    for row, name in enumerate(input_names):
        values[row], is_valid[row] = _changed_values(plant, name, changes)
    lcoes = np.broadcast_to(break_even(_varied(plant, input_names, values)), values.shape)
    return Sensitivity(
        changes=changes,
        input=tuple(input_names),
        value=bases,
        elasticity=_elasticities(plant, input_names, bases),
        lcoe=np.ma.masked_array(lcoes.copy(), ~is_valid),
    )


def _lcoe_of_mixes(
    one: CheckedPlant, other: CheckedPlant, names: tuple[str, ...], mixes: Indices
) -> Array:
    """A mix is a number whose nth bit says whether the nth input is taken from the other plant."""
    inputs: dict[str, Number | Schedules] = {}
    for bit, name in enumerate(names):
        own, theirs = getattr(one, name), getattr(other, name)
        is_switched = (mixes >> bit) & 1
        if name == "depreciation":
            inputs[name] = Schedules(own.shares + theirs.shares, index=is_switched)
        else:
            inputs[name] = np.where(is_switched, theirs, own)
    return np.atleast_1d(break_even(one.but(**inputs)))


@checked(single=True)
def lcoe_bridge(plant: Plants, other_plant: Plants) -> Bridge:
    """The difference in LCOE between two plants, shared among the inputs that differ.

    Each share is a Shapley value: the input's effect averaged over every order of change.
    """
    names = tuple(name for name in FIELDS if getattr(plant, name) != getattr(other_plant, name))
    count = len(names)
    mixes = np.arange(2**count)
    blocks = np.array_split(mixes, math.ceil(mixes.size / _BLOCK))
    lcoe = np.concatenate([_lcoe_of_mixes(plant, other_plant, names, block) for block in blocks])

    # The share of all orders in which a given set of `size` other inputs has changed before.
    weights = np.array([1 / (count * math.comb(count - 1, size)) for size in range(count)])
    sizes = np.bitwise_count(mixes)
    shares = []
    for bit in range(count):
        before = mixes[(mixes >> bit) & 1 == 0]
        effects = lcoe[before + 2**bit] - lcoe[before]
        shares.append(weights[sizes[before]] @ effects)
    return Bridge(start=lcoe[0], end=lcoe[-1], input=names, change=np.array(shares))
