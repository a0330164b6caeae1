"""`open_model` on small workbooks, whose right values are worked out from their formulas."""

import warnings

import pytest
import xlsxwriter
from openpyxl.worksheet.formula import DataTableFormula
from pytest import approx
from support.books import saved_by_excel, written
from support.data import ROOT
from support.office import Values

import xl_lcoe as x
from xl_lcoe.calc.evaluator import Evaluator

PARITY = ROOT / "workbooks" / "grid-parity.xlsx"


@pytest.fixture
def excels(tmp_path):
    return lambda cells, *more: x.open_model(saved_by_excel(tmp_path / "m.xlsx", cells, *more))


@pytest.fixture
def scripts(tmp_path):
    return lambda *rows, **more: x.open_model(written(tmp_path / "m.xlsx", *rows, **more))


@pytest.fixture
def loads(monkeypatch):
    """What the evaluator has been given to load."""
    given, load = [], Evaluator.load
    monkeypatch.setattr(Evaluator, "load", lambda e, data: (given.append(data), load(e, data)))
    return given


def small(name, **options):
    return x.open_model(ROOT / "tests" / "data" / "models" / f"{name}.xlsx", **options)


def answer(model, inputs, result):
    """The result, or None if it is refused."""
    try:
        return model.run(inputs, [result])[0]
    except x.InputError:
        return None


def test_each_run_starts_from_the_saved_inputs_and_the_file_stays(tmp_path):
    path = saved_by_excel(tmp_path / "m.xlsx", {"A1": 2, "A2": 3, "A3": ("=A1*A2+A4", 6)})
    before, model = path.read_bytes(), x.open_model(path)
    parts = model.package.to_bytes()
    assert model.run({"S!A1": 5, "S!A4": 1}, ["S!A3", "S!A1"]) == [16, 5]
    assert model.run({"S!A2": "7.5%"}, ["S!A3", "S!A1", "S!A4"]) == [0.15, 2, None]
    with pytest.raises(x.InputError, match="S!A3 holds a formula"):
        model.run({"S!A1": 9, "S!A3": 1}, ["S!A3"])
    assert model.run({}, ["S!A3"]) == [6]
    assert (path.read_bytes(), model.package.to_bytes()) == (before, parts)


def test_a_range_is_a_list_and_a_block_a_list_of_rows(scripts):
    model = scripts([1, "=A1+1"], ["=A1*10", "text"], names=[("block", "Sheet!$A$1:$B$2")])
    found = model.run({"Sheet!A1": 2}, ["block", "Sheet!A1:A2", "Sheet!A1:B1"])
    assert found == [[[2, 3], [20, "text"]], [2, 20], [2, 3]]


@pytest.mark.parametrize(
    ("results", "message"),
    [
        (["Shet!A1"], "there is no sheet 'Shet'"),
        (["A1"], "name the sheet too"),
        (["totl"], "no such name.*total"),
        (["Sheet!A:A"], "too large a range"),
        (["total"], r"total: Sheet!A2 is #DIV/0!"),
        ("total", "must be a list"),
    ],
)
def test_a_result_that_cannot_be_given_is_refused(results, message, scripts):
    model = scripts(0, "=1/A1", names=[("total", "Sheet!$A$2")])
    with pytest.raises(x.InputError, match=message):
        model.run({}, results)
    assert model.run({"Sheet!A1": 4}, ["total"]) == [0.25]


def test_it_loads_once_and_only_what_the_result_needs(excels, loads):
    model = excels({"A1": 2, "A2": ("=A1*3", 6), "A3": ("=A1*777", 1554)})
    assert [model.run({"S!A1": n}, ["S!A2"]) for n in (1, 2, 3)] == [[3], [6], [9]]
    assert len(loads) == 1 and b"A1*777" not in loads[0]
    assert model.run({"S!A1": 1}, ["S!A3", "S!A2"]) == [777, 3]


