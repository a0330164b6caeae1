"""Where a table's labels, units and plants are.

A "line" is a row when plants run down the sheet and a column when they run across, and a
"place" is a position along it.
"""

import functools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ...xlsx.cells import address, letters
from ..formats.rows import Rows
from ..messages import few
from ..words.cells import is_amount, is_blank, tidy
from ..words.labels import Label
from ..words.vocabulary import letters_of

_BLOCK = 500


@dataclass
class Layout:
    """`lines` are padded to one length; `plants` are numbers of lines."""

    source: Rows
    across: bool
    lines: list[list[Any]]
    header: int
    labels: dict[int, Label]
    units: int | None = None
    plants: list[int] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)
    lengths: list[int] = field(default_factory=list)  # of each line before padding
    # A table in long form is laid out anew. Then these are the places that tell its plants apart,
    # and for each line the row and column that each cell came from.
    keys: list[int] = field(default_factory=list)
    origins: list[dict[int, tuple[int, int]]] = field(default_factory=list)
    name: int | None = None  # the place of the plants' names
    strays: dict[str, str] = field(default_factory=dict)  # other numbers, and where they stand
    read: dict[Any, Any] = field(default_factory=dict, init=False)  # the columns read so far

    @property
    def is_long(self) -> bool:
        return bool(self.origins)

    def cell(self, line: int, place: int) -> str:
        """The address of a cell."""
        if self.is_long and place not in self.origins[line]:
            return self.line_name(line)
        row, column = (place, line) if self.across else (line, place)
        row, column = self.origins[line][place] if self.is_long else (row, column)
        return address(row + 1, column + 1)

    def line_name(self, line: int) -> str:
        if self.is_long:
            return f"row {min(self.origins[line].values())[0] + 1}"
        return f"column {letters(line + 1)}" if self.across else f"row {line + 1}"

    def line_names(self, lines: Sequence[int]) -> str:
        return few([self.line_name(line) for line in lines[:5]], len(lines), 5)

    @functools.cached_property
    def _headings(self) -> list[str]:
        return [tidy(cell) for cell in self.lines[self.header]]

    def heading(self, place: int) -> str:
        return self._headings[place]

    def unit(self, place: int) -> str:
        return "" if self.units is None else tidy(self.lines[self.units][place])

    def title(self, place: int) -> str:
        """The label, and its unit where a table in long form has it in several."""
        heading, unit = self.heading(place), self.unit(place)
        return f"{heading} [{unit}]" if unit and self.is_shared(place) else heading

    def is_shared(self, place: int) -> bool:
        """Whether, in long form, other places have this label in any spelling."""
        return self.is_long and self._spellings[letters_of(self.heading(place))] > 1

    @functools.cached_property
    def _spellings(self) -> Counter[str]:
        return Counter(map(letters_of, self._headings))

    @functools.cached_property
    def place_names(self) -> dict[int, str]:
        """What `--map` calls each place in use. A title that is not its own gains a position."""
        places = [
            p for p in range(len(self.lines[self.header])) if self.heading(p) or self.holds(p)
        ]
        titles = {place: self.title(place) for place in places}
        counts = Counter(map(letters_of, titles.values()))
        for place, title in titles.items():
            if not letters_of(title) or (counts[letters_of(title)] > 1 and not self.is_long):
                position = f"row {place + 1}" if self.across else f"column {letters(place + 1)}"
                titles[place] = f"{title}, {position}" if title else position
        return titles

    def column(self, place: int) -> list[Any]:
        """What each plant has at a place."""
        return self._columns[place][0]

    def text(self, place: int) -> str:
        """The column's text cells, a line each: far quicker to search than a million strings."""
        return "\n".join(self._columns[place][1])

    def others(self) -> list[int]:
        """The places that hold something but no input. Titles and notes hold nothing."""
        return [p for p in range(len(self._columns)) if p not in self.labels and self.holds(p)]

    def holds_years(self, place: int) -> bool:
        return not any(map(is_amount, set(self.column(place))))

    def holds(self, place: int) -> bool:
        label = self.lines[self.header][place]
        return any(not is_blank(cell) and cell != label for cell in self.column(place))

    @functools.cached_property
    def _columns(self) -> list[tuple[list[Any], list[str]]]:
        """Made a block at a time, so that each cell is fetched from memory once."""
        columns: list[tuple[list[Any], list[str]]] = [([], []) for _ in self.lines[self.header]]
        for start in range(0, len(self.plants), _BLOCK):
            block = (self.lines[line] for line in self.plants[start : start + _BLOCK])
            for (column, text), cells in zip(columns, zip(*block, strict=True), strict=True):
                column += cells
                texts = cells if self.source.delimited else [c for c in cells if type(c) is str]
                text.append("\n".join(texts))
        return columns
