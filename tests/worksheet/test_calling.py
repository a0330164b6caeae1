"""What the table of cases leaves out: labelled ranges, tables, and any cells at all."""

import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import loops
from support.arguments import arguments_of

import xl_lcoe as x
from xl_lcoe.hosts import headless
from xl_lcoe.worksheet.calling import call
from xl_lcoe.worksheet.catalogue import CATALOGUE
from xl_lcoe.worksheet.samples import SAMPLES
from xl_lcoe.xlsx.cells import CellError

NUM, VALUE, NA = CellError.NUM, CellError.VALUE, CellError.NA
PLANT = [[name, float(value)] for name, value in loops.UTILITY.items()]


def formula(name, *arguments):
    return call(name, [a if isinstance(a, list) else [[a]] for a in arguments])


def test_every_python_function_is_on_the_worksheet():
    files = {"fill_workbook", "read_plants", "reading_of", "recalculate", "write_report"}
    files |= {"model_cells", "open_model", "read_hours", "study"}
    functions = {name for name in x.__all__ if name[0].islower()} - files
    helpers = {"LCOEWHY", "LCOECHECK"}
    assert {name.replace("_", "").upper() for name in functions} | helpers == set(CATALOGUE)


def test_results_lie_as_the_plants_do():
    rows = [
        ["", "a", "b"],
        ["capex", 8760.0, 17520.0],
        ["CF", 1.0, 1.0],
        ["WACC", 0.0, 0.0],
        ["life", 1.0, 1.0],
    ]
    assert formula("LCOEOF", rows) == [[1, 2]]
    assert formula("LCOEOF", [list(column) for column in zip(*rows, strict=True)]) == [[1], [2]]
    rows[2][2] = NA
    labels, good, bad = formula("LCOEPARTS", rows)
    assert (labels[-1], good[-1], bad) == ("LCOE", 1, [NA] * 7)


@pytest.mark.parametrize("values", [(0.2, 0.075, 0.005), (20.0, 7.5, 0.5), ("20%", "7.5%", "0.5%")])
def test_a_percent_label_takes_formatted_or_typed_percents(values):
    rows = [["capex", "$/kW", 1000.0], ["life", "years", 20.0]]
    rows += [
        [label, "%", value]
        for label, value in zip(("CF", "WACC", "Degradation"), values, strict=True)
    ]
    plant = {
        "capex": 1000,
        "life": 20,
        "capacity_factor": 0.2,
        "discount_rate": 0.075,
        "degradation": 0.005,
    }
    assert formula("LCOEOF", rows) == [[approx(loops.lcoe(plant))]]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (["Inflaton", 0.02], "looks like inflation"),
        (["Escalation (%)", 0.5], "may be a fraction"),
        ([NA, 0.02], "#N/A"),
    ],
)
def test_a_doubtful_label_is_a_refusal(row, reason):
    assert isinstance(formula("LCOEOF", [*PLANT, row])[0][0], CellError)
    assert reason in formula("LCOEWHY", "lcoe_of", [*PLANT, row])[0][0]


def test_other_rows_in_a_plant_are_passed_over():
    others = [["Fuel", "Sunlight"], ["Price", 0.1], ["Year", 2011.0], ["Owner", None]]
    assert formula("LCOEOF", PLANT + others) == [[approx(loops.lcoe(loops.UTILITY))]]


@pytest.mark.parametrize(
    "entry", [e for e in CATALOGUE.values() if e.function and not e.single], ids=lambda e: e.name
)
def test_each_case_of_a_range_equals_a_single_call(entry):
    """Every plain argument of the catalogue's example is varied in turn, good values and bad."""
    samples = SAMPLES | {"plants": SAMPLES["plant"]}
    example = re.sub(r"\[(\w+)\]", lambda key: headless.literal(samples[key[1]]), entry.example)
    given = arguments_of(example)
    given += [[[None]]] * (len(entry.arguments) - len(given))
    plain = [n for n, a in enumerate(entry.arguments) if a.kind.name in ("cases", "schedule")]
    for number in plain:
        given[number] = [[given[number][0][0]]]
    for number in plain:
        values = [given[number][0][0], 0.0, 0.25, 1.0, 12.0, -3.0, None]
        if entry.arguments[number].kind.name == "schedule":
            values = ["SL3", "NONE", "x", "MACRS20", None]

        def result(cases, number=number):
            return call(entry.name, [*given[:number], cases, *given[number + 1 :]])

        together = result([[value] for value in values])[-len(values) :]
        for value, row in zip(values, together, strict=True):
            [*_, alone] = result([[value]])
            assert row[: len(alone)] == [
                approx(c, rel=1e-12) if type(c) is float else c for c in alone
            ]


