"""A table and those that are joined to it, laid out and lined up by plant."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from ...engine.errors import InputError
from ...engine.values import Indices
from ..formats.opening import sibling
from ..formats.rows import Rows, TableCells
from ..layout.finding import MAP_THE_LABELS, find_layout
from ..layout.joining import rows_for
from ..layout.names import name_place
from ..layout.positions import Layout
from ..layout.selecting import selected
from ..messages import Advised, Remark
from ..words.conventions import Convention, labels_in
from ..words.labels import Label, Mappings, mapped_as
from ..words.mappings import read_mapping
from ..words.vocabulary import letters_of
from .recipe import Recipe
from .record import ColumnReading, InputColumn
from .values import Values, read_values


class SourceTable(NamedTuple):
    """The main table, or one that is joined to it. Only a joined one has the last three fields."""

    layout: Layout
    mapping: Mappings
    title: str = ""
    rows: Indices | None = None  # each plant's row of it, or -1
    matched_by: str = ""  # the labels of the columns that it shares with the main table


def _mapping(rows: Rows, title: str, recipe: Recipe, tool: Convention | None) -> Mappings:
    """What a table's labels mean. The user's word beats the convention's.

    A `--map` whose label starts with this table's `title` beats both.
    """
    found: dict[str, Label | str] = tool.mapping(labels_in(rows.cells)) if tool else {}
    given, prefix = read_mapping(recipe.mapping), letters_of(title)
    own = {k.removeprefix(prefix): v for k, v in given.items() if prefix and k.startswith(prefix)}
    return found | given | own


def _with_blanks(rows: Rows, tool: Convention | None) -> Rows:
    """The rows, without the texts that a tool writes in place of a blank."""
    if not tool or not tool.blanks:
        return rows
    return replace(rows, cells=[["" if c in tool.blanks else c for c in row] for row in rows.cells])


def lay_out(source: Rows, recipe: Recipe, tool: Convention | None) -> Layout:
    """The main table, with the plants that the recipe selects."""
    mapping = _mapping(source, "", recipe, tool)
    layout = find_layout(_with_blanks(source, tool), mapping)
    if not layout.plants:
        raise Advised(
            Remark(
                f"{source.name} has no plants under any label that is understood", MAP_THE_LABELS
            )
        )
    layout.name = name_place(layout, mapping)
    return selected(layout, recipe.where) if recipe.where else layout


class JoinedTables:
    """The main table and those that are joined to it, as `parts`. `files` are the joined files."""

    def __init__(
        self, main: Layout, recipe: Recipe, tool: Convention | None, files: Sequence[Rows] = ()
    ) -> None:
        self.main = main
        self.recipe = recipe
        self.tool = tool
        self.files = files
        self.count = len(main.plants)
        self.in_file = main.source.formats_known  # and not in a worksheet function's argument
        self.given = read_mapping(recipe.mapping)
        self.parts = [SourceTable(main, _mapping(main.source, "", recipe, tool))]
        sheets = [sibling(main.source, name) for name in recipe.join_sheets]
        self.parts += [self._joined(rows) for rows in (*files, *sheets)]

    def _joined(self, source: Rows) -> SourceTable:
        title = PurePath(source.name).name
        mapping = _mapping(source, title, self.recipe, self.tool)
        layout = find_layout(_with_blanks(source, self.tool), mapping)
        if not layout.plants or not layout.labels:
            cause = f"--with: {source.name} has no values under any label that is understood"
            raise InputError(f"{cause}. {MAP_THE_LABELS}")
        rows, matched_by = rows_for(self.main, layout, mapping)
        return SourceTable(layout, mapping, title, rows, matched_by)

    def is_given(self, column: ColumnReading) -> bool:
        """Whether a `--map` names a column."""
        layout = self.layout_of(column)
        said = mapped_as(layout.heading(column.place), self.given, layout.unit(column.place))
        return bool(said) or letters_of(column.label) in self.given

    def is_final(self, column: InputColumn) -> bool:
        """Whether a saved reading has settled a column, so that nothing is guessed about it."""
        return column.meaning.mapped and self.recipe.as_mapped

    def layout_of(self, column: ColumnReading) -> Layout:
        return self.parts[column.table].layout

    def cells(self, column: ColumnReading) -> TableCells:
        """A column's cells, in the order of its own table."""
        if isinstance(column, InputColumn) and column.layer.is_option:
            return [column.value]
        return self.layout_of(column).column(column.place) if column.place >= 0 else []

    def values(self, column: InputColumn) -> Values:
        """A column's value for each plant. They are worked out once, and must not be changed."""
        if column.layer.is_option:
            only_row = np.zeros(self.count, dtype=np.intp)
            return read_values(column, [column.value]).for_plants(only_row)
        part = self.parts[column.table]
        layout, place = part.layout, column.place
        key = place, column.input, column.measure, column.factor, column.decimal, bool(column.fault)
        if key not in layout.values_read:
            text = layout.text(place) if layout.source.delimited else None
            layout.values_read[key] = read_values(column, layout.column(place), text)
        found = layout.values_read[key]
        return found if part.rows is None else found.for_plants(part.rows)

    def where(self, column: InputColumn, plant: int) -> str:
        """The address of a plant's cell, or the option that stands for it."""
        if column.layer.is_option:
            return column.layer.option
        part = self.parts[column.table]
        row = plant if part.rows is None else part.rows[plant]
        cell = part.layout.cell(part.layout.plants[row], column.place) if row >= 0 else ""
        return ", ".join(filter(None, [part.title, cell]))

    def heading(self, column: ColumnReading) -> str:
        """The label with its address, as in `B1 'Capex'`."""
        part = self.parts[column.table]
        cell = f"{part.layout.cell(part.layout.header, column.place)} '{column.label}'"
        return f"{part.title}, {cell}" if part.title else cell
