"""The values of a workbook's cells for given inputs, computing only what those cells need."""

import functools
from collections.abc import Collection, Iterable, Mapping

from ..engine.errors import InputError
from ..xlsx.calls import Calls
from ..xlsx.cells import Area, Cell
from ..xlsx.package import Package
from ..xlsx.sheet import sheets_of
from .evaluator import Place
from .live_book import LiveBook
from .needs import Needs
from .outside import Function
from .pointing import Read
from .rerunning import Rerun, is_same
from .runtime import patiently
from .scope import Scope
from .traits import Reader


class Answers:
    """Call `compute`, and then `value`. The package is only read.

    `roaming` and `trust_formulas` are as for `Audit`.
    """

    def __init__(
        self,
        package: Package,
        functions: Mapping[str, Function],
        roaming: Collection[str],
        trust_formulas: bool,
    ) -> None:
        self._package, self._functions = package, functions
        self._roaming, self._trust_formulas = roaming, trust_formulas
        self._sheets = list(sheets_of(package).values())
        self._reader = Reader(Scope.of(package), Calls(functions, package))
        self._needs = Needs(package, self._reader, roaming)
        self._wanted: set[Read] = set()
        self._inputs: dict[Place, Cell] = {}
        self._rerun: Rerun | None = None
        self._owners: dict[Place, int] = {}  # the formula of each cell, as it was saved

    def compute(self, inputs: Mapping[Place, Cell], wanted: Iterable[Read]) -> None:
        """Work out these cells, and all that were wanted before, with these inputs alone set."""
        rerun, self._rerun = self._rerun, None  # an interruption must not leave it half changed
        if more := set(wanted) - self._wanted:
            self._wanted |= more
            try:
                if patiently(functools.partial(self._needs.add, more), "tracing"):
                    rerun = None
            except BaseException:
                self._needs, self._wanted = Needs(self._package, self._reader, self._roaming), set()
                raise
        before, self._inputs = self._inputs, dict(inputs)
        if not rerun or not self._change(rerun, before):
            rerun = self._load()
        if not self._is_on_course(rerun):
            needs = Needs(self._package, self._reader, self._roaming, is_steered=False)
            needs.add(self._wanted)
            self._needs = needs
            rerun = self._load()
        self._rerun = rerun

    def _given(self, place: Place, inputs: Mapping[Place, Cell]) -> Cell:
        return inputs[place] if place in inputs else self._sheets[place[0]].values.get(place[1:])

    def _change(self, rerun: Rerun, before: Mapping[Place, Cell]) -> bool:
        # An input may stand in place of a formula such as TRUE().
        if any(map(self._needs.holds, before.keys() ^ self._inputs.keys())):
            return False
        now = {place: self._given(place, self._inputs) for place in (*before, *self._inputs)}
        changes = {p: v for p, v in now.items() if not is_same(v, self._given(p, before))}
        return not changes or rerun.change(changes)

    def _load(self) -> Rerun:
        package = self._needs.cut()
        sheets = list(sheets_of(package).values())
        for (number, row, column), value in self._inputs.items():
            sheet = sheets[number]
            if self._needs.holds((number, row, column)):
                sheet.formulas = [f for f in sheet.formulas if f.area[:2] != (row, column)]
            sheet.set_constant(row, column, value)
        calculation = LiveBook(package, self._functions)
        numbers = range(len(calculation.formulas))
        self._owners = {cell: number for number in numbers for cell in calculation.cells(number)}
        return Rerun(calculation, self._roaming, self._trust_formulas)

    def _is_on_course(self, rerun: Rerun) -> bool:
        """Whether each INDIRECT points where it was taken to. A data table might steer it off."""
        if not (steering := self._needs.steering):
            return True
        if self._needs.has_data_tables:
            return False
        return all(map(is_same, rerun.calculation.evaluator.values([*steering]), steering.values()))

    def _filler(self, rerun: Rerun, place: Place) -> int | None:
        """The formula that fills a cell or used to, or else one that we cannot tell does not."""
        calculation = rerun.calculation
        spills = [n for n in rerun.spilling if calculation.places[n][0] == place[0]]
        for number in spills:
            if calculation.areas[number].holds(*place[1:]):
                return number
        if place in self._owners or self._given(place, self._inputs) is not None:
            return self._owners.get(place)
        reach = Area(1, 1, *place[1:])
        unknown = (n for n in spills if not rerun.has_value(n))
        return next((n for n in unknown if reach.holds(*calculation.places[n][1:])), None)

    def value(self, place: Place) -> Cell:
        """That of a cell that was wanted; or an InputError, whose words follow the cell's name."""
        rerun = self._rerun
        assert rerun
        if (number := self._filler(rerun, place)) is None:
            return self._given(place, self._inputs)
        if not rerun.has_value(number):
            raise InputError(f"has no value that we can vouch for: {rerun.cause(number)}")
        area = rerun.calculation.areas[number]
        if not area.holds(*place[1:]):
            return None
        position = (place[1] - area.top) * area.shape[1] + place[2] - area.left
        return rerun.values_of(number)[position]

    def warnings(self) -> list[str]:
        """What the values of the last `compute` take on trust."""
        return self._rerun.kept() if self._rerun else []
