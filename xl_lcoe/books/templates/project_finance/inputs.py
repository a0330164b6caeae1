"""The inputs of the first sheet, in groups, with the rarely used last."""

from collections.abc import Sequence

from ....engine.arguments.deal import FLIP
from ....engine.arguments.glossary import GLOSSARY
from ....engine.arguments.quantity import Quantity
from ....xlsx.cells import Cell
from ...kit.book import Book
from ...kit.display import add_display
from ...kit.page import RARELY_USED, Page
from ...methods.closed_form import LAST_YEAR_OF_LIFE
from ...methods.plant import add_inputs
from ...methods.plant.inputs import TAX_INPUTS, UTILITY_SILICON, other_inputs
from .columns import LAST_MODEL_YEAR

_PLANT_INPUTS = ("capex", "capacity_factor", "life", "degradation", "build_years")
_RUNNING_COSTS = ("fixed_om", "variable_cost", "inflation")
# The model discounts at the owners' return, and so has no discount rate.
_RARE_INPUTS = other_inputs(*_PLANT_INPUTS, *_RUNNING_COSTS, *TAX_INPUTS, "discount_rate")
_TERM_LABELS = {
    "contract_years": "Contract term (blank: the life)",
    "price": "Try another price",
    "debt_share": "Debt share, or its ceiling",
    "dscr": "Target DSCR (blank: level debt)",
    "market_dscr": "Market DSCR (blank: the target)",
    "investor_cash": "Its share of cash, to the flip",
    "investor_tax": "Its share of tax, to the flip",
    "investor_after": "Its share of both, after",
}


def _add_plant_inputs(page: Page, names: Sequence[str]) -> None:
    add_inputs(page, UTILITY_SILICON | {"inflation": 0.025}, LAST_MODEL_YEAR, names=names)


def _add_deal_terms(page: Page, **values: Cell) -> None:
    """An input for each term of the deal. One that opens blank may be left so."""
    for name, value in values.items():
        quantity = GLOSSARY[name].but(label=_TERM_LABELS.get(name, GLOSSARY[name].label))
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
    _add_plant_inputs(page, _PLANT_INPUTS)
    page.heading("Running costs")
    _add_plant_inputs(page, _RUNNING_COSTS)
    page.heading("Sales")
    _add_deal_terms(page, contract_years=None, contract_share=1, price_escalation=0.01)
    _add_deal_terms(page, other_revenue=0, price=None)
    page.note("Uncontracted energy is priced on the sheet Market.")
    page.heading("Owners and debt")
    _add_deal_terms(
        page, equity_return=0.1, debt_share=0.35, debt_rate=0.06, debt_years=18, dscr=None
    )
    page.heading("Tax")
    _add_plant_inputs(page, TAX_INPUTS)
    _add_deal_terms(page, tax_holiday=0, carry_losses=False)
    page.heading("The lenders' other terms")
    _add_deal_terms(page, market_dscr=None, sizing_output=1)
    _add_deal_terms(page, debt_fee=0, reserve_months=0, reserve_interest=0)
    about = "The lenders' covenant."
    page.input(Quantity("dscr_threshold", "Warn below a DSCR of", "times", about, low=0), 1.3)
    page.heading("A tax investor (all five, or none)")
    _add_deal_terms(page, **dict.fromkeys(FLIP))
    page.heading("Units")
    add_display(book, page)
    page.heading(RARELY_USED)
    _add_plant_inputs(page, _RARE_INPUTS)
    _require_terms_to_agree(book)
