"""The closed forms against a plain loop, and what they refuse."""

import dataclasses
import inspect
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import loops
from support.loops import UTILITY

import xl_lcoe as x
from xl_lcoe.engine.arguments.usual_sizes import plant_doubts


@given(loops.plants)
def test_lcoe_is_the_price_at_which_a_yearly_loop_breaks_even(plant):
    assert x.lcoe(**plant) == approx(loops.lcoe(plant), rel=1e-9, abs=1e-11)


@given(loops.plants, st.floats(0, 0.3))
def test_cash_flow_adds_up_to_the_loops_npv(plant, price):
    flow = x.lcoe_cash_flow(x.Plant(**plant), price)
    scale = np.abs(flow.present_value).sum() + 1
    assert flow.npv == approx(loops.npv(plant, price), abs=1e-10 * scale)
    at_lcoe = x.lcoe_cash_flow(x.Plant(**plant))
    gross = (at_lcoe.costs / (1 + plant["discount_rate"]) ** at_lcoe.year).sum()
    assert at_lcoe.npv == approx(0, abs=1e-9 * (scale + abs(gross)))


@given(st.lists(loops.plants, min_size=1, max_size=6))
def test_arrays_equal_scalars(plants):
    found = x.lcoe_of([x.Plant(**plant) for plant in plants])
    assert found == approx([x.lcoe(**plant) for plant in plants], rel=1e-13, abs=1e-15)


@given(loops.plants)
def test_parts_add_up(plant):
    parts = x.lcoe_parts(x.Plant(**plant))
    total = parts.capacity_cost * parts.tax_factor + parts.fixed_cost + parts.variable_cost
    assert total - parts.credit == approx(loops.lcoe(plant), rel=1e-9, abs=1e-11)


def test_a_fractional_life():
    # Two and a half years undiscounted: 21,900 kWh bear the capital, the O&M and the removal.
    assert x.lcoe(21_000, 1, 0, 2.5, fixed_om=200, decommissioning=400) == approx(1)
    assert x.capital_recovery(0.07, 27.5) == approx(0.082897, abs=5e-7)  # Excel's PMT
    plant = x.Plant(**UTILITY | {"life": 27.5})
    assert x.lcoe_sens(plant, [0, 0.1], ["life"]).lcoe.tolist() == [
        approx([loops.lcoe(UTILITY | {"life": life}) for life in (27.5, 30.25)])
    ]
    with pytest.raises(x.InputError, match="whole number"):
        x.tlcoe(1000, 10, 1500, 0.07, 27.5)


def test_the_elasticity_of_the_life_has_no_step_from_decommissioning():
    plant = UTILITY | {"decommissioning": 500}
    shorter, longer = (loops.lcoe(plant | {"life": life}) for life in (29, 31))
    slope = (longer - shorter) / 2 * 30 / loops.lcoe(plant)
    assert x.lcoe_sens(x.Plant(**plant), [0], ["life"]).elasticity[0] == approx(slope, rel=0.01)


def test_a_row_against_a_column_is_a_two_way_table():
    found = x.lcoe([[1000], [2000]], 0.2, 0.05, 20, tax_rate=0.3, depreciation=["sl10", "NONE"])
    base = {"capacity_factor": 0.2, "discount_rate": 0.05, "life": 20, "tax_rate": 0.3}
    for (row, column), value in np.ndenumerate(found):
        changed = {"capex": [1000, 2000][row], "depreciation": ["SL10", "NONE"][column]}
        assert value == approx(loops.lcoe(base | changed))
    assert found.shape == (2, 2)


def test_many_cases_cross_the_blocks_in_order():
    capex = np.linspace(0, 4000, 50_001)
    low, high = loops.lcoe(UTILITY | {"capex": 0}), loops.lcoe(UTILITY | {"capex": 4000})
    np.testing.assert_allclose(x.lcoe(**UTILITY | {"capex": capex}), np.linspace(low, high, 50_001))


