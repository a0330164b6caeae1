"""pandas objects as arguments. pandas is never imported: if it is not loaded, there are none."""

import sys
from collections.abc import Callable
from typing import Any

from .errors import InputError, show

# Reads a DataFrame as a table of plants. The package sets it, as the reader is a later layer's.
readers: list[Callable[[Any, bool], Any]] = []


def is_frame(value: Any) -> bool:
    return isinstance(value, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def is_series(value: Any) -> bool:
    return isinstance(value, getattr(sys.modules.get("pandas"), "Series", ()))


class Labels:
    """Puts one call's pandas objects in order: that of the first with labels of the same things.

    Each public method takes an argument's name and value, and is the `lined_up` of some Kind.
    """

    def __init__(self) -> None:
        self._firsts: dict[str, tuple[str, Any]] = {}

    def _along(self, axis: int, of: str, name: str, value: Any) -> Any:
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

    def cases(self, name: str, value: Any) -> Any:
        """A Series goes with a frame's columns, as in pandas. A lone row or column is for all."""
        if is_series(value):
            return self._along(0, "cases", name, value)
        for axis, of in enumerate(("rows of cases", "cases")) if is_frame(value) else ():
            if value.shape[axis] > 1:
                value = self._along(axis, of, name, value)
        return value

    def schedules(self, name: str, value: Any) -> Any:
        """Numbers are shares by year, and not cases."""
        is_shares = (is_series(value) or is_frame(value)) and value.to_numpy().dtype.kind in "fiu"
        return value if is_shares else self.cases(name, value)

    def case_rows(self, name: str, value: Any) -> Any:
        """A frame with a case in each row."""
        return self._along(0, "cases", name, value) if is_frame(value) else value

    def items(self, name: str, value: Any) -> Any:
        """Years or hours, which run down a frame unless it is one row."""
        if is_frame(value):
            return self._along(int(len(value) == 1), "items", name, value)
        return self._along(0, "items", name, value) if is_series(value) else value

    def plants(self, name: str, value: Any) -> Any:
        """The plants of a mix, which run down a Series and across a frame."""
        if is_frame(value):
            return self._along(1, "plants", name, value)
        return self._along(0, "plants", name, value) if is_series(value) else value

    def block(self, name: str, value: Any) -> Any:
        """A frame of `benefits` or `costs` has a row for each kind, and years across."""
        if not is_frame(value) or 1 in value.shape:
            return self.items(name, value)
        return self._along(1, "items", name, self._along(0, name.removesuffix("s"), name, value))

    def weights(self, name: str, value: Any) -> Any:
        """`benefit_weights` go with the rows of `benefits`."""
        of = name.removesuffix("_weights")
        return self._along(0, of, name, value) if is_series(value) else value
