"""Match series by time: one clock, one span and the finest of their steps."""

import calendar
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import UTC, tzinfo

import numpy as np

from . import clocks
from .clocks import DAY, HOUR, Minutes, midnight, spelled, year_of
from .errors import InputError
from .gaps import FURTHEST_ZONE, in_a_skipped_leap_day, on_grid
from .quantity import Array
from .timed import Intervals, Timed, intervals_of

PRICES = "prices"  # the key of the series that is a price; any other is of energy
TYPICAL_YEAR = 2000  # where the stamps of a typical year are put, since it has every date
_PLAIN_YEAR = 2001  # the calendar of typical years that have no other
_MOST_STEPS = 5_000_000


@dataclass(frozen=True, eq=False)
class Matched:
    """Series at the same times. Energy is given as its mean an hour, which is a power."""

    times: Minutes  # the start of each step, in UTC if the zone is known
    step: int
    values: dict[str, Array]
    zone: tzinfo  # of the calendar
    is_zone_known: bool  # or else `zone` only stands in for a clock that has no name
    note: str
    doubts: list[str]


def _chosen_year(series: Mapping[str, Timed]) -> int | None:
    years = sorted({s.year for s in series.values() if s.year})
    if len(years) > 1:
        raise InputError(f"the series were read for {years[0]} and {years[-1]}: choose one year")
    return years[0] if years else None


def _ask_for_zone(bare: Timed, why: str) -> InputError:
    cure = (
        "Give --zone, or zone= in Python, as in Europe/Berlin or UTC+1"
        if bare.is_file
        else "Give its index one, with .tz_localize()"
    )
    return InputError(f"the times of {bare.name} have no zone, {why}. {cure}")


def _local_zone(series: Mapping[str, Timed]) -> tuple[tzinfo, bool]:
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


def _readings(series: Timed) -> Minutes:
    """The clock's readings at which there is a value, or at which there may be one."""
    stamps = series.stamps[~np.isnan(series.values)]
    if series.marks_ends and not clocks.clock_like(stamps):
        return stamps - np.diff(np.unique(stamps)).min(initial=HOUR)
    return stamps


def _years(series: Intervals) -> set[int]:
    """Those of which a series has more than a month."""
    return set(range(year_of(series.first + 31 * DAY), year_of(series.end - 31 * DAY) + 1))


