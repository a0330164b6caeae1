"""A reading: the frozen record of what each column of a table means, and of how that is known."""

import enum
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self, TypeAlias

from ...engine.arguments.quantity import FLAG
from ..messages import Remark, map_option, option
from ..words.cells import text_of
from ..words.labels import IF_BLANK, Label
from ..words.meanings import COST_PARTS, NEED_A_UNIT, OF_HEAT, InputVariant
from ..words.units import Unit, parse_unit


class Layer(enum.IntEnum):
    """Where values come from. Each fills what those before it leave blank."""

    SET = 0
    TABLE = 1
    JOINED = 2
    DEFAULT = 3
    NOWHERE = 4

    @property
    def is_option(self) -> bool:
        """Whether the values are given with an option, and stand in no table."""
        return self is Layer.SET or self is Layer.DEFAULT

    @property
    def option(self) -> str:
        return "--set" if self == Layer.SET else "--default"


_MAY_BE_OF_FUEL = ("fuel", "emissions")  # these kinds are per unit of heat, or of electricity
_ENERGY_MARKS = {"heat": "_th", "electricity": "_e"}


class Basis(enum.StrEnum):
    """How it is known what a column means."""

    STATED = "stated"  # by the table itself
    GIVEN = "given"  # by the user, in an option
    CONVENTION = "convention"  # of a modelling tool
    GUESSED = "guessed"


class Severity(enum.IntEnum):
    """What an open question leads to. MILD is a warning that `fill --from --strict` passes."""

    MILD = 0
    WARNING = 1
    REFUSAL = 2


class Choice(NamedTuple):
    """One way to read one column."""

    label: str
    option: str  # that has it read so
    said: str = ""  # the end of "If 'LABEL' is ...", or empty if that is how it was read


Answer: TypeAlias = tuple[Choice, ...]  # the choices that together settle a question


class Question(NamedTuple):
    """Something that is open about a reading, and the ways to settle it."""

    remark: Remark  # its own cure is shown only when there is no answer to offer
    severity: Severity
    answers: tuple[Answer, ...] = ()  # the likeliest first
    kept: Answer = ()  # settles it as it was read, where that can stand


@dataclass(frozen=True, kw_only=True, repr=False)
class ColumnReading:
    """One column: its `label` as `--map` takes it, its `input`, `unit` and `basis`, and `why`.

    This class is for the column of names and for those that are not used. `table` is 0, or the
    number of a joined table. `place` is -1 for numbers that stand outside the table's columns.
    """

    label: str
    basis: Basis
    why: str = ""
    table: int = 0
    place: int = -1
    is_name: bool = False
    is_store: bool = False  # it holds a capital cost for each kWh stored
    question: Question | None = None

    @property
    def input(self) -> str:
        return "name" if self.is_name else "unused"

    @property
    def unit(self) -> str:
        return ""

    @property
    def is_unexplained(self) -> bool:
        """Whether it holds numbers that play no part, and that nobody has said should not."""
        return self.input == "unused" and self.basis in (Basis.GUESSED, Basis.CONVENTION)

    @property
    def fault(self) -> Remark | None:
        """Why it cannot be used as it stands. That counts only if some plant needs it."""
        if self.question and self.question.severity == Severity.REFUSAL:
            return self.question.remark
        return None

    def option(self, target: str) -> str:
        """The option that has it read as `target`, such as "capex ($/W)"."""
        return map_option(self.label, target)

    def choice(self, input: str = "", unit: str | None = None, said: str = "") -> Choice:
        """The choice to read it as another input or in another unit, or else as it was read."""
        input = input or self.input
        unit = self.unit if unit is None else unit
        return Choice(self.label, self.option(f"{input} ({unit})" if unit else input), said)

    def dropped(self) -> Choice:
        return Choice(self.label, map_option(self.label, "unused"), "not used")

    def guessed(self, question: Question | None, why: str = "") -> Self:
        """The same column, marked as a guess, with the question that the guess leaves open."""
        return replace(self, question=question, basis=Basis.GUESSED, why=why or self.why)

    def unused(self, why: str, basis: Basis = Basis.GUESSED) -> "ColumnReading":
        return ColumnReading(
            label=self.label, basis=basis, why=why, table=self.table, place=self.place
        )

    def __repr__(self) -> str:
        return f"<{self.label!r}: {self.input}, {self.unit or 'no unit'}, {self.basis}>"


