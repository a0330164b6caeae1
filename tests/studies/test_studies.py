"""A study's results are those of separate fills, and of the same sums in Python."""

import csv
import io
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats
from support.books import parts
from support.data import shared
from support.small_model import lcoe

import xl_lcoe as xl

OM, SITE = "My inputs!C4", "My inputs!C5"


@pytest.fixture
def study(book, run):
    """Run `xl-lcoe study` on the small model, and return its JSON."""

    def studied(*options):
        status, printed, errors = run("study", book, *options, "--format", "json")
        assert status == 0, errors
        return json.loads(printed)

    return studied


def filled(book, values, out, sheet, cell):
    xl.fill_workbook(book, values, out)
    return openpyxl.load_workbook(out, data_only=True)[sheet][cell].value


def test_a_grid_equals_separate_fills_and_the_formula(book, study, out):
    vary = ["--vary", "rate=5%;0.1", "--vary", f"{SITE}=north;South"]
    rows = study("--get", "cost", "--set", "capex=1200", *vary)["rows"]
    cases = [(rate, site) for rate in (0.05, 0.1) for site in ("North", "South")]
    assert [(row["rate"], row[SITE]) for row in rows] == cases
    for row, (rate, site) in zip(rows, cases, strict=True):
        assert row["cost"] == pytest.approx(lcoe(capex=1200, rate=rate, site=site))
        assert row["cost"] == filled(
            book, {"capex": 1200, "rate": rate, SITE: site}, out, "Out", "B2"
        )


def test_a_varied_input_wins_over_the_base_case_under_another_name(book):
    found = xl.study(book, "cost", base={"My inputs!C1": 1}, vary={"capex": [800]})
    assert found.rows[0]["cost"] == pytest.approx(lcoe(capex=800))
    assert found.base["cost"] == pytest.approx(lcoe(capex=1))


def test_crests_study_equals_separate_fills(out):
    crest = shared("models/crest-solar.xlsx")
    rows = xl.study(crest, "Summary Results!D14", vary={"Inputs!G53": [0.09]}).rows
    expected = filled(crest, {"Inputs!G53": 0.09}, out, "Summary Results", "D14")
    assert rows[0]["Summary Results!D14"] == expected > 31.2  # 31.12 as saved, at 7%


def test_a_template_agrees_with_the_engine():
    base = {"energy": 1000, "opex": 0, "degradation": 0, "life": 25}
    found = xl.study("grid-parity", "lcoe_per_kwh", base=base, vary={"WACC": [0.04, 0.07]})
    expected = 20_000 * xl.capital_recovery([0.04, 0.07], 25) / 1000
    assert found.to_frame()["lcoe_per_kwh"].tolist() == pytest.approx(expected)


def test_a_case_that_fails_is_listed_and_the_rest_go_on(book, run):
    options = ["study", book, "--get", "Out!B6", "--vary", "capex=904;1;lots;1000"]
    status, printed, errors = run(*options, "--format", "csv")
    rows = list(csv.DictReader(io.StringIO(printed)))
    assert status == 0 and [row["Out!B6"] for row in rows] == ["2.0", "", "", "10.0"]
    assert "#NUM!" in rows[1]["error"] and "not a number" in rows[2]["error"]
    assert "case 2 fails" in errors and "case 3 fails" in errors
    assert run(*options, "--strict")[:2] == (1, "")


def test_an_input_that_moves_nothing_is_pointed_out(study):
    for options in (
        ["--vary", "capex=900;1100", "My inputs!C6=1;2"],
        ["--tornado", "capex", "My inputs!C6"],
    ):
        [warning] = study("--get", "cost", *options)["warnings"]
        assert warning.startswith("=Spare (My inputs!C6) moves no result")


def test_5_for_5_percent_is_doubted(study):
    [warning] = study("--get", "cost", "--vary", "rate=5;7")["warnings"]
    assert "is 8% in the base case, and reaches 700%" in warning


