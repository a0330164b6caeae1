"""Read a study's cases, or its uncertain inputs, from a table whose labels are a model's cells."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

from ..engine.arguments.frames import is_frame
from ..engine.errors import InputError, show
from ..engine.maths.distributions import PARAMETERS
from ..inputs.formats.frames import frame_rows
from ..inputs.formats.opening import Merit, read_rows
from ..inputs.formats.rows import MOST_PLANTS, Rows, Unreadable
from ..inputs.layout.finding import NOTE
from ..inputs.uncertainty import headings_of, in_order
from ..inputs.words.cells import is_blank, is_number, text_of, tidy
from ..inputs.words.numbers import proven_marks, read_number, spelling
from ..xlsx.cells import CellError, address
from .survey import ModelCell, Survey

_CASE = re.compile(r"(?i)(?:case|scenario|run)?[ _]?(?:name|label|id)?")
_TOTAL = re.compile(r"(?i)(?:grand |sub-?)?totals?:?|sum")
_HEAD_ROWS = 50
_OTHER_MARKS = str.maketrans(".,", ",.")


class Reading(NamedTuple):
    """How to read a table. `mark` is the decimal mark that was asked for, if any."""

    survey: Survey
    sheet: str | None = None
    mark: str | None = None


class CaseTable(NamedTuple):
    """Each case has a name, and values by target. `notes` say what was assumed."""

    inputs: list[ModelCell]
    cases: list[tuple[str, dict[str, Any]]]
    notes: list[str]


class UncertainRow(NamedTuple):
    """`row` holds the input, the distribution and its parameters."""

    place: str
    cell: ModelCell
    row: list[Any]


def _decimal(source: Rows, cells: Iterable[Any], asked: str | None) -> str | None:
    if asked:
        return asked
    if len(marks := proven_marks(cells)) > 1:
        raise InputError(f"{source.name} mixes decimal marks: give --decimal . or --decimal ,")
    return marks.pop() if marks else None


def _value(cell: Any, found: str | None, wanted: str | None) -> Any:
    """A table's cell as `--set` takes it, with its number in the decimal mark that is wanted."""
    if isinstance(cell, CellError):
        raise InputError(f"it is {cell}")
    if isinstance(cell, Unreadable):
        raise InputError(cell.reason)
    if not isinstance(cell, str):
        return float(cell) if type(cell) is not bool and isinstance(cell, int | float) else cell
    text = cell.strip()
    if not spelling(text):
        return text
    read_number(text, found)  # refuses 1,200 where the table does not show its decimal mark
    return text if (found or ".") == (wanted or ".") else text.translate(_OTHER_MARKS)


def _head_row(cells: list[list[Any]], survey: Survey) -> tuple[int, int]:
    """The first row that names an input, and how many it names."""
    for number, row in enumerate(cells[:_HEAD_ROWS]):
        if count := sum(survey.has(tidy(cell)) for cell in row if isinstance(cell, str)):
            return number, count
    return next((n for n, row in enumerate(cells) if not all(map(is_blank, row))), 0), 0


def _case_rows(source: Any, reading: Reading) -> Rows:
    def merit(cells: list[list[Any]]) -> Merit:
        count = _head_row(cells, reading.survey)[1]
        return Merit(int(count > 0), count)

    if is_frame(source):
        return frame_rows(source)
    return read_rows(Path(source), reading.sheet, MOST_PLANTS, merit)


def _columns(source: Rows, head: int, survey: Survey) -> tuple[dict[int, ModelCell], int | None]:
    """The input of each column, and the column of the cases' names."""
    inputs: dict[int, ModelCell] = {}
    names = None
    for column, label in enumerate(map(tidy, source.cells[head])):
        is_ours = not survey.has(label) or label.lower() in ("name", "case")
        if is_ours and _CASE.fullmatch(label) and names is None and (label or not inputs):
            below = (row[column] for row in source.cells[head + 1 :] if column < len(row))
            names = None if all(map(is_blank, below)) else column
        elif label and not (is_ours and NOTE.match(label)):
            try:
                inputs[column] = survey.input(label)
            except InputError as error:
                place = f"{source.name}, {address(head + 1, column + 1)}"
                raise InputError(f"{place}: {error}") from None
    return inputs, names


def _is_note(text: str) -> bool:
    """An error value starts with `#` as a note may, but it is a case that must not vanish."""
    return bool(NOTE.match(text)) and CellError.spelled(text).value != text


