"""The bins of a histogram."""

import math
from typing import NamedTuple

import numpy as np

from ...engine.values import Array

_MOST_BINS = 30


class Histogram(NamedTuple):
    """`places` is the number of decimal places that tells the middles apart."""

    middles: list[float]
    shares: list[float]
    places: int


def histogram(values: Array) -> Histogram:
    """Bins of a round width.

    The outer ones take the tails, so that a long one does not flatten the rest.
    """
    low, high = np.percentile(values, [0.1, 99.9])
    least = max(high - low, 1e-6, 1e-12 * abs(high)) / _MOST_BINS
    power = math.floor(math.log10(least))
    width = next(step for n in (1, 2, 5, 10) if (step := n * 10.0**power) >= least)
    bins = np.rint(values.clip(low, high) / width).astype(np.int64)
    counts = np.bincount(bins - bins.min())
    middles = (bins.min() + np.arange(counts.size)) * width
    places = max(0, -math.floor(math.log10(width) + 1e-9))
    return Histogram(middles.tolist(), (counts / values.size).tolist(), places)
