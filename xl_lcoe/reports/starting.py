"""What the report on a table and the pack on one plant both start from."""

from pathlib import PurePath

import numpy as np

from ..books.kit.book import Book
from ..books.kit.units import CHOICES, SHOWN, Money
from ..books.methods.schedules import STANDARD
from ..inputs.plant_table import PlantTable, provenance_of
from ..inputs.words.units import level_of


def source_name(table: PlantTable) -> str:
    """The table's file without its folder, which a recipient has no business seeing."""
    path, separator, sheet = table.source.partition(", sheet ")
    return PurePath(path).name + separator + sheet


def from_file(table: PlantTable) -> str:
    """The end of a subtitle, which names the table's file. Plants made in Python have none."""
    return f", from {source_name(table)}" if "." in table.source else ""


def schedules_of(table: PlantTable) -> list[str]:
    """The standard depreciation schedules, and any others that the table uses."""
    used = set(np.ravel(np.asarray(table.plant.depreciation, dtype=object)).tolist())
    return list(dict.fromkeys([*STANDARD, *sorted(used)]))


def _point_to_warnings(book: Book, table: PlantTable) -> None:
    """Have the workbook's check line say that the table was read with warnings, if it was."""
    count = len(table.warnings)
    if table.skipped:
        count += 1
    if count == 1:
        book.caveat = ", but a question about the table is open"
        book.doubts.last = "The table was read with 1 warning: see the sheet Source"
    elif count > 1:
        book.caveat = f", but {count} questions about the table are open"
        book.doubts.last = f"The table was read with {count} warnings: see the sheet Source"


def new_report(title: str, table: PlantTable, money: Money) -> Book:
    """An empty workbook, which warns of unusual sizes just as the table's reader did."""
    book = Book(title)
    book.money = money
    book.support.heading("Units")
    book.support.figure("to_shown", "A price of 1 per kWh", CHOICES[money.unit], SHOWN)
    provenance = provenance_of(table)
    book.doubts.level = level_of(provenance.currency)
    book.doubts.with_stated_units = provenance.with_stated_units
    if table.source != "Python":
        _point_to_warnings(book, table)
    return book
