"""The bins of a histogram."""

import math
from typing import NamedTuple

import numpy as np

from ...engine.values import Array

_MOST_BINS = 30


class Histogram(NamedTuple):
    """Each bin's middle and its share of the values.

    `places` is the number of decimal places that tells the middles apart.
    """

    middles: list[float]
    shares: list[float]
    places: int


def histogram(values: Array) -> Histogram:
    """Sort the values into bins of a round width.

    The outer bins take the tails, so that a long one does not flatten the rest.
    """
    low, high = np.percentile(values, [0.1, 99.9])
    least_width = max(high - low, 1e-6, 1e-12 * abs(high)) / _MOST_BINS
    power = math.floor(math.log10(least_width))
    round_widths = [multiple * 10.0**power for multiple in (1, 2, 5, 10)]
    width = next(each for each in round_widths if each >= least_width)
    bins = np.rint(values.clip(low, high) / width).astype(np.int64)
    counts = np.bincount(bins - bins.min())
    middles = (bins.min() + np.arange(counts.size)) * width
    places = max(0, -math.floor(math.log10(width) + 1e-9))
    return Histogram(middles.tolist(), (counts / values.size).tolist(), places)
