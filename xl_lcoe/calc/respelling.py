"""Formulas as formulon must be given them to get Excel's results.

This module takes a formula through the steps of `faults.py`, `addressing.py`, `intersection.py`,
`referring.py` and `mending.py`, and adds what depends on the workbook's own settings.
"""

from collections.abc import Callable, Collection

from ..xlsx.cells import RowColumn
from ..xlsx.syntax import Call, TextEdit, around, calls_in, mentions, replaced, tokens
from .addressing import Addresses
from .faults import Faults
from .intersection import intersected, works_on_arrays
from .mending import MENDED_WORDS, MENDING_HELPERS, mending_edits, with_sum_ranges
from .referring import Referrer
from .scope import Scope

OURS = "xl_lcoe.work"  # a sheet of our own, after the workbook's
# Defined names of our own, which `Respeller.helpers` defines.
_ADDRESS_OF_NAME = "xl_lcoe.address"
_OLD_IRR = "xl_lcoe.old_irr"
_TEXTS_AS_ZERO = "xl_lcoe.lotus"
_EDITED_WORDS = ["INDIRECT(", *MENDED_WORDS]  # a formula with none of these has no call to edit
# Excel 2007 takes 20 of Newton's steps and gives up. Later versions find roots far below the guess.
_IRR_THAT_GIVES_UP = (
    "LAMBDA(flows,guess,LET(root,IRR(flows,guess),all,TOCOL(flows,3),f,FILTER(all,ISNUMBER(all)),"
    "t,SEQUENCE(ROWS(f),1,0),IF(root>=0,root,LET(found,REDUCE(guess,SEQUENCE(20),LAMBDA(r,n,"
    "IF(r<=-1,NA(),r+SUM(f/(1+r)^t)/SUM(t*f/(1+r)^(t+1))))),"
    "IF(IFERROR(ABS(found-root)<0.0000001,FALSE),root,#NUM!)))))"
)


def _with_texts_as_zero(text: str) -> str:
    """Make each single cell that is added, multiplied and so on count as 0 if it holds a text."""
    found = tokens(text)
    edits = []
    for index, token in enumerate(found):
        if token.kind != "area" or ":" in token.value:
            continue
        before = found[max(index - 1, 1) : index]  # never the first: a leading + does no arithmetic
        beside = (*before, *found[index + 1 : index + 2])
        is_operand = any(each.kind == "mark" and each.value in "+-*/^" for each in beside)
        is_end_of_range = any(each.value == ":" for each in beside)
        if is_operand and not is_end_of_range:
            cell = text[token.start : token.end]
            edits.append((token.start, token.end, f"IF(ISTEXT({cell}),0,{cell})"))
    return replaced(text, edits)


class Respeller:
    """Respells the formulas of one workbook. `at` is always a formula's own row and column.

    `old_irr` is for a workbook whose values are Excel 2007's. `like_lotus` are the sheets with
    "transition formula evaluation", on which a text counts as 0.
    """

    def __init__(self, scope: Scope, old_irr: bool, like_lotus: Collection[str] = ()) -> None:
        self.old_irr = old_irr
        self.like_lotus = like_lotus
        self.faults = Faults(scope)
        self.addresses = Addresses(scope, self.faults)
        self.first: Callable[[str], str] = str  # a caller's own change, made before all others
        self._keep_references = Referrer(scope)
        self._has_met_indirect = False

    def __call__(self, text: str, sheet: str | None, at: RowColumn = (1, 1)) -> str:
        """Respell a formula that works on arrays throughout, or a defined name."""
        text = self._with_references(text, sheet, at, on_arrays=True)
        return self._with_functions(text, sheet)

    def ordinary(self, text: str, sheet: str, at: RowColumn, calls_ours: bool) -> tuple[str, bool]:
        """Respell an ordinary formula, and say whether it must be loaded as an array formula."""
        text = self._with_references(text, sheet, at, on_arrays=False)
        is_array = works_on_arrays(text)
        # An array formula would take a range whole, and so would the names that we have it call.
        if is_array or calls_ours or mentions(text, _EDITED_WORDS):
            text = intersected(text, lambda token: self.addresses.is_range(token, sheet))
        return self._with_functions(text, sheet), is_array

    def _with_references(self, text: str, sheet: str | None, at: RowColumn, on_arrays: bool) -> str:
        text = with_sum_ranges(self.first(text))
        text = self.faults.mended(text, sheet, on_arrays)
        return self.addresses(text, sheet, at)

    def _with_functions(self, text: str, sheet: str | None) -> str:
        text = self._keep_references(text, sheet)
        if sheet in self.like_lotus:
            text = _with_texts_as_zero(text)
        if not mentions(text, _EDITED_WORDS):
            return text
        edits = []
        for call in calls_in(text):
            edits += mending_edits(text, call) + self._edits_for_this_workbook(call, sheet)
        return replaced(text, edits)

    def _edits_for_this_workbook(self, call: Call, sheet: str | None) -> list[TextEdit]:
        name = call.token.function
        first, *others = call.arguments
        if name == "INDIRECT":  # formulon's knows addresses, but not defined names
            self._has_met_indirect = True
            home = (sheet or "").replace('"', '""')
            return around(first, f"{_ADDRESS_OF_NAME}(", f',"{home}")')
        if name == "NPV" and sheet in self.like_lotus:
            return [edit for span in others for edit in around(span, f"{_TEXTS_AS_ZERO}(")]
        if name == "IRR" and self.old_irr:
            edits = [(call.token.start, call.token.end, f"{_OLD_IRR}(")]
            if not others:
                edits.append((first[1], first[1], ",0.1"))  # Excel's own guess
            return edits
        return []

    def for_indirect(self) -> list[tuple[str, str]]:
        """The table that INDIRECT looks names up in, once every formula has been respelled."""
        return self.addresses.for_indirect() if self._has_met_indirect else []

    def helpers(self) -> dict[str, str]:
        """The defined names that the respelled formulas call."""
        table = f"'{OURS}'!$A$1:$B${len(self.for_indirect()) + 1}"
        look_up = (
            f'IFERROR(VLOOKUP(home&"!"&given,{table},2,FALSE),'
            f"IFERROR(VLOOKUP(given,{table},2,FALSE),given))"
        )
        return {
            _ADDRESS_OF_NAME: f"LAMBDA(given,home,{look_up})",
            **MENDING_HELPERS,
            _TEXTS_AS_ZERO: 'LAMBDA(given,VSTACK(IF(ISTEXT(given),0,IF(ISBLANK(given),"",given))))',
            _OLD_IRR: _IRR_THAT_GIVES_UP,
        }
