"""The sheet Over time: each group's median LCOE by year."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from ..books.kit import style
from ..books.kit.book import Book
from ..books.kit.charts import Axis, Series, curves
from ..books.kit.columns import Column, price_column, text_column
from ..books.kit.references import ArrayF, F
from ..books.kit.units import SHOWN
from ..xlsx.cells import Area

_MOST_TOGETHER, _MOST_GROUPS = 4, 15
_ACROSS, _PANEL_ROWS, _PANEL_COLUMNS = 3, 11, 4
_ALL = "All plants"


def _year_axis(years: list[float], title: str, most_steps: int) -> Axis:
    span = max(years) - min(years)
    step = next((each for each in (1, 2, 5, 10, 20) if span / each <= most_steps), 50)
    return Axis(
        title, "0", low=min(years) // step * step, high=-(-max(years) // step) * step, step=step
    )


class OverTime:
    """`labels` has each plant's group, and `order` the groups; both are empty if there are none."""

    def __init__(self, labels: list[str], years: list[float], order: list[str]) -> None:
        self.is_grouped, self.years = bool(order), years
        labels = labels or [_ALL] * len(years)
        largest = dict(Counter(labels).most_common(_MOST_GROUPS))
        self.is_cut = len(order) > _MOST_GROUPS
        self.order = [label for label in order or [_ALL] if label in largest]
        pairs = enumerate(zip(labels, years, strict=True))
        self.rows = {pair: row for row, pair in pairs if pair[0] in largest}  # one for each point
        self.points = sorted(self.rows, key=lambda pair: (self.order.index(pair[0]), pair[1]))

    def medians(self, column: Callable[[str], Any]) -> list[float]:
        """The twin of the formula for `trend.median`."""
        rows = {each: column("group") == each if self.is_grouped else True for each in self.order}
        return [
            np.median(column("total")[rows[label] & (column("year") == year)])
            for label, year in self.points
        ]

    def _backing(self, book: Book, has_price: bool) -> None:
        is_in = "([plants.year]=[year])" + "*([plants.group]=[label])" * self.is_grouped
        median = ArrayF(f"MEDIAN(IF({is_in},[plants.total]))")
        columns = [
            text_column("label", "Group", [label for label, _ in self.points]),
            Column("year", "Year", [year for _, year in self.points], format=style.WHOLE),
            Column("median", "Median", median, "per kWh", style.PER_KWH),
            price_column("shown", "Median", "[median]"),
        ]
        book.backing.heading("By year", len(columns))
        book.backing.table("trend", columns)
        ends = [F("MIN([trend.shown],0)"), F("MAX([trend.shown])")]
        columns = [
            Column("year", "Year", [min(self.years), max(self.years)], format=style.WHOLE),
            Column("end", "End of the scale", ends, SHOWN, style.PRICE),
            *[price_column("level", "Price", "[price]")] * has_price,
        ]
        book.backing.heading("What the charts by year share", len(columns))
        book.backing.table("frame", columns)

    def lay_out(self, book: Book, has_price: bool) -> None:
        """A few groups share a chart. More would tangle, so each has its own, to one scale."""
        self._backing(book, has_price)
        lines, listed = [], [label for label, _ in self.points]
        for label in self.order:
            rows = slice(start := listed.index(label), start + listed.count(label))
            lines.append(Series(label, "trend.shown", "trend.year", "dotted", rows))
        shared = [Series("", "frame.end", "frame.year", "hidden")]
        subtitle = "Each point is the median of that year's plants, whose mix may vary."
        subtitle += f" The {_MOST_GROUPS} largest groups are shown." * self.is_cut
        is_apart = len(lines) > _MOST_TOGETHER
        if has_price:
            label = "" if is_apart else "Price"
            shared.append(Series(label, "frame.level", "frame.year", "dashed", colour=4))
            subtitle += " The dashed line is the price." * is_apart
        page = book.page("Over time", "Cost over time", subtitle, [10.5] * _ACROSS * _PANEL_COLUMNS)
        if not is_apart:
            x = _year_axis(self.years, "Year", 10)
            curves(page, "A5:L33", "Median LCOE by year", lines + shared, x, Axis(SHOWN))
            return
        for number, line in enumerate(lines):
            down, across = divmod(number, _ACROSS)
            top, left = 5 + down * _PANEL_ROWS, 1 + across * _PANEL_COLUMNS
            cells = str(Area.at(top, left, _PANEL_ROWS, _PANEL_COLUMNS))
            curves(
                page, cells, line.label, [line, *shared], _year_axis(self.years, "", 4), Axis(SHOWN)
            )
