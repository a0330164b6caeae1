"""Read a grid of cells as a table of plants: lay it out, propose a reading, apply it, doubt it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from .costs.assemble import Applied, applied
from .costs.charges import CHARGES, STAND_IN_RATE
from .doubts.advice import asked, clash_questions, column_questions
from .doubts.lines import shifted, stores, warnings_on_lines
from .doubts.own_lcoe import OwnLcoe, own_lcoe
from .doubts.slips import Slips
from .doubts.trials import Trials, prices_of
from .doubts.unused import Leftovers
from .formats.rows import Rows
from .layout.names import names_of
from .messages import Advised, Remark, by_cause, listing, quoted
from .reading.proposing import inputs_among, propose
from .reading.recipe import Recipe
from .reading.record import (
    FLAGS,
    Basis,
    Choice,
    ColumnReading,
    InputColumn,
    Question,
    Reading,
    Severity,
)
from .reading.tables import Tables, lay_out
from .words.conventions import Convention, convention_for, labels_in
from .words.meanings import PARTS
from .words.sizes import SIZES, middle


def _as_applied(reading: Reading, plants: Applied) -> Reading:
    """The reading, with what applying it has shown: which columns give way, and which are idle."""
    changed: dict[str, ColumnReading] = {}
    ledger = plants.ledger
    for column in (c for c in ledger.columns if c.layer not in FLAGS and c.given.any()):
        is_beaten = column in ledger.beaten - ledger.disputed and not ledger.clashes
        if not column.used.any() and column not in ledger.explained:
            if column.reading.basis != Basis.GIVEN:
                changed[column.label] = column.reading.unused("other columns give that cost")
        elif is_beaten and not column.used.any() and column.form.name in (*CHARGES, *PARTS):
            changed[column.label] = column.reading.unused("others are used", Basis.STATED)
        elif is_beaten and column.form.name not in (*CHARGES, *PARTS):
            changed[column.label] = replace(column.reading, if_blank=True)
    return replace(reading, columns=tuple(changed.get(c.label, c) for c in reading.columns))


def _lacking(missing: list[str]) -> Remark:
    defaults = " ".join(f"--default {name}=VALUE" for name in missing)
    cures = [f"give {defaults}", f'name its column with --map "YOUR LABEL={missing[0]}"']
    if "capex" in missing:  # a table of costs has one somewhere
        cures.reverse()
    cure = ", or ".join(cures)
    cause = f"no label gives {listing(missing, 'or')}"
    return Remark(cause, cure[0].upper() + cure[1:], "Add it, or correct its label")


@dataclass
class Table:
    """Every plant found, good or bad. `faults` are those of the whole table, which refuse it."""

    tables: Tables
    reading: Reading
    plants: Applied
    names: list[str]
    remarks: list[Remark] = field(default_factory=list)  # warnings from before it was applied

    def __post_init__(self) -> None:
        tables, plants = self.tables, self.plants
        found_stores = stores(self.reading, tables, plants.ledger)
        self.problems = plants.problems | found_stores | shifted(tables.main)
        self.own: OwnLcoe | None = None
        # A function goes on to price the plants itself, so only their own LCOE needs that here.
        is_priced = tables.in_file or any(c.input == "lcoe" for c in self.reading.columns)
        if is_priced and not plants.is_refused:
            self.own = own_lcoe(self.reading, tables, prices_of(plants, self.problems, tables))
        is_readable = self.good.any() and not plants.is_refused
        self.slips = Slips(
            plants, self.good if is_readable else np.ones(tables.count, bool), tables
        )
        self.questions: list[Question] = []
        if len(found_stores) == tables.count:
            self.faults = [Remark(by_cause("", found_stores, self.names)[0].removeprefix(", "))]
            return
        if is_readable:
            self._refuse_the_impossible()
        self.questions += [*column_questions(self.slips), *clash_questions(plants.ledger)]
        self.questions += self.slips.questions()
        self.questions += [c.question for c in self.reading.columns if c.place < 0 and c.question]
        self.faults = self._faults()

    def _faults(self) -> list[Remark]:
        """A refusal puts every open question too, so that one answer can settle them all."""
        faults, missing, unused = (
            list(self.plants.ledger.faults),
            self.plants.missing,
            self.leftovers,
        )
        if missing:
            near = [u for u in unused.columns if u.is_near_miss and u.miss]
            hints = [unused.hint(u) for u in near if u.miss and u.miss.form.feeds in missing]
            faults += [_lacking(missing), *filter(None, hints)]
        if faults or any(each.severity == Severity.REFUSAL for each in self.questions):
            faults += self.question
        if "capex" in missing and (labels := [u.column.label for u in unused.columns if u.heading]):
            faults.append(Remark(f"these are not used: {quoted(labels, 12)}"))
        return list({fault.cause: fault for fault in faults}.values())

    def _refuse_the_impossible(self) -> None:
        """The table's own LCOE is no witness against inputs that the user has set."""
        is_witness = self.tables.in_file and not self.tables.recipe.overrides
        found = self.slips.impossible(self.own if is_witness else None, self.names)
        if isinstance(found, Question):
            self.questions.append(found)
        elif found:
            self.problems |= {number: [problem] for number, problem in found.items()}
            self.slips = Slips(self.plants, self.good, self.tables)

    @property
    def good(self) -> Any:
        found = np.ones(self.tables.count, dtype=bool)
        found[list(self.problems)] = False
        return found

    @cached_property
    def leftovers(self) -> Leftovers:
        return Leftovers(self.reading, self.tables, self.slips.good)

    @cached_property
    def question(self) -> list[Remark]:
        """All that there is to ask, as one remark; or none."""
        tables, questions = self.tables, self.questions
        if tables.in_file and (questions or self.plants.missing):
            questions = questions + list(self.leftovers.questions())
        if not questions:
            return []
        trials = Trials(tables, self.plants.missing, self.names) if tables.in_file else None
        return [asked(questions, trials, self.slips.level if self.slips.currency else None)]

    @cached_property
    def choices(self) -> list[Choice]:
        """Every way to settle a question, with those that concern single plants."""
        in_use = (column.reading for column in self.plants.ledger.columns if column.used.any())
        questions = [*self.questions, *(c.question for c in in_use if c.question and c.fault)]
        return [choice for q in questions for answer in (*q.answers, q.kept) for choice in answer]

    @cached_property
    def open_labels(self) -> set[str]:
        """Of the columns that a file of options must leave for the user to settle."""
        found = {choice.label for choice in self.choices}
        found |= {column.label for column in self.plants.ledger.disputed}
        for column in self.reading.columns:
            layout, place = self.tables.layout_of(column), column.place
            if place >= 0 and layout.is_shared(place) and not layout.unit(place):
                found.add(column.label)  # a --map of it would hold for its other units too
            if isinstance(column, InputColumn):
                needs_capacity = column.form.is_whole_plant or column.input == "yearly_energy"
                if column.of_fuel or (column.fault and not needs_capacity):
                    found.add(column.label)
            elif column.is_store:
                found.add(column.label)
        return found - {column.label for column in self.reading.columns if column.input == "lcoe"}

    def warnings(self) -> Iterator[Remark]:
        ledger = self.plants.ledger
        yield from self.remarks
        yield from [] if self.faults else self.question
        yield from self.slips.warnings()
        yield from ledger.warnings
        yield from self.leftovers.warnings(bool(self.question) and self.tables.in_file)
        yield from warnings_on_lines(self.tables, ledger, self.names, self.good)
        if self.tables.recipe.as_mapped and (new := self._unmapped()):
            read = listing(f"'{column.label}' (read as {column.input})" for column in new)
            yield Remark(f"the options do not name {read}", "Run `xl-lcoe read` again")

    def _unmapped(self) -> list[ColumnReading]:
        """The columns that have appeared since a reading was kept, but for newly joined tables."""
        columns = [column for column in self.reading.columns if column.place >= 0]
        mapped = [column for column in columns if self.tables.is_given(column)]
        known = {column.label for column in mapped} | self.open_labels
        tables = {0, *(column.table for column in mapped)}
        return [c for c in columns if c.table in tables and c.label not in known]

    def notes(self) -> Iterator[Remark]:
        if tool := self.tables.tool:
            is_asked_for = self.tables.recipe.convention is not None
            cure = "" if is_asked_for else "If it is not made for that, give --convention none"
            cause = f"the table is read by the convention of {tool.title}"
            yield Remark(f"{cause} ({tool.caution})" if tool.caution else cause, cure)
        guessed = [c for c in inputs_among(self.reading.columns) if c.why]
        for why in dict.fromkeys(column.why for column in guessed):
            yield Remark(f"{quoted(c.label for c in guessed if c.why == why)}: {why}")
        yield from self.plants.ledger.notes
        if self.plants.capacity is not None:
            cause = "the capacity is 0 or not known, so there is no LCOE of the portfolio"
            yield Remark(cause, plants=np.isnan(self.plants.capacity))

    def doubts(self, number: int) -> list[str]:
        """The warnings about one plant, for a cell."""
        found = [r.for_cell() for r in self._for_cells if r.plants is None or r.plants[number]]
        if self.own is not None and self.own.differs[number]:
            found.append(f"the LCOE differs from '{self.own.label}' by {self.own.gap(number)}")
        return found

    @cached_property
    def _for_cells(self) -> list[Remark]:
        """A cell has no notes, so that on a convention is among its doubts."""
        return [*self.warnings(), *([next(self.notes())] if self.tables.tool else [])]


