"""pandas objects as arguments. pandas is never imported: if it is not loaded, there are none."""

import sys
from typing import TYPE_CHECKING, TypeGuard

from ..errors import InputError, show
from ..values import AnyValue

if TYPE_CHECKING:
    from pandas import DataFrame, Index, Series


def is_frame(value: object) -> "TypeGuard[DataFrame]":
    pandas = sys.modules.get("pandas")
    return isinstance(value, getattr(pandas, "DataFrame", ()))


def is_series(value: object) -> "TypeGuard[Series]":
    pandas = sys.modules.get("pandas")
    return isinstance(value, getattr(pandas, "Series", ()))


class Labels:
    """Puts the pandas objects of one call in the same order.

    An axis stands for something: cases, years or plants. The first axis that is seen for each
    such thing sets the order, and later ones are put in it. Each public method handles one kind
    of argument, and returns anything that is not from pandas as it is.
    """

    def __init__(self) -> None:
        self._firsts: dict[str, tuple[str, Index]] = {}

    def _along(self, axis: int, of: str, name: str, value: AnyValue) -> AnyValue:
        """The argument `name`, with the axis that stands for `of` put in order."""
        own = value.axes[axis]
        first, labels = self._firsts.setdefault(of, (name, own))
        if own.equals(labels):
            return value
        if odd := [*labels.difference(own, sort=False), *own.difference(labels, sort=False)]:
            raise InputError(
                f"{first} and {name} have different labels: only one of them has {show(odd[0])}."
                " To pair them by position, pass .to_numpy()"
            )
        if not (labels.is_unique and own.is_unique):
            raise InputError(f"{first} and {name} cannot be lined up, as a label is used twice")
        return value.take(own.get_indexer(labels), axis=axis)

    def cases(self, name: str, value: AnyValue) -> AnyValue:
        """A Series goes with a frame's columns, as in pandas. A lone row or column is for all."""
        if is_series(value):
            return self._along(0, "cases", name, value)
        if not is_frame(value):
            return value
        for axis, of in enumerate(("rows of cases", "cases")):
            if value.shape[axis] > 1:
                value = self._along(axis, of, name, value)
        return value

    def schedules(self, name: str, value: AnyValue) -> AnyValue:
        """Names of schedules are cases. Numbers are shares by year, and keep their order."""
        is_shares = (is_series(value) or is_frame(value)) and value.to_numpy().dtype.kind in "fiu"
        return value if is_shares else self.cases(name, value)

    def case_rows(self, name: str, value: AnyValue) -> AnyValue:
        """A frame with a case in each row."""
        return self._along(0, "cases", name, value) if is_frame(value) else value

    def items(self, name: str, value: AnyValue) -> AnyValue:
        """Years or hours, which run down a frame unless it is one row."""
        if is_frame(value):
            return self._along(1 if len(value) == 1 else 0, "items", name, value)
        return self._along(0, "items", name, value) if is_series(value) else value

    def plants(self, name: str, value: AnyValue) -> AnyValue:
        """The plants of a mix, which run down a Series and across a frame."""
        if is_frame(value):
            return self._along(1, "plants", name, value)
        return self._along(0, "plants", name, value) if is_series(value) else value

    def block(self, name: str, value: AnyValue) -> AnyValue:
        """A frame of `benefits` or `costs` has a row for each kind, and years across."""
        if not is_frame(value) or 1 in value.shape:
            return self.items(name, value)
        by_row = self._along(0, name.removesuffix("s"), name, value)
        return self._along(1, "items", name, by_row)

    def weights(self, name: str, value: AnyValue) -> AnyValue:
        """`benefit_weights` go with the rows of `benefits`."""
        of = name.removesuffix("_weights")
        return self._along(0, of, name, value) if is_series(value) else value
