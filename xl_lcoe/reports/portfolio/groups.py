"""The groups and the years by which a summary shows many plants."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...engine.errors import InputError, show, suggest
from ...inputs.plant_table import PlantTable
from ...inputs.words.cells import YEAR, tidy
from ...inputs.words.vocabulary import is_heading, letters_of, listed_phrases, words

MOST_PLANTS_LISTED = 21  # on a summary, one by one
_MOST_GROUPS = 40
_MOST_DIFFERENT_YEARS = 60
_AFTER_THE_FIRST_PART = re.compile(r" [(/–-].*", re.DOTALL)  # as in "Solar - Class 1"
_YEAR_IN_NAME = re.compile(r"(?:^|[(/,] ?| )((?:19|20)\d\d)(?=$|[),]| /)")


class Groups(NamedTuple):
    """`by` says what the plants are grouped by, and `labels` has each plant's group."""

    by: str
    labels: list[str]

    @property
    def size(self) -> int:
        """The number of groups."""
        return len(set(self.labels))


def _by_cells(by: str, cells: Sequence[object]) -> Groups:
    """Labels that differ only in case make one group, as they do to a formula."""
    first_spellings: dict[str, str] = {}
    label_by_cell = {}
    for cell in dict.fromkeys(cells):
        text = tidy(cell) or "Not stated"
        label_by_cell[cell] = first_spellings.setdefault(text.lower(), text)
    return Groups(by, [label_by_cell[cell] for cell in cells])


def _by_first_part_of_name(by: str, table: PlantTable) -> Groups:
    return _by_cells(by, [_AFTER_THE_FIRST_PART.sub("", name) for name in table.names])


def _as_asked(table: PlantTable, asked: str) -> Groups:
    name_labels = [reading.label for reading in table.readings if reading.input == "name"]
    by_letters = {letters_of(label): label for label in (*name_labels, *table.others)}
    label = by_letters.get(letters_of(asked))
    if label is None:
        hint = suggest(asked, by_letters.values()) or " It takes a column that is not an input."
        raise InputError(f"--group: {table.source} has no column {show(asked)}.{hint}")
    if label in name_labels:
        groups = _by_first_part_of_name(label, table)
    else:
        groups = _by_cells(label, table.others[label])
    if groups.size > _MOST_GROUPS:
        raise InputError(
            f"--group: {show(label)} makes {groups.size:,} groups, and a summary has room for"
            f" {_MOST_GROUPS}: choose another column"
        )
    return groups


def _likely_groupings(table: PlantTable) -> Iterator[Groups]:
    technology_labels = listed_phrases("headings", "technology")
    for label, cells in table.others.items():
        if " ".join(words(label)) in technology_labels:
            yield _by_cells(label, cells)
    if len(table) > MOST_PLANTS_LISTED:
        yield _by_first_part_of_name("the first part of the name", table)


def groups_of(table: PlantTable, asked: str | None) -> Groups | None:
    """Group by the column asked for; or else by technology, or by the first part of many names."""
    if asked is not None:
        return _as_asked(table, asked)
    most = min(_MOST_GROUPS, len(table) // 2)
    return next((groups for groups in _likely_groupings(table) if 1 < groups.size <= most), None)


def _year_in(name: str) -> str:
    match = _YEAR_IN_NAME.search(name)
    return match[1] if match else ""


def _likely_years(table: PlantTable) -> Iterator[list[str]]:
    for label, cells in table.others.items():
        mentions_year = not listed_phrases("headings", "year").isdisjoint(words(label))
        if mentions_year and not is_heading(label, "note"):
            yield [tidy(cell).removesuffix(".0") for cell in cells]
    if _year_in(table.names[0]):
        yield [_year_in(name) for name in table.names]


def years_of(table: PlantTable) -> list[float] | None:
    """Each plant's year, from a column or from its name, if all have one and they differ."""
    for texts in _likely_years(table):
        distinct = set(texts)
        if 1 < len(distinct) <= _MOST_DIFFERENT_YEARS and all(map(YEAR.fullmatch, distinct)):
            return [float(text) for text in texts]
    return None
