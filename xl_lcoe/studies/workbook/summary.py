"""What the sheet Summary has in every kind of study: a heading for each result, and charts."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ...books.kit.charts import Axis
from ...books.kit.page import Page
from ...xlsx.cells import Area, Cell
from ..record import Findings
from ..survey import ModelCell
from .columns import as_written, axis_of, label_of, number_format, numbers_among

SUMMARY_WIDTHS = [40, *[12] * 7]
SUMMARY_SPAN = len(SUMMARY_WIDTHS)
MOST_BARS = 30
_MOST_RESULTS = 8


def room_for_chart(page: Page, rows: int = 17) -> str:
    """Keep cells for a chart, below what the page holds so far, and return their address."""
    area = Area.at(page.row + 1, 1, rows, SUMMARY_SPAN)
    page.row = area.bottom + 2
    return str(area)


def result_format(found: Findings, number: int) -> str:
    """The number format that suits a result in the base case and in all the others."""
    values = [case.result(number) for case in (found.base, *found.cases)]
    return number_format(found.results[number], values)


def headed_results(page: Page, found: Findings) -> Iterator[int]:
    """Write each result's heading and base value, and then yield its number, for what follows."""
    for number, result in enumerate(found.results[:_MOST_RESULTS]):
        page.heading(label_of(result, 80), SUMMARY_SPAN)
        value = as_written(result, found.base.result_or_fails(number))
        page.figure("", "Base case", value, result.unit, result_format(found, number), "answer")
        yield number
    if len(found.results) > _MOST_RESULTS:
        page.note("The next sheet has the other results.", SUMMARY_SPAN)


def numbers_or_gaps(values: Iterable[Cell]) -> list[float | None]:
    """Values for a chart, which would draw text as 0 but leaves a gap for a blank."""
    return [value if isinstance(value, float) else None for value in values]


def tight_axis(cell: ModelCell, values: list[Cell]) -> Axis:
    """An axis that runs from the lowest of the values to the highest."""
    numbers = numbers_among(as_written(cell, value) for value in values)
    return replace(axis_of(cell, values), low=min(numbers), high=max(numbers))
