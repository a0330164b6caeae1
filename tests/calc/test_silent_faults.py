"""A fault of the evaluator's is spelled around or declined, and a doubt outlasts a fill.

The workbooks of `data/models/` have one sheet, S. Their right values follow from their formulas.
"""

import shutil

import pytest
import xlsxwriter
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx
from support.books import edit_part, parts, saved_by_excel
from support.data import DATA
from support.office import Values

import xl_lcoe as x
from xl_lcoe.xlsx.doubted import doubted_places, note_doubted
from xl_lcoe.xlsx.package import Package

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MODELS = DATA / "models"


def test_a_range_may_end_within_a_spill_in_one_fill_after_another(out):
    assert x.fill_workbook(MODELS / "twice.xlsx", {"S!E1": 2}, out) == []
    assert Values(out)["S!A2"] == 2 + 4
    assert x.fill_workbook(out, {"S!E1": 1}, out) == []
    assert Values(out)["S!A2"] == 1 + 2


def test_running_totals_over_a_spill_follow_one_fill_after_another(out):
    assert x.fill_workbook(MODELS / "keptspill.xlsx", {"S!E1": 2}, out) == []
    assert Values(out)["S!A3"] == 2 * (1 + 3 + 6)
    assert x.fill_workbook(out, {"S!E1": 6}, out) == []
    assert Values(out)["S!A3"] == 6 * (1 + 3 + 6)


def test_a_spill_that_keeps_its_saved_values_is_read_whole(tmp_path, out):
    source = shutil.copy(MODELS / "keptspill.xlsx", tmp_path)
    edit_part(source, "xl/worksheets/sheet1.xml", "_xlfn.BYCOL(", "MACRO(")
    (warning,) = x.fill_workbook(source, {"S!E1": 2}, out)
    assert warning.startswith("S!A2 keeps its saved value")
    assert Values(out)["S!A3"] == 2 * (1 + 3 + 6)


def test_a_branch_that_the_saved_inputs_did_not_take(out):
    assert x.fill_workbook(MODELS / "untaken.xlsx", {"S!E1": 1}, out) == []
    assert Values(out)["S!A2"] == 1 + 3 + 6


def test_a_spill_serves_as_a_reference(out):
    assert x.recalculate(MODELS / "bycol_spill.xlsx", out) == []
    found = Values(out)
    assert found["S!A2:C2"] == found["S!A4:C4"] == [1, 3, 6]
    assert [found["S!A3"], *found["S!A5:A7"]] == [10, 3, 3, 5]


def test_stale_values_are_refreshed_by_the_option_that_the_warning_names(out):
    (warning,) = x.recalculate(MODELS / "stale.xlsx", out)
    assert "--trust-formulas" in warning and Values(out)["S!A3"] == approx(12.4 / 1.45)
    assert x.recalculate(out, out, trust_formulas=True) == []
    assert Values(out)["S!A3:A4"] == approx([12.4 / 1.2, 2 * 12.4 / 1.2])
    assert x.fill_workbook(out, {"S!A1": 2}, out) == []
    assert Values(out)["S!A3"] == approx(6.2)


def test_formulatext_and_isformula(out):
    assert x.recalculate(MODELS / "formulatext.xlsx", out) == []
    assert Values(out)["S!A3:A4"] == ["=A1*2", 1]


def test_each_copy_of_a_shared_formulatext_shows_its_own_cell(tmp_path, out):
    source = shutil.copy(MODELS / "formulatext.xlsx", tmp_path)
    sheet = "xl/worksheets/sheet1.xml"
    edit_part(source, sheet, "<f>_xlfn.FORMULAT", '<f t="shared" si="0" ref="A3:A4">_xlfn.FORMULAT')
    edit_part(source, sheet, "<f>IF(_xlfn.ISFORMULA(A2),1,0)</f>", '<f t="shared" si="0"/>')
    assert x.recalculate(source, out) == []
    assert Values(out)["S!A3:A4"] == ["=A1*2", "=FORMULATEXT(A2)"]


def test_a_tables_header_is_refused_and_its_body_is_not(out):
    with pytest.raises(x.InputError, match="S!B1 is a header of the Table at A1:B3"):
        x.fill_workbook(MODELS / "table_header.xlsx", {"S!B1": 2030}, out)
    assert not out.exists()
    assert x.fill_workbook(MODELS / "table_header.xlsx", {"S!A2": 1000}, out) == []
    assert Values(out)["S!D1"] == 1000 + 2500


