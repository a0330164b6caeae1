"""The sheet Break-even: the value of each input alone at which the LCOE equals the price."""

from ...books.kit.book import Book
from ...books.kit.columns import Column, text_column
from ...books.kit.references import F
from ...books.kit.units import Money
from ...engine.arguments.input_names import CONTINUOUS
from ...engine.arguments.plant import Plant, checked_plant
from ...engine.arguments.quantity import FRACTION
from ...engine.errors import InputError
from ...engine.maths.levelized import break_even, lcoe_of
from ...engine.maths.sensitivity import lcoe_sens
from ...engine.maths.solving import lcoe_solve
from .input_rows import SNAPSHOT_NOTE, input_formats, input_labels, unit_column


def _break_even_value(plant: Plant, name: str, price: float) -> float | None:
    """The value, if there is one. A rate or a cost that would have to turn negative has none."""
    try:
        value = float(lcoe_solve(plant, name, price))
    except InputError:
        return None
    is_negative_already = getattr(plant, name) < 0
    return value if value >= 0 or is_negative_already else None


def _why_none(plant: Plant, name: str, price: float, money: Money) -> str:
    """Say how near the LCOE comes at the end of the input's range that brings it nearer."""
    quantity = CONTINUOUS[name]
    gap_now = abs(float(lcoe_of(plant)) - price)
    for end in (0, quantity.high):
        if not quantity.within(end):
            continue
        lcoe = float(break_even(checked_plant(plant).but(**{name: float(end)})))
        if abs(lcoe - price) < gap_now:
            shown = f"{end:.0%}" if quantity.unit == FRACTION else f"{end:g}"
            return f"Not enough by itself: even at {shown} the LCOE is {money.said(lcoe)}"
    return "Not enough by itself"


def add_break_even(book: Book, plant: Plant, price: float) -> None:
    subtitle = f"{SNAPSHOT_NOTE} Each input alone, for an LCOE of {book.money.said(price)}."
    page = book.page("Break-even", "What would have to change", subtitle, [22, 14, 11, 12, 9, 52])
    names = [name for name in lcoe_sens(plant).input if name in CONTINUOUS]
    needed: list[float | str] = []
    notes = []
    for name in names:
        value = _break_even_value(plant, name, price)
        needed.append("none" if value is None else value)
        notes.append(_why_none(plant, name, price, book.money) if value is None else "")
    formats = input_formats(names)
    change = F('IF(ISNUMBER([needed]),[needed]/[now]-1,"")')
    columns = [
        text_column("label", "Input", input_labels(names)),
        unit_column(names),
        Column("now", "Now", [float(getattr(plant, name)) for name in names], format=formats),
        Column("needed", "Break-even", needed, format=formats, look="result"),
        Column("change", "Change", change, format="+0.0%;-0.0%"),
        text_column("note", "Note", notes, "aside"),
    ]
    page.table("solved", columns)
