"""The cash waterfall, the accounts of debt, reserves and tax, and the downside case."""

from ....engine.arguments.quantity import FRACTION, Quantity
from ....xlsx.cells import Area
from ...kit import style
from ...kit.book import Book
from ...kit.columns import Column, years
from ...kit.page import Page
from ...kit.references import F
from ...methods.yearly import by_year
from .columns import LAST_MODEL_YEAR, column, money
from .sizing import RESERVE

IS_COVERED = "IF(ISNUMBER([least_dscr]),[least_dscr]>=[dscr_threshold]*(1-[tolerance]),TRUE)"


def _add_table_with_cover(page: Page, key: str, columns: list[Column]) -> None:
    """Add a table that ends in the DSCR of its `cfads` and `service`, red below the threshold."""
    cover = column("dscr", "DSCR", 'IF([service]>0,[cfads]/[service],"")', "times", format="0.00")
    body = by_year(page, key, [years(LAST_MODEL_YEAR), *columns, cover])
    top = Area.at(body.top, body.right)
    condition = f"AND(ISNUMBER({top}),{top}<dscr_threshold*(1-1E-9))"
    page.colour(body._replace(left=body.right), condition, style.RED)


def least_cover(table: str) -> str:
    return f'IF(COUNT([{table}.dscr])=0,"no debt",MIN([{table}.dscr]))'


def add_waterfall(book: Book) -> None:
    page = book.page(
        "Cash flow",
        "Cash waterfall",
        "Nominal. CFADS is the cash available for debt service, which ranks before tax.",
        [5, *[11.2] * 12, 7],
    )
    credits = "[scale]*([plant.credits@]+[itc]*[basis_used]*([year]=1))"
    columns = [
        money("revenue", "Revenue", "[revenue.total@]"),
        money("costs", "Operating costs", "[scale]*[plant.costs@]"),
        money("saved", "Saved for replacement", "[scale]*[plant.saved@]"),
        money("cfads", "CFADS", "[revenue]-[costs]-[saved]", look="result"),
        money("service", "Debt service", "[scale]*[sizing.service@]"),
        money("set_aside", "Paid into the reserve", "[accounts.added@]*([year]>0)"),
        money("earned", "Interest earned", "[accounts.earned@]"),
        money("tax", "Income tax", "[accounts.tax@]"),
        money("credits", "Tax credits", credits),
        money("notional", "Return in building (notional)", "[building_return]*([year]=0)"),
        money("invested", "Equity invested", "[equity_amount]*([year]=0)"),
        money(
            "flow",
            "Cash to equity",
            "[cfads]-[service]-[set_aside]+[earned]-[tax]+[credits]-[notional]-[invested]",
            look="result",
        ),
    ]
    _add_table_with_cover(page, "equity", columns)


def add_accounts(book: Book) -> None:
    page = book.page(
        "Accounts",
        "Debt, reserves and tax",
        "Nominal, with balances at the end of each year. In a tax holiday no income is taxable.",
        [6, *[11.5] * 12],
    )
    following = "SUMIF([equity.year],[year]+1,[equity.service])"
    written_off = "[scale]*([basis_used]*[plant.deducted@]+[plant.written_off@])"
    income = "[plant.is_taxed@]*([equity.revenue@]-[equity.costs@]+[earned]-[interest]-[deducted])"
    columns = [
        years(LAST_MODEL_YEAR),
        money("interest", "Interest on debt", "[balance-1]*[debt_rate]", first="0"),
        money("repaid", "Principal repaid", "[equity.service@]-[interest]"),
        money(
            "balance",
            "Debt",
            "([balance-1]-[repaid])*([year]<[debt_years])",
            first="SUMPRODUCT([equity.service],[plant.lenders])",
            look="result",
        ),
        money("added", "Paid into the reserve", "[reserve]-[reserve-1]", first="[reserve]"),
        money("reserve", "Debt service reserve", f"{RESERVE}*{following}", look="result"),
        money("spent", "Spent on replacement", "[scale]*[plant.spent@]"),
        money(
            "savings",
            "Savings for it",
            "[savings-1]+[equity.saved@]-[spent]",
            first="0",
            look="result",
        ),
        money(
            "earned", "Interest earned", "[reserve_interest]*([reserve-1]+[savings-1])", first="0"
        ),
        money("deducted", "Tax depreciation", written_off),
        money("income", "Taxable income", income),
        money(
            "losses",
            "Losses carried",
            "IF([carry_losses],MAX([losses-1]-[income],0),0)",
            first="IF([carry_losses],MAX(-[income],0),0)",
        ),
        money(
            "tax",
            "Income tax",
            "[tax_rate]*([income]+[losses]-[losses-1])",
            first="[tax_rate]*([income]+[losses])",
            look="result",
        ),
    ]
    by_year(page, "accounts", columns)
    book.check_equal(
        "The service repays the debt",
        "the service does not repay the debt",
        "SUM([accounts.repaid])",
        "[accounts.balance@0]",
    )


def add_downside(book: Book) -> None:
    page = book.page(
        "Downside",
        "Downside case",
        "Lower output in every year, with the same prices, other revenue and debt service.",
        [28, *[13] * 6],
    )
    about = "How much less energy the plant makes than expected."
    page.input(
        Quantity("output_shortfall", "Shortfall in output", FRACTION, about, low=0, high=1), 0.1
    )
    page.figure("", "Least DSCR", F("[downside_dscr]"), "times", "0.00", "result")
    page.row += 1
    lost = "[output_shortfall]*([revenue.contract@]+[revenue.market@])"
    spared = "[output_shortfall]*[scale]*[plant.variable@]*[plant.prices@]"
    columns = [
        money("revenue", "Revenue", f"[equity.revenue@]-{lost}"),
        money("costs", "Operating costs", f"[equity.costs@]-{spared}"),
        money("saved", "Saved for replacement", "[equity.saved@]"),
        money("cfads", "CFADS", "[revenue]-[costs]-[saved]", look="result"),
        money("service", "Debt service", "[equity.service@]"),
    ]
    _add_table_with_cover(page, "downside", columns)
