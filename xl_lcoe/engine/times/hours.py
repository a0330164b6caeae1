"""`Hours`, the series with times that `read_hours` returns."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..errors import InputError
from ..values import Array
from ..warning import doubt
from .clocks import HOUR, offsets
from .matching import Matched, match
from .timed import PRICES, Timed

if TYPE_CHECKING:
    from pandas import DataFrame, Series


def matched_with_warnings(series: Mapping[str, Timed]) -> Matched:
    matched = match(series)
    for reason in matched.doubts:
        doubt(True, reason)
    return matched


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
            self._matched = matched_with_warnings({key: self._timed})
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

    def to_series(self) -> "Series":
        """A pandas Series, whose index is in the local zone if that is known."""
        import pandas

        index = pandas.DatetimeIndex(self.times.astype("datetime64[s]"), name="time")
        if self._alone.is_zone_known:
            index = index.tz_localize("UTC").tz_convert(self._alone.zone)
        return pandas.Series(self.values, index, name=self.unit or "value")

    def to_frame(self) -> "DataFrame":
        """A pandas DataFrame of one column."""
        return self.to_series().to_frame()

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.asarray(self.values, dtype=dtype)

    def __repr__(self) -> str:
        return f"<Hours of {self._timed.name}>"
