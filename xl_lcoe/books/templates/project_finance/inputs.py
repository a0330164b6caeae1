"""The inputs of the first sheet, in groups, with the rarely used last."""

from typing import Any

from ....engine.arguments.deal import FLIP
from ....engine.arguments.glossary import GLOSSARY
from ....engine.arguments.plant import FIELDS
from ....engine.arguments.quantity import Quantity
from ...kit.book import Book
from ...kit.display import add_display
from ...kit.page import Page
from ...methods.closed_form import LAST_YEAR_OF_LIFE
from ...methods.plant import UTILITY_SILICON, add_inputs
from .columns import LAST_YEAR

_PLANT = (
    "capex", "capacity_factor", "life", "fixed_om", "variable_cost", "degradation", "inflation",
    "build_years",
)  # fmt: skip
_TAX = ("tax_rate", "itc", "depreciation", "ptc", "ptc_years")
_RARE = tuple(name for name in FIELDS if name not in (*_PLANT, *_TAX, "discount_rate"))
_LABELS = {
    "contract_years": "Contract term (blank: the life)",
    "price": "Try another price",
    "debt_share": "Debt share, or its ceiling",
    "dscr": "Target DSCR (blank: level debt)",
    "market_dscr": "Market DSCR (blank: the target)",
    "investor_cash": "Its share of cash, to the flip",
    "investor_tax": "Its share of tax, to the flip",
    "investor_after": "Its share of both, after",
}


def _fields(page: Page, names: tuple[str, ...]) -> None:
    others = [name for name in FIELDS if name not in names]
    add_inputs(page, UTILITY_SILICON | {"inflation": 0.025}, LAST_YEAR, without=others)


def _terms(page: Page, **values: Any) -> None:
    """A term that opens blank may be left so."""
    for name, value in values.items():
        quantity = GLOSSARY[name].but(label=_LABELS.get(name, GLOSSARY[name].label))
        page.input(quantity, value, optional=value is None)


def _require_terms_to_agree(book: Book) -> None:
    book.require(
        "With debt, its term must be from 1 year to the life",
        "OR([debt_share]=0,AND([debt_years]>=1,[debt_years]<=[life]))",
    )
    book.require(
        "A market DSCR, or a sizing output other than 100%, needs a target DSCR",
        "OR(NOT(ISBLANK([dscr])),AND(ISBLANK([market_dscr]),[sizing_output]=1))",
    )
    given = f"COUNT({','.join(f'[{name}]' for name in FLIP)})"
    book.require(
        "A tax investor needs all five of its terms: the flip year, its return and three shares",
        f"OR({given}=0,{given}={len(FLIP)})",
    )
    book.require("The flip year must be within the life", f"N([flip_year])<={LAST_YEAR_OF_LIFE}")


def add_terms(book: Book, page: Page) -> None:
    page.heading("The plant")
    page.input(GLOSSARY["capacity"], 100_000)
    _fields(page, _PLANT)
    page.heading("Sales")
    _terms(page, contract_years=None, contract_share=1, price_escalation=0.01)
    _terms(page, other_revenue=0, price=None)
    page.note("The rest is sold at the prices on the sheet Market.")
    page.heading("Owners and debt")
    _terms(page, equity_return=0.1, debt_share=0.35, debt_rate=0.06, debt_years=18, dscr=None)
    page.heading("Tax")
    _fields(page, _TAX)
    _terms(page, tax_holiday=0, carry_losses=False)
    page.heading("The lenders' other terms")
    _terms(page, market_dscr=None, sizing_output=1)
    _terms(page, debt_fee=0, reserve_months=0, reserve_interest=0)
    about = "The lenders' covenant."
    page.input(Quantity("dscr_threshold", "Warn below a DSCR of", "times", about, 0), 1.3)
    page.heading("A tax investor (all five, or none)")
    _terms(page, **dict.fromkeys(FLIP))
    page.heading("Rarely used")
    _fields(page, _RARE)
    add_display(book, page)
    _require_terms_to_agree(book)
