"""The root finder that several methods share. It works on every case at once."""

from collections.abc import Callable

import numpy as np

from ..values import Array, Number

_MOST_HALVINGS = 110  # enough to bring any bracket used here down to neighbouring floats


def bisect(function: Callable[[Array], Number], low: Number, high: Number) -> Array:
    """For each case, where `function` changes sign between `low` and `high`."""
    lows, highs, low_sign = np.broadcast_arrays(low, high, np.sign(function(np.asarray(low))))
    highs = np.where(low_sign == 0, lows, highs)
    for _ in range(_MOST_HALVINGS):
        middle = lows + (highs - lows) / 2
        if ((middle == lows) | (middle == highs)).all():
            break
        is_below_root = np.sign(function(middle)) == low_sign
        lows = np.where(is_below_root, middle, lows)
        highs = np.where(is_below_root, highs, middle)
    return highs
