"""What drives the LCOE: break-even inputs, one-at-a-time changes and bridges."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, TypeAlias

import numpy as np

from .declare import CASES, Cases, Kind, OptionalSeries, checked
from .depreciation import Schedules
from .errors import InputError, refuse, show, suggest
from .levelized import break_even, terms
from .plant import FIELDS, Inputs, Plants, unpack
from .quantity import FLAG, YEARS, Array, Number, Quantity
from .results import Tabular, labelled
from .sums import along, bisect

NUMERIC = {
    name: field.quantity
    for name, field in FIELDS.items()
    if name != "depreciation" and field.quantity.unit != FLAG
}
CONTINUOUS = {name: quantity for name, quantity in NUMERIC.items() if quantity.unit != YEARS}
DEFAULT_CHANGES = (-0.2, -0.1, 0.0, 0.1, 0.2)


def input_named(argument: str, name: Any, known: dict[str, Quantity]) -> str:
    """The input that `name` spells, in any letter case and with spaces for underscores."""
    key = "_".join(str(name).lower().split())
    if key not in known:
        raise InputError(
            f"{argument} is {show(name)}: must be one of {', '.join(known)}.{suggest(key, known)}"
        )
    return key


def _names(quantity: Quantity, value: Any, known: dict[str, Quantity]) -> Any:
    names = np.asarray(value, dtype=object)
    return np.array([input_named(quantity.name, n, known) for n in names.flat]).reshape(names.shape)


NAME = Kind(
    "name", lambda quantity, value: _names(quantity, value, CONTINUOUS), np.shape, CASES.lined_up
)
NAMES = Kind("names", lambda quantity, value: _names(quantity, value, NUMERIC).ravel().tolist())
Name: TypeAlias = Annotated[str | Sequence[str], NAME]
Names: TypeAlias = Annotated[Sequence[str] | None, NAMES]


def _search_points(quantity: Quantity) -> Array:
    """Points across the valid range, closer together towards its ends."""
    if math.isinf(quantity.high):
        sizes = np.logspace(-9, 15, 25)
        points = np.concatenate([-sizes[::-1], [0], sizes])
    else:
        near = np.logspace(-12, -3, 10)
        shares = np.concatenate([near, np.linspace(0, 1, 201), 1 - near])
        points = quantity.low + np.sort(shares) * (quantity.high - quantity.low)
    return points[quantity.within(points)]


def _solve(p: Inputs, name: str, target: Array, asked: Any) -> Array:
    """The value of one input, nearest its present one, that meets each target."""
    points = _search_points(CONTINUOUS[name])
    reached = break_even(p.map(along).but(**{name: points}))
    reached = np.broadcast_to(reached, (*target.shape, points.size))
    reached = np.where(np.isfinite(reached), reached, np.nan)
    gap = np.sign(reached - along(target))
    crosses = gap[..., :-1] * gap[..., 1:] <= 0
    least, most = np.fmin.reduce(reached, axis=-1), np.fmax.reduce(reached, axis=-1)
    flat = most - least <= 1e-14 * np.abs(most)

    def why(case: int) -> str:
        if flat.flat[case]:
            return f"{name} does not change this plant's LCOE"
        if target.flat[case] < least.flat[case]:
            return f"no valid {name} gives it; the lowest LCOE is {least.flat[case]:.6g}"
        return f"no valid {name} gives it; the highest LCOE is {most.flat[case]:.6g}"

    refuse(asked & (flat | ~crosses.any(axis=-1)), "target", target, why)
    distance = np.abs((points[:-1] + points[1:]) / 2 - along(getattr(p, name)))
    left = np.where(crosses, distance, np.inf).argmin(axis=-1)
    return bisect(lambda x: break_even(p.but(**{name: x})) - target, points[left], points[left + 1])


@checked()
def lcoe_solve(plant: Plants, input_name: Name, target: Cases) -> Number:
    """The value of one continuous input that gives the target LCOE, or why none does.

    Where several values do, it is the one nearest the plant's own.
    """
    p, names = unpack(plant), np.asarray(input_name)
    targets = np.broadcast_to(target, np.broadcast_shapes(p.shape, names.shape, np.shape(target)))
    result = np.zeros(targets.shape)
    for name in np.unique(names).tolist():
        result = np.where(names == name, _solve(p, name, targets, names == name), result)
    return result


@dataclass(frozen=True)
class Sensitivity(Tabular):
    """`lcoe[i, j]` is the LCOE with input i changed by `changes[j]`.

    It is masked where the change takes the input out of its valid range.
    """

    changes: Array
    input: tuple[str, ...] = labelled("Input")
    value: Array = labelled("Base value")
    elasticity: Array = labelled("Elasticity", refused="the LCOE is 0, so it has no elasticity")
    lcoe: Array = labelled(
        "LCOE", refused="a change takes an input out of its valid range", across="changes"
    )


def _matters(p: Inputs, name: str) -> bool:
    needs = {
        "ptc_years": p.ptc,
        "basis_reduction": p.itc * p.tax_rate,
        "inflation": p.tax_rate,
        "bonus_depreciation": p.tax_rate,
        "replacement_years": p.replacement_cost,
    }
    return bool(getattr(p, name) and needs.get(name, 1))


@checked(single=True)
def lcoe_sens(
    plant: Plants, changes: OptionalSeries = None, input_names: Names = None
) -> Sensitivity:
    """LCOE for each relative change of each input, and elasticities: spider and tornado data.

    Whole years stay whole, by rounding. An elasticity is the percent change of the LCOE for a
    change of 1% in the input.
    """
    p = unpack(plant)
    changes = np.array(DEFAULT_CHANGES) if changes is None else changes
    names = [n for n in NUMERIC if _matters(p, n)] if input_names is None else input_names
    step = 1e-6
    base = np.array([getattr(p, name) for name in names])
    values = along(base) * (1 + np.append(changes, [-step, step]))
    valid = np.empty((len(names), changes.size), dtype=bool)
    for row, name in enumerate(names):
        if NUMERIC[name].unit == YEARS and base[row] % 1 == 0:
            values[row, :-2] = np.floor(values[row, :-2] + 0.5 + 1e-9)  # halves up, as ROUND does
        valid[row] = NUMERIC[name].within(values[row, :-2])
        if name == "replacement_years" and p.replacement_cost:
            valid[row] &= values[row, :-2] > 0
    varied = {name: np.where(along(names) == name, values, getattr(p, name)) for name in names}
    found = np.broadcast_to(break_even(p.but(**varied)), values.shape)
    curve = np.broadcast_to(terms(p.but(**varied), smooth=True).lcoe, values.shape)
    elasticity = np.ma.masked_invalid((curve[:, -1] - curve[:, -2]) / (2 * step * break_even(p)))
    lcoe = np.ma.masked_array(found[:, :-2].copy(), ~valid)
    return Sensitivity(changes, tuple(names), base, elasticity, lcoe)


@dataclass(frozen=True)
class Bridge(Tabular):
    """`start` plus the sum of `change` is `end`."""

    start: float = labelled("LCOE of the plant")
    end: float = labelled("LCOE of the other plant")
    input: tuple[str, ...] = labelled("Input")
    change: Array = labelled("Change in LCOE")


@checked(single=True)
def lcoe_bridge(plant: Plants, other_plant: Plants) -> Bridge:
    """The difference in LCOE between two plants, shared among the inputs that differ.

    Each share is a Shapley value: the input's effect averaged over every order of change.
    """
    one, other = unpack(plant), unpack(other_plant)
    names = tuple(name for name in FIELDS if getattr(one, name) != getattr(other, name))
    count = len(names)
    mixes = np.arange(2**count)

    def mixed(some: Any) -> Array:
        """The LCOE with the inputs switched whose bits are set."""
        inputs: dict[str, Any] = {}
        for bit, name in enumerate(names):
            old, new, chosen = getattr(one, name), getattr(other, name), (some >> bit) & 1
            inputs[name] = (
                Schedules(old.shares + new.shares, chosen)
                if name == "depreciation"
                else np.where(chosen, new, old)
            )
        return np.atleast_1d(break_even(one.but(**inputs)))

    lcoe = np.concatenate([mixed(some) for some in np.array_split(mixes, -(-mixes.size // 2**16))])
    weight = np.array([1 / (count * math.comb(count - 1, size)) for size in range(count)])
    sizes, shares = np.bitwise_count(mixes), []
    for bit in range(count):
        without = mixes[(mixes >> bit) & 1 == 0]
        shares.append(weight[sizes[without]] @ (lcoe[without + 2**bit] - lcoe[without]))
    return Bridge(lcoe[0], lcoe[-1], names, np.array(shares))
