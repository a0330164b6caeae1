"""One sheet: titles, inputs, single figures and tables, laid out from the top down."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Border, Font, Side
from openpyxl.styles.numbers import NumberFormat
from openpyxl.worksheet.worksheet import Worksheet

from ...engine.arguments.quantity import Quantity
from ...xlsx.cells import Area, escape, letters
from . import style
from .columns import Column
from .contents import Contents
from .measure import lines_of, width_of
from .references import ArrayF, F, Place, Within
from .rules import rule_text, validation, validity
from .units import SHOWN, TO_SHOWN, Money, is_money

FIRST_ROW, ROW_HEIGHT, _TALLEST = 5, 15, 409
_SMALL = 0.9  # the size of a note's and a unit's letters
_NARROWEST, _WIDEST, _LABEL_LINES, _MOST_MEASURED = 9, 40, 3, 4000


def if_valid(formula: str) -> F:
    """A formula that is #N/A while any input is invalid."""
    return F(f"IF([inputs_ok],{formula},NA())")


def is_example(inputs: Mapping[str, Any]) -> str:
    """A condition: that the inputs with these keys, single or many, have the sums of these."""
    sums = (f"ABS(SUM([{key}])-{np.sum(values):.12G})<0.000001" for key, values in inputs.items())
    return f"AND({','.join(sums)})"


