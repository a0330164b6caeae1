"""Tables of many rows. openpyxl writes the first row, and the others are stamped from it.

Their values are worked out with numpy, a column at a time. The evaluator is given the workbook with
a sample of the rows, and the workbook is not written unless the two agree: on each formula of those
rows, and on each total over them.
"""

import functools
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias
from xml.sax.saxutils import escape as escape_xml

import numpy as np
from numpy.typing import ArrayLike

from ...calc.live_book import LiveBook
from ...files.progress import progress
from ...xlsx.cells import Area, Cell, letters
from ...xlsx.sheet import constant_xml, stored
from .columns import Column, ColumnCells
from .columnwise import down_the_column
from .references import ROW, F, References, Within

_ROWS_A_CHUNK = 1000
_EVENLY_SAMPLED_ROWS = 100

_ColumnGetter: TypeAlias = Callable[[str], np.ndarray]  # a column's values, from its key
_Position: TypeAlias = tuple[int, int, int]  # the evaluator's numbers of a sheet, row and column


class Long(NamedTuple):
    """What a long table needs beyond its columns.

    `given` has the values of the keys that its formulas use, and that cannot be worked out here.
    `totals` works out, from the columns, the value of each key elsewhere that sums up the rows.
    `needed` are rows that the sample must have, beside each input's extremes.
    """

    given: Mapping[str, ArrayLike | None]
    totals: Callable[[_ColumnGetter], Mapping[str, ArrayLike]]
    needed: Sequence[int] = ()


class LongLayout(NamedTuple):
    """Where a page has put a long table, of which it has written only the first row."""

    sheet: str
    key: str
    body: Area
    columns: Sequence[Column]
    long: Long


def _extremes(cells: ColumnCells) -> list[int]:
    """The rows that decide whether an input's rules hold and its doubts apply.

    Those are the rows of the least value, of the greatest, and of the nearest to 0 that is not 0.
    """
    if isinstance(cells[0], str):
        return []
    values = np.asarray(cells, float)
    sizes = np.where(values == 0, np.inf, np.abs(values))
    return [int(values.argmin()), int(values.argmax()), int(sizes.argmin())]


def _sampled_rows(layout: LongLayout) -> np.ndarray:
    """The rows that the evaluator is given, counting from 0."""
    evenly = np.linspace(0, layout.body.shape[0] - 1, _EVENLY_SAMPLED_ROWS).round().astype(int)
    rows = {*evenly.tolist(), *layout.long.needed}
    for column in layout.columns:
        if column.quantity:
            rows.update(_extremes(column.cells))
    return np.array(sorted(rows))


def _as_in_a_cell(value: Cell) -> Cell:
    """In our columns, NaN stands for the "" that a formula gives."""
    return "" if isinstance(value, float) and math.isnan(value) else value


def _agree(ours: Cell, theirs: Cell) -> bool:
    if isinstance(ours, float | int) and isinstance(theirs, float | bool):
        return math.isclose(ours, theirs, abs_tol=1e-11)
    return isinstance(ours, str) and ours == theirs


def _compare(
    calculation: LiveBook, label: str, ours: ArrayLike, positions: list[_Position]
) -> None:
    """Raise an error unless the evaluator has our values at those positions."""
    listed = map(_as_in_a_cell, np.ravel(ours).tolist())
    if not all(map(_agree, listed, calculation.evaluator.values(positions))):
        raise RuntimeError(f"the values of {label} are not its formulas'")


