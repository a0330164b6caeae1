"""One cell: as text, and as a number in the unit of its input."""

import re
from typing import Any

import numpy as np

from ...engine.arguments.quantity import FLAG, FRACTION
from ...engine.errors import InputError, show
from ...xlsx.cells import CellError
from ..formats.rows import Percent, Unreadable
from ..messages import about
from .meanings import Form
from .numbers import clean, read_flag, read_number, spelling, times
from .units import Unit

YEAR = re.compile(r"(?:19|20|21)\d\d")


class ErrorCell(InputError):
    """A cell that holds an error value, which a worksheet passes on as it is."""

    def __init__(self, message: str, error: CellError = CellError.VALUE) -> None:
        super().__init__(message)
        self.error = error


def text_of(cell: Any) -> str:
    """A cell as text, with whole numbers shown without a point."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return "" if cell is None else str(cell)


def tidy(cell: Any) -> str:
    """A label or key as one line of text."""
    return " ".join(clean(text_of(cell)).split())


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not clean(cell))


def is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return cell.replace(".", "", 1).isdigit() or spelling(cell) is not None
    return isinstance(cell, float | int | CellError | Unreadable)


def is_amount(cell: Any) -> bool:
    """Whether a cell is a number that is no flag and no year."""
    return is_number(cell) and not isinstance(cell, bool) and not YEAR.fullmatch(tidy(cell))


def read_cell(cell: Any, form: Form, unit: Unit, factor: float, decimal: str | None) -> float:
    """One value in the form's unit; NaN for a blank. Its range is not checked."""
    if is_blank(cell):
        return np.nan
    if isinstance(cell, CellError):
        raise ErrorCell(f"{form.name} is {cell}", cell)
    if isinstance(cell, Unreadable):
        raise InputError(f"{form.name}: {cell.reason}")
    if form.quantity.unit == FLAG:
        flag = read_flag(cell) if isinstance(cell, str) else cell
        if isinstance(flag, bool):
            return float(flag)
    if isinstance(cell, Percent):
        if form.quantity.unit != FRACTION:
            raise InputError(f"{form.name} is {cell:.4%}: must be {form.quantity.unit}")
        return float(cell)
    if type(cell) in (float, int):
        return times(cell, factor)
    if not isinstance(cell, str):
        raise InputError(f"{form.name} is {cell}: must be {form.quantity.rule}")
    try:
        number, own = read_number(cell, decimal)
        if own.shape != "/" or (own.scale != 1 and unit.shape == "/"):
            return times(number, form.factor(own))
        if own.currency and not form.is_money:
            form.factor(own)
        if (own.currency or own.scale != 1) and own.scale != unit.scale:
            raise InputError(f"{show(cell)} contradicts the unit '{unit.text}'")
    except InputError as error:
        raise about(form.name, error) from None
    return times(number, factor)


def carried(cells: list[Any], decimal: str | None) -> list[Any]:
    """An unused column, to pass on. Its text becomes numbers only if all of it safely can."""
    mark = re.escape(decimal or ".")
    # A leading zero or many digits make it a code, which a number would spoil.
    fraction = rf"{mark}\d+(?:[eE][-+]?\d{{1,2}})?" if decimal else "(?!)"
    is_plain = re.compile(rf"-?(?:0|[1-9]\d{{0,14}})(?:{fraction})?").fullmatch
    if all(cell == "" or (isinstance(cell, str) and is_plain(cell)) for cell in cells):
        return [float(cell.replace(",", ".")) if cell else None for cell in cells]
    keep = float | int | bool
    return [cell if isinstance(cell, keep) else text_of(cell) or None for cell in cells]
