"""Which value each formula is saved with: never lose a good one, and never keep a stale one.

A formula that cannot be computed stands at its saved value, and so does one for which we do not get
Excel's value from the unchanged workbook. Once anything that it may read changes, it has no value,
and nor has whatever depends on it. Excel's value is then gone, so the file keeps a note of the
formulas that differed.
"""

import functools
import math
from collections import defaultdict
from collections.abc import Collection, Iterator

from ..engine.errors import show
from ..xlsx.cells import Cell, CellError
from ..xlsx.doubted import doubted_places
from .circles import stuck_in_circles
from .evaluator import Place
from .failures import failures
from .graph import Graph, Read
from .live_book import CIRCULAR, LiveBook
from .traits import RANDOM, VOLATILE

_NEAR = 1e-6  # what a search's stopping rule, or a sum that should be nil, may differ by
_MOST_ROUNDS = 8
_MOST_CAUSES = 12
_SCRIPT = "124519"  # the calcId of XlsxWriter and openpyxl
TRUST_ADVICE = (
    "If the saved values are out of date, --trust-formulas (trust_formulas=True in Python) takes"
    " ours instead"
)


def as_saved(value: Cell) -> Cell:
    """Excel saves its newer errors as #VALUE!."""
    return CellError.VALUE if value in (CellError.CALC, CellError.SPILL) else value


def _agree(ours: Cell, theirs: Cell, near: float = _NEAR) -> bool:
    if type(ours) is float and type(theirs) is float:
        is_nil = min(abs(ours), abs(theirs)) < near
        return math.isclose(ours, theirs, rel_tol=near, abs_tol=near * is_nil)
    if isinstance(ours, str) and isinstance(theirs, str):
        return ours.replace("\r\n", "\n") == theirs.replace("\r\n", "\n")
    return type(ours) is type(theirs) and as_saved(ours) == as_saved(theirs)


def _all_agree(ours: list[Cell], theirs: list[Cell], near: float = _NEAR) -> bool:
    if len(ours) == len(theirs) == 1:
        return _agree(ours[0], theirs[0], near)
    pairs = zip(ours, theirs, strict=False)
    return len(ours) == len(theirs) and all(_agree(one, other, near) for one, other in pairs)


