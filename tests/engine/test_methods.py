"""The other papers' methods against independent calculations."""

import numpy as np
import pytest
import pyxirr
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from support import loops

import xl_lcoe as x
from xl_lcoe.engine.maths.roots import bisect


@given(st.floats(0.05, 0.5), loops.rates, loops.rates, st.integers(1, 60))
def test_npv_is_positive_exactly_when_tlcoe_is_below_the_grid_price(price, rate, rise, life):
    def npv(rise):
        return -20000 + sum(
            (9000 * 0.995 ** (t - 1) * price * (1 + rise) ** t - 300 * 1.02**t) / (1 + rate) ** t
            for t in range(1, life + 1)
        )

    found = x.grid_parity(price, 20000, 300, 9000, rate, life, rise, 0.02, 0.005)
    assert found.npv == approx(npv(rise))
    assert found.tlcoe_parity is found.npv_positive is (npv(rise) > 0)
    assert found.lcoe_parity is (npv(0) > 0)
    assert npv(found.break_even_rise) == approx(0, abs=1e-6)


def test_tlcoe_takes_several_lives_and_refuses_a_series_of_another_length():
    assert x.tlcoe(100, 0, 10, 0, [1, 5]) == approx([10, 2])
    with pytest.raises(x.InputError, match="life is 4: opex has 3 values"):
        x.tlcoe(100, [1, 2, 3], 10, 0.05, 4)
    with pytest.raises(x.InputError, match="one row or one column"):
        x.tlcoe(100, [[1, 2], [3, 4]], 10, 0.05, 4)


def test_bond_and_own_yield_curve():
    assert x.lcoe_bond(1000, 500, 2, 0.1, 0, 0, 1) == approx(1210 / 1000)
    assert x.yield_curve([1, 4, 50], [10, 2], [0.05, 0.01]) == approx([0.01, 0.02, 0.05])
    factors = [(1.09 / 1.04) ** n / (n + 1) for n in range(1, 41)]
    assert x.best_life(0.05, 0, [40, 7], [1], [0.04]).tolist() == [np.argmin(factors) + 1, 7]
    for curve in ([1, 2], None), ([1, 2], [0.1]), ([1, 1], [0.1, 0.2]), ([1], [4.4]):
        with pytest.raises(x.InputError):
            x.yield_curve(5, *curve)


@pytest.mark.parametrize("discount_energy", [True, False])
def test_loan_on_a_term_structure(discount_energy):
    spots, opex = [0.01, 0.015, 0.02, 0.03, 0.035], [10, 11, 50, 12, 13]
    balance, cost, energy = 700, 300 - 80 / 1.035**5, 0
    payment = 700 * 0.08 / (1 - 1.08**-3)
    for n, (spot, running) in enumerate(zip(spots, opex, strict=True), 1):
        paid, interest = (payment, balance * 0.08) if n <= 3 else (0, 0)
        balance += interest - paid
        deducted = 1000 * loops.shares("MACRS5")[n] + interest
        cost += (paid - 0.3 * deducted + running * 0.7) / (1 + spot) ** n
        energy += 2000 * 0.99**n / ((1 + spot) ** n if discount_energy else 1)
    found = x.lcoe_loan(
        1000, 2000, 5, 0.08, spots, opex, 0.01, 0.7, 3, 0.3, "MACRS5", 80, discount_energy
    )
    assert found == approx(cost / energy, rel=1e-12)


def test_after_tax_cost_is_below_the_break_even_price_by_one_less_the_tax_rate():
    cost = x.lcoe_loan(2000, 8760 * 0.199, 30, 0.1, 0.075, 15, 0.0035, 0, tax_rate=0.4)
    assert cost == approx(0.6 * loops.lcoe(loops.UTILITY | {"itc": 0}))
    with pytest.raises(x.InputError, match="loan_years is 31"):
        x.lcoe_loan(2000, 1000, 30, 0.1, 0.05, loan_years=31)


