"""Ordinary formulas that work on arrays all the same, such as `SUM(SUMIF(A:A,{1,2}))`.

formulon cuts every array in an ordinary formula down to one value. So these are given to it as
array formulas, with Excel's implicit intersection written out.
"""

import re
from collections.abc import Callable, Container

from ..xlsx.syntax import Token, calls_in, replaced, tokens

_ANY = range(255)
_OPERATORS = set("+-*/^&=<>%")


def by_function(names: str, positions: Container[int]) -> dict[str, Container[int]]:
    """The same positions for each of some functions."""
    return dict.fromkeys(names.split(), positions)


# By function, the positions (from 0) of the arguments that Excel works out as arrays.
_ARRAYS = {
    **by_function("INDEX IRR MIRR SORT UNIQUE TAKE DROP TOCOL TOROW CHOOSECOLS CHOOSEROWS", (0,)),
    **by_function("LOOKUP XNPV XLOOKUP FORECAST FORECAST.LINEAR", (1, 2)),
    **by_function(
        "SUMPRODUCT MMULT MINVERSE MDETERM FREQUENCY TREND GROWTH LINEST LOGEST SLOPE INTERCEPT RSQ"
        " CORREL SUMXMY2 MODE FILTER SORTBY VSTACK HSTACK LET LAMBDA MAP REDUCE SCAN BYROW BYCOL",
        _ANY,
    ),
    "XIRR": (0, 1),
    "XMATCH": (1,),
    "AGGREGATE": (2,),
}
# The same for those that take a range as it is. A function that is in neither is left alone.
_RANGES = {
    **by_function(
        "ABS INT SQRT LN LOG LOG10 EXP SIGN TRUNC ROUND ROUNDUP ROUNDDOWN MOD POWER CEILING FLOOR"
        " ISNUMBER ISBLANK ISERROR ISTEXT ISNA NOT LEN UPPER LOWER TRIM LEFT RIGHT MID EXACT FIND"
        " SEARCH TEXT VALUE SUBSTITUTE CONCATENATE INDIRECT DATE YEAR MONTH DAY WEEKDAY PV FV PMT"
        " IPMT PPMT RATE NPER SLN DB DDB SYD IF CHOOSE IFERROR IFNA INDEX IRR MIRR LOOKUP FORECAST",
        (),
    ),
    **by_function("NPV SUBTOTAL", _ANY[1:]),
    **by_function("OFFSET LARGE SMALL PERCENTILE QUARTILE COUNTIF", (0,)),
    **by_function("MATCH VLOOKUP HLOOKUP RANK", (1,)),
    **by_function("SUMIF AVERAGEIF", (0, 2)),
    **by_function("SUMIFS AVERAGEIFS MAXIFS MINIFS", (0, *_ANY[1::2])),
    "COUNTIFS": _ANY[::2],
}
# formulon knows that of these, and an array formula costs it many times the time.
_KNOWN = {
    "SUMPRODUCT", "FORECAST", "FORECAST.LINEAR", "SLOPE", "INTERCEPT", "RSQ", "CORREL", "SUMXMY2",
    "MDETERM", "MODE",
}  # fmt: skip
_TELLTALE = re.compile(rf"(?i)\b(?:{'|'.join(_ARRAYS.keys() - _KNOWN)}|SEQUENCE)\(")
# More arguments for which a function gives a result for each item of an array.
_FOR_EACH = {
    **by_function("EDATE EOMONTH IFS SWITCH N T ISERR ISEVEN ISODD MROUND YEARFRAC ADDRESS", _ANY),
    **by_function("XLOOKUP XMATCH", (0,)),
}


def takes_array(function: str, position: int) -> bool:
    """Whether Excel works an argument out as an array, even in an ordinary formula."""
    return position in _ARRAYS.get(function, ())


def is_applied_to_each(function: str, position: int) -> bool:
    """Whether an array in that argument is known to make the result an array."""
    if function in _RANGES:
        return position not in _RANGES[function] and not takes_array(function, position)
    return position in _FOR_EACH.get(function, ())


def works_on_arrays(text: str) -> bool:
    if "{" in text and any(token.value == "{" for token in tokens(text)):
        return True
    for call in calls_in(text) if _TELLTALE.search(text) else ():
        name = call.token.function
        positions = () if name in _KNOWN else _ARRAYS.get(name, ())
        spans = (span for position, span in enumerate(call.arguments) if position in positions)
        if name == "SEQUENCE" or any(len(tokens(text[a:b])) > 1 for a, b in spans):
            return True
    return False


def intersected(text: str, is_range: Callable[[Token], bool]) -> str:
    """With `@` before each range of which Excel takes the cell in the formula's row or column."""
    calls, found, edits = list(calls_in(text)), tokens(text), []

    def is_cut(token: Token, beside: set[str]) -> bool:
        around = [
            (call.token.function, position)
            for call in calls  # the innermost first
            for position, (start, end) in enumerate(call.arguments)
            if start <= token.start < end
        ]
        if ":" in beside or any(takes_array(name, position) for name, position in around):
            return False
        if beside & _OPERATORS:
            return True
        for name, position in around:
            if not (name in ("IF", "CHOOSE") and position):  # those pass a range on
                return name in _RANGES and position not in _RANGES[name]
        return True

    for number, token in enumerate(found):
        beside = {t.value for t in found[max(number - 1, 0) : number + 2] if t.kind == "mark"}
        if is_range(token) and is_cut(token, beside):
            edits.append((token.start, token.end, f"_xlfn.SINGLE({text[token.start : token.end]})"))
    return replaced(text, edits)
