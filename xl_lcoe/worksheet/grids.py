"""Lay the engine's typed results out as labelled grids."""

from itertools import chain, zip_longest
from typing import Any

import numpy as np

from ..engine.results.tabular import labelled_values
from ..xlsx.cells import CellError
from .arguments import Refusal

NOT_GIVEN = "n/a"


def plain(value: Any) -> Any:
    """A value as a cell holds it: every number is a float."""
    return float(value) if type(value) is int else value


def _column(values: Any, refused: str) -> list[Any]:
    hole = Refusal(CellError.NUM, refused) if refused else ""
    listed = values.tolist() if isinstance(values, np.ndarray) else values
    return [hole if value is None else plain(value) for value in listed]


def table_grid(result: Any) -> list[list[Any]]:
    """Single figures as label and value, then a blank row, then the columns under their labels."""
    if isinstance(result, np.ndarray):
        return [[value] for value in result.tolist()]
    blocks: dict[int, list[list[Any]]] = {}
    columns = []
    for _, label, value, about in labelled_values(result):
        if about["across"]:
            heads = getattr(result, about["across"]).tolist()
            pairs = zip(heads, value.T, strict=True)
            columns += [[head, *_column(column, about["refused"])] for head, column in pairs]
        elif isinstance(value, np.ndarray | tuple):
            columns.append([label, *_column(value, about["refused"])])
        else:
            figure = [label, NOT_GIVEN if value is None else plain(value), ""]
            blocks.setdefault(about["block"], []).append(figure)
    beside = zip_longest(*blocks.values(), fillvalue=["", "", ""])
    figures = [list(chain(*line))[:-1] for line in beside]
    gap: list[list[Any]] = [[]] if figures and columns else []
    rows = [*figures, *gap, *map(list, zip(*columns, strict=True))]
    width = max(map(len, rows))
    return [row + [""] * (width - len(row)) for row in rows]
