"""What happens to a kW each year, whatever the price."""

from ...kit import style
from ...kit.book import Book
from ...kit.columns import Column
from ...kit.references import F
from ...methods.closed_form import LAST_YEAR_OF_LIFE
from ...methods.plant import watch_plants
from ...methods.plant.operation import add_constants, add_last_year, operating_columns
from ...methods.schedules import shares_of
from ...methods.yearly import by_year
from .columns import LAST_MODEL_YEAR, PER_KW, column, factor, flag, share, years_again
from .revenue import MARKET_PRICE


def _sales() -> list[Column]:
    in_contract = "IF(ISBLANK([contract_years]),1,[year]<=[contract_years])"
    sales = "[contracted]*[energy]*(1+[price_escalation])^([year]-1)"
    return [
        factor("prices", "Inflation index", "([running]>0)*(1+[inflation])^([year]-1)"),
        share("contracted", "Under contract", f"([running]>0)*[contract_share]*{in_contract}"),
        column("sales", "Contract sales at a price of 1", sales, PER_KW),
        column(
            "market_price",
            "Market price, year-1 money",
            MARKET_PRICE,
            "per kWh",
            first="0",
            format=style.PER_KWH,
        ),
        column(
            "market", "Market sales", "(1-[contracted])*[energy]*[market_price]*[prices]", PER_KW
        ),
        column("other", "Other revenue", "[other_revenue]*[running]*[prices]", PER_KW),
    ]


def _costs() -> list[Column]:
    every = "MAX([replacement_years],1)"
    saved = f"([year]>0)*([due]<[life])*[replacement_cost]*(1+[inflation])^([due]-1)/{every}"
    return [
        column("costs", "Nominal costs", "([fixed]+[variable])*[prices]", PER_KW),
        column("credits", "Nominal production credit", "[credit]*[prices]", PER_KW),
        column("spent", "Nominal replacement", "[replaced]*[prices]", PER_KW),
        column("due", "Next replacement", f"ROUNDUP([year]/{every},0)*{every}", "year", format="0"),
        column("saved", "Saved for it", saved, PER_KW),
        column("savings", "Savings", f"[saved]*MOD([year],{every})", PER_KW),
    ]


def _tax_and_timing() -> list[Column]:
    later = (
        f"([year]<={LAST_YEAR_OF_LIFE})*SUMPRODUCT([plant.spent],"
        f"SUMIF([schedules.year],[year]-[plant.year]+1,{shares_of('MACRS5')}))"
    )
    earned = "[reserve_interest]*[savings-1]"
    margin = "[market]+[other]-[costs]"
    sized = "[sizing_output]*[market]+[other]-([fixed]+[sizing_output]*[variable])*[prices]-[saved]"
    return [
        flag("is_taxed", "Tax is due", "1-([tax_holiday]>0)*([year]<=[tax_holiday])"),
        share("deducted", "Basis deducted", "(1-[basis_reduction]*[itc])*[share]"),
        column("written_off", "Replacements deducted", later, PER_KW),
        column(
            "income", "Other taxable income", f"{margin}+{earned}-[written_off]", PER_KW, first="0"
        ),
        column("cash", "Other cash", f"{margin}+{earned}-[saved]", PER_KW, first="0"),
        column("sized", "Other CFADS, at the sizing output", sized, PER_KW),
        flag("in_term", "Debt is served", "([year]>0)*([year]<=[debt_years])*([debt_share]>0)"),
        factor("lenders", "Lenders' discount", "[in_term]*(1+[debt_rate])^-[year]"),
        factor("discount", "Owners' discount", "(1+[equity_return])^-[time]"),
    ]


def add_operations(book: Book) -> None:
    page = book.support
    page.heading("Scale and constants")
    page.figure("scale", "Thousands for each 1 per kW", F("[capacity]/[kwh_per_mwh]"))
    add_last_year(page, "plant")
    add_constants(page, cents=False)
    subtitle = "For 1 kW, in year-1 money. Nothing here depends on the price."
    page = book.page("Operations", "Workings: operations", subtitle, [6, 8, *[11] * 8])
    by_year(page, "plant", operating_columns(LAST_MODEL_YEAR))
    subtitle = "For 1 kW. Nothing here depends on the price."
    page = book.page("Nominal", "Workings: in nominal money", subtitle, [5, *[9] * 12])
    by_year(page, "plant", [years_again("nominal_year"), *_sales(), *_costs()])
    subtitle = "For 1 kW. Other means all but the contract, the debt and the first capital cost."
    page = book.page("Timing", "Workings: tax, cash and timing", subtitle, [5, *[11] * 9])
    by_year(page, "plant", [years_again("timing_year"), *_tax_and_timing()])
    watch_plants(book, "{}")
