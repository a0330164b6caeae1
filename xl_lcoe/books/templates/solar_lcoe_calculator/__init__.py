"""The Solar-LCOE Calculator of Reichelstein and Yorston."""

from ...kit import style
from ...kit.book import Book
from ...methods.plant import add_cash_flow, add_workings
from ...methods.schedules import add_schedules
from ...methods.variants import add_cases
from .front import USED, add_front
from .paper import add_paper_tables
from .projection import add_projection
from .scenarios import CaseList, add_scenarios
from .spider import add_spider


def build(book: Book) -> None:
    cases: CaseList = [("The plant on the Calculator sheet", {})]
    add_front(book)
    add_scenarios(book)
    add_cash_flow(book, suffix=USED)
    add_paper_tables(book, cases)
    add_spider(book, cases)
    add_projection(book, cases)
    add_workings(book, suffix=USED)
    book.support.figure("watts_per_kw", "Watts in a kW", 1e3, format=style.BIG)
    book.support.figure("watts_per_gw", "Watts in a GW", 1e9, format=style.BIG)
    add_cases(book, cases, USED)
    add_schedules(book)
    book.check_equal(
        "The yearly sums agree with the closed form",
        "the yearly sums differ from the closed form",
        "[break_even]",
        "[cases.total@0]",
    )
