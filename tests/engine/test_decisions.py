"""Break-even inputs, sensitivity, bridges, Monte Carlo and the financed price."""

import itertools
import statistics

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from support import loops
from support.loops import UTILITY

import xl_lcoe as x
from xl_lcoe.engine.arguments.uncertainties import read_uncertainties
from xl_lcoe.engine.maths.ranks import rank_correlations

PLANT = x.Plant(**UTILITY)
FULL = UTILITY | {
    "variable_cost": 0.01, "inflation": 0.02, "ptc": 0.01, "escalation": 0.01,
    "decommissioning": 100, "basis_reduction": 0.5,
}  # fmt: skip
PER_CAPEX = loops.lcoe(UTILITY | {"capex": 1, "fixed_om": 0})


@pytest.mark.parametrize("name", sorted(FULL.keys() - {"life"}))
def test_a_solved_input_gives_back_the_target(name):
    target = loops.lcoe(FULL | {name: FULL[name] * 1.3})
    value = x.lcoe_solve(x.Plant(**FULL), name, target)
    assert loops.lcoe(FULL | {name: value}) == approx(target, rel=1e-11)


def test_solve_broadcasts_names_against_targets():
    found = x.lcoe_solve(PLANT, ["capex", "Discount rate"], [[0.06], [0.1]])
    for row, target in zip(found, [0.06, 0.1], strict=True):
        assert loops.lcoe(UTILITY | {"capex": row[0]}) == approx(target)
        assert loops.lcoe(UTILITY | {"discount_rate": row[1]}) == approx(target)


@pytest.mark.parametrize(
    ("name", "target", "message"),
    [
        ("capex", 0.001, "no valid capex gives it; the lowest LCOE is 0.0089"),
        ("itc", 1, "the highest LCOE is"),
        ("life", 0.07, "must be one of capex"),
        ("capx", 0.07, "Did you mean capex"),
    ],
)
def test_solve_says_why_no_value_does(name, target, message):
    with pytest.raises(x.InputError, match=message):
        x.lcoe_solve(PLANT, name, target)


def test_solve_says_when_an_input_has_no_effect():
    with pytest.raises(x.InputError, match="does not change"):
        x.lcoe_solve(x.Plant(1000, 0.2, 0.05, 20), "inflation", 0.05)


def test_sensitivity():
    found = x.lcoe_sens(PLANT, [-0.15, 0.1])
    assert set(found.input) == {*UTILITY, "basis_reduction"}
    table = dict(zip(found.input, found.lcoe.tolist(), strict=True))
    assert table["capex"] == approx([loops.lcoe(UTILITY | {"capex": c}) for c in (1700, 2200)])
    assert table["life"] == approx([loops.lcoe(UTILITY | {"life": n}) for n in (26, 33)])
    elasticity = dict(zip(found.input, found.elasticity, strict=True))
    assert elasticity["capacity_factor"] == approx(-1)
    assert elasticity["capex"] == approx(2000 * PER_CAPEX / loops.lcoe(UTILITY))
    nuclear = x.lcoe_sens(x.Plant(6000, 0.93, 0.05, 60), input_names=["capacity_factor"])
    assert nuclear.lcoe.mask.tolist() == [[False, False, False, True, True]]


def test_bridge_is_the_average_over_every_order():
    changes = {"capex": 1200, "life": 20, "itc": 0, "depreciation": "SL10"}
    effects = dict.fromkeys(changes, 0)
    for order in itertools.permutations(changes):
        plant = UTILITY
        for name in order:
            effects[name] += (loops.lcoe(plant | {name: changes[name]}) - loops.lcoe(plant)) / 24
            plant = plant | {name: changes[name]}
    found = x.lcoe_bridge(PLANT, x.Plant(**UTILITY | changes))
    assert dict(zip(found.input, found.change, strict=True)) == approx(effects)
    assert x.lcoe_bridge(PLANT, PLANT).input == ()


@pytest.mark.parametrize("seed", range(3))
def test_bridge_adds_up_and_reverses(seed):
    one, other = loops.random_plant(seed), loops.random_plant(seed + 100)
    there = x.lcoe_bridge(x.Plant(**one), x.Plant(**other))
    assert there.change.sum() == approx(loops.lcoe(other) - loops.lcoe(one), abs=1e-11)
    assert x.lcoe_bridge(x.Plant(**other), x.Plant(**one)).change == approx(-there.change)


