"""The rows of a sheet. calamine reads the values; what it does not tell is looked up in the XML.

It gives an error cell and a formula without a saved value as blanks, which would pass as
defaults, and it does not say which numbers are shown as percentages.
"""

import io
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import python_calamine as calamine

from ...engine.errors import InputError
from ...xlsx.cells import Area, CellError, address, column_number
from ...xlsx.package import Package
from .rows import LEAST_NUMBERS, NO_DATE, Percent, Rows, Unreadable, too_many

_BUILT_IN_PERCENT = {"9", "10"}
_BUILT_IN_DATES = {str(number) for number in (*range(14, 23), *range(27, 37), *range(45, 59))} - {
    "48",
    "49",
}
_LITERALS = r'"[^"]*"|[\\_*].|\[[^]]*\]'  # in a number format
_HUGE = re.compile(rb"v>-?(?:\d{8}|[\d.]+[eE]\+?0*(?:[7-9]|[1-9]\d))[^<]*<")
MOST_CELLS = 50_000_000  # calamine holds the whole rectangle, blanks included
_TAG = rb"<(?:\w+:)?"
_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_FILLED = re.compile(_TAG + rb"c\s[^>]*?\br=[\"']([A-Z]+)(\d+)[^>]*(?<!/)>")
_FORMULA = re.compile(_TAG + rb"f[\s>/]")
_UNSAVED = re.compile(rb"(?:</(?:\w+:)?f>|" + _TAG + rb"f\s[^>]*/>)\s*(?!\s|<[\w:]*v[^>/]*>[^<])")


def _pieces(package: Package, part: str) -> Iterator[bytes]:
    """The sheet's XML in pieces that end at the end of a row."""
    rest = b""
    for chunk in package.chunks(part):
        whole, end, rest = (rest + chunk).rpartition(b"row>")
        yield whole + end
        if len(rest) > 1 << 26:
            raise InputError(f"{package.name} is damaged: a row of {part} never ends")
    yield rest


def _check_count(package: Package, part: str, most: int) -> None:
    if package.size(part) < most * 50:
        return
    count = 0
    for piece in _pieces(package, part):
        for row in _ROW_END.split(piece):
            count += row.count(b"v>") // 2 - row.count(b't="s"') >= LEAST_NUMBERS
        if count > most:
            raise too_many(package.name, most)


def shows_percent(code: str) -> bool:
    """Whether a number format multiplies by 100."""
    return "%" in re.sub(_LITERALS, "", code)


def _shows_date(code: str) -> bool:
    return bool(re.search("(?i)[dmyhs]", re.sub(_LITERALS, "", code)))


def _styles(package: Package, built_in: set[str], shows: Callable[[str], bool]) -> bytes:
    """A pattern for the attribute of the cells whose number format is of some kind."""
    if not (part := package.linked(package.main, "styles")):
        return b""
    styles, chosen = package.tree(part), set(built_in)
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        is_chosen = shows(custom.get("formatCode", ""))
        (chosen.add if is_chosen else chosen.discard)(custom.get("numFmtId"))
    formats = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    numbers = [b"%d" % number for number, style in formats if style.get("numFmtId") in chosen]
    return rb"s=[\"'](?:%b)\b" % b"|".join(numbers) if numbers else b""


def _no_dates(package: Package, piece: bytes) -> list[tuple[int, int]]:
    """The cells that are formatted as dates and hold a number past the year 9999."""
    dates = _styles(package, _BUILT_IN_DATES, _shows_date) if _HUGE.search(piece) else b""
    marked = _marked(package, piece, dates) if dates else ()
    return [(row, column) for row, column, saved in marked if _HUGE.match(b"v>%b<" % saved)]


def _without_values(package: Package, part: str, cells: list[tuple[int, int]]) -> bytes:
    """A copy of the file for calamine, which would abort on such a date."""
    copy, addresses = Package(package.data, package.name), {address(*cell) for cell in cells}
    for cell in copy.edit(part).iter("{*}c"):
        if cell.get("r") in addresses:
            cell[:] = []
    return copy.to_bytes()


