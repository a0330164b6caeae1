"""Circular references, which formulon answers with #REF! or with 0."""

from collections.abc import Sequence

from ..xlsx.cells import Cell, CellError
from .graph import Graph
from .live_book import LiveBook
from .needs import Unclaimed
from .reads import Reads
from .traits import COMPUTE_REFERENCES

CIRCULAR = "it is part of a circular reference"
# These read every cell that they name, so a formula of only these that names itself is circular.
_READ_ALL = {"SUM", "SUMPRODUCT", "MIN", "MAX", "AVERAGE", "ABS", "ROUND"}


def _reversed_without_ends(successors: dict[int, set[int]]) -> dict[int, set[int]]:
    """Drop the formulas that lead to no circle, and give each of the rest its predecessors.

    Done twice, it also drops those that no circle leads to. `successors` is used up.
    """
    predecessors: dict[int, set[int]] = {number: set() for number in successors}
    for number, later in successors.items():
        for other in later:
            predecessors[other].add(number)
    ends = [number for number, later in successors.items() if not later]
    while ends:
        end = ends.pop()
        for other in predecessors.pop(end):
            successors[other].remove(end)
            if not successors[other]:
                ends.append(other)
    return predecessors


def in_circles(book: LiveBook, numbers: Sequence[int], reads: Reads | None = None) -> set[int]:
    """Those of some formulas that are in a circle of them, or between two."""
    reads = reads or book.reads()
    graph = Graph(((n, reads.of(book.formulas[n])) for n in numbers), book.cells)
    successors = {number: graph.after([number]) for number in numbers}
    return set(_reversed_without_ends(_reversed_without_ends(successors)))


def names_itself(book: LiveBook, reads: Reads, number: int) -> bool:
    """Whether a formula's own first cell is among those that it reads."""
    formula = book.formulas[number]
    if formula.kind == "dataTable":
        return False
    home, row, column = book.places[number]
    return any(sheet == home and area.holds(row, column) for sheet, area in reads.of(formula))


def _computes_references(book: LiveBook, number: int) -> bool:
    return not COMPUTE_REFERENCES.isdisjoint(book.traits[number].functions)


def _asked_again(book: LiveBook, number: int) -> Cell:
    """What a formula gives when it is evaluated by itself, and not as part of a recalculation."""
    return book.evaluator.single(book.places[number], book.loaded_text(number))


def _in_circles_among(book: LiveBook, starts: list[int], among: list[int]) -> set[int]:
    """Those of `starts` that are in a circle of the formulas `among`."""
    reads, formulas = book.reads(), book.formulas
    number_at = {book.places[number]: number for number in among}
    unclaimed = [
        Unclaimed(formulas[n] for n in among if formulas[n].sheet == sheet)
        for sheet in book.scope.sheets
    ]
    waiting = list(starts)
    reached: set[int] = set()
    while waiting:
        for sheet, area in reads.of(formulas[waiting.pop()]):
            read = [number_at[sheet, *f.area.corner] for f in unclaimed[sheet].claim(area)]
            reached.update(read)
            waiting += read
    return in_circles(book, sorted(reached), reads).intersection(starts)


def short_circuits(
    book: LiveBook, results: Sequence[list[Cell]], numbers: Sequence[int]
) -> set[int]:
    """Those of some formulas that give 0 only because they read themselves.

    That is how formulon answers a circle of one formula, and any circle through INDIRECT or OFFSET.
    Asked again, such a formula gives another number or #REF!.
    """
    named_reads = Reads(book.reader)
    indirect, suspects = [], set()
    for number in numbers:
        if _computes_references(book, number):
            indirect.append(number)
        elif names_itself(book, named_reads, number):
            suspects.add(number)
    if indirect:
        zeros = [number for number, values in enumerate(results) if values[0] == 0]
        suspects |= _in_circles_among(book, indirect, zeros)
    found = set()
    for number in sorted(suspects):
        again = _asked_again(book, number)
        is_other_number = isinstance(again, float) and again != 0
        is_refused = again is CellError.REF and _computes_references(book, number)
        if is_other_number or is_refused or book.traits[number].functions <= _READ_ALL:
            found.add(number)
    return found


def stuck_in_circles(
    book: LiveBook, earlier: Sequence[list[Cell]], results: Sequence[list[Cell]]
) -> set[int]:
    """The formulas at which new inputs have closed a circle through INDIRECT or OFFSET.

    formulon leaves all of such a circle at their `earlier` results. Asked again, they differ.
    """
    if book.iterates or not book.has_computed_references:
        return set()
    pairs = enumerate(zip(earlier, results, strict=False))
    unchanged = [n for n, (then, now) in pairs if then == now and n not in book.held]
    indirect = [number for number in unchanged if _computes_references(book, number)]
    if not indirect:
        return set()
    found = set()
    for number in _in_circles_among(book, indirect, unchanged):
        again = _asked_again(book, number)
        if again is not None and again != results[number][0]:
            found.add(number)
    return found
