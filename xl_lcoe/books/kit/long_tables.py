"""Tables of many rows. openpyxl writes the first row, and the others are stamped from it.

Their values are worked out with numpy, a column at a time. The evaluator is given the workbook with
a sample of the rows, and the workbook is not written unless the two agree: on each formula of those
rows, and on each total over them.
"""

import functools
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple
from xml.sax.saxutils import escape as escape_xml

import numpy as np

from ...calc.live_book import LiveBook
from ...files.progress import progress
from ...xlsx.cells import Area, letters
from ...xlsx.sheet import constant_xml, stored
from .columns import Column
from .columnwise import down_the_column
from .references import ROW, F, References

_BATCH = 1000
_SPREAD = 100


class Long(NamedTuple):
    """What a long table needs beyond its columns.

    `given` has the values of the keys that its formulas use, and that cannot be worked out here.
    `totals` gives, for some rows' columns, the values of the keys elsewhere that sum them up.
    `needed` are rows that the sample must have, beside each input's extremes.
    """

    given: Mapping[str, Any]
    totals: Callable[[Callable[[str], Any]], Mapping[str, Any]]
    needed: Sequence[int] = ()


def _extremes(cells: Sequence[Any]) -> list[int]:
    """The rows that decide whether an input's rules hold and its doubts apply."""
    if isinstance(cells[0], str):
        return []
    values = np.asarray(cells, float)
    sizes = np.where(values == 0, np.inf, np.abs(values))
    return [int(values.argmin()), int(values.argmax()), int(sizes.argmin())]


def _agree(ours: Any, theirs: Any) -> bool:
    if isinstance(ours, str) or isinstance(theirs, str):
        return bool(ours == theirs)
    return isinstance(theirs, float | bool) and math.isclose(ours, theirs, abs_tol=1e-11)


