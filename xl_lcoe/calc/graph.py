"""Which cells each formula reads, and so which formulas a cell reaches."""

import functools
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..engine.errors import InputError
from ..xlsx.cells import LAST_COLUMN, LAST_ROW, Area, Cell, CellError
from ..xlsx.sheet import Formula
from ..xlsx.syntax import calls_in, movable, moved, replaced, tokens
from .evaluator import Evaluator, Place
from .pointing import Argument, Pointer, Shift, offset_area
from .pointing import Read as Read
from .respelling import Respeller
from .scope import NameKey, is_outside
from .traits import ROAMING, Reader

EVERYWHERE = Area(1, 1, LAST_ROW, LAST_COLUMN)
_FEW = 64
_SCOPED = {"LET", "LAMBDA"}
# These stretch their third argument to the size of another, whose position is given.
_STRETCHING = {"SUMIF": 0, "AVERAGEIF": 0, "LOOKUP": 1}
_ASKS_ITS_PLACE = re.compile(r"(?i)(?:ROW|COLUMN)\(\s*\)|SINGLE\(|INDIRECT\(|CELL\(")


class Roaming(NamedTuple):
    """A call of OFFSET or INDIRECT. `is_scoped` if it may use the names of a LET or a LAMBDA."""

    function: str
    text: str
    arguments: list[str]
    is_scoped: bool


class _Parsed(NamedTuple):
    areas: list[tuple[int, Callable[[int, int], Area]]]
    names: list[NameKey]
    tables: list[str]
    marks: set[str]  # operators and functions
    roaming: list[Roaming]
    stretched: list[tuple[str, str]]  # the argument that gives the size, and the one that takes it


