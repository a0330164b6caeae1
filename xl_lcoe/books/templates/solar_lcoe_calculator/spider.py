"""The paper's Figure 3, for the plant on the first sheet."""

from ....engine.arguments.glossary import GLOSSARY
from ...kit import style
from ...kit.book import Book
from ...kit.charts import Axis, Series, curves
from ...kit.columns import Column, input_column
from ...kit.references import F
from ...kit.units import SHOWN, TO_SHOWN
from ...methods.variants import changed, held_in_range, is_in_range
from .front import USED

_INPUTS = {
    "capacity_factor": "Capacity factor",
    "capex": "System price",
    "discount_rate": "Discount rate",
    "life": "Life",
    "tax_rate": "Tax rate",
}
_CHANGES = (-0.5, -0.3, -0.1, 0, 0.1, 0.3, 0.5)


def add_spider(book: Book, cases: list[tuple[str, dict[str, str]]]) -> None:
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
    shown = [input_column(quantity, _CHANGES, format=style.CHANGE, name="changes")]
    plotted, series = [], []
    for name, label in _INPUTS.items():
        rows = slice(len(cases), len(cases) + len(_CHANGES))
        values, reached = [], []
        for number in range(len(_CHANGES)):
            change, base = f"[spider.changes@{number}]", f"[{name}{USED}]"
            value, case = changed(name, base, change), len(cases)
            cases.append(
                (f"Spider: {label.lower()}, step {number + 1}", {name: held_in_range(name, value)})
            )
            values.append(
                F(f'IF({is_in_range(name, value)},[cases.total@{case}]*{TO_SHOWN},"n/a")')
            )
            reached.append(F(f"IF({base}=0,{change},[cases.{name}@{case}]/{base}-1)"))
        shown.append(Column(name, label, values, SHOWN, style.PRICE))
        plotted.append((name, label, reached, rows))
    page.move(28)
    page.heading("LCOE", 6)
    page.table("spider", shown)
    page.note(
        "n/a: the change takes the input out of its valid range. The line then stops at the limit.",
        6,
    )
    for name, label, reached, rows in plotted:
        lcoes = [F(f"[cases.total@{case}]*{TO_SHOWN}") for case in range(rows.start, rows.stop)]
        columns = [
            Column("x", "Change reached", reached, format=style.CHANGE),
            Column("y", "LCOE", lcoes, SHOWN, style.PRICE),
        ]
        book.backing.heading(f"The spider: {label.lower()}", 2)
        book.backing.table(name, columns)
        series.append(Series(label, f"{name}.y", f"{name}.x"))
    curves(
        page,
        "A5:F27",
        "LCOE as each input changes",
        series,
        Axis("Change in the input", style.CHANGE),
        Axis(SHOWN),
    )
