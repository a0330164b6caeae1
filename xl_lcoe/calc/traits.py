"""What a formula's text tells of it: the functions that it uses, and whether we can compute it."""

import functools
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..xlsx.calls import Calls
from ..xlsx.syntax import Token, calls_in, tokens
from .evaluator import known_functions
from .scope import NameKey, Scope, is_outside

# These need a server, or parts of the workbook that the evaluator is not given.
_UNAVAILABLE = re.compile(
    r"CUBE.*|COPILOT|DETECTLANGUAGE|FORMULATEXT|GETPIVOTDATA|IMAGE|INFO|ISFORMULA|PHONETIC|PY|RTD"
    r"|SHEETS?|STOCKHISTORY|TRANSLATE|WEBSERVICE"
)
# The first arguments with which CELL needs nothing but what the evaluator is given.
_PLAIN_CELL = re.compile(r'(?i)\s*"(?:address|row|col|contents|type)"\s*,')
# A cell's address, but not a function or the name of a sheet that looks like one.
_CELL_ADDRESS = re.compile(r"(?<![\w.$])\$?[A-Z]{1,3}\$?\d{1,6}(?![\w.(\[!?]|[^']{0,31}'!)")
RANDOM = frozenset({"RAND", "RANDBETWEEN", "RANDARRAY"})
VOLATILE = RANDOM | {"NOW", "TODAY"}
COMPUTE_REFERENCES = frozenset({"INDIRECT", "OFFSET"})  # they read cells that they do not name


@functools.lru_cache(maxsize=1 << 16)
def pattern_of(text: str) -> str:
    """The formula with A1 for every cell.

    Most formulas differ from others in their addresses alone, so much work is done once a pattern.
    """
    return _CELL_ADDRESS.sub("A1", text)


class Traits(NamedTuple):
    """What a formula uses, itself or through defined names.

    `functions` are the evaluator's that it calls, `ours` are those of this package, and `unknown`
    are those that neither has. `obstacle` says in a message's words why it cannot be computed,
    and is empty if it can.
    """

    functions: frozenset[str] = frozenset()
    ours: frozenset[str] = frozenset()
    obstacle: str = ""
    unknown: frozenset[str] = frozenset()

    def __or__(self, other: "Traits") -> "Traits":
        return Traits(
            self.functions | other.functions,
            self.ours | other.ours,
            self.obstacle or other.obstacle,
            self.unknown | other.unknown,
        )


class Reader:
    """Works out each distinct formula's traits once.

    `can_read` tells whether the evaluator can read a defined name.
    """

    def __init__(
        self, scope: Scope, calls: Calls, can_read: Callable[[NameKey], bool] = lambda _: True
    ) -> None:
        self.scope, self.calls, self._can_read = scope, calls, can_read
        self._known: dict[tuple[str | None, str], Traits] = {}
        self._names = {name for _, name in scope.names}

    def of(self, text: str, sheet: str | None) -> Traits:
        """The traits of a formula on a sheet, or with None, of a name of the whole workbook."""
        if (sheet, text) not in self._known:
            pattern = pattern_of(text)
            if (sheet, pattern) not in self._known:
                self._known[sheet, pattern] = Traits()  # a LAMBDA may call itself
                self._known[sheet, pattern] = self._read(pattern, sheet)
            self._known[sheet, text] = self._known[sheet, pattern]
        return self._known[sheet, text]

    def name_of(self, token: Token, sheet: str | None) -> NameKey | None:
        """The defined name that a token uses or calls."""
        name = token.value.removesuffix("(")
        if token.kind not in ("name", "call") or name.lower() not in self._names:
            return None
        key = self.scope.name_key(token.owner, name, sheet)
        is_function = token.kind == "call" and (
            self.calls.of(token) or token.function in known_functions()
        )
        return None if is_function or is_outside(token.owner) else key

    def _parts(self, text: str, sheet: str | None) -> Iterable[Traits]:
        """The traits of each call, name and reference in a formula."""
        for token in tokens(text):
            if token.kind == "call" and (ours := self.calls.of(token)):
                yield Traits(ours=frozenset([ours]))
            elif key := self.name_of(token, sheet):
                named = self.of(self.scope.names[key], key[0] or sheet)
                yield named
                if not (named.obstacle or named.ours or self._can_read(key)):
                    yield Traits(
                        obstacle=f"the name {token.value.removesuffix('(')} cannot be read"
                    )
            elif token.kind == "call":
                yield _called(token, text)
            elif is_outside(token.owner):
                yield Traits(obstacle="it reads another workbook")

    def _read(self, text: str, sheet: str | None) -> Traits:
        found = Traits()
        for part in self._parts(text, sheet):
            found |= part
        if found.ours and "LAMBDA" in found.functions:
            for call in calls_in(text):
                name = self.calls.of(call.token)
                if name and call.is_within("LAMBDA"):
                    return found | Traits(obstacle=f"{name} cannot be computed within a LAMBDA")
        return found


def _called(token: Token, text: str) -> Traits:
    """The traits of a call to what is neither a function of ours nor a defined name."""
    name = token.function
    if name.startswith("_XLPM."):  # a LAMBDA that was passed as an argument
        return Traits()
    is_unavailable = name not in known_functions() or token.owner or _UNAVAILABLE.fullmatch(name)
    if is_unavailable or (name == "CELL" and not _PLAIN_CELL.match(text, token.end)):
        return Traits(
            obstacle=f"the function {name} is not available here", unknown=frozenset([name])
        )
    return Traits(functions=frozenset([name]))
