"""The rates of return on a stake in a financed plant, whose flows fall at their own dates.

Building years may be fractional, so the NPV is no polynomial in the rate. Rates from -99.3% to
two million percent are scanned, a tenth of a point apart around zero, and each change of sign is
bisected.
"""

from typing import NamedTuple

import numpy as np

from ...values import Array, Indices, Mask, Number
from ..roots import bisect
from ..sums import along, building_factor

_SCANNED = 0.1 * np.sinh(np.linspace(-4.6, 5.3, 991))  # as ln(1 + rate)
_LARGEST_EXPONENT = 600  # a float holds e^709
_BLOCK = 256  # cases at a time


class Stake(NamedTuple):
    """An owner's flows from year 0, and what it spent evenly over the building years before."""

    flows: Array
    mid_year: Number
    building: Number = 0.0
    build_years: Number = 0.0

    def in_rows(self) -> "Stake":
        """The same, with one axis of cases."""
        cases, years = self.flows.shape[:-1], self.flows.shape[-1]
        figures = (self.mid_year, self.building, self.build_years)
        in_one_row = (np.broadcast_to(figure, cases).ravel() for figure in figures)
        return Stake(self.flows.reshape(-1, years), *in_one_row)

    def rows(self, chosen: int | Indices) -> "Stake":
        """Some of the cases of a stake that is in rows."""
        return Stake(*(np.asarray(each)[chosen] for each in self))

    def npv(self, log_rates: Array) -> Array:
        """The NPV of each case, at each value of ln(1 + rate)."""
        years = np.arange(1, self.flows.shape[-1])
        later = self.flows[..., 1:] @ np.exp(-np.outer(years, log_rates))
        if np.any(self.mid_year):
            later *= np.where(along(self.mid_year), np.exp(log_rates / 2), 1)
        # The factor is worked out once for each length of building, and not for each case.
        spans, which = np.unique(self.build_years, return_inverse=True)
        grown = building_factor(np.expm1(log_rates), along(spans))
        return later + self.flows[..., :1] - along(self.building) * np.asarray(grown)[which]


def _scan(stake: Stake) -> tuple[Array, Mask]:
    """The points that are scanned, and whether the NPV changes sign between each and the next."""
    points = _SCANNED[-_SCANNED * stake.flows.shape[-1] < _LARGEST_EXPONENT]
    is_gain = stake.npv(points) > 0
    return points, is_gain[..., 1:] != is_gain[..., :-1]


def all_irrs(stake: Stake) -> Array:
    """Every IRR of one case, in rising order."""
    points, turns = _scan(stake)
    return np.expm1(bisect(stake.npv, points[:-1][turns], points[1:][turns]))


def has_several_irrs(stake: Stake) -> Mask:
    """Whether each case has more than one IRR.

    Flows whose outlays all precede their income have one, and need no scan.
    """
    rows = stake.in_rows()
    has_gained = np.logical_or.accumulate(rows.flows > 0, axis=-1)
    unusual = np.flatnonzero((has_gained & (rows.flows < 0)).any(axis=-1))
    several = np.zeros(len(rows.flows), dtype=bool)
    for start in range(0, unusual.size, _BLOCK):
        block = unusual[start : start + _BLOCK]
        _, turns = _scan(rows.rows(block))
        several[block] = turns.sum(axis=-1) > 1
    return several.reshape(stake.flows.shape[:-1])


def irr_beside(stake: Stake, target: float) -> float | None:
    """The nearest IRR on the side of the target that the NPV there points to, if there is one."""
    rates = all_irrs(stake)
    npv = stake.npv(np.log1p([target]))[0]
    if abs(npv) <= 1e-12 * np.abs(stake.flows).sum() and rates.size:
        return target
    candidates = rates[rates > target] if npv > 0 else rates[rates < target][::-1]
    return float(candidates[0]) if candidates.size else None
