"""One sheet: titles, inputs, single figures and tables, laid out from the top down."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import cast

import numpy as np
from numpy.typing import ArrayLike
from openpyxl.cell import Cell as SheetCell
from openpyxl.formatting.rule import FormulaRule, Rule
from openpyxl.styles import Border, Font, Side
from openpyxl.styles.cell_style import StyleArray
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat
from openpyxl.worksheet.worksheet import Worksheet

from ...engine.arguments.quantity import Quantity
from ...xlsx.cells import Area, Cell, escape, letters
from . import style
from .columns import Column
from .contents import Contents
from .long_tables import Long, LongLayout
from .measure import lines_of, width_of
from .references import ArrayF, F, Place, Within
from .rules import rule_text, validation, validity
from .units import SHOWN, TO_SHOWN, Money, is_money

FIRST_ROW = 5  # under the title, the subtitle, the verdict and the doubts
RARELY_USED = "Rarely used"  # the heading of the last group in a long list of inputs

# Heights, in points.
ROW_HEIGHT = 15
_TITLE_HEIGHT = 26
_ANSWER_HEIGHT = 21
_NOTE_LINE_HEIGHT = 12.5
_WRAPPED_LINE_HEIGHT = 13
_WRAPPED_MARGIN = 4
_TALLEST_ROW = 409  # Excel's limit

# Widths, in digits.
_DEFAULT_WIDTH = 9
_WIDEST_FOR_A_LABEL = 40

_SMALL = 0.9  # the size of a note's and a unit's letters, against the others'
_MOST_LABEL_LINES = 3
_MOST_MEASURED = 4000  # characters; a longer text fills the tallest row anyway
_HIDING_FORMAT_ID = 299  # above any that openpyxl gives out
_TEXT_LOOKS = ("text", "wrapped", "input text", "aside")
_NAMED_LOOKS = ("input", "result", "answer")  # a figure that looks so has a defined name


def if_valid(formula: str) -> F:
    """A formula that is #N/A while any input is invalid."""
    return F(f"IF([inputs_ok],{formula},NA())")


def is_example(inputs: Mapping[str, ArrayLike]) -> str:
    """A formula for whether the inputs with these keys still add up as these values do."""
    sums = (
        f"ABS(SUM([{key}])-{np.asarray(values).sum():.12G})<0.000001"
        for key, values in inputs.items()
    )
    return f"AND({','.join(sums)})"


def _write_text(cell: SheetCell, text: str) -> None:
    cell.value = escape(text) or None
    cell.data_type = "s" if text else "n"
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # so that it stays text when it is edited


