"""Internal rates of return: every root, and the one to report.

The work is done in x = ln(1 + rate), where NPV is the exponential sum Σ flow_t e^(-t x).
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from .declare import Cases, Projects, Series, checked
from .errors import RangeError, refuse
from .quantity import Array, Number
from .sums import bisect

_NO_ROOT = "no rate above -100% makes the NPV zero, so there is no IRR"
_TOUCHES = 1e-14  # an NPV this small, as a share of the gross flows, is zero
_CELLS = 250_000  # flows at a time


def _moments(flows: Array, factor: Array) -> tuple[Array, Array]:
    """Σ flow_t factor^t and Σ t flow_t factor^t. Years run down `flows`."""
    value, slope = flows[-1].copy(), np.zeros_like(factor)
    for row in flows[-2::-1]:
        slope *= factor
        slope += value
        value *= factor
        value += row
    return value, slope * factor


def _ordinary(flows: Array) -> Array:
    """The one root of each project whose outlays all precede its income; NaN for the others.

    ln(PV of income / PV of outlays) is then monotone and nearly straight, so Newton's method
    needs few steps.
    """
    by_year = np.ascontiguousarray(flows.T)
    spending = np.flatnonzero(by_year.min(axis=1) < 0)
    early = by_year[: spending[-1] + 1 if spending.size else 1]
    ordinary = ~((early < 0) & np.logical_or.accumulate(early > 0)).any(axis=0)
    outlays = np.maximum(-early, 0)
    income = np.maximum(by_year, 0)
    x = np.full(len(flows), 0.08)
    for _ in range(30):
        factor = np.exp(-x)
        (gain, gain_time), (loss, loss_time) = _moments(income, factor), _moments(outlays, factor)
        step = np.log(gain / loss) / (gain_time / gain - loss_time / loss)
        x += step
        settled = np.abs(step) < 1e-9  # the error left is about the square of this
        if not (ordinary & ~settled & np.isfinite(x)).any():
            break
    return np.where(ordinary & settled & np.isfinite(gain_time + loss_time), x, np.nan)


def _relative_npv(signs: Array, logs: Array, x: Array) -> Array:
    """NPV over gross present value, without overflow. Row i is evaluated at x[i]."""
    exponents = logs - x[:, None] * np.arange(logs.shape[1])
    sizes = np.exp(exponents - exponents.max(axis=1, keepdims=True))
    return (signs * sizes).sum(axis=1) / sizes.sum(axis=1)


def _all_roots(flows: Array) -> tuple[NDArray[np.intp], Array, NDArray[np.bool_]]:
    """Every root of every project: its row, its x, and whether NPV falls through it.

    Multiplying the sum by e^(m x), for an m at a change of sign, and differentiating gives a sum
    with one change fewer. By Rolle's theorem its roots separate the roots of the first, so
    working back from a sum with no change brackets them all.
    """
    signs, logs, year = np.sign(flows), np.log(np.abs(flows)), np.arange(flows.shape[1])
    levels = []
    while True:
        first = signs[np.arange(len(signs)), (signs != 0).argmax(axis=1)]
        changed = signs * first[:, None] < 0
        if not changed.any():
            break
        levels.append((signs, logs, np.flatnonzero(changed.any(axis=1))))
        weight = changed.argmax(axis=1)[:, None] - 0.5 - year
        signs, logs = signs * np.sign(weight), logs + np.log(np.abs(weight))

    rows, roots, falls = np.zeros(0, dtype=np.intp), np.zeros(0), np.zeros(0, dtype=bool)
    for signs, logs, live in reversed(levels):
        least = np.where(signs != 0, logs, np.inf).min(axis=1)
        bound = (logs.max(axis=1) - least + 1)[live]  # Cauchy's bound on the roots
        rows, points = np.concatenate([rows, live, live]), np.concatenate([roots, -bound, bound])
        order = np.lexsort((points, rows))
        rows, points = rows[order], points[order]
        value = _relative_npv(signs[rows], logs[rows], points)
        value[np.abs(value) < _TOUCHES] = 0
        left = np.flatnonzero((rows[:-1] == rows[1:]) & (value[:-1] * value[1:] < 0))
        npv = partial(_relative_npv, signs[rows[left]], logs[rows[left]])
        touch = np.flatnonzero(value == 0)
        roots = np.concatenate([bisect(npv, points[left], points[left + 1]), points[touch]])
        falls = np.concatenate([value[left] > 0, (value[touch - 1] > 0) & (value[touch + 1] < 0)])
        rows = rows[np.concatenate([left, touch])]
    return rows, roots, falls


def irr_or_nan(flows: Array, guess: Number) -> Array:
    """The IRR of each case, and NaN where there is none."""
    shape = np.broadcast_shapes(flows.shape[:-1], np.shape(guess))
    years = flows.shape[-1]
    flows = np.broadcast_to(flows, (*shape, years)).reshape(-1, years)
    guesses = np.broadcast_to(guess, shape).ravel()
    rates = np.empty(len(flows))
    size = max(1, _CELLS // years)
    for start in range(0, len(flows), size):
        found = np.expm1(_ordinary(flows[start : start + size]))
        hard = np.flatnonzero(np.isnan(found))
        if hard.size:
            rows, roots, falls = _all_roots(flows[start + hard])
            candidates = np.expm1(roots)
            order = np.lexsort((np.abs(candidates - guesses[start + hard[rows]]), ~falls, rows))
            solved, best = np.unique(rows[order], return_index=True)
            found[hard[solved]] = candidates[order[best]]
        rates[start : start + size] = found
    return rates.reshape(shape)


@checked()
def project_irr(cash_flows: Projects, guess: Cases = 0.1) -> Number:
    """Internal rate of return. A block of flows is one project a row.

    Among several roots it takes one where NPV falls as the rate rises, then the nearest to
    `guess`. Textbook, eq. 4.3.
    """
    rates = irr_or_nan(cash_flows, guess)
    refuse(np.isnan(rates), "cash_flows", None, _NO_ROOT)
    return rates


@checked(single=True)
def all_irr(cash_flows: Series) -> Array:
    """Every rate above -100% at which the NPV is zero, in rising order."""
    _, roots, _ = _all_roots(cash_flows[None, :])
    if not roots.size:
        raise RangeError(f"cash_flows: {_NO_ROOT}")
    return np.expm1(np.sort(roots))
