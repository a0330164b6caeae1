"""The summary of grouped plants: each group's lowest, median and highest LCOE."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...books.kit import style
from ...books.kit.charts import Axis, ChartSeries, bars
from ...books.kit.columns import Column, price_column, text_column
from ...books.kit.page import Page
from ...books.kit.references import ArrayF, F
from ...books.kit.units import SHOWN, TO_SHOWN
from ...engine.maths.levelized import lcoe_of
from ...engine.values import Array
from ...inputs.plant_table import PlantTable
from ...xlsx.cells import Area
from .draft import RANGE_FIGURES, PlantColumns, ReportDraft
from .groups import Groups

_IS_IN_THE_GROUP = "([plants.group]=[label])"
# Beyond either of these, the chart goes below the headline figures, where it has more room.
_MOST_GROUPS_BESIDE = 16
_LONGEST_LABEL_BESIDE = 30


def cheapest_first(table: PlantTable, groups: Groups) -> list[str]:
    """The groups, in the order of their median LCOEs."""
    labels = np.array(groups.labels, object)
    lcoes = np.atleast_1d(lcoe_of(table))

    def median(label: str) -> float:
        return float(np.median(lcoes[labels == label]))

    return sorted(dict.fromkeys(groups.labels), key=median)


def _for_each_group(
    function: Callable[[Array], float], order: list[str], plants: PlantColumns
) -> list[float]:
    """A function of each group's LCOEs."""
    return [function(plants("total")[plants("group") == label]) for label in order]


def _add_ranges(draft: ReportDraft, order: list[str]) -> None:
    """The table `ranges`: each group's figures per kWh, and the pieces of its floating bar."""
    columns = [text_column("label", "Group", order)]
    for label, (function, in_numpy) in RANGE_FIGURES.items():
        formula = ArrayF(f"{function}(IF({_IS_IN_THE_GROUP},[plants.total]))")
        columns.append(Column(label.lower(), label, formula, "per kWh", style.PER_KWH))
        draft.twins[f"ranges.{label.lower()}"] = partial(_for_each_group, in_numpy, order)
    low = f"[lowest]*{TO_SHOWN}"
    high = f"[highest]*{TO_SHOWN}"
    for key, label, piece in (  # a bar that crosses zero is drawn in two parts
        ("base", "Under the bar", f"MAX({low},0)+MIN({high},0)"),
        ("above", "Bar above 0", f"MAX({high},0)-MAX({low},0)"),
        ("below", "Bar below 0", f"MIN({low},0)-MIN({high},0)"),
    ):
        columns.append(Column(key, label, F(piece), SHOWN, style.PRICE))
    draft.book.backing.heading("Groups", len(columns) + 1)
    draft.book.backing.table("ranges", columns + draft.price_columns())


def _shown_columns(draft: ReportDraft, order: list[str]) -> list[Column]:
    """The columns of the table `groups`, which the reader sees."""
    columns = [
        text_column("label", "Group", order, "wrapped"),
        Column("count", "Plants", F(f"SUMPRODUCT(--{_IS_IN_THE_GROUP})"), format="#,##0"),
    ]
    draft.twins["groups.count"] = partial(_for_each_group, len, order)
    for label in RANGE_FIGURES:
        key = label.lower()
        look = "result" if key == "median" else "value"
        columns.append(price_column(key, label, f"[ranges.{key}@]", look))
    price = draft.price
    if price is not None:
        cheap = F(f"SUMPRODUCT({_IS_IN_THE_GROUP}*([plants.total]<=[price]))")
        columns.append(Column("cheap", "At or below the price", cheap, format="#,##0"))
        draft.twins["groups.cheap"] = partial(
            _for_each_group, lambda lcoes: (lcoes <= price).sum(), order
        )
    return columns


def add_groups(draft: ReportDraft, page: Page, groups: Groups, order: list[str]) -> None:
    """A chart and a table of the groups, in this order."""
    a_row_of_each = {label: row for row, label in enumerate(groups.labels)}
    draft.needed_rows += a_row_of_each.values()
    _add_ranges(draft, order)

    is_crowded = len(order) > _MOST_GROUPS_BESIDE or max(map(len, order)) > _LONGEST_LABEL_BESIDE
    chart = Area(page.row + 1, 1, page.row + 32, 8) if is_crowded else Area(5, 4, 27, 10)
    columns = _shown_columns(draft, order)
    page.move(chart.bottom + 1)
    page.heading(f"By {groups.by}", len(columns))
    page.table("groups", columns, repeat=True)
    series = [
        ChartSeries("", "ranges.base", look="hidden"),
        ChartSeries("Lowest to highest", "ranges.above", colour=style.LIGHT),
        ChartSeries("", "ranges.below", colour=style.LIGHT),
        ChartSeries("Median", "groups.median", look="points", colour=0),
        *draft.price_lines("ranges"),
    ]
    bars(
        page,
        str(chart),
        title="LCOE from lowest to highest, with the median",
        categories="groups.label",
        series=series,
        x=Axis("", turned=is_crowded),
        y=Axis(SHOWN),
        stacked=True,
        gap=80,
    )
