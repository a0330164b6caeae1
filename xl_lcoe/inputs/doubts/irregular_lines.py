"""What is wrong with, or was assumed of, a table's lines and cells rather than its labels."""

from collections.abc import Iterator

import numpy as np

from ...engine.errors import InputError
from ...engine.values import Mask
from ..costs.ledger import Ledger
from ..layout.positions import Layout
from ..messages import Problem, Remark, quoted
from ..reading.labelling import rough_numbers
from ..reading.record import Reading
from ..reading.tables import JoinedTables
from ..words.cells import is_blank
from ..words.vocabulary import listed_phrases

_A_STORE = (
    "a store, for which an LCOE leaves out charging: use `LCOS`, or the template storage-cost"
)
_MOST_NAMES_SEARCHED = 10_000  # for the words that mark a store


def shifted(layout: Layout) -> dict[int, list[Problem]]:
    """The plants of a text file whose cells a stray separator has shifted to the right."""
    if not layout.source.delimited or layout.across:
        return {}
    found = {}
    expected = layout.lengths[layout.header]
    for number, line in enumerate(layout.plants):
        length = layout.lengths[line]
        if length > expected and not all(map(is_blank, layout.lines[line][expected:])):
            error = InputError(
                f"it has {length} cells under {expected} labels: put quotation marks round a value"
                " that holds the separator"
            )
            found[number] = [Problem(layout.line_name(line), error)]
    return found


def stores(reading: Reading, tables: JoinedTables, ledger: Ledger) -> dict[int, list[Problem]]:
    """The plants that have a capital cost per kWh, and so are stores.

    In long form, such a cost may stand under a key of its own, and then marks every plant of its
    name.
    """
    layout = tables.main
    found = {}
    for column in reading.columns:
        if not column.is_store or column.table:
            continue
        has_it = rough_numbers(tables.cells(column)) > 0
        if layout.is_long and layout.name is not None:
            is_part = has_it & ~ledger.having(ledger.of_kind("capex"))
            names = np.array(layout.column(layout.name), dtype=object)
            has_it |= np.isin(names, names[is_part])
        cause = f"it has a capital cost per kWh ('{column.label}'), so it is {_A_STORE}"
        for number in np.flatnonzero(has_it).tolist():
            found[number] = [Problem(layout.line_name(layout.plants[number]), InputError(cause))]
    return found


def _short_lines(layout: Layout) -> Iterator[Remark]:
    if not layout.source.delimited or layout.across:
        return
    last_input = max(layout.labels, default=0)
    if short := [line for line in layout.plants if layout.lengths[line] <= last_input]:
        yield Remark(
            f"{layout.line_names(short)} ends early, so its missing cells are taken as blank"
        )


def _unmatched_plants(tables: JoinedTables) -> Iterator[Remark]:
    for part in tables.parts:
        if part.rows is not None:
            cause = f"{part.title} has no row with the same {part.matched_by}"
            yield Remark(cause, plants=part.rows < 0)


def _dashes(ledger: Ledger, good: Mask) -> Iterator[Remark]:
    counts = {c.label: int((c.dashes & c.used & good).sum()) for c in ledger.columns}
    if dashed := [label for label, count in counts.items() if count]:
        yield Remark(
            f"a dash is taken as nil in {quoted(dashed)} ({sum(counts.values()):,} in all)"
        )


def _costs_per_heat(ledger: Ledger, good: Mask) -> Iterator[Remark]:
    """Warn of costs other than fuel that are in a unit of heat."""
    costs = [c for c in ledger.columns if c.variant.is_money and c.variant.kind != "fuel"]
    per_heat = [
        column
        for column in costs
        if column.reading.measure.of == "heat"
        and not column.reading.meaning.has_given_unit
        and (column.used & good).any()
    ]
    if per_heat:
        labels = quoted((column.label for column in per_heat), most=2)
        cause = f"{labels}: the unit is one of heat, so that heat is taken to be the plant's output"
        yield Remark(cause, plants=ledger.using(per_heat))


def _skipped_lines(tables: JoinedTables) -> Iterator[Remark]:
    for part in tables.parts:
        if part.layout.skipped:
            lines = f"{part.title} {part.layout.line_names(part.layout.skipped)}".strip()
            yield Remark(f"passed over as notes or totals: {lines}", is_mild=bool(part.title))


def _named_as_stores(names: list[str]) -> Remark:
    marks = listed_phrases("words", "stores")
    named = np.array([any(mark in name.lower() for mark in marks) for name in names])
    return Remark(f"by its name it may be {_A_STORE}", plants=named, is_mild=True)


def warnings_on_lines(
    tables: JoinedTables, ledger: Ledger, names: list[str], good: Mask
) -> Iterator[Remark]:
    yield from _short_lines(tables.main)
    yield from _unmatched_plants(tables)
    yield from _dashes(ledger, good)
    yield from _costs_per_heat(ledger, good)
    yield from _skipped_lines(tables)
    if tables.in_file and len(names) <= _MOST_NAMES_SEARCHED:
        yield _named_as_stores(names)
