"""The other templates, with changed inputs, in LibreOffice against the engine."""

import json
import random

import numpy as np
from pytest import approx
from support import loops
from support.data import DATA, ROOT, rows_of
from support.office import Values, nearly
from support.retyping import retyped

import xl_lcoe as x

REFUSED = {"check_status": "Input error"}  # a status is compared by its start


def book(name):
    return ROOT / "workbooks" / f"{name}.xlsx"


def agree(office, name, cases):
    """`cases` are (inputs, {defined name: right value}), and pass the checks unless they say."""
    names = {"check_status"}.union(*(expected for _, expected in cases))
    results = retyped(office, book(name), [inputs for inputs, _ in cases], names)
    for (inputs, expected), (found, _) in zip(cases, results, strict=True):
        values = dict(expected)
        status = values.pop("check_status", "All checks pass")
        assert found["check_status"].startswith(status), (inputs, found["check_status"])
        assert {key: found[key] for key in values} == nearly(values, abs=1e-11), inputs


def test_grid_parity(office):
    opening = Values(book("grid-parity"))
    assert (opening["lcoe_per_kwh"], opening["tlcoe_per_kwh"]) == approx((0.2425, 0.1863), abs=5e-5)
    assert opening["lcoe_per_kwh"] > opening["grid_price"] and opening["net_present_value"] > 0
    cases = []
    for seed, life in enumerate([1, 7, 25, 100]):
        rng = random.Random(seed)
        rates = {
            name: rng.choice([0, 0.03, 0.011])
            for name in ("discount_rate", "price_rise", "opex_rise", "degradation")
        }
        flat = {"capex": 9000, "opex": 120, "energy": 7000, "life": life, **rates}
        varied = {name: [rng.uniform(0, 0.04) for _ in range(life)] for name in rates}
        varied["opex"] = [rng.uniform(50, 300) for _ in range(life)]
        for by_year in {}, varied:
            found = x.grid_parity(0.15, **flat | by_year)
            expected = {
                "lcoe_per_kwh": found.lcoe,
                "tlcoe_per_kwh": found.tlcoe,
                "net_present_value": found.npv,
                "adjusted_per_kwh": x.tlcoe(**flat),
                "break_even_rise": found.break_even_rise,
            }
            cases.append(
                (
                    {"grid_price": 0.15, **flat, **{f"{n}_by_year": v for n, v in by_year.items()}},
                    expected,
                )
            )
    agree(office, "grid-parity", cases)


def test_cost_of_risk(office):
    opening = Values(book("cost-of-risk"))
    assert (opening["best_life_years"], opening["other_best_life_years"]) == (19, 12)
    assert opening.column("Workings", "As the spread")[0] == approx(0.25, abs=0.01)
    cases = []
    for life, curve, rate, degradation, schedule in [
        (30, {}, 0.08, 0.006, "MACRS5"),
        (50, {"maturities": [2, 5.5, 30], "yields": [0.042, 0.039, 0.048]}, 0, 0, "EXPENSE"),
        (12, {"maturities": [10], "yields": [0]}, 0.11, 0.02, "SL20"),
    ]:
        loan = {
            "project_cost": 1500, "energy": 2100, "life": life, "borrowing_rate": rate, "opex": 22,
            "degradation": degradation, "debt_share": 0.7, "loan_years": 9, "tax_rate": 0.25,
            "depreciation": schedule, "residual_value": 90, "discount_energy": life != 12,
        }  # fmt: skip
        expected = {
            "best_life_years": x.best_life(0.04, degradation, 45, **curve),
            "base_cost_factor": x.cost_factor(life, 0.06, 0.02, degradation),
            "loan_cost_per_kwh": x.lcoe_loan(
                **loan, spot_rates=x.yield_curve(range(1, life + 1), **curve)
            ),
            "module_investment": x.lcic(100, 12, life, 0.02),
        }
        cases.append(
            ({**loan, **curve, "spread": 0.04, "max_life": 45, "discount_rate": 0.02}, expected)
        )
    bad = [
        {"maturities": [5, 2], "yields": [0.1, 0.1]},
        {"maturities": [5, 9], "yields": [0.1]},
        {"loan_years": 31},
    ]
    agree(office, "cost-of-risk", cases + [(inputs, REFUSED) for inputs in bad])


def test_investment_appraisal(office):
    opening = Values(book("investment-appraisal"))
    names = "net_present_value", "other_net_present_value", "expected_a", "std_a", "std_b"
    assert [opening[n] for n in names] == approx(
        [-201.51, 21.82, 4100, 1374.77, 5664.80], abs=0.005
    )
    rng, cases = np.random.default_rng(2), []
    for rate, costs in (
        (0, [500, 300, 20]),
        (0.04, [0, 900, 0, 0, 0, 0, 0, 0, 0, 700]),
        (-0.09, [5000]),
    ):
        revenues = [0, 0, *rng.uniform(100, 200, 20).tolist()]
        flows = np.array(revenues) - np.pad(costs, (0, 22 - len(costs)))
        social = {
            f"{kind}_{side}": rng.uniform(0, 50, 101).tolist()
            for side in ("benefits", "costs")
            for kind in ("primary", "secondary", "intangible")
        }
        blocks, weights = np.reshape(list(social.values()), (2, 3, -1)), ([1, 0.5, 2], [1.5, 1, 0])
        inputs = {
            "discount_rate": rate,
            "costs": costs,
            "revenues": revenues,
            "tax_rate": 0.3,
            "beta": 0.8,
            "npvs_a": [-5, 40],
            "probabilities_a": [0.25, 0.75],
            "social_discount_rate": rate,
            "benefit_weights": weights[0],
            "cost_weights": weights[1],
            **social,
        }
        nominal = x.wacc(0.6, x.risk_rate(0.03, 0.05, 0.8), 0.05, 0.3)
        expected = {
            "net_present_value": x.project_npv(rate, flows),
            "internal_rate": x.project_irr(flows),
            "payback_years": x.payback(flows) if flows.sum() > 0 else "never",
            "discounted_payback_years": x.payback(flows, rate),
            "real_wacc": x.real_rate(nominal, 0.02),
            "as_nominal": x.nominal_rate(0.05, 0.02),
            "cv_a": x.npv_risk([-5, 40], [0.25, 0.75]).cv,
            "social_net_present_value": x.social_npv(rate, *blocks, 700, *weights),
        }
        cases.append((inputs, expected))
    cases.append(({"costs": [0]}, {"internal_rate": "none", "payback_years": 0}))
    agree(office, "investment-appraisal", cases)


