"""The search of one formula's tree for the faults that `faults.py` describes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..xlsx.syntax import TextSpan, Token
from ..xlsx.tree import Expression, Node, span_of, tree_of
from .evaluator import known_functions
from .excel_arguments import (
    GIVE_ARRAYS,
    ITERATORS,
    NEEDS_REFERENCE,
    PASSES_REFERENCE,
    is_applied_to_each,
    takes_array,
)
from .fault_tables import AGGREGATES_OF_ARRAYS, MAPPABLE, ONE_VALUE, STACKERS, TRIMMERS
from .scope import Scope

_ONE_ROW_OF_TABLE = re.compile(r"(?i)#this row|#totals")
_VDB_FACTOR = 5  # its position among the arguments


class _Operand(NamedTuple):
    """What is known of an expression's result.

    `lost_by` is the function that would give a reference in Excel, and gives only values here.
    `function` is set for a LAMBDA: its call, and the place where it was written.
    """

    is_array: bool = False
    lost_by: str = ""
    function: "tuple[Node, _Setting] | None" = None


class _Setting(NamedTuple):
    """Where an expression stands.

    `text` is the formula or the defined name that it is part of. If `on_arrays`, a range stands
    for all its cells and not for one. `variables` are the names that LET and LAMBDA have given.
    """

    text: str
    sheet: str | None
    on_arrays: bool
    variables: Mapping[str, _Operand]

    def knowing(self, variables: Mapping[str, _Operand]) -> "_Setting":
        """The setting within a LET or a LAMBDA that gives these names."""
        return self._replace(on_arrays=True, variables={**self.variables, **variables})


class MappableCall(NamedTuple):
    """A call that MAP would mend: the text that holds it, and its span and its array's there."""

    text: str
    call: TextSpan
    array: TextSpan


def _literal(expression: Expression) -> str:
    """An expression's text, if it is a constant or a name."""
    return "".join(node.token.value for node in expression)


def _variable(name: str) -> str:
    """A name that LET or LAMBDA gives, without the prefix that the file adds."""
    return name.lower().removesuffix("(").removeprefix("_xlpm.").removeprefix("_xlop.")


def _selects_several(name: str, arguments: list[Expression], operands: list[_Operand]) -> bool:
    """Whether a function that gives a reference, or a reference's rows, may give several."""
    others = [_literal(argument) for argument in arguments[1:]]
    if name == "OFFSET":
        height, width, *_ = [*others[2:], "", ""]
        if {height, width} - {"", "1"}:
            return True
        return "" in (height, width) and operands[0].is_array  # an omitted size is the base's
    if name == "INDEX":
        return "0" in others or "" in others
    if name == "INDIRECT":
        return any(node.token.kind == "text" and ":" in node.token.value for node in arguments[0])
    return name in ("ROW", "COLUMN") and operands[0].is_array


def _result(
    name: str, arguments: list[Expression], operands: list[_Operand], on_arrays: bool
) -> _Operand:
    """What is known of the result of one of Excel's functions."""
    is_array = (
        name in GIVE_ARRAYS
        or any(each.is_array and is_applied_to_each(name, at) for at, each in enumerate(operands))
        or (on_arrays and _selects_several(name, arguments, operands))
    )
    if name in TRIMMERS:
        return _Operand(is_array, lost_by=name)
    for position, operand in enumerate(operands):
        if operand.lost_by and position in PASSES_REFERENCE.get(name, ()):
            return _Operand(is_array, operand.lost_by)
    return _Operand(is_array)


