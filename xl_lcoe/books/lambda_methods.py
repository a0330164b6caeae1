"""For each portable function, the steps and the result for one case of checked arguments."""

from typing import NamedTuple

from ..engine.arguments.glossary import HOURS_A_YEAR
from ..engine.arguments.plant import DEFAULT_BASIS_REDUCTION
from .methods.closed_form import COST_FACTOR, life_sum, series_sum, steps, tax_factor


class LambdaBody(NamedTuple):
    """The formula of each named step of a LET, in order, and that of its result."""

    steps: dict[str, str]
    result: str


def _ageing(every: str) -> dict[str, str]:
    """Steps for the age in each year of a part that is replaced after `every` years, if ever."""
    return {
        "year": "SEQUENCE([life])",
        "discount": "1/(1+[discount_rate])^[year]",
        "period": f"IF([{every}]>0,[{every}],[life])",
        "age": "[year]-1-[period]*INT(([year]-1)/[period])",
    }


def _lcos() -> LambdaBody:
    store = _ageing("replacement_years") | {
        "new": "[hours]*[depth]*[cycles]",
        "renewals": "SUM(([age]=[period]-1)*([year]<[life])*[discount])",
        "cost": "[power_cost]+[hours]*([energy_cost]+[replacement_cost]*[renewals])"
        "+[fixed_om]*SUM([discount])",
        "delivered": "[new]*SUM((1-[degradation])^[age]*[discount])",
    }
    lcos = "[cost]/[delivered]+[variable_cost]+[charging_price]/[efficiency]"
    return LambdaBody(store, f"IF([new]>{HOURS_A_YEAR},#NUM!,{lcos})")


def _lcoh() -> LambdaBody:
    def deducted(years_left: str) -> str:
        return f"xl_lcoe.cut_short([shares],[growth],{years_left})"

    relief = f"[tax_rate]*[growth]*{deducted('[life]-[first]+1')}"
    stack = f"[stack_cost]/(1+[discount_rate])^[first]*(1-{relief})"
    is_new = "AND([first]>1,MOD([first]-1,[period])=0)"
    electrolyser = _ageing("stack_years") | {
        "growth": "(1+[discount_rate])*(1+[inflation])",
        "stacks": f"SUM(MAP([year],LAMBDA([first],IF({is_new},{stack},0))))",
        "capital": f"[capex]*(1-[tax_rate]*{deducted('[life]')})+[stacks]",
        "made": f"{HOURS_A_YEAR}*[capacity_factor]/[kwh_per_kg]",
        "wear": "SUM((1+[degradation])^[age]*[discount])/SUM([discount])",
        "credited": "[credit]*SUM(([year]<=[credit_years])*[discount])/SUM([discount])",
    }
    lcoh = (
        "([capital]/(1-[tax_rate])/SUM([discount])+[fixed_om])/[made]+[variable_cost]"
        "+[electricity_price]*[kwh_per_kg]*[wear]-[credited]/(1-[tax_rate])"
    )
    return LambdaBody(electrolyser, lcoh)


def _market_values() -> dict[str, LambdaBody]:
    def capture(made: str) -> dict[str, str]:
        return {"made": f"IF(ROWS([prices])=ROWS([output]),{made},#VALUE!)"}

    price = "IF(SUM([made])>0,SUM([prices]*[made])/SUM([made]),#NUM!)"
    curtailed = "IF([curtail],[output]*([prices]>=0),[output])"
    factor = "IF(SUM([prices])>0,[earned]*ROWS([prices])/SUM([prices]),[earned]+#NUM!)"
    return {
        "CAPTUREPRICE": LambdaBody(capture(curtailed), price),
        "VALUEFACTOR": LambdaBody(capture("[output]") | {"earned": price}, factor),
    }


def _rates() -> dict[str, LambdaBody]:
    annuity = series_sum("(1/(1+[discount_rate]))", "[life]")
    mark_up = tax_factor().replace("[basis_reduction]", f"{DEFAULT_BASIS_REDUCTION}")
    formulas = {
        "WACC": "(1-[debt_share])*[cost_of_equity]+[debt_share]*[cost_of_debt]*(1-[tax_rate])",
        "REALRATE": "([nominal]-[inflation])/(1+[inflation])",
        "NOMINALRATE": "[real]+[inflation]+[real]*[inflation]",
        "CAPITALRECOVERY": f"1/{annuity}",
        "CARRYINGCHARGE": f"{mark_up}/{annuity}",
    }
    return {name: LambdaBody({}, formula) for name, formula in formulas.items()}


def _learn_cost() -> LambdaBody:
    learned = "[base_cost]*(1-[learning_rate])^(LN([cumulative]/[base_cumulative])/LN(2))"
    research = "(1-[research_rate])^(LN([knowledge]/[base_knowledge])/LN(2))"
    stocks_given = "([base_knowledge]>0)+([knowledge]>0)"  # one that is left out comes as 0
    without_both = "IF([stocks]=1,#VALUE!,IF([research_rate]=0,1,#NUM!))"
    return LambdaBody(
        {"stocks": stocks_given}, f"{learned}*IF([stocks]=2,{research},{without_both})"
    )


def _lcoe() -> LambdaBody:
    """The steps of the workbooks. The caller works out `deductions` from the schedule."""
    formulas = {step.key: str(step.cells) for step in steps(with_extras=False)}
    del formulas["deductions"]
    total = formulas.pop("total")
    return LambdaBody(formulas, total)


def _lcoe_mod() -> LambdaBody:
    lcoe = _lcoe().steps
    output = f"{HOURS_A_YEAR}*[capacity_factor]"
    formulas = {
        "energy_ratio": lcoe["energy_ratio"],
        "fixed_ratio": "1/(1+[discount_rate])",
        "kept": "1-[degradation]",
        "present_energy": f"{output}*{lcoe['energy_sum']}",
        "present_cost": (
            f"[capex]+[fixed_om]*{life_sum('[fixed_ratio]', '[life]')}"
            "+[variable_cost]*[present_energy]"
        ),
        "all_energy": f"{output}*{life_sum('[kept]', '[life]')}",
    }
    return LambdaBody(formulas, "[present_cost]/[all_energy]")


def _tlcoe() -> LambdaBody:
    formulas = {
        "discount": "xl_lcoe.compound(1+xl_lcoe.by_year([discount_rate],[life]))",
        "spent": (
            "xl_lcoe.by_year([opex],[life])*xl_lcoe.compound(1+xl_lcoe.by_year([opex_rise],[life]))"
        ),
        "prices": "xl_lcoe.compound(1+xl_lcoe.by_year([price_rise],[life]))",
        "kept": "1-xl_lcoe.by_year([degradation],[life])",
        "output": "[energy]*xl_lcoe.compound([kept])/[kept]",
    }
    total = "([capex]+SUM([spent]/[discount]))/SUM([prices]*[output]/[discount])"
    return LambdaBody(formulas, total)


# Any other function is left out of a workbook that uses its name for something else.
ESSENTIAL_BODIES = {
    "LCOE": _lcoe(),
    "TLCOE": _tlcoe(),
    "TAXFACTOR": LambdaBody({}, tax_factor()),
    "COSTFACTOR": LambdaBody({"kept": "1-[degradation]"}, COST_FACTOR),
    "LCOEMOD": _lcoe_mod(),
}
BODIES = {
    **ESSENTIAL_BODIES,
    "LCOS": _lcos(),
    "LCOH": _lcoh(),
    **_market_values(),
    **_rates(),
    "LEARNCOST": _learn_cost(),
}
