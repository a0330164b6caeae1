"""`@checked`: reads a function's declaration, checks its arguments and guards its result.

An argument's annotation says what shape it takes, and its name selects its entry in the
glossary. Callers may pass any number or array-like; the body receives floats and float arrays.
"""

import functools
import inspect
import math
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Annotated, Any, TypeAlias, TypeVar, get_args

import numpy as np

from .errors import CaseError, InputError, RangeError, refuse
from .frames import Labels
from .glossary import GLOSSARY
from .hours import STEP, by_time, is_timed
from .quantity import Array, Number, Quantity

Result = TypeVar("Result")
_PLAIN = {float, int, bool, str, np.ndarray}
REQUIRED: Any = inspect.Parameter.empty


@dataclass(frozen=True)
class Kind:
    """The shape that an argument takes: how to check it, and the shape of the cases it makes.

    `lined_up` puts a pandas object in the order of the others that the call has.
    """

    name: str
    read: Callable[[Quantity, Any], Any]
    cases: Callable[[Any], tuple[int, ...]] = lambda value: ()
    lined_up: Callable[[Labels, str, Any], Any] = lambda labels, name, value: value


def _as_a_whole(quantity: Quantity, value: Any, most_axes: int) -> Array:
    """Check a series or block, where one bad value spoils every case."""
    try:
        array = np.atleast_1d(quantity.check(value))
    except CaseError as error:
        raise RangeError(str(error)) from None
    if not array.size:
        raise InputError(f"{quantity.name} is empty")
    if array.ndim == 2 and 1 in array.shape:
        return array.ravel()
    if array.ndim > most_axes:
        raise InputError(f"{quantity.name} has shape {array.shape}: must be one row or one column")
    return array


def _projects(quantity: Quantity, value: Any) -> Array:
    flows = quantity.numbers(value)
    if flows.ndim == 2 and flows.shape[1] > 1:
        return np.asarray(quantity.check(flows))
    return _as_a_whole(quantity, flows, 1)


def _shape(value: Any) -> tuple[int, ...]:
    return getattr(value, "shape", ())


CASES = Kind("cases", Quantity.check, _shape, Labels.cases)
SERIES = Kind(
    "series", lambda quantity, value: _as_a_whole(quantity, value, 1), lined_up=Labels.items
)
HOURLY, WEIGHTS = replace(SERIES, name="hourly"), replace(SERIES, lined_up=Labels.weights)
BLOCK = Kind(
    "block",
    lambda quantity, value: np.atleast_2d(_as_a_whole(quantity, value, 2)),
    lined_up=Labels.block,
)
PROJECTS = Kind("projects", _projects, lambda flows: flows.shape[:-1], Labels.case_rows)

Cases: TypeAlias = Annotated[Number, CASES]
OptionalCases: TypeAlias = Annotated[Number | None, CASES]
Series: TypeAlias = Annotated[Array, SERIES]
OptionalSeries: TypeAlias = Annotated[Array | None, SERIES]
Yearly: TypeAlias = Annotated[Number, SERIES]  # one value may stand for all
Hourly: TypeAlias = Annotated[Array, HOURLY]
Weights: TypeAlias = Annotated[Number, WEIGHTS]
Block: TypeAlias = Annotated[Array, BLOCK]
Projects: TypeAlias = Annotated[Array, PROJECTS]  # a series, or a block with a project a row


@dataclass(frozen=True)
class Argument:
    """One argument of a public function."""

    quantity: Quantity
    kind: Kind
    default: Any

    @property
    def name(self) -> str:
        return self.quantity.name

    @property
    def required(self) -> bool:
        return self.default is REQUIRED


@dataclass(frozen=True)
class Declaration:
    """A function's arguments. A `single` function returns a table and takes one case only."""

    arguments: tuple[Argument, ...]
    single: bool


DECLARATIONS: dict[str, Declaration] = {}


def arguments_of(function: Callable[..., Any], **meanings: Quantity) -> tuple[Argument, ...]:
    """The arguments of a function or dataclass, from its signature and the glossary."""
    return tuple(
        Argument(meanings.get(name) or GLOSSARY[name], get_args(p.annotation)[1], p.default)
        for name, p in inspect.signature(function).parameters.items()
    )


def common_shape(shapes: Mapping[str, tuple[int, ...]]) -> tuple[int, ...]:
    """The shape that the arguments broadcast to."""
    shaped = {name: shape for name, shape in shapes.items() if shape}
    try:
        return np.broadcast_shapes(*shaped.values()) if shaped else ()
    except ValueError:
        sizes = ", ".join(f"{name} is {' by '.join(map(str, s))}" for name, s in shaped.items())
        raise InputError(f"the cases do not line up: {sizes}") from None


def _finish(result: Any, name: str, shape: tuple[int, ...] | None) -> Any:
    """Refuse what is not finite, give every case a value and turn scalars into Python's."""
    if isinstance(result, float) and not shape and math.isfinite(result):
        return float(result)
    if is_dataclass(result) and not isinstance(result, type):
        parts = {f.name: _finish(getattr(result, f.name), name, shape) for f in fields(result)}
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


def lined_up(given: Mapping[str, Any], arguments: Mapping[str, Argument]) -> dict[str, Any]:
    """The arguments, with pandas objects in the order of the first one's labels."""
    labels = Labels()
    return {n: a.kind.lined_up(labels, n, given[n]) for n, a in arguments.items() if n in given}


def record_lined_up(
    labels: Labels, name: str, record: Any, arguments: Mapping[str, Argument]
) -> Any:
    """A Plant or a Deal, with the pandas objects in its fields in the order of a call's others."""
    given = vars(record)
    changes = {n: a.kind.lined_up(labels, name, given[n]) for n, a in arguments.items()}
    return record if all(changes[n] is given[n] for n in arguments) else replace(record, **changes)


def checked(
    *, single: bool = False, **meanings: Quantity
) -> Callable[[Callable[..., Result]], Callable[..., Result]]:
    """Declare a public function. `meanings` replace glossary entries for this function alone."""

    def decorate(function: Callable[..., Result]) -> Callable[..., Result]:
        arguments = arguments_of(function, **meanings)
        DECLARATIONS[function.__name__] = Declaration(arguments, single)
        by_name = {argument.name: argument for argument in arguments}
        hourly = [a.name for a in arguments if a.kind.name in ("hourly", "outputs")]
        defaults = {
            a.name: None if a.default is None else a.kind.read(a.quantity, a.default)
            for a in arguments
            if not a.required
        }

        @functools.wraps(function)
        def call(*args: Any, **keywords: Any) -> Result:
            given = dict(zip(by_name, args, strict=False), **keywords)
            if len(given) != len(args) + len(keywords) or not given.keys() <= by_name.keys():
                return function(*args, **keywords)  # raises Python's own TypeError
            if hourly and any(is_timed(given.get(name)) for name in hourly):
                given = by_time(given, hourly, STEP in by_name)
            if "pandas" in sys.modules and not _PLAIN.issuperset(map(type, given.values())):
                given = lined_up(given, by_name)
            values, shapes = dict(defaults), {}
            for name, value in given.items():
                argument = by_name[name]
                if value is not None or argument.default is not None:
                    values[name] = argument.kind.read(argument.quantity, value)
                    shapes[name] = argument.kind.cases(values[name])
            shape = common_shape(shapes)
            if single and shape:
                name = next(name for name in shapes if shapes[name])
                raise InputError(f"{name} holds several cases: this function takes one at a time")
            with np.errstate(all="ignore"):
                return _finish(function(**values), function.__name__, None if single else shape)

        return call

    return decorate
