"""What the pages of a workbook add to as they are laid out."""

from abc import ABC, abstractmethod

from openpyxl.cell import Cell as SheetCell
from openpyxl.styles.cell_style import StyleArray

from .doubts import Doubts
from .long_tables import LongLayout
from .references import F, Place, References, Within
from .units import Money


class Contents(ABC):
    """The names, formulas, checks and doubts of a workbook: the part of a Book that a Page sees."""

    def __init__(self) -> None:
        self.references = References()
        # Formulas are written last, since one may name a cell that has no place yet.
        self.formulas: list[tuple[SheetCell, F, Within | None]] = []
        self.long_tables: list[LongLayout] = []
        self.money = Money()  # a report's currency and unit, or those that a template opens with
        self.has_display = False  # whether the currency is an input, as it is in a template
        self.units: list[tuple[SheetCell, str]] = []  # cells that show a unit of money
        self.cell_styles: dict[tuple[str, str], StyleArray] = {}  # by look and number format
        self.doubts = Doubts()
        self.caveat = ""  # what follows the verdict on every sheet, even when all checks pass
        self.requirements: dict[str, str] = {}  # the formula for each statement on the inputs
        self.checks: dict[str, str] = {}  # the formula for each statement on the results
        self.failures: list[str] = []  # what is said when each of the checks fails

    @abstractmethod
    def unit_cell(self, unit: str) -> Place:
        """A cell that spells a unit of money from a template's inputs, for an axis to follow."""

    def require(self, statement: str, formula: str) -> None:
        """Add a condition on the inputs. While it fails, the results show #N/A."""
        self.requirements[statement] = formula

    def check(self, statement: str, failure: str, formula: str) -> None:
        """Add a condition on the results. The verdict shows the `failure` of the first to fail."""
        self.checks[statement] = formula
        self.failures.append(failure)

    def check_equal(
        self, statement: str, failure: str, one: str, other: str, scale: str = "1"
    ) -> None:
        """Check that two formulas agree, relative to the larger of `scale` and the first."""
        self.check(statement, failure, f"ABS({one}-({other}))<=[tolerance]*MAX({scale},ABS({one}))")
