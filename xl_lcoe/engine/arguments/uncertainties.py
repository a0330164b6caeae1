"""Check the rows that say which inputs are uncertain, and how they are correlated."""

from collections.abc import Mapping, Sequence
from typing import Annotated, TypeAlias

import numpy as np

from ..errors import InputError, RangeError, show, suggest
from ..maths.distributions import PARAMETERS, Uncertainty
from ..values import AnyValue, Array
from .glossary import GLOSSARY
from .input_names import NUMERIC, input_named
from .kinds import Kind
from .quantity import Quantity

# Correlations can only be checked against the uncertainties, so `lcoe_mc` has both read here.
_UNCHECKED_ROWS = Kind("rows", lambda _, value: value)
GivenRows: TypeAlias = Annotated[AnyValue, _UNCHECKED_ROWS]


def _is_sequence(value: object) -> bool:
    return isinstance(value, Sequence | np.ndarray) and not isinstance(value, str)


def uncertainty_of(quantity: Quantity, row: Sequence[AnyValue], place: str) -> Uncertainty:
    """Check a row's distribution and parameters. `place` is what messages call the row."""
    name = str(row[1]).strip().lower()
    if name not in PARAMETERS:
        raise InputError(
            f"{place}: the distribution is {show(row[1])}: must be one of"
            f" {', '.join(PARAMETERS)}.{suggest(name, PARAMETERS)}"
        )
    given = [value for value in row[2:] if value is not None]
    any_number = Quantity(f"{place}: parameters", label="", unit="", help="")
    values = np.ravel(any_number.check(given)).tolist()
    expected = f"{name} takes {', '.join(PARAMETERS[name])}"
    if len(values) != len(PARAMETERS[name]):
        raise InputError(f"{place} has {len(values)} parameter(s): {expected}")
    if name in ("normal", "lognormal"):
        mean, deviation = values
        if deviation <= 0 or (name == "lognormal" and mean <= 0):
            raise RangeError(f"{place}: {expected}, and {show(min(values))} is not above 0")
    elif values != sorted(values) or values[0] == values[-1]:
        raise RangeError(f"{place}: {expected}, in rising order")
    return Uncertainty(quantity, name, tuple(values))


def _read_row(number: int, row: AnyValue) -> Uncertainty:
    place = f"uncertainties, row {number}"
    if not _is_sequence(row) or len(row) < 3:
        raise InputError(f"{place} is {show(row)}: must be an input, a distribution, parameters")
    name = input_named(f"{place}: the input", row[0], NUMERIC)
    return uncertainty_of(NUMERIC[name], row, place)


def read_uncertainties(rows: AnyValue) -> list[Uncertainty]:
    """Check rows of (input, distribution, parameters...)."""
    if not _is_sequence(rows) or not len(rows):
        raise InputError("uncertainties must have rows of an input, a distribution, parameters")
    found = [_read_row(number, row) for number, row in enumerate(rows, 1)]
    names = [uncertainty.quantity.name for uncertainty in found]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"uncertainties has two rows for {name}")
    return found


def _matrix_of_pairs(rows: np.ndarray, known: Mapping[str, Quantity]) -> Array:
    """From rows of (input, input, correlation). Pairs that are not listed are independent."""
    names = list(known)
    matrix, seen = np.eye(len(names)), set()
    for *pair, value in rows:
        i, j = (names.index(input_named("correlations: an input", name, known)) for name in pair)
        if i == j or frozenset((i, j)) in seen:
            raise InputError(f"correlations names {names[i]} and {names[j]} more than once")
        seen.add(frozenset((i, j)))
        matrix[i, j] = matrix[j, i] = GLOSSARY["correlations"].check(value)
    return matrix


def read_correlations(given: AnyValue, uncertainties: Sequence[Uncertainty]) -> Array | None:
    """The matrix of rank correlations, in the order of the uncertainties, if any are given."""
    if given is None:
        return None
    known = {each.quantity.name: each.quantity for each in uncertainties}
    rows = np.atleast_2d(np.asarray(given, dtype=object))
    if rows.shape[1] == 3 and rows.size and isinstance(rows[0, 0], str):
        return _matrix_of_pairs(rows, known)
    matrix = np.asarray(GLOSSARY["correlations"].check(rows))
    is_square = matrix.shape == (len(known), len(known))
    if not is_square or not np.allclose(matrix, matrix.T) or not np.allclose(matrix.diagonal(), 1):
        raise InputError(
            "correlations must be rows of input, input, correlation; or a symmetric"
            f" {len(known)} by {len(known)} matrix with 1 on its diagonal"
        )
    return matrix