def test_module_replacement():
    bought = 1 + 1.07**-10 + 1.07**-20
    assert x.lcic(100, 10, 25, 0.07) == approx(100 * (bought - 0.5 * 1.07**-25))
    assert x.lcic(100, 10, 25, 0.07, 0) == approx(100 * bought)
    assert x.lcic(100, 10, 30, [0.07, 0]) == approx([100 * bought, 300])


def test_irr_agrees_with_pyxirr_on_ordinary_flows():
    rng = np.random.default_rng(4)
    flows = rng.uniform(0, 150, (9000, 31))
    flows[:, 0] = -rng.uniform(200, 4000, 9000)
    flows[::3, 1] *= -5
    assert x.project_irr(flows) == approx([pyxirr.irr(row) for row in flows], abs=1e-8)


@given(st.lists(st.integers(-8, 30), min_size=1, max_size=5, unique=True), st.integers(0, 3))
def test_all_irr_finds_the_roots_that_flows_were_built_from(tenths, zeros):
    rates = sorted(tenth / 10 for tenth in tenths)
    flows = [0] * zeros + list(np.poly([1 + rate for rate in rates])) + [0] * zeros
    assert x.all_irr(flows) == approx(rates, abs=1e-7)


def test_the_rule_among_several_roots():
    assert x.project_irr([-100, 230, -132], 0.1) == approx(0.2)  # NPV rises through 10%
    three = -np.poly([1.1, 1.3, 1.5])
    assert x.project_irr(three, [0, 0.29, 0.31]) == approx([0.1, 0.1, 0.5])
    assert x.project_irr([100, -110]) == approx(0.1)  # a loan has no falling root
    assert x.project_irr(np.poly([1, 1, 1, 2]), 1) == approx(0, abs=1e-9)  # it falls, though flat
    assert x.all_irr([-1, 2, -1]) == approx([0], abs=1e-12)  # NPV touches zero


@pytest.mark.parametrize(
    "flows",
    [
        [0, 0, -1000, *[150] * 20, -900],
        [-1000, *[10] * 30],
        [-1e6, *[1] * 479],
        [-1000, *[9] * 478, -2000],
        [-1, *[50] * 479],
    ],
)
def test_hard_flows_give_a_root_where_npv_falls(flows):
    def npv(rate):
        return sum(flow * (1 + rate) ** -t for t, flow in enumerate(flows))

    rate = x.project_irr(flows)
    assert npv(rate - 1e-9) > 0 > npv(rate + 1e-9)


@pytest.mark.parametrize("flows", [[1, 2], [-1, -2], [0, 0], [5], [-100, 150, -100]])
def test_no_root_is_an_error(flows):
    for function in x.project_irr, x.all_irr:
        with pytest.raises(x.InputError, match="no IRR"):
            function(flows)


def test_a_block_names_the_project_without_a_root():
    with pytest.raises(x.InputError, match=r"cash_flows\[1\]"):
        x.project_irr([[-1, 2], [1, 2]])


def test_payback():
    assert x.payback([-700, *[40] * 20]) == approx(17.5)
    assert x.payback([-100, 55, 121], 0.1) == approx(1.5)
    assert x.payback([0, -100, 120, -60, 80]) == approx(3.5)
    assert x.payback([-100, 110], 0.1) == approx(1)
    with pytest.raises(x.InputError, match="does not pay back"):
        x.payback([-700, *[40] * 20], 0.05)


def test_rates():
    assert x.wacc(0.6, 0.1, 0.05, 0.2) == approx(0.064)
    assert x.risk_rate(0.03, 0.05, 1.2) == approx(0.09)
    assert x.real_rate(0.071, 0.02) == approx(0.05)
    assert x.nominal_rate(0.05, 0.02) == approx(0.071)
    assert x.capital_recovery([0.1, 0], 2) == approx([121 / 210, 0.5])


def test_risk_needs_whole_probabilities_and_has_no_cv_at_zero():
    assert x.npv_risk([-1, 1], [0.5, 0.5]).cv is None
    with pytest.raises(x.InputError, match=r"adds up to 0\.9"):
        x.npv_risk([1, 2], [0.5, 0.4])


