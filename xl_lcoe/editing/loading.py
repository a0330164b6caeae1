"""`fill --load`: columns of table files as the values of ranges."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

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
from .hourly import HOURLY_RANGES, cleared_notes, in_rows
from .setting import Assignment, Setter, normal_name


class Load(NamedTuple):
    """One `--load`: the range to set, the table file, and the label of its column."""

    target: str
    path: PathLike
    label: str


class Loaded(NamedTuple):
    """The values to set, a line on how hours were matched, and the warnings."""

    values: list[Assignment]
    note: str
    warnings: list[str]


def _factor(found: Found, load: Load, is_price: bool) -> float:
    """What brings a column into its range's unit, which is known only of prices and shares."""
    unit = found.unit
    if not (is_price and unit.is_stated):
        return unit.factor if unit.shape.startswith("%") else 1.0
    if unit.shape != "/E":
        raise InputError(
            f"{load.path}: '{load.label}' is in {unit.text}, which is no price of energy"
        )
    return times(unit.factor, KWH_A_MWH)


@dataclass
class _LoadedColumns:
    """The columns that have been read so far. `hourly` are the template's hourly ranges."""

    hourly: Sequence[str]
    decimal: str | None
    zone: str | None
    year: int | None
    timed: dict[str, Timed] = field(default_factory=dict)  # the hourly ones that have times
    untimed: list[Assignment] = field(default_factory=list)  # all others, to be set row by row
    factors: dict[str, float] = field(default_factory=dict)
    remarks: str = ""
    warnings: list[str] = field(default_factory=list)

    def read(self, load: Load) -> None:
        found = find_column(load.path, load.label)
        name = normal_name(load.target)
        is_hourly = name in self.hourly
        factor = _factor(found, load, is_price=is_hourly and name == PRICES)
        self.factors[name] = factor
        if is_hourly and (timed := read_timed(found, self.zone, self.year, self.decimal)):
            self.timed[name] = timed
            if name == PRICES and not found.unit.is_stated:
                self.remarks = " The prices are taken to be per MWh."
            return
        self.timed.pop(name, None)  # of two loads into one range, the later counts
        self.untimed.append((load.target, [times(n, factor) for n in found.all(self.decimal)]))
        if is_hourly and (cell := unread_times(found)):
            self.warnings.append(
                f"{found.source.name}: {show(cell)} is not read as a date with a time of day, so"
                " the rows are taken in order, from midnight on 1 January"
            )


def _matched(setter: Setter, columns: _LoadedColumns, set_untimed: set[str]) -> Loaded:
    """Match the columns that have times. `set_untimed` are the names that are set without any."""
    by_position = [
        name
        for name in columns.hourly
        if name in set_untimed or (name not in columns.timed and setter.values(name))
    ]
    matched = match(columns.timed, whole_year=True)
    rows = in_rows(setter, matched, columns.factors, by_position, columns.remarks)
    warnings = list(columns.warnings)
    is_utc_by_default = (
        columns.zone is None and matched.is_zone_known and str(matched.zone) == "UTC"
    )
    if by_position and is_utc_by_default:
        warnings.append(
            f"the rows start at midnight in UTC, and {' and '.join(by_position)} may be in local"
            " time: give --zone, or load all the hours at once from files with times"
        )
    warnings += [*matched.doubts, *rows.warnings]
    return Loaded(rows.values + columns.untimed, rows.note, warnings)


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
    set_untimed = set(map(normal_name, set_too))
    sets_hours = any(set_untimed.intersection(names) for names in HOURLY_RANGES.values())
    says_when = bool(zone) or year is not None
    if not (loads or sets_hours or says_when):
        return Loaded([], "", [])
    setter = Setter(book)
    hourly = HOURLY_RANGES.get(str(setter.template), ())
    columns = _LoadedColumns(hourly, decimal, zone, year)
    for load in loads:
        columns.read(load)
    set_untimed |= {normal_name(target) for target, _ in columns.untimed}
    if columns.timed:
        return _matched(setter, columns, set_untimed)
    if says_when:
        raise InputError(
            f"{'--zone' if zone else '--year'} is about times, and no column with times is loaded"
            f" into the hours of {' or '.join(HOURLY_RANGES)}"
        )
    cleared = cleared_notes(setter) if set_untimed.intersection(hourly) else []
    return Loaded(cleared + columns.untimed, "", columns.warnings)
