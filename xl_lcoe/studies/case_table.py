"""Read a study's cases: from a table with a column for each input, or from dictionaries."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from ..engine.arguments.frames import is_frame
from ..engine.errors import InputError, show
from ..engine.values import AnyValue
from ..inputs.formats.frames import frame_rows
from ..inputs.formats.opening import Merit, read_rows
from ..inputs.formats.rows import MOST_PLANTS, Rows, Unreadable
from ..inputs.layout.finding import NOTE_START
from ..inputs.words.cells import is_blank, text_of, tidy
from ..inputs.words.numbers import read_number, spelling
from ..xlsx.cells import CellError, address
from .running import PlannedCase
from .survey import ModelCell, Survey
from .tables import TableContext, decimal_mark

_LABEL_OF_NAMES = re.compile(r"(?i)(?:case|scenario|run)?[ _]?(?:name|label|id)?")
_NAME_OF_A_TOTAL = re.compile(r"(?i)(?:grand |sub-?)?totals?:?|sum")
_ROWS_SEARCHED_FOR_LABELS = 50
_SWAP_MARKS = str.maketrans(".,", ",.")


class CaseTable(NamedTuple):
    """The inputs that the cases change, the cases, and notes on what was assumed."""

    inputs: list[ModelCell]
    cases: list[PlannedCase]
    notes: list[str]


def _count_inputs(row: list[AnyValue], survey: Survey) -> int:
    """How many of a row's cells name a cell of the model."""
    return sum(survey.has(tidy(cell)) for cell in row if isinstance(cell, str))


def _label_row(cells: list[list[AnyValue]], survey: Survey) -> int:
    """The index of the first row that names an input; or else of the first that is not blank."""
    for index, row in enumerate(cells[:_ROWS_SEARCHED_FOR_LABELS]):
        if _count_inputs(row, survey):
            return index
    return next((index for index, row in enumerate(cells) if not all(map(is_blank, row))), 0)


def _is_note(cells: list[AnyValue]) -> bool:
    """Whether a row's filled cells are one note. An error value starts with # too, but is none."""
    if len(cells) != 1:
        return False
    text = tidy(cells[0])
    return bool(NOTE_START.match(text)) and CellError.spelled(text).value != text


