"""Propose a reading of a table. Every guess about its columns is made in this step."""

from collections.abc import Iterable, Iterator

from ...engine.errors import InputError, show, suggest
from ..formats.opening import siblings
from ..layout.finding import find_layout, inputs_in
from ..messages import Remark, listing
from ..words.vocabulary import letters_of
from .decimals import with_decimal
from .labelling import labelled_columns, supplied_columns
from .percents import with_percents_settled
from .record import Basis, Choice, ColumnReading, InputColumn, Layer, Question, Reading, Severity
from .relations import GUESSES
from .tables import Tables


def inputs_among(columns: Iterable[ColumnReading]) -> list[InputColumn]:
    """The columns that give an input of a plant, which a table's own LCOE does not."""
    return [c for c in columns if isinstance(c, InputColumn) and c.input != "lcoe"]


def _revised(columns: list[ColumnReading], changed: Iterable[ColumnReading]) -> list[ColumnReading]:
    by_label = {column.label: column for column in changed}
    return [by_label.get(column.label, column) for column in columns]


def _other_sheets(columns: list[ColumnReading], tables: Tables) -> Iterator[ColumnReading]:
    """The sheets that hold inputs which the table lacks, and are no tables of other plants."""
    ours = {c.form.feeds for c in inputs_among(columns) if c.layer != Layer.DEFAULT}
    mapping, joined = tables.parts[0].mapping, {part.layout.source.name for part in tables.parts}
    for name, rows in siblings(tables.main.source):
        label, theirs = f"sheet {name}", inputs_in(rows.cells, mapping)
        if letters_of(label) in tables.given:
            yield ColumnReading(label=label, basis=Basis.GIVEN)
            continue
        lacking = sorted(theirs - ours - {"capacity"})
        try:
            if rows.name in joined or not lacking or "capex" in theirs & ours:
                continue
            if not find_layout(rows, mapping).plants:
                continue
        except InputError:  # it has the words of some inputs, and no table of them
            continue
        column = ColumnReading(label=label, basis=Basis.GUESSED, why=f"it has {listing(lacking)}")
        joining = Choice(label, f'--with-sheet "{name}"', "joined")
        remark = Remark(
            f"the sheet {name} has {listing(lacking)}", f"To use it, give {joining.option}"
        )
        yield column.asking(Question(remark, Severity.MILD, ((joining,),), (column.choice(),)))


def _check_mapping(columns: list[ColumnReading], tables: Tables) -> None:
    """Refuse a `--map` of a label that is not there."""
    labels = [(column.label, "") for column in columns]
    for layout, _, title, _, _ in tables.parts:
        labels += [(layout.heading(place), layout.unit(place)) for place in layout.place_names]
        labels += [(f"{title} {label}", "") for label in layout.place_names.values()]
    known = {letters_of(text) for label, unit in labels for text in (label, f"{label} {unit}")}
    for theirs in tables.recipe.mapping:
        if letters_of(theirs) not in known:
            hint = suggest(theirs, [label for label, _ in labels])
            raise InputError(f"--map: {tables.main.source.name} has no label {show(theirs)}.{hint}")


def propose(tables: Tables) -> Reading:
    columns: list[ColumnReading] = []
    for table in range(len(tables.parts)):
        found = labelled_columns(tables, table, {letters_of(column.label) for column in columns})
        inputs = [column for column in found if isinstance(column, InputColumn)]
        columns += _revised(found, with_percents_settled(with_decimal(inputs, tables), tables))
    columns += supplied_columns(tables)
    for guess in GUESSES:
        if changes := guess(inputs_among(columns), tables):
            columns = _revised(columns, changes.values())
    columns += _other_sheets(columns, tables)
    if tables.recipe.mapping:
        _check_mapping(columns, tables)
    main = tables.main
    layout = "long" if main.is_long else "columns" if main.across else "rows"
    tool = tables.tool.name if tables.tool else None
    return Reading(main.source.name, main.source.sheet, layout, tool, tuple(columns))
