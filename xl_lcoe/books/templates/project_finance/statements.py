"""The income statement and the balance sheet."""

from ...kit.book import Book
from ...kit.columns import years
from ...methods.yearly import by_year
from .columns import LAST_MODEL_YEAR, money


def _income_statement(book: Book) -> None:
    page = book.page(
        "Income",
        "Income statement",
        "Nominal. Assets are written off evenly over the life that is left; tax is shown as paid.",
        [6, *[12.5] * 10],
    )
    left = "MAX([life]-[year]+1,[plant.running@])"
    written_off = f"IF([plant.running@]>0,[assets-1]*[plant.running@]/{left},0)"
    columns = [
        years(LAST_MODEL_YEAR),
        money("revenue", "Revenue", "[equity.revenue@]"),
        money("costs", "Operating costs", "[equity.costs@]"),
        money("margin", "EBITDA", "[revenue]-[costs]", look="result"),
        money("written_off", "Depreciation", written_off, "0"),
        money("interest", "Net interest", "[accounts.interest@]-[accounts.earned@]"),
        money(
            "before_tax", "Profit before tax", "[margin]-[written_off]-[interest]", look="result"
        ),
        money("tax", "Income tax", "[accounts.tax@]"),
        money("credits", "Tax credits", "[equity.credits@]"),
        money("profit", "Net profit", "[before_tax]-[tax]+[credits]", look="result"),
        money(
            "assets",
            "Left to write off",
            "[assets-1]+[accounts.spent@]-[written_off]",
            "[scale]*[basis_used]+[fee_amount]",
        ),
    ]
    by_year(page, "income", columns)


def _balance_sheet(book: Book) -> None:
    page = book.page(
        "Balance sheet",
        "Balance sheet",
        "Nominal, at the end of each year. All spare cash is paid to the owners.",
        [6, *[12.5] * 9],
    )
    paid_out = "([equity.flow@]+[equity.notional@]+[equity.invested@])"
    columns = [
        years(LAST_MODEL_YEAR),
        money("plant", "Plant and debt fee", "[income.assets@]"),
        money("reserve", "Debt service reserve", "[accounts.reserve@]"),
        money("savings", "Savings for replacement", "[accounts.savings@]"),
        money("assets", "Assets", "[plant]+[reserve]+[savings]", look="result"),
        money("debt", "Debt", "[accounts.balance@]"),
        money("paid_in", "Equity paid in", "[paid_in-1]+[equity.invested@]", "[equity.invested@]"),
        money(
            "kept",
            "Profit less payouts",
            f"[kept-1]+[income.profit@]-{paid_out}",
            f"[income.profit@]-{paid_out}",
        ),
        money("claims", "Debt and equity", "[debt]+[paid_in]+[kept]", look="result"),
        money("gap", "Difference", "[assets]-[claims]"),
    ]
    by_year(page, "sheet", columns)
    book.check_equal(
        "The balance sheet balances in every year",
        "the balance sheet does not balance",
        "MAX(MAX([sheet.gap]),-MIN([sheet.gap]))",
        "0",
        "1,MAX([sheet.assets]),MAX([equity.revenue])",
    )


def add_statements(book: Book) -> None:
    _income_statement(book)
    _balance_sheet(book)
