"""Ordinary formulas that work on arrays all the same, such as `SUM(SUMIF(A:A,{1,2}))`.

formulon cuts every array in an ordinary formula down to one value. So these are given to it as
array formulas. Excel's implicit intersection, by which an ordinary formula takes from a range the
one cell in its own row or column, must then be written out.
"""

import functools
import re
from collections.abc import Callable

from ..xlsx.syntax import Call, Token, calls_in, replaced, tokens
from .excel_arguments import TAKES_ARRAY, TAKES_RANGE, takes_array
from .traits import pattern_of

_OPERATORS = set("+-*/^&=<>%")
# formulon knows that these take arrays, and an array formula costs it many times the time.
_RIGHT_AS_THEY_ARE = {
    "SUMPRODUCT", "FORECAST", "FORECAST.LINEAR", "SLOPE", "INTERCEPT", "RSQ", "CORREL", "SUMXMY2",
    "MDETERM", "MODE",
}  # fmt: skip
_NEED_ARRAY_FORMULA = TAKES_ARRAY.keys() - _RIGHT_AS_THEY_ARE
_MAY_NEED_ARRAY_FORMULA = re.compile(rf"(?i)\b(?:{'|'.join(_NEED_ARRAY_FORMULA)}|SEQUENCE)\(")


def works_on_arrays(text: str) -> bool:
    """Whether an ordinary formula has an array constant, or computes an array for a function."""
    return _pattern_works_on_arrays(pattern_of(text))


@functools.lru_cache(maxsize=4096)
def _pattern_works_on_arrays(text: str) -> bool:
    if "{" in text and any(token.value == "{" for token in tokens(text)):
        return True
    if not _MAY_NEED_ARRAY_FORMULA.search(text):
        return False
    return any(_computes_array(text, call) for call in calls_in(text))


def _computes_array(text: str, call: Call) -> bool:
    name = call.token.function
    if name not in _NEED_ARRAY_FORMULA:
        return name == "SEQUENCE"
    return any(
        takes_array(name, position) and len(tokens(text[start:end])) > 1
        for position, (start, end) in enumerate(call.arguments)
    )


def _is_cut_to_one_cell(token: Token, marks_beside: set[str], calls: list[Call]) -> bool:
    """Whether Excel takes one cell of a range. `calls` are the formula's, the innermost first."""
    takers = [
        (call.token.function, position)
        for call in calls
        for position, (start, end) in enumerate(call.arguments)
        if start <= token.start < end
    ]
    if ":" in marks_beside or any(takes_array(name, position) for name, position in takers):
        return False
    if marks_beside & _OPERATORS:
        return True
    for name, position in takers:
        passes_it_on = name in ("IF", "CHOOSE") and position > 0
        if not passes_it_on:
            return name in TAKES_RANGE and position not in TAKES_RANGE[name]
    return True


def intersected(text: str, is_range: Callable[[Token], bool]) -> str:
    """With `@` before each range of which Excel takes the cell in the formula's row or column."""
    calls, found = list(calls_in(text)), tokens(text)
    edits = []
    for index, token in enumerate(found):
        if not is_range(token):
            continue
        beside = found[max(index - 1, 0) : index + 2]
        marks_beside = {each.value for each in beside if each.kind == "mark"}
        if _is_cut_to_one_cell(token, marks_beside, calls):
            edits.append((token.start, token.end, f"_xlfn.SINGLE({text[token.start : token.end]})"))
    return replaced(text, edits)
