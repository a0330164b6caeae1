"""Take a link to another file out of a workbook, once no formula needs it."""

import re
from collections.abc import Callable, Iterator

from .package import Element, Package, link_id, tag

_HOLD_FORMULAS = {
    "f", "formula", "formula1", "formula2", "definedName", "calculatedColumnFormula",
    "totalsRowFormula",
}  # fmt: skip
# Text in quotation marks, or the `[2]` of `[2]Sheet!A1`, which is not that of `Table[2]`.
_LINK = re.compile(r'"[^"]*"|(?<![\w\]\[@])\[(\d+)\](?=[^\[\]!"]*!)')


def _formulas(package: Package) -> Iterator[tuple[str, Element, str]]:
    """Each formula that may name a link: its part, its element, and its attribute if it is one."""
    for part in package.parts:
        may_have = part.endswith(".xml") and not re.search("externalLink|sharedStrings", part)
        if may_have and re.search(rb"\[\d+\]", package.read(part)):
            for element in package.tree(part).iter("{*}*"):
                if tag(element) in _HOLD_FORMULAS and "[" in (element.text or ""):
                    yield part, element, ""
                for attribute in ("macro", "textlink", "fmlaLink", "fmlaRange"):
                    if "[" in element.get(attribute, ""):
                        yield part, element, attribute


def _rewrite(package: Package, change: Callable[[str], str]) -> set[int]:
    """Change each formula that names a link. Returns the links that are named after that."""
    named = set()
    for part, element, attribute in list(_formulas(package)):
        old = element.get(attribute) if attribute else element.text
        if (new := change(old)) != old:
            package.edit(part)
            if attribute:
                element.set(attribute, new)
            else:
                element.text = new
        named |= {int(number) for number in _LINK.findall(new) if number}
    return named


def drop_links(
    package: Package, is_unwanted: Callable[[str], bool], plain: Callable[[str], str]
) -> None:
    """Drop the links to unwanted paths that no formula names once `plain` has rewritten it."""
    references = package.tree(package.main).findall("{*}externalReferences/*")
    unwanted = set()
    for number, reference in enumerate(references, 1):
        part = package.links(package.main).get(link_id(reference))
        if part and any(is_unwanted(link.target) for link in package.links(part.target).values()):
            unwanted.add(number)
    if not unwanted:
        return
    unused = unwanted - _rewrite(package, plain)
    if not unused:
        return

    def renumbered(match: re.Match[str]) -> str:
        number = int(match[1] or 0)
        dropped_before = [each for each in unused if each < number]
        return f"[{number - len(dropped_before)}]" if number else match[0]

    _rewrite(package, lambda text: _LINK.sub(renumbered, text))
    listing = package.edit(package.main).find("{*}externalReferences")
    for number in unused:
        listing.remove(references[number - 1])
        package.remove_workbook_part(link_id(references[number - 1]))
    if not len(listing):
        listing.getparent().remove(listing)
