"""Read a grid of cells as a table of plants."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..engine.errors import InputError, show, sift, suggest
from ..engine.levelized import lcoe_of
from ..engine.plant import FIELDS, Plant
from ..engine.quantity import Array
from .costs.assemble import assemble, lacking_inputs
from .costs.charges import STAND_IN_RATE
from .costs.columns import FLAGS, Column, Layer, carried, find_decimal, read_columns
from .costs.ledger import Ledger
from .costs.supplied import joined, supplied
from .doubts.own_lcoe import OwnLcoe, own_lcoe
from .doubts.slips import Slips
from .doubts.unused import BUILDING_CURE, Leftovers, leftovers
from .formats.rows import Rows
from .layout.finding import NAME_THEM, find_layout
from .layout.lines import Layout, is_blank
from .layout.names import name_place, names_of, selected
from .messages import Advised, Problem, Remark, quoted
from .reading.recipe import Recipe
from .words.labels import Mappings, mapped_as, read_mapping


class Reading(NamedTuple):
    """How one column was read."""

    label: str
    input: str
    unit: str
    factor: float | None
    blanks: int = 0


@dataclass
class Table:
    """Every plant found, good or bad. A bad plant's fields hold harmless stand-ins."""

    layout: Layout
    names: list[str]
    fields: dict[str, Any] = field(default_factory=dict)
    capacity: Array | None = None
    others: dict[str, list[Any]] = field(default_factory=dict)
    readings: list[Reading] = field(default_factory=list)
    problems: dict[int, list[Problem]] = field(default_factory=dict)
    warnings: list[Remark] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    refusals: list[Remark] = field(default_factory=list)  # warnings that stop a function
    own: OwnLcoe | None = None
    currency: str = ""
    vouched: frozenset[str] = frozenset()  # the fields whose units the user has stated

    @property
    def good(self) -> Any:
        found = np.ones(len(self.names), dtype=bool)
        found[list(self.problems)] = False
        return found

    def doubts(self, number: int) -> list[str]:
        """The warnings about one plant, for a cell."""
        found = [r.for_cell() for r in self.warnings if r.plants is None or r.plants[number]]
        found += [note.for_cell() for note in self.notes if note.in_cell == BUILDING_CURE]
        if self.own is not None and self.own.differs[number]:
            found.append(f"the LCOE differs from '{self.own.label}' by {self.own.gap(number)}")
        return found

    def line_name(self, number: int) -> str:
        return self.layout.line_name(self.layout.plants[number])


def _check_mapping(asked: Mapping[str, str], layouts: Sequence[Layout]) -> None:
    labels = [
        (layout.heading(place), layout.unit(place))
        for layout in layouts
        for place in range(len(layout.lines[layout.header]))
    ]
    for theirs in asked:
        alone = read_mapping({theirs: "unused"})
        if not any(mapped_as(label, alone, unit) for label, unit in labels):
            hint = suggest(theirs, [label for label, _ in labels])
            raise InputError(f"--map: {layouts[0].source.name} has no label {show(theirs)}.{hint}")


def _check_lengths(table: Table) -> None:
    """In a text file, a stray separator shifts cells to the right and a cut leaves some out."""
    layout = table.layout
    expected = layout.lengths[layout.header]
    last_input = max(layout.labels, default=0)
    short = []
    for number, line in enumerate(layout.plants):
        length = layout.lengths[line]
        if length > expected and not all(map(is_blank, layout.lines[line][expected:])):
            error = InputError(
                f"it has {length} cells under {expected} labels: put quotation marks round a value"
                " that holds the separator"
            )
            table.problems[number] = [Problem(layout.line_name(line), error)]
        elif length <= last_input:
            short.append(line)
    if short:
        cause = f"{layout.line_names(short)} ends early; what it lacks is taken as blank"
        table.warnings.append(Remark(cause))


def _makes_sense(column: Column) -> bool:
    """An unsure label of an optional input is taken for something else if its column is no use."""
    form = column.form
    is_needed = form.kind == "heat_rate" or (form.feeds in FIELDS and FIELDS[form.feeds].required)
    is_faulty_cost = column.fault and form.is_money and not column.problems
    if is_faulty_cost and not np.nan_to_num(column.values).any():
        return False  # nothing, in whatever unit
    if column.meaning.sure or column.is_long or column.lacks_unit or form.kind == "fuel":
        return True
    if column.fault:
        return is_needed and form.name != "capex_part"
    return is_needed or form.is_money or len(column.problems) < column.given.sum()


