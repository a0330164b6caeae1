"""The built add-in's VBA, through xlwings's real CallUDF and, on Windows, its DLL and COM."""

import io
import itertools
import re
import sys
import zipfile
from decimal import Decimal
from types import SimpleNamespace

import numpy as np
import openpyxl
import pytest
import pyvbaanalysis
from oletools.olevba import VBA_Parser
from pyopenvba import ExcelFile
from pytest import approx
from support import vba
from support.arguments import arguments_of
from support.cases import CASES, at, check, lay_out
from support.data import ROOT
from support.office import Values, nearly
from support.vba import ON_WINDOWS, evaluate

from xl_lcoe.hosts import headless
from xl_lcoe.hosts.excel.addin import addin_source, build_addin
from xl_lcoe.worksheet import calling
from xl_lcoe.worksheet.catalogue import CATALOGUE, argument_help
from xl_lcoe.xlsx.cells import Area, CellError, address

PYTHON = sys.executable if ON_WINDOWS else "C:\\Zoë B\\python.exe"


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xl_lcoe.xlam"
    path.write_bytes(build_addin())
    return path


@pytest.fixture(scope="module")
def source(addin):
    return addin_source(addin)


@pytest.fixture
def excel(source):
    """An Excel with the add-in loaded, and its DLL."""
    return vba.excel_with(source, PYTHON)


@pytest.fixture(scope="module")
def excel_with_cases(source):
    """An Excel with the cells of the table of cases, and each case's formula."""
    excel, _ = vba.excel_with(source, PYTHON)
    cells, formulas = lay_out()
    for (row, column), value in cells.items():
        excel.sheet(1).set_value(address(row, column), value)
    return excel, formulas


@pytest.mark.parametrize("name", CASES)
def test_the_table_of_cases(name, excel_with_cases):
    excel, formulas = excel_with_cases
    formula, _ = formulas[name]
    if formula.startswith("=IFERROR("):  # Excel's own part: it catches what is a real error
        inner = formula.removeprefix("=IFERROR(").rpartition(",")[0]
        assert evaluate(excel, f"={inner}") == [["#NUM!"]]
    else:
        check(name, evaluate(excel, re.sub(r",+\)", ")", formula)))


def test_currency_keeps_its_decimals_and_a_union_is_refused(excel):
    excel, _ = excel
    excel.add_module(
        'Sub Fill()\nRange("A1").Value2 = 0.0123456\nRange("A1").NumberFormat = "$0.00"\nEnd Sub',
        name="F",
    )
    excel.run("Fill")
    assert evaluate(excel, "=LCOE(0,1,0,1,0,A1)") == [[0.0123456]]
    assert evaluate(excel, "=LCOE(Union(A1,C1),1,0,1)") == [["#VALUE!"]]


def test_the_server_is_kept_restarted_and_not_retried_for_every_cell(excel):
    excel, dll = excel
    for _ in range(3):
        assert evaluate(excel, "=LCOE(8760,1,0,1)") == [[1]]
    [(command, server)] = dll.started
    code = "from xl_lcoe.hosts.excel.server import serve; serve('$(CLSID)')"
    assert command == f'C:\\Windows\\System32\\cmd.exe /D /C ""{PYTHON}" -E -P -B -c "{code}""'
    server.alive = False
    assert evaluate(excel, "=LCOE(8760,1,0,1)") == [[1]]
    dll.started[-1][1].alive, dll.broken = False, True
    assert evaluate(excel, "=LCOE(8760,1,0,1)") == [["#N/A"]]
    assert "doctor. Could not activate" in evaluate(excel, '=LCOEWHY("LCOE")')[0][0]
    assert len(dll.started) == 3


def test_every_example_gives_the_tours_stored_result(excel):
    excel, _ = excel
    tour = ROOT / "workbooks" / "function-tour.xlsx"
    stored, formulas = Values(tour), openpyxl.load_workbook(tour)["Checks"]
    checks = [cell.value.text for cell in formulas["B"] if hasattr(cell.value, "text")]
    for entry, formula in zip(CATALOGUE.values(), checks, strict=True):
        grids = arguments_of(headless.with_samples(entry.example))
        areas = []
        for number, grid in enumerate(grids):  # each argument in a block of its own
            area = Area.at(10 + 20 * number, 1, len(grid), len(grid[0]))
            areas.append(str(area))
            for cell, value in zip(area.cells(), itertools.chain(*grid), strict=True):
                excel.sheet(1).set_value(address(*cell), "" if value is None else value)
        found = evaluate(excel, f"={entry.name}({','.join(areas)})")
        right = stored[re.search(r"Stored![$\w:]+", formula)[0]]
        right = ["" if value is None else value for value in np.array(right, object).flat]
        assert dict(enumerate(itertools.chain(*found))) == nearly(dict(enumerate(right))), entry


