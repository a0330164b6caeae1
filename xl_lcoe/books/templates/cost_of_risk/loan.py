"""The loan on a term structure, and module replacement (equations 2 and 3)."""

from ....engine.arguments.glossary import GLOSSARY, TOTAL
from ...kit import style
from ...kit.book import Book
from ...kit.columns import Column, years
from ...kit.display import add_display
from ...kit.page import RARELY_USED, Page
from ...kit.references import F
from ...methods.closed_form import series_sum
from ...methods.loan import level_payment, loan_columns
from ...methods.schedules import SCHEDULE_CHOICES, share_in
from ...methods.yearly import by_year
from .factor import LONGEST_BOND_LIFE

_MODULES_COLUMN = 5


def _add_loan_results(page: Page) -> None:
    page.heading("The loan (equation 2)")
    page.price("After-tax cost", "[loan_cost_per_kwh]", "answer")
    page.price("The same, over (1 − tax rate)", "[loan_price_per_kwh]", "result")
    page.figure("borrowed", "Borrowed", F("[project_cost]*[debt_share]"), TOTAL)
    payment = F(level_payment("[borrowed]", "[borrowing_rate]", "[term]"))
    page.figure("level_payment", "Yearly payment", payment, TOTAL)
    cost = F("[project_cost]-[borrowed]+SUMPRODUCT([loan.outlay],[loan.discount])")
    page.figure("loan_cost", "Present cost", cost, TOTAL)
    energy = F("IF([discount_energy],SUMPRODUCT([loan.output],[loan.discount]),SUM([loan.output]))")
    page.figure("loan_energy", "Energy counted", energy, "kWh", style.BIG)


def _add_loan_inputs(book: Book, page: Page) -> None:
    page.heading("The plant")
    page.input(GLOSSARY["project_cost"], 2000)
    page.input(GLOSSARY["energy"], 1750)
    page.input(GLOSSARY["opex"], 15)
    page.heading("Debt")
    page.input(GLOSSARY["debt_share"], 1)
    page.input(GLOSSARY["borrowing_rate"], 0.08)
    term = GLOSSARY["loan_years"].but(label="Loan term (blank: the life)")
    page.input(term, None, optional=True)
    page.heading("Tax")
    page.input(GLOSSARY["tax_rate"], 0.4)
    page.input(GLOSSARY["depreciation"], "MACRS5", choices=SCHEDULE_CHOICES)
    page.heading("Units")
    add_display(book, page)
    page.heading(RARELY_USED)
    page.input(GLOSSARY["residual_value"], 0)
    page.input(GLOSSARY["discount_energy"], True)
    book.require("The loan term must be at most the life", "[term]<=[life]")


def _add_modules(page: Page) -> None:
    page.heading("Module replacement (equation 3)")
    cost = "[module_cost]*([sets_bought]-[left]*(1+[discount_rate])^-[life])"
    page.result("module_investment", "Life-cycle investment cost", cost, TOTAL, look="answer")
    page.figure("replaced", "Replacements", F("INT([life]/[module_life])"), format=style.WHOLE)
    left = F("IF(ISBLANK([energy_left]),[replaced]+1-[life]/[module_life],[energy_left])")
    page.figure("left", "Unused share of the last set", left, format=style.PERCENT)
    page.heading("The modules")
    page.input(GLOSSARY["module_cost"], 100)
    page.input(GLOSSARY["module_life"], 12)
    energy_left = GLOSSARY["energy_left"].but(label="Energy left (blank: worked out)")
    page.input(energy_left, None, optional=True)
    page.row += 1
    page.note("The modules are discounted at the risk-free rate on the sheet Risk.")


def _add_support(support: Page) -> None:
    support.heading("Named results")
    cost = "[loan_cost]/[loan_energy]"
    support.result("loan_cost_per_kwh", "After-tax cost", cost, "per kWh", style.PER_KWH)
    price = "[loan_cost_per_kwh]/(1-[tax_rate])"
    label = "The same, over (1 − tax rate)"
    support.result("loan_price_per_kwh", label, price, "per kWh", style.PER_KWH)
    support.heading("The loan and the modules")
    term = F("IF(ISBLANK([loan_years]),[life],[loan_years])")
    support.figure("term", "Loan term in use", term, "years", style.WHOLE)
    ratio = F("(1+[discount_rate])^-[module_life]")
    support.figure("set_ratio", "Discount over one module life", ratio, format=style.FACTOR)
    bought = F(f"1+{series_sum('[set_ratio]', '[replaced]')}")
    support.figure("sets_bought", "Sets bought, discounted", bought, format=style.FACTOR)


def _add_loan_by_year(book: Book) -> None:
    subtitle = "Each year is discounted at its own yield."
    page = book.page("Loan by year", "The loan, year by year", subtitle, [6, *[12] * 8])
    discount = F("[alive]*(1+INDEX([lives.risk_free],MAX([year],1)))^-[year]")
    written_off = F(f"[project_cost]*{share_in('[year]', '[depreciation]')}")
    outlay = F(
        "[alive]*([payment]+[opex]*([year]>0)*(1-[tax_rate])"
        "-[tax_rate]*([written_off]+[interest])-[residual_value]*([year]=[life]))"
    )
    output = F("[alive]*([year]>0)*[energy]*(1-[degradation])^[year]")
    columns = [
        years(LONGEST_BOND_LIFE),
        Column("alive", "Within life", F("--([year]<=[life])"), "flag", style.BIG),
        Column("discount", "Discount factor", discount, "factor", style.FACTOR),
        *loan_columns("[borrowed]", "[borrowing_rate]", "[term]", TOTAL),
        Column("written_off", "Depreciation", written_off, TOTAL),
        Column("outlay", "Outlay after tax", outlay, TOTAL),
        Column("output", "Energy", output, "kWh", style.BIG),
    ]
    by_year(page, "loan", columns, last="life")
    book.check_equal(
        "The payments repay the loan",
        "the payments do not repay the loan",
        "SUM([loan.payment])-SUM([loan.interest])",
        "[borrowed]",
    )


def add_loan(book: Book) -> None:
    page = book.page(
        "Loan",
        "Cost with a level-payment loan, and with modules replaced",
        "The paper's equations 2 and 3, rebuilt from its list of symbols. The life and the"
        " degradation are inputs on the sheet Risk.",
        [30, 12, 14, 3, 30, 12, 14],
    )
    _add_loan_results(page)
    _add_loan_inputs(book, page)
    page.move(5, _MODULES_COLUMN)
    _add_modules(page)
    _add_support(book.support)
    _add_loan_by_year(book)
