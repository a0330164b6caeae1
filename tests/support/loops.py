"""Plain year-by-year calculations, written apart from the engine, and random plants for them."""

import math
import random

from hypothesis import strategies as st

from support.data import DATA, rows_of

DEFAULTS = {
    "fixed_om": 0, "variable_cost": 0, "degradation": 0, "tax_rate": 0, "itc": 0,
    "depreciation": "MACRS5", "inflation": 0, "ptc": 0, "ptc_years": 10, "escalation": 0,
    "decommissioning": 0, "basis_reduction": 0.5, "degrade_first_year": True,
}  # fmt: skip
EXTRAS = {
    "build_years": 0, "mid_year": False, "replacement_cost": 0, "replacement_years": 0,
    "bonus_depreciation": 0,
}  # fmt: skip
UTILITY = {
    "capex": 2000, "capacity_factor": 0.199, "discount_rate": 0.075, "life": 30, "fixed_om": 15,
    "degradation": 0.0035, "tax_rate": 0.4, "itc": 0.3,
}  # fmt: skip
COMMERCIAL = UTILITY | {
    "capex": 2500, "capacity_factor": 0.177, "discount_rate": 0.08, "fixed_om": 22.5,
    "degradation": 0.005,
}  # fmt: skip
MID_YEAR = {
    "capex": 1000, "capacity_factor": 0.25, "life": 25, "discount_rate": 0.07, "mid_year": True,
    "tax_rate": 0.4, "inflation": 0.08,
}  # fmt: skip
SCHEDULES = [
    "MACRS3", "MACRS5", "MACRS7", "MACRS20", "SL10", "SL30", "DB150-20", "RB25-20", "EXPENSE",
    "NONE",
]  # fmt: skip
REDUCING = [
    "RB25-20", "RB6-30", "RB12.5-20", "RB0.5-200", "RB100-5", "RB100.0-1", "RB33.333333-3",
    "RB05-9",
]  # fmt: skip
NOT_REDUCING = [
    "RB", "RB25", "RB25-", "RB-20", "RB0-20", "RB0.0-20", "RB100.5-20", "RB25-0", "RB25-201",
    "RB25-020", "RB25-2.5", "RB.5-20", "RB5.-20", "RB1.2.5-20", "RB1E1-20", "RB25%-20", "RB+5-20",
    "RB25-20-5", "RB 25-20", "RB1.1234567-20",
]  # fmt: skip
_MACRS = rows_of(DATA / "macrs.csv")


def shares(name):
    """{year: share} of a schedule."""
    if not isinstance(name, str):
        return dict(enumerate(name, 1))
    if name.startswith("MACRS"):
        rows = [row for row in _MACRS if row["class_years"] == name[5:]]
        return {int(row["year"]): float(row["percent"]) / 100 for row in rows}
    if name.startswith("SL"):
        return dict.fromkeys(range(1, int(name[2:]) + 1), 1 / int(name[2:]))
    if name.startswith("DB"):
        percent, years = map(int, name[2:].split("-"))
        found, left = {}, 1
        for year in range(1, years + 1):
            found[year] = min(left, max(left * percent / 100 / years, left / (years - year + 1)))
            left -= found[year]
        return found
    if name.startswith("RB"):
        percent, years = name[2:].split("-")
        found, left = {}, 1
        for year in range(1, int(years)):
            found[year] = left * float(percent) / 100
            left -= found[year]
        return found | {int(years): left}
    return {0: 1} if name == "EXPENSE" else {}


def tax_factor(rate, tax_rate, schedule):
    deducted = sum(share / (1 + rate) ** year for year, share in shares(schedule).items())
    return (1 - tax_rate * deducted) / (1 - tax_rate)


def running(p):
    """(year, energy, real costs, production credit) for each year of the life."""
    last = math.ceil(p["life"])
    for year in range(1, last + 1):
        part = 1 if year < last else p["life"] - (last - 1)
        age = year if p["degrade_first_year"] else year - 1
        energy = part * 8760 * p["capacity_factor"] * (1 - p["degradation"]) ** age
        cost = part * p["fixed_om"] + p["variable_cost"] * energy
        cost *= (1 + p["escalation"]) ** (year - 1)
        cost += p["decommissioning"] if year == last else 0
        yield year, energy, cost, p["ptc"] * energy if year <= p["ptc_years"] else 0


def replacement_years(p):
    every = p["replacement_years"]
    return [year for year in range(every, 201, every) if year < p["life"]] if every else []


def deductions(p):
    """{year: share} with the bonus."""
    bonus = p["bonus_depreciation"]
    found = {year: (1 - bonus) * share for year, share in shares(p["depreciation"]).items()}
    return found | {1: found.get(1, 0) + bonus}


