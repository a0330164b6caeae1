"""Tables with a row for each value (technology, parameter, value, unit), laid out by plant."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from ...engine.values import AnyValue
from ...xlsx.cells import letters
from ..formats.rows import Rows, TableCells, Unreadable
from ..words.cells import YEAR, is_amount, is_blank, is_number, tidy
from ..words.label_index import has_word_for
from ..words.labels import Mappings, label_of
from ..words.vocabulary import is_heading
from .names import name_rank
from .positions import Layout
from .wildcards import WILDCARD, Key, Patterns, most_specific

_LONG_FORM_SEARCHED = (
    50  # rows in which the header is looked for, and columns that may hold the parameter
)
_MOST_PARAMETERS = 5000
_FEWEST_HEADINGS = 3  # a plant, a parameter and a value
_ROWS_SAMPLED = 1000  # to see which columns hold numbers
_MOST_REPEATED = 0.01  # the share of rows that may be given twice before another key is sought


@dataclass
class _LongFormTable:
    """Where things are in a table in long form."""

    source: Rows
    header: int  # the number of its row
    headings: list[str]
    rows: list[int]  # the numbers of the rows of data
    columns: list[list[str]]  # their cells as tidy text, but for the values
    parameter: int  # this and the next two are numbers of columns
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


def _cell(row: TableCells, place: int) -> AnyValue:
    return row[place] if place < len(row) else ""


def _parameter_column(rows: list[TableCells], mapping: Mappings) -> tuple[int, set[str]] | None:
    """The column that names most inputs, and those names.

    If no column names any, it is the one that is headed "Parameter", with all of its texts.
    """
    best_place = 0
    best_names: set[str] = set()
    by_heading = None
    width = max(map(len, rows), default=0)
    for place in range(min(_LONG_FORM_SEARCHED, width)):
        texts = {row[place] for row in rows if place < len(row) and isinstance(row[place], str)}
        if len(texts) > _MOST_PARAMETERS:
            continue
        names = {text for text in texts if label_of(text, mapping)}
        if len(names) > len(best_names):
            best_place, best_names = place, names
        heading = _cell(rows[0], place)
        if is_heading(heading, "parameter"):
            by_heading = (place, texts - {heading}) if len(texts) > 1 else None
    return (best_place, best_names) if best_names else by_heading


def _value_columns(headings: list[str], parameter: int, sample: list[TableCells]) -> list[int]:
    """The column that is headed "Value"; or else those of years; or else those of numbers."""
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
    """Fill in a key that is written once above blanks, as a merged cell is when saved as text."""
    is_repeated = any(one and one == other for one, other in pairwise(column))
    if not column[0] or is_repeated or 2 * column.count("") < len(column):
        return column
    filled = [column[0]]
    for cell in column[1:]:
        filled.append(cell or filled[-1])
    return filled


def _header_among(rows: list[TableCells]) -> int | None:
    """Of the rows above the first input, the first that is about as full as the fullest."""
    widths = [sum(not is_blank(cell) for cell in set(row)) for row in rows[:_LONG_FORM_SEARCHED]]
    least = max(_FEWEST_HEADINGS, max(widths, default=0) - 1)
    return next((number for number, width in enumerate(widths) if width >= least), None)


def _tidy_column(cells: list[TableCells], rows: list[int], place: int) -> list[str]:
    column = [_cell(cells[number], place) for number in rows]
    texts = {cell: tidy(cell) for cell in set(column)}
    return [texts[cell] for cell in column]


def _is_long(table: _LongFormTable, known: set[str], mapping: Mappings) -> bool:
    """Whether the `known` parameters come again and again, or every row names the same plant."""
    counts = Counter(table.source.cells[number][table.parameter] for number in table.rows)
    spellings: Counter[str] = Counter()
    for text in known:
        spellings[text.casefold()] += counts[text]
    repeated = sum(count > 1 for count in spellings.values())
    if repeated >= min(2, len(spellings)):
        return True
    return any(len(set(table.columns[place])) == 1 for place in _name_ranks(table, mapping))


def _name_ranks(table: _LongFormTable, mapping: Mappings) -> dict[int, int]:
    """The rank of each column that may hold the plants' names."""
    ranks = {p: name_rank(table.headings[p], mapping, loosely=True) for p in table.described}
    return {place: rank for place, rank in ranks.items() if rank is not None}


