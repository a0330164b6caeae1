"""The summary of plants that are not grouped: all of them by rank, or else those at each end."""

import numpy as np

from ...books.kit import style
from ...books.kit.charts import Axis, ChartSeries, bars, curves
from ...books.kit.columns import Column, price_column, text_column
from ...books.kit.page import Page
from ...books.kit.references import F
from ...books.kit.units import SHOWN, TO_SHOWN
from ...engine.maths.levelized import lcoe_of, lcoe_parts
from ...engine.values import Array, Indices
from .draft import PlantColumns, ReportDraft

LONGEST_PLANT_NAME = 200
_LONGEST_NAME_IN_A_CHART = 38
_ORDINALS = ("", "2nd ", "3rd ", "4th ", "5th ")  # of the plants that are listed at each end
_PART_LABELS = {
    "capital_part": "Capital",
    "fixed_part": "Fixed",
    "variable_part": "Variable",
    "credit_part": "Production credit",
}
_BAR_COLOURS = (0, style.LIGHT, 5, 2, 1)  # of those parts, and then of the price


def _rows_at(ranks: list[int], lcoes: Array) -> Indices:
    """The row of the plant at each rank. Rank 1 is the cheapest, and -1 the dearest."""
    positions = [rank - 1 if rank > 0 else rank for rank in ranks]
    return np.argsort(lcoes, kind="stable")[positions]


def _add_ranked(draft: ReportDraft, ranks: list[int]) -> None:
    """The table `ranked`, which finds the plant at each rank."""
    # Among plants of equal LCOE, take each in turn. Those of another LCOE are moved past the end.
    place_among_equals = "[rank]-SUMPRODUCT(--([plants.total]<[cost]))"
    position = "ROW([plants.total])-ROW([plants.total@0])+1"
    row = f"SUMPRODUCT(SMALL(({position})+([plants.total]<>[cost])*[count],{place_among_equals}))"
    half = _LONGEST_NAME_IN_A_CHART // 2  # long names tend to differ at their ends
    both_ends = f'LEFT([name],{half})&"…"&RIGHT([name],{half - 1})'
    short_name = f"IF(LEN([name])>{_LONGEST_NAME_IN_A_CHART},{both_ends},[name])"
    from_cheapest = [rank if rank > 0 else F(f"[count]-{-rank - 1}") for rank in ranks]
    columns = [
        text_column("label", "In the chart", F(short_name)),
        Column("rank", "Rank", from_cheapest, format="#,##0"),
        Column("cost", "LCOE", F("SMALL([plants.total],[rank])"), "per kWh", style.PER_KWH),
        Column("row", "Plant no.", F(row), format="#,##0"),
        text_column("name", "Name", F("INDEX([plants.name],[row])")),
    ]
    draft.book.backing.heading("Plants by rank", len(columns))
    draft.book.backing.table("ranked", columns)

    def rows(plants: PlantColumns) -> Indices:
        return _rows_at(ranks, plants("total"))

    draft.twins["ranked.cost"] = lambda plants: plants("total")[rows(plants)]
    draft.twins["ranked.row"] = lambda plants: rows(plants) + 1
    draft.twins["ranked.name"] = lambda plants: plants("name")[rows(plants)]


def _add_list(
    draft: ReportDraft, page: Page, title: str, ranks: list[int], more: list[Column]
) -> None:
    """The table `shown`: the name and the LCOE of the plant at each rank, and more columns."""
    columns = [
        text_column("name", "Plant", F("[ranked.name@]"), "wrapped"),
        price_column("cost", "LCOE", "[ranked.cost@]", "result"),
        *more,
    ]
    page.heading(title, len(columns))
    body = page.table("shown", columns, len(ranks), repeat=True)
    # An edit can reorder the names, so every row has room for the longest.
    listed = _rows_at(ranks, np.atleast_1d(lcoe_of(draft.table))).tolist()
    longest = max((draft.table.names[row] for row in listed), key=len)[:LONGEST_PLANT_NAME]
    for row in range(body.top, body.bottom + 1):
        page.heighten(row, page.lines(longest, 1, 1))


