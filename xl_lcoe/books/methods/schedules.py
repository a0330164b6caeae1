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
from ..kit.page import Page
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
SCHEDULE_CHOICES = (*STANDARD, OWN)
_OWN_YEARS = 40


def choices_for(name: str, schedules: Sequence[str] = SCHEDULE_CHOICES) -> Sequence[str]:
    """The list that the input of that name is chosen from. Only depreciation has one."""
    return schedules if name == "depreciation" else ()


def last_year(names: Iterable[str]) -> int:
    """The last year in which any of these schedules deducts."""
    return max(len(named_shares(name) or ()) - 1 for name in names)


def share_in(year: str, schedule: str) -> str:
    """A formula for the share of a named schedule in a year."""
    return (
        f"SUMIF([schedules.year],{year},INDEX([all_shares],0,MATCH({schedule},[schedule_names],0)))"
    )


def shares_of(name: str) -> str:
    """The key, in brackets, of the column of one of the standard schedules."""
    return f"[schedules.s{STANDARD.index(name)}]"


def _schedule_column(number: int, name: str, last: int) -> Column:
    """A schedule's shares up to the last year of the table.

    No cell is blank, since NPV would pass over it, and so move every later year.
    """
    if name == OWN:
        return Column(f"s{number}", name, F("N([own])"), format=style.SHARE, first=0)
    shares = list(named_shares(name) or ())
    shares += [0] * (last + 1 - len(shares))
    return Column(f"s{number}", name, shares, format=style.SHARE)


def _own_column() -> Column:
    quantity = GLOSSARY["depreciation"].but(label="Your own", help="Share of this year.")
    example = [None, *[0.1] * 10]
    return input_column(quantity, example, key="own", optional=True, format=style.SHARE)


def _name_own_shares(page: Page, column: Area) -> None:
    page.put(column.top, column.left, None)  # year 0 is no input, as shares start at year 1
    own = Place(page.name, column._replace(top=column.top + 1))
    page.book.references.add("own_depreciation", own, public=True)
    page.book.require(
        "The own depreciation schedule must add up to at most 100%",
        f"SUM([own_depreciation])<={MOST_SHARES}",
    )


def add_schedules(book: Book, names: Sequence[str] = SCHEDULE_CHOICES) -> None:
    """Add the sheet, with a column for each schedule. That of OWN follows a column of inputs."""
    page = book.page(
        "Depreciation",
        "Depreciation schedules",
        "Share of the cost deducted each year. MACRS: IRS Publication 946, Table A-1."
        " SL: straight line. DB: declining balance, then straight line."
        " RB: reducing balance, with the rest in the last year.",
        [6, *[9] * (len(names) + 1)],
    )
    has_own = OWN in names
    last = max(last_year(names), _OWN_YEARS if has_own else 0)
    columns = [years(last)]
    columns += [_schedule_column(number, name, last) for number, name in enumerate(names)]
    if has_own:
        columns.append(_own_column())
    table = page.table("schedules", columns, freeze=1)
    body = table._replace(left=2, right=len(names) + 1)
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
    if has_own:
        _name_own_shares(page, table._replace(left=table.right))