def test_merged_cells_stop_a_spill_until_it_is_short_enough(out):
    (warning,) = x.fill_workbook(MODELS / "spill_into_merged.xlsx", {"S!A1": 4}, out)
    assert "S!C1 has no saved value: it gives #SPILL!" in warning and "cells at C3:D4" in warning
    assert [*Values(out)["S!C1:C4"], Values(out)["S!F1"]] == [None] * 5
    assert x.fill_workbook(out, {"S!A1": 2}, out) == []
    assert Values(out)["S!F1"] == 1 + 2


def test_nothing_spills_in_a_table(out):
    in_table, on_merged = sorted(x.recalculate(MODELS / "spill_in_table.xlsx", out))
    assert "S!C2 has no saved value: it gives #SPILL!" in in_table and "the Table" in in_table
    assert "S!E2 has no saved value: it gives #SPILL!" in on_merged
    assert Values(out)["S!C2:C3"] == [None, None]


def test_a_doubt_lasts_until_a_spreadsheet_program_saves_the_file(office, out):
    x.fill_workbook(MODELS / "stale.xlsx", {"S!A1": 2}, out)
    for divisor in (1.2, 4):
        (warning,) = x.fill_workbook(out, {"S!A1": divisor}, out)
        assert warning.startswith("S!A3 has no saved value: we do not get Excel's value")
        assert Values(out)["S!A3:A4"] == [None, None]
    (saved,) = office.convert([out])
    assert Values(saved)["S!A3"] == approx(12.4 / 4)
    assert x.fill_workbook(saved, {"S!A1": 2}, out) == []
    assert Values(out)["S!A3"] == approx(12.4 / 2)


def test_the_note_of_doubts_takes_any_sheets_name_and_adds_no_part(out):
    package, places = Package.open(MODELS / "stale.xlsx"), {"Q1 -- Q2 & é-!A1", "S!A3"}
    note_doubted(package, places)
    package.save(out)
    assert doubted_places(Package.open(out)) == places
    assert parts(out).keys() == parts(MODELS / "stale.xlsx").keys()


def test_a_formula_that_follows_a_draw_is_checked_with_the_saved_draw(tmp_path, out):
    cells = {"A1": 1, "B1": ("=RAND()", 0.25), "B2": ("=B1+A1", 7)}
    (warning,) = x.fill_workbook(saved_by_excel(tmp_path / "in.xlsx", cells), {"S!A1": 2}, out)
    assert warning.startswith("S!B2 has no saved value") and "(1.25, and not 7)" in warning
    assert Values(out)["S!B1"] != 0.25