def test_a_tornado_is_sorted_and_keeps_years_whole(study):
    rows = study("--get", "cost", "--tornado", OM, "life", "rate=4%;12%", "--change", "12%")["rows"]
    ends = {"rate": (0.04, 0.12), "life": (18, 22), "om": (13.2, 16.8)}
    assert [row["input"] for row in rows] == ["rate", "life", OM]
    for row, (name, (low, high)) in zip(rows, ends.items(), strict=True):
        expected = lcoe(**{name: low}), lcoe(), lcoe(**{name: high})
        assert (row["low_input"], row["high_input"]) == (low, high)
        assert (row["at_low"], row["at_base"], row["at_high"]) == pytest.approx(expected)
        assert row["swing"] == pytest.approx(abs(expected[2] - expected[0]))


def test_a_monte_carlo_draws_what_was_asked_and_repeats(book):
    model = xl.open_model(book)
    rows = [("capex", "triangular", 800, 1000, 1500), ("rate", "uniform", "5%", "9%")]
    found = xl.study(model, "cost", uncertainty=rows, trials=400, seed=3)
    frame, summary = found.to_frame(), found.summary["cost"]
    costs = lcoe(capex=frame["capex"], rate=frame["rate"])
    assert frame["cost"].tolist() == pytest.approx(costs.tolist())
    assert stats.kstest(frame["capex"], stats.triang(2 / 7, 800, 700).cdf).pvalue > 0.01
    assert stats.kstest(frame["rate"], stats.uniform(0.05, 0.04).cdf).pvalue > 0.01
    assert abs(stats.spearmanr(frame["capex"], frame["rate"]).statistic) < 0.15
    expected = costs.mean(), costs.std(), costs.quantile(0.9)
    assert (summary["mean"], summary["std"], summary["p90"]) == pytest.approx(expected)
    rank = stats.spearmanr(frame["rate"], costs).statistic
    assert summary["rank_correlation"]["rate"] == pytest.approx(rank)
    for seed in (3, 4):
        alone = xl.study(model, "cost", uncertainty=rows[1:], trials=9, seed=seed).to_frame()
        assert np.array_equal(alone["rate"], frame["rate"][:9]) == (seed == 3)


def test_trials_that_fail_are_counted(study, tmp_path):
    table = tmp_path / "u.csv"
    table.write_text("Distribution;Input;High;Low;Note\nuniform;capex;1000,5;800;a guess\n")
    found = study("--get", "Out!B6", "--uncertainty", table, "--trials", "50")
    failed = sum(row["capex"] < 900 for row in found["rows"])
    assert 0 < failed == 50 - found["summary"]["Out!B6"]["trials"]
    assert found["warnings"][0].startswith(f"{failed} of 50 trials fail")


@pytest.mark.parametrize(
    ("result", "unknown", "target", "expected"),
    [
        ("cost", "rate", lcoe(rate=0.031), 0.031),
        ("cost", "capex", lcoe(capex=75_000), 75_000),
        ("cost", "capex=0;500", lcoe(capex=123), 123),
        ("Out!B6", "capex", 0.5, 900.25),  # close to where the model fails
        ("Out!B3", OM, 0, 15 + 2 * (52 - lcoe())),
    ],
)
def test_solving(study, result, unknown, target, expected):
    [row] = study("--get", result, "--solve", unknown, "--target", target)["rows"]
    assert row[unknown.partition("=")[0]] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--get Out!B5 --solve capex --target 1.5", "jumps past it"),
        ("--get Out!B1 --solve capex --target 5", "does not move that result"),
        ("--get Out!B6 --solve capex --target -1", "The nearest is"),
        ("--get cost --solve life --target 50", "takes whole numbers"),
        ("--get cost --solve capex", "--solve needs --target"),
        ("--get cost", "give one of --vary, --cases"),
        ("--get cost --vary capex=1 --tornado rate", "give one of"),
        ("--get cost --vary capex=1 --seed 2", "--seed needs --uncertainty"),
        ("--get cost --vary capex=1;;2", "a value to try is missing"),
        ("--get cost --vary capex=1 CAPEX=2", "given twice"),
        ("--get cost --vary capex=a;b", "every case fails"),
        ("--get cost --vary Out!B1=1;2", "holds a formula"),
        ("--get cost --vary capx=1;2", "Did you mean capex?"),
        ("--get cost --tornado capex --set capex=0", "give its ends"),
        ("--get cost --tornado capex=1;2;3", "two values"),
        ("--get cost --tornado capex --change 10", "at most 1"),
        ("--get cost --tornado capex --set rate=0", "the base case fails"),
        ("--get cost --tornado capex --set nothing=0", "no such name"),
        ("--get cost --tornado capex -o x.pdf", "must end in"),
    ],
)
def test_refusals(book, run, options, cause):
    status, printed, errors = run("study", book, *options.split())
    assert (status, printed) == (1, "") and cause in errors


