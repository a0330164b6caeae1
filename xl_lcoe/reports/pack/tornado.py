"""The sheet Tornado: the LCOE with each input changed by itself, down and up, in live formulas."""

import numpy as np

from ...books.kit import style
from ...books.kit.book import Book
from ...books.kit.charts import Axis, ChartSeries, bars
from ...books.kit.columns import Column, text_column
from ...books.kit.page import Page
from ...books.kit.references import F
from ...books.kit.units import SHOWN, TO_SHOWN
from ...books.methods.variants import changed, held_in_range
from ...engine.arguments.glossary import GLOSSARY
from ...engine.arguments.plant import Plant
from ...engine.maths.sensitivity import lcoe_sens
from .input_rows import input_formats, input_labels, unit_column

_FIRST_CHANGE = 0.2
_CHANGE_INPUT = GLOSSARY["changes"].but(
    name="change", label="Change, down and up", low=0, above=True, high=0.9, help="Relative change."
)
_DIRECTIONS = ("down", "up")


def tornado_inputs(plant: Plant) -> list[str]:
    """The names of the inputs, with the one that moves the LCOE most first."""
    found = lcoe_sens(plant, [-_FIRST_CHANGE, _FIRST_CHANGE])
    swings = np.ptp(np.ma.getdata(found.lcoe), axis=1)
    return [name for _, name in sorted(zip(-swings, found.input, strict=True))]


def tornado_cases(names: list[str]) -> list[tuple[str, dict[str, str]]]:
    """Two cases for each input, down and then up. Each is a label, and a formula for that input."""
    cases = []
    for name, label in zip(names, input_labels(names), strict=True):
        for direction, change in zip(_DIRECTIONS, ("(-[change])", "([change])"), strict=True):
            formula = held_in_range(name, changed(name, "[base]", change))
            cases.append((f"{label} {direction}", {name: formula}))
    return cases


def add_tornado_chart(page: Page, room: str) -> None:
    bars(
        page,
        room,
        title="Change in the LCOE as each input changes",
        categories="tornado.label",
        series=[ChartSeries(f"Input {way}", f"tornado.gap_{way}") for way in _DIRECTIONS],
        x=Axis(""),
        y=Axis(SHOWN),
        sideways=True,
        overlap=True,
    )


def _columns(names: list[str]) -> list[Column]:
    """The inputs' values and the LCOEs are taken from the rows of `tornado_cases`."""
    inputs = []
    lcoes = []
    gaps = []
    for offset, way in enumerate(_DIRECTIONS):
        case_rows = {name: 2 * number + offset for number, name in enumerate(names)}
        values = [F(f"[cases.{name}@{row}]") for name, row in case_rows.items()]
        inputs.append(Column(f"value_{way}", f"Input {way}", values, format=input_formats(names)))
        totals = [F(f"[cases.total@{row}]*{TO_SHOWN}") for row in case_rows.values()]
        lcoes.append(Column(way, f"LCOE, input {way}", totals, SHOWN, style.PRICE))
        gap = F(f"[{way}]-[break_even]*{TO_SHOWN}")
        gaps.append(Column(f"gap_{way}", f"Change, input {way}", gap, SHOWN, style.PRICE))
    labels = text_column("label", "Input", input_labels(names))
    return [labels, unit_column(names), *inputs, *lcoes, *gaps]


def _add_swings(book: Book, count: int) -> None:
    """The table `swings`, from which the summary names the input that matters most."""
    ends = "[tornado.down@],[tornado.up@]"
    columns = [
        text_column("label", "Input", F("[tornado.label@]")),
        Column("low", "Low", F(f"MIN({ends})/{TO_SHOWN}"), "per kWh", style.PER_KWH),
        Column("high", "High", F(f"MAX({ends})/{TO_SHOWN}"), "per kWh", style.PER_KWH),
        Column("size", "Swing", F("[high]-[low]"), "per kWh", style.PER_KWH),
    ]
    book.backing.heading("The tornado", len(columns))
    book.backing.table("swings", columns, count)


def add_tornado(book: Book, names: list[str]) -> None:
    subtitle = (
        "Each input changed by itself, and held within its valid range. The order stays as it is"
        " after an edit."
    )
    page = book.page("Tornado", "What drives the LCOE", subtitle, [22, 14, *[11] * 6])
    page.input(_CHANGE_INPUT, _FIRST_CHANGE, format="0%")
    page.move(26)
    page.table("tornado", _columns(names))
    add_tornado_chart(page, "A7:H24")
    _add_swings(book, len(names))
