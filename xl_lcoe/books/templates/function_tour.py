"""A working example of each worksheet function, made from the catalogue."""

import itertools
from collections.abc import Sequence
from typing import Any

from ...hosts.headless import evaluate, with_samples
from ...worksheet.catalogue import CATALOGUE, Entry
from ...worksheet.grids import NOT_GIVEN
from ...worksheet.samples import SAMPLES
from ...xlsx.cells import Area, Grid
from ..kit import style
from ..kit.book import Book
from ..kit.measure import width_of
from ..kit.page import Page
from ..kit.references import ArrayF, F, Place

_WIDTH, _PRINTED = 10, 4
_WIDTHS = [28, *[10] * (_WIDTH - 1)]


def _format(values: Sequence[Any]) -> str:
    """One number format for values that stand in a column."""
    numbers = [round(value, 6) for value in values if isinstance(value, float)]
    if not numbers:
        return style.TRUTH if isinstance(values[0], bool) else style.GENERAL
    if all(number.is_integer() for number in numbers):
        return "#,##0"
    sizes = [abs(number) for number in numbers if number]
    return style.TWO_PLACES if max(sizes) >= 10 and min(sizes) >= 0.1 else "#,##0.0000"


def _is_head(row: Sequence[Any]) -> bool:
    labels = [cell for cell in row[:3] if isinstance(cell, str) and cell not in ("", NOT_GIVEN)]
    return len(labels) == len(row[:3]) > 1


def _lay_out(page: Page, grid: Grid, formula: F | None = None) -> Place:
    """Dress the cells of a result, and put in its values or, in the first, its formula."""
    head = next((down for down, row in enumerate(grid) if _is_head(row)), len(grid))
    for down, row in enumerate(grid):
        for across, value in enumerate(row):
            column = [line[across] for line in grid[head + 1 :]] if down > head else [value]
            if down >= head or value == "":
                look = "head" if down == head else "value"
            elif isinstance(value, str) and value != NOT_GIVEN:  # a label
                look = "faint" if across else "subtitle"
                page.widen(1, width_of(value) * (not across and len(row) > 1))
            else:
                look = "result"
            cell = value if formula is None else None if down or across else formula
            page.put(page.row + down, 1 + across, cell, look, _format(column))
    for number, label in enumerate(grid[head] if head < len(grid) else (), 1):
        page.fit_label(page.row + head, number, label if isinstance(label, str) else "")
    page.row += len(grid)
    return Place(page.name, Area.at(page.row - len(grid), 1, len(grid), len(grid[0])))


def _example(page: Page, entry: Entry) -> tuple[Place, Grid]:
    """The example is tried first, to leave its result room. Returns where that is, and it."""
    grid = evaluate(with_samples(entry.example)).grid
    page.heading(entry.name, _WIDTH)
    page.note(entry.summary, _WIDTH)
    page.note(entry.signature, _WIDTH)
    page.put(page.row, 1, page.book.references.resolve(entry.example, ""), "text")
    page.row += 1
    return _lay_out(page, grid, F(entry.example[1:])), grid


def _check(book: Book, results: dict[str, tuple[Place, Grid]]) -> None:
    """Keep each result as constants, and check the live one against them, cell for cell."""
    page = book.page(
        "Stored",
        "The right results",
        "What each example gave in Python. The checks compare the live results with these. The"
        " first few print.",
        _WIDTHS,
    )
    for name, (place, grid) in results.items():
        page.heading(name, _WIDTH)
        live, right = place.seen_from(), _lay_out(page, grid).seen_from()
        is_near = f"ABS({live}-{right})<=[tolerance]*(1+ABS({right}))"
        book.check(
            f"{name} gives the stored result",
            f"{name} does not give the stored result",
            ArrayF(f'AND(IF(ISNUMBER({right}),{is_near},{live}&""={right}&""))'),
        )
    page.last_row, page.last_column = page.starts[_PRINTED] - 1, _WIDTH


def build(book: Book) -> None:
    topics = itertools.groupby(CATALOGUE.values(), lambda entry: entry.topic)
    subtitle = (
        "Once editing is enabled, the next line says whether every function is right here. They"
        " need the add-in."
    )
    pages = [
        (
            book.page(
                topic,
                f"Function tour: {topic.lower()}",
                subtitle,
                _WIDTHS,
            ),
            list(entries),
        )
        for topic, entries in topics
    ]
    data = book.page(
        "Data",
        "The ranges that the examples use",
        "Change them and watch the results. The checks then fail, as the stored results stay.",
        [22, *[19] * 8],
    )
    for name, rows in SAMPLES.items():
        data.heading(name, len(rows[0]))
        book.references.add(name, Place(data.name, Area.at(data.row, 1, len(rows), len(rows[0]))))
        for row in rows:
            for column, value in enumerate(row, 1):
                data.put(
                    data.row,
                    column,
                    value,
                    "text"
                    if isinstance(value, str) and column == 1
                    else "value"
                    if isinstance(value, str)
                    else "input",
                )
            data.row += 1
    _check(book, {e.name: _example(page, e) for page, entries in pages for e in entries})
