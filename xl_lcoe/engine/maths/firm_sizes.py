"""The cheapest sizes of some plants and a store, by cutting planes.

Sizes are for a mean load of 1 kW: each plant's mean output, then the store's kW and its kWh. The
unserved energy is convex in them. Each round solves a small linear programme that knows it only
by the tangents found so far, runs the store at those sizes, and adds the tangent there.
"""

from typing import NamedTuple

import numpy as np

from ..errors import RangeError
from ..values import Array
from .dispatch import shortage

_MOST_ROUNDS = 2_000
_TOLERANCE = 1e-9  # of the whole load


class System(NamedTuple):
    """What is fixed while sizes are sought. Each plant's profile, and the load, has a mean of 1."""

    profiles: Array
    load: Array
    efficiency: float
    step_hours: float

    @property
    def hours(self) -> float:
        return self.load.size * self.step_hours

    def surplus(self, sizes: Array) -> Array:
        """Output less load in each step, in kWh."""
        return (sizes[:-2] @ self.profiles - self.load) * self.step_hours

    def unserved(self, sizes: Array) -> tuple[float, Array]:
        """The kWh left unserved, and how far that falls with one more unit of each size."""
        power, room = sizes[-2:]
        found = shortage(self.surplus(sizes), power * self.step_hours, room, self.efficiency)
        by_plant = self.profiles @ found.by_surplus * self.step_hours
        return found.unserved, np.append(by_plant, [found.by_flow * self.step_hours, found.by_room])


def cheapest_sizes(system: System, costs: Array, backup_price: float, reliability: float) -> Array:
    """The sizes of least cost. `costs` are those of one unit of each, over the whole series."""
    from scipy import optimize  # slow to load, and most calls never need it

    prices = np.append(costs, backup_price)  # the last variable is the unserved energy
    if prices.any():  # the solver's tolerances are absolute, so they are brought to a size near 1
        prices = prices / np.median(prices[prices > 0])
    most_unserved = (1 - reliability) * system.hours
    bounds = optimize.Bounds(0, [*np.full(costs.size, np.inf), most_unserved])
    sizes, promised = np.zeros(costs.size), 0.0
    tangents, heights = [], []
    for _ in range(_MOST_ROUNDS):
        unserved, slopes = system.unserved(sizes)
        if unserved - promised <= _TOLERANCE * system.hours:
            return sizes
        tangents.append(np.append(slopes, 1))
        heights.append(unserved + slopes @ sizes)
        # With no whole variables, milp is linprog with less time spent on checking its input.
        solution = optimize.milp(
            prices,
            bounds=bounds,
            constraints=optimize.LinearConstraint(np.array(tangents), lb=heights),
            options={"presolve": False},
        )
        if not solution.success:
            break
        sizes, promised = np.maximum(solution.x[:-1], 0), solution.x[-1]
    raise RangeError("the cheapest mix was not found: check the sizes of the inputs")
