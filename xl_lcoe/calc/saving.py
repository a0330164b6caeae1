"""Put an audit's values into the workbook."""

from ..xlsx.calls import unlink_addin, write_calls_plainly
from ..xlsx.cells import Cell, RowColumn
from ..xlsx.charts import refresh_charts
from ..xlsx.doubted import note_doubted
from .audit import Audit


def new_values(audit: Audit, number: int) -> dict[RowColumn, Cell]:
    """The value of every cell that a formula fills, or used to; None for no value."""
    book, values = audit.book, audit.values[number]
    found: dict[RowColumn, Cell] = dict.fromkeys(book.formulas[number].area.cells())
    if values is not None:
        found.update(zip(book.areas[number].cells(), values, strict=True))
    return found


def _put_values(audit: Audit) -> None:
    book = audit.book
    # Spills that changed size are all cleared first, as one may grow into what another has left.
    for formula, area in zip(book.formulas, book.areas, strict=True):
        if area != formula.area:
            for cell in formula.area.cells():
                book.sheets[formula.sheet].put(*cell, None, result=True)
    for number, formula in enumerate(book.formulas):
        sheet = book.sheets[formula.sheet]
        is_lost = audit.values[number] is None
        for cell, value in new_values(audit, number).items():
            if value is not None or is_lost:
                sheet.put(*cell, value, result=True)
        if number in book.callers:
            write_calls_plainly(sheet, formula, book.calls)


def save_values(audit: Audit) -> list[str]:
    """Save the values in the cells and the charts, and note the doubts. Returns the warnings."""
    book, package = audit.book, audit.book.package
    warnings = audit.warnings()
    dynamic = [
        number
        for number, values in enumerate(audit.values)
        if values is not None and book.is_dynamic(number)
    ]
    _put_values(audit)
    for number in dynamic:
        book.sheets[book.formulas[number].sheet].set_spill(book.areas[number])
    unlink_addin(package, book.calls)
    refresh_charts(package)
    note_doubted(package, [book.formulas[number].place for number in audit.doubted])
    if audit.lost:
        package.workbook_child("calcPr").set("fullCalcOnLoad", "1")
    return warnings
