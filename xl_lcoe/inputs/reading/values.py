"""The cells of one column, as numbers in the unit of its input."""

import io
import re
from typing import Any, NamedTuple

import numpy as np

from ...engine.arguments.quantity import FRACTION
from ...engine.errors import InputError, RangeError, show
from ...engine.values import Array
from ..messages import Advised, Remark
from ..words.cells import is_blank, read_cell
from ..words.numbers import clean
from ..words.schedules import read_schedule
from .record import InputColumn

PLAIN = re.compile(r"[0-9.eE+\n-]*")
_DASH = re.compile(r"[-—―]{1,3}")


class Values(NamedTuple):
    """`numbers` is NaN for a blank and for a problem. `given` marks all but the blanks."""

    numbers: Any
    given: Any
    dashes: Any
    problems: dict[int, InputError]

    def for_plants(self, rows: Any) -> "Values":
        """For each plant, those of one row; -1 is none."""
        found = rows >= 0
        bad = np.flatnonzero(np.isin(rows, list(self.problems))).tolist() if self.problems else []
        return Values(
            np.where(found, self.numbers[rows], np.nan),
            found & self.given[rows],
            found & self.dashes[rows],
            {number: self.problems[rows[number]] for number in bad},
        )


class Percents(Advised, RangeError):
    """A column of shares that are all too large, as percents without their sign would be."""


def _plain_numbers(cells: list[Any], text: str | None, decimal: str | None) -> Array | None:
    """The quick way, for a column of nothing but plain numbers. `text` is that of a text file's."""
    if text is None:
        return np.array(cells, dtype=float) if set(map(type, cells)) <= {float, int} else None
    if not PLAIN.fullmatch(text) or ("." in text and decimal != "."):
        return None
    try:
        numbers = np.fromiter(map(float, io.StringIO(text)), float)
    except ValueError:
        return None
    return numbers if numbers.size == text.count("\n") + 1 == len(cells) else None


def _one_value(column: InputColumn, cell: Any) -> Any:
    """None for a dash, which is nil where nil is a possible cost."""
    form = column.form
    takes_dash = form.is_money or form.is_share or form.feeds == "variable_cost"
    if takes_dash and isinstance(cell, str) and _DASH.fullmatch(clean(cell)):
        return None
    if form.name == "depreciation" and isinstance(cell, str | float | int) and not is_blank(cell):
        return read_schedule(cell)
    return read_cell(cell, form, column.measure, column.factor, column.decimal)


def _read_each(column: InputColumn, cells: list[Any], found: Values) -> None:
    known: dict[tuple[type, Any], Any] = {}
    for number, cell in enumerate(cells):
        if (key := (type(cell), cell)) not in known:
            try:
                known[key] = _one_value(column, cell)
            except InputError as error:
                known[key] = error
        if (value := known[key]) is None:
            found.numbers[number], found.dashes[number] = 0.0, True
        elif isinstance(value, InputError):
            found.problems[number] = value
        else:
            found.numbers[number] = value


def _check_range(column: InputColumn, found: Values) -> None:
    quantity, numbers = column.form.quantity, found.numbers
    bad = ~quantity.valid(numbers) & ~np.isnan(numbers)
    if not bad.any():
        return
    are_percents = (
        quantity.unit == FRACTION
        and not column.measure.is_stated
        and np.nanmedian(np.append(numbers[numbers != 0], numbers[bad][0])) >= 2
        and quantity.within(np.nanmax(numbers) / 100)
    )
    cure = f"If they are all in percent, give {column.choice(unit='%').option}"
    for number in np.flatnonzero(bad).tolist():
        cause = f"{quantity.name} is {show(numbers[number])}: {quantity.complaint(numbers[number])}"
        found.problems[number] = (
            Percents(Remark(cause, cure)) if are_percents else RangeError(cause)
        )
    numbers[bad] = np.nan


def read_values(column: InputColumn, cells: list[Any], text: str | None = None) -> Values:
    is_text = column.input == "depreciation"
    is_quick = column.factor == 1 and not is_text
    plain = _plain_numbers(cells, text, column.decimal) if is_quick else None
    numbers = np.full(len(cells), np.nan, object if is_text else float) if plain is None else plain
    found = Values(numbers, np.zeros(len(cells), bool), np.zeros(len(cells), bool), {})
    if plain is None:
        _read_each(column, cells, found)
    if not is_text and not column.fault:
        _check_range(column, found)
    found.given[:] = numbers == numbers  # NaN is not
    found.given[list(found.problems)] = True
    return found