def test_an_input_with_no_effect_still_makes_cases():
    assert x.tax_factor([0.05, 0.08], 0).tolist() == [1, 1]
    assert x.lcoe([], 0.2, 0.05, 20).shape == (0,)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"capacity_factor": 19.9}, r"capacity_factor is 19.9: .*19.9%, enter 0.199"),
        ({"capacity_factor": 0}, "capacity_factor is 0: must be a number, above 0"),
        ({"capacity_factor": 1700}, "full-load hours"),
        ({"discount_rate": 7.5}, "enter 0.075"),
        ({"discount_rate": -1}, "discount_rate is -1"),
        ({"degradation": 0.995}, "a factor of 0.995 is 0.005"),
        ({"life": 0.5}, "life is 0.5: must be a number, at least 1"),
        ({"ptc_years": 2.5}, "ptc_years is 2.5: must be a whole number"),
        ({"itc": 1.2}, "As a share, 1.2 is 120%, and 0.012 is 1.2%"),
        ({"life": 201}, "at most 200"),
        ({"life": 10**400}, "life is"),
        ({"tax_rate": 1}, "below 1"),
        ({"capex": [1, 2, -3]}, r"capex\[2\] is -3"),
        ({"capex": [[1, 2], [np.nan, 4]]}, r"capex\[1, 0\] is nan"),
        ({"capex": np.inf}, "capex is inf"),
        ({"capex": "2000"}, "capex is '2000'"),
        ({"capex": [1, None]}, r"capex\[1\] is None"),
        ({"capex": [1, [2, 3]]}, r"capex\[1\]"),
        ({"capacity_factor": [0.2, True]}, r"capacity_factor\[1\] is True"),
        ({"capex": np.ma.masked_array([1, 2], [0, 1])}, "masked"),
        ({"capex": [1, 2], "life": [10, 20, 30]}, "capex is 2, life is 3"),
        ({"depreciation": "MACRS6"}, "depreciation is 'MACRS6'"),
        ({"depreciation": None}, "depreciation is None"),
        ({"depreciation": ["SL5", "SL0"]}, r"depreciation\[1\] is 'SL0'"),
        ({"depreciation": 5}, "depreciation is 5: must be MACRS3"),
        ({"depreciation": 0}, "use the name NONE"),
        ({"depreciation": [0.6, 0.6]}, "adds up to 1.2"),
        ({"degrade_first_year": 2}, "TRUE or FALSE"),
        ({"discount_rate": -0.999, "life": 200}, "too large"),
        ({"discount_rate": -0.96, "degradation": -0.5, "life": 200}, "too large"),
    ],
)
def test_refusals_name_the_argument_the_position_and_the_slip(change, message):
    with pytest.raises(x.InputError, match=message) as caught:
        x.lcoe(**UTILITY | change)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_a_wrong_call_is_pythons_type_error():
    for args, keywords in [((1, 0.2), {}), ((1, 0.2, 0, 1), {"capex": 1}), ((), {"wacc": 1})]:
        with pytest.raises(TypeError):
            x.lcoe(*args, **keywords)


def test_plant_has_the_arguments_of_lcoe_and_is_frozen_and_checked():
    fields, arguments = (list(inspect.signature(f).parameters.items()) for f in (x.Plant, x.lcoe))
    assert fields[:17] == arguments
    with pytest.raises(dataclasses.FrozenInstanceError):
        x.Plant(**UTILITY).capex = 1
    with pytest.raises(x.InputError, match="life"):
        x.Plant(1, 0.2, 0.05, 0)
    with pytest.raises(x.InputError, match="one at a time"):
        x.lcoe_cash_flow(x.Plant([1, 2], 0.2, 0.05, 10))


def test_series_covers_building_years_and_the_tax_factor():
    costs, energy = [100, 50, 5, 5, 20], [0, 0, 300, 280, 0]
    cost = 120 + 50 / 1.1 + 5 / 1.1**2 + 5 / 1.1**3 + 20 / 1.1**4
    assert x.lcoe_series(costs, energy, 0.1, 1.2) == approx(cost / (300 / 1.21 + 280 / 1.331))
    assert x.lcoe_series(costs, energy, 0.1, 1.2, False) == approx(cost / 580)
    with pytest.raises(x.InputError, match="equally long"):
        x.lcoe_series(costs, energy[1:], 0.1)
    with pytest.raises(x.InputError, match="0 in every year"):
        x.lcoe_series([1, 1], [0, 0], 0.1)


@pytest.mark.parametrize(
    ("name", "by_year"),
    [
        ("EXPENSE", {0: 1}),
        ("NONE", {0: 0}),
        ("DB200-4", {1: 0.5, 2: 0.25, 3: 0.125, 4: 0.125}),
        ("RB100-2", {1: 1, 2: 0}),
    ],
)
def test_the_shares_of_a_named_schedule(name, by_year):
    schedule = x.dep_schedule(name)
    assert dict(zip(schedule.year.tolist(), schedule.share, strict=True)) == approx(by_year)


def test_a_reducing_balance_cannot_take_more_than_all():
    with pytest.raises(x.InputError, match="'RB150-5': must be MACRS3"):
        x.dep_schedule("RB150-5")


def test_any_cost_of_a_replacement_needs_its_years():
    with pytest.raises(x.InputError, match=r"replacement_cost is 0\.5: needs replacement_years"):
        x.Plant(1000, 0.2, 0.05, 20, replacement_cost=0.5)


def test_a_flag_is_true_or_false_and_nothing_between():
    with pytest.raises(x.InputError, match=r"degrade_first_year is 0\.5: must be TRUE or FALSE"):
        x.lcoe(1000, 0.2, 0.05, 20, degrade_first_year=0.5)


def test_one_plant_of_an_unusual_size_is_doubted_among_others():
    plants = {"capex": np.array([1000, 1.2, 900]), "capacity_factor": np.full(3, 0.2)}
    [(reason, where)] = plant_doubts(plants)
    assert reason.startswith("capex is 1.2 per kW") and where.tolist() == [False, True, False]
