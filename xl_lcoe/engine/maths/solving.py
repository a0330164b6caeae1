"""The value of one input at which a plant has a given LCOE."""

import math

import numpy as np

from ..arguments.declare import checked
from ..arguments.input_names import CONTINUOUS, InputName
from ..arguments.kinds import Cases
from ..arguments.plant import CheckedPlant, Plants
from ..arguments.quantity import Quantity
from ..errors import refuse
from ..values import Array, Mask, Number
from .levelized import break_even
from .roots import bisect
from .sums import along


def _search_points(quantity: Quantity) -> Array:
    """Points across an input's valid range, closer together towards its ends."""
    if math.isinf(quantity.high):
        sizes = np.logspace(-9, 15, 25)
        points = np.concatenate([-sizes[::-1], [0], sizes])
    else:
        near_an_end = np.logspace(-12, -3, 10)
        shares = np.concatenate([near_an_end, np.linspace(0, 1, 201), 1 - near_an_end])
        points = quantity.low + np.sort(shares) * (quantity.high - quantity.low)
    return points[quantity.within(points)]


def _solve(plant: CheckedPlant, name: str, target: Array, is_asked: Mask) -> Array:
    """The value of one input that meets each target. Only cases that ask for it can be refused.

    The LCOE is worked out across the input's whole range. Of the intervals in which it crosses
    the target, the one nearest the plant's own value is then bisected.
    """
    points = _search_points(CONTINUOUS[name])
    lcoes = break_even(plant.map(along).but(**{name: points}))
    lcoes = np.broadcast_to(lcoes, (*target.shape, points.size))
    lcoes = np.where(np.isfinite(lcoes), lcoes, np.nan)
    side = np.sign(lcoes - along(target))
    crosses = side[..., :-1] * side[..., 1:] <= 0
    least, most = np.fmin.reduce(lcoes, axis=-1), np.fmax.reduce(lcoes, axis=-1)
    is_flat = most - least <= 1e-14 * np.abs(most)

    def why_not(case: int) -> str:
        if is_flat.flat[case]:
            return f"{name} does not change this plant's LCOE"
        if target.flat[case] < least.flat[case]:
            return f"no valid {name} gives it; the lowest LCOE is {least.flat[case]:.6g}"
        return f"no valid {name} gives it; the highest LCOE is {most.flat[case]:.6g}"

    refuse(is_asked & (is_flat | ~crosses.any(axis=-1)), "target", target, why_not)

    def miss(value: Array) -> Number:
        return break_even(plant.but(**{name: value})) - target

    middles = (points[:-1] + points[1:]) / 2
    distance = np.abs(middles - along(getattr(plant, name)))
    nearest = np.where(crosses, distance, np.inf).argmin(axis=-1)
    return bisect(miss, points[nearest], points[nearest + 1])


@checked()
def lcoe_solve(plant: Plants, input_name: InputName, target: Cases) -> Number:
    """The value of one continuous input that gives the target LCOE, or why none does.

    Where several values do, it is the one nearest the plant's own.
    """
    shape = np.broadcast_shapes(plant.shape, input_name.shape, np.shape(target))
    targets = np.broadcast_to(target, shape)
    result = np.zeros(shape)
    for name in np.unique(input_name).tolist():
        is_asked = input_name == name
        result = np.where(is_asked, _solve(plant, name, targets, is_asked), result)
    return result
