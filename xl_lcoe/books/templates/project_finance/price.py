"""The price that makes the equity NPV zero.

Debt service is `ratio * (price * U - W)` for two yearly shapes U and W that do not depend on the
price, and so is all that follows from it. A trial price therefore takes one column, for the tax.
The NPV bends only where the ceiling binds or a loss is used up, so the secant method ends quickly.
"""

from ...kit import style
from ...kit.book import Book
from ...kit.columns import Column, years
from ...kit.references import F
from ...methods.yearly import by_year
from .operations import LAST_YEAR, PER_KW, column

_TRIALS = 14
_PRICE = "0.000000000"
_MONTHS = "[reserve_months]/12"
_SHAPES = {
    "u": ("Sales", "IF(ISBLANK([dscr]),0,[plant.sales@])"),
    "w": ("Outlay", "IF(ISBLANK([dscr]),-1,[plant.costs@]+[plant.saved@])"),
}


def shape_at(price: str, of: str) -> str:
    """`of` spells a figure of the shapes, with {} for u or w."""
    return f"({price}*{of.format('u')}-{of.format('w')})"


def _room(price: str) -> str:
    """What the debt pays for of the capital cost, for a ratio of 1."""
    value, first = shape_at(price, "[value_{}]"), shape_at(price, "[shapes.{}@1]")
    return f"{value}-[debt_share]*([debt_fee]*{value}+{_MONTHS}*{first})"


def _ratio(room: str) -> str:
    most = f"[debt_share]*[installed]/{room}"
    return f"IF(ISBLANK([dscr]),IF({room}>0,{most},0),IF({room}>0,MIN({most},1/[dscr]),1/[dscr]))"


def _shape_columns(key: str, label: str, formula: str) -> list[Column]:
    balance, reserve = f"[balance_{key}-1]", f"[reserve_{key}-1]"
    return [
        column(key, f"{label} under debt", f"[plant.in_term@]*{formula}", PER_KW),
        column(
            f"balance_{key}",
            "Its debt",
            f"({balance}*(1+[debt_rate])-[{key}])*([year]<[debt_years])",
            PER_KW,
            f"[value_{key}]",
        ),
        column(
            f"reserve_{key}",
            "Its reserve",
            f"{_MONTHS}*SUMIF([shapes.year],[year]+1,[shapes.{key}])",
            PER_KW,
        ),
        column(
            f"cash_{key}",
            "Its cash to equity",
            f"{reserve}*(1+[reserve_interest])-[reserve_{key}]-[{key}]",
            PER_KW,
            f"[balance_{key}]*(1-[debt_fee])-[reserve_{key}]",
        ),
        column(
            f"income_{key}",
            "Its income so far",
            f"[income_{key}-1]+[reserve_interest]*{reserve}-[debt_rate]*{balance}",
            PER_KW,
            "0",
        ),
    ]


def _shapes() -> list[Column]:
    earned = "[reserve_interest]*[savings-1]"
    following = "(1+[equity_return])^-([year]+1-IF([mid_year],0.5,0))"
    columns = [
        years(LAST_YEAR),
        column("savings", "Savings", "[plant.savings@]", PER_KW),
        column(
            "sold", "Sales so far, at 1", "[sold-1]+[plant.sales@]", PER_KW, "0", format=style.BIG
        ),
        column(
            "cash",
            "Other cash to equity",
            f"[plant.credits@]-[plant.costs@]-[plant.saved@]+{earned}",
            PER_KW,
            "-[installed]",
        ),
        column(
            "income",
            "Other income so far",
            f"[income-1]-[plant.costs@]-[plant.written_off@]+{earned}",
            PER_KW,
            "-[plant.written_off@]",
        ),
        column(
            "weight",
            "Fall in the discount",
            f"[plant.discount@]-([year]<[shapes.year@-1])*{following}",
            "factor",
            format=style.FACTOR,
        ),
    ]
    for key, (label, formula) in _SHAPES.items():
        columns += _shape_columns(key, label, formula)
    return columns


