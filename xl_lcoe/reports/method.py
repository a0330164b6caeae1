"""The sheets that say how a report was worked out and how its table was read."""

import re
from pathlib import PurePath

from .._version import __version__
from ..books.kit import style
from ..books.kit.book import Book
from ..books.kit.columns import Column, text_column
from ..books.kit.page import Page
from ..books.kit.units import CHOICES, SHOWN, Money
from ..editing.stamps import WRITTEN_BY
from ..engine.arguments.plant import FIELDS
from ..inputs.plant_file import PlantTable, given_fields, provenance_of
from ..inputs.words.units import level_of

_METHOD = {
    "LCOE": "The constant real price per kWh at which the after-tax NPV is zero:"
    " cΔ + f + w − p (Reichelstein and Yorston; NREL's ATB is a special case).",
    "Q": "Discounted energy per kW: the sum over years 1 to life of 8,760 h × capacity factor ×"
    " (1 − degradation)^t / (1 + discount rate)^t.",
    "c": "Capacity cost: capital cost over Q.",
    "Δ": "Tax factor: (K − ITC − tax rate × (1 − basis reduction × ITC) × present value of"
    " depreciation) / (1 − tax rate).",
    "K": "What a capital cost of 1, spent evenly over the Build years, has grown to by year 0.",
    "f, w": "Present value over Q of the fixed costs (with decommissioning and replacements)"
    " and of the variable costs. Escalation starts in year 2.",
    "p": "Present value over Q of the production credit, divided by (1 − tax rate).",
    "Timing": "Capital is spent at year 0; all else falls at the end of a year, or with Mid-year"
    " in its middle. Year 1's output is already degraded, unless Degrade first year is FALSE.",
    "Money": "Real. Inflation only erodes depreciation, which counts over its whole schedule and is"
    " deflated to the time that it is discounted to. Tax losses and credits are used at once.",
    "NPV": "At a price: (price − LCOE) × (1 − tax rate) × Q, per kW.",
}
_PORTFOLIO = {
    "Portfolio": "Total discounted cost (capacity × Q × LCOE) over total discounted energy"
    " (capacity × Q), each plant at its own rate. It is not the mean of the LCOEs.",
}
_MOST_LISTED, _MOST_PRINTED = 5000, 10


def _source_name(table: PlantTable) -> str:
    """The table's file without its folder, which a recipient has no business seeing."""
    path, mark, sheet = table.source.partition(", sheet ")
    return PurePath(path).name + mark + sheet


def from_file(table: PlantTable) -> str:
    """The end of a subtitle. That plants came from Python is nothing to a reader."""
    return f", from {_source_name(table)}" if "." in table.source else ""


def new_report(title: str, table: PlantTable, money: Money) -> Book:
    """It doubts sizes as the table's reader did, and points to what else that doubted."""
    book, known = Book(title), provenance_of(table)
    book.money = money
    book.support.heading("Units")
    book.support.figure("to_shown", "A price of 1 per kWh", CHOICES[money.unit], SHOWN)
    book.doubts.level, book.doubts.vouched = level_of(known.currency), known.vouched
    if (count := len(table.warnings) + bool(table.skipped)) and table.source != "Python":
        questions = (
            f"{count} questions about the table are"
            if count > 1
            else "a question about the table is"
        )
        book.caveat = f", but {questions} open"
        warnings = f"{count} warnings" if count > 1 else "1 warning"
        book.doubts.last = f"The table was read with {warnings}: see the sheet Source"
    return book


def _defaults(page: Page, table: PlantTable) -> None:
    given = given_fields(table)
    if left := [field.quantity for name, field in FIELDS.items() if name not in given]:
        page.heading("Inputs that the table does not give", 5)
    for quantity in left:
        value = getattr(table.plant, quantity.name)
        page.figure("", quantity.label, value, style.unit_of(quantity), style.format_of(quantity))


def add_method(book: Book, table: PlantTable) -> None:
    page = book.page(
        "Method",
        "Method and conventions",
        f"{WRITTEN_BY} {__version__}.",
        [12, 100],
    )
    method = _METHOD | (_PORTFOLIO if table.capacity is not None else {})
    page.table(
        "method",
        [
            text_column("term", "Term", list(method)),
            text_column("meaning", "Meaning", list(method.values()), "wrapped"),
        ],
    )

    page = book.page(
        "Source", "How the table was read",
        f"{_source_name(table)}. A blank takes the input's default.",
        [44, 22, 24, 10, 10],
    )  # fmt: skip
    labels, inputs, units, factors, blanks = zip(*table.readings, strict=True)
    columns = [
        text_column("label", "Label", labels, "wrapped"),
        text_column("input", "Read as", inputs),
        text_column("unit", "Unit", units),
        Column("factor", "Factor", factors, format=style.GENERAL),
        Column("blanks", "Blanks", blanks, format=style.BIG),
    ]
    page.table("readings", columns)
    _defaults(page, table)
    for title, lines in (
        ("Options given", provenance_of(table).options),
        ("Notes", table.notes),
        ("Warnings", [line.strip() for warning in table.warnings for line in warning.split("\n")]),
        ("Skipped as bad", table.skipped),
    ):
        if lines:
            page.heading(title, 5)
        for number, line in enumerate(lines[:_MOST_LISTED]):
            if lines is table.skipped and number == _MOST_PRINTED:
                page.note(f"The other {len(lines) - number:,} follow, and do not print.", 5)
                page.last_row = page.row - 1
            text = re.sub(r"^[,:] ", "", line.removeprefix(table.source))
            page.note(re.sub("^the ", "The ", text), 5)
        if len(lines) > _MOST_LISTED:
            page.note(f"and {len(lines) - _MOST_LISTED:,} more", 5)
