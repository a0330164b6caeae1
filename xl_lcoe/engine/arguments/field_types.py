"""The types that callers may give for numbers, and the type of a Plant's or a Deal's fields."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Protocol, TypeAlias, TypeVar

import numpy as np

from ..values import AnyValue


class HasArray(Protocol):
    """A numpy array, a pandas object, or anything else that numpy can turn into an array."""

    def __array__(self) -> np.ndarray: ...


OneNumber: TypeAlias = float | np.integer | np.floating | Decimal | Fraction
_Item: TypeAlias = OneNumber | HasArray
Numbers: TypeAlias = _Item | Sequence[_Item | Sequence[_Item | Sequence[_Item]]]

# To a type checker, a `Plant[float]` is one plant, and its LCOE a float. It infers which it has.
if TYPE_CHECKING:
    import typing_extensions  # every checker has it; Python's own TypeVar has no default in 3.11

    Amount = typing_extensions.TypeVar("Amount", bound=Numbers, covariant=True, default=AnyValue)
else:
    Amount = TypeVar("Amount")
