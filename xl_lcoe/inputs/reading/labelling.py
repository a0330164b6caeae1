"""The first step of a proposal: what each column's label, and its unit, say that it is."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...engine.errors import InputError
from ..layout.finding import meaning_at
from ..layout.lines import Layout
from ..messages import Remark
from ..words.cells import is_blank, is_number, text_of
from ..words.labels import Label, is_within, named_input, read_label, says, unit_in
from ..words.meanings import Form
from ..words.numbers import read_number, spelling
from ..words.sizes import middle
from ..words.units import Unit, level_of, parse_unit
from ..words.vocabulary import is_heading, letters_of
from .record import FLAGS, Basis, ColumnReading, InputColumn, Layer, Question, Severity
from .tables import Tables
from .values import read_values

# In dollars per kWh. No cost of output is as high; a label that only has a word of capital in it
# may be that part of an LCOE, and must show more.
_CHEAPEST_STORE, _PLAINLY_A_STORE = 1.5, 20
_AMOUNT = r"^\W{0,2}\d[\d.,]*\s*(?:/|per )|^\W{0,2}\d[\d.,]* ?[$€£]"  # as in "5 per acre"


def sizes_in(cells: list[Any]) -> Any:
    """Roughly the numbers in some cells of no known meaning, and NaN for the rest."""

    def size(cell: Any) -> float:
        if isinstance(cell, str) and (parts := spelling(cell)):
            return read_number(cell, parts.marks[0])[0]
        return float(cell) if isinstance(cell, float) or type(cell) is int else np.nan

    known = {cell: size(cell) for cell in set(cells)}
    return np.fromiter(map(known.__getitem__, cells), float, len(cells))


def _unit_of_cells(cells: list[Any]) -> str:
    """The unit that is written with every value, if there is one and it is no bare %."""
    spelled = (spelling(c) if isinstance(c, str) else None for c in cells if not is_blank(c))
    first = next(spelled, None)
    if first is None or not first.unit.is_stated or first.unit.text == "%":
        return ""
    return first.unit.text if all(parts and parts.unit == first.unit for parts in spelled) else ""


def _basis(column: InputColumn, form: Form, measure: Unit, is_tools: bool) -> Basis:
    """Only a cost or a capacity can be in several units. An input's own name states its unit."""
    has_units = (form.is_money and form.name != "lcoe") or form.name == "capacity"
    if has_units and not measure.is_stated and column.label != form.name:
        return Basis.GUESSED
    if is_tools or column.meaning.tool:
        return Basis.CONVENTION
    return Basis.GIVEN if column.meaning.mapped else Basis.STATED


def _with_unit(column: InputColumn, tables: Tables) -> InputColumn:
    """Its form and unit, from the label, a row of units, the cells or else the convention."""
    layout, meaning = tables.layout_of(column), column.meaning
    if column.input == "depreciation":
        return column
    form, measure, is_tools = column.form, column.measure, False
    try:
        form, measure = meaning.interpret(layout.unit(column.place))
        if not measure.is_stated:
            own = _unit_of_cells(tables.cells(column))
            is_tools = bool(meaning.tools_unit) and not own
            if own or is_tools:
                form, measure = meaning.interpret(own or meaning.tools_unit)
        factor = form.factor(measure)
    except InputError as error:
        column = replace(column, form=form, measure=measure)
        cure = (
            f"Correct it, or give {column.choice(unit='UNIT').option} or {column.dropped().option}"
        )
        remark = Remark(f"{tables.heading(column)}: {error}", cure, "Correct the label")
        return column.asking(
            Question(Remark(str(error)) if column.is_long else remark, Severity.REFUSAL)
        )
    basis = _basis(column, form, measure, is_tools)
    return replace(column, form=form, measure=measure, factor=factor, basis=basis)


def _is_of_a_store(tables: Tables, layout: Layout, place: int) -> bool:
    """Whether a column holds a capital cost for each kWh, which only a store has."""
    heading = layout.heading(place)
    if tables.tool and tables.tool.is_of_a_store(heading):
        return True
    unit = parse_unit(layout.unit(place) or unit_in(heading))
    if not unit or unit.shape != "/E" or not says(heading, "capital") or says(heading, "results"):
        return False
    least = _CHEAPEST_STORE if read_label(heading) else _PLAINLY_A_STORE
    return middle(sizes_in(layout.column(place))) * unit.factor > least * level_of(unit.currency)


def _is_an_id(heading: str) -> bool:
    """As "Plant ID" and "Unnamed: 0" are, and "No of turbines" is not."""
    found = re.findall(r"[A-Z]?[a-z]+|[A-Z]+", heading)
    return bool(found) and says(found[-1], "ids")


def _why_no_input(layout: Layout, place: int) -> str:
    """What a column is known to be, if it can be no input."""
    heading, cells = layout.heading(place), layout.column(place)
    is_cost = says(heading, "costs") or says(heading, "capital")
    if not any(is_number(cell) and not isinstance(cell, bool) for cell in set(cells)):
        is_cost_label = is_cost or ((known := read_label(heading)) and known.form.is_money)
        pattern = "[1-9]" if is_cost_label else _AMOUNT
        texts = [text for text in set(map(text_of, set(cells))) if text]
        found = sum(bool(re.search(pattern, text)) for text in texts)
        return "" if found > (0 if is_cost_label else len(texts) / 2) else "text"
    if is_heading(heading, "note") or is_within(heading):
        return "a note" if is_heading(heading, "note") else "within another figure"
    if says(heading, "results"):
        return "a result"
    dated = heading.partition(" ")[0] if is_cost else heading  # as in "Year of investment"
    if (says(dated, "dates") or not heading) and layout.holds_years(place):
        return "a year"
    if is_heading(heading, "coordinate"):
        return "a coordinate"
    is_key = is_heading(heading, "key") or (_is_an_id(heading) and not is_cost)
    if place in layout.keys or (is_key and "." not in "".join(map(text_of, set(cells)))):
        return "an id"
    is_count = not heading and len(cells) > 1 and (np.diff(sizes_in(cells)) == 1).all()
    return "an id" if is_count else ""


