"""The small faults that can be planted in a module: one operator, number or function changed."""

import ast
import copy
from pathlib import Path
from typing import NamedTuple

_OPERATORS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.Pow: ast.Mult,
    ast.BitAnd: ast.BitOr,
    ast.BitOr: ast.BitAnd,
    ast.And: ast.Or,
    ast.Or: ast.And,
    ast.Lt: ast.LtE,
    ast.LtE: ast.Lt,
    ast.Gt: ast.GtE,
    ast.GtE: ast.Gt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
}
_PAIRS = [
    ("min", "max"),
    ("any", "all"),
    ("minimum", "maximum"),
    ("floor", "ceil"),
    ("argmin", "argmax"),
]
_OPPOSITES = dict(_PAIRS) | {second: first for first, second in _PAIRS}


class Fault(NamedTuple):
    path: str
    number: int  # of the node, in the order of `_nodes`
    lines: range  # of the statement that holds it
    description: str


def _changed(node):
    """A copy of a node with a fault in it, or None if it takes none."""
    new = copy.copy(node)
    match node:
        case ast.BinOp(op=op) | ast.BoolOp(op=op) | ast.AugAssign(op=op) if type(op) in _OPERATORS:
            new.op = _OPERATORS[type(op)]()
        case ast.Compare(ops=[op, *others]) if type(op) in _OPERATORS:
            new.ops = [_OPERATORS[type(op)](), *others]
        case ast.UnaryOp(op=ast.Not() | ast.Invert() | ast.USub()):
            return node.operand
        case ast.Constant(value=bool(value)):
            new.value = not value
        case ast.Constant(value=int(value) | float(value)):
            new.value = value + 1
        case ast.Name(id=name, ctx=ast.Load()) if name in _OPPOSITES:
            new.id = _OPPOSITES[name]
        case ast.Attribute(attr=name) if name in _OPPOSITES:
            new.attr = _OPPOSITES[name]
        case _:
            return None
    return new


def _nodes(node, statement=None, in_function=False):
    """Each node in a function's body, with its statement. Types and `strict=` are left out."""
    for field, value in ast.iter_fields(node):
        if field in ("annotation", "returns") or getattr(node, "arg", None) == "strict":
            continue
        is_inside = in_function or (isinstance(node, ast.FunctionDef) and field == "body")
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST):
                holder = child if isinstance(child, ast.stmt) else statement
                if is_inside:
                    yield child, holder
                yield from _nodes(child, holder, is_inside)


def _parsed(path):
    return ast.parse(Path(path).read_text(encoding="utf-8"), path)


def faults_of(path):
    """Every fault that can be planted in a module's functions."""
    for number, (node, statement) in enumerate(_nodes(_parsed(path))):
        if (new := _changed(node)) is not None:
            lines = range(statement.lineno, node.end_lineno + 1)
            change = f"{ast.unparse(node)[:90]}  ->  {ast.unparse(new)[:90]}"
            yield Fault(
                path, number, lines, f"{path}:{node.lineno}:{node.col_offset + 1}: {change}"
            )


def compiled_with(fault):
    """The module's code with the fault in it. The file is not touched."""
    tree = _parsed(fault.path)
    target, _ = list(_nodes(tree))[fault.number]

    class Planter(ast.NodeTransformer):
        def visit(self, node):
            return _changed(node) if node is target else self.generic_visit(node)

    return compile(Planter().visit(tree), fault.path, "exec")
