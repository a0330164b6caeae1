"""Read a grid of cells as a table of plants: lay it out, propose a reading, apply it, doubt it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..engine.values import Mask
from .costs.assemble import AppliedReading, applied
from .costs.charges import CHARGES, STAND_IN_RATE
from .costs.ledger import Ledger, LedgerColumn
from .doubts.advice import asked, clash_questions, column_questions
from .doubts.irregular_lines import shifted, stores, warnings_on_lines
from .doubts.own_lcoe import OwnLcoe, own_lcoe
from .doubts.trials import Trials, lcoes_of
from .doubts.unit_check import UnitCheck
from .doubts.unused import UnusedColumns
from .formats.rows import Rows
from .layout.names import names_of
from .messages import Advised, Remark, by_cause, listing, quoted
from .reading.proposing import inputs_among, propose
from .reading.recipe import Recipe
from .reading.record import Basis, Choice, ColumnReading, InputColumn, Question, Reading, Severity
from .reading.tables import JoinedTables, lay_out
from .words.conventions import Convention, convention_for, labels_in
from .words.meanings import COST_PARTS
from .words.usual_costs import COST_SIZES, median_size

_MOST_UNUSED_NAMED = 12


def _as_used(column: LedgerColumn, ledger: Ledger) -> ColumnReading:
    """A column's reading, with whether it gave way to other columns or played no part at all."""
    reading = column.reading
    if column.layer.is_option or not column.given.any():
        return reading
    if not column.is_used and column not in ledger.explained:
        is_given = reading.basis == Basis.GIVEN
        return reading if is_given else reading.unused("other columns give that cost")
    if column not in ledger.beaten or column in ledger.disputed or ledger.clashes:
        return reading
    if reading.input not in (*CHARGES, *COST_PARTS):
        return replace(reading, if_blank=True)
    return (
        reading
        if column.is_used
        else reading.unused("other columns are used instead", Basis.STATED)
    )


def _as_applied(reading: Reading, ledger: Ledger) -> Reading:
    """The reading, with what applying it has shown."""
    changed = {}
    for column in ledger.columns:
        as_used = _as_used(column, ledger)
        if as_used is not column.reading:
            changed[column.label] = as_used
    return replace(reading, columns=tuple(changed.get(c.label, c) for c in reading.columns))


def _lacking(missing: list[str]) -> Remark:
    """The refusal of a table that has no column for some required inputs."""
    defaults = " ".join(f"--default {name}=VALUE" for name in missing)
    naming = f'its column with --map "YOUR LABEL={missing[0]}"'
    if "capex" in missing:  # a table of costs has one somewhere
        cure = f"Name {naming}, or give {defaults}"
    else:
        cure = f"Give {defaults}, or name {naming}"
    return Remark(
        f"no row or column is labelled as {listing(missing, 'or')}",
        cure,
        "Add it, or correct its label",
    )


