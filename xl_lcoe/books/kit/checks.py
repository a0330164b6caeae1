"""The sheet Checks: the master check, its parts, the doubts and the template's stamp."""

from ..._version import __version__
from ...editing.stamps import ALL_PASS, FORMAT_VERSION, RELEASE, WRITTEN_BY
from ...xlsx.cells import Cell
from . import style
from .columns import Column, text_column
from .page import Page
from .references import ArrayF, F
from .rules import TRUTH_VALUES

TOLERANCE = 1e-9


def _false_on_error(test: str) -> F:
    formula = f"IFERROR({test},FALSE)"
    return ArrayF(formula) if isinstance(test, ArrayF) else F(formula)


def _first_failing(table: str, column: str) -> str:
    """A formula for a column's text in the first row of a table whose test does not hold."""
    return f"INDEX([{table}.{column}],MATCH(FALSE,[{table}.holds],0))"


def _add_tests(page: Page, key: str, title: str, tests: dict[str, str], *more: Column) -> None:
    """A table of statements and whether each holds. `tests` has the formula of each statement."""
    page.heading(title, 2)
    statements = list(tests)
    holds: list[Cell] = [_false_on_error(formula) for formula in tests.values()]
    if not tests:
        statements = ["Nothing to check"]
        holds = [True]
    columns = [
        text_column("statement", "Check", statements, "wrapped"),
        Column("holds", "Holds", holds, format=style.TRUTH),
    ]
    body = page.table(key, [*columns, *more])
    page.colour(body, f"NOT($B{body.top})", style.RED)


def _add_doubts(page: Page) -> None:
    doubts = page.book.doubts
    tests = doubts.tests
    page.heading("Doubts, which change no result", 2)
    label = "For the currency, the upper limits on money are multiplied by"
    page.figure("money_level", label, doubts.level, format=style.BIG)
    columns = [
        text_column("statement", "Doubt", list(tests), "wrapped"),
        Column("applies", "Applies", [F(test) for test in tests.values()], format=style.TRUTH),
    ]
    body = page.table("doubts", columns)
    page.colour(body, f"$B{body.top}", style.AMBER)


def _add_verdict(page: Page) -> None:
    """The two lines that every other sheet repeats under its title."""
    book = page.book
    failure = _first_failing("checks", "failure")
    broken_rule = _first_failing("rules", "statement")
    checked = f'IF([checks_ok],"{ALL_PASS}","Check fails: "&{failure})'
    status = f'IF([inputs_ok],{checked},"Input error: "&{broken_rule})'
    # Like every page, this one starts with copies of the two lines. Here they are the originals.
    book.formulas = [
        (cell, formula, within)
        for cell, formula, within in book.formulas
        if cell.parent is not page.sheet
    ]
    book.references.add("check_status", page.put(3, 1, ArrayF(status), "status"), public=True)
    book.references.add("input_doubts", page.put(4, 1, book.doubts.line, "doubt"), public=True)


def _add_stamp(page: Page, template: str) -> None:
    """What tells `fill` which template this is, and which release wrote it."""
    page.heading("This template", 2)
    for name, label, value in (
        ("template_name", "Name", template),
        ("template_format", "Format version", FORMAT_VERSION),
        (RELEASE, WRITTEN_BY, __version__),
    ):
        place = page.figure("", label, value, format=style.GENERAL)
        page.book.references.add(name, place, public=True)


def lay_out_checks(page: Page, template: str) -> None:
    book = page.book
    _add_verdict(page)
    page.heading("Summary", 2)
    for name, label, formula in (
        ("inputs_ok", "Every input is valid", "AND([rules.holds])"),
        ("checks_ok", "Master check", "AND([inputs_ok],[checks.holds])"),
    ):
        page.figure(name, label, F(formula), format=style.TRUTH, look="result")
    page.figure("tolerance", "Relative tolerance of the checks", TOLERANCE, format="0E+00")
    failures = text_column("failure", "If not", book.failures or [""], "aside")
    _add_tests(page, "checks", "Results", book.checks, failures)
    if template:
        _add_stamp(page, template)
    page.row += 1
    note = "The rule for each input, and each doubt, follow on this sheet. They do not print."
    page.note(note, 2)
    page.last_row = page.row - 1
    page.last_column = 2
    _add_tests(page, "rules", "Inputs", book.requirements)
    _add_doubts(page)
    page.heading("The choices of a TRUE/FALSE input", 1)
    choices = Column("choice", "Choice", [True, False], format=style.TRUTH, name=TRUTH_VALUES)
    page.table("truth", [choices])
