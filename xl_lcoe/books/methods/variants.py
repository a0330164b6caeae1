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
    """A formula for an input after a relative change. A whole number of years stays whole."""
    value = f"{base}*(1+{change})"
    if FIELDS[name].quantity.unit != YEARS:
        return value
    return f"IF({base}=INT({base}),ROUND(ROUND({value},6),0),{value})"


def is_in_range(name: str, value: str) -> str:
    return f"AND({','.join(limits(FIELDS[name].quantity, value, value) or ['TRUE'])})"


def held_in_range(name: str, value: str) -> str:
    """A formula for the value, or for the input's limit if the value is beyond it."""
    quantity = FIELDS[name].quantity
    if quantity.high < math.inf:
        high = quantity.high - _SHORT_OF if quantity.below else quantity.high
        value = f"MIN({value},{high:g})"
    if quantity.low > -math.inf:
        low = quantity.low + _SHORT_OF if quantity.above else quantity.low
        value = f"MAX({value},{low:g})"
    return value


def add_cases(book: Book, cases: Sequence[tuple[str, Mapping[str, str]]], suffix: str = "") -> None:
    """Add the sheet Cases, with a row for each case.

    A case is its name, and a formula for each input that differs from the plant's. In those,
    `[base]` is the plant's own value.
    """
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
    page.table("cases", [*columns, *steps(with_extras=True)], freeze=1)
