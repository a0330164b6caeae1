"""A workbook's formulas, evaluated. What to make of the results is `audit.py`'s job."""

import functools
from collections.abc import Iterable, Mapping
from itertools import islice
from xml.sax.saxutils import quoteattr

from ..files.progress import progress
from ..xlsx.calls import Calls
from ..xlsx.cells import Area, Cell
from ..xlsx.package import Package
from ..xlsx.sheet import Formula, sheets_of
from ..xlsx.syntax import tokens
from .data_tables import input_cells, table_results
from .evaluator import Evaluator, SheetCell
from .fault_tables import SUSPECTS
from .formula_text import ASKS_OF_FORMULAS, answered
from .graph import Graph
from .image import Image, SheetImage, array_attributes, formula_xml
from .outside import CallSite, Function, Outside, is_simple
from .reads import Reads
from .respelling import OURS, Respeller
from .scope import NameKey, Scope
from .sheet_images import HELD_SPILLS, hold_spills, table_image, values_image
from .traits import COMPUTE_REFERENCES, RANDOM, Reader, Traits

_LEAST_ITERATIONS = 100
_MOST_ROUNDS_OF_CALLS = 100
_MOST_CALLS_WITHOUT_BAR = 200
_EXCEL_2007 = "4"  # as a file names the version that last saved it


def as_result(value: Cell) -> Cell:
    """A formula that gives a blank shows 0."""
    return 0.0 if value is None else value


