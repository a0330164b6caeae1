"""Which cells a model's formulas name, so that an input can be told from an unused number."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from ..calc.scope import Scope
from ..xlsx.cells import Area, sheet_named
from ..xlsx.sheet import Formula, Sheet
from ..xlsx.syntax import movable, tokens


class Reach:
    """The cells that formulas name, directly or through a defined name or a Table.

    A cell that only OFFSET or INDIRECT leads to is not among them.
    """

    def __init__(self, scope: Scope, sheets: Iterable[Sheet]) -> None:
        self._scope = scope
        self._areas: dict[str, set[Area]] = defaultdict(set)
        self._compared: set[tuple[str, Area]] = set()
        self._names_seen: set[tuple[str, str]] = set()
        for sheet in sheets:
            for formula in sheet.formulas:
                self._add_formula(formula)
        # For each sheet, four arrays: the top, left, bottom and right edges of its ranges.
        self._edges = {}
        for name, areas in self._areas.items():
            ranges = [area for area in areas if area.shape != (1, 1)]
            self._edges[name] = np.array(ranges).reshape(-1, 4).T

    def _add_formula(self, formula: Formula) -> None:
        if formula.kind == "dataTable":
            top, left, bottom, right = formula.area
            row_above = Area(top - 1, left - 1, top - 1, right)
            column_before = Area(top, left - 1, bottom, left - 1)
            self._areas[formula.sheet].update([row_above, column_before])
        else:
            self._add_text(formula.shared_text, formula.sheet, formula.shift)

    def _add_text(self, text: str, home: str, shift: tuple[int, int]) -> None:
        """Add what a formula on the sheet `home` names, once it is copied `shift` away."""
        formula = tokens(text)
        for number, token in enumerate(formula):
            if token.kind == "area" and (moved := movable(token.value)):
                area = moved(*shift)
                neighbours = formula[max(0, number - 1) : number + 2]
                is_compared = any(each.value in ("=", "<", ">") for each in neighbours)
                for index in self._scope.sheet_numbers(token.owner, home):
                    sheet = self._scope.sheets[index]
                    self._areas[sheet].add(area)
                    if is_compared:
                        self._compared.add((sheet, area))
            elif token.kind in ("name", "table", "call"):
                owner = sheet_named(token.owner.strip("'"), self._scope.sheets)
                name = token.value.partition("[")[0].rstrip("(")  # as in Table[Column] or Name(
                self._add_name(name.lower(), owner or home)

    def _add_name(self, name: str, home: str) -> None:
        if (name, home) in self._names_seen:
            return
        self._names_seen.add((name, home))
        names = self._scope.names
        if text := names.get((home, name)) or names.get((None, name)):
            self._add_text(text, home, shift=(0, 0))
        for key, table in self._scope.tables.items():
            if key.lower() == name:
                self._areas[table.sheet].add(table.area)

    def is_read(self, sheet: str, row: int, column: int) -> bool:
        """Whether a formula names the cell, alone or within a range."""
        if sheet not in self._edges:
            return False
        if Area.at(row, column) in self._areas[sheet]:
            return True
        top, left, bottom, right = self._edges[sheet]
        return bool(np.any((top <= row) & (row <= bottom) & (left <= column) & (column <= right)))

    def is_compared(self, sheet: str, row: int, column: int) -> bool:
        """Whether a formula tests the cell, as in `IF(G5="Wind",…)`. Such a text is a switch."""
        return (sheet, Area.at(row, column)) in self._compared
