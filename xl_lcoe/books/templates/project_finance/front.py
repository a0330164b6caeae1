"""The first sheet: the results, and the sources and uses of funds, beside the inputs."""

from ...kit import style
from ...kit.book import Book
from ...kit.page import Page, if_valid
from ...kit.references import F
from ...kit.units import SHOWN, THOUSANDS, TO_SHOWN
from .accounts import IS_COVERED, least_cover
from .charts import draw_cover, draw_revenue
from .columns import PER_KW
from .inputs import add_terms
from .price import price_times

# Where the blocks of results start.
_MIDDLE_COLUMN = 5
_RIGHT_COLUMN = 9
_NOTES_ROW = 11
_FUNDS_ROW = 31


def _add_returns(page: Page) -> None:
    page.heading("Price and return")
    for label, price, look in (
        ("Price that earns the target", "[price_found]", "answer"),
        ("Price in the cash flow", 'IF([has_contract],[price_used],"no contract")', "value"),
    ):
        page.figure("", label, if_valid(price_times(price, TO_SHOWN)), SHOWN, style.PRICE, look)
    page.result("equity_irr", "Equity IRR (the sponsor's)", "[sponsor_root]", format=style.PERCENT)
    npv = "[sponsor_npv]/[scale]"
    page.result("equity_npv", "Equity NPV at the target", npv, PER_KW, style.NEAR_NIL)
    page.figure("", "Tax investor's IRR", F("[investor_irr]"), format=style.PERCENT)


def _add_debt(page: Page) -> None:
    page.heading("Debt")
    page.figure("", "Amount", if_valid("[debt_amount]"), THOUSANDS, style.WHOLE_AMOUNT, "result")
    page.result(
        "gearing",
        "Gearing",
        'IF([if_borrowed]>0,[debt_amount]/[if_borrowed],"n/a")',
        format=style.PERCENT,
    )
    page.result("least_dscr", "Least DSCR", least_cover("equity"), "times", "0.00")
    page.result("downside_dscr", "In the downside", least_cover("downside"), "times", "0.00")
    llcr = 'IF([debt_amount]>0,SUMPRODUCT([equity.cfads],[plant.lenders])/[debt_amount],"no debt")'
    page.result("llcr", "Loan life cover (LLCR)", llcr, "times", "0.00")


def _add_notes(page: Page) -> None:
    verdict = (
        f'IF(ISNUMBER([least_dscr]),IF({IS_COVERED},"The DSCR meets the threshold",'
        '"Warning: the DSCR falls below the threshold"),"")'
    )
    place = page.put(page.row, page.column, F(verdict), "status")
    page.book.references.add("dscr_warning", place, public=True)
    page.colour(place.area, f'LEFT({place.area.absolute},7)="Warning"', style.RED)
    several = '"The equity has several IRRs, so go by its NPV at the target"'
    rising = "SUMPRODUCT(--([accounts.repaid]<-[tolerance]*[debt_amount]))"
    notes = {
        "irr_note": f'IF([sponsor_roots]>1,{several},"")',
        "debt_note": f'IF({rising}>0,"Interest exceeds the service in "&{rising}&" year(s)","")',
    }
    for row, (name, formula) in enumerate(notes.items(), page.row + 1):
        page.book.references.add(name, page.put(row, page.column, F(formula), "doubt"), public=True)


def _add_amount(page: Page, key: str, label: str, formula: str, look: str = "value") -> None:
    """A row in thousands. A key that ends in `_amount` is a defined name too."""
    place = page.figure("", label, F(formula), THOUSANDS, style.WHOLE_AMOUNT, look)
    page.book.references.add(key, place, public=key.endswith("_amount"))


def _add_uses(page: Page) -> None:
    page.heading("Uses at year 0")
    _add_amount(page, "plant_cost", "Capital cost", "[scale]*[capex]")
    _add_amount(page, "building_cost", "Interest during building", "[scale]*([basis_used]-[capex])")
    _add_amount(page, "fee_amount", "Debt fee", "[debt_fee]*[debt_amount]")
    _add_amount(page, "first_reserve", "Debt service reserve", "[accounts.reserve@0]")
    total = "[plant_cost]+[building_cost]+[fee_amount]+[first_reserve]"
    _add_amount(page, "uses", "Total", total, "result")
    page.heading("Notional: earned by year 0, and not paid")
    earned = "[scale]*(1-[gearing_used])*([grown_cost]-[building_spend])"
    _add_amount(page, "building_return", "Owners' return during building", earned)


def _add_sources(page: Page) -> None:
    page.heading("Sources")
    _add_amount(page, "debt_amount", "Debt", "[accounts.balance@0]")
    paid = "(1-[gearing_used])*([scale]*[building_spend]+[fee_amount]+[first_reserve])"
    _add_amount(page, "equity_amount", "Equity", paid)
    _add_amount(page, "from_investor", "   of which tax investor", "[investment_amount]")
    _add_amount(page, "from_sponsor", "   of which sponsor", "[equity_amount]-[from_investor]")
    _add_amount(page, "sources", "Total", "[debt_amount]+[equity_amount]", "result")
    page.heading("What the gearing is a share of")
    borrowed = "[scale]*[installed]+[fee_amount]+[first_reserve]"
    _add_amount(page, "if_borrowed", "Uses, if all were lent", borrowed)
    page.book.check_equal(
        "The sources of funds equal their uses",
        "the sources of funds do not equal their uses",
        "[sources]",
        "[uses]",
    )


def add_front(book: Book) -> None:
    page = book.page(
        "Finance",
        "Project finance",
        "The first-year contract price that earns the owners' target return. Money is nominal;"
        " costs are in year-1 money.",
        [28, 10, 12, 1, 27, 12, 11, 1, 22, 10, 11],
    )
    add_terms(book, page)
    for block, row, column in (
        (_add_returns, 5, _MIDDLE_COLUMN),
        (_add_debt, 5, _RIGHT_COLUMN),
        (_add_notes, _NOTES_ROW, _MIDDLE_COLUMN),
        (_add_uses, _FUNDS_ROW, _MIDDLE_COLUMN),
        (_add_sources, _FUNDS_ROW, _RIGHT_COLUMN),
    ):
        page.move(row, column)
        block(page)
    draw_revenue(page, "E14:K31")
    draw_cover(page, "E42:K64")
