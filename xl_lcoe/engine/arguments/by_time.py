"""Match a call's arguments by time: series from `read_hours`, and pandas objects with times."""

import sys
from collections.abc import Mapping, Sequence
from datetime import UTC
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, show
from ..times.clocks import HOUR
from ..times.hours import Hours, matched_with_warnings
from ..times.timed import PRICES, Timed
from ..values import AnyValue, Array
from .frames import is_frame, is_series

if TYPE_CHECKING:
    from pandas import DatetimeIndex

STEP = "step_hours"
_AN_HOUR = np.timedelta64(1, "h")


def _time_index(value: object) -> "DatetimeIndex | None":
    """The times of a pandas object, if it has them."""
    if not (is_series(value) or is_frame(value)):
        return None
    pandas = sys.modules["pandas"]
    return value.index if isinstance(value.index, pandas.DatetimeIndex) else None


def _moments(index: "DatetimeIndex") -> NDArray[np.datetime64]:
    """The times of an index, in UTC if it has a zone."""
    return np.asarray(index.tz_convert(None) if index.tz else index)


def _has_times(value: object) -> bool:
    return isinstance(value, Hours) or _time_index(value) is not None


def is_timed(value: object) -> bool:
    """Whether an argument is a series with times, or a list or dict with one."""
    if isinstance(value, Mapping):
        return any(map(_has_times, value.values()))
    if isinstance(value, list | tuple):
        return bool(value) and (_has_times(value[0]) or _has_times(value[-1]))
    return _has_times(value)


def _by_plant(value: object) -> dict[object, object] | None:
    """The columns of an argument that has one for each plant, or None for a single series."""
    if is_frame(value):
        return {number: value.iloc[:, number] for number in range(value.shape[1])}
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, list | tuple):
        return dict(enumerate(value))
    return None


def _timed(name: str, value: object) -> Timed:
    if isinstance(value, Hours):
        return value._timed
    if not is_series(value) or (index := _time_index(value)) is None:
        raise InputError(f"{name} has no times, as the other plants have")
    if not len(index):
        raise InputError(f"{name} is empty")
    if index.hasnans:
        raise InputError(f"{name} has a row without a time")
    try:
        values = value.to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError):
        raise InputError(f"{name} holds something that is not a number") from None
    return Timed(
        name,
        stamps=_moments(index).astype("datetime64[m]").astype(np.int64),
        values=values,
        clock=UTC if index.tz else None,
        local=None if str(index.tz) == "UTC" else index.tz,
        clock_said=str(index.tz or ""),
        is_file=False,
    )


def _columns(name: str, value: object) -> dict[str, Timed]:
    """An argument's series, each under the name that messages give it."""
    plants = _by_plant(value)
    if plants is None:
        columns = {name: value}
    elif name != PRICES:
        columns = {f"{name}[{key!r}]": column for key, column in plants.items()}
    elif len(plants) == 1:
        columns = {name: next(iter(plants.values()))}
    else:
        raise InputError(f"{name} has {len(plants)} columns: must be one")
    return {key: _timed(key, column) for key, column in columns.items()}


def _shared_index(values: Sequence[object]) -> "DatetimeIndex | None":
    """The first value's times, if all are pandas objects with the very same times."""
    indexes = [index for index in map(_time_index, values) if index is not None]
    if len(indexes) < len(values) or len({index.tz is None for index in indexes}) > 1:
        return None
    first = np.sort(_moments(indexes[0]))
    are_same = all(np.array_equal(np.sort(_moments(index)), first) for index in indexes)
    return indexes[0] if are_same else None


def _even_step(index: "DatetimeIndex") -> float | None:
    """The hours from each time to the next, if that never changes."""
    apart = np.unique(np.diff(_moments(index)) / _AN_HOUR)
    return float(apart[0]) if apart.size == 1 and apart[0] > 0 else None


def _with_step(given: dict[str, AnyValue], step: float) -> dict[str, AnyValue]:
    stated = given.get(STEP)
    try:
        agrees = stated is None or np.allclose(stated, step, rtol=1e-3)
    except (TypeError, ValueError):
        agrees = False
    if not agrees:
        raise InputError(f"{STEP} is {show(stated)}, but the times give {step:g}: leave it out")
    return given | {STEP: step}


def _is_out_of_order(value: object) -> bool:
    """Whether matching moves a series' rows. Going back an hour is only the end of summer time."""
    if isinstance(value, Hours):
        return bool((np.diff(value._timed.stamps) < -HOUR).any())
    index = _time_index(value)
    return index is not None and bool((np.diff(_moments(index)) < -_AN_HOUR).any())


def _shaped_like(value: AnyValue, columns: list[Array]) -> AnyValue:
    """Matched columns in the shape of their argument. Plants keep their labels."""
    if _by_plant(value) is None:
        return columns[0]
    block = np.column_stack(columns)
    pandas = sys.modules.get("pandas")
    if pandas and (is_frame(value) or isinstance(value, Mapping)):
        return pandas.DataFrame(block, columns=list(value.keys()))
    return block


def matched_by_time(
    given: dict[str, AnyValue], names: Sequence[str], takes_step: bool
) -> dict[str, AnyValue]:
    """A call's arguments, with those of `names` that have times matched by them.

    pandas objects that have the very same times are left to be lined up by their labels. An
    argument without times is paired by position.
    """
    timed = {name: given[name] for name in names if is_timed(given.get(name))}
    untimed = [name for name in names if name in given and name not in timed]
    if (index := _shared_index(list(timed.values()))) is not None:
        if not takes_step:
            return given
        if step := _even_step(index):
            return _with_step(given, step)

    columns = {name: _columns(name, value) for name, value in timed.items()}
    matched = matched_with_warnings(
        {key: series for of_argument in columns.values() for key, series in of_argument.items()}
    )
    arguments = dict(given)
    for name, value in timed.items():
        arguments[name] = _shaped_like(value, [matched.values[key] for key in columns[name]])
    for name in untimed:
        if np.ndim(given[name]) and any(map(_is_out_of_order, timed.values())):
            raise InputError(
                f"{name} has no times, so it cannot be matched with {next(iter(timed))}: give it"
                " times too, or pass .values of both to pair them by position"
            )
        if is_series(given[name]) or is_frame(given[name]):
            # The labels of its rows are no times, and mean nothing to the others.
            arguments[name] = given[name].reset_index(drop=True)
    return _with_step(arguments, matched.step / HOUR) if takes_step else arguments
