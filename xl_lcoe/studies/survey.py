"""What can be told of a model's cells without running it: place, name, label, unit and rule."""

import functools
import math
import re
from dataclasses import dataclass, replace

from ..editing.setting import Setter
from ..engine.errors import InputError
from ..inputs.words.labels import read_label
from ..xlsx.cells import Area, Cell, quoted, sheet_named, split_sheet
from ..xlsx.package import Package
from ..xlsx.sheet import Sheet
from ..xlsx.validations import Rule, Validations
from .display import SHOWN_DIGITS, CellFormats, NumberKind, displayed
from .labels import Captions

_MOST_RESULT_CELLS = 10_000
_IN_YEARS = re.compile(r"(?i)(?:^|[(\[,] ?)(?:years?|yrs?)[)\]]?$")  # a unit, or a label's end


@dataclass(frozen=True)
class ModelCell:
    """One cell of a model.

    `target` is the name or address by which the user asked for it, `name` its defined name if it
    has one, and `saved` its value in the file. `from_1904` says that its dates count from then.
    `is_whole` marks a cell that takes whole numbers only, by its validation or as whole years.
    """

    target: str
    address: str
    name: str
    label: str
    unit: str
    saved: Cell
    number_kind: NumberKind = "plain"
    from_1904: bool = False
    is_whole: bool = False

    @property
    def is_date(self) -> bool:
        return self.number_kind == "date"

    @property
    def is_percent(self) -> bool:
        return self.number_kind == "percent"

    @property
    def has_own_label(self) -> bool:
        """Whether the label says more than the target does."""
        return self.label.casefold() not in ("", self.target.casefold())

    @property
    def title(self) -> str:
        """The cell for a reader: its label, with what it is called."""
        return f"{self.label} ({self.target})" if self.has_own_label else self.target

    def shown(self, value: Cell, digits: int = SHOWN_DIGITS) -> str:
        """A value as the model would show it: as a percentage, a date or a plain number."""
        return displayed(value, self.number_kind, self.from_1904, digits)


def _address_of(sheet: str, area: Area) -> str:
    """An address that `--set` and `--get` take. It is quoted only where it would be misread."""
    is_plain = sheet == sheet.strip() and "'" not in sheet
    return f"{sheet if is_plain else quoted(sheet)}!{area}"


class Survey:
    """Describes the cells of one workbook."""

    def __init__(self, package: Package) -> None:
        self.package = package
        self.book = Setter(package)  # used only to find cells
        self._formats = CellFormats(package)
        self._captions: dict[str, Captions] = {}
        self._validations: dict[str, Validations] = {}

    @functools.cached_property
    def names(self) -> dict[tuple[str, Area], str]:
        """The defined name of each cell or range that has one."""
        found: dict[tuple[str, Area], str] = {}
        for (scope, _), element in self.book.names.items():
            name = element.get("name", "")
            if name.startswith("_xlnm.") or element.get("hidden") in ("1", "true"):
                continue
            owner, place = split_sheet(element.text or "")
            sheet = sheet_named(owner or "", self.package.sheets)
            area = Area.parse(place)
            if sheet and area:
                found.setdefault((sheet, area), f"{scope}!{name}" if scope else name)
        return found

    def rule_at(self, sheet: Sheet, row: int, column: int) -> Rule | None:
        """The cell's data validation, if it has one."""
        if sheet.name not in self._validations:
            rules = Validations(sheet, lambda text: self.book.values(text, sheet.name))
            self._validations[sheet.name] = rules
        return self._validations[sheet.name].at(row, column)

    def captions(self, sheet: Sheet) -> Captions:
        if sheet.name not in self._captions:
            self._captions[sheet.name] = Captions(sheet)
        return self._captions[sheet.name]

    def describe(self, sheet: Sheet, area: Area, target: str = "") -> ModelCell:
        """A cell, or a range by its first cell."""
        label, unit = self.captions(sheet).at(area.top, area.left, area.right)
        address = _address_of(sheet.name, area)
        return ModelCell(
            target=target or address,
            address=address,
            name=self.names.get((sheet.name, area), ""),
            label=label,
            unit=unit,
            saved=sheet.values.get((area.top, area.left)),
            number_kind=self._formats.kind_at(sheet, area.top, area.left),
            from_1904=self.package.dates_from_1904,
        )

    def _defined_name_for(self, target: str) -> str:
        """On a template, a label without a unit, such as WACC, stands for its input's name.

        Any other target comes back as it is.
        """
        if not self.book.template or self.book.locate(target):
            return target
        if label := read_label(target):
            form, unit = label.resolve()
            if form.is_plain and not unit.is_stated and self.book.locate(form.name):
                return form.name
        return target

    def _find(self, target: str) -> tuple[Sheet, Area]:
        if found := self.book.locate(target):
            return found
        advice = " `xl-lcoe cells` lists its cells."
        cause = self.book.why_not_found(target, self.names.values(), advice)
        raise InputError(f"{target}: {cause}")

    def has(self, target: str) -> bool:
        """Whether a text names a cell or a range of the model."""
        try:
            return self.book.locate(self._defined_name_for(target)) is not None
        except InputError:
            return False

    def results(self, target: str) -> list[ModelCell]:
        """The cell that a target names, or each cell of its range, row by row."""
        target = target.strip()
        sheet, area = self._find(target)
        if area.shape == (1, 1):
            return [self.describe(sheet, area, target)]
        if math.prod(area.shape) > _MOST_RESULT_CELLS:
            raise InputError(
                f"{target} has more than {_MOST_RESULT_CELLS:,} cells: ask for a part of it"
            )
        return [self.describe(sheet, Area.at(*cell)) for cell in area.cells()]

    def input(self, target: str) -> ModelCell:
        """The one cell that a study changes. It must hold no formula."""
        target = self._defined_name_for(target.strip())
        sheet, area = self._find(target)
        cell = self.describe(sheet, area, target)
        if area.shape != (1, 1):
            raise InputError(f"{target} is the range {cell.address}: a study changes single cells")
        if not self.book.is_input(target):
            raise InputError(f"{target}: {cell.address} holds a formula, not an input")
        rule = self.rule_at(sheet, area.top, area.left)
        is_saved_whole = isinstance(cell.saved, float) and cell.saved.is_integer()
        counts_years = is_saved_whole and bool(_IN_YEARS.search(cell.unit or cell.label))
        is_whole = counts_years or (rule is not None and rule.kind == "whole")
        return replace(cell, is_whole=is_whole)

    def setting(self, target: str) -> ModelCell:
        """What `--set` names, which may be a range, or on a template a label with a unit."""
        if not self.has(target):
            return ModelCell(target.strip(), address="", name="", label="", unit="", saved=None)
        sheet, area = self._find(self._defined_name_for(target))
        return self.describe(sheet, area, target.strip())
