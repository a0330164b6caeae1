"""The rules by which a cell's number format varies.

They are conditional formats, since LibreOffice doubles the minus sign in a number format that has
conditions of its own.
"""

from collections.abc import Iterable

from openpyxl.cell import Cell as SheetCell
from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat

from ...xlsx.cells import Area
from . import style
from .page import Page

# A number format in a rule needs an id. These are above any that openpyxl gives out.
_OTHER_PRICE_ID = 300
_DASH_ID = 301


def _ranges(cells: Iterable[SheetCell]) -> str:
    """The cells' addresses, with those that follow one another down a column joined."""
    runs: list[Area] = []
    for column, row in sorted({(cell.column, cell.row) for cell in cells}):
        if runs and (runs[-1].left, runs[-1].bottom) == (column, row - 1):
            runs[-1] = runs[-1]._replace(bottom=row)
        else:
            runs.append(Area.at(row, column))
    return " ".join(map(str, runs))


def _showing(format_id: int, format: str) -> DifferentialStyle:
    return DifferentialStyle(numFmt=NumberFormat(format_id, format))


def _let_prices_follow_their_unit(page: Page) -> None:
    """A price has four decimal places while it is shown per kWh, and otherwise two."""
    prices = [cell for cell, format in page.varying if format is style.PRICE]
    if page.book.money.unit == "kWh":
        for cell in prices:
            cell.number_format = style.PER_KWH
        is_changed = 'display_unit<>"kWh"'
        other_format = style.MONEY
    else:
        is_changed = 'display_unit="kWh"'
        other_format = style.PER_KWH
    if prices and "display_unit" in page.book.references.places:
        rule = Rule("expression", formula=[is_changed], dxf=_showing(_OTHER_PRICE_ID, other_format))
        page.sheet.conditional_formatting.add(_ranges(prices), rule)


def _show_rounding_as_a_dash(page: Page) -> None:
    for nil in sorted({format.nil for _, format in page.varying if format.nil}):
        cells = [cell for cell, format in page.varying if format.nil == nil]
        dash = _showing(_DASH_ID, '"–";"–";"–"')
        rule = Rule("cellIs", operator="between", formula=[f"{-nil}", f"{nil}"], dxf=dash)
        page.sheet.conditional_formatting.add(_ranges(cells), rule)


def add_number_formats(page: Page) -> None:
    _let_prices_follow_their_unit(page)
    _show_rounding_as_a_dash(page)