def _has_negative_bars(draft: ReportDraft) -> bool:
    parts = lcoe_parts(draft.table)
    least = np.min([parts.capital_cost, parts.fixed_cost])
    return bool(np.any(parts.credit) or least < 0 or (draft.price or 0) < 0)


def _add_stacked_bars(draft: ReportDraft, page: Page, room: str) -> None:
    """A bar for each plant, in its parts, and a last bar for the price."""
    rows = range(len(draft.table))
    labels: list[F | str] = [F(f"[ranked.label@{row}]") for row in rows]
    columns = [
        Column(key, label, [F(f"[shown.{key}@{row}]") for row in rows], SHOWN, style.PRICE)
        for key, label in _PART_LABELS.items()
    ]
    if draft.price is not None:
        labels.append("Price")
        only_in_the_last_row = [*(None for _ in rows), F(f"[price]*{TO_SHOWN}")]
        columns.append(Column("level", "Price", only_in_the_last_row, SHOWN, style.PRICE))
    draft.book.backing.heading("The bars", 1 + len(columns))
    draft.book.backing.table("bars", [text_column("label", "Bar", labels), *columns])
    series = [
        ChartSeries(column.label, f"bars.{column.key}", colour=colour)
        for column, colour in zip(columns, _BAR_COLOURS, strict=False)
    ]
    bars(
        page,
        room,
        title="Cost components",
        categories="bars.label",
        series=series,
        x=Axis(""),
        y=Axis(SHOWN, low=None if _has_negative_bars(draft) else 0),
        stacked=True,
        sideways=True,
    )


def add_each_plant(draft: ReportDraft, page: Page) -> None:
    """For a few plants: a chart and a table of each one's parts."""
    count = len(draft.table)
    ranks = list(range(1, count + 1))
    _add_ranked(draft, ranks)
    columns = []
    for key, label in _PART_LABELS.items():
        sign = "-" if key == "credit_part" else ""
        columns.append(price_column(key, label, f"{sign}INDEX([plants.{key}],[ranked.row@])"))
    if draft.price is not None:
        margin = "([price]-[ranked.cost@])"
        columns.append(price_column("margin", "Price less LCOE", margin, "result"))
    chart_bottom = max(page.row, 21, 11 + count)
    page.move(chart_bottom + 1)
    _add_list(draft, page, "From cheapest to dearest", ranks, columns)
    _add_stacked_bars(draft, page, f"D5:J{chart_bottom}")


def _add_percentiles(draft: ReportDraft, page: Page) -> None:
    shares = [step / 20 for step in range(21)]
    percentile = F("PERCENTILE([plants.total],[share])")
    columns = [
        Column("share", "Share of the plants", shares, format="0%"),
        Column("cost", "LCOE", percentile, "per kWh", style.PER_KWH),
        price_column("shown", "LCOE", "[cost]"),
        *draft.price_columns(),
    ]
    draft.book.backing.heading("Percentiles", 4)
    draft.book.backing.table("spread", columns)
    draft.twins["spread.cost"] = lambda plants: np.quantile(plants("total"), shares)
    lines = [
        ChartSeries("LCOE", "spread.shown", "spread.share"),
        *draft.price_lines("spread", "spread.share"),
    ]
    x = Axis("Share of the plants", "0%", low=0, high=1)
    curves(page, "D5:J28", "LCOE, from the cheapest plant to the dearest", lines, x, Axis(SHOWN))


def add_distribution(draft: ReportDraft, page: Page) -> None:
    """For many plants: a curve through all their LCOEs, and a table of those at each end."""
    at_each_end = len(_ORDINALS)
    ranks = [*range(1, at_each_end + 1), *range(-at_each_end, 0)]
    _add_ranked(draft, ranks)
    _add_percentiles(draft, page)
    places = [f"{ordinal}cheapest" for ordinal in _ORDINALS]
    places += [f"{ordinal}dearest" for ordinal in reversed(_ORDINALS)]
    _add_list(draft, page, "The five at each end", ranks, [text_column("end", "", places, "aside")])
