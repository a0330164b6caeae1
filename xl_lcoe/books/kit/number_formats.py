"""The rules by which a cell's number format varies.

They are conditional formats, since LibreOffice doubles the minus sign in a number format that has
conditions of its own.
"""

import itertools
from collections.abc import Iterable
from typing import Any

from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat

from ...xlsx.cells import Area
from . import style
from .page import Page


def _ranges(cells: Iterable[Any]) -> str:
    """Their addresses, with those that follow one another down a column joined."""
    places = enumerate(sorted({(cell.column, cell.row) for cell in cells}))
    runs = itertools.groupby(places, lambda each: (each[1][0], each[1][1] - each[0]))
    rows = ((column, [row for _, (_, row) in run]) for (column, _), run in runs)
    return " ".join(str(Area(run[0], column, run[-1], column)) for column, run in rows)


def _showing(number: int, format: str) -> DifferentialStyle:
    return DifferentialStyle(numFmt=NumberFormat(number, format))


def add_number_formats(page: Page) -> None:
    rules, book = page.sheet.conditional_formatting, page.book
    prices = [cell for cell, format in page.varying if format is style.PRICE]
    is_fine = book.money.unit == "kWh"
    for cell in prices if is_fine else ():
        cell.number_format = style.PER_KWH
    if prices and "display_unit" in book.references.places:
        sign, other = ("<>", style.MONEY) if is_fine else ("=", style.PER_KWH)
        rule = Rule("expression", formula=[f'display_unit{sign}"kWh"'], dxf=_showing(300, other))
        rules.add(_ranges(prices), rule)
    for nil in sorted({format.nil for _, format in page.varying if format.nil}):
        dash = _showing(301, '"–";"–";"–"')
        rule = Rule("cellIs", operator="between", formula=[f"{-nil}", f"{nil}"], dxf=dash)
        rules.add(_ranges(cell for cell, format in page.varying if format.nil == nil), rule)
