"""Find the table among titles and notes: its labels, its units and its plants."""

import itertools
import re
from collections.abc import Iterable
from typing import NamedTuple

from ...engine.arguments.glossary import LONGEST_LIFE
from ...engine.arguments.plant import EXTRAS
from ...engine.errors import InputError
from ...files.progress import progress
from ..formats.rows import LEAST_NUMBERS, Rows, TableCells
from ..messages import Advised, Remark, short
from ..words.cells import is_amount, is_blank, is_number, text_of, tidy
from ..words.label_index import has_word_for
from ..words.labels import Label, Mappings, is_cost_unit, label_of, mapped_as, read_label, unit_in
from ..words.units import parse_unit
from ..words.vocabulary import is_heading, letters_of
from .long_form import long_form_layout
from .positions import Layout

MAP_THE_LABELS = 'Say what its labels are with --map "YOUR LABEL=INPUT (UNIT)"'
_FEWEST_YEARS_OF_A_MODEL = 5
_MANY_ROWS = 50_000  # rows that are worth a progress bar
_LINES_SEARCHED = 200  # rows and columns in which the labels are looked for
NOTE_START = re.compile(r"(?i)[*#†]|(?:notes?|sources?|comments?|remarks?|description)\s*(?::|$)")
_TOTAL_HEADING = re.compile(r"(?i)(?:grand |sub-?)?totals?:?|sum|(?:weighted )?average|mean|median")
# References to sources, such as "3, 12" or "A/B2".
_CITATION = re.compile(r"(?:[1-9]\d?\b|[^\W\d]\d?\b|[\s,.;+&/()\[\]-])*")


def _transposed(rows: list[TableCells]) -> list[TableCells]:
    return [list(line) for line in itertools.zip_longest(*rows, fillvalue="")]


class _Header(NamedTuple):
    """A line of labels."""

    fields: set[str]  # of a plant, that its labels feed
    across: bool  # it is a column, so the plants run across the sheet
    number: int


def _best_header(rows: list[TableCells], mapping: Mappings) -> _Header:
    """The row or column whose labels feed most fields."""
    corner = [
        [label_of(cell, mapping) for cell in row[:_LINES_SEARCHED]]
        for row in rows[:_LINES_SEARCHED]
    ]
    best = _Header(set(), across=False, number=0)
    for across, lines in ((False, corner), (True, _transposed(corner))):
        for number, line in enumerate(lines):
            fields = {label.variant.feeds for label in line if label}
            if len(fields) > len(best.fields):
                best = _Header(fields, across, number)
    return best


def inputs_in(rows: list[TableCells], mapping: Mappings) -> set[str]:
    """The fields of a plant that some rows seem to give."""
    return _best_header(rows, mapping).fields


def _is_units(line: TableCells, inputs: TableCells, *, before_plants: bool) -> bool:
    """Whether a line without numbers gives the units. `inputs` are its cells under known labels."""
    if any(is_heading(cell, "unit") for cell in line):
        return True
    units = [unit for cell in inputs if (unit := parse_unit(str(cell)))]
    filled = sum(not is_blank(cell) for cell in line)
    if before_plants and len(units) > 1 and len(units) == len(inputs) == filled:
        return True  # nothing but signs and dashes, and no plant's name
    measures = [unit for unit in units if unit.shape != "/"]
    counted = units if before_plants else measures
    return bool(measures) and 2 * len(counted) >= len(inputs)


def _complete_labels(layout: Layout, other: int, mapping: Mappings) -> bool:
    """Join the labels with the line above or below, as "Fixed" over "O&M"; say if any changed."""
    if not 0 <= other < len(layout.lines) or any(map(is_number, layout.lines[other])):
        return False
    header = list(layout.lines[layout.header])
    upper, lower = (layout.lines[line] for line in sorted((other, layout.header)))
    group = ""
    for place, (above, below) in enumerate(zip(map(tidy, upper), map(tidy, lower), strict=True)):
        # A merged cell that is saved as text leaves blanks over the rest of its group.
        if above or not below:
            group = above
        added = group if other < layout.header else below
        own = layout.labels.get(place)
        is_complete = own and not own.fixed_or_variable and not own.broad
        if not added or parse_unit(added) or is_complete:
            continue
        joined = group if group == below else f"{group} {below}".strip()
        label = label_of(joined, mapping)
        if label and not (own and label.fixed_or_variable):
            header[place] = joined
            layout.labels[place] = label
    changed = header != layout.lines[layout.header]
    layout.lines = [*layout.lines[: layout.header], header, *layout.lines[layout.header + 1 :]]
    return changed