class LongTable:
    """`formulas` has, for each column, its formula with ROW for the row number, or nothing."""

    def __init__(
        self, sheet: str, body: Area, columns: Sequence[Column], formulas: Sequence[str], long: Long
    ) -> None:
        self.sheet, self.body, self.columns, self.formulas = sheet, body, columns, formulas
        self.count, self._totals = body.shape[0], long.totals
        self._known = {key: np.broadcast_to(each, self.count) for key, each in long.given.items()}
        self._by_key = {column.key: column for column in columns}
        rows = {*np.linspace(0, self.count - 1, _SPREAD).round().astype(int).tolist(), *long.needed}
        extremes = (row for c in columns if c.quantity for row in _extremes(c.cells))
        self._sample = np.array(sorted(rows.union(extremes)))
        whole = rf"(\$[A-Z]+\${body.top}:\$[A-Z]+\$){body.bottom}(?!\d)"
        self.shortened = functools.partial(
            re.compile(whole).sub, rf"\g<1>{body.top + self._sample.size - 1}"
        )

    def __getitem__(self, key: str) -> Any:
        """A column's values."""
        if key not in self._known:
            cells = self._by_key[key].cells
            if isinstance(cells, F):
                self._known[key] = np.broadcast_to(down_the_column(cells, self), self.count)
            else:
                self._known[key] = np.asarray(cells, object if isinstance(cells[0], str) else float)
        return self._known[key]

    def for_the_evaluator(self) -> Iterator[str]:
        """The XML of the sample's rows after the first, with no gaps between them."""
        for name, row in enumerate(self._sample[1:].tolist(), self.body.top + 1):
            cells = (
                f"><f>{escape_xml(formula.replace(ROW, str(name)))}</f>"
                if formula
                else constant_xml(column.cells[row])
                for column, formula in zip(self.columns, self.formulas, strict=True)
            )
            places = (letters(number) for number in range(self.body.left, self.body.right + 1))
            line = "".join(f'<c r="{p}{name}"{c}</c>' for p, c in zip(places, cells, strict=True))
            yield f'<row r="{name}">{line}</row>'

    def check_and_total(self, calculation: LiveBook, references: References) -> None:
        """Compare the sample with the evaluator, and then give that the totals of all the rows."""

        def cells(key: str) -> list[tuple[int, int, int]]:
            sheet, area = references.places[key]
            return [(calculation.scope.sheets.index(sheet), *cell) for cell in area.cells()]

        def compare(label: str, ours: Any, places: list[tuple[int, int, int]]) -> None:
            listed = ["" if value != value else value for value in np.ravel(ours).tolist()]
            if not all(map(_agree, listed, calculation.evaluator.values(places))):
                raise RuntimeError(f"the values of {label} are not its formulas'")

        sheet = calculation.scope.sheets.index(self.sheet)
        for number, column in enumerate(self.columns, self.body.left):
            if isinstance(column.cells, F):
                places = [(sheet, self.body.top + row, number) for row in range(self._sample.size)]
                compare(column.label, self[column.key][self._sample], places)
        if self._sample.size < self.count:
            for key, values in self._totals(lambda key: self[key][self._sample]).items():
                compare(key, values, cells(key))
            for key, values in self._totals(self.__getitem__).items():
                for place, value in zip(cells(key), np.ravel(values).tolist(), strict=True):
                    calculation.evaluator.set(place, value)

    def _cells(self, number: int, look: str, start: int, names: list[str]) -> list[str]:
        column, rows = self.columns[number], slice(start, start + len(names))
        opening, middle = f'<c r="{letters(self.body.left + number)}', f'" s="{look}"'
        if not self.formulas[number]:
            values = column.cells[rows]
            if isinstance(values, np.ndarray) and values.dtype == float:
                pairs = zip(names, map(repr, values.tolist()), strict=True)
                return [f"{opening}{row}{middle}><v>{value}</v></c>" for row, value in pairs]
            texts = map(functools.lru_cache(None, True)(constant_xml), values)
            return [f"{opening}{row}{middle}{t}</c>" for row, t in zip(names, texts, strict=True)]
        shared, found = f'<f t="shared" si="{number}"/>', self[column.key][rows]
        if found.dtype == float and not np.isnan(found).any():
            pairs = zip(names, map(repr, (found + 0.0).tolist()), strict=True)
            cells = [f"{opening}{row}{middle}>{shared}<v>{value}</v></c>" for row, value in pairs]
        else:
            saved = (stored(value if value == value else "") for value in found.tolist())
            cells = [
                f'{opening}{row}{middle} t="{kind or "n"}">{shared}<v>{text}</v></c>'
                for row, (kind, text) in zip(names, saved, strict=True)
            ]
        if start == 1:
            area = Area.at(self.body.top + 1, self.body.left + number, self.count - 1)
            text = escape_xml(self.formulas[number].replace(ROW, names[0]))
            cells[0] = cells[0].replace(shared, f'{shared[:-2]} ref="{area}">{text}</f>')
        return cells

    def stamp(self, calculation: LiveBook) -> None:
        """Add the rows, with their values, to the sheet. They are made as the file is written."""
        sheet, package = calculation.sheets[self.sheet], calculation.package
        first = self.body._replace(bottom=self.body.top).cells()
        looks = [sheet.element(*cell).get("s") for cell in first]
        head, end, tail = package.read(sheet.part).rpartition(b"</sheetData>")
        last = rb"\g<1>%d" % self.body.bottom
        head = re.sub(rb'(<dimension ref="A1:[A-Z]+)\d+', last, head, count=1)

        def chunks() -> Iterator[bytes]:
            yield head
            for start in progress(range(1, self.count, _BATCH), "thousand rows"):
                rows = range(start, min(start + _BATCH, self.count))
                names = [str(self.body.top + row) for row in rows]
                columns = (self._cells(n, look, start, names) for n, look in enumerate(looks))
                lines = zip((f'<row r="{name}">' for name in names), *columns, strict=True)
                yield ("</row>".join(map("".join, lines)) + "</row>").encode()
            yield end + tail

        package.replace(sheet.part, chunks())
