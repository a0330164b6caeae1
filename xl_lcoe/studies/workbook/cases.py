"""The summary of a list of cases: a row and a bar for each."""

from collections.abc import Sequence
from dataclasses import replace

from ...books.kit.book import Book
from ...books.kit.charts import Axis, ChartSeries, bars
from ...books.kit.columns import Column, text_column
from ...books.kit.page import Page
from ...inputs.messages import short
from ...xlsx.cells import Cell
from ..record import Findings
from ..survey import ModelCell
from .columns import as_written, axis_of, chart_label, number_format, numbers_among, unit_of
from .summary import MOST_BARS, SUMMARY_SPAN, headed_results, numbers_or_gaps, room_for_chart

_BASE_COLOUR = 5  # grey, among the series' colours


def _table_columns(
    result: ModelCell, names: Sequence[str], base: Cell, values: Sequence[Cell]
) -> list[Column]:
    format = number_format(result, [base, *values])
    written = [as_written(result, value) for value in values]
    columns = [
        text_column("name", "Case", names, "wrapped"),
        Column("value", "Result", written, unit_of(result), format, "result"),
    ]
    if isinstance(base, float) and not result.is_date:
        gaps = [value - base if isinstance(value, float) else None for value in values]
        signed = f"+{format};-{format};{format}"
        columns.append(Column("gap", "Less the base case", gaps, unit_of(result), signed))
    return columns


def _bar_label(result: ModelCell, name: str, value: Cell) -> str:
    """A result that is not a number has no bar, so its label says what it is."""
    if isinstance(value, float):
        return short(name, 50)
    return f"{short(name, 50)} ({result.shown(value)})"


def _axis_from_zero(result: ModelCell, values: Sequence[Cell]) -> Axis:
    numbers = numbers_among(values)
    low = 0 if min(numbers) >= 0 else None
    high = 0 if max(numbers) < 0 else None
    return replace(axis_of(result, values), low=low, high=high)


def add_bars(book: Book, page: Page, found: Findings, number: int, names: Sequence[str]) -> None:
    """The table and the chart of one result. `names` has each case's."""
    if len(found.cases) > MOST_BARS:
        note = f"These are the first {MOST_BARS} cases. The sheet Cases has them all."
        page.note(note, SUMMARY_SPAN)
    result = found.results[number]
    base = found.base.result(number)
    names = names[:MOST_BARS]
    values = [case.result_or_fails(number) for case in found.cases[:MOST_BARS]]
    page.row += 1
    page.table(f"bars{number}", _table_columns(result, names, base, values))
    if result.is_date or not any(numbers_among(values)):
        return

    key = f"drawn{number}"
    drawn = [base, *values]
    labels = ["Base case"]
    labels += [_bar_label(result, name, value) for name, value in zip(names, values, strict=True)]
    columns = [
        text_column("name", "Case", labels),
        Column("value", "Result", numbers_or_gaps(drawn), format=number_format(result, drawn)),
    ]
    book.backing.heading(f"The bars of {result.target}", len(columns))
    book.backing.table(key, columns)
    bars(
        page,
        room_for_chart(page, 7 + len(labels)),
        title=f"{chart_label(result, 60)}, by case",
        categories=f"{key}.name",
        series=[ChartSeries("Result", f"{key}.value", colours={0: _BASE_COLOUR})],
        x=Axis(""),
        y=_axis_from_zero(result, drawn),
        sideways=True,
        numbers=True,
    )


def summarize_cases(book: Book, page: Page, found: Findings) -> None:
    names = [f"Case {case.name}" if case.name.isdigit() else case.name for case in found.cases]
    for number in headed_results(page, found):
        add_bars(book, page, found, number, names)