@pytest.mark.parametrize(
    "formula",
    [
        'INDIRECT("C"&A1)',
        'INDIRECT("C"&MAX(A1,1))',
        'INDIRECT("R"&A1&"C3",FALSE)',
        "OFFSET(C1,A1-1,0)",
        "OFFSET(INDEX(B1:B1,1),A1-1,1)",
        "MAX(OFFSET(C1,0,0,A1))",
        "SUMIF(D1:D3,A1,C1)",
        "SUMIF(D1:D3,A1,INDEX(B1:C1,2))",
        'SUMIF(D1:D3,A1,INDIRECT("C1"))',
        "SUMIF(D1:D3,A1,IF(A1,C1,B1))",
        "AVERAGEIF(D1:D3,A1,OFFSET(B1,0,1))",
        "_xlfn.LET(_xlpm.n,A1,OFFSET(C1,_xlpm.n-1,0))",
    ],
)
def test_a_formula_may_come_to_read_cells_that_it_does_not_name(formula, excels):
    column = {f"C{n}": (f"=A2*{10 * n}", 10 * n) for n in (1, 2, 3)}
    keys = {f"D{n}": n for n in (1, 2, 3)}
    model = excels({"A1": 1, "A2": 1, "A3": (f"={formula}", 10), **column, **keys})
    for row, factor in (1, 2), (3, 2), (2, 5), (1, 1):
        assert model.run({"S!A1": row, "S!A2": factor}, ["S!A3"]) == [10 * row * factor]


def test_indirect_is_followed_into_a_name_and_when_a_data_table_steers_it(scripts):
    named = scripts("low", "=INDIRECT(A1)", "=1+1", "=2+2", names=[
        ("low", "Sheet!$A$3"), ("high", "Sheet!$A$4"),
    ])  # fmt: skip
    assert [named.run({"Sheet!A1": n}, ["Sheet!A2"]) for n in ("low", "high")] == [[2], [4]]
    table = DataTableFormula("B2:B3", dt2D=False, dtr=False, r1="A1")
    steered = scripts([1, '=INDIRECT("C"&A1)', "=5+5"], [2, table, "=10+10"], [3, None, "=15+15"])
    assert steered.run({}, ["Sheet!B2:B3"]) == [[20, 30]]


@pytest.mark.parametrize("through", ['INDIRECT("B"&A1)', "OFFSET(B3,A1-3,0)"])
def test_a_circle_that_an_input_closes_is_refused_and_leaves_no_trace(through, excels, tmp_path):
    cells = {"A1": 1, "B1": 5, "A2": (f"={through}+1", 6), "B2": ("=A2*2", 12), "B3": 7}
    model = excels(cells)
    assert model.run({"S!A1": 3}, ["S!B2"]) == [16]
    with pytest.raises(x.InputError, match="circular reference"):
        model.run({"S!A1": 2}, ["S!B2"])
    assert model.run({"S!A1": 1, "S!B1": 6}, ["S!B2"]) == [14]
    with pytest.warns(UserWarning, match="circular reference"):
        x.fill_workbook(tmp_path / "m.xlsx", {"S!A1": 2}, tmp_path / "filled.xlsx")


def test_a_formula_that_comes_to_read_itself_is_refused(excels):
    model = excels({"A1": 0, "A2": ("=IF(A1>1,A2+1,A1+5)", 5)})
    assert model.run({"S!A1": 1}, ["S!A2"]) == [6]
    with pytest.raises(x.InputError, match="circular reference"):
        model.run({"S!A1": 2}, ["S!A2"])


def test_an_iteration_does_not_remember_the_run_before(excels):
    cells = {"A1": 1, "A2": ("=MAX(A3,A1)", 1), "A3": ("=A2", 1)}
    model = excels(cells, 'iterate="1"')
    assert [model.run({"S!A1": n}, ["S!A3"]) for n in (9, 4)] == [[9], [4]]


def test_a_saved_draw_stands_only_while_no_input_is_set(excels):
    model = excels({"A1": 1, "A2": ("=RANDBETWEEN(A1,A1+5)", 3)})
    assert model.run({}, ["S!A2"]) == [3]
    for low in 100, 200:
        assert low <= model.run({"S!A1": low}, ["S!A2"])[0] <= low + 5
    assert model.run({}, ["S!A2"]) == [3]


def test_a_macro_stands_until_its_arguments_change_and_an_untaken_branch_is_free(excels):
    model = excels({"A1": 1, "A2": 1, "A3": ("=MACRO(A1)", 7), "A4": ("=IF(A2>0,A3*A2,0)", 7)})
    assert model.run({"S!A2": 2}, ["S!A4"]) == [14]
    (warning,) = model.warnings
    assert warning.startswith("S!A3 keeps its saved value: the function MACRO")
    with pytest.raises(x.InputError, match=r"S!A4 .* depends on S!A3, where the function MACRO"):
        model.run({"S!A1": 2}, ["S!A4"])
    assert model.run({"S!A1": 2, "S!A2": 0}, ["S!A4"]) == [0]
    assert model.run({"S!A2": 3}, ["S!A4"]) == [21]


