"""`fill --load`: columns of table files as the values of ranges."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..engine.arguments.glossary import KWH_A_MWH
from ..engine.errors import InputError, show
from ..engine.times.matching import match
from ..engine.times.timed import PRICES, Timed
from ..files.disk import PathLike
from ..inputs.hours.one_column import Found, find_column
from ..inputs.hours.reading import read_timed
from ..inputs.hours.time_columns import unread_times
from ..inputs.words.numbers import times
from ..xlsx.package import Package
from .hourly import HOURLY_RANGES, forgotten, in_rows
from .setting import Setter


class Load(NamedTuple):
    """One `--load`."""

    target: str
    path: PathLike
    label: str


class Loaded(NamedTuple):
    """The values to set, a line on how hours were matched, and the warnings."""

    values: list[tuple[str, Any]]
    note: str
    warnings: list[str]


def _factor(found: Found, load: Load, is_price: bool) -> float:
    """The unit in a label is converted where the range's own is known."""
    unit = found.unit
    if not (is_price and unit.is_stated):
        return unit.factor if unit.shape.startswith("%") else 1.0
    if unit.shape != "/E":
        raise InputError(
            f"{load.path}: '{load.label}' is in {unit.text}, which is no price of energy"
        )
    return times(unit.factor, KWH_A_MWH)


def _has_values(setter: Setter, name: str) -> bool:
    return any(value is not None for value in setter.values(name))


def loaded(
    book: Package,
    loads: Sequence[Load],
    set_too: Sequence[str] = (),
    *,
    decimal: str | None = None,
    zone: str | None = None,
    year: int | None = None,
) -> Loaded:
    """Read the columns. Those with times, for a template's hours, are matched with each other.

    `set_too` are the other targets of the same fill.
    """
    untimed = {target.strip().lower() for target in set_too}
    sets_hours = any(untimed.intersection(names) for names in HOURLY_RANGES.values())
    if not (loads or sets_hours or zone or year is not None):
        return Loaded([], "", [])
    setter = Setter(book)
    hourly = HOURLY_RANGES.get(str(setter.template), ())
    values: list[tuple[str, Any]] = []
    series: dict[str, Timed] = {}
    factors, warnings, remarks = {}, [], ""
    for load in loads:
        found, name = find_column(load.path, load.label), load.target.strip().lower()
        factors[name] = _factor(found, load, name == PRICES and name in hourly)
        if name in hourly and (timed := read_timed(found, zone, year, decimal)):
            series[name] = timed
            if name == PRICES and not found.unit.is_stated:
                remarks = " The prices are taken to be per MWh."
            continue
        series.pop(name, None)
        values.append((load.target, [times(n, factors[name]) for n in found.all(decimal)]))
        if name in hourly and (cell := unread_times(found)):
            warnings.append(
                f"{found.source.name}: {show(cell)} is not read as a date with a time of day, so"
                " the rows are taken in order, from midnight on 1 January"
            )
    if not series and (zone or year is not None):
        raise InputError(
            f"{'--zone' if zone else '--year'} is about times, and no column with times is loaded"
            f" into the hours of {' or '.join(HOURLY_RANGES)}"
        )
    untimed |= {target.strip().lower() for target, _ in values}
    if not series:
        return Loaded(
            [*forgotten(setter), *values] if untimed & {*hourly} else values, "", warnings
        )
    kept = [name for name in hourly if name not in series and _has_values(setter, name)]
    by_position = [name for name in hourly if name in kept or name in untimed]
    matched = match(series, whole_year=True)
    rows = in_rows(setter, matched, factors, by_position, remarks)
    if zone is None and by_position and matched.is_zone_known and str(matched.zone) == "UTC":
        warnings.append(
            f"the rows start at midnight in UTC, and {' and '.join(by_position)} may be in local"
            " time: give --zone, or load all the hours at once from files with times"
        )
    return Loaded(rows.values + values, rows.note, [*warnings, *matched.doubts, *rows.warnings])
