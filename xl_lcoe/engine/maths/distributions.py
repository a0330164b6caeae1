"""The distributions of uncertain inputs, and correlated draws from them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from ..arguments.quantity import YEARS, Quantity
from ..errors import RangeError
from ..values import Array

PARAMETERS = {
    "normal": ("mean", "standard deviation"),
    "lognormal": ("mean", "standard deviation"),
    "uniform": ("low", "high"),
    "triangular": ("low", "most likely", "high"),
    "pert": ("low", "most likely", "high"),
}
_BLOCK = 100_000  # trials at a time, which keeps the temporary arrays small
_LEAST_VALID_SHARE = 0.2  # with less than this in range, the parameters are probably in percent


class _Distribution(Protocol):
    """What is used here of scipy's distributions."""

    def cdf(self, values: ArrayLike) -> Array: ...
    def ppf(self, shares: ArrayLike) -> Array: ...
    def median(self) -> float: ...


def _distribution(name: str, parameters: Sequence[float]) -> _Distribution:
    from scipy import stats  # slow to load, and most calls never need it

    if name == "normal":
        return stats.norm(*parameters)
    if name == "lognormal":
        mean, deviation = parameters
        log_variance = math.log1p((deviation / mean) ** 2)
        median = mean * math.exp(-log_variance / 2)
        return stats.lognorm(math.sqrt(log_variance), scale=median)
    low, width = parameters[0], parameters[-1] - parameters[0]
    if name == "uniform":
        return stats.uniform(low, width)
    mode = (parameters[1] - low) / width
    if name == "triangular":
        return stats.triang(mode, low, width)
    return stats.beta(1 + 4 * mode, 5 - 4 * mode, low, width)


@dataclass(frozen=True)
class Uncertainty:
    """One input and the distribution it is drawn from."""

    quantity: Quantity
    distribution: str
    parameters: tuple[float, ...]

    def described(self, shown: Callable[[float], str]) -> str:
        """In words, as in "Uniform: low 5%; high 8%". `shown` spells a parameter."""
        named = zip(PARAMETERS[self.distribution], self.parameters, strict=True)
        title = "PERT" if self.distribution == "pert" else self.distribution.capitalize()
        return f"{title}: {'; '.join(f'{word} {shown(value)}' for word, value in named)}"

    def quantiles(self, shares: Array) -> Array:
        """Values at the given probabilities, of the distribution truncated to the valid range."""
        quantity, distribution = self.quantity, _distribution(self.distribution, self.parameters)
        is_rounded = quantity.unit == YEARS
        margin = 0.5 if is_rounded else 0.0
        low, high = distribution.cdf([quantity.low - margin, quantity.high + margin])
        if high - low < _LEAST_VALID_SHARE:
            raise RangeError(
                f"uncertainties: most of the distribution of {quantity.name} is out of range;"
                f" it {quantity.complaint(float(distribution.median()))}"
            )
        values = distribution.ppf(np.clip(low + shares * (high - low), 1e-16, 1 - 1e-16))
        if is_rounded:
            return np.clip(np.rint(values), quantity.low, quantity.high)
        # The limits themselves may not be valid, as a capacity factor of 0 is not.
        return np.clip(values, np.nextafter(quantity.low, 1), np.nextafter(quantity.high, 0))


def _mixing_matrix(rank_correlations: Array) -> Array:
    """The matrix that turns independent normal scores into scores with these rank correlations.

    Normal scores have a rank correlation r if their own correlation is 2 sin(π r / 6). The
    matrix is the symmetric square root of those correlations.
    """
    eigenvalues, eigenvectors = np.linalg.eigh(2 * np.sin(np.pi / 6 * rank_correlations))
    if eigenvalues.min() < -1e-9:
        raise RangeError("correlations contradict one another: no draws can have them all")
    return (eigenvectors * np.sqrt(eigenvalues.clip(0))) @ eigenvectors.T


def draw(
    uncertainties: Sequence[Uncertainty],
    streams: Sequence[np.random.Generator],
    trials: int,
    rank_correlations: Array | None,
) -> Array:
    """A row of draws for each input, from its own stream, joined by a Gaussian copula."""
    from scipy.special import ndtr as normal_cdf

    mixing = (
        np.eye(len(streams)) if rank_correlations is None else _mixing_matrix(rank_correlations)
    )
    draws = np.empty((len(uncertainties), trials))
    for start in range(0, trials, _BLOCK):
        block = draws[:, start : start + _BLOCK]
        scores = mixing @ [stream.standard_normal(block.shape[1]) for stream in streams]
        for row, uncertainty in enumerate(uncertainties):
            block[row] = uncertainty.quantiles(normal_cdf(scores[row]))
    return draws
