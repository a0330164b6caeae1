"""Turn the cells under one label into numbers in the unit of their form."""

import enum
import io
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...engine.errors import InputError, RangeError, show
from ...engine.quantity import FLAG, FRACTION, Array
from ...xlsx.cells import CellError
from ..formats.rows import Percent, Unreadable
from ..layout.lines import Layout, is_blank, text_of
from ..messages import Advised, Remark, about, map_option, option
from ..words.labels import Label
from ..words.meanings import NEED_A_UNIT, Form
from ..words.numbers import clean, read_flag, read_number, spelling, times
from ..words.schedules import read_schedule
from ..words.units import Unit

_PLAIN = re.compile(r"[0-9.eE+\n-]*")
_DASH = re.compile(r"[-—―]{1,3}")
# No plant has these at or below this many percent, so such values must be fractions.
_TOO_FEW_PERCENT = {
    "capacity_factor": 1, "degradation_factor": 1.5, "tax_rate": 0.6, "itc": 0.7,
    "discount_rate": 0.2, "efficiency": 1.2, "fixed_charge_rate": 0.5,
    "capital_recovery_factor": 0.5,
}  # fmt: skip
# No plant spends more than this share of its capital cost every year, so more must be percents.
_MOST_OF_CAPEX_A_YEAR = 0.2


class ErrorCell(InputError):
    """A cell that holds an error value, which a worksheet passes on as it is."""

    def __init__(self, message: str, error: CellError = CellError.VALUE) -> None:
        super().__init__(message)
        self.error = error


class Layer(enum.IntEnum):
    """Where values come from. Each fills what those before it leave blank."""

    SET = 0
    TABLE = 1
    JOINED = 2
    DEFAULT = 3
    NOWHERE = 4


FLAGS = {Layer.SET: "--set", Layer.DEFAULT: "--default"}


@dataclass(eq=False)
class Column:
    """One input of every plant. `values` is NaN for a blank and where there is a problem."""

    label: str
    meaning: Label
    form: Form
    unit: Unit
    cells: list[Any]
    where: Callable[[int], str]  # the address of a plant's cell
    heading: str = ""  # and that of the label
    place: int = -1
    layer: Layer = Layer.TABLE
    is_long: bool = False
    factor: float = 1.0
    values: Any = None
    given: Any = None  # whether each plant has anything here, good or bad
    dashes: Any = None
    problems: dict[int, InputError] = field(default_factory=dict)
    fault: Remark | None = None  # of the label; it counts only if the column is used
    used: Any = None  # for which plants it counts
    amounts: Any = None  # the values in the unit of the field that they feed

    @property
    def lacks_unit(self) -> bool:
        return self.unit.shape == "/" and self.form.name in NEED_A_UNIT

    @property
    def counts(self) -> bool:
        """Whether it is read as an input, as a column of nothing but blanks is too."""
        return bool(self.used.any() or not (self.given.any() or self.is_long or self.fault))

    @property
    def parameter(self) -> str:
        """The label without the unit that it gains in long form."""
        return self.label.partition(" [")[0] if self.is_long else self.label

    def option(self, unit: str, name: str = "") -> str:
        """The option that has it read in a unit, and perhaps as another input."""
        target = f"{name or self.form.name} ({unit})"
        if self.layer in FLAGS:
            return option(FLAGS[self.layer], target, text_of(self.cells[0]))
        return map_option(self.label, target)

    def dropping(self) -> str:
        """How to do without it."""
        is_supplied = self.layer in FLAGS
        return (
            f"leave out {self.label}" if is_supplied else f"give {map_option(self.label, 'unused')}"
        )

    def blame(self, plants: Any, error: InputError) -> None:
        for number in np.flatnonzero(plants).tolist():
            self.problems.setdefault(number, error)

    def bare_size(self, decimal: str | None) -> float:
        """Under a % label, the largest number that carries no % of its own."""
        largest = 0.0
        for cell in set(self.cells) if self.unit.shape.startswith("%") else ():
            if type(cell) in (float, int):
                largest = max(largest, abs(cell))
            elif isinstance(cell, str) and (parts := spelling(cell)) and parts.unit.shape == "/":
                mark = decimal if decimal and decimal in parts.marks else parts.marks[0]
                largest = max(largest, abs(read_number(cell, mark)[0]))
        return largest


def _proofs(layout: Layout, places: Iterable[int]) -> dict[str, str]:
    """For each decimal mark, a cell that can be read with that one only."""
    proofs: dict[str, str] = {}
    for place in places:
        cells, joined = layout.column(place), layout.text(place)
        texts = (cell for cell in cells if isinstance(cell, str))
        is_plain = _PLAIN.fullmatch(joined)
        for text in texts if "," in joined or "." in joined else ():
            if is_plain and "." in proofs:
                break
            parts = spelling(text) if "," in text or "." in text else None
            if parts and len(parts.marks) == 1 and parts.marks not in proofs:
                cell = layout.cell(layout.plants[cells.index(text)], place)
                proofs[parts.marks] = f"{cell} is {show(text)}"
    return proofs


