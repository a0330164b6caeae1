"""A study's warnings: cases that fail, inputs that move nothing, and likely typing mistakes."""

from collections.abc import Iterator

from .record import Findings
from .running import Runner
from .survey import ModelCell

_MOST_FAILURES_NAMED = 10


def _failures(found: Findings) -> Iterator[str]:
    if found.base.error:
        yield f"the base case fails: {found.base.error}"
    failed = found.failed
    if failed and found.kind == "monte carlo":
        yield (
            f"{len(failed):,} of {len(found.cases):,} trials fail and are left out, so the"
            " statistics describe the others only"
        )
    noun = "trial" if found.kind == "monte carlo" else "case"
    for case in failed[:_MOST_FAILURES_NAMED]:
        yield f"{noun} {case.name} fails: {case.error}"
    unnamed = len(failed) - _MOST_FAILURES_NAMED
    if unnamed > 0:
        yield f"{unnamed:,} more {noun}s fail; the study's CSV, JSON or workbook lists them all"


def _results_that_are_not_numbers(found: Findings) -> Iterator[str]:
    """Only a tornado and a Monte Carlo do sums with their results."""
    if found.kind not in ("tornado", "monte carlo"):
        return
    for number, cell in enumerate(found.results):
        values = [case.results[number] for case in found.cases if case.results]
        others = [value for value in values if not isinstance(value, float)]
        if others:
            yield (
                f"{cell.title} is not a number in {len(others):,} of {len(values):,} cases, as in"
                f" '{cell.shown(others[0])}'. Those cases are left out of its figures"
            )


def _idle_inputs(found: Findings, runner: Runner) -> Iterator[str]:
    if found.kind == "solve":
        return
    for cell in found.inputs:
        if runner.is_idle(cell, found.base, found.cases):
            yield (
                f"{cell.title} moves no result over the values tried. Does the model use it, as it"
                " is set?"
            )


def _unlikely_values(found: Findings, cell: ModelCell) -> Iterator[str]:
    """A 5 that was meant as 5%, and a positive input that is solved or drawn below zero."""
    base_value = found.base.inputs[cell.target]
    tried = [case.inputs.get(cell.target) for case in found.cases if not case.error]
    numbers = [value for value in tried if isinstance(value, float)]
    if not isinstance(base_value, float | None) or not numbers:
        return
    opening = f"{cell.title} is {cell.shown(base_value) or 'blank'} in the base case"
    base_number = base_value or 0
    largest = max(numbers, key=abs)
    if cell.is_percent and abs(base_number) <= 1 < abs(largest):
        yield f"{opening}, and reaches {cell.shown(largest)}"
    lowest = min(numbers)
    if found.kind in ("solve", "monte carlo") and lowest < 0 < base_number:
        yield f"{opening}, and goes below 0, to {cell.shown(lowest)}"


def study_warnings(found: Findings, runner: Runner) -> list[str]:
    """Every warning about a study, with the model's own last."""
    warnings = [*_failures(found), *_results_that_are_not_numbers(found)]
    warnings += _idle_inputs(found, runner)
    for cell in found.inputs:
        warnings += _unlikely_values(found, cell)
    return warnings + runner.warnings
