"""Excel's what-if data tables, worked out case by case.

formulon has data tables of its own, but they would not see the results of our functions change.
"""

from collections.abc import Callable, Mapping, Sequence

from ..xlsx.cells import Cell, CellError
from ..xlsx.sheet import Formula
from .evaluator import Evaluator, SheetCell


def input_cells(sheet: int, table: Formula) -> list[SheetCell]:
    """The one or two cells into which a data table puts the values at its edges."""
    return [(sheet, *area.corner) for area in table.table_inputs]


def _edges(table: Formula, cell: SheetCell) -> tuple[list[SheetCell], SheetCell]:
    """For a cell of the table: the cells with its inputs' values, and the one with its formula."""
    sheet, row, column = cell
    top, left = table.area.top - 1, table.area.left - 1
    above, beside = (sheet, top, column), (sheet, row, left)
    if len(table.table_inputs) == 2:
        return [above, beside], (sheet, top, left)
    if table.is_row_table:
        return [above], beside
    return [beside], above


def table_results(
    evaluator: Evaluator,
    sheet: int,
    table: Formula,
    input_formulas: Mapping[SheetCell, str],
    calculate: Callable[[], None],
) -> dict[SheetCell, Cell]:
    """The value of each of the table's cells. The workbook is left as it was found.

    `input_formulas` are the formulas that its input cells hold, if any.
    """
    cells = [(sheet, *cell) for cell in table.area.cells()]
    inputs = input_cells(sheet, table)
    if not inputs:
        return dict.fromkeys(cells, CellError.REF)

    def set_inputs(values: Sequence[Cell]) -> None:
        for place, value in zip(inputs, values, strict=True):
            evaluator.set(place, value)

    # For each set of input values, the table's cells that use it, each with its formula's cell.
    cases: dict[tuple[Cell, ...], dict[SheetCell, SheetCell]] = {}
    for cell in cells:
        edges, source = _edges(table, cell)
        cases.setdefault(tuple(evaluator.values(edges)), {})[cell] = source

    before = evaluator.values(inputs)
    results: dict[SheetCell, Cell] = {}
    for values, sources in cases.items():
        set_inputs(values)
        calculate()
        results |= {cell: evaluator.value(source) for cell, source in sources.items()}
    set_inputs(before)
    for place, text in input_formulas.items():
        evaluator.set_formula(place, text)
    calculate()
    return results