def _year(dated: list[tuple[Timed, Intervals]], whole_year: bool) -> int | None:
    """The year to work in, where the user chose none. None is the first series' own span."""
    if not dated:
        return _PLAIN_YEAR
    (lead, own), years = dated[0], _years(dated[0][1])
    common = years.intersection(*(_years(other) for _, other in dated)) or years
    if len(common) == 1 and (whole_year or len(years) > 1):
        return common.pop()
    if own.end - own.first in (365 * DAY, 366 * DAY) and len(years) > 1:
        return None
    if whole_year and len(common) > 1:
        raise InputError(
            f"{lead.name} has several years, {min(common)} to {max(common)}: give --year"
        )
    return year_of((own.first + own.end) // 2) if whole_year else None


def _laid_on(series: Timed, years: range) -> Timed:
    """One year's values on the same dates of other years. 28 February stands in for the 29th."""
    back = int(series.marks_ends)  # the end of a day belongs to that day
    moments = (series.stamps - back).astype("datetime64[m]")
    months = moments.astype("datetime64[M]")
    month, within = months.astype(np.int64) % 12, (moments - months).astype(np.int64)
    on_29th = (month == 1) & (within // DAY == 28)
    on_28th = (month == 1) & (within // DAY == 27)
    stamps, values = [], []
    for year in years:
        firsts = np.array([midnight(UTC, year, number) for number in range(1, 13)])
        laid = firsts[month] + within + back
        kept = ~on_29th | calendar.isleap(year)
        stamps.append(laid[kept])
        values.append(series.values[kept])
        if calendar.isleap(year) and not on_29th.any():
            stamps.append(laid[on_28th] + DAY)
            values.append(series.values[on_28th])
    return replace(series, stamps=np.concatenate(stamps), values=np.concatenate(values))


def _of_another_year(series: Timed, own: Intervals, zone: tzinfo) -> Timed:
    """A series of one year as a typical year, on standard time."""
    year = year_of((own.first + own.end) // 2)
    clock = clocks.standard(zone, year)
    ahead = clocks.offsets(clock, own.starts)
    is_kept = own.starts < own.first + (365 + calendar.isleap(year)) * DAY
    return replace(
        series,
        stamps=(own.starts + ahead)[is_kept],
        values=own.values[is_kept],
        clock=clock,
        clock_said=f"standard time, moved from {year}",
        marks_ends=False,
        since_midnight=None,
        is_typical=True,
        doubts=(
            *own.doubts,
            f"{series.name} is of {year}, and is laid on the dates of another year: that loses"
            " the link between the weather and the prices",
        ),
    )


def _as_rates(key: str, series: Timed, own: Intervals, steps: list[int]) -> Intervals:
    if key == PRICES:
        return own
    if series.is_summed is None and len(steps) > 1:
        cure = "put its unit in its label" if series.is_file else "resample it to one step"
        raise InputError(
            f"the step of {series.name} changes, so it matters whether it is a power, as in MW,"
            f" or an energy, as in MWh: {cure}"
        )
    return replace(own, values=own.values * (HOUR / own.lengths)) if series.is_summed else own


def _has_leap_day(times: Minutes) -> bool:
    days = np.unique(times // DAY).astype("datetime64[D]").tolist()
    return any((day.month, day.day) == (2, 29) for day in days)


def _clock_said(zone: tzinfo, is_known: bool, count: int) -> str:
    if is_known:
        return f"{zone} time"
    said = "times without a zone, taken to share a clock" if count > 1 else "times without a zone"
    return said if zone is UTC else f"{said} with summer time"


def _described(key: str, series: Timed, steps: list[int], clock: str, times: Minutes) -> str:
    parts = [f"steps of {' and '.join(map(str, steps))} minutes"]
    if series.marks_ends:
        parts.append("stamped at their ends")
    if series.is_typical:
        parts.insert(0, "a typical year")
        if _has_leap_day(times) and not _has_leap_day(series.stamps - series.marks_ends):
            parts.append("with 28 February again for the 29th")
    if series.clock:
        parts.append(f"in {series.clock_said or series.clock}")
    elif series.is_typical:
        parts.append("taken as local standard time")
    elif clock:
        parts.append(f"taken as {clock}")
    return f"{key}: {', '.join(parts)}"


def _own_calendar(own: Intervals) -> tzinfo:
    """A whole year in UTC that starts a few hours from New Year starts at the local midnight."""
    year = year_of((own.first + own.end) // 2)
    ahead = midnight(UTC, year) - own.first
    is_whole = own.end - own.first == (365 + calendar.isleap(year)) * DAY
    return clocks.fixed(ahead) if is_whole and abs(ahead) <= FURTHEST_ZONE else UTC


def _never_changes(series: Timed, zone: tzinfo) -> bool:
    """Whether bare stamps run evenly through the changes of a zone's clock."""
    if series.clock or series.is_typical or series.since_midnight is not None:
        return False
    readings = series.stamps[~np.isnan(series.values)]
    is_once_each = np.unique(readings).size == readings.size
    return is_once_each and not clocks.instants(zone, readings)[2].all()


def _with_standard_time(series: dict[str, Timed], zone: tzinfo) -> dict[str, Timed]:
    """Output that knows no summer time is on standard time, unless the prices are written alike."""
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


def _span(
    dated: list[tuple[Timed, Intervals]], chosen: int | None, zone: tzinfo, whole_year: bool
) -> tuple[int, int]:
    if year := chosen or _year(dated, whole_year):
        first = midnight(zone, year)
        return first, first + (365 + calendar.isleap(year)) * DAY
    return dated[0][1].first, dated[0][1].end


def _for_span(
    series: Timed, own: Intervals, span: tuple[int, int], zone: tzinfo, may_move: bool
) -> Timed:
    """A dated series, checked against the span. One of a single other year is made typical."""
    (first, end), years = span, _years(own)
    between = f"from {spelled(zone, first)} to {spelled(zone, end)}"
    least = DAY if years and end - first > 2 * DAY else 0  # years in two zones overlap a little
    if min(own.end, end) - max(own.first, first) <= least:
        if may_move and series.is_file and len(years) == 1:
            return _of_another_year(series, own, zone)
        raise InputError(
            f"{series.name} runs from {spelled(zone, own.first)} to {spelled(zone, own.end)}, and"
            f" has nothing {between}"
        )
    doubts = own.doubts
    if end - first < 365 * DAY and own.end - own.first > end - first + DAY:
        doubts += (f"{series.name} is used only {between}, which is all that the other has",)
    return replace(series, doubts=doubts)


def _grid(
    timed: Mapping[str, Intervals], span: tuple[int, int], whole_year: bool
) -> tuple[Minutes, int, dict[str, list[int]]]:
    """The times, the longest step that fits every series, and the steps of each."""
    (first, end), step, steps = span, HOUR if whole_year else 0, {}
    for key, own in timed.items():
        used = (own.starts + own.lengths > first) & (own.starts < end)
        steps[key] = np.unique(own.lengths[used])[::-1].tolist()
        step = int(np.gcd.reduce([step, *steps[key], *np.unique(own.starts[used] - first)]))
    if (end - first) // step > _MOST_STEPS:
        raise InputError(f"the series have more than {_MOST_STEPS:,} steps: choose a year")
    return np.arange(first, end, step, dtype=np.int64), step, steps


def _from_new_year(matched: Matched) -> Matched:
    """Twelve months from another date, such as July to June, in the calendar's order."""
    new_year = midnight(matched.zone, year_of(matched.times[-1] - DAY))
    if not (before := int(np.searchsorted(matched.times, new_year))):
        return matched
    return replace(
        matched,
        times=np.roll(matched.times, -before),
        values={key: np.roll(values, -before) for key, values in matched.values.items()},
        note=f"{matched.note} The months are put in the calendar's order.",
    )


def match(series: Mapping[str, Timed], whole_year: bool = False) -> Matched:
    """Line series up on the calendar of the prices, or else of the first that has real dates.

    With `whole_year`, the result runs from January to December, and its step divides an hour.
    """
    series = dict(sorted(series.items(), key=lambda item: item[0] != PRICES))
    for one in series.values():
        if np.isnan(one.values).all():
            raise InputError(f"{one.name} has no numbers")
    zone, is_known = _local_zone(series)
    series = _with_standard_time(series, zone)
    timed = {
        k: intervals_of(s, s.clock or s.zone or zone) for k, s in series.items() if not s.is_typical
    }
    lead, chosen = next(iter(timed), None), _chosen_year(series)
    if lead and is_known and not any(s.zone or s.local for s in series.values()):
        zone = _own_calendar(timed[lead])
    first, end = span = _span([(series[k], timed[k]) for k in timed], chosen, zone, whole_year)
    for key, own in timed.items():
        series[key] = _for_span(series[key], own, span, zone, key != lead and not chosen)
    for key, one in series.items():
        if one.is_typical:
            laid = _laid_on(one, range(year_of(first - DAY), year_of(end + DAY) + 1))
            clock = one.clock or clocks.standard(one.zone or zone, year_of(first + DAY))
            timed[key] = intervals_of(laid, clock)
    times, step, steps = _grid(timed, span, whole_year)

    values, parts, filled, doubts = {}, [], "", []
    if lead and (skipped := in_a_skipped_leap_day(timed[lead], times)).any():
        times, filled = (
            times[~skipped],
            f" The series {lead} has no 29 February, which is left out.",
        )
    for key, one in series.items():
        rates = _as_rates(key, one, timed[key], steps[key])
        values[key], said = on_grid(one.name, rates, times, step, zone)
        filled += "".join(f" The series {key} {what}." for what in said)
        doubts += [*one.doubts, *(f"{one.name} {what}" for what in said)]
        parts.append(_described(key, one, steps[key], str(one.zone or zone) * is_known, times))
    dates = f"{spelled(zone, first, False)} to {spelled(zone, end - 1, False)}"
    head = f"{dates if lead or chosen else 'A year of 365 days'}, in "
    note = f"{head}{_clock_said(zone, is_known, len(series))}; {'; '.join(parts)}.{filled}"
    matched = Matched(times, step, values, zone, is_known, note, doubts)
    return _from_new_year(matched) if whole_year else matched
