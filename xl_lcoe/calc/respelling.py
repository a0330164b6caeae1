"""Formulas as formulon must be given them to get Excel's results."""

import re
from collections.abc import Callable, Collection

from ..xlsx.syntax import Call, calls_in, mentions, replaced, tokens
from .addressing import Addresses
from .faults import Faults
from .intersection import intersected, works_on_arrays
from .referring import Edits, Referrer, spill_as_reference
from .scope import Scope

OURS = "xl_lcoe.work"  # a sheet of our own, after the workbook's
_ADDRESS, _OLD_IRR = "xl_lcoe.address", "xl_lcoe.old_irr"
_COLUMN, _DIGITS, _LOTUS = "xl_lcoe.column", "xl_lcoe.digits", "xl_lcoe.lotus"
# The argument that may be a union in Excel, and not in formulon.
_TAKE_UNIONS = {
    **dict.fromkeys(("IRR", "MIRR", "PERCENTRANK"), 0),
    **dict.fromkeys(("RANK", "RANK.EQ", "RANK.AVG"), 1),
}
# By position, what Excel takes for an argument that is left empty, and formulon does not.
_DEFAULTS = {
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
_TELLTALES = [
    "INDIRECT(", "IRR(", "NPV(", "RANK", "XLOOKUP", "TEXT(", "INT(", "FORECAST", "ANCHORARRAY",
    "_XLOP.", "FREQUENCY(", "PERCENTOF(", "LET(", *(f"{name}(" for name in _DEFAULTS),
]  # fmt: skip
# Excel 2007 takes 20 of Newton's steps and gives up. Later versions find roots far below the guess.
_GIVES_UP = (
    "LAMBDA(flows,guess,LET(root,IRR(flows,guess),all,TOCOL(flows,3),f,FILTER(all,ISNUMBER(all)),"
    "t,SEQUENCE(ROWS(f),1,0),IF(root>=0,root,LET(found,REDUCE(guess,SEQUENCE(20),LAMBDA(r,n,"
    "IF(r<=-1,NA(),r+SUM(f/(1+r)^t)/SUM(t*f/(1+r)^(t+1))))),"
    "IF(IFERROR(ABS(found-root)<0.0000001,FALSE),root,#NUM!)))))"
)


def _plain_commas(text: str, start: int, end: int) -> list[int]:
    """In a format, a comma after % is a comma. formulon would divide by a thousand for it."""
    if [token.kind for token in tokens(text[start:end])] != ["text"]:
        return []
    marks = re.finditer(r'""[^"]*""|\\.|(?<=%)(,)', text[start:end])
    return [start + mark.start() for mark in marks if mark[1]]


def _stacked(text: str, start: int, end: int) -> Edits:
    """A union such as (A1,B2:B9) as one column of its values."""
    union = "TOCOL" + text[start:end].lstrip()
    *_, call = [None, *calls_in(union)]
    if not call or call.token.function != "TOCOL" or union[call.end :].strip():
        return []
    shift = end - len(union)
    edits = [(start, start, "VSTACK")] if len(call.arguments) > 1 else []
    for first, last in call.arguments if edits else ():
        edits += [(first + shift, first + shift, f"{_COLUMN}("), (last + shift, last + shift, ")")]
    return edits


def _with_texts_as_zero(text: str) -> str:
    """Where a single cell is added, multiplied and so on. A leading + does no arithmetic."""
    found, edits = tokens(text), []
    for number, token in enumerate(found):
        beside = (*found[max(number - 1, 1) : number], *found[number + 1 : number + 2])
        is_operand = any(each.kind == "mark" and each.value in "+-*/^" for each in beside)
        is_end = any(each.value == ":" for each in beside)
        if token.kind == "area" and ":" not in token.value and is_operand and not is_end:
            cell = text[token.start : token.end]
            edits.append((token.start, token.end, f"IF(ISTEXT({cell}),0,{cell})"))
    return replaced(text, edits)


def _around(span: tuple[int, int], before: str, after: str = ")") -> Edits:
    return [(span[0], span[0], before), (span[1], span[1], after)]


def _defaults(text: str, call: Call) -> Edits:
    defaults, first = _DEFAULTS[call.token.function], text[slice(*call.arguments[0])]
    return [
        (start, end, defaults[position].format(first=first))
        for position, (start, end) in enumerate(call.arguments)
        if position in defaults and not text[start:end].strip()
    ]


def _picks_one_cell(text: str) -> bool:
    """Whether an argument is a call that may well give a reference to a single cell."""
    *_, call = [None, *calls_in(text)]
    if not call or text[: call.token.start].strip() or text[call.end :].strip():
        return False
    first, *others = (text[start:end].strip() for start, end in call.arguments)
    if call.token.function == "OFFSET":
        return len(others) == 2 and ":" not in first
    if call.token.function in ("INDIRECT", "IF", "CHOOSE"):
        return ":" not in text and "[" not in text
    return call.token.function == "INDEX" and not {"", "0"}.intersection(others)


def _with_sum_ranges(text: str) -> str:
    """SUMIF stretches its third argument to the first one's size. formulon does so to addresses."""
    edits: Edits = []
    for call in calls_in(text) if mentions(text, ["SUMIF(", "AVERAGEIF("]) else ():
        if call.token.function in ("SUMIF", "AVERAGEIF") and len(call.arguments) == 3:
            tested, _, summed = (text[start:end] for start, end in call.arguments)
            if _picks_one_cell(summed):
                size = f",0,0,ROWS({tested}),COLUMNS({tested}))"
                edits += _around(call.arguments[2], "OFFSET(", size)
    return replaced(text, edits)


def _mended(text: str, call: Call) -> Edits:
    """For the functions that formulon gets wrong whatever the workbook."""
    name, arguments = call.token.function, call.arguments
    if name == "FREQUENCY" and len(arguments) == 2:  # a single bin must be an array too
        is_address = [token.kind for token in tokens(text[slice(*arguments[1])])] == ["area"]
        bins = [] if is_address else _around(arguments[1], "IF({1},")
        return _stacked(text, *arguments[0]) + bins
    if _TAKE_UNIONS.get(name, len(arguments)) < len(arguments):
        return _stacked(text, *arguments[_TAKE_UNIONS[name]])
    if name == "INT":  # Excel takes the number to 15 digits first
        return _around(arguments[0], f"{_DIGITS}(")
    if name in ("NPV", "FORECAST", "FORECAST.LINEAR") and text[slice(*arguments[0])].strip():
        return _around(arguments[0], "(", ")+0")  # a blank cell is 0
    if name in _DEFAULTS:
        return _defaults(text, call)
    if name == "TEXT":
        return [(comma, comma + 1, "\\,") for comma in _plain_commas(text, *arguments[-1])]
    if name == "LAMBDA":
        spans = ((a, b, text[a:b].strip()) for a, b in arguments)
        return [(a, b, f"[_xlpm.{p[6:]}]") for a, b, p in spans if p.startswith("_xlop.")]
    # It cuts a whole column short, but not one that is computed, and then their sizes differ.
    if name == "XLOOKUP" and arguments[2:] and _WHOLE_LINES.search(text, *arguments[2]):
        is_computed = len(tokens(text[slice(*arguments[1])])) > 1
        return _around(arguments[2], "IF({1},") if is_computed else []
    if name == "ANCHORARRAY":
        return [(call.token.start, call.end, spill_as_reference(text[slice(*arguments[0])]))]
    if name == "PERCENTOF":  # it takes nothing but addresses and constants
        parts = (_around(span, "SUM(") for span in arguments)
        return [edit for part in parts for edit in part]
    if name == "LET" and call.within and call.within[-1].token.function == "SUMPRODUCT":
        return _around((call.token.start, call.end), "VSTACK(")  # or it takes the first value
    return []


class Respeller:
    """`old_irr` is for a workbook whose values are Excel 2007's.

    `like_lotus` are the sheets with "transition formula evaluation", on which a text counts as 0.
    """

    def __init__(self, scope: Scope, old_irr: bool, like_lotus: Collection[str] = ()) -> None:
        self.old_irr, self.like_lotus = old_irr, like_lotus
        self.faults, self._refer = Faults(scope), Referrer(scope)
        self.addresses = Addresses(scope, self.faults)
        self._names_needed = False
        self.first: Callable[[str], str] = str  # a change to make before all others

    def __call__(self, text: str, sheet: str | None, at: tuple[int, int] = (1, 1)) -> str:
        """A formula that works on arrays throughout, or a defined name."""
        return self._functions(self._references(text, sheet, at, on_arrays=True), sheet)

    def _references(
        self, text: str, sheet: str | None, at: tuple[int, int], on_arrays: bool
    ) -> str:
        text = self.faults.mended(_with_sum_ranges(self.first(text)), sheet, on_arrays)
        return self.addresses(text, sheet, at)

    def ordinary(
        self, text: str, sheet: str, at: tuple[int, int], calls_ours: bool
    ) -> tuple[str, bool]:
        """An ordinary formula, and whether it must be loaded as an array formula."""
        is_array = works_on_arrays(text := self._references(text, sheet, at, on_arrays=False))
        if (
            is_array or calls_ours or mentions(text, _TELLTALES)
        ):  # a helper would take a range whole
            text = intersected(text, lambda token: self.addresses.is_range(token, sheet))
        return self._functions(text, sheet), is_array

    def _functions(self, text: str, sheet: str | None) -> str:
        text = self._refer(text, sheet)
        if sheet in self.like_lotus:
            text = _with_texts_as_zero(text)
        if not mentions(text, _TELLTALES):
            return text
        edits = []
        for call in calls_in(text):
            name, (first, *others) = call.token.function, call.arguments
            edits += _mended(text, call)
            if name == "INDIRECT":  # it knows addresses, but not defined names
                self._names_needed = True
                home = (sheet or "").replace('"', '""')
                edits += _around(first, f"{_ADDRESS}(", f',"{home}")')
            elif name == "NPV" and sheet in self.like_lotus:
                edits += [edit for span in others for edit in _around(span, f"{_LOTUS}(")]
            elif name == "IRR" and self.old_irr:
                edits.append((call.token.start, call.token.end, f"{_OLD_IRR}("))
                edits.append((first[1], first[1], "" if others else ",0.1"))
        return replaced(text, edits)

    def for_indirect(self) -> list[tuple[str, str]]:
        """The table that INDIRECT looks names up in, once every formula has been respelled."""
        return self.addresses.for_indirect() if self._names_needed else []

    def helpers(self) -> dict[str, str]:
        """The defined names that the respelled formulas call."""
        table = f"'{OURS}'!$A$1:$B${len(self.for_indirect()) + 1}"
        look_up = (
            f'IFERROR(VLOOKUP(home&"!"&given,{table},2,FALSE),'
            f"IFERROR(VLOOKUP(given,{table},2,FALSE),given))"
        )
        near = "IF(ABS(given-ROUND(given,0))<ABS(given)*5E-16,ROUND(given,0),given)"
        return {
            _ADDRESS: f"LAMBDA(given,home,{look_up})",
            _DIGITS: f"LAMBDA(given,{near})",
            _COLUMN: 'LAMBDA(given,TOCOL(IF(ISBLANK(given),"",given)))',
            _LOTUS: 'LAMBDA(given,VSTACK(IF(ISTEXT(given),0,IF(ISBLANK(given),"",given))))',
            _OLD_IRR: _GIVES_UP,
        }
