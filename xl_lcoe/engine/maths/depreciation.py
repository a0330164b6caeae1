"""Tax depreciation: the share of the depreciable cost that each method deducts in each year."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..values import Array, Indices, Number, Shape

# Percent by year, half-year convention: IRS Publication 946, Table A-1.
MACRS = {
    3: (33.33, 44.45, 14.81, 7.41),
    5: (20.0, 32.0, 19.2, 11.52, 11.52, 5.76),
    7: (14.29, 24.49, 17.49, 12.49, 8.93, 8.92, 8.93, 4.46),
    10: (10.0, 18.0, 14.4, 11.52, 9.22, 7.37, 6.55, 6.55, 6.56, 6.55, 3.28),
    15: (
        5.0, 9.5, 8.55, 7.7, 6.93, 6.23, 5.9, 5.9, 5.91, 5.9, 5.91, 5.9, 5.91, 5.9, 5.91, 2.95,
    ),
    20: (
        3.75, 7.219, 6.677, 6.177, 5.713, 5.285, 4.888, 4.522, 4.462, 4.461, 4.462, 4.461,
        4.462, 4.461, 4.462, 4.461, 4.462, 4.461, 4.462, 4.461, 2.231,
    ),
}  # fmt: skip


def macrs(years: int) -> list[float]:
    """The shares of a US class of property, from year 1."""
    return [percent / 100 for percent in MACRS[years]]


def straight_line(years: int) -> list[float]:
    """The same share in each year."""
    return [1 / years] * years


def declining_balance(factor: float, years: int) -> list[float]:
    """Each year takes factor / years of what is left, or a straight line once that is more."""
    shares, balance = [], 1.0
    for years_left in range(years, 0, -1):
        rate = min(1.0, max(factor / years, 1 / years_left))
        shares.append(balance * rate)
        balance -= shares[-1]
    return shares


def reducing_balance(rate: float, years: int) -> list[float]:
    """Each year takes `rate` of what is left, and the last year takes all of it."""
    *earlier_balances, last_balance = ((1 - rate) ** age for age in range(years))
    return [*(rate * balance for balance in earlier_balances), last_balance]


@dataclass(frozen=True)
class Schedules:
    """The distinct schedules of a call, each from year 0, and the one that each case uses."""

    shares: tuple[tuple[float, ...], ...]
    index: int | Indices = 0

    @property
    def shape(self) -> Shape:
        return getattr(self.index, "shape", ())

    @property
    def last_year(self) -> int:
        return max(map(len, self.shares), default=1) - 1

    def by_year(self, last_year: int) -> Array:
        """Each case's shares for years 0..last_year."""
        table = np.zeros((len(self.shares), last_year + 1))
        for row, shares in zip(table, self.shares, strict=True):
            row[: len(shares)] = shares[: last_year + 1]
        return table[self.index]

    def present_value(self, factor: Number) -> Number:
        """Σ share_t factor^t over the whole schedule."""
        if len(self.shares) == 1:
            return _polynomial(self.shares[0], factor)
        factors, index = np.broadcast_arrays(factor, self.index)
        total = np.empty(index.shape)
        for number, shares in enumerate(self.shares):
            chosen = index == number
            total[chosen] = _polynomial(shares, factors[chosen])
        return total


def _polynomial(shares: Sequence[float], factor: Number) -> Number:
    """Σ share_t factor^t, by Horner's rule. On one case, numpy's `polyval` is far slower."""
    total: Number = shares[-1]
    for share in reversed(shares[:-1]):
        total = total * factor + share
    return total
