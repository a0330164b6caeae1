"""The extension, installed by `xl-lcoe install --libreoffice` into a scratch LibreOffice."""

import copy
import os
import subprocess
import sys
import venv
from pathlib import Path

import openpyxl
import pytest
import xlwings
from openpyxl.packaging.relationship import Relationship
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.workbook.external_link.external import ExternalBook, ExternalLink
from pyopenvba import ExcelFile
from pytest import approx
from support.cases import CASES, check, lay_out, write_cases
from support.data import ROOT
from support.office import Office, Values, nearly
from support.scripting import run_in_calc

import xl_lcoe as x

pytestmark = pytest.mark.xdist_group("libreoffice")


def command(office, *arguments):
    environment = office.environment | {"UserInstallation": office.profile.partition("=")[2]}
    line = [sys.executable, "-m", "xl_lcoe", *arguments, "--libreoffice"]
    return subprocess.run(line, env=environment, capture_output=True, text=True, check=False)


@pytest.fixture(scope="module")
def calc(tmp_path_factory):
    office = Office(tmp_path_factory.mktemp("calc é"))
    # As when the user has activated the environment that xl_lcoe is in.
    office.environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    assert "FAIL  The LibreOffice extension is installed" in command(office, "doctor").stdout
    for _ in range(2):  # the second time is an upgrade
        done = command(office, "install")
        assert done.returncode == 0, done.stderr
    yield office
    assert command(office, "uninstall").stdout == "Removed.\n"
    assert command(office, "uninstall").stdout == "It was not installed.\n"


@pytest.fixture(scope="module")
def typed(calc):
    """What Calc shows for each case that is typed into it, and under "wizard" some of its help."""
    cells, formulas = lay_out()
    values = [[row, column, value] for (row, column), value in cells.items()]
    areas = {name: [formula, str(area)] for name, (formula, area) in formulas.items()}
    return run_in_calc("type_into_calc.py", [values, areas], calc.profile, calc.environment)


@pytest.mark.parametrize("name", CASES)
def test_the_table_of_cases_as_typed(name, typed):
    check(name, typed[name], calc=True)


def test_the_wizard_has_our_help(typed):
    summary, arguments = typed["wizard"]
    assert summary.startswith("The mark-up on capital cost")
    assert arguments[1][0] == "tax_rate" and arguments[1][1].startswith("Income tax rate")


def test_other_documents_open_where_libreoffice_cannot_start_its_python(calc, tmp_path):
    venv.create(tmp_path / "other")
    astray = copy.copy(calc)
    astray.environment = calc.environment | {"PATH": f"{tmp_path}/other/bin:{os.environ['PATH']}"}
    [found] = astray.recalculate(ROOT / "workbooks" / "grid-parity.xlsx", [{}], tmp_path)
    assert found["tlcoe_per_kwh"] == approx(0.1863, abs=5e-5)


def test_doctor_passes(calc):
    done = command(calc, "doctor")
    assert done.returncode == 0 and "ok    Calc evaluates =LCOE(" in done.stdout


def test_an_xlsx_written_for_excel_and_back(calc, tmp_path):
    areas = write_cases(tmp_path / "cases.xlsx")
    [saved] = calc.convert([tmp_path / "cases.xlsx"])
    assert "XLLCOE" in openpyxl.load_workbook(saved).active[str(areas["scalars"])].value.text
    x.recalculate(saved, tmp_path / "plain.xlsx")
    plain = openpyxl.load_workbook(tmp_path / "plain.xlsx").active[str(areas["scalars"])].value.text
    assert plain == "=LCOE(2000,0.2,0.07,25)"
    [again] = calc.convert([saved])
    for path in saved, again, tmp_path / "plain.xlsx":
        sheet = Values(path).workbook.active
        for name in "two-way", "skipped arguments", "plants in rows", "a table":
            top, left, bottom, right = areas[name]
            rows = sheet.iter_rows(top, bottom, left, right, values_only=True)
            check(name, [list(row) for row in rows])


def test_a_function_that_only_shares_our_name_is_left_alone(calc, tmp_path):
    path = tmp_path / "a é.xlsm"
    with ExcelFile(f"{xlwings.__path__[0]}/quickstart.xlsm") as macros:
        macros.set_module("Module1", "Function Payback(a)\r\nPayback = 7\r\nEnd Function\r\n")
        macros.save(path)
    workbook = openpyxl.load_workbook(path, keep_vba=True)
    workbook.defined_names["COSTFACTOR"] = DefinedName(
        "COSTFACTOR", attr_text="_xlfn.LAMBDA(_xlpm.a,_xlpm.a+1)"
    )
    for addin in "bank", "xl_lcoe":
        link = ExternalLink(externalBook=ExternalBook(id="rId1"))
        link.file_link = Relationship(
            "rId1", type="externalLinkPath", Target=f"{addin}.xlam", TargetMode="External"
        )
        workbook._external_links.append(link)
    wacc = "WACC(0.6,0.1,0.05,0.2)"  # 40% of 10%, and 60% of 5% less tax, is 6.4%
    ours = [f"={source}{wacc}" for source in ("", "[2]!", "'C:\\xl_lcoe.xlam'!")]
    theirs = [f"=[1]!{wacc}", f"='C:\\bank.xlam'!{wacc}", "=COSTFACTOR(1)", "=PAYBACK({-1,1})"]
    for row, formula in enumerate([*ours, *theirs], 1):
        workbook.active.cell(row, 1, formula)
    workbook.save(path)
    [saved] = calc.convert([path])
    assert Values(saved)["Sheet1!A1:A3"] == approx([0.064] * 3)
    written = [cell.value for cell in openpyxl.load_workbook(saved).active["A"]]
    assert ["XLLCOE" in formula for formula in written] == [True] * 3 + [False] * 4


def test_the_tour_and_the_calculators_cross_check(calc, tmp_path):
    tour = ROOT / "workbooks" / "function-tour.xlsx"
    [live] = calc.recalculate(tour, [{}], tmp_path)
    assert live.all() == nearly(Values(tour).all())
    cases = [{"depreciation": "OWN", "tracker": True, "degrade_first_year": False}, {"life": 20}]
    for found in calc.recalculate(
        ROOT / "workbooks" / "solar-lcoe-calculator.xlsx", cases, tmp_path
    ):
        assert found["add_in_lcoe"] == approx(found["lcoe_per_kwh"], rel=1e-9)
