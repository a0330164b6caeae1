"""Find the table among titles and notes: its labels, its units and its plants."""

import itertools
import re
from collections.abc import Iterable
from typing import Any

from ...engine.arguments.glossary import LONGEST_LIFE
from ...engine.arguments.plant import EXTRAS
from ...engine.errors import InputError
from ...files.progress import progress
from ..formats.rows import LEAST_NUMBERS, Rows
from ..messages import Advised, Remark, short
from ..words.cells import is_amount, is_blank, is_number, text_of, tidy
from ..words.labels import (
    Label,
    Mappings,
    is_cost_unit,
    label_of,
    mapped_as,
    read_label,
    says,
    unit_in,
)
from ..words.units import parse_unit
from ..words.vocabulary import is_heading, letters_of
from .lines import Layout
from .long_form import pivoted

NAME_THEM = 'Say what its labels are with --map "YOUR LABEL=INPUT (UNIT)"'
_LONG = 50_000  # rows that are worth a progress bar
_SEARCHED = 200  # rows and columns in which the labels are looked for
NOTE = re.compile(r"(?i)[*#†]|(?:notes?|sources?|comments?|remarks?|description)\s*(?::|$)")
_TOTAL = re.compile(r"(?i)(?:grand |sub-?)?totals?:?|sum|(?:weighted )?average|mean|median")
_CITATION = re.compile(r"(?:[1-9]\d?\b|[^\W\d]\d?\b|[\s,.;+&/()\[\]-])*")


def _transposed(rows: list[list[Any]]) -> list[list[Any]]:
    return [list(line) for line in itertools.zip_longest(*rows, fillvalue="")]


def _best_header(rows: list[list[Any]], mapping: Mappings) -> tuple[list[Label], bool, int]:
    """(The labels of the line that names most inputs, whether it is a column, its number.)"""
    corner = [[label_of(cell, mapping) for cell in row[:_SEARCHED]] for row in rows[:_SEARCHED]]
    best: tuple[list[Label], bool, int] = [], False, 0
    for across, lines in ((False, corner), (True, _transposed(corner))):
        for number, line in enumerate(lines):
            labels = [label for label in line if label]
            if len(_fed(labels)) > len(_fed(best[0])):
                best = labels, across, number
    return best


def _fed(labels: Iterable[Label]) -> set[str]:
    return {label.form.feeds for label in labels}


def inputs_in(rows: list[list[Any]], mapping: Mappings) -> set[str]:
    """The fields of a plant that some rows seem to give."""
    return _fed(_best_header(rows, mapping)[0])


def _is_units(line: list[Any], inputs: list[Any], first: bool) -> bool:
    """Whether a line without numbers gives the units."""
    if any(is_heading(cell, "unit") for cell in line):
        return True
    units = [parse_unit(str(cell)) for cell in inputs]
    if (
        first
        and len(inputs) > 1
        and all(units)
        and (len(inputs) == sum(not is_blank(c) for c in line))
    ):
        return True  # nothing but signs and dashes, and no plant's name
    known = [bool(unit and unit.shape != "/") for unit in units]
    return any(known) and 2 * sum(map(bool, units) if first else known) >= len(known)


def _stack(layout: Layout, other: int, mapping: Mappings) -> bool:
    """Complete the labels from the line above or below: "Fixed" over or under "O&M"."""
    if not 0 <= other < len(layout.lines) or any(map(is_number, layout.lines[other])):
        return False
    header = list(layout.lines[layout.header])
    upper, lower = (layout.lines[line] for line in sorted((other, layout.header)))
    group = ""
    for place, (above, below) in enumerate(zip(map(tidy, upper), map(tidy, lower), strict=True)):
        group = above or (group if below else "")  # a merged cell, saved as text
        own, added = layout.labels.get(place), group if other < layout.header else below
        if not added or parse_unit(added) or (own and not own.either and not own.broad):
            continue
        joined = " ".join(dict.fromkeys(filter(None, (group, below))))
        if (label := label_of(joined, mapping)) and not (own and label.either):
            header[place], layout.labels[place] = joined, label
    changed = header != layout.lines[layout.header]
    layout.lines = [*layout.lines[: layout.header], header, *layout.lines[layout.header + 1 :]]
    return changed


def _is_citations(layout: Layout, line: list[Any]) -> bool:
    """Whether a column beside the plants is one of references. A reference case is not."""
    return any(is_heading(cell, "note") for cell in line[: min(layout.labels, default=0)]) and all(
        _CITATION.fullmatch(text_of(line[place])) for place in layout.labels
    )


def _classify(layout: Layout, number: int) -> None:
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
    if _TOTAL.fullmatch(heading) or (numbers < LEAST_NUMBERS and NOTE.match(heading)):
        layout.skipped.append(number)
    elif numbers:
        layout.plants.append(number)
    else:
        _classify_words(layout, number)


def _classify_words(layout: Layout, number: int) -> None:
    line = layout.lines[number]
    inputs = [line[place] for place in layout.labels if not is_blank(line[place])]
    if all(line[place] == layout.lines[layout.header][place] for place in layout.labels):
        return  # the header again, as on a second page
    if _is_units(line, inputs, not layout.plants):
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


