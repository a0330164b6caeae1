"""Arguments that must stay references, spelled so that formulon does not take only their values.

It does that to a defined name and to a spill, so that `OFFSET(name,1,0)` and `ROW(A1#)` fail.
"""

from ..xlsx.syntax import Token, mentions, replaced, tokens
from ..xlsx.terms import Expression, Term, span_of, terms_of
from .addressing import RENAMED
from .evaluator import known_functions
from .faults import ITERATORS, NEEDS_REFERENCE, PASSES_REFERENCE
from .scope import Scope, is_outside

Edits = list[tuple[int, int, str]]
_GIVE_REFERENCES = {*PASSES_REFERENCE, "OFFSET", "INDIRECT", "ANCHORARRAY"}
_BINDERS = {*ITERATORS, "LET"}  # they give a reference a name, which may then be used as one


def spill_as_reference(cell: str) -> str:
    """`A1#`. It is A1 itself where that formula gives a single value or an error."""
    height, width = (
        f"IFERROR({size}(_xlfn.ANCHORARRAY({cell})),1)" for size in ("ROWS", "COLUMNS")
    )
    return f"OFFSET({cell},0,0,{height},{width})"


class Referrer:
    """Respells a formula in which `Addresses` has already written out the relative names."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        lambdas = {name for (_, name), text in scope.names.items() if "LAMBDA(" in text.upper()}
        names = {*NEEDS_REFERENCE, *_BINDERS, "LAMBDA", *lambdas}
        self._telltales = [f"{name.upper()}(" for name in names]

    def __call__(self, text: str, sheet: str | None) -> str:
        if "(" not in text or not mentions(text, self._telltales):
            return text
        has_suspect = "INDIRECT(" in text.upper() or any(
            token.value == ":" or self._definition(token, sheet) for token in tokens(text)
        )
        if not has_suspect:
            return text
        return replaced(text, self._edits(terms_of(text), sheet))

    def _definition(self, token: Token, sheet: str | None) -> str:
        if token.kind != "name" or is_outside(token.owner):
            return ""
        key = self.scope.name_key(token.owner, token.value.removeprefix(RENAMED), sheet)
        return self.scope.names[key] if key else ""

    def _edits(self, terms: Expression, sheet: str | None) -> Edits:
        edits = []
        for term in terms:
            for position, argument in enumerate(term.arguments):
                if argument and _keeps_reference(term, position):
                    edits += self._kept(term, argument, sheet)
                edits += self._edits(argument, sheet)
        return edits

    def _kept(self, call: Term, argument: Expression, sheet: str | None) -> Edits:
        """IF and OFFSET pass on as a reference what the call would not take as one."""
        (start, end), token = span_of(argument), argument[0].token
        name = call.token.function if call.token.kind == "call" else ""
        within_if = [(start, start, "IF(TRUE,"), (end, end, ")")]
        if len(argument) > 1:
            is_range = any(term.is_mark(":") for term in argument)
            return within_if if is_range and name == "OFFSET" else []
        if token.kind == "call" and token.function == "INDIRECT" and name in ("ROW", "COLUMN"):
            return [(start, start, "OFFSET("), (end, end, ",0,0)")]  # or it gives the first alone
        if not (meaning := terms_of(definition := self._definition(token, sheet))):
            return []
        first = meaning[0].token
        if len(meaning) == 1 and first.kind == "area" and first.owner:
            return [(start, end, definition)]
        is_call = first.kind == "call" and first.function in _GIVE_REFERENCES
        is_reference = is_call or first.kind in ("area", "name", "table")
        return within_if if is_reference and "LAMBDA(" not in definition.upper() else []


def _keeps_reference(term: Term, position: int) -> bool:
    """Whether an argument may be needed as a reference."""
    if term.token.kind != "call":  # plain brackets may hold the arguments of a LAMBDA
        return term.is_mark("(")
    name = term.token.function
    if name == "LET":
        return position % 2 == 1
    is_lambda = name not in known_functions()
    return is_lambda or name in ITERATORS or position in NEEDS_REFERENCE.get(name, ())
