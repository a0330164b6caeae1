"""The good plants of a table, as `read_plants` returns them."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from ..engine.arguments.plant import Plant
from ..engine.errors import InputError, show, suggest
from ..engine.results.tabular import Tabular
from ..engine.values import AnyValue, Array, Indices
from ..files.disk import PathLike
from .formats.rows import TableCells, too_many
from .messages import MOST_COMPARED, Remark, by_cause, rendered
from .review import Summary, summaries
from .table import Table

_MOST_POSITIONS_NAMED = 10
_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Provenance:
    """What a report says of how its table was read, beyond the warnings."""

    options: Sequence[str] = ()
    files: Sequence[PathLike] = ()
    causes: Sequence[str] = ()  # of the rows that were skipped, a line each
    own_lcoe: Array | None = None  # per kWh, and NaN where a plant has none
    currency: str = ""
    with_stated_units: frozenset[str] = frozenset()  # the fields whose units the user has stated
    mild: frozenset[str] = frozenset()  # the warnings that `fill --from --strict` passes


@dataclass(frozen=True)
class PlantTable(Tabular, Sequence[Plant[float]]):
    """A sequence of Plants that every function with a `plant` argument takes whole.

    Index it by number or by name. `plant` is one Plant with an array in each field that the
    table gives; `others` holds the unused columns; `skipped` describes the bad rows left out.
    """

    source: str
    names: list[str] = field(repr=False)
    plant: Plant = field(repr=False)
    capacity: Array | None = field(default=None, repr=False)
    others: dict[str, list[AnyValue]] = field(default_factory=dict, repr=False)
    readings: list[Summary] = field(default_factory=list, repr=False)
    skipped: list[str] = field(default_factory=list, repr=False)
    warnings: list[str] = field(default_factory=list, repr=False)
    notes: list[str] = field(default_factory=list, repr=False)
    _provenance: Provenance = field(default=Provenance(), repr=False, compare=False)

    def _table(self) -> tuple[dict[str, AnyValue], dict[Hashable, AnyValue]]:
        columns: dict[Hashable, AnyValue] = {"name": self.names}
        columns.update(given_fields(self).items())
        if self.capacity is not None:
            columns["capacity"] = self.capacity
        for label, cells in self.others.items():
            columns.setdefault(label, cells)
        return {}, columns

    def __len__(self) -> int:
        return len(self.names)

    @overload
    def __getitem__(self, key: int | str) -> Plant[float]: ...
    @overload
    def __getitem__(self, key: slice) -> list[Plant[float]]: ...
    def __getitem__(self, key: int | str | slice) -> Plant[float] | list[Plant[float]]:
        if isinstance(key, slice):
            return [self[number] for number in range(len(self))[key]]
        number = number_of(self, key) if isinstance(key, str) else range(len(self))[key]
        arrays = given_fields(self)
        return replace(self.plant, **{name: array.item(number) for name, array in arrays.items()})


def given_fields(table: PlantTable) -> dict[str, NDArray[AnyValue]]:
    """Each field that the table gives, with a value for every plant. The rest are defaults."""
    return {name: v for name, v in vars(table.plant).items() if isinstance(v, np.ndarray)}


def provenance_of(table: PlantTable) -> Provenance:
    return table._provenance


def number_of(table: PlantTable, name: str) -> int:
    """The position of the one plant with this name, or of `#3`, the third."""
    found = [n for n, each in enumerate(table.names) if each == name]
    if not found:
        found = [n for n, each in enumerate(table.names) if each.casefold() == name.casefold()]
    position = name[1:] if name.startswith("#") else ""
    if not found and position.isdecimal() and 0 < int(position) <= len(table):
        return int(position) - 1
    if len(found) > 1:
        numbers = ", ".join(f"#{number + 1}" for number in found[:_MOST_POSITIONS_NAMED])
        raise InputError(f"{table.source} has several plants named {show(name)}: say {numbers}")
    if not found:
        hint = suggest(name, table.names[:MOST_COMPARED])
        raise InputError(f"{table.source} has no plant named {show(name)}.{hint}")
    return found[0]


def _warnings_and_notes(table: Table, good: Indices) -> tuple[list[Remark], list[str]]:
    """The comparison with the table's own LCOE is a warning only if some plant differs."""
    warnings = list(table.warnings())
    notes = rendered(table.notes(), table.names, good)
    if table.own is not None and table.own.compared[good].any():
        summary = table.own.summary(table.names, good)
        if table.own.differs[good].any():
            warnings.append(Remark(summary))
        else:
            notes.append(summary)
    return warnings, notes


