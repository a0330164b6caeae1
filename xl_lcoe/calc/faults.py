"""The known faults of formulon's that depend on what an argument is, found without evaluating.

It gives an error where Excel gives a value, and IFERROR, ISNUMBER or COUNT would hide that. It may
do so only in a branch that the saved inputs do not take. So the text is searched for them:

- an array where a function takes one value, as in `VLOOKUP(x,table,{2,3})`;
- the result of TAKE, DROP, LET or a LAMBDA where a reference is needed, as in `A1:TAKE(A1:A9,2)`;
- a range through several sheets in a function that stacks or joins values;
- a few rarer spellings, which `_check_spelling` lists.
"""

import re
from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from ..xlsx.syntax import Token, mentions, replaced
from ..xlsx.terms import Expression, Term, span_of, terms_of
from .evaluator import known_functions
from .intersection import by_function, is_applied_to_each, takes_array
from .scope import Scope
from .traits import pattern_of

_ALL = range(255)
# The positions (from 0) at which Excel gives a result for each item of an array, and formulon
# fails. MAP can do that for these, as they give a value.
_MAPPABLE = {
    **by_function("VLOOKUP HLOOKUP", (2, 3)),
    **by_function("LOOKUP NPV SUBTOTAL AGGREGATE CODE LENB", (0,)),
    **by_function("RANK RANK.EQ RANK.AVG", (0, 2)),
    **by_function("NETWORKDAYS WORKDAY WEEKNUM", (0, 1)),
    **by_function("NETWORKDAYS.INTL WORKDAY.INTL SERIESSUM", (0, 1, 2)),
    "MATCH": (2,),
    "IRR": (1,),
}
_ONE_VALUE: dict[str, Container[int]] = {
    **_MAPPABLE,
    **by_function("OFFSET TAKE DROP REGEXTEST REGEXREPLACE", _ALL[1:]),
    **by_function(
        "INDIRECT REGEXEXTRACT ACCRINT ACCRINTM COUPDAYBS COUPDAYS COUPDAYSNC COUPNCD COUPNUM"
        " COUPPCD DISC DURATION INTRATE MDURATION PRICE PRICEDISC RECEIVED TBILLEQ TBILLPRICE"
        " TBILLYIELD YIELD YIELDDISC",
        _ALL,
    ),
    **by_function("XNPV TEXTSPLIT", (0,)),
}
# The positions at which a function needs a reference, and not only its values.
NEEDS_REFERENCE = {
    **by_function("OFFSET ROW COLUMN ISREF AREAS ANCHORARRAY", (0,)),
    "CELL": (1,),
    "AGGREGATE": _ALL[2:],
}
# The positions from which a function may give back a reference.
PASSES_REFERENCE = {**by_function("IF IFS CHOOSE SWITCH", _ALL[1:]), "INDEX": (0,), "XLOOKUP": (2,)}
# These give their LAMBDA the cells of a range in turn.
ITERATORS = frozenset({"MAP", "SCAN", "REDUCE", "BYROW", "BYCOL"})
_TRIMMERS = frozenset({"TAKE", "DROP", "TRIMRANGE"})
_STACKERS = frozenset({"VSTACK", "HSTACK", "TOCOL", "TOROW", "TEXTJOIN"})
_GIVE_ARRAYS = frozenset({
    "ANCHORARRAY", "BYCOL", "BYROW", "CHOOSECOLS", "CHOOSEROWS", "DROP", "EXPAND", "FILTER",
    "FREQUENCY", "HSTACK", "MAKEARRAY", "MAP", "MINVERSE", "MMULT", "RANDARRAY", "SCAN", "SEQUENCE",
    "SORT", "SORTBY", "TAKE", "TEXTSPLIT", "TOCOL", "TOROW", "TRANSPOSE", "TRIMRANGE", "UNIQUE",
    "VSTACK", "WRAPCOLS", "WRAPROWS",
})  # fmt: skip
_AGGREGATES_OF_ARRAYS = [str(number) for number in range(14, 20)]
SUSPECTS = frozenset({*_ONE_VALUE, *_TRIMMERS, *_STACKERS, "LET", "LAMBDA", "AREAS", "VDB"})
_TELLTALES = [f"{name}(" for name in _MAPPABLE]
_ITEM = "_xlpm.xl_lcoe_item"


class _Shape(NamedTuple):
    """What is known of an expression's result.

    `lost_by` is the function that would give a reference in Excel, and gives only values here.
    `function` is set for a LAMBDA: its call, and the place where it was written.
    """

    is_array: bool = False
    lost_by: str = ""
    function: "tuple[Term, _Context] | None" = None


class _Context(NamedTuple):
    """Where an expression stands. `text` is the formula or the defined name that it is part of."""

    text: str
    sheet: str | None
    on_arrays: bool
    variables: Mapping[str, _Shape]


# The text that holds a call, the call's span in it, and the span of the array that it is given.
_Mapping: TypeAlias = tuple[str, tuple[int, int], tuple[int, int]]


def _literal(expression: Expression) -> str:
    return "".join(term.token.value for term in expression)


