"""Arguments that must stay references, spelled so that formulon does not take only their values.

It does that to a defined name and to a spill, so that `OFFSET(name,1,0)` and `ROW(A1#)` fail.
"""

from ..xlsx.syntax import TextEdit, Token, around, mentions, replaced, tokens
from ..xlsx.tree import Expression, Node, span_of, tree_of
from .addressing import RENAMED
from .evaluator import known_functions
from .excel_arguments import ITERATORS, NEEDS_REFERENCE, PASSES_REFERENCE
from .scope import Scope, is_outside

_GIVE_REFERENCES = {*PASSES_REFERENCE, "OFFSET", "INDIRECT", "ANCHORARRAY"}
# These give a reference a name, which may then be used as one.
_NAME_REFERENCES = {*ITERATORS, "LET", "LAMBDA"}


def spill_as_reference(cell: str) -> str:
    """A reference to the cells of `A1#`: A1 alone where that gives one value or an error."""
    spill = f"_xlfn.ANCHORARRAY({cell})"
    height, width = f"IFERROR(ROWS({spill}),1)", f"IFERROR(COLUMNS({spill}),1)"
    return f"OFFSET({cell},0,0,{height},{width})"


class Referrer:
    """Respells a formula in which `Addresses` has already written out the relative names."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        lambdas = {name for (_, name), text in scope.names.items() if "LAMBDA(" in text.upper()}
        names = {*NEEDS_REFERENCE, *_NAME_REFERENCES, *lambdas}
        self._calls_to_check = [f"{name.upper()}(" for name in names]

    def __call__(self, text: str, sheet: str | None) -> str:
        if "(" not in text or not mentions(text, self._calls_to_check):
            return text
        may_lose_reference = "INDIRECT(" in text.upper() or any(
            token.value == ":" or self._definition(token, sheet) for token in tokens(text)
        )
        if not may_lose_reference:
            return text
        return replaced(text, self._edits(tree_of(text), sheet))

    def _definition(self, token: Token, sheet: str | None) -> str:
        """The text that a token stands for if it is a defined name, or else nothing."""
        if token.kind != "name" or is_outside(token.owner):
            return ""
        key = self.scope.name_key(token.owner, token.value.removeprefix(RENAMED), sheet)
        return self.scope.names[key] if key else ""

    def _edits(self, nodes: Expression, sheet: str | None) -> list[TextEdit]:
        edits = []
        for node in nodes:
            for position, argument in enumerate(node.arguments):
                if argument and _keeps_reference(node, position):
                    edits += self._kept(node, argument, sheet)
                edits += self._edits(argument, sheet)
        return edits

    def _kept(self, call: Node, argument: Expression, sheet: str | None) -> list[TextEdit]:
        """The edits that keep one argument a reference.

        What a call would not take as a reference, it does take from IF or OFFSET.
        """
        span, token = span_of(argument), argument[0].token
        name = call.token.function if call.token.kind == "call" else ""
        within_if = around(span, "IF(TRUE,")
        if len(argument) > 1:
            is_range = any(node.is_mark(":") for node in argument)
            return within_if if is_range and name == "OFFSET" else []
        if token.kind == "call" and token.function == "INDIRECT" and name in ("ROW", "COLUMN"):
            return around(span, "OFFSET(", ",0,0)")  # or they give the first number alone
        definition = self._definition(token, sheet)
        meaning = tree_of(definition)
        if not meaning:
            return []
        first = meaning[0].token
        if len(meaning) == 1 and first.kind == "area" and first.owner:
            return [(*span, definition)]
        is_call = first.kind == "call" and first.function in _GIVE_REFERENCES
        is_reference = is_call or first.kind in ("area", "name", "table")
        return within_if if is_reference and "LAMBDA(" not in definition.upper() else []


def _keeps_reference(node: Node, position: int) -> bool:
    """Whether an argument may be needed as a reference."""
    if node.token.kind != "call":  # plain brackets may hold the arguments of a LAMBDA
        return node.is_mark("(")
    name = node.token.function
    if name == "LET":
        return position % 2 == 1
    is_lambda = name not in known_functions()
    return is_lambda or name in ITERATORS or position in NEEDS_REFERENCE.get(name, ())
