"""What holds for every template: it is current, sound, and LibreOffice gets its saved values."""

import re
import zipfile
from functools import cached_property

import openpyxl
import pytest
from openpyxl.utils import get_column_letter
from support.data import ROOT
from support.office import Values, cells, nearly
from support.retyping import retyped

from xl_lcoe.books.templates import TEMPLATES, build_template
from xl_lcoe.calc.circles import in_circles
from xl_lcoe.calc.live_book import LiveBook
from xl_lcoe.worksheet.calling import FUNCTIONS
from xl_lcoe.xlsx.package import Package

NATIVE = [name for name in TEMPLATES if name not in ("function-tour", "portable-functions")]
MOST_INPUTS_IN_A_GROUP = 9


class Template:
    """A committed template. It is read only once, as that takes seconds."""

    def __init__(self, name):
        self.name = name
        self.path = ROOT / "workbooks" / f"{name}.xlsx"

    @cached_property
    def saved(self):
        return Values(self.path)

    @cached_property
    def formulas(self):
        return openpyxl.load_workbook(self.path)


def each_of(names):
    """Parameters that keep the tests of one template together on one worker."""
    return [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in names]


@pytest.fixture(scope="module", params=each_of(TEMPLATES))
def template(request):
    return Template(request.param)


def layout(path):
    """Every part without its numbers, whose last digit may differ between processors."""
    with zipfile.ZipFile(path) as archive:
        return {
            part: re.sub(rb"<v>[^<]*</v>", b"", archive.read(part)) for part in archive.namelist()
        }


def test_the_committed_workbook_is_current_and_builds_repeat(template, out, run):
    assert run("template", template.name, "-o", out)[0] == 0
    if out.read_bytes() == template.path.read_bytes():
        return  # this build repeats the committed one to the byte, which shows both
    assert out.read_bytes() == build_template(template.name).to_bytes()
    stale = "run: python -m xl_lcoe.regenerate"
    assert layout(out) == layout(template.path), stale
    assert template.saved.all() == nearly(Values(out).all(), rel=1e-11, abs=1e-9), stale


def test_no_other_workbook_is_committed():
    assert {path.stem for path in (ROOT / "workbooks").glob("*.xlsx")} == set(TEMPLATES)


def test_it_is_sound(template):
    saved = template.saved
    assert (saved["template_name"], saved["template_format"]) == (template.name, 1)
    assert (saved["check_status"], saved["input_doubts"]) == ("All checks pass", None)
    for sheet in template.formulas:
        assert sheet.sheet_state == "visible"
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            value = saved.workbook[sheet.title][cell.coordinate]
            assert value.data_type != "e" and (value.value is not None or '""' in cell.value)
            assert not re.search(
                r"OFFSET|INDIRECT|_xlfn|\[", getattr(cell.value, "text", cell.value)
            )


def test_a_long_list_of_inputs_stands_in_groups_with_the_rarely_used_last(template):
    """A list is inputs with a defined name each, in rows that follow one another."""
    workbook = template.formulas
    inputs = set()
    for name, defined in workbook.defined_names.items():
        if defined.type == "RANGE" and ":" not in defined.attr_text:
            [cell] = cells(workbook, name)
            if cell.style == "LCOE input":
                inputs.add(cell)
    for cell in inputs:
        below = [cell.offset(row=step) for step in range(MOST_INPUTS_IN_A_GROUP + 1)]
        assert not inputs.issuperset(below), cell
    for sheet in workbook:
        last_input = max((cell.row for cell in inputs if cell.parent is sheet), default=0)
        headings = [cell.value for cell in sheet["A"][:last_input] if cell.style == "LCOE heading"]
        are_rare = [heading.startswith("Rarely used") for heading in headings]
        assert are_rare == sorted(are_rare), sheet.title


@pytest.mark.parametrize("template", each_of(NATIVE), indirect=True)
def test_libreoffice_computes_the_saved_values(template, office):
    saved = template.saved
    [live] = retyped(office, template.path, [{}], [], saved.workbook.sheetnames)
    found = {
        (sheet, f"{get_column_letter(column)}{row}"): value
        for sheet, rows in live.sheets.items()
        for row, values in enumerate(rows, 1)
        for column, value in enumerate(values, 1)
        if value != ""
    }
    expected = saved.all()
    if template.name == "solar-lcoe-calculator":  # its cross-check needs the add-in
        [cell] = cells(saved.workbook, "add_in_lcoe")
        for place in ("Support", cell.coordinate), ("Support", f"A{cell.row + 1}"):
            del found[place], expected[place]
    assert found.keys() == expected.keys()
    unequal = [place for place in found if found[place] != expected[place]]
    assert {p: found[p] for p in unequal} == nearly({p: expected[p] for p in unequal})
    assert template.formulas.worksheets[0]._charts


def test_no_formula_names_itself_however_far_round(template):
    """Even in a branch that is not taken with the example's inputs."""
    calculation = LiveBook(Package.open(template.path), FUNCTIONS)
    calculation.load()
    assert in_circles(calculation, range(len(calculation.formulas))) == set()
