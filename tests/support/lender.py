"""A financed plant, a year at a time, written apart from the engine."""

import math
import random
from dataclasses import dataclass

from support import loops

TERMS = {
    "price_escalation": 0, "carry_losses": False, "dscr": None, "debt_fee": 0, "reserve_months": 0,
    "reserve_interest": 0, "contract_years": None, "contract_share": 1, "other_revenue": 0,
    "tax_holiday": 0, "market_dscr": None, "sizing_output": 1, "flip_year": None,
}  # fmt: skip


def random_project(seed):
    """(plant, terms) with any mix of the inputs."""
    rng = random.Random(seed)
    plant = loops.random_plant(seed, 60) | loops.random_extras(seed)
    plant |= {"life": rng.choice([20, 27.5, 35]), "ptc": 0.002, "decommissioning": 30}
    plant |= {"capex": plant["capex"] + 2500, "inflation": 0.02, "escalation": 0, "itc": 0.1}
    terms = {
        "equity_return": rng.choice([-0.01, 0.07, 0.12]) if seed % 5 else 0.09,
        "debt_share": rng.choice([0, 0.4, 0.6, 0.8]),
        "debt_rate": rng.choice([0, 0.04, 0.07]),
        "debt_years": rng.choice([1, 12, 18]),
        "price_escalation": rng.choice([0.02, 0.03]),
        "carry_losses": rng.random() < 0.5,
        "dscr": rng.choice([None, 1.2, 1.8]),
        "debt_fee": rng.choice([0, 0.025]),
        "reserve_months": rng.choice([0, 6]),
        "reserve_interest": rng.choice([0, 0.02]),
    }
    return plant, terms


def random_deal(seed):
    """(plant, terms, market prices) with any mix of a deal's terms too."""
    plant, terms = random_project(seed)
    rng = random.Random(-seed - 1)
    terms |= {
        "contract_years": rng.choice([None, 10, 15, 50]),
        "contract_share": rng.choice([1, 0.7]),
        "other_revenue": rng.choice([0, 12]),
        "tax_holiday": rng.choice([0, 0, 4]),
    }
    if terms["dscr"]:
        terms |= {"market_dscr": rng.choice([None, 2.2]), "sizing_output": rng.choice([1, 0.9])}
    if rng.random() < 0.5:
        terms |= {
            "flip_year": rng.choice([5, 8]),
            "flip_return": 0.07,
            "investor_cash": rng.choice([0.1, 0.3]),
            "investor_tax": rng.choice([0.5, 0.99]),
            "investor_after": 0.05,
        }
    first = plant["variable_cost"] + rng.uniform(0.15, 0.3)
    return plant, terms, [first * (1 + year / 200) for year in range(math.ceil(plant["life"]))]


@dataclass
class _Year:
    """A year's nominal amounts. `spent` is on a replacement, and `saved` is for the next one."""

    revenue: float = 0
    cost: float = 0
    credit: float = 0
    spent: float = 0
    saved: float = 0


def _operations(p, terms, price, market):
    """A _Year for each year of the life."""
    years = {}
    for year, energy, cost, credit in loops.running(p):
        index = (1 + p["inflation"]) ** (year - 1)
        other = terms["other_revenue"] * index * min(1, p["life"] - year + 1)
        revenue = energy * sum(_prices(p, terms, price, market, year)) + other
        years[year] = _Year(revenue, cost * index, credit * index)
    for year in loops.replacement_years(p):
        years[year].spent = p["replacement_cost"] * (1 + p["inflation"]) ** (year - 1)
        for before in range(p["replacement_years"]):
            years[year - before].saved = years[year].spent / p["replacement_years"]
    return years


def _prices(p, terms, price, market, year):
    """What a kWh made earns from the contract, and from the market."""
    share = terms["contract_share"] if year <= (terms["contract_years"] or math.inf) else 0
    contract = share * price * (1 + terms["price_escalation"]) ** (year - 1)
    if share == 1:
        return contract, 0
    return contract, (1 - share) * market[year - 1] * (1 + p["inflation"]) ** (year - 1)


def _cover(p, terms, price, market):
    """For each year of the debt, the service that it can carry; 1 where the service is level."""
    term = range(1, terms["debt_years"] + 1) if terms["debt_share"] else ()
    if not terms["dscr"]:
        return dict.fromkeys(term, 1)
    lower = p | {"capacity_factor": p["capacity_factor"] * terms["sizing_output"]}
    years = _operations(lower, terms, price, market)
    cover = {}
    for year in term:
        cfads = years[year].revenue - years[year].cost - years[year].saved
        contract, sold = (max(each, 0) for each in _prices(p, terms, price, market, year))
        needed = contract / terms["dscr"] + sold / (terms["market_dscr"] or terms["dscr"])
        cover[year] = cfads * needed / (contract + sold)
    return cover


