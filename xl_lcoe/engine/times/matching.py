"""Match series by time: one clock, one span and the finest of their steps."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import tzinfo

import numpy as np

from ..errors import InputError
from ..values import Array
from . import clocks
from .clocks import DAY, HOUR, Minutes, midnight, spelled, year_length, year_of
from .gaps import in_a_skipped_leap_day, on_grid
from .notes import clock_described, series_described
from .timed import PRICES, Intervals, Timed, intervals_of
from .typical_years import as_typical_year, laid_on
from .zones import local_zone, own_calendar, with_standard_time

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


def _years(series: Intervals) -> set[int]:
    """The years of which a series has more than a month."""
    return set(range(year_of(series.first + 31 * DAY), year_of(series.end - 31 * DAY) + 1))


def _year(dated: list[tuple[Timed, Intervals]], whole_year: bool) -> int | None:
    """The year to work in, where the user chose none. None is the first series' own span."""
    if not dated:
        return _PLAIN_YEAR
    lead, own = dated[0]
    years = _years(own)
    common = years.intersection(*(_years(other) for _, other in dated)) or years
    if len(common) == 1 and (whole_year or len(years) > 1):
        return common.pop()
    if own.end - own.first in (365 * DAY, 366 * DAY) and len(years) > 1:
        return None
    if whole_year and len(common) > 1:
        raise InputError(
            f"{lead.name} has several years, {min(common)} to {max(common)}: give --year"
        )
    return own.main_year if whole_year else None


def _as_rates(key: str, series: Timed, own: Intervals, steps: list[int]) -> Intervals:
    """Energy in each step as its mean an hour, which can be held over shorter steps."""
    if key == PRICES:
        return own
    if series.is_summed is None and len(steps) > 1:
        cure = "put its unit in its label" if series.is_file else "resample it to one step"
        raise InputError(
            f"the step of {series.name} changes, so it matters whether it is a power, as in MW,"
            f" or an energy, as in MWh: {cure}"
        )
    return replace(own, values=own.values * (HOUR / own.lengths)) if series.is_summed else own


def _span(
    dated: list[tuple[Timed, Intervals]], chosen: int | None, zone: tzinfo, whole_year: bool
) -> tuple[int, int]:
    """The start and the end of the time that is matched."""
    if year := chosen or _year(dated, whole_year):
        first = midnight(zone, year)
        return first, first + year_length(year)
    return dated[0][1].first, dated[0][1].end


def _for_span(
    series: Timed, own: Intervals, span: tuple[int, int], zone: tzinfo, may_move: bool
) -> Timed:
    """A dated series, checked against the span. One of a single other year is made typical."""
    first, end = span
    years = _years(own)
    between = f"from {spelled(zone, first)} to {spelled(zone, end)}"
    least = DAY if years and end - first > 2 * DAY else 0  # years in two zones overlap a little
    if min(own.end, end) - max(own.first, first) <= least:
        if may_move and series.is_file and len(years) == 1:
            return as_typical_year(series, own, zone)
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
    first, end = span
    step = HOUR if whole_year else 0  # 0 is divisible by every step
    steps = {}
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
    zone, is_known = local_zone(series)
    series = with_standard_time(series, zone)

    # The series with real dates set the calendar and the span. The first of them leads.
    dated = {key: one for key, one in series.items() if not one.is_typical}
    timed = {key: intervals_of(one, one.clock or one.zone or zone) for key, one in dated.items()}
    lead, chosen = next(iter(dated), None), _chosen_year(series)
    if lead and is_known and not any(one.zone or one.local for one in series.values()):
        zone = own_calendar(timed[lead])
    first, end = span = _span([(dated[key], timed[key]) for key in dated], chosen, zone, whole_year)
    for key, one in dated.items():
        series[key] = _for_span(one, timed[key], span, zone, may_move=key != lead and not chosen)

    # Typical years are laid on that span, and then all go onto one grid.
    for key, one in series.items():
        if one.is_typical:
            laid = laid_on(one, range(year_of(first - DAY), year_of(end + DAY) + 1))
            clock = one.clock or clocks.standard(one.zone or zone, year_of(first + DAY))
            timed[key] = intervals_of(laid, clock)
    times, step, steps = _grid(timed, span, whole_year)
    values, descriptions, gaps_said, doubts = {}, [], "", []
    if lead and (skipped := in_a_skipped_leap_day(timed[lead], times)).any():
        times = times[~skipped]
        gaps_said = f" The series {lead} has no 29 February, which is left out."
    for key, one in series.items():
        rates = _as_rates(key, one, timed[key], steps[key])
        values[key], gaps = on_grid(one.name, rates, times, step, zone)
        gaps_said += "".join(f" The series {key} {gap}." for gap in gaps)
        doubts += [*one.doubts, *(f"{one.name} {gap}" for gap in gaps)]
        taken_as = str(one.zone or zone) if is_known else ""
        descriptions.append(series_described(key, one, steps[key], taken_as, times))

    dates = "A year of 365 days"
    if lead or chosen:
        dates = f"{spelled(zone, first, False)} to {spelled(zone, end - 1, False)}"
    clock_said = clock_described(zone, is_known, len(series))
    note = f"{dates}, in {clock_said}; {'; '.join(descriptions)}.{gaps_said}"
    matched = Matched(times, step, values, zone, is_known, note, doubts)
    return _from_new_year(matched) if whole_year else matched
