"""The part of a workbook that some cells can depend on, whatever its inputs are."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator

from ..xlsx.cells import Area, Cell, CellError
from ..xlsx.package import Package
from ..xlsx.sheet import Formula, Sheet, sheets_of
from .copies import SheetCopy, with_sheets
from .evaluator import Place
from .graph import EVERYWHERE, Reads, Roaming, offset_steps
from .pointing import Argument, Pointer, Read, Shift, offset_area
from .traits import Reader


class Unclaimed:
    """Formulas of one sheet, each of which is handed out once, to the first range that meets it."""

    def __init__(self, formulas: Iterable[Formula]) -> None:
        self._owners = {cell: formula for formula in formulas for cell in formula.area.cells()}
        self._rows: dict[int, list[int]] = defaultdict(list)
        for row, column in sorted(self._owners):
            self._rows[column].append(row)
        self._columns = sorted(self._rows)
        self.claimed: set[tuple[int, int]] = set()  # the first cell of each

    def claim(self, area: Area) -> Iterator[Formula]:
        top, left, bottom, right = area
        columns = self._columns
        for column in columns[bisect_left(columns, left) : bisect_right(columns, right)]:
            rows = self._rows[column]
            within = slice(bisect_left(rows, top), bisect_right(rows, bottom))
            for row in rows[within]:
                formula = self._owners[row, column]
                if formula.area[:2] not in self.claimed:
                    self.claimed.add(formula.area[:2])
                    yield formula
            del rows[within]


class _Bounds(Reads):
    """All that a formula may read. INDIRECT is followed as far as `value_at` tells where to."""

    def __init__(self, reader: Reader, value_at: Callable[[Place], Cell] | None) -> None:
        super().__init__(reader)
        self._steered = Pointer(self.scope, value_at)

    def _pointed_to(
        self, call: Roaming, shift: Shift, place: Place, sheets: set[int]
    ) -> list[Read]:
        first, *others = (Argument(text, shift, place) for text in call.arguments)
        if call.is_scoped:
            return self.everything()
        if call.function == "INDIRECT":
            target = None if others else self._steered.value(first)
            return self._named_by(target, place) if isinstance(target, str) else self.everything()
        if not (base := self._pointer.cells(first)):
            return [(sheet, EVERYWHERE) for sheet in sheets]
        area = offset_area(base[1], offset_steps(base[1], others, self._pointer.value))
        return [(base[0], area)] if area else []


class Needs:
    """The formulas that `add` has been told of, and all that they may read.

    `roaming` are the macros that may read any cell. If `is_steered`, INDIRECT is taken to point
    where the saved values say, which holds only while the cells in `steering` keep those values.
    """

    def __init__(
        self, package: Package, reader: Reader, roaming: Collection[str], is_steered: bool = True
    ) -> None:
        self._package, self._reader, self._roaming = package, reader, frozenset(roaming)
        self._sheets = list(sheets_of(package).values())
        self._is_unfinished = package.wants_recalculating
        self._bounds = _Bounds(reader, self._steer if is_steered else None)
        self._unclaimed: dict[int, Unclaimed] = {}
        self._spilling: set[int] = set()  # the sheets on which a result may grow
        self._seen: set[Read] = set()
        self._is_whole = False  # once all is needed, no more formulas are read
        self._steering: dict[Place, Cell] = {}
        self.has_data_tables = False

    def _steer(self, place: Place) -> Cell:
        self._steering[place] = self._sheets[place[0]].values.get(place[1:])
        return self._steering[place]

    @property
    def steering(self) -> dict[Place, Cell]:
        return {} if self._is_whole else self._steering

    def _may_spill(self, sheet: Sheet, formula: Formula) -> bool:
        if formula.kind != "plain":
            return formula.kind == "dynamic"
        # So may a call of ours that a script wrote, with no saved value or with a 0 for one.
        saved = sheet.values.get(formula.area[:2])
        is_scripts = saved is None or (self._is_unfinished and not saved)
        return is_scripts and bool(self._reader.of(formula.shared_text, sheet.name).ours)

    def _enter(self, number: int) -> list[Read]:
        """A spill may grow into any cell of its sheet, or into another spill, so all are needed."""
        sheet = self._sheets[number]
        self._unclaimed[number] = Unclaimed(sheet.formulas)
        spills = [(number, f.area) for f in sheet.formulas if self._may_spill(sheet, f)]
        if spills:
            self._spilling.add(number)
        return spills

    def _reads(self, sheet: int, formula: Formula) -> list[Read]:
        if formula.kind == "dataTable":
            self.has_data_tables = True
            return self._bounds.of(formula) + [(sheet, area) for area in formula.table_inputs]
        if self._roaming & self._unknown_in(formula):
            return self._bounds.everything()
        return self._bounds.of(formula)

    def _unknown_in(self, formula: Formula) -> frozenset[str]:
        if not self._roaming:
            return frozenset()
        return self._reader.of(formula.shared_text, formula.sheet).unknown

    def add(self, wanted: Iterable[Read]) -> bool:
        """Whether these cells need more than was needed before."""
        waiting, has_grown = list(wanted), False
        everything = self._bounds.everything()
        while waiting:
            if (read := waiting.pop()) in self._seen:
                continue
            self._seen.add(read)
            sheet, area = read
            if sheet not in self._unclaimed:
                waiting += self._enter(sheet)
                has_grown = True
            for formula in self._unclaimed[sheet].claim(area):
                has_grown = True
                if not self._is_whole:
                    reads = self._reads(sheet, formula)
                    self._is_whole = everything[-1] in reads and set(reads).issuperset(everything)
                    waiting += reads
        return has_grown

    def holds(self, place: Place) -> bool:
        """Whether the formula that starts at a place is needed."""
        return place[0] in self._unclaimed and place[1:] in self._unclaimed[place[0]].claimed

    def _cut_sheet(self, number: int, sheet: Sheet) -> SheetCopy:
        if number not in self._unclaimed:
            return SheetCopy(sheet, [], {})
        claimed = self._unclaimed[number].claimed
        cut = SheetCopy(sheet, [f for f in sheet.formulas if f.area[:2] in claimed], sheet.values)
        left_out = (f for f in sheet.formulas if f.area[:2] not in claimed)
        for cell in (cell for formula in left_out for cell in formula.area.cells()):
            if number in self._spilling:  # it is still in the way of a spill
                cut.values[cell] = CellError.NA
            else:
                cut.values.pop(cell, None)
        return cut

    def cut(self) -> Package:
        """A new copy of the workbook without the formulas and the sheets' values not needed."""
        sheets = {sheet.name: self._cut_sheet(n, sheet) for n, sheet in enumerate(self._sheets)}
        return with_sheets(self._package, sheets)
