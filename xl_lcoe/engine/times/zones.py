"""Choose the clock of series whose times name no zone, or ask for it where that matters."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, tzinfo

import numpy as np

from ..errors import InputError
from . import clocks
from .clocks import HOUR, Minutes, midnight, year_length, year_of
from .gaps import FURTHEST_ZONE
from .timed import PRICES, Intervals, Timed


def _ask_for_zone(bare: Timed, why: str) -> InputError:
    cure = (
        "Give --zone, or zone= in Python, as in Europe/Berlin or UTC+1"
        if bare.is_file
        else "Give its index one, with .tz_localize()"
    )
    return InputError(f"the times of {bare.name} have no zone, {why}. {cure}")


def _readings(series: Timed) -> Minutes:
    """The clock's readings at which there is a value, or at which there may be one."""
    stamps = series.stamps[~np.isnan(series.values)]
    if series.marks_ends and not clocks.clock_like(stamps):
        return stamps - np.diff(np.unique(stamps)).min(initial=HOUR)
    return stamps


def local_zone(series: Mapping[str, Timed]) -> tuple[tzinfo, bool]:
    """The zone of the calendar and of bare times, and whether it is truly known."""
    if given := next((s.zone for s in series.values() if s.zone), None):
        return given, True
    known = [s for s in series.values() if s.clock]
    bare = [s for s in series.values() if not s.clock]
    if known and bare:
        clock = known[0].clock_said or known[0].clock
        raise _ask_for_zone(bare[0], f"and those of {known[0].name} are in {clock}")
    if known:
        return next((s.local for s in known if s.local), UTC), True
    for one in bare:
        if one.since_midnight is not None:
            raise _ask_for_zone(one, "and a day of it has 25 hours")
    dated = (s for s in bare if not s.is_typical)
    likes = (clocks.clock_like(_readings(s)) for s in dated)
    return next(filter(None, likes), UTC), False


def own_calendar(own: Intervals) -> tzinfo:
    """The clock on which a series in UTC is a calendar year.

    A whole year that starts a few hours from New Year is taken to start at the local midnight.
    """
    year = own.main_year
    ahead = midnight(UTC, year) - own.first
    is_whole = own.end - own.first == year_length(year)
    return clocks.fixed(ahead) if is_whole and abs(ahead) <= FURTHEST_ZONE else UTC


def _never_changes(series: Timed, zone: tzinfo) -> bool:
    """Whether bare stamps run evenly through the changes of a zone's clock."""
    if series.clock or series.is_typical or series.since_midnight is not None:
        return False
    readings = series.stamps[~np.isnan(series.values)]
    is_once_each = np.unique(readings).size == readings.size
    return is_once_each and not clocks.instants(zone, readings)[2].all()


def with_standard_time(series: dict[str, Timed], zone: tzinfo) -> dict[str, Timed]:
    """The series, with standard time as the clock of those that show no summer time.

    If the prices show none either, all are left as they are, since they then share a clock.
    """
    is_shared = PRICES in series and _never_changes(series[PRICES], series[PRICES].zone or zone)
    changed = {}
    for key, one in series.items():
        if one.clock or one.is_typical:
            continue
        doubts, own_zone = one.doubts, one.zone or zone
        if not one.on_standard_time:
            if is_shared or not _never_changes(one, own_zone):
                continue
            doubts += (
                f"{one.name} has 24 hours on the days when the clock changes, so it is taken to"
                " keep standard time all year. To say what it keeps, name the zone in the label"
                " of its times, as in 'time (UTC+1)' or 'time (Europe/Berlin)'",
            )
        clock = clocks.standard(own_zone, year_of(one.stamps[0]))
        changed[key] = replace(one, clock=clock, clock_said="local standard time", doubts=doubts)
    return series | changed
