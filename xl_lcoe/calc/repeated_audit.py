"""An audit whose workbook stays loaded, to be given other inputs again and again."""

import functools
from collections.abc import Iterable, Mapping

import numpy as np

from ..xlsx.cells import Cell
from .audit import TRUST_ADVICE, Audit
from .circles import in_circles, names_itself
from .evaluator import SheetCell
from .failures import failures
from .live_book import LiveBook
from .reads import Reads
from .traits import RANDOM


class RepeatedAudit(Audit):
    """Call `change`, and read through `values_of`, since `values` may be of earlier inputs."""

    _has_all_results = True  # False while `_results` are read only as they are asked for

    def _is_clean(self) -> bool:
        """Whether no failure or iteration has left traces that the next run would see."""
        if self._failures:
            return False
        book = self.book
        return not (book.iterates and in_circles(book, range(len(book.formulas))))

    @functools.cached_property
    def _is_random(self) -> bool:
        return bool(self.book.using(RANDOM))

    @functools.cached_property
    def _is_repeatable(self) -> bool:
        """Whether the loaded workbook can take other inputs at all.

        Beside our own functions a random number is made a constant, and no longer follows its
        arguments.
        """
        has_fixed_draws = self._is_random and self.book.outside.sites
        return not has_fixed_draws and self._is_clean()

    @functools.cached_property
    def spilling(self) -> list[int]:
        """The formulas whose results may change in size."""
        return [
            number
            for number, formula in enumerate(self.book.formulas)
            if formula.kind == "dynamic" or self.book.spills(number)
        ]

    def _can_take(self, place: SheetCell, value: Cell) -> bool:
        """Whether a cell can be given a value without loading the workbook anew.

        Filling or clearing a cell may stop a spill, or lengthen a whole column that a call reads.
        """
        book = self.book
        sheet, row, column = place
        was_blank = book.sheets[book.scope.sheets[sheet]].values.get((row, column)) is None
        if was_blank == (value is None):
            return True
        has_spills = any(book.places[number][0] == sheet for number in self.spilling)
        return not (has_spills or book.outside.sites)

    def change(self, changes: Mapping[SheetCell, Cell]) -> bool:
        """Give some inputs other values. After False, this audit is spent: load another."""
        if not self._is_repeatable or not all(self._can_take(*each) for each in changes.items()):
            return False
        book = self.book
        sheets = list(book.sheets.values())
        for place, value in changes.items():
            sheet, row, column = place
            sheets[sheet].set_constant(row, column, value)
            book.evaluator.set(place, value)
        # The saved random numbers stand only while no input is set.
        if self._is_random and not (self._inputs and self._changed_inputs()):
            return False
        book.settle()
        if self.reasons or book.has_computed_references:  # any result may then alter the verdict
            self._judge_anew()
            return self._is_clean()
        self._has_all_results = False
        return not self._has_failures()

    def _judge_anew(self) -> None:
        vars(self).pop("_unproven", None)  # it is found anew when it is next asked for
        self._inputs = self._changed_inputs()
        self._take_new_results()
        self._judge()

    def _read_results(self, numbers: Iterable[int]) -> None:
        """Bring the results of some formulas up to date."""
        if not self._has_all_results:
            for number, values in self.book.results_of(numbers).items():
                self._results[number] = values

    @functools.cached_property
    def _watch(self) -> "_FailureWatch":
        return _FailureWatch(self.book)

    def _has_failures(self) -> bool:
        """Look for failures among the errors, the spills, and the formulas that may be circular."""
        book = self.book
        if not book.formulas:
            return False
        suspects = self._watch.suspects()
        self._read_results(suspects)
        computed = [number for number in suspects if not self._keeps_saved_value(number)]
        if not (computed or self.spilling or book.unsettled):
            return False
        return bool(failures(book, self._results, computed))

    @functools.cached_property
    def _unproven(self) -> set[int]:
        """The formulas that rest on a saved value that we do not get, which may be stale."""
        return self.doubted | self._dependents.needing(self.doubted)

    def warnings_of_held(self) -> list[str]:
        """A line for each reason why a formula that we cannot compute stands at its saved value."""
        first_by_reason: dict[str, int] = {}
        for number in filter(self.has_value, sorted(self.reasons)):
            first_by_reason.setdefault(self.reasons[number], number)
        return [
            f"{self.book.formulas[number].place} keeps its saved value: {reason}"
            for reason, number in first_by_reason.items()
        ]

    def has_value(self, number: int) -> bool:
        """Whether a formula has a value that can be relied on."""
        return not (self._is_without_value(number) or number in self._unproven)

    def values_of(self, number: int) -> list[Cell]:
        """The values of the cells that a formula now fills, if it `has_value`."""
        self._read_results([number])
        return self._value(number) or []

    def cause(self, number: int) -> str:
        """Why a formula has no value that can be relied on."""
        roots = self.lost | self.doubted
        if number in roots:
            return self._full_reason(number)
        root = self._root_of(number, roots)
        return f"it depends on {self.book.formulas[root].place}, where {self._full_reason(root)}"

    def _root_of(self, number: int, roots: set[int]) -> int:
        """One of `roots` that a formula needs: found by its reason first, and then by halving."""

        def needs_any(candidates: list[int]) -> bool:
            return number in self._dependents.needing(set(candidates))

        by_reason: dict[str, list[int]] = {}
        for root in sorted(roots):
            by_reason.setdefault(self.reasons[root], []).append(root)
        candidates = next(filter(needs_any, by_reason.values()), sorted(roots))
        while len(candidates) > 1:
            middle = len(candidates) // 2
            first_half, second_half = candidates[:middle], candidates[middle:]
            candidates = first_half if needs_any(first_half) else second_half
        return candidates[0]

    def _full_reason(self, number: int) -> str:
        reason = self.why(number) + self._differences.get(number, "")
        return f"{reason}. {TRUST_ADVICE}" if number in self.doubted else reason


class _FailureWatch:
    """Picks out the results that may be failures, without reading them all into Python."""

    def __init__(self, book: LiveBook) -> None:
        self._book = book
        self._errors_and_zeros = book.evaluator.watch(book.places)
        self._reads = Reads(book.reader)
        self._names_itself = np.zeros(len(book.formulas), bool)
        self._is_examined = np.zeros(len(book.formulas), bool)

    def suspects(self) -> list[int]:
        """The formulas that give an error, or that give 0 and name their own cell."""
        errors, zeros = self._errors_and_zeros()
        for number in np.flatnonzero(zeros & ~self._is_examined).tolist():
            self._names_itself[number] = names_itself(self._book, self._reads, number)
        self._is_examined |= zeros
        found: list[int] = np.flatnonzero(errors | (zeros & self._names_itself)).tolist()
        return found
