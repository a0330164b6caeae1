"""A worksheet's <row> and <c> elements: reading a value, and adding one in its proper place."""

import datetime
import string

from .cells import Area, Cell, CellError, address, column_number, unescape
from .package import Element, Package, child, rich_text

XML_TRUE = ("1", "true")
_DAY_ZERO = datetime.datetime(1899, 12, 30)


def _column_letters(cell: Element) -> str:
    return cell.get("r", "").rstrip(string.digits)


def add_addresses(root: Element) -> None:
    """Give each row and cell its address. The format lets one that follows another omit it."""
    number = 0
    for row in root.iterfind("{*}sheetData/{*}row"):
        number = int(row.get("r", number + 1))
        row.set("r", str(number))
        column = 0
        for cell in row.iterfind("{*}c"):
            name = _column_letters(cell)
            column = column_number(name) if name else column + 1
            cell.set("r", address(number, column))


def cell_value(package: Package, cell: Element, text: str | None) -> Cell:
    """The value of a <c> element. `text` is that of its <v>, or None if it has no <v>."""
    kind = cell.get("t")
    if kind == "inlineStr":
        return rich_text(cell)
    if kind == "str":
        return None if text is None else unescape(text)
    if not text:
        return None
    if kind == "s":
        return package.shared_strings[int(text)]
    if kind == "d":
        moment = datetime.datetime.fromisoformat(text).replace(tzinfo=None)
        return (moment - _DAY_ZERO) / datetime.timedelta(days=1)
    if kind == "b":
        return text in XML_TRUE
    if kind == "e":
        return CellError.spelled(text)
    return float(text)


def cell_in_row(root: Element, row: Element, column: int) -> Element:
    """The row's <c> element for a column. One that is absent is added, as Excel would format it."""
    number = int(row.get("r"))
    name = address(number, column)
    from_here = (c for c in row.iterfind("{*}c") if column_number(_column_letters(c)) >= column)
    following = next(from_here, None)
    if following is not None and following.get("r") == name:
        return following
    row.attrib.pop("spans", None)
    cell = child(row, "c", r=name)
    if following is not None:
        following.addprevious(cell)
    if style := _inherited_style(root, row, column):
        cell.set("s", style)
    _widen_dimension(root, number, column)
    return cell


def _inherited_style(root: Element, row: Element, column: int) -> str | None:
    """The format that an empty cell takes from its row, or else from its column."""
    if row.get("customFormat") in XML_TRUE:
        return row.get("s")
    for columns in root.iterfind("{*}cols/{*}col"):
        if int(columns.get("min")) <= column <= int(columns.get("max")):
            return columns.get("style")
    return None


def _widen_dimension(root: Element, row: int, column: int) -> None:
    """Make the sheet's record of the cells in use take in one more."""
    dimension = root.find("{*}dimension")
    if dimension is not None and (old := Area.parse(dimension.get("ref", ""))):
        top, bottom = min(old.top, row), max(old.bottom, row)
        left, right = min(old.left, column), max(old.right, column)
        dimension.set("ref", str(Area(top, left, bottom, right)))
