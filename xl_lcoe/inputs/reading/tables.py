"""A table and those that are joined to it, laid out and lined up by plant."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np

from ...engine.errors import InputError
from ..formats.opening import sibling
from ..formats.rows import Rows
from ..layout.finding import NAME_THEM, find_layout
from ..layout.joining import rows_for
from ..layout.lines import Layout
from ..layout.names import name_place, selected
from ..messages import Advised, Remark
from ..words.conventions import Convention, labels_in
from ..words.labels import Label, Mappings, mapped_as, read_mapping
from ..words.vocabulary import letters_of
from .recipe import Recipe
from .record import FLAGS, ColumnReading, InputColumn
from .values import Values, read_values


class Part(NamedTuple):
    """One of the tables. A joined one has a `title`, and `rows` gives each plant's row of it."""

    layout: Layout
    mapping: Mappings
    title: str = ""
    rows: Any = None
    matched_by: str = ""


def _mapping(rows: Rows, title: str, recipe: Recipe, tool: Convention | None) -> Mappings:
    """The user's word beats the convention's, and most of all where it names this table."""
    found: dict[str, Label | str] = tool.mapping(labels_in(rows.cells)) if tool else {}
    given, prefix = read_mapping(recipe.mapping), letters_of(title)
    own = {k.removeprefix(prefix): v for k, v in given.items() if prefix and k.startswith(prefix)}
    return found | given | own


def _with_blanks(rows: Rows, tool: Convention | None) -> Rows:
    if not tool or not tool.blanks:
        return rows
    return replace(rows, cells=[["" if c in tool.blanks else c for c in row] for row in rows.cells])


def lay_out(source: Rows, recipe: Recipe, tool: Convention | None) -> Layout:
    """The main table, with the plants that the recipe selects."""
    mapping = _mapping(source, "", recipe, tool)
    layout = find_layout(_with_blanks(source, tool), mapping)
    if not layout.plants:
        raise Advised(Remark(f"{source.name} has no plants under known labels", NAME_THEM))
    layout.name = name_place(layout, mapping)
    return selected(layout, recipe.where) if recipe.where else layout


class Tables:
    """`files` are the rows of the tables that the recipe joins."""

    def __init__(
        self, main: Layout, recipe: Recipe, tool: Convention | None, files: Sequence[Rows] = ()
    ) -> None:
        self.main, self.recipe, self.tool, self.files = main, recipe, tool, files
        self.count, self.in_file = len(main.plants), main.source.formats_known
        self.given = read_mapping(recipe.mapping)
        self.parts = [Part(main, _mapping(main.source, "", recipe, tool))]
        for rows in (*files, *(sibling(main.source, name) for name in recipe.join_sheets)):
            title = PurePath(rows.name).name
            mapping = _mapping(rows, title, recipe, tool)
            other = find_layout(_with_blanks(rows, tool), mapping)
            if not other.plants or not other.labels:
                cause = f"--with: {rows.name} has no values under known labels"
                raise InputError(f"{cause}. {NAME_THEM}")
            self.parts.append(Part(other, mapping, title, *rows_for(main, other, mapping)))

    def is_given(self, column: ColumnReading) -> bool:
        """Whether a `--map` names a column."""
        layout = self.layout_of(column)
        said = mapped_as(layout.heading(column.place), self.given, layout.unit(column.place))
        return bool(said) or letters_of(column.label) in self.given

    def layout_of(self, column: ColumnReading) -> Layout:
        return self.parts[column.table].layout

    def cells(self, column: ColumnReading) -> list[Any]:
        """In the order of the column's own table."""
        if isinstance(column, InputColumn) and column.layer in FLAGS:
            return [column.value]
        return self.layout_of(column).column(column.place) if column.place >= 0 else []

    def values(self, column: InputColumn) -> Values:
        """For each plant. They are worked out once, and must not be changed."""
        if column.layer in FLAGS:
            return read_values(column, [column.value]).for_plants(np.zeros(self.count, dtype=int))
        layout, _, _, rows, _ = self.parts[column.table]
        key = column.place, column.input, column.measure, column.factor, column.decimal
        if (found := layout.read.get((*key, bool(column.fault)))) is None:
            text = layout.text(column.place) if layout.source.delimited else None
            found = read_values(column, layout.column(column.place), text)
            layout.read[*key, bool(column.fault)] = found
        return found if rows is None else found.for_plants(rows)

    def where(self, column: InputColumn, plant: int) -> str:
        """The address of a plant's cell."""
        if column.layer in FLAGS:
            return FLAGS[column.layer]
        layout, _, title, rows, _ = self.parts[column.table]
        row = plant if rows is None else rows[plant]
        cell = layout.cell(layout.plants[row], column.place) if row >= 0 else ""
        return ", ".join(filter(None, [title, cell]))

    def heading(self, column: ColumnReading) -> str:
        """The label with its address, as in `B1 'Capex'`."""
        layout, _, title, _, _ = self.parts[column.table]
        cell = f"{layout.cell(layout.header, column.place)} '{column.label}'"
        return f"{title}, {cell}" if title else cell