class LiveBook:
    """A workbook in the evaluator. Call `load`, then `settle`, and then read the `results`.

    A formula is known by its number, which is its index in `formulas`, `places` (its first cell),
    `areas` (the cells that it fills as it now spills) and `traits`. The formulas in `held` are not
    computed, but stand as constants at their saved values.

    `functions` are those of ours that the formulas may call. `more_rows` are rows of XML to follow
    those of a sheet.
    """

    def __init__(
        self,
        package: Package,
        functions: Mapping[str, Function],
        more_rows: Mapping[str, Iterable[str]] | None = None,
    ) -> None:
        self.package = package
        self.functions = functions
        self._more_rows = more_rows or {}
        self.sheets = sheets_of(package)
        self.scope = Scope.of(package)
        self.calls = Calls(functions, package)
        self.reader = Reader(self.scope, self.calls, functools.cache(self._can_read))
        self.iterates = package.setting("calcPr", "iterate") == "1"
        self.evaluator = Evaluator(package.name)
        self.outside = self._new_outside()
        old_irr = package.setting("fileVersion", "lastEdited") == _EXCEL_2007
        like_lotus = [name for name, sheet in self.sheets.items() if sheet.evaluates_like_lotus]
        self.respell = Respeller(self.scope, old_irr, like_lotus)

        self.formulas = [formula for sheet in self.sheets.values() for formula in sheet.formulas]
        order = {name: number for number, name in enumerate(self.sheets)}
        self.places: list[SheetCell] = [(order[f.sheet], *f.area.corner) for f in self.formulas]
        self.areas = [formula.area for formula in self.formulas]
        self._answered: dict[int, str] = {}  # the formulas that ask about others, with the answers
        self.traits = [self._traits(number) for number in range(len(self.formulas))]
        self.held: set[int] = set()
        self.unsettled: set[int] = set()  # the callers whose arguments never stopped changing

        # `load` fills these.
        self._caller_texts: dict[int, str] = {}  # of the formulas that call our functions
        self._sites: dict[int, list[CallSite]] = {}  # the calls in each of those formulas
        self._sites_in_names: list[CallSite] = []
        self._spilling: dict[int, SheetCell] = {}
        self._our_tables: set[int] = set()  # the data tables that formulon cannot work out

    # What is known of the formulas without evaluating them

    def _traits(self, number: int) -> Traits:
        formula = self.formulas[number]
        text, sheet = formula.shared_text, formula.sheet
        traits = self.reader.of(text, sheet)
        if traits.unknown & ASKS_OF_FORMULAS:
            text = answered(formula.text, sheet, self.scope, self.sheets)
            self._answered[number] = text
            traits = self.reader.of(text, sheet)
        if traits.obstacle or SUSPECTS.isdisjoint(traits.functions):
            return traits
        fault = self.respell.faults.remaining(text, sheet, on_arrays=formula.kind != "plain")
        return traits._replace(obstacle=fault) if fault else traits

    @functools.cached_property
    def _parser(self) -> Evaluator:
        """An evaluator with empty sheets, to try formulas in."""
        parser = Evaluator(self.package.name)
        parser.load(Image({name: SheetImage() for name in (*self.sheets, OURS)}).to_bytes())
        return parser

    def _can_read(self, key: NameKey) -> bool:
        """Whether formulon can read a name. If not it gives #NAME?, which IFERROR would hide."""
        text = self.scope.names[key]
        if len(tokens(text)) <= 1 or "#REF!" in text or self.respell.addresses.is_written_out(key):
            return True
        sheet, _ = key
        return self._parser.set_formula((0, 1, 1), self.respell(text, sheet))

    def using(self, functions: Iterable[str]) -> set[int]:
        """The formulas that use any of Excel's functions with these names."""
        wanted = frozenset(functions)
        return {n for n, each in enumerate(self.traits) if not wanted.isdisjoint(each.functions)}

    @functools.cached_property
    def callers(self) -> set[int]:
        """The formulas that call a function of ours."""
        return {number for number, traits in enumerate(self.traits) if traits.ours}

    @functools.cached_property
    def has_computed_references(self) -> bool:
        """Whether any formula uses OFFSET or INDIRECT."""
        return bool(self.using(COMPUTE_REFERENCES))

    def cells(self, number: int, area: Area | None = None) -> list[SheetCell]:
        """The cells that a formula now fills, or those of another area on its sheet."""
        sheet = self.places[number][0]
        return [(sheet, *cell) for cell in (area or self.areas[number]).cells()]

    def saved(self, number: int) -> list[Cell]:
        """The values that the file holds in a formula's cells."""
        formula = self.formulas[number]
        values = self.sheets[formula.sheet].values
        return list(map(values.get, formula.area.cells()))

    def _first_saved(self, formula: Formula) -> Cell:
        return self.sheets[formula.sheet].values.get(formula.area.corner)

    def is_saved(self, number: int) -> bool:
        """Whether the file holds a result for a formula, and not just a script's placeholder."""
        value = self._first_saved(self.formulas[number])
        return value is not None and not (self._has_placeholders and value in (0, ""))

    @functools.cached_property
    def _has_placeholders(self) -> bool:
        """Whether a script saved a 0 for each formula, and asked for a recalculation."""
        return self.package.wants_recalculating and not any(map(self._first_saved, self.formulas))

    @functools.cached_property
    def graph(self) -> Graph:
        """Which formulas read which, by the cells that their texts name."""
        reads = Reads(self.reader)
        return Graph(enumerate(map(reads.of, self.formulas)), self.cells)

    @functools.cached_property
    def obstacles(self) -> dict[str, list[tuple[str, Area]]]:
        """For each sheet, what stops a spill even where its cells are empty."""
        found = {
            name: [("the merged cells", area) for area in sheet.merged]
            for name, sheet in self.sheets.items()
        }
        for table in self.scope.tables.values():
            found[table.sheet].append(("the Table", table.area))
        return found

    # Loading

    def load(self, unchanged: bool = False, more_iterations: int = 0) -> None:
        """Give the evaluator the workbook; if `unchanged`, as it was before any input was set."""
        self.outside = self._new_outside([sheet.extent for sheet in self.sheets.values()])
        self._sites = {}
        self._sites_in_names = []
        self._spilling = {}
        for number in self.held:
            self.areas[number] = self.formulas[number].area
        self._our_tables = self._tables_through_calls() - self.held
        self.evaluator.load(self._image(unchanged, more_iterations).to_bytes())

    def hold(self, numbers: set[int], unchanged: bool) -> None:
        """Let some formulas stand at their saved values from now on."""
        self.held |= numbers
        if any(self.formulas[n].kind != "plain" or self.spills(n) for n in numbers):
            self.load(unchanged)
            return
        for number in numbers:
            self.evaluator.set(self.places[number], self._first_saved(self.formulas[number]))

    def loaded_text(self, number: int) -> str:
        """A formula's text as the evaluator has it."""
        return self._caller_texts.get(number) or self._respelled(number)[0]

    def _new_outside(self, extents: list[tuple[int, int]] | None = None) -> Outside:
        return Outside(self.evaluator, self.scope, self.calls, self.functions, extents or ())

    def _tables_through_calls(self) -> set[int]:
        """The data tables whose results may depend on a call to one of our functions."""
        tables = {n for n, formula in enumerate(self.formulas) if formula.kind == "dataTable"}
        if not tables or not self.callers:
            return set()
        if self.has_computed_references:
            return tables
        return tables & self.graph.downstream(self.callers)

    def _image(self, unchanged: bool, more_iterations: int) -> Image:
        sheets = {
            name: values_image(sheet, unchanged, self._more_rows.get(name, ()))
            for name, sheet in self.sheets.items()
        }
        written_groups: set[tuple[str, str]] = set()
        for number, formula in enumerate(self.formulas):
            if number not in self.held and number not in self._our_tables:
                xml = self._formula_xml(number, written_groups)
                sheets[formula.sheet].put_formula(formula.area, xml)
        names = self._names()
        names |= {(None, name): text for name, text in self.respell.helpers().items()}
        sheets[OURS] = table_image(self.respell.for_indirect())
        held_spills = [
            (self.formulas[n], self.saved(n))
            for n in sorted(self.held)
            if self.formulas[n].kind == "dynamic" and not self.formulas[n].area.is_one_cell
        ]
        sheets[HELD_SPILLS] = hold_spills(sheets, held_spills)
        settings = self._iteration_settings(more_iterations)
        return Image(sheets, names, settings, self.package.dates_from_1904)

    def _respelled(self, number: int) -> tuple[str, str]:
        """A formula's text for the evaluator, and its kind there."""
        formula = self.formulas[number]
        text = self._answered.get(number, formula.text)
        sheet, at = formula.sheet, formula.area.corner
        calls_ours = number in self.callers
        if formula.kind != "plain":
            return self.respell(text, sheet, at), formula.kind
        # A call that a script wrote is meant to spill. One that Excel saved as plain is not.
        if calls_ours and not self.is_saved(number):
            return self.respell(text, sheet, at), "dynamic"
        text, is_array = self.respell.ordinary(text, sheet, at, calls_ours)
        return text, "array" if is_array or calls_ours else "plain"

    def _formula_xml(self, number: int, written_groups: set[tuple[str, str]]) -> str:
        """`written_groups` are the shared formulas, by sheet and group, that have their text."""
        formula = self.formulas[number]
        if formula.kind == "dataTable":
            listed = "".join(f" {key}={quoteattr(value)}" for key, value in formula.attributes)
            return formula_xml("", listed)
        seed = self._first_saved(formula) if self.iterates else None
        group = "" if number in self._answered else formula.group  # each has an answer of its own
        if (formula.sheet, group) in written_groups:
            return formula_xml("", f' t="shared" si={quoteattr(group)}', seed=seed)
        text, kind = self._respelled(number)
        if number in self.callers:
            text, self._sites[number] = self.outside.take_over(text, self.places[number])
            self._caller_texts[number] = text
        attributes = ""
        if kind == "dynamic":
            self._spilling[number] = self.places[number]
            attributes = array_attributes(Area.at(*formula.area.corner))
        elif kind == "array":
            attributes = array_attributes(formula.area)
        elif group:
            written_groups.add((formula.sheet, group))
            attributes = f' t="shared" ref="{formula.area}" si={quoteattr(group)}'
        return formula_xml(text, attributes, kind == "dynamic", seed)

    def _names(self) -> dict[NameKey, str]:
        """The defined names that can be computed, as the evaluator must be given them."""
        names = {}
        for (sheet, name), text in self.scope.names.items():
            traits = self.reader.of(text, sheet)
            if not text or traits.obstacle or name.startswith("_xl"):  # such as a print area
                continue
            text = self.respell(text, sheet)
            if traits.ours:
                home = self.scope.numbers.get((sheet or "").casefold(), 0)
                text, sites = self.outside.take_over(text, (home, 1, 1))
                self._sites_in_names += sites
            names[sheet, self.respell.addresses.name(name)] = text
        return names

    def _iteration_settings(self, more_iterations: int) -> str:
        """The attributes of <calcPr> that make an iteration run until nothing changes.

        Excel stops at a change of 0.001, but its values have had many recalculations to settle.
        """
        if not self.iterates:
            return ""
        count = self.package.setting("calcPr", "iterateCount")
        asked_for = int(count) if count.isdigit() else 0
        iterations = max(asked_for, _LEAST_ITERATIONS) + more_iterations
        return f' iterate="1" iterateCount="{iterations}" iterateDelta="1E-12"'

    # Calculating

    def settle(self) -> None:
        """Compute all that has changed."""
        self._calculate()
        tables = sorted(self._our_tables)
        # Where one data table reads another, each pass gets at least one more of them right.
        is_chained = len(tables) > 1 and self._our_tables & self.graph.downstream(tables)
        passes = len(tables) if is_chained else 1
        for _ in range(passes):
            for number in tables:
                self._work_out_table(number)
        self._find_spills()

    def _calculate(self) -> None:
        """Recalculate, and compute the calls to our functions until no argument changes.

        The calls go in the order of their formulas' texts. A further round finds what that order
        could not foresee, such as a call that reads another's spill.
        """
        self.evaluator.recalculate()
        self.unsettled = set()
        if not self.outside.sites:
            return
        self._fix_random_draws()
        changed: set[int] = set()
        changed_before: set[int] = set()
        for _ in range(_MOST_ROUNDS_OF_CALLS):
            changed_before |= changed
            names_changed = self.outside.compute_all(self._sites_in_names)
            if names_changed:
                self.evaluator.recalculate()
            changed = set()
            for level in self._levels:
                changed |= self._compute_level(level, changed_before)
            if not changed and not names_changed:
                break
        if not self.iterates:
            self.unsettled = changed

    def _compute_level(self, level: set[int], changed_before: set[int]) -> set[int]:
        """Compute the calls of some formulas. Returns the formulas whose arguments were new."""
        numbers = sorted(level & self._sites.keys())
        is_long = len(numbers) > _MOST_CALLS_WITHOUT_BAR
        shown = progress(numbers, "calls") if is_long else numbers
        changed = set()
        for number in shown:
            has_drawn = number in changed_before and self.traits[number].functions & RANDOM
            if not has_drawn and self.outside.compute_all(self._sites[number]):
                changed.add(number)
        if changed:
            self.evaluator.recalculate()
            self._find_spills()
        return changed

    @functools.cached_property
    def _levels(self) -> list[set[int]]:
        """The callers in groups, such that none needs one of a later group, unless in a circle."""
        levels = []
        waiting = self.callers
        while waiting:
            needing_others = self.graph.downstream(waiting) if len(waiting) > 1 else set()
            level = (waiting - needing_others) or waiting
            levels.append(level)
            waiting = waiting - level
        return levels

    def _fix_random_draws(self) -> None:
        """Make each random number a constant, or the arguments of a call would never settle."""
        drawn = [
            self.places[number]
            for number in sorted(self._random_without_calls)
            if self.formulas[number].kind == "plain"
        ]
        for place, value in zip(drawn, self.evaluator.values(drawn), strict=True):
            self.evaluator.set(place, value)
        if drawn:
            self.evaluator.recalculate()

    @functools.cached_property
    def _random_without_calls(self) -> set[int]:
        return self.using(RANDOM) - self.callers

    def _work_out_table(self, number: int) -> None:
        sheet, table = self.places[number][0], self.formulas[number]
        inputs = input_cells(sheet, table)
        input_formulas = {
            place: self.loaded_text(n) for n, place in enumerate(self.places) if place in inputs
        }
        results = table_results(self.evaluator, sheet, table, input_formulas, self._calculate)
        for cell, value in results.items():
            self.evaluator.set(cell, as_result(value))
        self._calculate()

    def _find_spills(self) -> None:
        """Bring `areas` up to date."""
        areas = self.evaluator.spills(list(self._spilling.values()))
        for number, area in zip(self._spilling, areas, strict=True):
            if area != self.areas[number] and len(self._levels) > 1:
                vars(self).pop("graph", None)  # it is made anew when it is next asked for
            self.areas[number] = area

    # What is known once it has settled

    def results(self) -> list[list[Cell]]:
        """For each formula, the values of the cells that it now fills."""
        found = [[as_result(value)] for value in self.evaluator.values(self.places)]
        arrays = [number for number, area in enumerate(self.areas) if not area.is_one_cell]
        for number, values in self.results_of(arrays).items():
            found[number] = values
        return found

    def results_of(self, numbers: Iterable[int]) -> dict[int, list[Cell]]:
        """The values of the cells that some formulas now fill."""
        cells = {number: self.cells(number) for number in numbers}
        all_cells = [cell for each in cells.values() for cell in each]
        values = map(as_result, self.evaluator.values(all_cells))
        return {number: list(islice(values, len(each))) for number, each in cells.items()}

    def reads(self) -> Reads:
        """What formulas read as the workbook now stands, even through OFFSET and INDIRECT."""
        return Reads(self.reader, self.evaluator, self.respell)

    def has_expressions(self, number: int) -> bool:
        """Whether any argument of a formula's calls is more than cells or a constant."""
        sites = self._sites.get(number, [])
        return not all(is_simple(text) for site in sites for text in site.arguments)

    @property
    def spilling(self) -> Iterable[int]:
        """The formulas whose results may spill."""
        return self._spilling.keys()

    def spills(self, number: int) -> bool:
        """Whether a formula's result may spill."""
        return number in self._spilling

    def is_dynamic(self, number: int) -> bool:
        """Whether it spills, or is a call with one cell for result, which may be saved as such."""
        if self.spills(number):
            return True
        is_plain_call = self._sites.get(number) and self.formulas[number].kind == "plain"
        if not is_plain_call or number in self.held:
            return False
        place = self.places[number]
        whole_result = self.evaluator.single(place, self._caller_texts[number])
        return whole_result == self.evaluator.value(place)
