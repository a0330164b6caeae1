"""Calls to the add-in's functions in a formula, however the program that saved it spelled them."""

import re
from collections.abc import Collection

from .links import drop_links
from .package import Package, link_id
from .sheet import Formula, Sheet
from .syntax import Token, replaced, tokens

LIBREOFFICE_SERVICE = "org.xllcoe.Functions"
_CALL_PREFIXES = re.compile(
    rf"(?i)^(?:_xll\.|_xludf\.|_xlfn\.|{re.escape(LIBREOFFICE_SERVICE)}\.)+"
)


def _linked_files(package: Package) -> dict[str, str]:
    """The path of each other file that formulas may name, by its spelling there, such as `[1]`."""
    found = {}
    links = package.links(package.main)
    listed = package.tree(package.main).iterfind("{*}externalReferences/*")
    for number, reference in enumerate(listed, 1):
        if link := links.get(link_id(reference)):
            targets = (outside.target for outside in package.links(link.target).values())
            found[f"[{number}]"] = " ".join(targets)
    return found


class Calls:
    """Recognises `LCOE(`, `[1]!LCOE(`, `'C:\\...\\xl_lcoe.xlam'!LCOE(` and LibreOffice's form."""

    def __init__(self, functions: Collection[str], package: Package | None = None) -> None:
        self.functions = functions
        self._anywhere = re.compile("|".join(functions) or "$^", re.IGNORECASE)
        self._linked = _linked_files(package) if package else {}

    def name(self, opening: str) -> str | None:
        """The function of ours that a token such as `[1]!LCOE(` calls, if any."""
        source, _, name = opening.removesuffix("(").rpartition("!")
        name = _CALL_PREFIXES.sub("", name).upper()
        if name not in self.functions:
            return None
        is_link = re.fullmatch(r"\[\d+\]", source)
        path = self._linked.get(source, "") if is_link else source
        # Another add-in may well have a WACC of its own.
        is_anothers = path and "LCOE" not in (path + name).upper()
        return None if is_anothers else name

    def of(self, token: Token) -> str | None:
        """The function of ours that a token calls, if any."""
        if token.kind != "call" or not self._anywhere.search(token.value):
            return None
        return self.name(f"{token.owner}!{token.value}")

    def plain(self, text: str) -> tuple[str, set[str]]:
        """A formula with our calls spelled plainly and all else as it was, and their names."""
        if not self._anywhere.search(text):
            return text, set()
        edits, names = [], set()
        for token in tokens(text):
            if name := self.of(token):
                edits.append((token.start, token.end, f"{name}("))
                names.add(name)
        return replaced(text, edits), names


def write_calls_plainly(sheet: Sheet, formula: Formula, calls: Calls) -> None:
    """Write a formula's calls to our functions back as plain calls."""
    text, _ = calls.plain(formula.text)
    if text != formula.text:
        sheet.set_formula_text(*formula.area.corner, text)


def unlink_addin(package: Package, calls: Calls) -> None:
    """Write the calls in names and rules plainly, and drop the workbook's link to the add-in.

    That link's path holds the name of the user who saved the file.
    """

    def plain(text: str) -> str:
        return calls.plain(text)[0]

    for element in package.names.values():
        if element.text and plain(element.text) != element.text:
            package.edit(package.main)
            element.text = plain(element.text)
    drop_links(package, lambda path: "xl_lcoe" in path.lower(), plain)
