"""References as formulon must be given them.

It does not see that a formula depends on a table's columns, takes a relative name as if it were
absolute, and lets a cell that is named NPV hide the function.
"""

import re

from ..xlsx.cells import Area, letters, quoted, split_sheet
from ..xlsx.syntax import Token, moved, replaced, tokens
from ..xlsx.terms import terms_of
from .evaluator import known_functions
from .faults import Faults
from .scope import NameKey, Scope, is_outside

_MOST_DEPTH = 30
RENAMED = "xl_lcoe.name."  # before a name that would hide a function


def _is_union(text: str) -> bool:
    return "," in text and any(term.is_mark(",") for term in terms_of(text))


class Addresses:
    def __init__(self, scope: Scope, faults: Faults) -> None:
        self.scope, self._faults = scope, faults
        self._hiding = {name for _, name in scope.names if name.upper() in known_functions()}
        self._inlined = self._to_write_out()
        names = self._hiding | {name for _, name in self._inlined} | scope.tables.keys()
        words = "|".join(map(re.escape, names)) or "(?!)"
        brackets = r"|\[" if scope.tables else ""
        self._telltale = re.compile(rf"(?i)(?<!\w)(?:{words})(?![\w(]){brackets}")

    def _key(self, token: Token, sheet: str | None) -> NameKey | None:
        is_name = token.kind == "name" and not is_outside(token.owner)
        return self.scope.name_key(token.owner, token.value, sheet) if is_name else None

    def _to_write_out(self) -> set[NameKey]:
        """The names whose meaning depends on where they are used, and those of array constants
        and of unions, which formulon reads only within a formula."""
        found: set[NameKey] = set()

        def counts(token: Token, sheet: str | None) -> bool:
            is_relative = token.kind == "area" and moved(token.value, 1, 1) != token.value
            is_row = token.kind == "table" and "#this row" in token.value.lower()
            return is_relative or is_row or token.value == "{" or self._key(token, sheet) in found

        while more := {
            key
            for key, text in self.scope.names.items()
            if key not in found
            and "LAMBDA(" not in text.upper()
            and (_is_union(text) or any(counts(token, key[0]) for token in tokens(text)))
        }:
            found |= more
        return found

    def is_written_out(self, key: NameKey) -> bool:
        """Whether each use of a name is replaced by what it stands for."""
        return key in self._inlined

    def name(self, name: str) -> str:
        """What a defined name is called in the evaluator."""
        return RENAMED + name if name.lower() in self._hiding else name

    def is_range(self, token: Token, sheet: str | None) -> bool:
        """Whether a token may stand for several cells."""
        if key := self._key(token, sheet):
            text = self.scope.names[key]
            return (":" in text and len(tokens(text)) == 1) or text.upper().startswith("OFFSET(")
        return token.kind == "area" and ":" in token.value

    def _of_table(self, token: Token, sheet: str | None, row: int, column: int) -> str | None:
        found = self.scope.table_part(text := token.value, sheet or "", row, column)
        if not found or is_outside(token.owner):
            return None
        owner, (top, left, bottom, right) = quoted(self.scope.sheets[found[0]]), found[1]
        if top > bottom:  # a header or a row of totals that the table does not have
            return "#REF!"
        fixed = "" if "#this row" in text.lower() else "$"
        corners = (f"${letters(c)}{fixed}{r}" for r, c in ((top, left), (bottom, right)))
        return f"{owner}!{':'.join(dict.fromkeys(corners))}"

    def __call__(self, text: str, sheet: str | None, at: tuple[int, int], depth: int = 0) -> str:
        """`at` is the formula's row and column."""
        if depth > _MOST_DEPTH or not self._telltale.search(text):
            return text
        edits = []
        for token in tokens(text):
            if (key := self._key(token, sheet)) and key in self._inlined:
                # A name's relative references are saved as seen from A1.
                meaning = moved(self.scope.names[key], at[0] - 1, at[1] - 1)
                meaning = self._faults.mended(meaning, key[0] or sheet, on_arrays=True)
                meaning = self(meaning, key[0] or sheet, at, depth + 1)
                is_whole = len(tokens(meaning)) == 1
                edits.append((token.start, token.end, meaning if is_whole else f"({meaning})"))
            elif key:
                edits.append((token.end - len(token.value), token.end, self.name(token.value)))
            elif token.kind in ("name", "table") and (cells := self._of_table(token, sheet, *at)):
                edits.append((token.start, token.end, cells))
        return replaced(text, edits)

    def for_indirect(self) -> list[tuple[str, str]]:
        """Each name, table and table's column that stands for cells, and its address."""
        found = []
        for (sheet, name), text in self.scope.names.items():
            owner, place = split_sheet(text := self(text, sheet, (1, 1)))
            if owner and Area.parse(place) and (sheet, name) not in self._inlined:
                spellings = {f"{sheet}!{name}", f"{quoted(sheet)}!{name}"} if sheet else {name}
                found += [(spelling, text) for spelling in sorted(spellings)]
        for name, table in self.scope.tables.items():
            for spelling in name, *(f"{name}[{column}]" for column in table.columns):
                found.append((spelling, self(spelling, None, (1, 1))))
        return found
