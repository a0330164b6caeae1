"""The summary of a study that solves for an input: its value, and what changes with it."""

from ...books.kit.book import Book
from ...books.kit.charts import ChartSeries, curves
from ...books.kit.columns import Column, text_column
from ...books.kit.page import Page
from ...books.kit.references import F
from ..display import SHOWN_DIGITS
from ..record import Findings
from .columns import as_written, axis_of, column_of, label_of, number_format, unit_of
from .summary import SUMMARY_SPAN, room_for_chart, tight_axis

_RELATIVE_CHANGE = (
    'IF(AND(COUNT([before],[after])=2,[before]<>0),([after]-[before])/ABS([before]),"")'
)


def _add_comparison(page: Page, found: Findings) -> None:
    """The input and every result, in the base case and once solved."""
    [unknown] = found.inputs
    [solved] = found.cases
    cells = [unknown, *found.results]
    before = [found.input_of(found.base, unknown)]
    before += [found.base.result_or_fails(number) for number in range(len(found.results))]
    after = [found.input_of(solved, unknown), *solved.results]
    formats = [
        number_format(cell, [old, new], SHOWN_DIGITS)
        for cell, old, new in zip(cells, before, after, strict=True)
    ]
    old_values = list(map(as_written, cells, before))
    new_values = list(map(as_written, cells, after))
    columns = [
        text_column("label", "Cell", [label_of(cell) for cell in cells], "wrapped"),
        Column("before", "Base case", old_values, format=formats),
        Column("after", "Solved", new_values, format=formats, look="result"),
        text_column("unit", "Unit", [unit_of(cell) for cell in cells], "aside"),
        Column("change", "Relative change", F(_RELATIVE_CHANGE), format="+0.0%;-0.0%;0.0%"),
    ]
    page.table("solved", columns)


def _add_curve(book: Book, page: Page, found: Findings) -> None:
    """The first result against the input, with the solution marked."""
    [unknown] = found.inputs
    [solved] = found.cases
    result = found.results[0]
    points = [case for case in found.cases_around() if isinstance(case.result(0), float)]
    if len(points) < 2:
        return
    xs = [found.input_of(case, unknown) for case in points]
    ys = [case.result(0) for case in points]
    title = "The result around the solution"
    book.backing.heading(title, 2)
    book.backing.table("curve", [column_of("x", unknown, xs), column_of("y", result, ys)])
    solution = [
        column_of("x", unknown, [found.input_of(solved, unknown)]),
        column_of("y", result, [solved.results[0]]),
    ]
    book.backing.heading("The solution", 2)
    book.backing.table("point", solution)
    series = [
        ChartSeries("Result", "curve.y", "curve.x"),
        ChartSeries("Solution", "point.y", "point.x", "points"),
    ]
    curves(page, room_for_chart(page), title, series, tight_axis(unknown, xs), axis_of(result, ys))


def summarize_solution(book: Book, page: Page, found: Findings) -> None:
    [unknown] = found.inputs
    [solved] = found.cases
    value = found.input_of(solved, unknown)
    format = number_format(unknown, [value], SHOWN_DIGITS)
    page.heading(label_of(unknown, 80), SUMMARY_SPAN)
    page.widen(2, 16)
    page.figure("", "Must be", as_written(unknown, value), unknown.unit, format, "answer")
    page.row += 1
    _add_comparison(page, found)
    _add_curve(book, page, found)
