"""What Excel would object to, as far as that can be known without it."""

import re
import shutil

import openpyxl
import pytest
from support.books import edit_part, parts
from support.data import EXAMPLES, PACK, ROOT, shared
from support.headlines import HEADLINES
from support.office import Values, cells
from support.validator import findings

import xl_lcoe as x
from xl_lcoe.books.templates import TEMPLATES
from xl_lcoe.editing.setting import Setter
from xl_lcoe.xlsx.package import Package

STUDY = ("study", ROOT / "workbooks" / "storage-cost.xlsx", "--get", "lcos_per_kwh")
MADE = {
    "report": ("report", "--example", "--price", 0.07),
    "pack": ("report", "--example", *PACK),
    "grid": (*STUDY, "--vary", "hours=2;4", "--vary", "cycles=100;300;1e9"),
    "line": (*STUDY, "--vary", "cycles=100;1e9;300"),
    "tornado": (*STUDY, "--tornado", "hours", "--tornado", "cycles"),
    "monte-carlo": (
        *("study", ROOT / "workbooks" / "method-comparison.xlsx", "--get", "pre_tax_per_kwh"),
        *("--uncertainty", EXAMPLES / "uncertainty.csv", "--trials", 20),
    ),
}
SMALL = ("crest", "rm3", "nrel-landbos", "solar-finance", "jedi")


def template(name):
    return ROOT / "workbooks" / f"{name}.xlsx"


def text_in_lines(path):
    """The cells of a line or scatter chart that hold text or could, which Excel draws as 0."""
    areas = []
    for part, xml in parts(path).items():
        if "/charts/" in part:
            for _, chart in re.findall(r"<(line|scatter)Chart>(.*?)</\1Chart>", xml.decode()):
                areas += re.findall(r"<(?:val|yVal)><numRef><f>(.*?)</f>", chart)
    if not areas:
        return []
    workbook = openpyxl.load_workbook(path)
    found = []
    for area in areas:
        for cell in cells(workbook, area.replace("'", "")):
            gives_text = cell.data_type == "f" and re.search(r',"[^"]*"[,)]', str(cell.value))
            if gives_text or cell.data_type == "s":
                found.append((area, cell.value))
    return found


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_is_valid_and_no_line_is_drawn_through_text(name):
    assert not findings(template(name))
    assert not text_in_lines(template(name))


@pytest.mark.parametrize("name", MADE)
def test_so_are_reports_and_studies(name, run, out):
    assert run(*MADE[name], "-o", out)[0] == 0
    assert not findings(out)
    assert not text_in_lines(out)


@pytest.mark.parametrize(
    "part, old, new",
    [
        ("xl/worksheets/sheet1.xml", "<sheetData>", "<sheetData><c/>"),
        ("xl/charts/chart1.xml", '<barDir val="col"', '<barDir val="up"'),
    ],
)
def test_a_planted_fault_is_found(part, old, new, out):
    shutil.copy(template("storage-cost"), out)
    edit_part(out, part, old, new)
    assert {found for found, _ in findings(out)} == {f"/{part}"}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "model", [each for each in HEADLINES if each.file.startswith(SMALL)], ids=lambda each: each.file
)
def test_a_filled_model_has_no_finding_that_its_original_lacked(model, tmp_path):
    path, filled = shared(f"models/{model.file}"), tmp_path / model.file
    before = findings(path)
    (saved,) = Setter(Package.open(path)).values(model.input)
    x.fill_workbook(path, {model.input: saved * 1.1}, filled)
    assert not findings(filled) - before


def test_a_list_of_true_and_false_points_at_cells_and_so_works_in_any_language():
    path = template("project-finance")
    lists = [
        rule.formula1
        for sheet in openpyxl.load_workbook(path)
        for rule in sheet.data_validations.dataValidation
    ]
    assert "truth_values" in lists and not any("TRUE" in each for each in lists)
    assert [value is True for value in Values(path)["truth_values"]] == [True, False]
