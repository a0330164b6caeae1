"""The values of a workbook's cells for given inputs, computing only what those cells need."""

import functools
from collections.abc import Collection, Iterable, Mapping

from ..engine.errors import InputError
from ..files.progress import patiently
from ..xlsx.calls import Calls
from ..xlsx.cells import Area, Cell, is_same
from ..xlsx.package import Package
from ..xlsx.sheet import sheets_of
from .evaluator import SheetCell
from .live_book import LiveBook
from .needs import Needs
from .outside import Function
from .pointing import Read
from .repeated_audit import RepeatedAudit
from .scope import Scope
from .traits import Reader


class Answers:
    """Call `compute`, and then `value`. The package is only read.

    `reading_macros` and `trust_formulas` are as for `Audit`.
    """

    def __init__(
        self,
        package: Package,
        functions: Mapping[str, Function],
        reading_macros: Collection[str],
        trust_formulas: bool,
    ) -> None:
        self._package = package
        self._functions = functions
        self._reading_macros = reading_macros
        self._trust_formulas = trust_formulas
        self._sheets = list(sheets_of(package).values())
        self._reader = Reader(Scope.of(package), Calls(functions, package))
        self._needs = self._new_needs()
        self._wanted: set[Read] = set()
        self._inputs: dict[SheetCell, Cell] = {}
        self._audit: RepeatedAudit | None = None
        self._owners: dict[SheetCell, int] = {}  # the formula of each cell, as it was saved

    def compute(self, inputs: Mapping[SheetCell, Cell], wanted: Iterable[Read]) -> None:
        """Work out these cells, and all that were wanted before, with these inputs alone set."""
        # An interruption must not leave a half-changed audit for the next run.
        audit, self._audit = self._audit, None
        if self._want(wanted):
            audit = None
        earlier_inputs, self._inputs = self._inputs, dict(inputs)
        if not audit or not self._change(audit, earlier_inputs):
            audit = self._load()
        if not self._assumptions_hold(audit):
            needs = self._new_needs(follows_indirect=False)
            needs.add(self._wanted)
            self._needs = needs
            audit = self._load()
        self._audit = audit

    def _new_needs(self, follows_indirect: bool = True) -> Needs:
        return Needs(self._package, self._reader, self._reading_macros, follows_indirect)

    def _want(self, cells: Iterable[Read]) -> bool:
        """Add to the cells that are wanted. Returns whether more must be loaded for them."""
        more = set(cells) - self._wanted
        if not more:
            return False
        self._wanted |= more
        try:
            return patiently(functools.partial(self._needs.add, more), "tracing")
        except BaseException:  # it is half done, so the next run starts afresh
            self._needs = self._new_needs()
            self._wanted = set()
            raise

    def _given(self, place: SheetCell, inputs: Mapping[SheetCell, Cell]) -> Cell:
        """A cell's value among the inputs, or else in the file."""
        sheet, row, column = place
        return inputs.get(place, self._sheets[sheet].values.get((row, column)))

    def _change(self, audit: RepeatedAudit, earlier: Mapping[SheetCell, Cell]) -> bool:
        """Take the audit from the `earlier` inputs to the present ones. Returns whether it can."""
        # An input may stand in place of a formula such as TRUE(), which only loading can undo.
        if any(map(self._needs.holds, earlier.keys() ^ self._inputs.keys())):
            return False
        changes = {}
        for place in (*earlier, *self._inputs):
            value = self._given(place, self._inputs)
            if not is_same(value, self._given(place, earlier)):
                changes[place] = value
        return not changes or audit.change(changes)

    def _load(self) -> RepeatedAudit:
        """Calculate the part of the workbook that is needed, with the present inputs."""
        package = self._needs.cut()
        sheets = list(sheets_of(package).values())
        for (number, row, column), value in self._inputs.items():
            sheet = sheets[number]
            if self._needs.holds((number, row, column)):
                sheet.formulas = [f for f in sheet.formulas if f.area.corner != (row, column)]
            sheet.set_constant(row, column, value)
        book = LiveBook(package, self._functions)
        numbers = range(len(book.formulas))
        self._owners = {cell: number for number in numbers for cell in book.cells(number)}
        return RepeatedAudit(book, self._reading_macros, self._trust_formulas)

    def _assumptions_hold(self, audit: RepeatedAudit) -> bool:
        """Whether each INDIRECT points where `Needs` assumed. In a data table it might not."""
        if not (assumed := self._needs.assumed):
            return True
        if self._needs.has_data_tables:
            return False
        values = audit.book.evaluator.values(list(assumed))
        return all(map(is_same, values, assumed.values()))

    def _formula_of(self, audit: RepeatedAudit, place: SheetCell) -> int | None:
        """The formula that fills a cell or used to, or else a spill that might reach it."""
        book = audit.book
        sheet, row, column = place
        spills = [number for number in audit.spilling if book.places[number][0] == sheet]
        for number in spills:
            if book.areas[number].holds(row, column):
                return number
        if place in self._owners or self._given(place, self._inputs) is not None:
            return self._owners.get(place)
        # A spill without a value has no known size, so it may reach any blank below and beside it.
        above_and_left = Area(1, 1, row, column)
        for number in spills:
            if not audit.has_value(number) and above_and_left.holds(*book.areas[number].corner):
                return number
        return None

    def value(self, place: SheetCell) -> Cell:
        """The value of a cell that was wanted. An InputError's words follow the cell's name."""
        audit = self._audit
        assert audit
        number = self._formula_of(audit, place)
        if number is None:
            return self._given(place, self._inputs)
        if not audit.has_value(number):
            raise InputError(f"cannot be computed reliably: {audit.cause(number)}")
        _, row, column = place
        area = audit.book.areas[number]
        if not area.holds(row, column):  # a spill has shrunk away from it
            return None
        _, width = area.shape
        return audit.values_of(number)[(row - area.top) * width + column - area.left]

    def warnings(self) -> list[str]:
        """What the values of the last `compute` take on trust."""
        return self._audit.warnings_of_held() if self._audit else []
