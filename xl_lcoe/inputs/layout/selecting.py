"""The choice of some of a table's plants, with `--where`."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...engine.errors import InputError, show
from ..messages import did_you_mean
from ..words.cells import YEAR, tidy
from ..words.vocabulary import is_heading, letters_of
from .names import heading_mentions, key_text, name_rank, names_of
from .positions import Layout


def _places_of_years(layout: Layout) -> list[int]:
    """Those whose label speaks of a year, or else those that have years and no label."""
    others = layout.others()
    if labelled := [place for place in others if heading_mentions(layout, place, "year")]:
        return labelled
    return [
        place
        for place in others
        if not layout.heading(place)
        and any(YEAR.fullmatch(tidy(cell)) for cell in layout.column(place))
    ]


def _places_called(layout: Layout, label: str) -> list[int]:
    """The places with a label. Any usual word for the names, or for the year, finds those too."""
    wanted = letters_of(label)
    found = [
        p for p in layout.places if letters_of(layout.heading(p)) == wanted and layout.holds(p)
    ]
    if found:
        return found
    means_names = wanted != "scenario" and name_rank(label, {}, loosely=True) is not None
    if means_names and layout.name is not None:
        return [layout.name]
    return _places_of_years(layout) if is_heading(label, "year") else []


def _place_called(layout: Layout, label: str) -> int:
    found = _places_called(layout, label)
    if len(found) != 1:
        headings = [layout.heading(place) for place in found or layout.keys or layout.others()]
        hint = did_you_mean(label, headings, most=12)
        amount = "several columns" if found else "no column"
        raise InputError(f"--where: {layout.source.name} has {amount} {show(label)}.{hint}")
    return found[0]


def _values_in(asked: str, known: set[str]) -> list[str]:
    """A text split at its commas, unless the whole of it is a known value."""
    if key_text(asked) in known:
        return [asked]
    return next(csv.reader([tidy(asked)], skipinitialspace=True))


def _meeting(layout: Layout, label: str, asked: str | Sequence[str]) -> set[int]:
    """The positions of the plants that have one of the values under a label."""
    place = _place_called(layout, label)
    cells = [key_text(cell) for cell in layout.column(place)]
    # A plant also answers to its full name, such as "Gas (North)".
    full = [key_text(name) for name in names_of(layout)] if place == layout.name else cells
    known = {*cells, *full}
    values = _values_in(asked, known) if isinstance(asked, str) else asked
    for value in values:
        if key_text(value) not in known:
            there = list(dict.fromkeys(filter(None, map(tidy, layout.column(place)))))
            hint = did_you_mean(value, there, most=8)
            raise InputError(f"--where: no {label} in {layout.source.name} is {show(value)}.{hint}")
    wanted = {key_text(value) for value in values}
    return {number for number, cell in enumerate(cells) if cell in wanted or full[number] in wanted}


def selected(layout: Layout, where: Mapping[str, str | Sequence[str]]) -> Layout:
    """The layout with only the plants that have, under each label, one of its values."""
    chosen = set(range(len(layout.plants)))
    for label, asked in where.items():
        chosen &= _meeting(layout, label, asked)
    if not chosen:
        raise InputError(f"--where: no plant in {layout.source.name} meets every condition")
    return replace(layout, plants=[layout.plants[number] for number in sorted(chosen)])
