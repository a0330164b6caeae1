"""How a sheet goes on A4: upright or sideways, on one page or several, and where it breaks.

Nothing is shrunk below `_SMALLEST`, and a block that fits a page is not split.
"""

import itertools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties

from ...xlsx.cells import Area
from .measure import POINTS_A_DIGIT, width_of
from .page import FIRST_ROW, ROW_HEIGHT, Page

_PAPER = {"portrait": (523, 755), "landscape": (770, 508)}  # points, within the margins
_SMALLEST, _LARGE = 0.66, 0.9
_SURE = 0.93  # of a page's height, as programs differ a little on the scale
_A4 = 9


class _Plan(NamedTuple):
    orientation: str
    across: int
    down: int
    scale: float


def _plan(orientation: str, width: float, height: float, repeated: float) -> _Plan:
    """`repeated` is the width of the first column, which each page across has."""
    wide, high = _PAPER[orientation]
    across = max(1, math.ceil((width - repeated) / (wide / _SMALLEST - repeated)))
    scale = min(1, wide / (repeated + (width - repeated) / across))
    if high / height >= _SMALLEST:
        return _Plan(orientation, across, 1, min(scale, high / height))
    return _Plan(orientation, across, math.ceil(height * scale / high), scale)


def _extent(page: Page) -> Area:
    sheet: Any = page.sheet
    corners = [chart.anchor.to for chart in sheet._charts]
    bottom = max(sheet.max_row, page.row - 1, *(corner.row + 1 for corner in corners))
    right = max(sheet.max_column, 1, *(corner.col + 1 for corner in corners))
    return Area(1, 1, min(bottom, page.last_row or bottom), min(right, page.last_column or right))


def _breaks(tops: Sequence[float], starts: Sequence[int], room: float) -> list[int]:
    """The rows that end a page. `tops` has the height above each row, and `starts` the blocks."""
    breaks, top = [], 0.0
    for start, end in itertools.pairwise([*starts, len(tops)]):
        if start > starts[0] and tops[end - 1] - top > room:
            breaks.append(start - 1)
            top = tops[start - 1]
    return breaks


def set_up_printing(page: Page) -> None:
    sheet: Any = page.sheet
    area = _extent(page)
    page.widen(area.right, 0)
    digits = sum(page.widths[: area.right])
    if page.last_row or page.last_column:
        sheet.print_area = str(area)
    else:
        digits = max(digits, width_of(page.subtitle))
    taller = {row: each.height for row, each in sheet.row_dimensions.items() if each.height}
    heights = (taller.get(row, ROW_HEIGHT) for row in range(1, area.bottom + 1))
    tops = [0, *itertools.accumulate(heights)]
    size = digits * POINTS_A_DIGIT, tops[-1], page.widths[0] * POINTS_A_DIGIT
    plan = min(
        (_plan(orientation, *size) for orientation in _PAPER),
        key=lambda plan: (plan.across * plan.down, plan.across, -min(plan.scale, _LARGE)),
    )
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    setup, margins = sheet.page_setup, sheet.page_margins
    setup.paperSize, setup.orientation = _A4, plan.orientation
    setup.fitToWidth, setup.fitToHeight = plan.across, int(plan.down == 1)  # 0: as many as needed
    margins.left = margins.right = margins.top = 0.5
    margins.bottom, margins.footer = 0.7, 0.3
    sheet.oddFooter.center.text = "&A, page &P of &N"
    if plan.across > 1:
        # That column would repeat the titles cut short, so the page's header takes their place.
        sheet.print_title_cols, sheet.print_area = "A:A", str(area._replace(top=FIRST_ROW))
        sheet.oddHeader.left.text, margins.header = "&B&A", 0.25
    if plan.down > 1:
        starts = sorted({row for row in page.starts if row <= area.bottom})
        for row in _breaks(tops, starts, _SURE * _PAPER[plan.orientation][1] / plan.scale):
            sheet.row_breaks.append(Break(row))
