"""A workbook under construction: its sheets, its checks, and the saving of its values."""

import datetime
import functools
from collections.abc import Callable, Sequence

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

from ...calc.audit import Audit
from ...calc.live_book import LiveBook
from ...calc.saving import save_values
from ...editing.stamps import ALL_PASS
from ...engine.errors import InputError
from ...worksheet.calling import FUNCTIONS
from ...xlsx.cells import escape
from ...xlsx.package import Package
from ...xlsx.sheet import sheets_of
from . import style
from .checks import lay_out_checks
from .contents import Contents
from .long_tables import LongTable
from .number_formats import add_number_formats
from .page import Page
from .printing import set_up_printing
from .references import ArrayF, Place
from .units import unit_formula
from .writer import put_fonts_in_order, to_bytes

_WRITTEN_ON = datetime.datetime(2000, 1, 1)  # a fixed date keeps builds reproducible


def _new_workbook() -> Workbook:
    """An openpyxl workbook with our styles and no sheet."""
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    # Column widths are measured in the workbook's first font.
    workbook._fonts = IndexedList([Font("Calibri", 10)])  # type: ignore[attr-defined]
    workbook._named_styles["Normal"].font = Font("Calibri", 10)  # type: ignore[attr-defined]
    for look in style.styles():
        workbook.add_named_style(look)
    return workbook


def _leave_empty_cells_untyped(package: Package) -> None:
    """openpyxl marks an empty cell as a number, which some programs then read as 0."""
    for sheet in sheets_of(package).values():
        for cell in sheet.root.xpath("//*[local-name()='c'][not(*)]"):
            cell.attrib.pop("t", None)
        package.edit(sheet.part)


class Book(Contents):
    """A template, report or study while it is laid out. Add pages, and then call `finish`.

    `template` is the name that a template is stamped with. A report has none.
    """

    def __init__(self, title: str, template: str = "") -> None:
        super().__init__()
        self.title = escape(title)
        self.template = template
        self.workbook = _new_workbook()
        self.pages: list[Page] = []
        self.afterwards: list[Callable[[Package], None]] = []  # edits that openpyxl cannot make
        self._unit_cells: dict[str, Place] = {}

    def page(self, name: str, title: str, subtitle: str, widths: Sequence[float]) -> Page:
        """Add a sheet, with its titles and the verdict of the checks at the top."""
        page = Page(self, self.workbook.create_sheet(name), list(widths))
        page.set_up(title, subtitle)
        self.pages.append(page)
        return page

    @functools.cached_property
    def support(self) -> Page:
        """The sheet for figures that formulas need and a reader does not, made on first use."""
        subtitle = "Named results in their fixed units, constants and sums."
        return self.page("Support", "Workings for the other sheets", subtitle, [48, 16, 36])

    @functools.cached_property
    def backing(self) -> Page:
        """The right-hand part of the sheet Support, for tables such as a chart's points."""
        support = self.support
        support.last_column = len(support.widths)
        page = Page(self, support.sheet, support.widths, column=support.last_column + 1)
        page.wraps = False
        page.widen(page.column, 36)
        subtitle = "Tables behind the charts and results. They do not print."
        page.put(2, page.column, subtitle, "subtitle")
        return page

    def unit_cell(self, unit: str) -> Place:
        if unit not in self._unit_cells:
            page = self.backing
            if not self._unit_cells:
                page.heading("Titles of the axes", 1)
            self._unit_cells[unit] = page.put(page.row, page.column, unit_formula(unit), "text")
            page.row += 1
        return self._unit_cells[unit]

    def finish(self) -> Package:
        """Add the checks, evaluate every formula and save its value. The checks must pass."""
        for page in self.pages:
            for draw in page.charts:
                draw()
        self._finish_support()
        subtitle = "The verdict on the next line heads every sheet."
        lay_out_checks(self.page("Checks", "Checks", subtitle, [96, 20, 62]), self.template)
        package = self._package()
        self._calculate(package)
        for edit in self.afterwards:
            edit(package)
        return package

    def _finish_support(self) -> None:
        """Move the sheet Support, if there is one, to the end, and print only its figures."""
        made = vars(self)  # a cached property is here once it has been used
        if "backing" in made:
            self.support.last_row = self.support.row - 1
        if "support" in made:
            names = self.workbook.sheetnames
            sheets_after = len(names) - 1 - names.index(self.support.name)
            self.workbook.move_sheet(self.support.sheet, sheets_after)

    def _spell_units(self) -> None:
        """Put the currency into each unit of money: by a formula, if the currency is an input."""
        for cell, unit in self.units:
            if self.has_display:
                self.formulas.append((cell, unit_formula(unit), None))
            else:
                cell.value = escape(self.money.spelled(unit)) or None
                cell.data_type = "s" if cell.value else "n"

    def _package(self) -> Package:
        """The workbook as a file in memory, with its formulas but not yet their values."""
        self._spell_units()
        for cell, formula, within in self.formulas:
            text = "=" + self.references.resolve(formula, cell.parent.title, within)
            is_array = isinstance(formula, ArrayF)
            cell.value = ArrayFormula(cell.coordinate, text) if is_array else text
        for page in self.pages:
            add_number_formats(page)
            set_up_printing(page)
        for name, place in self.references.public.items():
            self.workbook.defined_names[name] = DefinedName(name, attr_text=place.seen_from())
        properties = self.workbook.properties
        properties.title = self.title
        properties.creator = "xl_lcoe"
        properties.created = properties.modified = _WRITTEN_ON
        package = Package(to_bytes(self.workbook), self.title)
        put_fonts_in_order(package)
        _leave_empty_cells_untyped(package)
        return package

    def _calculate(self, package: Package) -> None:
        """Save the value of every formula, and add the rows of the long tables."""
        tables = [LongTable(layout, self.references) for layout in self.long_tables]
        sampled_rows = {table.sheet: table.for_the_evaluator() for table in tables}
        calculation = LiveBook(package, FUNCTIONS, sampled_rows)
        for table in tables:
            calculation.respell.first = table.shortened
        audit = Audit(calculation)
        if warnings := audit.warnings():
            raise RuntimeError(f"{self.title} was laid out wrongly: {warnings[0]}")
        for table in tables:
            table.check_and_total(calculation, self.references)
            calculation.settle()
            audit.values = list(calculation.results())
        save_values(audit)
        sheet, area = self.references.places["check_status"]
        status = calculation.sheets[sheet].values.get((area.top, area.left))
        if status != ALL_PASS:
            raise InputError(f"the workbook was not written, as it fails its own checks. {status}")
        for table in tables:
            table.stamp(calculation)
