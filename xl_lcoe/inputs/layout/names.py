"""What the plants of a table are called."""

import re
from collections import defaultdict
from difflib import get_close_matches
from itertools import pairwise

from ..words.cells import YEAR, is_blank, is_number, text_of, tidy
from ..words.labels import Mappings, mapped_as
from ..words.vocabulary import VOCABULARY, is_heading, listed_phrases, phrases, words
from .positions import Layout

_NAME_HEADINGS = phrases(VOCABULARY["headings"]["name"])


def name_rank(text: str, mapping: Mappings, *, loosely: bool = False) -> int | None:
    """How well a label suits the column of names: lower is better, and None is not at all.

    With `loosely`, as among the keys of a table in long form, some vaguer labels will do too.
    """
    if (mapped := mapped_as(text, mapping)) is not None:
        return -1 if mapped == "name" else None
    last = len(_NAME_HEADINGS)
    close = get_close_matches(" ".join(words(text)), _NAME_HEADINGS, n=1, cutoff=0.9)
    if not close:
        return last if loosely and is_heading(text, "other_name") else None
    if loosely and close[0] == "scenario":  # there, it is a case of a technology
        return last + 1
    return _NAME_HEADINGS.index(close[0])


def _is_text(layout: Layout, place: int) -> bool:
    return not all(is_number(cell) or is_blank(cell) for cell in layout.column(place))


def name_place(layout: Layout, mapping: Mappings) -> int | None:
    """The place of the plants' names: by its label, or else some text before the inputs."""
    others = layout.others()

    def best(loosely: bool) -> int | None:
        ranks = {p: name_rank(layout.heading(p), mapping, loosely=loosely) for p in others}
        ranked = [(rank, place) for place, rank in ranks.items() if rank is not None]
        return min(ranked)[1] if ranked else None

    if (place := best(layout.is_long)) is not None:
        return place
    first = min(layout.labels, default=0)
    before = [p for p in others if p < first and not mapped_as(layout.heading(p), mapping)]
    if layout.across:
        before.reverse()  # the row nearest to the inputs is the likeliest
    return next((place for place in before if _is_text(layout, place)), best(loosely=True))


def heading_mentions(layout: Layout, place: int, kind: str) -> bool:
    return not listed_phrases("headings", kind).isdisjoint(words(layout.heading(place)))


def _is_key(layout: Layout, place: int) -> bool:
    """Whether a place holds keys. "Area" may name a region, but "Area per MW" is a figure.

    A column with #N/A in it is taken for figures too.
    """
    is_word = is_heading(layout.heading(place), "key")
    return is_word or not any(is_number(c) or c == "#N/A" for c in set(layout.column(place)))


def _telling_places(layout: Layout) -> list[int]:
    """The places that may tell plants of one name apart, the likeliest first."""
    others = [p for p in layout.others() if not is_heading(layout.heading(p), "note")]
    known = [
        p
        for p in others
        if (heading_mentions(layout, p, "key") and _is_key(layout, p))
        or heading_mentions(layout, p, "year")
        or all(is_blank(cell) or YEAR.fullmatch(tidy(cell)) for cell in layout.column(p))
    ]
    first = min(layout.labels, default=0)
    heads = [p for p in others if p < first and (layout.across or _is_text(layout, p))]
    places = layout.keys
    if not places:
        places = heads if layout.across else [*known, *heads]
    return [place for place in dict.fromkeys(places) if place != layout.name]


def _details(layout: Layout, places: list[int]) -> list[list[str]]:
    """Each plant's text at each place. Across a sheet, a heading may span those below it."""
    details = [list(map(tidy, layout.column(place))) for place in places]
    if not layout.across:
        return details
    for upper, lower in pairwise(details):
        for number in range(1, len(upper)):
            if not upper[number] and lower[number] and lower[number - 1]:
                upper[number] = upper[number - 1]
    return details


def _distinctions(numbers: list[int], details: list[list[str]]) -> list[tuple[str, ...]]:
    """For each of some plants, its text in those columns of `details` that tell them apart."""
    marks: list[tuple[str, ...]] = [()] * len(numbers)
    for cells in details:
        longer = [(*mark, cells[number]) for mark, number in zip(marks, numbers, strict=True)]
        if len(set(longer)) > len(set(marks)):
            marks = longer
    return marks


def names_of(layout: Layout) -> list[str]:
    """Each plant's name. One that several share gains what tells them apart: "Gas (North)"."""
    cells = [""] * len(layout.plants) if layout.name is None else layout.column(layout.name)
    names = [text_of(cell).strip() or f"Plant {number}" for number, cell in enumerate(cells, 1)]
    if len(set(names)) == len(names) or not (places := _telling_places(layout)):
        return names
    details = _details(layout, places)
    sharing = defaultdict(list)
    for number, name in enumerate(names):
        sharing[name].append(number)
    for name, numbers in sharing.items():
        if len(numbers) == 1:
            continue
        for number, mark in zip(numbers, _distinctions(numbers, details), strict=True):
            if detail := ", ".join(part for part in mark if part and part != name):
                names[number] = f"{name} ({detail})"
    return names


def key_text(cell: object) -> str:
    """A cell as it is compared with another table's or an option's: 2030.0 is 2030."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", tidy(cell).casefold())
