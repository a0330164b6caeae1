"""A report while its summary is laid out.

The values of a long table are worked out in numpy and not by the evaluator; see
`books/kit/long_tables.py`. So each formula that runs over a whole column of plants needs a twin:
a function that gives the same value in numpy.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ...books.kit.book import Book
from ...books.kit.charts import ChartSeries
from ...books.kit.columns import Column, price_column
from ...engine.values import Array
from ...inputs.plant_table import PlantTable

# Gives a column of the sheet Plants by its key: for all the plants, or for a sample of them.
PlantColumns: TypeAlias = Callable[[str], np.ndarray]
Twin: TypeAlias = Callable[[PlantColumns], ArrayLike]

# Each figure's label, with its function in a spreadsheet and in numpy.
RANGE_FIGURES: dict[str, tuple[str, Callable[[Array], float]]] = {
    "Lowest": ("MIN", np.min),
    "Median": ("MEDIAN", np.median),
    "Highest": ("MAX", np.max),
}
_TWINS_THAT_COMPARE = (
    "ranked.row",
    "ranked.name",
    "plants_at_parity",
    "groups.cheap",
    "supply.energy",
)
_LAST_DIGITS = 1e-13  # as a share of a number
_PRICE_COLOUR = 4  # red, among the series' colours


@dataclass
class ReportDraft:
    """`twins` has each formula's twin, by its key. `needed_rows` are plants that a sample needs."""

    book: Book
    table: PlantTable
    price: float | None
    twins: dict[str, Twin] = field(default_factory=dict)
    needed_rows: list[int] = field(default_factory=list)

    def price_columns(self) -> list[Column]:
        """The column "level" for a chart's table, which holds the price; or none without one."""
        return [] if self.price is None else [price_column("level", "Price", "[price]")]

    def price_lines(self, table_key: str, x: str = "", label: str = "Price") -> list[ChartSeries]:
        """The dashed line that draws that column; or none without a price."""
        if self.price is None:
            return []
        return [ChartSeries(label, f"{table_key}.level", x, "dashed", colour=_PRICE_COLOUR)]

    def _has_near_tie(self, lcoes: Array) -> bool:
        """Whether two of the LCOEs and the price differ, but only in their last digits."""
        compared = np.unique(lcoes if self.price is None else np.append(lcoes, self.price))
        return bool((np.diff(compared) <= _LAST_DIGITS * np.abs(compared[1:])).any())

    def twin_values(self, columns: PlantColumns) -> dict[str, ArrayLike]:
        """The value of each twin.

        A spreadsheet takes numbers that differ in their last digits as equal, and numpy does not.
        So the twins that compare LCOEs are not checked on a sample that has such a pair.
        """
        lcoes = columns("total")
        is_sample = lcoes.size < len(self.table)
        left_out = _TWINS_THAT_COMPARE if is_sample and self._has_near_tie(lcoes) else ()
        return {key: twin(columns) for key, twin in self.twins.items() if key not in left_out}