class Reads:
    """With an evaluator, the cells that OFFSET and INDIRECT now point to are read too.

    It keeps what the evaluator has told it, so make another once a value has changed.
    """

    def __init__(
        self, reader: Reader, evaluator: Evaluator | None = None, respell: Respeller | None = None
    ) -> None:
        self.reader, self.scope, self.evaluator = reader, reader.scope, evaluator
        self._respell = respell or (lambda text, *_: text)
        self._parsed = functools.lru_cache(4096)(self._parse)
        self._pointer = Pointer(self.scope, functools.cache(evaluator.value) if evaluator else None)
        self._answers: dict[tuple[int, str], Cell] = {}

    def everything(self) -> list[Read]:
        return [(number, EVERYWHERE) for number in range(len(self.scope.sheets))]

    def of(self, formula: Formula) -> list[Read]:
        place = self.scope.numbers[formula.sheet.casefold()], *formula.area[:2]
        if formula.kind == "dataTable":
            top, left, bottom, right = formula.area
            edges = Area(top - 1, left - 1, top - 1, right), Area(top, left - 1, bottom, left - 1)
            return [(place[0], area) for area in edges]
        return self._in(formula.shared_text, formula.shift, place, frozenset())

    def in_use(self, formula: Formula) -> list[Read]:
        """The same, but for the branches of IF and CHOOSE that are not taken now."""
        assert self.evaluator
        place = self.scope.numbers[formula.sheet.casefold()], *formula.area[:2]
        text, edits = formula.text, []
        for call in calls_in(text):
            name, (first, *branches) = call.token.function, call.arguments
            if name in ("IF", "CHOOSE") and not _SCOPED & {c.token.function for c in call.within}:
                try:
                    asked = self._respell(text[slice(*first)], formula.sheet, place[1:])
                    choice = self.evaluator.single(place, asked)
                except InputError:
                    continue
                if isinstance(choice, float | bool):
                    taken = int(not choice) if name == "IF" else int(choice) - 1
                    edits += [(*span, "0") for n, span in enumerate(branches) if n != taken]
        return self._in(replaced(text, edits), (0, 0), place, frozenset())

    def _parse(self, text: str, sheet: str) -> _Parsed:
        parsed = _Parsed([], [], [], set(), [], [])
        for token in tokens(text):
            if token.kind == "area":
                if not (token.owner and is_outside(token.owner)) and (area := movable(token.value)):
                    numbers = self.scope.sheet_numbers(token.owner, sheet)
                    parsed.areas.extend((number, area) for number in numbers)
            elif token.kind == "mark":
                parsed.marks.add(token.value)
            elif key := self.reader.name_of(token, sheet):
                parsed.names.append(key)
            elif token.kind in ("name", "table") and self.scope.tables:
                parsed.tables.append(token.value)
            elif token.kind == "call":
                parsed.marks.add(token.function)
        if parsed.marks.isdisjoint(ROAMING) and parsed.marks.isdisjoint(_STRETCHING):
            return parsed
        for call in calls_in(text):
            name, arguments = call.token.function, [text[a:b].strip() for a, b in call.arguments]
            if name in ROAMING:
                is_scoped = any(outer.token.function in _SCOPED for outer in call.within)
                whole = text[call.token.start : call.end]
                parsed.roaming.append(Roaming(name, whole, arguments, is_scoped))
            elif name in _STRETCHING and len(arguments) == 3:
                parsed.stretched.append((arguments[_STRETCHING[name]], arguments[2]))
        return parsed

    def _in(self, text: str, shift: Shift, place: Place, open_: frozenset[object]) -> list[Read]:
        sheet = self.scope.sheets[place[0]]
        parsed = self._parsed(text, sheet)
        found = [(number, area(*shift)) for number, area in parsed.areas]
        for key in parsed.names:
            if key not in open_:  # a name's relative references are saved as seen from A1
                from_a1 = place[1] - 1, place[2] - 1
                found += self._in(self.scope.names[key], from_a1, place, open_ | {key})
        for table in parsed.tables:
            found += filter(None, [self.scope.table_part(table, sheet, *place[1:])])
        for call in parsed.roaming:
            found += self._pointed_to(call, shift, place, {place[0], *(n for n, _ in found)})
        if ":" in parsed.marks:
            found += _spanned(found)
        for pair in parsed.stretched:
            sizing, sized = (self._pointer.cells(Argument(each, shift, place)) for each in pair)
            if sizing and sized:
                if sizing[1].shape != sized[1].shape:
                    found += _stretched([sized], [sizing])
            elif parsed.marks & _SCOPED:  # a name of the formula's own may stand for any of them
                found += _stretched(found, found)
            else:  # a computed reference lies somewhere among the cells that it names
                sizes, starts = (self._in(_indexed(each), shift, place, open_) for each in pair)
                found += _stretched(starts, sizes)
        return found

    def _pointed_to(
        self, call: Roaming, shift: Shift, place: Place, sheets: set[int]
    ) -> list[Read]:
        """`sheets` are those on which the formula names any cell."""
        if not self.evaluator:
            return []
        if call.function == "INDIRECT" and len(call.arguments) > 1:  # it may be in R1C1
            return self.everything()
        arguments = [Argument(text, shift, place) for text in call.arguments]
        if call.is_scoped:
            return list(self._asked_where(call, shift, place, sheets))
        if call.function == "INDIRECT":
            if isinstance(target := self._value(arguments[0]), str):
                return self._named_by(target, place)
        elif base := self._pointer.cells(arguments[0]):
            steps = offset_steps(base[1], arguments[1:], self._value)
            if None not in steps:
                return [(base[0], area)] if (area := offset_area(base[1], steps)) else []
        return list(self._asked_where(call, shift, place, sheets))

    def _named_by(self, target: str, place: Place) -> list[Read]:
        """The cells of the text that INDIRECT is given."""
        if any(token.kind == "call" for token in tokens(target)):  # it is no reference
            return []
        return self._in(target, (0, 0), place, frozenset())

    def _value(self, argument: Argument) -> Cell:
        """None if it is an array, or cannot be evaluated."""
        assert self.evaluator
        if (simple := self._pointer.value(argument)) is not None:
            return simple
        place = argument.place
        text = moved(argument.text, *argument.shift)
        text = self._respell(text, self.scope.sheets[place[0]], place[1:])
        if (place[0], text) not in self._answers or _ASKS_ITS_PLACE.search(text):
            try:
                self._answers[place[0], text] = self.evaluator.single(place, text)
            except InputError:
                return None
        return self._answers[place[0], text]

    def _asked_where(
        self, call: Roaming, shift: Shift, place: Place, sheets: set[int]
    ) -> Iterator[Read]:
        """The slow way, which takes any call."""
        assert self.evaluator
        whole, first = moved(call.text, *shift), moved(call.arguments[0], *shift)
        edges = f"HSTACK(MIN(ROW({whole})),MIN(COLUMN({whole})),ROWS({whole}),COLUMNS({whole}))"
        try:
            asked = first if call.function == "INDIRECT" else edges
            grid = self.evaluator.evaluate(
                place, self._respell(asked, self.scope.sheets[place[0]], place[1:])
            )
        except InputError:
            grid = [[CellError.NAME]]
        values = [value for row in grid for value in row]
        if CellError.NAME in values:  # it uses a LET's names
            yield from self.everything()
        elif call.function == "INDIRECT":
            for target in values:
                yield from self._named_by(str(target), place)
        elif len(numbers := [int(v) for v in values if isinstance(v, float)]) == 4:
            yield from ((sheet, Area.at(*numbers)) for sheet in sheets)


