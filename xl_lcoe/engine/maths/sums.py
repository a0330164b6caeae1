"""Sums over years, which every method shares.

A sum of ratio^t is given the logarithm of its ratio, which keeps it exact at rates near zero.
Where there is an array by year, the years run along its last axis and the cases along the others.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arguments.glossary import SUM_TOLERANCE
from ..errors import RangeError, refuse
from ..values import Array, Indices, Number

_TINY = 2.0**-600  # a power of two, so that count * _TINY / _TINY is exactly count


def along(cases: ArrayLike) -> np.ndarray:
    """Cases with a last axis added, so that they broadcast against years."""
    return np.asarray(cases)[..., None]


def geometric(log_ratio: Number, count: Number) -> Number:
    """Σ ratio^t for t = 1..count."""
    is_one = log_ratio == 0  # the formula would divide 0 by 0, so such a ratio is nudged
    if is_one is not np.False_ and np.any(is_one):  # the first test saves time on a single case
        log_ratio = log_ratio + is_one * _TINY
    return np.expm1(count * log_ratio) / -np.expm1(-log_ratio)


def over_life(log_ratio: Number, life: Number) -> Number:
    """Σ ratio^t over a life, whose last year counts by the part of it that is lived."""
    whole_years = life // 1 if isinstance(life, float) else np.floor(life)
    total = geometric(log_ratio, whole_years)
    is_whole = whole_years == life
    if is_whole is True or np.all(is_whole):  # the first test saves time on a single case
        return total
    return total + (life - whole_years) * np.exp(log_ratio * np.ceil(life))


def part_lived(life: Number, year: Indices) -> Array:
    """The part of each year in which a plant runs: 0 in year 0, then 1, and a part in the last."""
    return np.where(year >= 1, np.clip(along(life) - year + 1, 0, 1), 0.0)


def annuity(rate: Number, years: Number) -> Number:
    """Present value of 1 at the end of each of years 1..years."""
    return geometric(-np.log1p(rate), years)


def present_value(flows: Array, rate: Number) -> Number:
    """Σ flow_t (1 + rate)^-t, from year 0."""
    year = np.arange(flows.shape[-1], dtype=float)
    return (flows * (1 + along(rate)) ** -year).sum(axis=-1)


def building_factor(rate: Number, years: Number) -> Number:
    """K: what 1 has grown to by year 0, if it was spent evenly over the `years` before.

    Each year's part is spent in the middle of that year. With no building years, K is 1.
    """
    growth = np.log1p(rate)
    mean_growth = geometric(growth, years) / np.where(years == 0, 1, years)
    return np.where(years == 0, 1.0, mean_growth * np.exp(-growth / 2))[()]


def replacements(life: Number, every: Number) -> Number:
    """How many of the years n, 2n, ... come before the end of the life. None do if n is 0."""
    period = np.where(every > 0, every, life)
    return np.ceil(life / period) - 1


def unless_overflowed(result: Number, total: Number) -> Number:
    """The result, but NaN where a total that it rests on is infinite, so that it is refused.

    Otherwise a cost over an energy that has overflowed would look like a plausible zero.
    """
    return result + 0 * total


def by_year(name: str, series: Number, life: Number) -> Array:
    """A series over years 1..the longest life. One value stands for every year."""
    values = np.atleast_1d(series)
    if values.size == 1:
        return np.full(int(np.max(life, initial=1)), values[0])
    reason = f"{name} has {values.size} values; give one value, or one for each year"
    refuse(life != values.size, "life", life, reason)
    return values


def check_adds_to_one(name: str, shares: Array) -> None:
    """Refuse shares of a whole that do not make a whole."""
    if abs(shares.sum() - 1) > SUM_TOLERANCE:
        raise RangeError(f"{name} adds up to {shares.sum():.9g}: must add up to 1")


class LevelLoan(NamedTuple):
    """By year. The payment includes the interest."""

    payment: Array
    interest: Array


def level_loan(principal: Number, rate: Number, term: Number, year: Array) -> LevelLoan:
    """A loan that is repaid by equal payments at the ends of years 1..term."""
    payment = along(principal / annuity(rate, np.maximum(term, 1)))
    is_paying = (year >= 1) & (year <= along(term))
    payments_left = np.maximum(along(term) - year + 1, 0)
    opening_balance = payment * annuity(along(rate), payments_left)
    return LevelLoan(payment * is_paying, opening_balance * along(rate) * is_paying)
