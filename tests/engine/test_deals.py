"""Contracts, market sales, debt sized as lenders do, and tax equity."""

import re
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import pyxirr
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx
from support import lender
from support.data import DATA, rows_of

import xl_lcoe as x
from xl_lcoe.engine.arguments.deal import TERMS
from xl_lcoe.engine.arguments.plant import FIELDS
from xl_lcoe.worksheet.calling import call

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # many of these are doubtful
DEALS = rows_of(DATA / "deals.csv")
WIND = x.Plant(1500, 0.4, None, 25, 40, tax_rate=0.21, inflation=0.02)
LOAN = {"debt_share": 0.7, "debt_rate": 0.06, "debt_years": 18}
FLIP = {
    "flip_year": 10, "flip_return": 0.07, "investor_cash": 0.2, "investor_tax": 0.99,
    "investor_after": 0.05,
}  # fmt: skip
IMPOSSIBLE = "no cash left|all of the debt|more than all of the equity|loses money"


def given_in(row, names):
    return {name: float(text) for name, text in row.items() if name in names and text}


def market_of(row):
    return [float(text) for text in row["market_prices"].split()]


def flow_of(seed):
    plant, terms, market = lender.random_deal(seed)
    try:
        return plant, terms, market, x.deal_cash_flow(x.Plant(**plant), x.Deal(**terms), market)
    except x.InputError as error:
        assume(not re.search(IMPOSSIBLE, str(error)))
        raise


@pytest.mark.parametrize("row", DEALS, ids=range(len(DEALS)))
def test_a_solved_deal_in_python_and_in_a_cell(row):
    plant, terms = given_in(row, FIELDS) | {"degrade_first_year": False}, given_in(row, TERMS)
    price = approx(float(row["price"]), abs=1e-7)
    amounts = approx((float(row["debt"]), float(row["investment"] or 0)), abs=0.01)
    arguments = x.Plant(discount_rate=None, **plant), x.Deal(**terms), market_of(row) or None
    flow = x.deal_cash_flow(*arguments)
    assert x.deal_price(*arguments) == price and (flow.debt, flow.investment) == amounts

    ranges = [[list(pair) for pair in each.items()] for each in (plant, terms)]
    ranges.append([market_of(row) or [None]])
    assert call("DEALPRICE", ranges) == [[price]]
    top = call("DEALCASHFLOW", ranges)[0]
    assert top[0:7:3] == ["First-year price", "Debt", "Tax equity"]
    assert top[1] == price and (top[4], top[7]) == amounts


@given(st.integers(0, 10_000))
def test_each_partners_flows_are_those_of_a_plain_loop(seed):
    plant, terms, market, flow = flow_of(seed)
    debt, owners = lender.equity_flows(plant, terms, flow.price, market)
    investor = lender.investor_flows(plant, terms, flow.price, market)
    assert flow.debt == approx(debt, abs=1e-6)
    assert flow.cash_flow == approx(owners[: flow.year.size], abs=1e-6)
    assert flow.investor_flow == approx(investor[: flow.year.size], abs=1e-6)
    assert flow.investor_flow + flow.sponsor_flow == approx(owners[: flow.year.size], abs=1e-6)
    sources = flow.contract_revenue + flow.market_revenue + flow.other_revenue
    assert sources == approx(flow.revenue)
    sponsor = np.subtract(owners, investor)
    assert lender.present(sponsor, terms["equity_return"], plant["mid_year"]) == approx(0, abs=1e-5)
    if flow.investor_irr is not None:
        assert lender.present(investor, flow.investor_irr, plant["mid_year"]) == approx(0, abs=1e-5)


@given(st.integers(0, 10_000))
def test_a_deal_with_no_new_term_is_ppa_price(seed):
    plant, terms = lender.random_project(seed)
    try:
        price = x.ppa_price(x.Plant(**plant), **terms)
    except x.InputError as error:
        with pytest.raises(x.InputError, match=re.escape(str(error))):
            x.deal_price(x.Plant(**plant), x.Deal(**terms))
    else:
        assert x.deal_price(x.Plant(**plant), x.Deal(**terms)) == price


