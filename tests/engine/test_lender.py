"""Sculpted debt, fees and reserves."""

import json

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx
from support import lender
from support.data import DATA, rows_of

import xl_lcoe as x
from xl_lcoe.engine.arguments.plant import FIELDS
from xl_lcoe.hosts.headless import evaluate
from xl_lcoe.worksheet.calling import call

SAM = [
    {k: json.loads(v.lower()) for k, v in row.items()} for row in rows_of(DATA / "sam_sculpted.csv")
]
TERMS = [name for name in SAM[0] if name not in FIELDS and not name.startswith("sam_")]
PLANT = '{"capex",1000;"cf",0.25;"life",30;"fixed_om",20;"tax_rate",0.21;"itc",0.4}'
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # many of these are doubtful


def test_sams_prices_and_debts():
    plants = [x.Plant(**{k: v for k, v in row.items() if k in FIELDS}) for row in SAM]
    prices = x.ppa_price(plants, **{name: [row[name] for row in SAM] for name in TERMS})
    assert len(SAM) == 60 and prices == approx([row["sam_price"] for row in SAM], abs=1e-7)
    for plant, row in zip(plants, SAM, strict=True):
        flow = x.ppa_cash_flow(plant, **{name: row[name] for name in TERMS})
        assert flow.debt == approx(row["sam_debt"], abs=0.01)


def test_sams_prices_in_a_cell_with_no_discount_rate():
    labels = [name for name in SAM[0] if name in FIELDS and name != "discount_rate"]
    arguments = [[labels, *([row[name] for name in labels] for row in SAM)]]
    arguments += [[[float(row[name])] for row in SAM] for name in TERMS]
    arguments.insert(6, [[None]])  # carry_losses
    assert [v for (v,) in call("PPAPRICE", arguments)] == approx(
        [r["sam_price"] for r in SAM], abs=1e-7
    )


@given(st.integers(0, 10_000))
def test_the_equitys_npv_is_zero_in_a_plain_loop(seed):
    plant, terms = lender.random_project(seed)
    try:
        flow = x.ppa_cash_flow(x.Plant(**plant), **terms)
    except x.InputError as error:
        assume("no cash left" not in str(error) and "all of the debt" not in str(error))
        raise
    debt, flows = lender.equity_flows(plant, terms, flow.price)
    assert flow.debt == approx(debt, abs=1e-6)
    assert flow.cash_flow == approx(flows[: flow.year.size], abs=1e-6)
    assert lender.present(flows, terms["equity_return"], plant["mid_year"]) == approx(0, abs=1e-6)


def test_cover_gearing_and_rising_debt():
    plant = x.Plant(1000, 0.25, None, 30)
    flow = x.ppa_cash_flow(plant, 0.1, 1, 0.08, 30, 0.06, price=0.03, dscr=1.5, debt_fee=0.02)
    debt = sum(2190 * 0.03 * 1.06 ** (t - 1) / 1.08**t for t in range(1, 31)) / 1.5
    assert (flow.debt, flow.llcr, flow.least_dscr) == approx((debt, 1.5, 1.5))
    assert flow.gearing == approx(debt / (1000 + 0.02 * debt))
    assert flow.rising_years == (np.diff(flow.debt_balance) > 0).sum() > 0
    with pytest.raises(x.InputError, match="discount_rate is None"):
        x.lcoe_of(plant)


def test_cash_flow_that_cannot_carry_debt_is_refused():
    assert (
        "year 1 has no cash left"
        in evaluate(f"=PPACASHFLOW({PLANT},10%,80%,6%,18,,,0.005,1.3)").reasons[0]
    )


def test_of_several_irrs_the_one_shown_is_on_the_side_that_the_npv_points_to():
    plant = x.Plant(1200, 0.25, None, 25, 20, tax_rate=0.21, itc=0.3, inflation=0.025)
    with pytest.warns(UserWarning) as doubts:
        flow = x.ppa_cash_flow(plant, 0.1, 0.8, 0.06, 18, price=0.03848)
    assert (flow.equity_irr, flow.npv) == (approx(0.669, abs=5e-4), approx(28.8, abs=0.05))
    assert "least DSCR is 0.61" in str(doubts[0].message) and doubts[0].filename == __file__
    assert "several IRRs (-0.4%, 4.5% and 66.9%)" in str(doubts[1].message)
    assert evaluate(f"=PPACASHFLOW({PLANT},10%,80%,6%,18)").grid[1][:2] == ["Equity IRR", 0.1]


@given(st.floats(0.01, 0.06), st.sampled_from([0.3, 0.6, 0.8]), st.sampled_from([0, 400]))
def test_the_irr_is_a_polynomials_root_on_the_side_of_the_npv(price, share, decommissioning):
    plant = x.Plant(1000, 0.25, None, 30, 20, 0, 0, 0.21, 0.4, decommissioning=decommissioning)
    flow = x.ppa_cash_flow(plant, 0.1, share, 0.06, 18, price=price)
    roots = 1 / np.roots(flow.cash_flow[::-1]) - 1
    real = [root.real for root in roots if abs(root.imag) < 1e-9 and root.real > -0.99]
    on_its_side = [root for root in real if (root > 0.1) == (flow.npv > 0)]
    nearest = min(on_its_side, key=lambda root: abs(root - 0.1), default=None)
    assert flow.equity_irr == (None if nearest is None else approx(nearest, abs=1e-8))


def test_the_released_cells_of_the_table_are_where_they_were():
    grid = evaluate(f"=PPACASHFLOW({PLANT},10%,40%,6%,18)").grid
    assert [row[0] for row in grid[:6]] == [
        "First-year price",
        "Equity IRR",
        "Least DSCR",
        "",
        "Year",
        0,
    ]
    assert grid[4][:12] == [
        "Year", "Energy", "Revenue", "Costs", "Interest", "Principal", "Debt balance",
        "Depreciation", "Tax", "Tax credits", "Equity cash flow", "DSCR",
    ]  # fmt: skip
    assert grid[0][3:5] == ["Debt", approx(400)]


def test_owners_earn_their_return_while_the_plant_is_built():
    plant = '{"capex",6000;"cf",0.9;"life",40;"build_years",7}'
    assert evaluate(f"=PPAPRICE({plant},10%,0,0,0)").grid == [[approx(0.110622, abs=1e-6)]]
    assert evaluate(f"=PPAPRICE({plant},10%,50%,5%,20)").grid == [[approx(0.086994, abs=1e-6)]]


@given(st.floats(0, 30), st.floats(-0.02, 0.2), st.floats(5, 60), st.booleans())
def test_with_no_debt_and_no_tax_the_price_is_the_lcoe(build_years, rate, life, mid_year):
    plant = x.Plant(3000, 0.5, rate, life, 40, 0.01, build_years=build_years, mid_year=mid_year)
    assert x.ppa_price(plant, rate, 0, 0.03, 0) == approx(x.lcoe_of(plant), rel=1e-10)


@given(st.floats(0, 10), st.floats(0.02, 0.2), st.booleans())
def test_an_irr_counts_the_building_at_its_own_dates(build_years, rate, mid_year):
    """At the price that earns one rate, the IRR is that rate, whatever the target."""
    plant = x.Plant(3000, 0.5, None, 30, 40, build_years=build_years, mid_year=mid_year)
    price = x.ppa_price(plant, rate, 0.4, 0.05, 15)
    assert x.ppa_cash_flow(plant, 0.1, 0.4, 0.05, 15, price=price).equity_irr == approx(rate)
