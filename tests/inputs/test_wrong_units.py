"""A wrong unit is refused or doubted: in a file, in Python, in a cell and in a workbook."""

import shlex
import subprocess
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support.data import ROOT
from support.office import Values
from support.reports import annuity_lcoe

import xl_lcoe as x
from xl_lcoe.hosts.headless import evaluate
from xl_lcoe.inputs.messages import map_option
from xl_lcoe.inputs.words.vocabulary import letters_of

HEADER = "name,capex,cf,wacc,life"
typical = st.fixed_dictionaries(
    {
        "capex": st.floats(300, 12_000),
        "capacity_factor": st.floats(0.1, 0.95),
        "discount_rate": st.floats(0.02, 0.14),
        "life": st.integers(15, 60),
        "fixed_om": st.floats(5, 140),
    },
    optional={
        "variable_cost": st.floats(0.001, 0.009),
        "fuel_cost": st.floats(0.005, 0.12),
        "insurance": st.floats(1, 30),
        "grid_connection": st.floats(10, 280),
        "decommissioning": st.floats(10, 1500),
    },
)


def said_of(plant, folder):
    path = folder / "plant.csv"
    path.write_text(",".join(plant) + "\n" + ",".join(f"{v:.12f}" for v in plant.values()))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            x.read_plants(path)
        except x.InputError as error:
            return str(error)
    return "\n".join(str(warning.message) for warning in caught)


@given(typical, st.sampled_from([1000, 0.001]))
def test_no_cost_scaled_by_1000_passes_in_silence(tmp_path_factory, plant, factor):
    folder = tmp_path_factory.getbasetemp()
    assert said_of(plant, folder) == ""
    for name in plant.keys() - {"capacity_factor", "discount_rate", "life"}:
        assert f'--map "{name}=' in said_of(plant | {name: plant[name] * factor}, folder)


def test_a_weak_currency_is_doubted_only_if_it_is_not_named(report):
    rows = "\na,1300000,0.3,0.07,25,26000"
    right = [approx(annuity_lcoe(1_300_000, 0.3, fixed=26_000))]
    found = report(f"{HEADER},O&M{rows}")
    assert found.lcoes == right and "1,300,000 per kW" in found.doubts
    assert not report(f"{HEADER},O&M{rows}", *found.answers()[1]).doubts
    found = report(f"name,capex (KRW/kW),cf,wacc,life,O&M{rows}")
    assert found.lcoes == right and not found.doubts


def test_in_rupees_only_the_wrong_unit_is_corrected(report):
    table = f"{HEADER},O&M,Fuel cost\na,86000,0.7,0.09,25,2800,2100"
    found = report(table, *report(table).answers()[0])
    right = annuity_lcoe(86_000, 0.7, 0.09, fixed=2800, variable=2.1)
    assert found.lcoes == [approx(right)] and not found.doubts


def test_a_stated_unit_that_cannot_be_is_refused_and_map_beats_it(report):
    table = f"{HEADER},Fuel cost ($/kWh)\na,1000,0.5,0.07,25,30"
    found = report(table)
    assert found.status == 1
    assert report(table, *found.answers()[0]).lcoes == [approx(annuity_lcoe(1000, variable=0.03))]
    assert report(table, *found.answers()[1]).lcoes == [approx(annuity_lcoe(1000, variable=30))]
    table = "name,capex,cf,wacc,life\nunit,$/W,-,-,years\na,1000,0.5,0.07,25"
    assert report(table, "--map", "capex=capex ($/kW)").lcoes == [approx(annuity_lcoe(1000))]


def test_one_mistyped_plant_is_a_bad_row(report):
    table = f"{HEADER},VOM\n" + "".join(f"p{v},900,0.5,0.07,25,{v}\n" for v in (0.02, 0.03, 30))
    assert "row 4 ('p30'): a year's variable_cost is 146 times" in report(table).errors
    assert list(report(table, "--skip-bad-rows").by_name) == ["p0.02", "p0.03"]


@pytest.mark.parametrize("scale", [1, 100, 1000])
def test_the_tables_own_lcoe(scale, report):
    def table(*multiples):
        right = annuity_lcoe(1000)
        rows = (f"p{m},1000,0.5,0.07,25,{right * scale * m:.5g}" for m in multiples)
        return f"{HEADER},LCOE\n" + "\n".join(rows)

    assert not report(table(1)).doubts
    assert "1 of 2 plants. Ours differs for p1.25 -20.0%" in report(table(1, 1.25)).doubts
    refused = report(table(3))
    assert refused.status == 1 and "times the table's own 'LCOE'" in refused.errors
    assert report(table(3), *refused.answers()[-1]).lcoes == [approx(annuity_lcoe(1000))]
    assert report(table(1), "--set", "capex=4000").status == 0


def test_percents_without_their_sign(report):
    table = f"{HEADER},degradation\na,1000,50,7,25,0.5"
    assert "is it a percentage without its % sign" in report(table).doubts
    [plant] = report(table, *report(table).answers()[0]).plants
    assert [plant[n] for n in ("capacity_factor", "discount_rate", "degradation")] == [
        0.5,
        0.07,
        0.005,
    ]


