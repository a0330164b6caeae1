"""A workbook as a function: give it inputs, and read its results."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from ..calc.answers import Answers
from ..calc.copies import SheetCopy, with_sheets
from ..calc.evaluator import Place
from ..calc.pointing import Read
from ..engine.errors import InputError
from ..inputs.reading.recipe import check_decimal
from ..worksheet.calling import FUNCTIONS
from ..worksheet.ownership import functions_in
from ..xlsx.cells import Area, Cell, CellError, address, split_sheet
from ..xlsx.macros import roaming_macros
from ..xlsx.package import Package
from ..xlsx.sheet import Sheet, sheets_of
from .fill import own_checks, set_inputs
from .setting import Setter

_MOST_CELLS = 100_000
_CHECKS = ("check_status", "inputs_ok", "input_doubts")  # a template's; loaded with any result


class _Entry(Setter):
    """Takes a run's inputs as `fill` does, but into a copy of the workbook."""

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

    def inputs(self) -> dict[Place, Cell]:
        """The cells that have been set since `clear`."""
        return {
            (number, *cell): sheet.values.get(cell)
            for number, sheet in enumerate(self.sheets.values())
            for cell in sheet.originals
        }

    def read(self, target: str, home: str | None = None) -> Read | None:
        """As `locate`, with the sheet's number."""
        found = self.locate(target, home)
        return (list(self.sheets).index(found[0].name), found[1]) if found else None


class _Outcome(Setter):
    """The workbook as its own checks see it after a run, with computed values for saved ones."""

    def __init__(self, entry: _Entry, answers: Answers) -> None:
        vars(self).update(vars(entry))
        self._entry, self._answers = entry, answers

    def values(self, target: str, home: str | None = None) -> list[Cell]:
        if not (read := self._entry.read(target, home)):
            return []
        self._answers.compute(self._entry.inputs(), [read])
        values = (self._answers.value((read[0], *cell)) for cell in read[1].cells())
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
        self.package, self.name, self.decimal = package, package.name, decimal
        self.warnings: list[str] = []
        self._entry = _Entry(package, decimal)
        functions = {name: FUNCTIONS[name] for name in functions_in(package)}
        self._answers = Answers(package, functions, roaming_macros(package), trust_formulas)
        self._outcome = _Outcome(self._entry, self._answers)
        checks = map(self._entry.read, _CHECKS if self._entry.template else ())
        self._checks = [read for read in checks if read]

    def run(self, inputs: Mapping[str, Any], results: Sequence[str]) -> list[Any]:
        """The results, in order, with these inputs and all others as they were saved.

        Both go by defined name or `Sheet!A1`. A range gives a list, and a block a list of rows. A
        blank cell gives None. A refused input is an InputError, and so is a result that is an
        error value or that we cannot vouch for.
        """
        self.warnings = []
        if isinstance(results, str):
            raise InputError(f"results must be a list, as in [{results!r}]")
        wanted = [self._find(target) for target in results]
        self._entry.clear()
        warnings = set_inputs(self._entry, list(inputs.items()))
        self._answers.compute(self._entry.inputs(), wanted + self._checks)
        self.warnings = warnings + self._answers.warnings()
        self.warnings += own_checks(self._outcome, bool(inputs))
        return [self._result(target, read) for target, read in zip(results, wanted, strict=True)]

    def _find(self, target: str) -> Read:
        if not (read := self._entry.read(target)):
            names = [element.get("name") for element in self._entry.names.values()]
            raise InputError(f"{target}: {self._entry.why_not_found(target, names)}")
        if math.prod(read[1].shape) > _MOST_CELLS:
            raise InputError(f"{target}: {read[1]} is too large a range to read")
        return read

    def _value(self, target: str, place: Place) -> Cell:
        try:
            value = self._answers.value(place)
        except InputError as error:
            raise InputError(f"{self._naming(target, place)} {error}") from None
        if isinstance(value, CellError):
            raise InputError(f"{self._naming(target, place)} is {value}")
        return value

    def _naming(self, target: str, place: Place) -> str:
        """The cell's address, after the target if that is a name or a range."""
        where = f"{list(self._entry.sheets)[place[0]]}!{address(*place[1:])}"
        is_address = Area.parse(split_sheet(target.strip())[1]) == Area.at(*place[1:])
        return where if is_address else f"{target}: {where}"

    def _result(self, target: str, read: Read) -> Cell | list[Cell] | list[list[Cell]]:
        sheet, area = read
        values = [self._value(target, (sheet, *cell)) for cell in area.cells()]
        height, width = area.shape
        if height > 1 and width > 1:
            return [values[start : start + width] for start in range(0, len(values), width)]
        return values if len(values) > 1 else values[0]