def test_an_error_in_an_input_comes_before_a_refusal():
    assert formula("LCOE", "x", 19.9, 0.0, [[NA, 1.0]]) == [[NA, VALUE]]
    assert formula("TLCOE", 1.0, [[1.0, NA]], 1.0, 0.0, 2.0) == [[NA]]


def test_a_blank_takes_a_computed_default_in_its_own_case():
    assert formula("LCIC", 100.0, 10.0, 25.0, 0.0, [[None, 0.0, 2.0]]) == [[250, 300, NUM]]


def test_blanks_in_series():
    assert formula("PROJECTNPV", 0.1, [[-100.0, None, 121.0]]) == [[approx(0)]]
    assert formula("TLCOE", 0.0, [[1.0, 3.0, None]], 1.0, 0.0, 2.0) == [[2]]
    assert formula("TLCOE", 0.0, [[1.0, None, 3.0]], 1.0, 0.0, 3.0) == [[VALUE]]
    assert formula("TLCOE", 0.0, [[1.0, None, None]], 1.0, 0.0, 3.0) == [[VALUE]]


def test_lcoecheck_passes_over_a_plant_that_is_left_out():
    outputs = [[0.0, 5.0], [6.0, 1.0], [7.0, 2.0], [0.0, 3.0]]
    rest = [outputs, 0.9, 250.0, 150.0, 0.88, 0.07, 20.0, 10.0, None, None, 6.0]
    [[left_out]] = formula("LCOECHECK", "FIRMLCOE", [[None, 0.06]], *rest)
    [[per_mwh]] = formula("LCOECHECK", "FIRMLCOE", [[None, 60.0]], *rest)
    assert "is it per MWh" in per_mwh and "is it per MWh" not in left_out


def test_tables_are_labelled_grids():
    head, row = formula("LCOESENS", PLANT, [[-0.5, 4.5]], "Capacity factor")
    assert head == ["Input", "Base value", "Elasticity", -0.5, 4.5]
    assert row == ["capacity_factor", 0.199, approx(-1), approx(2 * loops.lcoe(loops.UTILITY)), NUM]
    grid = formula("LCOECASHFLOW", PLANT, 0.1)
    assert grid[1][:2] == ["NPV", approx(loops.npv(loops.UTILITY, 0.1))]
    assert (grid[3][0], grid[-1][0]) == ("Year", 30)
    assert formula("LCOECASHFLOW", PLANT, [[0.1, 0.2]]) == [[VALUE]]


def test_monte_carlo_reads_labels_units_and_a_header():
    rows = [
        ["Input", "Distribution", "Low", "High", "Source"],
        ["CAPEX ($/W)", "Uniform", 1.0, 3.0, "2011"],
        ["*WACC", "uniform", "6%", "9%", None],
    ]
    grid = formula("LCOEMC", PLANT, rows, 500.0, 3.0, [["capex", "WACC", 0.5]])
    plain = [("capex", "uniform", 1000, 3000), ("discount_rate", "uniform", 0.06, 0.09)]
    assert grid[0] == [
        "Mean",
        x.lcoe_mc(x.Plant(**loops.UTILITY), plain, 500, 3, [[1, 0.5], [0.5, 1]]).mean,
    ]


_CELLS = st.sampled_from(
    [None, "", "x", "capex", "SL5", True, NA, 0.0, 0.05, 0.5, 1.0, 3.0, -0.99, -5.0, 200.0, 1e300]
)
_ONE_IN_FOUR = st.integers(0, 3)
_GRIDS = st.one_of(
    *[_CELLS.map(lambda cell: [[cell]])] * 3,
    st.sampled_from([0.05, 0.5, 3.0]).map(lambda cell: [[cell]]),
    st.integers(1, 3).flatmap(
        lambda n: st.lists(st.lists(_CELLS, min_size=n, max_size=n), min_size=1, max_size=3)
    ),
)


def any_cells_for(argument, data):
    """A plant is always a good one, and an optional argument is mostly left out."""
    if argument.kind.name == "plant":
        return PLANT
    if argument.required or data.draw(_ONE_IN_FOUR) == 0:
        return data.draw(_GRIDS)
    return [[None]]


@pytest.mark.parametrize("name", CATALOGUE)
@given(data=st.data())
def test_any_cells_give_a_rectangle_of_finite_cells(name, data):
    arguments = [any_cells_for(argument, data) for argument in CATALOGUE[name].arguments]
    grid = call(name, arguments)
    assert len({len(row) for row in grid}) == 1
    for cell in (cell for row in grid for cell in row):
        assert type(cell) in (str, bool, CellError) or (type(cell) is float and math.isfinite(cell))
