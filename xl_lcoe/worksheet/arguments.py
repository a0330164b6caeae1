"""Turn the cells of each argument into what the engine takes, case by case."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..engine.arguments.deal import Deal
from ..engine.arguments.declare import Argument
from ..engine.arguments.input_names import CONTINUOUS, input_named
from ..engine.arguments.kinds import OUTPUTS
from ..engine.arguments.plant import PLANT, Plant
from ..engine.arguments.quantity import FLAG, FRACTION
from ..engine.arguments.schedules import schedules
from ..engine.arguments.usual_sizes import size_doubt
from ..engine.errors import InputError, RangeError, show
from ..inputs.formats.rows import Rows
from ..inputs.messages import Advised, in_cell
from ..inputs.table import read_table, read_without_a_rate
from ..inputs.uncertainty import uncertainty_rows
from ..inputs.words.cells import ErrorCell, is_blank, is_number
from ..inputs.words.labels import label_of
from ..inputs.words.numbers import read_flag, read_number, times
from ..xlsx.cells import Cell, CellError, Grid
from .deal_range import read_deals


class Refusal(NamedTuple):
    """An error to show, and its reason. `passed_on` if an input already held that error."""

    error: CellError
    reason: str
    passed_on: bool = False

    @classmethod
    def of(cls, error: InputError) -> "Refusal":
        if isinstance(error, ErrorCell):
            return cls(error.error, str(error), True)
        return cls(
            CellError.NUM if isinstance(error, RangeError) else CellError.VALUE, in_cell(error)
        )


@dataclass
class Given:
    """An argument's cases. `take` turns one case's number, or an array of them, into its value."""

    take: Callable[[Any], Any]
    shape: tuple[int, int] = (1, 1)
    refusals: dict[int, Refusal] = field(default_factory=dict)
    omitted: list[int] = field(default_factory=list)  # cases left to a default of None
    doubts: Callable[[int], list[str]] | None = None  # of a case, where its value does not tell


def _whole(value: Any) -> Given:
    return Given(lambda _: value)


def _flat(grid: Grid) -> list[Cell]:
    return [cell for row in grid for cell in row]


def _missing(argument: Argument) -> InputError:
    return InputError(f"{argument.name} is blank, and it has no default")


def _pass_on_errors(name: str, cells: list[Cell]) -> None:
    for cell in cells:
        if isinstance(cell, CellError):
            raise ErrorCell(f"{name} is {cell}", cell)


def _number(argument: Argument, cell: Cell, blank: Any) -> float:
    """One cell as a number. Text passes if it plainly is one, as in built-in functions."""
    quantity = argument.quantity
    _pass_on_errors(quantity.name, [cell])
    if is_blank(cell):
        if blank is argument.default and argument.required:
            raise _missing(argument)
        return np.nan if blank is None else float(blank)
    flag = read_flag(cell) if isinstance(cell, str) else cell
    if isinstance(flag, bool) and quantity.unit == FLAG:
        return float(flag)
    if isinstance(cell, str):
        try:
            number, unit = read_number(cell, None)
        except InputError:
            pass
        else:
            if not unit.text or (unit.text == "%" and quantity.unit == FRACTION):
                return times(number, unit.factor)
    elif isinstance(cell, float | int) and not isinstance(cell, bool):
        return cell
    raise InputError(f"{quantity.name} is {show(cell)}: must be {quantity.rule}")


def _each(grid: Grid, read: Callable[[Cell], Any], dtype: type) -> Given:
    """A case for each cell."""
    values, refusals = [], {}
    for number, cell in enumerate(_flat(grid)):
        try:
            values.append(cell if dtype is float and type(cell) is float else read(cell))
        except InputError as error:
            values.append(0.0)
            refusals[number] = Refusal.of(error)
    return Given(np.array(values, dtype=dtype).__getitem__, (len(grid), len(grid[0])), refusals)


def _cases(argument: Argument, grid: Grid) -> Given:
    given = _each(grid, lambda cell: _number(argument, cell, argument.default), float)
    if argument.default is None:
        given.omitted = [number for number, cell in enumerate(_flat(grid)) if is_blank(cell)]
    return given


def _numbers(argument: Argument, cells: list[Cell]) -> list[float]:
    """A series. A blank amount is zero; blanks after any other series are not part of it."""
    _pass_on_errors(argument.name, cells)
    if all(map(is_blank, cells)):
        raise _missing(argument)
    if argument.quantity.flow:
        return [_number(argument, cell, 0.0) for cell in cells]
    end = max(number for number, cell in enumerate(cells, 1) if not is_blank(cell))
    if end == 1 < len(cells):
        raise InputError(f"{argument.name} has one value and then blanks: give just that cell")
    if argument.default is None and any(map(is_blank, cells[:end])):
        raise InputError(f"{argument.name} has a blank among its values")
    return [_number(argument, cell, argument.default) for cell in cells[:end]]


def _is_line(grid: Grid) -> bool:
    return len(grid) == 1 or len(grid[0]) == 1


def _hourly(argument: Argument, cells: list[Cell]) -> list[float]:
    """Blanks after the last value are not hours. Any other is named."""
    end = max((number for number, cell in enumerate(cells, 1) if not is_blank(cell)), default=1)
    values = []
    for number, cell in enumerate(cells[:end], 1):
        try:
            values.append(
                cell if type(cell) is float else _number(argument, cell, argument.default)
            )
        except ErrorCell:
            raise
        except InputError:
            shown = (
                "blank, and is not taken as 0"
                if is_blank(cell)
                else f"{show(cell)}: must be a number"
            )
            raise InputError(f"value {number:,} of {argument.name} is {shown}") from None
    return values


def _outputs(argument: Argument, grid: Grid) -> Given:
    """A column for each plant. One that is short of the others has hours missing."""
    if _is_line(grid):
        return _whole(_hourly(argument, _flat(grid)))
    height = max(number for number, row in enumerate(grid, 1) if not all(map(is_blank, row)))
    block, refusals = np.ones((height, len(grid[0]))), {}
    for number, column in enumerate(zip(*grid[:height], strict=True)):
        try:
            block[:, number] = _hourly(argument, [*column, 0.0])[:-1]
        except InputError as error:
            refusals[number] = Refusal.of(error)
    if argument.kind is OUTPUTS:
        return Given(lambda cases: block[:, cases], (1, len(grid[0])), refusals)
    # The plants of a mix make one case together.
    for number, refusal in refusals.items():
        of_plant = refusal._replace(reason=f"column {number + 1}: {refusal.reason}")
        return Given(lambda _: None, refusals={0: of_plant})
    return _whole(block)


def _lcoes(argument: Argument, cells: list[Cell]) -> Any:
    """A blank leaves a plant out."""
    return np.ma.masked_invalid([_number(argument, cell, None) for cell in cells])


def _series(
    argument: Argument, grid: Grid, read: Callable[[Argument, list[Cell]], list[float]] = _numbers
) -> Given:
    _pass_on_errors(argument.name, _flat(grid))
    if not _is_line(grid):
        raise InputError(f"{argument.name} must be one row or one column")
    return _whole(read(argument, _flat(grid)))


def _block(argument: Argument, grid: Grid) -> Given:
    return _whole(np.reshape(_numbers(argument, _flat(grid)), (len(grid), -1)))


def _projects(argument: Argument, grid: Grid) -> Given:
    if _is_line(grid):
        return _series(argument, grid)
    flows, refusals = np.zeros((len(grid), len(grid[0]))), {}
    for number, row in enumerate(grid):
        try:
            flows[number] = _numbers(argument, row)
        except InputError as error:
            refusals[number] = Refusal.of(error)
    return Given(flows.__getitem__, (len(grid), 1), refusals)


def _schedule(argument: Argument, grid: Grid) -> Given:
    cells = _flat(grid)
    has_names = any(isinstance(cell, str) and not is_blank(cell) for cell in cells)
    if not has_names and any(isinstance(cell, float | int) for cell in cells):
        shares = _series(argument, grid).take(0)
        return _whole(shares[0] if len(shares) == 1 else shares)

    def name(cell: Cell) -> str:
        _pass_on_errors(argument.name, [cell])
        if is_blank(cell) and argument.required:
            raise _missing(argument)
        text = argument.default if is_blank(cell) else str(cell)
        schedules(text)
        return text

    return _each(grid, name, object)


def _input_name(argument: Argument, cell: Cell) -> Any:
    _pass_on_errors(argument.name, [cell])
    label = label_of(cell)
    return label.form.name if label and label.sure and not label.unit else cell


def _name(argument: Argument, grid: Grid) -> Given:
    return _each(
        grid,
        lambda cell: input_named(argument.name, _input_name(argument, cell), CONTINUOUS),
        object,
    )


def _names(argument: Argument, grid: Grid) -> Given:
    return _whole([_input_name(argument, cell) for cell in _flat(grid) if not is_blank(cell)])


def _rows(argument: Argument, grid: Grid) -> Given:
    _pass_on_errors(argument.name, _flat(grid))
    if argument.name == "uncertainties":
        return _whole(uncertainty_rows(Rows(argument.name, grid, formats_known=False)))
    rows = [row for row in grid if any(map(is_number, row))]
    return _whole([[_input_name(argument, cell) for cell in row] for row in rows])


def _plant(argument: Argument, grid: Grid) -> Given:
    try:
        read = read_table if argument.kind is PLANT else read_without_a_rate
        table = read(Rows(argument.name, grid, formats_known=False))
    except InputError:
        _pass_on_errors(argument.name, _flat(grid))
        raise
    layout = table.tables.main
    _pass_on_errors(f"a label of {argument.name}", layout.lines[layout.header])
    for refusal in table.leftovers.refusals():
        raise Advised(refusal, name=argument.name)

    # Each result stays level with its plant, so a blank row among them is a case too.
    first = layout.plants[0]
    if len(layout.plants) > 1 and not layout.across:
        first = max(layout.header, units if (units := layout.units or 0) < first else 0) + 1
    lines = range(first, layout.plants[-1] + 1)
    numbers = {line: number for number, line in enumerate(layout.plants)}
    refusals = {}
    for case, line in enumerate(lines):
        if line not in numbers:
            reason = f"{argument.name}: {layout.line_name(line)} of the range holds no plant"
            refusals[case] = Refusal(CellError.VALUE, reason)
        elif problems := table.problems.get(numbers[line]):
            refusals[case] = max((Refusal.of(p.error) for p in problems), key=lambda r: r.passed_on)
    index = np.array([numbers.get(line, 0) for line in lines])

    def take(cases: Any) -> Plant:
        return Plant(**{name: values[index[cases]] for name, values in table.plants.fields.items()})

    shape = (1, len(lines)) if layout.across else (len(lines), 1)
    return Given(take, shape, refusals, doubts=lambda case: table.doubts(int(index[case])))


def _deal(argument: Argument, grid: Grid) -> Given:
    """A blank leaves a term out of that one deal."""
    _pass_on_errors(argument.name, grid[0][:1])
    terms, shape = read_deals(grid)
    values = {}
    refusals: dict[int, Refusal] = {}
    for term in reversed(terms):
        column = _cases(term.argument, [term.converted()])
        values[term.argument.name] = column.take(slice(None)).astype(object)
        values[term.argument.name][column.omitted] = None
        refusals |= column.refusals

    def take(cases: Any) -> Deal:
        return Deal(**{name: column[cases] for name, column in values.items()})

    def doubts(case: int) -> list[str]:
        given = ((term.argument.quantity, values[term.argument.name][case]) for term in terms)
        return [size_doubt(quantity, value) for quantity, value in given if value is not None]

    return Given(take, shape, refusals, doubts=doubts)


_READERS = {
    "cases": _cases,
    "series": _series,
    "hourly": lambda argument, grid: _series(argument, grid, _hourly),
    "block": _block,
    "projects": _projects,
    "outputs": _outputs,
    "lcoes": lambda argument, grid: _series(argument, grid, _lcoes),
    "schedule": _schedule,
    "name": _name,
    "names": _names,
    "rows": _rows,
    "plant": _plant,
    "financed plant": _plant,
    "deal": _deal,
}


def read_argument(argument: Argument, grid: Grid) -> Given | None:
    """None where the argument is left to its default."""
    makes_cases = argument.kind.name in ("cases", "schedule") and len(grid) * len(grid[0]) > 1
    try:
        if not makes_cases and all(is_blank(cell) for row in grid for cell in row):
            if argument.required:
                raise _missing(argument)
            return None
        return _READERS[argument.kind.name](argument, grid)
    except InputError as error:
        return Given(lambda _: None, refusals={0: Refusal.of(error)})