def find_decimal(layout: Layout) -> str | None:
    """The decimal mark that the inputs prove, or else that the other columns agree on."""
    labels = {p: label for p, label in layout.labels.items() if label.form.name != "depreciation"}
    proofs = _proofs(layout, [place for place, label in labels.items() if label.sure])
    if len(proofs) > 1:
        cause = f"{layout.source.name} mixes decimal marks: {' but '.join(proofs.values())}"
        cure = "Correct one"
        raise Advised(Remark(cause, f"{cure}, or give --decimal . or --decimal ,", cure))
    proofs = proofs or _proofs(layout, [place for place, label in labels.items() if not label.sure])
    proofs = proofs or _proofs(layout, layout.others())
    return next(iter(proofs)) if len(proofs) == 1 else None


def _set_factors(columns: list[Column], formats_known: bool, decimal: str | None) -> None:
    """Give each column its factor, minding fractions that stand under a % label.

    A function's argument comes without its cells' formats, so 7.5% and 0.075 look alike there,
    and the sizes of the values must tell. In a file, such values are refused.
    """
    sizes = [column.bare_size(decimal) for column in columns]
    are_fractions = [
        True if 0 < size <= _TOO_FEW_PERCENT.get(c.form.name, 0) else False if size > 1 else None
        for c, size in zip(columns, sizes, strict=True)
    ]
    verdicts = {v for c, v in zip(columns, are_fractions, strict=True) if c.meaning.sure} - {None}
    for column, size, verdict in zip(columns, sizes, are_fractions, strict=True):
        column.factor = column.form.factor(column.unit)
        is_yearly_share = column.form.is_share and column.form.feeds == "fixed_om"
        if column.meaning.forced or (is_yearly_share and size > _MOST_OF_CAPEX_A_YEAR):
            continue
        if not formats_known and size and verdict is None and len(verdicts) == 1:
            verdict = next(iter(verdicts))
        if not formats_known and verdict:
            column.factor = 1.0
        elif verdict or (not formats_known and size and verdict is None):
            column.fault = Remark(
                f"{column.heading} '{column.label}' is in percent, but {size:g} may be a fraction",
                f"For fractions, give {column.option('fraction')}; for {size:g}%,"
                f" {column.option('%')}",
                f"For fractions, take the % out of the label; for {size:g}%, write the % with each"
                " value",
            )


def read_cell(cell: Any, form: Form, unit: Unit, factor: float, decimal: str | None) -> float:
    """One value in the form's unit; NaN for a blank. Its range is not checked."""
    if is_blank(cell):
        return np.nan
    if isinstance(cell, CellError):
        raise ErrorCell(f"{form.name} is {cell}", cell)
    if isinstance(cell, Unreadable):
        raise InputError(f"{form.name}: {cell.reason}")
    if form.quantity.unit == FLAG:
        flag = read_flag(cell) if isinstance(cell, str) else cell
        if isinstance(flag, bool):
            return float(flag)
    if isinstance(cell, Percent):
        if form.quantity.unit != FRACTION:
            raise InputError(f"{form.name} is {cell:.4%}: must be {form.quantity.unit}")
        return float(cell)
    if type(cell) in (float, int):
        return times(cell, factor)
    if not isinstance(cell, str):
        raise InputError(f"{form.name} is {cell}: must be {form.quantity.rule}")
    try:
        number, own = read_number(cell, decimal)
        if own.shape != "/" or (own.scale != 1 and unit.shape == "/"):
            return times(number, form.factor(own))
        if own.currency and not form.is_money:
            form.factor(own)
        if (own.currency or own.scale != 1) and own.scale != unit.scale:
            raise InputError(f"{show(cell)} contradicts the unit '{unit.text}'")
    except InputError as error:
        raise about(form.name, error) from None
    return times(number, factor)


def _plain_numbers(column: Column, text: str | None, decimal: str | None) -> Array | None:
    """The quick way, for a column of nothing but plain numbers. `text` is that of a text file's."""
    if text is None:
        is_numeric = set(map(type, column.cells)) <= {float, int}
        return np.array(column.cells, dtype=float) if is_numeric else None
    if not _PLAIN.fullmatch(text) or ("." in text and decimal != "."):
        return None
    try:
        values = np.fromiter(map(float, io.StringIO(text)), float)
    except ValueError:
        return None
    return values if values.size == text.count("\n") + 1 == len(column.cells) else None


def _one_value(column: Column, cell: Any, decimal: str | None) -> Any:
    if column.form.name != "depreciation":
        return read_cell(cell, column.form, column.unit, column.factor, decimal)
    if is_blank(cell) or not isinstance(cell, str | float | int):
        return read_cell(cell, column.form, column.unit, 1, None)
    return read_schedule(cell)


