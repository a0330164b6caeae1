"""What energy is worth, given when it is made."""

from typing import Annotated, Any, TypeAlias

import numpy as np

from .declare import Cases, Hourly, Kind, checked
from .doubts import hours_doubt
from .errors import CaseError, InputError, RangeError, refuse
from .frames import Labels
from .quantity import Array, Number, Quantity
from .warning import doubt


def _read(quantity: Quantity, value: Any) -> Array:
    try:
        output = np.atleast_1d(quantity.check(value))
    except CaseError as error:  # of hours, and not of cases
        raise RangeError(str(error)) from None
    if output.ndim > 2:
        raise InputError(f"output has shape {output.shape}: must have a column for each plant")
    return output[0] if output.ndim == 2 and len(output) == 1 else output


OUTPUTS = Kind(
    "outputs",
    _read,
    lambda output: output.shape[1:],
    Labels.items,
)
Outputs: TypeAlias = Annotated[Array, OUTPUTS]


@checked()
def capture_price(prices: Hourly, output: Outputs, curtail: Cases = False) -> Number:
    """The mean price that a plant earns, weighted by its output, in the prices' unit.

    With `curtail`, hours at a negative price are left out.
    """
    if prices.size != len(output):
        raise InputError(
            f"prices has {prices.size:,} values and output {len(output):,}: each hour needs both"
        )
    if reason := hours_doubt(prices.size):
        doubt(True, reason)
    is_paid = prices >= 0
    earned = np.where(curtail, prices * is_paid @ output, prices @ output)
    sold = np.where(curtail, is_paid @ output, output.sum(axis=0))
    refuse(sold <= 0, "output", None, "no energy is sold, so it has no price")
    return earned / sold


@checked()
def value_factor(prices: Hourly, output: Outputs) -> Number:
    """A plant's capture price over the mean price. Below 1, it runs when energy is cheap."""
    if (mean := prices.mean()) <= 0:
        raise RangeError(f"prices has a mean of {mean:.6g}: a value factor needs one above 0")
    return capture_price(prices, output) / mean
