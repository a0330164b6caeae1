"""What a store earns, and the cost of firm power."""

import itertools
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support.data import reference, rows_of
from support.firm_cases import germany, number, one_programme, reference_mixes

import xl_lcoe as x
from xl_lcoe.worksheet.calling import call
from xl_lcoe.xlsx.cells import CellError

pytestmark = pytest.mark.filterwarnings("ignore:.*which is not a year")
STORE = {"power_cost": 250, "energy_cost": 150, "efficiency": 0.8, "discount_rate": 0, "life": 20}
DAY = [0, 1]  # twelve hours of night, and twelve of sun


def as_cells(value):
    """A number is a cell, and a series runs down. None is a blank."""
    array = np.array(value, dtype=object)
    rows = array.reshape(len(array) if array.ndim else 1, -1).tolist()
    return [[cell if cell is None or cell == "" else float(cell) for cell in row] for row in rows]


def in_a_cell(name, *arguments):
    return call(name, [as_cells(each) for each in arguments])


def why(name, *arguments, helper="LCOEWHY"):
    return call(helper, [[[name]], *map(as_cells, arguments)])[0][0]


@pytest.mark.parametrize("case", range(7))
def test_arbitrage_is_pypsas_in_python_and_in_a_cell(case):
    row, (prices, _) = rows_of(reference("arbitrage.csv"))[case], germany()
    *store, expected = map(number, row.values())
    assert x.arbitrage(prices, *store) == approx(expected, abs=1e-4)
    assert in_a_cell("ARBITRAGE", prices, *store) == [[approx(expected, abs=1e-4)]]


@pytest.mark.parametrize("case", range(10))
def test_firm_power_is_pypsas_in_python_and_in_a_cell(case):
    arguments, row = list(reference_mixes())[case]
    cost = approx(float(row["firm_lcoe"]), rel=1e-5)
    assert x.firm_lcoe(**arguments) == cost
    assert in_a_cell("FIRMLCOE", *arguments.values()) == [[cost]]
    mix = x.firm_mix(**arguments)
    assert mix.served == approx(float(row["served"]), abs=1e-5)
    assert [mix.store_kw, mix.store_kwh] == approx(
        [float(row["store_kw"]), float(row["store_kwh"])], rel=0.02
    )


@given(
    seed=st.integers(0, 2**32 - 1),
    steps=st.integers(1, 30),
    plants=st.integers(1, 4),
    reliability=st.sampled_from([0.3, 0.8, 0.97, 1]),
    backup_price=st.sampled_from([None, None, 0.02, 0.3]),
    efficiency=st.sampled_from([0.4, 0.88, 1]),
    step_hours=st.sampled_from([0.25, 1, 6]),
)
def test_firm_power_equals_one_plain_linear_programme(seed, steps, plants, **terms):
    random = np.random.default_rng(seed)
    # Whole numbers with many zeros make ties, in which a store is just full or just empty.
    output = np.maximum(random.integers(-2, 4, (steps, plants)), 0).astype(float)
    output[random.integers(steps)] += 1
    if steps == 1:
        output = output[:, :1]  # a single row would be one plant's hours
    terms |= {
        "lcoes": random.uniform(0.01, 0.1, output.shape[1]),
        "output": output,
        "load": random.integers(1, 4, steps).astype(float),
        "power_cost": random.choice([0, 250, 2000]),
        "energy_cost": random.choice([0, 20, 300]),
        "discount_rate": 0.07,
        "life": 20,
        "fixed_om": random.choice([0, 10]),
    }
    mix = x.firm_mix(**terms)
    assert mix.firm_lcoe == approx(one_programme(**terms), rel=1e-6)
    assert mix.served >= terms["reliability"] - 1e-8


@given(st.lists(st.integers(-5, 9), min_size=1, max_size=5), st.integers(1, 2), st.integers(0, 2))
def test_a_store_without_losses_earns_what_the_best_of_all_schedules_does(prices, hours, wear):
    best = 0
    for levels in itertools.product(range(hours + 1), repeat=len(prices)):
        sold = np.roll(levels, 1) - levels
        if abs(sold).max() <= 1:
            best = max(best, sold @ prices - wear * np.maximum(sold, 0).sum())
    assert x.arbitrage(prices, hours, 1, None, wear) == approx(best, abs=1e-9)


