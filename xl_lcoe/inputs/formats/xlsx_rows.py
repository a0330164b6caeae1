"""The rows of a sheet. calamine reads the values; what it does not tell is looked up in the XML.

It gives an error cell and a formula without a saved value as blanks, which would pass as
defaults, and it does not say which numbers are shown as percentages.
"""

import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

import python_calamine as calamine

from ...engine.errors import InputError
from ...engine.values import AnyValue
from ...xlsx.cells import Area, CellError, address, column_number
from ...xlsx.format_codes import shows_percent, without_fixed_text
from ...xlsx.package import Package
from .rows import LEAST_NUMBERS, NO_DATE, Percent, Rows, TableCells, Unreadable, too_many

_BUILT_IN_PERCENT = {"9", "10"}
_BUILT_IN_DATES = {
    str(number) for number in (*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59))
}
# A saved value of ten million or more, which is past the last day that a date can be.
_HUGE = re.compile(rb"v>-?(?:\d{8}|[\d.]+[eE]\+?0*(?:[7-9]|[1-9]\d))[^<]*<")
MOST_SHEET_CELLS = 50_000_000  # calamine holds the whole rectangle, blanks included
_LONGEST_ROW = 2**26  # bytes of XML
_SHORTEST_PLANT_ROW = 50  # bytes of XML
_ERROR_TYPE = rb"t=[\"']e[\"']"
_TAG = rb"<(?:\w+:)?"
_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_FILLED = re.compile(_TAG + rb"c\s[^>]*?\br=[\"']([A-Z]+)(\d+)[^>]*(?<!/)>")
_FORMULA = re.compile(_TAG + rb"f[\s>/]")
# The end of a formula that no saved value follows.
_UNSAVED = re.compile(rb"(?:</(?:\w+:)?f>|" + _TAG + rb"f\s[^>]*/>)\s*(?!\s|<[\w:]*v[^>/]*>[^<])")


def _pieces(package: Package, part: str) -> Iterator[bytes]:
    """The sheet's XML in pieces that end at the end of a row."""
    rest = b""
    for chunk in package.chunks(part):
        whole, end, rest = (rest + chunk).rpartition(b"row>")
        yield whole + end
        if len(rest) > _LONGEST_ROW:
            raise InputError(f"{package.name} is damaged: a row of {part} never ends")
    yield rest


def _check_count(package: Package, part: str, most: int) -> None:
    """Refuse a sheet of more than `most` plants, before it is held in memory."""
    if package.size(part) < most * _SHORTEST_PLANT_ROW:
        return
    count = 0
    for piece in _pieces(package, part):
        for row in _ROW_END.split(piece):
            values, texts = row.count(b"v>") // 2, row.count(b't="s"')
            if values - texts >= LEAST_NUMBERS:
                count += 1
        if count > most:
            raise too_many(package.name, most)


def _shows_date(code: str) -> bool:
    return bool(re.search("(?i)[dmyhs]", without_fixed_text(code)))


def _styles(package: Package, built_in: set[str], shows: Callable[[str], bool]) -> bytes:
    """A pattern for the style attribute of the cells that have one kind of number format.

    The kind is given by the ids of its `built_in` formats and by a test of a custom format's code.
    The pattern is empty if no style is of that kind.
    """
    if not (part := package.linked(package.main, "styles")):
        return b""
    styles = package.tree(part)
    chosen = set(built_in)
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        if shows(custom.get("formatCode", "")):
            chosen.add(custom.get("numFmtId"))
        else:
            chosen.discard(custom.get("numFmtId"))
    formats = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    numbers = [b"%d" % number for number, style in formats if style.get("numFmtId") in chosen]
    return rb"s=[\"'](?:%b)\b" % b"|".join(numbers) if numbers else b""


def _impossible_dates(package: Package, piece: bytes) -> list[tuple[int, int]]:
    """The cells that are formatted as dates and hold a number past the year 9999."""
    if not _HUGE.search(piece):
        return []
    dates = _styles(package, _BUILT_IN_DATES, _shows_date)
    if not dates:
        return []
    marked = _cells_with(package, piece, dates)
    return [(row, column) for row, column, saved in marked if _HUGE.match(b"v>%b<" % saved)]


def _without_values(package: Package, part: str, cells: list[tuple[int, int]]) -> bytes:
    """A copy of the file with some cells emptied, for calamine aborts on an impossible date."""
    copy = Package(package.data, package.name)
    addresses = {address(*cell) for cell in cells}
    for cell in copy.edit(part).iter("{*}c"):
        if cell.get("r") in addresses:
            cell[:] = []
    return copy.to_bytes()


def _cells_with(
    package: Package, piece: bytes, attribute: bytes
) -> Iterator[tuple[int, int, bytes]]:
    """Row, column and saved text of each filled cell that has the attribute."""
    cell = _TAG + rb"c(\s[^>]*?)?\s" + attribute + rb"([^>]*)(?<!/)>"
    for match in re.finditer(cell + rb".*?</(?:\w+:)?c>", piece, re.DOTALL):
        place = re.search(rb"\br=[\"']([A-Z]+)(\d+)", (match[1] or b"") + match[2])
        if not place:
            raise InputError(f"{package.name} omits cell addresses: open it and save it again")
        saved = re.search(rb"[<:]v>([^<]*)<", match[0])
        yield int(place[2]), column_number(place[1].decode()), saved[1] if saved else b""


