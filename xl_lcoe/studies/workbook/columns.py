"""A model's cells as the columns, number formats and axes of a study's workbook."""

import math
from collections.abc import Iterable, Sequence

from ...books.kit import style
from ...books.kit.charts import Axis
from ...books.kit.columns import Column
from ...inputs.messages import short
from ...xlsx.cells import Cell
from ..display import SHOWN_DIGITS
from ..survey import ModelCell

_DAYS_FROM_1900_TO_1904 = 1462
_RESULT_DIGITS = 4
_AXIS_DIGITS = 3
_MOST_PLACES = 8


def numbers_among(values: Iterable[Cell]) -> list[float]:
    return [value for value in values if isinstance(value, float)]


def with_places(whole_part: str, places: int) -> str:
    """A number format with some decimal places: "0" and 2 make "0.00"."""
    return f"{whole_part}.{'0' * places}" if places > 0 else whole_part


def _places(numbers: Sequence[float], digits: int) -> int:
    """The decimal places that show the largest number to some digits, or fewer if all are exact."""
    largest = max(map(abs, numbers), default=0) or 1
    whole_digits = math.floor(math.log10(largest)) + 1
    most = min(_MOST_PLACES, max(0, digits - whole_digits))
    for places in range(most):
        if all(math.isclose(round(number, places), number) for number in numbers):
            return places
    return most


def number_format(cell: ModelCell, values: Iterable[Cell], digits: int = _RESULT_DIGITS) -> str:
    """One number format for the values of a cell, in which those that differ look different."""
    values = list(values)
    if any(isinstance(value, bool) for value in values):
        return style.TRUTH
    if cell.is_date:
        return "yyyy-mm-dd"
    scale, sign = (100, "%") if cell.is_percent else (1, "")
    numbers = [scale * number for number in numbers_among(values)]
    largest = max(map(abs, numbers), default=0)
    if 0 < largest < 1e-6:
        return f"0.000E+00{sign}"
    spread = max(numbers, default=0) - min(numbers, default=0)
    if spread > 1e-9 * largest:
        shared_digits = math.ceil(math.log10(largest / spread))
        digits = max(digits, shared_digits + 2)
    whole_part = "#,##0" if largest >= 10_000 else "0"  # so that a year stays 2030
    return with_places(whole_part, _places(numbers, digits)) + sign


def as_written(cell: ModelCell, value: Cell) -> Cell:
    """A value as the study's workbook holds it. Its dates count from 1900; a model's may not."""
    if isinstance(value, float) and cell.is_date and cell.from_1904:
        return value + _DAYS_FROM_1900_TO_1904
    return value


def unit_of(cell: ModelCell) -> str:
    if cell.is_percent and not cell.unit:
        return "%"
    return cell.unit


def label_of(cell: ModelCell, longest: int = 60) -> str:
    """The cell's label with its name or address, since two cells may have the same label."""
    if not cell.has_own_label:
        return cell.target
    return f"{short(cell.label, longest)} ({cell.target})"


def chart_label(cell: ModelCell, longest: int) -> str:
    """The label alone, as a chart has room for; or the name or address if there is none."""
    return short(cell.label or cell.target, longest)


def column_of(key: str, cell: ModelCell, values: Sequence[Cell], look: str = "value") -> Column:
    """A cell's values. An input has more digits than a result, so that it shows what was typed."""
    digits = _RESULT_DIGITS if look == "result" else SHOWN_DIGITS
    written = [as_written(cell, value) for value in values]
    format = number_format(cell, values, digits)
    return Column(key, label_of(cell), written, unit_of(cell), format, look)


def axis_of(cell: ModelCell, values: Iterable[Cell], prefix: str = "") -> Axis:
    title = prefix + chart_label(cell, 44)
    unit = unit_of(cell)
    if unit and unit not in title:
        title += f", {unit}"
    return Axis(title, number_format(cell, values, _AXIS_DIGITS))
