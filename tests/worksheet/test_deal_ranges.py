"""A deal as a labelled range, and LCOECHECK on what a reviewer would stop at."""

import pytest
from pytest import approx

from xl_lcoe.hosts.headless import evaluate
from xl_lcoe.worksheet.calling import call
from xl_lcoe.xlsx.cells import CellError

PLANT = [["capex", 1000.0], ["cf", 0.25], ["life", 20.0]]


def annuity_price(rate, other_revenue=0):
    return (1000 * rate / (1 - (1 + rate) ** -20) - other_revenue) / 2190


def check(deal, *more):
    return call("LCOECHECK", [[["DEALPRICE"]], PLANT, deal, *more])


@pytest.mark.parametrize(
    "deal",
    [
        [["equity_return", 0.1], ["other_revenue", 12.0]],
        [["Term", "Value"], ["Equity Return", "10%"], [None, None], ["Other revenue", "12"]],
        [["Name", "Equity return", "Other revenue ($/MW-yr)"], ["Base", 0.1, 12_000.0]],
        [["Equity return (%)", 10.0], ["Other revenue [$/kW-month]", 1.0], ["dscr (x)", None]],
        [["Equity return (%)", 0.1], ["Contract share (%)", 1.0], ["other_revenue", 12.0]],
        [
            ["Owners", ""],
            ["equity_return", 0.1],
            ["other_revenue", 12.0],
            ["Tax holiday (yr)", 2.0],
        ],
    ],
)
def test_the_ways_to_lay_out_a_deal(deal):
    assert call("DEALPRICE", [PLANT, deal]) == [[approx(annuity_price(0.1, 12))]]
    assert check(deal) == [["OK"]]


@pytest.mark.parametrize(
    ("more", "reason"),
    [
        (
            ["contract_yrs", 15.0],
            "'contract_yrs' is not a term of a deal. Did you mean contract_years",
        ),
        (["Lock-up", 1.1], "'Lock-up' is not a term of a deal"),
        (["market_prices", 0.04], "give it as the argument after the deal"),
        ([None, 0.5], "0.5 has no label"),
        (["Equity return", 0.12], "'equity_return' and 'Equity return' both give equity_return"),
        (["Price escalation (%)", 0.5], "0.5 may be 0.5% or 50%"),
        (["Other revenue ($/MWh)", 5.0], "does not fit other_revenue (per kW-year)"),
        (["flip_year", 8.0], "some of a tax investor"),
        (["contract_years", 15.0], "market_prices are needed"),
        (["dscr", "high"], "dscr is 'high': must be a number"),
    ],
)
def test_a_term_that_is_not_understood_is_refused_by_name(more, reason):
    deal = [["equity_return", 0.1], more]
    assert isinstance(call("DEALPRICE", [PLANT, deal])[0][0], CellError)
    assert reason in check(deal)[0][0]


def test_each_deal_has_its_own_result_and_verdict():
    deals = [
        ["equity_return", "debt_share", "debt_rate", "debt_years", "flip_year"],
        [0.1, None, None, None, None],
        [0.1, None, None, None, 8.0],
        [0.08, 0.95, 0.08, 20.0, None],
        [CellError.NA, None, None, None, None],
        [None, None, None, None, None],
    ]
    prices = [approx(annuity_price(0.1)), CellError.NUM, approx(annuity_price(0.08))]
    prices += [CellError.NA, CellError.VALUE]
    assert call("DEALPRICE", [PLANT, deals]) == [[price] for price in prices]
    assert call("DEALPRICE", [PLANT, list(map(list, zip(*deals, strict=True)))]) == [prices]
    verdicts = [verdict for (verdict,) in check(deals)]
    assert (
        verdicts[0] == "OK"
        and "some of a tax investor" in verdicts[1]
        and "5.0% of what" in verdicts[2]
    )


def test_market_prices_per_mwh_are_doubted_once():
    deal, prices = (
        [["equity_return", 0.1], ["contract_share", 0.5]],
        [[40.0 + n for n in range(20)]],
    )
    [[verdict]] = check(deal, prices)
    assert verdict.count("is it per MWh") == 1 and "the market alone earns" in verdict


def test_lcoecheck_doubts_a_financed_price_case_by_case():
    plant = '{"capex",1200;"cf",0.25;"life",25;"fixed_om",20;"tax_rate",0.21;"itc",0.3}'
    [verdicts] = evaluate(f'=LCOECHECK("PPAPRICE",{plant},10%,{{0.2,2,0.8}},6%,18)').grid
    assert verdicts[0] == "OK" and verdicts[1].startswith("debt_share is 2")
    assert "the least DSCR is 0." in verdicts[2] and "several IRRs" in verdicts[2]
    store = evaluate('=LCOECHECK("LCOS",300,200,10,{365,600},86%,0.03,7%,20)').grid[0]
    assert store[0] == "OK" and "hours" in store[1]


@pytest.mark.parametrize(
    ("more", "lcoe"),
    [
        ('"Land lease (% of capex)",0.8', 0.037835),
        ('"Land lease (% of capex)",0.8;"Tax rate (%)",0', 0.037835),
        ('"Insurance (% of capex)","0.8%"', 0.037835),
        ('"Land lease (% of capex)",0.08', None),
        ('"Land lease (% of capex)",180', None),
        ('"Land lease (per acre)",5', None),
        ('"Insurance","about 5"', None),
        ('"Salvage value (% of capex)",0.8', None),
    ],
)
def test_a_cost_that_is_recognised_is_counted_or_refused(more, lcoe):
    plant = '"capex",900;"cf",0.3;"life",25;"wacc",0.07;"fixed_om",15'
    found = evaluate(f"=LCOEOF({{{plant};{more}}})")
    if lcoe:
        assert found.grid == [[approx(lcoe, abs=1e-6)]]
    else:
        assert isinstance(found.grid[0][0], CellError) and more.split('"')[1] in found.reasons[0]
