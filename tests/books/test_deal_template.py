"""A deal in the template project-finance, as LibreOffice recalculates it and as `fill` sets it."""

import random
import warnings

import pytest
from pytest import approx
from support import lender
from support.data import DATA, ROOT, rows_of
from support.office import Values
from support.retyping import retyped

import xl_lcoe as x
from xl_lcoe.engine.arguments.deal import TERMS

pytestmark = pytest.mark.xdist_group("deal template")

FINANCE = ROOT / "workbooks" / "project-finance.xlsx"
PASSES = "All checks pass"
RESULTS = [
    "check_status", "input_doubts", "ppa_price_per_kwh", "ppa_price_per_mwh", "equity_irr",
    "equity_npv", "investor_irr", "investment", "investment_amount", "debt_amount", "equity_amount",
    "fee_amount", "gearing", "least_dscr", "downside_dscr", "llcr", "irr_note",
]  # fmt: skip
# The template opens on an example. These are the engine's defaults, for 1 thousand per 1 per kW.
BARE = {
    "capacity": 1000, "fixed_om": 0, "degradation": 0, "tax_rate": 0, "itc": 0, "inflation": 0,
    "debt_share": 0, "price_escalation": 0, "dscr_threshold": 0,
}  # fmt: skip
FLIP = {
    "flip_year": 7, "flip_return": 0.07, "investor_cash": 0.2, "investor_tax": 0.99,
    "investor_after": 0.05,
}  # fmt: skip
NUCLEAR = BARE | {"capex": 6000, "capacity_factor": 0.9, "life": 40, "build_years": 7}
SIMPLE = BARE | {"capex": 1000, "capacity_factor": 0.25, "life": 20}  # 2,190 kWh a year
THREE_IRRS = BARE | {
    "capex": 1200, "capacity_factor": 0.25, "life": 25, "fixed_om": 20, "tax_rate": 0.21,
    "itc": 0.3, "inflation": 0.025, "debt_share": 0.8, "price": 0.03848,
}  # fmt: skip
WORKED = {
    "no debt": NUCLEAR,
    "half debt": NUCLEAR | {"debt_share": 0.5, "debt_rate": 0.05, "debt_years": 20},
    "dearer": NUCLEAR | {"price": 0.15},
    "three irrs": THREE_IRRS,
    "no irr": SIMPLE | {"fixed_om": 30, "price": 0.01},
    "merchant": SIMPLE | {"contract_share": 0, "market_prices": 0.06},
    "no years": SIMPLE | {"contract_years": 0, "market_prices": 0.06},
    "downside": SIMPLE
    | {"debt_share": 0.5, "price": 0.05, "contract_share": 0.6, "market_prices": 0.03}
    | {"other_revenue": 25, "variable_cost": 0.004, "fixed_om": 10},
    "dear enough": SIMPLE
    | {"fixed_om": 5, "ptc": 0.2, "dscr": 1.3, "debt_share": 0.5, "price": 0.05},
}
NEEDS_PRICES = "Energy is sold outside the contract, so market_prices"
REFUSED = [
    ({"contract_years": 29}, NEEDS_PRICES),
    ({"contract_share": 0.9}, NEEDS_PRICES),
    ({"contract_years": 10, "market_prices": [None, 0.04]}, NEEDS_PRICES),
    ({"contract_years": 10, "market_prices": [0.04] * 29}, NEEDS_PRICES),
    ({"contract_years": 10, "market_prices": [0.04, None, *[0.04] * 29]}, NEEDS_PRICES),
    ({"contract_years": 27, "life": 27.5}, NEEDS_PRICES),
    ({"contract_years": 10, "market_prices": "high"}, "Market prices (Market!"),
    ({"contract_share": 0, "market_prices": 0.04, "price": 0.05}, "Another price can be tried"),
    ({"market_dscr": 2}, "A market DSCR, or a sizing output"),
    ({"sizing_output": 0.9}, "A market DSCR, or a sizing output"),
    ({"dscr": 1.3, "price": 0.02, "sizing_output": 0.5}, "With a target DSCR, revenue must exceed"),
    *((FLIP | {name: None}, "A tax investor needs all five") for name in FLIP),
    (FLIP | {"flip_year": 29, "life": 27.5}, "The flip year must be within the life"),
    (FLIP | {"debt_share": 0.7}, "The tax investor's investment must not be above the equity"),
    (FLIP | {"itc": 0, "depreciation": "NONE", "investor_cash": 0}, "What the tax investor takes"),
]
LONG_DEBT = SIMPLE | {"debt_years": 20, "build_years": 3, "debt_fee": 0.02, "reserve_months": 6}
DOUBTED = [
    ({}, ""),
    ({"contract_years": 45}, ""),
    (LONG_DEBT | {"debt_share": 0.9}, ""),
    (SIMPLE | {"debt_share": 0.6, "dscr": 1, "debt_years": 5}, ""),
    (LONG_DEBT | {"debt_share": 0.901}, "The sponsor's stake is under 10%"),
    (SIMPLE | FLIP | {"investor_cash": 1, "flip_year": 10, "price": 0.06}, "stake is under 10%"),
    (SIMPLE | {"debt_share": 0.8, "debt_years": 5}, "The least DSCR is below 1"),
    (SIMPLE | {"decommissioning": 500}, "The equity has several IRRs"),
    (SIMPLE | {"contract_share": 0.2, "market_prices": 0.1}, "The price is at or below zero"),
    ({"market_prices": 0.04}, "nothing uses them"),
    (SIMPLE | {"contract_years": 15, "market_prices": [0.04] * 21}, "go on after the life"),
    (SIMPLE | {"contract_years": 15, "market_prices": 0}, "The market prices are 0"),
    (SIMPLE | {"contract_years": 19, "market_prices": 4}, "is it per MWh, or in cents?"),
]


