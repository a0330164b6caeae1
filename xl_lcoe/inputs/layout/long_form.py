"""Tables with a row for each value (technology, parameter, value, unit), laid out by plant."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

from ...xlsx.cells import letters
from ..formats.rows import Rows, Unreadable
from ..words.cells import YEAR, is_amount, is_blank, is_number, tidy
from ..words.labels import Mappings, label_of, says
from ..words.vocabulary import is_heading
from .lines import Layout
from .names import name_rank
from .wildcards import ANY, Key, Patterns, most_specific

_SEARCHED = 50  # rows in which the header is looked for, and columns that may hold the parameter
_MOST_PARAMETERS = 5000
_CLASHES_BORNE = 0.01  # the share of rows that may be given twice before another key is sought


@dataclass
class _Shape:
    """`rows` are the numbers of the rows of data, and `columns` their cells as tidy text."""

    source: Rows
    header: int
    headings: list[str]
    rows: list[int]
    columns: list[list[str]]
    parameter: int
    values: list[int]
    unit: int | None

    @property
    def is_across(self) -> bool:
        """Whether the headings over the values are a key too, as years are."""
        return len(self.values) > 1 or bool(YEAR.fullmatch(self.headings[self.values[0]]))

    @property
    def described(self) -> list[int]:
        """The columns that may say which plant a row is about."""
        return [
            place
            for place, heading in enumerate(self.headings)
            if place not in (self.parameter, self.unit, *self.values)
            and not is_heading(heading, "note")
            and any(self.columns[place])
        ]

    def units(self) -> list[str]:
        return [""] * len(self.rows) if self.unit is None else self.columns[self.unit]


def _cell(row: list[Any], place: int) -> Any:
    return row[place] if place < len(row) else ""


def _parameter_column(rows: list[list[Any]], mapping: Mappings) -> tuple[int, set[Any]] | None:
    """The column that names most inputs, and its cells that do; or else all under "Parameter"."""
    best: tuple[int, set[Any]] = 0, set()
    unknown = None
    for place in range(min(_SEARCHED, max(map(len, rows), default=0))):
        texts = {row[place] for row in rows if place < len(row) and isinstance(row[place], str)}
        if len(texts) <= _MOST_PARAMETERS:
            known = {text for text in texts if label_of(text, mapping)}
            if not known and any(
                is_heading(row[place], "parameter") for row in rows[:1] if row[place:]
            ):
                unknown = place, texts - {rows[0][place]}
            best = max(best, (place, known), key=lambda each: len(each[1]))
    return best if best[1] else unknown if unknown and unknown[1] else None


def _value_columns(headings: list[str], parameter: int, sample: list[list[Any]]) -> list[int]:
    places = range(len(headings))
    named = [place for place in places if is_heading(headings[place], "value")]
    years = [place for place in places if YEAR.fullmatch(headings[place])]
    numeric = [
        place
        for place in places[parameter + 1 :]
        if not any(is_heading(headings[place], kind) for kind in ("note", "year", "unit"))
        and 2 * sum(is_number(_cell(row, place)) for row in sample) > len(sample)
    ]
    return named[:1] or years or numeric


def _filled_down(column: list[str]) -> list[str]:
    """A key that is written once, above blanks, as a merged cell is when saved as text."""
    is_repeated = any(one and one == other for one, other in pairwise(column))
    if not column[0] or is_repeated or 2 * column.count("") < len(column):
        return column
    last = ""
    return [last := cell or last for cell in column]


def _shape(source: Rows, mapping: Mappings) -> _Shape | None:
    cells = source.cells
    if not (found := _parameter_column(cells, mapping)):
        return None
    parameter, known = found
    first = next(number for number, row in enumerate(cells) if _cell(row, parameter) in known)
    # Of the rows above the first input, the header is the first that is about as full.
    widths = [
        sum(not is_blank(c) for c in dict.fromkeys(r)) for r in cells[: min(first, _SEARCHED)]
    ]
    header = next((n for n, width in enumerate(widths) if width >= max(3, max(widths) - 1)), None)
    if header is None:
        return None
    headings = [tidy(cell) for cell in cells[header]]
    rows = [
        number
        for number in range(header + 1, len(cells))
        if _cell(cells[number], parameter) not in ("", None, _cell(cells[header], parameter))
    ]
    sample = [cells[number] for number in rows[:1000] if cells[number][parameter] in known]
    if not rows or not (values := _value_columns(headings, parameter, sample)):
        return None
    columns = []
    for place in range(max(len(headings), parameter + 1)):
        raw = [] if place in values else [_cell(cells[number], place) for number in rows]
        texts = {cell: tidy(cell) for cell in set(raw)}
        columns.append([texts[cell] for cell in raw])
    unit = next((place for place, text in enumerate(headings) if is_heading(text, "unit")), None)
    shape = _Shape(source, header, headings, rows, columns, parameter, values, unit)
    for place in shape.described:
        columns[place] = _filled_down(columns[place])
    counts = Counter(cells[number][parameter] for number in rows)
    spellings: Counter[str] = Counter()
    for text in known:
        spellings[text.casefold()] += counts[text]
    repeated = sum(count > 1 for count in spellings.values())
    is_of_one = any(
        name_rank(headings[place], mapping, True) is not None and len(set(columns[place])) == 1
        for place in shape.described
    )
    return shape if is_of_one or repeated >= min(2, len(spellings)) else None


def _keys(shape: _Shape, mapping: Mappings) -> list[int]:
    """The fewest columns that tell the rows apart. The rest merely describe them."""

    def distinct(places: list[int]) -> int:
        columns = [shape.columns[place] for place in (*places, shape.parameter)]
        return len(set(zip(*columns, shape.units(), strict=True)))

    keys = shape.described
    ranks = {p: r for p in keys if (r := name_rank(shape.headings[p], mapping, True)) is not None}
    name = min(ranks, key=ranks.__getitem__, default=None)
    variety = {place: set(shape.columns[place]) for place in keys}
    most = distinct(keys)
    for place in sorted(keys, key=lambda place: (-len(variety[place]), -place)):
        if place == name or ANY in variety[place] or len(keys) == 1:
            continue
        rest = [key for key in keys if key != place]
        is_known = any(is_heading(shape.headings[place], kind) for kind in ("key", "year"))
        if distinct(rest) >= most * (1 if is_known else 1 - _CLASHES_BORNE):
            keys = rest
    return keys


class _Entry(NamedTuple):
    """A row of data, by its number among them."""

    number: int
    parameter: str
    place: int  # of its parameter and unit, in the new layout


def _by_key(
    shape: _Shape, keys: list[int], places: dict[tuple[str, str], int], mapping: Mappings
) -> tuple[dict[Key, list[_Entry]], set[Key]]:
    """The rows under each key, and the keys that have a capital cost."""
    capital = {
        place
        for (parameter, unit), place in places.items()
        if (label := label_of(parameter, mapping, unit)) and label.form.feeds == "capex"
    }
    groups: dict[Key, list[_Entry]] = defaultdict(list)
    named = zip(shape.columns[shape.parameter], shape.units(), strict=True)
    keyed = zip(*(shape.columns[place] for place in keys), strict=True)
    for number, (key, (parameter, unit)) in enumerate(zip(keyed, named, strict=True)):
        groups[key].append(_Entry(number, parameter, places[parameter, unit]))
    built = {key for key, rows in groups.items() if any(row.place in capital for row in rows)}
    # A blank or "default" stands for all, unless its rows describe a plant of their own.
    vague = {"", *(part for key in groups for part in key if is_heading(part, "all"))}
    for key in [k for k in groups if capital and k not in built and not vague.isdisjoint(k)]:
        groups[tuple(ANY if part in vague else part for part in key)] += groups.pop(key)
    return groups, built if capital else set(groups)


def _value(shape: _Shape, entry: _Entry, column: int) -> Any:
    row = shape.source.cells[shape.rows[entry.number]]
    if shape.source.delimited and not all(map(is_blank, row[len(shape.headings) :])):
        return Unreadable("its row has more cells than the header")
    return _cell(row, column)


def _place_values(
    shape: _Shape,
    groups: list[list[_Entry]],
    column: int,
    line: list[Any],
    origin: dict[int, tuple[int, int]],
) -> None:
    """Fill in a plant's line. `groups` start with the most specific, which beats the rest."""
    taken: set[str] = set()
    for entries in groups:
        fresh = [(e, _value(shape, e, column)) for e in entries if e.parameter not in taken]
        for entry, value in fresh:
            if is_blank(value):
                continue
            row = shape.rows[entry.number]
            if entry.place in origin and line[entry.place] != value:
                earlier = origin[entry.place][0] + 1
                value = Unreadable(f"rows {earlier} and {row + 1} give it two values")
            line[entry.place], origin[entry.place] = value, (row, column)
            taken.add(entry.parameter)


