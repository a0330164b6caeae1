"""The two charts of the first sheet, and the tables behind them."""

from ...kit import style
from ...kit.book import Book
from ...kit.charts import Axis, ChartSeries, bars, curves
from ...kit.columns import Column, years
from ...kit.page import Page
from ...kit.units import THOUSANDS
from ...methods.closed_form import LAST_YEAR_OF_LIFE
from .columns import LAST_MODEL_YEAR, column, money

_BARS = 40  # a longer life is charted in every second year
_REVENUE_SOURCES = {"contract": "Contract", "market": "Market", "other": "Other"}
_MONEY_AXIS = Axis(THOUSANDS, "#,##0")


def draw_revenue(page: Page, cells: str) -> None:
    series = [ChartSeries(label, f"bars.{key}") for key, label in _REVENUE_SOURCES.items()]
    bars(
        page,
        cells,
        "Revenue by source",
        "bars.label",
        series,
        Axis("Year"),
        _MONEY_AXIS,
        stacked=True,
    )


def draw_cover(page: Page, cells: str) -> None:
    lines = [
        ChartSeries(label, f"charted.{key}", "charted.x", look, slice(1, None))
        for key, label, look in (
            ("cfads", "CFADS", "line"),
            ("service", "Debt service", "line"),
            ("needed", "Needed to meet the threshold", "dashed"),
            ("downside", "CFADS in the downside", "dashed"),
        )
    ]
    curves(page, cells, "Cover of the debt service", lines, Axis("Year", low=0), _MONEY_AXIS)


def _revenue_points() -> list[Column]:
    """Every second bar has a label, so that the labels do not run together."""
    year = f"1+([bar]-1)*ROUNDUP([life]/{_BARS},0)"
    label = f'IF(AND(MOD([bar],2)=1,[year]<={LAST_YEAR_OF_LIFE}),[year]&"","")'
    return [
        Column("bar", "Bar", range(1, _BARS + 1), format=style.WHOLE),
        column("year", "Year charted", year, "", format=style.WHOLE),
        column("label", "Its label", label, ""),
        *(
            money(key, label, f"SUMIF([revenue.year],[year],[revenue.{key}])")
            for key, label in _REVENUE_SOURCES.items()
        ),
    ]


def _cover_points() -> list[Column]:
    """The last point is repeated, so that the axis ends with the debt."""
    last = "IF([debt_share]>0,[debt_years],[life])"
    columns = [
        years(LAST_MODEL_YEAR),
        column("x", "Year charted", f"MIN([year],INT({last}))", "", format=style.WHOLE),
    ]
    for key, label, value in (
        ("cfads", "CFADS", "[equity.cfads@]"),
        ("downside", "Downside", "[downside.cfads@]"),
        ("service", "Service", "[equity.service@]"),
        ("needed", "Threshold", "[equity.service@]*[dscr_threshold]"),
    ):
        columns.append(money(key, label, f"IF([year]=[x],{value},[{key}-1])", value))
    return columns


def add_chart_points(book: Book) -> None:
    for key, title, columns in (
        ("bars", "Revenue by source", _revenue_points()),
        ("charted", "Cover of the debt service", _cover_points()),
    ):
        book.backing.heading(title, len(columns))
        book.backing.table(key, columns)