def _is_citations(layout: Layout, line: TableCells) -> bool:
    """Whether a column beside the plants cites sources, and is no plant called "Reference"."""
    headings = line[: min(layout.labels, default=0)]
    if not any(is_heading(cell, "note") for cell in headings):
        return False
    return all(_CITATION.fullmatch(text_of(line[place])) for place in layout.labels)


def _classify(layout: Layout, number: int) -> None:
    """Note in the layout whether a line is a plant, the units, or a note or total to skip."""
    line = layout.lines[number]
    numbers = 0
    for place in layout.labels:  # a plain loop, as this runs for each of a million rows
        numbers += is_number(line[place])
        if numbers == LEAST_NUMBERS:
            break
    first = next(itertools.filterfalse(is_blank, line), None)
    if first is None or (layout.across and _is_citations(layout, line)):
        return
    heading = first.strip() if isinstance(first, str) else ""
    if _TOTAL_HEADING.fullmatch(heading) or (numbers < LEAST_NUMBERS and NOTE_START.match(heading)):
        layout.skipped.append(number)
    elif numbers:
        layout.plants.append(number)
    else:
        _classify_words(layout, number)


def _classify_words(layout: Layout, number: int) -> None:
    """As `_classify`, for a line that has no number under any label."""
    line = layout.lines[number]
    inputs = [line[place] for place in layout.labels if not is_blank(line[place])]
    if all(line[place] == layout.lines[layout.header][place] for place in layout.labels):
        return  # the header again, as on a second page
    if _is_units(line, inputs, before_plants=not layout.plants):
        if layout.units is not None and line != layout.lines[layout.units]:
            raise InputError(
                f"{layout.source.name}: {layout.line_name(layout.units)} and"
                f" {layout.line_name(number)} both give units; keep one table to a sheet"
            )
        layout.units = number
    elif not layout.plants and len(set(inputs)) >= LEAST_NUMBERS:
        # More of the header: codes, a translation or descriptions. A unit there may matter.
        bare = (place for place, label in layout.labels.items() if not label.unit)
        if any(is_cost_unit(text_of(line[place])) for place in bare):
            layout.skipped.append(number)
    elif sum(bool(label_of(cell)) for cell in line) >= LEAST_NUMBERS:
        raise InputError(
            f"{layout.source.name}: {layout.line_name(number)} starts a second table with other"
            " labels; keep one table to a sheet"
        )
    elif len(inputs) >= LEAST_NUMBERS and len({c for c in line if not is_blank(c)}) > 1:
        layout.plants.append(number)  # words where the numbers should be: a bad plant, not a note
    else:
        layout.skipped.append(number)


def _find_units_before_labels(layout: Layout) -> None:
    """Units may stand just above a row of labels, or anywhere to the left of a column of them."""
    earliest = 0 if layout.across else max(0, layout.header - 1)
    for number in reversed(range(earliest, layout.header)):
        line = layout.lines[number]
        inputs = [line[place] for place in layout.labels if not is_blank(line[place])]
        if not any(map(is_number, inputs)) and _is_units(line, inputs, before_plants=False):
            layout.units = number
            return


def _wide_layout(source: Rows, across: bool, header: int, mapping: Mappings) -> Layout:
    """The layout of a table with a line for each plant, given the line of its labels."""
    lines = _transposed(source.cells) if across else source.cells
    lengths = [len(line) for line in lines]
    width = max(lengths)
    if min(lengths) < width:
        lines = [line + [""] * (width - len(line)) for line in lines]
    labels = {
        p: label for p, cell in enumerate(lines[header]) if (label := label_of(cell, mapping))
    }
    layout = Layout(source, across, lines, header, labels, lengths=lengths)
    _complete_labels(layout, header - 1, mapping)
    takes_two_lines = _complete_labels(layout, header + 1, mapping)
    start = header + 2 if takes_two_lines and not across else header + 1
    below = range(start, len(lines))
    numbers = progress(below, "rows read") if len(below) > _MANY_ROWS else below
    for number in numbers:
        _classify(layout, number)
    if across and not layout.plants:  # the labels stand to the right
        for number in range(header):
            _classify(layout, number)
    if layout.units is None:
        _find_units_before_labels(layout)
    return layout


def _counts_from(first: int, texts: list[str]) -> bool:
    return texts == [str(number) for number in range(first, first + len(texts))]


def _strays(layout: Layout) -> dict[str, str]:
    """The lines before the labels that hold numbers, other than years or a count from 1."""
    if not layout.plants or layout.plants[0] <= layout.header:
        return {}
    found = {}
    for number, line in enumerate(layout.lines[: layout.header]):
        amounts = [tidy(cell) for cell in line if is_amount(cell)]
        is_count = len(amounts) > 1 and _counts_from(1, amounts)
        if amounts and not is_count and number != layout.units:
            first = next(tidy(cell) for cell in line if not is_blank(cell))
            found[layout.line_name(number)] = f"'{short(first)}', outside the table"
    return found


