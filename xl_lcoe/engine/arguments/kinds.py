"""The kinds of argument, such as one value for each case or a series by year.

A public function annotates each argument with one of the aliases below. The alias gives the type
that the function's body receives, and the `Kind` that makes it from what the caller passed.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, TypeAlias

import numpy as np

from ..errors import CaseError, InputError, RangeError
from ..values import AnyValue, Array, Number, Shape
from .frames import Labels, is_frame
from .quantity import Quantity


def no_cases(value: object) -> Shape:
    """The shape of the cases that an argument makes if it is the same for all of them."""
    return ()


def shape_of(value: object) -> Shape:
    """The same as `np.shape` of a checked value, and much quicker on a float."""
    return getattr(value, "shape", ())


def _as_given(labels: Labels, name: str, value: AnyValue) -> AnyValue:
    return value


@dataclass(frozen=True)
class Kind:
    """How one kind of argument is handled.

    `read` checks what the caller passed, and converts it. `cases` gives the shape of the cases
    that the converted value makes. `lined_up` puts a pandas object in the order of the call's
    other pandas objects.
    """

    name: str
    read: Callable[[Quantity, AnyValue], AnyValue]
    cases: Callable[[AnyValue], Shape] = no_cases
    lined_up: Callable[[Labels, str, AnyValue], AnyValue] = _as_given


def common_shape(shapes: Mapping[str, Shape]) -> Shape:
    """The shape that the arguments broadcast to."""
    shaped = {name: shape for name, shape in shapes.items() if shape}
    if not shaped:
        return ()
    try:
        return np.broadcast_shapes(*shaped.values())
    except ValueError:
        sizes = ", ".join(f"{name} is {' by '.join(map(str, s))}" for name, s in shaped.items())
        raise InputError(f"the cases do not line up: {sizes}") from None


def _shared_by_all_cases(quantity: Quantity, value: AnyValue) -> Array:
    """Check values that every case uses, so that a bad one refuses the call and not one case."""
    try:
        return np.atleast_1d(quantity.check(value))
    except CaseError as error:
        raise RangeError(str(error)) from None


def _series_or_block(quantity: Quantity, value: AnyValue, most_axes: int) -> Array:
    array = _shared_by_all_cases(quantity, value)
    if not array.size:
        raise InputError(f"{quantity.name} is empty")
    if array.ndim == 2 and 1 in array.shape:
        return array.ravel()
    if array.ndim > most_axes:
        raise InputError(f"{quantity.name} has shape {array.shape}: must be one row or one column")
    return array


def read_series(quantity: Quantity, value: AnyValue) -> Array:
    """One row or one column of valid numbers."""
    return _series_or_block(quantity, value, most_axes=1)


def _read_block(quantity: Quantity, value: AnyValue) -> Array:
    return np.atleast_2d(_series_or_block(quantity, value, most_axes=2))


def _read_projects(quantity: Quantity, value: AnyValue) -> Array:
    flows = quantity.numbers(value)
    if flows.ndim == 2 and flows.shape[1] > 1:
        return np.asarray(quantity.check(flows))
    return read_series(quantity, flows)


def _read_outputs(quantity: Quantity, value: AnyValue) -> Array:
    output = _shared_by_all_cases(quantity, value)
    if output.ndim > 2:
        raise InputError(f"output has shape {output.shape}: must have a column for each plant")
    is_one_row = output.ndim == 2 and len(output) == 1
    return output[0] if is_one_row else output


def _mix_lined_up(labels: Labels, name: str, output: AnyValue) -> AnyValue:
    output = labels.items(name, output)
    return labels.plants(name, output) if is_frame(output) else output


def _read_lcoes(quantity: Quantity, value: AnyValue) -> np.ma.MaskedArray:
    """None, or a masked value, stands for a plant that is left out."""
    given: list[AnyValue] = np.ma.asarray(value, dtype=object).ravel().tolist()
    numbers = _shared_by_all_cases(quantity, [0 if each is None else each for each in given])
    return np.ma.array(numbers, mask=[each is None for each in given])


CASES = Kind("cases", Quantity.check, shape_of, Labels.cases)
SERIES = Kind("series", read_series, lined_up=Labels.items)
HOURLY = replace(SERIES, name="hourly")
WEIGHTS = replace(SERIES, lined_up=Labels.weights)
BLOCK = Kind("block", _read_block, lined_up=Labels.block)
PROJECTS = Kind("projects", _read_projects, lambda flows: flows.shape[:-1], Labels.case_rows)
OUTPUTS = Kind("outputs", _read_outputs, lambda output: output.shape[1:], Labels.items)
MIX_OUTPUTS = replace(OUTPUTS, cases=no_cases, lined_up=_mix_lined_up)
LCOES = Kind("lcoes", _read_lcoes, lined_up=Labels.plants)

# One value, or an array with a value for each case.
Cases: TypeAlias = Annotated[Number, CASES]
OptionalCases: TypeAlias = Annotated[Number | None, CASES]
# One row or column that all cases share. In a `Yearly`, one value may stand for every year.
Series: TypeAlias = Annotated[Array, SERIES]
OptionalSeries: TypeAlias = Annotated[Array | None, SERIES]
Yearly: TypeAlias = Annotated[Number, SERIES]
# Rows of years, and a weight for each row.
Block: TypeAlias = Annotated[Array, BLOCK]
Weights: TypeAlias = Annotated[Number, WEIGHTS]
# One project's flows, or a block in which each row is a project and a case.
Projects: TypeAlias = Annotated[Array, PROJECTS]
# Series over time, which are matched by their times if they have them.
Hourly: TypeAlias = Annotated[Array, HOURLY]
OptionalHourly: TypeAlias = Annotated[Array | None, HOURLY]
# Hourly output with a column for each plant. In `Outputs`, each plant is a case; in `MixOutputs`,
# the plants work together, and `Lcoes` has a cost for each.
Outputs: TypeAlias = Annotated[Array, OUTPUTS]
MixOutputs: TypeAlias = Annotated[Array, MIX_OUTPUTS]
Lcoes: TypeAlias = Annotated[np.ma.MaskedArray, LCOES]
