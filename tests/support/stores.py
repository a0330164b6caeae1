"""A store and an electrolyser, a year at a time, and the reference figures for them."""

import random

from support import loops
from support.data import DATA, reference, rows_of


def _typed(name):
    rows = rows_of(DATA / name)
    return [{k: v if k == "depreciation" else float(v) for k, v in row.items()} for row in rows]


ELECTROLYSER = {
    "capex": 1800, "capacity_factor": 0.6, "kwh_per_kg": 55, "electricity_price": 0.05,
    "discount_rate": 0.08, "life": 20, "fixed_om": 45, "variable_cost": 0, "degradation": 0,
    "stack_cost": 0, "stack_years": 0, "tax_rate": 0.25, "depreciation": "MACRS5", "inflation": 0,
}  # fmt: skip
LCOH_BY_CREDIT = {0: 5.259994, 3: 2.526247}  # of that electrolyser, from the design
SAM, H2A = _typed("sam_lcos.csv"), _typed("pyh2a_lcoh.csv")


def inputs(row):
    return {name: value for name, value in row.items() if not name.endswith(("_lcos", "_lcoh"))}


def germany():
    """Hourly prices, solar output and onshore output."""
    rows = rows_of(reference("germany_2025.csv"))
    names = "price_eur_mwh", "solar_mw", "wind_onshore_mw"
    return [[float(row[name]) for row in rows] for name in names]


def random_store(seed):
    rng = random.Random(seed)
    return {
        "power_cost": rng.randint(100, 900), "energy_cost": rng.randint(5, 400),
        "hours": rng.choice([0.5, 4, 10]), "cycles": rng.randint(30, 700),
        "efficiency": rng.randint(40, 100) / 100, "charging_price": rng.choice([-0.01, 0, 0.04]),
        "discount_rate": rng.choice([-0.01, 0, 0.02, 0.08]), "life": rng.choice([1, 10, 20, 33]),
        "fixed_om": rng.randint(0, 30), "variable_cost": rng.choice([0, 0.004]),
        "degradation": rng.choice([0, 0.02]), "depth": rng.choice([0.8, 1]),
        "replacement_cost": rng.randint(0, 150), "replacement_years": rng.choice([0, 1, 10, 40]),
    }  # fmt: skip


def random_electrolyser(seed):
    rng = random.Random(seed)
    return {
        "capex": rng.randint(400, 3000), "capacity_factor": rng.randint(15, 100) / 100,
        "kwh_per_kg": rng.randint(45, 60), "electricity_price": rng.choice([-0.005, 0.05]),
        "discount_rate": rng.choice([0, 0.01, 0.08]), "life": rng.choice([1, 4, 20, 21, 40]),
        "fixed_om": rng.randint(0, 60), "variable_cost": rng.choice([0, 0.1]),
        "degradation": rng.choice([0, 0.01]), "stack_cost": rng.choice([0, 250]),
        "stack_years": rng.choice([0, 1, 7, 10]), "tax_rate": rng.choice([0, 0.3]),
        "depreciation": rng.choice(loops.SCHEDULES), "inflation": rng.choice([0, 0.03]),
        "credit": rng.choice([0, 0.6, 3]), "credit_years": rng.choice([0, 3, 10, 50]),
    }  # fmt: skip


def lcos(p):
    cost, energy, age = p["power_cost"] + p["energy_cost"] * p["hours"], 0, 0
    for year in range(1, int(p["life"]) + 1):
        delivered = p["hours"] * p["depth"] * p["cycles"] * (1 - p["degradation"]) ** age
        spent = p["fixed_om"] + delivered * (
            p["variable_cost"] + p["charging_price"] / p["efficiency"]
        )
        age += 1
        if age == p["replacement_years"] and year < p["life"]:
            spent, age = spent + p["replacement_cost"] * p["hours"], 0
        cost += spent / (1 + p["discount_rate"]) ** year
        energy += delivered / (1 + p["discount_rate"]) ** year
    return cost / energy


def hydrogen_npv(p, price):
    life, made = int(p["life"]), 8760 * p["capacity_factor"] / p["kwh_per_kg"]
    total, age, nominal = -p["capex"], 0, dict.fromkeys(range(1, life + 1), 0)

    def depreciate(amount, first):
        for year, share in loops.shares(p["depreciation"]).items():
            nominal[min(first + max(year, 1) - 1, life)] += amount * share

    depreciate(p["capex"], 1)
    for year in range(1, life + 1):
        stack = 0
        if age and age == p["stack_years"]:
            stack, age = p["stack_cost"], 0
            depreciate(stack * (1 + p["inflation"]) ** year, year)
        power = p["electricity_price"] * p["kwh_per_kg"] * (1 + p["degradation"]) ** age
        margin = made * (price - p["variable_cost"] - power) - p["fixed_om"]
        tax = p["tax_rate"] * (margin - nominal[year] / (1 + p["inflation"]) ** year)
        credit = made * p.get("credit", 0) if year <= p.get("credit_years", 10) else 0
        total += (margin - tax - stack + credit) / (1 + p["discount_rate"]) ** year
        age += 1
    return total


def lcoh(p):
    return hydrogen_npv(p, 0) / (hydrogen_npv(p, 0) - hydrogen_npv(p, 1))