class LongTable:
    """A long table's values, their check against the evaluator, and the XML of its rows."""

    def __init__(self, layout: LongLayout, references: References) -> None:
        self.sheet = layout.sheet
        self.body = layout.body
        self.columns = layout.columns
        self.count = layout.body.shape[0]
        every_row = Within(layout.key, None)
        # Each column's formula, with ROW for the number of the row; or "" for one of constants.
        self.formulas = [
            references.resolve(column.cells, self.sheet, every_row)
            if isinstance(column.cells, F)
            else ""
            for column in self.columns
        ]
        self._totals = layout.long.totals
        self._known = {
            key: np.broadcast_to(np.asarray(values), self.count)
            for key, values in layout.long.given.items()
        }
        self._by_key = {column.key: column for column in self.columns}
        self._sample = _sampled_rows(layout)
        self._whole_column = re.compile(
            rf"(\$[A-Z]+\${self.body.top}:\$[A-Z]+\$){self.body.bottom}(?!\d)"
        )

    def __getitem__(self, key: str) -> np.ndarray:
        """A column's values."""
        if key not in self._known:
            cells = self._by_key[key].cells
            if isinstance(cells, F):
                self._known[key] = np.broadcast_to(down_the_column(cells, self), self.count)
            else:
                self._known[key] = np.asarray(cells, object if isinstance(cells[0], str) else float)
        return self._known[key]

    def shortened(self, formula: str) -> str:
        """The formula with each range over all of the table's rows cut to those of the sample."""
        last_row = self.body.top + self._sample.size - 1
        return self._whole_column.sub(rf"\g<1>{last_row}", formula)

    def for_the_evaluator(self) -> Iterator[str]:
        """The XML of the sample's rows after the first, with no gaps between them."""
        for sheet_row, row in enumerate(self._sample[1:].tolist(), self.body.top + 1):
            cells = []
            for number, formula in enumerate(self.formulas):
                if formula:
                    content = f"><f>{escape_xml(formula.replace(ROW, str(sheet_row)))}</f>"
                else:
                    content = constant_xml(self.columns[number].cells[row])
                cells.append(f'<c r="{letters(self.body.left + number)}{sheet_row}"{content}</c>')
            yield f'<row r="{sheet_row}">{"".join(cells)}</row>'

    def check_and_total(self, calculation: LiveBook, references: References) -> None:
        """Compare the sample with the evaluator, and then give that the totals of all the rows."""

        def positions_of(key: str) -> list[_Position]:
            sheet, area = references.places[key]
            return [(calculation.scope.sheets.index(sheet), *cell) for cell in area.cells()]

        def sampled(key: str) -> np.ndarray:
            return self[key][self._sample]

        sheet = calculation.scope.sheets.index(self.sheet)
        sheet_rows = range(self.body.top, self.body.top + self._sample.size)
        for number, column in enumerate(self.columns, self.body.left):
            if isinstance(column.cells, F):
                positions = [(sheet, row, number) for row in sheet_rows]
                _compare(calculation, column.label, sampled(column.key), positions)
        if self._sample.size == self.count:
            return
        for key, values in self._totals(sampled).items():
            _compare(calculation, key, values, positions_of(key))
        for key, values in self._totals(self.__getitem__).items():
            for position, value in zip(positions_of(key), np.ravel(values).tolist(), strict=True):
                calculation.evaluator.set(position, value)

    def _constant_contents(self, number: int, rows: slice) -> Iterator[str]:
        """For some rows of a column of constants, each cell's XML from after its style."""
        values = self.columns[number].cells[rows]
        if isinstance(values, np.ndarray) and values.dtype == float:
            return (f"><v>{value!r}</v>" for value in values.tolist())
        return map(functools.lru_cache(maxsize=None, typed=True)(constant_xml), values)

    def _formula_contents(self, number: int, rows: slice) -> list[str]:
        """The same for a column of formulas. They share the text of the one in the second row."""
        shared = f'<f t="shared" si="{number}"/>'
        values = self[self.columns[number].key][rows]
        if values.dtype == float and not np.isnan(values).any():
            unsigned_zeros = values + 0.0  # this turns -0.0 into 0.0
            contents = [f">{shared}<v>{value!r}</v>" for value in unsigned_zeros.tolist()]
        else:
            saved = (stored(_as_in_a_cell(value)) for value in values.tolist())
            contents = [f' t="{kind or "n"}">{shared}<v>{text}</v>' for kind, text in saved]
        if rows.start == 1:
            area = Area.at(self.body.top + 1, self.body.left + number, self.count - 1)
            text = escape_xml(self.formulas[number].replace(ROW, str(area.top)))
            spelled_out = f'<f t="shared" si="{number}" ref="{area}">{text}</f>'
            contents[0] = contents[0].replace(shared, spelled_out)
        return contents

    def _rows_xml(self, rows: slice, styles: Sequence[str | None]) -> str:
        """The XML of some rows. It is made a column at a time, which is faster."""
        sheet_rows = [str(self.body.top + row) for row in range(self.count)[rows]]
        pieces = [[f'<row r="{row}">' for row in sheet_rows]]
        for number, style_id in enumerate(styles):
            letter = letters(self.body.left + number)
            contents = self._formula_contents if self.formulas[number] else self._constant_contents
            cells = zip(sheet_rows, contents(number, rows), strict=True)
            pieces.append([f'<c r="{letter}{row}" s="{style_id}"{rest}</c>' for row, rest in cells])
        return "".join("".join(row) + "</row>" for row in zip(*pieces, strict=True))

    def stamp(self, calculation: LiveBook) -> None:
        """Add the rows, with their values, to the sheet. They are made as the file is written."""
        sheet = calculation.sheets[self.sheet]
        first_row = self.body._replace(bottom=self.body.top)
        styles = [sheet.element(*cell).get("s") for cell in first_row.cells()]
        head, end, tail = calculation.package.read(sheet.part).rpartition(b"</sheetData>")
        to_the_last_row = rb"\g<1>%d" % self.body.bottom
        head = re.sub(rb'(<dimension ref="A1:[A-Z]+)\d+', to_the_last_row, head, count=1)

        def chunks() -> Iterator[bytes]:
            yield head
            for start in progress(range(1, self.count, _ROWS_A_CHUNK), "thousand rows"):
                yield self._rows_xml(slice(start, start + _ROWS_A_CHUNK), styles).encode()
            yield end + tail

        calculation.package.replace(sheet.part, chunks())