def test_lists_arrays_and_frames_of_unlike_deals_equal_single_calls():
    terms = [
        {"equity_return": 0.08},
        {"equity_return": 0.1, **LOAN, "contract_years": 15, "carry_losses": True},
        {"equity_return": 0.1, **LOAN, "dscr": 1.4, "market_dscr": 2, "contract_share": 0.7},
        {"equity_return": 0.12, **FLIP, "other_revenue": 10},
    ]
    deals = [x.Deal(**each) for each in terms]
    singly = approx([x.deal_price(WIND, deal, 0.035) for deal in deals], rel=1e-11)
    columns = {name: [each.get(name) for each in terms] for name in TERMS}
    assert x.deal_price(WIND, deals, 0.035) == singly
    assert x.deal_price(WIND, x.Deal(**columns), 0.035) == singly
    assert x.deal_price(WIND, pd.DataFrame(terms), 0.035) == singly
    table = x.deal_price(replace(WIND, capex=[[1200], [1500]]), deals, 0.035)
    assert table.shape == (2, 4) and table[1] == singly


def test_series_in_a_deal_are_lined_up_with_the_plants():
    plants = replace(WIND, capex=pd.Series({"a": 1200, "b": 1500}))
    prices = x.deal_price(plants, x.Deal(pd.Series({"b": 0.12, "a": 0.08})))
    assert prices[1] == approx(x.deal_price(WIND, x.Deal(0.12)))


@pytest.mark.parametrize(
    ("terms", "market", "message"),
    [
        ({"contract_years": 15}, None, "contract_years is 15: .* market_prices are needed"),
        ({"contract_share": 0.8}, None, "contract_share is 0.8: .* market_prices are needed"),
        ({"contract_years": 15}, [0.04] * 10, "market_prices has 10 values"),
        ({"contract_share": 0}, 0.04, "no energy is sold under the contract"),
        (FLIP | {"flip_return": None}, None, "tax investor's terms, and needs flip_return too"),
        ({"investor_tax": 0.99}, None, "needs flip_year, flip_return, investor_cash, investor_a"),
        (FLIP | {"flip_year": 26}, None, "flip_year is 26: must be at most the life"),
        (FLIP | LOAN | {"debt_share": 0.98}, None, "more than all of the equity"),
        (FLIP | {"investor_cash": 0, "flip_year": 25}, None, "the tax investor loses money"),
        ({"debt_share": 0.6, "debt_years": 18}, None, "debt_share is 0.6: needs debt_rate"),
        ({"debt_share": 0.6, "debt_rate": 0.06}, None, "debt_share is 0.6: needs debt_years"),
        ({"debt_rate": 0.06, "debt_years": 18}, None, "debt_rate is 0.06: needs debt_share"),
        ({"dscr": 1.3}, None, "dscr is 1.3: needs debt_share"),
        (LOAN | {"market_dscr": 2}, None, "market_dscr is 2: needs dscr"),
        (LOAN | {"sizing_output": 0.9}, None, "sizing_output is 0.9: needs dscr"),
        (LOAN | {"dscr": 1.3, "contract_years": 3}, 0.5, "market alone earns .* no cash left"),
        ({"contract_share": 80}, 0.04, "If you meant 80%, enter 0.8"),
    ],
)
def test_a_deal_that_cannot_be_is_refused_by_name(terms, market, message):
    with pytest.raises(x.InputError, match=message):
        x.deal_price(WIND, x.Deal(0.1, **terms), market)


def test_an_unknown_column_of_deals_is_refused():
    with pytest.raises(x.InputError, match=r"'dscrr' is not a term of a deal\. Did you mean dscr"):
        x.deal_price(WIND, pd.DataFrame({"equity_return": [0.1], "dscrr": [1.3]}))


def test_a_merchant_plant_has_a_return_and_no_price():
    plant = x.Plant(1000, 0.25, None, 20)
    flow = x.deal_cash_flow(plant, x.Deal(0.1, contract_share=0), 0.05)
    annuity = (1 - 1.1**-20) / 0.1
    assert flow.price is None and flow.npv == approx(2190 * 0.05 * annuity - 1000)
    assert (1 - (1 + flow.equity_irr) ** -20) / flow.equity_irr == approx(1000 / (2190 * 0.05))
    with pytest.raises(x.InputError, match="no energy is sold under the contract"):
        x.deal_cash_flow(plant, x.Deal(0.1, contract_share=0), 0.05, 0.06)


