"""Series with times as arguments: those of `read_hours`, and pandas objects with a time index."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .clocks import HOUR, offsets
from .errors import InputError, show
from .frames import is_frame, is_series
from .matching import PRICES, Matched, match
from .quantity import Array
from .timed import Timed
from .warning import doubt

STEP = "step_hours"
_AN_HOUR = np.timedelta64(1, "h")


class Hours:
    """A column of values with their times, which the functions line up by time with others.

    `values` are in `unit`, the file's own, at the finest step that the file has.
    """

    def __init__(self, timed: Timed, unit: str, to_per_kwh: float | None) -> None:
        self._timed, self._to_per_kwh = timed, to_per_kwh
        self._matched: Matched | None = None
        self.unit = unit

    @property
    def _alone(self) -> Matched:
        # Steps that are held are right for a price and for a power; an energy is split.
        if self._matched is None:
            key = PRICES if self._timed.is_summed is None else "energy"
            self._matched = _warned(match({key: self._timed}))
        return self._matched

    @property
    def values(self) -> Array:
        """One for each of `times`, with short gaps filled."""
        [values] = self._alone.values.values()
        return values * (self._alone.step / HOUR if self._timed.is_summed else 1)

    @property
    def times(self) -> NDArray[np.datetime64]:
        """The start of each step: in UTC, or on the file's own clock if its zone is not known."""
        alone = self._alone
        ahead = 0 if alone.is_zone_known else offsets(alone.zone, alone.times)
        return (alone.times + ahead).astype("datetime64[m]")

    @property
    def note(self) -> str:
        """How the times were read: the span, the zone, the steps and the gaps."""
        [key] = self._alone.values
        return self._alone.note.replace(f"; {key}: ", "; ", 1)

    def per_kwh(self) -> "Hours":
        """The same prices per kWh, in whole units of their currency."""
        if self._to_per_kwh is None:
            raise InputError(
                f"{self._timed.name} does not say what energy it is a price of: give read_hours"
                " its unit, as in unit='EUR/MWh'"
            )
        return Hours(
            replace(self._timed, values=self._timed.values * self._to_per_kwh), "per kWh", 1.0
        )

    def to_series(self) -> Any:
        """A pandas Series, whose index is in the local zone if that is known."""
        import pandas

        index = pandas.DatetimeIndex(self.times.astype("datetime64[s]"), name="time")
        if self._alone.is_zone_known:
            index = index.tz_localize("UTC").tz_convert(self._alone.zone)
        return pandas.Series(self.values, index, name=self.unit or "value")

    def to_frame(self) -> Any:
        """A pandas DataFrame of one column."""
        return self.to_series().to_frame()

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(self.values, dtype=dtype)

    def __repr__(self) -> str:
        return f"<Hours of {self._timed.name}>"


def _warned(matched: Matched) -> Matched:
    for reason in matched.doubts:
        doubt(True, reason)
    return matched


def _index(value: Any) -> Any:
    """The times of a pandas object, if it has them."""
    if not (is_series(value) or is_frame(value)):
        return None
    pandas = sys.modules["pandas"]
    return value.index if isinstance(value.index, pandas.DatetimeIndex) else None


def _moments(index: Any) -> NDArray[np.datetime64]:
    """The times of an index, in UTC if it has a zone."""
    return np.asarray(index.tz_convert(None) if index.tz else index)


def _has_times(value: Any) -> bool:
    return isinstance(value, Hours) or _index(value) is not None


def _plants(value: Any) -> dict[Any, Any] | None:
    """The columns of an argument that has one for each plant."""
    if is_frame(value):
        return {number: value.iloc[:, number] for number in range(value.shape[1])}
    if isinstance(value, Mapping):
        return dict(value)
    return dict(enumerate(value)) if isinstance(value, list | tuple) else None


def is_timed(value: Any) -> bool:
    """Whether an argument is a series with times, or a list or dict with one."""
    if isinstance(value, Mapping):
        return any(map(_has_times, value.values()))
    if isinstance(value, list | tuple):
        return bool(value) and (_has_times(value[0]) or _has_times(value[-1]))
    return _has_times(value)