def test_a_store_is_paid_to_lose_energy_at_a_negative_price():
    # It buys for two thirds of the hour, and sells half of that in the last third.
    assert x.arbitrage([-0.3], 1, 0.5) == approx(0.3 * (2 / 3 - 1 / 3))


def test_cycles_and_steps_limit_the_trading():
    prices = [0, 0.1] * 3
    assert x.arbitrage(prices, 1, 1, cycles=[0, 2, 5]) == approx([0, 0.2, 0.3])
    assert x.arbitrage(prices, 1, 1, step_hours=0.25) == approx(0.075)


def test_a_night_served_from_a_days_sun():
    mix = x.firm_mix(0.04, DAY * 365, 1, **STORE, step_hours=12)
    # 12 kWh a night take 15 kWh of sun, at 1.25 kW.
    assert (mix.store_kw, mix.store_kwh, *mix.plant_energy) == approx((1.25, 12, 27 / 24))
    parts = (0.04 * 27 / 24, 1.25 * 250 / 20 / 8760, 12 * 150 / 20 / 8760, 0)
    assert (
        *mix.plant_cost,
        mix.store_power_cost,
        mix.store_energy_cost,
        mix.backup_cost,
    ) == approx(parts)
    assert (mix.firm_lcoe, mix.served, mix.spilled) == approx((sum(parts), 1, 0))


def test_what_is_spilled_where_the_store_is_too_dear():
    mix = x.firm_mix(0.04, [1, 3], 1, **STORE | {"energy_cost": 1e6})
    assert (mix.firm_lcoe, mix.spilled, mix.store_kwh) == approx((0.08, 0.5, 0))


def test_a_leap_year_bears_one_years_cost():
    mix = x.firm_mix(0.04, DAY * 366, 1, **STORE, step_hours=12)
    assert mix.store_energy_cost == approx(12 * 150 / 20 / 8784)


def test_a_range_of_reliabilities_has_a_row_each_and_a_bad_one_spoils_only_its_own():
    arguments = (
        [0.04, 0.5],
        [[0, 1], [1, 1]],
        [0.5, 0, 1.5, 1],
        *STORE.values(),
        0,
        None,
        None,
        12,
    )
    head, half, none, too_much, whole = in_a_cell("FIRMMIX", *arguments)
    assert head[:5] == [
        *("Firm LCOE", "Share served", "Share spilled"),
        *("Plant 1 energy over load", "Plant 2 energy over load"),
    ]
    assert half[:5] == approx([0.04, 0.5, 0, 0.5, 0])
    assert set(none) == set(too_much) == {CellError.NUM}
    assert whole[3:7] == approx([27 / 24, 0, 1.25, 12])
    frame = x.firm_mix(0.04, DAY, [0.5, 1], **STORE, step_hours=12).to_frame()
    assert frame["plant_energy_1"].tolist() == approx([0.5, 27 / 24])


def test_labelled_plants_are_matched_by_label():
    output = pd.DataFrame({"sun": [0, 1], "flat": [1, 1]})
    lcoes = pd.Series({"flat": 0.5, "sun": 0.04})
    mix = x.firm_mix(lcoes, output, 0.5, **STORE)
    assert (mix.firm_lcoe, *mix.plant_energy) == approx((0.04, 0, 0.5))


