"""Lay out a result of the engine that is a table as a labelled grid."""

from collections import defaultdict
from itertools import zip_longest
from typing import TypeAlias

import numpy as np

from ..engine.results.tabular import labelled_values
from ..engine.values import AnyValue
from ..xlsx.cells import Cell, CellError
from .given import Refusal

ResultGrid: TypeAlias = list[list[Cell | Refusal]]
NOT_GIVEN = "n/a"


def _as_cell(value: Cell) -> Cell:
    """A value as a cell holds it: every number is a float."""
    return float(value) if type(value) is int else value


def _column(head: Cell, values: AnyValue, why_missing: str) -> list[Cell | Refusal]:
    """A column under its head. A missing value is a refusal if it has a reason, and else empty."""
    missing = Refusal(CellError.NUM, why_missing) if why_missing else ""
    listed = values.tolist() if isinstance(values, np.ndarray) else values
    return [head, *(missing if value is None else _as_cell(value) for value in listed)]


def _side_by_side(blocks: list[ResultGrid]) -> ResultGrid:
    """Blocks of labels and values, with an empty column between each two."""
    no_figure: list[Cell | Refusal] = ["", ""]
    rows = []
    for first, *others in zip_longest(*blocks, fillvalue=no_figure):
        row = list(first)
        for pair in others:
            row += ["", *pair]
        rows.append(row)
    return rows


def table_grid(result: object) -> ResultGrid:
    """Single figures as label and value, then a blank row, then the columns under their labels."""
    if isinstance(result, np.ndarray):
        return [[value] for value in result.tolist()]
    figures_by_block: dict[int, ResultGrid] = defaultdict(list)
    columns = []
    for _, label, value, about in labelled_values(result):
        if about["across"]:  # a two-way field, whose columns another field heads
            heads = getattr(result, about["across"]).tolist()
            for head, values in zip(heads, value.T, strict=True):
                columns.append(_column(head, values, about["refused"]))
        elif isinstance(value, np.ndarray | tuple):
            columns.append(_column(label, value, about["refused"]))
        else:
            figure = NOT_GIVEN if value is None else _as_cell(value)
            figures_by_block[about["block"]].append([label, figure])

    rows = _side_by_side(list(figures_by_block.values()))
    if rows and columns:
        rows.append([])
    rows += [list(row) for row in zip(*columns, strict=True)]
    width = max(map(len, rows))
    return [[*row, *[""] * (width - len(row))] for row in rows]