def recalculated(office, cases):
    return [found.values for found in retyped(office, FINANCE, cases, RESULTS)]


@pytest.fixture(scope="module")
def outcome(office):
    """The results of one of the cases above, which are all worked out in one run."""
    cases = [*WORKED.values(), *(case for case, _ in (*REFUSED, *DOUBTED))]
    found = recalculated(office, cases)
    return lambda case: found[cases.index(case)]


def annuity(rate, years):
    return sum((1 + rate) ** -year for year in range(1, years + 1))


def grown(rate, years):
    """What 1, spent evenly in the middle of some years, has grown to by their end."""
    return sum((1 + rate) ** (year + 0.5) for year in range(years)) / years


def test_every_term_of_a_deal_is_a_defined_name():
    assert {*TERMS, "market_prices"} <= set(Values(FINANCE).workbook.defined_names)


def test_the_solved_deals(office):
    rows, cases = rows_of(DATA / "deals.csv"), []
    for row in rows:
        answers = "price", "debt", "investment", "checked_in", "market_prices"
        case = {name: float(text) for name, text in row.items() if text and name not in answers}
        market = [float(text) for text in row["market_prices"].split()]
        cases.append(BARE | case | {"degrade_first_year": False, "market_prices": market})
    assert len(rows) == 60
    for row, found in zip(rows, recalculated(office, cases), strict=True):
        assert found["check_status"] == PASSES
        assert found["ppa_price_per_kwh"] == approx(float(row["price"]), abs=1e-7)
        assert found["debt_amount"] == approx(float(row["debt"]), abs=0.01)
        assert found["investment"] == approx(float(row["investment"] or 0), abs=0.01)


def test_the_owners_earn_their_return_during_building(outcome):
    assert outcome(WORKED["no debt"])["ppa_price_per_kwh"] == approx(0.110622, abs=5e-7)
    found = outcome(WORKED["half debt"])
    assert found["ppa_price_per_kwh"] == approx(0.086994, abs=5e-7)
    assert (found["gearing"], found["equity_amount"]) == approx((0.5, 3000))
    assert found["debt_amount"] == approx(3000 * grown(0.05, 7))
    assert found["check_status"] == PASSES


def test_the_irr_at_another_price_is_that_of_the_flows_at_their_own_dates(outcome):
    rate = outcome(WORKED["dearer"])["equity_irr"]
    assert 6000 * grown(rate, 7) == approx(0.15 * 0.9 * 8760 * annuity(rate, 40))


def test_of_several_irrs_it_shows_the_one_that_the_npv_points_to(outcome):
    found = outcome(THREE_IRRS)
    assert found["equity_npv"] == approx(28.8, abs=0.05)
    assert found["equity_irr"] == approx(0.669, abs=5e-4)
    assert found["least_dscr"] == approx(0.61, abs=5e-3)
    assert "several IRRs" in found["irr_note"] and "DSCR is below 1" in found["input_doubts"]
    assert outcome(WORKED["no irr"])["equity_irr"] == "n/a"


@pytest.mark.parametrize("name", ["merchant", "no years"])
def test_with_no_contract_there_is_no_price_but_there_is_a_return(name, outcome):
    found = outcome(WORKED[name])
    assert found["ppa_price_per_kwh"] == found["ppa_price_per_mwh"] == "no contract"
    assert found["equity_npv"] == approx(0.06 * 2190 * annuity(0.1, 20) - 1000)
    assert 0.06 * 2190 * annuity(found["equity_irr"], 20) == approx(1000)
    assert (found["check_status"], found["input_doubts"]) == (PASSES, "")


def test_the_downside_spares_the_revenue_that_does_not_depend_on_output(outcome):
    cfads = 0.9 * 2190 * (0.6 * 0.05 + 0.4 * 0.03 - 0.004) + 25 - 10
    assert outcome(WORKED["downside"])["downside_dscr"] == approx(cfads * annuity(0.06, 18) / 500)


