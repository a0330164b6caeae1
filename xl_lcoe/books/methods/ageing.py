"""What the templates for a store and for an electrolyser share."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ...engine.arguments.declare import DECLARATIONS
from ...engine.arguments.quantity import Quantity
from ...xlsx.cells import Area, Cell
from ..kit import style
from ..kit.book import Book
from ..kit.columns import Column, years
from ..kit.page import Page, if_valid
from ..kit.references import F, Place
from .schedules import choices_for
from .yearly import present_value

_LONGEST_EQUIPMENT_LIFE = 60


class GridEdge(NamedTuple):
    """The input that varies down a two-way table, or across it, and the values it opens with."""

    quantity: Quantity
    values: Sequence[float]


def add_argument_groups(
    page: Page, function: str, groups: Mapping[str, Sequence[str]], values: Mapping[str, Cell]
) -> None:
    """An input for each of a function's arguments. `groups` has their names under each heading."""
    arguments = {argument.name: argument for argument in DECLARATIONS[function].arguments}
    for heading, names in groups.items():
        page.heading(heading)
        for name in names:
            quantity = arguments[name].quantity
            if name == "life":
                quantity = quantity.but(high=_LONGEST_EQUIPMENT_LIFE)
            value = values.get(name, arguments[name].default)
            page.input(quantity, value, choices=choices_for(name))


def ageing_columns(every: str) -> list[Column]:
    """The first columns of the cash flow, with the age of the part that wears out.

    `every` is the key of the years that the part lasts, which is 0 if it is never replaced.
    """
    age = f"[running]*IF([{every}]>0,MOD([year]-1,[{every}]),[year]-1)"
    return [
        years(_LONGEST_EQUIPMENT_LIFE),
        Column("running", "Running", F("([year]>0)*([year]<=[life])"), "flag", style.BIG),
        Column("age", "Age", F(age), "years", style.BIG),
        Column(
            "discount", "Discount factor", F("(1+[discount_rate])^-[year]"), "factor", style.FACTOR
        ),
    ]


def check_npv(book: Book, result: str) -> None:
    book.check_equal(
        f"The NPV of the cash flow at the {result} is zero",
        f"the NPV of the cash flow at the {result} is not zero",
        present_value("flow"),
        "0",
        "1,MAX([yearly.flow])-MIN([yearly.flow])",
    )


def _add_edge(page: Page, edge: GridEdge, area: Area) -> None:
    place = Place(page.name, area)
    page.book.references.add(edge.quantity.name, place, public=True)
    page.guard(place, edge.quantity)
    for (row, column), value in zip(area.cells(), edge.values, strict=True):
        page.put(row, column, value, "input", style.format_of(edge.quantity))


def add_grid(
    page: Page, down: GridEdge, across: GridEdge, formula: Callable[[str, str], str], format: str
) -> Area:
    """Add a two-way table whose edges are inputs, and return the cells within the edges.

    `formula` makes a cell's formula from the addresses of its two edges. The keys of the columns
    are `grid.0`, `grid.1` and so on.
    """
    page.put(page.row, 1, "", "heading")
    page.column = 2
    page.subheading(across.quantity.label, len(across.values))
    head = page.row
    body = Area.at(head + 1, 2, len(down.values), len(across.values))
    page.put(head, 1, down.quantity.label, "head")
    _add_edge(page, down, body._replace(left=1, right=1))
    _add_edge(page, across, body._replace(top=head, bottom=head))
    for number, column in enumerate(range(body.left, body.right + 1)):
        place = Place(page.name, body._replace(left=column, right=column))
        page.book.references.add(f"grid.{number}", place)
        for row in range(body.top, body.bottom + 1):
            value = formula(Area.at(row, 1).absolute, Area.at(head, column).absolute)
            page.put(row, column, if_valid(value), "value", format)
    page.move(body.bottom + 1)
    return body
