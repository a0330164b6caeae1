"""Which cells a formula reads. Where that cannot be told exactly, too many are given."""

import functools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..engine.errors import InputError
from ..xlsx.cells import LAST_COLUMN, LAST_ROW, Area, Cell, CellError
from ..xlsx.sheet import Formula
from ..xlsx.syntax import (
    Call,
    MovableArea,
    TextEdit,
    calls_in,
    movable,
    moved,
    replaced,
    tokens,
    whole_call,
)
from .evaluator import Evaluator, SheetCell
from .pointing import CallArgument, Pointer, Read, Shift, offset_area
from .respelling import Respeller
from .scope import NameKey, is_outside
from .traits import COMPUTE_REFERENCES, Reader

EVERYWHERE = Area(1, 1, LAST_ROW, LAST_COLUMN)
_NO_SHIFT = (0, 0)
_PARSED_FORMULAS_KEPT = 4096
_GIVE_OWN_NAMES = {"LET", "LAMBDA"}
# These stretch their third argument to the size of another, whose position is given.
_STRETCHING = {"SUMIF": 0, "AVERAGEIF": 0, "LOOKUP": 1}
_READ_MORE_THAN_NAMED = {*COMPUTE_REFERENCES, *_STRETCHING}
_ASKS_ITS_PLACE = re.compile(r"(?i)(?:ROW|COLUMN)\(\s*\)|SINGLE\(|INDIRECT\(|CELL\(")


class ComputedReference(NamedTuple):
    """A call of OFFSET or INDIRECT. It `has_own_names` if it stands in a LET or a LAMBDA."""

    function: str
    text: str
    arguments: list[str]
    has_own_names: bool


@dataclass(slots=True)
class _Mentions:
    """All that a formula's text refers to, wherever the formula stands."""

    areas: list[tuple[int, MovableArea]] = field(default_factory=list)  # each with its sheet
    names: list[NameKey] = field(default_factory=list)
    tables: list[str] = field(default_factory=list)
    functions: set[str] = field(default_factory=set)
    has_range_operator: bool = False  # a colon that is no part of an address
    computed: list[ComputedReference] = field(default_factory=list)
    # For each call of `_STRETCHING`, the argument that gives the size and the one that takes it.
    stretched: list[tuple[str, str]] = field(default_factory=list)