def _strays(shape: _Shape, carried: list[int], groups: dict[Key, list[_Entry]]) -> dict[str, str]:
    """The numbers that no plant's line has room for."""
    found, taken = {}, set(shape.rows)
    for place in carried:
        cells = shape.columns[place]
        varies = any(len({cells[entry.number] for entry in rows}) > 1 for rows in groups.values())
        if varies and not says(shape.headings[place], "ids") and any(map(is_amount, set(cells))):
            found[f"column {letters(place + 1)}"] = f"'{shape.headings[place]}', beside the values"
    for number, row in enumerate(shape.source.cells):
        if number != shape.header and number not in taken and any(map(is_amount, row)):
            found[f"row {number + 1}"] = "it has no parameter"
    return found


def pivoted(source: Rows, mapping: Mappings) -> Layout | None:
    """A line for each plant and a place for each parameter and unit; None if not in long form."""
    shape = _shape(source, mapping)
    if shape is None or not (keys := _keys(shape, mapping)):
        return None
    carried = [place for place in shape.described if place not in keys]
    header = [shape.headings[place] for place in keys]
    if shape.is_across:
        header.append("year" if YEAR.fullmatch(shape.headings[shape.values[0]]) else "case")
    key_places = list(range(len(header)))
    header += [shape.headings[place] for place in carried]
    top = dict.fromkeys(range(len(header)), (shape.header, keys[0]))
    units, places = [""] * len(header), {}
    for row, parameter, unit in zip(
        shape.rows, shape.columns[shape.parameter], shape.units(), strict=True
    ):
        if (parameter, unit) not in places:
            places[parameter, unit], top[len(header)] = len(header), (row, shape.parameter)
            header.append(parameter)
            units.append(unit)
    groups, built = _by_key(shape, keys, places, mapping)
    patterns = Patterns(groups)
    lines, origins = [header, units], [top, top]
    for key in most_specific(list(groups), built):
        matching = [groups[pattern] for pattern in patterns.matching(key)]
        own = [entry.number for entry in matching[0]]
        texts = [{shape.columns[place][number] for number in own} for place in carried]
        described = [text.pop() if len(text) == 1 else "" for text in texts]
        for column in shape.values:
            line: list[Any] = [*key, *[shape.headings[column]] * shape.is_across, *described]
            line += [""] * (len(header) - len(line))
            origin = {0: (shape.rows[own[0]], keys[0])}
            _place_values(shape, matching, column, line, origin)
            if len(origin) > 1:
                lines.append(line)
                origins.append(origin)
    plants = list(range(2, len(lines)))
    rows = replace(source, delimited=False)
    layout = Layout(rows, False, lines, 0, {}, 1, plants, keys=key_places, origins=origins)
    layout.strays = _strays(shape, carried, groups)
    return layout