def _put(rows: list[TableCells], row: int, column: int, value: object) -> None:
    rows.extend([] for _ in range(row - len(rows)))
    rows[row - 1].extend([""] * (column - len(rows[row - 1])))
    rows[row - 1][column - 1] = value


def _get(rows: list[TableCells], row: int, column: int) -> AnyValue:
    return rows[row - 1][column - 1] if row <= len(rows) and column <= len(rows[row - 1]) else ""


def spread_merged(rows: list[TableCells], merged: Iterable[Area]) -> None:
    """Put a merged cell's value in every cell that it covers."""
    width = max(map(len, rows), default=0)
    for area in merged:
        value = _get(rows, area.top, area.left)
        within = area._replace(bottom=min(area.bottom, len(rows)), right=min(area.right, width))
        for cell in within.cells():
            _put(rows, *cell, value)


def _put_calculated_values(package: Package, name: str, rows: list[TableCells]) -> None:
    """Put into `rows` the calculated value of each formula on the sheet `name`."""
    from ...calc.audit import Audit
    from ...calc.live_book import LiveBook
    from ...calc.saving import new_values

    found = Audit(LiveBook(package, {}))
    for number, formula in enumerate(found.book.formulas):
        if formula.sheet == name:
            unknown = Unreadable(f"the formula has no saved value, and {found.why(number)}")
            blank = unknown if found.values[number] is None else ""
            for cell, value in new_values(found, number).items():
                _put(rows, *cell, blank if value is None else value)


@dataclass
class _XmlFacts:
    """What a sheet's XML shows and calamine does not. A cell is given by its row and column."""

    height: int = 0
    width: int = 0
    percents: list[tuple[int, int]] = field(default_factory=list)
    impossible_dates: list[tuple[int, int]] = field(default_factory=list)
    errors: list[tuple[int, int, bytes]] = field(default_factory=list)  # with the error's text
    has_formulas: bool = False
    lacks_saved_values: bool = False


def _xml_facts(package: Package, part: str) -> _XmlFacts:
    facts = _XmlFacts()
    percent_styles = _styles(package, _BUILT_IN_PERCENT, shows_percent)
    for piece in _pieces(package, part):
        if filled := _FILLED.findall(piece):
            last_row = int(filled[-1][1])
            columns = {column for column, _ in filled}
            facts.height = max(facts.height, last_row)
            facts.width = max(facts.width, *(column_number(each.decode()) for each in columns))
        if percent_styles:
            facts.percents += [cell[:2] for cell in _cells_with(package, piece, percent_styles)]
        facts.impossible_dates += _impossible_dates(package, piece)
        if re.search(_ERROR_TYPE, piece):
            facts.errors += _cells_with(package, piece, _ERROR_TYPE)
        if _FORMULA.search(piece):
            facts.has_formulas = True
            facts.lacks_saved_values = facts.lacks_saved_values or bool(_UNSAVED.search(piece))
    return facts


def _read_with_calamine(
    package: Package, name: str, facts: _XmlFacts
) -> tuple[list[TableCells], list[Area]]:
    """A sheet's values and its merged areas."""
    data = package.data
    if facts.impossible_dates:
        data = _without_values(package, package.sheets[name], facts.impossible_dates)
    try:
        sheet = calamine.load_workbook(io.BytesIO(data)).get_sheet_by_name(name)
        rows: list[TableCells] = list(sheet.to_python(skip_empty_area=False))
    except calamine.CalamineError as error:
        if not facts.errors:  # it also refuses error values newer than itself
            raise InputError(f"{package.name} is damaged or cut short ({error})") from None
        raise InputError(f"{package.name}: sheet {name} holds an error value ({error})") from None
    merged = [
        Area(top + 1, left + 1, bottom + 1, right + 1)
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
    ]
    return rows, merged


def read_sheet(package: Package, name: str, most: int) -> Rows:
    """The values of a sheet. A merged cell's value stands in every cell that it covers."""
    part = package.sheets[name]
    _check_count(package, part, most)
    facts = _xml_facts(package, part)
    if facts.height * facts.width > MOST_SHEET_CELLS:
        raise InputError(
            f"{package.name}: sheet {name} reaches {Area.at(facts.height, facts.width)}, which is"
            " too far to read: delete the stray cells, or save the table alone"
        )
    rows, merged = _read_with_calamine(package, name, facts)
    for row, column, text in facts.errors:
        _put(rows, row, column, CellError.spelled(text.decode()))
    if facts.lacks_saved_values or (facts.has_formulas and package.wants_recalculating):
        _put_calculated_values(package, name, rows)
    for cell in facts.impossible_dates:
        _put(rows, *cell, NO_DATE)
    for cell in facts.percents:
        value = _get(rows, *cell)
        if type(value) in (float, int):
            _put(rows, *cell, Percent(value))
    spread_merged(rows, merged)
    return Rows(f"{package.name}, sheet {name}", rows)
