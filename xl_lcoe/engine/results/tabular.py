"""The labels of a result's fields, by which worksheets, pandas and notebooks show it as a table."""

import html
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import field, fields
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..values import AnyValue

if TYPE_CHECKING:
    from pandas import DataFrame

_ROWS_SHOWN = 120


def _html_cell(value: object, tag: str = "td") -> str:
    if value is None or value is np.ma.masked:
        text = ""
    elif isinstance(value, float):
        text = f"{value:,.6g}"
    else:
        text = str(value)
    return f"<{tag}>{html.escape(text)}</{tag}>"


class Labelled(NamedTuple):
    """One figure or column of a result. `about` holds the keywords of `labelled`."""

    name: str
    label: str
    value: AnyValue
    about: Mapping[str, AnyValue]


def labelled_values(result: AnyValue) -> Iterator[Labelled]:
    """The fields that are shown. One whose label has `{}` holds several, numbered from 1."""
    for each in fields(result):
        if "label" not in each.metadata:
            continue
        label, value = each.metadata["label"], getattr(result, each.name)
        if "{}" not in label:
            yield Labelled(each.name, label, value, each.metadata)
            continue
        for number, item in enumerate(value, 1):
            yield Labelled(f"{each.name}_{number}", label.format(number), item, each.metadata)


class Tabular:
    """A result that can be a DataFrame, and that a notebook shows as a table."""

    def _table(self) -> tuple[dict[str, AnyValue], dict[Hashable, AnyValue]]:
        """Its single figures and its columns. Figures alone make a table of one row."""
        figures: dict[str, AnyValue] = {}
        columns: dict[Hashable, AnyValue] = {}
        for name, _, value, about in labelled_values(self):
            if across := about["across"]:
                columns |= zip(getattr(self, across).tolist(), value.T, strict=True)
            elif isinstance(value, np.ndarray):
                columns[name] = value.ravel()
            elif isinstance(value, tuple):
                columns[name] = value
            else:
                figures[name] = value
        if not columns:
            return {}, {name: [value] for name, value in figures.items()}
        return figures, columns

    def to_frame(self) -> "DataFrame":
        """A pandas DataFrame of its columns, with its single figures in `attrs`."""
        import pandas

        figures, columns = self._table()
        frame = pandas.DataFrame(columns)
        frame.attrs.update(figures.items())
        return frame

    def _repr_html_(self) -> str:
        figures, columns = self._table()
        parts = []
        if figures:
            lines = "".join(
                f"<tr>{_html_cell(name, 'th')}{_html_cell(value)}</tr>"
                for name, value in figures.items()
            )
            parts.append(f"<table>{lines}</table>")
        head = "".join(_html_cell(label, "th") for label in columns)
        shown = zip(*(column[:_ROWS_SHOWN] for column in columns.values()), strict=True)
        rows = "".join(f"<tr>{''.join(map(_html_cell, row))}</tr>" for row in shown)
        parts.append(f"<table><tr>{head}</tr>{rows}</table>")
        row_count = len(next(iter(columns.values())))
        if row_count > _ROWS_SHOWN:
            parts.append(f"<p>and {row_count - _ROWS_SHOWN:,} more</p>")
        return "".join(parts)


def labelled(label: str, *, refused: str = "", across: str = "", block: int = 0) -> AnyValue:
    """A field shown under `label`.

    `refused` is the reason for a masked value that is a refusal, and not just an empty place.
    `across` names the field that heads the columns of a two-way field. Single figures of a later
    `block` stand to the right of the first, so that they move nothing down.
    """
    return field(metadata={"label": label, "refused": refused, "across": across, "block": block})


def unlabelled() -> AnyValue:
    """A field for Python alone, too large to show."""
    return field(repr=False)
