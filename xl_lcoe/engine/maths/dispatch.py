"""Run a store through a repeating series of surpluses and lacks, and find the load left unserved.

It is best to charge whenever there is a surplus and to discharge whenever there is a lack, so no
solver is needed. Amounts are the energy of one step.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..values import Array, Mask


class Shortage(NamedTuple):
    """The energy left unserved, and how it falls with one more unit of each thing.

    The unserved energy is convex, so these slopes never promise less than any other sizes leave.
    """

    unserved: float
    by_surplus: Array
    by_flow: float
    by_room: float


def _limits_met(changes: list[float], room: float) -> NDArray[np.int_]:
    """For each change of level: 1 if the store overflows, -1 if it runs dry, and otherwise 0."""
    # A store that gains over the series ends as it would have from full, and one that loses, as it
    # would have from empty. So a first pass finds the level that repeats, and a second one counts.
    level = room if sum(changes) >= 0 else 0.0
    for _ in range(2):
        met = []
        for change in changes:
            level += change
            if level > room:
                level = room
                met.append(1)
            elif level < 0:
                level = 0.0
                met.append(-1)
            else:
                met.append(0)
    return np.array(met)


def _scarce_steps(changes: Array, room: float) -> Mask:
    """The steps after which the store next runs dry, and so in which its energy is worth having."""
    # A run of steps that all charge, or all discharge, acts as one step. A year has about 1,000.
    charging = changes > 0
    starts = np.flatnonzero(np.append(True, charging[1:] != charging[:-1]))
    met = _limits_met(np.add.reduceat(changes, starts).tolist(), room)
    events = np.flatnonzero(met)
    if not events.size:
        return np.zeros(changes.size, dtype=bool)
    # The next run that meets a limit. After the last one, the series starts again.
    following = events[np.searchsorted(events, np.arange(starts.size)) % events.size]
    return np.repeat(met[following] < 0, np.diff(starts, append=changes.size))


def shortage(surplus: Array, flow: float, room: float, efficiency: float) -> Shortage:
    """The load that a store leaves unserved.

    `surplus` is output less load, `flow` the most that moves in a step, and `room` the most held.
    """
    moved = np.clip(surplus, -flow, flow)
    is_lack, at_full_power = surplus < 0, moved != surplus
    scarce = _scarce_steps(np.where(is_lack, moved, efficiency * moved), room)

    # In a scarce spell, every lack is unserved but for a full store at its start and what is
    # charged during it. At other times, only a lack beyond the store's power is unserved.
    spells = np.count_nonzero(scarce & ~np.roll(scarce, 1))
    lacking = is_lack & (scarce | at_full_power)
    charging = scarce & ~is_lack
    by_surplus = lacking + efficiency * (charging & ~at_full_power)
    held_back = np.count_nonzero(is_lack & at_full_power & ~scarce)
    by_flow = held_back + efficiency * np.count_nonzero(charging & at_full_power)
    unserved = -(by_surplus * surplus).sum() - by_flow * flow - spells * room
    return Shortage(max(float(unserved), 0.0), by_surplus, by_flow, float(spells))
