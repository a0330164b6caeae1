"""Copies of a workbook whose inputs can be set in memory, while its XML stays as it is."""

import copy
from collections.abc import Mapping

from ..xlsx.cells import Cell, RowColumn
from ..xlsx.package import Package
from ..xlsx.sheet import Formula, Sheet


class SheetCopy(Sheet):
    """A sheet with the given formulas and values, which may be fewer than it has."""

    def __init__(
        self, sheet: Sheet, formulas: list[Formula], values: Mapping[RowColumn, Cell]
    ) -> None:
        vars(self).update(vars(sheet))  # it shares all else, and the XML is not indexed again
        self.formulas = formulas
        self.values = dict(values)
        self.originals = dict(sheet.originals)

    @property
    def extent(self) -> tuple[int, int]:
        """The last row and column in use, the cells that have been set among them."""
        rows, columns = zip(super().extent, *self.originals, strict=True)
        return max(rows), max(columns)

    def set_constant(self, row: int, column: int, value: Cell) -> None:
        self.originals.setdefault((row, column), self.values.get((row, column)))
        if value is None:
            self.values.pop((row, column), None)
        else:
            self.values[row, column] = value


def with_sheets(package: Package, sheets: Mapping[str, SheetCopy]) -> Package:
    """The same workbook with these sheets, to be read and never saved."""
    other = copy.copy(package)
    other.indexed = dict(sheets)
    return other
