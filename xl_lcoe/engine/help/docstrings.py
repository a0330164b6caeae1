"""What `help()` shows of the engine's functions: a plain signature, and a numpy-style docstring.

The arguments are described from the glossary, and the rest is in `help.toml`.
"""

import inspect
import textwrap
import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from importlib.resources import files

from ..arguments.deal import TERMS, Deal
from ..arguments.declare import DECLARATIONS, Argument
from ..arguments.plant import FIELDS, Plant
from ..arguments.quantity import FLAG, FRACTION
from .python_types import PYTHON_TYPES

# The glossary describes these as ranges of cells, which they are not in Python.
_IN_PYTHON = {
    "plant": "The plant or plants. A table from `read_plants` will do too.",
    "other_plant": "The plant to bridge to.",
    "deal": "How the plant is financed, and how it sells its energy.",
    "lcoes": "Each plant's cost if none of its output is spilled. None leaves that plant out.",
}
_NUMBERS = ("cases", "series", "hourly", "lcoes", "block", "projects")


def _indented(text: str) -> str:
    return textwrap.fill(text, 92, initial_indent="    ", subsequent_indent="    ")


def _parameter(argument: Argument) -> str:
    quantity, kind = argument.quantity, argument.kind.name
    head = f"{argument.name} : {'bool' if quantity.unit == FLAG else PYTHON_TYPES[kind].words}"
    if not argument.required:
        head += ", optional" if argument.default is None else f", default {argument.default!r}"
    sentences = [_IN_PYTHON.get(argument.name, quantity.help)]
    if kind in _NUMBERS and quantity.unit != FLAG:
        if quantity.unit == FRACTION:
            sentences.append("A fraction: 0.075 is 7.5%.")
        elif quantity.unit:
            sentences.append(f"Unit: {quantity.unit}.")
        if quantity.rule != "a number":
            sentences.append(f"Must be {quantity.rule}.")
    return f"{head}\n{_indented(' '.join(sentences))}"


def _returns(result: object, meaning: str) -> Iterator[str]:
    if not (isinstance(result, type) and is_dataclass(result)):
        yield "float, or an array of them where there are several"
        yield _indented(meaning)
        return
    yield result.__name__
    if (about := inspect.getdoc(result) or "") and not about.startswith(f"{result.__name__}("):
        yield _indented(" ".join(about.split()))
        yield ""
    for field in fields(result):
        label = field.metadata.get("label", "").format("n")
        yield f"    - `{field.name}`: {label}" if label else f"    - `{field.name}`"


def _section(title: str, lines: Sequence[str]) -> str:
    return "\n".join([title, "-" * len(title), *lines])


def _describe(
    thing: Callable[..., object], arguments: Sequence[Argument], about: Mapping[str, str]
) -> None:
    signature = inspect.signature(thing)
    sections = [inspect.getdoc(thing) or "", _section("Parameters", [*map(_parameter, arguments)])]
    if not isinstance(thing, type):
        returned = _returns(signature.return_annotation, about.get("returns", ""))
        sections.append(_section("Returns", [*returned]))
    sections.append(_section("References", [about["source"]]))
    sections.append(_section("Examples", [">>> import xl_lcoe as xl", about["example"]]))
    thing.__doc__ = "\n\n".join(sections)
    function = vars(thing)["__init__"] if isinstance(thing, type) else thing
    parameters = inspect.signature(function).parameters.values()
    plain = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    vars(function)["__signature__"] = inspect.Signature(plain)


def add_help(public: Mapping[str, Callable[..., object]]) -> None:
    """Give the engine's functions and classes their docstrings. `public` holds them by name."""
    texts = tomllib.loads(files(__package__).joinpath("help.toml").read_text(encoding="utf-8"))
    sources = texts.pop("sources")
    arguments = {name: declaration.arguments for name, declaration in DECLARATIONS.items()}
    arguments |= {Plant.__name__: (*FIELDS.values(),), Deal.__name__: (*TERMS.values(),)}
    for name, about in texts.items():
        _describe(public[name], arguments[name], about | {"source": sources[about["source"]]})
