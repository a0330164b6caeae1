"""Which column counts for each plant, where several could."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...engine.errors import InputError
from ...engine.values import Array, Mask, Truth
from ..messages import Advised, Remark, map_option
from ..reading.record import InputColumn, Layer
from ..reading.values import Values

ROUNDING_MARGIN = 0.02  # two figures this near each other are one, rounded
_LEAST_GAP = {"capacity_factor": 0.005}  # a capacity factor is often rounded to a whole percent


def holds_for_most(holds: Mask, among: Mask) -> bool:
    """Whether something holds for more than half of the plants that are marked in `among`."""
    return bool(2 * np.count_nonzero(holds & among) > np.count_nonzero(among))


class LedgerColumn:
    """A column's values, and what becomes of them as the reading is applied."""

    def __init__(self, reading: InputColumn, values: Values) -> None:
        self.reading = reading
        self.label = reading.label
        self.variant = reading.variant
        self.layer = reading.layer
        self.is_long = reading.is_long
        self.fault = reading.fault
        self.values = values.numbers  # NaN for a blank or a problem
        self.given = values.given
        self.dashes = values.dashes
        self.problems = dict(values.problems)
        self.used: Mask = np.zeros(self.given.size, dtype=bool)  # the plants for which it counts
        self.amounts = self.values  # the values in the unit of the field that they feed

    @property
    def is_used(self) -> bool:
        return bool(np.count_nonzero(self.used))

    def add_problem(self, plants: Mask, error: InputError) -> None:
        """Give some plants an error in this column, unless they have one already."""
        for number in np.flatnonzero(plants).tolist():
            self.problems.setdefault(number, error)


# Turns a column's values into the unit of the field that they feed.
Convert: TypeAlias = Callable[[LedgerColumn], Array]


def unconverted(column: LedgerColumn) -> Array:
    return column.values


def amounts_used(columns: Sequence[LedgerColumn]) -> Array:
    """For each plant, the sum of the amounts that count for it."""
    return np.sum([np.where(c.used, np.nan_to_num(c.amounts), 0) for c in columns], axis=0)


@dataclass
class ColumnSum:
    """One column that gives an input, or several that are added up to give it."""

    columns: list[LedgerColumn]
    values: Array
    given: Mask

    @classmethod
    def of(cls, columns: list[LedgerColumn], convert: Convert) -> "ColumnSum":
        for column in columns:
            column.amounts = convert(column)
        if len(columns) == 1:
            return cls(columns, columns[0].amounts, columns[0].given)
        given = np.any([column.given for column in columns], axis=0)
        total = np.nansum([column.amounts for column in columns], axis=0)
        return cls(columns, np.where(given, total, np.nan), given)

    @property
    def first(self) -> LedgerColumn:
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


def _differing(used: ColumnSum, other: ColumnSum) -> Mask:
    """The plants for which two sums differ by more than rounding."""
    if used.values.dtype == object:  # the names of schedules
        return used.values != other.values
    least = _LEAST_GAP.get(used.first.variant.kind, 0)
    margin = np.maximum(ROUNDING_MARGIN * np.abs(used.values), least)
    agree = np.abs(used.values - other.values) <= margin
    are_compared = ~np.isnan(used.values)
    if not other.first.fault:  # a column that cannot be read differs from any value
        are_compared &= ~np.isnan(other.values)
    return are_compared & ~agree


def _clash(cause: str, first: LedgerColumn, second: LedgerColumn) -> Remark:
    """The refusal of two columns of one rank."""
    if first.layer.is_option:
        return Remark(cause, "Give one of them", "Remove one")
    cure = f"Remove one, or {second.reading.how_to_drop()}"
    if first.reading.is_cost and first.variant.kind == second.variant.kind:
        added = " ".join(map_option(c.label, c.variant.name) for c in (first, second))
        cure += f". To add them up, give {added}"
    return Remark(cause, cure, "Remove one")


