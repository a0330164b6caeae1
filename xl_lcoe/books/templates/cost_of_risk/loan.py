"""The loan on a term structure, and module replacement (equations 2 and 3)."""

from ....engine.arguments.glossary import GLOSSARY, TOTAL
from ...kit import style
from ...kit.book import Book
from ...kit.columns import Column, years
from ...kit.display import add_display
from ...kit.references import F
from ...methods.closed_form import series_sum
from ...methods.loan import level_payment, loan_columns
from ...methods.schedules import CHOICES, share_in
from ...methods.yearly import by_year
from .factor import LONGEST


def add_loan(book: Book) -> None:
    page = book.page(
        "Loan",
        "Cost with a level-payment loan, and with modules replaced",
        "The paper's equations 2 and 3, rebuilt from its list of symbols.",
        [32, 12, 14],
    )
    page.heading("The loan (equation 2)")
    page.price("After-tax cost", "[loan_cost_per_kwh]", "answer")
    page.price("The same, over (1 − tax rate)", "[loan_price_per_kwh]", "result")
    add_display(book, page)
    book.support.heading("Named results")
    for name, label, formula in (
        ("loan_cost_per_kwh", "After-tax cost", "[loan_cost]/[loan_energy]"),
        (
            "loan_price_per_kwh",
            "The same, over (1 − tax rate)",
            "[loan_cost_per_kwh]/(1-[tax_rate])",
        ),
    ):
        book.support.result(name, label, formula, "per kWh", style.PER_KWH)
    values = {
        "project_cost": 2000,
        "energy": 1750,
        "borrowing_rate": 0.08,
        "opex": 15,
        "debt_share": 1,
    }
    for name, value in values.items():
        page.input(GLOSSARY[name], value)
    page.input(
        GLOSSARY["loan_years"].but(label="Loan term; blank for the life"), None, optional=True
    )
    page.input(GLOSSARY["tax_rate"], 0.4)
    page.input(GLOSSARY["depreciation"], "MACRS5", choices=CHOICES)
    page.input(GLOSSARY["residual_value"], 0)
    page.input(GLOSSARY["discount_energy"], True)
    support = book.support
    support.heading("The loan and the modules")
    support.figure(
        "term",
        "Loan term in use",
        F("IF(ISBLANK([loan_years]),[life],[loan_years])"),
        "years",
        style.WHOLE,
    )
    page.figure("borrowed", "Borrowed", F("[project_cost]*[debt_share]"), TOTAL)
    page.figure(
        "level_payment",
        "Yearly payment",
        F(level_payment("[borrowed]", "[borrowing_rate]", "[term]")),
        TOTAL,
    )
    page.figure(
        "loan_cost",
        "Present cost",
        F("[project_cost]-[borrowed]+SUMPRODUCT([loan.outlay],[loan.discount])"),
        TOTAL,
    )
    page.figure(
        "loan_energy",
        "Energy counted",
        F("IF([discount_energy],SUMPRODUCT([loan.output],[loan.discount]),SUM([loan.output]))"),
        "kWh",
        style.BIG,
    )
    book.require("The loan term must be at most the life", "[term]<=[life]")

    page.heading("Module replacement (equation 3)")
    page.result(
        "module_investment",
        "Life-cycle investment cost",
        "[module_cost]*([sets_bought]-[left]*(1+[discount_rate])^-[life])",
        TOTAL,
        look="answer",
    )
    page.input(GLOSSARY["module_cost"], 100)
    page.input(GLOSSARY["module_life"], 12)
    page.input(
        GLOSSARY["energy_left"].but(label="Energy left; blank to work out"), None, optional=True
    )
    page.figure("replaced", "Replacements", F("INT([life]/[module_life])"), "", style.WHOLE)
    page.figure(
        "left",
        "Unused share of the last set",
        F("IF(ISBLANK([energy_left]),[replaced]+1-[life]/[module_life],[energy_left])"),
        "",
        style.PERCENT,
    )
    support.figure(
        "set_ratio",
        "Discount over one module life",
        F("(1+[discount_rate])^-[module_life]"),
        "",
        style.FACTOR,
    )
    support.figure(
        "sets_bought",
        "Sets bought, discounted",
        F(f"1+{series_sum('[set_ratio]', '[replaced]')}"),
        "",
        style.FACTOR,
    )
    page.note("Life, degradation and the rate for the modules are on the first sheet.")

    subtitle = "Each year is discounted at its own yield."
    page = book.page("Loan by year", "The loan, year by year", subtitle, [6, *[12] * 8])
    running = "[opex]*([year]>0)"
    columns = [
        years(LONGEST),
        Column("alive", "Within life", F("--([year]<=[life])"), "flag", style.BIG),
        Column(
            "discount",
            "Discount factor",
            F("[alive]*(1+INDEX([lives.risk_free],MAX([year],1)))^-[year]"),
            "factor",
            style.FACTOR,
        ),
        *loan_columns("[borrowed]", "[borrowing_rate]", "[term]", TOTAL),
        Column(
            "written_off",
            "Depreciation",
            F(f"[project_cost]*{share_in('[year]', '[depreciation]')}"),
            TOTAL,
        ),
        Column(
            "outlay",
            "Outlay after tax",
            F(
                f"[alive]*([payment]+{running}*(1-[tax_rate])-[tax_rate]*([written_off]+[interest])-[residual_value]*([year]=[life]))"
            ),
            TOTAL,
        ),
        Column(
            "output",
            "Energy",
            F("[alive]*([year]>0)*[energy]*(1-[degradation])^[year]"),
            "kWh",
            style.BIG,
        ),
    ]
    by_year(page, "loan", columns, "life")
    book.check_equal(
        "The payments repay the loan",
        "the payments do not repay the loan",
        "SUM([loan.payment])-SUM([loan.interest])",
        "[borrowed]",
    )
