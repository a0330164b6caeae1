"""Results that are formulon's failures and not Excel's values. It gives them without a word."""

import math
from collections.abc import Sequence

from ..xlsx.cells import Cell, CellError
from .circles import in_circles, short_circuits
from .live_book import CIRCULAR, LiveBook


def _unreadable(calculation: LiveBook, numbers: Sequence[int]) -> set[int]:
    """What cannot be parsed comes out as #NAME?, as a name that is not defined rightly does."""
    scratch = len(calculation.sheets), 1, 3
    found, verdicts = set(), {}
    for number in numbers:
        formula = calculation.formulas[number]
        if (text := formula.shared_text) not in verdicts:
            verdicts[text] = formula.kind == "dataTable" or calculation.evaluator.set_formula(
                scratch, calculation.loaded_text(number)
            )
        if not verdicts[text]:
            found.add(number)
    calculation.evaluator.set(scratch, None)
    return found


def _of_iterating(
    calculation: LiveBook, results: Sequence[list[Cell]], numbers: Sequence[int]
) -> dict[int, str]:
    """One more round must change nothing by more than the workbook allows."""
    has_calls = bool(calculation.outside.sites)
    if not (circles := in_circles(calculation, range(len(results)) if has_calls else numbers)):
        return {}
    # An expression is evaluated from its very inputs, and so would go round the circle once only.
    reached = circles | calculation.graph.downstream(circles) if has_calls else set()
    reason = "its call has an expression that follows an iteration: put that in a cell of its own"
    found = dict.fromkeys(filter(calculation.has_expressions, sorted(reached)), reason)
    allowed = float(calculation.package.setting("calcPr", "iterateDelta") or 0.001)
    calculation.load(more_rounds=1)
    calculation.settle()
    for number in sorted(circles & set(numbers)):
        now, then = results[number][0], calculation.evaluator.value(calculation.places[number])
        are_numbers = type(now) is float and type(then) is float
        if are_numbers and not math.isclose(now, then, abs_tol=allowed * 0.999):  # type: ignore[arg-type]
            found[number] = "its iteration does not settle"
    return found


def _spilling_over(calculation: LiveBook) -> dict[int, str]:
    """Merged cells and Tables stop a spill in Excel, and the evaluator knows of neither."""
    found = {}
    for number in calculation.spilling:
        sheet, area = calculation.formulas[number].sheet, calculation.areas[number]
        if area.shape == (1, 1):
            continue
        for obstacle, cells in calculation.obstacles[sheet]:
            if area.overlaps(cells):
                found[number] = f"it gives #SPILL!, as it cannot spill into {obstacle} at {cells}"
    return found


def failures(
    calculation: LiveBook, results: Sequence[list[Cell]], among: Sequence[int]
) -> dict[int, str]:
    """Why the results of some formulas cannot be taken, by their numbers."""

    def giving(value: Cell) -> list[int]:
        return [n for n in among if results[n][0] == value and results[n][0] is not False]

    blocked = [n for n in giving(CellError.SPILL) if calculation.spills(n)]
    found = dict.fromkeys(blocked, "its result has no room to spill")
    found |= _spilling_over(calculation)
    found |= dict.fromkeys(_unreadable(calculation, giving(CellError.NAME)), "it cannot be read")
    if calculation.iterates:
        found |= _of_iterating(calculation, results, among)
    else:  # each formula of a circle comes out as #REF!
        circles = in_circles(calculation, giving(CellError.REF))
        circles |= short_circuits(calculation, results, giving(0.0)) | calculation.unsettled
        found |= dict.fromkeys(sorted(circles), CIRCULAR)
    return found
