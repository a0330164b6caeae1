"""The parts of an `Image` that are made from what a workbook has saved, and not from formulas."""

from collections.abc import Iterable, Mapping

from lxml import etree

from ..xlsx.cells import Area, Cell
from ..xlsx.sheet import Formula, Sheet, constant_xml
from .image import SheetImage, array_attributes, formula_xml

HELD_SPILLS = "xl_lcoe.kept"  # a sheet of our own, for the saved values of the spills that are held


def values_image(sheet: Sheet, unchanged: bool, more_rows: Iterable[str]) -> SheetImage:
    """A sheet's constants and saved values; if `unchanged`, as before any input was set."""
    image = SheetImage({cell: constant_xml(value) for cell, value in sheet.values.items()})
    if unchanged:
        for cell, value in sheet.originals.items():
            image.put(*cell, value)
    image.more = more_rows
    # SUBTOTAL asks which rows are hidden, and whether a filter hid them.
    image.rows = dict.fromkeys(sheet.hidden_rows, ' hidden="1"')
    if (row_filter := sheet.root.find("{*}autoFilter")) is not None:
        image.after = etree.tostring(row_filter, encoding=str, with_tail=False)
    return image


def table_image(rows: Iterable[Iterable[Cell]]) -> SheetImage:
    """A sheet with these rows of constants, from A1 on."""
    image = SheetImage()
    for row, values in enumerate(rows, 1):
        for column, value in enumerate(values, 1):
            image.put(row, column, value)
    return image


def hold_spills(
    sheets: Mapping[str, SheetImage], spills: Iterable[tuple[Formula, list[Cell]]]
) -> SheetImage:
    """Make each spill read its saved values from the sheet `HELD_SPILLS`, which is returned.

    If the values stood in its cells as constants, `A1#` would be the first of them alone.
    """
    held = SheetImage()
    top = 1
    for formula, values in spills:
        copy = Area.at(top, 1, *formula.area.shape)
        for cell, value in zip(copy.cells(), values, strict=True):
            held.put(*cell, value)
        attributes = array_attributes(Area.at(*formula.area.corner))
        xml = formula_xml(f"'{HELD_SPILLS}'!{copy}", attributes, dynamic=True)
        sheets[formula.sheet].put_formula(formula.area, xml)
        top = copy.bottom + 1
    return held
