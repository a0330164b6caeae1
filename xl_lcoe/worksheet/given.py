"""What an argument's cells give: a value for each of its cases, or the reason why there is none."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..engine.arguments.declare import Argument
from ..engine.errors import InputError, RangeError
from ..engine.values import AnyValue, Indices
from ..inputs.messages import in_cell
from ..inputs.words.cells import ErrorCell
from ..xlsx.cells import Cell, CellError, Grid


class Refusal(NamedTuple):
    """An error to show, and its reason. It is `passed_on` if an input already held that error."""

    error: CellError
    reason: str
    passed_on: bool = False

    @classmethod
    def of(cls, error: InputError) -> "Refusal":
        if isinstance(error, ErrorCell):
            return cls(error.error, str(error), passed_on=True)
        shown = CellError.NUM if isinstance(error, RangeError) else CellError.VALUE
        return cls(shown, in_cell(error))


@dataclass
class Given:
    """An argument's cases, which are numbered row by row within `shape`.

    `take` turns a case's number, or an array of such numbers, into the value for the engine.
    `omitted` lists the cases that are left to a default of None. `doubts` gives LCOECHECK's
    remarks on a case, where they cannot be told from its value.
    """

    take: Callable[[int | Indices], AnyValue]
    shape: tuple[int, int] = (1, 1)
    refusals: dict[int, Refusal] = field(default_factory=dict)
    omitted: list[int] = field(default_factory=list)
    doubts: Callable[[int], list[str]] | None = None

    @classmethod
    def one_case(cls, value: object) -> "Given":
        return cls(lambda _: value)

    @classmethod
    def refused(cls, refusal: Refusal) -> "Given":
        return cls(lambda _: None, refusals={0: refusal})


def cells_of(grid: Grid) -> list[Cell]:
    return [cell for row in grid for cell in row]


def missing_argument(argument: Argument) -> InputError:
    return InputError(f"{argument.name} is blank, and it has no default")


def pass_on_errors(name: str, cells: list[Cell]) -> None:
    """Raise the first error value among some cells, so that the result shows the same one."""
    for cell in cells:
        if isinstance(cell, CellError):
            raise ErrorCell(f"{name} is {cell}", cell)
