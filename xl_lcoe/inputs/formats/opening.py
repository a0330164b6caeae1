"""The rows of a table file of any kind, from the sheet that is named or looks likeliest."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from ...engine.errors import InputError, show, suggest
from ...files.disk import check_size, open_input
from ...xlsx.cells import sheet_named
from ...xlsx.package import OLE_MARK, ZIP_MARK, Package
from ..words.labels import says
from .delimited import read_delimited
from .rows import LEAST_NUMBERS, Rows

_MOST_NAMED = 8


class Merit(NamedTuple):
    """How much like the table sought some rows look. Sheets of one `grade` above 0 are rivals."""

    grade: int
    labels: int


class Sheets(NamedTuple):
    """What reads each sheet of a workbook, and which of them its user sees."""

    readers: Mapping[str, Callable[[], Rows]]
    visible: list[str]


def _sheets(path: Path, most: int) -> Sheets:
    from .xls_ods_rows import is_ods, ods_sheets, xls_sheets
    from .xlsx_rows import read_sheet

    with open_input(path) as file:
        check_size(path, path.stat().st_size)
        data = file.read()
    if data.startswith(OLE_MARK) and "EncryptedPackage".encode("utf-16-le") not in data:
        return Sheets(*xls_sheets(data, str(path)))
    if is_ods(data):
        return Sheets(*ods_sheets(data, str(path)))
    package = Package(data, str(path))
    readers = {name: partial(read_sheet, package, name, most) for name in package.sheets}
    return Sheets(readers, list(package.visible_sheets))


def _listed(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


def _named(sheet: str, names: Iterable[str], book: object) -> str:
    if name := sheet_named(sheet, names := list(names)):
        return name
    hint = suggest(sheet, names) if len(names) > _MOST_NAMED else ""
    listed = _listed(names) or "no other"
    raise InputError(f"{book} has no sheet {show(sheet)}: it has {listed}.{hint}")


def several_sheets(rows: Rows) -> str:
    listed = _listed([rows.sheet or "", *rows.rivals])
    return f"{rows.name.rpartition(', sheet ')[0]} has several sheets of plants ({listed})"


def best_rows(
    path: Path, sheet: str | None, most: int, rate: Callable[[list[list[Any]]], Merit]
) -> Rows:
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
    readers, rivals = {name: cache(reader) for name, reader in sheets.readers.items()}, []
    if sheet is not None:
        best = _named(sheet, readers, path)
    elif not sheets.visible:
        raise InputError(f"{path} has no visible sheet")
    else:
        merits = {name: rate(readers[name]().cells) for name in sheets.visible}
        if any(
            merit.labels >= LEAST_NUMBERS for n, merit in merits.items() if not says(n, "results")
        ):
            merits = {n: m for n, m in merits.items() if m.grade > 1 or not says(n, "results")}
        best = max(merits, key=merits.__getitem__)
        rivals = [n for n in merits if n != best and merits[n].grade == merits[best].grade > 0]
    others = {name: readers[name] for name in sheets.visible if name != best}
    return replace(readers[best](), sheet=best, others=others, rivals=tuple(rivals))


def read_rows(
    path: Path, sheet: str | None, most: int, rate: Callable[[list[list[Any]]], Merit]
) -> Rows:
    """`best_rows`, where no other sheet may be as good."""
    if (rows := best_rows(path, sheet, most, rate)).rivals:
        raise InputError(f"{several_sheets(rows)}: give --sheet")
    return rows


def sibling(rows: Rows, sheet: str) -> Rows:
    """Another sheet of the same workbook."""
    return rows.others[_named(sheet, rows.others, f"--with-sheet: beside {rows.name}, the file")]()


def siblings(rows: Rows) -> Iterator[tuple[str, Rows]]:
    """The other visible sheets that can be read. One that is not used spoils nothing."""
    for name, read in rows.others.items():
        with contextlib.suppress(InputError):
            yield name, read()