def _fits(tables: Tables, reading: Reading) -> bool:
    """Whether the capital costs are no less usual by a convention than by their bare labels."""
    for column in inputs_among(reading.columns):
        if column.meaning.tool and column.input in ("capex", "yearly_capex") and not column.fault:
            size = middle(tables.values(column).numbers)
            low, high = SIZES["capex"].beyond_doubt
            if not SIZES[column.input].is_likely(size) and low <= size / column.factor <= high:
                return False
    return True


def _proposed(
    source: Rows, recipe: Recipe, files: Sequence[Rows], tool: Convention | None
) -> tuple[Tables, Reading]:
    tables = Tables(lay_out(source, recipe, tool), recipe, tool, files)
    return tables, propose(tables)


def examine(source: Rows, recipe: Recipe, files: Sequence[Rows] = ()) -> Table:
    """A table with all that is wrong with it. `files` are those that the recipe joins to it."""
    labels = set().union(*(labels_in(rows.cells) for rows in (source, *files)))
    tool, remarks = convention_for(recipe.convention, labels), []
    tables, reading = _proposed(source, recipe, files, tool)
    if tool and not recipe.convention and not _fits(tables, reading):
        cause = f"it has {tool.title}'s labels but not its sizes, so that convention is not taken"
        cure = f"To settle it, give --convention {tool.name} or --convention none"
        remarks.append(Remark(cause, cure, is_mild=True))
        tables, reading = _proposed(source, recipe, files, None)
    plants = applied(inputs_among(reading.columns), tables)
    return Table(tables, _as_applied(reading, plants), plants, names_of(tables.main), remarks)


def read_table(source: Rows, recipe: Recipe | None = None, files: Sequence[Rows] = ()) -> Table:
    """Raises for a fault of the whole table; faults of single plants are in `problems`."""
    if (table := examine(source, recipe or Recipe(), files)).faults:
        raise Advised(*table.faults, name=source.name)
    return table


def read_without_a_rate(source: Rows) -> Table:
    """For a function that does not use the discount rate, unless the capital cost comes from it."""
    table = read_table(source, Recipe(defaults={"discount_rate": STAND_IN_RATE}))
    if any(column.input == "yearly_capex" for column in table.reading.columns):
        return read_table(source)
    table.own = None
    return table
