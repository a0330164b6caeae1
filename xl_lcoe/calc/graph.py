"""Which formulas read a cell, and so which formulas a change reaches."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ..engine.values import Indices, Mask
from ..xlsx.cells import Area, RowColumn
from .evaluator import SheetCell
from .pointing import Read

_FEW_CELLS = 64  # for fewer than these, it is quicker to try each in turn


class Graph:
    """Formulas go by their numbers.

    `reads` gives each with the cells that it reads, and `fills` the cells that one fills.
    """

    def __init__(
        self, reads: Iterable[tuple[int, Iterable[Read]]], fills: Callable[[int], list[SheetCell]]
    ) -> None:
        self._fills = fills
        self._cell_readers: dict[SheetCell, list[int]] = defaultdict(list)
        range_readers: dict[int, dict[Area, list[int]]] = defaultdict(lambda: defaultdict(list))
        for number, each in reads:
            for sheet, area in each:
                if area.is_one_cell:
                    self._cell_readers[sheet, area.top, area.left].append(number)
                else:
                    range_readers[sheet][area].append(number)
        # For each sheet, the edges of the ranges that are read, and the readers of each range.
        self._ranges = {
            sheet: (np.array(list(readers)).T, list(readers.values()))
            for sheet, readers in range_readers.items()
        }

    def readers(self, cells: Iterable[SheetCell]) -> set[int]:
        """The formulas that read any of these cells."""
        found: set[int] = set()
        by_sheet = defaultdict(list)
        for sheet, row, column in cells:
            found.update(self._cell_readers.get((sheet, row, column), ()))
            by_sheet[sheet].append((row, column))
        for sheet in by_sheet.keys() & self._ranges.keys():
            edges, readers = self._ranges[sheet]
            for index in np.flatnonzero(_holding(edges, by_sheet[sheet])).tolist():
                found.update(readers[index])
        return found

    def after(self, numbers: Iterable[int]) -> set[int]:
        """The formulas that read those formulas directly."""
        return self.readers(cell for number in numbers for cell in self._fills(number))

    def downstream(self, numbers: Iterable[int]) -> set[int]:
        """The formulas that depend on those. One of those is among them only if it does too."""
        found: set[int] = set()
        latest = self.after(numbers)
        while latest:
            found |= latest
            latest = self.after(latest) - found
        return found


def _holding(edges: Indices, cells: Sequence[RowColumn]) -> Mask:
    """Which of many ranges hold any of some cells. `edges` has a column for each range."""
    top, left, bottom, right = edges
    if len(cells) < _FEW_CELLS:
        holds = np.zeros(top.size, bool)
        for row, column in cells:
            holds |= (top <= row) & (row <= bottom) & (left <= column) & (column <= right)
        return holds
    # A summed-area table over the rows and columns that occur: `counts[i, j]` is the number of
    # cells in the first i of those rows and the first j of those columns.
    all_rows, all_columns = np.array(cells).T
    rows, row_of = np.unique(all_rows, return_inverse=True)
    columns, column_of = np.unique(all_columns, return_inverse=True)
    counts = np.zeros((rows.size + 1, columns.size + 1), dtype=np.int32)
    counts[row_of + 1, column_of + 1] = 1
    counts = counts.cumsum(0).cumsum(1)
    above, below = np.searchsorted(rows, top), np.searchsorted(rows, bottom, "right")
    before, after = np.searchsorted(columns, left), np.searchsorted(columns, right, "right")
    down_to_bottom = counts[below, after] - counts[below, before]
    above_top = counts[above, after] - counts[above, before]
    return np.asarray(down_to_bottom > above_top)
