"""The price that makes the sponsor's NPV zero, by trials of the secant method.

What a partner takes is worth a weighted sum of the yearly cash, tax and debt service, and the
weights do not depend on the price. A trial therefore needs only three columns: the shape of the
debt service, the debt that it repays, and the taxable income. The NPV is nearly straight, bending
where the ceiling binds, a loss is used up or the two covers are blended, so few trials are needed.
"""

from collections.abc import Callable

from ...kit import style
from ...kit.book import Book
from ...kit.columns import Column, years
from ...kit.page import Page
from ...kit.references import F
from ...methods.yearly import by_year
from . import sizing
from .columns import LAST_MODEL_YEAR, PER_KW, column, factor, years_again

_PRICE_TRIALS = 14
_TRIAL_PRICE_FORMAT = "0.000000000"
_TRIAL_NPV_FORMAT = style.Varying("#,##0.000000", nil=0.000000499)
_PARTNERS = ("sponsor", "investor")


def price_times(price: str, multiple: str) -> str:
    """A formula for a price in another unit, which passes on any words in place of the price."""
    return f"IF(ISNUMBER({price}),{price}*{multiple},{price})"


def _weights() -> list[Column]:
    """What 1 more of each flow is worth at year 0. The cash of year 0 is counted apart."""
    discounts = {"sponsor": "[plant.discount@]", "investor": "[to_flip]"}

    def taken(who: str, flow: str) -> str:
        investors = f"[partners.{flow}_share@]"
        share = investors if who == "investor" else f"(1-{investors})"
        return f"{share}*{discounts[who]}"

    to_flip = "[has_flip]*([year]<=[flip_year])*(1+[flip_return])^-[plant.time@]"
    columns = [
        years(LAST_MODEL_YEAR),
        factor("to_flip", "Investor's discount, to the flip", to_flip),
    ]
    for who in _PARTNERS:
        cash = f"{who}_cash"
        name = who.capitalize()
        # The reserve for a year's service is paid in the year before, and comes back with interest.
        reserve = f"{sizing.RESERVE}*([{cash}]*(1+[reserve_interest])-[{cash}-1])"
        columns += [
            factor(cash, f"{name}: cash", taken(who, "cash"), first="0"),
            factor(f"{who}_tax", f"{name}: tax and credits", taken(who, "tax")),
            factor(f"{who}_service", f"{name}: debt service", f"{reserve}-[{cash}]", first="0"),
        ]
    return columns


def _in_trial(trial: int, key: str) -> str:
    return f"[trials.{key}@{trial}]"


def _shape(trial: int) -> tuple[str, str]:
    """The shape of the debt service, as `sizing.py` explains it, at a trial's price."""
    price = _in_trial(trial, "price")
    return sizing.shape(sizing.sized_cfads(price), sizing.contract_weight(price)), "0"


def _owed(trial: int) -> tuple[str, str]:
    """What is owed at the end of each year on the debt that a trial's shape repays."""
    later = f"([owed{trial}-1]*(1+[debt_rate])-[shape{trial}])*([year]<[debt_years])"
    return later, _in_trial(trial, "value")


def _income(trial: int) -> tuple[str, str]:
    """A trial's taxable income, after any losses that are carried forward."""
    deducted = f"{_in_trial(trial, 'basis')}*[plant.deducted@]"
    interest = f"[debt_rate]*[owed{trial}-1]-[reserve_interest]*{sizing.RESERVE}*[shape{trial}]"
    income = (
        f"{_in_trial(trial, 'price')}*[plant.sales@]+[plant.income@]-{deducted}"
        f"-{_in_trial(trial, 'ratio')}*({interest})"
    )
    losses = f"[carry_losses]*MIN([income{trial}-1],0)"
    return f"[plant.is_taxed@]*({income})+{losses}", f"-[plant.is_taxed@]*{deducted}"


def _by_trial(key: str, formulas: Callable[[int], tuple[str, str]]) -> list[Column]:
    """A column for each trial. `formulas` gives that of the later years, and that of year 0."""
    columns = []
    for trial in range(_PRICE_TRIALS):
        later, first = formulas(trial)
        columns.append(column(f"{key}{trial}", f"Trial {trial + 1}", later, PER_KW, first))
    return columns


def _worth(who: str, trial: int) -> str:
    """The present value of what a partner takes."""
    income = f"[tried.income{trial}]"
    tax_weight = f"[weights.{who}_tax]"
    return (
        f"[price]*[{who}_sales]+[{who}_other]+[itc]*[basis]*[weights.{who}_tax@1]"
        f"+[ratio]*SUMPRODUCT([tried.shape{trial}],[weights.{who}_service])"
        f"-[tax_rate]*SUMPRODUCT({income}*(1-[carry_losses]*({income}<0))*{tax_weight})"
    )


def _trial_prices() -> list[F]:
    """The formula of each trial's price.

    The first pays for the plant and its costs. The second is a step of Newton's method, and each
    later one a step along the line through the two before it.
    """
    sales = "([sponsor_sales]+[investor_sales])"
    costs = "[grown_cost]+SUMPRODUCT([plant.costs],[plant.discount])"
    steps = [f"[npv-1]/{sales}/(1-[tax_rate])"]
    for before in range(_PRICE_TRIALS - 2):
        run = f"([price-1]-{_in_trial(before, 'price')})"
        rise = f"([npv-1]-{_in_trial(before, 'npv')})"
        steps.append(f"IF({rise}=0,0,[npv-1]*{run}/{rise})")
    is_found = "OR(NOT([has_contract]),ABS([npv-1])<=[nil]/1000)"
    later = [F(f"[price-1]-IF({is_found},0,{step})") for step in steps]
    return [F(f"IF([has_contract],({costs})/{sales},0)"), *later]


