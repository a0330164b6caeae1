"""Edits for the functions that formulon gets wrong in any workbook, and the names that they use."""

import re

from ..xlsx.syntax import (
    Call,
    TextEdit,
    TextSpan,
    around,
    calls_in,
    is_address,
    mentions,
    only_token,
    replaced,
    tokens,
    whole_call,
)
from .referring import spill_as_reference

_TO_COLUMN, _TO_15_DIGITS = "xl_lcoe.column", "xl_lcoe.digits"
# The defined names that mended formulas call.
MENDING_HELPERS = {
    _TO_15_DIGITS: (
        "LAMBDA(given,IF(ABS(given-ROUND(given,0))<ABS(given)*5E-16,ROUND(given,0),given))"
    ),
    _TO_COLUMN: 'LAMBDA(given,TOCOL(IF(ISBLANK(given),"",given)))',
}
# The position of the argument that may be a union in Excel, and not in formulon.
_TAKE_UNIONS = {
    **dict.fromkeys(("IRR", "MIRR", "PERCENTRANK"), 0),
    **dict.fromkeys(("RANK", "RANK.EQ", "RANK.AVG"), 1),
}
# By position, what Excel takes for an argument that is left empty, and formulon does not.
_EMPTY_ARGUMENTS = {
    "SEQUENCE": dict.fromkeys(range(4), "1"),
    "ADDRESS": {2: "1", 3: "TRUE"},
    "NUMBERVALUE": {1: '"."', 2: '","'},
    **{name: {2: "1"} for name in ("TEXTAFTER", "TEXTBEFORE")},
    **{
        name: {1: "SEQUENCE(ROWS({first}),COLUMNS({first}))"}
        for name in ("TREND", "GROWTH", "LINEST", "LOGEST")
    },
}
_WHOLE_LINES = re.compile(r"(?<![\w$])\$?(?:[A-Z]{1,3}:\$?[A-Z]{1,3}|\d+:\$?\d+)\s*$")
# In a number format: quoted text, an escaped sign, or else a comma after a per cent sign.
_COMMA_AFTER_PERCENT = re.compile(r'""[^"]*""|\\.|(?<=%)(,)')
_OPTIONAL_PARAMETER = "_xlop."
# A formula that holds none of these has no call that `mending_edits` would change.
MENDED_WORDS = [
    "IRR(", "NPV(", "RANK", "XLOOKUP", "TEXT(", "INT(", "FORECAST", "ANCHORARRAY", "_XLOP.",
    "FREQUENCY(", "PERCENTOF(", "LET(", *(f"{name}(" for name in _EMPTY_ARGUMENTS),
]  # fmt: skip


def _as_array(span: TextSpan) -> list[TextEdit]:
    """Make an argument an array of values, even if it is one value or a reference."""
    return around(span, "IF({1},")


def _stacked_union(text: str, span: TextSpan) -> list[TextEdit]:
    """Turn a union such as (A1,B2:B9) into one column of its values."""
    start, end = span
    # With a name before its bracket, a union parses as a call with its parts for arguments.
    as_call = "TOCOL" + text[start:end].lstrip()
    call = whole_call(as_call)
    if not call or call.token.function != "TOCOL" or len(call.arguments) == 1:
        return []
    shift = end - len(as_call)
    edits = [(start, start, "VSTACK")]
    for first, last in call.arguments:
        edits += around((first + shift, last + shift), f"{_TO_COLUMN}(")
    return edits


def _filled_arguments(text: str, call: Call) -> list[TextEdit]:
    """Write out what Excel takes for the arguments that are left empty."""
    defaults = _EMPTY_ARGUMENTS[call.token.function]
    first = text[slice(*call.arguments[0])]
    return [
        (start, end, defaults[position].format(first=first))
        for position, (start, end) in enumerate(call.arguments)
        if position in defaults and not text[start:end].strip()
    ]