def doubts_of(terms, market=None, plant=WIND):
    with warnings.catch_warnings(record=True, action="always") as caught:
        price = x.deal_price(plant, x.Deal(**{"equity_return": 0.1} | terms), market)
    return price, " | ".join(str(each.message) for each in caught)


def test_a_price_at_or_below_zero_is_given_with_its_cause():
    price, doubts = doubts_of({"contract_share": 0.1}, 0.09)
    assert price < 0 and doubts.startswith("the market alone earns the equity return")


@pytest.mark.parametrize(
    ("terms", "market", "doubt"),
    [
        (LOAN | {"dscr": 1.4, "contract_years": 20}, [0.04] * 25, "^$"),
        (
            LOAN | {"debt_share": 0.9, "debt_years": 25, "price_escalation": 0.01},
            None,
            "^(?!.*thin)",
        ),
        (LOAN | {"debt_share": 0.95}, None, "equity is 5.0% of what is financed"),
        (LOAN | {"debt_years": 5}, None, "least DSCR is 0.[0-9]+: in year 5"),
        (LOAN | {"debt_years": [18, 5, 4]}, None, r"case \[1\] and 1 more: the least DSCR"),
        ({}, 0.04, "market_prices are not used"),
        ({}, [0, 0.04], "market_prices are not used"),
        ({"contract_years": 25}, 0.04, "market_prices are not used"),
        ({"contract_years": [20, 25]}, 0.04, "^$"),
        ({"contract_years": 20}, 0, "market_prices are 0"),
        ({"contract_years": 20}, [0.04] * 26, "26 years from year 1, of which 25 are used"),
    ],
)
def test_what_a_reviewer_would_stop_at_is_doubted(terms, market, doubt):
    assert re.search(doubt, doubts_of(terms, market)[1])


def test_several_irrs_are_doubted_in_the_cases_that_have_them():
    plants = replace(WIND, decommissioning=[0, 500, 0])
    assert doubts_of({}, plant=plants)[1].startswith("case [1]: the equity has several IRRs (-")


@pytest.mark.parametrize("bent", [{"dscr": 1.05}, {"carry_losses": True}])
def test_one_deal_whose_npv_is_no_straight_line_is_solved_among_others(bent):
    deals = [x.Deal(0.1, **LOAN), x.Deal(0.1, **LOAN, **bent)]
    singly = [x.deal_price(WIND, deal) for deal in deals]
    assert x.deal_price(WIND, deals) == approx(singly, rel=1e-11)


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_price_is_in_proportion_to_the_unit_of_money(unit):
    deal = x.Deal(0.1, **LOAN | {"debt_share": 1}, dscr=1.05, carry_losses=True)
    scaled = replace(WIND, capex=1500 * unit, fixed_om=40 * unit)
    assert x.deal_price(scaled, deal) / unit == approx(x.deal_price(WIND, deal), rel=1e-9)


def test_each_partners_irr_is_that_of_its_flows():
    deal = x.Deal(0.1, **LOAN | {"debt_share": 0.3}, **FLIP, debt_fee=0.02, reserve_months=6)
    flow = x.deal_cash_flow(replace(WIND, itc=0.3), deal, price=0.06)
    assert flow.investor_irr == approx(pyxirr.irr(flow.investor_flow))
    assert flow.equity_irr == approx(pyxirr.irr(flow.sponsor_flow))


def test_a_contract_for_exactly_the_life_is_the_default():
    assert doubts_of({"contract_years": 25}) == (x.deal_price(WIND, x.Deal(0.1)), "")


def test_a_contract_of_no_years_is_no_contract():
    assert x.deal_cash_flow(WIND, x.Deal(0.1, contract_years=0), 0.05).price is None


def test_the_last_part_of_a_year_is_sold_on_the_market_too():
    longer = replace(WIND, life=25.5)
    assert doubts_of({"contract_years": 25}, [0.04] * 26, longer)[1] == ""


def test_the_market_is_blamed_for_a_lack_of_cash_only_if_it_leaves_no_price():
    with pytest.raises(x.InputError, match=r"^dscr is 1\.3: year 1 has no cash left"):
        x.deal_cash_flow(WIND, x.Deal(0.1, **LOAN, dscr=1.3), price=0)
    with pytest.raises(x.InputError, match=r"^dscr is 1\.3: year 4 has no cash left"):
        x.deal_price(WIND, x.Deal(0.1, **LOAN, dscr=1.3, contract_years=3), 0.001)
