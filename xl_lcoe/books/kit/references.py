"""Formulas that name cells by key, and what the keys stand for.

[key]             a single cell or a range; in a table, first the same row of that column
[key-1]           in a table, the row above
[table.key]       a whole column
[table.key@]      the same row of another table
[table.key@2]     a row by number from 0, or from the end if negative
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from ...xlsx.cells import Area, letters, quoted

ROW = "\0"  # stands for the row number in a formula that is copied down
_KEY = re.compile(
    r"\[(?:(?P<table>\w+)\.)?(?P<key>\w+)(?:(?P<above>-1)|(?P<at>@)(?P<number>-?\d+)?)?\]"
)


class F(str):
    """A formula, without its `=`. Any other string is text, whatever it starts with."""


class ArrayF(F):
    """A formula of one cell that works through its ranges, as after Ctrl+Shift+Enter."""


class Place(NamedTuple):
    """A cell or a range, with the name of its sheet."""

    sheet: str
    area: Area

    def seen_from(self, sheet: str = "") -> str:
        """Its absolute address, as a formula on that sheet writes it."""
        return self.prefix_from(sheet) + self.area.absolute

    def prefix_from(self, sheet: str) -> str:
        return "" if sheet == self.sheet else f"{quoted(self.sheet)}!"


class Within(NamedTuple):
    """The table that a formula stands in, and its row there; None for every row."""

    table: str
    row: int | None


@dataclass
class References:
    """Where each key is. Public keys are also defined names, and a promise to users."""

    places: dict[str, Place] = field(default_factory=dict)
    public: dict[str, Place] = field(default_factory=dict)

    def add(self, key: str, place: Place, *, public: bool = False) -> None:
        if key in self.places:
            raise KeyError(f"{key} is used twice")
        self.places[key] = place
        if public:
            self.public[key] = place

    def resolve(self, formula: str, sheet: str, within: Within | None = None) -> str:
        """The formula with an address or a defined name in place of each key."""
        return _KEY.sub(lambda match: self._spell(match, sheet, within), formula)

    def _spell(self, match: re.Match[str], sheet: str, within: Within | None) -> str:
        table, key = match["table"], match["key"]
        is_same_row = bool(match["at"])
        if not table and within and f"{within.table}.{key}" in self.places:
            table = within.table
            is_same_row = True
        if not table:
            is_in_long_table = within is not None and within.row is None
            if key in self.public and not is_in_long_table:
                return key
            return self.places[key].seen_from(sheet)
        place = self.places[f"{table}.{key}"]
        area = place.area
        if match["number"]:
            row = range(area.top, area.bottom + 1)[int(match["number"])]
            return Place(place.sheet, Area.at(row, area.left)).seen_from(sheet)
        if not is_same_row or not within:
            return place.seen_from(sheet)
        column = place.prefix_from(sheet) + letters(area.left)
        if within.row is None:
            return column + ROW
        row = area.top + within.row
        return f"{column}{row - 1 if match['above'] else row}"
