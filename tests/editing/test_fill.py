"""`fill` and `recalc`: inputs are set, values are saved, and nothing else changes."""

import datetime
import io
import signal

import openpyxl
import pytest
import xlsxwriter
import xlwings
from openpyxl.worksheet.datavalidation import DataValidation
from pyopenvba import ExcelFile
from pytest import approx
from support import loops
from support.books import parts, rezip, written
from support.data import DATA, EXAMPLES, ROOT
from support.loops import COMMERCIAL, UTILITY
from support.office import Values

import xl_lcoe as x
from xl_lcoe.cli import main
from xl_lcoe.editing.fill_each import file_stems
from xl_lcoe.files import progress
from xl_lcoe.worksheet.calling import FUNCTIONS
from xl_lcoe.xlsx import package


def template(name):
    """Its committed file, which another test holds current. By name, it would be built anew."""
    return ROOT / "workbooks" / f"{name}.xlsx"


CALCULATOR = template("solar-lcoe-calculator")


@pytest.fixture
def model(tmp_path):
    """A user's model, from another library, with a chart, a comment and a strange part."""
    path = tmp_path / "model.xlsx"
    with xlsxwriter.Workbook(path) as workbook:
        inputs, results = workbook.add_worksheet("My inputs"), workbook.add_worksheet("Results")
        inputs.write_column("B1", [8760, 2, "note"])
        inputs.write_comment("B1", "per kW")
        inputs.data_validation(
            "B2", {"validate": "integer", "criteria": "between", "minimum": 1, "maximum": 9}
        )
        inputs.merge_range("D1:E1", "merged")
        workbook.define_name("cost", "='My inputs'!$B$1")
        workbook.define_name("span", "='My inputs'!$B$2")
        results.write_formula("A1", "=LCOE(cost,1,0,span)")
        results.write_formula("A2", "='My inputs'!B3&'My inputs'!C9")
        results.write_dynamic_array_formula("C1:D3", '=DEPSCHEDULE("SL"&span)')
        results.write_formula("F1", "=SUM(_xlfn.ANCHORARRAY(C1))+D4")
        chart = workbook.add_chart({"type": "line"})
        chart.add_series({"values": "=Results!$D$2:$D$3"})
        results.insert_chart("H2", chart)
    rezip(path, {"customXml/theirs.bin": bytes(range(256))})
    return path


def test_a_users_model_keeps_everything_else(model, out, run):
    before = model.read_bytes()
    sets = ["--set", "cost=$17,520", "SPAN=4 years", "--set", "'My inputs'!C9==1+1"]
    assert run("fill", model, *sets, "-o", out)[::2] == (0, "")
    found = Values(out)
    assert (found["Results!A1"], found["Results!A2"]) == (0.5, "note=1+1")
    assert found["Results!C2:D5"] == [1, 0.25, 2, 0.25, 3, 0.25, 4, 0.25]
    assert found["Results!F1"] == 11.25
    assert openpyxl.load_workbook(out)["My inputs"]["C9"].data_type == "s"
    old, new = parts(model), parts(out)
    assert list(old) == list(new) and model.read_bytes() == before
    assert {name for name in old if old[name] != new[name]} == {
        "xl/worksheets/sheet1.xml",
        "xl/worksheets/sheet2.xml",
        "xl/charts/chart1.xml",
    }
    assert new["xl/charts/chart1.xml"].count(b"<c:v>0.25</c:v>") == 2
    x.fill_workbook(out, {"span": 1}, out)
    assert Values(out)["Results!C2:D4"] == [1, 1, None, None, None, None]
    assert openpyxl.load_workbook(out)["Results"]["C1"].value.ref == "C1:D2"


def test_a_spill_with_no_room_has_no_value(model, out):
    with pytest.warns(UserWarning):
        warnings = x.fill_workbook(model, {"span": 5, "Results!D6": "mine"}, out)
    assert "Results!C1 has no saved value: its result has no room" in warnings[0]
    assert [Values(out)[f"Results!{cell}"] for cell in ("C2", "F1", "D6")] == [None, None, "mine"]


def test_a_call_that_a_script_wrote_spills(tmp_path, out):
    x.recalculate(written(tmp_path / "in.xlsx", "=LCOE({8760,17520},1,0,1)", "=B1*10"), out)
    assert Values(out)["Sheet!A1:B2"] == [1, 2, 20, None]
    assert b'cm="1"' in parts(out)["xl/worksheets/sheet1.xml"] and "xl/metadata.xml" in parts(out)