def test_social_npv_weights_each_row():
    benefits, costs = [[0, 110, 121], [0, 11, 0]], [10, 0, 24.2]
    assert x.social_npv(0.1, benefits, costs, 50, [1, 2], 1.5) == approx(200 + 20 - 45 - 50)
    with pytest.raises(x.InputError, match="benefit_weights has 3 values for 2"):
        x.social_npv(0.1, benefits, costs, 0, [1, 1, 1])


def test_learning_recovers_two_factors_and_agrees_with_scipy():
    rng = np.random.default_rng(1)
    cumulative, knowledge = np.cumsum(rng.uniform(1, 50, (2, 30)), axis=1)
    cost = 80 * cumulative**-0.25 * knowledge**-0.1
    fit = x.learn_fit(cumulative, cost, knowledge)
    assert (fit.elasticity, fit.research_elasticity, fit.constant) == approx((-0.25, -0.1, 80))
    projected = x.learn_cost(80, 1, cumulative, fit.learning_rate, 1, knowledge, fit.research_rate)
    assert projected == approx(cost)
    line, one = stats.linregress(np.log(cumulative), np.log(cost)), x.learn_fit(cumulative, cost)
    assert (one.standard_error, one.r_squared) == approx((line.stderr, line.rvalue**2))
    assert one.research_rate is None
    with pytest.raises(x.InputError, match="cannot explain"):
        x.learn_fit(cumulative, cost, cumulative**2)
    with pytest.raises(x.InputError, match="needs base_knowledge"):
        x.learn_cost(1, 1, 2, 0.2, research_rate=0.1)
    with pytest.raises(x.InputError, match="give both or neither"):
        x.learn_cost(1, 1, 2, 0.2, knowledge=3)
    assert x.learn_fit([1, 2, 4], [0.5, 0.4, 0.32]).constant == approx(0.5)


def test_a_cost_falls_by_the_learning_rate_at_each_doubling_from_its_base():
    assert x.learn_cost(100, 50, 200, 0.2) == approx(64)
    assert x.learn_cost(100, 50, 200, 0.2, 3, 6, 0.1) == approx(57.6)


def test_payback_within_the_first_year_or_at_once():
    assert x.payback([-100, 400]) == approx(0.25)
    assert x.payback([5]) == 0
    with pytest.raises(x.InputError, match="too large"):
        x.payback([-1, 2, 1e308, 1e308])


def test_benefits_and_costs_of_different_lengths_are_refused_with_both_lengths():
    with pytest.raises(x.InputError, match="benefits has 3 years and costs 2"):
        x.social_npv(0.1, [0, 5, 5], [1, 1])


def test_ordinary_flows_need_no_search_for_every_root(monkeypatch):
    """That search would give the same rates, but far more slowly."""
    monkeypatch.delattr("xl_lcoe.engine.maths.irr._all_roots")
    flows = [[-100, 108, 0], [-100, -100, 600], [-100, 0, 25], [0, -100, 110]]
    assert x.project_irr(flows) == approx([0.08, 1, -0.5, 0.1])


def test_the_break_even_rise_of_several_lives_in_one_call():
    """A plant of 100 makes 10 a year, at a price of 5 today and with no discounting."""
    found = x.grid_parity(5, 100, 0, 10, 0, [1, 2])
    assert found.break_even_rise == approx([1, 0], abs=1e-12)
    assert found.npv.tolist() == [-50, 0]
    verdicts = (found.npv_positive, found.tlcoe_parity, found.lcoe_parity)
    assert not np.any(verdicts)  # breaking even exactly is not parity


def test_no_rise_breaks_even_for_a_plant_that_costs_nothing():
    assert x.grid_parity(0.05, 0.5, 0, 10, 0, 1).break_even_rise == approx(0, abs=1e-12)
    with pytest.raises(x.InputError, match="the present cost is 0"):
        x.grid_parity(5, 0, 0, 10, 0, 1)


def test_bisection_goes_on_after_one_case_is_settled():
    roots = np.array([0, 0.3])
    assert bisect(lambda value: value - roots, 0, 1) == approx(roots, abs=1e-15)
