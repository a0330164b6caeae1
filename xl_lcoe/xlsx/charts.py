"""The copies of cells' values that a chart holds, from which previews and phones draw it."""

import re

from .cells import Area, Cell, CellError, escape, sheet_named, split_sheet
from .package import Element, Package, child, tag
from .sheet import Sheet, number_text, sheets_of

_CHART = re.compile(r"(?:^|/)charts/chart[^/]*\.xml$")
_MOST_POINTS = 100_000


def _source_cells(package: Package, text: str) -> tuple[Sheet, Area] | None:
    """The row or column of a range, or of a name for one. Others are left to the spreadsheet."""
    sheets = sheets_of(package)
    owner, place = split_sheet(text)
    if not Area.parse(place):
        names, name = package.names, place.lower()
        own_name = sheet_named(owner or "", sheets), name
        defined = names.get(own_name, names.get((None, name)))
        if defined is None:
            return None
        owner, place = split_sheet(defined.text or "")
    sheet = sheet_named(owner or "", sheets)
    area = Area.parse(place)
    if not sheet or not area or min(area.shape) > 1 or max(area.shape) > _MOST_POINTS:
        return None
    return sheets[sheet], area


def _point_text(value: Cell, is_number: bool) -> str | None:
    """A value as a copy of numbers, or of texts, holds it. None leaves a gap."""
    if type(value) is float:
        return number_text(value)
    if is_number or value is None:
        return None
    return value.value if isinstance(value, CellError) else escape(str(value))


def _refresh(reference: Element, sheet: Sheet, area: Area) -> bool:
    """Copy the cells into a <numRef> or <strRef>. Returns False if its copy was current."""
    kind = tag(reference).replace("Ref", "Cache")
    cells = area.cells()
    cache = reference.find(f"{{*}}{kind}")
    if cache is not None and len(cache.findall("{*}pt")) and sheet.changed.isdisjoint(cells):
        return False
    if cache is None:
        cache = child(reference, kind)
        reference.insert(1, cache)  # straight after the formula
    for old in [each for each in cache if tag(each) != "formatCode"]:
        cache.remove(old)
    child(cache, "ptCount", val=str(len(cells)))
    for number, cell in enumerate(cells):
        text = _point_text(sheet.values.get(cell), is_number=kind == "numCache")
        if text is not None:
            child(child(cache, "pt", idx=str(number)), "v").text = text
    return True


def refresh_charts(package: Package) -> None:
    """Copy anew each range that has changed, or that has no copy."""
    for part in filter(_CHART.search, package.parts):
        for reference in list(package.tree(part).iter("{*}numRef", "{*}strRef")):
            found = _source_cells(package, reference.findtext("{*}f") or "")
            if found and _refresh(reference, *found):
                package.edit(part)