def _marked(package: Package, piece: bytes, attribute: bytes) -> Iterator[tuple[int, int, bytes]]:
    """Row, column and saved text of each filled cell that has the attribute."""
    cell = _TAG + rb"c(\s[^>]*?)?\s" + attribute + rb"([^>]*)(?<!/)>"
    for match in re.finditer(cell + rb".*?</(?:\w+:)?c>", piece, re.DOTALL):
        place = re.search(rb"\br=[\"']([A-Z]+)(\d+)", (match[1] or b"") + match[2])
        if not place:
            raise InputError(f"{package.name} omits cell addresses: open it and save it again")
        saved = re.search(rb"[<:]v>([^<]*)<", match[0])
        yield int(place[2]), column_number(place[1].decode()), saved[1] if saved else b""


def _put(rows: list[list[Any]], row: int, column: int, value: Any) -> None:
    rows.extend([] for _ in range(row - len(rows)))
    rows[row - 1].extend([""] * (column - len(rows[row - 1])))
    rows[row - 1][column - 1] = value


def _get(rows: list[list[Any]], row: int, column: int) -> Any:
    return rows[row - 1][column - 1] if row <= len(rows) and column <= len(rows[row - 1]) else ""


def spread_merged(rows: list[list[Any]], merged: Iterable[Area]) -> None:
    """Put a merged cell's value in every cell that it covers."""
    width = max(map(len, rows), default=0)
    for area in merged:
        value = _get(rows, area.top, area.left)
        within = area._replace(bottom=min(area.bottom, len(rows)), right=min(area.right, width))
        for cell in within.cells():
            _put(rows, *cell, value)


def _recalculated(package: Package, name: str, rows: list[list[Any]]) -> None:
    from ...calc.audit import Audit
    from ...calc.live_book import LiveBook
    from ...calc.saving import new_values

    found = Audit(LiveBook(package, {}))
    for number, formula in enumerate(found.calculation.formulas):
        if formula.sheet == name:
            unknown = Unreadable(f"the formula has no saved value, and {found.why(number)}")
            blank = unknown if found.values[number] is None else ""
            for cell, value in new_values(found, number).items():
                _put(rows, *cell, blank if value is None else value)


def read_sheet(package: Package, name: str, most: int) -> Rows:
    """The values of a sheet. A merged cell's value stands in every cell that it covers."""
    part = package.sheets[name]
    _check_count(package, part, most)
    styles = _styles(package, _BUILT_IN_PERCENT, shows_percent)
    no_dates: list[tuple[int, int]] = []
    percents: list[tuple[int, int]] = []
    errors: list[tuple[int, int, bytes]] = []
    height = width = 0
    formulas = unsaved = False
    for piece in _pieces(package, part):
        if filled := _FILLED.findall(piece):
            height = max(height, int(filled[-1][1]))
            width = max(width, *(column_number(c.decode()) for c in {cell[0] for cell in filled}))
        if styles:
            percents += [cell[:2] for cell in _marked(package, piece, styles)]
        no_dates += _no_dates(package, piece)
        if re.search(rb"t=[\"']e[\"']", piece):
            errors += _marked(package, piece, rb"t=[\"']e[\"']")
        if _FORMULA.search(piece):
            formulas, unsaved = True, unsaved or bool(_UNSAVED.search(piece))
    if height * width > MOST_CELLS:
        raise InputError(
            f"{package.name}: sheet {name} reaches {Area.at(height, width)}, which is too far to"
            " read: delete the stray cells, or save the table alone"
        )
    data = _without_values(package, part, no_dates) if no_dates else package.data
    try:
        sheet = calamine.load_workbook(io.BytesIO(data)).get_sheet_by_name(name)
        rows: list[list[Any]] = list(sheet.to_python(skip_empty_area=False))
    except calamine.CalamineError as error:
        if not errors:  # it also refuses error values newer than itself
            raise InputError(f"{package.name} is damaged or cut short ({error})") from None
        raise InputError(f"{package.name}: sheet {name} holds an error value ({error})") from None
    for row, column, text in errors:
        _put(rows, row, column, CellError.spelled(text.decode()))
    if unsaved or (formulas and package.wants_recalculating):
        _recalculated(package, name, rows)
    for cell in no_dates:
        _put(rows, *cell, NO_DATE)
    for cell in percents:
        if type(value := _get(rows, *cell)) in (float, int):
            _put(rows, *cell, Percent(value))
    corners = sheet.merged_cell_ranges or ()
    spread_merged(rows, (Area(*(n + 1 for n in (*first, *last))) for first, last in corners))
    return Rows(f"{package.name}, sheet {name}", rows)
