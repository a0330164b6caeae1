"""A formula as a tree: an expression is a list of nodes, and brackets hold more expressions."""

from typing import NamedTuple, TypeAlias

from .syntax import TextSpan, Token, tokens


class Node(NamedTuple):
    """A token. One that opens a call, a bracket or an array has `arguments`, and ends at `end`."""

    token: Token
    arguments: list[list["Node"]]
    end: int

    def is_mark(self, mark: str) -> bool:
        return self.token.kind == "mark" and self.token.value == mark


Expression: TypeAlias = list[Node]


def tree_of(text: str) -> Expression:
    """The formula's outermost nodes. A bracket that is never closed is left out, with its text."""
    whole: Expression = []
    unclosed: list[tuple[Token, list[Expression]]] = []  # each with its arguments so far

    def add(node: Node) -> None:
        if unclosed:
            _, arguments = unclosed[-1]
            arguments[-1].append(node)
        else:
            whole.append(node)

    for token in tokens(text):
        mark = token.value if token.kind == "mark" else ""
        if token.kind == "call" or mark in ("(", "{"):
            unclosed.append((token, [[]]))
        elif mark == "," and unclosed:
            _, arguments = unclosed[-1]
            arguments.append([])
        elif mark in (")", "}") and unclosed:
            opening, arguments = unclosed.pop()
            add(Node(opening, arguments, token.end))
        else:
            add(Node(token, [], token.end))
    return whole


def span_of(expression: Expression) -> TextSpan:
    """Where an expression that is not empty starts and ends in the formula's text."""
    return expression[0].token.start, expression[-1].end