def _column(tables: Tables, table: int, place: int, label: str) -> ColumnReading:
    layout, mapping = tables.parts[table][:2]
    meaning = meaning_at(layout, place, mapping)
    at: dict[str, Any] = {"label": label, "table": table, "place": place}
    is_given = bool(tables.given) and tables.is_given(ColumnReading(**at, basis=Basis.GIVEN))
    if not is_given and layout.holds(place) and _is_of_a_store(tables, layout, place):
        return ColumnReading(**at, basis=Basis.STATED, why="the cost of a store", is_store=True)
    if isinstance(meaning, Label):
        own = read_label(layout.heading(place), layout.unit(place))
        if (
            tables.recipe.as_mapped
            and meaning.mapped
            and own
            and own.form.feeds == meaning.form.feeds
        ):
            meaning = meaning._replace(sure=own.sure, broad=own.broad, total=own.total)
        return InputColumn(
            **at,
            basis=Basis.GIVEN if is_given else Basis.STATED,
            meaning=meaning,
            form=meaning.form,
            layer=Layer.JOINED if table else Layer.TABLE,
            is_long=layout.is_long,
            if_blank=meaning.if_blank,
        )
    basis = Basis.GIVEN if is_given else Basis.CONVENTION if meaning else Basis.GUESSED
    if place == layout.name:
        return ColumnReading(**at, basis=basis, is_name=True)
    if is_given:
        return ColumnReading(**at, basis=basis)
    why = _why_no_input(layout, place) if layout.holds(place) else "empty"
    return ColumnReading(**at, basis=Basis.STATED if why else basis, why=why)


def _told_apart(columns: list[ColumnReading]) -> Iterator[ColumnReading]:
    """In "Capex (turbines)" beside "Capex (cables)", the words in brackets are no units."""
    inputs = [c for c in columns if isinstance(c, InputColumn) and c.meaning.remarks]
    counts = Counter(column.input for column in inputs)
    for column in columns:
        if isinstance(column, InputColumn) and column.meaning.remarks and counts[column.input] > 1:
            meaning = column.meaning
            if meaning.form.is_money and (meaning.sure or column.input == "capex"):
                column = replace(column, meaning=meaning.without_remarks())
        yield column


def labelled_columns(tables: Tables, table: int, taken: set[str]) -> list[ColumnReading]:
    """One table's columns. A label that an earlier table has `taken` gains this one's title."""
    layout, _, title, _, _ = tables.parts[table]
    columns = []
    for place, label in layout.place_names.items():
        is_taken = letters_of(label) in taken
        columns.append(_column(tables, table, place, f"{title}: {label}" if is_taken else label))
    columns = [
        _with_unit(column, tables) if isinstance(column, InputColumn) else column
        for column in _told_apart(columns)
    ]
    for label, why in layout.strays.items():
        is_given = letters_of(label) in tables.given
        basis = Basis.GIVEN if is_given else Basis.GUESSED
        columns.append(ColumnReading(label=label, basis=basis, why=why, table=table))
    return columns


def _supplied_column(name: str, value: Any, layer: Layer, decimal: str) -> InputColumn:
    """The unit may stand with the input or with the value."""
    cell = value.item() if isinstance(value, np.generic) else value
    text = f"{FLAGS[layer]} {name}={text_of(cell)}"
    label = named_input(text, name)
    parts = spelling(cell) if isinstance(cell, str) else None
    try:
        if is_blank(cell) or not isinstance(cell, str | float | int):
            raise InputError("it needs one value")
        if label.form.name == "lcoe":
            raise InputError("the LCOE is a result, not an input")
        is_text = label.form.name == "depreciation"
        own = parts.unit.text if parts else ""
        form, unit = (label.form, Unit()) if is_text else label.resolve(own)
        column = InputColumn(
            label=text,
            basis=Basis.GIVEN,
            meaning=label._replace(
                sure=True, broad=False, forced=unit.is_stated or bool(label.unit)
            ),
            form=form,
            measure=unit,
            factor=form.factor(unit),
            decimal=decimal,
            layer=layer,
            value=cell,
        )
        for problem in read_values(column, [cell]).problems.values():
            raise problem
    except InputError as error:
        raise InputError(f"{text}: {error}") from None
    return column


def supplied_columns(tables: Tables) -> list[InputColumn]:
    """A column for each `--set` and `--default`. A value given again with a unit replaces it."""
    recipe = tables.recipe
    found: dict[tuple[Any, ...], InputColumn] = {}
    for layer, values in ((Layer.SET, recipe.overrides), (Layer.DEFAULT, recipe.defaults)):
        for name, value in values.items():
            column = _supplied_column(name, value, layer, recipe.decimal or ".")
            bare = layer, column.form.feeds, text_of(column.value), False
            if column.meaning.forced:
                found.pop(bare, None)
            found[(*bare[:3], name) if column.meaning.forced or bare in found else bare] = column
    return list(found.values())
