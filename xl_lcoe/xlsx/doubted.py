"""The note in a workbook of the formulas for which we did not get Excel's value.

It is an XML comment after the workbook's root element. Every XML parser passes over a comment, and
no spreadsheet program writes one back, so the note lasts until one of them has saved the file.
"""

from collections.abc import Collection
from urllib.parse import quote, unquote

from lxml import etree

from .package import Element, Package

_NOTE_OPENING = " xl_lcoe did not get the saved value of: "


def _notes(package: Package) -> list[Element]:
    comments = package.tree(package.main).itersiblings(etree.Comment)
    return [comment for comment in comments if comment.text.startswith(_NOTE_OPENING)]


def doubted_places(package: Package) -> set[str]:
    """The formulas that the note lists, each as `Sheet!A1`."""
    listed = " ".join(note.text.removeprefix(_NOTE_OPENING) for note in _notes(package))
    return set(map(unquote, listed.split()))


def note_doubted(package: Package, places: Collection[str]) -> None:
    """List these formulas in place of any that were listed. With none, the note is removed."""
    if set(places) == doubted_places(package):
        return
    root = package.edit(package.main)
    for note in _notes(package):
        etree.Element("removed").append(note)  # lxml has no other way to take it from there
    if places:
        # A comment may not hold two hyphens in a row, as a sheet's name may.
        words = (quote(place, safe="!").replace("-", "%2D") for place in sorted(places))
        root.addnext(etree.Comment(f"{_NOTE_OPENING}{' '.join(words)} "))