class Reads:
    """Finds the cells that formulas read.

    With an evaluator, those that OFFSET and INDIRECT now point to are among them. It keeps what
    the evaluator has told it, so make another once a value has changed.
    """

    def __init__(
        self, reader: Reader, evaluator: Evaluator | None = None, respell: Respeller | None = None
    ) -> None:
        self.reader = reader
        self.scope = reader.scope
        self.evaluator = evaluator
        self._respell = respell
        self._references = functools.lru_cache(_PARSED_FORMULAS_KEPT)(self._parse)
        self._pointer = Pointer(self.scope, functools.cache(evaluator.value) if evaluator else None)
        self._answers: dict[tuple[int, str], Cell] = {}

    def everything(self) -> list[Read]:
        """Every cell of every sheet."""
        return [(number, EVERYWHERE) for number in range(len(self.scope.sheets))]

    def of(self, formula: Formula) -> list[Read]:
        """The cells that a formula may read. A data table reads its top and left edges."""
        place = self._place(formula)
        if formula.kind == "dataTable":
            top, left, bottom, right = formula.area
            edges = Area(top - 1, left - 1, top - 1, right), Area(top, left - 1, bottom, left - 1)
            return [(place[0], area) for area in edges]
        return self._in_text(formula.shared_text, formula.shift, place)

    def in_use(self, formula: Formula) -> list[Read]:
        """The cells that a formula reads, but for the branches of IF and CHOOSE not taken now."""
        place, text = self._place(formula), formula.text
        edits: list[TextEdit] = []
        for call in calls_in(text):
            if call.token.function in ("IF", "CHOOSE") and not call.is_within(*_GIVE_OWN_NAMES):
                edits += self._without_other_branches(text, call, place)
        return self._in_text(replaced(text, edits), _NO_SHIFT, place)

    def _without_other_branches(self, text: str, call: Call, place: SheetCell) -> list[TextEdit]:
        """The edits that put 0 for each branch that is not taken, if we can tell which is."""
        assert self.evaluator
        (start, end), *branches = call.arguments
        try:
            choice = self.evaluator.single(place, self._respelled(text[start:end], place))
        except InputError:
            return []
        if not isinstance(choice, float | bool):
            return []
        if call.token.function == "CHOOSE":
            taken = int(choice) - 1
        elif choice:
            taken = 0
        else:
            taken = 1
        return [(*span, "0") for index, span in enumerate(branches) if index != taken]

    def _place(self, formula: Formula) -> SheetCell:
        return self.scope.numbers[formula.sheet.casefold()], *formula.area.corner

    def _respelled(self, text: str, place: SheetCell) -> str:
        sheet, row, column = place
        if not self._respell:
            return text
        return self._respell(text, self.scope.sheets[sheet], (row, column))

    def _parse(self, text: str, sheet: str) -> _Mentions:
        found = _Mentions()
        for token in tokens(text):
            if token.kind == "area":
                area = movable(token.value)
                if area and not is_outside(token.owner):
                    for number in self.scope.sheet_numbers(token.owner, sheet):
                        found.areas.append((number, area))
            elif token.kind == "mark":
                if token.value == ":":
                    found.has_range_operator = True
            elif key := self.reader.name_of(token, sheet):
                found.names.append(key)
            elif token.kind in ("name", "table") and self.scope.tables:
                found.tables.append(token.value)
            elif token.kind == "call":
                found.functions.add(token.function)
        if found.functions.isdisjoint(_READ_MORE_THAN_NAMED):
            return found
        for call in calls_in(text):
            name = call.token.function
            arguments = [text[start:end].strip() for start, end in call.arguments]
            if name in COMPUTE_REFERENCES:
                whole = text[call.token.start : call.end]
                found.computed.append(
                    ComputedReference(name, whole, arguments, call.is_within(*_GIVE_OWN_NAMES))
                )
            elif name in _STRETCHING and len(arguments) == 3:
                found.stretched.append((arguments[_STRETCHING[name]], arguments[2]))
        return found

    def _in_text(
        self, text: str, shift: Shift, place: SheetCell, entered: frozenset[NameKey] = frozenset()
    ) -> list[Read]:
        """The cells that a text reads. `entered` are the defined names that have led to it."""
        home, row, column = place
        sheet = self.scope.sheets[home]
        references = self._references(text, sheet)
        found = [(number, area(*shift)) for number, area in references.areas]
        for key in references.names:
            if key not in entered:
                from_a1 = row - 1, column - 1  # a name's references are saved as seen from A1
                found += self._in_text(self.scope.names[key], from_a1, place, entered | {key})
        for table in references.tables:
            if part := self.scope.table_part(table, sheet, row, column):
                found.append(part)
        for call in references.computed:
            sheets = {home, *(number for number, _ in found)}
            found += self._pointed_to(call, shift, place, sheets)
        if references.has_range_operator:
            found += _spanned(found)
        for pair in references.stretched:
            sizing, sized = (self._pointer.cells(CallArgument(each, shift, place)) for each in pair)
            if sizing and sized:
                if sizing[1].shape != sized[1].shape:
                    found += _stretched([sized], [sizing])
            elif references.functions & _GIVE_OWN_NAMES:  # such a name may stand for any of them
                found += _stretched(found, found)
            else:  # a computed reference lies somewhere among the cells that it names
                sizes, starts = (
                    self._in_text(_indexed_range(each), shift, place, entered) for each in pair
                )
                found += _stretched(starts, sizes)
        return found

    def _pointed_to(
        self, call: ComputedReference, shift: Shift, place: SheetCell, sheets: set[int]
    ) -> list[Read]:
        """The cells that a call now points to. `sheets` are those that its formula names."""
        if not self.evaluator:
            return []
        first, *others = (CallArgument(text, shift, place) for text in call.arguments)
        if call.function == "INDIRECT" and others:  # its text may be in R1C1
            return self.everything()
        if call.has_own_names:
            return self._asked_where(call, shift, place, sheets)
        if call.function == "INDIRECT":
            if isinstance(target := self._value(first), str):
                return self._named_by(target, place)
        elif base := self._pointer.cells(first):
            sheet, start = base
            steps = offset_steps(start, others, self._value)
            if None not in steps:
                area = offset_area(start, steps)
                return [(sheet, area)] if area else []
        return self._asked_where(call, shift, place, sheets)

    def _named_by(self, target: str, place: SheetCell) -> list[Read]:
        """The cells of the text that INDIRECT is given."""
        if any(token.kind == "call" for token in tokens(target)):  # it is no reference
            return []
        return self._in_text(target, _NO_SHIFT, place)

    def _value(self, argument: CallArgument) -> Cell:
        """An argument's value. None if it is an array, or cannot be evaluated."""
        assert self.evaluator
        if (simple := self._pointer.value(argument)) is not None:
            return simple
        place = argument.place
        text = self._respelled(moved(argument.text, *argument.shift), place)
        key = place[0], text
        if key not in self._answers or _ASKS_ITS_PLACE.search(text):
            try:
                self._answers[key] = self.evaluator.single(place, text)
            except InputError:
                return None
        return self._answers[key]

    def _asked_where(
        self, call: ComputedReference, shift: Shift, place: SheetCell, sheets: set[int]
    ) -> list[Read]:
        """Ask the evaluator where a call points. That is slow, but it takes any call."""
        assert self.evaluator
        if call.function == "INDIRECT":
            question = moved(call.arguments[0], *shift)
        else:
            cells = moved(call.text, *shift)
            question = (
                f"HSTACK(MIN(ROW({cells})),MIN(COLUMN({cells})),ROWS({cells}),COLUMNS({cells}))"
            )
        try:
            grid = self.evaluator.evaluate(place, self._respelled(question, place))
        except InputError:
            return self.everything()
        answers = [value for row in grid for value in row]
        if CellError.NAME in answers:  # it uses a LET's names
            return self.everything()
        if call.function == "INDIRECT":
            return [read for target in answers for read in self._named_by(str(target), place)]
        corner_and_size = [int(value) for value in answers if isinstance(value, float)]
        if len(corner_and_size) != 4:  # it gives an error
            return []
        return [(sheet, Area.at(*corner_and_size)) for sheet in sheets]


