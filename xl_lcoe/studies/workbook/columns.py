"""A model's cells as the columns, formats and axes of a study's workbook."""

import math
from collections.abc import Iterable, Sequence

from ..books.kit import style
from ..books.kit.charts import Axis
from ..books.kit.columns import Column
from ..inputs.messages import short
from ..xlsx.cells import Cell
from .formats import DIGITS
from .survey import ModelCell

_DAYS_TO_1904 = 1462
_SIGNIFICANT, _MOST_PLACES, _LONGEST_LABEL = 4, 8, 60


def _places(numbers: Sequence[float], significant: int) -> int:
    """The decimal places that show the largest number to some digits, or all of them exactly."""
    largest = max(map(abs, numbers), default=0) or 1
    most = min(_MOST_PLACES, max(0, significant - 1 - math.floor(math.log10(largest))))
    exact = (n for n in range(most) if all(math.isclose(round(x, n), x) for x in numbers))
    return next(exact, most)


def format_of(cell: ModelCell, values: Iterable[Cell], significant: int = _SIGNIFICANT) -> str:
    """One number format for the values of a cell, in which those that differ look different."""
    values = list(values)
    if any(isinstance(value, bool) for value in values):
        return style.TRUTH
    if cell.form == "date":
        return "yyyy-mm-dd"
    scale, sign = (100, "%") if cell.form == "percent" else (1, "")
    numbers = [scale * value for value in values if isinstance(value, float)]
    largest = max(map(abs, numbers), default=0)
    spread = max(numbers, default=0) - min(numbers, default=0)
    if 0 < largest < 1e-6:
        return f"0.000E+00{sign}"
    if spread > 1e-9 * largest:
        significant = max(significant, 2 + math.ceil(math.log10(largest / spread)))
    whole = "#,##0" if largest >= 10_000 else "0"  # so that a year stays 2030
    return f"{whole}.{'0' * _places(numbers, significant)}".rstrip(".") + sign


def saved(cell: ModelCell, value: Cell) -> Cell:
    """A value for a workbook whose dates start in 1900."""
    if isinstance(value, float) and cell.form == "date" and cell.from_1904:
        return value + _DAYS_TO_1904
    return value


def unit_of(cell: ModelCell) -> str:
    return cell.unit or ("%" if cell.form == "percent" else "")


def label_of(cell: ModelCell, longest: int = _LONGEST_LABEL) -> str:
    """Labels need not differ, so each comes with what its cell is called."""
    return f"{short(cell.label, longest)} ({cell.target})" if cell.has_own_label else cell.target


def column_of(key: str, cell: ModelCell, values: Sequence[Cell], look: str = "value") -> Column:
    """An input's column has more digits than a result's, so that it shows what was typed."""
    cells = [saved(cell, value) for value in values]
    format = format_of(cell, values, _SIGNIFICANT if look == "result" else DIGITS)
    return Column(key, label_of(cell), cells, unit_of(cell), format, look)


def axis_of(cell: ModelCell, values: Iterable[Cell], before: str = "") -> Axis:
    title = before + short(cell.label or cell.target, 44)
    unit = unit_of(cell)
    if unit and unit not in title:
        title += f", {unit}"
    return Axis(title, format_of(cell, values, 3))
