"""The LCOE of one plant in one row of formulas. The portable LAMBDAs use the same text."""

from ...engine.arguments.glossary import HOURS_A_YEAR
from ..kit import style
from ..kit.columns import Column
from ..kit.references import F


def series_sum(ratio: str, count: str) -> str:
    """Σ ratio^t for t = 1..count. Next to a ratio of 1, the usual formula is 0/0."""
    near_one = f"{count}*{ratio}^(({count}+1)/2)"
    return f"IF(ABS({ratio}-1)*{count}<=0.00001,{near_one},{ratio}*(1-{ratio}^{count})/(1-{ratio}))"


def life_sum(ratio: str, life: str) -> str:
    """The same over a life, whose last year counts by the part of it that is lived."""
    whole = f"INT({life})"
    return f"({series_sum(ratio, whole)}+({life}-{whole})*{ratio}^({whole}+1))"


def building_factor(rate: str) -> str:
    """K: what 1, spent evenly over the build years, has grown to by their end at that rate."""
    grown = series_sum(f"(1+{rate})", "[build_years]")
    return f"IF([build_years]=0,1,{grown}/[build_years]/(1+{rate})^0.5)"


def tax_factor(spent: str = "1", deductions: str = "[deductions]") -> str:
    """Δ: the revenue before tax that it takes to recover 1 of capital cost."""
    return f"({spent}-[itc]-[tax_rate]*(1-[basis_reduction]*[itc])*{deductions})/(1-[tax_rate])"


LAST_YEAR_OF_LIFE = "ROUNDUP([life],0)"
COST_FACTOR = (  # `kept` is 1 - degradation
    "((1+[borrowing_rate])/(1+[discount_rate]))^[life]"
    f"/({series_sum('[kept]', '[life]')}+1-[first_year])"
)
NOMINAL_RATE = "(1+[discount_rate])*(1+[inflation])-1"
_AT_ONCE = "INDEX([first_shares],MATCH([depreciation],[schedule_names],0))"
DEDUCTIONS = (
    f"{_AT_ONCE}"
    f"+NPV({NOMINAL_RATE},INDEX([later_shares],0,MATCH([depreciation],[schedule_names],0)))"
)


def _step(
    key: str,
    label: str,
    formula: str,
    unit: str = "",
    format: str = style.FACTOR,
    look: str = "value",
) -> Column:
    return Column(key, label, F(formula), unit, format, look)


def _part(key: str, label: str, formula: str, look: str = "value") -> Column:
    return _step(key, label, formula, "per kWh", style.PER_KWH, look)


# Each step uses the plant's inputs and earlier steps only.
_SUMS = [
    _step(
        "energy_ratio", "Yearly ratio of discounted energy", "(1-[degradation])/(1+[discount_rate])"
    ),
    _step(
        "fixed_ratio",
        "Yearly ratio of discounted fixed cost",
        "(1+[escalation])/(1+[discount_rate])",
    ),
    _step(
        "variable_ratio",
        "Yearly ratio of discounted variable cost",
        "[energy_ratio]*(1+[escalation])",
    ),
    _step(
        "credit_years",
        "Years of credit",
        "IF([ptc_years]<[life],[ptc_years],[life])",
        "years",
        style.GENERAL,
    ),
    _step("energy_sum", "Sum for energy", life_sum("[energy_ratio]", "[life]")),
    _step(
        "fixed_sum",
        "Sum for fixed cost",
        life_sum("[fixed_ratio]", "[life]") + "/(1+[escalation])",
    ),
    _step(
        "variable_sum",
        "Sum for variable cost",
        life_sum("[variable_ratio]", "[life]") + "/(1+[escalation])",
    ),
    _step("credit_sum", "Sum for the credit", life_sum("[energy_ratio]", "[credit_years]")),
    _step("deductions", "Present value of depreciation", DEDUCTIONS),
]
_EXTRA_STEPS = [
    _step("early", "Gain from mid-year flows", "IF([mid_year],(1+[discount_rate])^0.5,1)"),
    _step(
        "early_nominal",
        "Gain from mid-year depreciation",
        f"IF([mid_year],(1+{NOMINAL_RATE})^0.5,1)",
    ),
    _step("building", "Building factor K", building_factor("[discount_rate]")),
    _step("at_once", "Deducted in year 0", _AT_ONCE),
    _step(
        "all_deductions",
        "With the bonus and the timing",
        "(1-[bonus_depreciation])*([at_once]+[early_nominal]*([deductions]-[at_once]))"
        f"+[bonus_depreciation]*[early_nominal]/(1+{NOMINAL_RATE})",
    ),
    _step(
        "replacements",
        "Replacements",
        "IF([replacement_years]>0,ROUNDUP([life]/[replacement_years],0)-1,0)",
        format=style.BIG,
    ),
    _step("replacement_ratio", "Discount between them", "(1+[discount_rate])^-[replacement_years]"),
    _step("replacement_sum", "Sum for them", series_sum("[replacement_ratio]", "[replacements]")),
]


def steps(with_extras: bool) -> list[Column]:
    """The columns that lead from a plant's inputs to its LCOE, whose key is `total`.

    `with_extras` takes in the inputs that a Plant has and the function `lcoe` has not.
    """
    energy = (
        f"{HOURS_A_YEAR}*[capacity_factor]*[energy_sum]/IF([degrade_first_year],1,1-[degradation])"
    )
    fixed = f"[fixed_om]*[fixed_sum]+[decommissioning]/(1+[discount_rate])^{LAST_YEAR_OF_LIFE}"
    sums = _SUMS
    mark_up = tax_factor()
    early = ""
    if with_extras:
        sums = [*_SUMS, *_EXTRA_STEPS]
        fixed += "+[replacement_cost]*[replacement_sum]"
        mark_up = tax_factor("[building]", "[all_deductions]")
        early = "*[early]"
    credit = "[ptc]*[credit_sum]/[energy_sum]/(1-[tax_rate])"
    return [
        *sums,
        _step("present_energy", "Discounted energy Q", energy + early, "kWh per kW", style.BIG),
        _part("capacity_part", "Capacity cost c", "[capex]/[present_energy]"),
        _step("mark_up", "Tax factor Δ", mark_up),
        _part("capital_part", "Capital cΔ", "[capacity_part]*[mark_up]"),
        _part("fixed_part", "Fixed f", f"({fixed}){early}/[present_energy]"),
        _part("variable_part", "Variable w", "[variable_cost]*[variable_sum]/[energy_sum]"),
        _part("credit_part", "Production credit p", credit),
        _part(
            "total", "LCOE", "[capital_part]+[fixed_part]+[variable_part]-[credit_part]", "result"
        ),
    ]
