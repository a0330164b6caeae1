"""A column of a table, and its usual kinds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ...engine.arguments.quantity import Quantity
from ...xlsx.cells import Cell
from . import style
from .references import F
from .units import SHOWN, TO_SHOWN

# One formula to copy down, or else a value or a formula for each row.
ColumnCells: TypeAlias = F | Sequence[Cell] | np.ndarray


@dataclass(frozen=True)
class Column:
    """A column of a table. Formulas refer to it by `key`, and `look` names one of the styles."""

    key: str
    label: str
    cells: ColumnCells
    unit: str = ""
    format: str | Sequence[str] = style.MONEY  # one for all rows, or one for each
    look: str = "value"
    first: Cell = None  # what the first row holds instead of the formula
    quantity: Quantity | None = None  # makes it an input
    choices: Sequence[str] = ()
    optional: bool = False
    name: str = ""  # a defined name

    def at(self, row: int) -> Cell:
        """What a row holds, counting from 0. Rows beyond the given values are blank."""
        if isinstance(self.cells, F):
            return self.first if row == 0 and self.first is not None else self.cells
        value = self.cells[row] if row < len(self.cells) else None
        return value.item() if isinstance(value, np.generic) else value


def text_column(key: str, label: str, cells: ColumnCells, look: str = "text") -> Column:
    return Column(key, label, cells, format=style.GENERAL, look=look)


def price_column(key: str, label: str, per_kwh: str, look: str = "value") -> Column:
    """A column of prices in the unit that the workbook shows, from a formula for them per kWh."""
    return Column(key, label, F(f"{per_kwh}*{TO_SHOWN}"), SHOWN, style.PRICE, look)


def input_column(
    quantity: Quantity,
    cells: ColumnCells,
    *,
    key: str | None = None,
    label: str | None = None,
    unit: str | None = None,
    format: str | None = None,
    choices: Sequence[str] = (),
    optional: bool = False,
    name: str = "",
) -> Column:
    """A column of inputs. Its key, label, unit and format are the quantity's, unless given."""
    return Column(
        key=quantity.name if key is None else key,
        label=quantity.label if label is None else label,
        cells=cells,
        unit=style.unit_of(quantity) if unit is None else unit,
        format=style.format_of(quantity) if format is None else format,
        look="input",
        quantity=quantity,
        choices=choices,
        optional=optional,
        name=name,
    )


def years(last: int, first: int = 0) -> Column:
    return Column("year", "Year", range(first, last + 1), format=style.WHOLE)