@pytest.mark.parametrize(
    "prefix",
    [
        "'C:\\Users\\Zoë\\XLSTART\\xl_lcoe.xlam'!",
        "xl_lcoe.xlam!",
        "[1]!",
        "_xludf.",
        "ORG.XLLCOE.FUNCTIONS.",
    ],
)
def test_calls_are_written_back_plainly(prefix, tmp_path, out):
    x.recalculate(
        written(tmp_path / "in.xlsx", f'="é[1]!LCOE("&{prefix}taxfactor(0, 0.5,,"NONE")'), out
    )
    assert (
        openpyxl.load_workbook(out).active["A1"].value.text
        == '="é[1]!LCOE("&TAXFACTOR(0, 0.5,,"NONE")'
    )
    assert Values(out)["Sheet!A1"] == "é[1]!LCOE(2"


def test_someone_elses_wacc_is_not_ours(tmp_path, out):
    with pytest.warns(UserWarning, match="WACC is not available"):
        x.recalculate(written(tmp_path / "a.xlsx", "='C:\\bank.xlam'!WACC(0,0.1,0)"), out)
    assert Values(out)["Sheet!A1"] is None
    own = [("WACC", "_xlfn.LAMBDA(_xlpm.a,_xlpm.b,_xlpm.c,7)")]
    x.recalculate(written(tmp_path / "b.xlsx", "=WACC(0,0.1,0)", names=own), out)
    assert Values(out)["Sheet!A1"] == 7


def test_macros_are_kept_and_may_hide_a_function(tmp_path):
    source, out = tmp_path / "in.xlsm", tmp_path / "out.xlsm"
    with ExcelFile(f"{xlwings.__path__[0]}/quickstart.xlsm") as macros:
        macros.set_module(
            "Module1", "Public Function Payback(a)\r\nPayback = 7\r\nEnd Function\r\n"
        )
        macros.save(source)
    workbook = openpyxl.load_workbook(source, keep_vba=True)
    workbook.active["A1"], workbook.active["A2"] = "=LCOE(8760,1,0,1)", "=PAYBACK({-1,1})"
    workbook.save(source)
    with pytest.warns(UserWarning, match="A2 has no saved value"):
        x.recalculate(source, out)
    assert Values(out)["Sheet1!A1:A2"] == [1, None]
    assert parts(out)["xl/vbaProject.bin"] == parts(source)["xl/vbaProject.bin"]
    with pytest.raises(x.InputError, match=r"must end in \.xlsm"):
        x.recalculate(source, tmp_path / "out.xlsx")


def test_shared_formulas_dates_and_cells_without_addresses(tmp_path, out):
    source = written(tmp_path / "in.xlsx", 0)
    rows = (
        '<row><c><v>1</v></c><c><f t="shared" ref="B1:B2" si="0">A1*2</f><v>9</v></c></row>'
        '<row><c><v>2</v></c><c><f t="shared" si="0"/><v>9</v></c></row>'
    )
    namespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    rezip(
        source,
        {
            "xl/worksheets/sheet1.xml": (
                f'<worksheet xmlns="{namespace}"><sheetData>{rows}</sheetData></worksheet>'
            )
        },
    )
    x.fill_workbook(source, {"Sheet!A2": datetime.date(2020, 1, 1)}, out)
    assert Values(out)["Sheet!B1:B2"] == [2, 87662]


def test_text_dates_and_list_items(tmp_path, out):
    workbook = openpyxl.Workbook()
    workbook.active.append(["old", "old", 1, "A+"])
    workbook.active.add_data_validation(DataValidation("list", formula1='"A+,A-"', sqref="D1"))
    workbook.save(out)
    values = {"A1": "H2", "B1": "3M", "C1": "2020-01-01", "D1": "A-"}
    x.fill_workbook(out, {f"Sheet!{cell}": value for cell, value in values.items()}, out)
    assert Values(out)["Sheet!A1:D1"] == ["H2", "3M", 43831, "A-"]
    with pytest.raises(x.InputError, match="must be one of"):
        x.fill_workbook(out, {"Sheet!D1": "A"}, out)


