"""Set a workbook's inputs by defined name or address."""

import functools
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..calc.scope import Scope, Table
from ..engine.errors import InputError, show, suggest
from ..inputs.words.labels import read_label
from ..inputs.words.meanings import FORMS, Form
from ..inputs.words.units import Unit
from ..xlsx.cells import Area, Cell, address, sheet_named, split_sheet
from ..xlsx.package import Package
from ..xlsx.sheet import Sheet, sheets_of
from ..xlsx.validations import Rule, Validations
from .slots import Slot, plain_letters
from .stamps import FORMAT_VERSION

_BOOLEAN_FORMULAS = ("TRUE()", "FALSE()")  # how LibreOffice saves TRUE and FALSE


class Setter:
    """One workbook's inputs. `template` is the name that it is stamped with, if any."""

    def __init__(self, package: Package, decimal: str | None = None) -> None:
        self.package, self.decimal = package, decimal or "."
        self.sheets = sheets_of(package)
        self._validations: dict[str, Validations] = {}
        # For each sheet: the cells of every formula, and of those that fill more than one.
        self._formula_areas: dict[str, tuple[set[Area], list[Area]]] = {}
        self.names = package.names
        self.template = next(iter(self.values("template_name")), None)
        version = next(iter(self.values("template_format")), None)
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
        if area := Area.parse(place):
            return (self.sheets[sheet], area) if sheet else None
        scopes = [scope for scope, name in self.names if name == place.lower()]
        preferred = [scope for scope in (sheet, None) if scope in scopes]
        if not preferred and len(scopes) > 1 and not owner:
            raise InputError(
                f"several sheets have a name {place}: say which, as in {scopes[0]}!{place}"
            )
        if (owner and not sheet) or not (chosen := preferred or (scopes if not owner else [])):
            return None
        definition = self.names[chosen[0], place.lower()].text or ""
        return self.locate(definition) if Area.parse(split_sheet(definition)[1]) else None

    def values(self, target: str, home: str | None = None) -> list[Cell]:
        if not (found := self.locate(target, home)):
            return []
        sheet, area = found
        return [sheet.values[cell] for cell in sorted(c for c in sheet.values if area.holds(*c))]

    def _rule_at(self, sheet: Sheet, row: int, column: int) -> Rule | None:
        if sheet.name not in self._validations:
            rules = Validations(sheet, lambda text: self.values(text, sheet.name))
            self._validations[sheet.name] = rules
        return self._validations[sheet.name].at(row, column)

    def is_input(self, name: str) -> bool:
        found = self.locate(name)
        return found is not None and not self._formula_at(found[0], *found[1][:2])

    def takes_any(self, name: str, values: Sequence[Any]) -> bool:
        """False if a name's cell has a list of choices, and no value is among them."""
        if not (found := self.locate(name)):
            return False
        sheet, area = found
        rule = self._rule_at(sheet, area.top, area.left)
        choices = [choice for choice in (rule.choices if rule else []) if isinstance(choice, str)]
        return not choices or not set(map(plain_letters, choices)).isdisjoint(
            plain_letters(str(value)) for value in set(values)
        )

    def _formula_at(self, sheet: Sheet, row: int, column: int) -> bool:
        if sheet.name not in self._formula_areas:
            areas = {f.area for f in sheet.formulas if f.text.upper() not in _BOOLEAN_FORMULAS}
            self._formula_areas[sheet.name] = areas, [a for a in areas if a.shape != (1, 1)]
        areas, blocks = self._formula_areas[sheet.name]
        return Area.at(row, column) in areas or any(block.holds(row, column) for block in blocks)

    def _find(self, target: str) -> tuple[Sheet, Area, tuple[Form, Unit] | None]:
        """The cells to set, and the input that they hold where that is known."""
        if found := self.locate(target):
            form = FORMS.get(target.strip().lower()) if self.is_plant else None
            return *found, (form, Unit()) if form else None
        if self.template and (label := read_label(target)):
            form, unit = label.resolve()
            found = self.locate(form.name) if form.is_plain else None
            if found and (self.is_plant or "P" not in unit.shape):
                return *found, (form, unit)
        inputs = [e.get("name") for (s, n), e in self.names.items() if not s and self.is_input(n)]
        raise InputError(self.why_not_found(target, inputs))

    def why_not_found(self, target: str, names: Iterable[str], advice: str = "") -> str:
        """For a target that `locate` does not find. `advice` is for when no name is like it."""
        owner, place = split_sheet(target.strip())
        if owner and not sheet_named(owner, self.sheets):
            return f"there is no sheet {show(owner)}.{suggest(owner, self.sheets)}"
        if Area.parse(place):
            return f"name the sheet too, as in {next(iter(self.sheets))}!{place}"
        if any(name == place.lower() for _, name in self.names) and not owner:
            return "that name does not stand for cells"
        return f"{self.package.name} has no such name.{suggest(place, names) or advice}"

    def _check_settable(self, sheet: Sheet, row: int, column: int) -> None:
        where = f"{sheet.name}!{address(row, column)}"
        if self._formula_at(sheet, row, column):
            raise InputError(f"{where} holds a formula, not an input")
        for area in sheet.merged:
            if area.holds(row, column) and (row, column) != area[:2]:
                raise InputError(f"{where} is hidden in the merged cell {area}")
        for table in self._tables:
            if table.sheet != sheet.name or not table.area.holds(row, column):
                continue
            if row < table.area.top + table.header_rows:
                raise InputError(
                    f"{where} is a header of the Table at {table.area}, and Excel would offer to"
                    " repair the file if it changed: rename the column in Excel"
                )

    @functools.cached_property
    def _tables(self) -> list[Table]:
        return list(Scope.of(self.package).tables.values())

    def set(self, target: str, value: Any) -> None:
        """A range takes a list, or text with `;` between values; cells left over are cleared."""
        try:
            sheet, area, known = self._find(target)
            if math.prod(area.shape) > 100_000:
                raise InputError(f"{area} is too large a range to set")
            cells = area.cells()
            from_1904 = self.package.dates_from_1904
            if isinstance(value, str):
                values = value.split(";") if len(cells) > 1 else [value]
            else:
                values = (
                    np.ravel(np.array(list(value), dtype=object)).tolist()
                    if isinstance(value, Iterable)
                    else [value]
                )
            if len(values) > len(cells):
                raise InputError(f"{len(values)} values do not fit in {len(cells)} cell(s)")
            for (row, column), given in zip(cells, values + [None] * len(cells), strict=False):
                self._check_settable(sheet, row, column)
                rule = self._rule_at(sheet, row, column)
                slot = Slot(sheet.values.get((row, column)), rule, known, self.decimal, from_1904)
                sheet.set_constant(row, column, slot.read(given))
        except InputError as error:
            raise InputError(f"{target}: {error}") from None
