"""The sheet Bridge: how much each input adds on the way from one plant's LCOE to another's."""

from typing import NamedTuple

import numpy as np

from ...books.kit import style
from ...books.kit.book import Book
from ...books.kit.charts import Axis, ChartSeries, bars
from ...books.kit.columns import Column, text_column
from ...books.kit.references import F
from ...books.kit.units import CHOICES, SHOWN
from ...engine.arguments.plant import Plant
from ...engine.maths.sensitivity import lcoe_bridge
from .input_rows import SNAPSHOT_NOTE, input_formats, input_labels, unit_column


class _BarPiece(NamedTuple):
    """One of the stacked series that make the floating bars."""

    key: str
    label: str
    formula: str
    colour: int


def _is_first_or_last(table_key: str) -> str:
    """A formula for whether a row holds one of the two LCOEs, and not a change."""
    return f"OR(ROW()=ROW([{table_key}.amount@0]),ROW()=ROW([{table_key}.amount@-1]))"


def _bar_pieces(goes_below_zero: bool) -> list[_BarPiece]:
    """A floating bar stands on an unseen one. If it crosses zero, it is drawn in two parts."""
    is_end = _is_first_or_last("floats")
    top = "MAX([level],[level]-[amount])"
    bottom = "MIN([level],[level]-[amount])"
    above = f"(MAX({top},0)-MAX({bottom},0))"
    below = f"(MIN({bottom},0)-MIN({top},0))"
    pieces = [
        _BarPiece("base", "Under the bar", f"MAX({bottom},0)+MIN({top},0)", colour=0),
        _BarPiece("end", "LCOE", f"IF({is_end},[amount],0)", colour=0),
        _BarPiece("rise", "Rise", f"IF({is_end},0,([amount]>0)*{above})", colour=4),
        _BarPiece("fall", "Fall", f"IF({is_end},0,([amount]<0)*{above})", colour=2),
    ]
    if goes_below_zero:
        pieces.append(_BarPiece("under", "Change below zero", f"IF({is_end},0,{below})", colour=5))
    return pieces


def _add_floats(book: Book, amounts: list[float]) -> list[ChartSeries]:
    """Add the table behind the chart, and return its series."""
    pieces = _bar_pieces(goes_below_zero=np.cumsum(amounts[:-1]).min() < 0)
    columns = [
        text_column("label", "Step", F("[bridge.label@]")),
        Column("amount", "Amount", F("[bridge.amount@]"), SHOWN, style.PRICE),
        Column("level", "Running", F("[bridge.level@]"), SHOWN, style.PRICE),
    ]
    series = []
    for key, label, formula, colour in pieces:
        columns.append(Column(key, label, F(formula), SHOWN, style.PRICE))
        look = "hidden" if key == "base" else "line"
        series.append(ChartSeries(label, f"floats.{key}", look=look, colour=colour))
    book.backing.heading("The bridge", len(columns))
    book.backing.table("floats", columns, len(amounts))
    return series


def _values_column(label: str, plant: Plant, names: list[str]) -> Column:
    """A plant's inputs. The first row and the last hold the LCOEs, and so have none."""
    values = [None, *(getattr(plant, name) for name in names)]
    return Column(label, label, values, format=["0", *input_formats(names), "0"])


def add_bridge(book: Book, name: str, plant: Plant, other_name: str, other: Plant) -> None:
    found = lcoe_bridge(plant, other)
    largest_first = np.argsort(-np.abs(found.change), kind="stable").tolist()
    inputs = [found.input[number] for number in largest_first]
    amounts = [found.start, *found.change[largest_first].tolist(), found.end]
    shown = [amount * CHOICES[book.money.unit] for amount in amounts]
    running = F(f"[amount]+IF({_is_first_or_last('bridge')},0,[level-1])")
    columns = [
        text_column("label", "Step", [name, *input_labels(inputs), other_name], "wrapped"),
        unit_column(["", *inputs]),
        _values_column("From", plant, inputs),
        _values_column("To", other, inputs),
        Column("amount", "LCOE or change", shown, SHOWN, style.PRICE, look="result"),
        Column("level", "Running", running, SHOWN, style.PRICE, first=F("[amount]")),
    ]

    subtitle = (
        f"{SNAPSHOT_NOTE} Each share is the input's effect averaged over every order of change"
        " (Shapley)."
    )
    page = book.page("Bridge", f"From {name} to {other_name}", subtitle, [34, 14, *[15] * 6])
    series = _add_floats(book, amounts)
    page.move(26)
    page.table("bridge", columns)
    bars(
        page,
        "A5:H24",
        title="Bridge between the two LCOEs",
        categories="bridge.label",
        series=series,
        x=Axis(""),
        y=Axis(SHOWN),
        stacked=True,
    )
