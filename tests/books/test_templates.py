"""What holds for every template: it is current, sound, and LibreOffice gets its saved values."""

import re
import zipfile

import openpyxl
import pytest
from support.data import ROOT
from support.office import Values, cells, nearly

from xl_lcoe.books.templates import TEMPLATES, build_template
from xl_lcoe.calc.circles import in_circles
from xl_lcoe.calc.live_book import LiveBook
from xl_lcoe.worksheet.calling import FUNCTIONS
from xl_lcoe.xlsx.package import Package

NATIVE = [name for name in TEMPLATES if name not in ("function-tour", "portable-functions")]


def committed(name):
    return ROOT / "workbooks" / f"{name}.xlsx"


def layout(path):
    """Every part without its numbers, whose last digit may differ between processors."""
    with zipfile.ZipFile(path) as archive:
        return {
            part: re.sub(rb"<v>[^<]*</v>", b"", archive.read(part)) for part in archive.namelist()
        }


@pytest.mark.parametrize("name", TEMPLATES)
def test_the_committed_workbook_is_current_and_builds_repeat(name, tmp_path, run):
    path = tmp_path / "new.xlsx"
    assert run("template", name, "-o", path)[0] == 0
    assert path.read_bytes() == build_template(name).to_bytes()
    stale = "run: python -m xl_lcoe.regenerate"
    assert layout(path) == layout(committed(name)), stale
    assert Values(committed(name)).all() == nearly(Values(path).all(), rel=1e-11, abs=1e-9), stale


def test_no_other_workbook_is_committed():
    assert {path.stem for path in (ROOT / "workbooks").glob("*.xlsx")} == set(TEMPLATES)


@pytest.mark.parametrize("name", TEMPLATES)
def test_it_is_sound(name):
    saved, workbook = Values(committed(name)), openpyxl.load_workbook(committed(name))
    assert (saved["template_name"], saved["template_format"]) == (name, 1)
    assert (saved["check_status"], saved["input_doubts"]) == ("All checks pass", None)
    for sheet in workbook:
        assert sheet.sheet_state == "visible"
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            value = saved.workbook[sheet.title][cell.coordinate]
            assert value.data_type != "e" and (value.value is not None or '""' in cell.value)
            assert not re.search(
                r"OFFSET|INDIRECT|_xlfn|\[", getattr(cell.value, "text", cell.value)
            )


@pytest.mark.parametrize("name", NATIVE)
def test_libreoffice_computes_the_saved_values(name, office, tmp_path):
    [live] = office.recalculate(committed(name), [{}], tmp_path)
    cross_check = set()
    if name == "solar-lcoe-calculator":  # the add-in is not loaded
        (cell,) = cells(live.workbook, "add_in_lcoe")
        cross_check = {("Support", cell.coordinate), ("Support", f"A{cell.row + 1}")}
    expected = nearly(Values(committed(name)).all())
    assert {c: v for c, v in live.all().items() if c not in cross_check} == {
        c: v for c, v in expected.items() if c not in cross_check
    }
    assert openpyxl.load_workbook(committed(name)).worksheets[0]._charts


@pytest.mark.parametrize("name", TEMPLATES)
def test_no_formula_names_itself_however_far_round(name):
    """Even in a branch that is not taken with the example's inputs."""
    calculation = LiveBook(Package.open(ROOT / "workbooks" / f"{name}.xlsx"), FUNCTIONS)
    calculation.load()
    assert in_circles(calculation, range(len(calculation.formulas))) == set()
