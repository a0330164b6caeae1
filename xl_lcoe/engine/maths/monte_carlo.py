"""The distribution of the LCOE when inputs are uncertain."""

import numpy as np

from ..arguments.declare import checked
from ..arguments.input_names import NUMERIC
from ..arguments.kinds import Cases, OptionalCases
from ..arguments.plant import Plants
from ..arguments.uncertainties import GivenRows, read_correlations, read_uncertainties
from ..errors import RangeError
from ..results.records import Simulation
from .distributions import draw
from .levelized import break_even, npv_at
from .ranks import rank_correlations


@checked(single=True)
def lcoe_mc(
    plant: Plants,
    uncertainties: GivenRows,
    trials: Cases = 10_000,
    seed: Cases = 0,
    correlations: GivenRows = None,
    price: OptionalCases = None,
) -> Simulation:
    """Monte Carlo of the LCOE: its spread, percentiles and drivers. A seed repeats exactly.

    Distributions are truncated to each input's valid range. With a price, it also gives the
    expected NPV per kW and the chance of loss.
    """
    uncertain = read_uncertainties(uncertainties)
    names = [each.quantity.name for each in uncertain]
    # Each input has its own stream, so adding or reordering rows leaves the others' draws alone.
    streams = [np.random.default_rng([int(seed), list(NUMERIC).index(name)]) for name in names]
    rows = draw(uncertain, streams, int(trials), read_correlations(correlations, uncertain))
    draws = dict(zip(names, rows, strict=True))

    drawn = plant.but(**draws)
    if np.any(drawn.lacks_replacement_years):
        raise RangeError(
            "uncertainties: some trials have a replacement_cost and no replacement_years"
        )
    lcoe = np.asarray(break_even(drawn))
    mean, std = lcoe.mean(), lcoe.std(ddof=1)
    p10, p50, p90 = np.percentile(lcoe, [10, 50, 90])
    return Simulation(
        mean=mean,
        std=std,
        cv=std / mean if mean else None,
        p10=p10,
        p50=p50,
        p90=p90,
        expected_npv=None if price is None else float(np.mean(npv_at(drawn, price))),
        chance_of_loss=None if price is None else float(np.mean(lcoe > price)),
        input=tuple(names),
        rank_correlation=rank_correlations(lcoe, draws.values()),
        lcoe=lcoe,
        draws=draws,
    )