def test_a_solved_price_that_could_carry_no_debt_is_not_shown_beside_a_typed_one(outcome):
    found = outcome(WORKED["dear enough"])
    assert (found["ppa_price_per_kwh"], found["check_status"]) == ("none", PASSES)


@pytest.mark.parametrize(("case", "message"), REFUSED)
def test_what_cannot_be_is_refused_and_has_no_result(case, message, outcome):
    found = outcome(case)
    assert found["check_status"].startswith(f"Input error: {message}")
    assert {found[name] for name in ("ppa_price_per_kwh", "equity_irr", "investment")} == {"#N/A"}


@pytest.mark.parametrize(("case", "message"), DOUBTED)
def test_what_a_reviewer_would_stop_at_is_doubted_and_nothing_else(case, message, outcome):
    found = outcome(case)
    assert found["check_status"] == PASSES
    assert message in found["input_doubts"] if message else found["input_doubts"] == ""


def engines_flow(plant, terms, market, multiple):
    """(the price to type, the flows), or None for a deal that the engine refuses."""
    arguments = x.Plant(**plant), x.Deal(**terms), market
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        try:
            price = multiple * x.deal_price(*arguments) if multiple else None
            return price, x.deal_cash_flow(*arguments, price)
        except x.InputError:
            return None


def test_any_mix_of_terms_agrees_with_the_engine(office):
    cases, flows = [], []
    for seed in range(60):
        plant, terms, market = lender.random_deal(seed)
        multiple = random.Random(seed).choice([None, None, 0.9, 1.1])
        if solved := engines_flow(plant, terms, market, multiple):
            del plant["discount_rate"]
            more = {"market_prices": market, "price": solved[0], "capacity": 2000}
            cases.append(BARE | plant | terms | more)
            flows.append(solved[1])
    assert sum(flow.investment > 0 for flow in flows) > 10 and len(flows) > 40
    shown = {
        ("Revenue", "Contract sales"): "contract_revenue",
        ("Revenue", "Market sales"): "market_revenue",
        ("Revenue", "Other revenue"): "other_revenue",
        ("Cash flow", "Debt service"): "debt_service",
        ("Cash flow", "Income tax"): "tax",
        ("Cash flow", "Cash to equity"): "cash_flow",
        ("Partners", "Investor's flow"): "investor_flow",
        ("Partners", "Sponsor's flow"): "sponsor_flow",
    }
    results = retyped(office, FINANCE, cases, RESULTS, ["Revenue", "Cash flow", "Partners"])
    for case, flow, found in zip(cases, flows, results, strict=True):
        assert found.values["check_status"] == PASSES or flow.least_dscr < 0, case
        for place, field in shown.items():
            by_year = found.column(*place)[: flow.year.size]
            assert by_year == approx(2 * getattr(flow, field), abs=1e-5), (field, case)
        for name, value, otherwise in (
            ("equity_npv", flow.npv, None),
            ("equity_irr", flow.equity_irr, "n/a"),
            ("investor_irr", flow.investor_irr, "n/a" if flow.investment else "no investor"),
            ("investment", flow.investment, None),
            ("investment_amount", 2 * flow.investment, None),
            ("fee_amount", 2 * flow.fee, None),
            ("gearing", flow.gearing, None),
            ("least_dscr", flow.least_dscr, "no debt"),
            ("llcr", flow.llcr, "no debt"),
        ):
            expected = otherwise if value is None else approx(value, rel=1e-8, abs=1e-7)
            assert found.values[name] == expected, (name, case)


@pytest.mark.parametrize("setting", ["0.04", ";".join(["0.04"] * 20)])
def test_fill_takes_one_market_price_or_one_for_each_year(setting, run, out):
    values = SIMPLE | {"contract_years": 12, "market_prices": setting}
    settings = [part for name, value in values.items() for part in ("--set", f"{name}={value}")]
    assert run("fill", FINANCE, *settings, "-o", out)[0] == 0
    from_the_market = 0.04 * 2190 * (annuity(0.1, 20) - annuity(0.1, 12))
    price = (1000 - from_the_market) / 2190 / annuity(0.1, 12)
    assert Values(out)["ppa_price_per_kwh"] == approx(price)


@pytest.mark.filterwarnings("ignore:Doubt")
def test_fill_passes_on_a_doubt_and_a_refusal(out):
    (warning,) = x.fill_workbook(FINANCE, THREE_IRRS, out)
    assert "DSCR is below 1" in warning
    assert Values(out)["equity_irr"] == approx(0.669, abs=5e-4)
    with pytest.raises(x.InputError, match="needs all five"):
        x.fill_workbook(FINANCE, {"flip_year": 7}, out)
