"""A reading: the frozen record of what each column of a table means, and of how that is known."""

import enum
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self, TypeAlias

from ...engine.arguments.quantity import FLAG
from ..messages import Remark, map_option, option
from ..words.cells import text_of
from ..words.labels import IF_BLANK, Label
from ..words.meanings import NEED_A_UNIT, OF_HEAT, PARTS, Form
from ..words.units import Unit, parse_unit


class Layer(enum.IntEnum):
    """Where values come from. Each fills what those before it leave blank."""

    SET = 0
    TABLE = 1
    JOINED = 2
    DEFAULT = 3
    NOWHERE = 4


FLAGS = {Layer.SET: "--set", Layer.DEFAULT: "--default"}
_BURNT = ("fuel", "emissions")  # per unit of heat, or of electricity


class Basis(enum.StrEnum):
    """How it is known what a column means."""

    STATED = "stated"
    GIVEN = "given"
    CONVENTION = "convention"
    GUESSED = "guessed"


class Severity(enum.IntEnum):
    """A mild question is a warning that `fill --from --strict` passes."""

    MILD = 0
    WARNING = 1
    REFUSAL = 2


class Choice(NamedTuple):
    """The option that has a column read in one way, and what it then "is"; nothing if as read."""

    label: str
    option: str
    said: str = ""


Answer: TypeAlias = tuple[Choice, ...]


class Question(NamedTuple):
    """`answers` come likeliest first. `kept` settles it as it was read, where that can stand.

    The remark's own options are for when there is no answer to offer.
    """

    remark: Remark
    severity: Severity
    answers: tuple[Answer, ...] = ()
    kept: Answer = ()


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
        is_refused = self.question and self.question.severity == Severity.REFUSAL
        return self.question.remark if self.question and is_refused else None

    def option(self, target: str) -> str:
        return map_option(self.label, target)

    def choice(self, input: str = "", unit: str | None = None, said: str = "") -> Choice:
        """To read it as another input or in another unit; with neither, as it was read."""
        input, unit = input or self.input, self.unit if unit is None else unit
        return Choice(self.label, self.option(f"{input} ({unit})" if unit else input), said)

    def dropped(self) -> Choice:
        return Choice(self.label, map_option(self.label, "unused"), "not used")

    def asking(self, question: Question | None, **changes: Any) -> Self:
        return replace(self, question=question, basis=Basis.GUESSED, **changes)

    def unused(self, why: str, basis: Basis = Basis.GUESSED) -> "ColumnReading":
        return ColumnReading(
            label=self.label, basis=basis, why=why, table=self.table, place=self.place
        )

    def __repr__(self) -> str:
        return f"<{self.label!r}: {self.input}, {self.unit or 'no unit'}, {self.basis}>"


@dataclass(frozen=True, kw_only=True, repr=False)
class InputColumn(ColumnReading):
    """A column that gives an input. `factor` turns its `measure` into the unit of its `form`."""

    meaning: Label
    form: Form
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
        return self.form.name

    @property
    def unit(self) -> str:
        """As `--map` takes it, with all that the label and a row of units said between them."""
        of = "heat" if self.input in OF_HEAT.values() else "electricity"
        return self.unit_of(self.measure.of or (of if self.form.kind in _BURNT else ""))

    def unit_of(self, of: str) -> str:
        """The unit, marked as one of "heat" or of "electricity"."""
        measure, wanted = self.measure, self.form.quantity.unit
        if self.input == "depreciation" or wanted == FLAG or self.lacks_unit:
            return ""
        if measure.is_stated:
            text = measure.text
        elif self.input == "lcoe":
            return ""
        else:
            text = "whole plant" if self.form.is_whole_plant else wanted.removesuffix(" a year")
        own = parse_unit(text) or Unit()
        mark = "" if own.of else {"heat": "_th", "electricity": "_e"}.get(of, "")
        return (text if own.currency else self.priced(text)) + mark

    @property
    def lacks_unit(self) -> bool:
        return self.measure.shape == "/" and self.input in NEED_A_UNIT

    @property
    def is_cost(self) -> bool:
        return self.input != "lcoe" and (self.form.is_money or self.form.is_share)

    @property
    def adds(self) -> bool:
        """Costs that the user mapped to one input add up."""
        return self.meaning.mapped and self.is_cost and not self.if_blank

    @property
    def kind(self) -> str:
        """Columns of one kind are rivals. Each part of a cost is a kind of its own."""
        if self.input not in PARTS:
            return self.form.kind
        return " ".join([self.form.kind, *sorted(self.meaning.thing)])

    @property
    def rank(self) -> tuple[int, ...]:
        """Sort key: of two columns for one input, the one with the lower rank is used."""
        meaning = self.meaning
        is_vaguer = not meaning.tool, not meaning.sure, meaning.broad, not meaning.total
        return self.layer, self.if_blank, *is_vaguer

    def priced(self, unit: str) -> str:
        """A unit with the column's currency."""
        is_money = self.form.is_money and unit.startswith(("per ", "whole ", "/"))
        return f"{self.measure.currency} {unit}".strip() if is_money else unit

    def option(self, target: str) -> str:
        if self.layer in FLAGS:
            return option(FLAGS[self.layer], target, text_of(self.value))
        return map_option(self.label, f"{target} {IF_BLANK}" if self.if_blank else target)

    def dropping(self) -> str:
        """How to do without it."""
        return f"leave out {self.label}" if self.layer in FLAGS else f"give {self.dropped().option}"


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
