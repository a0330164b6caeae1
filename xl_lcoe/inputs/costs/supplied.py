"""Inputs that the table does not hold: `--default`, `--set`, and the tables of `--with`."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import numpy as np

from ...engine.errors import InputError, show
from ..formats.rows import Rows
from ..layout.finding import NAME_THEM, find_layout
from ..layout.lines import Layout, is_blank, text_of
from ..layout.names import key_text, name_place, names_of
from ..layout.wildcards import Key, Patterns
from ..messages import Remark, listing
from ..words.labels import Mappings, named_input
from ..words.numbers import spelling
from ..words.units import Unit
from ..words.vocabulary import is_heading, letters_of
from .columns import FLAGS, Column, Layer, find_decimal, read_columns, read_values


def _rearranged(column: Column, rows: Any, **changes: Any) -> Column:
    """The column with, for each plant, the cell of one of its rows; -1 is none."""
    found = rows >= 0
    bad = np.flatnonzero(np.isin(rows, list(column.problems))).tolist()
    return replace(
        column,
        cells=[column.cells[row] if row >= 0 else "" for row in rows.tolist()],
        values=np.where(found, column.values[rows], np.nan),
        given=found & column.given[rows],
        dashes=found & column.dashes[rows],
        used=np.zeros(rows.size, dtype=bool),
        problems={number: column.problems[rows[number]] for number in bad},
        **changes,
    )


def supplied(values: Mapping[str, Any], layer: Layer, count: int, mark: str) -> list[Column]:
    """A column for each `INPUT=VALUE`. The unit may stand with either."""
    columns = []
    for name, value in values.items():
        cell = value.item() if isinstance(value, np.generic) else value
        text = f"{FLAGS[layer]} {name}={text_of(cell)}"
        label = named_input(text, name)._replace(sure=True, broad=False)
        parts = spelling(cell) if isinstance(cell, str) else None
        try:
            if is_blank(cell) or not isinstance(cell, str | float | int):
                raise InputError("it needs one value")
            if label.form.name == "lcoe":
                raise InputError("the LCOE is a result, not an input")
            is_text = label.form.name == "depreciation"
            own = parts.unit.text if parts else ""
            form, unit = (label.form, Unit()) if is_text else label.resolve(own)
            label = label._replace(forced=unit.is_stated)
            column = Column(text, label, form, unit, [cell], lambda _: FLAGS[layer], layer=layer)
            column.factor = form.factor(unit)
            read_values(column, mark)
            if column.problems:
                raise column.problems[0]
        except InputError as error:
            raise InputError(f"{text}: {error}") from None
        columns.append(_rearranged(column, np.zeros(count, dtype=int)))
    return columns


def _shared_places(main: Layout, other: Layout, mapping: Mappings) -> list[tuple[int, int]]:
    """Pairs of places with the same heading; or else the two that hold the names."""

    def keys(layout: Layout) -> dict[str, int]:
        places = [p for p in layout.others() if not is_heading(layout.heading(p), "note")]
        return {letters_of(layout.heading(p)): p for p in places if layout.heading(p)}

    ours, theirs = keys(main), keys(other)
    pairs = [(ours[heading], place) for heading, place in theirs.items() if heading in ours]
    name, their_name = name_place(main, mapping), name_place(other, mapping)
    if name is None or their_name is None or any(name == a or their_name == b for a, b in pairs):
        return pairs
    return [*pairs, (name, their_name)]


def _rows_for(main: Layout, other: Layout, mapping: Mappings) -> tuple[Any, str]:
    """For each plant, its row of the other table or -1; and what they were matched by."""
    source, name = other.source.name, name_place(main, mapping)
    pairs = _shared_places(main, other, mapping)
    if not pairs:
        raise InputError(f"--with: {source} shares no column, and no names, with the plants")
    shared = listing([f"'{other.heading(place) or 'name'}'" for _, place in pairs])
    rows: dict[Key, int] = {}
    for row, key in enumerate(
        zip(*(map(key_text, other.column(b)) for _, b in pairs), strict=True)
    ):
        if key in rows:
            lines = other.line_names([other.plants[rows[key]], other.plants[row]])
            raise InputError(f"--with: {source}: {lines} have the same {shared}, {show(key[0])}")
        rows[key] = row
    # A plant answers to its own name, "Gas (North)", before the one that it shares.
    full = [names_of(main, name) if a == name else main.column(a) for a, _ in pairs]
    patterns, found = Patterns(rows), []
    for both in zip(
        zip(*full, strict=True), zip(*(main.column(a) for a, _ in pairs), strict=True), strict=True
    ):
        matches = [m for key in both for m in patterns.matching(tuple(map(key_text, key)))]
        best = min(matches, key=lambda key: key.count("*"), default=None)
        found.append(-1 if best is None else rows[best])
    if max(found) < 0:
        raise InputError(f"--with: no plant has the {shared} of any row of {source}")
    return np.array(found), shared


def joined(
    main: Layout, source: Rows, mapping: Mappings, decimal: str | None
) -> tuple[Layout, list[Column], list[Remark]]:
    """The inputs of another table, lined up with the plants."""
    other = find_layout(source, mapping)
    if not other.plants or not other.labels:
        raise InputError(f"--with: {source.name} has no values under known labels. {NAME_THEM}")
    rows, shared = _rows_for(main, other, mapping)
    name, columns = PurePath(source.name).name, []
    for column in read_columns(other, decimal or find_decimal(other)):

        def where(number: int, column: Column = column) -> str:
            return f"{name}, {column.where(rows[number])}" if rows[number] >= 0 else name

        fault = column.fault and column.fault._replace(cause=f"{name}, {column.fault.cause}")
        changes = {"where": where, "layer": Layer.JOINED, "place": -1, "fault": fault}
        columns.append(_rearranged(column, rows, heading=f"{name}, {column.heading}", **changes))
    return other, columns, [Remark(f"{name} has no row with the same {shared}", plants=rows < 0)]