def _taxed() -> list[Column]:
    """More columns of the same table."""
    columns = [Column("same_year", "Year", range(LAST_YEAR + 1), format=style.WHOLE)]
    for trial in range(_TRIALS):
        price, ratio = f"[trials.price@{trial}]", f"[trials.ratio@{trial}]"
        income = f"{price}*[sold]+[income]+{ratio}*{shape_at(price, '[income_{}]')}"
        taxed = f"IF([carry_losses],MAX({{}},{income}),{income})".format
        key = f"taxed{trial}"
        label = f"Trial {trial + 1}"
        columns.append(column(key, label, taxed(f"[{key}-1]"), PER_KW, taxed(0)))
    return columns


def _trial_columns() -> list[Column]:
    prices = [
        F("([installed]+SUMPRODUCT([plant.costs],[plant.discount]))/[sales]"),
        F("[price-1]-[npv-1]/[sales]/(1-[tax_rate])"),
    ]
    for before in range(_TRIALS - 2):
        slope = f"([npv-1]-[trials.npv@{before}])/([price-1]-[trials.price@{before}])"
        is_found = "ABS([npv-1])<=[tolerance]/1000*MAX(1,[installed])"
        prices.append(F(f"IF({is_found},[price-1],[price-1]-[npv-1]/({slope}))"))
    before_tax = f"[price]*[sales]+[other]+[ratio]*{shape_at('[price]', '[present_{}]')}"
    npvs = [
        F(f"{before_tax}-[tax_rate]*SUMPRODUCT([shapes.taxed{trial}],[shapes.weight])")
        for trial in range(_TRIALS)
    ]
    return [
        Column("price", "Trial price", prices, "per kWh", _PRICE),
        column("room", "Room for debt", _room("[price]"), ""),
        column("ratio", "Ratio", _ratio("[room]"), "", format=style.FACTOR),
        Column("npv", "Equity NPV", npvs, PER_KW, "0.000000"),
    ]


def add_price(book: Book) -> None:
    page = book.page(
        "Price",
        "Workings: the price",
        "For 1 kW. Each trial is a step of the secant method.",
        [32, 14, 12, 14],
    )
    page.heading("Present values")
    present = "SUMPRODUCT([{}],[plant.{}])".format
    page.figure("sales", "Revenue at a price of 1", F(present("plant.sales", "discount")), PER_KW)
    page.figure("other", "Other cash to equity", F(present("shapes.cash", "discount")), PER_KW)
    for key, (label, _) in _SHAPES.items():
        lent, kept = present(f"shapes.{key}", "lenders"), present(f"shapes.cash_{key}", "discount")
        page.figure(f"value_{key}", f"{label} under debt, to lenders", F(lent), PER_KW)
        page.figure(f"present_{key}", "Its cash, to the owners", F(kept), PER_KW)
    page.heading("Trials", 4)
    page.table("trials", _trial_columns())
    page.heading("Outcome")
    page.figure("solved_price", "Price", F("[trials.price@-1]"), "per kWh", _PRICE)
    page.figure("room_used", "Room for debt at the price in use", F(_room("[price_used]")))
    page.figure("ratio_used", "Ratio at that price", F(_ratio("[room_used]")), "", style.FACTOR)
    subtitle = "For 1 kW. Debt service is a ratio of price × sales − outlay, or level."
    page = book.page("Shapes", "Workings: what the price is made of", subtitle, [5, *[9] * 15])
    by_year(page, "shapes", _shapes())
    subtitle = "For 1 kW: the income that has been taxed by each year, at each trial price."
    page = book.page("Trials", "Workings: tax in each trial", subtitle, [5, *[9.5] * _TRIALS])
    by_year(page, "shapes", _taxed())
    book.require(
        "The fee and the reserve must not take all of the debt",
        "OR([debt_share]=0,NOT(ISBLANK([dscr])),[room_used]>0)",
    )
