"""The sheets that say how a report was worked out and how its table was read."""

import re
from collections.abc import Sequence

from .._version import __version__
from ..books.kit import style
from ..books.kit.book import Book
from ..books.kit.columns import Column, text_column
from ..books.kit.page import Page
from ..editing.stamps import WRITTEN_BY
from ..engine.arguments.plant import FIELDS
from ..inputs.plant_table import PlantTable, given_fields, provenance_of
from .starting import source_name

_TERMS_OF_THE_METHOD = {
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
_TERMS_OF_A_PORTFOLIO = {
    "Portfolio": "Total discounted cost (capacity × Q × LCOE) over total discounted energy"
    " (capacity × Q), each plant at its own rate. It is not the mean of the LCOEs.",
}
_SOURCE_WIDTHS = [44, 22, 24, 10, 10]
_SOURCE_SPAN = len(_SOURCE_WIDTHS)
_MOST_LINES_UNDER_A_HEADING = 5000
_MOST_SKIPPED_PRINTED = 10


def add_method(book: Book, table: PlantTable) -> None:
    """The sheet Method, which explains each term of the workings."""
    page = book.page("Method", "Method and conventions", f"{WRITTEN_BY} {__version__}.", [12, 100])
    meanings = dict(_TERMS_OF_THE_METHOD)
    if table.capacity is not None:
        meanings |= _TERMS_OF_A_PORTFOLIO
    columns = [
        text_column("term", "Term", list(meanings)),
        text_column("meaning", "Meaning", list(meanings.values()), "wrapped"),
    ]
    page.table("method", columns)


def _add_readings(page: Page, table: PlantTable) -> None:
    labels, inputs, units, factors, blanks = zip(*table.readings, strict=True)
    columns = [
        text_column("label", "Label", labels, "wrapped"),
        text_column("input", "Read as", inputs),
        text_column("unit", "Unit", units),
        Column("factor", "Factor", factors, format=style.GENERAL),
        Column("blanks", "Blanks", blanks, format=style.BIG),
    ]
    page.table("readings", columns)


def _add_defaults(page: Page, table: PlantTable) -> None:
    given = given_fields(table)
    defaulted = [field.quantity for name, field in FIELDS.items() if name not in given]
    if defaulted:
        page.heading("Inputs that the table does not give", _SOURCE_SPAN)
    for quantity in defaulted:
        value = getattr(table.plant, quantity.name)
        page.figure("", quantity.label, value, style.unit_of(quantity), style.format_of(quantity))


def _without_path(message: str, table: PlantTable) -> str:
    """A message about the table, without the path that it starts with."""
    text = re.sub(r"^[,:] ", "", message.removeprefix(table.source))
    return re.sub("^the ", "The ", text)


def _add_lines(
    page: Page, table: PlantTable, title: str, lines: Sequence[str], printed: int | None = None
) -> None:
    """Some messages under a heading, if there are any. Only the first `printed` go on paper."""
    if not lines:
        return
    page.heading(title, _SOURCE_SPAN)
    for number, line in enumerate(lines[:_MOST_LINES_UNDER_A_HEADING]):
        if number == printed:
            page.note(f"The other {len(lines) - number:,} follow, and do not print.", _SOURCE_SPAN)
            page.last_row = page.row - 1
        page.note(_without_path(line, table), _SOURCE_SPAN)
    if len(lines) > _MOST_LINES_UNDER_A_HEADING:
        page.note(f"and {len(lines) - _MOST_LINES_UNDER_A_HEADING:,} more", _SOURCE_SPAN)


def add_source(book: Book, table: PlantTable) -> None:
    """The sheet Source, which says how each column was read and what was assumed or left out."""
    subtitle = f"{source_name(table)}. A blank takes the input's default."
    page = book.page("Source", "How the table was read", subtitle, _SOURCE_WIDTHS)
    _add_readings(page, table)
    _add_defaults(page, table)
    warnings = [line.strip() for warning in table.warnings for line in warning.split("\n")]
    _add_lines(page, table, "Options given", provenance_of(table).options)
    _add_lines(page, table, "Notes", table.notes)
    _add_lines(page, table, "Warnings", warnings)
    _add_lines(page, table, "Skipped as bad", table.skipped, printed=_MOST_SKIPPED_PRINTED)
