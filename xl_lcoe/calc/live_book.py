"""A workbook's formulas, evaluated. What to make of the results is `audit.py`'s job."""

import functools
from collections.abc import Iterable, Mapping
from xml.sax.saxutils import quoteattr

from lxml import etree

from ..files.progress import progress
from ..xlsx.calls import Calls
from ..xlsx.cells import Area, Cell, CellError
from ..xlsx.package import Package
from ..xlsx.sheet import Sheet, constant_xml, sheets_of
from ..xlsx.syntax import tokens
from .evaluator import Evaluator, Place
from .faults import SUSPECTS
from .formula_text import ASKS_OF_FORMULAS, answered
from .graph import Graph, Reads
from .image import Image, SheetImage, formula_xml
from .outside import Function, Outside, Site, is_simple
from .respelling import OURS, Respeller
from .scope import NameKey, Scope
from .traits import RANDOM, ROAMING, Reader, Traits

CIRCULAR = "it is part of a circular reference"
_MOST_ROUNDS = 100
_EXCEL_2007 = "4"
_KEPT = "xl_lcoe.kept"  # a sheet of our own, for the saved values of the spills that are pinned


class LiveBook:
    """Formulas go by their numbers in `formulas`. Call `load`, and then `settle`.

    `more_rows` are rows of XML to follow those of a sheet.
    """

    def __init__(
        self,
        package: Package,
        functions: Mapping[str, Function],
        more_rows: Mapping[str, Iterable[str]] | None = None,
    ) -> None:
        self.package, self.functions, self._more_rows = package, functions, more_rows or {}
        self.sheets, self.scope = sheets_of(package), Scope.of(package)
        self.calls = Calls(functions, package)
        self.reader = Reader(self.scope, self.calls, functools.cache(self._can_read))
        self.formulas = [formula for sheet in self.sheets.values() for formula in sheet.formulas]
        order = {name: number for number, name in enumerate(self.sheets)}
        self.places: list[Place] = [(order[f.sheet], *f.area[:2]) for f in self.formulas]
        self.areas = [formula.area for formula in self.formulas]  # as they now spill
        self.iterates = package.setting("calcPr", "iterate") == "1"
        self.evaluator = Evaluator(package.name)
        old_irr = package.setting("fileVersion", "lastEdited") == _EXCEL_2007
        like_lotus = [name for name, sheet in self.sheets.items() if sheet.evaluates_like_lotus]
        self.respell = Respeller(self.scope, old_irr, like_lotus)
        self._answered: dict[int, str] = {}  # the formulas that ask about others, with the answers
        self.traits = [self._traits(number) for number in range(len(self.formulas))]
        self.pinned: set[int] = set()  # these stand as constants, at their saved values
        self.unsettled: set[int] = set()
        self.texts: dict[int, str] = {}  # of the formulas that call our functions, as loaded
        self._sites: dict[int, list[Site]] = {}
        self._dynamic: dict[int, Place] = {}

    def _traits(self, number: int) -> Traits:
        formula = self.formulas[number]
        text, sheet = formula.shared_text, formula.sheet
        traits = self.reader.of(text, sheet)
        if traits.unknown & ASKS_OF_FORMULAS:
            text = self._answered[number] = answered(formula.text, sheet, self.scope, self.sheets)
            traits = self.reader.of(text, sheet)
        if traits.lack or SUSPECTS.isdisjoint(traits.functions):
            return traits
        lack = self.respell.faults.lack(text, sheet, on_arrays=formula.kind != "plain")
        return traits._replace(lack=lack) if lack else traits

    @functools.cached_property
    def _parser(self) -> Evaluator:
        """An evaluator with empty sheets, to try formulas in."""
        parser = Evaluator(self.package.name)
        parser.load(Image({name: SheetImage() for name in (*self.sheets, OURS)}).to_bytes())
        return parser

    def _can_read(self, key: NameKey) -> bool:
        """A name that formulon cannot read is #NAME? to its formulas, which may hide that."""
        text = self.scope.names[key]
        if len(tokens(text)) <= 1 or "#REF!" in text or self.respell.addresses.is_written_out(key):
            return True
        return self._parser.set_formula((0, 1, 1), self.respell(text, key[0]))

    def cells(self, number: int, area: Area | None = None) -> list[Place]:
        sheet, area = self.places[number][0], area or self.areas[number]
        return [(sheet, *cell) for cell in area.cells()]

    def saved(self, number: int) -> list[Cell]:
        formula = self.formulas[number]
        values = self.sheets[formula.sheet].values
        return [values.get(cell) for cell in formula.area.cells()]

    def is_saved(self, number: int) -> bool:
        """A script saves a 0 for each formula, and asks for a recalculation."""
        value = self.sheets[self.formulas[number].sheet].values.get(self.places[number][1:])
        return value is not None and not (self._has_zeros and value in (0, ""))

    @functools.cached_property
    def _has_zeros(self) -> bool:
        values = (self.sheets[f.sheet].values.get(f.area[:2]) for f in self.formulas)
        return self.package.wants_recalculating and not any(values)

    @functools.cached_property
    def graph(self) -> Graph:
        """By the cells that the formulas name."""
        reads = Reads(self.reader)
        return Graph(enumerate(map(reads.of, self.formulas)), self.cells)

    def reads(self) -> Reads:
        """What formulas read as the workbook now stands."""
        return Reads(self.reader, self.evaluator, self.respell)

    def _respelled(self, number: int) -> tuple[str, str]:
        """A formula's text for the evaluator, and its kind there."""
        formula, ours = self.formulas[number], bool(self.traits[number].ours)
        given = self._answered.get(number, formula.text), formula.sheet, formula.area[:2]
        # A call that a script wrote is meant to spill; one that Excel saved so, is not.
        if formula.kind == "plain" and ours and not self.is_saved(number):
            return self.respell(*given), "dynamic"
        if formula.kind != "plain":
            return self.respell(*given), formula.kind
        text, is_array = self.respell.ordinary(*given, ours)
        return text, "array" if is_array or ours else "plain"

    def loaded_text(self, number: int) -> str:
        return self.texts.get(number) or self._respelled(number)[0]

    def _formula_xml(self, number: int, shared: set[tuple[str, str]]) -> str:
        formula, attributes = self.formulas[number], ""
        seed = self.saved(number)[0] if self.iterates else None
        if formula.kind == "dataTable":
            listed = "".join(f" {key}={quoteattr(value)}" for key, value in formula.attributes)
            return formula_xml("", listed)
        group = "" if number in self._answered else formula.group  # each has an answer of its own
        if (formula.sheet, group) in shared:
            return formula_xml("", f' t="shared" si={quoteattr(formula.group)}', seed=seed)
        text, kind = self._respelled(number)
        if self.traits[number].ours:
            text, self._sites[number] = self.outside.take_over(text, self.places[number])
            self.texts[number] = text
        if kind == "dynamic":
            self._dynamic[number] = self.places[number]
            attributes = f' t="array" ref="{Area.at(*formula.area[:2])}"'
        elif kind == "array":
            attributes = f' t="array" ref="{formula.area}"'
        elif group:
            shared.add((formula.sheet, formula.group))
            attributes = f' t="shared" ref="{formula.area}" si={quoteattr(formula.group)}'
        return formula_xml(text, attributes, kind == "dynamic", seed)

    def _sheet_image(self, sheet: Sheet, unchanged: bool) -> SheetImage:
        image = SheetImage({cell: constant_xml(value) for cell, value in sheet.values.items()})
        for cell, value in sheet.originals.items() if unchanged else ():
            image.put(*cell, value)
        image.rows = dict.fromkeys(sheet.hidden_rows, ' hidden="1"')
        image.more = self._more_rows.get(sheet.name, ())
        if (rows_shown := sheet.root.find("{*}autoFilter")) is not None:  # SUBTOTAL asks
            image.after = etree.tostring(rows_shown, encoding=str, with_tail=False)
        return image

    def _names(self) -> dict[tuple[str | None, str], str]:
        names, respell = {}, self.respell
        for (sheet, name), text in self.scope.names.items():
            traits = self.reader.of(text, sheet)
            if text and not traits.lack and not name.startswith("_xl"):
                text = respell(text, sheet)
                if traits.ours:
                    home = self.scope.numbers.get((sheet or "").casefold(), 0)
                    text, sites = self.outside.take_over(text, (home, 1, 1))
                    self._named_sites += sites
                names[sheet, respell.addresses.name(name)] = text
        return names

    def _settings(self, more_rounds: int) -> str:
        """Excel stops iterating at a change of 0.001, but has had many recalculations to go on."""
        count = self.package.setting("calcPr", "iterateCount")
        rounds = max(int(count) if count.isdigit() else 0, _MOST_ROUNDS) + more_rounds
        if not self.iterates:
            return ""
        return f' iterate="1" iterateCount="{rounds}" iterateDelta="1E-12"'

    def _pinned_spills(self, sheets: Mapping[str, SheetImage]) -> SheetImage:
        """Make each pinned spill read its saved values from our sheet, so that `A1#` is whole."""
        kept, top = SheetImage(), 1
        for number in sorted(self.pinned):
            formula = self.formulas[number]
            if formula.kind != "dynamic" or formula.area.shape == (1, 1):
                continue
            copy, cells = Area.at(top, 1, *formula.area.shape), sheets[formula.sheet].cells
            for cell, value in zip(copy.cells(), self.saved(number), strict=True):
                kept.put(*cell, value)
            for cell in formula.area.cells():
                cells.pop(cell, None)
            attributes = f' t="array" ref="{Area.at(*formula.area[:2])}"'
            cells[formula.area[:2]] = formula_xml(f"'{_KEPT}'!{copy}", attributes, dynamic=True)
            top = copy.bottom + 1
        return kept

    def load(self, unchanged: bool = False, more_rounds: int = 0) -> None:
        """Give the evaluator the workbook; if `unchanged`, as it was before any input was set."""
        extents = [sheet.extent for sheet in self.sheets.values()]
        self.outside = Outside(self.evaluator, self.scope, self.calls, self.functions, extents)
        self._sites, self._dynamic, self._named_sites = {}, {}, list[Site]()
        sheets = {name: self._sheet_image(sheet, unchanged) for name, sheet in self.sheets.items()}
        shared: set[tuple[str, str]] = set()
        for number in self.pinned:
            self.areas[number] = self.formulas[number].area
        self._tables = self._tables_through_calls() - self.pinned
        for number, formula in enumerate(self.formulas):
            if number not in self.pinned and number not in self._tables:
                cells = sheets[formula.sheet].cells
                for cell in formula.area.cells() if formula.kind != "plain" else ():
                    cells.pop(cell, None)
                cells[formula.area[:2]] = self._formula_xml(number, shared)
        names = self._names() | {(None, n): text for n, text in self.respell.helpers().items()}
        sheets[OURS] = SheetImage()
        for row, pair in enumerate(self.respell.for_indirect(), 1):
            for column, text in enumerate(pair, 1):
                sheets[OURS].put(row, column, text)
        sheets[_KEPT] = self._pinned_spills(sheets)
        image = Image(sheets, names, self._settings(more_rounds), self.package.dates_from_1904)
        self.evaluator.load(image.to_bytes())

    def pin(self, numbers: Iterable[int], unchanged: bool) -> None:
        """Let some formulas stand at their saved values from now on."""
        self.pinned |= (numbers := set(numbers))
        if any(self.formulas[n].kind != "plain" or n in self._dynamic for n in numbers):
            self.load(unchanged)
            return
        for number in numbers:
            self.evaluator.set(self.places[number], self.saved(number)[0])

    def _tables_through_calls(self) -> set[int]:
        """formulon's data tables would not see our functions' results change."""
        tables = {n for n, formula in enumerate(self.formulas) if formula.kind == "dataTable"}
        callers = [number for number, traits in enumerate(self.traits) if traits.ours]
        if not tables or not callers:
            return set()
        return tables if self._roams else tables & self.graph.downstream(callers)

    @functools.cached_property
    def _roams(self) -> bool:
        return any(traits.functions & ROAMING for traits in set(self.traits))

    @functools.cached_property
    def _levels(self) -> list[set[int]]:
        """The formulas with calls, such that none needs one of a later level, but in a circle."""
        levels, waiting = [], {number for number, traits in enumerate(self.traits) if traits.ours}
        while waiting:
            ready = waiting - self.graph.downstream(waiting) if len(waiting) > 1 else waiting
            levels.append(ready or waiting)
            waiting = waiting - levels[-1]
        return levels

    def _keep_draws(self) -> None:
        """Arguments that were drawn anew at each look would never settle."""
        drawn = [
            self.places[number]
            for number, traits in enumerate(self.traits if self.outside.sites else ())
            if traits.functions & RANDOM
            and not traits.ours
            and self.formulas[number].kind == "plain"
        ]
        for place, value in zip(drawn, self.evaluator.values(drawn), strict=True):
            self.evaluator.set(place, value)
        if drawn:
            self.evaluator.recalculate()

    def _compute_calls(self) -> None:
        """Until no argument changes. A second round finds what the order could not foresee."""
        self.evaluator.recalculate()
        self._keep_draws()
        changed: set[int] = set()
        changed_before: set[int] = set()
        for _ in range(_MOST_ROUNDS if self.outside.sites else 0):
            changed_before |= changed
            is_stirred, changed = any([*map(self.outside.compute, self._named_sites)]), set()
            if is_stirred:
                self.evaluator.recalculate()
            for level in self._levels:
                numbers = sorted(level & self._sites.keys())
                for number in progress(numbers, "calls") if len(numbers) > 200 else numbers:
                    if number in changed_before and self.traits[number].functions & RANDOM:
                        continue
                    if any([*map(self.outside.compute, self._sites[number])]):
                        changed.add(number)
                if changed & level:
                    self.evaluator.recalculate()
                    self._find_spills()
            if not changed and not is_stirred:
                break
        self.unsettled = set() if self.iterates else changed

    def _work_out_table(self, number: int) -> None:
        """Put each of a data table's values into its input cell in turn."""
        sheet, formula = self.places[number][0], self.formulas[number]
        top, left = formula.area.top - 1, formula.area.left - 1
        inputs = [(sheet, *area[:2]) for area in formula.table_inputs]
        before, is_row = self.evaluator.values(inputs), formula.is_row_table
        cases: dict[tuple[Cell, ...], list[tuple[Place, Place]]] = {}
        for _, row, column in (cells := self.cells(number)):
            above, beside = (sheet, top, column), (sheet, row, left)
            heads = [above, beside] if len(inputs) == 2 else [above if is_row else beside]
            source = (sheet, top, left) if len(inputs) == 2 else beside if is_row else above
            given = tuple(self.evaluator.values(heads))
            cases.setdefault(given, []).append(((sheet, row, column), source))
        owners = [n for n, place in enumerate(self.places) if place in inputs]
        results: dict[Place, Cell] = dict.fromkeys(cells, CellError.REF)
        if inputs:
            for given, pairs in cases.items():
                for place, value in zip(inputs, given, strict=True):
                    self.evaluator.set(place, value)
                self._compute_calls()
                results |= {cell: self.evaluator.value(source) for cell, source in pairs}
            for place, value in zip(inputs, before, strict=True):
                self.evaluator.set(place, value)
            for owner in owners:
                self.evaluator.set_formula(self.places[owner], self.loaded_text(owner))
            self._compute_calls()
        for cell, value in results.items():
            self.evaluator.set(cell, 0.0 if value is None else value)

    def _find_spills(self) -> None:
        places = list(self._dynamic.values())
        for number, area in zip(self._dynamic, self.evaluator.spills(places), strict=True):
            if area != self.areas[number] and len(self._levels) > 1:
                vars(self).pop("graph", None)
            self.areas[number] = area

    def settle(self) -> None:
        """Compute all that has changed."""
        self._compute_calls()
        tables = sorted(self._tables)
        is_chained = len(tables) > 1 and self._tables & self.graph.downstream(tables)
        for number in tables * (len(tables) if is_chained else 1):
            self._work_out_table(number)
            self._compute_calls()
        self._find_spills()

    def has_expressions(self, number: int) -> bool:
        """Whether any argument of its calls is more than cells or a constant."""
        sites = self._sites.get(number, [])
        return not all(is_simple(text) for site in sites for text in site.arguments)

    @property
    def spilling(self) -> Iterable[int]:
        """The formulas whose results may spill."""
        return self._dynamic.keys()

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

    def spills(self, number: int) -> bool:
        return number in self._dynamic

    def is_dynamic(self, number: int) -> bool:
        """Whether it spills, or is a call with one cell for result, which may be saved as such."""
        if self.spills(number):
            return True
        is_call = number in self.texts and self.formulas[number].kind == "plain"
        if not is_call or not self._sites.get(number) or number in self.pinned:
            return False
        place = self.places[number]
        return self.evaluator.single(place, self.texts[number]) == self.evaluator.value(place)

    def results(self) -> list[list[Cell]]:
        """For each formula, the values of the cells that it now fills."""
        first = self.evaluator.values(self.places)
        found: list[list[Cell]] = [[0.0 if value is None else value] for value in first]
        arrays = [n for n, area in enumerate(self.areas) if area[:2] != area[2:]]
        values = iter(self.evaluator.values([cell for n in arrays for cell in self.cells(n)]))
        for number in arrays:
            size = self.areas[number].shape[0] * self.areas[number].shape[1]
            found[number] = [0.0 if (value := next(values)) is None else value for _ in range(size)]
        return found
