"""The part of a workbook that some cells can depend on, whatever its inputs are."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator

from ..xlsx.cells import Area, Cell, CellError, RowColumn
from ..xlsx.package import Package
from ..xlsx.sheet import Formula, Sheet, sheets_of
from .copies import SheetCopy, with_sheets
from .evaluator import SheetCell
from .pointing import CallArgument, Pointer, Read, Shift, offset_area
from .reads import EVERYWHERE, ComputedReference, Reads, offset_steps
from .traits import Reader


class Unclaimed:
    """Formulas of one sheet, each of which is handed out once, to the first range that meets it."""

    def __init__(self, formulas: Iterable[Formula]) -> None:
        self._owners = {cell: formula for formula in formulas for cell in formula.area.cells()}
        self._rows: dict[int, list[int]] = defaultdict(list)
        for row, column in sorted(self._owners):
            self._rows[column].append(row)
        self._columns = sorted(self._rows)
        self.claimed: set[RowColumn] = set()  # the first cell of each

    def claim(self, area: Area) -> Iterator[Formula]:
        """Hand out the formulas that fill any cell of an area and are not yet claimed."""
        top, left, bottom, right = area
        columns = self._columns
        for column in columns[bisect_left(columns, left) : bisect_right(columns, right)]:
            rows = self._rows[column]
            within = slice(bisect_left(rows, top), bisect_right(rows, bottom))
            for row in rows[within]:
                formula = self._owners[row, column]
                if formula.area.corner not in self.claimed:
                    self.claimed.add(formula.area.corner)
                    yield formula
            del rows[within]


class _PossibleReads(Reads):
    """All that a formula may read, whatever the inputs are.

    INDIRECT may read any cell, unless `value_at` gives the values that tell where it points.
    """

    def __init__(self, reader: Reader, value_at: Callable[[SheetCell], Cell] | None) -> None:
        super().__init__(reader)
        self._saved_pointer = Pointer(self.scope, value_at)

    def _pointed_to(
        self, call: ComputedReference, shift: Shift, place: SheetCell, sheets: set[int]
    ) -> list[Read]:
        first, *others = (CallArgument(text, shift, place) for text in call.arguments)
        if call.has_own_names:
            return self.everything()
        if call.function == "INDIRECT":
            target = None if others else self._saved_pointer.value(first)
            return self._named_by(target, place) if isinstance(target, str) else self.everything()
        if not (base := self._pointer.cells(first)):
            return [(sheet, EVERYWHERE) for sheet in sheets]
        sheet, start = base
        area = offset_area(start, offset_steps(start, others, self._pointer.value))
        return [(sheet, area)] if area else []


class Needs:
    """The cells that `add` has been given, and all the formulas that those may depend on.

    `reading_macros` are the macros that may read any cell. If `follows_indirect`, INDIRECT is taken
    to point where the saved values say, which holds only while the cells in `assumed` keep them.
    """

    def __init__(
        self,
        package: Package,
        reader: Reader,
        reading_macros: Collection[str],
        follows_indirect: bool = True,
    ) -> None:
        self._package = package
        self._reader = reader
        self._reading_macros = frozenset(reading_macros)
        self._sheets = list(sheets_of(package).values())
        self._wants_recalculating = package.wants_recalculating
        self._possible_reads = _PossibleReads(
            reader, self._assume_saved if follows_indirect else None
        )
        self._unclaimed: dict[int, Unclaimed] = {}  # for each sheet that is needed at all
        self._spilling: set[int] = set()  # the sheets on which a result may grow
        self._seen: set[Read] = set()
        self._needs_all = False  # once all is needed, no more formulas are read
        self._assumed: dict[SheetCell, Cell] = {}
        self.has_data_tables = False

    def _assume_saved(self, place: SheetCell) -> Cell:
        """A cell's saved value, with a note that we have relied on it."""
        sheet, row, column = place
        self._assumed[place] = self._sheets[sheet].values.get((row, column))
        return self._assumed[place]

    @property
    def assumed(self) -> dict[SheetCell, Cell]:
        """The cells that must keep these values, or an INDIRECT may read what is left out."""
        return {} if self._needs_all else self._assumed

    def _may_spill(self, sheet: Sheet, formula: Formula) -> bool:
        if formula.kind != "plain":
            return formula.kind == "dynamic"
        # So may a call of ours that a script wrote, with no saved value or with a 0 for one.
        saved = sheet.values.get(formula.area.corner)
        is_scripts = saved is None or (self._wants_recalculating and not saved)
        return is_scripts and bool(self._reader.of(formula.shared_text, sheet.name).ours)

    def _enter(self, number: int) -> list[Read]:
        """Start on a sheet. Returns its spills, which are all needed, as one may grow anywhere."""
        sheet = self._sheets[number]
        self._unclaimed[number] = Unclaimed(sheet.formulas)
        spills = [(number, f.area) for f in sheet.formulas if self._may_spill(sheet, f)]
        if spills:
            self._spilling.add(number)
        return spills

    def _reads(self, sheet: int, formula: Formula) -> list[Read]:
        if formula.kind == "dataTable":
            self.has_data_tables = True
            return self._possible_reads.of(formula) + [
                (sheet, area) for area in formula.table_inputs
            ]
        if self._calls_reading_macro(formula):
            return self._possible_reads.everything()
        return self._possible_reads.of(formula)

    def _calls_reading_macro(self, formula: Formula) -> bool:
        if not self._reading_macros:
            return False
        traits = self._reader.of(formula.shared_text, formula.sheet)
        return not self._reading_macros.isdisjoint(traits.unknown)

    def add(self, wanted: Iterable[Read]) -> bool:
        """Take in what these cells need. Returns whether that is more than was needed before."""
        waiting = list(wanted)
        has_grown = False
        everything = self._possible_reads.everything()
        while waiting:
            read = waiting.pop()
            if read in self._seen:
                continue
            self._seen.add(read)
            sheet, area = read
            if sheet not in self._unclaimed:
                waiting += self._enter(sheet)
                has_grown = True
            for formula in self._unclaimed[sheet].claim(area):
                has_grown = True
                if not self._needs_all:
                    reads = self._reads(sheet, formula)
                    self._needs_all = all(whole_sheet in reads for whole_sheet in everything)
                    waiting += reads
        return has_grown

    def holds(self, place: SheetCell) -> bool:
        """Whether the formula that starts at a place is needed."""
        sheet, row, column = place
        return sheet in self._unclaimed and (row, column) in self._unclaimed[sheet].claimed

    def _cut_sheet(self, number: int, sheet: Sheet) -> SheetCopy:
        if number not in self._unclaimed:
            return SheetCopy(sheet, [], {})
        claimed = self._unclaimed[number].claimed
        cut = SheetCopy(
            sheet, [f for f in sheet.formulas if f.area.corner in claimed], sheet.values
        )
        left_out = [f for f in sheet.formulas if f.area.corner not in claimed]
        cells_left_out = [cell for formula in left_out for cell in formula.area.cells()]
        for cell in cells_left_out:
            if number in self._spilling:  # it is still in the way of a spill
                cut.values[cell] = CellError.NA
            else:
                cut.values.pop(cell, None)
        return cut

    def cut(self) -> Package:
        """A new copy of the workbook that has only the formulas and the sheets that are needed."""
        sheets = {sheet.name: self._cut_sheet(n, sheet) for n, sheet in enumerate(self._sheets)}
        return with_sheets(self._package, sheets)
