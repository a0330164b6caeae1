"""What the plants of a table are called, and the choice of some of them with `--where`."""

import csv
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import pairwise

from ...engine.errors import InputError, show, suggest
from ..messages import few
from ..words.cells import YEAR, is_blank, is_number, text_of, tidy
from ..words.labels import Mappings, mapped_as
from ..words.vocabulary import VOCABULARY, is_heading, letters_of, phrases, terms, words
from .lines import Layout

_NAMES = phrases(VOCABULARY["headings"]["name"])


def name_rank(text: str, mapping: Mappings, loosely: bool = False) -> int | None:
    """How good a label is as the column of names: lower is better, None is not at all."""
    if (mapped := mapped_as(text, mapping)) is not None:
        return -1 if mapped == "name" else None
    if close := get_close_matches(" ".join(words(text)), _NAMES, n=1, cutoff=0.9):
        # Among the keys of a table in long form, a scenario is a case of a technology.
        return len(_NAMES) + 1 if loosely and close[0] == "scenario" else _NAMES.index(close[0])
    return len(_NAMES) if loosely and is_heading(text, "other_name") else None


def _is_text(layout: Layout, place: int) -> bool:
    return not all(is_number(cell) or is_blank(cell) for cell in layout.column(place))


def name_place(layout: Layout, mapping: Mappings) -> int | None:
    others = layout.others()

    def best(loosely: bool) -> int | None:
        ranks = {place: name_rank(layout.heading(place), mapping, loosely) for place in others}
        return min(((r, p) for p, r in ranks.items() if r is not None), default=(0, None))[1]

    if (place := best(layout.is_long)) is not None:
        return place
    first = min(layout.labels, default=0)
    before = [p for p in others if p < first and not mapped_as(layout.heading(p), mapping)]
    # The line nearest to labels that run down; the first one where they run across.
    texts = (p for p in (reversed(before) if layout.across else before) if _is_text(layout, p))
    return next(texts, best(True))


def _says(layout: Layout, place: int, kind: str) -> bool:
    return not terms("headings", kind).isdisjoint(words(layout.heading(place)))


def _is_key(layout: Layout, place: int) -> bool:
    """ "Area" may name a region, but "Area per MW" is a figure, and so is a column with #N/A."""
    is_word = is_heading(layout.heading(place), "key")
    return is_word or not any(is_number(c) or c == "#N/A" for c in set(layout.column(place)))


def _telling_places(layout: Layout) -> list[int]:
    """The places that may tell plants of one name apart, the likeliest first."""
    others = [p for p in layout.others() if not is_heading(layout.heading(p), "note")]
    known = [
        p
        for p in others
        if (_says(layout, p, "key") and _is_key(layout, p))
        or _says(layout, p, "year")
        or all(is_blank(cell) or YEAR.fullmatch(tidy(cell)) for cell in layout.column(p))
    ]
    first = min(layout.labels, default=0)
    heads = [p for p in others if p < first and (layout.across or _is_text(layout, p))]
    places = layout.keys or (heads if layout.across else [*known, *heads])
    return [place for place in dict.fromkeys(places) if place != layout.name]


def _details(layout: Layout, places: list[int]) -> list[list[str]]:
    """Each plant's text at each place. Across a sheet, a heading may span those below it."""
    details = [list(map(tidy, layout.column(place))) for place in places]
    for upper, lower in pairwise(details) if layout.across else ():
        for number in range(1, len(upper)):
            if not upper[number] and lower[number] and lower[number - 1]:
                upper[number] = upper[number - 1]
    return details


def names_of(layout: Layout) -> list[str]:
    """A name that several plants share gains what tells them apart: "Gas (North)"."""
    name = layout.name
    texts = [""] * len(layout.plants) if name is None else map(text_of, layout.column(name))
    names = [text.strip() or f"Plant {number}" for number, text in enumerate(texts, 1)]
    if len(set(names)) == len(names) or not (places := _telling_places(layout)):
        return names
    sharing, details = defaultdict(list), _details(layout, places)
    for number, each in enumerate(names):
        sharing[each].append(number)
    for shared, numbers in sharing.items():
        marks: list[tuple[str, ...]] = [()] * len(numbers)
        for cells in details if len(numbers) > 1 else ():
            longer = [(*mark, cells[number]) for mark, number in zip(marks, numbers, strict=True)]
            marks = longer if len(set(longer)) > len(set(marks)) else marks
        for number, mark in zip(numbers, marks, strict=True):
            detail = ", ".join(part for part in mark if part and part != shared)
            names[number] = f"{shared} ({detail})" if detail else shared
    return names


def key_text(cell: object) -> str:
    """A cell as it is compared with another table's or an option's: 2030.0 is 2030."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", tidy(cell).casefold())


def _place_called(layout: Layout, label: str) -> int:
    name = layout.name
    places = [place for place in range(len(layout.lines[layout.header])) if layout.holds(place)]
    found = [p for p in places if letters_of(layout.heading(p)) == letters_of(label)]
    if not found and name is not None and name_rank(label, {}, True) is not None:
        found = [name] if letters_of(label) != "scenario" else []
    if not found and is_heading(label, "year"):
        found = [p for p in layout.others() if _says(layout, p, "year")]
        unlabelled = (p for p in layout.others() if not layout.heading(p))
        found = found or [
            p for p in unlabelled if any(YEAR.fullmatch(tidy(c)) for c in layout.column(p))
        ]
    if len(found) != 1:
        headings = [layout.heading(place) for place in found or layout.keys or layout.others()]
        hint = suggest(label, headings) or f" It has {few(headings or ['none'], most=12)}."
        amount = "several columns" if found else "no column"
        raise InputError(f"--where: {layout.source.name} has {amount} {show(label)}.{hint}")
    return found[0]


def selected(layout: Layout, where: Mapping[str, str | Sequence[str]]) -> Layout:
    """The plants that have, under each label, one of its values. Text is split at its commas."""
    chosen = set(range(len(layout.plants)))
    for label, asked in where.items():
        place = _place_called(layout, label)
        cells = [key_text(cell) for cell in layout.column(place)]
        full = list(map(key_text, names_of(layout))) if place == layout.name else cells
        known = {*cells, *full}
        if isinstance(asked, str):
            is_one = key_text(asked) in known
            asked = [asked] if is_one else next(csv.reader([tidy(asked)], skipinitialspace=True))
        for value in asked:
            if key_text(value) not in known:
                there = list(dict.fromkeys(filter(None, map(tidy, layout.column(place)))))
                hint = suggest(value, there[:10_000]) or f" It has {few(there, most=8)}."
                raise InputError(
                    f"--where: no {label} in {layout.source.name} is {show(value)}.{hint}"
                )
        wanted = set(map(key_text, asked))
        chosen = {
            number for number in chosen if not wanted.isdisjoint((cells[number], full[number]))
        }
    if not chosen:
        raise InputError(f"--where: no plant in {layout.source.name} meets every condition")
    return replace(layout, plants=[layout.plants[number] for number in sorted(chosen)])
