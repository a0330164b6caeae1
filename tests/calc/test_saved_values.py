"""A good saved value is never lost, and a stale one is never kept."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.books import saved_by_excel
from support.office import Values

import xl_lcoe as x

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
# B2 needs a macro, B3 another workbook, and Excel's value for B4 is not the one that we get.
CELLS = {
    "A1": 1, "A2": 2, "A3": 3, "A4": 4, "A5": "no",
    "B1": ("=A1*10", 10),
    "B2": ("=MACRO(A2+B1*0)", 77),
    "B3": ("=[1]Prices!A1*A3", 33),
    "B4": ("=SQRT(A4)", 2.5),
    "C2": ("=B2+1", 78),
    "C3": ("=B3+A1", 34),
    "C4": ("=IFERROR(B4*2,0)", 5),
    "C5": ('=IF(A5="yes",C2,A2)', 2),
}  # fmt: skip
SAVED = {name: cell[1] for name, cell in CELLS.items() if isinstance(cell, tuple)}


def after(folder, cells, inputs):
    source, out = saved_by_excel(folder / "in.xlsx", cells), folder / "out.xlsx"
    warnings = x.fill_workbook(source, {f"S!{name}": v for name, v in inputs.items()}, out)
    found = Values(out)
    formulas = (name for name, cell in cells.items() if isinstance(cell, tuple))
    return {name: found[f"S!{name}"] for name in formulas}, warnings


@pytest.mark.parametrize("inputs", [{}, {"A2": 2}, {"D9": 5}])
def test_nothing_is_lost_if_nothing_that_is_read_changes(inputs, tmp_path):
    values, warnings = after(tmp_path, CELLS, inputs)
    assert values == SAVED
    assert warnings == [
        "S!B2 keeps its saved value: the function MACRO is not available here",
        "S!B3 keeps its saved value: it reads another workbook",
        "S!B4 keeps its saved value: we do not get Excel's value for this formula with SQRT"
        " (2, and not 2.5). If the saved values are out of date, --trust-formulas"
        " (trust_formulas=True in Python) takes ours instead",
    ]


@pytest.mark.parametrize(
    ("inputs", "changes"),
    [
        ({"A1": 5}, {"B1": 50, "B2": None, "C2": None, "C3": 38}),
        ({"A2": 5}, {"B2": None, "C2": None, "C5": 5}),
        ({"A2": 5, "A5": "yes"}, {"B2": None, "C2": None, "C5": None}),
        ({"A5": "yes"}, {"C5": 78}),
        ({"A3": 5}, {"B3": None, "C3": None}),
        ({"A4": 9}, {"B4": None, "C4": None}),
    ],
)
def test_what_may_have_changed_has_no_value(inputs, changes, tmp_path):
    assert after(tmp_path, CELLS, inputs)[0] == SAVED | changes


@pytest.mark.parametrize(
    "argument", ["OFFSET(A1,1,0)", 'INDIRECT("A"&2)', "A1:A3", "A1:INDEX(A3:A3,1)"]
)
def test_a_cell_that_is_reached_indirectly_counts_as_read(argument, tmp_path):
    cells = {"A1": 1, "A2": 2, "A3": 3, "A9": 9, "B1": (f"=MACRO({argument})", 7), "C1": 1}
    assert after(tmp_path, cells, {"A9": 0})[0] == {"B1": 7}
    assert after(tmp_path, cells, {"A2": 0})[0] == {"B1": None}


def test_a_cause_has_one_line_however_many_cells_it_has(tmp_path):
    cells = {"A1": 1} | {f"B{n}": ("=MACRO(A1)", 1) for n in range(1, 41)} | {"C1": ("=B9", 1)}
    assert after(tmp_path, cells, {"A1": 2})[1] == [
        "S!B1 has no saved value: the function MACRO is not available here. The same holds for"
        " S!B2, S!B3 and 37 more. 1 formula that depends on this has no saved value either"
    ]


def test_a_saved_draw_stays_until_an_input_changes(tmp_path):
    cells = {"A1": 1, "B1": ("=RAND()", 0.25), "B2": ("=B1+A1", 1.25)}
    assert after(tmp_path, cells, {}) == ({"B1": 0.25, "B2": 1.25}, [])
    values, warnings = after(tmp_path, cells, {"A1": 5})
    assert values["B2"] == pytest.approx(values["B1"] + 5) and not warnings


def test_strict_writes_nothing_if_there_is_a_warning(tmp_path, out, run):
    source = saved_by_excel(tmp_path / "in.xlsx", CELLS)
    status, _, errors = run("recalc", source, "--strict", "-o", out)
    assert status == 1 and "MACRO" in errors and not out.exists()
    with pytest.raises(x.InputError, match="MACRO"):
        x.fill_workbook(source, {"S!A1": 2}, out, strict=True)
    sound = saved_by_excel(tmp_path / "in.xlsx", {"A1": 1, "B1": ("=A1", 1)})
    assert run("recalc", sound, "--strict", "-o", out)[0] == 0


@settings(max_examples=25)
@given(st.lists(st.tuples(st.booleans(), st.integers(0, 99), st.integers(0, 99)), max_size=8))
def test_any_value_that_is_saved_is_what_excel_would_have(tmp_path_factory, links):
    """Each formula adds two earlier cells, some by way of a macro that does the same."""
    cells, old, new, is_lost = {"A1": 1, "A2": 2}, [1, 2], [1, 5], [False, False]
    for is_macro, *reads in links:
        a, b = (read % len(old) for read in reads)
        old.append(old[a] + old[b])
        new.append(new[a] + new[b])
        is_lost.append(is_lost[a] or is_lost[b] or (is_macro and new[-1] != old[-1]))
        cells[f"A{len(old)}"] = f"={'ADD' if is_macro else 'SUM'}(A{a + 1},A{b + 1})", old[-1]
    values, _ = after(tmp_path_factory.mktemp("any"), cells, {"A2": 5})
    assert list(values.values()) == [None if is_lost[n] else new[n] for n in range(2, len(new))]
