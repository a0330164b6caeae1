"""A working example of each worksheet function, made from the catalogue."""

from collections.abc import Sequence

from ...hosts.headless import evaluate, with_samples
from ...worksheet.catalogue import CATALOGUE, Entry
from ...worksheet.grids import NOT_GIVEN
from ...worksheet.samples import SAMPLES
from ...xlsx.cells import Area, Cell, Grid
from ..kit import style
from ..kit.book import Book
from ..kit.measure import width_of
from ..kit.page import Page
from ..kit.references import ArrayF, F, Place

_SPAN = 10  # columns
_PRINTED_RESULTS = 4
_TOUR_WIDTHS = [28, *[10] * (_SPAN - 1)]


def _format(values: Sequence[Cell]) -> str:
    """One number format for values that stand in a column."""
    numbers = [round(value, 6) for value in values if isinstance(value, float)]
    if not numbers:
        return style.TRUTH if isinstance(values[0], bool) else style.GENERAL
    if all(number.is_integer() for number in numbers):
        return "#,##0"
    sizes = [abs(number) for number in numbers if number]
    return style.TWO_PLACES if max(sizes) >= 10 and min(sizes) >= 0.1 else "#,##0.0000"


def _is_label(value: Cell) -> bool:
    return isinstance(value, str) and value not in ("", NOT_GIVEN)


def _is_head(row: Sequence[Cell]) -> bool:
    """Whether a row is the labels of a table, judging by its first three cells."""
    return len(row) > 1 and all(map(_is_label, row[:3]))


def _look_above_table(value: Cell, across: int) -> str:
    if _is_label(value):
        return "faint" if across else "subtitle"
    return "value" if value == "" else "result"


def _lay_out(page: Page, grid: Grid, formula: F | None = None) -> Place:
    """Dress the cells of a result, which may be single figures and then a table.

    With a formula, the first cell gets it, and the others stay empty for it to spill into. Without
    one, the cells get the values.
    """
    area = Area.at(page.row, 1, len(grid), len(grid[0]))
    head = next((down for down, row in enumerate(grid) if _is_head(row)), len(grid))
    for down, row in enumerate(grid):
        if down < head and len(row) > 1 and _is_label(row[0]):
            page.widen(1, width_of(str(row[0])))
        for across, value in enumerate(row):
            if down > head:
                look = "value"
                format = _format([line[across] for line in grid[head + 1 :]])
            else:
                look = "head" if down == head else _look_above_table(value, across)
                format = _format([value])
            content = value
            if formula:
                content = formula if (down, across) == (0, 0) else None
            page.put(area.top + down, 1 + across, content, look, format)
    if head < len(grid):
        for number, label in enumerate(grid[head], 1):
            page.fit_label(area.top + head, number, label if isinstance(label, str) else "")
    page.row = area.bottom + 1
    return Place(page.name, area)


def _add_example(page: Page, entry: Entry) -> tuple[Place, Grid]:
    """Add a function's example. Return the place of its result, and its values in Python."""
    grid = evaluate(with_samples(entry.example)).grid
    page.heading(entry.name, _SPAN)
    page.note(entry.summary, _SPAN)
    page.note(entry.signature, _SPAN)
    page.put(page.row, 1, page.book.references.resolve(entry.example, ""), "text")
    page.row += 1
    return _lay_out(page, grid, F(entry.example[1:])), grid


def _add_stored_results(book: Book, results: dict[str, tuple[Place, Grid]]) -> None:
    """Keep each result as constants, and check the live one against them, cell for cell."""
    page = book.page(
        "Stored",
        "The right results",
        "What each example gave in Python. The checks compare the live results with these. The"
        " first few print.",
        _TOUR_WIDTHS,
    )
    for name, (place, grid) in results.items():
        page.heading(name, _SPAN)
        live = place.seen_from()
        right = _lay_out(page, grid).seen_from()
        is_near = f"ABS({live}-{right})<=[tolerance]*(1+ABS({right}))"
        book.check(
            f"{name} gives the stored result",
            f"{name} does not give the stored result",
            ArrayF(f'AND(IF(ISNUMBER({right}),{is_near},{live}&""={right}&""))'),
        )
    page.last_row = page.starts[_PRINTED_RESULTS] - 1
    page.last_column = _SPAN


def _add_samples(book: Book) -> None:
    page = book.page(
        "Data",
        "The ranges that the examples use",
        "Change them and watch the results. The checks then fail, as the stored results stay.",
        [22, *[19] * 8],
    )
    for name, rows in SAMPLES.items():
        page.heading(name, len(rows[0]))
        book.references.add(name, Place(page.name, Area.at(page.row, 1, len(rows), len(rows[0]))))
        for row in rows:
            for column, value in enumerate(row, 1):
                text_look = "text" if column == 1 else "value"
                page.put(page.row, column, value, text_look if isinstance(value, str) else "input")
            page.row += 1


def build(book: Book) -> None:
    subtitle = (
        "Once editing is enabled, the next line says whether every function is right here. They"
        " need the add-in."
    )
    topics = dict.fromkeys(entry.topic for entry in CATALOGUE.values())
    pages = {
        topic: book.page(topic, f"Function tour: {topic.lower()}", subtitle, _TOUR_WIDTHS)
        for topic in topics
    }
    _add_samples(book)
    results = {entry.name: _add_example(pages[entry.topic], entry) for entry in CATALOGUE.values()}
    _add_stored_results(book, results)