def _timed(name: str, value: Any) -> Timed:
    if isinstance(value, Hours):
        return value._timed
    if not is_series(value) or (index := _index(value)) is None:
        raise InputError(f"{name} has no times, as the other plants have")
    if not len(index):
        raise InputError(f"{name} is empty")
    if index.hasnans:
        raise InputError(f"{name} has a row without a time")
    try:
        values = value.to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError):
        raise InputError(f"{name} holds something that is not a number") from None
    stamps = _moments(index).astype("datetime64[m]").astype(np.int64)
    clock = UTC if index.tz else None
    local = None if str(index.tz) == "UTC" else index.tz
    return Timed(name, stamps, values, clock, local, str(index.tz or ""), is_file=False)


def _even_step(index: Any) -> float | None:
    apart = np.unique(np.diff(_moments(index)) / np.timedelta64(1, "h"))
    return float(apart[0]) if apart.size == 1 and apart[0] > 0 else None


def _have_the_same_times(values: list[Any]) -> bool:
    indexes = [_index(value) for value in values]
    if any(index is None for index in indexes) or len({i.tz is None for i in indexes}) > 1:
        return False
    return all(np.array_equal(np.sort(_moments(i)), np.sort(_moments(indexes[0]))) for i in indexes)


def _with_step(given: dict[str, Any], step: float) -> dict[str, Any]:
    stated = given.get(STEP)
    try:
        agrees = stated is None or np.allclose(stated, step, rtol=1e-3)
    except (TypeError, ValueError):
        agrees = False
    if not agrees:
        raise InputError(f"{STEP} is {show(stated)}, but the times give {step:g}: leave it out")
    return given | {STEP: step}


def by_time(given: dict[str, Any], names: list[str], takes_step: bool) -> dict[str, Any]:
    """A call's arguments, with those of `names` that have times matched by them.

    pandas objects that have the very same times are left to be lined up by their labels. An
    argument without times is paired by position.
    """
    timed = {name: given[name] for name in names if is_timed(given.get(name))}
    if _have_the_same_times(list(timed.values())):
        if not takes_step:
            return given
        if step := _even_step(_index(next(iter(timed.values())))):
            return _with_step(given, step)
    series: dict[str, Timed] = {}
    keys = {}
    for name, value in timed.items():
        plants = _plants(value)
        if name == PRICES and plants is not None and len(plants) != 1:
            raise InputError(f"{name} has {len(plants)} columns: must be one")
        columns = {name: value}
        if plants is not None:
            columns = {name if name == PRICES else f"{name}[{k!r}]": v for k, v in plants.items()}
        keys[name] = list(columns)
        series |= {key: _timed(key, column) for key, column in columns.items()}
    matched = _warned(match(series))
    for name in names:
        if name not in timed and np.ndim(given.get(name, 0)) and _is_reordered(timed):
            raise InputError(
                f"{name} has no times, so it cannot be matched with {next(iter(timed))}: give it"
                " times too, or pass .values of both to pair them by position"
            )
    arrays = {name: _shaped(timed[name], [matched.values[k] for k in keys[name]]) for name in timed}
    for name in names:  # the labels of its rows are no times, and mean nothing to the others
        if name not in timed and (is_series(given.get(name)) or is_frame(given.get(name))):
            arrays[name] = given[name].reset_index(drop=True)
    return _with_step(given | arrays, matched.step / HOUR) if takes_step else given | arrays


def _is_reordered(timed: Mapping[str, Any]) -> bool:
    """Whether matching moved the rows of a series, so that their positions mean nothing."""
    for value in timed.values():
        if isinstance(value, Hours) and (np.diff(value._timed.stamps) < -HOUR).any():
            return True
        if (index := _index(value)) is not None and (np.diff(_moments(index)) < -_AN_HOUR).any():
            return True
    return False


def _shaped(value: Any, columns: list[Array]) -> Any:
    """Matched columns in the shape of their argument. Plants keep their labels."""
    if _plants(value) is None:
        return columns[0]
    block, pandas = np.column_stack(columns), sys.modules.get("pandas")
    if pandas and (is_frame(value) or isinstance(value, Mapping)):
        return pandas.DataFrame(block, columns=list(value.keys()))
    return block
