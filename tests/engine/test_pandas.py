"""Series are paired by their labels, and a DataFrame is a table of plants."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import loops
from support.data import reference
from support.office import Values

import xl_lcoe as x

CAPEX, OUTPUT = pd.Series({"solar": 1000, "wind": 1500}), pd.Series({"wind": 0.45, "solar": 0.25})
RIGHT = [
    loops.lcoe({"capex": capex, "capacity_factor": output, "discount_rate": 0.07, "life": 30})
    for capex, output in ((1000, 0.25), (1500, 0.45))
]
FRAME = pd.DataFrame(
    {
        "CAPEX ($/W)": [1, 1.5],
        "Capacity factor (%)": [25, 45],
        "WACC": 0.07,
        "Life": 30,
        "ITC": [np.nan, 0],
    },
    index=["solar", "wind"],
)


def test_series_line_up_on_the_first_ones_labels():
    found = x.lcoe(CAPEX, OUTPUT, 0.07, 30)
    assert type(found) is np.ndarray and found == approx(RIGHT)
    assert x.lcoe(capacity_factor=OUTPUT, capex=CAPEX, discount_rate=0.07, life=30) == approx(RIGHT)
    assert x.lcoe_of(x.Plant(CAPEX, OUTPUT, 0.07, 30)) == approx(RIGHT)
    targets = pd.Series({"wind": RIGHT[1], "solar": RIGHT[0]})
    for plants in x.Plant(CAPEX, OUTPUT, 0.07, 30), FRAME:
        assert x.lcoe_solve(plants, "capex", targets) == approx([1000, 1500])
    schedules = pd.Series({"b": "EXPENSE", "a": "NONE"})
    assert x.tax_factor(0, pd.Series({"a": 0.5, "b": 0.2}), 0, schedules) == approx([2, 1])


@given(st.permutations(range(4)))
def test_series_by_year_line_up_too(order):
    costs, energy = pd.Series([100, 10, 20, 30]), pd.Series([0, 50, 60, 70])
    right = sum(c / 1.1**t for t, c in costs.items()) / sum(e / 1.1**t for t, e in energy.items())
    assert x.lcoe_series(costs, energy.iloc[list(order)], pd.Series({"only": 0.1})) == approx(
        [right]
    )


def test_labels_that_differ_are_refused():
    with pytest.raises(
        x.InputError, match=r"capex and capacity_factor have different labels.*'wind'"
    ):
        x.lcoe(CAPEX, OUTPUT.rename({"wind": "hydro"}), 0.07, 30)
    with pytest.raises(x.InputError, match="used twice"):
        x.Plant(
            pd.Series([1, 2, 3], list("aab")), pd.Series([0.1, 0.2, 0.3], list("aba")), 0.07, 30
        )


@given(st.permutations(["solar", "wind", "hydro"]), st.permutations([2030, 2040]))
def test_frames_of_cases_line_up_both_ways(rows, columns):
    names = ["solar", "wind", "hydro"]
    capex = pd.DataFrame({2030: [900, 1400, 3000], 2040: [600, 1200, 2900]}, names)
    output = pd.DataFrame({2030: [0.2, 0.4, 0.5], 2040: [0.22, 0.45, 0.48]}, names)
    life, rate = pd.DataFrame({"Life": [30, 25, 60]}, names), pd.Series({2030: 0.07, 2040: 0.05})
    right = [
        [
            loops.lcoe({
                "capex": capex.loc[name, year], "capacity_factor": output.loc[name, year],
                "discount_rate": rate[year], "life": life.loc[name, "Life"],
            })
            for year in capex
        ]
        for name in names
    ]  # fmt: skip
    given = capex, output.loc[rows, columns], rate[columns], life.loc[rows]
    assert x.lcoe(*given) == approx(np.array(right))
    assert x.lcoe_of(x.Plant(*given)) == approx(np.array(right))


def test_a_series_of_a_frames_rows_is_not_taken_for_its_columns():
    capex = pd.DataFrame({2030: CAPEX, 2040: 0.8 * CAPEX})
    with pytest.raises(x.InputError, match="capex and capacity_factor have different labels"):
        x.lcoe(capex, OUTPUT, 0.07, 30)


def test_weights_go_with_the_rows_of_their_block():
    benefits = pd.DataFrame([[0, 10], [0, 100]], ["poor", "rich"])
    costs = pd.DataFrame([[2, 30], [0, 0]], ["poor", "rich"], [1, 0])
    weights = pd.Series({"rich": 1, "poor": 3})
    assert x.social_npv(1, benefits, costs, 0, weights, weights) == approx((130 - 6) / 2 - 90)


def test_a_frame_is_read_as_a_file_is(out):
    assert x.lcoe_of(FRAME) == approx(RIGHT)
    assert x.read_plants(FRAME).names == ["solar", "wind"]
    x.write_report(FRAME, out)
    assert Values(out)["plant_lcoes"] == approx(RIGHT)
    assert x.ppa_price(FRAME.drop(columns="WACC"), 0.07, 0, 0, 0) == approx(RIGHT)
    with pytest.raises(x.InputError, match=r"'wind'.*life is blank"):
        x.lcoe_of(FRAME.assign(Life=[30, None]))


def test_nrels_plants_as_a_frame():
    frame = pd.read_csv(reference("atb2024.csv"))
    assert x.lcoe_of(frame) == approx(frame["published_lcoe"].to_numpy(), abs=5e-6)


def test_results_as_frames_and_in_a_notebook():
    plant = x.Plant(**loops.UTILITY)
    flow = x.lcoe_cash_flow(plant, 0.1).to_frame()
    assert flow["present_value"].sum() == approx(loops.npv(loops.UTILITY, 0.1)) == flow.attrs["npv"]
    assert x.lcoe_parts(FRAME).to_frame()["lcoe"].tolist() == approx(RIGHT)
    assert x.lcoe_parts(plant).to_frame().shape == (1, 7)
    assert list(x.lcoe_sens(plant, [0.1]).to_frame()) == ["input", "value", "elasticity", 0.1]
    assert x.ppa_cash_flow(plant, 0.1, 0.4, 0.06, 18).to_frame()["dscr"].count() == 18
    table = x.read_plants(FRAME.rename({"wind": "<b>"}))
    assert x.lcoe_of(table.to_frame()) == approx(RIGHT)
    assert "<td>&lt;b&gt;</td><td>1,500</td>" in table._repr_html_()


def test_pandas_is_not_needed():
    code = (
        "import sys; sys.modules['pandas'] = None; import xl_lcoe as x;"
        "print(x.lcoe_parts(x.Plant([8760], 1, 0, 1))._repr_html_())"
    )
    assert b"<td>1</td></tr>" in subprocess.check_output([sys.executable, "-c", code])


def test_schedules_by_name_go_with_their_plants_and_shares_keep_their_order():
    plant = {"capacity_factor": 1, "discount_rate": 0.1, "life": 2, "tax_rate": 0.5}
    capex, names = pd.Series({"a": 100, "b": 200}), pd.Series({"b": "NONE", "a": "EXPENSE"})
    # Expensing leaves the cost as it is, and with no deduction a tax of a half doubles it.
    untaxed = np.array([100, 200]) / (8760 * (1 / 1.1 + 1 / 1.21))
    assert x.lcoe(capex, **plant, depreciation=names) == approx(untaxed * [1, 2])
    in_year_1 = pd.Series([1.0, 0.0], [2025, 2026])
    factor = (1 - 0.5 / 1.1) / 0.5
    assert x.lcoe(capex, **plant, depreciation=in_year_1) == approx(untaxed * factor)


def test_a_frame_of_one_row_is_lined_up_by_its_columns():
    costs = pd.DataFrame({2025: [100.0], 2026: [0.0]})
    assert x.lcoe_series(costs, pd.Series({2026: 10.0, 2025: 0.0}), 0.1) == approx(11)


def test_a_long_table_in_a_notebook_shows_its_first_rows_and_no_missing_figure():
    html = x.ppa_cash_flow(x.Plant(1000, 0.2, None, 150), 0.1, 0, 0, 0)._repr_html_()
    assert html.endswith("<p>and 31 more</p>") and "None" not in html and "--" not in html