def _long_table(source: Rows, mapping: Mappings) -> _LongFormTable | None:
    """None if the rows are not in long form."""
    cells = source.cells
    if not (found := _parameter_column(cells, mapping)):
        return None
    parameter, known = found
    first = next(number for number, row in enumerate(cells) if _cell(row, parameter) in known)
    header = _header_among(cells[:first])
    if header is None:
        return None
    headings = [tidy(cell) for cell in cells[header]]
    no_parameter = ("", None, _cell(cells[header], parameter))
    rows = [
        number
        for number in range(header + 1, len(cells))
        if _cell(cells[number], parameter) not in no_parameter
    ]
    sample = [cells[number] for number in rows[:_ROWS_SAMPLED] if cells[number][parameter] in known]
    if not rows or not (values := _value_columns(headings, parameter, sample)):
        return None
    columns = [
        [] if place in values else _tidy_column(cells, rows, place)
        for place in range(max(len(headings), parameter + 1))
    ]
    unit = next((place for place, text in enumerate(headings) if is_heading(text, "unit")), None)
    table = _LongFormTable(source, header, headings, rows, columns, parameter, values, unit)
    for place in table.described:
        columns[place] = _filled_down(columns[place])
    return table if _is_long(table, known, mapping) else None


def _keys(table: _LongFormTable, mapping: Mappings) -> list[int]:
    """The fewest columns that tell the rows apart. The rest merely describe them."""

    def distinct_rows(places: list[int]) -> int:
        columns = [table.columns[place] for place in (*places, table.parameter)]
        return len(set(zip(*columns, table.units(), strict=True)))

    keys = table.described
    ranks = _name_ranks(table, mapping)
    name = min(ranks, key=lambda place: ranks[place], default=None)
    texts = {place: set(table.columns[place]) for place in keys}
    most = distinct_rows(keys)
    most_varied_first = sorted(keys, key=lambda place: (len(texts[place]), place), reverse=True)
    for place in most_varied_first:
        if place == name or WILDCARD in texts[place] or len(keys) == 1:
            continue
        rest = [key for key in keys if key != place]
        is_known_key = any(is_heading(table.headings[place], kind) for kind in ("key", "year"))
        needed = most if is_known_key else most * (1 - _MOST_REPEATED)
        if distinct_rows(rest) >= needed:
            keys = rest
    return keys


class _DataRow(NamedTuple):
    """A row of data, by its number among them."""

    number: int
    parameter: str
    place: int  # of its parameter and unit, in the new layout


def _by_key(
    table: _LongFormTable, keys: list[int], places: dict[tuple[str, str], int], mapping: Mappings
) -> tuple[dict[Key, list[_DataRow]], set[Key]]:
    """The rows under each key, and the keys that have a capital cost."""
    capital = {
        place
        for (parameter, unit), place in places.items()
        if (label := label_of(parameter, mapping, unit)) and label.variant.feeds == "capex"
    }
    groups: dict[Key, list[_DataRow]] = defaultdict(list)
    named = zip(table.columns[table.parameter], table.units(), strict=True)
    keyed = zip(*(table.columns[place] for place in keys), strict=True)
    for number, (key, (parameter, unit)) in enumerate(zip(keyed, named, strict=True)):
        groups[key].append(_DataRow(number, parameter, places[parameter, unit]))
    if not capital:
        return groups, set(groups)
    built = {key for key, rows in groups.items() if any(row.place in capital for row in rows)}
    # A blank or "default" stands for all, unless its rows describe a plant of their own.
    vague = {"", *(part for key in groups for part in key if is_heading(part, "all"))}
    general = [key for key in groups if key not in built and not vague.isdisjoint(key)]
    for key in general:
        pattern = tuple(WILDCARD if part in vague else part for part in key)
        groups[pattern] += groups.pop(key)
    return groups, built


def _value(table: _LongFormTable, entry: _DataRow, column: int) -> AnyValue:
    row = table.source.cells[table.rows[entry.number]]
    if table.source.delimited and not all(map(is_blank, row[len(table.headings) :])):
        return Unreadable("its row has more cells than the header")
    return _cell(row, column)


