"""Line the rows of another table up with the plants."""

import numpy as np

from ...engine.errors import InputError, show
from ...engine.values import Indices
from ..formats.rows import TableCells
from ..messages import listing
from ..words.labels import Mappings
from ..words.vocabulary import is_heading, letters_of
from .names import key_text, name_place, name_rank, names_of
from .positions import Layout
from .wildcards import WILDCARD, Key, Patterns


def _shared_places(main: Layout, other: Layout, mapping: Mappings) -> list[tuple[int, int]]:
    """Pairs of places with the same heading, and the two that hold the names."""

    def keys(layout: Layout) -> dict[str, int]:
        places = [p for p in layout.others() if not is_heading(layout.heading(p), "note")]
        return {letters_of(layout.heading(p)): p for p in places if layout.heading(p)}

    ours, theirs = keys(main), keys(other)
    pairs = [(ours[heading], place) for heading, place in theirs.items() if heading in ours]
    our_name, their_name = main.name, name_place(other, mapping)
    if our_name is None or their_name is None:
        return pairs
    if any(our_place == our_name or their_place == their_name for our_place, their_place in pairs):
        return pairs
    # The heading over a lone column of values, such as "Value", names no plant.
    is_lone = len(other.plants) <= 1
    if is_lone and name_rank(other.heading(their_name), {}, loosely=True) is None:
        return pairs
    return [*pairs, (our_name, their_name)]


def _rows_by_key(other: Layout, places: list[int], shared: str) -> dict[Key, int]:
    """Each row of a joined table, by its cells at some places, whose labels are `shared`."""
    rows: dict[Key, int] = {}
    for row, key in enumerate(_keys([other.column(place) for place in places])):
        if key in rows:
            lines = other.line_names([other.plants[rows[key]], other.plants[row]])
            raise InputError(
                f"--with: {other.source.name}: {lines} have the same {shared}, {show(key[0])}"
            )
        rows[key] = row
    return rows


def _keys(columns: list[TableCells]) -> list[Key]:
    return [tuple(map(key_text, cells)) for cells in zip(*columns, strict=True)]


def rows_for(main: Layout, other: Layout, mapping: Mappings) -> tuple[Indices, str]:
    """For each plant, its row of the other table or -1; and what they were matched by."""
    source = other.source.name
    pairs = _shared_places(main, other, mapping)
    if not pairs and len(other.plants) == 1:
        return np.zeros(len(main.plants), dtype=np.intp), ""
    if not pairs:
        raise InputError(
            f"--with: {source} has no names or other column in common with the plants: add one by"
            " which to match its rows"
        )
    ours = [place for place, _ in pairs]
    theirs = [place for _, place in pairs]
    shared = listing([f"'{other.heading(place) or 'name'}'" for place in theirs])
    rows = _rows_by_key(other, theirs, shared)
    # A plant answers to its full name, "Gas (North)", before the one that it shares.
    full_keys = _keys([names_of(main) if p == main.name else main.column(p) for p in ours])
    plain_keys = _keys([main.column(place) for place in ours])
    patterns = Patterns(rows)
    found = []
    for full, plain in zip(full_keys, plain_keys, strict=True):
        matches = [*patterns.matching(full), *patterns.matching(plain)]
        best = min(matches, key=lambda key: key.count(WILDCARD), default=None)
        found.append(-1 if best is None else rows[best])
    if max(found) < 0:
        raise InputError(f"--with: no plant has the {shared} of any row of {source}")
    return np.array(found), shared
