"""The rows of a table file of any kind, from the sheet that is named or looks likeliest."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from ...engine.errors import InputError, show, suggest
from ...files.disk import check_size, open_input
from ...xlsx.cells import sheet_named
from ...xlsx.package import OLE_MARK, ZIP_MARK, Package
from ..words.label_index import has_word_for
from .delimited import read_delimited
from .rows import COMPLETE, LEAST_NUMBERS, UNLIKELY, Merit, RateRows, Rows, Sheets

_MOST_SHEETS_NAMED = 8


def _sheets(path: Path, most: int) -> Sheets:
    from .xls_ods_rows import is_ods, ods_sheets, xls_sheets
    from .xlsx_rows import read_sheet

    with open_input(path) as file:
        check_size(path, path.stat().st_size)
        data = file.read()
    if data.startswith(OLE_MARK) and "EncryptedPackage".encode("utf-16-le") not in data:
        return xls_sheets(data, str(path))
    if is_ods(data):
        return ods_sheets(data, str(path))
    package = Package(data, str(path))
    readers = {name: partial(read_sheet, package, name, most) for name in package.sheets}
    return Sheets(readers, list(package.visible_sheets))


def _listed(names: list[str]) -> str:
    more = len(names) - _MOST_SHEETS_NAMED
    return ", ".join(names[:_MOST_SHEETS_NAMED]) + (f" and {more} more" if more > 0 else "")


def _matching_sheet(sheet: str, names: list[str], book: object) -> str:
    """The one of `names` that the user means by `sheet`. `book` is what an error calls the file."""
    if name := sheet_named(sheet, names):
        return name
    hint = suggest(sheet, names) if len(names) > _MOST_SHEETS_NAMED else ""
    listed = _listed(names) or "no other"
    raise InputError(f"{book} has no sheet {show(sheet)}: it has {listed}.{hint}")


def several_sheets(rows: Rows) -> str:
    """The message that other sheets look as much like the table as this one does."""
    listed = _listed([rows.sheet or "", *rows.rivals])
    return f"{rows.name.rpartition(', sheet ')[0]} has several sheets of plants ({listed})"


def _best_sheet(merits: dict[str, Merit]) -> tuple[str, list[str]]:
    """The name of the likeliest sheet, and the names of those that are as likely."""
    of_results = {name for name in merits if has_word_for(name, "results")}
    if any(merits[name].labels >= LEAST_NUMBERS for name in merits.keys() - of_results):
        # A sheet of results repeats some inputs, so it competes only if it has them all.
        merits = {
            name: merit
            for name, merit in merits.items()
            if name not in of_results or merit.grade == COMPLETE
        }
    best = max(merits, key=lambda name: merits[name])
    grade = merits[best].grade
    if grade == UNLIKELY:
        return best, []
    return best, [name for name in merits if name != best and merits[name].grade == grade]


def best_rows(path: Path, sheet: str | None, most: int, rate: RateRows) -> Rows:
    """The cells of a text file, or of the sheet named or else rated best by `rate`."""
    start = b""
    if not path.exists() or path.is_file():  # a pipe can be read only once, and is text
        with open_input(path) as file:
            start = file.read(4)
    if start not in (ZIP_MARK, OLE_MARK):
        if sheet is not None:
            raise InputError(f"{path} is a text file, so it has no sheet {show(sheet)}")
        return read_delimited(path, most, rate)
    sheets = _sheets(path, most)
    readers = {name: cache(reader) for name, reader in sheets.readers.items()}
    rivals: list[str] = []
    if sheet is not None:
        best = _matching_sheet(sheet, list(readers), path)
    elif not sheets.visible:
        raise InputError(f"{path} has no visible sheet")
    else:
        best, rivals = _best_sheet({name: rate(readers[name]().cells) for name in sheets.visible})
    others = {name: readers[name] for name in sheets.visible if name != best}
    return replace(readers[best](), sheet=best, others=others, rivals=tuple(rivals))


def read_rows(path: Path, sheet: str | None, most: int, rate: RateRows) -> Rows:
    """As `best_rows`, but it refuses a workbook in which another sheet is as likely."""
    if (rows := best_rows(path, sheet, most, rate)).rivals:
        raise InputError(f"{several_sheets(rows)}: give --sheet")
    return rows


def sibling(rows: Rows, sheet: str) -> Rows:
    """Another sheet of the same workbook."""
    book = f"--with-sheet: beside {rows.name}, the file"
    read = rows.others[_matching_sheet(sheet, list(rows.others), book)]
    return read()


def siblings(rows: Rows) -> Iterator[tuple[str, Rows]]:
    """The name and rows of each other visible sheet. One that cannot be read is passed over."""
    for name, read in rows.others.items():
        with contextlib.suppress(InputError):
            yield name, read()
