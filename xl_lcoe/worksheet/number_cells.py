"""Read the arguments that are numbers: a case in each cell, a series, or a block of series."""

import contextlib
from collections.abc import Callable

import numpy as np

from ..engine.arguments.declare import REQUIRED, Argument
from ..engine.arguments.kinds import OUTPUTS
from ..engine.arguments.quantity import FLAG, FRACTION
from ..engine.errors import InputError, show
from ..engine.values import AnyValue
from ..inputs.words.cells import ErrorCell, is_blank
from ..inputs.words.numbers import read_flag, read_number, times
from ..xlsx.cells import Cell, Grid
from .given import Given, Refusal, cells_of, missing_argument, pass_on_errors


def _number(argument: Argument, cell: Cell, if_blank: AnyValue) -> float:
    """One cell as a number. Text passes if it plainly is one, as in built-in functions.

    A blank takes `if_blank`, which is a number, None for NaN, or REQUIRED to refuse it.
    """
    if type(cell) is float:
        return cell
    quantity = argument.quantity
    pass_on_errors(quantity.name, [cell])
    if is_blank(cell):
        if if_blank is REQUIRED:
            raise missing_argument(argument)
        return np.nan if if_blank is None else float(if_blank)
    flag = read_flag(cell) if isinstance(cell, str) else cell
    if isinstance(flag, bool) and quantity.unit == FLAG:
        return float(flag)
    if isinstance(cell, str):
        with contextlib.suppress(InputError):
            number, unit = read_number(cell, None)
            if not unit.text or (unit.text == "%" and quantity.unit == FRACTION):
                return times(number, unit.factor)
    elif isinstance(cell, float | int) and not isinstance(cell, bool):
        return cell
    raise InputError(f"{quantity.name} is {show(cell)}: must be {quantity.rule}")


def case_for_each_cell(grid: Grid, read: Callable[[Cell], object], dtype: type) -> Given:
    """Read each cell as a case. One that `read` refuses does not stop the others."""
    values: list[object] = []
    refusals = {}
    for case, cell in enumerate(cells_of(grid)):
        if dtype is float and type(cell) is float:  # nearly every cell, so it is worth a short cut
            values.append(cell)
            continue
        try:
            values.append(read(cell))
        except InputError as error:
            values.append(0.0)
            refusals[case] = Refusal.of(error)
    array: np.ndarray = np.array(values, dtype=dtype)
    return Given(lambda cases: array[cases], (len(grid), len(grid[0])), refusals)


def read_number_cases(argument: Argument, grid: Grid) -> Given:
    given = case_for_each_cell(grid, lambda cell: _number(argument, cell, argument.default), float)
    if argument.default is None:
        given.omitted = [case for case, cell in enumerate(cells_of(grid)) if is_blank(cell)]
    return given


def _is_line(grid: Grid) -> bool:
    return len(grid) == 1 or len(grid[0]) == 1


def _line(argument: Argument, grid: Grid) -> list[Cell]:
    """The cells of an argument that must be one row or one column."""
    cells = cells_of(grid)
    pass_on_errors(argument.name, cells)
    if not _is_line(grid):
        raise InputError(f"{argument.name} must be one row or one column")
    return cells


def _without_trailing_blanks(cells: list[Cell]) -> list[Cell]:
    """The first cell always stays."""
    end = len(cells)
    while end > 1 and is_blank(cells[end - 1]):
        end -= 1
    return cells[:end]


def _series_values(argument: Argument, cells: list[Cell]) -> list[float]:
    """A blank amount of money or energy is zero. Blanks after any other series are not in it."""
    pass_on_errors(argument.name, cells)
    if all(map(is_blank, cells)):
        raise missing_argument(argument)
    if argument.quantity.flow:
        return [_number(argument, cell, if_blank=0.0) for cell in cells]
    used = _without_trailing_blanks(cells)
    if len(used) == 1 and len(cells) > 1:
        raise InputError(f"{argument.name} has one value and then blanks: give just that cell")
    if argument.default is None and any(map(is_blank, used)):
        raise InputError(f"{argument.name} has a blank among its values")
    return [_number(argument, cell, argument.default) for cell in used]


def read_series(argument: Argument, grid: Grid) -> Given:
    return Given.one_case(_series_values(argument, _line(argument, grid)))


def read_lcoes(argument: Argument, grid: Grid) -> Given:
    """An LCOE for each plant, where a blank leaves that plant out."""
    lcoes = [_number(argument, cell, if_blank=None) for cell in _line(argument, grid)]
    return Given.one_case(np.ma.masked_invalid(lcoes))


def read_block(argument: Argument, grid: Grid) -> Given:
    return Given.one_case(np.reshape(_series_values(argument, cells_of(grid)), (len(grid), -1)))


def read_projects(argument: Argument, grid: Grid) -> Given:
    """One project's cash flows, or a block with a project in each row."""
    if _is_line(grid):
        return read_series(argument, grid)
    flows = np.zeros((len(grid), len(grid[0])))
    refusals = {}
    for case, row in enumerate(grid):
        try:
            flows[case] = _series_values(argument, row)
        except InputError as error:
            refusals[case] = Refusal.of(error)
    return Given(lambda cases: flows[cases], (len(grid), 1), refusals)


def _hourly_values(argument: Argument, cells: list[Cell]) -> list[float]:
    """A value for each hour. A refusal says which of them it is about."""
    values = []
    for number, cell in enumerate(cells, 1):
        try:
            values.append(_number(argument, cell, argument.default))
        except ErrorCell:
            raise
        except InputError:
            which = f"value {number:,} of {argument.name}"
            if is_blank(cell):
                raise InputError(f"{which} is blank, and is not taken as 0") from None
            raise InputError(f"{which} is {show(cell)}: must be a number") from None
    return values


def read_hourly(argument: Argument, grid: Grid) -> Given:
    """Blanks after the last value are not hours."""
    cells = _without_trailing_blanks(_line(argument, grid))
    return Given.one_case(_hourly_values(argument, cells))


def read_outputs(argument: Argument, grid: Grid) -> Given:
    """Hourly output, with a column for each plant. One that is short of the others lacks hours."""
    if _is_line(grid):
        return Given.one_case(_hourly_values(argument, _without_trailing_blanks(cells_of(grid))))
    hours = max(number for number, row in enumerate(grid, 1) if not all(map(is_blank, row)))
    plant_count = len(grid[0])
    block = np.ones((hours, plant_count))
    refusals = {}
    for plant, column in enumerate(zip(*grid[:hours], strict=True)):
        try:
            block[:, plant] = _hourly_values(argument, list(column))
        except InputError as error:
            refusals[plant] = Refusal.of(error)
    if argument.kind is OUTPUTS:
        return Given(lambda cases: block[:, cases], (1, plant_count), refusals)

    # The plants of a mix make one case together, which the first bad column refuses.
    if refusals:
        plant = min(refusals)
        reason = f"column {plant + 1}: {refusals[plant].reason}"
        return Given.refused(refusals[plant]._replace(reason=reason))
    return Given.one_case(block)
