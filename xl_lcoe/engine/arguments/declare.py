"""`@checked`, which declares a public function, checks its arguments and guards its result.

An argument's annotation says what kind it is, and its name selects its entry in the glossary.
"""

import functools
import inspect
import math
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Annotated, TypeVar, get_args, get_origin

import numpy as np

from ..errors import InputError, refuse
from ..values import AnyValue, Shape
from .by_time import STEP, is_timed, matched_by_time
from .frames import Labels
from .glossary import GLOSSARY
from .kinds import CASES, Kind, common_shape
from .quantity import Quantity

_Result = TypeVar("_Result")
_NOT_PANDAS = {float, int, bool, str, np.ndarray}
REQUIRED = inspect.Parameter.empty


@dataclass(frozen=True)
class Argument:
    """One argument of a public function, or one field of a Plant or a Deal."""

    quantity: Quantity
    kind: Kind
    default: AnyValue

    @property
    def name(self) -> str:
        return self.quantity.name

    @property
    def required(self) -> bool:
        return self.default is REQUIRED

    def read(self, value: AnyValue) -> AnyValue:
        """The value, checked and converted. None stays None where that is the default."""
        if value is None and self.default is None:
            return None
        return self.kind.read(self.quantity, value)


@dataclass(frozen=True)
class Declaration:
    """A function's arguments. A `single` function returns a table and takes one case only."""

    arguments: tuple[Argument, ...]
    single: bool


DECLARATIONS: dict[str, Declaration] = {}


def arguments_of(function: Callable[..., object], **meanings: Quantity) -> dict[str, Argument]:
    """The arguments of a function or a dataclass. One that names no kind holds cases."""
    arguments = {}
    for name, parameter in inspect.signature(function).parameters.items():
        names_a_kind = get_origin(parameter.annotation) is Annotated
        kind = get_args(parameter.annotation)[1] if names_a_kind else CASES
        arguments[name] = Argument(meanings.get(name) or GLOSSARY[name], kind, parameter.default)
    return arguments


def lined_up(
    given: Mapping[str, AnyValue], arguments: Mapping[str, Argument]
) -> dict[str, AnyValue]:
    """The given values, with pandas objects put in the order of the first one's labels."""
    labels = Labels()
    return {
        name: argument.kind.lined_up(labels, name, given[name])
        for name, argument in arguments.items()
        if name in given
    }


def record_lined_up(
    labels: Labels, name: str, record: AnyValue, arguments: Mapping[str, Argument]
) -> AnyValue:
    """A Plant or a Deal, with the pandas objects in its fields in the order of a call's others."""
    given = vars(record)
    in_order = {
        field: argument.kind.lined_up(labels, name, given[field])
        for field, argument in arguments.items()
    }
    if all(in_order[field] is given[field] for field in arguments):
        return record
    return replace(record, **in_order)


def _finished(result: AnyValue, name: str, shape: Shape | None) -> AnyValue:
    """Refuse a result that is not finite, give every case a value, and make scalars Python's.

    `shape` is that of the cases, or None for a table, whose columns have lengths of their own.
    """
    if isinstance(result, float) and not shape and math.isfinite(result):
        return float(result)
    if is_dataclass(result) and not isinstance(result, type):
        parts = {f.name: _finished(getattr(result, f.name), name, shape) for f in fields(result)}
        return replace(result, **parts)
    if not isinstance(result, float | np.ndarray | np.generic):
        return result
    array = np.asanyarray(result)
    if shape is not None and array.shape != shape:
        array = np.broadcast_to(array, shape).copy()
    if array.dtype.kind == "f" and not np.isfinite(np.ma.filled(array, 0)).all():
        bad = ~np.isfinite(np.ma.filled(array, 0))
        reason = "the result is too large to compute; check the sizes of the inputs"
        refuse(bad if shape else bad.any(), name, None, reason)
    return array if array.ndim else array.item()


def checked(
    *, single: bool = False, **meanings: Quantity
) -> Callable[[Callable[..., _Result]], Callable[..., _Result]]:
    """Declare a public function. `meanings` replace glossary entries for this function alone."""

    def decorate(function: Callable[..., _Result]) -> Callable[..., _Result]:
        arguments = arguments_of(function, **meanings)
        DECLARATIONS[function.__name__] = Declaration(tuple(arguments.values()), single)
        hourly = [name for name, a in arguments.items() if a.kind.name in ("hourly", "outputs")]
        defaults = {name: a.read(a.default) for name, a in arguments.items() if not a.required}

        @functools.wraps(function)
        def call(*args: AnyValue, **keywords: AnyValue) -> _Result:
            given = dict(zip(arguments, args, strict=False), **keywords)
            if len(given) != len(args) + len(keywords) or not given.keys() <= arguments.keys():
                return function(*args, **keywords)  # raises Python's own TypeError
            if hourly and any(is_timed(given.get(name)) for name in hourly):
                given = matched_by_time(given, hourly, takes_step=STEP in arguments)
            if "pandas" in sys.modules and not _NOT_PANDAS.issuperset(map(type, given.values())):
                given = lined_up(given, arguments)

            values, shapes = dict(defaults), {}
            for name, value in given.items():
                argument = arguments[name]
                values[name] = argument.read(value)
                shapes[name] = argument.kind.cases(values[name])
            shape = common_shape(shapes)
            if single and shape:
                name = next(name for name in shapes if shapes[name])
                raise InputError(f"{name} holds several cases: this function takes one at a time")

            with np.errstate(all="ignore"):
                return _finished(function(**values), function.__name__, None if single else shape)

        return call

    return decorate
