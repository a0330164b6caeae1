"""What a reader of a study should be told: failures, idle inputs, and likely slips."""

from collections.abc import Iterator

from .record import Findings
from .running import Runner
from .survey import ModelCell

_MOST_LISTED = 10


def _failures(found: Findings) -> Iterator[str]:
    if found.base.error:
        yield f"the base case fails: {found.base.error}"
    failed = found.failed
    if failed and found.kind == "monte carlo":
        yield (
            f"{len(failed):,} of {len(found.cases):,} trials fail and are left out, so the"
            " statistics describe the others only"
        )
    word = "trial" if found.kind == "monte carlo" else "case"
    for case in failed[:_MOST_LISTED]:
        yield f"{word} {case.name} fails: {case.error}"
    if len(failed) > _MOST_LISTED:
        yield f"{len(failed) - _MOST_LISTED:,} more {word}s fail; CSV, JSON or a workbook has all"


def _no_numbers(found: Findings) -> Iterator[str]:
    if found.kind not in ("tornado", "monte carlo"):
        return
    for number, cell in enumerate(found.results):
        values = [case.results[number] for case in found.cases if case.results]
        if others := [value for value in values if not isinstance(value, float)]:
            yield (
                f"{cell.title} is no number in {len(others):,} of {len(values):,} cases, as in"
                f" '{cell.shown(others[0])}'. Those count for nothing in its figures"
            )


def _slip(found: Findings, cell: ModelCell) -> Iterator[str]:
    """5 for 5%, and a solution on the other side of zero."""
    now = found.base.inputs[cell.target]
    given = [case.inputs.get(cell.target) for case in found.cases if not case.error]
    numbers = [value for value in given if isinstance(value, float)]
    if not isinstance(now, float | None) or not numbers:
        return
    start = f"{cell.title} is {cell.shown(now) or 'blank'} in the base case"
    largest, lowest = max(numbers, key=abs), min(numbers)
    if cell.form == "percent" and abs(now or 0) <= 1 < abs(largest):
        yield f"{start}, and reaches {cell.shown(largest)}"
    if found.kind in ("solve", "monte carlo") and (now or 0) > 0 > lowest:
        yield f"{start}, and goes below 0, to {cell.shown(lowest)}"


def doubts(found: Findings, runner: Runner) -> list[str]:
    """Every warning about a study."""
    idle = [
        f"{cell.title} moves no result over the values tried. Does the model use it, as it is set?"
        for cell in found.inputs
        if found.kind != "solve" and runner.is_idle(cell, found.base, found.cases)
    ]
    slips = [text for cell in found.inputs for text in _slip(found, cell)]
    return [*_failures(found), *_no_numbers(found), *idle, *slips, *runner.warnings]
