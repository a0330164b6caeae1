"""FORMULATEXT and ISFORMULA, answered from the file: formulon sees only respelled formulas."""

import re
from collections.abc import Mapping

from ..xlsx.cells import Area
from ..xlsx.sheet import Formula, Sheet
from ..xlsx.syntax import TextEdit, calls_in, only_token, replaced, tokens
from .scope import Scope, is_outside

ASKS_OF_FORMULAS = frozenset({"FORMULATEXT", "ISFORMULA"})
_FILE_PREFIXES = re.compile(r"(?i)_xl(?:fn|ws|pm|eta)\.")
# The calls that Excel shows as an operator: what it puts before their argument, and after it.
_SHOWN_AS_OPERATORS = {"ANCHORARRAY": ("", "#"), "SINGLE": ("@", "")}


def _shown(formula: Formula) -> str | None:
    """A formula as an English Excel shows it. None if the file spells it too differently."""
    if formula.kind == "dataTable":
        return None
    text = formula.text
    edits: list[TextEdit] = []
    for token in tokens(text):
        is_shortened = "#this row" in token.value.lower() and token.kind == "table"
        is_optional = token.value.lower().startswith("_xlop.")
        if is_shortened or is_optional or is_outside(token.owner):
            return None
        if token.kind in ("call", "name"):
            edits.append((token.value_start, token.end, _FILE_PREFIXES.sub("", token.value)))
    for call in calls_in(text):
        if call.token.function in _SHOWN_AS_OPERATORS:
            before, after = _SHOWN_AS_OPERATORS[call.token.function]
            edits = [edit for edit in edits if edit[1] != call.token.end]  # that of its prefix
            edits.append((call.token.start, call.token.end, before))
            edits.append((call.end - 1, call.end, after))
    shown = "=" + replaced(text, edits)
    return f"{{{shown}}}" if formula.kind == "array" else shown


def _answer(function: str, sheet: Sheet, row: int, column: int) -> str | None:
    """What a call gives for a cell, as a formula spells that. None if we cannot tell."""
    formula = sheet.formula_at(row, column)
    if formula is None:
        return "FALSE" if function == "ISFORMULA" else "NA()"
    if formula.kind == "dynamic" and formula.area.corner != (row, column):
        return None
    if function == "ISFORMULA":
        return "TRUE"
    shown = _shown(formula)
    if shown is None:
        return None
    return '"' + shown.replace('"', '""') + '"'


def answered(text: str, home: str, scope: Scope, sheets: Mapping[str, Sheet]) -> str:
    """The formula with the answer in place of each of those calls that names a single cell."""
    edits = []
    for call in calls_in(text):
        if call.token.function not in ASKS_OF_FORMULAS:
            continue
        given = only_token(text[call.token.end : call.end - 1])
        if not given or given.kind != "area":
            continue
        area = Area.parse(given.value)
        numbers = scope.sheet_numbers(given.owner, home)
        if area and area.is_one_cell and len(numbers) == 1:
            sheet = sheets[scope.sheets[numbers[0]]]
            if answer := _answer(call.token.function, sheet, area.top, area.left):
                edits.append((call.token.start, call.end, answer))
    return replaced(text, edits)
