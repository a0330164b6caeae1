"""The market's prices, and the revenue from each source."""

from ....engine.arguments.glossary import GLOSSARY
from ....xlsx.cells import Area
from ...kit import style
from ...kit.book import Book
from ...kit.columns import price_column, years
from ...kit.references import F, Place
from ...methods.closed_form import LAST_YEAR_OF_LIFE
from ...methods.yearly import by_year
from .columns import LAST_MODEL_YEAR, column, money, share

_PRINTED_PRICES = 10
_FIRST_PRICE = "INDEX([market_prices],1,1)"
MARKET_PRICE = f"IF([is_one_price],{_FIRST_PRICE},SUMIF([market_years],[year],[market_prices]))"


def add_market(book: Book) -> None:
    page = book.page(
        "Market",
        "Market prices",
        "What the energy outside the contract sells for, in year-1 money. Inflation is added.",
        [15, 11, *[9] * LAST_MODEL_YEAR],
    )
    quantity = GLOSSARY["market_prices"]
    head = page.row
    page.put(head, 1, "Year", "head text")
    page.put(head, 2, "", "head")
    page.put(head + 1, 1, quantity.label, "text")
    page.put(head + 1, 2, quantity.unit, "aside")
    for year in range(1, LAST_MODEL_YEAR + 1):
        page.put(head, year + 2, year, "head", style.WHOLE)
        page.put(head + 1, year + 2, None, "input", style.format_of(quantity))
    prices = Place(page.name, Area.at(head + 1, 3, 1, LAST_MODEL_YEAR))
    book.references.add("market_years", Place(page.name, Area.at(head, 3, 1, LAST_MODEL_YEAR)))
    book.references.add("market_prices", prices, public=True)
    page.guard(prices, quantity, optional=True)
    page.last_column = _PRINTED_PRICES + 2
    page.move(head + 3)
    for note in (
        "A price in year 1 alone stands for every year. Otherwise give one for each year of the"
        " life. A blank is never taken as 0.",
        f"The first {_PRINTED_PRICES} years print here. The sheet Revenue has every price in use.",
    ):
        page.note(note, page.last_column)
    _add_market_rules(book)


def _add_market_rules(book: Book) -> None:
    priced = f"SUMPRODUCT(ISNUMBER([market_prices])*([market_years]<={LAST_YEAR_OF_LIFE}))"
    book.require(
        "Energy is sold outside the contract, so market_prices (sheet Market) needs one price in"
        " year 1, or one for each year of the life",
        f"OR(NOT([has_market]),[is_one_price],{priced}={LAST_YEAR_OF_LIFE})",
    )
    support = book.support
    support.heading("Sales")
    for key, label, formula in (
        ("has_contract", "Some energy is sold under contract", "SUM([plant.sales])>0"),
        (
            "has_market",
            "Some is sold on the market",
            "SUMPRODUCT([plant.running]*([plant.contracted]<1))>0",
        ),
        (
            "is_one_price",
            "One market price stands for every year",
            f"AND(COUNT([market_prices])=1,ISNUMBER({_FIRST_PRICE}))",
        ),
    ):
        support.figure(key, label, F(formula), format=style.TRUTH)


def add_revenue(book: Book) -> None:
    page = book.page(
        "Revenue",
        "Revenue by source",
        "Nominal. A price is shown in the years in which something is sold at it.",
        [6, *[14] * 8],
    )
    escalated = "([contracted]>0)*[price_used]*(1+[price_escalation])^([year]-1)"
    columns = [
        years(LAST_MODEL_YEAR),
        column("energy", "Energy", "[scale]*[plant.energy@]", "MWh", format=style.BIG),
        share("contracted", "Under contract", "[plant.contracted@]"),
        price_column("contract_price", "Contract price", escalated),
        price_column(
            "market_price", "Market price", "([contracted]<1)*[plant.market_price@]*[plant.prices@]"
        ),
        money("contract", "Contract sales", "[scale]*[price_used]*[plant.sales@]"),
        money("market", "Market sales", "[scale]*[plant.market@]"),
        money("other", "Other revenue", "[scale]*[plant.other@]"),
        money("total", "Revenue", "[contract]+[market]+[other]", look="result"),
    ]
    by_year(page, "revenue", columns)
