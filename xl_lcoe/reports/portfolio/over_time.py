"""The sheet Over time: each group's median LCOE by year."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from ...books.kit import style
from ...books.kit.charts import Axis, ChartSeries, curves
from ...books.kit.columns import Column, price_column, text_column
from ...books.kit.page import Page
from ...books.kit.references import ArrayF, F
from ...books.kit.units import SHOWN
from ...xlsx.cells import Area
from .draft import PlantColumns, ReportDraft
from .groups import Groups

_MOST_GROUPS_IN_ONE_CHART = 4
_MOST_GROUPS_CHARTED = 15
_PANELS_ACROSS = 3
_PANEL_ROWS = 11
_PANEL_COLUMNS = 4
_ALL_PLANTS = "All plants"


class _GroupYear(NamedTuple):
    """A point of the charts."""

    group: str
    year: float


def _year_axis(years: list[float], title: str, most_steps: int) -> Axis:
    span = max(years) - min(years)
    step = next((each for each in (1, 2, 5, 10, 20) if span / each <= most_steps), 50)
    low = math.floor(min(years) / step) * step
    high = math.ceil(max(years) / step) * step
    return Axis(title, "0", low=low, high=high, step=step)


def _add_medians(draft: ReportDraft, points: list[_GroupYear], is_grouped: bool) -> None:
    """The table `trend`, with a row for each point."""
    belongs = "([plants.year]=[year])"
    if is_grouped:
        belongs += "*([plants.group]=[label])"
    median = ArrayF(f"MEDIAN(IF({belongs},[plants.total]))")
    columns = [
        text_column("label", "Group", [point.group for point in points]),
        Column("year", "Year", [point.year for point in points], format=style.WHOLE),
        Column("median", "Median", median, "per kWh", style.PER_KWH),
        price_column("shown", "Median", "[median]"),
    ]
    draft.book.backing.heading("By year", len(columns))
    draft.book.backing.table("trend", columns)

    def medians(plants: PlantColumns) -> list[float]:
        groups = {point.group for point in points}
        is_in = {group: plants("group") == group if is_grouped else True for group in groups}
        return [
            float(np.median(plants("total")[is_in[group] & (plants("year") == year)]))
            for group, year in points
        ]

    draft.twins["trend.median"] = medians


def _add_frame(draft: ReportDraft, years: list[float]) -> None:
    """The table `frame`: two corners that every chart draws unseen, so that all have one scale."""
    ends = [F("MIN([trend.shown],0)"), F("MAX([trend.shown])")]
    columns = [
        Column("year", "Year", [min(years), max(years)], format=style.WHOLE),
        Column("end", "End of the scale", ends, SHOWN, style.PRICE),
        *draft.price_columns(),
    ]
    draft.book.backing.heading("What the charts by year share", len(columns))
    draft.book.backing.table("frame", columns)


def _line(group: str, points: list[_GroupYear]) -> ChartSeries:
    rows = [row for row, point in enumerate(points) if point.group == group]
    return ChartSeries(group, "trend.shown", "trend.year", "dotted", slice(rows[0], rows[-1] + 1))


def _add_panels(
    page: Page, lines: list[ChartSeries], shared: list[ChartSeries], years: list[float]
) -> None:
    """A small chart for each line."""
    x = _year_axis(years, "", most_steps=4)
    for number, line in enumerate(lines):
        down, across = divmod(number, _PANELS_ACROSS)
        top = 5 + down * _PANEL_ROWS
        left = 1 + across * _PANEL_COLUMNS
        room = str(Area.at(top, left, _PANEL_ROWS, _PANEL_COLUMNS))
        curves(page, room, line.label, [line, *shared], x, Axis(SHOWN))


def add_over_time(
    draft: ReportDraft, years: list[float], groups: Groups | None, group_order: list[str]
) -> None:
    """A few groups share a chart. More would tangle, so each then has its own."""
    labels = groups.labels if groups else [_ALL_PLANTS] * len(years)
    largest = dict(Counter(labels).most_common(_MOST_GROUPS_CHARTED))
    charted = [group for group in group_order or [_ALL_PLANTS] if group in largest]
    a_row_of_each = {
        _GroupYear(group, year): row
        for row, (group, year) in enumerate(zip(labels, years, strict=True))
        if group in largest
    }
    draft.needed_rows += a_row_of_each.values()
    points = sorted(a_row_of_each, key=lambda point: (charted.index(point.group), point.year))
    _add_medians(draft, points, is_grouped=groups is not None)
    _add_frame(draft, years)

    has_panels = len(charted) > _MOST_GROUPS_IN_ONE_CHART
    subtitle = "Each point is the median of that year's plants, whose mix may vary."
    if len(group_order) > _MOST_GROUPS_CHARTED:
        subtitle += f" The {_MOST_GROUPS_CHARTED} largest groups are shown."
    if has_panels and draft.price is not None:
        subtitle += " The dashed line is the price."
    widths = [10.5] * _PANELS_ACROSS * _PANEL_COLUMNS
    page = draft.book.page("Over time", "Cost over time", subtitle, widths)

    lines = [_line(group, points) for group in charted]
    shared = [
        ChartSeries("", "frame.end", "frame.year", "hidden"),
        *draft.price_lines("frame", "frame.year", label="" if has_panels else "Price"),
    ]
    if has_panels:
        _add_panels(page, lines, shared, years)
    else:
        x = _year_axis(years, "Year", most_steps=10)
        curves(page, "A5:L33", "Median LCOE by year", lines + shared, x, Axis(SHOWN))