@dataclass
class FaultSearch:
    """Call `search`. It follows defined names, and LAMBDAs where they are called.

    `faults` then says what cannot be mended, and `mappable` has the fault of each call that can.
    """

    scope: Scope
    faults: list[str] = field(default_factory=list)
    mappable: dict[MappableCall, str] = field(default_factory=dict)
    _entered_lambdas: set[tuple[str, int]] = field(default_factory=set)
    _of_names: dict[tuple[str, str | None], _Operand] = field(default_factory=dict)

    def search(self, text: str, sheet: str | None, on_arrays: bool) -> _Operand:
        return self._expression(tree_of(text), _Setting(text, sheet, on_arrays, {}))

    def _expression(self, nodes: Expression, setting: _Setting) -> _Operand:
        operands: list[_Operand] = []
        has_operator = False
        for index, node in enumerate(nodes):
            # In `LAMBDA(x,x+1)(2)`, the second bracket holds the arguments of the first.
            if node.is_mark("(") and operands and nodes[index - 1].arguments:
                given = [self._expression(argument, setting) for argument in node.arguments]
                operands[-1] = self._applied(operands[-1], given)
            elif node.token.kind == "mark" and not node.arguments:
                has_operator = True
            else:
                operand = self._operand(node, setting)
                beside = nodes[max(index - 1, 0) : index + 2]
                if any(other.is_mark(":") for other in beside):
                    self._need_reference(operand, "a range")
                    operand = _Operand(setting.on_arrays)
                operands.append(operand)
        if len(operands) == 1 and not has_operator:
            return operands[0]
        if not has_operator:  # only spaces stand between them
            for operand in operands:
                self._need_reference(operand, "an intersection")
        return _Operand(any(operand.is_array for operand in operands))

    def _operand(self, node: Node, setting: _Setting) -> _Operand:
        token = node.token
        if token.kind == "call":
            return self._call(node, setting)
        if token.kind == "name":
            return self._name(token, setting)
        if token.kind == "area":
            return _Operand(setting.on_arrays and ":" in token.value)
        if token.kind == "table":
            return _Operand(setting.on_arrays and not _ONE_ROW_OF_TABLE.search(token.value))
        if node.is_mark("("):
            inside = [self._expression(argument, setting) for argument in node.arguments]
            return inside[0]
        return _Operand(node.is_mark("{"))

    def _name(self, token: Token, setting: _Setting) -> _Operand:
        variable = _variable(token.value)
        if variable in setting.variables:
            return setting.variables[variable]
        key = self.scope.name_key(token.owner, token.value.removesuffix("("), setting.sheet)
        if not key:
            return _Operand(setting.on_arrays and variable in self.scope.tables)
        text, sheet = self.scope.names[key], key[0] or setting.sheet
        if (text, sheet) not in self._of_names:
            self._of_names[text, sheet] = _Operand()  # a name may use itself
            self._of_names[text, sheet] = self.search(text, sheet, on_arrays=True)
        operand = self._of_names[text, sheet]
        is_taken_whole = setting.on_arrays or text.startswith("{")
        return operand._replace(is_array=operand.is_array and is_taken_whole)

    def _applied(self, function: _Operand, given: list[_Operand]) -> _Operand:
        """The result of calling a LAMBDA. One that calls itself is followed once."""
        if not function.function:
            return _Operand()
        node, setting = function.function
        key = setting.text, node.token.start
        if key in self._entered_lambdas:
            return _Operand()
        *parameters, body = node.arguments
        names = [_variable(_literal(parameter)) for parameter in parameters]
        bound = dict.fromkeys(names, _Operand()) | dict(zip(names, given, strict=False))
        self._entered_lambdas.add(key)
        result = self._expression(body, setting.knowing(bound))
        self._entered_lambdas.remove(key)
        return result._replace(lost_by="a LAMBDA")

    def _let(self, arguments: list[Expression], setting: _Setting) -> _Operand:
        setting = setting._replace(on_arrays=True)
        for name, value in zip(arguments[::2], arguments[1::2], strict=False):
            setting = setting.knowing({_variable(_literal(name)): self._expression(value, setting)})
        return self._expression(arguments[-1], setting)._replace(lost_by="LET")

    def _call(self, node: Node, setting: _Setting) -> _Operand:
        name, arguments = node.token.function, node.arguments
        if name == "LET":
            return self._let(arguments, setting)
        if name == "LAMBDA":
            function = _Operand(function=(node, setting))
            self._applied(function, [])  # for the faults that it has whatever it is given
            return function
        operands = []
        for position, argument in enumerate(arguments):
            on_arrays = setting.on_arrays or takes_array(name, position)
            operands.append(self._expression(argument, setting._replace(on_arrays=on_arrays)))
        if name not in known_functions():  # it may be the name of a LAMBDA
            return self._applied(self._name(node.token, setting), operands)
        if name in ITERATORS:
            *ranges, function = operands
            are_lines = name in ("BYROW", "BYCOL")
            self._applied(function, [_Operand(are_lines, each.lost_by) for each in ranges])
        self._check_references(name, arguments, operands)
        self._check_arrays(node, operands, setting)
        self._check_spelling(name, arguments)
        return _result(name, arguments, operands, setting.on_arrays)

    def _need_reference(self, operand: _Operand, user: str) -> None:
        if operand.lost_by:
            self.faults.append(f"{user} cannot take a reference from {operand.lost_by} here")

    def _check_references(
        self, name: str, arguments: list[Expression], operands: list[_Operand]
    ) -> None:
        """Note each argument that must be a reference, and is only values in formulon."""
        if name == "AGGREGATE" and _literal(arguments[0]) in AGGREGATES_OF_ARRAYS:
            return
        for position, operand in enumerate(operands):
            if position in NEEDS_REFERENCE.get(name, ()):
                self._need_reference(operand, name)

    def _check_spelling(self, name: str, arguments: list[Expression]) -> None:
        """Note the rarer faults, each of which the call's own tokens show."""
        tokens = [node.token for argument in arguments for node in argument]
        if name in STACKERS and any(":" in token.owner for token in tokens):
            self.faults.append(f"{name} cannot take a range through several sheets here")
        # formulon would depreciate by a factor of 0.
        if name == "VDB" and len(arguments) > _VDB_FACTOR and not arguments[_VDB_FACTOR]:
            self.faults.append("VDB cannot take an empty factor here")
        if name == "AREAS" and any(token.kind == "name" for token in tokens):
            self.faults.append("AREAS cannot take a name here")
        if name == "INDIRECT" and any(token.value.endswith('#"') for token in tokens):
            self.faults.append("INDIRECT cannot point to a spill here")

    def _check_arrays(self, node: Node, operands: list[_Operand], setting: _Setting) -> None:
        """Note an array where formulon takes one value. MAP can mend one such array, not two."""
        name, arguments = node.token.function, node.arguments
        positions = [
            position
            for position, operand in enumerate(operands)
            if operand.is_array and position in ONE_VALUE.get(name, ())
        ]
        if not positions:
            return
        first = positions[0]
        fault = f"{name} cannot take an array for its argument {first + 1} here"
        within_map = setting._replace(on_arrays=True)
        has_another = len(positions) > 1 or any(
            position != first
            and is_applied_to_each(name, position)
            and self._expression(argument, within_map).is_array
            for position, argument in enumerate(arguments)
        )
        if name in MAPPABLE and not has_another:
            call = MappableCall(setting.text, span_of([node]), span_of(arguments[first]))
            self.mappable[call] = fault
        else:
            self.faults.append(fault)
