"""What energy is worth, given when it is made."""

import numpy as np

from ..arguments.declare import checked
from ..arguments.kinds import Cases, Hourly, Outputs
from ..arguments.steps import doubt_count_of_prices
from ..errors import InputError, RangeError, refuse
from ..values import Number


@checked()
def capture_price(prices: Hourly, output: Outputs, curtail: Cases = False) -> Number:
    """The mean price that a plant earns, weighted by its output, in the prices' unit.

    With `curtail`, hours at a negative price are left out.
    """
    if prices.size != len(output):
        raise InputError(
            f"prices has {prices.size:,} values and output {len(output):,}: each hour needs both"
        )
    doubt_count_of_prices(prices.size)
    is_paid = prices >= 0
    earned = np.where(curtail, (prices * is_paid) @ output, prices @ output)
    sold = np.where(curtail, is_paid @ output, output.sum(axis=0))
    refuse(sold <= 0, "output", None, "no energy is sold, so it has no price")
    return earned / sold


@checked()
def value_factor(prices: Hourly, output: Outputs) -> Number:
    """A plant's capture price over the mean price. Below 1, it runs when energy is cheap."""
    mean_price = prices.mean()
    if mean_price <= 0:
        raise RangeError(f"prices has a mean of {mean_price:.6g}: a value factor needs one above 0")
    return capture_price(prices, output) / mean_price
