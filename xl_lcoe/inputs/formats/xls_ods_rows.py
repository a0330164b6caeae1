"""The rows of .xls and .ods sheets.

calamine reads both, but gives an error value as a blank and does not say what is shown as a
percentage. So xlrd reads the one, and the other's XML is read here.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ...engine.errors import InputError
from ...engine.values import AnyValue
from ...files.disk import check_size
from ...xlsx.cells import Area, CellError
from ...xlsx.format_codes import shows_percent
from ...xlsx.package import Element, parse_xml, reading, tag
from .rows import NO_DATE, Percent, Rows, Sheets, TableCells, Unreadable
from .xlsx_rows import MOST_SHEET_CELLS, spread_merged

if TYPE_CHECKING:
    import xlrd

_MANIFEST = "META-INF/manifest.xml"
_MANIFEST_SEARCHED = 10**6  # bytes
_ERROR_TEXT = re.compile(r"#(?:N/A|[A-Z/0]+[!?])|Err:\d+")


def _encrypted(name: str) -> InputError:
    return InputError(f"{name} is encrypted: save a copy without the password")


def _xls_cell(book: "xlrd.Book", cell: "xlrd.sheet.Cell") -> AnyValue:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return CellError.spelled(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            return xlrd.xldate_as_datetime(cell.value, book.datemode).date()
        except OverflowError:
            return NO_DATE
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        code = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
        return Percent(cell.value) if shows_percent(code or "") else cell.value
    return cell.value


def _xls_rows(book: "xlrd.Book", sheet: "xlrd.sheet.Sheet", name: str) -> Rows:
    with reading(name, OverflowError):
        rows = [[_xls_cell(book, cell) for cell in row] for row in sheet.get_rows()]
    merged = (
        Area(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells
    )
    spread_merged(rows, merged)
    return Rows(f"{name}, sheet {sheet.name}", rows)


def xls_sheets(data: bytes, name: str) -> Sheets:
    import xlrd

    with reading(name, Exception):  # xlrd fails in every way on a damaged file
        try:
            book = xlrd.open_workbook(
                file_contents=data, formatting_info=True, logfile=io.StringIO()
            )
        except xlrd.XLRDError as error:
            if "encrypted" in str(error):
                raise _encrypted(name) from None
            raise
    readers = {sheet.name: partial(_xls_rows, book, sheet, name) for sheet in book.sheets()}
    return Sheets(readers, [sheet.name for sheet in book.sheets() if not sheet.visibility])


def is_ods(data: bytes) -> bool:
    try:
        return "content.xml" in zipfile.ZipFile(io.BytesIO(data)).namelist()
    except (zipfile.BadZipFile, OSError, ValueError):
        return False


def _attributes(element: Element) -> dict[str, str]:
    """An element's attributes, without their namespaces.

    Of the two called value-type, LibreOffice's own comes last, and so is the one kept.
    """
    return {key.rpartition("}")[2]: value for key, value in element.items()}


def _ods_text(element: Element) -> Iterator[str]:
    yield element.text or ""
    for part in element:
        if tag(part) in ("s", "tab", "line-break"):
            yield " "
        elif tag(part) != "annotation":
            yield from _ods_text(part)
        yield part.tail or ""


def _ods_cell(cell: Element, about: dict[str, str]) -> float | str | CellError | Unreadable:
    kind = about.get("value-type")
    text = "\n".join("".join(_ods_text(line)) for line in cell if tag(line) == "p")
    if kind == "error" or ("formula" in about and _ERROR_TEXT.fullmatch(text)):
        return CellError.spelled(text)
    if kind == "percentage":
        return Percent(about["value"])
    if kind in ("float", "currency"):
        return float(about["value"])
    if kind == "boolean":
        return about["boolean-value"] == "true"
    if kind is None and "formula" in about and not len(cell):
        return Unreadable("the formula has no saved value")
    return about.get("date-value", text)


def _ods_row(
    row: Element, number: int, name: str, cells_read: int
) -> tuple[TableCells, list[Area]]:
    """The values of the row with this number, and the merged areas that start in it."""
    values: TableCells = []
    merged = []
    width = 0
    for cell in row:
        about = _attributes(cell)
        repeats = int(about.get("number-columns-repeated", 1))
        value = _ods_cell(cell, about)
        if value != "":  # blanks are repeated to the sheet's edge, so they are only counted
            _check_cells(name, cells_read + width + repeats)
            values += [""] * (width - len(values)) + [value] * repeats
            down = int(about.get("number-rows-spanned", 1))
            across = int(about.get("number-columns-spanned", 1))
            if (down, across) != (1, 1):
                merged.append(Area.at(number, width + 1, down, across))
        width += repeats
    return values, merged


def _ods_rows(table: Element, name: str) -> Rows:
    rows: list[TableCells] = []
    merged: list[Area] = []
    height = cells_read = 0
    with reading(name):
        for row in table.iter("{*}table-row"):
            values, areas = _ods_row(row, height + 1, name, cells_read)
            merged += areas
            repeats = int(_attributes(row).get("number-rows-repeated", 1))
            if values:
                empty_rows = height - len(rows)
                cells_read += len(values) * repeats + empty_rows
                _check_cells(name, cells_read)
                rows += [[] for _ in range(empty_rows)]
                rows += [list(values) for _ in range(repeats)]
            height += repeats
    spread_merged(rows, merged)
    return Rows(f"{name}, sheet {_attributes(table)['name']}", rows)


def _check_cells(name: str, count: int) -> None:
    if count > MOST_SHEET_CELLS:
        raise InputError(f"{name} reaches too far to read: save the table alone")


def _is_encrypted(archive: zipfile.ZipFile) -> bool:
    if _MANIFEST not in archive.namelist():
        return False
    return b"encryption-data" in archive.open(_MANIFEST).read(_MANIFEST_SEARCHED)


def ods_sheets(data: bytes, name: str) -> Sheets:
    with reading(name):
        archive = zipfile.ZipFile(io.BytesIO(data))
        check_size(Path(name), archive.getinfo("content.xml").file_size)
        if _is_encrypted(archive):
            raise _encrypted(name)
        root = parse_xml(archive.read("content.xml"))
        elements = root.iterfind("{*}body/{*}spreadsheet/{*}table")
        tables = {_attributes(table)["name"]: table for table in elements}
    hidden_styles = {
        _attributes(each.getparent()).get("name")
        for each in root.iterfind("{*}automatic-styles/{*}style/{*}table-properties")
        if _attributes(each).get("display") == "false"
    }
    readers = {sheet: partial(_ods_rows, table, name) for sheet, table in tables.items()}
    visible = [
        sheet
        for sheet, table in tables.items()
        if _attributes(table).get("style-name") not in hidden_styles
    ]
    return Sheets(readers, visible)