NAMES = {
    "first": "S!$B$1",
    "block": "S!$B$1:$B$3",
    "alias": "block",
    "growing": "OFFSET(S!$B$1,0,0,3,1)",
    "both": "S!$B$1:$B$2,S!$C$1:$C$2",
    "looked_up": "SUM(VLOOKUP(2,S!$B$1:$C$3,{1,2},0))",
    "spilled": "_xlfn.ANCHORARRAY(S!$A$1)",
    "shifted": "_xlfn.LAMBDA(_xlpm.by,OFFSET(block,_xlpm.by,0,1,1))",
    "picked": "_xlfn.LAMBDA(_xlpm.at,VLOOKUP(2,S!$B$1:$C$3,_xlpm.at,0))",
    "unfinished": "1+",
}
SPILL = "_xlfn.ANCHORARRAY(A1)"
# Left to itself, formulon gives an error or a wrong number for each. LibreOffice is the judge.
SPELLED_AROUND = [
    "OFFSET(first,1,1)",
    "SUM(OFFSET(block,0,1))",
    "SUM(OFFSET(alias,0,1))",
    "SUM(OFFSET(growing,0,1))",
    "SUM(OFFSET(B1:INDEX(B1:B3,2),0,1))",
    "SUM(ROW(block))+COLUMN(first)",
    'CELL("row",first)',
    "IF(ISREF(block),1,0)",
    "_xlfn.AGGREGATE(9,6,block)",
    "SUM(both)",
    'SUM(ROW(INDIRECT("B2:B3")))',
    "SUM(VLOOKUP(2,B1:C3,{1,2},0))",
    "SUM(HLOOKUP(1,B1:C3,{2;3},0))",
    "SUM(LOOKUP(LOOKUP(B1:B3,B1:B3,C1:C3),C1:C3,B1:B3))",
    "SUMPRODUCT(RANK(B1:B3,B1:B3),C1:C3)",
    "INDEX(FREQUENCY(B1:B3,2),1)",
    "SUM(TREND(C1:C3,,4))",
    "INDEX(LINEST(C1:C3,,TRUE),1,1)",
    'LEN(ADDRESS(1,1,,,"S"))',
]
# LibreOffice 7.4 lacks these or takes them otherwise, so they are worked out from the cells.
WORKED_OUT = {
    "looked_up": 2 + 20,
    "INDEX(FREQUENCY(-_xlfn.TOCOL(B1:B3,1),-2),1)": 2,  # its brackets hold no union
    "SUM(NPV({0,1},C1:C3))": 70 + (10 / 2 + 20 / 4 + 40 / 8),
    f"SUM(ROW({SPILL}))": 1 + 2 + 3,
    "SUM(A1:INDEX(spilled,2))": 1 + 2,
    "SUM(_xlfn.MAP(block,_xlfn.LAMBDA(_xlpm.cell,SUM(B1:_xlpm.cell))))": 1 + 3 + 6,
    "_xlfn.LET(_xlpm.cells,block,SUM(OFFSET(_xlpm.cells,0,1)))": 70,
    "SUMPRODUCT(_xlfn.LET(_xlpm.cells,B1:B3,_xlpm.cells),C1:C3)": 10 + 40 + 120,
    "_xlfn.PERCENTOF(B1:B2*1,B1:B3*1)": 3 / 6,
    "shifted(1)+picked(2)": 2 + 20,
    '_xlfn.NUMBERVALUE("1,000.5",,",")': 1000.5,
    'LEN(_xlfn.TEXTAFTER("a,bc",",",,,,"x"))': 2,
    "LEN(_xlfn.FORMULATEXT(A1))": len("=SEQUENCE(3)"),
}
DECLINED = {
    "SUBTOTAL(9,OFFSET(B1,0,0,{1;2;3}))": "OFFSET cannot take an array",
    'SUMPRODUCT(N(INDIRECT("C"&ROW(B1:B3))))': "INDIRECT cannot take an array",
    "SUM(shifted({0;1}))": "OFFSET cannot take an array",
    "SUM(picked({1,2}))": "VLOOKUP cannot take an array",
    "SUM(VLOOKUP(B1:B3,B1:C3,{1,2},0))": "VLOOKUP cannot take an array",
    "SUM(B1:_xlfn.TAKE(B1:B3,2))": "a range cannot take a reference from TAKE",
    "ROW(_xlfn.LET(_xlpm.cell,B2,_xlpm.cell))": "ROW cannot take a reference from LET",
    "SUM(_xlfn.VSTACK(S:T!B1:B2))": "VSTACK cannot take a range through several sheets",
    "VDB(100,10,5,0,1,,TRUE)": "VDB cannot take an empty factor",
    "unfinished": "the name unfinished cannot be read",
}


def model(path, formulas):
    """B1:B3 and the spill at A1 hold 1, 2 and 3. The formulas are arrays in column J."""
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet("S")
        workbook.add_worksheet("T")
        sheet.write_dynamic_array_formula("A1:A3", "=_xlfn.SEQUENCE(3)", None, "")
        sheet.write_column("B1", [1, 2, 3])
        sheet.write_column("C1", [10, 20, 40])
        for name, text in NAMES.items():
            workbook.define_name(name, f"={text}")
        for row, formula in enumerate(formulas, 1):
            sheet.write_array_formula(f"J{row}:J{row}", f"{{={formula}}}", None, "")
    return path


def results(path, formulas):
    return dict(zip(formulas, Values(path)[f"S!J1:J{len(formulas)}"], strict=True))


def test_faults_that_are_spelled_around_agree_with_libreoffice(office, tmp_path, out):
    source = model(tmp_path / "in.xlsx", SPELLED_AROUND)
    assert x.recalculate(source, out) == []
    edit_part(source, "xl/workbook.xml", "$B$2,S!", "$B$2~S!")  # its spelling of a union
    theirs = results(office.convert([source])[0], SPELLED_AROUND)
    assert results(out, SPELLED_AROUND) == approx(theirs)


