"""What the templates for a store and for an electrolyser share."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ...engine.arguments.declare import DECLARATIONS
from ...engine.arguments.quantity import Quantity
from ...xlsx.cells import Area
from ..kit import style
from ..kit.book import Book
from ..kit.columns import Column, years
from ..kit.page import Page, if_valid
from ..kit.references import F, Place
from .schedules import CHOICES

LAST_YEAR = 60


def add_arguments(page: Page, function: str, values: Mapping[str, Any]) -> None:
    """An input for each of a function's arguments."""
    for argument in DECLARATIONS[function].arguments:
        name, quantity = argument.name, argument.quantity
        page.input(
            quantity.but(high=LAST_YEAR) if name == "life" else quantity,
            values.get(name, argument.default),
            choices=CHOICES if name == "depreciation" else (),
        )


def ageing_columns(every: str) -> list[Column]:
    """`every` is the key of the years that a part lasts, which is 0 if it is never replaced."""
    age = f"[running]*IF([{every}]>0,MOD([year]-1,[{every}]),[year]-1)"
    return [
        years(LAST_YEAR),
        Column("running", "Running", F("([year]>0)*([year]<=[life])"), "flag", style.BIG),
        Column("age", "Age", F(age), "years", style.BIG),
        Column(
            "discount", "Discount factor", F("(1+[discount_rate])^-[year]"), "factor", style.FACTOR
        ),
    ]


def present(column: str) -> str:
    return f"SUMPRODUCT([yearly.{column}],[yearly.discount])"


def check_npv(book: Book, result: str) -> None:
    book.check_equal(
        f"The NPV of the cash flow at the {result} is zero",
        f"the NPV of the cash flow at the {result} is not zero",
        present("flow"),
        "0",
        "1,MAX([yearly.flow])-MIN([yearly.flow])",
    )


def add_grid(
    page: Page,
    down: tuple[Quantity, Sequence[float]],
    across: tuple[Quantity, Sequence[float]],
    formula: Callable[[str, str], str],
    format: str,
) -> Area:
    """A two-way table whose edges are inputs. Its keys are `grid.0`, `grid.1` and so on.

    Returns the cells within the edges.
    """
    top, rows = page.row, len(down[1])
    for number in range(len(across[1])):
        page.put(top, 2 + number, "" if number else across[0].label, "heading")
    page.put(top, 1, "", "heading")
    page.put(top + 1, 1, down[0].label, "head")
    edges = Area.at(top + 2, 1, rows), Area.at(top + 1, 2, 1, len(across[1]))
    for (quantity, values), area in zip((down, across), edges, strict=True):
        page.book.references.add(quantity.name, place := Place(page.name, area), public=True)
        page.guard(place, quantity)
        for cell, value in zip(area.cells(), values, strict=True):
            page.put(*cell, value, "input", style.format_of(quantity))
    for number, (_, column) in enumerate(edges[1].cells()):
        page.book.references.add(f"grid.{number}", Place(page.name, Area.at(top + 2, column, rows)))
        for row, _ in edges[0].cells():
            corner = formula(Area.at(row, 1).absolute, Area.at(top + 1, column).absolute)
            page.put(row, column, if_valid(corner), "value", format)
    page.row = top + 2 + rows
    return Area.at(top + 2, 2, rows, len(across[1]))
