"""The owners' flow, split between a tax investor and the sponsor."""

from ...kit import style
from ...kit.book import Book
from ...kit.columns import Column, years
from ...kit.page import Page
from ...kit.references import F
from ...kit.units import THOUSANDS
from ...methods.yearly import by_year
from .columns import LAST_MODEL_YEAR, money, share


def _add_figures(page: Page) -> None:
    by_the_flip = F("SUMPRODUCT([partners.taken],[weights.to_flip])")
    stake = F("[equity_amount]+[building_return]-[investment_amount]")
    page.figure(
        "investment_amount",
        "Tax investor's investment",
        by_the_flip,
        THOUSANDS,
        style.WHOLE_AMOUNT,
        look="result",
    )
    irr = 'IF([investment_amount]>0,[investor_root],"no investor")'
    page.result("investor_irr", "Its IRR over the whole life", irr, format=style.PERCENT)
    page.figure("stake", "Sponsor's stake at year 0", stake, THOUSANDS, style.WHOLE_AMOUNT)
    page.figure(
        "", "Its IRR over the whole life", F("[equity_irr]"), format=style.PERCENT, look="result"
    )


def _flows() -> list[Column]:
    def investors(first: str) -> str:
        """The investor's share: the input `first` up to the flip, and its later one after it."""
        return f"IF([year]<=[flip_year],N([{first}]),N([investor_after]))"

    cash = "[equity.cfads@]-[equity.service@]-[equity.set_aside@]+[equity.earned@]"
    kept = "(1-[cash_share])*[cash]+(1-[tax_share])*[benefits]"
    return [
        years(LAST_MODEL_YEAR),
        money("cash", "Cash before tax", cash),
        money("benefits", "Credits less tax", "[equity.credits@]-[equity.tax@]"),
        share("cash_share", "Investor's share of cash", f"([year]>0)*{investors('investor_cash')}"),
        share("tax_share", "Its share of credits and tax", investors("investor_tax")),
        money("taken", "Investor takes", "[cash_share]*[cash]+[tax_share]*[benefits]"),
        money(
            "investor", "Investor's flow", "[taken]-[investment_amount]*([year]=0)", look="result"
        ),
        money("kept", "Sponsor takes", kept),
        money("sponsor", "Sponsor's flow", "[kept]-[stake]*([year]=0)", look="result"),
    ]


def add_partners(book: Book) -> None:
    page = book.page(
        "Partners",
        "The partners",
        "Nominal. The flip is on a fixed date, with no capital accounts or limits on losses."
        " The stake includes the return during building.",
        [26, *[14] * 8],
    )
    _add_figures(page)
    page.row += 1
    by_year(page, "partners", _flows())
    book.check_equal(
        "The partners' flows add up to the owners' in every year",
        "the partners' flows do not add up to the owners'",
        "SUMPRODUCT(ABS([partners.investor]+[partners.sponsor]-[equity.flow]))",
        "0",
        "1,[uses],MAX([equity.revenue])",
    )
    page = book.support
    page.heading("The partners")
    has_flip = F("NOT(ISBLANK([flip_year]))")
    page.figure("has_flip", "There is a tax investor", has_flip, format=style.TRUTH)
