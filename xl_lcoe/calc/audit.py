"""Which value each formula is saved with: never lose a good one, and never keep a stale one.

A file that Excel saved is first computed unchanged, and our results are compared with its saved
values. A formula whose result differs is *doubted*. It is then *held* at its saved value, as is a
formula that we cannot compute at all.

Once anything that a held formula may read has changed, its value is *lost*: it is saved with none,
and so is whatever depends on it. Excel's value is then gone from the file and cannot be compared
again, so the file keeps a note of the doubted formulas.
"""

from collections import defaultdict
from collections.abc import Collection

from ..engine.errors import show
from ..xlsx.cells import Cell
from ..xlsx.doubted import doubted_places
from .circles import CIRCULAR, stuck_in_circles
from .data_tables import input_cells
from .dependents import Dependents
from .evaluator import SheetCell
from .failures import failures
from .live_book import LiveBook
from .saved_values import agree, all_agree, as_saved, has_excels_values
from .traits import RANDOM, VOLATILE

_CAREFUL_ROUNDS = 7  # in these, only the formulas at which a difference starts are doubted
_SWEEPING_ROUNDS = 2  # in these, every formula that still differs is
_UNCHANGED_WITHIN = 1e-12  # the tolerance by which a result still counts as its saved value
_MOST_CAUSES = 12
_MOST_OTHERS_NAMED = 2
TRUST_ADVICE = (
    "If the saved values are out of date, --trust-formulas (trust_formulas=True in Python) takes"
    " ours instead"
)


