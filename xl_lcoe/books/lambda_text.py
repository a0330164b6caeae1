"""How a LAMBDA is spelled in a file. In our text, `[x]` is a name that a LAMBDA or LET declares."""

import re
from collections.abc import Sequence

from ..editing.portable import Lambda
from ..worksheet.ownership import MARK

HELPER_PREFIX = "xl_lcoe."
_NEWER_THAN_2007 = "LAMBDA|LET|MAKEARRAY|MAP|SCAN|SEQUENCE|ISOMITTED|SWITCH|TOCOL"


def let(steps: dict[str, str], result: str) -> str:
    """A LET with each named step on a line of its own."""
    lines = "".join(f"  [{name}], {formula},\n" for name, formula in steps.items())
    return f"LET(\n{lines}  {result})"


def named_lambda(name: str, description: str, parameters: Sequence[str], body: str) -> Lambda:
    """A LAMBDA with the prefixes that a file needs. A parameter that ends in `?` is optional."""
    declared = [
        f"_xlop.{each.removesuffix('?')}" if each.endswith("?") else f"_xlpm.{each}"
        for each in parameters
    ]
    text = f"LAMBDA({','.join(declared)}, {body})"
    text = re.sub(r"\[(\w+)\]", r"_xlpm.\1", text)
    text = re.sub(rf"\b({_NEWER_THAN_2007})\(", r"_xlfn.\1(", text)
    return Lambda(name, text, MARK + description)


def this_case(values: str) -> str:
    """A formula for the item of a range that belongs to the case in hand."""
    return f"xl_lcoe.item({values},[down],[across])"