@pytest.mark.parametrize("label", ["Cost ($2020/kW)", 'a "b" `c` $(d) !e \\', "Cost US$"])
def test_an_option_survives_the_shell(label):
    option = map_option(label, "capex (per MW)")
    passed = shlex.split(option)[1]
    assert letters_of(passed.rpartition("=")[0]) == letters_of(label)
    if "sh" in subprocess.getoutput("echo $0"):  # not on Windows
        assert subprocess.getoutput(f"printf %s {option.partition(' ')[2]}") == passed


@pytest.mark.parametrize(
    ("call", "doubt"),
    [
        ('"LCOE",1.2,20%,7%,30', "capex is 1.2 per kW, which is very low"),
        ('"LCOE",1200,20%,7%,30,,,0.5', "degradation is 50%"),
        ('"LCOE",1200,20%,7%,30,900', "a year's fixed_om is 0.8 times the capex"),
        ('"GRIDPARITY",145,20000,300,9000,6%,20', "grid_price is 145 per kWh"),
        ('"TLCOE",2E6,300,9000,6%,2,0,0,{0.005,0.5}', "degradation is 50%"),
        ('"LCOEOF",{"capex",1.2;"cf",0.2;"wacc",0.07;"life",30}', "'capex' is 1.2 per kW"),
        ('"LCOE",1200,20,7%,30', "capacity_factor is 20: must be"),
    ],
)
def test_lcoecheck(call, doubt):
    [[found]] = evaluate(f"=LCOECHECK({call})").grid
    assert doubt in found and "--" not in found


def test_lcoecheck_answers_for_each_case_and_changes_nothing_else():
    found = evaluate('=LCOECHECK("LCOE",{1200;1.2},20%,7%,{30,0})').grid
    assert [[cell[:5] for cell in row] for row in found] == [["OK", "life "], ["capex", "life "]]
    assert evaluate('=LCOECHECK("TLCOE",2E6,300,9000,6%,20)').grid == [["OK"]]
    assert evaluate('=LCOEWHY("LCOE",1.2,20%,7%,30)').grid == [["OK"]]


@pytest.mark.parametrize(
    "rows",
    [
        '"capex",1000;"cf",0.2;"life",30',
        '"capex","1.000";"cf",0.2;"wacc",0.07;"life",30',
        '"capex","1,5";"cf","0.2";"wacc",0.07;"life",30',
        '"capex (x)",1000;"cf",0.2;"wacc",0.07;"life",30',
        '"capex",1000;"cf",20;"wacc",0.07;"life",30',
        '"capex",1000;"cf",0.2;"wacc",0.07;"life",""',
        '"capex",1000;"cf",0.2;"wacc",0.07;"life",30;"lifetime",20',
        '"capex",1000;"cf",0.5;"wacc",0.07;"life",30;"fuel cost",30',
        '"capex",1000;"cf",0.5;"wacc",0.07;"life",30;"fuel price",3;"heat rate",7000',
    ],
)
def test_a_cell_gives_no_advice_for_the_command_line(rows):
    [[why]] = evaluate(f'=LCOEWHY("LCOEOF",{{{rows}}})').grid
    assert why != "OK" and "--" not in why


@pytest.mark.parametrize(
    ("template", "cases"),
    [
        (
            "solar-lcoe-calculator",
            {"below 25 per kW": {"capex": 1.2}, "above 1.5 per kWh": {"grid_price": 145}},
        ),
        ("grid-parity", {"above 5%": {"degradation": 0.5}}),
        ("method-comparison", {"times the capital cost": {"fixed_om": 900, "capex": 900}}),
    ],
)
def test_templates_show_doubts_and_pass_their_checks(template, cases, office, tmp_path):
    book = ROOT / "workbooks" / f"{template}.xlsx"
    recalculated = office.recalculate(book, list(cases.values()), tmp_path)
    for (doubt, inputs), live in zip(cases.items(), recalculated, strict=True):
        assert live["check_status"] == "All checks pass" and doubt in live["input_doubts"]
        assert live.workbook.worksheets[0]["A4"].value == live["input_doubts"]
        with pytest.warns(UserWarning, match=doubt):
            x.fill_workbook(book, inputs, tmp_path / "filled.xlsx")


def test_reports_show_doubts(run, tmp_path):
    path, table = tmp_path / "r.xlsx", tmp_path / "t.csv"
    for plant in None, "a":
        with pytest.warns(UserWarning, match="capex is 1.2 per kW"):
            x.write_report({"a": x.Plant(1.2, 0.2, 0.07, 30)}, path, plant=plant)
        assert "below 25 per kW" in Values(path)["Summary!A4"]
    table.write_text(f"{HEADER},Availability\na,1300000,0.3,0.07,25,0.9")
    run("report", table, "--map", "capex=capex (per kW)", "-o", path)
    assert Values(path)["input_doubts"].startswith("Doubt: The table was read with 1 warning")