def test_the_model_is_never_the_output(book, run, monkeypatch):
    status, _, errors = run("study", book, "--get", "cost", "--tornado", "capex", "-o", book)
    assert status == 1 and "is an input of this run" in errors
    monkeypatch.chdir(book.parent)
    model = xl.open_model(book.name)
    monkeypatch.chdir(book.parent.parent)
    with pytest.raises(xl.InputError, match="holds the model"):
        xl.study(model, "cost", tornado=["capex"], output=book)


@pytest.mark.parametrize(
    "table",
    [
        "Case,capex,rate,Notes\nLow,900.5,5%,cheap\n=High,1500,,\n",
        "Our cases\n\n;capex;rate\nLow;900,5;0,05\n\n=High;1.500;\nSource: us\n",
    ],
)
def test_a_table_of_cases(study, tmp_path, table):
    (path := tmp_path / "cases.csv").write_text(table)
    found = study("--get", "cost", "--cases", path)
    expected = {"Low": lcoe(capex=900.5, rate=0.05), "=High": lcoe(capex=1500)}
    assert {row["case"]: row["cost"] for row in found["rows"]} == pytest.approx(expected)
    assert "1 blank cell(s)" in found["method"]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("capex,rte\n1,2\n", "B1: rte: "),
        ("capex;rate\n1,200;1\n", "A2: '1,200' could have a decimal mark"),
        ("capex,rate\n1,200,0.05\n", "C2: '0.05' stands under no label"),
        ("capex,rate\n", "no cases"),
        ("Case,capex\nA,1\nTotal,1\n", "row 3: a total is not a case"),
        ("capex\n#N/A\n", "'#N/A' is not a number"),
        ("", "is empty"),
    ],
)
def test_a_bad_table_of_cases(book, run, tmp_path, table, cause):
    (path := tmp_path / "cases.csv").write_text(table)
    status, _, errors = run("study", book, "--get", "cost", "--cases", path)
    assert status == 1 and cause in errors


def test_cases_from_python(book):
    frame = pd.DataFrame({"capex": [900, 1100]}, index=["a", "b"])
    for cases in (frame, {"a": {"capex": 900}, "b": {"capex": "1100"}}):
        rows = xl.study(book, ["cost"], cases=cases).rows
        expected = {"a": lcoe(capex=900), "b": lcoe(capex=1100)}
        assert {row["case"]: row["cost"] for row in rows} == pytest.approx(expected)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "question",
    [
        {"vary": {"capex": [1100, 800, "x"], SITE: ["North", "South"]}},
        {"vary": {SITE: ["North", "South"]}},
        {"vary": {"capex": [800, 900], "life": range(10, 20)}},
        {"cases": {"=A1": {"capex": 800}, "Bad": {"rate": 0}}},
        {"tornado": {"capex": None, "rate": (0, 0.1), "My inputs!C6": None}},
        {"uncertainty": [("capex", "normal", 1000, 200)], "trials": 250},
        {"solve": "capex", "target": 50},
    ],
    ids=lambda question: next(iter(question)),
)
def test_a_workbook_holds_the_cases_and_charts_and_names_the_model(book, out, question):
    found = xl.study(book, ["cost", "Out!B4"], base={OM: 16}, output=out, **question)
    written = openpyxl.load_workbook(out)
    assert "model.xlsx" in written["Summary"]["A2"].value
    assert "xl/charts/chart1.xml" in parts(out)
    cells = [cell for sheet in written for row in sheet.iter_rows() for cell in row]
    texts = [cell for cell in cells if cell.value in ("=A1", "=build", "=Spare")]
    assert texts and {cell.data_type for cell in texts} == {"s"}
    numbers = np.array([cell.value for cell in cells if isinstance(cell.value, float)])
    results = [row.get("cost") or row.get("at_high") for row in found.rows]
    for result in (result for result in results if isinstance(result, float) and result % 1):
        assert np.isclose(numbers, result, rtol=1e-14).any()
    assert [OM, "Fixed O&M", "16"] in [list(row[1:4]) for row in written["About"].values]
