"""What the pages of a workbook add to as they are laid out."""

from abc import ABC, abstractmethod
from typing import Any

from .doubts import Doubts
from .references import F, Place, References, Within
from .units import Money


class Contents(ABC):
    """The names, formulas, checks and doubts of a workbook."""

    def __init__(self) -> None:
        self.references = References()
        self.formulas: list[tuple[Any, F, Within | None]] = []
        self.long_tables: list[Any] = []
        self.money = Money()  # of a report, or what a template's inputs for it open on
        self.has_display = False  # whether it has those inputs
        self.units: list[tuple[Any, str]] = []  # cells that show a unit of money
        self.doubts = Doubts()
        self.caveat = ""  # what follows the verdict on every sheet, even when all checks pass
        self.requirements: dict[str, str] = {}
        self.checks: dict[str, str] = {}
        self.failures: list[str] = []

    @abstractmethod
    def unit_cell(self, unit: str) -> Place:
        """A cell that spells a unit of money from a template's inputs, for an axis to follow."""

    def require(self, statement: str, formula: str) -> None:
        """A condition on the inputs. While it fails, the results show #N/A."""
        self.requirements[statement] = formula

    def check(self, statement: str, failure: str, formula: str) -> None:
        """A condition on the results. The master check reports the `failure` of the first."""
        self.checks[statement] = formula
        self.failures.append(failure)

    def check_equal(
        self, statement: str, failure: str, one: str, other: str, scale: str = "1"
    ) -> None:
        self.check(statement, failure, f"ABS({one}-({other}))<=[tolerance]*MAX({scale},ABS({one}))")
