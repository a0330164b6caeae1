"""The rows of a pandas DataFrame."""

from collections.abc import Hashable
from typing import TYPE_CHECKING

from ...engine.values import AnyValue
from .rows import Rows

if TYPE_CHECKING:
    from pandas import DataFrame


def _label(label: Hashable) -> Hashable:
    """A column's label, with the levels of a MultiIndex joined into one text."""
    return " ".join(str(part) for part in label if part) if isinstance(label, tuple) else label


def _plain(cell: AnyValue) -> float | str | bool | None:
    """A value of pandas or numpy as a sheet would hold it."""
    if hasattr(cell, "item"):
        cell = cell.item()
    if type(cell) in (int, float):
        return float(cell)
    return cell if isinstance(cell, bool | None) else str(cell)


def frame_rows(frame: "DataFrame") -> Rows:
    """The labels and the values. An index comes first, as the names, unless it is bare numbers."""
    index = frame.index
    is_bare_numbers = index.nlevels == 1 and not index.name and index.dtype.kind in "iu"
    if not is_bare_numbers:
        first, *others = index.names
        names = [first or "name", *(name or "" for name in others)]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = [list(map(_label, frame.columns)), *cells]
    return Rows("the DataFrame", [list(map(_plain, row)) for row in rows])
