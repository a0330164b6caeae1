"""LCOS, LCOH, the capture price and the value factor, in Python and in a cell."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import stores

import xl_lcoe as x
from xl_lcoe.engine.arguments.declare import DECLARATIONS
from xl_lcoe.worksheet.calling import call
from xl_lcoe.xlsx.cells import CellError


def column(values):
    return [[value] for value in values]


@pytest.mark.filterwarnings("ignore:charging and discharging")
@pytest.mark.parametrize(
    ("function", "rows", "result", "within"),
    [(x.lcos, stores.SAM, "sam_lcos", 1e-8), (x.lcoh, stores.H2A, "pyh2a_lcoh", 1e-7)],
)
def test_the_reference_figures(function, rows, result, within):
    right = approx([row[result] for row in rows], abs=within)
    assert [function(**stores.inputs(row)) for row in rows] == right
    arguments = [
        column(row.get(a.name) for row in rows) for a in DECLARATIONS[function.__name__].arguments
    ]
    assert [value for (value,) in call(function.__name__.upper(), arguments)] == right


@pytest.mark.filterwarnings("ignore:charging and discharging")
@given(st.integers(0, 10_000))
def test_the_closed_forms_are_the_plain_loops(seed):
    store, plant = stores.random_store(seed), stores.random_electrolyser(seed)
    assert x.lcos(**store) == approx(stores.lcos(store), rel=1e-10)
    assert stores.hydrogen_npv(plant, x.lcoh(**plant)) == approx(0, abs=1e-7)


def test_a_store_cannot_discharge_for_longer_than_a_year():
    with pytest.raises(x.InputError, match=r"cycles\[1\] is 3000: that is more hours"):
        x.lcos(300, 200, 4, [300, 3000], 0.9, 0, 0.05, 20)
    with pytest.warns(UserWarning, match="take 17,520 hours"):  # all of the year is allowed
        x.lcos(300, 200, 4, 2190, 1, 0, 0.05, 20)


def test_a_store_with_no_time_to_charge_is_doubted(recwarn):
    """10 hours and 600 cycles are 6,000 hours out, and 7,500 in at 80%."""
    with pytest.warns(UserWarning, match=r"^charging and discharging take 13,500 hours"):
        x.lcos(300, 200, 10, 600, 0.8, 0, 0.05, 20)
    with pytest.warns(UserWarning, match=r"^case \[0, 1\] and 1 more: .* 13,500 hours"):
        x.lcos([[300], [400]], 200, 10, [300, 600], 0.8, 0, 0.05, 20)
    x.lcos(300, 200, 12, 365, 1, 0, 0.05, 20)  # every hour of the year, and no more
    x.lcos(300, 200, 10, 600, 0.8, 0, 0.05, 20, depth=0.6)
    assert not recwarn


@pytest.mark.parametrize(("credit", "right"), stores.LCOH_BY_CREDIT.items())
def test_a_credit_for_each_kg(credit, right):
    assert x.lcoh(**stores.ELECTROLYSER, credit=credit) == approx(right, abs=5e-7)
    arguments = [[[value]] for value in (*stores.ELECTROLYSER.values(), credit)]
    assert call("LCOH", arguments) == [[approx(right, abs=5e-7)]]


def test_a_cost_without_its_years_is_doubted():
    arguments = [300, 200, 4, 365, 0.9, 0, 0.05, 20, 0, 0, 0, 1, 90]
    assert call("LCOECHECK", [[["LCOS"]], *([[float(value)]] for value in arguments)]) == [
        ["replacement_cost is not counted, as replacement_years is 0"]
    ]


def test_germanys_solar_and_wind():
    prices, solar, wind = stores.germany()
    both = np.column_stack([solar, wind])
    captured, factors = (
        approx([46.109635, 77.311891], abs=1e-6),
        approx([0.516219, 0.865542], abs=1e-6),
    )
    assert x.capture_price(prices, both) == captured and x.value_factor(prices, both) == factors
    assert x.capture_price(np.repeat(prices, 4), np.repeat(both, 4, axis=0)) == captured
    assert x.capture_price(pd.Series(prices), pd.DataFrame(both)[::-1]) == captured
    assert x.capture_price(prices, solar, True) == approx(65.089144, abs=1e-6)
    cells = [column([*prices, None, None]), [*both.tolist(), [None, None]]]
    assert call("CAPTUREPRICE", cells)[0] == captured and call("VALUEFACTOR", cells)[0] == factors
    assert call("CAPTUREPRICE", [[prices], [solar], [[True]]]) == [[approx(65.089144, abs=1e-6)]]


def test_a_missing_hour_is_refused_or_named():
    prices, output = column([50.0, None, 70.0]), [[1.0, 1.0], [1.0, 2.0], [2.0, None]]
    assert call("CAPTUREPRICE", [prices, output]) == [[CellError.VALUE] * 2]
    [[why, _]] = call("LCOEWHY", [[["CAPTUREPRICE"]], prices, output])
    assert why == "value 2 of prices is blank, and is not taken as 0"
    prices[1] = [-10.0]
    assert call("CAPTUREPRICE", [prices, output]) == [[45, CellError.VALUE]]
    assert call("CAPTUREPRICE", [prices[:2], column([1.0] * 3)]) == [[CellError.VALUE]]
    with pytest.raises(x.InputError, match=r"prices\[1\] is nan"):
        x.capture_price([1, np.nan], [1, 1])
    with pytest.warns(UserWarning, match="8,759 values, where a year has 8,760"):
        x.value_factor(np.ones(8759), np.ones(8759))
    [[doubt]] = call("LCOECHECK", [[["VALUEFACTOR"]], *[column([1.0] * 8759)] * 2])
    assert "8,759 values" in doubt


def test_no_energy_and_no_mean_price_are_refused():
    with pytest.raises(x.InputError, match=r"output\[1\]: no energy is sold"):
        x.capture_price([5, -5], [[1, 0], [1, 3]], True)
    with pytest.raises(x.InputError, match="mean of 0"):
        x.value_factor([5, -5], [1, 1])


def test_electrolysers_with_more_and_fewer_stacks_in_one_call():
    plants = [stores.random_electrolyser(0) | {"life": 20, "stack_cost": 0.5} for _ in range(3)]
    for plant, years in zip(plants, [0, 3, 12], strict=True):
        plant["stack_years"] = years
    prices = x.lcoh(**plants[0] | {"stack_years": [0, 3, 12]})
    assert list(map(stores.hydrogen_npv, plants, prices)) == approx([0] * 3, abs=1e-7)


@pytest.mark.parametrize(("count", "year"), [(8761, "8,760"), (35_000, "35,040")])
def test_a_series_that_is_nearly_a_year_long_is_doubted(count, year):
    with pytest.warns(UserWarning, match=f"where a year has {year}: is one missing or twice"):
        x.capture_price(np.ones(count), np.ones(count))
