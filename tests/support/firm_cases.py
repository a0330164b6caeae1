"""The reference mixes, and firm power as one plain linear programme."""

import numpy as np
from scipy.optimize import linprog

from support.data import reference, rows_of

PLANTS = ("solar", "onshore", "offshore")
_TERMS = (
    *("reliability", "power_cost", "energy_cost", "efficiency"),
    *("discount_rate", "life", "fixed_om"),
)


def germany():
    """A year of prices per kWh, and of the three plants' output."""
    table = np.loadtxt(
        reference("germany_2025.csv"), delimiter=",", skiprows=1, usecols=range(2, 6)
    )
    return table[:, 0] / 1000, table[:, 1:]


def number(text):
    return float(text) if text else None


def reference_mixes():
    """The arguments of `firm_lcoe`, in order, and the row, for each row of firm.csv."""
    _, output = germany()
    hour = np.arange(len(output)) % 24
    loads = {"flat": None, "day": np.where((hour >= 7) & (hour <= 18), 3.0, 1.0)}
    for row in rows_of(reference("firm.csv")):
        arguments = {"lcoes": [number(row[f"{plant}_lcoe"]) for plant in PLANTS], "output": output}
        arguments |= {name: float(row[name]) for name in _TERMS}
        arguments |= {"load": loads[row["load"]], "backup_price": number(row["backup_price"])}
        yield arguments, row


def recovery(rate, life):
    return 1 / sum((1 + rate) ** -year for year in range(1, int(life) + 1))


def one_programme(
    lcoes, output, reliability, power_cost, energy_cost, efficiency, discount_rate, life,
    fixed_om, load, backup_price, step_hours,
):  # fmt: skip
    """The variables are each step's charge, discharge, level and unserved load, and the sizes."""
    steps, plants = output.shape
    load = load / load.mean() * step_hours
    years = steps * step_hours / 8760
    charge, discharge, level, unserved = np.arange(4 * steps).reshape(4, steps)
    energies, power, room = 4 * steps + np.arange(plants), -2, -1
    costs = np.zeros(4 * steps + plants + 2)
    costs[energies], costs[unserved] = lcoes, backup_price or 0
    costs[power] = years * (recovery(discount_rate, life) * power_cost + fixed_om)
    costs[room] = years * recovery(discount_rate, life) * energy_cost

    def row(*terms):
        made = np.zeros(costs.size)
        for place, factor in terms:
            made[place] += factor
        return made

    limits, balances = [(row((unserved, 1)), (1 - reliability) * load.sum())], []
    for t in range(steps):
        made = (energies, -output[t] / output.sum(axis=0))
        limits += [
            (row(made, (charge[t], 1), (discharge[t], -1), (unserved[t], -1)), -load[t]),
            (row((unserved[t], 1)), load[t]),
            (row((charge[t], 1), (power, -step_hours)), 0),
            (row((discharge[t], 1), (power, -step_hours)), 0),
            (row((level[t], 1), (room, -1)), 0),
        ]
        moves = (charge[t], -efficiency), (discharge[t], 1)
        balances.append(row((level[t], 1), (level[t - 1], -1), *moves))
    solution = linprog(costs, *zip(*limits, strict=True), balances, np.zeros(steps))
    return solution.fun / load.sum() / (reliability if backup_price is None else 1)