def test_faults_that_are_spelled_around_give_what_the_cells_imply(tmp_path, out):
    assert x.recalculate(model(tmp_path / "in.xlsx", WORKED_OUT), out) == []
    assert results(out, WORKED_OUT) == approx(WORKED_OUT)


@pytest.mark.parametrize("formula", DECLINED)
def test_a_fault_that_remains_is_not_left_for_iferror_to_hide(formula, tmp_path, out):
    source = model(tmp_path / "in.xlsx", [f"IFERROR({formula},0)"])
    (warning,) = x.recalculate(source, out, trust_formulas=True)
    assert warning.startswith(f"S!J1 has no saved value: {DECLINED[formula]}")
    assert Values(out)["S!J1"] is None


def test_a_known_fault_counts_even_where_the_saved_value_agrees(tmp_path, out):
    formula = "=IF(A1=1,COUNT(SUMPRODUCT(N(OFFSET(A1,{0;1},0)))),0)"
    source = saved_by_excel(tmp_path / "in.xlsx", {"A1": 0, "B1": (formula, 0)})
    (warning,) = x.fill_workbook(source, {"S!A1": 1}, out)
    assert warning.startswith("S!B1 has no saved value: OFFSET cannot take an array")


def test_an_ordinary_formula_takes_one_cell_of_a_range_and_so_has_no_such_fault(tmp_path, out):
    cells = {"A1": 1, "A2": 2, "A3": 30, "B1": ("=OFFSET(A1,A1:A2,0)", 2)}
    assert x.fill_workbook(saved_by_excel(tmp_path / "in.xlsx", cells), {"S!A1": 2}, out) == []
    assert Values(out)["S!B1"] == 30


# A formula over two earlier cells, and what Excel makes of it. Its SUM stands for any function
# that we get wrong without knowing.
KINDS = {
    "={a}+{b}": lambda a, b: a + b,
    "=SUM({a},{b})": lambda a, b: a + b + 1,
    "=IFERROR(MACRO({a},{b}),0)": lambda a, b: a * b,
    "=IF({a}>2,{b},1)": lambda a, b: b if a > 2 else 1,
}
LINKS = st.tuples(st.sampled_from(list(KINDS)), st.integers(0, 9), st.integers(0, 9))
CHANGES = st.tuples(st.sampled_from(["S!A1", "S!A2"]), st.integers(1, 4))


def chain(links, inputs):
    """The cells of column A as Excel would save them."""
    values = [inputs["S!A1"], inputs["S!A2"]]
    cells = {"A1": values[0], "A2": values[1]}
    for kind, *reads in links:
        a, b = (read % len(values) for read in reads)
        values.append(KINDS[kind](values[a], values[b]))
        cells[f"A{len(values)}"] = kind.format(a=f"A{a + 1}", b=f"A{b + 1}"), values[-1]
    return cells


@settings(max_examples=15)
@given(st.lists(LINKS, min_size=2, max_size=6), CHANGES, CHANGES)
@example([("=SUM({a},{b})", 0, 1), ("={a}+{b}", 1, 2)], ("S!A1", 3), ("S!A1", 1))
def test_filling_twice_equals_filling_once_or_is_warned_of(tmp_path_factory, links, first, second):
    folder, inputs = tmp_path_factory.mktemp("twice"), {"S!A1": 1, "S!A2": 2}
    source = saved_by_excel(folder / "in.xlsx", chain(links, inputs))
    once, twice, both = folder / "once.xlsx", folder / "twice.xlsx", dict([first, second])
    x.fill_workbook(source, both, once)
    x.fill_workbook(source, dict([first]), twice)
    warnings = x.fill_workbook(twice, dict([second]), twice)
    found_once, found_twice = Values(once), Values(twice)
    for name, (_, right) in list(chain(links, inputs | both).items())[2:]:
        assert found_once[f"S!{name}"] in (right, None)
        if found_twice[f"S!{name}"] is None:
            assert any("has no saved value" in warning for warning in warnings)
        else:
            assert found_twice[f"S!{name}"] == found_once[f"S!{name}"] == right
