"""Write `xl_lcoe/__init__.pyi`, from which type checkers and editors learn the public functions.

A function's own annotations are the types that its body sees, after `@checked` has converted the
arguments. Callers may pass more than those, and get a float or an array according to what they
pass. So the stub gives a function one signature for a single case, and another for several.
"""

import inspect
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping

from ..arguments.declare import DECLARATIONS, Argument
from ..arguments.kinds import no_cases
from ..values import Array, Number
from .python_types import PYTHON_TYPES

_HEAD = """\
# Written by `python -m xl_lcoe.regenerate`; engine/help/stub.py says how and why.
# mypy: disable-error-code="overload-overlap"
# ruff: noqa: I001

from collections.abc import Sequence
from typing import overload

from ._version import __version__ as __version__
from .engine.arguments.field_types import Numbers, OneNumber
from .engine.help.python_types import AnyDeals, AnyOutputs, AnyPlants, AnyRows, Shares, Texts
from .engine.results import records
from .engine.times.hours import Hours
from .engine.values import AnyValue, Array
"""


def _parameter(argument: Argument, is_one_case: bool) -> str:
    accepted = PYTHON_TYPES[argument.kind.name]
    annotation = accepted.any_value
    if is_one_case and accepted.one_case and argument.kind.cases is not no_cases:
        annotation = accepted.one_case
    if argument.required:
        return f"{argument.name}: {annotation}"
    if argument.default is None:
        return f"{argument.name}: {annotation} | None = None"
    default = f'"{argument.default}"' if isinstance(argument.default, str) else argument.default
    return f"{argument.name}: {annotation} = {default}"


def _signature(name: str, returns: str, is_one_case: bool) -> str:
    arguments = DECLARATIONS[name].arguments
    lines = [f"    {_parameter(argument, is_one_case)}," for argument in arguments]
    return "\n".join([f"def {name}(", *lines, f") -> {returns}: ..."])


def _signatures(name: str, function: Callable[..., object]) -> Iterator[str]:
    declaration = DECLARATIONS[name]
    result = inspect.unwrap(function).__annotations__["return"]
    if declaration.single:
        returns = "Array" if result == Array else f"records.{result.__name__}"
        yield _signature(name, returns, is_one_case=False)
        return
    is_sure = all(
        PYTHON_TYPES[argument.kind.name].others_are_several or argument.kind.cases is no_cases
        for argument in declaration.arguments
    )
    one, several = "float", "Array" if is_sure else "AnyValue"
    if result != Number:
        one, several = f"records.{result.__name__}[{one}]", f"records.{result.__name__}[{several}]"
    yield f"@overload\n{_signature(name, one, is_one_case=True)}"
    yield f"@overload\n{_signature(name, several, is_one_case=False)}"


def stub_text(public: Mapping[str, Callable[..., object]]) -> str:
    """The stub of a package whose functions and classes, by name, are `public`."""
    imported = defaultdict(list)
    signatures: list[str] = []
    for name, thing in public.items():
        if name in DECLARATIONS:
            signatures += _signatures(name, thing)
        else:
            imported[thing.__module__.removeprefix("xl_lcoe")].append(name)
    imports = [
        f"from {module} import {name} as {name}"
        for module, names in sorted(imported.items())
        for name in names
    ]
    return "\n".join([_HEAD.rstrip(), *imports, "", *signatures, ""])
