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

CellKind: TypeAlias = Literal["input", "result", "constant"]
KindsByCell: TypeAlias = dict[tuple[int, int], CellKind]  # by row and column

CELL_KINDS: tuple[CellKind, ...] = ("input", "result", "constant")
_COLUMNS_TO_A_VALUE = 3  # from its label; cells that are further apart are in different blocks
_SHORTEST_SERIES = 5  # cells in a line, which are then listed as one range


@dataclass(frozen=True)
class ListedCell:
    """A cell, or a line of like cells, with the values that the file holds.

    `choices` are those of its drop-down list.
    """

    kind: CellKind
    area: Area
    cell: ModelCell
    values: tuple[Cell, ...]
    choices: tuple[Cell, ...] = ()

    @property
    def value(self) -> Cell | list[Cell]:
        """One value or a list of them, with any error as its text."""
        plain = [str(value) if isinstance(value, CellError) else value for value in self.values]
        return plain[0] if len(plain) == 1 else list(plain)

    def mentions(self, words: str) -> bool:
        """Whether each of the words is in the address, the name, the label or the unit."""
        cell = self.cell
        text = f"{cell.address} {cell.name} {cell.label} {cell.unit}".casefold()
        return all(word in text for word in words.casefold().split())


@dataclass(frozen=True)
class Listing(Tabular):
    """A model's cells. Each field has an item for each. `kind` is input, result or constant."""

    kind: tuple[str, ...] = labelled("Kind")
    cell: tuple[str, ...] = labelled("Cell")
    name: tuple[str, ...] = labelled("Name")
    label: tuple[str, ...] = labelled("Label")
    unit: tuple[str, ...] = labelled("Unit")
    value: tuple[Cell | list[Cell], ...] = labelled("Value")
    _entries: tuple[ListedCell, ...] = field(default=(), repr=False)


def _is_switch(sheet: Sheet, cell: tuple[int, int], reach: Reach) -> bool:
    """Whether a text is tested by formulas, and has a label close by that is not tested."""
    row, column = cell
    if not reach.is_compared(sheet.name, row, column):
        return False
    return any(
        isinstance(sheet.values.get((row, left)), str)
        and not reach.is_compared(sheet.name, row, left)
        for left in range(column - _COLUMNS_TO_A_VALUE, column)
    )


def _named_areas(survey: Survey, sheet: Sheet) -> list[Area]:
    return [area for sheet_name, area in survey.names if sheet_name == sheet.name]


def _kinds(survey: Survey, sheet: Sheet, reach: Reach) -> KindsByCell:
    """The kind of each cell that is worth listing. Labels and notes are not."""
    named = {(area.top, area.left) for area in _named_areas(survey, sheet) if area.shape == (1, 1)}
    computed = {
        cell
        for formula in sheet.formulas
        if formula.shared_text.upper() not in ("TRUE()", "FALSE()")  # these are typed values
        for cell in formula.area.cells()
    }
    kinds: KindsByCell = {
        cell: "result" for cell in computed if cell in named or sheet.values.get(cell) != ""
    }
    for cell, value in sheet.values.items():
        if cell in computed:
            continue
        is_value = not isinstance(value, str) or cell in named
        if is_value or survey.rule_at(sheet, *cell) or _is_switch(sheet, cell, reach):
            kinds[cell] = "input" if reach.is_read(sheet.name, *cell) else "constant"
    for blank in named - kinds.keys():
        if reach.is_read(sheet.name, *blank):
            kinds[blank] = "input"
    return kinds


def _long_runs(kinds: KindsByCell, *, downwards: bool) -> Iterator[Area]:
    """The long runs of cells of one kind, down columns or along rows."""
    down, across = (1, 0) if downwards else (0, 1)
    for (top, left), kind in kinds.items():
        if kinds.get((top - down, left - across)) == kind:
            continue  # the run starts earlier
        bottom, right = top, left
        while kinds.get((bottom + down, right + across)) == kind:
            bottom += down
            right += across
        run = Area(top, left, bottom, right)
        if max(run.shape) >= _SHORTEST_SERIES:
            yield run


def _areas(survey: Survey, sheet: Sheet, kinds: KindsByCell) -> list[Area]:
    """Named cells and ranges, each series of numbers as one range, and the cells left over.

    A series runs down a column where its rows have no labels, and otherwise along a row.
    """
    areas = {area for area in _named_areas(survey, sheet) if (area.top, area.left) in kinds}
    captions = survey.captions(sheet)
    left_over = dict(kinds)
    for downwards in (True, False):
        candidates = {
            cell: kind
            for cell, kind in left_over.items()
            if not isinstance(sheet.values.get(cell), str)
            and Area.at(*cell) not in areas
            and not (downwards and captions.has_label(*cell))
        }
        for run in _long_runs(candidates, downwards=downwards):
            areas.add(run)
            for cell in run.cells():
                del left_over[cell]
    return sorted(areas | {Area.at(*cell) for cell in left_over})


def _is_a_caption(result: ModelCell) -> bool:
    """Whether a formula only writes a label or a unit."""
    if result.name or not isinstance(result.saved, str):
        return False
    return not result.label or is_unit(result.saved)


def _values(sheet: Sheet, area: Area) -> tuple[Cell, ...]:
    """The values of an area. A name may cover a whole column, so they stop where the sheet does."""
    last_row, last_column = sheet.extent
    bottom = max(area.top, min(area.bottom, last_row))
    right = max(area.left, min(area.right, last_column))
    return tuple(
        sheet.values.get(cell) for cell in Area(area.top, area.left, bottom, right).cells()
    )


def _listed_cells(survey: Survey, sheet: Sheet, reach: Reach) -> Iterator[ListedCell]:
    kinds = _kinds(survey, sheet, reach)
    for area in _areas(survey, sheet, kinds):
        kind = kinds[area.top, area.left]
        cell = survey.describe(sheet, area)
        if kind == "result" and _is_a_caption(cell):
            continue
        rule = survey.rule_at(sheet, area.top, area.left) if kind == "input" else None
        choices = tuple(rule.choices) if rule else ()
        yield ListedCell(kind, area, cell, _values(sheet, area), choices)


def _block_by_block(entries: list[ListedCell]) -> list[ListedCell]:
    """One sheet's entries, in an order in which blocks that stand side by side do not mix."""
    columns = sorted({entry.area.left for entry in entries})
    block_starts = [
        right for left, right in itertools.pairwise(columns) if right - left > _COLUMNS_TO_A_VALUE
    ]

    def block_and_area(entry: ListedCell) -> tuple[int, Area]:
        return bisect.bisect(block_starts, entry.area.left), entry.area

    return sorted(entries, key=block_and_area)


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
    by_sheet = [list(_listed_cells(survey, sheet, reach)) for sheet in progress(sheets, "sheets")]
    found = []
    for kind in CELL_KINDS:
        for entries in by_sheet:
            in_order = _block_by_block([entry for entry in entries if entry.kind == kind])
            found += [entry for entry in in_order if entry.mentions(words)]
    return Listing(
        kind=tuple(entry.kind for entry in found),
        cell=tuple(entry.cell.address for entry in found),
        name=tuple(entry.cell.name for entry in found),
        label=tuple(entry.cell.label for entry in found),
        unit=tuple(entry.cell.unit for entry in found),
        value=tuple(entry.value for entry in found),
        _entries=tuple(found),
    )