def test_an_exception_in_python_is_an_error_in_its_own_cell(excel):
    excel, dll = excel
    assert evaluate(excel, "=LCOE(8760,1,0,1)") == [[1]]
    for name, expected in {"WACC": "#VALUE!", "LCOEWHY": ".*NO_SUCH.*"}.items():
        dll.started[0][1].fails = name
        [[found]] = evaluate(excel, f"={name}(0,0.1,0)")
        assert re.fullmatch(expected, found, re.DOTALL)
        assert evaluate(excel, "=LCOE(8760,1,0,1)") == [[1]]
    assert len(dll.started) == 1


def test_a_fault_of_ours_is_given_by_lcoewhy(monkeypatch):
    monkeypatch.setattr(calling, "_compute", lambda *_: 1 / 0)
    assert calling.call_for_host("WACC", [[[0.0]]] * 3) == [[CellError.VALUE]]
    [[why]] = calling.call_for_host("LCOEWHY", [[["WACC"]], *[[[0.0]]] * 3])
    assert "ZeroDivisionError" in why


def test_the_add_in_has_nothing_of_its_template(addin):
    with ExcelFile(addin) as opened:
        project = opened.vba_project()
        assert project.name == "xl_lcoe" and "MSForms" not in str(project.references)
        assert opened.validate() == []
    with zipfile.ZipFile(addin) as archive:
        text = b"".join(archive.read(name) for name in archive.namelist() if ".xml" in name)
    assert re.findall(rb"<(?:dc:creator|cp:lastModifiedBy)>([^<]*)", text) == [b"xl_lcoe"] * 2
    assert b"absPath" not in text and b"Users" not in text


def test_the_analyser_finds_no_error_and_oletools_reads_it(addin):
    found = [
        each for module in pyvbaanalysis.analyze_office_file(addin).values() for each in module
    ]
    assert [each.message for each in found if each.severity.value != "information"] == []
    parser = VBA_Parser(str(addin))
    modules = {name: code for *_, name, code in parser.extract_macros()}
    parser.close()
    assert "Copyright (C) 2014-present, Zoomer Analytics" in modules["XlLcoe.bas"]
    assert len(modules) == 3


def test_a_workbook_cannot_choose_what_runs(source):
    code = [line for line in source.splitlines() if not line.lstrip().startswith("'")]
    public = re.findall(
        r"(?m)^\s*(?:Public )?(?:Declare (?:PtrSafe )?)?(?:Function|Sub) (\w+)", "\n".join(code)
    )
    assert sorted(public) == sorted([*CATALOGUE, "Auto_Open"])
    assert [line.strip() for line in code if "ActiveWorkbook" in line] == [
        "If ActiveWorkbook Is Nothing Then Set scratch = Workbooks.Add"
    ]
    assert not re.search("RunPython|PYTHONPATH|prepare_sys_path|Sheets", "\n".join(code))


def test_vbas_and_the_wizards_limits(source):
    assert source.isascii() and max(map(len, source.splitlines())) < 1024
    assert max(run.count("_\r\n") for run in re.findall(r"(?:.*_\r\n)+", source)) <= 24
    for entry in CATALOGUE.values():
        names = [argument.name for argument in entry.arguments]
        quoted = entry.summary.replace('"', '""')
        assert f'Describe "{entry.name}", "{quoted}"' in source
        assert len(entry.summary) <= 255 and len("".join(names)) + len(names) <= 254
        assert all(len(argument_help(argument)) <= 255 for argument in entry.arguments)
        assert not any(re.fullmatch(r"(?i)[a-z]{1,3}\d+", name) for name in [entry.name, *names])
        assert entry.name.lower() not in names


@pytest.mark.skipif(ON_WINDOWS, reason="it stands in for pywin32")
def test_the_fallback_of_xlwingss_own_add_in():
    from support import windows

    module, text = windows.UDFS.get_udf_module("xl_lcoe.udfs", None), io.StringIO()
    windows.UDFS.generate_vba_wrapper("xl_lcoe.udfs", module, text, SimpleNamespace(Name="a.xlsm"))
    assert set(re.findall(r"(?m)^Function (\w+)\(", text.getvalue())) == set(CATALOGUE)
    assert "Function TAXFACTOR(discount_rate, tax_rate, Optional itc," in text.getvalue()
    assert not [
        d for d in pyvbaanalysis.analyze_module(text.getvalue()) if d.severity.value == "error"
    ]
    capex = windows.com_range(((2000.0,), (vba.COM_ERROR + 2042,), (None,)))
    found = windows.SERVER.CallUDF(
        "xl_lcoe.udfs", "LCOE", (capex, Decimal("0.2"), 0.07, 25, vba.COM_MISSING)
    )
    assert found == [[approx(at())], ["#N/A"], ["#VALUE!"]]
