"""What the readers of table files return, and their limit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from ...engine.errors import InputError
from ...engine.values import AnyValue

# The cells of one row or column as they come, which may be numbers, text, dates or errors.
TableCells: TypeAlias = list[AnyValue]

MOST_PLANTS = 1_000_000
MOST_PLANTS_IN_A_WORKBOOK = 100_000
LEAST_NUMBERS = 3  # a row with this many numbers counts towards the limit on plants


class Percent(float):
    """A number that its cell shows as a percentage, so it is already a fraction."""


@dataclass(frozen=True)
class Unreadable:
    """A cell whose value cannot be known, and why."""

    reason: str

    def __str__(self) -> str:
        return ""


NO_DATE = Unreadable("its cell is formatted as a date, which its number cannot be")


@dataclass
class Rows:
    """The cells of a file, sheet or range. `name` is what messages call it."""

    name: str
    cells: list[TableCells]
    delimited: bool = False  # text, in which a stray separator shifts cells
    formats_known: bool = True  # false for a function's argument, which comes without them
    note: str = ""  # a warning about how the file was decoded
    sheet: str | None = None
    others: Mapping[str, Callable[[], "Rows"]] = field(default_factory=dict)  # visible sheets
    rivals: tuple[str, ...] = ()  # those of them that look as much like the table sought


class Merit(NamedTuple):
    """How much some rows look like the table that is sought. The greater merit wins.

    Two sheets with the same `grade` above UNLIKELY are rivals, between which the user must choose.
    """

    grade: int
    labels: int  # how many of the labels sought they have


UNLIKELY, POSSIBLE, COMPLETE = 0, 1, 2  # the grades of a Merit
RateRows: TypeAlias = Callable[[list[TableCells]], Merit]


class Sheets(NamedTuple):
    """What reads each sheet of a workbook, and which of them its user sees."""

    readers: Mapping[str, Callable[[], Rows]]
    visible: list[str]


def too_many(name: object, most: int) -> InputError:
    return InputError(
        f"{name} holds more than {most:,} plants: the limits are {MOST_PLANTS_IN_A_WORKBOOK:,} to"
        f" a workbook and {MOST_PLANTS:,} to CSV or JSON. Split the table, or give --where"
    )
