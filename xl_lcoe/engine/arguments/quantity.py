"""What an input is (label, unit, valid range), and the check of values against it."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Real
from typing import Self, overload

import numpy as np

from ..errors import InputError, position, refuse, show
from ..values import AnyValue, Array, Mask, Number, Truth

FRACTION = "fraction"
FLAG = "TRUE or FALSE"
YEARS = "years"


@dataclass(frozen=True)
class Quantity:
    """One input, declared once for the engine, the table reader, the help and the workbooks."""

    name: str
    label: str
    unit: str
    help: str
    low: float = -math.inf
    high: float = math.inf
    above: bool = False  # `low` itself is not valid
    below: bool = False  # `high` itself is not valid
    whole: bool = False
    flow: bool = False  # a series of amounts, in which a blank cell is a year with none

    def but(self, **changes: AnyValue) -> Self:
        """The same quantity with other words or limits."""
        return replace(self, **changes)

    @property
    def rule(self) -> str:
        """The valid range in words."""
        if self.unit == FLAG:
            return FLAG
        limits = []
        if self.low > -math.inf:
            limits.append(f"{'above' if self.above else 'at least'} {self.low:,.12g}")
        if self.high < math.inf:
            limits.append(f"{'below' if self.below else 'at most'} {self.high:,.12g}")
        kind = "a whole number" if self.whole else "a number"
        return f"{kind}, {' and '.join(limits)}" if limits else kind

    @overload
    def within(self, value: Array) -> Mask: ...
    @overload
    def within(self, value: float) -> bool: ...
    def within(self, value: Number) -> Truth:
        """Whether values lie in the range. NaN and the infinities never do."""
        over = value > self.low if self.above or self.low == -math.inf else value >= self.low
        under = value < self.high if self.below or self.high == math.inf else value <= self.high
        return over & under

    @overload
    def valid(self, value: Array) -> Mask: ...
    @overload
    def valid(self, value: float) -> bool: ...
    def valid(self, value: Number) -> Truth:
        """Whether values lie in the range and are whole where they must be."""
        if not self.whole:
            return self.within(value)
        return self.within(value) & (value == np.floor(value))

    def complaint(self, value: float) -> str:
        """Why a value is not valid, with a hint at the mistake that most likely led to it."""
        hint = ""
        if self.name == "degradation" and 0.5 < value <= 1:
            hint = (
                f". This is the yearly loss: a factor of {value:g} is {1 - value:.6g},"
                f" and {value:g}% is {value / 100:.6g}"
            )
        elif self.name == "capacity_factor" and 100 < value <= 8784:
            hint = ". If these are full-load hours, divide them by 8760"
        elif self.unit == FRACTION and 1 <= value < 2:  # too near the limit to tell which
            hint = f". As a share, {value:g} is {100 * value:g}%, and {value / 100:g} is {value:g}%"
        elif self.unit == FRACTION and abs(value) >= self.high / 2 and self.within(value / 100):
            hint = f". If you meant {value:g}%, enter {value / 100:.6g}"
        return f"must be {self.rule}{hint}"

    def check(self, value: AnyValue) -> Number:
        """A float or an array of floats, all valid; anything else raises InputError."""
        # One plain, valid number is the usual case, and is checked without numpy for speed.
        if type(value) is float or (type(value) is int and abs(value) < 1e300):
            if self.within(value) and (not self.whole or value % 1 == 0):
                return float(value)
        elif type(value) is bool and self.unit == FLAG:
            return float(value)
        numbers = self.numbers(value)
        in_range = not numbers.size or (self.within(numbers.min()) and self.within(numbers.max()))
        fractional = self.whole and (numbers != np.floor(numbers)).any()
        if fractional or not in_range:
            refuse(
                ~self.valid(numbers), self.name, numbers, lambda i: self.complaint(numbers.flat[i])
            )
        return numbers if numbers.ndim else float(numbers)

    def numbers(self, value: AnyValue) -> Array:
        """An array of floats of any value. Text, None and stray booleans raise InputError."""
        if np.ma.is_masked(value):
            raise InputError(f"{self.name} has masked values: fill them or leave those cases out")
        try:
            # numpy would turn the True in [0.2, True] into 1.0, and the 0.2 in [0.2, "x"] into text
            array = np.asarray(value, dtype=object if isinstance(value, list | tuple) else None)
            if array.dtype.kind in ("fiub" if self.unit == FLAG else "fiu"):
                return array.astype(np.float64, copy=False)
            wrong = {kind for kind in set(map(type, array.flat)) if not self._is_number(kind)}
            if not wrong:
                return array.astype(np.float64)
        except (ValueError, OverflowError):
            raise InputError(f"{self.name} is {show(value)}: must be {self.rule}") from None
        index = next(i for i, item in enumerate(array.flat) if type(item) in wrong)
        place = position(array.shape, index)
        raise InputError(f"{self.name}{place} is {show(array.flat[index])}: must be {self.rule}")

    def _is_number(self, kind: type) -> bool:
        if issubclass(kind, bool | np.bool_):
            return self.unit == FLAG
        return issubclass(kind, Real | Decimal) and not issubclass(kind, np.timedelta64)
