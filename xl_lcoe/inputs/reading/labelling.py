"""The first step of a proposal: what each column's label, and its unit, say that it is."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...engine.errors import InputError
from ...engine.values import Array
from ..formats.rows import TableCells
from ..layout.finding import meaning_at
from ..layout.positions import Layout
from ..messages import Remark
from ..words.cells import is_blank, is_number, text_of
from ..words.label_index import has_word_for
from ..words.labels import Label, read_label, starts_with_of_which, unit_in
from ..words.meanings import InputVariant
from ..words.numbers import read_number, spelling
from ..words.units import Unit, level_of, parse_unit
from ..words.usual_costs import median_size
from ..words.vocabulary import is_heading, letters_of
from .record import Basis, ColumnReading, InputColumn, Layer, Question, Severity
from .tables import JoinedTables

# A capital cost per kWh above these, in dollars, is that of a store. The first is for a known
# label. One that only has a word for capital in it may be that part of an LCOE, and needs more.
_CHEAPEST_STORE, _PLAINLY_A_STORE = 1.5, 20
_AMOUNT_IN_TEXT = r"^\W{0,2}\d[\d.,]*\s*(?:/|per )|^\W{0,2}\d[\d.,]* ?[$€£]"  # as in "5 per acre"


def rough_numbers(cells: TableCells) -> Array:
    """The number in each cell, whatever its unit and decimal mark, or NaN where there is none."""

    def size(cell: object) -> float:
        if isinstance(cell, str) and (parts := spelling(cell)):
            return read_number(cell, parts.marks[0])[0]
        is_flag = isinstance(cell, bool)
        return float(cell) if isinstance(cell, float | int) and not is_flag else np.nan

    known = {cell: size(cell) for cell in set(cells)}
    return np.fromiter(map(known.__getitem__, cells), float, len(cells))


def _unit_of_cells(cells: TableCells) -> str:
    """The unit that is written with every value, if there is one and it is no bare %."""
    spelled = (spelling(c) if isinstance(c, str) else None for c in cells if not is_blank(c))
    first = next(spelled, None)
    if first is None or not first.unit.is_stated or first.unit.text == "%":
        return ""
    return first.unit.text if all(parts and parts.unit == first.unit for parts in spelled) else ""


def _basis(column: InputColumn, variant: InputVariant, measure: Unit, is_tools: bool) -> Basis:
    """How a column's meaning is known. A cost or a capacity with no unit is a guess.

    That is not so under the input's own name, which stands for the engine's unit.
    """
    has_units = (variant.is_money and variant.name != "lcoe") or variant.name == "capacity"
    if has_units and not measure.is_stated and column.label != variant.name:
        return Basis.GUESSED
    if is_tools or column.meaning.tool:
        return Basis.CONVENTION
    return Basis.GIVEN if column.meaning.mapped else Basis.STATED


def _with_bad_unit(column: InputColumn, error: InputError, tables: JoinedTables) -> InputColumn:
    if column.is_long:  # each plant that uses it is told, beside its own row
        remark = Remark(str(error))
    else:
        cure = (
            f"Correct it, or give {column.choice(unit='UNIT').option} or {column.dropped().option}"
        )
        remark = Remark(f"{tables.heading(column)}: {error}", cure, "Correct the label")
    return column.guessed(Question(remark, Severity.REFUSAL))


def _with_unit(column: InputColumn, tables: JoinedTables) -> InputColumn:
    """The column with its unit: from the label, a row of units, the cells or the convention."""
    if column.input == "depreciation":
        return column
    meaning = column.meaning
    variant, measure = column.variant, column.measure
    is_tools = False
    try:
        variant, measure = meaning.interpret(tables.layout_of(column).unit(column.place))
        if not measure.is_stated:
            own = _unit_of_cells(tables.cells(column))
            is_tools = bool(meaning.tools_unit) and not own
            if own or is_tools:
                variant, measure = meaning.interpret(own or meaning.tools_unit)
        factor = variant.factor(measure)
    except InputError as error:
        return _with_bad_unit(replace(column, variant=variant, measure=measure), error, tables)
    basis = _basis(column, variant, measure, is_tools)
    return replace(column, variant=variant, measure=measure, factor=factor, basis=basis)


def _is_of_a_store(tables: JoinedTables, layout: Layout, place: int) -> bool:
    """Whether a column holds a capital cost for each kWh, which only a store has."""
    heading = layout.heading(place)
    if tables.tool and tables.tool.is_of_a_store(heading):
        return True
    unit = parse_unit(layout.unit(place) or unit_in(heading))
    if (
        not unit
        or unit.shape != "/E"
        or not has_word_for(heading, "capital")
        or has_word_for(heading, "results")
    ):
        return False
    least = _CHEAPEST_STORE if read_label(heading) else _PLAINLY_A_STORE
    per_kwh = median_size(rough_numbers(layout.column(place))) * unit.factor
    return per_kwh > least * level_of(unit.currency)


def _is_an_id(heading: str) -> bool:
    """Whether a label ends in a word for an id: "Plant ID" does, and "No of turbines" does not."""
    found = re.findall(r"[A-Z]?[a-z]+|[A-Z]+", heading)
    return bool(found) and has_word_for(found[-1], "ids")


def _hides_amounts(cells: TableCells, is_cost: bool) -> bool:
    """Whether text has amounts in it: any digit under a cost's label, or else mostly amounts."""
    texts = {text_of(cell) for cell in set(cells)} - {""}
    if is_cost:
        return any(re.search("[1-9]", text) for text in texts)
    return sum(bool(re.search(_AMOUNT_IN_TEXT, text)) for text in texts) > len(texts) / 2


