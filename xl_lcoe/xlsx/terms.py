"""A formula as a tree: an expression is a list of terms, and brackets hold more expressions."""

from typing import NamedTuple, TypeAlias

from .syntax import Token, tokens


class Term(NamedTuple):
    """A token. One that opens a call, a bracket or an array has `arguments`, and ends at `end`."""

    token: Token
    arguments: list[list["Term"]]
    end: int

    def is_mark(self, mark: str) -> bool:
        return self.token.kind == "mark" and self.token.value == mark


Expression: TypeAlias = list[Term]


def terms_of(text: str) -> Expression:
    """The formula's terms. A bracket that is never closed is left out, with what it holds."""
    whole: Expression = []
    open_: list[tuple[Token, list[Expression]]] = []
    for token in tokens(text):
        mark = token.value if token.kind == "mark" else ""
        if token.kind == "call" or mark in ("(", "{"):
            open_.append((token, [[]]))
        elif mark == "," and open_:
            open_[-1][1].append([])
        else:
            is_closing = mark in (")", "}") and open_
            term = Term(*open_.pop(), token.end) if is_closing else Term(token, [], token.end)
            (open_[-1][1][-1] if open_ else whole).append(term)
    return whole


def span_of(expression: Expression) -> tuple[int, int]:
    """Where an expression that is not empty starts and ends in the formula's text."""
    return expression[0].token.start, expression[-1].end
