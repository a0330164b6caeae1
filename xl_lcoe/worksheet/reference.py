"""Write docs/functions.md from the catalogue."""

import itertools
import re
from dataclasses import fields, is_dataclass
from typing import get_type_hints

from ..engine.arguments.declare import Argument
from .catalogue import CATALOGUE, Entry

_INTRODUCTION = """\
# Function reference

Generated from the catalogue by `python -m xl_lcoe.regenerate`. Arguments in brackets are
optional. [Formulas in cells](cells.md) says how ranges, blanks and errors behave, and
[Methods](methods.md) gives the equations. Every example is live in
`workbooks/function-tour.xlsx`, which also holds the ranges that they name.
"""
_SHAPES = {
    **dict.fromkeys(("series", "hourly"), "a row or a column"),
    "projects": "a row or a column, or a block with a project a row",
    "block": "a row, or a block with years across",
}


def _argument_row(argument: Argument) -> str:
    quantity, kind = argument.quantity, argument.kind.name
    is_number = kind == "cases" or kind in _SHAPES
    takes = "; ".join(filter(None, [quantity.rule * is_number, _SHAPES.get(kind)]))
    meaning = quantity.help.replace("<", "\\<")
    return f"| `{argument.name}` | {meaning} | {quantity.unit * is_number} | {takes} |"


def _section(entry: Entry) -> list[str]:
    lines = [f"### {entry.name}", "", f"    {entry.signature}", ""]
    lines += [f"{entry.summary} {entry.details}".strip(), ""]
    example = re.sub(r"\[(\w+)\]", r"\1", entry.example)
    if not entry.function:
        return [*lines, f"Example: `{example}`. Worksheet only.", ""]
    python = f"Python: `xl_lcoe.{entry.function.__name__}`"
    if is_dataclass(result := get_type_hints(entry.function)["return"]):
        python += f", whose result has {', '.join(f'`{each.name}`' for each in fields(result))}"
    lines += [f"Example: `{example}`. {python}.", ""]
    lines += ["| Argument | Meaning | Unit | Takes |", "|---|---|---|---|"]
    return [*lines, *map(_argument_row, entry.arguments), ""]


def reference_page() -> str:
    lines = [_INTRODUCTION, "| Topic | Functions |", "|---|---|"]
    by_topic = itertools.groupby(CATALOGUE.values(), lambda entry: entry.topic)
    topics = {topic: list(entries) for topic, entries in by_topic}
    for topic, entries in topics.items():
        lines.append(
            f"| {topic} | {', '.join(f'[{e.name}](#{e.name.lower()})' for e in entries)} |"
        )
    lines.append("")
    for topic, entries in topics.items():
        lines += [f"## {topic}", "", *(line for entry in entries for line in _section(entry))]
    return "\n".join(lines)