def _each_cell(column: Column, decimal: str | None) -> Any:
    is_text = column.form.name == "depreciation"
    values = np.full(len(column.cells), np.nan, dtype=object if is_text else float)
    # A dash is nil where nil is a possible cost.
    takes_dash = (
        column.form.is_money or column.form.is_share or column.form.feeds == "variable_cost"
    )
    known: dict[tuple[type, Any], Any] = {}
    for number, cell in enumerate(column.cells):
        if (key := (type(cell), cell)) not in known:
            try:
                is_dash = takes_dash and isinstance(cell, str) and _DASH.fullmatch(clean(cell))
                known[key] = None if is_dash else _one_value(column, cell, decimal)
            except InputError as error:
                known[key] = error
        if (value := known[key]) is None:
            values[number], column.dashes[number] = 0.0, True
        elif isinstance(value, InputError):
            column.problems[number] = value
        else:
            values[number] = value
    return values


class _Percents(Advised, RangeError):
    """A column of shares that are all too large, as percents without their sign would be."""


def _check_range(column: Column) -> None:
    quantity, values = column.form.quantity, column.values
    bad = ~quantity.valid(values) & ~np.isnan(values)
    are_percents = (
        quantity.unit == FRACTION
        and not column.unit.is_stated
        and bad.any()
        and np.nanmedian(values[values != 0]) >= 2
        and quantity.within(np.nanmax(values) / 100)
    )
    for number in np.flatnonzero(bad).tolist():
        cause = f"{quantity.name} is {show(values[number])}: {quantity.complaint(values[number])}"
        column.problems[number] = (
            _Percents(Remark(cause, f"If they are all in percent, give {column.option('%')}"))
            if are_percents
            else RangeError(cause)
        )
    values[bad] = np.nan


def read_values(column: Column, decimal: str | None, text: str | None = None) -> None:
    """Fill in what the column's cells hold."""
    is_text = column.form.name == "depreciation"
    column.dashes, column.used = np.zeros((2, len(column.cells)), dtype=bool)
    values = _plain_numbers(column, text, decimal) if column.factor == 1 and not is_text else None
    column.values = _each_cell(column, decimal) if values is None else values
    if not is_text and not column.fault:
        _check_range(column)
    column.given = column.values == column.values  # NaN is not
    column.given[list(column.problems)] = True


def _unit_of_cells(cells: list[Any]) -> str:
    """The unit that is written with every value, if there is one and it is no bare %."""
    spelled = (spelling(c) if isinstance(c, str) else None for c in cells if not is_blank(c))
    first = next(spelled, None)
    if first is None or not first.unit.is_stated or first.unit.text == "%":
        return ""
    return first.unit.text if all(parts and parts.unit == first.unit for parts in spelled) else ""


def _interpret(column: Column, unit_beside: str) -> None:
    """Settle the form and unit, or else the fault."""
    meaning = column.meaning
    if meaning.form.name == "depreciation":
        return
    try:
        column.form, column.unit = meaning.interpret(unit_beside)
        if not column.unit.is_stated and (own := _unit_of_cells(column.cells)):
            column.form, column.unit = meaning.interpret(own)
        column.form.factor(column.unit)
    except InputError as error:
        cause = str(error) if column.is_long else f"{column.heading} '{column.label}': {error}"
        cure = (
            f"Correct it, or give {column.option('UNIT')} or {map_option(column.label, 'unused')}"
        )
        column.fault = Remark(cause, *(() if column.is_long else (cure, "Correct the label")))


def read_columns(layout: Layout, decimal: str | None) -> list[Column]:
    """A column for each label of an input."""
    columns = []
    for place, label in layout.labels.items():

        def where(number: int, place: int = place) -> str:
            return layout.cell(layout.plants[number], place)

        column = Column(
            layout.title(place), label, label.form, Unit(), layout.column(place), where,
            layout.cell(layout.header, place), place, is_long=layout.is_long,
        )  # fmt: skip
        _interpret(column, layout.unit(place))
        columns.append(column)
    _set_factors([c for c in columns if not c.fault], layout.source.formats_known, decimal)
    for column in columns:
        read_values(column, decimal, layout.text(column.place) if layout.source.delimited else None)
    return columns


def carried(cells: list[Any], decimal: str | None) -> list[Any]:
    """An unused column, to pass on. Its text becomes numbers only if all of it safely can."""
    mark = re.escape(decimal or ".")
    # A leading zero or many digits make it a code, which a number would spoil.
    fraction = rf"{mark}\d+(?:[eE][-+]?\d{{1,2}})?" if decimal else "(?!)"
    is_plain = re.compile(rf"-?(?:0|[1-9]\d{{0,14}})(?:{fraction})?").fullmatch
    if all(cell == "" or (isinstance(cell, str) and is_plain(cell)) for cell in cells):
        return [float(cell.replace(",", ".")) if cell else None for cell in cells]
    keep = float | int | bool
    return [cell if isinstance(cell, keep) else text_of(cell) or None for cell in cells]
