"""Put the portable LAMBDAs into a workbook."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..calc.scope import Scope
from ..engine.errors import InputError
from ..worksheet.catalogue import CATALOGUE
from ..worksheet.ownership import functions_in, is_ours
from ..xlsx.calls import Calls, unlink_addin, write_calls_plainly
from ..xlsx.package import Package, child
from ..xlsx.sheet import sheets_of


class Lambda(NamedTuple):
    """A defined name, with its formula as the file spells it.

    One that `gives_way` is left out of a workbook that has its name for something else.
    """

    name: str
    formula: str
    description: str
    gives_way: bool = False


def _catalogued(ours: Sequence[Lambda]) -> set[str]:
    """The names of those that stand in for a function of the add-in."""
    return {each.name for each in ours if each.name in CATALOGUE}


def add_lambdas(package: Package, ours: Sequence[Lambda]) -> None:
    """Add them, or bring ours up to date. A name of the user's is never replaced."""
    names = package.names
    wanted = {each.name.lower() for each in ours}
    taken = {
        element.get("name")
        for (_, name), element in names.items()
        if name in wanted and not is_ours(element)
    }
    taken |= _catalogued(ours) - set(functions_in(package))
    if taken:
        raise InputError(
            f"{package.name} has its own {', '.join(sorted(taken))}, which would be replaced:"
            " rename yours first"
        )
    theirs = {name for _, name in names}

    def unshadowed(parameter: re.Match[str]) -> str:
        """Rename a parameter that has one of the workbook's names, which would be ambiguous."""
        return f"{parameter[0]}_" if parameter[1] in theirs else parameter[0]

    parent = package.workbook_child("definedNames")
    for each in ours:
        element = names.get((None, each.name.lower()))
        if element is None:
            element = child(parent, "definedName", name=each.name)
        element.set("comment", each.description)
        element.text = re.sub(r"_xl(?:pm|op)\.(\w+)", unshadowed, each.formula)


def _names_taken(package: Package) -> set[str]:
    """The names that the workbook uses for cells, macros or tables of its own, in upper case."""
    taken = {name.upper() for (_, name), each in package.names.items() if not is_ours(each)}
    taken |= set(CATALOGUE) - set(functions_in(package))
    return taken | {name.upper() for name in Scope.of(package).tables}


def _rewrite_calls(package: Package, portable: set[str]) -> list[tuple[str, set[str]]]:
    """Take the add-in's path off every call. Returns each place, with what it calls."""
    calls = Calls(functions_in(package), package)
    found = []
    for sheet in sheets_of(package).values():
        formulas = sheet.formulas
        for formula in formulas:
            write_calls_plainly(sheet, formula, calls)
        for formula in formulas:
            _, called = calls.plain(formula.text)
            found.append((formula.place, called))
            # Otherwise Excel would cut a LAMBDA's ranges down to one cell.
            if formula.kind == "plain" and called & portable:
                sheet.set_spill(formula.area)
    for element in package.names.values():
        _, called = calls.plain(element.text or "")
        found.append((f"the name {element.get('name')}", called))
    unlink_addin(package, calls)
    return found


def make_portable(package: Package, ours: Sequence[Lambda]) -> list[str]:
    """Add the LAMBDAs and take the add-in's path off calls. Returns the calls that need it."""
    taken = _names_taken(package)
    ours = [each for each in ours if not (each.gives_way and each.name in taken)]
    add_lambdas(package, ours)
    portable = _catalogued(ours)
    warnings = []
    for place, functions in _rewrite_calls(package, portable):
        for function in sorted(functions - portable):
            if function in taken:
                why = f"is left out, as {package.name} has that name,"
            else:
                why = "has no portable form"
            warnings.append(f"{place} calls {function}, which {why} and still needs the add-in")
    return warnings
