"""A study as a workbook: its answer with charts, every case, and what the study was made from."""

from pathlib import PurePath

from .._version import __version__
from ..books.kit import style
from ..books.kit.book import Book
from ..books.kit.columns import Column, text_column
from ..books.kit.measure import width_of
from ..books.kit.page import Page
from ..inputs.messages import short
from ..xlsx.cells import Cell
from .answers import ANSWERS, SPAN, WIDTHS
from .columns import column_of, format_of, saved, unit_of
from .record import Findings
from .survey import ModelCell

_SNAPSHOT = "A snapshot: these figures do not follow the model."
_TITLES = {
    "grid": "How the results move",
    "cases": "The cases compared",
    "tornado": "What drives the results",
    "monte carlo": "How sure the results are",
    "solve": "What it takes to meet the target",
}
_WARNINGS_IN_FRONT, _MOST_PRINTED = 3, 200


def _sentence(text: str) -> str:
    """A warning may start with a defined name, whose case must stay."""
    return text if text.endswith((".", "?")) else f"{text}."


def _lead(page: Page, found: Findings) -> None:
    page.note(f"{found.method}.", SPAN)
    if found.settings:
        changes = "; ".join(f"{cell.title} = {text}" for cell, text in found.settings)
        page.note(short(f"The base case is the model as saved, but for: {changes}.", 600), SPAN)
    for warning in found.warnings[:_WARNINGS_IN_FRONT]:
        page.note(f"Warning: {short(_sentence(warning), 400)}", SPAN, style.AMBER)
    page.row += 1


def _cases(book: Book, found: Findings, subtitle: str) -> None:
    cases = (found.base, *found.cases)
    is_trials = found.kind == "monte carlo"
    name = "Trials" if is_trials else "Cases"
    longest = max(width_of(case.name) for case in cases)
    widths = [min(40, max(10, longest + 2)), *[17] * (len(found.inputs) + len(found.results))]
    page = book.page(name, f"Every {name[:-1].lower()}", subtitle, widths)
    columns = [text_column("name", name[:-1], [case.name for case in cases], "wrapped")]
    for number, cell in enumerate(found.inputs):
        values = [found.input_of(case, cell) for case in cases]
        columns.append(column_of(f"input{number}", cell, values))
    for number, cell in enumerate(found.results):
        values = ["fails" if case.error else case.results[number] for case in cases]
        columns.append(column_of(f"result{number}", cell, values, "result"))
    if any(case.error for case in cases):
        page.widen(len(columns) + 1, 50)
        errors = [short(case.error, 1000) for case in cases]
        columns.append(text_column("error", "Why it fails", errors, "wrapped"))
    if len(cases) > _MOST_PRINTED:
        page.note(f"Of the {len(found.cases):,} rows below, only the first 30 print.", 3)
        page.last_row = page.row + 32
    page.table("cases", columns, freeze=1)
    for number, cell in enumerate(found.results):
        numbers = sum(isinstance(case.result(number), float) for case in cases)
        total = sum(v for case in cases if isinstance(v := case.result(number), float))
        size = sum(abs(v) for case in cases if isinstance(v := case.result(number), float))
        if numbers and cell.form != "date":
            book.check_equal(
                f"The figures for {cell.target} on the sheet {name} add up as the study's did",
                f"the sheet {name} was edited",
                f"SUM([cases.result{number}])",
                f"{total:.15G}",
                f"{size or 1:.15G}",
            )


def _about(book: Book, found: Findings, subtitle: str) -> None:
    page = book.page("About", "What this study was made from", subtitle, [9, 32, 38, 14, 14, 40])
    page.note(f"The model is {found.model}. It was not changed.", 6)
    page.note(f"{found.method}. Run by xl_lcoe {__version__}.", 6)
    page.note("An input that is not listed here has the value that is saved in the model.", 6)
    page.heading("Cells of the model", 6)
    base = found.base
    rows: list[tuple[str, ModelCell, Cell, str]] = []
    rows += [("Set", cell, text, "In every case") for cell, text in found.settings]
    rows += [("Input", c, found.input_of(base, c), found.plans[c.target]) for c in found.inputs]
    rows += [("Result", c, base.result(n), "") for n, c in enumerate(found.results)]
    places = [
        f"{c.target} ({c.address})" if c.address not in ("", c.target) else c.target
        for _, c, _, _ in rows
    ]
    values = ["blank" if value is None else saved(cell, value) for _, cell, value, _ in rows]
    formats = [format_of(cell, [value], 6) for _, cell, value, _ in rows]
    columns = [
        text_column("role", "Role", [role for role, *_ in rows]),
        text_column("cell", "Cell", places, "wrapped"),
        text_column("label", "Label in the model", [c.label for _, c, _, _ in rows], "wrapped"),
        Column("base", "Base case", values, format=formats),
        text_column("unit", "Unit", [unit_of(c) for _, c, _, _ in rows], "aside"),
        text_column("plan", "In the study", [short(plan, 600) for *_, plan in rows], "wrapped"),
    ]
    page.table("cells", columns)
    page.heading("Warnings", 6)
    for warning in found.warnings or ["None"]:
        page.note(_sentence(warning), 6)


def build_study(found: Findings) -> Book:
    name = PurePath(found.model).name
    book, subtitle = Book(f"A study of {name}"), f"From {short(name, 50)}. {_SNAPSHOT}"
    if found.warnings:
        book.caveat = f", but the study has {len(found.warnings):,} warning(s): see the sheet About"
    page = book.page("Summary", _TITLES[found.kind], subtitle, WIDTHS)
    _lead(page, found)
    ANSWERS[found.kind](book, page, found)
    _cases(book, found, subtitle)
    _about(book, found, subtitle)
    book.support.note("The tables behind the charts stand to the right, and do not print.")
    return book
