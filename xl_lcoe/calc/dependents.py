"""Which formulas depend on which as a workbook now stands, with its present inputs."""

import functools
from collections.abc import Collection

from .evaluator import SheetCell
from .graph import Graph
from .live_book import LiveBook
from .pointing import Read
from .traits import RANDOM, VOLATILE


class Dependents:
    """It keeps what it has found, so make another once a value has changed.

    `reading_macros` are the macros that may read any cell, and not only their arguments.
    """

    def __init__(self, book: LiveBook, reading_macros: Collection[str]) -> None:
        self._book = book
        self._reading_macros = frozenset(reading_macros)
        self._in_use: dict[int, list[Read]] = {}  # what the branches that are taken read

    @functools.cached_property
    def graph(self) -> Graph:
        """By all the cells that the formulas read, those of OFFSET and INDIRECT among them."""
        book = self._book
        reads = book.reads()

        def read_by(number: int) -> list[Read]:
            if book.traits[number].unknown & self._reading_macros:
                return reads.everything()
            return reads.of(book.formulas[number])

        return Graph(((n, read_by(n)) for n in range(len(book.formulas))), self._fills)

    def _fills(self, number: int) -> list[SheetCell]:
        """The cells that a formula fills, or filled when it was saved."""
        book = self._book
        saved_area = book.formulas[number].area
        if book.areas[number] == saved_area:
            return book.cells(number)
        return book.cells(number) + book.cells(number, saved_area)

    @functools.cached_property
    def _branching(self) -> set[int]:
        """The formulas with IF or CHOOSE for which we can tell the branch that is taken.

        To tell, a condition is evaluated anew from its very inputs, so it must be one that gives
        the same each time.
        """
        book = self._book
        if book.iterates:
            return set()
        after_draws = self.graph.downstream(book.using(RANDOM) - book.held)
        unsteady = book.callers | book.using(VOLATILE) | after_draws
        return book.using({"IF", "CHOOSE"}) - unsteady - book.held

    def needing(self, numbers: set[int]) -> set[int]:
        """The other formulas that need those. A branch that is not taken needs nothing."""
        reads = self._book.reads()
        found = set(numbers)
        latest = numbers
        while latest:
            reached = self.graph.after(latest) - found
            branching = reached & self._branching
            for number in branching - self._in_use.keys():
                self._in_use[number] = reads.in_use(self._book.formulas[number])
            taken_branches = Graph(((n, self._in_use[n]) for n in branching), self._fills)
            latest = (reached - branching) | taken_branches.after(latest)
            found |= latest
        return found - numbers