class Table:
    """Every plant that was found, good or bad, and all that is wrong with them.

    `problems` are those of single plants, by number. `faults` are those of the whole table, and
    refuse it. `remarks` are the warnings from before the reading was applied.
    """

    def __init__(
        self, tables: JoinedTables, reading: Reading, plants: AppliedReading, remarks: list[Remark]
    ) -> None:
        self.tables = tables
        self.reading = reading
        self.plants = plants
        self.remarks = remarks
        self.names = names_of(tables.main)
        found_stores = stores(reading, tables, plants.ledger)
        self.problems = plants.problems | found_stores | shifted(tables.main)
        self.own = self._own_lcoe()
        is_readable = self.good.any() and not plants.is_refused
        judged = self.good if is_readable else np.ones(tables.count, dtype=bool)
        self.unit_check = UnitCheck(plants, judged, tables)
        self.questions: list[Question] = []
        if len(found_stores) == tables.count:
            self.faults = [Remark(by_cause("", found_stores, self.names)[0].removeprefix(", "))]
            return
        if is_readable:
            self._refuse_the_impossible()
        self.questions += column_questions(self.unit_check)
        self.questions += clash_questions(plants.ledger)
        self.questions += self.unit_check.questions()
        self.questions += [c.question for c in reading.columns if c.place < 0 and c.question]
        self.faults = self._faults()

    def _own_lcoe(self) -> OwnLcoe | None:
        """Price the plants, which may add to `problems`, and compare with the table's own LCOE."""
        has_own = any(column.input == "lcoe" for column in self.reading.columns)
        # A worksheet function goes on to price the plants itself.
        if self.plants.is_refused or not (self.tables.in_file or has_own):
            return None
        ours = lcoes_of(self.plants, self.problems, self.tables)
        return own_lcoe(self.reading, self.tables, ours)

    def _faults(self) -> list[Remark]:
        """What refuses the table, with every open question, so that one answer can settle all."""
        faults = list(self.plants.ledger.faults)
        missing, unused = self.plants.missing, self.leftovers
        if missing:
            faults.append(_lacking(missing))
        for found in unused.columns:
            may_be_missing = found.miss and found.miss.variant.feeds in missing
            if may_be_missing and found.is_near_miss and (hint := unused.hint(found)):
                faults.append(hint)
        if faults or any(each.severity == Severity.REFUSAL for each in self.questions):
            faults += self.all_asked
        labels = [found.column.label for found in unused.columns if found.heading]
        if "capex" in missing and labels:
            faults.append(
                Remark(f"these columns are not used: {quoted(labels, _MOST_UNUSED_NAMED)}")
            )
        return list({fault.cause: fault for fault in faults}.values())

    def _refuse_the_impossible(self) -> None:
        """Refuse the plants, or the whole table, whose costs cannot be right."""
        # The table's own LCOE proves nothing against inputs that the user has set.
        is_own_comparable = self.tables.in_file and not self.tables.recipe.overrides
        found = self.unit_check.impossible(self.own if is_own_comparable else None, self.names)
        if isinstance(found, Question):
            self.questions.append(found)
        elif found:
            self.problems |= {number: [problem] for number, problem in found.items()}
            self.unit_check = UnitCheck(self.plants, self.good, self.tables)

    @property
    def good(self) -> Mask:
        """The plants that have no problem."""
        found = np.ones(self.tables.count, dtype=bool)
        found[list(self.problems)] = False
        return found

    @cached_property
    def leftovers(self) -> UnusedColumns:
        return UnusedColumns(self.reading, self.tables, self.unit_check.good)

    @cached_property
    def all_asked(self) -> list[Remark]:
        """One remark that puts every question, in a list that is empty if there is none."""
        tables, questions = self.tables, self.questions
        if tables.in_file and (questions or self.plants.missing):
            questions = questions + list(self.leftovers.questions())
        if not questions:
            return []
        trials = Trials(tables, self.plants.missing, self.names) if tables.in_file else None
        return [
            asked(questions, trials, self.unit_check.level if self.unit_check.currency else None)
        ]

    @cached_property
    def choices(self) -> list[Choice]:
        """Every way to settle a question, with those that concern single plants."""
        in_use = (column.reading for column in self.plants.ledger.in_use())
        questions = [*self.questions, *(c.question for c in in_use if c.question and c.fault)]
        return [choice for q in questions for answer in (*q.answers, q.kept) for choice in answer]

    @cached_property
    def open_labels(self) -> set[str]:
        """The labels of the columns that a file of options must leave for the user to settle."""
        found = {choice.label for choice in self.choices}
        found |= {column.label for column in self.plants.ledger.disputed}
        for column in self.reading.columns:
            layout, place = self.tables.layout_of(column), column.place
            if place >= 0 and layout.is_shared(place) and not layout.unit(place):
                found.add(column.label)  # a --map of it would hold for its other units too
            if isinstance(column, InputColumn):
                if column.of_fuel or (column.fault and not column.variant.needs_capacity):
                    found.add(column.label)
            elif column.is_store:
                found.add(column.label)
        return found - {column.label for column in self.reading.columns if column.input == "lcoe"}

    def warnings(self) -> Iterator[Remark]:
        ledger = self.plants.ledger
        yield from self.remarks
        if not self.faults:  # else the questions are among those
            yield from self.all_asked
        yield from self.unit_check.warnings()
        yield from ledger.warnings
        yield from self.leftovers.warnings(bool(self.all_asked) and self.tables.in_file)
        yield from warnings_on_lines(self.tables, ledger, self.names, self.good)
        if self.tables.recipe.as_mapped and (new := self._unmapped()):
            read = listing(f"'{column.label}' (read as {column.input})" for column in new)
            yield Remark(
                f"the options do not name {read}",
                "Run `xl-lcoe read` again to bring them up to date",
            )

    def _unmapped(self) -> list[ColumnReading]:
        """The columns that have appeared since a reading was kept, but for newly joined tables."""
        columns = [column for column in self.reading.columns if column.place >= 0]
        mapped = [column for column in columns if self.tables.is_given(column)]
        known = {column.label for column in mapped} | self.open_labels
        tables = {0, *(column.table for column in mapped)}
        return [c for c in columns if c.table in tables and c.label not in known]

    def _convention_note(self, tool: Convention) -> Remark:
        cause = f"the table is read by the convention of {tool.title}"
        if tool.caution:
            cause += f" ({tool.caution})"
        is_asked_for = self.tables.recipe.convention is not None
        return Remark(
            cause, "" if is_asked_for else "If it is not made for that, give --convention none"
        )

    def notes(self) -> Iterator[Remark]:
        """What was assumed or worked out, that gives no cause for a warning."""
        if self.tables.tool:
            yield self._convention_note(self.tables.tool)
        guessed = [c for c in inputs_among(self.reading.columns) if c.why]
        for why in dict.fromkeys(column.why for column in guessed):
            yield Remark(f"{quoted(c.label for c in guessed if c.why == why)}: {why}")
        yield from self.plants.ledger.notes
        if self.plants.capacity is not None:
            cause = "the capacity is 0 or not known, so no average LCOE of all the plants is given"
            yield Remark(cause, plants=np.isnan(self.plants.capacity))

    def doubts(self, number: int) -> list[str]:
        """The warnings about one plant, for a cell."""
        found = [r.for_cell() for r in self._for_cells if r.plants is None or r.plants[number]]
        if self.own is not None and self.own.differs[number]:
            found.append(f"the LCOE differs from '{self.own.label}' by {self.own.gap(number)}")
        return found

    @cached_property
    def _for_cells(self) -> list[Remark]:
        """The warnings, and the note on a convention, since a cell has no place for notes."""
        found = list(self.warnings())
        if self.tables.tool:
            found.append(self._convention_note(self.tables.tool))
        return found


