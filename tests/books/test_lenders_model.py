"""The plant's timing and the lender's terms, in the workbooks as LibreOffice recalculates them."""

import json

import pytest
from pytest import approx
from support import lender, loops
from support.data import DATA, ROOT, reference, rows_of
from support.retyping import retyped

import xl_lcoe as x

FINANCE = ROOT / "workbooks" / "project-finance.xlsx"


def typed(row, *left_out):
    return {name: json.loads(text.lower()) for name, text in row.items() if name not in left_out}


def test_sams_sculpted_projects(office):
    rows = rows_of(DATA / "sam_sculpted.csv")
    fixed = {"capacity": 1000, "dscr_threshold": 1}
    cases = [typed(row, "discount_rate", "sam_price", "sam_debt") | fixed for row in rows]
    names = ["check_status", "ppa_price_per_kwh", "debt_amount"]
    for row, (found, _) in zip(rows, retyped(office, FINANCE, cases, names), strict=True):
        assert found["check_status"] == "All checks pass"
        assert found["ppa_price_per_kwh"] == approx(float(row["sam_price"]), abs=1e-7)
        assert found["debt_amount"] == approx(float(row["sam_debt"]), abs=0.01)


@pytest.mark.filterwarnings("ignore::UserWarning")  # some of these are doubtful
def test_any_mix_of_inputs_at_the_solved_price_and_at_another(office):
    cases, flows = [], []
    for seed in range(24):
        plant, terms = lender.random_project(seed)
        try:
            price = None if seed % 2 else 1.03 * x.ppa_price(x.Plant(**plant), **terms)
            flows.append(x.ppa_cash_flow(x.Plant(**plant), **terms, price=price))
        except x.InputError:
            continue
        del plant["discount_rate"]
        cases.append(plant | terms | {"price": price, "dscr_threshold": 0, "capacity": 2000})
    assert len(cases) > 18
    names = ["check_status", "equity_irr", "gearing", "llcr"]
    results = retyped(office, FINANCE, cases, names, ["Cash flow"])
    for case, flow, result in zip(cases, flows, results, strict=True):
        found = result.values
        assert found["check_status"] == "All checks pass" or flow.least_dscr < 0, case
        to_equity = result.column("Cash flow", "Cash to equity")[: flow.year.size]
        assert to_equity == approx(2 * flow.cash_flow, abs=1e-5)
        irr = "n/a" if flow.equity_irr is None else approx(flow.equity_irr, abs=1e-8)
        assert found["equity_irr"] == irr, case
        assert found["gearing"] == approx(flow.gearing)
        assert found["llcr"] == (approx(flow.llcr) if flow.debt else "no debt")


@pytest.mark.filterwarnings("ignore:Doubt")
def test_the_downside_and_what_is_said_of_odd_cases():
    plain = {
        "capex": 1000,
        "capacity_factor": 0.25,
        "fixed_om": 20,
        "degradation": 0,
        "inflation": 0,
        "tax_rate": 0.21,
        "itc": 0.4,
        "debt_share": 0.8,
        "price_escalation": 0,
        "dscr_threshold": 0,
    }
    model = x.open_model(FINANCE)
    priced = plain | {"variable_cost": 0.01, "price": 0.08}
    cover, irr_note, debt_note = model.run(priced, ["downside_dscr", "irr_note", "debt_note"])
    service = 800 * 0.06 / (1 - 1.06**-18)
    assert cover == approx((0.9 * 2190 * 0.07 - 20) / service)
    assert not irr_note and not debt_note
    irr, irr_note = model.run(plain, ["equity_irr", "irr_note"])
    assert irr == 0.1 and "several IRRs" in irr_note
    backloaded = {"dscr": 1.4, "price_escalation": 0.08, "debt_years": 30}
    [debt_note] = model.run(backloaded, ["debt_note"])
    assert debt_note.startswith("Interest exceeds the service in")
    with pytest.raises(x.InputError, match="revenue must exceed the costs"):
        model.run({"dscr": 1.4, "price": 0.005}, ["equity_irr"])


def test_a_number_typed_over_a_formula_fails_the_check_that_watches_it(office):
    failures = {
        "Income!J12": "the balance sheet does not balance",
        "Partners!I20": "the partners' flows do not add up to the owners'",
        "Finance!J33": "the sources of funds do not equal their uses",
        "Weights!C12": "the equity NPV is not zero at the solved price",
        "Price!A28": "the trials found no price that earns the target",
    }
    found = retyped(office, FINANCE, [{cell: 0.5} for cell in failures], ["check_status"])
    assert [each.values["check_status"] for each in found] == [
        f"Check fails: {failure}" for failure in failures.values()
    ]


def test_the_ieas_results(office, tmp_path):
    path = reference("iea2020.csv")
    rows = rows_of(path)
    published = [float(row["published_lcoe"]) for row in rows]
    x.write_report(path, tmp_path / "report.xlsx")
    [(report, _)] = retyped(office, tmp_path / "report.xlsx", [{}], ["plant_lcoes"])
    assert report["plant_lcoes"] == approx(published, abs=4e-5)
    untaxed = {"fixed_om": 0, "tax_rate": 0, "itc": 0}
    cases = [typed(row, "name", "published_lcoe") | untaxed for row in rows]
    for book, name, some in (
        ("method-comparison", "pre_tax_per_kwh", slice(0, None, 4)),
        ("solar-lcoe-calculator", "lcoe_per_kwh", slice(1, None, 8)),
    ):
        template = ROOT / "workbooks" / f"{book}.xlsx"
        found = [
            each.values for each in retyped(office, template, cases[some], [name, "check_status"])
        ]
        assert [each[name] for each in found] == approx(published[some], abs=4e-5)
        assert {each["check_status"] for each in found} == {"All checks pass"}


def test_any_mix_in_the_calculator_the_report_and_the_pack(office, tmp_path):
    plants = [loops.random_plant(seed) | loops.random_extras(seed) for seed in range(8)]
    right = [loops.lcoe(plant) for plant in plants]
    calculator = ROOT / "workbooks" / "solar-lcoe-calculator.xlsx"
    results = retyped(office, calculator, plants, ["lcoe_per_kwh", "check_status"])
    for value, (found, _) in zip(right, results, strict=True):
        assert (found["lcoe_per_kwh"], found["check_status"]) == (approx(value), "All checks pass")
    listed = [x.Plant(**plant) for plant in plants]
    for options, name, value in (
        ({}, "plant_lcoes", right),
        ({"plant": "#2"}, "lcoe_per_kwh", right[1]),
    ):
        x.write_report(listed, tmp_path / "report.xlsx", price=0.2, **options)
        [(found, _)] = retyped(office, tmp_path / "report.xlsx", [{}], [name, "check_status"])
        assert (found[name], found["check_status"]) == (approx(value), "All checks pass")