def test_learning_curve(office):
    rng, cases = np.random.default_rng(3), []
    for count, two in (60, True), (44, False), (5, True):
        cumulative, knowledge = np.cumsum(rng.uniform(1, 50, (2, count)), axis=1)
        cost = 80 * cumulative**-0.3 * knowledge**-0.1 * rng.lognormal(0, 0.05, count)
        fit = x.learn_fit(cumulative, cost, knowledge if two else None)
        research = (knowledge[-1], 90, fit.research_rate) if two else ()
        expected = {name: "n/a" if value is None else value for name, value in vars(fit).items()}
        expected["Fit!C22"] = x.learn_cost(
            cost[-1], cumulative[-1], 500, fit.learning_rate, *research
        )
        history = {
            "cumulative": cumulative.tolist(),
            "cost": cost.tolist(),
            "knowledge": knowledge.tolist() if two else [],
        }
        cases.append(({**history, "two_factors": two}, expected))
    cases.append(({"cost": [3, 2]}, REFUSED | {"learning_rate": "#N/A"}))
    agree(office, "learning-curve", cases)


def test_method_comparison(office):
    opening = Values(book("method-comparison"))
    table = [
        line.split(";")
        for line in (DATA / "dellolio_table1.csv").read_text("utf-8").splitlines()[1:]
    ]
    for name, column in ("ten_plants_cents", -2), ("ten_plants_modified_cents", -1):
        assert opening[name] == approx(
            [float(row[column].replace(",", ".")) for row in table], abs=0.01
        )
    cases = []
    for seed in range(4):
        plant = loops.random_plant(seed) | {
            "escalation": 0,
            "decommissioning": 0,
            "variable_cost": 0,
            "degrade_first_year": True,
            "life": (1, 20, 30, 100)[seed],  # two of the methods take whole years only
        }
        capex, factor, rate, life, fixed_om, _, degradation = simple = list(plant.values())[:7]
        energy = 8760 * factor
        prefunded = capex + fixed_om / x.capital_recovery(0.03, life)
        expected = {
            "pre_tax_per_kwh": x.lcoe(*simple),
            "after_tax_price_per_kwh": x.lcoe(**plant),
            "after_tax_cost_per_kwh": x.lcoe(**plant) * (1 - plant["tax_rate"]),
            "undiscounted_per_kwh": x.lcoe_mod(*simple),
            "price_adjusted_per_kwh": x.tlcoe(
                capex, fixed_om, energy * (1 - degradation), rate, life, 0.02, 0, degradation
            ),
            "risk_free_cost_per_kwh": x.lcoe_bond(
                prefunded, energy, life, 0.08, 0.03, degradation, 1
            ),
            "with_external_per_kwh": x.lcoe(**plant | {"variable_cost": 0.0033}),
        }
        cases.append((plant, expected))
    agree(office, "method-comparison", cases)


def test_project_finance_gives_sams_prices(office):
    cases = []
    for row in rows_of(DATA / "sam_ppa.csv"):
        inputs = {
            name: json.loads(text.lower()) for name, text in row.items() if name != "discount_rate"
        }
        price = inputs.pop("sam_price")
        cases.append((inputs | {"dscr_threshold": 0}, {"ppa_price_per_kwh": price}))
    agree(office, "project-finance", cases)


def test_project_finance_with_every_input(office):
    cases = []
    for seed in range(12):
        plant = loops.random_plant(seed, 60) | {"life": 20 + 3 * seed, "ptc": 0.002}
        terms = {
            "equity_return": 0.09,
            "debt_share": [0, 0.3, 0.5][seed % 3],
            "debt_rate": seed % 4 * 0.02,
            "debt_years": 15,
            "price_escalation": 0.01,
            "carry_losses": seed > 3,
        }
        factor = x.construction_factor([0.8, 0.1, 0.1], 0.065, plant["tax_rate"])
        flow = x.ppa_cash_flow(x.Plant(**plant | {"capex": plant["capex"] * factor}), **terms)
        del plant["discount_rate"]
        expected = {
            "ppa_price_per_kwh": flow.price,
            "least_dscr": flow.least_dscr or "no debt",
            "equity_irr": 0.09,
        }
        cases.append(
            ({**plant, **terms, "add_building_interest": True, "dscr_threshold": 0}, expected)
        )
    warned = {
        "dscr_warning": "Warning: the DSCR falls below the threshold",
        "check_status": "Check fails: the DSCR falls below its threshold",
    }
    agree(office, "project-finance", [*cases, ({"debt_share": 0.7}, warned)])