def _place_values(
    table: _LongFormTable,
    groups: list[list[_DataRow]],
    column: int,
    line: TableCells,
    origin: dict[int, tuple[int, int]],
) -> None:
    """Fill in a plant's line. `groups` start with the most specific, which beats the rest."""
    taken: set[str] = set()
    for entries in groups:
        fresh = [(e, _value(table, e, column)) for e in entries if e.parameter not in taken]
        for entry, value in fresh:
            if is_blank(value):
                continue
            row = table.rows[entry.number]
            if entry.place in origin and line[entry.place] != value:
                earlier = origin[entry.place][0] + 1
                value = Unreadable(f"rows {earlier} and {row + 1} give it two values")
            line[entry.place] = value
            origin[entry.place] = row, column
            taken.add(entry.parameter)


def _strays(
    table: _LongFormTable, carried: list[int], groups: dict[Key, list[_DataRow]]
) -> dict[str, str]:
    """The numbers that no plant's line has room for."""
    found = {}
    taken = set(table.rows)
    for place in carried:
        cells = table.columns[place]
        varies = any(len({cells[entry.number] for entry in rows}) > 1 for rows in groups.values())
        if (
            varies
            and not has_word_for(table.headings[place], "ids")
            and any(map(is_amount, set(cells)))
        ):
            found[f"column {letters(place + 1)}"] = f"'{table.headings[place]}', beside the values"
    for number, row in enumerate(table.source.cells):
        if number != table.header and number not in taken and any(map(is_amount, row)):
            found[f"row {number + 1}"] = "it has no parameter"
    return found


def _parameters(table: _LongFormTable) -> dict[tuple[str, str], int]:
    """Each parameter with each of its units, and the first row that has the two."""
    first_rows: dict[tuple[str, str], int] = {}
    parameters = table.columns[table.parameter]
    for row, parameter, unit in zip(table.rows, parameters, table.units(), strict=True):
        first_rows.setdefault((parameter, unit), row)
    return first_rows


def _empty_layout(
    table: _LongFormTable, keys: list[int], carried: list[int]
) -> tuple[Layout, dict[tuple[str, str], int]]:
    """A layout with labels and units but no plants, and the place of each parameter and unit."""
    header = [table.headings[place] for place in keys]
    if table.is_across:
        header.append("year" if YEAR.fullmatch(table.headings[table.values[0]]) else "case")
    key_places = list(range(len(header)))
    header += [table.headings[place] for place in carried]
    units = [""] * len(header)
    origin = dict.fromkeys(range(len(header)), (table.header, keys[0]))
    places = {}
    for (parameter, unit), row in _parameters(table).items():
        places[parameter, unit] = len(header)
        origin[len(header)] = row, table.parameter
        header.append(parameter)
        units.append(unit)
    layout = Layout(
        replace(table.source, delimited=False),
        across=False,
        lines=[header, units],
        header=0,
        labels={},
        units=1,
        keys=key_places,
        origins=[origin, origin],
    )
    return layout, places


def _common_text(table: _LongFormTable, entries: list[_DataRow], place: int) -> str:
    """What some rows all have in a column, or an empty text if they differ."""
    texts = {table.columns[place][entry.number] for entry in entries}
    return texts.pop() if len(texts) == 1 else ""


def long_form_layout(source: Rows, mapping: Mappings) -> Layout | None:
    """A line for each plant and a place for each parameter and unit; None if not in long form."""
    table = _long_table(source, mapping)
    if table is None or not (keys := _keys(table, mapping)):
        return None
    carried = [place for place in table.described if place not in keys]
    layout, places = _empty_layout(table, keys, carried)
    groups, built = _by_key(table, keys, places, mapping)
    patterns = Patterns(groups)
    for key in most_specific(list(groups), built):
        matching = [groups[pattern] for pattern in patterns.matching(key)]
        own = matching[0]
        described = [_common_text(table, own, place) for place in carried]
        for column in table.values:
            case = [table.headings[column]] if table.is_across else []
            line: TableCells = [*key, *case, *described]
            line += [""] * (len(layout.places) - len(line))
            origin = {0: (table.rows[own[0].number], keys[0])}
            _place_values(table, matching, column, line, origin)
            has_values = len(origin) > 1
            if has_values:
                layout.plants.append(len(layout.lines))
                layout.lines.append(line)
                layout.origins.append(origin)
    layout.strays = _strays(table, carried, groups)
    return layout
