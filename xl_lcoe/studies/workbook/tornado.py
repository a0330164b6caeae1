"""The summary of a tornado: how far each input moves a result, the furthest first."""

from collections.abc import Sequence
from dataclasses import replace

from ...books.kit import style
from ...books.kit.book import Book
from ...books.kit.charts import Axis, ChartSeries, bars
from ...books.kit.columns import Column, text_column
from ...books.kit.page import Page
from ...books.kit.references import F
from ..record import Findings, Swing
from ..survey import ModelCell
from .columns import as_written, axis_of, label_of, number_format, unit_of
from .summary import MOST_BARS, headed_results, result_format, room_for_chart


def _change_format(found: Findings, number: int) -> str:
    """The format of a change in a result. That of a date is a number of days."""
    return style.WHOLE if found.results[number].is_date else result_format(found, number)


def _input_columns(found: Findings, swings: Sequence[Swing]) -> list[Column]:
    """Each input's label and unit, and its low, base and high values."""
    formats = []
    rows = []
    for swing in swings:
        values = found.inputs_of_swing(swing)
        formats.append(number_format(swing.cell, values))
        rows.append([as_written(swing.cell, value) for value in values])
    columns = [
        text_column("label", "Input", [label_of(swing.cell) for swing in swings], "wrapped"),
        text_column("unit", "Unit", [unit_of(swing.cell) for swing in swings], "aside"),
    ]
    for index, label in enumerate(("Low", "Base", "High")):
        columns.append(Column(label, label, [row[index] for row in rows], format=formats))
    return columns


def _result_columns(found: Findings, number: int, swings: Sequence[Swing]) -> list[Column]:
    """The result with each input at its low and at its high value, and the swing."""
    result = found.results[number]
    unit = unit_of(result)
    format = result_format(found, number)
    at_low = [as_written(result, swing.low.result_or_fails(number)) for swing in swings]
    at_high = [as_written(result, swing.high.result_or_fails(number)) for swing in swings]
    sizes = [swing.size for swing in swings]
    return [
        Column("at_low", "Result at low", at_low, unit, format, "result"),
        Column("at_high", "Result at high", at_high, unit, format, "result"),
        Column("swing", "Swing", sizes, unit, _change_format(found, number)),
    ]


def _bar_label(swing: Swing) -> str:
    """A case that fails has no bar. Its label says so, lest that be read as no effect."""
    failed = [end for end, case in (("low", swing.low), ("high", swing.high)) if case.error]
    label = label_of(swing.cell, 34)
    return f"Fails at {' and '.join(failed)}: {label}" if failed else label


def _change_axis(result: ModelCell, swings: Sequence[Swing]) -> Axis:
    if result.is_date:
        return Axis("Change in days", style.WHOLE)
    axis = axis_of(result, [0.0, *(swing.size for swing in swings)], prefix="Change in ")
    return replace(axis, title="Change in percentage points") if result.is_percent else axis


def _add_chart(
    book: Book, page: Page, room: str, found: Findings, number: int, swings: Sequence[Swing]
) -> None:
    result = found.results[number]
    base = found.base.result(number)
    key = f"drawn{number}"
    columns = [text_column("label", "Input", [_bar_label(swing) for swing in swings])]
    series = []
    for end in ("low", "high"):
        reached = f"[tornado{number}.at_{end}@]"
        change = F(f"IF(ISNUMBER({reached}),{reached}-({as_written(result, base)!r}),0)")
        columns.append(Column(end, f"Input {end}", change, format=_change_format(found, number)))
        series.append(ChartSeries(f"Input {end}", f"{key}.{end}", rows=slice(MOST_BARS)))
    book.backing.heading(f"The tornado of {result.target}", len(columns))
    book.backing.table(key, columns)
    bars(
        page,
        room,
        title=f"Change from the base case's {result.shown(base, 4)} {result.unit.strip('%')}",
        categories=f"{key}.label",
        series=series,
        x=Axis(""),
        y=_change_axis(result, swings),
        sideways=True,
        overlap=True,
    )


def summarize_tornado(book: Book, page: Page, found: Findings) -> None:
    for number in headed_results(page, found):
        swings = found.swings(number)
        room = None
        if isinstance(found.base.result(number), float):  # the chart stands above its table
            room = room_for_chart(page, 9 + 2 * min(len(swings), MOST_BARS))
        columns = _input_columns(found, swings) + _result_columns(found, number, swings)
        page.table(f"tornado{number}", columns)
        if room:
            _add_chart(book, page, room, found, number, swings)
