"""Write docs/functions.md from the catalogue."""

import re
from collections import defaultdict
from dataclasses import fields, is_dataclass
from typing import get_type_hints

from ..engine.arguments.declare import Argument
from .catalogue import CATALOGUE, Entry

_OPENING = """\
# Function reference

Every worksheet function is listed here, with its arguments and an example. To start, type
`=LCOE(2000,19.9%,7.5%,30)` into a cell: the result is the cost per kWh of a plant that costs 2,000
per kW, runs at a capacity factor of 19.9%, is discounted at 7.5% and lasts 30 years.

- An argument in square brackets is optional. Its default follows the `=`.
- In an example, a name such as `plant` or `flows` stands for a range of cells.
  `workbooks/function-tour.xlsx` has those ranges, and every example as a live formula.
- [Formulas in cells](cells.md) says how ranges, blanks and errors behave, and
  [Methods](methods.md) gives the equations.

`python -m xl_lcoe.regenerate` writes this page from the functions' own declarations.
"""
# The kinds of argument that hold numbers, with the shape of range that each takes.
_SHAPE_BY_KIND = {
    "cases": "",
    "series": "a row or a column",
    "hourly": "a row or a column",
    "projects": "a row or a column, or a block with a project in each row",
    "block": "a row, or a block with years across",
}


def _argument_row(argument: Argument) -> str:
    quantity = argument.quantity
    unit = allowed = ""
    if argument.kind.name in _SHAPE_BY_KIND:
        unit = quantity.unit
        allowed = "; ".join(filter(None, [quantity.rule, _SHAPE_BY_KIND[argument.kind.name]]))
    meaning = quantity.help.replace("<", "\\<")
    return f"| `{argument.name}` | {meaning} | {unit} | {allowed} |"


def _section(entry: Entry) -> list[str]:
    lines = [f"### {entry.name}", "", f"    {entry.signature}", ""]
    lines += [f"{entry.summary} {entry.details}".strip(), ""]
    example = re.sub(r"\[(\w+)\]", r"\1", entry.example)  # the names of ranges lose their brackets
    if not entry.function:
        return [*lines, f"Example: `{example}`. Worksheet only.", ""]
    python = f"Python: `xl_lcoe.{entry.function.__name__}`"
    result = get_type_hints(entry.function)["return"]
    if is_dataclass(result):
        python += ", whose result has " + ", ".join(f"`{field.name}`" for field in fields(result))
    lines += [f"Example: `{example}`. {python}.", ""]
    lines += ["| Argument | Meaning | Unit | Allowed values |", "|---|---|---|---|"]
    return [*lines, *map(_argument_row, entry.arguments), ""]


def reference_page() -> str:
    by_topic = defaultdict(list)
    for entry in CATALOGUE.values():
        by_topic[entry.topic].append(entry)
    lines = [_OPENING, "| Topic | Functions |", "|---|---|"]
    for topic, entries in by_topic.items():
        links = ", ".join(f"[{entry.name}](#{entry.name.lower()})" for entry in entries)
        lines.append(f"| {topic} | {links} |")
    lines.append("")
    for topic, entries in by_topic.items():
        lines += [f"## {topic}", ""]
        for entry in entries:
            lines += _section(entry)
    return "\n".join(lines)