@dataclass(frozen=True, kw_only=True, repr=False)
class InputColumn(ColumnReading):
    """A column that gives an input. `factor` turns its `measure` into the unit of its `variant`."""

    meaning: Label
    variant: InputVariant
    measure: Unit = field(default_factory=Unit)
    factor: float = 1.0
    decimal: str | None = None
    layer: Layer = Layer.TABLE
    is_long: bool = False
    if_blank: bool = False  # it counts only where the other columns leave its input blank
    of_fuel: bool = False  # per unit of fuel where a plant burns any, though its unit is silent
    value: str | float | None = None  # of --set or --default

    @property
    def input(self) -> str:
        return self.variant.name

    @property
    def unit(self) -> str:
        """As `--map` takes it, with all that the label and a row of units said between them."""
        of = self.measure.of
        if not of and self.variant.kind in _MAY_BE_OF_FUEL:
            of = "heat" if self.input in OF_HEAT.values() else "electricity"
        return self.unit_of(of)

    def unit_of(self, of: str) -> str:
        """The unit, marked as one of "heat" or of "electricity"."""
        measure, wanted = self.measure, self.variant.quantity.unit
        if self.input == "depreciation" or wanted == FLAG or self.lacks_unit:
            return ""
        if measure.is_stated:
            text = measure.text
        elif self.input == "lcoe":
            return ""
        else:
            text = "whole plant" if self.variant.is_whole_plant else wanted.removesuffix(" a year")
        own = parse_unit(text) or Unit()
        mark = "" if own.of else _ENERGY_MARKS.get(of, "")
        return (text if own.currency else self.with_currency(text)) + mark

    @property
    def parameter(self) -> str:
        """The label without the unit that it gains in long form."""
        return self.label.partition(" [")[0] if self.is_long else self.label

    @property
    def lacks_unit(self) -> bool:
        return self.measure.shape == "/" and self.input in NEED_A_UNIT

    @property
    def is_cost(self) -> bool:
        return self.input != "lcoe" and (self.variant.is_money or self.variant.is_share)

    @property
    def adds(self) -> bool:
        """Whether it is added to the other costs that the user mapped to its input."""
        return self.meaning.mapped and self.is_cost and not self.if_blank

    @property
    def kind(self) -> str:
        """Columns of one kind are rivals. Each part of a cost is a kind of its own."""
        if self.input not in COST_PARTS:
            return self.variant.kind
        return " ".join([self.variant.kind, *sorted(self.meaning.own_words)])

    @property
    def rank(self) -> tuple[int, ...]:
        """Sort key: of two columns for one input, the one with the lower rank is used."""
        meaning = self.meaning
        return (
            self.layer,
            self.if_blank,
            not meaning.tool,
            not meaning.sure,
            meaning.broad,
            not meaning.total,
        )

    def with_currency(self, unit: str) -> str:
        """A unit with the column's currency."""
        is_money = self.variant.is_money and unit.startswith(("per ", "whole ", "/"))
        return f"{self.measure.currency} {unit}".strip() if is_money else unit

    def option(self, target: str) -> str:
        if self.layer.is_option:
            return option(self.layer.option, target, text_of(self.value))
        return map_option(self.label, f"{target} {IF_BLANK}" if self.if_blank else target)

    def how_to_drop(self) -> str:
        """The advice on how to do without it."""
        return (
            f"leave out {self.label}" if self.layer.is_option else f"give {self.dropped().option}"
        )


# For some of a table's columns, by label, what they are read as instead.
Changes: TypeAlias = dict[str, ColumnReading]


def of_kind(columns: Iterable[InputColumn], *kinds: str) -> list[InputColumn]:
    return [column for column in columns if column.variant.kind in kinds]


@dataclass(frozen=True)
class Reading:
    """How a table is read. `layout` is rows, columns or long, for where its plants are.

    `questions` are what stands in the way of a result, and then what is doubtful about it.
    `options` is the text of a file of options that has the table read in this way.
    """

    source: str
    sheet: str | None
    layout: str
    convention: str | None
    columns: tuple[ColumnReading, ...]
    questions: tuple[str, ...] = ()
    options: str = field(default="", repr=False)