@pytest.mark.parametrize(
    ("row", "mean", "std"),
    [
        (("normal", 2000, 200), 2000, 200),
        (("lognormal", 2000, 500), 2000, 500),
        (("uniform", 1400, 2600), 2000, 1200 / 12**0.5),
        (("triangular", 1500, 1500, 3000), 2000, 1500 / 18**0.5),
        (("PERT", 1000, 1750, 4000), 2000, (1000 * 2000 / 7) ** 0.5),
        (("normal", 0, 1000), 1000 * (2 / np.pi) ** 0.5, 1000 * (1 - 2 / np.pi) ** 0.5),
    ],
)
def test_monte_carlo_of_an_input_that_the_lcoe_is_linear_in(row, mean, std):
    found = x.lcoe_mc(PLANT, [("capex", *row)], 100_000)
    assert found.mean == approx(loops.lcoe(UTILITY | {"capex": mean}), abs=std * PER_CAPEX / 80)
    assert found.std == approx(std * PER_CAPEX, rel=0.015)
    assert found.rank_correlation == approx([1])


def test_monte_carlo_percentiles_npv_and_loss():
    price = loops.lcoe(UTILITY | {"capex": 2500})
    found = x.lcoe_mc(PLANT, [("capex", "uniform", 1000, 3000)], 200_000, price=price)
    expected = [loops.lcoe(UTILITY | {"capex": capex}) for capex in (1200, 2000, 2800)]
    assert [found.p10, found.p50, found.p90] == approx(expected, rel=0.004)
    assert found.chance_of_loss == approx(0.25, abs=0.004)
    assert found.expected_npv == approx(loops.npv(UTILITY, price), rel=0.01)


def test_monte_carlo_repeats_correlates_and_stays_in_range():
    rows = [("capacity_factor", "normal", 0.9, 0.3), ("life", "uniform", 20, 40)]
    found = x.lcoe_mc(PLANT, rows, 50_000, 7, [("life", "capacity_factor", 0.6)])
    assert found.mean == x.lcoe_mc(PLANT, rows, 50_000, 7, [[1, 0.6], [0.6, 1]]).mean
    assert found.mean != x.lcoe_mc(PLANT, rows, 50_000, 8, [[1, 0.6], [0.6, 1]]).mean
    factor, life = found.draws.values()
    assert stats.spearmanr(factor, life).statistic == approx(0.6, abs=0.01)
    assert found.rank_correlation[1] == approx(stats.spearmanr(life, found.lcoe).statistic)
    assert factor.min() > 0 and factor.max() < 1 and (life % 1 == 0).all()


@given(st.lists(st.tuples(st.integers(-5, 5), st.integers(0, 1000)), min_size=3, max_size=40))
def test_rank_correlation_is_scipys(pairs):
    one, other = np.array(pairs, dtype=float).T
    varies = np.ptp(one) and np.ptp(other)
    expected = stats.spearmanr(one, other).statistic if varies else 0
    assert rank_correlations(one, [other]) == approx([expected], abs=1e-12)


def test_the_ranking_of_drivers_changes_with_the_way_of_discounting():
    rows = [("discount_rate", "normal", 0.08, 0.02), ("capacity_factor", "normal", 0.2, 0.02)]
    usual = x.lcoe_mc(x.Plant(2000, 0.2, 0.08, 30, degradation=0.006), rows)
    assert usual.rank_correlation[0] > -usual.rank_correlation[1] > 0
    rate, factor = usual.draws.values()
    risk_free = x.lcoe_bond(2000, 8760 * factor, 30, rate + 0.05, rate, 0.006)
    drivers = [abs(stats.spearmanr(draws, risk_free).statistic) for draws in (rate, factor)]
    assert drivers[1] > 0.9 > 0.3 > drivers[0]


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([("capex", "normal", 1, 1)], {"trials": 10_000_001}, "at most 10,000,000"),
        ("capex,normal,1,1", {}, "must have rows of an input"),
        ([("capex", "gauss", 1, 1)], {}, "must be one of normal"),
        ([("capex", "pert", 1, 2)], {}, "takes low, most likely, high"),
        ([("capex", "uniform", 2, 1)], {}, "rising order"),
        ([("capex", "normal", 2, 0)], {}, "not above 0"),
        ([("discount_rate", "normal", 7, 1)], {}, "If you meant 7%"),
        ([("capex", "normal", 1, 1)] * 2, {}, "two rows for capex"),
        (
            [(name, "uniform", 0, 1) for name in ("capex", "itc", "ptc")],
            {"correlations": [[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]]},
            "contradict",
        ),
    ],
)
def test_monte_carlo_refusals(rows, options, message):
    with pytest.raises(x.InputError, match=message):
        x.lcoe_mc(PLANT, rows, **options)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("carry", [False, True])
