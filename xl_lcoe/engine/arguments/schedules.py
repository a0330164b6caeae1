"""Read a `depreciation` argument: a schedule's name, shares by year, or one for each case."""

import functools
import re
from collections.abc import Sequence
from typing import Annotated, TypeAlias

import numpy as np

from ..errors import InputError, RangeError, position, show
from ..maths.depreciation import (
    MACRS,
    Schedules,
    declining_balance,
    macrs,
    reducing_balance,
    straight_line,
)
from ..values import AnyValue
from .field_types import Numbers
from .frames import Labels
from .glossary import GLOSSARY, LONGEST_LIFE
from .kinds import Kind, read_series, shape_of

DEFAULT_SCHEDULE = "MACRS5"
MOST_SHARES = 1.0100001  # published tables that are rounded to whole percents add up to 101%
MOST_DECIMALS = 6  # in the percent of a reducing balance
KNOWN = (
    "must be MACRS3, MACRS5, MACRS7, MACRS10, MACRS15, MACRS20, SL<years>,"
    " DB<percent>-<years>, RB<percent>-<years>, EXPENSE, NONE, or shares by year"
)
_NAME = re.compile(
    rf"""
    (?: (?P<macrs>MACRS)
      | (?P<straight>SL)
      | DB(?P<declining>[1-9][0-9]{{2}})-
      | RB(?P<reducing>[0-9]{{1,3}}(?:\.[0-9]{{1,{MOST_DECIMALS}}})?)-
    )
    (?P<years>[1-9][0-9]{{0,2}})
    """,
    re.VERBOSE,
)


@functools.lru_cache(maxsize=1024)
def named_shares(name: str) -> tuple[float, ...] | None:
    """A named schedule's shares from year 0, or None for an unknown name."""
    name = name.strip().upper()
    if name == "EXPENSE":
        return (1.0,)
    if name == "NONE":
        return (0.0,)
    match = _NAME.fullmatch(name)
    if not match or (years := int(match["years"])) > LONGEST_LIFE:
        return None
    if match["macrs"]:
        return (0.0, *macrs(years)) if years in MACRS else None
    if match["straight"]:
        return (0.0, *straight_line(years))
    if match["declining"]:
        return (0.0, *declining_balance(int(match["declining"]) / 100, years))
    rate = float(match["reducing"]) / 100
    return (0.0, *reducing_balance(rate, years)) if 0 < rate <= 1 else None


def _own_shares(value: AnyValue) -> tuple[float, ...]:
    """Shares that the caller lists from year 1, as shares from year 0."""
    shares = read_series(GLOSSARY["depreciation"], value)
    total = float(shares.sum())
    if total > MOST_SHARES:
        raise RangeError(
            f"depreciation adds up to {total:.6g}: the shares must add up to at most 1"
        )
    if total == 0:
        raise RangeError("depreciation is 0: for no deduction, use the name NONE")
    return (0.0, *shares.tolist())


def _one_for_each_case(array: np.ndarray) -> Schedules:
    """Each item is a name or a sequence of shares. One that recurs is read only once."""
    items = [
        tuple(item) if isinstance(item, list | np.ndarray) else item
        for item in array.ravel().tolist()
    ]
    numbers = {item: number for number, item in enumerate(dict.fromkeys(items))}
    distinct = []
    for item in numbers:
        shares = _own_shares(item) if isinstance(item, tuple) else named_shares(str(item or ""))
        if shares is None:
            place = position(array.shape, items.index(item))
            raise InputError(f"depreciation{place} is {show(item)}: {KNOWN}")
        distinct.append(shares)
    index = np.array([numbers[item] for item in items], dtype=np.intp).reshape(array.shape)
    return Schedules(tuple(distinct), index)


def schedules(value: AnyValue) -> Schedules:
    """Read a name, a series of shares, or an array in which each case has a name or a tuple."""
    if isinstance(value, Schedules):
        return value
    if isinstance(value, str) and (shares := named_shares(value)):
        return Schedules((shares,))
    array = np.asarray(value, dtype=object)
    if value is None or any(isinstance(item, str | tuple) for item in array.ravel().tolist()):
        return _one_for_each_case(array)
    if not array.ndim and GLOSSARY["depreciation"].numbers(value) > 1:  # a count of years, say
        raise RangeError(f"depreciation is {show(value)}: {KNOWN}")
    return Schedules((_own_shares(value),))


SCHEDULE = Kind("schedule", lambda _, value: schedules(value), shape_of, Labels.schedules)
# The default is a name, so a function's body calls `schedules` to be sure of the type.
Depreciation: TypeAlias = Annotated[str | Sequence[str] | Numbers | Schedules, SCHEDULE]
