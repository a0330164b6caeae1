"""Firm power beside PyPSA, on the reference mixes, and its growth with the number of steps."""

import logging
import time

import numpy as np
import pypsa
from support.firm_cases import germany, recovery, reference_mixes
from timing import side_by_side

import xl_lcoe as x


def by_pypsa(
    lcoes, output, reliability, power_cost, energy_cost, efficiency, discount_rate, life,
    fixed_om, load, backup_price,
):  # fmt: skip
    hours, yearly = len(output), recovery(discount_rate, life)
    load = np.ones(hours) if load is None else load / load.mean()
    network = pypsa.Network()
    network.set_snapshots(range(hours))
    network.add("Bus", ["grid", "store"])
    network.add("Load", "load", bus="grid", p_set=load)
    for number, lcoe in enumerate(lcoes):
        if lcoe is not None:
            shape = output[:, number] / output[:, number].max()
            network.add(
                "Generator", f"plant {number}", bus="grid", p_nom_extendable=True, p_max_pu=shape,
                capital_cost=lcoe * shape.sum(),
            )  # fmt: skip
    network.add(
        "Generator", "unserved", bus="grid", p_nom=load.max(), marginal_cost=backup_price or 0,
        e_sum_max=(1 - reliability) * hours,
    )  # fmt: skip
    network.add(
        "Store", "store", bus="store", e_nom_extendable=True, e_cyclic=True,
        capital_cost=yearly * energy_cost,
    )  # fmt: skip
    network.add(
        "Link", "in", bus0="grid", bus1="store", efficiency=efficiency, p_nom_extendable=True,
        capital_cost=yearly * power_cost + fixed_om,
    )  # fmt: skip
    network.add("Link", "out", bus0="store", bus1="grid", p_nom_extendable=True)

    def one_power(network, snapshots):
        power = network.model["Link-p_nom"]
        network.model.add_constraints(power.at["in"] - power.at["out"] == 0, name="one power")

    network.optimize(
        extra_functionality=one_power,
        include_objective_constant=False,
        solver_options={"threads": 1, "output_flag": False},
        progress=False,
    )
    return network.objective / hours / (reliability if backup_price is None else 1)


def firm():
    logging.disable(logging.WARNING)
    ratios, differences = [], []
    for arguments, _ in reference_mixes():
        start = time.perf_counter()
        theirs = by_pypsa(**arguments)
        their_time = time.perf_counter() - start
        [our_time] = side_by_side(lambda given=arguments: x.firm_lcoe(**given), rounds=3)
        ratios.append(their_time / our_time)
        differences.append(abs(x.firm_lcoe(**arguments) / theirs - 1))
    assert max(differences) < 1e-5, differences
    yield "Firm power, the least of ten mixes", "PyPSA", min(ratios), "times as fast", ">=", 50
    yield "The same, their median", "PyPSA", np.median(ratios), "times as fast", ">=", 50


def steps():
    prices, output = germany()

    def finer(hourly, parts):
        """Drawn straight between the hours, so that no two steps are alike."""
        hours = np.arange(len(hourly))
        return np.interp(np.arange(len(hourly) * parts) / parts, hours, hourly)

    def mix(parts):
        shapes = np.column_stack([finer(column, parts) for column in output.T])
        terms = 0.95, 250, 150, 0.88, 0.07, 20
        return lambda: x.firm_lcoe([0.05, 0.06, 0.085], shapes, *terms, step_hours=1 / parts)

    def trade(parts):
        return lambda: x.arbitrage(finer(prices, parts), 4, 0.86, step_hours=1 / parts)

    for name, work in ("Firm power", mix), ("Arbitrage", trade):
        hourly, fine = side_by_side(work(1), work(12), rounds=2)
        yield f"{name} in steps of five minutes", "hours", fine / hourly, "times the time", "<=", 15
