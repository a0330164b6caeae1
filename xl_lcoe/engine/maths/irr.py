"""Internal rates of return: every root, and the one to report.

The work is done in x = ln(1 + rate), where NPV is the exponential sum Σ flow_t e^(-t x). Each row
of an array of flows is a project.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..arguments.declare import checked
from ..arguments.kinds import Cases, Projects, Series
from ..errors import RangeError, refuse
from ..values import Array, Indices, Mask, Number
from .roots import bisect

_NO_ROOT = "no rate above -100% makes the NPV zero, so there is no IRR"
_TOUCHES = 1e-14  # an NPV this small, as a share of the gross flows, is zero
_BLOCK = 250_000  # flows at a time
_FIRST_TRY = 0.08
_MOST_NEWTON_STEPS = 30


def _moments(by_year: Array, factor: Array) -> tuple[Array, Array]:
    """Σ flow_t factor^t and Σ t flow_t factor^t, by Horner's rule. Here the years run down."""
    value, slope = by_year[-1].copy(), np.zeros_like(factor)
    for flows in by_year[-2::-1]:
        slope *= factor
        slope += value
        value *= factor
        value += flows
    return value, slope * factor


def _ordinary_roots(flows: Array) -> Array:
    """The one root of each project whose outlays all precede its income; NaN for the others.

    ln(PV of income / PV of outlays) is then monotone and nearly straight, so Newton's method
    needs few steps.
    """
    by_year = np.ascontiguousarray(flows.T)
    years_with_outlays = np.flatnonzero(by_year.min(axis=1) < 0)
    last_outlay = years_with_outlays[-1] if years_with_outlays.size else 0
    early = by_year[: last_outlay + 1]
    has_had_income = np.logical_or.accumulate(early > 0)
    is_ordinary = ~((early < 0) & has_had_income).any(axis=0)

    outlays, income = np.maximum(-early, 0), np.maximum(by_year, 0)
    x = np.full(len(flows), _FIRST_TRY)
    for _ in range(_MOST_NEWTON_STEPS):
        factor = np.exp(-x)
        gain, gain_moment = _moments(income, factor)
        loss, loss_moment = _moments(outlays, factor)
        step = np.log(gain / loss) / (gain_moment / gain - loss_moment / loss)
        x += step
        is_settled = np.abs(step) < 1e-9  # the error left is about the square of this
        if not (is_ordinary & ~is_settled & np.isfinite(x)).any():
            break
    is_found = is_ordinary & is_settled & np.isfinite(gain_moment + loss_moment)
    return np.where(is_found, x, np.nan)


class _Sum(NamedTuple):
    """Σ sign_t e^(log_t - t x) for each project. Logarithms keep large sizes from overflowing."""

    signs: Array
    logs: Array

    def relative_value(self, rows: Indices, x: Array) -> Array:
        """The sum over the sum of its terms' sizes, for each of `rows` at its own x."""
        exponents = self.logs[rows] - x[:, None] * np.arange(self.logs.shape[1])
        sizes = np.exp(exponents - exponents.max(axis=1, keepdims=True))
        return (self.signs[rows] * sizes).sum(axis=1) / sizes.sum(axis=1)

    def bounds(self) -> Array:
        """Cauchy's bound: no root lies further than this from zero."""
        least = np.where(self.signs != 0, self.logs, np.inf).min(axis=1)
        return self.logs.max(axis=1) - least + 1


class _Roots(NamedTuple):
    """Each root's project, its x, and whether the sum falls through it."""

    rows: Indices
    x: Array
    falls: Mask


def _ever_simpler_sums(flows: Array) -> list[tuple[_Sum, Indices]]:
    """The NPV, and sums with one change of sign fewer each, with the rows that still have one.

    The next sum is the derivative of the last times e^(m x), for an m at a change of sign.
    """
    signs, logs, year = np.sign(flows), np.log(np.abs(flows)), np.arange(flows.shape[1])
    sums: list[tuple[_Sum, Indices]] = []
    while True:
        first_sign = signs[np.arange(len(signs)), (signs != 0).argmax(axis=1)]
        is_opposite = signs * first_sign[:, None] < 0
        if not is_opposite.any():
            return sums
        sums.append((_Sum(signs, logs), np.flatnonzero(is_opposite.any(axis=1))))
        m = is_opposite.argmax(axis=1)[:, None] - 0.5
        signs, logs = signs * np.sign(m - year), logs + np.log(np.abs(m - year))


