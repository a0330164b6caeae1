"""`model_cells`: a model's inputs and results, each with its label, unit and value."""

import bisect
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from ..books.filling import open_book
from ..calc.scope import Scope
from ..editing.model import Model
from ..engine.results.tabular import Tabular, labelled
from ..files.disk import PathLike
from ..files.progress import progress
from ..xlsx.cells import Area, Cell, CellError
from ..xlsx.sheet import Sheet
from .labels import is_unit
from .reach import Reach
from .survey import ModelCell, Survey

Kind: TypeAlias = Literal["input", "result", "constant"]
KINDS: tuple[Kind, ...] = ("input", "result", "constant")
_GAP = 3  # columns from a label to its value; more than this part two blocks
_SHORTEST_SERIES = 5  # cells in a line, which are then listed as one range


@dataclass(frozen=True)
class Entry:
    """A cell, or a row of like cells, with the values that the file holds."""

    kind: Kind
    cell: ModelCell
    values: tuple[Cell, ...]
    choices: tuple[Cell, ...] = ()

    @property
    def value(self) -> Cell | list[Cell]:
        plain = [str(v) if isinstance(v, CellError) else v for v in self.values]
        return plain[0] if len(plain) == 1 else list(plain)

    def mentions(self, words: str) -> bool:
        """Whether each of the words is in the address, the name, the label or the unit."""
        cell = self.cell
        text = f"{cell.address} {cell.name} {cell.label} {cell.unit}".casefold()
        return all(word in text for word in words.casefold().split())


@dataclass(frozen=True)
class Listing(Tabular):
    """A model's cells, a column a field. `kind` is input, result or constant."""

    kind: tuple[str, ...] = labelled("Kind")
    cell: tuple[str, ...] = labelled("Cell")
    name: tuple[str, ...] = labelled("Name")
    label: tuple[str, ...] = labelled("Label")
    unit: tuple[str, ...] = labelled("Unit")
    value: tuple[Cell | list[Cell], ...] = labelled("Value")
    _entries: tuple[Entry, ...] = field(default=(), repr=False)


def _is_switch(sheet: Sheet, cell: tuple[int, int], reach: Reach) -> bool:
    """Whether formulas test a text that has a label close by, and is not one of a list."""
    row, column = cell
    if not reach.is_compared(sheet.name, row, column):
        return False
    return any(
        isinstance(sheet.values.get((row, left)), str)
        and not reach.is_compared(sheet.name, row, left)
        for left in range(column - _GAP, column)
    )


def _in_blocks(entries: list[tuple[Area, Entry]]) -> Iterator[Entry]:
    """One sheet's entries. Blocks that stand side by side follow one another, and do not mix."""
    for kind in KINDS:
        areas = [(area, entry) for area, entry in entries if entry.kind == kind]
        columns = sorted({area.left for area, _ in areas})
        starts = [right for left, right in itertools.pairwise(columns) if right - left > _GAP]
        areas.sort(key=lambda each: (bisect.bisect(starts, each[0].left), each[0]))
        yield from (entry for _, entry in areas)


def _kinds(survey: Survey, sheet: Sheet, reach: Reach) -> dict[tuple[int, int], Kind]:
    """The kind of each cell that is worth listing. Labels and notes are not."""
    named = {area[:2] for name, area in survey.names if name == sheet.name and area.shape == (1, 1)}
    computed = {
        cell
        for formula in sheet.formulas
        if formula.shared_text.upper() not in ("TRUE()", "FALSE()")
        for cell in formula.area.cells()
    }
    kinds: dict[tuple[int, int], Kind] = dict.fromkeys(computed, "result")
    for cell, value in sheet.values.items():
        if cell in computed:
            continue
        is_value = not isinstance(value, str) or cell in named
        if is_value or survey.rule_at(sheet, *cell) or _is_switch(sheet, cell, reach):
            kinds[cell] = "input" if reach.is_read(sheet.name, *cell) else "constant"
    for cell in named - kinds.keys():
        if reach.is_read(sheet.name, *cell):
            kinds[cell] = "input"  # one that is left blank
    return {
        cell: kind
        for cell, kind in kinds.items()
        if cell in named or kind != "result" or sheet.values.get(cell) != ""
    }


