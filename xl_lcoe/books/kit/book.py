"""A workbook under construction: its sheets, its checks, and the saving of its values."""

import datetime
import functools
from collections.abc import Callable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

from ...calc.audit import Audit
from ...calc.live_book import LiveBook
from ...calc.saving import save_values
from ...editing.stamps import ALL_PASS
from ...engine.errors import InputError
from ...worksheet.calling import FUNCTIONS
from ...xlsx.cells import Area, escape
from ...xlsx.package import Package
from ...xlsx.sheet import sheets_of
from . import style
from .checks import lay_out_checks
from .columns import Column
from .contents import Contents
from .long_tables import Long, LongTable
from .number_formats import add_number_formats
from .page import Page
from .printing import set_up_printing
from .references import ArrayF, F, Place, Within
from .units import live
from .writer import put_fonts_in_order, to_bytes

_EPOCH = datetime.datetime(2000, 1, 1)  # a fixed date keeps builds reproducible


class Book(Contents):
    """`template` is the name that a template is stamped with; a report has none."""

    def __init__(self, title: str, template: str = "") -> None:
        super().__init__()
        self.title, self.template = escape(title), template
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.worksheets[0])
        # Column widths are measured in the workbook's first font.
        self.workbook._fonts = type(self.workbook._fonts)([Font("Calibri", 10)])  # type: ignore[attr-defined]
        self.workbook._named_styles["Normal"].font = Font("Calibri", 10)  # type: ignore[attr-defined]
        for look in style.styles():
            self.workbook.add_named_style(look)
        self.pages: list[Page] = []
        self._unit_cells: dict[str, Place] = {}
        self.afterwards: list[Callable[[Package], None]] = []  # edits beyond openpyxl

    def page(self, name: str, title: str, subtitle: str, widths: Sequence[float]) -> Page:
        page = Page(self, self.workbook.create_sheet(name), list(widths))
        page.set_up(title, subtitle)
        self.pages.append(page)
        return page

    @functools.cached_property
    def support(self) -> Page:
        """The sheet of figures that others need and a reader does not. It precedes the checks."""
        subtitle = "Named results in their fixed units, constants and sums."
        return self.page("Support", "Workings for the other sheets", subtitle, [48, 16, 36])

    @functools.cached_property
    def backing(self) -> Page:
        """The part of that sheet for tables, such as a chart's points. It does not print."""
        support = self.support
        support.last_column = len(support.widths)
        page = Page(self, support.sheet, support.widths, column=support.last_column + 1)
        page.wraps = False
        page.widen(page.column, 36)
        page.put(
            2, page.column, "Tables behind the charts and results. They do not print.", "subtitle"
        )
        return page

    def _spell_units(self) -> None:
        for cell, unit in self.units:
            if self.has_display:
                self.formulas.append((cell, live(unit), None))
            else:
                cell.value = escape(self.money.spelled(unit)) or None
                cell.data_type = "s" if cell.value else "n"

    def unit_cell(self, unit: str) -> Place:
        if unit not in self._unit_cells:
            if not self._unit_cells:
                self.backing.heading("Titles of the axes", 1)
            page = self.backing
            self._unit_cells[unit] = page.put(page.row, page.column, live(unit), "text")
            page.row += 1
        return self._unit_cells[unit]

    def _package(self) -> Package:
        self._spell_units()
        for cell, formula, within in self.formulas:
            text = "=" + self.references.resolve(formula, cell.parent.title, within)
            cell.value = ArrayFormula(cell.coordinate, text) if type(formula) is ArrayF else text
        for page in self.pages:
            add_number_formats(page)
            set_up_printing(page)
        for name, place in self.references.public.items():
            self.workbook.defined_names[name] = DefinedName(name, attr_text=place.seen_from())
        about = self.workbook.properties
        about.title, about.creator, about.created, about.modified = (
            self.title,
            "xl_lcoe",
            _EPOCH,
            _EPOCH,
        )
        package = Package(to_bytes(self.workbook), self.title)
        put_fonts_in_order(package)
        return package

    def finish(self) -> Package:
        """Add the checks, evaluate every formula and save its value. The checks must pass."""
        for page in self.pages:
            for draw in page.charts:
                draw()
        if "backing" in vars(self):
            self.support.last_row = self.support.row - 1
        if "support" in vars(self):
            sheets: list[Any] = self.workbook.worksheets
            self.workbook.move_sheet(
                self.support.sheet, len(sheets) - 1 - sheets.index(self.support.sheet)
            )
        subtitle = "The verdict on the next line heads every sheet."
        lay_out_checks(self.page("Checks", "Checks", subtitle, [96, 20, 62]), self.template)
        package = self._package()
        for sheet in sheets_of(package).values():
            # openpyxl marks an empty cell as a number, which some read as 0.
            for cell in sheet.root.xpath("//*[local-name()='c'][not(*)]"):
                cell.attrib.pop("t", None)
            package.edit(sheet.part)
        tables = [self._long_table(*each) for each in self.long_tables]
        rows = {table.sheet: table.for_the_evaluator() for table in tables}
        calculation = LiveBook(package, FUNCTIONS, rows)
        for table in tables:
            calculation.respell.first = table.shortened
        recalculation = Audit(calculation)
        if warnings := recalculation.warnings():
            raise RuntimeError(f"{self.title} was laid out wrongly: {warnings[0]}")
        for table in tables:
            table.check_and_total(calculation, self.references)
            calculation.settle()
            recalculation.values = list(calculation.results())
        save_values(recalculation)
        name, area = self.references.places["check_status"]
        if (status := calculation.sheets[name].values.get(area[:2])) != ALL_PASS:
            raise InputError(f"the workbook was not written, as it fails its own checks. {status}")
        for table in tables:
            table.stamp(calculation)
        for edit in self.afterwards:
            edit(package)
        return package

    def _long_table(
        self, sheet: str, key: str, body: Area, columns: Sequence[Column], long: Long
    ) -> LongTable:
        within = Within(key, None)
        formulas = [
            self.references.resolve(c.cells, sheet, within) if isinstance(c.cells, F) else ""
            for c in columns
        ]
        return LongTable(sheet, body, columns, formulas, long)