@pytest.mark.parametrize(
    "changes, reason",
    [
        ({"output": [0, 0]}, "reliability is 0.9: no mix can serve that, as no plant has both"),
        ({"lcoes": [None]}, "no mix can serve that"),
        ({"reliability": 0}, "nothing is served.*Give a backup_price"),
        ({"reliability": 90}, "If you meant 90%, enter 0.9"),
        ({"lcoes": [0.04, 0.05]}, r"lcoes has 2 value\(s\) and output 1 column"),
        ({"lcoes": [np.nan]}, r"lcoes\[0\] is nan"),
        ({"output": [-2, 1]}, "plant 1 of output takes more energy than it makes"),
        ({"output": [[1, 2], [1]]}, r"output\[0\] is \[1, 2\]: must be a number"),
        ({"output": []}, "output is empty"),
        ({"load": [1, 2, 3]}, "load has 3 values and output 2"),
        ({"load": [0, 0]}, "load is 0 throughout"),
        ({"output": np.ones(110_001)}, "110,001 steps: the limit is 110,000"),
        ({"lcoes": [0.1] * 11, "output": np.ones((2, 11))}, "11 plants: the limit is 10"),
        ({"reliability": np.full(1001, 0.5)}, "1,001 cases: the limit is 1,000"),
    ],
)
def test_refusals(changes, reason):
    with pytest.raises(x.InputError, match=reason):
        x.firm_lcoe(**{"lcoes": 0.04, "output": DAY, "reliability": 0.9} | STORE | changes)


def test_a_missing_hour_of_one_plant_refuses_the_mix():
    arguments = ([0.04, 0.05], [[0, 1], [1, None], [1, 1]], 0.9, *STORE.values())
    assert in_a_cell("FIRMLCOE", *arguments) == [[CellError.VALUE]]
    assert why("FIRMLCOE", *arguments).startswith("column 2: value 2 of output is blank")


def test_quarter_hours_that_are_taken_for_hours_are_doubted():
    output = np.tile([0.0, 1.0], 2 * 8760)
    with pytest.warns(UserWarning, match=r"spans 35,040 hours.*Is step_hours 0.25\?"):
        x.firm_lcoe(0.04, output, 0.5, **STORE)
    with warnings.catch_warnings(action="error"):
        x.firm_lcoe(0.04, output, 0.5, **STORE, step_hours=0.25)


def test_a_backup_price_of_0_is_doubted_as_a_blank_cell_is_that_in_libreoffice():
    with pytest.warns(UserWarning, match="backup_price is 0, so the cost is spread"):
        assert x.firm_lcoe(0.04, DAY * 4380, 0.5, **STORE, backup_price=0) == approx(0.02)


def test_prices_per_mwh_are_doubted_in_a_cell():
    assert "is it per MWh" in why("ARBITRAGE", [40, 90], 2, 0.9, helper="LCOECHECK")
    arguments = ([40, None], [[0, 1], [1, 1]], 0.9, *STORE.values())
    assert "lcoes is 40 per kWh" in why("FIRMLCOE", *arguments, helper="LCOECHECK")


def test_what_is_spilled_beside_a_store_and_some_unserved_load():
    """Plants that are left out come first, so that the one in the mix is the third."""
    output = np.array([[1, 1, 0], [1, 1, 1], [1, 1, 6], [1, 1, 1.0]])
    mix = x.firm_mix([None, None, 0.001], output, 0.9, **STORE, step_hours=6)
    made = 24 * mix.plant_energy[2]
    discharged = 24 * (0.9 - 0.75)  # the plant alone serves three of the four steps
    assert mix.plant_energy[2] >= 2 and mix.store_kwh == approx(discharged)
    assert mix.spilled == approx((made - 18 - discharged / 0.8) / made)


def test_nothing_is_spilled_where_a_cheap_backup_serves_all():
    mix = x.firm_mix(0.04, DAY, 0, **STORE, backup_price=0.01)
    assert (mix.firm_lcoe, mix.served, mix.spilled) == approx((0.01, 0, 0))


@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_the_cost_is_in_proportion_to_the_unit_of_money(unit):
    def cost(unit):
        output = np.random.default_rng(0).uniform(0, 1, (24, 2))
        store = STORE | {"power_cost": 250 * unit, "energy_cost": 150 * unit}
        return x.firm_lcoe([0.04 * unit, 0.05 * unit], output, 0.99, **store) / unit

    assert cost(unit) == approx(cost(1), rel=1e-6)
