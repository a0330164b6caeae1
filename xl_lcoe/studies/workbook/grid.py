"""The summary of a grid.

The first input runs down a table and along a chart. Each combination of the other inputs' values
has a column and a line. If those are too many, each case has a bar instead.
"""

from collections.abc import Sequence
from dataclasses import replace

from ...books.kit import style
from ...books.kit.book import Book
from ...books.kit.charts import Axis, ChartSeries, bars, curves
from ...books.kit.columns import Column
from ...books.kit.page import Page
from ...xlsx.cells import Cell
from ..record import Findings
from ..running import Case
from ..survey import ModelCell
from .cases import add_bars
from .columns import as_written, axis_of, chart_label, column_of, label_of, numbers_among, unit_of
from .summary import (
    SUMMARY_SPAN,
    headed_results,
    numbers_or_gaps,
    result_format,
    room_for_chart,
    tight_axis,
)

_MOST_GRID_ROWS = 40
_MOST_GRID_LINES = len(style.SERIES_COLOURS)


def _name_by_values(found: Findings, case: Case, inputs: Sequence[ModelCell]) -> str:
    return "; ".join(cell.shown(found.input_of(case, cell)) for cell in inputs)


def _labels_of(inputs: Sequence[ModelCell]) -> str:
    return "; ".join(label_of(cell) for cell in inputs)


def _chart_columns(columns: list[Column], order: Sequence[int]) -> list[Column]:
    """The table's columns with their rows in another order, and a gap for each text result."""
    x_column, *y_columns = columns
    drawn = [replace(x_column, cells=[x_column.at(row) for row in order])]
    for column in y_columns:
        values = numbers_or_gaps(column.at(row) for row in order)
        drawn.append(replace(column, cells=values, look="value"))
    return drawn


def _add_chart(
    book: Book, page: Page, found: Findings, number: int, xs: list[Cell], columns: list[Column]
) -> None:
    """Curves if the first input's values, `xs`, are all numbers; otherwise groups of bars."""
    first_input = found.inputs[0]
    result = found.results[number]
    ys = [case.result(number) for case in found.cases]
    if len(xs) < 2 or not any(numbers_among(ys)):
        return
    x_numbers = numbers_among(xs)
    is_numeric = len(x_numbers) == len(xs)
    order = list(range(len(xs)))
    if is_numeric:
        order.sort(key=lambda row: x_numbers[row])

    key = f"drawn{number}"
    book.backing.heading(f"The chart of {result.target}", len(columns))
    book.backing.table(key, _chart_columns(columns, order))
    room = room_for_chart(page)
    title = chart_label(result, 70)
    y_axis = axis_of(result, ys)
    if is_numeric:
        lines = [ChartSeries(y.label, f"{key}.{y.key}", f"{key}.x", "dotted") for y in columns[1:]]
        curves(page, room, title, lines, tight_axis(first_input, xs), y_axis)
        return
    if min(numbers_among(ys)) >= 0:
        y_axis = replace(y_axis, low=0)
    series = [ChartSeries(y.label, f"{key}.{y.key}") for y in columns[1:]]
    bars(page, room, title, f"{key}.x", series, Axis(chart_label(first_input, 60)), y_axis)


def _add_lines(book: Book, page: Page, found: Findings, number: int, line_count: int) -> None:
    """The table and the chart of one result."""
    first_input, *other_inputs = found.inputs
    result = found.results[number]
    # The first input changes slowest, so the cases of one line lie `line_count` apart.
    lines = [found.cases[start::line_count] for start in range(line_count)]
    xs = [found.input_of(case, first_input) for case in lines[0]]
    format = result_format(found, number)
    columns = [column_of("x", first_input, xs)]
    for index, line in enumerate(lines):
        name = _name_by_values(found, line[0], other_inputs) or "Result"
        values = [as_written(result, case.result_or_fails(number)) for case in line]
        columns.append(Column(f"y{index}", name, values, unit_of(result), format, "result"))

    page.row += 1
    if other_inputs:
        page.note(f"A column for each value of {_labels_of(other_inputs)}.", SUMMARY_SPAN)
    if len(xs) <= _MOST_GRID_ROWS:
        page.table(f"grid{number}", columns)
    _add_chart(book, page, found, number, xs, columns)


def summarize_grid(book: Book, page: Page, found: Findings) -> None:
    line_count = len(found.cases) // found.shape[0]
    for number in headed_results(page, found):
        if line_count <= _MOST_GRID_LINES:
            _add_lines(book, page, found, number, line_count)
        else:
            note = f"Each case is named by its values of {_labels_of(found.inputs)}."
            page.note(note, SUMMARY_SPAN)
            names = [_name_by_values(found, case, found.inputs) for case in found.cases]
            add_bars(book, page, found, number, names)
