"""Typed results: their labels, by which worksheets show them as grids, and their tables."""

import html
from collections.abc import Iterator, Mapping
from dataclasses import field, fields
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

_ROWS_SHOWN = 120


def _cell(value: Any, tag: str = "td") -> str:
    is_blank = value is None or value is np.ma.masked
    text = "" if is_blank else f"{value:,.6g}" if isinstance(value, float) else str(value)
    return f"<{tag}>{html.escape(text)}</{tag}>"


class Labelled(NamedTuple):
    """One figure or column of a result, with what `labelled` says of it."""

    name: str
    label: str
    value: Any
    about: Mapping[str, Any]


def labelled_values(result: Any) -> Iterator[Labelled]:
    """The fields that are shown. A label with `{}` is that of several, numbered from 1."""
    for each in (each for each in fields(result) if "label" in each.metadata):
        label, value = each.metadata["label"], getattr(result, each.name)
        if "{}" not in label:
            yield Labelled(each.name, label, value, each.metadata)
            continue
        for number, item in enumerate(value, 1):
            yield Labelled(f"{each.name}_{number}", label.format(number), item, each.metadata)


class Tabular:
    """A result that can be a DataFrame, and that a notebook shows as a table."""

    def _table(self) -> tuple[dict[str, Any], dict[Any, Any]]:
        """Its single figures and its columns. Figures alone make a table of one row."""
        figures: dict[str, Any] = {}
        columns: dict[Any, Any] = {}
        for name, _, value, about in labelled_values(self):
            if across := about["across"]:
                columns |= zip(getattr(self, across).tolist(), value.T, strict=True)
            elif isinstance(value, np.ndarray | tuple):
                columns[name] = value if isinstance(value, tuple) else value.ravel()
            else:
                figures[name] = value
        return (figures, columns) if columns else ({}, {k: [v] for k, v in figures.items()})

    def to_frame(self) -> Any:
        """A pandas DataFrame of its columns, with its single figures in `attrs`."""
        figures, columns = self._table()
        frame = import_module("pandas").DataFrame(columns)
        frame.attrs.update(figures)
        return frame

    def _repr_html_(self) -> str:
        figures, columns = self._table()
        above = "".join(f"<tr>{_cell(k, 'th')}{_cell(v)}</tr>" for k, v in figures.items())
        shown = zip(*(column[:_ROWS_SHOWN] for column in columns.values()), strict=True)
        rows = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in shown)
        head = "".join(_cell(label, "th") for label in columns)
        more = len(next(iter(columns.values()))) - _ROWS_SHOWN
        table = f"<table><tr>{head}</tr>{rows}</table>" + f"<p>and {more:,} more</p>" * (more > 0)
        return f"<table>{above}</table>" * bool(above) + table


def labelled(label: str, *, refused: str = "", across: str = "", block: int = 0) -> Any:
    """A field shown under `label`.

    `refused` is the reason for a masked value that is a refusal, and not just an empty place.
    `across` names the field that heads the columns of a two-way field. Single figures of a later
    `block` stand to the right of the first, so that they move nothing down.
    """
    return field(metadata={"label": label, "refused": refused, "across": across, "block": block})


def unlabelled() -> Any:
    """A field for Python alone, too large to show."""
    return field(repr=False)
