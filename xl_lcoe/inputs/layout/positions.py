"""Where a table's labels, units and plants are.

A "line" is a row when plants run down the sheet and a column when they run across, and a
"place" is a position along it.
"""

import functools
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from ...xlsx.cells import address, letters
from ..formats.rows import Rows, TableCells
from ..messages import few
from ..words.cells import is_amount, is_blank, tidy
from ..words.labels import Label
from ..words.vocabulary import letters_of

_LINES_A_BLOCK = 500
_MOST_LINES_NAMED = 5

if TYPE_CHECKING:
    from ..reading.values import Values


class _PlantCells(NamedTuple):
    """The plants' cells at one place, and the text of those cells for each block of lines."""

    cells: TableCells
    texts: list[str]


@dataclass
class Layout:
    """The cells of one table, and which of them are its labels, its units and its plants."""

    source: Rows
    across: bool  # each plant is a column
    lines: list[TableCells]  # padded to one length
    header: int  # the number of the line of labels
    labels: dict[int, Label]  # for each place that gives an input
    units: int | None = None  # the number of the line of units
    plants: list[int] = field(default_factory=list)  # the numbers of their lines
    skipped: list[int] = field(default_factory=list)  # the lines of notes and totals
    lengths: list[int] = field(default_factory=list)  # of each line before padding
    # A table in long form is laid out anew. Then these are the places that tell its plants apart,
    # and for each line the row and column that each cell came from.
    keys: list[int] = field(default_factory=list)
    origins: list[dict[int, tuple[int, int]]] = field(default_factory=list)
    name: int | None = None  # the place of the plants' names
    # The lines outside the table that hold numbers, each with a description.
    strays: dict[str, str] = field(default_factory=dict)
    # Columns as they have been read so far, so that trying other options need not read them again.
    values_read: dict[Hashable, "Values"] = field(default_factory=dict, init=False)

    @property
    def is_long(self) -> bool:
        return bool(self.origins)

    def cell(self, line: int, place: int) -> str:
        """The address of a cell."""
        if not self.is_long:
            row, column = (place, line) if self.across else (line, place)
        elif place in self.origins[line]:
            row, column = self.origins[line][place]
        else:
            return self.line_name(line)
        return address(row + 1, column + 1)

    def line_name(self, line: int) -> str:
        if self.is_long:
            first_row, _ = min(self.origins[line].values())
            return f"row {first_row + 1}"
        return f"column {letters(line + 1)}" if self.across else f"row {line + 1}"

    def line_names(self, lines: Sequence[int]) -> str:
        first = [self.line_name(line) for line in lines[:_MOST_LINES_NAMED]]
        return few(first, len(lines), _MOST_LINES_NAMED)

    @property
    def places(self) -> range:
        return range(len(self.lines[self.header]))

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
        """What `--map` calls each place in use. A blank or repeated title gains its position."""
        titles = {p: self.title(p) for p in self.places if self.heading(p) or self.holds(p)}
        counts = Counter(map(letters_of, titles.values()))
        for place, title in titles.items():
            if not letters_of(title) or (counts[letters_of(title)] > 1 and not self.is_long):
                position = f"row {place + 1}" if self.across else f"column {letters(place + 1)}"
                titles[place] = f"{title}, {position}" if title else position
        return titles

    def column(self, place: int) -> TableCells:
        """What each plant has at a place."""
        return self._columns[place].cells

    def text(self, place: int) -> str:
        """The column's text cells, a line each: far quicker to search than a million strings."""
        return "\n".join(self._columns[place].texts)

    def others(self) -> list[int]:
        """The places that hold something but no input. Titles and notes hold nothing."""
        return [p for p in self.places if p not in self.labels and self.holds(p)]

    def holds_years(self, place: int) -> bool:
        return not any(map(is_amount, set(self.column(place))))

    def holds(self, place: int) -> bool:
        """Whether some plant has a value at a place, other than the label over again."""
        label = self.lines[self.header][place]
        return any(not is_blank(cell) and cell != label for cell in self.column(place))

    @functools.cached_property
    def _columns(self) -> list[_PlantCells]:
        """They are built a block of lines at a time, so each cell is fetched from memory once."""
        columns = [_PlantCells([], []) for _ in self.places]
        for start in range(0, len(self.plants), _LINES_A_BLOCK):
            block = (self.lines[line] for line in self.plants[start : start + _LINES_A_BLOCK])
            for column, cells in zip(columns, zip(*block, strict=True), strict=True):
                column.cells.extend(cells)
                texts = cells if self.source.delimited else [c for c in cells if type(c) is str]
                column.texts.append("\n".join(texts))
        return columns
