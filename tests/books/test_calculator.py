"""The Solar-LCOE Calculator, recalculated by LibreOffice, against the paper and the engine."""

from pytest import approx
from support import loops
from support.data import ROOT
from support.loops import COMMERCIAL, UTILITY
from support.office import Values
from support.retyping import retyped

import xl_lcoe as x

CALCULATOR = ROOT / "workbooks" / "solar-lcoe-calculator.xlsx"
THIN = {"capacity_factor": 0.206, "capex": 2150, "fixed_om": 20, "degradation": 0.005}
SCENARIOS = {
    "Utility - Silicon": UTILITY,
    "Utility - Thin Film": UTILITY | THIN,
    "Commercial - Silicon": COMMERCIAL,
    "Commercial - Thin Film": COMMERCIAL
    | {"capacity_factor": 0.181, "capex": 2650, "fixed_om": 30, "degradation": 0.0075},
    "Natural gas": {
        "capex": 650,
        "capacity_factor": 0.85,
        "discount_rate": 0.08,
        "life": 30,
        "variable_cost": 0.048,
        "tax_rate": 0.4,
        "depreciation": "DB150-20",
    },
    "My own": UTILITY,
}
NO_RATES = dict.fromkeys(("discount_rate", "degradation", "inflation", "escalation"), 0)
TRACKED = {"capex": 2200, "capacity_factor": 0.268, "fixed_om": 16.2}
CASES = [
    *(({"scenario": name}, plant) for name, plant in SCENARIOS.items()),
    *((plant, plant) for plant in map(loops.random_plant, range(12))),
    (NO_RATES, COMMERCIAL | NO_RATES),
    (
        {"discount_rate": 1e-12, "degradation": 0},
        COMMERCIAL | {"discount_rate": 1e-12, "degradation": 0},
    ),
    ({"scenario": "Utility - Silicon", "tracker": True, "derate": 0.7}, UTILITY | TRACKED),
    ({"module_price": 0.3, "bos_price": 0.6}, COMMERCIAL | {"capex": 900}),
    (
        {"depreciation": "OWN", "own_depreciation": [0.7, None, 0.3]},
        COMMERCIAL | {"depreciation": [0.7, 0, 0.3]},
    ),
]


def test_libreoffice_agrees_with_the_engine(office):
    names = ["check_status", "lcoe_per_kwh", "lcoe_cents", "npv_at_lcoe", "add_in_lcoe"]
    cases = [inputs for inputs, _ in CASES]
    results = retyped(office, CALCULATOR, cases, names, ["Spider", "Support"])
    for (inputs, plant), result in zip(CASES, results, strict=True):
        found = result.values
        assert found["check_status"] == "All checks pass", inputs
        assert found["lcoe_per_kwh"] == approx(x.lcoe(**plant), rel=1e-9), inputs
        assert found["lcoe_cents"] == approx(100 * loops.lcoe(plant), rel=1e-9)
        assert found["npv_at_lcoe"] == approx(0, abs=1e-7)
        halved = plant | {"capex": plant["capex"] / 2}
        at_half_price = result.column("Spider", "System price", beside="Change")[0]
        assert at_half_price == approx(100 * x.lcoe(**halved), rel=1e-9)
    first = results[0]
    assert first.values["add_in_lcoe"] == "n/a"
    assert any(row[0].startswith("The add-in is not loaded") for row in first.sheets["Support"])


def test_a_pasted_bad_input_gives_no_number(office):
    cases = [
        {"capacity_factor": 19.9},
        {"life": 101},
        {"life": 0.5},
        {"tax_rate": "x"},
        {"scenario": "Coal"},
        {"tracker": 3},
    ]
    for found, _ in retyped(office, CALCULATOR, cases, ["lcoe_cents", "check_status"]):
        assert found["lcoe_cents"] == "#N/A"
        assert found["check_status"].startswith("Input error: ")


def test_the_papers_tables():
    rows = Values(CALCULATOR).workbook["Paper"].iter_rows(min_col=2, max_col=2, values_only=True)
    *cents, _, tracker = [value for (value,) in rows if isinstance(value, float)]
    printed = [7.97, 8.62, 12.17, 13.35, 9.21, 13.66, 13.66, 16.44, 20.86, 24.12, 5.83, 7.97]
    assert cents == approx(printed, abs=0.02)
    assert tracker == approx(-0.19, abs=0.01)


def projected_cents(years, target_capacity):
    """Utility silicon's LCOE in each year from 2011, with capacity on a straight line to 2020."""
    cents = []
    for year in range(years):
        capacity = 63 + (target_capacity - 63) * year / 9
        capex = 1000 * (x.learn_cost(1.35, 63, capacity, 0.2) + 0.93**year)
        cents.append(100 * loops.lcoe(UTILITY | {"capex": capex}))
    return cents


def test_the_projection(office):
    cases = [{}, {"horizon": 2030, "target_capacity": 700}]
    right = [projected_cents(10, 330), projected_cents(20, 700)]
    names = ["utility_parity_year", "unsubsidised_parity_year"]
    results = retyped(office, CALCULATOR, cases, names, ["Projection"])
    gas = 100 * loops.lcoe(SCENARIOS["Natural gas"])
    for expected, found in zip(right, results, strict=True):
        assert found.column("Projection", "Utility silicon")[: len(expected)] == approx(expected)
        years_to_parity = [cents <= gas for cents in expected].index(True)
        assert found.values["utility_parity_year"] == 2011 + years_to_parity
        assert max(found.values.values()) <= 2020  # the paper's Proposition 4