@dataclass
class Page:
    """`row` and `column` are where the next thing goes; set them to start another block.

    `last_row` and `last_column`, unless 0, end what is printed.
    """

    book: Contents
    sheet: Worksheet
    widths: list[float]
    row: int = FIRST_ROW
    column: int = 1
    currency: str = ""  # of a sheet whose figures are in one whatever the workbook's is
    subtitle: str = ""
    wraps: bool = True  # a table's labels; or else their columns are widened
    last_row: int = 0
    last_column: int = 0
    starts: list[int] = field(default_factory=list)  # the rows before which a page may end
    charts: list[Any] = field(default_factory=list)
    varying: list[tuple[Any, style.Varying]] = field(default_factory=list)  # cells and formats

    @property
    def name(self) -> str:
        return self.sheet.title

    def set_up(self, title: str, subtitle: str) -> None:
        sheet, self.subtitle = self.sheet, subtitle
        sheet.sheet_view.showGridLines = False
        sheet.sheet_format.defaultRowHeight, sheet.sheet_format.customHeight = ROW_HEIGHT, True
        for number, width in enumerate(self.widths, 1):
            self.widen(number, width)
        self.put(1, 1, title, "title")
        self.put(2, 1, subtitle, "subtitle")
        # On opening, LibreOffice works out an array formula afresh, but trusts other saved text.
        caveat = self.book.caveat
        self.put(3, 1, ArrayF("[check_status]" + (f'&"{caveat}"' if caveat else "")), "status")
        self.put(4, 1, F('[input_doubts]&""'), "doubt")
        sheet.row_dimensions[1].height = 26
        self.colour(Area.at(3, 1), 'LEFT($A$3,3)<>"All"', style.RED)
        if caveat:
            self.colour(Area.at(3, 1), 'LEFT($A$3,3)="All"', style.AMBER)

    def while_example(self, text: str, inputs: Mapping[str, Any]) -> None:
        """End the subtitle with a text for as long as some inputs are as first written."""
        said = f'"{self.subtitle} "&IF({is_example(inputs)},"{text}","")'
        self.put(2, 1, F(f"TRIM({said})"), "subtitle")
        self.subtitle += f" {text}"

    def widen(self, column: int, width: float) -> None:
        """Give a column at least this width."""
        self.widths += [_NARROWEST] * (column - len(self.widths))
        self.widths[column - 1] = max(self.widths[column - 1], math.ceil(10 * width) / 10)
        self.sheet.column_dimensions[letters(column)].width = self.widths[column - 1]

    def move(self, row: int, column: int = 1) -> None:
        self.row, self.column = row, column

    def put(
        self,
        row: int,
        column: int,
        value: Any,
        look: str = "value",
        format: str = style.GENERAL,
        within: Within | None = None,
    ) -> Place:
        cell: Any = self.sheet.cell(row, column)
        cell.style, cell.number_format = f"LCOE {look}", str(format)
        if isinstance(format, style.Varying):
            self.varying.append((cell, format))
        is_unit = look in ("aside", "unit") and type(value) is str and is_money(value)
        if is_unit and self.currency:
            cell.value = Money(self.currency).spelled(value)
        elif is_unit:
            self.book.units.append((cell, value))
        elif isinstance(value, F):
            self.book.formulas.append((cell, value, within))
        elif isinstance(value, str):
            cell.value = escape(value) or None
            cell.data_type = "s" if value else "n"
            if value.startswith(("=", "+", "-", "@")):  # so that it stays text when edited
                cell.quotePrefix = True
        else:
            cell.value = value
        return Place(self.name, Area.at(row, column))

    def colour(self, area: Area, condition: str, colour: str) -> None:
        """Recolour the text where a condition, written for the area's first cell, holds."""
        rule = FormulaRule(formula=[condition], font=Font(color=colour))
        self.sheet.conditional_formatting.add(str(area), rule)

    def blank(self, area: Area, condition: str) -> None:
        """Show nothing where a condition holds. It comes before any other colour."""
        side = Side("thin", color="FFFFFF")
        white = Font(color="FFFFFF"), Border(side, side, side, side), style.fill("FFFFFF")
        rule: Any = FormulaRule([condition], True, *white)
        rule.dxf.numFmt = NumberFormat(299, ";;;")
        self.sheet.conditional_formatting.add(str(area), rule)

    def heading(self, text: str, span: int = 3) -> None:
        if self.row > FIRST_ROW:
            self.row += 1
        self.starts.append(self.row)
        for offset in range(span):
            self.put(self.row, self.column + offset, "" if offset else text, "heading")
        self.row += 1

    def lines(self, text: str, first: int, span: int, size: float = 1.0) -> int:
        """About how many lines a text takes across some columns. `size` is of its letters."""
        return lines_of(
            text[:_MOST_MEASURED], sum(self.widths[first - 1 : first - 1 + span]) / size
        )

    def note(self, text: str, span: int = 3, colour: str = "") -> None:
        """Small wrapped text. It takes whole rows, so that blocks beside it are not disturbed."""
        height = math.ceil(self.lines(text, self.column, span, _SMALL) * 12.5 / ROW_HEIGHT)
        self.put(self.row, self.column, text, "note")
        if colour:
            self.colour(Area.at(self.row, self.column), "TRUE", colour)
        self.sheet.merge_cells(str(Area.at(self.row, self.column, height, span)))
        self.row += height

    def figure(
        self,
        key: str,
        label: str,
        value: Any,
        unit: str = "",
        format: str = style.MONEY,
        look: str = "value",
    ) -> Place:
        """A row of label, value and unit."""
        self.put(self.row, self.column, label, "text")
        place = self.put(self.row, self.column + 1, value, look, format)
        self.put(self.row, self.column + 2, "" if unit == "%" else unit, "aside")
        if look == "answer":
            self.sheet.row_dimensions[self.row].height = 21
        if key:
            self.book.references.add(key, place, public=look in ("input", "result", "answer"))
        self.row += 1
        return place

    def result(
        self,
        name: str,
        label: str,
        formula: str,
        unit: str = "",
        format: str = style.MONEY,
        look: str = "result",
    ) -> None:
        """A figure with a defined name. It is #N/A while any input is invalid."""
        self.figure(name, label, if_valid(formula), unit, format, look)

    def price(self, label: str, per_kwh: str, look: str = "value") -> None:
        """A price, in the unit that the workbook shows."""
        self.figure("", label, if_valid(f"({per_kwh})*{TO_SHOWN}"), SHOWN, style.PRICE, look)

    def guard(
        self, place: Place, quantity: Quantity, choices: Sequence[str] = (), optional: bool = False
    ) -> None:
        """Validate input cells as they are typed, and again among the checks."""
        rule = validation(quantity, choices)
        rule.add(str(place.area))
        self.sheet.add_data_validation(rule)
        formula = validity(quantity, place.seen_from(), choices, optional)
        where = f"{place.sheet}!{place.area}"
        self.book.require(
            f"{quantity.label} ({where}) must be {rule_text(quantity, choices)}", formula
        )
        self.book.doubts.watch(quantity, place)

    def input(
        self,
        quantity: Quantity,
        value: Any,
        *,
        choices: Sequence[str] = (),
        optional: bool = False,
        format: str = "",
    ) -> None:
        """An input, under the defined name of its quantity."""
        format = format or style.format_of(quantity)
        place = self.figure(
            quantity.name, quantity.label, value, style.unit_of(quantity), format, "input"
        )
        self.guard(place, quantity, choices, optional)

    def table(
        self,
        key: str,
        columns: Sequence[Column],
        rows: int | None = None,
        *,
        freeze: int | None = None,
        repeat: bool = False,
        long: Any = None,
        total: int | None = None,
    ) -> Area:
        """Labels, units and rows.

        A `long` table is written fast, and must end its sheet. That argument is a `Long`.

        `freeze` keeps the labels and that many columns in view, and the labels on each page;
        `repeat` does the second alone. Row number `total` is bold.
        """
        rows = rows or max(len(c.cells) for c in columns if not isinstance(c.cells, F))
        head, has_units = self.row, any(column.unit for column in columns)
        body = Area.at(head + 1 + has_units, self.column, rows, len(columns))
        for number, column in enumerate(columns, self.column):
            is_text = column.look in ("text", "wrapped", "input text", "aside")
            unit = self.book.money.spelled(column.unit) if is_money(column.unit) else column.unit
            self.widen(number, _SMALL * width_of(unit))
            self.fit_label(head, number, column.label)
            self.put(head, number, column.label, "head text" if is_text else "head")
            if has_units:
                self.put(head + 1, number, column.unit, "unit")
            place = Place(self.name, Area.at(body.top, number, rows))
            self.book.references.add(f"{key}.{column.key}", place)
            if column.name:
                self.book.references.add(column.name, place, public=True)
            if column.quantity:
                self.guard(place, column.quantity, column.choices, column.optional)
            for row in range(rows if long is None else 1):
                value = column.at(row)
                format = column.format if isinstance(column.format, str) else column.format[row]
                look = ("total text" if is_text else "total") if row == total else column.look
                self.put(body.top + row, number, value, look, format, Within(key, row))
                if column.look == "wrapped" and not isinstance(value, F):
                    self.heighten(body.top + row, self.lines(str(value), number, 1))
        if freeze is not None:
            self.sheet.freeze_panes = str(Area.at(body.top, freeze + 1))
        if freeze is not None or repeat:
            self.sheet.print_title_rows = f"{head}:{body.top - 1}"
        if long is not None:
            self.book.long_tables.append((self.name, key, body, columns, long))
        self.row = body.bottom + 1
        return body

    def fit_label(self, row: int, column: int, label: str) -> None:
        """Make room for a column's label, with no word broken and in few lines."""
        width = max(map(width_of, label.split() if self.wraps else [label]), default=0)
        while width < _WIDEST and lines_of(label[:_MOST_MEASURED], width or 1) > _LABEL_LINES:
            width += 1
        self.widen(column, min(width, _WIDEST))
        self.heighten(row, self.lines(label, column, 1))

    def heighten(self, row: int, lines: int) -> None:
        dimension = self.sheet.row_dimensions[row]
        if lines > 1:
            dimension.height = max(dimension.height or 0, min(13 * lines + 4, _TALLEST))