def _holds_ids(layout: Layout, place: int, is_cost: bool) -> bool:
    heading, cells = layout.heading(place), layout.column(place)
    if place in layout.keys:
        return True
    if is_heading(heading, "key") or (_is_an_id(heading) and not is_cost):
        return not any("." in text_of(cell) for cell in set(cells))
    # Without a label, it may count the rows.
    return not heading and len(cells) > 1 and bool((np.diff(rough_numbers(cells)) == 1).all())


def _why_no_input(layout: Layout, place: int) -> str:
    """What a column is known to be, if it can be no input; else an empty text."""
    heading, cells = layout.heading(place), layout.column(place)
    if not layout.holds(place):
        return "empty"
    is_cost = has_word_for(heading, "costs") or has_word_for(heading, "capital")
    if not any(is_number(cell) and not isinstance(cell, bool) for cell in set(cells)):
        known = read_label(heading)
        is_known_cost = known is not None and known.variant.is_money
        return "" if _hides_amounts(cells, is_cost or is_known_cost) else "text"
    if is_heading(heading, "note"):
        return "a note"
    if starts_with_of_which(heading):
        return "within another figure"
    if has_word_for(heading, "results"):
        return "a result"
    dated = heading.partition(" ")[0] if is_cost else heading  # as in "Year of investment"
    if (has_word_for(dated, "dates") or not heading) and layout.holds_years(place):
        return "a year"
    if is_heading(heading, "coordinate"):
        return "a coordinate"
    return "an id" if _holds_ids(layout, place, is_cost) else ""


def _input_column(column: ColumnReading, meaning: Label, tables: JoinedTables) -> InputColumn:
    layout = tables.layout_of(column)
    own = read_label(layout.heading(column.place), layout.unit(column.place))
    is_kept = tables.recipe.as_mapped and meaning.mapped
    if is_kept and own and own.variant.feeds == meaning.variant.feeds:
        # A saved reading maps every column, which must not change how they rank.
        meaning = meaning._replace(sure=own.sure, broad=own.broad, total=own.total)
    return InputColumn(
        label=column.label,
        table=column.table,
        place=column.place,
        basis=column.basis,
        meaning=meaning,
        variant=meaning.variant,
        layer=Layer.JOINED if column.table else Layer.TABLE,
        is_long=layout.is_long,
        if_blank=meaning.if_blank,
    )


def _column(tables: JoinedTables, table: int, place: int, label: str) -> ColumnReading:
    """What one column is by its label, before its unit is looked at."""
    layout = tables.parts[table].layout
    meaning = meaning_at(layout, place, tables.parts[table].mapping)
    column = ColumnReading(label=label, table=table, place=place, basis=Basis.STATED)
    is_given = bool(tables.given) and tables.is_given(column)
    if is_given:
        column = replace(column, basis=Basis.GIVEN)
    elif layout.holds(place) and _is_of_a_store(tables, layout, place):
        return replace(column, why="the cost of a store", is_store=True)
    if isinstance(meaning, Label):
        return _input_column(column, meaning, tables)
    is_name = place == layout.name
    if is_given:
        return replace(column, is_name=is_name)
    if not is_name and (why := _why_no_input(layout, place)):
        return replace(column, why=why)
    return replace(column, basis=Basis.CONVENTION if meaning else Basis.GUESSED, is_name=is_name)


def _told_apart(columns: list[ColumnReading]) -> Iterator[ColumnReading]:
    """The columns, without words in brackets that only tell costs apart and are no units.

    "Capex (turbines)" beside "Capex (cables)" is such a case.
    """
    inputs = [c for c in columns if isinstance(c, InputColumn) and c.meaning.remarks]
    counts = Counter(column.input for column in inputs)
    for column in columns:
        if isinstance(column, InputColumn) and column.meaning.remarks and counts[column.input] > 1:
            meaning = column.meaning
            if meaning.variant.is_money and (meaning.sure or column.input == "capex"):
                column = replace(column, meaning=meaning.without_remarks())
        yield column


def labelled_columns(tables: JoinedTables, table: int, taken: set[str]) -> list[ColumnReading]:
    """One table's columns. A label that an earlier table has `taken` gains this one's title."""
    layout, title = tables.parts[table].layout, tables.parts[table].title
    columns = []
    for place, label in layout.place_names.items():
        is_taken = letters_of(label) in taken
        columns.append(_column(tables, table, place, f"{title}: {label}" if is_taken else label))
    columns = [
        _with_unit(column, tables) if isinstance(column, InputColumn) else column
        for column in _told_apart(columns)
    ]
    for label, why in layout.strays.items():
        basis = Basis.GIVEN if letters_of(label) in tables.given else Basis.GUESSED
        columns.append(ColumnReading(label=label, basis=basis, why=why, table=table))
    return columns
