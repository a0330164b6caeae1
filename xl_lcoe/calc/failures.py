"""Results that are formulon's failures and not Excel's values. It gives them without a word."""

import math
from collections.abc import Sequence

from ..xlsx.cells import Cell, CellError
from .circles import CIRCULAR, in_circles, short_circuits
from .live_book import LiveBook
from .outside import SPARE_COLUMN

_EXCELS_ITERATION_LIMIT = 0.001  # the change at which Excel stops, unless a workbook sets another
_JUST_UNDER = 0.999  # a change of the limit itself has not settled


def _unreadable(book: LiveBook, numbers: Sequence[int]) -> set[int]:
    """Those of some formulas that formulon cannot parse.

    They give #NAME?, but so does one that uses an undefined name, and rightly. So each is tried in
    a spare cell of our own sheet.
    """
    spare = len(book.sheets), 1, SPARE_COLUMN
    is_readable: dict[str, bool] = {}
    found = set()
    for number in numbers:
        formula = book.formulas[number]
        if formula.kind == "dataTable":
            continue
        text = formula.shared_text
        if text not in is_readable:
            is_readable[text] = book.evaluator.set_formula(spare, book.loaded_text(number))
        if not is_readable[text]:
            found.add(number)
    book.evaluator.set(spare, None)
    return found


def _calls_after_iteration(book: LiveBook, circles: set[int]) -> dict[int, str]:
    """An argument is evaluated from its very inputs, and so would go round a circle once only."""
    reached = sorted(circles | book.graph.downstream(circles))
    reason = "its call has an expression that follows an iteration: put that in a cell of its own"
    return dict.fromkeys(filter(book.has_expressions, reached), reason)


def _unsettled(book: LiveBook, results: Sequence[list[Cell]], numbers: set[int]) -> dict[int, str]:
    """Those of some formulas that one more iteration changes by more than the workbook allows."""
    limit = float(book.package.setting("calcPr", "iterateDelta") or _EXCELS_ITERATION_LIMIT)
    book.load(more_iterations=1)
    book.settle()
    found = {}
    for number in sorted(numbers):
        before, after = results[number][0], book.evaluator.value(book.places[number])
        if type(before) is not float or type(after) is not float:
            continue
        if not math.isclose(before, after, abs_tol=limit * _JUST_UNDER):
            found[number] = "its iteration does not settle"
    return found


def _failed_iterations(
    book: LiveBook, results: Sequence[list[Cell]], numbers: Sequence[int]
) -> dict[int, str]:
    has_calls = bool(book.outside.sites)
    circles = in_circles(book, range(len(results)) if has_calls else numbers)
    if not circles:
        return {}
    found = _calls_after_iteration(book, circles) if has_calls else {}
    return found | _unsettled(book, results, circles & set(numbers))


def _spilling_over_obstacles(book: LiveBook) -> dict[int, str]:
    """Merged cells and Tables stop a spill in Excel, and the evaluator knows of neither."""
    found = {}
    for number in book.spilling:
        area = book.areas[number]
        if area.is_one_cell:
            continue
        for obstacle, cells in book.obstacles[book.formulas[number].sheet]:
            if area.overlaps(cells):
                found[number] = f"it gives #SPILL!, as it cannot spill into {obstacle} at {cells}"
    return found


def failures(book: LiveBook, results: Sequence[list[Cell]], among: Sequence[int]) -> dict[int, str]:
    """Why the results of some formulas cannot be taken, by their numbers."""

    def giving(value: Cell) -> list[int]:
        # To Python, FALSE equals 0.
        return [n for n in among if results[n][0] == value and results[n][0] is not False]

    blocked = filter(book.spills, giving(CellError.SPILL))
    found = dict.fromkeys(blocked, "its result has no room to spill")
    found |= _spilling_over_obstacles(book)
    found |= dict.fromkeys(_unreadable(book, giving(CellError.NAME)), "it cannot be read")
    if book.iterates:
        return found | _failed_iterations(book, results, among)
    circles = in_circles(book, giving(CellError.REF))  # each formula of a circle gives #REF!
    circles |= short_circuits(book, results, giving(0.0)) | book.unsettled
    return found | dict.fromkeys(sorted(circles), CIRCULAR)
