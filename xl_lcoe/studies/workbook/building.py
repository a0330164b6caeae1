"""A study's three sheets: its summary, every case, and what the study was made from."""

from collections.abc import Callable
from pathlib import PurePath
from typing import NamedTuple

from ..._version import __version__
from ...books.kit import style
from ...books.kit.book import Book
from ...books.kit.columns import Column, text_column
from ...books.kit.measure import width_of
from ...books.kit.page import Page
from ...inputs.messages import short
from ...xlsx.cells import Cell
from ..display import SHOWN_DIGITS
from ..record import Findings, StudyKind
from ..survey import ModelCell
from .cases import summarize_cases
from .columns import as_written, column_of, number_format, numbers_among, unit_of
from .grid import summarize_grid
from .monte_carlo import summarize_monte_carlo
from .solution import summarize_solution
from .summary import SUMMARY_SPAN, SUMMARY_WIDTHS
from .tornado import summarize_tornado

# For each kind of study, the title of the sheet Summary and the function that fills it.
_SUMMARIES: dict[StudyKind, tuple[str, Callable[[Book, Page, Findings], None]]] = {
    "grid": ("How the results move", summarize_grid),
    "cases": ("The cases compared", summarize_cases),
    "tornado": ("What drives the results", summarize_tornado),
    "monte carlo": ("How sure the results are", summarize_monte_carlo),
    "solve": ("What it takes to meet the target", summarize_solution),
}
_WARNINGS_IN_FRONT = 3
_MOST_CASES_PRINTED = 200
_SAMPLE_PRINTED = 30  # the rows that print if there are more cases than that


def _with_full_stop(warning: str) -> str:
    """It gets no capital, since a warning may start with a defined name."""
    return warning if warning.endswith((".", "?")) else f"{warning}."


def _add_summary(book: Book, found: Findings, subtitle: str) -> None:
    title, summarize = _SUMMARIES[found.kind]
    page = book.page("Summary", title, subtitle, SUMMARY_WIDTHS)
    page.note(f"{found.method}.", SUMMARY_SPAN)
    if found.settings:
        changes = "; ".join(f"{cell.title} = {text}" for cell, text in found.settings)
        note = f"The base case is the model as saved, but for: {changes}."
        page.note(short(note, 600), SUMMARY_SPAN)
    for warning in found.warnings[:_WARNINGS_IN_FRONT]:
        page.note(f"Warning: {short(_with_full_stop(warning), 400)}", SUMMARY_SPAN, style.AMBER)
    page.row += 1
    summarize(book, page, found)


def _check_totals(book: Book, found: Findings, sheet: str) -> None:
    """Add a check for each result, which fails if one of its figures is typed over."""
    for number, result in enumerate(found.results):
        numbers = numbers_among(case.result(number) for case in (found.base, *found.cases))
        if not numbers or result.is_date:
            continue
        size = sum(map(abs, numbers)) or 1
        book.check_equal(
            f"The figures for {result.target} on the sheet {sheet} add up as the study's did",
            f"the sheet {sheet} was edited",
            f"SUM([cases.result{number}])",
            f"{sum(numbers):.15G}",
            f"{size:.15G}",
        )


def _add_cases(book: Book, found: Findings, subtitle: str) -> None:
    cases = (found.base, *found.cases)
    noun = "Trial" if found.kind == "monte carlo" else "Case"
    sheet = f"{noun}s"
    longest_name = max(width_of(case.name) for case in cases)
    name_width = min(40, max(10, longest_name + 2))
    widths = [name_width, *[17] * (len(found.inputs) + len(found.results))]
    page = book.page(sheet, f"Every {noun.lower()}", subtitle, widths)

    columns = [text_column("name", noun, [case.name for case in cases], "wrapped")]
    for number, cell in enumerate(found.inputs):
        values = [found.input_of(case, cell) for case in cases]
        columns.append(column_of(f"input{number}", cell, values))
    for number, cell in enumerate(found.results):
        values = [case.result_or_fails(number) for case in cases]
        columns.append(column_of(f"result{number}", cell, values, "result"))
    if any(case.error for case in cases):
        page.widen(len(columns) + 1, 50)
        errors = [short(case.error, 1000) for case in cases]
        columns.append(text_column("error", "Why it fails", errors, "wrapped"))

    if len(cases) > _MOST_CASES_PRINTED:
        count = len(found.cases)
        page.note(f"Of the {count:,} rows below, only the first {_SAMPLE_PRINTED} print.", 3)
        page.last_row = page.row + 2 + _SAMPLE_PRINTED  # after the rows of labels and units
    page.table("cases", columns, freeze=1)
    _check_totals(book, found, sheet)


class _CellInStudy(NamedTuple):
    """A row of the sheet About. `plan` says what the study does with the cell."""

    role: str
    cell: ModelCell
    base_value: Cell
    plan: str

    @property
    def place(self) -> str:
        """What the user called the cell, with its address if that was a name."""
        cell = self.cell
        if cell.address in ("", cell.target):
            return cell.target
        return f"{cell.target} ({cell.address})"

    @property
    def written_value(self) -> Cell:
        return "blank" if self.base_value is None else as_written(self.cell, self.base_value)


def _cells_in_study(found: Findings) -> list[_CellInStudy]:
    rows = [_CellInStudy("Set", cell, text, "In every case") for cell, text in found.settings]
    for cell in found.inputs:
        value = found.input_of(found.base, cell)
        rows.append(_CellInStudy("Input", cell, value, found.plans[cell.target]))
    for number, cell in enumerate(found.results):
        rows.append(_CellInStudy("Result", cell, found.base.result(number), ""))
    return rows


def _add_about(book: Book, found: Findings, subtitle: str) -> None:
    widths = [9, 32, 38, 14, 14, 40]
    span = len(widths)
    page = book.page("About", "What this study was made from", subtitle, widths)
    page.note(f"The model is {found.model}. It was not changed.", span)
    page.note(f"{found.method}. Run by xl_lcoe {__version__}.", span)
    page.note("An input that is not listed here has the value that is saved in the model.", span)

    page.heading("Cells of the model", span)
    rows = _cells_in_study(found)
    formats = [number_format(row.cell, [row.base_value], SHOWN_DIGITS) for row in rows]
    columns = [
        text_column("role", "Role", [row.role for row in rows]),
        text_column("cell", "Cell", [row.place for row in rows], "wrapped"),
        text_column("label", "Label in the model", [row.cell.label for row in rows], "wrapped"),
        Column("base", "Base case", [row.written_value for row in rows], format=formats),
        text_column("unit", "Unit", [unit_of(row.cell) for row in rows], "aside"),
        text_column("plan", "In the study", [short(row.plan, 600) for row in rows], "wrapped"),
    ]
    page.table("cells", columns)

    page.heading("Warnings", span)
    for warning in found.warnings or ["None"]:
        page.note(_with_full_stop(warning), span)


def build_study(found: Findings) -> Book:
    name = PurePath(found.model).name
    book = Book(f"A study of {name}")
    if found.warnings:
        book.caveat = f", but the study has {len(found.warnings):,} warning(s): see the sheet About"
    subtitle = f"From {short(name, 50)}. A snapshot: these figures do not follow the model."
    _add_summary(book, found, subtitle)
    _add_cases(book, found, subtitle)
    _add_about(book, found, subtitle)
    book.support.note("The tables behind the charts stand to the right, and do not print.")
    return book