class _CaseReader:
    """Reads the cases of one table."""

    def __init__(self, source: Rows, context: TableContext) -> None:
        self._source = source
        self._context = context
        self._head = _label_row(source.cells, context.survey)
        self._labels = source.cells[self._head]
        self._body = source.cells[self._head + 1 :]
        self._inputs: dict[int, ModelCell] = {}  # by column
        self._name_column: int | None = None
        self._blanks: list[str] = []  # the addresses of the inputs that were left blank

    def _error_at(self, place: str, cause: object) -> InputError:
        return InputError(f"{self._source.name}, {place}: {cause}")

    def _could_head_names(self, label: str) -> bool:
        """Whether this is the first label such as "Case", or a blank one before any input."""
        if self._name_column is not None or not _LABEL_OF_NAMES.fullmatch(label):
            return False
        return bool(label) or not self._inputs

    def _read_labels(self) -> None:
        """Find the input of each column, and the column of the cases' names."""
        survey = self._context.survey
        for column, label in enumerate(map(tidy, self._labels)):
            names_a_cell = survey.has(label) and label.lower() not in ("name", "case")
            if not names_a_cell and self._could_head_names(label):
                if any(column < len(row) and not is_blank(row[column]) for row in self._body):
                    self._name_column = column
            elif label and (names_a_cell or not NOTE_START.match(label)):
                try:
                    self._inputs[column] = survey.input(label)
                except InputError as error:
                    raise self._error_at(address(self._head + 1, column + 1), error) from None

    def _setting(self, cell: AnyValue, mark: str | None) -> AnyValue:
        """A cell as `--set` takes it. A number changes from the table's mark to the model's."""
        if isinstance(cell, CellError):
            raise InputError(f"it is {cell}")
        if isinstance(cell, Unreadable):
            raise InputError(cell.reason)
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return float(cell)
        if not isinstance(cell, str):
            return cell
        text = cell.strip()
        if not spelling(text):  # it is not a number
            return text
        read_number(text, mark)  # refuses 1,200 where the table does not show its decimal mark
        has_models_mark = (mark or ".") == (self._context.decimal or ".")
        return text if has_models_mark else text.translate(_SWAP_MARKS)

    def _changes(
        self, row_number: int, filled: dict[int, AnyValue], mark: str | None
    ) -> dict[str, AnyValue]:
        """The values that one row gives to the inputs. `filled` has its cells by column."""
        changes = {}
        for column in sorted(filled.keys() | self._inputs.keys()):
            if column == self._name_column:
                continue
            place = address(row_number, column + 1)
            if column >= len(self._labels) or is_blank(self._labels[column]):
                raise self._error_at(place, f"{show(filled[column])} stands under no label")
            if column not in filled:
                self._blanks.append(place)
            elif column in self._inputs:
                try:
                    changes[self._inputs[column].target] = self._setting(filled[column], mark)
                except InputError as error:
                    raise self._error_at(place, error) from None
        return changes

    def _name(self, row_number: int, filled: dict[int, AnyValue]) -> str:
        if self._name_column is None:
            return ""
        name = " ".join(text_of(filled.get(self._name_column)).split())
        if _NAME_OF_A_TOTAL.fullmatch(name):
            raise self._error_at(f"row {row_number}", "a total is not a case: remove or rename it")
        return name

    def _cases(self) -> list[PlannedCase]:
        input_cells = (
            cell for row in self._body for column, cell in enumerate(row) if column in self._inputs
        )
        mark = decimal_mark(self._source, input_cells, self._context.decimal)
        cases: list[PlannedCase] = []
        for row_number, row in enumerate(self._body, self._head + 2):
            filled = {column: cell for column, cell in enumerate(row) if not is_blank(cell)}
            if not filled or _is_note(list(filled.values())):
                continue
            changes = self._changes(row_number, filled, mark)
            name = self._name(row_number, filled) or str(len(cases) + 1)
            cases.append(PlannedCase(name, changes))
        return cases

    def read(self) -> CaseTable:
        name = self._source.name
        self._read_labels()
        if not self._inputs:
            raise InputError(f"{name} has no column that is headed by an input's cell or name")
        cases = self._cases()
        if not cases:
            raise InputError(f"{name} has no cases under its labels")
        notes = [self._source.note] if self._source.note else []
        if self._blanks:
            notes.append(
                f"In {name}, {len(self._blanks):,} blank cell(s), the first {self._blanks[0]}, keep"
                " the base case's value"
            )
        return CaseTable(list(self._inputs.values()), cases, notes)


def _cases_of_dictionaries(source: AnyValue, survey: Survey) -> CaseTable:
    """Cases given in Python: a list of dictionaries, or such dictionaries by name."""
    if isinstance(source, Mapping):
        named = [(str(name), case) for name, case in source.items()]
    else:
        listed = source if isinstance(source, Iterable) else [source]
        named = [(str(number), case) for number, case in enumerate(listed, 1)]
    if not named or not all(isinstance(case, Mapping) for _, case in named):
        raise InputError(
            "cases must be a table file, a DataFrame, or a list or dictionary of cases, each a"
            " dictionary of values by cell"
        )
    inputs = {key: survey.input(str(key)) for _, case in named for key in case}
    cases = [
        PlannedCase(name, {inputs[key].target: value for key, value in case.items()})
        for name, case in named
    ]
    return CaseTable(list(inputs.values()), cases, [])


def read_cases(source: object, context: TableContext) -> CaseTable:
    """The cases of a table file, a DataFrame or some dictionaries."""

    def merit(cells: list[list[AnyValue]]) -> Merit:
        """Of a workbook's sheets, the one whose labels name the most inputs is read."""
        counts = (_count_inputs(row, context.survey) for row in cells[:_ROWS_SEARCHED_FOR_LABELS])
        count = next((count for count in counts if count), 0)
        return Merit(int(count > 0), count)

    if isinstance(source, str | os.PathLike):
        rows = read_rows(Path(source), context.sheet, MOST_PLANTS, merit)
    elif is_frame(source):
        rows = frame_rows(source)
    else:
        return _cases_of_dictionaries(source, context.survey)
    if all(is_blank(cell) for row in rows.cells for cell in row):
        raise InputError(f"{rows.name} is empty")
    return _CaseReader(rows, context).read()