def _second_block(layout: Layout) -> str:
    """Describe a row among the labels that heads columns of its own, if there is one."""
    if not layout.across or not layout.labels:
        return ""
    for place in range(min(layout.labels) + 1, max(layout.labels)):
        if layout.heading(place) and not is_heading(layout.heading(place), "parameter"):
            continue
        heads = map(tidy, set(layout.column(place)))
        if any("/" in head and is_cost_unit(head) and not is_number(head) for head in heads):
            return f"row {place + 1} starts a block with columns of its own"
    return ""


def _years_of_one_plant(layout: Layout) -> str:
    """Describe a column that counts the years of a plant whose capital cost stops, if any does."""
    if not _FEWEST_YEARS_OF_A_MODEL <= len(layout.plants) <= LONGEST_LIFE:
        return ""
    capital = [place for place, label in layout.labels.items() if label.variant.name == "capex"]
    if not any(tidy(layout.column(place)[-1]) in ("", "0", "-") for place in capital):
        return ""
    for place in layout.others():
        cells = [tidy(cell) for cell in layout.column(place)]
        is_ages = _counts_from(0, cells) or _counts_from(1, cells)
        if is_ages and is_heading(layout.heading(place), "year"):
            return f"'{layout.heading(place)}' counts the years of one plant"
    return ""


def _refuse_a_model(layout: Layout) -> None:
    if sign := _second_block(layout) or _years_of_one_plant(layout):
        raise InputError(
            f"{layout.source.name}: {sign}, so it is a model and not a table of plants. Copy its"
            " inputs to a table, or `fill` it"
        )


def _by_its_shape(source: Rows, mapping: Mappings) -> Layout | None:
    """The layout of a table with no known label. Its labels are on the side that has more units."""
    rows = source.cells[:_LINES_SEARCHED]
    header = next((n for n, row in enumerate(rows) if sum(not is_blank(c) for c in row) > 1), None)
    if header is None or not any(is_number(cell) for row in rows for cell in row):
        return None

    def units(line: Iterable[object]) -> int:
        texts = (cell for cell in line if isinstance(cell, str))
        return sum(bool(unit_in(text)) or has_word_for(text, "costs") for text in texts)

    across = units(row[0] for row in rows if row) > units(rows[header])
    layout = _wide_layout(source, across, 0 if across else header, mapping)
    layout.skipped = []
    layout.units = None
    below = range(layout.header + 1, len(layout.lines))
    layout.plants = [line for line in below if any(map(is_number, layout.lines[line]))]
    return layout


def meaning_at(layout: Layout, place: int, mapping: Mappings) -> Label | str | None:
    """What a place holds, by the mapping or else by its label."""
    heading, unit = layout.heading(place), layout.unit(place)
    mapped = mapping.get(letters_of(layout.place_names[place])) or mapped_as(heading, mapping, unit)
    if mapped:
        return mapped
    label = read_label(heading, unit)
    if label is None or label.sure or label.variant.name in EXTRAS or not layout.plants:
        return label
    # An unsure label needs numbers under it: "Fuel" over "gas" is no cost.
    return label if any(map(is_number, layout.column(place))) else None


def _first_layout(source: Rows, mapping: Mappings) -> Layout | None:
    """The layout in whichever shape the table has, before its labels are checked by their cells."""
    header = _best_header(source.cells, mapping)
    is_plainly_wide = not header.across and len(header.fields) >= LEAST_NUMBERS
    if not is_plainly_wide and (layout := long_form_layout(source, mapping)):
        return layout
    if header.fields:
        return _wide_layout(source, header.across, header.number, mapping)
    return _by_its_shape(source, mapping)


def find_layout(source: Rows, mapping: Mappings) -> Layout:
    """Find the labels, units and plants in some rows. Raises if they hold no table of plants."""
    layout = _first_layout(source, mapping)
    if layout is None:
        cause = "has no row or column of labels such as capex, capacity_factor, discount_rate"
        raise Advised(Remark(f"{source.name} {cause} and life", MAP_THE_LABELS))
    meanings = {place: meaning_at(layout, place, mapping) for place in layout.place_names}
    layout.labels = {
        place: meaning
        for place, meaning in meanings.items()
        if isinstance(meaning, Label) and meaning.variant.name != "lcoe"
    }
    if not layout.is_long:
        _refuse_a_model(layout)
        layout.strays = _strays(layout)
    return layout
