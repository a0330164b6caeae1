"""One cell: as text, and as a number in the unit of its input."""

import re

import numpy as np

from ...engine.arguments.quantity import FLAG, FRACTION
from ...engine.errors import InputError, show
from ...engine.values import AnyValue
from ...xlsx.cells import CellError
from ..formats.rows import Percent, TableCells, Unreadable
from ..messages import about
from .meanings import InputVariant
from .numbers import clean, read_flag, read_number, spelling, times
from .units import Unit

YEAR = re.compile(r"(?:19|20|21)\d\d")


class ErrorCell(InputError):
    """A cell that holds an error value, which a worksheet passes on as it is."""

    def __init__(self, message: str, error: CellError = CellError.VALUE) -> None:
        super().__init__(message)
        self.error = error


def text_of(cell: object) -> str:
    """A cell as text, with whole numbers shown without a point."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return "" if cell is None else str(cell)


def tidy(cell: object) -> str:
    """A label or key as one line of text."""
    return " ".join(clean(text_of(cell)).split())


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not clean(cell))


def is_number(cell: object) -> bool:
    """Whether a cell stands for a number, as an error value and an unreadable cell do too."""
    if isinstance(cell, str):
        return cell.replace(".", "", 1).isdigit() or spelling(cell) is not None
    return isinstance(cell, float | int | CellError | Unreadable)


def is_amount(cell: object) -> bool:
    """Whether a cell is a number that is no flag and no year."""
    return is_number(cell) and not isinstance(cell, bool) and not YEAR.fullmatch(tidy(cell))


def _read_text(
    text: str, variant: InputVariant, unit: Unit, factor: float, decimal: str | None
) -> float:
    """A number in text. A unit written with it takes the place of the label's `unit`."""
    number, own = read_number(text, decimal)
    has_scale = own.scale != 1
    if own.shape != "/" or (has_scale and unit.shape == "/"):
        return times(number, variant.factor(own))
    if own.currency and not variant.is_money:
        variant.factor(own)  # which raises, as money does not fit
    if (own.currency or has_scale) and own.scale != unit.scale:
        raise InputError(f"{show(text)} contradicts the unit '{unit.text}'")
    return times(number, factor)


def read_cell(
    cell: AnyValue, variant: InputVariant, unit: Unit, factor: float, decimal: str | None
) -> float:
    """One value in the variant's unit; NaN for a blank. Its range is not checked."""
    if is_blank(cell):
        return np.nan
    if isinstance(cell, CellError):
        raise ErrorCell(f"{variant.name} is {cell}", cell)
    if isinstance(cell, Unreadable):
        raise InputError(f"{variant.name}: {cell.reason}")
    if variant.quantity.unit == FLAG:
        flag = read_flag(cell) if isinstance(cell, str) else cell
        if isinstance(flag, bool):
            return float(flag)
    if isinstance(cell, Percent):
        if variant.quantity.unit != FRACTION:
            raise InputError(f"{variant.name} is {cell:.4%}: must be {variant.quantity.unit}")
        return float(cell)
    if type(cell) in (float, int):
        return times(cell, factor)
    if not isinstance(cell, str):
        raise InputError(f"{variant.name} is {cell}: must be {variant.quantity.rule}")
    try:
        return _read_text(cell, variant, unit, factor, decimal)
    except InputError as error:
        raise about(variant.name, error) from None


def passed_on(cells: TableCells, decimal: str | None) -> TableCells:
    """An unused column, to pass on. Its text becomes numbers only if all of it safely can."""
    # A leading zero or many digits make it a code, which a number would spoil.
    pattern = r"-?(?:0|[1-9]\d{0,14})"
    if decimal:
        pattern += rf"(?:{re.escape(decimal)}\d+(?:[eE][-+]?\d{{1,2}})?)?"
    is_plain = re.compile(pattern).fullmatch
    if all(cell == "" or (isinstance(cell, str) and is_plain(cell)) for cell in cells):
        return [float(cell.replace(",", ".")) if cell else None for cell in cells]
    return [cell if isinstance(cell, float | int) else text_of(cell) or None for cell in cells]
