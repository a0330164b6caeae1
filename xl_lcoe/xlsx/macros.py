"""The functions that a workbook's own macros define."""

import re

from .package import Package

_PROCEDURE = re.compile(r"(?ims)^[ \w]*?\b(Function|Sub) +(\w+)(.*?)^\s*End \1")
_FUNCTION = re.compile(r"(?im)^[ \w]*\bFunction +(\w+)")
_READS_CELLS = re.compile(
    r"(?i)\b(?:Cells|Names|\w*Sheets?|Evaluate|Offset|Caller|ThisCell|Volatile|Run)\b"
    r"|\bRange\s*\(|\["
)


def macro_source(package: Package) -> str:
    """The text of its modules, without xlwings's wrappers of our own functions."""
    if not (part := package.linked(package.main, "vbaProject")):
        return ""
    from pyopenvba.cfb import CFB
    from pyopenvba.vba import parse_vba_project

    try:
        modules = parse_vba_project(CFB.from_bytes(package.read(part))).modules
        sources = [module.source for module in modules]
    except Exception:  # macros that cannot be read are kept, and taken to define nothing
        return ""
    return "\n".join(source for source in sources if '"xl_lcoe.udfs"' not in source)


def macro_functions(package: Package) -> set[str]:
    """The names of the functions that its macros define, in upper case."""
    return {name.upper() for name in _FUNCTION.findall(macro_source(package))}


def macros_that_read_cells(package: Package) -> set[str]:
    """The macros that may read cells other than their arguments, themselves or through another."""
    bodies = {name.upper(): body for _, name, body in _PROCEDURE.findall(macro_source(package))}
    found = {name for name, body in bodies.items() if _READS_CELLS.search(body)}
    words = {name: set(re.findall(r"\w+", body.upper())) for name, body in bodies.items()}
    while callers := {name for name in bodies.keys() - found if words[name] & found}:
        found |= callers
    return found