def offset_steps(
    base: Area, arguments: Sequence[CallArgument], value: Callable[[CallArgument], Cell]
) -> list[float | None]:
    """OFFSET's rows, columns, height and width. One that is not known to be a number is None."""
    height, width = base.shape
    steps: list[float | None] = [0.0, 0.0, float(height), float(width)]
    for position, argument in enumerate(arguments[: len(steps)]):
        if argument.text:
            found = value(argument)
            steps[position] = found if type(found) is float else None
    return steps


def _indexed_range(text: str) -> str:
    """The range that a call of INDEX picks from. Any other formula is given back."""
    call = whole_call(text)
    if call and call.token.function == "INDEX":
        return text[slice(*call.arguments[0])]
    return text


def _stretched(reads: list[Read], sizes: list[Read]) -> list[Read]:
    """Each of `reads`, grown by the largest of `sizes`: `SUMIF(A1:A9,1,B1)` reads B1:B9."""
    height = max((area.shape[0] for _, area in sizes), default=1)
    width = max((area.shape[1] for _, area in sizes), default=1)
    found = []
    for sheet, area in reads:
        bottom = min(area.bottom + height - 1, LAST_ROW)
        right = min(area.right + width - 1, LAST_COLUMN)
        found.append((sheet, Area(area.top, area.left, bottom, right)))
    return found


def _spanned(reads: list[Read]) -> list[Read]:
    """On each sheet, all that lies between the cells read: `A1:INDEX(...)` may read any of it."""
    found = []
    for sheet in {number for number, _ in reads}:
        areas = [area for number, area in reads if number == sheet]
        tops, lefts, bottoms, rights = zip(*areas, strict=True)
        found.append((sheet, Area(min(tops), min(lefts), max(bottoms), max(rights))))
    return found
