"""Copies of a workbook whose inputs can be set in memory, while its XML stays as it is."""

import copy
from collections.abc import Mapping

from ..xlsx.cells import Cell
from ..xlsx.package import Package
from ..xlsx.sheet import Formula, Sheet


class SheetCopy(Sheet):
    """A sheet with the given formulas and values, which may be fewer than it has."""

    def __init__(
        self, sheet: Sheet, formulas: list[Formula], values: Mapping[tuple[int, int], Cell]
    ) -> None:
        vars(self).update(vars(sheet))
        self.formulas, self.values, self.originals = formulas, dict(values), dict(sheet.originals)

    @property
    def extent(self) -> tuple[int, int]:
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