@dataclass
class Page:
    """A sheet, and the place on it where the next thing goes.

    That place is `row` and `column`: `move` it to start another block. `last_row` and
    `last_column`, unless they are 0, end what is printed.
    """

    book: Contents
    sheet: Worksheet
    widths: list[float]
    row: int = FIRST_ROW
    column: int = 1
    currency: str = ""  # set it if the sheet's currency is fixed, whatever the workbook's is
    subtitle: str = ""
    wraps: bool = True  # whether a table's labels wrap, or else widen their columns
    last_row: int = 0
    last_column: int = 0
    starts: list[int] = field(default_factory=list)  # the rows before which a page may end
    charts: list[Callable[[], None]] = field(default_factory=list)  # each draws one, at the end
    varying: list[tuple[SheetCell, style.Varying]] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.sheet.title

    def set_up(self, title: str, subtitle: str) -> None:
        """Fill the rows above FIRST_ROW, and set the widths of the columns."""
        self.subtitle = subtitle
        sheet = self.sheet
        sheet.sheet_view.showGridLines = False
        sheet.sheet_format.defaultRowHeight = ROW_HEIGHT
        sheet.sheet_format.customHeight = True
        for number, width in enumerate(self.widths, 1):
            self.widen(number, width)
        self.put(1, 1, title, "title")
        self.put(2, 1, subtitle, "subtitle")
        caveat = self.book.caveat
        verdict = f'[check_status]&"{caveat}"' if caveat else "[check_status]"
        # On opening, LibreOffice works out an array formula afresh, but trusts other saved text.
        self.put(3, 1, ArrayF(verdict), "status")
        self.put(4, 1, F('[input_doubts]&""'), "doubt")
        sheet.row_dimensions[1].height = _TITLE_HEIGHT
        self.colour(Area.at(3, 1), 'LEFT($A$3,3)<>"All"', style.RED)
        if caveat:
            self.colour(Area.at(3, 1), 'LEFT($A$3,3)="All"', style.AMBER)

    def while_example(self, text: str, inputs: Mapping[str, ArrayLike]) -> None:
        """End the subtitle with a text for as long as some inputs are as first written."""
        said = f'"{self.subtitle} "&IF({is_example(inputs)},"{text}","")'
        self.put(2, 1, F(f"TRIM({said})"), "subtitle")
        self.subtitle += f" {text}"

    def widen(self, column: int, width: float) -> None:
        """Give a column at least this width."""
        self.widths += [_DEFAULT_WIDTH] * (column - len(self.widths))
        self.widths[column - 1] = max(self.widths[column - 1], math.ceil(10 * width) / 10)
        self.sheet.column_dimensions[letters(column)].width = self.widths[column - 1]

    def move(self, row: int, column: int = 1) -> None:
        self.row = row
        self.column = column

    def put(
        self,
        row: int,
        column: int,
        value: Cell,
        look: str = "value",
        format: str = style.GENERAL,
        within: Within | None = None,
    ) -> Place:
        """Write one cell. `look` names one of the styles, and `within` is the table it is in."""
        cell = cast(SheetCell, self.sheet.cell(row, column))
        self._style_cell(cell, look, str(format))
        if isinstance(format, style.Varying):
            self.varying.append((cell, format))
        if isinstance(value, F):
            self.book.formulas.append((cell, value, within))
        elif not isinstance(value, str):
            cell.value = cast(float | bool | None, value)
        elif look not in ("aside", "unit") or not is_money(value):
            _write_text(cell, value)
        elif self.currency:
            cell.value = Money(self.currency).spelled(value)
        else:
            self.book.units.append((cell, value))
        return Place(self.name, Area.at(row, column))

    def _style_cell(self, cell: SheetCell, look: str, format: str) -> None:
        """openpyxl is slow to find a style by its name, so each is found once and then copied."""
        known = self.book.cell_styles
        if (look, format) not in known:
            cell.style = f"LCOE {look}"
            cell.number_format = format
            known[look, format] = cell._style  # type: ignore[attr-defined]
        cell._style = StyleArray(known[look, format])  # type: ignore[attr-defined]

    def colour(self, area: Area, condition: str, colour: str) -> None:
        """Recolour the text where a condition, written for the area's first cell, holds."""
        rule = FormulaRule(formula=[condition], font=Font(color=colour))
        self.sheet.conditional_formatting.add(str(area), rule)

    def blank(self, area: Area, condition: str) -> None:
        """Show nothing where a condition holds. Call it before `colour` on the same cells."""
        side = Side("thin", color="FFFFFF")
        hidden = DifferentialStyle(
            font=Font(color="FFFFFF"),
            border=Border(side, side, side, side),
            fill=style.fill("FFFFFF"),
            numFmt=NumberFormat(_HIDING_FORMAT_ID, ";;;"),
        )
        rule = Rule("expression", formula=[condition], stopIfTrue=True, dxf=hidden)
        self.sheet.conditional_formatting.add(str(area), rule)

    def heading(self, text: str, span: int = 3) -> None:
        """Start a block, after an empty row, with a heading that is `span` columns wide."""
        if self.row > FIRST_ROW:
            self.row += 1
        self.starts.append(self.row)
        self.subheading(text, span)

    def subheading(self, text: str, span: int = 3) -> None:
        """A heading with no empty row before it, as for a group of rows within a table."""
        self.put(self.row, self.column, text, "heading")
        for offset in range(1, span):
            self.put(self.row, self.column + offset, "", "heading")
        self.row += 1

    def lines(self, text: str, first: int, span: int, size: float = 1.0) -> int:
        """About how many lines a text takes across `span` columns. `size` scales its letters."""
        room = sum(self.widths[first - 1 : first - 1 + span])
        return lines_of(text[:_MOST_MEASURED], room / size)

    def note(self, text: str, span: int = 3, colour: str = "") -> None:
        """Small wrapped text. It takes whole rows, so that blocks beside it are not disturbed."""
        lines = self.lines(text, self.column, span, _SMALL)
        rows = math.ceil(lines * _NOTE_LINE_HEIGHT / ROW_HEIGHT)
        self.put(self.row, self.column, text, "note")
        if colour:
            self.colour(Area.at(self.row, self.column), "TRUE", colour)
        self.sheet.merge_cells(str(Area.at(self.row, self.column, rows, span)))
        self.row += rows

    def figure(
        self,
        key: str,
        label: str,
        value: Cell,
        unit: str = "",
        format: str = style.MONEY,
        look: str = "value",
    ) -> Place:
        """A row of label, value and unit. Formulas refer to the value by `key`, if there is one."""
        self.put(self.row, self.column, label, "text")
        place = self.put(self.row, self.column + 1, value, look, format)
        self.put(self.row, self.column + 2, "" if unit == "%" else unit, "aside")
        if look == "answer":
            self.sheet.row_dimensions[self.row].height = _ANSWER_HEIGHT
        if key:
            self.book.references.add(key, place, public=look in _NAMED_LOOKS)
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
        subject = f"{quantity.label} ({place.sheet}!{place.area})"
        self.book.require(f"{subject} must be {rule_text(quantity, choices)}", formula)
        self.book.doubts.watch(quantity, place)

    def input(
        self,
        quantity: Quantity,
        value: Cell,
        *,
        choices: Sequence[str] = (),
        optional: bool = False,
        format: str = "",
    ) -> None:
        """An input, under the defined name of its quantity."""
        format = format or style.format_of(quantity)
        unit = style.unit_of(quantity)
        place = self.figure(quantity.name, quantity.label, value, unit, format, look="input")
        self.guard(place, quantity, choices, optional)

    def table(
        self,
        key: str,
        columns: Sequence[Column],
        rows: int | None = None,
        *,
        freeze: int | None = None,
        repeat: bool = False,
        long: Long | None = None,
        total: int | None = None,
    ) -> Area:
        """Lay out a row of labels, a row of units if there are any, and the body, which it returns.

        `freeze` keeps the labels and that many columns in view, and repeats the labels on each
        printed page. `repeat` only repeats them. The row with the number `total` is bold.

        A `long` table is written fast, and must end its sheet: see `long_tables.py`.
        """
        if not rows:
            rows = max(len(each.cells) for each in columns if not isinstance(each.cells, F))
        has_units = any(column.unit for column in columns)
        top = self.row + (2 if has_units else 1)
        body = Area.at(top, self.column, rows, len(columns))
        for number, column in enumerate(columns, self.column):
            area = Area.at(top, number, rows)
            self._head_column(column, number, has_units)
            self._name_column(key, column, Place(self.name, area))
            self._fill_column(key, column, area if long is None else Area.at(top, number), total)
        if freeze is not None:
            self.sheet.freeze_panes = str(Area.at(top, freeze + 1))
        if freeze is not None or repeat:
            self.sheet.print_title_rows = f"{self.row}:{top - 1}"
        if long is not None:
            self.book.long_tables.append(LongLayout(self.name, key, body, columns, long))
        self.row = body.bottom + 1
        return body

    def _head_column(self, column: Column, number: int, has_units: bool) -> None:
        unit = self.book.money.spelled(column.unit) if is_money(column.unit) else column.unit
        self.widen(number, _SMALL * width_of(unit))
        self.fit_label(self.row, number, column.label)
        look = "head text" if column.look in _TEXT_LOOKS else "head"
        self.put(self.row, number, column.label, look)
        if has_units:
            self.put(self.row + 1, number, column.unit, "unit")

    def _name_column(self, table: str, column: Column, place: Place) -> None:
        """Give a column its key, and any defined name and validation that it asks for."""
        self.book.references.add(f"{table}.{column.key}", place)
        if column.name:
            self.book.references.add(column.name, place, public=True)
        if column.quantity:
            self.guard(place, column.quantity, column.choices, column.optional)

    def _fill_column(self, table: str, column: Column, area: Area, total: int | None) -> None:
        total_look = "total text" if column.look in _TEXT_LOOKS else "total"
        for row in range(area.shape[0]):
            value = column.at(row)
            format = column.format if isinstance(column.format, str) else column.format[row]
            look = total_look if row == total else column.look
            self.put(area.top + row, area.left, value, look, format, Within(table, row))
            if column.look == "wrapped" and not isinstance(value, F):
                self.heighten(area.top + row, self.lines(str(value), area.left, 1))

    def fit_label(self, row: int, column: int, label: str) -> None:
        """Make room for a column's label, with no word broken and in few lines."""
        unbroken = label.split() if self.wraps else [label]
        width = max(map(width_of, unbroken), default=0)
        measured = label[:_MOST_MEASURED]
        while width < _WIDEST_FOR_A_LABEL and lines_of(measured, width or 1) > _MOST_LABEL_LINES:
            width += 1
        self.widen(column, min(width, _WIDEST_FOR_A_LABEL))
        self.heighten(row, self.lines(label, column, 1))

    def heighten(self, row: int, lines: int) -> None:
        """Make a row high enough for that many lines of wrapped text."""
        dimension = self.sheet.row_dimensions[row]
        if lines > 1:
            needed = min(_WRAPPED_LINE_HEIGHT * lines + _WRAPPED_MARGIN, _TALLEST_ROW)
            dimension.height = max(dimension.height or 0, needed)