@pytest.mark.parametrize("schedule", ["MACRS5", "SL30", "EXPENSE"])
def test_equity_earns_the_target(carry, schedule):
    plant = x.Plant(**FULL | {"life": 25, "depreciation": schedule})
    flow = x.ppa_cash_flow(plant, 0.11, 0.4, 0.06, 15, 0.01, carry)
    assert flow.equity_irr == approx(0.11, abs=1e-10)
    assert sum(c / 1.11**t for t, c in enumerate(flow.cash_flow)) == approx(0, abs=1e-8)
    assert flow.price == x.ppa_price(plant, 0.11, 0.4, 0.06, 15, 0.01, carry)
    payment = 800 * 0.06 / (1 - 1.06**-15)
    assert flow.debt_balance[[0, 1, 15]] == approx([800, 848 - payment, 0])
    assert flow.least_dscr == approx(min((flow.revenue - flow.costs)[1:16]) / payment)
    losses = 0
    for year, income in enumerate(flow.revenue - flow.costs - flow.interest - flow.depreciation):
        taxable = max(income - losses, 0) if carry else income
        losses += taxable - income
        assert flow.tax[year] == approx(0.4 * taxable, abs=1e-9)


def test_without_debt_credit_or_inflation_the_price_is_the_lcoe():
    plant = FULL | {"itc": 0, "inflation": 0}
    assert x.ppa_price(x.Plant(**plant), 0.075, 0, 0, 0) == approx(loops.lcoe(plant))
    assert x.ppa_cash_flow(x.Plant(**plant), 0.075, 0, 0, 0).least_dscr is None
    with pytest.raises(x.InputError, match="debt_years is 31"):
        x.ppa_price(PLANT, 0.1, 0.5, 0.05, 31)


def test_a_change_that_leaves_a_replacement_no_years_is_masked():
    plant = x.Plant(**UTILITY, replacement_cost=100, replacement_years=2)
    found = x.lcoe_sens(plant, [-1, -0.8, -0.5], ["replacement_years", "fixed_om"])
    assert found.lcoe.mask.tolist() == [[True, True, False], [False, False, False]]


def test_the_spread_of_a_few_trials_is_that_of_a_sample():
    found = x.lcoe_mc(PLANT, [("capex", "uniform", 1000, 3000)], 5)
    assert found.std == approx(statistics.stdev(found.lcoe))
    assert found.cv == approx(statistics.stdev(found.lcoe) / statistics.mean(found.lcoe))


def test_trials_that_have_a_replacement_but_not_its_years_are_refused():
    plant = x.Plant(**UTILITY, replacement_cost=0.5, replacement_years=2)
    with pytest.raises(x.InputError, match="some trials have a replacement_cost and no"):
        x.lcoe_mc(plant, [("replacement_years", "uniform", 0, 4)], 200)


def test_each_whole_year_that_is_valid_is_drawn_as_often_as_any_other():
    """The distribution runs past the shortest life, of 1 year, and is cut off below that."""
    lives = x.lcoe_mc(PLANT, [("life", "uniform", -1.5, 4.5)], 40_000).draws["life"]
    years, counts = np.unique(lives, return_counts=True)
    assert years.tolist() == [1, 2, 3, 4] and counts == approx([10_000] * 4, rel=0.03)


def test_an_uncertainty_in_words():
    rows = [("capex", "pert", 1, 2, 4), ("fixed_om", "normal", 20, 5)]
    assert [each.described("{:g}".format) for each in read_uncertainties(rows)] == [
        "PERT: low 1; most likely 2; high 4",
        "Normal: mean 20; standard deviation 5",
    ]


@pytest.mark.parametrize(
    ("name", "value"),
    [("capacity_factor", 1e-7), ("tax_rate", 0.999999), ("variable_cost", 1e-6), ("capex", 1e12)],
)
def test_a_value_near_an_end_of_its_range_is_solved_for(name, value):
    assert x.lcoe_solve(PLANT, name, loops.lcoe(UTILITY | {name: value})) == approx(value)


def test_of_two_values_that_give_the_target_the_nearer_is_chosen():
    """With a dear clean-up, the LCOE first falls and then rises with the discount rate."""
    plant = {"capex": 1000, "capacity_factor": 0.9, "life": 40, "decommissioning": 10_000}
    target = 0.0200
    rates = x.lcoe_solve(x.Plant(**plant, discount_rate=[0.07, 0.11]), "discount_rate", target)
    assert rates[0] < 0.07 and rates[1] > 0.11
    for rate in rates:
        assert loops.lcoe(plant | {"discount_rate": rate}) == approx(target)


def test_values_that_differ_by_a_billionth_of_the_range_are_not_tied():
    values = np.array([0, 1e-9, 2e-9, 3e-9, 1])
    assert rank_correlations(values, [np.arange(5.0)]) == approx([1])
