"""A column of a table, and its usual kinds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...engine.arguments.quantity import Quantity
from . import style
from .references import F
from .units import SHOWN, TO_SHOWN


@dataclass(frozen=True)
class Column:
    """A column of a table: one formula copied down, or a value (or formula) for each row."""

    key: str
    label: str
    cells: F | Sequence[Any]
    unit: str = ""
    format: str | Sequence[str] = style.MONEY  # one for all rows, or one for each
    look: str = "value"
    first: Any = None  # what the first row holds instead of the formula
    quantity: Quantity | None = None  # makes it an input
    choices: Sequence[str] = ()
    optional: bool = False
    name: str = ""  # a defined name

    def at(self, row: int) -> Any:
        if isinstance(self.cells, F):
            return self.first if row == 0 and self.first is not None else self.cells
        value = self.cells[row] if row < len(self.cells) else None
        return value.item() if isinstance(value, np.generic) else value


def text_column(key: str, label: str, cells: F | Sequence[Any], look: str = "text") -> Column:
    return Column(key, label, cells, format=style.GENERAL, look=look)


def price_column(key: str, label: str, per_kwh: str, look: str = "value") -> Column:
    """Prices, in the unit that the workbook shows."""
    return Column(key, label, F(f"{per_kwh}*{TO_SHOWN}"), SHOWN, style.PRICE, look)


def input_column(quantity: Quantity, cells: Any, **more: Any) -> Column:
    options: dict[str, Any] = {
        "key": quantity.name,
        "label": quantity.label,
        "unit": style.unit_of(quantity),
        "format": style.format_of(quantity),
    }
    return Column(cells=cells, look="input", quantity=quantity, **options | more)


def years(last: int, first: int = 0) -> Column:
    return Column("year", "Year", range(first, last + 1), format=style.WHOLE)