def built(rate, years):
    """What 1 grows to if it is spent evenly, mid-year. A part of a year follows the same curve."""
    if not years or abs(rate) < 1e-11:
        return 1
    if years % 1:
        return math.expm1(years * math.log1p(rate)) / (years * rate) * (1 + rate) ** 0.5
    return sum((1 + rate) ** (year + 0.5) for year in range(int(years))) / years


def npv(plant, price):
    """Real after-tax NPV per kW."""
    p = DEFAULTS | EXTRAS | plant

    def time(year):
        return year - 0.5 if year and p["mid_year"] else year

    def discount(year):
        return (1 + p["discount_rate"]) ** -time(year)

    total = -p["capex"] * (built(p["discount_rate"], p["build_years"]) - p["itc"])
    replaced = replacement_years(p)
    for year, energy, cost, credit in running(p):
        cost += p["replacement_cost"] * (year in replaced)
        total += ((price * energy - cost) * (1 - p["tax_rate"]) + credit) * discount(year)
    basis = p["capex"] * (1 - p["basis_reduction"] * p["itc"])
    for year, share in deductions(p).items():
        real = basis * share / (1 + p["inflation"]) ** time(year)
        total += p["tax_rate"] * real * discount(year)
    return total


def lcoe(plant):
    """NPV is linear in the price, so two prices give its zero."""
    return npv(plant, 0) / (npv(plant, 0) - npv(plant, 1))


def random_plant(seed, longest=100):
    """A plant that uses every input. A rate is zero a quarter of the time."""
    rng = random.Random(seed)

    def some(low, high):
        return 0 if rng.random() < 0.25 else round(rng.uniform(low, high), 4)

    return {
        "capex": rng.randint(300, 6000),
        "capacity_factor": round(rng.uniform(0.08, 0.7), 3),
        "discount_rate": some(-0.02, 0.15),
        "life": rng.choice([1, 4.25, 20, 27.5, longest, rng.randint(2, longest)]),
        "fixed_om": some(5, 100),
        "variable_cost": some(0, 0.08),
        "degradation": some(0, 0.02),
        "tax_rate": some(0.1, 0.5),
        "itc": some(0, 0.5),
        "depreciation": rng.choice(SCHEDULES),
        "inflation": some(-0.01, 0.06),
        "ptc": some(0, 0.03),
        "ptc_years": rng.randint(0, 25),
        "escalation": some(-0.02, 0.04),
        "decommissioning": some(-200, 600),
        "basis_reduction": some(0, 1),
        "degrade_first_year": rng.random() < 0.5,
    }


def random_extras(seed):
    rng = random.Random(-seed)
    every = rng.choice([0, 1, 5, 10, 27])
    return {
        "build_years": rng.choice([0, 0.5, 3, 7]),
        "mid_year": rng.random() < 0.5,
        "replacement_cost": rng.choice([0, 20, 120]) if every else 0,
        "replacement_years": every,
        "bonus_depreciation": rng.choice([0, 0.4, 1]),
    }


extras = st.fixed_dictionaries(
    {"replacement_years": st.integers(1, 40)},
    optional={
        "build_years": st.integers(0, 12) | st.floats(0.01, 12),
        "mid_year": st.booleans(),
        "replacement_cost": st.floats(0, 900),
        "bonus_depreciation": st.floats(0, 1),
    },
)
rates = st.one_of(st.sampled_from([0.0, 1e-17, -1e-12, 1e-9, 0.03]), st.floats(-0.03, 0.3))
plants = st.fixed_dictionaries(
    {
        "capex": st.floats(0, 10_000),
        "capacity_factor": st.floats(0.02, 1),
        "discount_rate": rates,
        "life": st.integers(1, 200) | st.floats(1, 200),
    },
    optional={
        "fixed_om": st.floats(0, 300),
        "variable_cost": st.floats(0, 0.3),
        "degradation": st.floats(-0.01, 0.1),
        "tax_rate": st.floats(0, 0.9),
        "itc": st.floats(0, 1),
        "depreciation": st.sampled_from([*SCHEDULES, "DB200-1", (0.5, 0.25, 0.125)]),
        "inflation": rates,
        "ptc": st.floats(0, 0.05),
        "ptc_years": st.integers(0, 40),
        "escalation": st.one_of(st.sampled_from([0.0, 0.03]), st.floats(-0.03, 0.04)),
        "decommissioning": st.floats(-500, 2000),
        "basis_reduction": st.floats(0, 1),
        "degrade_first_year": st.booleans(),
    },
)
