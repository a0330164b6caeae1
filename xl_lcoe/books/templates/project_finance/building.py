"""What the plant has cost by year 0, to its lenders and to its owners."""

from ....engine.arguments.glossary import GLOSSARY, SUM_TOLERANCE, flag
from ...kit import style
from ...kit.book import Book
from ...kit.columns import Column, input_column
from ...kit.page import Page
from ...kit.references import F
from ...methods.closed_form import building_factor
from .columns import PER_KW, share

_BUILDING_YEARS = 8


def _add_schedule(page: Page) -> None:
    page.heading("Inputs")
    help = "TRUE if the capital cost is an overnight cost."
    page.input(flag("add_building_interest", "Add this interest to the capital cost", help), False)
    page.input(GLOSSARY["interest_rate"], 0.065)
    page.row += 1
    back = "Years before the last building year"
    grown = "[spending]*(1+(1-[tax_rate])*((1+[interest_rate])^([back]+0.5)-1))"
    columns = [
        Column("back", back, range(_BUILDING_YEARS), format=style.WHOLE),
        input_column(GLOSSARY["spending"], [0.8, 0.1, 0.1], optional=True, name="spending"),
        share("grown", "With interest", grown),
    ]
    page.table("building", columns)
    page.book.require(
        "The shares of spending must add up to 100%", f"ABS(SUM([spending])-1)<={SUM_TOLERANCE:G}"
    )
    page.book.require(
        "Interest during building must come from Build years or from the sheet Building, not both",
        "OR([build_years]=0,NOT([add_building_interest]))",
    )
    page.heading("Results")
    page.result(
        "building_factor", "Construction factor", "SUM([building.grown])", format=style.FACTOR
    )
    spent = F("[capex]*IF([add_building_interest],SUM([building.grown]),1)")
    page.figure("building_spend", "Capital cost, with this interest if it is added", spent, PER_KW)


def add_building(book: Book) -> None:
    page = book.page(
        "Building",
        "Building schedule",
        "For uneven spending, in place of Build years. Each part falls mid-year, as in SAM.",
        [44, 14, 14],
    )
    _add_schedule(page)
    page.heading("That cost, spent evenly over Build years and grown to year 0")
    for key, label, rate in (
        ("installed", "At the debt rate, for the debt's part", "[debt_rate]"),
        ("grown_cost", "At the equity return, for the owners' part", "[equity_return]"),
    ):
        page.figure(key, label, F(f"[building_spend]*{building_factor(rate)}"), PER_KW)
