"""Propose a reading of a table. Every guess about its columns is made in this step."""

from collections.abc import Iterable, Iterator

from ...engine.errors import InputError, show, suggest
from ..formats.opening import siblings
from ..formats.rows import Rows
from ..layout.finding import find_layout, inputs_in
from ..messages import Remark, listing
from ..words.labels import Mappings
from ..words.vocabulary import letters_of
from .decimals import with_decimal
from .labelling import labelled_columns
from .percents import with_percents_settled
from .record import Basis, Choice, ColumnReading, InputColumn, Layer, Question, Reading, Severity
from .relations import GUESSES
from .supplied import supplied_columns
from .tables import JoinedTables


def inputs_among(columns: Iterable[ColumnReading]) -> list[InputColumn]:
    """The columns that give an input of a plant, which a table's own LCOE does not."""
    return [c for c in columns if isinstance(c, InputColumn) and c.input != "lcoe"]


def _revised(columns: list[ColumnReading], changed: Iterable[ColumnReading]) -> list[ColumnReading]:
    by_label = {column.label: column for column in changed}
    return [by_label.get(column.label, column) for column in columns]


def _is_a_table(rows: Rows, mapping: Mappings) -> bool:
    try:
        return bool(find_layout(rows, mapping).plants)
    except InputError:  # it has the words of some inputs, and no table of them
        return False


def _unjoined_sheet(name: str, lacking: list[str]) -> ColumnReading:
    """A sheet that is not used, with the question whether to join it."""
    label, inputs = f"sheet {name}", listing(lacking)
    column = ColumnReading(label=label, basis=Basis.GUESSED, why=f"it has {inputs}")
    joining = Choice(label, f'--with-sheet "{name}"', "joined")
    remark = Remark(f"the sheet {name} has {inputs}", f"To use it, give {joining.option}")
    return column.guessed(Question(remark, Severity.MILD, ((joining,),), kept=(column.choice(),)))


def _other_sheets(columns: list[ColumnReading], tables: JoinedTables) -> Iterator[ColumnReading]:
    """The sheets that hold inputs which the table lacks, and are no tables of other plants."""
    ours = {c.variant.feeds for c in inputs_among(columns) if c.layer != Layer.DEFAULT}
    mapping = tables.parts[0].mapping
    joined = {part.layout.source.name for part in tables.parts}
    for name, rows in siblings(tables.main.source):
        if letters_of(f"sheet {name}") in tables.given:
            yield ColumnReading(label=f"sheet {name}", basis=Basis.GIVEN)
            continue
        theirs = inputs_in(rows.cells, mapping)
        lacking = sorted(theirs - ours - {"capacity"})
        has_other_plants = "capex" in theirs and "capex" in ours
        if (
            lacking
            and rows.name not in joined
            and not has_other_plants
            and _is_a_table(rows, mapping)
        ):
            yield _unjoined_sheet(name, lacking)


def _check_mapping(columns: list[ColumnReading], tables: JoinedTables) -> None:
    """Refuse a `--map` of a label that is not there."""
    labels = [(column.label, "") for column in columns]
    for part in tables.parts:
        layout = part.layout
        labels += [(layout.heading(place), layout.unit(place)) for place in layout.place_names]
        labels += [(f"{part.title} {label}", "") for label in layout.place_names.values()]
    known = {letters_of(text) for label, unit in labels for text in (label, f"{label} {unit}")}
    for theirs in tables.recipe.mapping:
        if letters_of(theirs) not in known:
            hint = suggest(theirs, [label for label, _ in labels])
            raise InputError(f"--map: {tables.main.source.name} has no label {show(theirs)}.{hint}")


def propose(tables: JoinedTables) -> Reading:
    """The likeliest reading of the tables. Each guess in it carries its question."""
    columns: list[ColumnReading] = []
    for table in range(len(tables.parts)):
        found = labelled_columns(tables, table, {letters_of(column.label) for column in columns})
        inputs = [column for column in found if isinstance(column, InputColumn)]
        inputs = with_decimal(inputs, tables)
        inputs = with_percents_settled(inputs, tables)
        columns += _revised(found, inputs)
    columns += supplied_columns(tables.recipe)
    for guess in GUESSES:
        if changes := guess(inputs_among(columns), tables):
            columns = _revised(columns, changes.values())
    columns += _other_sheets(columns, tables)
    if tables.recipe.mapping:
        _check_mapping(columns, tables)
    main = tables.main
    layout = "columns" if main.across else "rows"
    if main.is_long:
        layout = "long"
    tool = tables.tool.name if tables.tool else None
    return Reading(main.source.name, main.source.sheet, layout, tool, tuple(columns))
