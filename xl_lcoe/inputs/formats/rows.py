"""What the readers of table files return, and their limit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ...engine.errors import InputError

MOST_PLANTS, MOST_PLANTS_IN_A_WORKBOOK = 1_000_000, 100_000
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
    cells: list[list[Any]]
    delimited: bool = False  # text, in which a stray separator shifts cells
    formats_known: bool = True  # false for a function's argument, which comes without them
    note: str = ""
    sheet: str | None = None
    others: Mapping[str, Callable[[], "Rows"]] = field(default_factory=dict)  # visible sheets
    rivals: tuple[str, ...] = ()  # those of them that look as much like the table sought


def too_many(name: object, most: int) -> InputError:
    return InputError(
        f"{name} holds more than {most:,} plants: the limits are {MOST_PLANTS_IN_A_WORKBOOK:,} to"
        f" a workbook and {MOST_PLANTS:,} to CSV or JSON. Split the table, or give --where"
    )
