"""The rows of .xls and .ods sheets.

calamine reads both, but gives an error value as a blank and does not say what is shown as a
percentage. So xlrd reads the one, and the other's XML is read here.
"""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from ...engine.errors import InputError
from ...files.disk import check_size
from ...xlsx.cells import Area, CellError
from ...xlsx.package import Element, parse_xml, reading, tag
from .rows import NO_DATE, Percent, Rows, Unreadable
from .xlsx_rows import MOST_CELLS, shows_percent, spread_merged

Readers: TypeAlias = tuple[dict[str, Callable[[], Rows]], list[str]]
_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?])|Err:\d+")


def _xls_cell(book: Any, cell: Any) -> Any:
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


def _xls_rows(book: Any, sheet: Any, name: str) -> Rows:
    with reading(name, OverflowError):
        rows = [[_xls_cell(book, cell) for cell in row] for row in sheet.get_rows()]
    merged = (
        Area(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells
    )
    spread_merged(rows, merged)
    return Rows(f"{name}, sheet {sheet.name}", rows)


def xls_sheets(data: bytes, name: str) -> Readers:
    """(What reads each sheet, the visible ones.)"""
    import xlrd

    with reading(name, Exception):  # xlrd fails in every way on a damaged file
        try:
            book = xlrd.open_workbook(
                file_contents=data, formatting_info=True, logfile=io.StringIO()
            )
        except xlrd.XLRDError as error:
            if "encrypted" in str(error):
                raise InputError(f"{name} is encrypted: save a copy without the password") from None
            raise
    readers: dict[str, Callable[[], Rows]] = {
        sheet.name: partial(_xls_rows, book, sheet, name) for sheet in book.sheets()
    }
    return readers, [sheet.name for sheet in book.sheets() if not sheet.visibility]


def is_ods(data: bytes) -> bool:
    try:
        return "content.xml" in zipfile.ZipFile(io.BytesIO(data)).namelist()
    except (zipfile.BadZipFile, OSError, ValueError):
        return False


def _attributes(element: Element) -> dict[str, str]:
    """By their names alone. LibreOffice's own value-type comes last, and so counts."""
    return {key.rpartition("}")[2]: value for key, value in element.items()}


def _ods_text(element: Element) -> Iterator[str]:
    yield element.text or ""
    for part in element:
        if tag(part) in ("s", "tab", "line-break"):
            yield " "
        elif tag(part) != "annotation":
            yield from _ods_text(part)
        yield part.tail or ""


def _ods_cell(cell: Element, about: dict[str, str]) -> Any:
    kind = about.get("value-type")
    text = "\n".join("".join(_ods_text(line)) for line in cell if tag(line) == "p")
    if kind == "error" or ("formula" in about and _ERROR.fullmatch(text)):
        return CellError.spelled(text)
    if kind in ("float", "currency", "percentage"):
        return (Percent if kind == "percentage" else float)(about["value"])
    if kind == "boolean":
        return about["boolean-value"] == "true"
    if kind is None and "formula" in about and not len(cell):
        return Unreadable("the formula has no saved value")
    return about.get("date-value", text)


def _ods_rows(table: Element, name: str) -> Rows:
    rows: list[list[Any]] = []
    merged, height, size = [], 0, 0
    with reading(name):
        for row in table.iter("{*}table-row"):
            values: list[Any] = []
            width = 0
            for cell in row:
                about = _attributes(cell)
                repeats, value = (
                    int(about.get("number-columns-repeated", 1)),
                    _ods_cell(cell, about),
                )
                if value != "":  # blanks are repeated to the sheet's edge, so they are only counted
                    _check_cells(name, size + width + repeats)
                    values += [""] * (width - len(values)) + [value] * repeats
                    spans = (int(about.get(f"number-{k}-spanned", 1)) for k in ("rows", "columns"))
                    merged.append(Area.at(height + 1, width + 1, *spans))
                width += repeats
            repeats = int(_attributes(row).get("number-rows-repeated", 1))
            if values:
                _check_cells(name, size := size + len(values) * repeats + height - len(rows))
                rows += [[] for _ in range(height - len(rows))]
                rows += [list(values) for _ in range(repeats)]
            height += repeats
    spread_merged(rows, (area for area in merged if area.shape != (1, 1)))
    return Rows(f"{name}, sheet {_attributes(table)['name']}", rows)


def _check_cells(name: str, count: int) -> None:
    if count > MOST_CELLS:
        raise InputError(f"{name} reaches too far to read: save the table alone")


def ods_sheets(data: bytes, name: str) -> Readers:
    """(What reads each sheet, the visible ones.)"""
    with reading(name):
        archive = zipfile.ZipFile(io.BytesIO(data))
        check_size(Path(name), archive.getinfo("content.xml").file_size)
        manifest = "META-INF/manifest.xml"
        if manifest in archive.namelist() and b"encryption-data" in archive.open(manifest).read(
            10**6
        ):
            raise InputError(f"{name} is encrypted: save a copy without the password")
        root = parse_xml(archive.read("content.xml"))
        tables = {
            _attributes(t)["name"]: t for t in root.iterfind("{*}body/{*}spreadsheet/{*}table")
        }
    hidden = {
        _attributes(each.getparent()).get("name")
        for each in root.iterfind("{*}automatic-styles/{*}style/{*}table-properties")
        if _attributes(each).get("display") == "false"
    }
    readers: dict[str, Callable[[], Rows]] = {
        sheet: partial(_ods_rows, table, name) for sheet, table in tables.items()
    }
    return readers, [n for n, t in tables.items() if _attributes(t).get("style-name") not in hidden]
