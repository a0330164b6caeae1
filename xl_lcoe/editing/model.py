"""A workbook as a function: give it inputs, and read its results."""

import math
from collections.abc import Mapping, Sequence

from ..calc.answers import Answers
from ..calc.copies import SheetCopy, with_sheets
from ..calc.evaluator import SheetCell
from ..calc.pointing import Read
from ..engine.errors import InputError
from ..engine.values import AnyValue
from ..inputs.reading.recipe import check_decimal
from ..xlsx.cells import Area, Cell, CellError, address, as_grid, split_sheet
from ..xlsx.macros import macros_that_read_cells
from ..xlsx.package import Package
from ..xlsx.sheet import Sheet, sheets_of
from .fill import our_functions, own_checks, set_inputs
from .setting import MOST_CELLS_OF_RANGE, Setter

# The names of a template's own checks, which are computed with any result.
_TEMPLATE_CHECKS = ("check_status", "inputs_ok", "input_doubts")


class _InputCopy(Setter):
    """Takes a run's inputs as `fill` does, but into a copy of the workbook.

    It remembers the cells that it has found and checked, as each run is likely to set the same.
    """

    def __init__(self, package: Package, decimal: str | None) -> None:
        self._saved = sheets_of(package)
        self._places: dict[tuple[str, str | None], tuple[Sheet, Area] | None] = {}
        self._settable: set[tuple[str, int, int]] = set()
        copies = {name: SheetCopy(s, s.formulas, s.values) for name, s in self._saved.items()}
        super().__init__(with_sheets(package, copies), decimal)

    def locate(self, target: str, home: str | None = None) -> tuple[Sheet, Area] | None:
        if (target, home) not in self._places:
            self._places[target, home] = super().locate(target, home)
        return self._places[target, home]

    def _check_settable(self, sheet: Sheet, row: int, column: int) -> None:
        if (sheet.name, row, column) not in self._settable:
            super()._check_settable(sheet, row, column)
            self._settable.add((sheet.name, row, column))

    def clear(self) -> None:
        """Put every input back as it was saved."""
        for name, sheet in self.sheets.items():
            for cell in sheet.originals:
                sheet.set_constant(*cell, self._saved[name].values.get(cell))
            sheet.originals.clear()

    def inputs(self) -> dict[SheetCell, Cell]:
        """The cells that have been set since `clear`."""
        return {
            (number, *cell): sheet.values.get(cell)
            for number, sheet in enumerate(self.sheets.values())
            for cell in sheet.originals
        }

    def read(self, target: str, home: str | None = None) -> Read | None:
        """As `locate`, with the sheet's number."""
        if not (found := self.locate(target, home)):
            return None
        sheet, area = found
        return list(self.sheets).index(sheet.name), area


class _ComputedView(Setter):
    """The workbook as its own checks see it after a run, with computed values for saved ones."""

    def __init__(self, copy: _InputCopy, answers: Answers) -> None:
        vars(self).update(vars(copy))  # it shares the copy's sheets and names
        self._copy = copy
        self._answers = answers

    def values(self, target: str, home: str | None = None) -> list[Cell]:
        if not (read := self._copy.read(target, home)):
            return []
        self._answers.compute(self._copy.inputs(), [read])
        sheet, area = read
        values = (self._answers.value((sheet, *cell)) for cell in area.cells())
        return [value for value in values if value is not None]


class Model:
    """A workbook that stays loaded, to be run with other inputs. Its package is never changed.

    `warnings` are those of the last run, such as a template's failed checks. A model is for one
    thread at a time.
    """

    def __init__(
        self, package: Package, *, decimal: str | None = None, trust_formulas: bool = False
    ) -> None:
        check_decimal(decimal)
        self.package = package
        self.name = package.name
        self.decimal = decimal
        self.warnings: list[str] = []
        self._copy = _InputCopy(package, decimal)
        functions = our_functions(package)
        self._answers = Answers(package, functions, macros_that_read_cells(package), trust_formulas)
        self._computed = _ComputedView(self._copy, self._answers)
        self._checks: list[Read] = []
        if self._copy.template:
            self._checks += filter(None, map(self._copy.read, _TEMPLATE_CHECKS))

    def run(self, inputs: Mapping[str, AnyValue], results: Sequence[str]) -> list[AnyValue]:
        """The results, in order, with these inputs and all others as they were saved.

        Both go by defined name or `Sheet!A1`. A range gives a list, and a block a list of rows. A
        blank cell gives None. A refused input is an InputError, and so is a result that is an
        error value or that cannot be relied on.
        """
        self.warnings = []
        if isinstance(results, str):
            raise InputError(f"results must be a list, as in [{results!r}]")
        wanted = [self._find(target) for target in results]
        self._copy.clear()
        warnings = set_inputs(self._copy, list(inputs.items()))
        self._answers.compute(self._copy.inputs(), wanted + self._checks)
        self.warnings = warnings + self._answers.warnings()
        self.warnings += own_checks(self._computed, any_set=bool(inputs))
        return [self._result(target, read) for target, read in zip(results, wanted, strict=True)]

    def _find(self, target: str) -> Read:
        if not (read := self._copy.read(target)):
            names = [element.get("name") for element in self._copy.names.values()]
            raise InputError(f"{target}: {self._copy.why_not_found(target, names)}")
        _, area = read
        if math.prod(area.shape) > MOST_CELLS_OF_RANGE:
            raise InputError(
                f"{target}: {area} is too large a range to read: the limit is"
                f" {MOST_CELLS_OF_RANGE:,} cells"
            )
        return read

    def _value(self, target: str, place: SheetCell) -> Cell:
        try:
            value = self._answers.value(place)
        except InputError as error:
            raise InputError(f"{self._cell_name(target, place)} {error}") from None
        if isinstance(value, CellError):
            raise InputError(f"{self._cell_name(target, place)} is {value}")
        return value

    def _cell_name(self, target: str, place: SheetCell) -> str:
        """The cell's address, after the target if that is a name or a range."""
        sheet, row, column = place
        where = f"{list(self._copy.sheets)[sheet]}!{address(row, column)}"
        _, cells = split_sheet(target.strip())
        is_address = Area.parse(cells) == Area.at(row, column)
        return where if is_address else f"{target}: {where}"

    def _result(self, target: str, read: Read) -> Cell | list[Cell] | list[list[Cell]]:
        sheet, area = read
        values = [self._value(target, (sheet, *cell)) for cell in area.cells()]
        height, width = area.shape
        if height > 1 and width > 1:
            return as_grid(values, width)
        return values if len(values) > 1 else values[0]