def _escaped_commas(text: str, span: TextSpan) -> list[TextEdit]:
    """In a format, a comma after % is a comma. formulon would divide by a thousand for it."""
    start, end = span
    token = only_token(text[start:end])
    if not token or token.kind != "text":
        return []
    commas = (match for match in _COMMA_AFTER_PERCENT.finditer(text[start:end]) if match[1])
    return [(start + comma.start(), start + comma.end(), "\\,") for comma in commas]


def _bracketed_parameters(text: str, call: Call) -> list[TextEdit]:
    """Write the optional parameters of a LAMBDA in brackets, as Excel shows them."""
    edits = []
    for start, end in call.arguments:
        parameter = text[start:end].strip()
        if parameter.startswith(_OPTIONAL_PARAMETER):
            edits.append((start, end, f"[_xlpm.{parameter.removeprefix(_OPTIONAL_PARAMETER)}]"))
    return edits


def _uncut_results(text: str, call: Call) -> list[TextEdit]:
    """XLOOKUP cuts a whole column short, but not one that is computed, so their sizes differ."""
    _, searched, results, *_ = call.arguments
    is_computed = len(tokens(text[slice(*searched)])) > 1
    return _as_array(results) if is_computed and _WHOLE_LINES.search(text, *results) else []


def mending_edits(text: str, call: Call) -> list[TextEdit]:
    """The edits that make formulon give Excel's result for one call of a formula."""
    name, arguments = call.token.function, call.arguments
    first = text[slice(*arguments[0])]
    if name == "FREQUENCY" and len(arguments) == 2:
        data, bins = arguments
        edits = _stacked_union(text, data)
        if not is_address(text[slice(*bins)]):  # a single bin must be an array too
            edits += _as_array(bins)
        return edits
    if name in _TAKE_UNIONS and _TAKE_UNIONS[name] < len(arguments):
        return _stacked_union(text, arguments[_TAKE_UNIONS[name]])
    if name == "INT":  # Excel takes the number to 15 digits first
        return around(arguments[0], f"{_TO_15_DIGITS}(")
    if name in ("NPV", "FORECAST", "FORECAST.LINEAR") and first.strip():
        return around(arguments[0], "(", ")+0")  # a blank cell is 0
    if name in _EMPTY_ARGUMENTS:
        return _filled_arguments(text, call)
    if name == "TEXT":
        return _escaped_commas(text, arguments[-1])
    if name == "LAMBDA":
        return _bracketed_parameters(text, call)
    if name == "XLOOKUP" and len(arguments) >= 3:
        return _uncut_results(text, call)
    if name == "ANCHORARRAY":
        return [(call.token.start, call.end, spill_as_reference(first))]
    if name == "PERCENTOF":  # it takes nothing but addresses and constants
        return [edit for span in arguments for edit in around(span, "SUM(")]
    if name == "LET" and call.within and call.within[-1].token.function == "SUMPRODUCT":
        return around((call.token.start, call.end), "VSTACK(")  # or it takes the first value
    return []


def _picks_one_cell(text: str) -> bool:
    """Whether an argument is a call that may well give a reference to a single cell."""
    call = whole_call(text)
    if not call:
        return False
    first, *others = (text[start:end].strip() for start, end in call.arguments)
    if call.token.function == "OFFSET":
        return len(others) == 2 and ":" not in first
    if call.token.function in ("INDIRECT", "IF", "CHOOSE"):
        return ":" not in text and "[" not in text
    return call.token.function == "INDEX" and not {"", "0"}.intersection(others)


def with_sum_ranges(text: str) -> str:
    """Stretch a computed third argument of SUMIF to the first one's size, as Excel does.

    formulon does that only to an address.
    """
    if not mentions(text, ["SUMIF(", "AVERAGEIF("]):
        return text
    edits: list[TextEdit] = []
    for call in calls_in(text):
        if call.token.function in ("SUMIF", "AVERAGEIF") and len(call.arguments) == 3:
            tested, _, summed = (text[start:end] for start, end in call.arguments)
            if _picks_one_cell(summed):
                size = f",0,0,ROWS({tested}),COLUMNS({tested}))"
                edits += around(call.arguments[2], "OFFSET(", size)
    return replaced(text, edits)
