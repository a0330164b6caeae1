"""Tell our functions from a workbook's own that happen to have the same names."""

from ..xlsx.macros import macro_functions
from ..xlsx.package import Element, Package
from .catalogue import CATALOGUE

MARK = "xl_lcoe: "  # starts the description of each name that `portable` adds


def is_ours(name: Element) -> bool:
    """Whether a defined name is one that `portable` added."""
    return bool(name.get("comment", "").startswith(MARK))


def functions_in(package: Package) -> list[str]:
    """The names that mean our functions in this workbook."""
    # A cell named WACC does not hide the function; a LAMBDA or a macro of that name does.
    theirs = set()
    lambdas = set()
    for (_, name), element in package.names.items():
        if not is_ours(element):
            theirs.add(name.upper())
        if "LAMBDA(" in (element.text or "").upper():
            lambdas.add(name.upper())
    hidden = (theirs & lambdas) | macro_functions(package)
    return [name for name in CATALOGUE if name not in hidden]