def _table_of_cases(source: Rows, reading: Reading) -> CaseTable:
    if all(is_blank(cell) for row in source.cells for cell in row):
        raise InputError(f"{source.name} is empty")
    head, _ = _head_row(source.cells, reading.survey)
    inputs, names = _columns(source, head, reading.survey)
    if not inputs:
        raise InputError(f"{source.name} has no column that is headed by an input's cell or name")
    labelled = {column for column, cell in enumerate(source.cells[head]) if not is_blank(cell)}
    body = list(enumerate(source.cells[head + 1 :], head + 2))
    numbers = (cell for _, row in body for column, cell in enumerate(row) if column in inputs)
    mark = _decimal(source, numbers, reading.mark)
    cases: list[tuple[str, dict[str, Any]]] = []
    blanks = []
    for number, row in body:
        filled = {column: cell for column, cell in enumerate(row) if not is_blank(cell)}
        if not filled or (len(filled) == 1 and _is_note(tidy(*filled.values()))):
            continue
        changes = {}
        for column in sorted({*filled, *inputs} - {names}):
            place = address(number, column + 1)
            try:
                if column not in labelled:
                    raise InputError(f"{show(filled[column])} stands under no label")
                if column not in filled:
                    blanks.append(place)
                elif column in inputs:
                    changes[inputs[column].target] = _value(filled[column], mark, reading.mark)
            except InputError as error:
                raise InputError(f"{source.name}, {place}: {error}") from None
        name = "" if names is None else " ".join(text_of(filled.get(names)).split())
        if _TOTAL.fullmatch(name):
            raise InputError(
                f"{source.name}, row {number}: a total is no case; remove or rename it"
            )
        cases.append((name or str(len(cases) + 1), changes))
    if not cases:
        raise InputError(f"{source.name} has no cases under its labels")
    notes = [source.note] if source.note else []
    if blanks:
        notes.append(
            f"In {source.name}, {len(blanks):,} blank cell(s), the first {blanks[0]}, keep the"
            " base case's value"
        )
    return CaseTable(list(inputs.values()), cases, notes)


def _listed_cases(source: Any, survey: Survey) -> CaseTable:
    """Cases given in Python: a list of mappings, or such mappings by name."""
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
    cases = [(name, {inputs[k].target: v for k, v in case.items()}) for name, case in named]
    return CaseTable(list(inputs.values()), cases, [])


def read_cases(source: Any, reading: Reading) -> CaseTable:
    """The cases of a table with a column for each input, and perhaps one of names."""
    if isinstance(source, str | os.PathLike) or is_frame(source):
        return _table_of_cases(_case_rows(source, reading), reading)
    return _listed_cases(source, reading.survey)


def number_of(value: Any, decimal: str | None) -> float:
    """A plain number or a percentage. A model's units are not known, so none is converted."""
    if isinstance(value, bool) or not isinstance(value, str | Real | Decimal):
        raise InputError(f"{show(value)} is not a number")
    if not isinstance(value, str):
        return float(value)
    number, unit = read_number(value, decimal)
    if unit.scale != 1 or unit.shape not in ("/", "%/"):
        raise InputError(f"{show(value)} has a unit: give a plain number, in the cell's own unit")
    return float(f"{number * unit.factor:.15g}")


def _uncertain_rows(source: Rows, reading: Reading) -> Iterator[UncertainRow]:
    headings: dict[str, int] = {}
    notes: set[int] = set()
    mark = _decimal(source, (cell for row in source.cells for cell in row), reading.mark)
    for number, row in enumerate(source.cells, 1):
        filled = {column: cell for column, cell in enumerate(row, 1) if not is_blank(cell)}
        first = tidy(filled.get(headings.get("input", 0)) or next(iter(filled.values()), ""))
        has_numbers = len(filled) > 2 and any(map(is_number, filled.values()))
        if headings_of(row) or not (has_numbers or reading.survey.has(first)):
            headings = headings_of(row) or headings
            notes |= {c for c, cell in filled.items() if c > 2 and NOTE.match(tidy(cell))}
            continue
        order = in_order({c: cell for c, cell in filled.items() if c not in notes}, headings)
        column = order[0]
        try:
            if unit := tidy(filled.get(headings.get("unit", 0))):
                _check_unit(unit, reading.survey.input(first))
            cell, parameters = reading.survey.input(first), []
            for column in order[2:]:
                parameters.append(number_of(filled[column], mark))
        except InputError as error:
            raise InputError(f"{source.name}, {address(number, column)}: {error}") from None
        distribution = tidy(filled.get(order[1])) if order[1:] else ""
        yield UncertainRow(f"{source.name}, row {number}", cell, [first, distribution, *parameters])


def _check_unit(unit: str, cell: ModelCell) -> None:
    """A column of units converts nothing, so it must not promise to."""
    if "%" in unit or unit.casefold() != cell.unit.casefold():
        raise InputError(
            f"the unit {show(unit)} is not converted: leave it out, and give the numbers as"
            f" {cell.target} holds them, or as in 7%"
        )


def read_uncertain(source: Any, reading: Reading) -> list[UncertainRow]:
    """Rows of an input, a distribution and its parameters, from a table or from Python."""

    def merit(cells: list[list[Any]]) -> Merit:
        count = sum(tidy(cell).lower() in PARAMETERS for row in cells for cell in row)
        return Merit(int(count > 0), count)

    if isinstance(source, str | os.PathLike):
        rows = read_rows(Path(source), reading.sheet, MOST_PLANTS, merit)
    elif is_frame(source):
        rows = frame_rows(source)
    elif isinstance(source, Sequence) and all(isinstance(row, list | tuple) for row in source):
        rows = Rows("uncertainty", [list(row) for row in source])
        reading = reading._replace(mark=reading.mark or ".")
    else:
        raise InputError("uncertainty must be a table, or rows of a cell, distribution, parameters")
    if not (found := list(_uncertain_rows(rows, reading))):
        raise InputError(f"{rows.name} has no row of a cell, a distribution and its parameters")
    return found