def _series(kinds: dict[tuple[int, int], Kind], down: int, across: int) -> Iterator[Area]:
    """The long runs of cells of one kind, along rows or down columns."""
    for (top, left), kind in kinds.items():
        if kinds.get((top - down, left - across)) == kind:
            continue
        row, column = top, left
        while kinds.get((row + down, column + across)) == kind:
            row, column = row + down, column + across
        if (row - top) + (column - left) + 1 >= _SHORTEST_SERIES:
            yield Area(top, left, row, column)


def _areas(survey: Survey, sheet: Sheet, kinds: dict[tuple[int, int], Kind]) -> list[Area]:
    """Named cells and ranges, each series of numbers as one range, and the cells left over.

    A series runs down a column where its rows have no labels, and otherwise along a row.
    """
    areas = {area for name, area in survey.names if name == sheet.name and area[:2] in kinds}
    captions, left = survey.captions(sheet), dict(kinds)
    for down, across in ((1, 0), (0, 1)):
        numbers = {
            cell: kind
            for cell, kind in left.items()
            if not isinstance(sheet.values.get(cell), str)
            and Area.at(*cell) not in areas
            and not (down and captions.has_label(*cell))
        }
        for area in _series(numbers, down, across):
            areas.add(area)
            for cell in area.cells():
                del left[cell]
    return sorted(areas | {Area.at(*cell) for cell in left})


def _entries(survey: Survey, sheet: Sheet, reach: Reach) -> Iterator[tuple[Area, Entry]]:
    kinds = _kinds(survey, sheet, reach)
    last_row, last_column = sheet.extent
    for area in _areas(survey, sheet, kinds):
        kind, cell = kinds[area[:2]], survey.describe(sheet, area)
        is_written = kind == "result" and isinstance(cell.saved, str) and not cell.name
        if is_written and (not cell.label or is_unit(str(cell.saved))):
            continue  # a label or a unit that a formula writes
        bottom = max(area.top, min(area.bottom, last_row))
        filled = area._replace(bottom=bottom, right=max(area.left, min(area.right, last_column)))
        rule = survey.rule_at(sheet, *area[:2]) if kind == "input" else None
        values = tuple(sheet.values.get(each) for each in filled.cells())
        yield area, Entry(kind, cell, values, tuple(rule.choices if rule else ()))


def model_cells(book: Model | PathLike, words: str = "") -> Listing:
    """List a model's inputs and results, with the label and the unit that stand beside each.

    Parameters
    ----------
    book
        A model from `open_model`, a workbook's path, or a template's name.
    words
        Keep the cells whose address, name, label or unit holds each of these, in any case.

    Returns
    -------
    Listing
        `kind`, `cell`, `name`, `label`, `unit` and `value`, each a tuple with an item for each
        cell, and `to_frame()`. An input is a value that a formula reads, a result is a formula,
        and a constant is a number that no formula names. The values are those saved in the file.

    Examples
    --------
    >>> model_cells("grid-parity", "discount_rate").kind
    ('input',)
    """
    package = book.package if isinstance(book, Model) else open_book(book)
    survey = Survey(package)
    sheets = list(survey.book.sheets.values())
    reach = Reach(Scope.of(package), sheets)
    found = [
        entry
        for sheet in progress(sheets, "sheets")
        for entry in _in_blocks(list(_entries(survey, sheet, reach)))
        if entry.mentions(words)
    ]
    found.sort(key=lambda entry: KINDS.index(entry.kind))
    return Listing(
        tuple(entry.kind for entry in found),
        tuple(entry.cell.address for entry in found),
        tuple(entry.cell.name for entry in found),
        tuple(entry.cell.label for entry in found),
        tuple(entry.cell.unit for entry in found),
        tuple(entry.value for entry in found),
        tuple(found),
    )
