"""The cells of one column, as numbers in the unit of its input."""

import io
import re
from typing import NamedTuple

import numpy as np

from ...engine.arguments.quantity import FRACTION
from ...engine.errors import InputError, RangeError, show
from ...engine.values import Array, Indices, Mask
from ..formats.rows import TableCells
from ..messages import Advised, Remark
from ..words.cells import is_blank, read_cell
from ..words.numbers import clean
from ..words.schedules import read_schedule
from .record import InputColumn

PLAIN_NUMBERS = re.compile(r"[0-9.eE+\n-]*")  # a column's text with nothing but bare numbers
_LEAST_PERCENTS = 2  # shares with a median this large are taken for percents without their sign
_DASH = re.compile(r"[-—―]{1,3}")


class Values(NamedTuple):
    """What a column's cells hold."""

    numbers: Array  # NaN for a blank and for a problem; for depreciation, the schedules' names
    given: Mask  # all but the blanks
    dashes: Mask  # those that hold a dash, which is read as 0
    problems: dict[int, InputError]

    def for_plants(self, rows: Indices) -> "Values":
        """The values of each plant, given its row of these, or -1 where it has none."""
        found = rows >= 0
        bad = np.flatnonzero(np.isin(rows, list(self.problems))).tolist() if self.problems else []
        return Values(
            np.where(found, self.numbers[rows], np.nan),
            found & self.given[rows],
            found & self.dashes[rows],
            {number: self.problems[rows[number]] for number in bad},
        )


class BarePercents(Advised, RangeError):
    """A column of shares that are all too large, as percents without their sign would be."""


def _plain_numbers(cells: TableCells, text: str | None, decimal: str | None) -> Array | None:
    """A column of bare numbers, read quickly; or None if it holds anything else.

    `text` is the column's cells, a line each, if they come from a text file.
    """
    if text is None:
        return np.array(cells, dtype=float) if set(map(type, cells)) <= {float, int} else None
    if not PLAIN_NUMBERS.fullmatch(text) or ("." in text and decimal != "."):
        return None
    try:
        numbers = np.fromiter(map(float, io.StringIO(text)), float)
    except ValueError:
        return None
    return numbers if numbers.size == text.count("\n") + 1 == len(cells) else None


def _one_value(column: InputColumn, cell: object) -> float | str | None:
    """A cell's number or schedule; or None for a dash, where that can mean a cost of nothing."""
    variant = column.variant
    takes_dash = variant.is_money or variant.is_share or variant.feeds == "variable_cost"
    if takes_dash and isinstance(cell, str) and _DASH.fullmatch(clean(cell)):
        return None
    if (
        variant.name == "depreciation"
        and isinstance(cell, str | float | int)
        and not is_blank(cell)
    ):
        return read_schedule(cell)
    return read_cell(cell, variant, column.measure, column.factor, column.decimal)


def _read_each(column: InputColumn, cells: TableCells, found: Values) -> None:
    """Fill in `found` from the cells, reading each distinct one once."""
    known: dict[tuple[type, object], float | str | InputError | None] = {}
    for number, cell in enumerate(cells):
        key = type(cell), cell  # since True == 1.0 == Percent(1)
        if key not in known:
            try:
                known[key] = _one_value(column, cell)
            except InputError as error:
                known[key] = error
        value = known[key]
        if value is None:
            found.numbers[number] = 0.0
            found.dashes[number] = True
        elif isinstance(value, InputError):
            found.problems[number] = value
        else:
            found.numbers[number] = value


def _check_range(column: InputColumn, found: Values) -> None:
    """Turn each number that is out of its input's range into a problem."""
    quantity, numbers = column.variant.quantity, found.numbers
    bad = ~quantity.valid(numbers) & ~np.isnan(numbers)
    if not bad.any():
        return
    are_percents = (
        quantity.unit == FRACTION
        and not column.measure.is_stated
        and np.nanmedian(np.append(numbers[numbers != 0], numbers[bad][0])) >= _LEAST_PERCENTS
        and quantity.within(np.nanmax(numbers) / 100)
    )
    cure = f"If they are all in percent, give {column.choice(unit='%').option}"
    for number in np.flatnonzero(bad).tolist():
        cause = f"{quantity.name} is {show(numbers[number])}: {quantity.complaint(numbers[number])}"
        found.problems[number] = (
            BarePercents(Remark(cause, cure)) if are_percents else RangeError(cause)
        )
    numbers[bad] = np.nan


def are_present(values: Array) -> Mask:
    """Which values are not NaN. They may be the names of schedules."""
    if values.dtype == object:
        return np.array([isinstance(value, str) or not np.isnan(value) for value in values], bool)
    return ~np.isnan(values)


def read_values(column: InputColumn, cells: TableCells, text: str | None = None) -> Values:
    """A column's cells in the unit of its input. `text` is as for `_plain_numbers`."""
    is_text = column.input == "depreciation"
    plain = None
    if column.factor == 1 and not is_text:
        plain = _plain_numbers(cells, text, column.decimal)
    numbers = plain
    if numbers is None:
        numbers = np.full(len(cells), np.nan, dtype=object if is_text else float)
    found = Values(numbers, np.zeros(len(cells), bool), np.zeros(len(cells), bool), problems={})
    if plain is None:
        _read_each(column, cells, found)
    if not is_text and not column.fault:
        _check_range(column, found)
    found.given[:] = are_present(numbers)
    found.given[list(found.problems)] = True
    return found
