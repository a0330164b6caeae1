"""The groups and the years by which a summary shows many plants."""

import re
from typing import NamedTuple

from ..engine.errors import InputError, show, suggest
from ..inputs.plant_file import PlantTable
from ..inputs.words.cells import YEAR, tidy
from ..inputs.words.vocabulary import is_heading, letters_of, terms, words

MOST_LISTED, MOST_GROUPS = 21, 40
_FIRST_PART = re.compile(r" [(/–-].*", re.DOTALL)
_YEAR_IN_NAME = re.compile(r"(?:^|[(/,] ?| )((?:19|20)\d\d)(?=$|[),]| /)")


class Groups(NamedTuple):
    """`by` says what they are, and `labels` has each plant's."""

    by: str
    labels: list[str]


def _tidied(by: str, cells: list[object]) -> Groups:
    """Labels that differ only in case are one, as they are to a formula."""
    first: dict[str, str] = {}
    texts = {cell: tidy(cell) or "Not stated" for cell in dict.fromkeys(cells)}
    labels = {cell: first.setdefault(text.lower(), text) for cell, text in texts.items()}
    return Groups(by, [labels[cell] for cell in cells])


def _by_name(table: PlantTable, by: str) -> Groups:
    return _tidied(by, [_FIRST_PART.sub("", name) for name in table.names])


def groups_of(table: PlantTable, asked: str | None) -> Groups | None:
    """As asked; or else by a column of technologies, or by the first part of many names."""
    if asked is not None:
        naming = [reading.label for reading in table.readings if reading.input == "name"]
        labels = {letters_of(label): label for label in (*naming, *table.others)}
        if (label := labels.get(letters_of(asked))) is None:
            hint = suggest(asked, labels.values()) or " It takes a column that is not an input."
            raise InputError(f"--group: {table.source} has no column {show(asked)}.{hint}")
        found = _by_name(table, label) if label in naming else _tidied(label, table.others[label])
        if (count := len(set(found.labels))) > MOST_GROUPS:
            raise InputError(f"--group: {show(label)} makes {count:,} groups; {MOST_GROUPS} fit")
        return found
    kinds = terms("headings", "technology")
    columns = (label for label in table.others if " ".join(words(label)) in kinds)
    candidates = [_tidied(label, table.others[label]) for label in columns]
    candidates += (
        [_by_name(table, "the first part of the name")] if len(table) > MOST_LISTED else []
    )
    most = min(MOST_GROUPS, len(table) // 2)
    return next((each for each in candidates if 1 < len(set(each.labels)) <= most), None)


def years_of(table: PlantTable) -> list[float] | None:
    """From a column of years, or from the names, if every plant has one and they differ."""
    columns = [
        [tidy(cell).removesuffix(".0") for cell in cells]
        for label, cells in table.others.items()
        if not terms("headings", "year").isdisjoint(words(label)) and not is_heading(label, "note")
    ]
    if _YEAR_IN_NAME.search(table.names[0]):
        columns.append([m[1] if (m := _YEAR_IN_NAME.search(n)) else "" for n in table.names])
    for texts in columns:
        if 1 < len(distinct := set(texts)) <= 60 and all(map(YEAR.fullmatch, distinct)):
            return list(map(float, texts))
    return None
