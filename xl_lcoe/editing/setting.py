"""Set a workbook's inputs by defined name or address."""

import functools
import math
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import NamedTuple, TypeAlias

import numpy as np

from ..calc.scope import ExcelTable, NameKey, Scope
from ..engine.errors import InputError, show, suggest
from ..engine.values import AnyValue
from ..inputs.words.labels import read_label
from ..inputs.words.meanings import VARIANTS
from ..inputs.words.units import Unit
from ..xlsx.cells import Area, Cell, address, sheet_named, split_sheet
from ..xlsx.package import Package
from ..xlsx.sheet import Sheet, sheets_of
from ..xlsx.validations import Rule, Validations
from .slots import KnownInput, Slot, plain_letters
from .stamps import FORMAT_VERSION

# A defined name or `Sheet!A1`, and the value to set there as the user gave it.
Assignment: TypeAlias = tuple[str, AnyValue]

MOST_CELLS_OF_RANGE = 100_000  # that are set, or read, at once
_BOOLEAN_FORMULAS = ("TRUE()", "FALSE()")  # how LibreOffice saves TRUE and FALSE


class _FormulaAreas(NamedTuple):
    """The cells of a sheet's formulas: of all of them, and of those that fill more than one."""

    every: set[Area]
    blocks: list[Area]

    @classmethod
    def of(cls, sheet: Sheet) -> "_FormulaAreas":
        every = {f.area for f in sheet.formulas if f.shared_text.upper() not in _BOOLEAN_FORMULAS}
        return cls(every, [area for area in every if not area.is_one_cell])

    def hold(self, row: int, column: int) -> bool:
        if Area.at(row, column) in self.every:
            return True
        return any(block.holds(row, column) for block in self.blocks)


def normal_name(target: str) -> str:
    """A target as the names that it may mean are kept: in lower case, with no spaces around."""
    return target.strip().lower()


def _listed(value: AnyValue, count: int) -> list[AnyValue]:
    """What is given for `count` cells, as a flat list."""
    if isinstance(value, str):
        return value.split(";") if count > 1 else [value]
    if isinstance(value, Iterable):
        return np.ravel(np.array(list(value), dtype=object)).tolist()
    return [value]


