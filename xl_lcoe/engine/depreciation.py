"""Tax depreciation schedules, by name or as shares."""

import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .declare import SERIES, Kind, checked
from .errors import InputError, RangeError, position, show
from .frames import Labels
from .glossary import GLOSSARY, LONGEST_LIFE
from .quantity import Array, Number
from .results import Tabular, labelled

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
MOST_SHARES = 1.0100001  # published tables that are rounded to whole percents add up to 101%
MOST_DECIMALS = 6  # in the percent of a reducing balance
_REDUCING = rf"RB([0-9]{{1,3}}(?:\.[0-9]{{1,{MOST_DECIMALS}}})?)-([1-9][0-9]{{0,2}})"
KNOWN = (
    "must be MACRS3, MACRS5, MACRS7, MACRS10, MACRS15, MACRS20, SL<years>,"
    " DB<percent>-<years>, RB<percent>-<years>, EXPENSE, NONE, or shares by year"
)


def _declining(factor: float, years: int) -> list[float]:
    shares, balance = [], 1.0
    for left in range(years, 0, -1):
        shares.append(balance * min(1.0, max(factor / years, 1 / left)))
        balance -= shares[-1]
    return shares


def _reducing(rate: float, years: int) -> list[float]:
    """Each year takes `rate` of what is left, and the last year takes all of it."""
    *earlier, last = ((1 - rate) ** age for age in range(years))
    return [*(rate * left for left in earlier), last]


@functools.lru_cache(maxsize=1024)
def named(name: str) -> tuple[float, ...] | None:
    """A named schedule's shares from year 0, or None for an unknown name."""
    name = name.strip().upper()
    if name in ("EXPENSE", "NONE"):
        return (float(name == "EXPENSE"),)
    if match := re.fullmatch(_REDUCING, name):
        rate, years = float(match[1]) / 100, int(match[2])
        return (0.0, *_reducing(rate, years)) if 0 < rate <= 1 and years <= LONGEST_LIFE else None
    match = re.fullmatch(r"(MACRS|SL|DB([1-9][0-9]{2})-)([1-9][0-9]{0,2})", name)
    if not match or (years := int(match[3])) > LONGEST_LIFE:
        return None
    if match[1] == "MACRS":
        return (0.0, *(percent / 100 for percent in MACRS[years])) if years in MACRS else None
    if match[1] == "SL":
        return (0.0, *[1 / years] * years)
    return (0.0, *_declining(int(match[2]) / 100, years))


@dataclass(frozen=True)
class Schedules:
    """Distinct schedules, each from year 0, and the one that each case uses."""

    shares: tuple[tuple[float, ...], ...]
    index: int | NDArray[np.intp] = 0

    @property
    def shape(self) -> tuple[int, ...]:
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
    total: Number = shares[-1]
    for share in shares[-2::-1]:
        total = total * factor + share
    return total


def _own(value: Any) -> tuple[float, ...]:
    shares = SERIES.read(GLOSSARY["depreciation"], value)
    total = float(shares.sum())
    if total > MOST_SHARES:
        raise RangeError(
            f"depreciation adds up to {total:.6g}: the shares must add up to at most 1"
        )
    if total == 0:
        raise RangeError("depreciation is 0: for no deduction, use the name NONE")
    return (0.0, *shares.tolist())


def schedules(value: Any) -> Schedules:
    """Read a name, a series of shares, or an array in which each case has a name or a tuple."""
    if isinstance(value, Schedules):
        return value
    if isinstance(value, str) and (shares := named(value)):
        return Schedules((shares,))
    array = np.asarray(value, dtype=object)
    items = array.ravel().tolist()
    if value is not None and not any(isinstance(item, str | tuple) for item in items):
        if not array.ndim and GLOSSARY["depreciation"].numbers(value) > 1:
            raise RangeError(f"depreciation is {show(value)}: {KNOWN}")
        return Schedules((_own(value),))
    items = [tuple(item) if isinstance(item, list | np.ndarray) else item for item in items]
    numbers = {item: number for number, item in enumerate(dict.fromkeys(items))}
    distinct = []
    for item in numbers:
        shares = _own(item) if isinstance(item, tuple) else named(str(item)) if item else None
        if shares is None:
            place = position(array.shape, items.index(item))
            raise InputError(f"depreciation{place} is {show(item)}: {KNOWN}")
        distinct.append(shares)
    index = np.array([numbers[item] for item in items], dtype=np.intp).reshape(array.shape)
    return Schedules(tuple(distinct), index)


SCHEDULE = Kind(
    "schedule",
    lambda _, value: schedules(value),
    lambda value: value.shape,
    Labels.schedules,
)
Depreciation: TypeAlias = Annotated[str | Sequence[str] | Sequence[float] | Schedules, SCHEDULE]


@dataclass(frozen=True)
class Schedule(Tabular):
    """Shares of the depreciable cost by year. Only EXPENSE and NONE have a year 0."""

    year: NDArray[np.intp] = labelled("Year")
    share: Array = labelled("Share")


@checked(single=True)
def dep_schedule(depreciation: Depreciation) -> Schedule:
    """Shares of the depreciable cost that are deducted in each year."""
    schedule = schedules(depreciation)
    first = min(1, schedule.last_year)
    years = np.arange(first, schedule.last_year + 1)
    return Schedule(years, schedule.by_year(schedule.last_year)[first:])
