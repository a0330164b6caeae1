"""Calls to our own functions, which formulon cannot make: they are computed from outside.

Each call is replaced by a reference to cells of a sheet of ours. Its arguments are evaluated where
the call stood, and its result is put into those cells.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from ..engine.errors import InputError
from ..xlsx.calls import Calls
from ..xlsx.cells import LAST_COLUMN, LAST_ROW, Area, Grid, as_grid, letters
from ..xlsx.syntax import (
    Call,
    TextEdit,
    TextSpan,
    calls_in,
    is_address,
    only_token,
    replaced,
    replaced_within,
    tokens,
)
from .evaluator import Evaluator, SheetCell
from .respelling import OURS
from .scope import Scope

Function: TypeAlias = Callable[[Sequence[Grid]], Grid]
_CONSTANT_TOKENS = ("number", "text", "mark", "error")
# The columns of our sheet. The first two hold the names that INDIRECT looks up, and the third is
# free for trials. Each call then has a row with a single result, or with the first row, the height
# and the width of an array. The arrays stand one below another, from the last of these columns on.
SPARE_COLUMN, _SINGLE, _ARRAY_TOP, _ARRAY_HEIGHT, _ARRAY_WIDTH, _ARRAYS = range(3, 9)


@dataclass
class CallSite:
    """One call to a function of ours. Its number is its row on our sheet."""

    number: int
    function: str
    place: SheetCell
    arguments: list[str]
    last_values: list[Grid] | None = None  # of its arguments, when it was last computed
    room_top: int = 0  # where its arrays stand on our sheet,
    room_height: int = 0  # and how many rows they may have there


def _result_formula(number: int) -> str:
    """What stands for a call in its formula: it reads the call's result from our sheet."""

    def cell(column: int, row: int = number) -> str:
        return f"'{OURS}'!${letters(column)}${row}"

    top, height, width = cell(_ARRAY_TOP), cell(_ARRAY_HEIGHT), cell(_ARRAY_WIDTH)
    array = f"OFFSET({cell(_ARRAYS, 1)},{top}-1,0,{height},{width})"
    return f"IF({top}>0,VSTACK({array}),{cell(_SINGLE)})"  # VSTACK makes it values, not cells


@dataclass
class Outside:
    """Computes a workbook's calls. `extents` are the last row and column in use on each sheet."""

    evaluator: Evaluator
    scope: Scope
    calls: Calls
    functions: Mapping[str, Function]
    extents: Sequence[tuple[int, int]] = ()
    sites: list[CallSite] = field(default_factory=list)
    _next_row: int = 1  # the first that no array has yet

    def take_over(self, text: str, place: SheetCell) -> tuple[str, list[CallSite]]:
        """The formula without its calls to our functions, and those calls, the inner first."""
        ours = [(call, name) for call in calls_in(text) if (name := self.calls.of(call.token))]
        numbered = list(enumerate(ours, len(self.sites) + 1))
        edits = [(call.token.start, call.end, _result_formula(n)) for n, (call, _) in numbered]
        sites = []
        for number, (call, name) in numbered:
            arguments = [self._argument(text, edits, call, span, place) for span in call.arguments]
            sites.append(CallSite(number, name, place, arguments))
        self.sites += sites
        return replaced(text, edits), sites

    def _argument(
        self, text: str, edits: list[TextEdit], call: Call, span: TextSpan, place: SheetCell
    ) -> str:
        """One argument of a call, as a formula of its own. `edits` replace the calls within it."""
        argument = self._address(replaced_within(text, span, edits).strip(), place)
        if not argument or (is_simple(argument) and not call.is_within("LET")):
            return argument
        argument = f'IF(ISBLANK({argument}),"",{argument})'  # or a blank would come back as 0
        for outer in reversed(call.within):
            if outer.token.function == "LET" and (names := _names_so_far(outer, call)):
                argument = f"LET({replaced_within(text, names, edits).strip()},{argument})"
        return argument

    def _address(self, text: str, place: SheetCell) -> str:
        """The cells of a name that stands for some; any other text as it is."""
        token = only_token(text)
        if not token or token.kind != "name":
            return text
        key = self.scope.name_key(token.owner, token.value, self.scope.sheets[place[0]])
        if key and is_address(self.scope.names[key]):
            return self.scope.names[key]
        return text

    def _values(self, argument: str, place: SheetCell) -> Grid:
        """An argument's values. Those of a range are read directly, so that blanks stay blank."""
        if not argument:
            return [[None]]
        if is_address(argument):
            (token,) = tokens(argument)
            sheets = self.scope.sheet_numbers(token.owner, self.scope.sheets[place[0]])
            area = Area.parse(token.value)
            if area and len(sheets) == 1:
                return self._range_values(sheets[0], area)
        return self.evaluator.evaluate(place, argument)

    def _range_values(self, sheet: int, area: Area) -> Grid:
        """The values of a range. A whole column or row is cut to the part that is in use."""
        last_row, last_column = self.extents[sheet]
        height, width = area.shape
        if height == LAST_ROW:
            area = area._replace(bottom=max(last_row, 1))
        if width == LAST_COLUMN:
            area = area._replace(right=max(last_column, 1))
        values = self.evaluator.values([(sheet, *cell) for cell in area.cells()])
        return as_grid(values, area.shape[1])

    def compute(self, site: CallSite) -> bool:
        """Compute a call if its arguments have changed. Returns whether they had."""
        arguments = [self._values(text, site.place) for text in site.arguments]
        if repr(arguments) == repr(site.last_values):  # to Python, TRUE equals 1
            return False
        site.last_values = arguments
        self._put_result(site, self.functions[site.function](arguments))
        return True

    def compute_all(self, sites: Sequence[CallSite]) -> bool:
        """Compute each of some calls in turn. Returns whether any had other arguments."""
        changed = [self.compute(site) for site in sites]
        return any(changed)

    def _put_result(self, site: CallSite, result: Grid) -> None:
        sheet = len(self.scope.sheets)  # ours follows the workbook's own
        height, width = len(result), len(result[0])
        if height == width == 1:
            self.evaluator.set((sheet, site.number, _SINGLE), result[0][0])
            self.evaluator.set((sheet, site.number, _ARRAY_TOP), 0.0)
            return
        if height > site.room_height:
            site.room_top, site.room_height = self._next_row, height
            self._next_row += height
        if self._next_row > LAST_ROW or _ARRAYS + width > LAST_COLUMN:
            raise InputError(
                f"{self.evaluator.name} cannot be recalculated: the results of {site.function}"
                " are too large to fit on one sheet"
            )
        layout = {_ARRAY_TOP: site.room_top, _ARRAY_HEIGHT: height, _ARRAY_WIDTH: width}
        for column, value in layout.items():
            self.evaluator.set((sheet, site.number, column), float(value))
        for row, line in enumerate(result, site.room_top):
            for column, cell in enumerate(line, _ARRAYS):
                self.evaluator.set((sheet, row, column), cell)


def is_simple(text: str) -> bool:
    """Whether an argument is an address, or is made of constants alone."""
    return is_address(text) or all(
        token.kind in _CONSTANT_TOKENS or token.value.upper() in ("TRUE", "FALSE")
        for token in tokens(text)
    )


def _names_so_far(let: Call, call: Call) -> TextSpan | None:
    """The span of the names and values that a LET has given before a call within it."""
    before = [(start, end) for start, end in let.arguments if end <= call.token.start]
    if len(before) % 2:  # the call is in the value of the last name
        before.pop()
    return (before[0][0], before[-1][1]) if before else None
