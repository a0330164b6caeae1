"""`fill --load`: a column of a table file as the values of a range."""

from ..engine.errors import InputError
from ..engine.glossary import KWH_A_MWH
from ..files.disk import PathLike
from ..inputs.hours.one_column import read_column
from ..inputs.words.numbers import times
from ..xlsx.package import Package
from .setting import Setter


def loaded(
    book: Package, target: str, path: PathLike, label: str, decimal: str | None
) -> list[float]:
    """The unit in a label is converted where the range's own is known."""
    numbers, unit = read_column(path, label, decimal)
    factor = unit.factor if unit.shape.startswith("%") else 1.0
    if (Setter(book).template, target.lower()) == ("market-value", "prices") and unit.is_stated:
        if unit.shape != "/E":
            raise InputError(f"{path}: '{label}' is in {unit.text}, which is no price of energy")
        factor = times(unit.factor, KWH_A_MWH)
    return [times(number, factor) for number in numbers]
