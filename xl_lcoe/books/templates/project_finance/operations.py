"""What happens to a kW each year, whatever the price."""

from ...kit import style
from ...kit.book import Book
from ...kit.columns import Column
from ...kit.references import F
from ...methods.closed_form import LAST_YEAR_OF_LIFE
from ...methods.plant import PER_MWH, add_constants, add_last_year, operating_columns, watch_plants
from ...methods.schedules import shares_of
from ...methods.yearly import by_year

LAST_YEAR = 60
PER_KW = "per kW"


def column(key: str, label: str, formula: str, unit: str, first: str = "", **more: str) -> Column:
    """`first` is year 0's formula, for one that reads the year before."""
    return Column(key, label, F(formula), unit, first=F(first) if first else None, **more)  # type: ignore[arg-type]


def add_operations(book: Book) -> None:
    page = book.support
    page.heading("Scale and constants")
    page.figure("scale", "Thousands for each 1 per kW", F("[capacity]/[kwh_per_mwh]"))
    add_last_year(page, "plant")
    add_constants(page, cents=False)
    page.heading("Named results")
    page.result(
        "ppa_price_per_kwh", "Price that earns the target", "[solved_price]", "per kWh", "0.00000"
    )
    page.result("ppa_price_per_mwh", "The same", f"[solved_price]*{PER_MWH}", "per MWh")
    used = F("IF(ISBLANK([price]),[solved_price],[price])")
    page.figure("price_used", "Price in the cash flow", used, "per kWh", "0.00000")
    subtitle = "For 1 kW, in year-1 money. Nothing here depends on the price."
    page = book.page("Operations", "Workings: operations", subtitle, [6, 8, *[11] * 8])
    by_year(page, "plant", operating_columns(LAST_YEAR))
    subtitle = "For 1 kW. Nothing here depends on the price."
    page = book.page("Nominal", "Workings: in nominal money", subtitle, [5, *[9] * 12])
    every = "MAX([replacement_years],1)"
    later = (
        "SUMPRODUCT([plant.spent],"
        f"SUMIF([schedules.year],[year]-[plant.year]+1,{shares_of('MACRS5')}))"
    )
    factor = {"format": style.FACTOR}
    columns = [
        Column("same_year", "Year", range(LAST_YEAR + 1), format=style.WHOLE),
        column(
            "prices",
            "Inflation index",
            "([running]>0)*(1+[inflation])^([year]-1)",
            "factor",
            **factor,
        ),
        column(
            "sales", "Revenue at a price of 1", "[energy]*(1+[price_escalation])^([year]-1)", PER_KW
        ),
        column("costs", "Nominal costs", "([fixed]+[variable])*[prices]", PER_KW),
        column(
            "credits", "Nominal credits", "[credit]*[prices]+[itc]*[installed]*([year]=1)", PER_KW
        ),
        column("spent", "Nominal replacement", "[replaced]*[prices]", PER_KW),
        column("due", "Next replacement", f"ROUNDUP([year]/{every},0)*{every}", "year", format="0"),
        column(
            "saved",
            "Saved for it",
            f"([year]>0)*([due]<[life])*[replacement_cost]*(1+[inflation])^([due]-1)/{every}",
            PER_KW,
        ),
        column("savings", "Savings", f"[saved]*MOD([year],{every})", PER_KW),
        column(
            "written_off",
            "Tax depreciation",
            f"[installed]*(1-[basis_reduction]*[itc])*[share]+([year]<={LAST_YEAR_OF_LIFE})*{later}",
            PER_KW,
        ),
        column(
            "in_term",
            "Debt is served",
            "([year]>0)*([year]<=[debt_years])*([debt_share]>0)",
            "flag",
            format=style.BIG,
        ),
        column(
            "lenders", "Lenders' discount", "[in_term]*(1+[debt_rate])^-[year]", "factor", **factor
        ),
        column("discount", "Owners' discount", "(1+[equity_return])^-[time]", "factor", **factor),
    ]
    by_year(page, "plant", columns)
    watch_plants(book, "{}")