@dataclass
class Ledger:
    """The columns of a table, and what comes to light as they are used."""

    columns: list[LedgerColumn]
    count: int
    faults: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    # The columns that may be left out with no more to be said.
    explained: set[LedgerColumn] = field(default_factory=set)
    # Those that lose to another column for some plants.
    beaten: set[LedgerColumn] = field(default_factory=set)
    # Those that rank with another, and differ from it.
    disputed: set[LedgerColumn] = field(default_factory=set)
    # Pairs that give one input for the whole table, with nothing to choose between them.
    clashes: list[tuple[ColumnSum, ColumnSum]] = field(default_factory=list)

    def of_kind(self, *kinds: str) -> list[LedgerColumn]:
        return [column for column in self.columns if column.variant.kind in kinds]

    def in_use(self) -> list[LedgerColumn]:
        return [column for column in self.columns if column.is_used]

    def any_of(self, masks: Iterable[Mask]) -> Mask:
        """The plants that are marked in any of the masks, of which there may be none."""
        found = np.zeros(self.count, dtype=bool)
        for mask in masks:
            found |= mask
        return found

    def using(self, columns: Iterable[LedgerColumn]) -> Mask:
        """The plants for which one of the columns counts."""
        return self.any_of(column.used for column in columns)

    def having(self, columns: Iterable[LedgerColumn]) -> Mask:
        """The plants that have a value in one of the columns."""
        return self.any_of(column.given for column in columns)

    def _sums(self, columns: Sequence[LedgerColumn], convert: Convert) -> list[ColumnSum]:
        """Costs that the user mapped to one input make one sum. Other columns stand alone."""
        groups: dict[LedgerColumn | None, list[LedgerColumn]] = defaultdict(list)
        for column in columns:
            groups[None if column.reading.adds else column].append(column)
        return [ColumnSum.of(group, convert) for group in groups.values()]

    def take(
        self,
        columns: Sequence[LedgerColumn],
        convert: Convert = unconverted,
        wanted: Truth = True,
        others: Sequence[ColumnSum] = (),
    ) -> Array:
        """For each `wanted` plant, the value of the best column that has one; else NaN.

        That column is marked as used for the plant. `others` compete with the columns.
        """
        if not columns and not others:
            return np.full(self.count, np.nan)
        rivals = sorted([*self._sums(columns, convert), *others], key=lambda rival: rival.rank)
        found = np.full(self.count, np.nan, dtype=rivals[0].values.dtype)
        waiting = np.ones(self.count, dtype=bool) & wanted
        taken: list[tuple[ColumnSum, Mask]] = []
        for rival in rivals:
            for earlier, plants in taken:
                self._compare(earlier, rival, plants & rival.given)
            fresh = rival.given & waiting
            found[fresh] = rival.values[fresh]
            for column in rival.columns:
                column.used |= fresh & column.given
            waiting &= ~fresh
            taken.append((rival, fresh))
        return found

    def _compare(self, used: ColumnSum, other: ColumnSum, plants: Mask) -> None:
        """Record what follows from `other` losing to `used` for some plants."""
        if not plants.any():
            return
        self.explained.update(other.columns)
        is_meant_to_lose = used.layer == Layer.SET or other.layer == Layer.DEFAULT
        if is_meant_to_lose and used.layer != other.layer:
            return
        self.beaten.update(other.columns)
        first, second = used.first, other.first
        if first.fault or (second.reading.if_blank and second.reading.meaning.mapped):
            return
        differ = plants & _differing(used, other)
        cause = f"{used.label} and {other.label} both give {first.variant.gives}"
        if used.rank != other.rank:
            swap = f"To use the other, {first.reading.how_to_drop()}"
            cause += " and differ; the first is used"
            self.warnings.append(Remark(cause, swap, plants=differ))
            return
        if differ.any():
            self.disputed.update([*used.columns, *other.columns])
        is_of_whole_table = first.variant == second.variant or (differ == plants).all()
        if is_of_whole_table and not first.is_long:
            if second.fault or first.layer.is_option:
                self.faults.append(second.fault or _clash(cause, first, second))
            else:
                self.clashes.append((used, other))
        elif second.fault and second.is_long:
            first.add_problem(differ, Advised(second.fault))
        else:
            first.add_problem(differ, Advised(_clash(f"{cause}, and they differ", first, second)))

    def layers(self, *kinds: str) -> NDArray[np.int8]:
        """For each plant, the first layer that gives one of these."""
        found = np.full(self.count, int(Layer.NOWHERE), dtype=np.int8)
        for column in self.of_kind(*kinds):
            found[column.given & (found > column.layer)] = column.layer
        return found

    def lacking(self, kind: str) -> Mask:
        """The plants for which nothing gives an input."""
        return self.layers(kind) == Layer.NOWHERE

    def require(self, kinds: Sequence[str], lacking: Mask, name: str, why: str = "") -> None:
        """Make a problem of each blank that a plant cannot do without."""
        columns = self.of_kind(*kinds)
        if columns and lacking.any():
            cure = f"Fill it in, or give --default {name}=VALUE"
            columns[0].add_problem(lacking, Advised(Remark(f"{name} is blank{why}", cure)))
            columns[0].used |= lacking