def _convention_fits(tables: JoinedTables, reading: Reading) -> bool:
    """Whether the capital costs are no less usual by a convention than by their bare labels."""
    for column in inputs_among(reading.columns):
        if column.meaning.tool and column.input in ("capex", "yearly_capex") and not column.fault:
            size = median_size(tables.values(column).numbers)
            low, high = COST_SIZES["capex"].beyond_doubt
            if not COST_SIZES[column.input].is_likely(size) and low <= size / column.factor <= high:
                return False
    return True


def _proposed(
    source: Rows, recipe: Recipe, files: Sequence[Rows], tool: Convention | None
) -> tuple[JoinedTables, Reading]:
    tables = JoinedTables(lay_out(source, recipe, tool), recipe, tool, files)
    return tables, propose(tables)


def examine(source: Rows, recipe: Recipe, files: Sequence[Rows] = ()) -> Table:
    """A table with all that is wrong with it. `files` are those that the recipe joins to it."""
    labels = set().union(*(labels_in(rows.cells) for rows in (source, *files)))
    tool = convention_for(recipe.convention, labels)
    remarks = []
    tables, reading = _proposed(source, recipe, files, tool)
    if tool and not recipe.convention and not _convention_fits(tables, reading):
        cause = f"it has {tool.title}'s labels but not its sizes, so that convention is not taken"
        cure = f"To settle it, give --convention {tool.name} or --convention none"
        remarks.append(Remark(cause, cure, is_mild=True))
        tables, reading = _proposed(source, recipe, files, None)
    plants = applied(inputs_among(reading.columns), tables)
    return Table(tables, _as_applied(reading, plants.ledger), plants, remarks)


def read_table(source: Rows, recipe: Recipe | None = None, files: Sequence[Rows] = ()) -> Table:
    """As `examine`, but a fault of the whole table raises. Single plants may still be bad."""
    table = examine(source, recipe or Recipe(), files)
    if table.faults:
        raise Advised(*table.faults, name=source.name)
    return table


def read_without_a_rate(source: Rows) -> Table:
    """Read a table that may lack a discount rate, for a function that does not use one.

    The rate is still required if the capital cost is a yearly one, since the capex comes from it.
    """
    table = read_table(source, Recipe(defaults={"discount_rate": STAND_IN_RATE}))
    if any(column.input == "yearly_capex" for column in table.reading.columns):
        return read_table(source)
    table.own = None
    return table
