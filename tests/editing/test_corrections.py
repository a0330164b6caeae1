"""A workbook of 0.1.0 is warned about when its inputs meet a corrected formula, and only then."""

import openpyxl
import pytest
from pytest import approx
from support import loops
from support.data import DATA
from support.office import Values

import xl_lcoe as x

OLD = DATA / "format-1" / "0.1.0"
PLANT = loops.DEFAULTS | loops.EXTRAS | loops.MID_YEAR
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def corrections(book, inputs, out):
    return [line for line in x.fill_workbook(book, inputs, out) if "keeps the formulas" in line]


@pytest.mark.parametrize(
    ("changes", "is_wrong"),
    [
        ({}, True),
        ({"inflation": -0.01}, True),
        ({"depreciation": "NONE", "bonus_depreciation": 0.4}, True),
        ({"depreciation": "OWN", "own_depreciation": [0.5, 0.5]}, True),
        ({"mid_year": False}, False),
        ({"inflation": 0}, False),
        ({"tax_rate": 0}, False),
        ({"depreciation": "NONE"}, False),
        ({"depreciation": "EXPENSE"}, False),
        ({"itc": 1, "basis_reduction": 1}, False),
    ],
)
def test_mid_year_is_warned_of_exactly_when_the_lcoe_is_wrong(changes, is_wrong, out):
    plant = PLANT | changes
    warnings = corrections(OLD / "method-comparison.xlsx", plant, out)
    right = loops.lcoe(
        plant | {"depreciation": plant.get("own_depreciation", plant["depreciation"])}
    )
    assert (Values(out)["after_tax_price_per_kwh"] != approx(right)) == is_wrong
    assert ["mid-year depreciation" in line for line in warnings] == [True] * is_wrong


def test_the_calculator_is_judged_by_the_inputs_in_use(run, out):
    """Its tax comes from the scenario, and its inflation was overridden when it was filled."""
    old = OLD / "solar-lcoe-calculator.xlsx"
    status, _, errors = run("fill", old, "--set", "mid_year=TRUE", "-o", out)
    assert status == 0 and "Fill a new solar-lcoe-calculator template" in errors
    status, _, errors = run("recalc", out, "--strict", "-o", out)
    assert status == 1 and "xl_lcoe 0.1.0, in which mid-year depreciation" in errors
    assert corrections(out, {"tax_rate": 0}, out) == []


NUCLEAR = {"capex": 6000, "capacity_factor": 0.9, "life": 40, "build_years": 7}
ONE_RATE = NUCLEAR | {"debt_rate": 0.1}
UNTAXED = {"tax_rate": 0, "itc": 0}
THIN = {
    "capex": 1200, "capacity_factor": 0.25, "fixed_om": 20, "degradation": 0, "tax_rate": 0.21,
    "debt_share": 0.8, "dscr": None, "debt_fee": 0, "price_escalation": 0,
}  # fmt: skip


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        (NUCLEAR, "during the build years"),
        (ONE_RATE, "during the build years"),  # the basis
        (ONE_RATE | UNTAXED | {"price": 0.2}, "during the build years"),  # the IRR's dates
        (ONE_RATE | UNTAXED, None),
        (NUCLEAR | {"debt_share": 1, "dscr": None}, None),
        ({"add_building_interest": True}, None),
        ({"mid_year": True}, None),
        (THIN | {"price": 0.03848}, "IRR of 4.5% is below the target of 10.0% although the NPV is"),
        ({"price": 0.12}, None),
        ({"price": 0.07}, None),
    ],
)
def test_project_finance(inputs, words, out):
    warnings = corrections(OLD / "project-finance.xlsx", inputs, out)
    assert [words in line for line in warnings] == ([True] if words else [])


def test_old_reports(out):
    [warning] = corrections(OLD / "report.xlsx", {}, out)
    assert warning.endswith("the LCOE is wrong for 'Mid-year'. Write the report again")
    assert len(corrections(OLD / "pack.xlsx", {}, out)) == 1
    assert corrections(OLD / "pack.xlsx", {"mid_year": False}, out) == []
    assert corrections(OLD / "report.xlsx", {"Plants!U8": False}, out) == []


def test_the_stamp_outlives_libreoffice(office, tmp_path, out):
    x.fill_workbook(OLD / "method-comparison.xlsx", PLANT, tmp_path / "old.xlsx")
    x.fill_workbook("method-comparison", PLANT, tmp_path / "new.xlsx")
    old, new = office.convert([tmp_path / "old.xlsx", tmp_path / "new.xlsx"])
    assert (len(corrections(old, {}, out)), corrections(new, {}, out)) == (1, [])


@pytest.mark.parametrize("plant", [None, "Plant 1"])
def test_a_new_report_is_not_warned_of(plant, out):
    x.write_report([x.Plant(**PLANT)], out, plant=plant)
    assert x.recalculate(out, out) == []


def test_a_users_own_model_with_the_same_names_is_not_warned_of(out):
    workbook = openpyxl.load_workbook(OLD / "pack.xlsx")
    del workbook["Method"]
    workbook.save(out)
    assert x.recalculate(out, out) == []