class Audit:
    """`values` has, for each formula, what to save in its cells: None for nothing.

    `roaming` are the macros that may read more than their arguments. With `trust_formulas`,
    the saved values are no witness against ours. `reasons` says why we do not vouch for a formula,
    and `doubted` are those whose reason is that we did not get the saved value, now or before.
    """

    def __init__(
        self, calculation: LiveBook, roaming: Collection[str] = (), trust_formulas: bool = False
    ) -> None:
        self._trusts_formulas = trust_formulas
        self.calculation, self._roaming = calculation, set(roaming)
        self.reasons = {n: each.lack for n, each in enumerate(calculation.traits) if each.lack}
        self.doubted: set[int] = set()
        self._differences: dict[int, str] = {}
        self._confirmed: dict[int, list[Cell]] = {}  # our values, where they were Excel's too
        self._inputs = self._changed_inputs()
        self._results: list[list[Cell]] = []
        self._earlier: list[list[Cell]] = []  # the results before the inputs last changed
        self._start()
        self._compute()
        self._lasting_reasons = dict(self.reasons)  # these hold whatever the inputs are
        self._judge()

    def again(self) -> None:
        """Judge anew, once other inputs are in the sheets and the calculation has settled."""
        self._inputs = self._changed_inputs()
        self._earlier, self._results = self._results, self.calculation.results()
        for cached in ("_graph", "_branching"):
            vars(self).pop(cached, None)
        self._judge()

    def _changed_inputs(self) -> list[Place]:
        return [
            (number, *cell)
            for number, sheet in enumerate(self.calculation.sheets.values())
            for cell, value in sheet.originals.items()
            if not _agree(sheet.values.get(cell), value, 0)
        ]

    def _judge(self) -> None:
        numbers = range(len(self._results))
        unheard = [number for number in numbers if not self._stands(number)]
        self._failed = failures(self.calculation, self._results, unheard)
        stuck = stuck_in_circles(self.calculation, self._earlier, self._results)
        self._failed |= dict.fromkeys(sorted(stuck), CIRCULAR)
        self.reasons = self._lasting_reasons | self._failed
        self.lost = self._stale()
        self.orphans = self._orphans(self.lost)
        self.values = [self._value(number) for number in numbers]

    @property
    def _is_witness(self) -> bool:
        return self._is_excels and not self._trusts_formulas

    @functools.cached_property
    def _is_excels(self) -> bool:
        """Whether the saved values are Excel's, and of the inputs that the file was saved with."""
        package = self.calculation.package
        is_script = package.wants_recalculating and package.setting("calcPr", "calcId") in (
            "",
            _SCRIPT,
        )
        is_other = package.setting("fileVersion", "appName") not in ("", "xl")
        is_unfinished = "0" in (
            package.setting("calcPr", a) for a in ("calcCompleted", "calcOnSave")
        )
        numbers = range(len(self.calculation.formulas))
        return not (is_script or is_other or is_unfinished) and any(
            map(self.calculation.is_saved, numbers)
        )

    def _start(self) -> None:
        calculation = self.calculation
        if not self._trusts_formulas and (places := doubted_places(calculation.package)):
            for number, formula in enumerate(calculation.formulas):
                if formula.place in places and number not in self.reasons:
                    self._doubt(number)
        if calculation.package.setting("calcPr", "fullPrecision") == "0":
            reason = "the workbook is set to precision as displayed"
            self.reasons = dict.fromkeys(range(len(calculation.formulas)), reason)
        # A data table must work through every formula between its input and its result.
        for number, formula in enumerate(calculation.formulas):
            if formula.kind == "dataTable" and self.reasons:
                inputs = [
                    (calculation.places[number][0], *area[:2]) for area in formula.table_inputs
                ]
                first = calculation.graph.readers(inputs)
                between = (first | calculation.graph.downstream(first)) & self.reasons.keys()
                if number in calculation.graph.downstream(between):
                    self.reasons.setdefault(number, self.reasons[min(between)])
        calculation.pinned = set(self.reasons)
        # A saved draw is as good as a new one, and the witness can only be heard with it.
        self._draws: set[int] = set()
        if self._is_witness or (self._is_excels and not self._inputs):
            drawn = (n for n, each in enumerate(calculation.traits) if each.functions & RANDOM)
            self._draws = set(filter(calculation.is_saved, drawn)) - calculation.pinned
        calculation.pinned |= self._draws

    def _compute(self) -> None:
        calculation = self.calculation
        calculation.load(unchanged=self._is_witness)
        calculation.settle()
        self._results = calculation.results()
        if self._is_witness:
            self._hear_the_witness()
            if self._inputs:
                self._apply_inputs()

    def _apply_inputs(self) -> None:
        calculation = self.calculation
        if self._draws:
            calculation.pinned -= self._draws
            calculation.load()
        for place in self._inputs:
            sheet = calculation.sheets[calculation.scope.sheets[place[0]]]
            calculation.evaluator.set(place, sheet.values.get(place[1:]))
        calculation.settle()
        self._earlier, self._results = self._results, calculation.results()
        vars(self).pop("_graph", None)

    def _stands(self, number: int) -> bool:
        """Whether its saved value is pinned, or is one that we got too and that has not changed."""
        if number in self.calculation.pinned:
            return True
        return number in self._confirmed and _all_agree(
            self._results[number], self._confirmed[number], 0
        )

    def _hear_the_witness(self) -> None:
        """Pin the formulas where a difference from Excel starts, until none is left."""
        calculation = self.calculation
        saved = {
            n: calculation.saved(n) for n in range(len(self._results)) if calculation.is_saved(n)
        }
        excused: set[int] | None = None
        for round_ in range(_MOST_ROUNDS, -1, -1):
            differing = {n for n, v in saved.items() if not _all_agree(self._results[n], v)}
            if not (wrong := differing - calculation.pinned):
                break
            if excused is None:  # our own functions and the clock may well have moved on
                moving = {
                    number
                    for number, each in enumerate(calculation.traits)
                    if each.ours or (each.functions & VOLATILE and number not in calculation.pinned)
                } | {n for n in calculation.pinned if n not in saved}
                excused = moving | self._graph.downstream(moving)
            if not (wrong := wrong - excused):
                break
            roots = (wrong - self._graph.after(wrong) if round_ > 1 else None) or wrong
            for number in roots:
                self._note_difference(number, saved[number])
            calculation.pin(roots, unchanged=True)
            calculation.settle()
            self._results = calculation.results()
        self._confirmed = {n: self._results[n] for n in saved.keys() - differing}

    def _note_difference(self, number: int, theirs: list[Cell]) -> None:
        pairs = zip(self._results[number], theirs, strict=False)
        ours, saved = next((p for p in pairs if not _agree(*p)), ("another size", theirs[0]))
        self._differences[number] = f" ({show(ours)}, and not {show(saved)})"
        self._doubt(number)

    def _doubt(self, number: int) -> None:
        self.doubted.add(number)
        self.reasons[number] = "we do not get Excel's value for this formula"
        if functions := sorted(self.calculation.traits[number].functions - {"IF", "IFERROR"}):
            self.reasons[number] += f" with {', '.join(functions)}"

    @functools.cached_property
    def _graph(self) -> Graph:
        """By the cells that the formulas read as the workbook now stands."""
        calculation = self.calculation
        reads = calculation.reads()

        def of(number: int) -> list[Read]:
            if calculation.traits[number].unknown & self._roaming:
                return reads.everything()
            return reads.of(calculation.formulas[number])

        numbers = range(len(calculation.formulas))
        return Graph(((number, of(number)) for number in numbers), self._fills)

    def _fills(self, number: int) -> list[Place]:
        """The cells that a formula fills, or used to."""
        old, now = self.calculation.formulas[number].area, self.calculation.cells(number)
        is_same = self.calculation.areas[number] == old
        return now if is_same else now + self.calculation.cells(number, old)

    def _stale(self) -> set[int]:
        """The formulas that we cannot vouch for and that have no saved value that still holds."""
        calculation = self.calculation
        lost = {number for number in self.reasons if not calculation.is_saved(number)}
        lost |= self._failed.keys()
        if not self.reasons.keys() - lost:
            return lost
        changed = [
            number
            for number, values in enumerate(self._results)
            if not self._stands(number)
            and (
                number in self._confirmed
                or not _all_agree(values, calculation.saved(number), 1e-12)
            )
        ]
        if not changed and not self._inputs:
            return lost
        touched = self._graph.readers(self._inputs) | self._graph.after(changed)
        # A data table's cases may change while the formulas at its edge do not.
        tables = {n for n in self.reasons if calculation.formulas[n].kind == "dataTable"}
        touched |= tables & self._graph.downstream(touched) if tables else set()
        return lost | (touched & self.reasons.keys())

    @functools.cached_property
    def _branching(self) -> dict[int, list[Read] | None]:
        """The formulas that may not use all that they name; and what they use, once it is known."""
        calculation = self.calculation
        # A condition is evaluated from its very inputs, which must give the same again.
        drawn = [n for n, each in enumerate(calculation.traits) if each.functions & RANDOM]
        unsteady = self._graph.downstream(set(drawn) - calculation.pinned)
        return {
            number: None
            for number, each in enumerate(calculation.traits)
            if each.functions & {"IF", "CHOOSE"}
            and not (each.ours or each.functions & VOLATILE or number in calculation.pinned)
            and not (calculation.iterates or number in unsteady)
        }

    def _orphans(self, lost: set[int]) -> set[int]:
        """The formulas that need those. A branch that is not taken needs nothing."""
        calculation, found, wave = self.calculation, set(lost), lost
        reads = calculation.reads()
        while wave:
            reached = self._graph.after(wave) - found
            doubtful = reached & self._branching.keys()
            for number in doubtful:
                if self._branching[number] is None:
                    self._branching[number] = reads.in_use(calculation.formulas[number])
            in_use = Graph(((n, self._branching[n] or ()) for n in doubtful), self._fills)
            wave = (reached - doubtful) | in_use.after(wave)
            found |= wave
        return found - lost

    def _value(self, number: int) -> list[Cell] | None:
        if number in self.lost or number in self.orphans:
            return None
        if self._stands(number):
            return self.calculation.saved(number)
        return [as_saved(value) for value in self._results[number]]

    def why(self, number: int) -> str:
        """Why a formula has no value."""
        return self.reasons.get(number, "it depends on a formula that cannot be computed")

    def _lines(self) -> Iterator[str]:
        formulas, groups = self.calculation.formulas, defaultdict(list)
        for number in sorted(self.reasons):
            groups[number in self.lost or number in self.orphans, self.reasons[number]].append(
                number
            )
        for (is_lost, reason), (first, *others) in sorted(
            groups.items(), key=lambda g: not g[0][0]
        ):
            verdict = "has no saved value" if is_lost else "keeps its saved value"
            line = f"{formulas[first].place} {verdict}: {reason}{self._differences.get(first, '')}"
            if others:
                line += f". Likewise {', '.join(formulas[n].place for n in others[:2])}"
            if len(others) > 2:
                line += f" and {len(others) - 2:,} more"
            if is_lost and (after := self._orphans({first, *others}) - self.reasons.keys()):
                line += f". Left without one too: {len(after):,} that depend on this"
            if first in self.doubted:
                line += f". {TRUST_ADVICE}"
            yield line

    def warnings(self) -> list[str]:
        """A line for each cause."""
        lines = list(self._lines())
        if len(lines) > _MOST_CAUSES:
            lines[_MOST_CAUSES:] = [f"and {len(lines) - _MOST_CAUSES} more causes"]
        return lines
