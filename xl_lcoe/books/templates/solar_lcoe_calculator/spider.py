"""The paper's Figure 3, for the plant on the first sheet."""

from ....engine.arguments.glossary import GLOSSARY
from ...kit import style
from ...kit.book import Book
from ...kit.charts import Axis, ChartSeries, curves
from ...kit.columns import Column, input_column
from ...kit.references import F
from ...kit.units import SHOWN, TO_SHOWN
from ...methods.variants import changed, held_in_range, is_in_range
from .front import USED
from .scenarios import CaseList

_SPIDER_INPUTS = {
    "capacity_factor": "Capacity factor",
    "capex": "System price",
    "discount_rate": "Discount rate",
    "life": "Life",
    "tax_rate": "Tax rate",
}
_CHANGES = (-0.5, -0.3, -0.1, 0, 0.1, 0.3, 0.5)


def _add_leg(book: Book, cases: CaseList, name: str, label: str) -> Column:
    """Add the cases and the chart's points for one input, and return its column of LCOEs.

    A change that takes the input out of its range shows "n/a", and is charted at the limit.
    """
    base = f"[{name}{USED}]"
    shown, charted, changes_reached = [], [], []
    for number in range(len(_CHANGES)):
        change = f"[spider.changes@{number}]"
        value = changed(name, base, change)
        case = len(cases)
        case_name = f"Spider: {label.lower()}, step {number + 1}"
        cases.append((case_name, {name: held_in_range(name, value)}))
        lcoe = f"[cases.total@{case}]*{TO_SHOWN}"
        shown.append(F(f'IF({is_in_range(name, value)},{lcoe},"n/a")'))
        charted.append(F(lcoe))
        changes_reached.append(F(f"IF({base}=0,{change},[cases.{name}@{case}]/{base}-1)"))
    points = [
        Column("x", "Change reached", changes_reached, format=style.SIGNED_PERCENT),
        Column("y", "LCOE", charted, SHOWN, style.PRICE),
    ]
    book.backing.heading(f"The spider: {label.lower()}", len(points))
    book.backing.table(name, points)
    return Column(name, label, shown, SHOWN, style.PRICE)


def add_spider(book: Book, cases: CaseList) -> None:
    page = book.page(
        "Spider",
        "What the LCOE is sensitive to",
        "The plant on the Calculator sheet, with one input changed at a time (the paper's"
        " Figure 3).",
        [15] * 6,
    )
    quantity = GLOSSARY["changes"].but(
        label="Change", above=True, help="Relative change of the input."
    )
    shown = [input_column(quantity, _CHANGES, format=style.SIGNED_PERCENT, name="changes")]
    shown += [_add_leg(book, cases, name, label) for name, label in _SPIDER_INPUTS.items()]
    page.move(28)
    page.heading("LCOE", 6)
    page.table("spider", shown)
    page.note(
        "n/a: the change takes the input out of its valid range. The line then stops at the limit.",
        6,
    )
    series = [
        ChartSeries(label, f"{name}.y", f"{name}.x") for name, label in _SPIDER_INPUTS.items()
    ]
    curves(
        page,
        "A5:F27",
        "LCOE as each input changes",
        series,
        Axis("Change in the input", style.SIGNED_PERCENT),
        Axis(SHOWN),
    )
