"""A workbook as a function: give it inputs, and read its results."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..engine.errors import InputError
from ..inputs.reading.recipe import check_decimal
from ..xlsx.cells import CellError
from ..xlsx.package import Package
from .fill import filled
from .setting import Setter


class Model:
    """`warnings` are those of the last run."""

    def __init__(
        self, package: Package, *, decimal: str | None = None, trust_formulas: bool = False
    ) -> None:
        check_decimal(decimal)
        self.package, self.name = package, package.name
        self.warnings: list[str] = []
        self._data, self._decimal = package.to_bytes(), decimal

    def run(self, inputs: Mapping[str, Any], results: Sequence[str]) -> list[Any]:
        """The results, in order, with these inputs and all others as they were saved."""
        package = Package(self._data, self.name)
        self.warnings = filled(package, list(inputs.items()), self._decimal)
        return [self._result(Setter(package), target) for target in results]

    def _result(self, book: Setter, target: str) -> Any:
        if not (found := book.locate(target)):
            raise InputError(f"{target}: {self.name} has no such cell or name")
        sheet, area = found
        values = [sheet.values.get(cell) for cell in area.cells()]
        for cell, value in zip(area.cells(), values, strict=True):
            if isinstance(value, CellError):
                raise InputError(f"{target} is {value}")
            if value is None and any(f.area.holds(*cell) for f in sheet.formulas):
                raise InputError(f"{target} has no value: {'; '.join(self.warnings)}")
        height, width = area.shape
        if height > 1 and width > 1:
            return [values[start : start + width] for start in range(0, len(values), width)]
        return values if len(values) > 1 else values[0]
