"""Circular references, which formulon answers with #REF! or with 0."""

from collections.abc import Sequence

from ..xlsx.cells import Cell, CellError
from .graph import Graph, Reads
from .live_book import LiveBook
from .needs import Unclaimed
from .traits import ROAMING

_READ_ALL = {"SUM", "SUMPRODUCT", "MIN", "MAX", "AVERAGE", "ABS", "ROUND"}  # every cell they name


def _peeled(after: dict[int, set[int]]) -> dict[int, set[int]]:
    """The formulas from which a circle can be reached, each with those that come before it."""
    before: dict[int, set[int]] = {number: set() for number in after}
    for number, later in after.items():
        for other in later:
            before[other].add(number)
    ends = [number for number, later in after.items() if not later]
    while ends:
        end = ends.pop()
        for other in before.pop(end):
            after[other].remove(end)
            if not after[other]:
                ends.append(other)
    return before


def in_circles(
    calculation: LiveBook, numbers: Sequence[int], reads: Reads | None = None
) -> set[int]:
    """Those of some formulas that are in a circle of them, or between two."""
    reads = reads or calculation.reads()
    graph = Graph(((n, reads.of(calculation.formulas[n])) for n in numbers), calculation.cells)
    return set(_peeled(_peeled({number: graph.after([number]) for number in numbers})))


def names_itself(calculation: LiveBook, reads: Reads, number: int) -> bool:
    formula, place = calculation.formulas[number], calculation.places[number]
    if formula.kind == "dataTable":
        return False
    return any(sheet == place[0] and area.holds(*place[1:]) for sheet, area in reads.of(formula))


def _roaming_circles(calculation: LiveBook, still: list[int], start: list[int]) -> set[int]:
    """The circles among the formulas of `still` that those of `start` can be part of."""
    reads, formulas = calculation.reads(), calculation.formulas
    numbers = {calculation.places[number]: number for number in still}
    unclaimed = [
        Unclaimed(formulas[n] for n in still if formulas[n].sheet == sheet)
        for sheet in calculation.scope.sheets
    ]
    waiting, found = list(start), set()
    while waiting:
        for sheet, area in reads.of(formulas[waiting.pop()]):
            read = [numbers[sheet, *f.area[:2]] for f in unclaimed[sheet].claim(area)]
            found.update(read)
            waiting += read
    return in_circles(calculation, sorted(found), reads)


def short_circuits(
    calculation: LiveBook, results: Sequence[list[Cell]], numbers: Sequence[int]
) -> set[int]:
    """Those of some formulas that give 0 only because they read themselves.

    That is how formulon answers a circle of one formula, and any circle through INDIRECT or OFFSET.
    Asked again, such a formula gives another number or #REF!.
    """
    named, traits = Reads(calculation.reader), calculation.traits
    roaming = [n for n in numbers if traits[n].functions & ROAMING]
    others = (n for n in numbers if not traits[n].functions & ROAMING)
    suspects = {n for n in others if names_itself(calculation, named, n)}
    if roaming:
        zeros = [n for n, values in enumerate(results) if values[0] == 0]
        suspects |= _roaming_circles(calculation, zeros, roaming).intersection(roaming)
    found = set()
    for number in sorted(suspects):
        place, text = calculation.places[number], calculation.loaded_text(number)
        again = calculation.evaluator.single(place, text)
        is_other = isinstance(again, float) and again != 0
        is_refused = again is CellError.REF and bool(traits[number].functions & ROAMING)
        if is_other or is_refused or traits[number].functions <= _READ_ALL:
            found.add(number)
    return found


def stuck_in_circles(
    calculation: LiveBook, earlier: Sequence[list[Cell]], results: Sequence[list[Cell]]
) -> set[int]:
    """The formulas at which new inputs have closed a circle through INDIRECT or OFFSET.

    formulon leaves all of such a circle at their `earlier` results. Asked again, they differ.
    """
    if calculation.iterates:
        return set()
    pairs = enumerate(zip(earlier, results, strict=False))
    still = [n for n, (then, now) in pairs if then == now and n not in calculation.pinned]
    if not (roaming := [n for n in still if calculation.traits[n].functions & ROAMING]):
        return set()
    found = set()
    for number in _roaming_circles(calculation, still, roaming).intersection(roaming):
        place, text = calculation.places[number], calculation.loaded_text(number)
        again = calculation.evaluator.single(place, text)
        if again is not None and again != results[number][0]:
            found.add(number)
    return found
