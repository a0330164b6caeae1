"""What a store could have earned by buying and selling at known prices."""

import numpy as np

from ..arguments import meanings
from ..arguments.declare import checked
from ..arguments.kinds import Cases, Hourly, OptionalCases
from ..arguments.steps import check_steps, doubt_span, each_case, shape_of_cases
from ..errors import RangeError
from ..values import Array, Number


def _best_earnings(
    prices: Array, hours: float, efficiency: float, cycles: float, wear: float, step_hours: float
) -> float:
    """Solve one linear programme for a store of 1 kW.

    Its variables are the energy bought in each step, then that sold, then the level after it.
    """
    from scipy import optimize, sparse  # slow to load, and most calls never need it

    count = prices.size
    this_step = sparse.eye_array(count)
    step_before = sparse.eye_array(count, k=-1) + sparse.eye_array(count, k=count - 1)
    # level - level before = efficiency · bought - sold. The last step comes before the first.
    balance = sparse.hstack([-efficiency * this_step, this_step, this_step - step_before])

    # bought + sold ≤ step. Only at a negative price is it worth doing both in one step.
    negative_steps = sparse.csr_array(this_step)[np.flatnonzero(prices < 0)]
    limited = sparse.hstack(
        [negative_steps, negative_steps, sparse.coo_array(negative_steps.shape)]
    )
    limits = np.full(negative_steps.shape[0], step_hours)
    if np.isfinite(cycles):
        all_sold = np.repeat([[0.0, 1.0, 0.0]], count, axis=1)
        limited = sparse.vstack([limited, sparse.coo_array(all_sold)])
        limits = np.append(limits, cycles * hours)

    # The solver's tolerances are absolute, so prices are brought to a size near 1.
    scale = np.abs(prices).mean() or 1.0
    costs = np.concatenate([prices, wear - prices, np.zeros(count)]) / scale
    highest = np.repeat([step_hours, step_hours, hours], count)
    solution = optimize.linprog(
        costs,
        A_ub=limited,
        b_ub=limits,
        A_eq=balance,
        b_eq=np.zeros(count),
        bounds=np.column_stack([np.zeros_like(highest), highest]),
        options={"presolve": False},  # it costs more time than it saves
    )
    if not solution.success:
        raise RangeError("the best trading was not found: check the sizes of the inputs")
    return max(0.0, -solution.fun * scale)


@checked(
    prices=meanings.PRICES_PER_KWH, cycles=meanings.MOST_CYCLES, variable_cost=meanings.COST_OF_WEAR
)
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
    shape = shape_of_cases(*store)
    assumed = "the earnings and the cycles are of that span"
    doubt_span("prices", prices.size, step_hours, shape, assumed)
    return np.reshape([_best_earnings(prices, *case) for case in each_case(*store)], shape)
