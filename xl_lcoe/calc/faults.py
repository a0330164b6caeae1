"""The known faults of formulon's that depend on what an argument is, found without evaluating.

It gives an error where Excel gives a value, and IFERROR, ISNUMBER or COUNT would hide that. It may
do so only in a branch that the saved inputs do not take. So the text is searched for them:

- an array where a function takes one value, as in `VLOOKUP(x,table,{2,3})`;
- the result of TAKE, DROP, LET or a LAMBDA where a reference is needed, as in `A1:TAKE(A1:A9,2)`;
- a range through several sheets in a function that stacks or joins values;
- a few rarer spellings, which `fault_search.py` lists.

The first can often be mended with MAP. A formula with any other is not computed.
"""

from ..xlsx.syntax import TextEdit, TextSpan, mentions, replaced_within
from .fault_search import FaultSearch, MappableCall
from .fault_tables import MAPPABLE
from .scope import Scope
from .traits import pattern_of

_MAPPABLE_CALLS = [f"{name}(" for name in MAPPABLE]
_MAP_PARAMETER = "_xlpm.xl_lcoe_item"


def _with_maps(text: str, calls: list[MappableCall]) -> str:
    """The text with `MAP(array,LAMBDA(item,call))` for each call. They may be nested."""

    def mapped_within(span: TextSpan, but_for: TextSpan | None = None) -> list[TextEdit]:
        start, end = span
        inner = (each for each in calls if start <= each.call[0] and each.call[1] <= end)
        return [(*each.call, mapped(each)) for each in inner if each.call != but_for]

    def mapped(each: MappableCall) -> str:
        item = f"{_MAP_PARAMETER}{each.call[0]}_"  # by its position, so that nested ones differ
        array = replaced_within(text, each.array, mapped_within(each.array))
        edits = [(*each.array, item), *mapped_within(each.call, but_for=each.call)]
        return f"MAP({array},LAMBDA({item},{replaced_within(text, each.call, edits)}))"

    whole = 0, len(text)
    return replaced_within(text, whole, mapped_within(whole))


class Faults:
    """Finds and mends the faults in a workbook's formulas.

    `on_arrays` is true of an array formula, of one that spills, and of a defined name.
    """

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self._searches: dict[tuple[str, str | None, bool], FaultSearch] = {}

    def _search(self, text: str, sheet: str | None, on_arrays: bool) -> FaultSearch:
        key = text, sheet, on_arrays
        if key not in self._searches:
            self._searches[key] = FaultSearch(self.scope)
            self._searches[key].search(text, sheet, on_arrays)
        return self._searches[key]

    def remaining(self, text: str, sheet: str, on_arrays: bool) -> str:
        """Why the formula cannot be computed even once it is `mended`; empty if it can."""
        pattern = pattern_of(text)
        search = self._search(pattern, sheet, on_arrays)
        unmended = list(search.faults)
        # A name is mended by itself, with no thought of what its LAMBDA will be given.
        for call, fault in search.mappable.items():
            is_in_name = call.text != pattern
            if is_in_name and call not in self._search(call.text, sheet, on_arrays=True).mappable:
                unmended.append(fault)
        return unmended[0] if unmended else ""

    def mended(self, text: str, sheet: str | None, on_arrays: bool) -> str:
        """With MAP around each call that is given an array for one value, where that will do."""
        if "(" not in text or not mentions(text, _MAPPABLE_CALLS):
            return text
        # The copies of a formula share their pattern's search, and few need one of their own.
        if not self._search(pattern_of(text), sheet, on_arrays).mappable:
            return text
        calls = self._search(text, sheet, on_arrays).mappable
        return _with_maps(text, [call for call in calls if call.text == text])
