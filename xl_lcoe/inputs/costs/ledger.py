"""Which column counts for each plant, where several could."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from ...engine.errors import InputError
from ...engine.values import Array
from ..messages import Advised, Remark, map_option
from ..reading.record import FLAGS, InputColumn, Layer
from ..reading.values import Values

AGREE = 0.02  # two figures this near each other are one, rounded
_LEAST_GAP = {"capacity_factor": 0.005}  # a capacity factor is often rounded to a whole percent


def mostly(holds: Any, among: Any) -> bool:
    return bool(2 * np.count_nonzero(holds & among) > np.count_nonzero(among))


class Column:
    """A column's values, and what becomes of them. `values` is NaN for a blank or a problem."""

    def __init__(self, reading: InputColumn, values: Values) -> None:
        self.reading, self.label, self.form = reading, reading.label, reading.form
        self.layer, self.is_long, self.fault = reading.layer, reading.is_long, reading.fault
        self.values, self.given, self.dashes = values[:3]
        self.problems = dict(values.problems)
        self.used: Any = np.zeros(self.given.size, dtype=bool)  # for which plants it counts
        self.amounts: Any = self.values  # the values in the unit of the field that they feed

    def blame(self, plants: Any, error: InputError) -> None:
        for number in np.flatnonzero(plants).tolist():
            self.problems.setdefault(number, error)


Convert: TypeAlias = Callable[[Column], Any]


@dataclass
class Source:
    """Columns that are added up, and so give an input together."""

    columns: list[Column]
    values: Any
    given: Any

    @classmethod
    def of(cls, columns: list[Column], convert: Convert) -> "Source":
        for column in columns:
            column.amounts = convert(column)
        if len(columns) == 1:
            return cls(columns, columns[0].amounts, columns[0].given)
        given = np.any([column.given for column in columns], axis=0)
        total = np.nansum([column.amounts for column in columns], axis=0)
        return cls(columns, np.where(given, total, np.nan), given)

    @property
    def first(self) -> Column:
        return self.columns[0]

    @property
    def layer(self) -> Layer:
        return min(column.layer for column in self.columns)

    @property
    def rank(self) -> tuple[int, ...]:
        return min(column.reading.rank for column in self.columns)

    @property
    def label(self) -> str:
        return " + ".join(f"'{column.label}'" for column in self.columns)


@dataclass
class Ledger:
    """The columns of a table, and what comes to light as they are used."""

    columns: list[Column]
    count: int
    faults: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    explained: set[Column] = field(default_factory=set)  # left out, with no more to be said
    beaten: set[Column] = field(default_factory=set)  # by another column, for some plants
    disputed: set[Column] = field(default_factory=set)  # as good as another, and differing from it
    clashes: list[tuple[Source, Source]] = field(default_factory=list)  # with nothing to choose by

    def of_kind(self, *kinds: str) -> list[Column]:
        return [column for column in self.columns if column.form.kind in kinds]

    def any(self, masks: Iterable[Any]) -> Any:
        found = np.zeros(self.count, dtype=bool)
        for mask in masks:
            found |= mask
        return found

    def layers(self, *kinds: str) -> Any:
        """For each plant, the first layer that gives one of these."""
        found = np.full(self.count, int(Layer.NOWHERE), dtype=np.int8)
        for column in self.of_kind(*kinds):
            found[column.given & (found > column.layer)] = column.layer
        return found

    def _sources(self, columns: Sequence[Column], convert: Convert) -> list[Source]:
        """Costs that the user mapped to one input add up."""
        groups: dict[Any, list[Column]] = defaultdict(list)
        for column in columns:
            groups[FLAGS.get(column.layer) if column.reading.adds else column].append(column)
        return [Source.of(group, convert) for group in groups.values()]

    def take(
        self,
        columns: Sequence[Column],
        convert: Convert = lambda column: column.values,
        wanted: Any = True,
        others: Sequence[Source] = (),
    ) -> Array:
        """For each plant that wants it, the value of the best column that has one; else NaN."""
        sources = sorted([*self._sources(columns, convert), *others], key=lambda s: s.rank)
        found = np.full(self.count, np.nan, dtype=sources[0].values.dtype if sources else float)
        open_ = np.ones(self.count, dtype=bool) & wanted
        taken: list[tuple[Source, Any]] = []
        for source in sources:
            for earlier, plants in taken:
                self._compare(earlier, source, plants & source.given)
            fresh = source.given & open_
            found[fresh] = source.values[fresh]
            for column in source.columns:
                column.used |= fresh & column.given
            open_ &= ~fresh
            taken.append((source, fresh))
        return found

    def _compare(self, used: Source, other: Source, plants: Any) -> None:
        """Say what there is to say of a column that loses to another for some plants."""
        one, two = used.first, other.first
        if not plants.any():
            return
        self.explained.update(other.columns)
        if used.layer == Layer.SET != other.layer or other.layer == Layer.DEFAULT != used.layer:
            return
        self.beaten.update(other.columns)
        if one.fault or (two.reading.if_blank and two.reading.meaning.mapped):
            return
        if used.values.dtype == object:
            differ = plants & (used.values != other.values)
        else:
            margin = np.maximum(AGREE * np.abs(used.values), _LEAST_GAP.get(one.form.kind, 0))
            differ = plants & ~(np.abs(used.values - other.values) <= margin)
            differ &= ~np.isnan(used.values) & (~np.isnan(other.values) | bool(two.fault))
        given = one.form.kind if one.form.feeds == "variable_cost" else one.form.feeds
        both = f"{used.label} and {other.label} both give {given}"
        if used.rank != other.rank:
            swap = f"To use the other, {one.reading.dropping()}"
            self.warnings.append(Remark(f"{both} and differ; the first is used", swap, "", differ))
            return
        cure = f"Remove one, or {two.reading.dropping()}"
        if one.reading.is_cost and one.form.kind == two.form.kind:
            added = " ".join(map_option(c.label, c.form.name) for c in (one, two))
            cure += f". To add them up, give {added}"
        clash = Remark(both, "Give one of them" if one.layer in FLAGS else cure, "Remove one")
        if differ.any():
            self.disputed.update([*used.columns, *other.columns])
        if not one.is_long and (one.form == two.form or (differ == plants).all()):
            if two.fault or one.layer in FLAGS:
                self.faults.append(two.fault or clash)
            else:
                self.clashes.append((used, other))
        elif two.fault and two.is_long:
            one.blame(differ, Advised(two.fault))
        else:
            one.blame(differ, Advised(clash._replace(cause=f"{both}, and they differ")))

    def require(self, kinds: Sequence[str], lacking: Any, name: str, why: str = "") -> None:
        """Make a problem of each blank that a plant cannot do without."""
        columns = self.of_kind(*kinds)
        if columns and np.any(lacking):
            cure = f"Fill it in, or give --default {name}=VALUE"
            columns[0].blame(lacking, Advised(Remark(f"{name} is blank{why}", cure)))
            columns[0].used |= lacking