def _trial_columns() -> list[Column]:
    """The table with a row for each trial, from its price to the sponsor's NPV."""

    def each(key: str, label: str, formula: Callable[[int], str]) -> Column:
        return Column(key, label, [F(formula(trial)) for trial in range(_PRICE_TRIALS)], PER_KW)

    def value(trial: int) -> str:
        return f"SUMPRODUCT([tried.shape{trial}],[plant.lenders])"

    def extras(trial: int) -> str:
        return sizing.fee_and_reserve("[value]", f"[tried.shape{trial}@1]")

    outlay = "(1-[gearing])*([grown_cost]+[ratio]*[extras])"
    return [
        Column("price", "Trial price", _trial_prices(), "per kWh", _TRIAL_PRICE_FORMAT),
        each("value", "Debt that the shape repays", value),
        each("extras", "Its fee and reserve", extras),
        column("room", "Room for the plant", sizing.room("[value]", "[extras]"), PER_KW),
        factor("ratio", "Ratio", sizing.ratio("[room]")),
        factor("gearing", "Gearing", sizing.gearing("[ratio]", "[value]", "[extras]")),
        column("basis", "Basis for tax", sizing.basis("[gearing]"), PER_KW),
        column("outlay", "Equity at year 0", outlay, PER_KW),
        each("investment", "Investor pays", lambda trial: _worth("investor", trial)),
        each("kept", "Sponsor takes", lambda trial: _worth("sponsor", trial)),
        column(
            "npv", "Sponsor's NPV", "[kept]+[investment]-[outlay]", PER_KW, format=_TRIAL_NPV_FORMAT
        ),
    ]


def _add_present_values(page: Page) -> None:
    page.heading("Present values")
    for who in _PARTNERS:
        cash = f"[weights.{who}_cash]"
        tax = f"[weights.{who}_tax]"
        name = who.capitalize()
        sales = F(f"SUMPRODUCT([plant.sales],{cash})")
        page.figure(f"{who}_sales", f"{name}: contract sales at 1", sales, PER_KW)
        other = F(f"SUMPRODUCT([plant.cash],{cash})+SUMPRODUCT([plant.credits],{tax})")
        page.figure(f"{who}_other", f"{name}: other cash and credits", other, PER_KW)
    nil = F("[tolerance]*MAX(1,[grown_cost])")
    page.figure("nil", "An NPV that counts as zero", nil, PER_KW, "0E+00")


def _add_outcome(page: Page) -> None:
    """The rules on the cash flow see only the price in use, so the solved one is tested here."""
    page.heading("Outcome")
    page.figure(
        "solved_price", "Last trial price", F("[trials.price@-1]"), "per kWh", _TRIAL_PRICE_FORMAT
    )
    investment = "[trials.investment@-1]"
    outlay = "[trials.outlay@-1]"
    years_short = f"SUMPRODUCT([plant.in_term]*([tried.shape{_PRICE_TRIALS - 1}]<=0))"
    for key, label, formula in (
        ("is_solved", "It earns the target", "ABS([trials.npv@-1])<=[nil]"),
        (
            "is_allowed",
            "The terms can be met at it",
            f"AND({years_short}=0,{investment}>=-[nil],{investment}<={outlay}+[nil])",
        ),
    ):
        page.figure(key, label, F(formula), format=style.TRUTH)
    found = (
        'IF([has_contract],IF(AND([is_solved],[is_allowed]),[solved_price],"none"),"no contract")'
    )
    page.figure(
        "price_found", "Price that earns the target", F(found), "per kWh", _TRIAL_PRICE_FORMAT
    )
    used = F("IF(ISBLANK([price]),[solved_price],[price])")
    page.figure("price_used", "Price in the cash flow", used, "per kWh", _TRIAL_PRICE_FORMAT)


def _add_trials(book: Book) -> None:
    subtitle = "For 1 kW. Each trial is a step of the secant method."
    page = book.page("Price", "Workings: the price", subtitle, [30, 13, *[10] * 8, 14])
    _add_present_values(page)
    columns = _trial_columns()
    page.heading("Trials", len(columns))
    page.table("trials", columns)
    _add_outcome(page)


def _add_tables_by_year(book: Book) -> None:
    subtitle = "What 1 more of each flow is worth to each partner at year 0."
    page = book.page("Weights", "Workings: the partners' weights", subtitle, [5, *[14] * 7])
    by_year(page, "weights", _weights())
    for name, title, subtitle, columns in (
        (
            "Shapes",
            "the shape of the debt service",
            "As on the sheet Sizing, at each trial price.",
            [years(LAST_MODEL_YEAR), *_by_trial("shape", _shape)],
        ),
        (
            "Owed",
            "the debt that each shape repays",
            "What is owed at the end of each year, before the ratio is applied.",
            [years_again("owed_year"), *_by_trial("owed", _owed)],
        ),
        (
            "Trials",
            "taxable income in each trial",
            "After any losses that are carried forward.",
            [years_again("income_year"), *_by_trial("income", _income)],
        ),
    ):
        page = book.page(
            name, f"Workings: {title}", f"For 1 kW. {subtitle}", [5, *[9.5] * _PRICE_TRIALS]
        )
        by_year(page, "tried", columns)


def add_price(book: Book) -> None:
    _add_trials(book)
    _add_tables_by_year(book)
    page = book.support
    page.heading("Named results")
    page.result(
        "ppa_price_per_kwh", "Price that earns the target", "[price_found]", "per kWh", "0.00000"
    )
    page.result(
        "ppa_price_per_mwh", "The same", price_times("[price_found]", "[kwh_per_mwh]"), "per MWh"
    )
    page.result(
        "investment", "The tax investor's investment", "[investment_amount]/[scale]", PER_KW
    )
