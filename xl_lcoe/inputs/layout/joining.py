"""Line the rows of another table up with the plants."""

from typing import Any

import numpy as np

from ...engine.errors import InputError, show
from ..messages import listing
from ..words.labels import Mappings
from ..words.vocabulary import is_heading, letters_of
from .lines import Layout
from .names import key_text, name_place, name_rank, names_of
from .wildcards import ANY, Key, Patterns


def _shared_places(main: Layout, other: Layout, mapping: Mappings) -> list[tuple[int, int]]:
    """Pairs of places with the same heading, and the two that hold the names."""

    def keys(layout: Layout) -> dict[str, int]:
        places = [p for p in layout.others() if not is_heading(layout.heading(p), "note")]
        return {letters_of(layout.heading(p)): p for p in places if layout.heading(p)}

    ours, theirs = keys(main), keys(other)
    pairs = [(ours[heading], place) for heading, place in theirs.items() if heading in ours]
    name, their_name = main.name, name_place(other, mapping)
    if name is None or their_name is None or any(name == a or their_name == b for a, b in pairs):
        return pairs
    # The heading over a lone column of values, such as "Value", names no plant.
    is_named = len(other.plants) > 1 or name_rank(other.heading(their_name), {}, True) is not None
    return [*pairs, (name, their_name)] if is_named else pairs


def rows_for(main: Layout, other: Layout, mapping: Mappings) -> tuple[Any, str]:
    """For each plant, its row of the other table or -1; and what they were matched by."""
    source, pairs = other.source.name, _shared_places(main, other, mapping)
    if not pairs and len(other.plants) == 1:
        return np.zeros(len(main.plants), dtype=int), ""
    if not pairs:
        raise InputError(f"--with: {source} shares no column, and no names, with the plants")
    shared = listing([f"'{other.heading(place) or 'name'}'" for _, place in pairs])
    rows: dict[Key, int] = {}
    keys = zip(*(map(key_text, other.column(theirs)) for _, theirs in pairs), strict=True)
    for row, key in enumerate(keys):
        if key in rows:
            lines = other.line_names([other.plants[rows[key]], other.plants[row]])
            raise InputError(f"--with: {source}: {lines} have the same {shared}, {show(key[0])}")
        rows[key] = row
    # A plant answers to its own name, "Gas (North)", before the one that it shares.
    full = [names_of(main) if ours == main.name else main.column(ours) for ours, _ in pairs]
    plain = [main.column(ours) for ours, _ in pairs]
    patterns, found = Patterns(rows), []
    for both in zip(zip(*full, strict=True), zip(*plain, strict=True), strict=True):
        matches = [m for key in both for m in patterns.matching(tuple(map(key_text, key)))]
        best = min(matches, key=lambda key: key.count(ANY), default=None)
        found.append(-1 if best is None else rows[best])
    if max(found) < 0:
        raise InputError(f"--with: no plant has the {shared} of any row of {source}")
    return np.array(found), shared
