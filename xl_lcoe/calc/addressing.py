"""References as formulon must be given them.

It does not see that a formula depends on a table's columns, takes a relative name as if it were
absolute, and lets a cell that is named NPV hide the function.
"""

import re

from ..xlsx.cells import Area, RowColumn, letters, quoted, split_sheet
from ..xlsx.syntax import Token, is_relative, moved, only_token, replaced, tokens
from ..xlsx.tree import tree_of
from .evaluator import known_functions
from .faults import Faults
from .scope import NameKey, Scope, is_outside

_DEEPEST_NAMES = 30  # names within names are written out this far, as one may use itself
RENAMED = "xl_lcoe.name."  # before a name that would hide a function


def _is_union(text: str) -> bool:
    return "," in text and any(node.is_mark(",") for node in tree_of(text))


class Addresses:
    """Writes out the tables and the names that formulon would get wrong, and renames others."""

    def __init__(self, scope: Scope, faults: Faults) -> None:
        self.scope = scope
        self._faults = faults
        self._hiding = {name for _, name in scope.names if name.upper() in known_functions()}
        self._written_out = self._names_to_write_out()
        names = self._hiding | {name for _, name in self._written_out} | scope.tables.keys()
        words = "|".join(map(re.escape, names))
        or_bracket = r"|\[" if scope.tables else ""
        # A quick test of a formula, before it is parsed. Without such names, none needs an edit.
        self._may_need_edits = (
            re.compile(rf"(?i)(?<!\w)(?:{words})(?![\w(]){or_bracket}") if names else None
        )

    def _key(self, token: Token, sheet: str | None) -> NameKey | None:
        """The defined name that a token is, if any."""
        is_name = token.kind == "name" and not is_outside(token.owner)
        return self.scope.name_key(token.owner, token.value, sheet) if is_name else None

    def _names_to_write_out(self) -> set[NameKey]:
        """The names that formulon gets right only within a formula, and the names that use those.

        They are the ones whose meaning depends on where they are used, and those of array
        constants and of unions.
        """
        found: set[NameKey] = set()

        def is_reason(token: Token, sheet: str | None) -> bool:
            moves = token.kind == "area" and is_relative(token.value)
            is_own_row = token.kind == "table" and "#this row" in token.value.lower()
            return moves or is_own_row or token.value == "{" or self._key(token, sheet) in found

        def must_be_written_out(key: NameKey) -> bool:
            sheet, _ = key
            text = self.scope.names[key]
            if "LAMBDA(" in text.upper():
                return False
            return _is_union(text) or any(is_reason(token, sheet) for token in tokens(text))

        while more := set(filter(must_be_written_out, self.scope.names.keys() - found)):
            found |= more
        return found

    def is_written_out(self, key: NameKey) -> bool:
        """Whether each use of a name is replaced by what it stands for."""
        return key in self._written_out

    def name(self, name: str) -> str:
        """What a defined name is called in the evaluator."""
        return RENAMED + name if name.lower() in self._hiding else name

    def is_range(self, token: Token, sheet: str | None) -> bool:
        """Whether a token may stand for several cells."""
        if key := self._key(token, sheet):
            text = self.scope.names[key]
            is_one_range = ":" in text and only_token(text) is not None
            return is_one_range or text.upper().startswith("OFFSET(")
        return token.kind == "area" and ":" in token.value

    def _of_table(self, token: Token, sheet: str | None, at: RowColumn) -> str | None:
        """The address of a table or of a part of one. None for any other token."""
        found = self.scope.table_part(token.value, sheet or "", *at)
        if not found or is_outside(token.owner):
            return None
        number, area = found
        if area.top > area.bottom:  # a header or a row of totals that the table does not have
            return "#REF!"
        row_mark = "" if "#this row" in token.value.lower() else "$"
        first = f"${letters(area.left)}{row_mark}{area.top}"
        last = f"${letters(area.right)}{row_mark}{area.bottom}"
        cells = first if area.is_one_cell else f"{first}:{last}"
        return f"{quoted(self.scope.sheets[number])}!{cells}"

    def _meaning(self, key: NameKey, sheet: str | None, at: RowColumn, depth: int) -> str:
        """What a name stands for in a formula at some place, ready to be put there."""
        home = key[0] or sheet
        row, column = at
        # A name's relative references are saved as seen from A1.
        meaning = moved(self.scope.names[key], row - 1, column - 1)
        meaning = self._faults.mended(meaning, home, on_arrays=True)
        meaning = self(meaning, home, at, depth + 1)
        return meaning if only_token(meaning) else f"({meaning})"

    def __call__(self, text: str, sheet: str | None, at: RowColumn, depth: int = 0) -> str:
        """Respell the references of a formula whose row and column are `at`."""
        may_need_edits = self._may_need_edits and self._may_need_edits.search(text)
        if not may_need_edits or depth > _DEEPEST_NAMES:
            return text
        edits = []
        for token in tokens(text):
            if token.kind not in ("name", "table"):
                continue
            key = self._key(token, sheet)
            if key and key in self._written_out:
                edits.append((token.start, token.end, self._meaning(key, sheet, at, depth)))
            elif key:
                edits.append((token.value_start, token.end, self.name(token.value)))
            elif cells := self._of_table(token, sheet, at):
                edits.append((token.start, token.end, cells))
        return replaced(text, edits)

    def for_indirect(self) -> list[tuple[str, str]]:
        """Each name, table and table's column that stands for cells, and its address."""
        found = []
        for (sheet, name), text in self.scope.names.items():
            address = self(text, sheet, (1, 1))
            owner, cells = split_sheet(address)
            if owner and Area.parse(cells) and (sheet, name) not in self._written_out:
                spellings = {f"{sheet}!{name}", f"{quoted(sheet)}!{name}"} if sheet else {name}
                found += [(spelling, address) for spelling in sorted(spellings)]
        for name, table in self.scope.tables.items():
            with_columns = [f"{name}[{column}]" for column in table.columns]
            found += [(each, self(each, None, (1, 1))) for each in (name, *with_columns)]
        return found