class Audit:
    """Calculates a workbook, and judges each result. Formulas go by their numbers in `book`.

    `reading_macros` are the macros that may read cells other than their arguments. With
    `trust_formulas`, our results are not compared with the saved values.

    Attributes
    ----------
    values
        For each formula, what to save in its cells, or None for nothing.
    reasons
        For each formula whose result we do not take, why not.
    doubted
        Those whose reason is that we did not get the saved value, in this fill or an earlier one.
    lost
        Those with a reason and no saved value that still holds.
    """

    def __init__(
        self, book: LiveBook, reading_macros: Collection[str] = (), trust_formulas: bool = False
    ) -> None:
        self.book = book
        self.values: list[list[Cell] | None] = []
        self.reasons = {
            n: traits.obstacle for n, traits in enumerate(book.traits) if traits.obstacle
        }
        self.doubted: set[int] = set()
        self.lost: set[int] = set()
        self._needing_lost: set[int] = set()
        self._failures: dict[int, str] = {}  # the reasons that hold for the present inputs only
        self._differences: dict[int, str] = {}  # both values of a doubted formula, in words
        self._confirmed: dict[int, list[Cell]] = {}  # our results, where they were Excel's too
        self._results: list[list[Cell]] = []
        self._earlier_results: list[list[Cell]] = []  # from before the inputs last changed
        self._reading_macros = reading_macros
        self._dependents = Dependents(book, reading_macros)
        self._inputs = self._changed_inputs()

        if not trust_formulas:
            self._recall_doubts()
        self._add_reasons_of_the_whole_book()
        self._calculate(trust_formulas)
        self._lasting_reasons = dict(self.reasons)  # these hold whatever the inputs are
        self._judge()

    def _changed_inputs(self) -> list[SheetCell]:
        """The cells that have been set to another value than the file had."""
        return [
            (number, *cell)
            for number, sheet in enumerate(self.book.sheets.values())
            for cell, original in sheet.originals.items()
            if not agree(sheet.values.get(cell), original, tolerance=0)
        ]

    # The reasons that are known beforehand

    def _recall_doubts(self) -> None:
        """Doubt the formulas that an earlier fill has noted in the file."""
        if places := doubted_places(self.book.package):
            for number, formula in enumerate(self.book.formulas):
                if formula.place in places and number not in self.reasons:
                    self._doubt(number)

    def _doubt(self, number: int) -> None:
        self.doubted.add(number)
        self.reasons[number] = "we do not get Excel's value for this formula"
        if functions := sorted(self.book.traits[number].functions - {"IF", "IFERROR"}):
            self.reasons[number] += f" with {', '.join(functions)}"

    def _add_reasons_of_the_whole_book(self) -> None:
        """Add the reasons that a formula's own text does not show."""
        book = self.book
        if book.package.setting("calcPr", "fullPrecision") == "0":
            reason = "the workbook is set to precision as displayed"
            self.reasons = dict.fromkeys(range(len(book.formulas)), reason)
        # A data table must work through every formula between its input and its result.
        for number, formula in enumerate(book.formulas):
            if formula.kind == "dataTable" and self.reasons:
                readers = book.graph.readers(input_cells(book.places[number][0], formula))
                uncomputable = (readers | book.graph.downstream(readers)) & self.reasons.keys()
                if number in book.graph.downstream(uncomputable):
                    self.reasons.setdefault(number, self.reasons[min(uncomputable)])

    # Calculating

    def _calculate(self, trust_formulas: bool) -> None:
        book = self.book
        is_excels = has_excels_values(book)
        compares = is_excels and not trust_formulas
        # A saved random number is as good as a new one, and only with it can values be compared.
        draws: set[int] = set()
        if compares or (is_excels and not self._inputs):
            draws = set(filter(book.is_saved, book.using(RANDOM))) - self.reasons.keys()
        book.held = set(self.reasons) | draws
        book.load(unchanged=compares)
        book.settle()
        self._results = book.results()
        if compares:
            self._compare_with_saved_values()
            if self._inputs:
                self._apply_inputs(draws)

    def _compare_with_saved_values(self) -> None:
        """Doubt and hold the formulas where a difference from Excel starts, until none is left."""
        book = self.book
        saved = {n: book.saved(n) for n in range(len(book.formulas)) if book.is_saved(n)}
        excused: set[int] | None = None
        for round_number in range(_CAREFUL_ROUNDS + _SWEEPING_ROUNDS):
            differing = {n for n in saved if not all_agree(self._results[n], saved[n])}
            wrong = differing - book.held
            if not wrong:
                break
            if excused is None:
                excused = self._may_differ(saved.keys())
            wrong -= excused
            if not wrong:
                break
            if round_number < _CAREFUL_ROUNDS:
                # In a circle each follows another, so that no difference starts anywhere.
                wrong = (wrong - self._dependents.graph.after(wrong)) or wrong
            for number in wrong:
                self._note_difference(number, saved[number])
            book.hold(wrong, unchanged=True)
            book.settle()
            self._results = book.results()
        self._confirmed = {n: self._results[n] for n in saved.keys() - differing}

    def _may_differ(self, saved: Collection[int]) -> set[int]:
        """The formulas whose results may rightly differ from their saved values.

        Those are the ones that depend on our own functions, which may have been corrected since,
        on the clock or a random number, or on a held formula that has no saved value.
        """
        book = self.book
        sources = book.callers | (book.using(VOLATILE) - book.held) | book.held.difference(saved)
        return sources | self._dependents.graph.downstream(sources)

    def _note_difference(self, number: int, saved: list[Cell]) -> None:
        pairs = zip(self._results[number], saved, strict=False)
        differing = (pair for pair in pairs if not agree(*pair))
        ours, theirs = next(differing, ("another size", saved[0]))
        self._differences[number] = f" ({show(ours)}, and not {show(theirs)})"
        self._doubt(number)

    def _apply_inputs(self, draws: set[int]) -> None:
        """Go from the unchanged workbook to the new inputs, with new random numbers."""
        book = self.book
        if draws:
            book.held -= draws
            book.load()
        sheets = list(book.sheets.values())
        for place in self._inputs:
            sheet, row, column = place
            book.evaluator.set(place, sheets[sheet].values.get((row, column)))
        book.settle()
        self._take_new_results()

    def _take_new_results(self) -> None:
        """Read the results once other inputs are in the book and it has settled."""
        self._earlier_results = self._results
        self._results = self.book.results()
        self._dependents = Dependents(self.book, self._reading_macros)

    # Judging

    def _judge(self) -> None:
        numbers = range(len(self._results))
        computed = [number for number in numbers if not self._keeps_saved_value(number)]
        self._failures = failures(self.book, self._results, computed)
        stuck = stuck_in_circles(self.book, self._earlier_results, self._results)
        self._failures |= dict.fromkeys(sorted(stuck), CIRCULAR)
        self.reasons = self._lasting_reasons | self._failures
        self.lost = self._find_lost(computed)
        self._needing_lost = self._dependents.needing(self.lost)
        self.values = [self._value(number) for number in numbers]

    def _keeps_saved_value(self, number: int) -> bool:
        """Whether a formula is held, or gave its saved value and has not changed since."""
        if number in self.book.held:
            return True
        confirmed = self._confirmed.get(number)
        return confirmed is not None and all_agree(self._results[number], confirmed, tolerance=0)

    def _find_lost(self, computed: list[int]) -> set[int]:
        """The formulas with a reason, whose saved value is missing or may be out of date."""
        book = self.book
        lost = {number for number in self.reasons if not book.is_saved(number)}
        lost |= self._failures.keys()
        if self.reasons.keys() <= lost:
            return lost
        changed = [
            number
            for number in computed
            if number in self._confirmed
            or not all_agree(self._results[number], book.saved(number), _UNCHANGED_WITHIN)
        ]
        if not changed and not self._inputs:
            return lost
        graph = self._dependents.graph
        touched = graph.readers(self._inputs) | graph.after(changed)
        # A data table's cases may change while the formulas at its edge do not.
        if tables := {n for n in self.reasons if book.formulas[n].kind == "dataTable"}:
            touched |= tables & graph.downstream(touched)
        return lost | (touched & self.reasons.keys())

    def _is_without_value(self, number: int) -> bool:
        return number in self.lost or number in self._needing_lost

    def _value(self, number: int) -> list[Cell] | None:
        if self._is_without_value(number):
            return None
        if self._keeps_saved_value(number):
            return self.book.saved(number)
        return list(map(as_saved, self._results[number]))

    # Explaining

    def why(self, number: int) -> str:
        """Why a formula has no value."""
        return self.reasons.get(number, "it depends on a formula that cannot be computed")

    def warnings(self) -> list[str]:
        """A line for each cause: first those that leave formulas without a value."""
        without_value: dict[str, list[int]] = defaultdict(list)
        keeping_value: dict[str, list[int]] = defaultdict(list)
        for number in sorted(self.reasons):
            by_reason = without_value if self._is_without_value(number) else keeping_value
            by_reason[self.reasons[number]].append(number)
        groups = [*without_value.values(), *keeping_value.values()]
        lines = [self._warning(numbers) for numbers in groups[:_MOST_CAUSES]]
        if len(groups) > _MOST_CAUSES:
            lines.append(f"and {len(groups) - _MOST_CAUSES} more causes")
        return lines

    def _warning(self, numbers: list[int]) -> str:
        """The line for some formulas that have one reason and one fate."""
        formulas = self.book.formulas
        first, *others = numbers
        is_lost = self._is_without_value(first)
        fate = "has no saved value" if is_lost else "keeps its saved value"
        reason = self.reasons[first] + self._differences.get(first, "")
        sentences = [f"{formulas[first].place} {fate}: {reason}"]
        if others:
            named = ", ".join(formulas[number].place for number in others[:_MOST_OTHERS_NAMED])
            unnamed = len(others) - _MOST_OTHERS_NAMED
            more = f" and {unnamed:,} more" if unnamed > 0 else ""
            sentences.append(f"The same holds for {named}{more}")
        if is_lost:
            count = len(self._dependents.needing(set(numbers)) - self.reasons.keys())
            if count == 1:
                sentences.append("1 formula that depends on this has no saved value either")
            elif count:
                sentences.append(
                    f"{count:,} formulas that depend on this have no saved value either"
                )
        if first in self.doubted:
            sentences.append(TRUST_ADVICE)
        return ". ".join(sentences)
