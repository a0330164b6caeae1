"""The cost of capital, and real against nominal rates."""

from ....engine.arguments.glossary import GLOSSARY
from ...kit import style
from ...kit.book import Book
from ...kit.columns import Column
from ...kit.page import Page
from ...kit.references import F

_EXAMPLE = {"risk_free": 0.03, "premium": 0.05, "beta": 1.2}


def _add_risk_adjusted_rate(page: Page) -> None:
    page.heading("Risk-adjusted rate (equation 4.5)")
    for name, value in _EXAMPLE.items():
        page.input(GLOSSARY[name], value)
    page.result(
        "risk_adjusted_rate",
        "Risk-free rate + beta × premium",
        "[risk_free]+[beta]*[premium]",
        format=style.PERCENT,
    )


def _add_wacc(page: Page) -> None:
    page.heading("Weighted average cost of capital (equation 4.4)")
    page.input(
        GLOSSARY["cost_of_equity"].but(label="Cost of equity; blank for the rate above"),
        None,
        optional=True,
    )
    for name, value in (
        ("debt_share", 0.6),
        ("cost_of_debt", 0.05),
        ("tax_rate", 0),
        ("inflation", 0.02),
    ):
        page.input(GLOSSARY[name], value)
    equity = "IF(ISBLANK([cost_of_equity]),[risk_adjusted_rate],[cost_of_equity])"
    page.result(
        "nominal_wacc",
        "WACC, nominal",
        f"(1-[debt_share])*{equity}+[debt_share]*[cost_of_debt]*(1-[tax_rate])",
        format=style.PERCENT,
        look="answer",
    )
    page.result(
        "real_wacc", "WACC, real", "(1+[nominal_wacc])/(1+[inflation])-1", format=style.PERCENT
    )


def _add_nominal_rate(page: Page) -> None:
    page.heading("From real to nominal")
    page.input(GLOSSARY["real"], 0.05)
    page.result(
        "as_nominal", "The same rate, nominal", "(1+[real])*(1+[inflation])-1", format=style.PERCENT
    )


def _add_present_values(page: Page) -> None:
    page.heading("Present value of 100 due after some years (Table 4.1)", 5)
    columns = [Column("rate", "Discount rate", [0.01, 0.025, 0.05, 0.1, 0.2], format="0.0%")]
    columns += [
        Column(f"after{n}", f"{n} years", F(f"PV([rate],{n},0,-100)"), format="0.0")
        for n in (5, 10, 20, 40)
    ]
    page.table("factors", columns)


def add_rates(book: Book) -> None:
    page = book.page(
        "Rates",
        "Cost of capital",
        "Use real rates with real cash flows, and nominal with nominal.",
        [38, *[12] * 4],
    )
    page.while_example("These are illustrative.", _EXAMPLE)
    _add_risk_adjusted_rate(page)
    _add_wacc(page)
    _add_nominal_rate(page)
    _add_present_values(page)