def _variable(name: str) -> str:
    return name.lower().removesuffix("(").removeprefix("_xlpm.").removeprefix("_xlop.")


def _selects_several(name: str, arguments: list[Expression], shapes: list[_Shape]) -> bool:
    """Whether a function that gives a reference, or a reference's rows, may give several."""
    others = [_literal(argument) for argument in arguments[1:]]
    if name == "OFFSET":
        sizes = [*others[2:], "", ""][:2]
        return any(size != "1" if size else shapes[0].is_array for size in sizes)
    if name == "INDEX":
        return "0" in others or "" in others
    if name == "INDIRECT":
        return any(term.token.kind == "text" and ":" in term.token.value for term in arguments[0])
    return name in ("ROW", "COLUMN") and shapes[0].is_array


@dataclass
class _Search:
    """One formula's search. It follows defined names, and LAMBDAs where they are called."""

    scope: Scope
    faults: list[str] = field(default_factory=list)
    mappings: dict[_Mapping, str] = field(default_factory=dict)  # the fault that each would mend
    _open: set[tuple[str, int]] = field(default_factory=set)
    _named: dict[tuple[str, str | None], _Shape] = field(default_factory=dict)

    def whole(self, text: str, sheet: str | None, on_arrays: bool) -> _Shape:
        return self._expression(terms_of(text), _Context(text, sheet, on_arrays, {}))

    def _expression(self, terms: Expression, context: _Context) -> _Shape:
        operands: list[_Shape] = []
        has_operator = False
        for number, term in enumerate(terms):
            if term.is_mark("(") and number and terms[number - 1].arguments and operands:
                given = [self._expression(argument, context) for argument in term.arguments]
                operands[-1] = self._applied(operands[-1], given)
            elif term.token.kind == "mark" and not term.arguments:
                has_operator = True
            else:
                operands.append(self._term(term, context))
                if any(other.is_mark(":") for other in terms[max(number - 1, 0) : number + 2]):
                    self._need_reference(operands[-1], "a range")
                    operands[-1] = _Shape(context.on_arrays)
        if len(operands) == 1 and not has_operator:
            return operands[0]
        if not has_operator:  # only spaces stand between them
            for operand in operands:
                self._need_reference(operand, "an intersection")
        return _Shape(any(operand.is_array for operand in operands))

    def _term(self, term: Term, context: _Context) -> _Shape:
        token = term.token
        if token.kind == "call":
            return self._call(term, context)
        if token.kind == "name":
            return self._name(token, context)
        if token.kind == "area":
            return _Shape(context.on_arrays and ":" in token.value)
        if token.kind == "table":
            return _Shape(
                context.on_arrays and not re.search(r"(?i)#this row|#totals", token.value)
            )
        if term.is_mark("("):
            first, *_ = (self._expression(argument, context) for argument in term.arguments)
            return first
        return _Shape(term.is_mark("{"))

    def _name(self, token: Token, context: _Context) -> _Shape:
        if (variable := _variable(token.value)) in context.variables:
            return context.variables[variable]
        key = self.scope.name_key(token.owner, token.value.removesuffix("("), context.sheet)
        if not key:
            return _Shape(context.on_arrays and variable in self.scope.tables)
        text, sheet = self.scope.names[key], key[0] or context.sheet
        if (text, sheet) not in self._named:
            self._named[text, sheet] = _Shape()  # a name may use itself
            self._named[text, sheet] = self.whole(text, sheet, on_arrays=True)
        shape = self._named[text, sheet]
        is_whole = context.on_arrays or text.startswith("{")
        return shape._replace(is_array=shape.is_array and is_whole)

    def _applied(self, function: _Shape, given: list[_Shape]) -> _Shape:
        """The result of calling a LAMBDA. One that calls itself is followed once."""
        if not function.function:
            return _Shape()
        term, context = function.function
        if (key := (context.text, term.token.start)) in self._open:
            return _Shape()
        *parameters, body = term.arguments
        names = [_variable(_literal(parameter)) for parameter in parameters]
        bound = dict.fromkeys(names, _Shape()) | dict(zip(names, given, strict=False))
        self._open.add(key)
        inside = context._replace(on_arrays=True, variables={**context.variables, **bound})
        result = self._expression(body, inside)
        self._open.remove(key)
        return result._replace(lost_by="a LAMBDA")

    def _let(self, arguments: list[Expression], context: _Context) -> _Shape:
        context = context._replace(on_arrays=True)
        for name, value in zip(arguments[::2], arguments[1::2], strict=False):
            bound = {_variable(_literal(name)): self._expression(value, context)}
            context = context._replace(variables={**context.variables, **bound})
        return self._expression(arguments[-1], context)._replace(lost_by="LET")

    def _call(self, term: Term, context: _Context) -> _Shape:
        name, arguments = term.token.function, term.arguments
        if name == "LET":
            return self._let(arguments, context)
        if name == "LAMBDA":
            function = _Shape(function=(term, context))
            self._applied(function, [])  # for the faults that it has whatever it is given
            return function
        shapes = [
            self._expression(
                argument, context._replace(on_arrays=context.on_arrays or takes_array(name, at))
            )
            for at, argument in enumerate(arguments)
        ]
        if name not in known_functions():
            return self._applied(self._name(term.token, context), shapes)
        if name in ITERATORS:
            are_lines = name in ("BYROW", "BYCOL")
            self._applied(shapes[-1], [_Shape(are_lines, each.lost_by) for each in shapes[:-1]])
        self._check_references(name, arguments, shapes)
        self._check_arrays(term, shapes, context)
        self._check_spelling(name, arguments)
        passed = (s.lost_by for at, s in enumerate(shapes) if at in PASSES_REFERENCE.get(name, ()))
        is_array = (
            name in _GIVE_ARRAYS
            or any(s.is_array and is_applied_to_each(name, at) for at, s in enumerate(shapes))
            or (context.on_arrays and _selects_several(name, arguments, shapes))
        )
        return _Shape(is_array, name if name in _TRIMMERS else next(filter(None, passed), ""))

    def _need_reference(self, shape: _Shape, user: str) -> None:
        if shape.lost_by:
            self.faults.append(f"{user} cannot take a reference from {shape.lost_by} here")

    def _check_references(
        self, name: str, arguments: list[Expression], shapes: list[_Shape]
    ) -> None:
        if name == "AGGREGATE" and _literal(arguments[0]) in _AGGREGATES_OF_ARRAYS:
            return
        for at, shape in enumerate(shapes):
            if at in NEEDS_REFERENCE.get(name, ()):
                self._need_reference(shape, name)

    def _check_spelling(self, name: str, arguments: list[Expression]) -> None:
        tokens = [term.token for argument in arguments for term in argument]
        if name in _STACKERS and any(":" in token.owner for token in tokens):
            self.faults.append(f"{name} cannot take a range through several sheets here")
        if name == "VDB" and arguments[5:6] == [[]]:  # it would depreciate by a factor of 0
            self.faults.append("VDB cannot take an empty factor here")
        if name == "AREAS" and any(token.kind == "name" for token in tokens):
            self.faults.append("AREAS cannot take a name here")
        if name == "INDIRECT" and any(token.value.endswith('#"') for token in tokens):
            self.faults.append("INDIRECT cannot point to a spill here")

    def _check_arrays(self, term: Term, shapes: list[_Shape], context: _Context) -> None:
        name, arguments = term.token.function, term.arguments
        arrays = [
            at for at, s in enumerate(shapes) if s.is_array and at in _ONE_VALUE.get(name, ())
        ]
        if not arrays:
            return
        fault = f"{name} cannot take an array for its argument {arrays[0] + 1} here"
        whole = context._replace(on_arrays=True)  # as MAP would evaluate the other arguments
        has_another = len(arrays) > 1 or any(
            at not in arrays
            and is_applied_to_each(name, at)
            and self._expression(argument, whole).is_array
            for at, argument in enumerate(arguments)
        )
        if name in _MAPPABLE and not has_another:
            self.mappings[context.text, span_of([term]), span_of(arguments[arrays[0]])] = fault
        else:
            self.faults.append(fault)


