"""The parts of one LCOE, as a table and a chart."""

from ..kit import style
from ..kit.charts import Axis, Series, bars
from ..kit.columns import Column, text_column
from ..kit.page import Page, if_valid
from ..kit.units import SHOWN, TO_SHOWN


def add_components(
    page: Page,
    cells: str,
    against: tuple[str, str] | None = None,
    key: str = "[{}]",
    total: str = "break_even",
) -> None:
    """A table of them, and a chart over `cells`. `against` is a price's label and formula.

    `key` makes a part's name its key, and `total` is the name of their sum.
    """
    rows = [
        ("Capital", key.format("capital_part")),
        ("Fixed costs", key.format("fixed_part")),
        ("Variable costs", key.format("variable_part")),
        ("Production credit", "-" + key.format("credit_part")),
        ("LCOE", key.format(total)),
        *([against] if against else []),
    ]
    values = [if_valid(f"{formula}*{TO_SHOWN}") for _, formula in rows]
    labels = text_column("label", "Component", [label for label, _ in rows])
    page.table("parts", [labels, Column("value", "Amount", values, SHOWN, style.PRICE)], total=4)
    colours = {4: 0, 5: 1} if against else {4: 0}
    series = [Series("Amount", "parts.value", colour=style.LIGHT, colours=colours)]
    title = "The LCOE and its components" + (
        f", against the {against[0].lower()}" if against else ""
    )
    bars(page, cells, title, "parts.label", series, Axis(""), Axis(SHOWN), numbers=True)