def _check_currencies(ledger: Ledger) -> None:
    used = [column for column in ledger.columns if column.unit.currency and column.used.any()]
    counts: Counter[str] = Counter()
    for column in used:
        counts[column.unit.currency] += int(column.used.sum())
    if len(counts) < 2:
        return
    main = counts.most_common(1)[0][0]
    if all(column.is_long or column.unit.currency == main for column in used):
        for column in used:
            error = InputError(f"'{column.label}' is not in {main}, as the table's other costs are")
            column.blame(column.given & (column.unit.currency != main), error)
    else:
        labels = {column.unit.currency: column.label for column in used}.values()
        cause = f"{quoted(labels)} are in different currencies: convert them to one"
        ledger.faults.append(Remark(cause))


def _collect(table: Table, ledger: Ledger) -> list[Column]:
    """Gather the problems of the cells that count. Returns the used columns that lack a unit."""
    shifted, unitless = set(table.problems), []
    for column in ledger.columns:
        if column.form.name == "capacity" and not _needs_capacity(table, ledger, column):
            continue
        if column.fault and column.used.any():
            if column.is_long:
                column.problems = {}
                column.blame(column.given, Advised(column.fault))
            elif column.lacks_unit:
                unitless.append(column)
            else:
                ledger.faults.append(column.fault)
        for number, error in column.problems.items():
            if column.used[number] and number not in shifted:
                table.problems.setdefault(number, []).append(Problem(column.where(number), error))
    return unitless


def _needs_capacity(table: Table, ledger: Ledger, column: Column) -> bool:
    """Whether a fault in a column of capacities is a fault of the plants.

    Elsewhere they only weigh the plants of a portfolio, which can be done without.
    """
    is_vouched = column.meaning.sure and not column.is_long
    if is_vouched and table.layout.source.formats_known:
        ledger.require(["capacity"], ledger.layers("capacity") == Layer.NOWHERE, "capacity")
        return True
    if column.fault and column.used.any():
        table.capacity = None
    return False


def _price(table: Table) -> Array:
    """The LCOE of each plant. Those that have none gain a problem."""
    readable, fields = np.flatnonzero(table.good), table.fields
    good, found, refusals = sift(
        readable.size,
        lambda cases: lcoe_of(Plant(**{n: v[readable[cases]] for n, v in fields.items()})),
    )
    for case, error in refusals.items():
        table.problems[int(readable[case])] = [Problem(table.line_name(readable[case]), error)]
    prices = np.full(len(table.names), np.nan)
    prices[readable[good]] = found
    return prices


def _reading(column: Column) -> Reading:
    is_text = column.form.name == "depreciation"
    label = column.label
    if column.layer == Layer.JOINED:
        label += f" ({column.heading.rpartition(', ')[0]})"
    if column.fault:  # its plants are skipped
        return Reading(label, column.form.name, "not understood", None)
    unit = "" if is_text else column.unit.text or column.form.quantity.unit
    unit += ", over the capacity" * column.form.is_whole_plant
    blanks = 0 if column.is_long or column.layer in FLAGS else int((~column.given).sum())
    return Reading(label, column.form.name, unit, None if is_text else column.factor, blanks)


def _describe(table: Table, used: list[Column], name: int | None, decimal: str | None) -> None:
    layout = table.layout
    readings = {column.place: _reading(column) for column in used if column.place >= 0}
    if name is not None:
        readings[name] = Reading(layout.heading(name), "name", "", None)
    for place in range(len(layout.lines[layout.header])):
        if place not in readings and layout.holds(place):
            label = layout.title(place) or layout.cell(layout.header, place)
            while label in table.others:
                label += " (again)"
            table.others[label] = carried(layout.column(place), decimal)
            readings[place] = Reading(label, "unused", "", None)
    table.readings = [readings[place] for place in sorted(readings)]
    table.readings += [_reading(column) for column in used if column.place < 0]


def _remarks_on_cells(table: Table, used: list[Column]) -> None:
    layout, good = table.layout, table.good
    if dashed := [column for column in used if (column.dashes & column.used & good).any()]:
        count = sum(int((column.dashes & column.used & good).sum()) for column in dashed)
        cause = f"a dash is taken as nil in {quoted(c.label for c in dashed)} ({count:,} in all)"
        table.warnings.append(Remark(cause))
    heat = [c for c in used if c.unit.of == "heat" and c.form.is_money and c.form.kind != "fuel"]
    if heat := [column for column in heat if (column.used & good).any()]:
        cause = f"{quoted((c.label for c in heat), 2)}: the heat is taken to be the plant's output"
        table.warnings.append(Remark(cause, plants=np.any([c.used for c in heat], axis=0)))
    if layout.skipped:
        cause = f"passed over as notes or totals: {layout.line_names(layout.skipped)}"
        table.warnings.append(Remark(cause))