def offset_steps(
    base: Area, arguments: Sequence[Argument], value: Callable[[Argument], Cell]
) -> list[float | None]:
    """OFFSET's rows, columns, height and width. One that is not known to be a number is None."""
    steps: list[float | None] = [0.0, 0.0, *map(float, base.shape)]
    for position, argument in enumerate(arguments[:4]):
        if argument.text:
            found = value(argument)
            steps[position] = found if type(found) is float else None
    return steps


def _indexed(text: str) -> str:
    """The range that a call of INDEX picks from. Any other formula is given back."""
    for call in calls_in(text):
        if call.token.function == "INDEX" and (call.token.start, call.end) == (0, len(text)):
            return text[slice(*call.arguments[0])]
    return text


def _stretched(reads: list[Read], sizes: list[Read]) -> list[Read]:
    """`SUMIF(A1:A9,1,B1)` reads B1:B9. So each of `reads` may grow to the largest of `sizes`."""
    height = max((area.shape[0] for _, area in sizes), default=1)
    width = max((area.shape[1] for _, area in sizes), default=1)
    found = []
    for sheet, (top, left, bottom, right) in reads:
        corner = min(bottom + height - 1, LAST_ROW), min(right + width - 1, LAST_COLUMN)
        found.append((sheet, Area(top, left, *corner)))
    return found


def _spanned(reads: list[Read]) -> list[Read]:
    """`A1:INDEX(...)` may read whatever lies between the cells that it names."""
    found = []
    for sheet in {number for number, _ in reads}:
        tops, lefts, bottoms, rights = zip(*(a for n, a in reads if n == sheet), strict=True)
        found.append((sheet, Area(min(tops), min(lefts), max(bottoms), max(rights))))
    return found


class Graph:
    """Formulas go by their numbers. `fills` gives the cells that one fills."""

    def __init__(
        self, reads: Iterable[tuple[int, Iterable[Read]]], fills: Callable[[int], list[Place]]
    ) -> None:
        self._fills = fills
        self._of_cell: dict[Place, list[int]] = defaultdict(list)
        ranges: dict[int, dict[Area, list[int]]] = defaultdict(lambda: defaultdict(list))
        for number, each in reads:
            for sheet, area in each:
                if area.top == area.bottom and area.left == area.right:
                    self._of_cell[sheet, area.top, area.left].append(number)
                else:
                    ranges[sheet][area].append(number)
        self._ranges = {
            sheet: (np.array(list(areas)).T, list(areas.values()))
            for sheet, areas in ranges.items()
        }

    def readers(self, cells: Iterable[Place]) -> set[int]:
        """The formulas that read any of these cells."""
        found: set[int] = set()
        by_sheet = defaultdict(list)
        for cell in cells:
            found.update(self._of_cell.get(cell, ()))
            by_sheet[cell[0]].append(cell[1:])
        for sheet in by_sheet.keys() & self._ranges.keys():
            edges, readers = self._ranges[sheet]
            for index in np.flatnonzero(_holding(edges, by_sheet[sheet])).tolist():
                found.update(readers[index])
        return found

    def after(self, numbers: Iterable[int]) -> set[int]:
        """The formulas that read those formulas directly."""
        return self.readers(cell for number in numbers for cell in self._fills(number))

    def downstream(self, numbers: Iterable[int]) -> set[int]:
        """The formulas that depend on those. One of those is among them only if it does too."""
        found: set[int] = set()
        wave = set(numbers)
        while wave := self.after(wave) - found:
            found |= wave
        return found


def _holding(edges: np.ndarray, cells: Sequence[tuple[int, ...]]) -> np.ndarray:
    """Which of many ranges hold any of some cells."""
    top, left, bottom, right = edges
    if len(cells) < _FEW:
        inside = ((top <= r) & (r <= bottom) & (left <= c) & (c <= right) for r, c in cells)
        return np.logical_or.reduce(list(inside))
    (rows, row_of), (columns, column_of) = (
        np.unique(line, return_inverse=True) for line in np.array(cells).T
    )
    counts = np.zeros((rows.size + 1, columns.size + 1), dtype=np.int32)
    counts[row_of + 1, column_of + 1] = 1
    counts = counts.cumsum(0).cumsum(1)
    above, below = np.searchsorted(rows, top), np.searchsorted(rows, bottom, "right")
    before, after = np.searchsorted(columns, left), np.searchsorted(columns, right, "right")
    inside = counts[below, after] - counts[above, after] - counts[below, before]
    return np.asarray(inside + counts[above, before] > 0)