def test_a_template_takes_labels_units_and_words(run, out):
    sets = [
        "scenario=utility silicon",
        "WACC (%)=6",
        "CAPEX ($/W)=1,5",
        "life=25 years",
        "depreciation=7-year MACRS",
        "degrade_first_year=no",
    ]
    assert run("fill", CALCULATOR, "--set", *sets, "--decimal", ",", "-o", out)[::2] == (0, "")
    changes = {
        "discount_rate": 0.06,
        "capex": 1500,
        "life": 25,
        "depreciation": "MACRS7",
        "degrade_first_year": False,
    }
    found = Values(out)
    assert [found["lcoe_per_kwh"], found["add_in_lcoe"]] == approx(
        [loops.lcoe(UTILITY | changes)] * 2
    )


def test_a_range_takes_a_list_and_is_cleared_below(run, out):
    assert (
        run("fill", "learning-curve", "--set", "cumulative=1;2;4", "cost=100;80;64", "-o", out)[0]
        == 0
    )
    assert Values(out)["learning_rate"] == approx(0.2)


def test_a_template_saved_by_libreoffice_still_fills(office, tmp_path, out, run):
    x.fill_workbook(CALCULATOR, {"degrade_first_year": False, "life": 20}, tmp_path / "first.xlsx")
    [saved] = office.convert([tmp_path / "first.xlsx"])
    assert x.fill_workbook(saved, {"degrade_first_year": True, "itc": "10%"}, out) == []
    assert Values(out)["lcoe_per_kwh"] == approx(loops.lcoe(COMMERCIAL | {"life": 20, "itc": 0.1}))
    assert "If you meant 40%" in run("fill", saved, "--set", "tax_rate=40", "-o", out)[2]


@pytest.mark.parametrize(
    "name",
    [
        "grid-parity",
        "cost-of-risk",
        "investment-appraisal",
        "learning-curve",
        "method-comparison",
        "project-finance",
    ],
)
def test_every_template_recalculates_after_libreoffice(name, office, tmp_path, out):
    (tmp_path / "t.xlsx").write_bytes(template(name).read_bytes())
    assert x.recalculate(office.convert([tmp_path / "t.xlsx"])[0], out) == []
    assert Values(out)["check_status"] == "All checks pass"


def test_a_template_of_format_1_still_fills(out):
    """The file was filled and saved with format version 1. It must never be regenerated."""
    assert (
        x.fill_workbook(DATA / "format-1" / "solar-lcoe-calculator.xlsx", {"life": 20}, out) == []
    )
    assert Values(out)["lcoe_per_kwh"] == approx(loops.lcoe(UTILITY | {"capex": 1100, "life": 20}))


def test_a_newer_format_is_refused(out):
    workbook = openpyxl.load_workbook(template("grid-parity"))
    sheet, cell = next(workbook.defined_names["template_format"].destinations)
    workbook[sheet][cell] = 2
    workbook.save(out)
    with pytest.raises(x.InputError, match="upgrade xl_lcoe"):
        x.recalculate(out, out)


@pytest.mark.parametrize(
    ("book", "setting", "message"),
    [
        (CALCULATOR, "capx=1", "Did you mean capex"),
        (CALCULATOR, "capacity_factor=19.9", "If you meant 19.9%"),
        (CALCULATOR, "life=101", "at most 100"),
        (CALCULATOR, "life=soon", "not a number"),
        (CALCULATOR, "discount_rate=7,5%", "decimal mark"),
        (CALCULATOR, "scenario=Coal", "must be one of Utility - Silicon"),
        (CALCULATOR, "lcoe_cents=1", "holds a formula"),
        (CALCULATOR, "Calculatr!D8=1", "Did you mean Calculator"),
        (CALCULATOR, "life", "NAME=VALUE"),
        (template("project-finance"), "debt_years=45", "from 1 year to the life"),
        (template("project-finance"), "life=", "Life (Finance!B9) must be"),
        (template("grid-parity"), "capex=2 $/W", "unit is not known"),
        ("grid-party", "life=1", "Did you mean grid-parity"),
        (None, "span=10", "between 1 and 9"),
        (None, "Results!D2=1", "holds a formula"),
        (None, "My inputs!E1=1", "merged cell"),
        (None, "B1=1", "name the sheet"),
        (None, "cost=2k", "unit is not known"),
        (None, "cost=n/a", "start it with '"),
        (None, "cost=2020-13-01", "not a date"),
        (None, "cost=1e999", "cell can hold"),
    ],
)
def test_refusals(book, setting, message, model, out, run):
    out.write_bytes(b"earlier")
    status, _, errors = run("fill", book or model, "--set", setting, "-o", out)
    assert status == 1 and message in errors and out.read_bytes() == b"earlier"