def _wide(source: Rows, across: bool, header: int, mapping: Mappings) -> Layout:
    lines = _transposed(source.cells) if across else source.cells
    lengths = [len(line) for line in lines]
    width = max(lengths)
    if min(lengths) < width:
        lines = [line + [""] * (width - len(line)) for line in lines]
    labels = {
        p: label for p, cell in enumerate(lines[header]) if (label := label_of(cell, mapping))
    }
    layout = Layout(source, across, lines, header, labels, lengths=lengths)
    _stack(layout, header - 1, mapping)
    start = header + 1 + (_stack(layout, header + 1, mapping) and not across)
    below = range(start, len(lines))
    for number in progress(below, "rows read") if len(below) > _LONG else below:
        _classify(layout, number)
    if across and not layout.plants:  # the labels stand to the right
        for number in range(header):
            _classify(layout, number)
    # Units may also stand just above a header row, or anywhere left of a column of labels.
    for number in range(header - 1, -1 if across else max(-1, header - 2), -1):
        inputs = [cell for place in labels if not is_blank(cell := lines[number][place])]
        unclaimed = layout.units is None and not any(map(is_number, inputs))
        if unclaimed and _is_units(lines[number], inputs, False):
            layout.units = number
    return layout


def _strays(layout: Layout) -> dict[str, str]:
    """The lines before the labels that hold numbers, other than years or a count from 1."""
    found = {}
    for number, line in enumerate(layout.lines[: layout.header]):
        amounts = [tidy(cell) for cell in line if is_amount(cell)]
        is_count = len(amounts) > 1 and amounts == [str(n + 1) for n in range(len(amounts))]
        if amounts and not is_count and number not in (layout.units, *layout.plants[:1]):
            first = next(tidy(cell) for cell in line if not is_blank(cell))
            found[layout.line_name(number)] = f"'{short(first)}', outside the table"
    return found if layout.plants and layout.plants[0] > layout.header else {}


def _refuse_a_model(layout: Layout) -> None:
    """A model has blocks with columns of their own, or has a line for each year of one plant."""
    advice = "so it is a model, and no table of plants. Copy its inputs to a table, or `fill` it"
    among_labels = range(min(layout.labels, default=0) + 1, max(layout.labels, default=0))
    for place in among_labels if layout.across else ():
        if layout.heading(place) and not is_heading(layout.heading(place), "parameter"):
            continue
        heads = map(tidy, set(layout.column(place)))
        if any("/" in head and is_cost_unit(head) and not is_number(head) for head in heads):
            cause = f"row {place + 1} starts a block with columns of its own"
            raise InputError(f"{layout.source.name}: {cause}, {advice}")
    for place in layout.others() if 5 <= len(layout.plants) <= LONGEST_LIFE else ():
        cells = [tidy(cell) for cell in layout.column(place)]
        is_ages = any(cells == [str(n + first) for n in range(len(cells))] for first in (0, 1))
        if is_ages and is_heading(layout.heading(place), "year"):
            capital = (layout.column(p) for p, x in layout.labels.items() if x.form.name == "capex")
            if any(tidy(column[-1]) in ("", "0", "-") for column in capital):
                cause = f"'{layout.heading(place)}' counts the years of one plant"
                raise InputError(f"{layout.source.name}: {cause}, {advice}")


def _by_its_shape(source: Rows, mapping: Mappings) -> Layout | None:
    """A table none of whose labels is known: those are on the side that has more units."""
    rows = source.cells[:_SEARCHED]
    header = next((n for n, row in enumerate(rows) if sum(not is_blank(c) for c in row) > 1), None)
    if header is None or not any(is_number(cell) for row in rows for cell in row):
        return None

    def units(line: Iterable[Any]) -> int:
        texts = (cell for cell in line if isinstance(cell, str))
        return sum(bool(unit_in(text)) or says(text, "costs") for text in texts)

    across = units(row[0] for row in rows if row) > units(rows[header])
    layout = _wide(source, across, 0 if across else header, mapping)
    layout.skipped, layout.units = [], None
    below = range(layout.header + 1, len(layout.lines))
    layout.plants = [line for line in below if any(map(is_number, layout.lines[line]))]
    return layout


def meaning_at(layout: Layout, place: int, mapping: Mappings) -> Label | str | None:
    """What a place is: by the mapping, or else by its label. With no numbers, "Fuel" is no cost."""
    heading, unit = layout.heading(place), layout.unit(place)
    if said := mapping.get(letters_of(layout.place_names[place])) or mapped_as(
        heading, mapping, unit
    ):
        return said
    label = read_label(heading, unit)
    is_taken = label and (label.sure or label.form.name in EXTRAS or not layout.plants)
    return label if is_taken or (label and any(map(is_number, layout.column(place)))) else None


def find_layout(source: Rows, mapping: Mappings) -> Layout:
    found, across, header = _best_header(source.cells, mapping)
    is_wide = not across and len(_fed(found)) >= LEAST_NUMBERS
    layout = None if is_wide else pivoted(source, mapping)
    if layout is None:
        layout = _wide(source, across, header, mapping) if found else _by_its_shape(source, mapping)
    if layout is None:
        cause = "has no row or column of labels such as capex, capacity_factor, discount_rate"
        raise Advised(Remark(f"{source.name} {cause} and life", NAME_THEM))
    meanings = {place: meaning_at(layout, place, mapping) for place in layout.place_names}
    layout.labels = {
        p: x for p, x in meanings.items() if isinstance(x, Label) and x.form.name != "lcoe"
    }
    if not layout.is_long:
        _refuse_a_model(layout)
        layout.strays = _strays(layout)
    return layout
