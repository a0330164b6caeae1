"""Turn the cells of each argument into what the engine takes, by the argument's kind."""

from collections.abc import Callable

from ..engine.arguments.declare import Argument
from ..engine.arguments.input_names import CONTINUOUS, input_named
from ..engine.arguments.schedules import schedules
from ..engine.errors import InputError
from ..inputs.formats.rows import Rows
from ..inputs.uncertainty import uncertainty_rows
from ..inputs.words.cells import is_blank, is_number
from ..inputs.words.labels import label_of
from ..xlsx.cells import Cell, Grid
from .deal_range import read_deal_range
from .given import Given, Refusal, cells_of, missing_argument, pass_on_errors
from .number_cells import (
    case_for_each_cell,
    read_block,
    read_hourly,
    read_lcoes,
    read_number_cases,
    read_outputs,
    read_projects,
    read_series,
)
from .plant_range import read_plant_range


def _read_schedule(argument: Argument, grid: Grid) -> Given:
    """Depreciation: a named schedule in each cell, or one series of yearly shares."""
    cells = cells_of(grid)
    has_names = any(isinstance(cell, str) and not is_blank(cell) for cell in cells)
    if not has_names and any(isinstance(cell, float | int) for cell in cells):
        shares = read_series(argument, grid).take(0)
        return Given.one_case(shares[0] if len(shares) == 1 else shares)

    def schedule_name(cell: Cell) -> str:
        pass_on_errors(argument.name, [cell])
        if is_blank(cell) and argument.required:
            raise missing_argument(argument)
        name = argument.default if is_blank(cell) else str(cell)
        schedules(name)  # refuses a name that is not known
        return name

    return case_for_each_cell(grid, schedule_name, object)


def _as_input_name(argument: Argument, cell: Cell) -> Cell:
    """The name of the input that a label such as "WACC" surely means; or else the cell as it is."""
    pass_on_errors(argument.name, [cell])
    label = label_of(cell)
    return label.variant.name if label and label.sure and not label.unit else cell


def _read_name_cases(argument: Argument, grid: Grid) -> Given:
    def checked_name(cell: Cell) -> str:
        return input_named(argument.name, _as_input_name(argument, cell), CONTINUOUS)

    return case_for_each_cell(grid, checked_name, object)


def _read_list_of_names(argument: Argument, grid: Grid) -> Given:
    names = [_as_input_name(argument, cell) for cell in cells_of(grid) if not is_blank(cell)]
    return Given.one_case(names)


def _read_rows(argument: Argument, grid: Grid) -> Given:
    """A Monte Carlo's uncertainties or its correlations. A row without numbers is a heading."""
    pass_on_errors(argument.name, cells_of(grid))
    if argument.name == "uncertainties":
        return Given.one_case(uncertainty_rows(Rows(argument.name, grid, formats_known=False)))
    rows = [row for row in grid if any(map(is_number, row))]
    return Given.one_case([[_as_input_name(argument, cell) for cell in row] for row in rows])


_READER_BY_KIND: dict[str, Callable[[Argument, Grid], Given]] = {
    "cases": read_number_cases,
    "series": read_series,
    "hourly": read_hourly,
    "block": read_block,
    "projects": read_projects,
    "outputs": read_outputs,
    "lcoes": read_lcoes,
    "schedule": _read_schedule,
    "name": _read_name_cases,
    "names": _read_list_of_names,
    "rows": _read_rows,
    "plant": read_plant_range,
    "financed plant": read_plant_range,
    "deal": read_deal_range,
}


def read_argument(argument: Argument, grid: Grid) -> Given | None:
    """The argument's cases, or None if it is left to its default."""
    kind = argument.kind.name
    # A range of blank cells still makes several cases, where each cell is one.
    makes_cases = kind in ("cases", "schedule") and len(grid) * len(grid[0]) > 1
    if not makes_cases and all(is_blank(cell) for row in grid for cell in row):
        return Given.refused(Refusal.of(missing_argument(argument))) if argument.required else None
    try:
        return _READER_BY_KIND[kind](argument, grid)
    except InputError as error:
        return Given.refused(Refusal.of(error))
