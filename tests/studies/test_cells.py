"""`cells` finds a model's inputs and results, and `fill --get` reads them."""

import json

import openpyxl
import pytest
from support.books import written
from support.data import shared
from support.small_model import lcoe

import xl_lcoe as xl
from xl_lcoe.studies.labels import is_unit


def test_each_cell_comes_with_its_name_label_unit_and_value(book, run):
    rows = [tuple(row.values()) for row in json.loads(run("cells", book, "--format", "json")[1])]
    assert rows[:6] == [
        ("input", "My inputs!C1", "capex", "Capital cost", "$/kW", 1000),
        ("input", "My inputs!C2", "rate", "Discount rate", "", 0.08),
        ("input", "My inputs!C3", "life", "Life", "years", 20),
        ("input", "My inputs!C4", "", "Fixed O&M", "$/kW-yr", 15),
        ("input", "My inputs!C5", "", "Site", "", "North"),
        ("input", "My inputs!C7:G7", "", "Prices", "$/MWh", [50, 51, 52, 53, 54]),
    ]
    assert ("result", "Out!B2", "cost", "LCOE", "$/MWh", None) in rows
    assert rows[-1] == ("constant", "My inputs!C6", "", "=Spare", "", 7)


def test_words_narrow_the_list(book, run):
    assert xl.model_cells(book, "RATE discount").to_frame()["cell"].tolist() == ["My inputs!C2"]
    assert run("cells", book, "rate")[1].split()[-1] == "8%"
    assert "North  (of North, South)" in run("cells", book, "site")[1]
    assert ",'=Spare," in run("cells", book, "spare", "--format", "csv")[1]
    status, _, errors = run("cells", book, "zebra")
    assert status == 1 and "no cell with 'zebra'" in errors


@pytest.mark.parametrize("text", ["$", "%", "¢/kWh", "$/Watt dc", "kW dc", "yrs", "% of capex"])
def test_a_unit_is_told_from_a_label(text):
    assert is_unit(text) and not is_unit(f"Cost ({text})")


@pytest.mark.parametrize(("label", "low"), [("Period (years)", 23), ("Rate (%/year)", 22.5)])
def test_years_in_a_label_stay_whole(tmp_path, label, low):
    path = written(tmp_path / "m.xlsx", [label, 25], ["Twice", "=2*B1"])
    [row] = xl.study(path, "Sheet!B2", tornado=["Sheet!B1"]).rows
    assert (row["low_input"], row["at_low"]) == (low, 2 * low)


def test_crests_labels():
    found = xl.model_cells(shared("models/crest-solar.xlsx"))
    rows = {
        cell: rest
        for cell, *rest in zip(found.cell, found.kind, found.label, found.unit, strict=True)
    }
    assert rows["Inputs!G52"] == ["input", "Debt Term", "years"]
    assert rows["Inputs!Q25"] == ["input", "PBI Rate", "¢/kWh"]
    assert rows["Inputs!AE30"] == ["input", "MT", ""]
    assert rows["Summary Results!D7"] == ["result", "Net Year-One Cost of Energy (COE)", "¢/kWh"]


def test_get_prints_results_and_writes_only_if_asked(book, run, out):
    options = ["--set", "rate=5%", "--get", "cost", "--get", "Out!B4", "--format", "json"]
    status, printed, _ = run("fill", book, *options)
    assert status == 0 and not out.exists()
    assert json.loads(printed) == [
        {"cell": "cost", "label": "LCOE", "unit": "$/MWh", "value": pytest.approx(lcoe(rate=0.05))},
        {"cell": "Out!B4", "label": "Verdict", "unit": "", "value": "=build"},
    ]
    assert run("fill", book, *options, "-o", out)[:2] == (0, printed)
    saved = openpyxl.load_workbook(out, data_only=True)["Out"]["B2"].value
    assert saved == json.loads(printed)[0]["value"]


def test_the_last_setting_of_a_cell_wins_under_any_name(book, run):
    settings = ["capex=1", "My inputs!C1=2", "capex=3"]
    assert run("fill", book, "--set", *settings, "--get", "capex")[1].split()[-1] == "3"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--get", "cots"], "Did you mean cost?"),
        (["--get", "B2"], "name the sheet too"),
        (["--set", "capex=1", "--get", "Out!B6"], "Out!B6 is #NUM!"),
        (["--format", "csv"], "give --get"),
    ],
)
def test_a_result_that_cannot_be_given_writes_nothing(book, run, out, options, cause):
    status, printed, errors = run("fill", book, *options, "-o", out)
    assert (status, printed) == (1, "") and cause in errors and not out.exists()


def test_fill_with_nothing_to_do_is_wrong_usage(book, run):
    with pytest.raises(SystemExit, match="2"):
        run("fill", book)


def test_formulas_can_be_trusted_over_stale_values(run, out):
    stale = shared("models/small/stale.xlsx")
    assert run("recalc", stale, "--trust-formulas", "-o", out)[0] == 0
    assert openpyxl.load_workbook(out, data_only=True)["S"]["A3"].value == pytest.approx(31 / 3)
    assert "10.33333333" in run("fill", stale, "--trust-formulas", "--get", "S!A3")[1]
