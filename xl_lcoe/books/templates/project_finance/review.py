"""What the model refuses, checks and doubts in its own results.

These come after every input's own rule and doubt, so that a cause is named before its effects.
"""

from ....engine.arguments.usual_sizes import THIN_EQUITY
from ...kit import style
from ...kit.book import Book
from ...methods.closed_form import LAST_YEAR_OF_LIFE
from .accounts import IS_COVERED


def _add_rules(book: Book) -> None:
    book.require(
        "Another price can be tried only when some energy is sold under the contract",
        "OR(ISBLANK([price]),[has_contract])",
    )
    book.require(
        "The fee and the reserve must not take all of the debt",
        "OR([debt_share]=0,[is_sculpted],[room_used]>0)",
    )
    book.require(
        "With a target DSCR, revenue must exceed the costs in every year of the debt, at the"
        " sizing output",
        "OR(NOT([is_sculpted]),SUMPRODUCT([plant.in_term]*([sizing.cfads]<=0))=0)",
    )
    book.require(
        "The tax investor's investment must not be above the equity: lower its shares, or the debt",
        "OR(NOT([has_flip]),[stake]>=-[nil]*[scale])",
    )
    book.require(
        "What the tax investor takes by the flip must not be worth less than nothing",
        "[investment_amount]>=-[nil]*[scale]",
    )


def _add_checks(book: Book) -> None:
    book.check(
        "The trials find the price that earns the target",
        "the trials found no price that earns the target",
        "OR(NOT([has_contract]),[is_solved])",
    )
    book.check(
        "At the solved price, the equity NPV is zero",
        "the equity NPV is not zero at the solved price",
        "OR(NOT([has_contract]),NOT(ISBLANK([price])),ABS([equity_npv])<=[nil])",
    )
    book.check(
        "The DSCR is at or above its threshold", "the DSCR falls below its threshold", IS_COVERED
    )


def _add_doubts(book: Book) -> None:
    book.support.heading("Doubts")
    book.support.figure("thin_equity", "A stake is thin below", THIN_EQUITY, format=style.PERCENT)
    financed = "([scale]*[grown_cost]+[fee_amount]+[first_reserve])"
    for name, statement, condition in (
        (
            "market_prices",
            "Market prices are given, but the contract takes all the energy, so nothing uses them",
            "AND(COUNT([market_prices])>0,NOT([has_market]))",
        ),
        (
            "market_prices",
            "Market prices go on after the life, where nothing uses them: is the first for year 1?",
            f"(SUMPRODUCT(ISNUMBER([market_prices])*([market_years]>{LAST_YEAR_OF_LIFE}))>0)",
        ),
        (
            "market_prices",
            "The market prices are 0, so the energy outside the contract earns nothing",
            "AND([inputs_ok],[has_market],SUMPRODUCT(ABS([plant.market]))=0)",
        ),
        (
            "ppa_price_per_kwh",
            "The price is at or below zero: the market, other revenue and tax benefits alone earn"
            " the return",
            "IF(ISNUMBER([ppa_price_per_kwh]),[ppa_price_per_kwh]<=0,FALSE)",
        ),
        (
            "least_dscr",
            "The least DSCR is below 1: in some year the plant's cash does not pay the lenders",
            "IF(ISNUMBER([least_dscr]),[least_dscr]<1-[tolerance],FALSE)",
        ),
        (
            "equity_irr",
            "The equity has several IRRs, so go by its NPV at the target",
            "AND([inputs_ok],[sponsor_roots]>1)",
        ),
        (
            "equity_amount",
            f"The sponsor's stake is under {THIN_EQUITY:.0%} of all that is financed, so its IRR"
            " means little",
            f"AND([inputs_ok],[stake]<([thin_equity]-[tolerance])*{financed})",
        ),
    ):
        book.doubts.add(name, statement, f"--{condition}")


def add_review(book: Book) -> None:
    _add_rules(book)
    _add_checks(book)
    _add_doubts(book)