def test_files_that_cannot_be_read(model, out, run, tmp_path):
    ole = b"\xd0\xcf\x11\xe0" + bytes(600)
    sheet = parts(model)["xl/worksheets/sheet1.xml"]
    for data, message in [
        (ole, "old .xls format"),
        (ole + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (model.read_bytes()[:2000], "cut short"),
        (b"a,b\n", "not an Excel workbook"),
        (b"", "not an Excel workbook"),
    ]:
        (tmp_path / "bad.xlsx").write_bytes(data)
        assert message in run("recalc", tmp_path / "bad.xlsx", "-o", out)[2]
    rezip(model, {"xl/worksheets/sheet1.xml": sheet[:300]})
    assert "damaged" in run("recalc", model, "-o", out)[2]
    assert "no such file" in run("recalc", tmp_path / "none.xlsx", "-o", out)[2]
    assert not out.exists()


def test_a_locked_or_interrupted_output_stays_whole(model, out, run, monkeypatch):
    out.write_bytes(b"earlier")
    (lock := out.with_name("~$out.xlsx")).touch()
    assert "open in a spreadsheet program" in run("recalc", model, "-o", out)[2]
    lock.unlink()

    def interrupted(file, _):
        file.write(b"half")
        raise KeyboardInterrupt

    monkeypatch.setattr(package, "write_zip", interrupted)
    assert run("recalc", model, "-o", out)[0] == 130
    assert out.read_bytes() == b"earlier" and {p.name for p in out.parent.iterdir()} == {
        "model.xlsx",
        "out.xlsx",
    }


def test_trouble_inside_a_function_is_never_saved_as_a_value(
    tmp_path, out, run, monkeypatch, ctrl_c
):
    source = written(tmp_path / "in.xlsx", "=IFERROR(LCOE(1),0)")
    monkeypatch.setitem(FUNCTIONS, "LCOE", lambda _: signal.raise_signal(signal.SIGINT))
    assert run("recalc", source, "-o", out)[0] == 130
    monkeypatch.setitem(FUNCTIONS, "LCOE", lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        x.recalculate(source, out)
    assert not out.exists()


def test_a_workbook_for_each_plant(run, tmp_path):
    table, folder = tmp_path / "t.csv", tmp_path / "books"
    table.write_text(
        "name,capex,capacity_factor,discount_rate,life\n../a:b,8760,1,0,1\n../A/B,8760,1,0,2\n"
    )
    assert run("fill", CALCULATOR, "--from", table, "--set", "grid_price=0.7", "-o", folder)[
        ::2
    ] == (0, "")
    found = {p.name: (Values(p)["lcoe_per_kwh"], Values(p)["parity"]) for p in folder.iterdir()}
    assert found == {
        "a b.xlsx": (1, "No"),
        "A B (2).xlsx": (0.5, "Yes"),
    }  # and no preset's tax or O&M
    table.write_text(table.read_text() + "old,1,1,0,150\n")
    status, _, errors = run("fill", CALCULATOR, "--from", table, "-o", tmp_path / "none")
    assert status == 1 and "old: life: 150" in errors and not (tmp_path / "none").exists()
    assert (
        "does not take a plant"
        in run("fill", "grid-parity", "--from", EXAMPLES / "plants.csv", "-o", folder)[2]
    )


def test_a_terminal_gets_a_progress_bar(tmp_path, monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr("sys.stderr", terminal)
    monkeypatch.setattr(progress, "_DELAY", 0)
    table, folder = str(EXAMPLES / "plants.csv"), str(tmp_path / "books")
    assert main(["fill", "method-comparison", "--from", table, "-o", folder]) == 0
    assert "0/5" in terminal.getvalue()


def test_file_names_are_safe_and_distinct():
    stems = list(
        file_stems(["CON", "nul.txt", "", "..", "é" * 300, "x", "X", "x (2)", "-rf", "a\0b"])
    )
    assert stems == [
        "_CON",
        "_nul.txt",
        "plant",
        "plant (2)",
        "é" * 50,
        "x",
        "X (2)",
        "x (2) (2)",
        "rf",
        "a b",
    ]
