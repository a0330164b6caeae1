"""What the readers of a study's two tables share: that of cases, and that of uncertain inputs."""

from collections.abc import Iterable
from decimal import Decimal
from numbers import Real
from typing import NamedTuple

from ..engine.errors import InputError, show
from ..engine.values import AnyValue
from ..inputs.formats.rows import Rows
from ..inputs.words.numbers import proven_marks, read_number
from .survey import Survey


class TableContext(NamedTuple):
    """The model whose cells a table names, and the sheet and decimal mark that were asked for."""

    survey: Survey
    sheet: str | None = None
    decimal: str | None = None


def decimal_mark(source: Rows, cells: Iterable[AnyValue], asked: str | None) -> str | None:
    """The mark that was asked for, or else the one that the cells prove, if they prove one."""
    if asked:
        return asked
    marks = proven_marks(cells)
    if len(marks) > 1:
        raise InputError(f"{source.name} mixes decimal marks: give --decimal . or --decimal ,")
    return marks.pop() if marks else None


def plain_number(value: object, decimal: str | None) -> float:
    """A number or a percentage. A model's units are not known, so any other unit is refused."""
    if isinstance(value, bool) or not isinstance(value, str | Real | Decimal):
        raise InputError(f"{show(value)} is not a number")
    if not isinstance(value, str):
        return float(value)
    number, unit = read_number(value, decimal)
    is_bare_or_percent = unit.scale == 1 and unit.shape in ("/", "%/")
    if not is_bare_or_percent:
        raise InputError(f"{show(value)} has a unit: give a plain number, in the cell's own unit")
    return as_typed(number * unit.factor)


def as_typed(number: float) -> float:
    """A number to Excel's 15 digits, so that 7 × 0.01 is 0.07 and not 0.07000000000000001."""
    return float(f"{number:.15g}")
