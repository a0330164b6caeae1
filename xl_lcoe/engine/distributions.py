"""Uncertain inputs: their distributions, their rank correlations, and draws from them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .errors import InputError, RangeError, show, suggest
from .glossary import GLOSSARY
from .quantity import YEARS, Array, Quantity
from .sensitivity import NUMERIC, input_named

PARAMETERS = {
    "normal": ("mean", "standard deviation"),
    "lognormal": ("mean", "standard deviation"),
    "uniform": ("low", "high"),
    "triangular": ("low", "most likely", "high"),
    "pert": ("low", "most likely", "high"),
}
_BLOCK = 100_000  # trials at a time, which keeps the temporary arrays small
_LEAST_VALID_SHARE = 0.2  # with less than this in range, the parameters are probably in percent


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

    def _scipy(self) -> Any:
        from scipy import stats

        first, last = self.parameters[0], self.parameters[-1]
        if self.distribution == "normal":
            return stats.norm(first, last)
        if self.distribution == "lognormal":
            variance = math.log1p((last / first) ** 2)
            return stats.lognorm(math.sqrt(variance), scale=first * math.exp(-variance / 2))
        if self.distribution == "uniform":
            return stats.uniform(first, last - first)
        mode = (self.parameters[1] - first) / (last - first)
        if self.distribution == "triangular":
            return stats.triang(mode, first, last - first)
        return stats.beta(1 + 4 * mode, 5 - 4 * mode, first, last - first)

    def quantiles(self, shares: Array) -> Array:
        """Values at the given probabilities, of the distribution truncated to the valid range."""
        quantity, distribution = self.quantity, self._scipy()
        whole = quantity.unit == YEARS
        margin = 0.5 * whole
        low, high = distribution.cdf([quantity.low - margin, quantity.high + margin])
        if high - low < _LEAST_VALID_SHARE:
            raise RangeError(
                f"uncertainties: most of the distribution of {quantity.name} is out of range;"
                f" it {quantity.complaint(float(distribution.median()))}"
            )
        values = distribution.ppf(np.clip(low + shares * (high - low), 1e-16, 1 - 1e-16))
        if whole:
            return np.clip(np.rint(values), quantity.low, quantity.high)
        return np.clip(values, np.nextafter(quantity.low, 1), np.nextafter(quantity.high, 0))


def _uncertainty(number: int, row: Any) -> Uncertainty:
    place = f"uncertainties, row {number}"
    if isinstance(row, str) or not isinstance(row, Sequence | np.ndarray) or len(row) < 3:
        raise InputError(f"{place} is {show(row)}: must be an input, a distribution, parameters")
    return uncertainty_of(NUMERIC[input_named(f"{place}: the input", row[0], NUMERIC)], row, place)


def uncertainty_of(quantity: Quantity, row: Any, place: str) -> Uncertainty:
    """Check a row's distribution and parameters. `place` is what messages call the row."""
    name = str(row[1]).strip().lower()
    if name not in PARAMETERS:
        raise InputError(
            f"{place}: the distribution is {show(row[1])}: must be one of"
            f" {', '.join(PARAMETERS)}.{suggest(name, PARAMETERS)}"
        )
    given = [value for value in row[2:] if value is not None]
    values = np.ravel(Quantity(f"{place}: parameters", "", "", "").check(given)).tolist()
    expected = f"{name} takes {', '.join(PARAMETERS[name])}"
    if len(values) != len(PARAMETERS[name]):
        raise InputError(f"{place} has {len(values)} parameter(s): {expected}")
    if name.endswith("normal"):
        if values[1] <= 0 or (name == "lognormal" and values[0] <= 0):
            raise RangeError(f"{place}: {expected}, and {show(min(values))} is not above 0")
    elif values != sorted(values) or values[0] == values[-1]:
        raise RangeError(f"{place}: {expected}, in rising order")
    return Uncertainty(quantity, name, tuple(values))


def read_uncertainties(rows: Any) -> list[Uncertainty]:
    """Check rows of (input, distribution, parameters...)."""
    if isinstance(rows, str) or not isinstance(rows, Sequence | np.ndarray) or not len(rows):
        raise InputError("uncertainties must have rows of an input, a distribution, parameters")
    found = [_uncertainty(number, row) for number, row in enumerate(rows, 1)]
    names = [uncertainty.quantity.name for uncertainty in found]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"uncertainties has two rows for {name}")
    return found


def _rank_matrix(correlations: Any, known: dict[str, Quantity]) -> Array:
    quantity, names = GLOSSARY["correlations"], list(known)
    rows = np.atleast_2d(np.asarray(correlations, dtype=object))
    if rows.shape[1] == 3 and rows.size and isinstance(rows[0, 0], str):
        matrix, seen = np.eye(len(names)), set()
        for *pair, value in rows:
            i, j = (names.index(input_named("correlations: an input", n, known)) for n in pair)
            if i == j or frozenset((i, j)) in seen:
                raise InputError(f"correlations names {names[i]} and {names[j]} more than once")
            seen.add(frozenset((i, j)))
            matrix[i, j] = matrix[j, i] = quantity.check(value)
        return matrix
    matrix = np.asarray(quantity.check(rows))
    square = matrix.shape == (len(names), len(names))
    if not square or not np.allclose(matrix, matrix.T) or not np.allclose(matrix.diagonal(), 1):
        raise InputError(
            "correlations must be rows of input, input, correlation; or a symmetric"
            f" {len(names)} by {len(names)} matrix with 1 on its diagonal"
        )
    return matrix


def draw(
    uncertainties: list[Uncertainty], trials: int, seed: int, correlations: Any
) -> dict[str, Array]:
    """Draws of each input, joined by a Gaussian copula with the given rank correlations."""
    from scipy.special import ndtr

    known = {uncertainty.quantity.name: uncertainty.quantity for uncertainty in uncertainties}
    # A stream for each input: adding or reordering rows leaves the others' draws as they were.
    streams = [np.random.default_rng([seed, list(NUMERIC).index(name)]) for name in known]
    mixing = np.eye(len(known))
    if correlations is not None:
        sizes, axes = np.linalg.eigh(2 * np.sin(np.pi / 6 * _rank_matrix(correlations, known)))
        if sizes.min() < -1e-9:
            raise RangeError("correlations contradict one another: no draws can have them all")
        mixing = (axes * np.sqrt(sizes.clip(0))) @ axes.T
    draws = np.empty((len(known), trials))
    for start in range(0, trials, _BLOCK):
        block = draws[:, start : start + _BLOCK]
        scores = mixing @ [stream.standard_normal(block.shape[1]) for stream in streams]
        block[:] = [u.quantiles(ndtr(row)) for u, row in zip(uncertainties, scores, strict=True)]
    return dict(zip(known, draws, strict=True))