def _roots_between(total: _Sum, live_rows: Indices, turns: _Roots) -> _Roots:
    """The roots of a sum, given its turning points, between any two of which it has at most one."""
    bound = total.bounds()[live_rows]
    rows = np.concatenate([turns.rows, live_rows, live_rows])
    points = np.concatenate([turns.x, -bound, bound])
    order = np.lexsort((points, rows))
    rows, points = rows[order], points[order]
    value = total.relative_value(rows, points)
    value[np.abs(value) < _TOUCHES] = 0

    crossings = np.flatnonzero((rows[:-1] == rows[1:]) & (value[:-1] * value[1:] < 0))
    of_crossings = partial(total.relative_value, rows[crossings])
    crossed_at = bisect(of_crossings, points[crossings], points[crossings + 1])
    touches = np.flatnonzero(value == 0)
    falls_at_touch = (value[touches - 1] > 0) & (value[touches + 1] < 0)
    return _Roots(
        rows=rows[np.concatenate([crossings, touches])],
        x=np.concatenate([crossed_at, points[touches]]),
        falls=np.concatenate([value[crossings] > 0, falls_at_touch]),
    )


def _all_roots(flows: Array) -> _Roots:
    """Every root of every project.

    By Rolle's theorem, the roots of each simpler sum separate those of the one before it. A sum
    with no change of sign has none, so working back from there brackets them all.
    """
    roots = _Roots(np.zeros(0, dtype=np.intp), np.zeros(0), np.zeros(0, dtype=bool))
    for total, live_rows in reversed(_ever_simpler_sums(flows)):
        roots = _roots_between(total, live_rows, turns=roots)
    return roots


def _chosen_rates(flows: Array, guesses: Array) -> Array:
    """The IRR to report for each project, and NaN where there is none."""
    rates = np.expm1(_ordinary_roots(flows))
    unusual = np.flatnonzero(np.isnan(rates))
    if not unusual.size:
        return rates
    roots = _all_roots(flows[unusual])
    candidates = np.expm1(roots.x)
    distance = np.abs(candidates - guesses[unusual[roots.rows]])
    # Sorted by project, then with falling roots first, and then by distance from the guess.
    order = np.lexsort((distance, ~roots.falls, roots.rows))
    solved, first_of_each = np.unique(roots.rows[order], return_index=True)
    rates[unusual[solved]] = candidates[order[first_of_each]]
    return rates


@checked()
def project_irr(cash_flows: Projects, guess: Cases = 0.1) -> Number:
    """Internal rate of return. A block of flows is one project a row.

    Among several roots it takes one where NPV falls as the rate rises, then the nearest to
    `guess`. Textbook, eq. 4.3.
    """
    shape = np.broadcast_shapes(cash_flows.shape[:-1], np.shape(guess))
    years = cash_flows.shape[-1]
    flows = np.broadcast_to(cash_flows, (*shape, years)).reshape(-1, years)
    guesses = np.broadcast_to(guess, shape).ravel()
    rates = np.empty(len(flows))
    rows_a_block = max(1, _BLOCK // years)
    for start in range(0, len(flows), rows_a_block):
        rows = slice(start, start + rows_a_block)
        rates[rows] = _chosen_rates(flows[rows], guesses[rows])
    refuse(np.isnan(rates).reshape(shape), "cash_flows", None, _NO_ROOT)
    return rates.reshape(shape)


@checked(single=True)
def all_irr(cash_flows: Series) -> Array:
    """Every rate above -100% at which the NPV is zero, in rising order."""
    roots = _all_roots(cash_flows[None, :])
    if not roots.x.size:
        raise RangeError(f"cash_flows: {_NO_ROOT}")
    return np.expm1(np.sort(roots.x))
