"""What a kW of the plant makes, costs and deducts in each year."""

from ....engine.arguments.glossary import HOURS_A_YEAR, KWH_A_MWH
from ...kit import style
from ...kit.columns import Column, years
from ...kit.page import Page
from ..closed_form import LAST_YEAR_OF_LIFE
from ..schedules import share_in
from .inputs import with_suffix


def add_constants(page: Page, *, cents: bool = True) -> None:
    page.figure("hours", "Hours in a year", HOURS_A_YEAR, "hours", style.BIG)
    page.figure("kwh_per_mwh", "kWh in a MWh", KWH_A_MWH, "", style.BIG)
    if cents:
        page.figure("cents", "Cents in a unit of currency", 100, "", style.BIG)


def operating_columns(last: int, suffix: str = "") -> list[Column]:
    """The columns of a table from year 0 to year `last`. `suffix` ends the inputs' keys."""

    def column(key: str, label: str, formula: str, unit: str, format: str = style.MONEY) -> Column:
        return Column(key, label, with_suffix(formula, suffix), unit, format)

    time = "[year]-IF([mid_year],0.5,0)*([year]>0)"
    running = "([year]>0)*MAX(0,MIN(1,[life]-[year]+1))"
    output_left = "(1-[degradation])^([year]-IF([degrade_first_year],0,1))"
    energy = f"[running]*[hours]*[capacity_factor]*{output_left}"
    index = "([running]>0)*(1+[escalation])^([year]-1)"
    fixed = f"[fixed_om]*[running]*[index]+[decommissioning]*([year]={LAST_YEAR_OF_LIFE})"
    replaced = (
        "IF([replacement_years]>0,[replacement_cost]*(MOD([year],[replacement_years])=0),0)"
        "*([year]>0)*([year]<[life])"
    )
    share = (
        f"(1-[bonus_depreciation])*{share_in('[year]', '[depreciation]')}"
        "+[bonus_depreciation]*([year]=1)"
    )
    return [
        years(last),
        column("time", "Timing", time, "years", "0.0"),
        column("running", "Running", running, "of the year", style.FRACTION_OF_A_YEAR),
        column("energy", "Energy", energy, "kWh", '#,##0.0;-#,##0.0;"–"'),
        column("index", "Real cost index", index, "factor", style.FACTOR),
        column("fixed", "Fixed cost", fixed, "per kW"),
        column("variable", "Variable cost", "[variable_cost]*[energy]*[index]", "per kW"),
        column("replaced", "Replacement", replaced, "per kW"),
        column("credit", "Production credit", "[ptc]*[energy]*([year]<=[ptc_years])", "per kW"),
        column("share", "Depreciation share", share, "%", style.SHARE),
    ]


def add_last_year(page: Page, table: str, suffix: str = "") -> None:
    """Add the key `last_year`, after which nothing happens. `table` has the operating columns."""
    last_deduction = f"([tax_rate]>0)*SUMPRODUCT(MAX(([{table}.share]>0)*[{table}.year]))"
    last = with_suffix(f"MAX({LAST_YEAR_OF_LIFE},{last_deduction})", suffix)
    place = page.figure("", "Last year with a flow", last, format=style.WHOLE)
    page.book.references.add("last_year", place, public=True)