def _of_good_plants(table: Table, values: list[_Item], good: Indices) -> list[_Item]:
    return [values[number] for number in good.tolist()] if table.problems else values


def _readings_and_others(
    table: Table, good: Indices
) -> tuple[list[Summary], dict[str, TableCells]]:
    """How each column was read, and the good plants' cells in the unused ones."""
    readings, others = summaries(table)
    others = {label: _of_good_plants(table, cells, good) for label, cells in others.items()}
    if table.tables.main.is_long:  # most of its parameters are of other technologies
        empty = {label for label, cells in others.items() if cells.count(None) == len(cells)}
        others = {label: cells for label, cells in others.items() if label not in empty}
        readings = [each for each in readings if each.input != "unused" or each.label not in empty]
    return readings, others


def _capacity(table: Table, good: Indices) -> Array | None:
    """The good plants' capacities, if each has one."""
    if table.plants.capacity is None:
        return None
    capacity = table.plants.capacity[good]
    return None if np.isnan(capacity).any() else capacity


def _plant_table(table: Table, causes: list[str]) -> PlantTable:
    source, recipe = table.tables.main.source, table.tables.recipe
    good = np.flatnonzero(table.good)

    def said(remarks: Iterable[Remark]) -> list[str]:
        return [f"{source.name}: {each}" for each in rendered(remarks, table.names, good)]

    readings, others = _readings_and_others(table, good)
    warnings, notes = _warnings_and_notes(table, good)
    on_encoding = [source.note] if source.note else []
    fields: dict[str, AnyValue] = {name: v[good] for name, v in table.plants.fields.items()}
    with_given_unit = (c for c in table.plants.ledger.in_use() if c.reading.meaning.has_given_unit)
    return PlantTable(
        source=source.name,
        names=_of_good_plants(table, table.names, good),
        plant=Plant(**fields),
        capacity=_capacity(table, good),
        others=others,
        readings=readings,
        skipped=[
            f"{source.name}, {problem.where} ({show(table.names[number])}): {problem.cause}"
            for number in sorted(table.problems)
            for problem in table.problems[number]
        ],
        warnings=on_encoding + said(warnings),
        notes=notes,
        _provenance=Provenance(
            options=recipe.lines(),
            files=recipe.join,
            causes=causes,
            own_lcoe=None if table.own is None else table.own.theirs[good],
            currency=table.unit_check.currency,
            with_stated_units=frozenset(column.variant.feeds for column in with_given_unit),
            mild=frozenset(said(remark for remark in warnings if remark.is_mild)),
        ),
    )


def good_plants(table: Table, most: int) -> PlantTable:
    """A table's good plants. Raises for more than `most`, and for bad ones that are not skipped."""
    name = table.reading.source
    count, bad = len(table.names), len(table.problems)
    if count > most:
        raise too_many(name, most)
    if not bad:
        return _plant_table(table, causes=[])
    causes = by_cause(name, table.problems, table.names)
    can_skip = bad < count
    if can_skip and table.tables.recipe.skip_bad_rows:
        return _plant_table(table, [*causes, f"{bad:,} of {count:,} plants in all"])
    cure = "Correct them, or give --skip-bad-rows" if can_skip else "Correct them"
    summary = f"{bad:,} of {count:,} plants cannot be read. {cure}"
    asked = [f"{name}: {remark.for_file()}" for remark in table.all_asked]
    raise InputError("\n".join([*causes, summary, *asked]))


def all_warnings(table: PlantTable) -> list[str]:
    """The table's warnings, and one for each cause for which rows were skipped."""
    return table.warnings + [f"skipped {text}" for text in provenance_of(table).causes]
