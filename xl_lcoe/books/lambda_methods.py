"""For each portable function, the steps and the result for one case of checked arguments."""

from ..engine.arguments.glossary import HOURS_A_YEAR
from ..engine.arguments.plant import DEFAULT_BASIS_REDUCTION
from .methods.closed_form import COST_FACTOR, life_sum, series_sum, steps, tax_factor

Method = tuple[dict[str, str], str]


def _annuity(life: str = "[life]") -> str:
    return series_sum("(1/(1+[discount_rate]))", life)


def _ageing(every: str) -> dict[str, str]:
    return {
        "year": "SEQUENCE([life])",
        "discount": "1/(1+[discount_rate])^[year]",
        "period": f"IF([{every}]>0,[{every}],[life])",
        "age": "[year]-1-[period]*INT(([year]-1)/[period])",
    }


def _stores() -> dict[str, Method]:
    store = _ageing("replacement_years") | {
        "new": "[hours]*[depth]*[cycles]",
        "renewals": "SUM(([age]=[period]-1)*([year]<[life])*[discount])",
        "cost": "[power_cost]+[hours]*([energy_cost]+[replacement_cost]*[renewals])"
        "+[fixed_om]*SUM([discount])",
        "delivered": "[new]*SUM((1-[degradation])^[age]*[discount])",
    }
    lcos = "[cost]/[delivered]+[variable_cost]+[charging_price]/[efficiency]"
    deducted = "xl_lcoe.cut_short([shares],[growth],{})".format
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
    return {"LCOS": (store, f"IF([new]>{HOURS_A_YEAR},#NUM!,{lcos})"), "LCOH": (electrolyser, lcoh)}


def _values() -> dict[str, Method]:
    def capture(made: str) -> dict[str, str]:
        return {"made": f"IF(ROWS([prices])=ROWS([output]),{made},#VALUE!)"}

    price = "IF(SUM([made])>0,SUM([prices]*[made])/SUM([made]),#NUM!)"
    return {
        "CAPTUREPRICE": (capture("IF([curtail],[output]*([prices]>=0),[output])"), price),
        "VALUEFACTOR": (
            capture("[output]") | {"earned": price},
            "IF(SUM([prices])>0,[earned]*ROWS([prices])/SUM([prices]),[earned]+#NUM!)",
        ),
    }


def _small() -> dict[str, Method]:
    untouched = tax_factor().replace("[basis_reduction]", f"{DEFAULT_BASIS_REDUCTION}")
    learned = "[base_cost]*(1-[learning_rate])^(LN([cumulative]/[base_cumulative])/LN(2))"
    research = "(1-[research_rate])^(LN([knowledge]/[base_knowledge])/LN(2))"
    given = "([base_knowledge]>0)+([knowledge]>0)"  # one that is left out comes as 0
    return {
        "WACC": (
            {},
            "(1-[debt_share])*[cost_of_equity]+[debt_share]*[cost_of_debt]*(1-[tax_rate])",
        ),
        "REALRATE": ({}, "([nominal]-[inflation])/(1+[inflation])"),
        "NOMINALRATE": ({}, "[real]+[inflation]+[real]*[inflation]"),
        "CAPITALRECOVERY": ({}, f"1/{_annuity()}"),
        "CARRYINGCHARGE": ({}, f"{untouched}/{_annuity()}"),
        "LEARNCOST": (
            {"stocks": given},
            f"{learned}*IF([stocks]=2,{research},IF([stocks]=1,#VALUE!,IF([research_rate]=0,1,#NUM!)))",
        ),
    }


def _main() -> dict[str, Method]:
    lcoe = {step.key: str(step.cells) for step in steps(False) if step.key != "deductions"}
    total = lcoe.pop("total")
    output = f"{HOURS_A_YEAR}*[capacity_factor]"
    modified = {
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
    totals = {
        "discount": "xl_lcoe.compound(1+xl_lcoe.by_year([discount_rate],[life]))",
        "spent": (
            "xl_lcoe.by_year([opex],[life])*xl_lcoe.compound(1+xl_lcoe.by_year([opex_rise],[life]))"
        ),
        "prices": "xl_lcoe.compound(1+xl_lcoe.by_year([price_rise],[life]))",
        "kept": "1-xl_lcoe.by_year([degradation],[life])",
        "output": "[energy]*xl_lcoe.compound([kept])/[kept]",
    }
    return {
        "LCOE": (lcoe, total),
        "TLCOE": (totals, "([capex]+SUM([spent]/[discount]))/SUM([prices]*[output]/[discount])"),
        "TAXFACTOR": ({}, tax_factor()),
        "COSTFACTOR": ({"kept": "1-[degradation]"}, COST_FACTOR),
        "LCOEMOD": (modified, "[present_cost]/[all_energy]"),
    }


def methods() -> dict[str, Method]:
    return _main() | _stores() | _values() | _small()


MAIN = tuple(_main())
