"""Arguments that name inputs of a plant, such as the one that `lcoe_solve` is to change."""

from collections.abc import Mapping
from typing import Annotated, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, show, suggest
from ..values import AnyValue
from .frames import Labels
from .kinds import Kind
from .plant import FIELDS
from .quantity import FLAG, YEARS, Quantity

NUMERIC = {
    name: field.quantity
    for name, field in FIELDS.items()
    if name != "depreciation" and field.quantity.unit != FLAG
}
CONTINUOUS = {name: quantity for name, quantity in NUMERIC.items() if quantity.unit != YEARS}


def input_named(argument: str, name: object, known: Mapping[str, Quantity]) -> str:
    """The input that `name` spells, in any letter case and with spaces for underscores."""
    key = "_".join(str(name).lower().split())
    if key not in known:
        raise InputError(
            f"{argument} is {show(name)}: must be one of {', '.join(known)}.{suggest(key, known)}"
        )
    return key


def _names(quantity: Quantity, value: AnyValue, known: Mapping[str, Quantity]) -> NDArray[np.str_]:
    given = np.asarray(value, dtype=object)
    names = [input_named(quantity.name, name, known) for name in given.flat]
    return np.array(names).reshape(given.shape)


def _read_name_of_each_case(quantity: Quantity, value: AnyValue) -> NDArray[np.str_]:
    return _names(quantity, value, CONTINUOUS)


def _read_list_of_names(quantity: Quantity, value: AnyValue) -> list[str]:
    return _names(quantity, value, NUMERIC).ravel().tolist()


InputName: TypeAlias = Annotated[
    NDArray[np.str_], Kind("name", _read_name_of_each_case, np.shape, Labels.cases)
]
InputNames: TypeAlias = Annotated[list[str] | None, Kind("names", _read_list_of_names)]
