"""The sheet Checks: the master check, its parts, the doubts and the template's stamp."""

from typing import Any

from ..._version import __version__
from ...editing.stamps import ALL_PASS, FORMAT_VERSION, RELEASE, WRITTEN_BY
from . import style
from .columns import Column, text_column
from .page import Page
from .references import ArrayF, F
from .rules import TRUTH_VALUES

TOLERANCE = 1e-9


def _tests(page: Page, key: str, title: str, tests: dict[str, str], *more: Column) -> None:
    page.heading(title, 2)
    holds: list[Any] = [
        (ArrayF if isinstance(formula, ArrayF) else F)(f"IFERROR({formula},FALSE)")
        for formula in tests.values()
    ] or [True]
    columns = [
        text_column("statement", "Check", list(tests) or ["Nothing to check"], "wrapped"),
        Column("holds", "Holds", holds, format=style.TRUTH),
    ]
    body = page.table(key, [*columns, *more])
    page.colour(body, f"NOT($B{body.top})", style.RED)


def _doubts(page: Page) -> None:
    tests = page.book.doubts.tests
    page.heading("Doubts, which change no result", 2)
    level = page.book.doubts.level
    page.figure(
        "money_level",
        "For the currency, the upper limits on money are multiplied by",
        level,
        "",
        style.BIG,
    )
    columns = [
        text_column("statement", "Doubt", list(tests), "wrapped"),
        Column("applies", "Applies", [F(test) for test in tests.values()], format=style.TRUTH),
    ]
    body = page.table("doubts", columns)
    page.colour(body, f"$B{body.top}", style.AMBER)


def lay_out_checks(page: Page, template: str) -> None:
    book = page.book
    failing = "INDEX([{0}.{1}],MATCH(FALSE,[{0}.holds],0))".format
    checked = f'IF([checks_ok],"{ALL_PASS}","Check fails: "&{failing("checks", "failure")})'
    status = f'IF([inputs_ok],{checked},"Input error: "&{failing("rules", "statement")})'
    book.formulas = [each for each in book.formulas if each[0].parent is not page.sheet]
    book.references.add("check_status", page.put(3, 1, ArrayF(status), "status"), public=True)
    book.references.add("input_doubts", page.put(4, 1, book.doubts.line, "doubt"), public=True)
    page.heading("Summary", 2)
    for name, label, formula in (
        ("inputs_ok", "Every input is valid", "AND([rules.holds])"),
        ("checks_ok", "Master check", "AND([inputs_ok],[checks.holds])"),
    ):
        page.figure(name, label, F(formula), format=style.TRUTH, look="result")
    page.figure("tolerance", "Relative tolerance of the checks", TOLERANCE, format="0E+00")
    failures = text_column("failure", "If not", book.failures or [""], "aside")
    _tests(page, "checks", "Results", book.checks, failures)
    if template:
        page.heading("This template", 2)
        for name, label, value in (
            ("template_name", "Name", template),
            ("template_format", "Format version", FORMAT_VERSION),
            (RELEASE, WRITTEN_BY, __version__),
        ):
            place = page.figure("", label, value, format=style.GENERAL)
            book.references.add(name, place, public=True)
    page.row += 1
    page.note(
        "The rule for each input, and each doubt, follow on this sheet. They do not print.", 2
    )
    page.last_row, page.last_column = page.row - 1, 2
    _tests(page, "rules", "Inputs", book.requirements)
    _doubts(page)
    page.heading("The choices of a TRUE/FALSE input", 1)
    choices = Column("choice", "Choice", [True, False], format=style.TRUTH, name=TRUTH_VALUES)
    page.table("truth", [choices])
