"""The sheet of depreciation schedules."""

from collections.abc import Iterable, Sequence

from ...editing.stamps import OWN
from ...engine.arguments.glossary import GLOSSARY
from ...engine.arguments.schedules import MOST_SHARES, named_shares
from ...engine.maths.depreciation import MACRS
from ...xlsx.cells import Area
from ..kit import style
from ..kit.book import Book
from ..kit.columns import Column, input_column, years
from ..kit.references import F, Place

STANDARD = (
    *(f"MACRS{life}" for life in MACRS),
    *(f"SL{life}" for life in (5, 10, 15, 20, 25, 30)),
    "DB150-20",
    "DB200-20",
    "RB6-30",
    "RB18-25",
    "RB25-20",
    "EXPENSE",
    "NONE",
)
CHOICES = (*STANDARD, OWN)
_OWN_YEARS = 40


def last_year(names: Iterable[str]) -> int:
    return max(len(named_shares(name) or ()) - 1 for name in names)


def share_in(year: str, schedule: str) -> str:
    """A formula for the share of a named schedule in a year."""
    return (
        f"SUMIF([schedules.year],{year},INDEX([all_shares],0,MATCH({schedule},[schedule_names],0)))"
    )


def shares_of(name: str) -> str:
    """The column of one of the standard schedules."""
    return f"[schedules.s{STANDARD.index(name)}]"


def add_schedules(book: Book, names: Sequence[str] = CHOICES) -> None:
    """A column a schedule, from year 0. OWN follows a column of inputs."""
    page = book.page(
        "Depreciation",
        "Depreciation schedules",
        "Share of the cost deducted each year. MACRS: IRS Publication 946, Table A-1."
        " SL: straight line. DB: declining balance, then straight line."
        " RB: reducing balance, with the rest in the last year.",
        [6, *[9] * (len(names) + 1)],
    )
    last = max(last_year(names), _OWN_YEARS * (OWN in names))
    columns = [years(last)]
    for number, name in enumerate(names):
        shares = [*(named_shares(name) or ()), *[0] * last][: last + 1]
        # Never a blank: NPV would pass over it, and so move every later year.
        cells = F("N([own])") if name == OWN else shares
        columns.append(Column(f"s{number}", name, cells, format=style.SHARE, first=0))
    if OWN in names:
        quantity = GLOSSARY["depreciation"].but(label="Your own", help="Share of this year.")
        example = [None, *[0.1] * 10]
        columns.append(
            input_column(quantity, example, key="own", optional=True, format=style.SHARE)
        )
    body = page.table("schedules", columns, freeze=1)._replace(left=2, right=len(names) + 1)
    for key, area in {
        "schedule_names": body._replace(top=body.top - 1, bottom=body.top - 1),
        "all_shares": body,
        "first_shares": body._replace(bottom=body.top),
        "later_shares": body._replace(top=body.top + 1),
    }.items():
        book.references.add(key, Place(page.name, area), public=key == "schedule_names")
    page.put(page.row, 1, "Total", "result")
    for number in range(len(names)):
        page.put(page.row, number + 2, F(f"SUM([schedules.s{number}])"), "result", style.SHARE)
    if OWN in names:
        own = Area.at(body.top + 1, body.right + 1, last)
        book.references.add("own_depreciation", Place(page.name, own), public=True)
        page.put(body.top, own.left, None)  # a schedule of shares starts at year 1
        book.require(
            "The own depreciation schedule must add up to at most 100%",
            f"SUM([own_depreciation])<={MOST_SHARES}",
        )
