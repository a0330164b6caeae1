"""What a reference in a formula points to: cells, a table's columns or a defined name."""

import functools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from ..xlsx.cells import Area, split_sheet, unescape
from ..xlsx.package import Package

# A defined name: its sheet, or None if it is the whole workbook's, and itself in lower case.
NameKey: TypeAlias = tuple[str | None, str]
_OTHER_WORKBOOK = re.compile(r"(?i)\[(?!0\])|\.xl\w+'?$")


def _items(specifier: str) -> list[str]:
    """The items of `[[#This Row],[Cost]]` in lower case. An apostrophe escapes the next sign."""
    found = re.findall(r"\[((?:'.|[^][])+)\]", specifier)
    return [re.sub("'(.)", r"\1", item).lower() for item in found]


class ExcelTable(NamedTuple):
    """An Excel table. `area` includes its header row and totals row, where it has them."""

    sheet: str
    area: Area
    columns: list[str]
    header_rows: int
    totals_rows: int

    def has(self, specifier: str) -> bool:
        """Whether the columns that a specifier names are there."""
        labels = {name.lower() for name in self.columns}
        return all(item in labels or item.startswith("#") for item in _items(specifier))

    def part(self, specifier: str, row: int) -> Area:
        """The cells that a specifier such as `[[#This Row],[Cost]]` selects."""
        items = _items(specifier)
        top, left, bottom, right = self.area
        first, last = top + self.header_rows, bottom - self.totals_rows
        spans = {
            "#all": (top, bottom),
            "#data": (first, last),
            "#this row": (row, row),
            "#headers": (top, first - 1),
            "#totals": (last + 1, bottom),
        }
        rows = [spans[item] for item in items if item in spans] or [spans["#data"]]
        labels = [name.lower() for name in self.columns]
        columns = [left + labels.index(item) for item in items if item in labels] or [left, right]
        return Area(min(rows)[0], min(columns), max(rows)[1], max(columns))


def _tables_on(package: Package, sheet: str) -> Iterator[tuple[str, ExcelTable]]:
    """Each table on a sheet, with its name in lower case."""
    for link in package.links(package.sheets[sheet]).values():
        if link.kind != "table":
            continue
        root = package.tree(link.target)
        if area := Area.parse(root.get("ref", "")):
            table = ExcelTable(
                sheet,
                area,
                columns=[unescape(each.get("name", "")) for each in root.iter("{*}tableColumn")],
                header_rows=int(root.get("headerRowCount", 1)),
                totals_rows=int(root.get("totalsRowCount", 0)),
            )
            yield root.get("displayName", "").lower(), table


@dataclass
class Scope:
    """A workbook's sheets in order, the text of each defined name, and its tables by name."""

    sheets: list[str]
    names: dict[NameKey, str] = field(default_factory=dict)
    tables: dict[str, ExcelTable] = field(default_factory=dict)

    @classmethod
    def of(cls, package: Package) -> "Scope":
        scope = cls(list(package.sheets))
        scope.names = {key: element.text or "" for key, element in package.names.items()}
        for sheet in package.sheets:
            scope.tables.update(_tables_on(package, sheet))
        return scope

    @functools.cached_property
    def numbers(self) -> dict[str, int]:
        """Each sheet's number from 0, by its case-folded name."""
        return {name.casefold(): number for number, name in enumerate(self.sheets)}

    def name_key(self, owner: str, name: str, sheet: str | None) -> NameKey | None:
        """The defined name that a formula on a sheet means by `owner!name` or `name`, if any."""
        home = sheet
        if owner:
            number = self.numbers.get(_unquoted(owner).casefold())
            home = None if number is None else self.sheets[number]
        keys = (home, name.lower()), (None, name.lower())
        return next((key for key in keys if key in self.names), None)

    def sheet_numbers(self, owner: str, sheet: str) -> range:
        """The sheets that a reference spans, as in `Jan:Dec!A1`; none if one is not there."""
        names = _unquoted(owner).split(":") if owner else [sheet]
        ends = [self.numbers.get(name.casefold(), -1) for name in names]
        return range(min(ends), max(ends) + 1) if min(ends) >= 0 else range(0)

    def table_part(self, text: str, sheet: str, row: int, column: int) -> tuple[int, Area] | None:
        """The sheet's number and the cells of `Costs[Year]`, or of `[Year]` within a table."""
        name, bracket, specifier = text.partition("[")
        specifier = bracket + specifier
        table = self.tables.get(name.lower()) if name else self._table_at(sheet, row, column)
        if table is None or not table.has(specifier):
            return None
        return self.numbers[table.sheet.casefold()], table.part(specifier, row)

    def _table_at(self, sheet: str, row: int, column: int) -> ExcelTable | None:
        for table in self.tables.values():
            if table.sheet == sheet and table.area.holds(row, column):
                return table
        return None


@functools.lru_cache(maxsize=1024)
def _unquoted(owner: str) -> str:
    return split_sheet(f"{owner}!")[0] or ""


def is_outside(owner: str) -> bool:
    """Whether what stands before a `!` is another workbook. `[0]` is this one."""
    return bool(owner and _OTHER_WORKBOOK.search(owner))
