"""What a store could have earned by buying and selling at known prices."""

from typing import Any

import numpy as np

from .declare import Cases, Hourly, OptionalCases, checked
from .errors import RangeError
from .glossary import GLOSSARY
from .quantity import Array, Number
from .steps import check_steps, doubt_span, each_case, shape_of

_MEANINGS: dict[str, Any] = {
    "prices": GLOSSARY["prices"].but(unit="per kWh"),
    "cycles": GLOSSARY["cycles"].but(
        label="Most cycles",
        help="Most full discharges over the whole series; no limit if omitted.",
        above=False,
    ),
    "variable_cost": GLOSSARY["variable_cost"].but(help="Cost of wear, for each kWh sold."),
}


def _best_trading(
    prices: Array, hours: float, efficiency: float, cycles: float, wear: float, step_hours: float
) -> float:
    """One linear programme in the energy bought, the energy sold and the level after each step."""
    from scipy import optimize, sparse  # slow to load, and most calls never need it

    count = prices.size
    same = sparse.eye_array(count)
    before = sparse.eye_array(count, k=-1) + sparse.eye_array(count, k=count - 1)
    balance = sparse.hstack([-efficiency * same, same, same - before])
    # Only at a negative price is it worth buying and selling in one step, which they then share.
    shared = sparse.csr_array(same)[np.flatnonzero(prices < 0)]
    limits = sparse.hstack([shared, shared, sparse.coo_array(shared.shape)])
    most = np.full(shared.shape[0], step_hours)
    if np.isfinite(cycles):
        all_sold = np.repeat([[0.0, 1.0, 0.0]], count, axis=1)
        limits = sparse.vstack([limits, sparse.coo_array(all_sold)])
        most = np.append(most, cycles * hours)
    # The solver's tolerances are absolute, so prices are brought to a size near 1.
    scale = np.abs(prices).mean() or 1.0
    costs = np.concatenate([prices, wear - prices, np.zeros(count)]) / scale
    highest = np.repeat([step_hours, step_hours, hours], count)
    solution = optimize.linprog(
        costs,
        A_ub=limits,
        b_ub=most,
        A_eq=balance,
        b_eq=np.zeros(count),
        bounds=np.column_stack([np.zeros_like(highest), highest]),
        options={"presolve": False},  # it costs more time than it saves
    )
    if not solution.success:
        raise RangeError("the best trading was not found: check the sizes of the inputs")
    return max(0.0, -solution.fun * scale)


@checked(**_MEANINGS)
def arbitrage(
    prices: Hourly,
    hours: Cases,
    efficiency: Cases,
    cycles: OptionalCases = None,
    variable_cost: Cases = 0,
    step_hours: Cases = 1,
) -> Number:
    """The most that 1 kW of a store could have earned on a series of prices, less its wear.

    It knows every price in advance and moves none, so this is an upper bound. It may buy at a
    negative price, and may buy and sell in turn within a step. It ends at the level it began at.
    """
    check_steps("prices", prices.size)
    store = (hours, efficiency, np.inf if cycles is None else cycles, variable_cost, step_hours)
    shape = shape_of(*store)
    doubt_span(
        "prices", prices.size, step_hours, shape, "the earnings and the cycles are of that span"
    )
    return np.reshape([_best_trading(prices, *case) for case in each_case(*store)], shape)