def _leftovers(
    table: Table,
    ledger: Ledger,
    used: list[Column],
    layouts: list[Layout],
    mapping: Mappings,
    lost: Mapping[int, Remark | None],
) -> Leftovers:
    """What to say of the columns that play no part, in the table and in those joined to it."""
    listed = [column for column in ledger.columns if column.layer in (Layer.TABLE, Layer.JOINED)]
    forms = {column.form for column in listed}

    def unknown(layout: Layout) -> list[int]:
        keys = name_place(layout, mapping), *layout.keys
        return [p for p in layout.others() if p not in keys]

    main, *others = layouts
    idle = main.labels.keys() - {column.place for column in (*used, *ledger.explained)}
    found = leftovers(main, sorted([*unknown(main), *idle]), mapping, forms, table.good, lost)
    for other in others:
        for remark in leftovers(other, unknown(other), mapping, forms, True, {}).warnings:
            found.warnings.append(Remark(f"{other.source.name}: {remark.cause}", remark.options))
    return found


def _ask_for_units(ledger: Ledger, unitless: list[Column], in_file: bool) -> list[Remark]:
    """The question to put with a refusal, so that one answer settles all that can be seen."""
    slips = Slips(ledger, np.ones(ledger.count, dtype=bool), in_file)
    if not unitless:
        return [odd] if (odd := slips.odd_columns()) else []
    question = slips.question(f"{quoted(column.label for column in unitless)} needs a unit", [])
    return [question] if question.options else [c.fault for c in unitless if c.fault]


def _doubt(table: Table, ledger: Ledger, is_witnessed: bool) -> None:
    """Refuse or warn of slips of the unit. `is_witnessed` lets the table's own LCOE refuse."""
    in_file = table.layout.source.formats_known
    slips = Slips(ledger, table.good, in_file)
    witness = table.own if is_witnessed and in_file else None
    if refused := slips.refuse(table.fields, witness, table.names, table.line_name):
        table.problems |= {number: [problem] for number, problem in refused.items()}
        slips = Slips(ledger, table.good, in_file)
    table.warnings += slips.warnings(table.fields)
    table.currency = slips.currency


def _raise_faults(ledger: Ledger, name: str) -> None:
    if ledger.faults:
        raise Advised(*{fault.cause: fault for fault in ledger.faults}.values(), name=name)


def read_table(source: Rows, recipe: Recipe | None = None, others: Sequence[Rows] = ()) -> Table:
    """Raises for a fault of the whole table; faults of single plants are in `problems`.

    `others` are the tables that the recipe joins to it.
    """
    recipe = recipe or Recipe()
    mapping = read_mapping(recipe.mapping)
    layout = find_layout(source, mapping)
    if not layout.plants:
        raise Advised(Remark(f"{source.name} has no plants under known labels", NAME_THEM))
    decimal, name = recipe.decimal or find_decimal(layout), name_place(layout, mapping)
    if recipe.where:
        layout = selected(layout, recipe.where, name)
    table = Table(layout, names_of(layout, name))
    if layout.source.delimited and not layout.across:
        _check_lengths(table)

    columns, layouts = read_columns(layout, decimal), [layout]
    for rows in others:
        other, more, remarks = joined(layout, rows, mapping, recipe.decimal)
        layouts.append(other)
        columns += more
        table.warnings += remarks
    _check_mapping(recipe.mapping, layouts)
    for layer, values in ((Layer.SET, recipe.overrides), (Layer.DEFAULT, recipe.defaults)):
        columns += supplied(values, layer, len(table.names), recipe.decimal or ".")

    ledger = Ledger(list(filter(_makes_sense, columns)), len(table.names))
    table.fields, table.capacity, missing = assemble(ledger)
    _check_currencies(ledger)
    unitless = _collect(table, ledger)
    used = [column for column in ledger.columns if column.counts]
    lost = {column.place: column.fault for column in columns if not _makes_sense(column)}
    left = _leftovers(table, ledger, used, layouts, mapping, lost)
    if missing:
        ledger.faults.append(lacking_inputs(missing))
        ledger.faults += [left.hints[each] for each in missing if each in left.hints]
    if missing or unitless:
        ledger.faults += _ask_for_units(ledger, unitless, source.formats_known)
    _raise_faults(ledger, source.name)

    table.own = own_lcoe(layout, mapping, decimal, _price(table))
    _doubt(table, ledger, not recipe.overrides)
    _raise_faults(ledger, source.name)
    table.warnings += [*ledger.warnings, *left.warnings]
    table.notes, table.refusals = [*ledger.notes, *left.notes], left.refusals
    table.vouched = frozenset(column.form.feeds for column in used if column.meaning.forced)
    _remarks_on_cells(table, used)
    _describe(table, used, name, decimal)
    return table


def read_without_a_rate(source: Rows) -> Table:
    """For a function that does not use the discount rate, unless the capital cost comes from it."""
    table = read_table(source, Recipe(defaults={"discount_rate": STAND_IN_RATE}))
    if any(reading.input == "yearly_capex" for reading in table.readings):
        return read_table(source)
    table.own = None
    return table