def test_our_own_functions_follow_their_arguments(scripts):
    model = scripts(1000, "=LCOE(A1,0.25,0,20)", "=A2*2")
    for capex in 2000, 500:
        assert model.run({"Sheet!A1": capex}, ["Sheet!A3"]) == [approx(2 * capex / 20 / 2190)]


def test_a_spill_grows_and_shrinks_and_is_stopped():
    model, results = small("spill_into_merged"), ["S!C1:C2", "S!F1"]
    assert model.run({"S!A1": 1}, results) == [[1, None], 1]
    assert model.run({}, results) == [[1, 2], 3]
    with pytest.raises(x.InputError, match="#SPILL!"):
        model.run({"S!A1": 4}, ["S!F1"])
    assert model.run({}, results) == [[1, 2], 3]


def test_a_cell_may_be_reached_by_a_spill_or_stand_in_its_way(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "m.xlsx") as workbook:
        sheet = workbook.add_worksheet("S")
        sheet.write_row("A1", [1, None, "=B3*10"])
        sheet.write_dynamic_array_formula("B1", "=SEQUENCE(A1)")
        sheet.write("B5", "=1+1")
    model = x.open_model(path)
    assert [model.run({"S!A1": n}, ["S!C1"]) for n in (1, 3, 2)] == [[0], [30], [0]]
    for inputs in {"S!A1": 5}, {"S!A1": 3, "S!B2": 1}:
        with pytest.raises(x.InputError, match="no room to spill"):
            model.run(inputs, ["S!B1"])
    assert model.run({"S!A1": 4}, ["S!C1"]) == [30]


@pytest.mark.parametrize(
    ("name", "result", "cases"),
    [
        ("twice", "S!A2", [({"S!E1": 2}, 6), ({"S!E1": 1}, 3), ({}, 3)]),
        ("keptspill", "S!A3", [({"S!E1": 2}, 20), ({"S!E1": 6}, 60)]),
        ("untaken", "S!A2", [({"S!E1": 1}, 10)]),
        ("bycol_spill", "S!A3", [({}, 10)]),
        ("bycol_spill", "S!A2:C2", [({}, [1, 3, 6])]),
        ("bycol_spill", "S!A5:A7", [({}, [3, 3, 5])]),
        ("stale", "S!A3", [({}, approx(10.333, abs=0.001))]),
        ("table_header", "S!B1", [({"S!B1": 2030}, None)]),
        ("spill_in_table", "S!C2", [({}, None)]),
    ],
)
def test_the_known_faults_give_the_right_number_or_none(name, result, cases):
    model = small(name)
    for inputs, right in cases:
        assert answer(model, inputs, result) in (right, None)


def test_a_stale_value_is_refused_until_the_formulas_are_trusted():
    with pytest.raises(x.InputError, match="trust_formulas"):
        small("stale").run({}, ["S!A3"])
    assert small("stale", trust_formulas=True).run({}, ["S!A3"]) == [approx(10.333, abs=0.001)]


@pytest.mark.parametrize("inputs", [{"capex": 1500}, {"capex": 1.5}, {"life": "25"}])
def test_a_template_gives_the_values_and_warnings_of_a_fill(inputs, out):
    model = x.open_model(PARITY)
    model.run({"capex": 900, "life": 12}, ["lcoe_per_kwh"])
    with warnings.catch_warnings(action="ignore"):
        theirs = x.fill_workbook(PARITY, inputs, out)
    assert model.run(inputs, ["lcoe_per_kwh"]) == [approx(Values(out)["lcoe_per_kwh"], rel=1e-12)]
    assert model.warnings == theirs


def test_a_template_refuses_what_its_own_checks_refuse():
    model = x.open_model(ROOT / "workbooks" / "project-finance.xlsx")
    with pytest.raises(x.InputError, match="its term must be from 1 year to the life"):
        model.run({"life": 10, "debt_years": 20}, ["equity_irr"])