class Faults:
    """`on_arrays` is true of an array formula, one that spills, and a defined name."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self._searches: dict[tuple[str, str | None, bool], _Search] = {}

    def _search(self, text: str, sheet: str | None, on_arrays: bool) -> _Search:
        if (key := (text, sheet, on_arrays)) not in self._searches:
            self._searches[key] = _Search(self.scope)
            self._searches[key].whole(*key)
        return self._searches[key]

    def lack(self, text: str, sheet: str, on_arrays: bool) -> str:
        """Why the formula cannot be computed even once it is `mended`; empty if it can."""
        search = self._search(text := pattern_of(text), sheet, on_arrays)
        # A name is mended by itself, with no thought of what its LAMBDA will be given.
        unmended = (
            fault
            for mapping, fault in search.mappings.items()
            if mapping[0] != text and mapping not in self._search(mapping[0], sheet, True).mappings
        )
        return next(iter([*search.faults, *unmended]), "")

    def mended(self, text: str, sheet: str | None, on_arrays: bool) -> str:
        """With MAP around each call that is given an array for one value, where that will do."""
        if "(" not in text or not mentions(text, _TELLTALES):
            return text
        if not self._search(pattern_of(text), sheet, on_arrays).mappings:
            return text
        mappings = self._search(text, sheet, on_arrays).mappings
        spans = [(call, array) for source, call, array in mappings if source == text]

        def part(start: int, end: int, *more: tuple[int, int, str]) -> str:
            """That part of the text, with the calls within it mapped."""
            edits = [
                (*call, mapped(call, array))
                for call, array in spans
                if start <= call[0] and call[1] <= end and not (more and call == (start, end))
            ]
            moved = [(a - start, b - start, new) for a, b, new in (*more, *edits)]
            return replaced(text[start:end], moved)

        def mapped(call: tuple[int, int], array: tuple[int, int]) -> str:
            item = f"{_ITEM}{call[0]}_"
            return f"MAP({part(*array)},LAMBDA({item},{part(*call, (*array, item))}))"

        return part(0, len(text))