def _service(terms, capex, cover):
    """(debt, {year: service}). The ceiling is found by going round until it stands still."""
    if not cover:
        return 0, {}
    value = sum(amount / (1 + terms["debt_rate"]) ** year for year, amount in cover.items())
    debt = 0
    for _ in range(400):
        reserve = terms["reserve_months"] / 12 * cover[1] * debt / value
        debt = terms["debt_share"] * (capex + terms["debt_fee"] * debt + reserve)
        debt = min(debt, value) if terms["dscr"] else debt
    return debt, {year: amount * debt / value for year, amount in cover.items()}


def _deductions(p, capex, years):
    basis = capex * (1 - p["basis_reduction"] * p["itc"])
    deducted = {year: basis * share for year, share in loops.deductions(p).items()}
    for bought in loops.replacement_years(p):
        for age, share in loops.shares("MACRS5").items():
            if (year := bought + age - 1) <= math.ceil(p["life"]):
                deducted[year] = deducted.get(year, 0) + share * years[bought].spent
    return deducted


def _owners(plant, terms, price, market):
    """(debt, cash before tax from year 0, credits less tax from year 0)."""
    p = loops.DEFAULTS | loops.EXTRAS | plant
    with_interest = p["capex"] * loops.built(terms["debt_rate"], p["build_years"])
    years = _operations(p, terms, price, market)
    debt, service = _service(terms, with_interest, _cover(p, terms, price, market))
    extras = terms["debt_fee"] * debt + terms["reserve_months"] / 12 * service.get(1, 0)
    gearing = debt / (with_interest + extras)
    capex = gearing * with_interest + (1 - gearing) * p["capex"]
    with_return = p["capex"] * loops.built(terms["equity_return"], p["build_years"])
    deducted = _deductions(p, capex, years)
    cash, benefits = [], []
    balance = reserve = savings = losses = 0
    for year in range(max(*years, *deducted) + 1):
        now = years.get(year, _Year())
        interest = terms["debt_rate"] * balance
        earned = terms["reserve_interest"] * (reserve + savings)
        income = now.revenue - now.cost + earned - interest - deducted.get(year, 0)
        if terms["tax_holiday"] and year <= terms["tax_holiday"]:
            income = 0
        if terms["carry_losses"]:
            income, losses = max(income - losses, 0), max(losses - income, 0)
        held = terms["reserve_months"] / 12 * service.get(year + 1, 0)
        flow = now.revenue - now.cost - now.saved + earned - service.get(year, 0) - (held - reserve)
        cash.append(flow if year else -(1 - gearing) * (with_return + extras))
        investment_credit = p["itc"] * capex if year == 1 else 0
        benefits.append(now.credit + investment_credit - p["tax_rate"] * income)
        drawn = debt if year == 0 else 0
        balance += drawn + interest - service.get(year, 0)
        reserve = held
        savings += now.saved - now.spent
    return debt, cash, benefits


def equity_flows(plant, terms, price, market=None):
    """(debt, the owners' flows from year 0)."""
    debt, cash, benefits = _owners(plant, TERMS | terms, price, market)
    return debt, [one + other for one, other in zip(cash, benefits, strict=True)]


def investor_flows(plant, terms, price, market=None):
    """The tax investor's flows from year 0, with its investment."""
    terms = TERMS | terms
    _, cash, benefits = _owners(plant, terms, price, market)
    if not terms["flip_year"]:
        return [0] * len(cash)
    flows = [terms["investor_tax"] * benefits[0]]
    for year in range(1, len(cash)):
        if year <= terms["flip_year"]:
            flows += [terms["investor_cash"] * cash[year] + terms["investor_tax"] * benefits[year]]
        else:
            flows += [terms["investor_after"] * (cash[year] + benefits[year])]
    mid_year = plant.get("mid_year", False)
    flows[0] -= present(flows[: terms["flip_year"] + 1], terms["flip_return"], mid_year)
    return flows


def present(flows, rate, mid_year):
    """The present value of flows from year 0. With `mid_year`, the later ones fall mid-year."""
    early = 0.5 if mid_year else 0
    return flows[0] + sum(flow / (1 + rate) ** (t - early) for t, flow in enumerate(flows[1:], 1))
