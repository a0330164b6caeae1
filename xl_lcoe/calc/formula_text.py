"""FORMULATEXT and ISFORMULA, answered from the file: formulon sees only respelled formulas."""

import re
from collections.abc import Mapping

from ..xlsx.cells import Area
from ..xlsx.sheet import Formula, Sheet
from ..xlsx.syntax import calls_in, replaced, tokens
from .scope import Scope, is_outside

ASKS_OF_FORMULAS = frozenset({"FORMULATEXT", "ISFORMULA"})
_PREFIXES = re.compile(r"(?i)_xl(?:fn|ws|pm|eta)\.")


def _shown(formula: Formula) -> str | None:
    """As an English Excel shows it. None where the file spells it too differently to tell."""
    text, edits = formula.text, []
    if formula.kind == "dataTable":
        return None
    for token in tokens(text):
        is_shortened = "#this row" in token.value.lower() and token.kind == "table"
        is_optional = token.value.lower().startswith("_xlop.")
        if is_shortened or is_optional or is_outside(token.owner):
            return None
        if token.kind in ("call", "name"):
            edits.append((token.end - len(token.value), token.end, _PREFIXES.sub("", token.value)))
    for call in calls_in(text):
        operators = {"ANCHORARRAY": ("", "#"), "SINGLE": ("@", "")}.get(call.token.function)
        if operators:
            edits = [edit for edit in edits if edit[1] != call.token.end]
            edits.append((call.token.start, call.token.end, operators[0]))
            edits.append((call.end - 1, call.end, operators[1]))
    shown = "=" + replaced(text, edits)
    return f"{{{shown}}}" if formula.kind == "array" else shown


def _answer(function: str, sheet: Sheet, row: int, column: int) -> str | None:
    formula = sheet.formula_at(row, column)
    if formula is None:
        return "FALSE" if function == "ISFORMULA" else "NA()"
    if formula.kind == "dynamic" and formula.area[:2] != (row, column):
        return None
    if function == "ISFORMULA":
        return "TRUE"
    shown = _shown(formula)
    return shown and '"' + shown.replace('"', '""') + '"'


def answered(text: str, home: str, scope: Scope, sheets: Mapping[str, Sheet]) -> str:
    """The formula with the answer in place of each of those calls that names a single cell."""
    edits = []
    for call in calls_in(text):
        if call.token.function not in ASKS_OF_FORMULAS:
            continue
        given = tokens(text[call.token.end : call.end - 1])
        if len(given) != 1 or given[0].kind != "area":
            continue
        area, numbers = Area.parse(given[0].value), scope.sheet_numbers(given[0].owner, home)
        if area and area.shape == (1, 1) and len(numbers) == 1:
            sheet = sheets[scope.sheets[numbers[0]]]
            if answer := _answer(call.token.function, sheet, area.top, area.left):
                edits.append((call.token.start, call.end, answer))
    return replaced(text, edits)
