"""The parts of one LCOE, as a table and a chart."""

from ..kit import style
from ..kit.charts import Axis, ChartSeries, bars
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
    """Add a table of the parts, and a chart of them over `cells`.

    `against` is the label and the formula of a price to show beside the LCOE. `key` is the pattern
    that makes a part's key from its name, and `total` is the name of their sum.
    """
    rows = [
        ("Capital", key.format("capital_part")),
        ("Fixed costs", key.format("fixed_part")),
        ("Variable costs", key.format("variable_part")),
        ("Production credit", "-" + key.format("credit_part")),
        ("LCOE", key.format(total)),
    ]
    total_row = len(rows) - 1
    colours = {total_row: 0}
    title = "The LCOE and its components"
    if against:
        rows.append(against)
        colours[total_row + 1] = 1
        title += f", against the {against[0].lower()}"
    values = [if_valid(f"{formula}*{TO_SHOWN}") for _, formula in rows]
    columns = [
        text_column("label", "Component", [label for label, _ in rows]),
        Column("value", "Amount", values, SHOWN, style.PRICE),
    ]
    page.table("parts", columns, total=total_row)
    series = [ChartSeries("Amount", "parts.value", colour=style.LIGHT, colours=colours)]
    bars(page, cells, title, "parts.label", series, Axis(""), Axis(SHOWN), numbers=True)
