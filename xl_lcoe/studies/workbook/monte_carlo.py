"""The summary of a Monte Carlo: each result's statistics, its histogram and what drives it."""

from dataclasses import replace

from ...books.kit.book import Book
from ...books.kit.charts import Axis, ChartSeries, bars
from ...books.kit.columns import Column, text_column
from ...books.kit.histogram import histogram
from ...books.kit.page import Page
from ...xlsx.cells import Area
from ..record import STATISTICS, Findings, Spread
from .columns import axis_of, label_of, number_format, with_places
from .summary import SUMMARY_SPAN, headed_results, room_for_chart


def _add_statistics(page: Page, found: Findings, number: int, spread: Spread) -> None:
    result = found.results[number]
    format = number_format(result, [found.base.result(number), *spread.values.tolist()])
    page.figure("", "Trials with a number", spread.values.size, "", "#,##0")
    for key, label in STATISTICS.items():
        page.figure("", label, spread.statistics[key], result.unit, format)


def _add_histogram(book: Book, page: Page, found: Findings, number: int, spread: Spread) -> None:
    result = found.results[number]
    middles, shares, places = histogram(spread.values)
    if result.is_percent:
        format = with_places("0", places - 2) + "%"
    else:
        format = with_places("#,##0", places)
    key = f"bins{number}"
    columns = [
        Column("middle", "Middle of the bin", middles, format=format),
        Column("share", "Share of trials", shares, format="0.0%"),
    ]
    book.backing.heading(f"The histogram of {result.target}", len(columns))
    book.backing.table(key, columns)
    bars(
        page,
        room_for_chart(page),
        title="Distribution of the result",
        categories=f"{key}.middle",
        series=[ChartSeries("Share", f"{key}.share")],
        x=replace(axis_of(result, middles), format=format, turned=True),
        y=Axis("Share of trials", "0%"),
        gap=5,
    )


def _add_drivers(page: Page, found: Findings, number: int, spread: Spread) -> None:
    key = f"drivers{number}"
    inputs = list(spread.correlations)
    columns = [
        text_column("label", "Input", [label_of(cell, 34) for cell in inputs], "wrapped"),
        Column("rank", "Rank correlation", list(spread.correlations.values()), format="0.00"),
        text_column("plan", "Distribution", [found.plans[cell.target] for cell in inputs]),
    ]
    page.row -= 1
    page.heading(f"What drives {label_of(found.results[number])}", SUMMARY_SPAN)
    body = page.table(key, columns)
    head_row = body.top - 1
    # A distribution's text runs on to the edge of the page, and so does its column's head.
    page.sheet.merge_cells(str(Area(head_row, body.right, head_row, SUMMARY_SPAN)))
    bars(
        page,
        room_for_chart(page, 7 + len(inputs)),
        title="How closely the result follows each input",
        categories=f"{key}.label",
        series=[ChartSeries("Correlation", f"{key}.rank")],
        x=Axis(""),
        y=Axis("Rank correlation with the result", "0.0", low=-1, high=1),
        sideways=True,
    )


def summarize_monte_carlo(book: Book, page: Page, found: Findings) -> None:
    for number in headed_results(page, found):
        spread = found.spread(number)
        if spread is None:
            page.note("Too few trials give a number.", SUMMARY_SPAN)
            continue
        _add_statistics(page, found, number, spread)
        _add_histogram(book, page, found, number, spread)
        _add_drivers(page, found, number, spread)