class Setter:
    """Finds, reads and sets a workbook's cells by defined name or address.

    `template` is the name of the template that the workbook was made from, if any.
    """

    def __init__(self, package: Package, decimal: str | None = None) -> None:
        self.package = package
        self.decimal = decimal or "."
        self.sheets = sheets_of(package)
        self.names = package.names
        self._validations: dict[str, Validations] = {}
        self._formula_areas: dict[str, _FormulaAreas] = {}
        self.template = self.first_value("template_name")
        version = self.first_value("template_format")
        if self.template and isinstance(version, float) and version > FORMAT_VERSION:
            raise InputError(
                f"{package.name} has template format {version:g}, and this xl_lcoe knows formats up"
                f" to {FORMAT_VERSION}: upgrade xl_lcoe"
            )
        # Only where a workbook describes a plant are its inputs known to be in the engine's units.
        self.is_plant = bool(self.template and self.locate("capacity_factor"))

    def locate(self, target: str, home: str | None = None) -> tuple[Sheet, Area] | None:
        """The cells of a defined name or of `Sheet!A1`. `home` is the sheet of a bare `A1`."""
        owner, place = split_sheet(target.strip())
        sheet = sheet_named(owner, self.sheets) if owner else home
        if owner and not sheet:
            return None
        if area := Area.parse(place):
            return (self.sheets[sheet], area) if sheet else None
        key = self._name_key(place, sheet, is_sheet_given=bool(owner))
        if not key:
            return None
        definition = self.names[key].text or ""
        _, cells = split_sheet(definition)
        return self.locate(definition) if Area.parse(cells) else None

    def _name_key(self, name: str, sheet: str | None, is_sheet_given: bool) -> NameKey | None:
        """The sheet's own name, or else the workbook's, or else that of the one sheet with it."""
        lower = name.lower()
        for key in (sheet, lower), (None, lower):
            if key in self.names:
                return key
        if is_sheet_given:
            return None
        owners = [owner for owner, each in self.names if each == lower]
        if len(owners) > 1:
            raise InputError(
                f"several sheets have a name {name}: say which, as in {owners[0]}!{name}"
            )
        return (owners[0], lower) if owners else None

    def values(self, target: str, home: str | None = None) -> list[Cell]:
        """The values of a target's cells, row by row and without the blanks."""
        if not (found := self.locate(target, home)):
            return []
        sheet, area = found
        if math.prod(area.shape) <= len(sheet.values):
            cells = [cell for cell in area.cells() if cell in sheet.values]
        else:  # it may be a whole column
            cells = sorted(cell for cell in sheet.values if area.holds(*cell))
        return [sheet.values[cell] for cell in cells]

    def first_value(self, target: str) -> Cell:
        """The first of a target's `values`, or None if it has none."""
        return next(iter(self.values(target)), None)

    def _rule_at(self, sheet: Sheet, row: int, column: int) -> Rule | None:
        if sheet.name not in self._validations:
            rules = Validations(sheet, lambda text: self.values(text, sheet.name))
            self._validations[sheet.name] = rules
        return self._validations[sheet.name].at(row, column)

    def is_input(self, name: str) -> bool:
        """Whether the workbook has that name, for cells that do not start with a formula."""
        if not (found := self.locate(name)):
            return False
        sheet, area = found
        return not self._has_formula(sheet, *area.corner)

    def takes_any(self, name: str, values: Sequence[object]) -> bool:
        """Whether a name's cell has no list of choices, or has one of the values on its list."""
        if not (found := self.locate(name)):
            return False
        sheet, area = found
        rule = self._rule_at(sheet, *area.corner)
        choices = rule.choices if rule else []
        listed = {plain_letters(choice) for choice in choices if isinstance(choice, str)}
        return not listed or any(plain_letters(str(value)) in listed for value in set(values))

    def _has_formula(self, sheet: Sheet, row: int, column: int) -> bool:
        if sheet.name not in self._formula_areas:
            self._formula_areas[sheet.name] = _FormulaAreas.of(sheet)
        return self._formula_areas[sheet.name].hold(row, column)

    def _find(self, target: str) -> tuple[Sheet, Area, KnownInput | None]:
        """The cells to set, and the input that they hold where that is known."""
        if found := self.locate(target):
            form = VARIANTS.get(normal_name(target)) if self.is_plant else None
            known = KnownInput(form, Unit()) if form else None
            return *found, known
        # A template also takes a label as a table would have it, such as "CAPEX ($/W)".
        if self.template and (label := read_label(target)):
            form, unit = label.resolve()
            found = self.locate(form.name) if form.is_plain else None
            has_unit_of_power = "P" in unit.shape
            if found and (self.is_plant or not has_unit_of_power):
                return *found, KnownInput(form, unit)
        inputs = [
            element.get("name")
            for (sheet, name), element in self.names.items()
            if not sheet and self.is_input(name)
        ]
        raise InputError(self.why_not_found(target, inputs))

    def why_not_found(self, target: str, names: Iterable[str], advice: str = "") -> str:
        """Why `locate` does not find a target. `advice` is added if no name is like it."""
        owner, place = split_sheet(target.strip())
        if owner and not sheet_named(owner, self.sheets):
            return f"there is no sheet {show(owner)}.{suggest(owner, self.sheets)}"
        if Area.parse(place):
            return f"name the sheet too, as in {next(iter(self.sheets))}!{place}"
        if any(name == place.lower() for _, name in self.names) and not owner:
            return "that name does not stand for cells"
        return f"{self.package.name} has no such name.{suggest(place, names) or advice}"

    def _check_settable(self, sheet: Sheet, row: int, column: int) -> None:
        """Refuse a cell in which a new value would be lost, or would damage the workbook."""
        where = f"{sheet.name}!{address(row, column)}"
        if self._has_formula(sheet, row, column):
            raise InputError(f"{where} holds a formula, not an input")
        for area in sheet.merged:
            if area.holds(row, column) and (row, column) != area.corner:
                first = address(*area.corner)
                raise InputError(
                    f"{where} is hidden in the merged cell {area}: set {first} instead"
                )
        for table in self._tables:
            if table.sheet != sheet.name or not table.area.holds(row, column):
                continue
            if row < table.area.top + table.header_rows:
                raise InputError(
                    f"{where} is a header of the Table at {table.area}, and Excel would offer to"
                    " repair the file if it changed: rename the column in Excel"
                )

    @functools.cached_property
    def _tables(self) -> list[ExcelTable]:
        return list(Scope.of(self.package).tables.values())

    def set(self, target: str, value: AnyValue) -> None:
        """Set a cell, or a range from a list or a text with `;`. Cells left over are cleared."""
        try:
            self._set(target, value)
        except InputError as error:
            raise InputError(f"{target}: {error}") from None

    def _set(self, target: str, value: AnyValue) -> None:
        sheet, area, known = self._find(target)
        if math.prod(area.shape) > MOST_CELLS_OF_RANGE:
            raise InputError(
                f"{area} is too large a range to set: the limit is {MOST_CELLS_OF_RANGE:,} cells"
            )
        cells = area.cells()
        values = _listed(value, len(cells))
        if len(values) > len(cells):
            raise InputError(f"{len(values)} values do not fit in {len(cells)} cell(s)")
        from_1904 = self.package.dates_from_1904
        for (row, column), given in zip_longest(cells, values):
            self._check_settable(sheet, row, column)
            rule = self._rule_at(sheet, row, column)
            slot = Slot(sheet.values.get((row, column)), rule, known, self.decimal, from_1904)
            sheet.set_constant(row, column, slot.read(given))
