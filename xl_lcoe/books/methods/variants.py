"""Variants of a plant: an input changed as `lcoe_sens` changes it, and the sheet of cases."""

import math
from collections.abc import Mapping, Sequence

from ...engine.arguments.plant import FIELDS
from ...engine.arguments.quantity import YEARS
from ..kit import style
from ..kit.book import Book
from ..kit.columns import Column, text_column
from ..kit.measure import width_of
from ..kit.references import F
from ..kit.rules import limits
from .closed_form import steps

_SHORT_OF = 1e-3  # how far inside an open limit a value is held


def changed(name: str, base: str, change: str) -> str:
    value = f"{base}*(1+{change})"
    if FIELDS[name].quantity.unit != YEARS:
        return value
    return f"IF({base}=INT({base}),ROUND(ROUND({value},6),0),{value})"


def is_in_range(name: str, value: str) -> str:
    return f"AND({','.join(limits(FIELDS[name].quantity, value, value) or ['TRUE'])})"


def held_in_range(name: str, value: str) -> str:
    """The value, or the limit that it passes."""
    quantity = FIELDS[name].quantity
    if quantity.high < math.inf:
        value = f"MIN({value},{quantity.high - _SHORT_OF * quantity.below:g})"
    if quantity.low > -math.inf:
        value = f"MAX({value},{quantity.low + _SHORT_OF * quantity.above:g})"
    return value


def add_cases(book: Book, cases: Sequence[tuple[str, Mapping[str, str]]], suffix: str = "") -> None:
    """A row for each (name, formulas of the inputs that differ from the plant's)."""
    page = book.page(
        "Cases",
        "Cases",
        "Variants of the plant, in closed form.",
        [max(32, *(width_of(name) for name, _ in cases))],
    )
    columns = [text_column("name", "Case", [name for name, _ in cases])]
    for name, field in FIELDS.items():
        own = book.references.places[name + suffix].seen_from()  # `[name]` would be this column
        cells = [F(changes.get(name, "[base]").replace("[base]", own)) for _, changes in cases]
        quantity = field.quantity
        columns.append(
            Column(name, quantity.label, cells, style.unit_of(quantity), style.format_of(quantity))
        )
    page.table("cases", [*columns, *steps(True)], freeze=1)
