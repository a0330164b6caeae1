"""How a sheet goes on A4: upright or sideways, on one page or several, and where it breaks.

Nothing is shrunk below `_SMALLEST_SCALE`, and a block that fits a page is not split.
"""

import itertools
import math
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from openpyxl.worksheet.header_footer import HeaderFooterItem
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from ...xlsx.cells import Area
from .measure import POINTS_A_DIGIT, width_of
from .page import FIRST_ROW, ROW_HEIGHT, Page

_Orientation: TypeAlias = Literal["portrait", "landscape"]

# The width and the height within the margins, in points.
_PAPER: dict[_Orientation, tuple[int, int]] = {"portrait": (523, 755), "landscape": (770, 508)}
_SMALLEST_SCALE = 0.66
_AMPLE_SCALE = 0.9  # any scale from here up reads as well as another
_USABLE_HEIGHT = 0.93  # of a page, as programs differ a little on the scale
_A4 = 9  # its code in the file


class _PrintPlan(NamedTuple):
    """A way to print a sheet, with the number of pages across and down."""

    orientation: _Orientation
    across: int
    down: int
    scale: float

    def rank(self) -> tuple[int, int, float]:
        """Sort key: the fewest pages, then the fewest across, and then the largest print."""
        return self.across * self.down, self.across, -min(self.scale, _AMPLE_SCALE)


def _plan(orientation: _Orientation, width: float, height: float, repeated: float) -> _PrintPlan:
    """Fit a sheet of that size in points. Each page repeats its first column, `repeated` wide."""
    paper_width, paper_height = _PAPER[orientation]
    rest = width - repeated
    across = max(1, math.ceil(rest / (paper_width / _SMALLEST_SCALE - repeated)))
    scale = min(1, paper_width / (repeated + rest / across))
    if paper_height / height >= _SMALLEST_SCALE:
        return _PrintPlan(orientation, across, 1, min(scale, paper_height / height))
    return _PrintPlan(orientation, across, math.ceil(height * scale / paper_height), scale)


def _extent(page: Page) -> Area:
    """The cells that print, with those under the charts."""
    sheet = page.sheet
    corners = [chart.anchor.to for chart in sheet._charts]  # type: ignore[attr-defined]
    bottom = max(sheet.max_row, page.row - 1, *(corner.row + 1 for corner in corners))
    right = max(sheet.max_column, 1, *(corner.col + 1 for corner in corners))
    return Area(1, 1, min(bottom, page.last_row or bottom), min(right, page.last_column or right))


def _row_tops(page: Page, rows: int) -> list[float]:
    """The height above each row, and then the height of them all."""
    dimensions = page.sheet.row_dimensions
    taller = {row: each.height for row, each in dimensions.items() if each.height}
    heights = (taller.get(row, ROW_HEIGHT) for row in range(1, rows + 1))
    return [0, *itertools.accumulate(heights)]


def _breaks(tops: Sequence[float], starts: Sequence[int], room: float) -> list[int]:
    """The rows that end a page of height `room`. `starts` has the first row of each block."""
    breaks = []
    top_of_page = 0.0
    for start, end in itertools.pairwise([*starts, len(tops)]):
        if start > starts[0] and tops[end - 1] - top_of_page > room:
            breaks.append(start - 1)
            top_of_page = tops[start - 1]
    return breaks


def _set_up_paper(sheet: Worksheet, plan: _PrintPlan) -> None:
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    setup = sheet.page_setup
    setup.paperSize = _A4
    setup.orientation = plan.orientation
    setup.fitToWidth = plan.across
    setup.fitToHeight = 1 if plan.down == 1 else 0  # 0 is as many pages as are needed
    margins = sheet.page_margins  # in inches
    margins.left = margins.right = margins.top = 0.5
    margins.bottom = 0.7
    margins.footer = 0.3
    sheet.HeaderFooter.oddFooter = HeaderFooterItem()
    sheet.HeaderFooter.oddFooter.center.text = "&A, page &P of &N"


def _repeat_first_column(sheet: Worksheet, area: Area) -> None:
    """That column would repeat the titles cut short, so the page's header takes their place."""
    sheet.print_title_cols = "A:A"
    sheet.print_area = str(area._replace(top=FIRST_ROW))
    sheet.HeaderFooter.oddHeader = HeaderFooterItem()
    sheet.HeaderFooter.oddHeader.left.text = "&B&A"
    sheet.page_margins.header = 0.25


def set_up_printing(page: Page) -> None:
    sheet = page.sheet
    area = _extent(page)
    page.widen(area.right, 0)  # so that every printed column has a width
    digits = sum(page.widths[: area.right])
    if page.last_row or page.last_column:
        sheet.print_area = str(area)
    else:
        digits = max(digits, width_of(page.subtitle))
    tops = _row_tops(page, area.bottom)
    width = digits * POINTS_A_DIGIT
    first_column = page.widths[0] * POINTS_A_DIGIT
    plans = [_plan(orientation, width, tops[-1], first_column) for orientation in _PAPER]
    plan = min(plans, key=_PrintPlan.rank)
    _set_up_paper(sheet, plan)
    if plan.across > 1:
        _repeat_first_column(sheet, area)
    if plan.down > 1:
        starts = sorted({row for row in page.starts if row <= area.bottom})
        _, paper_height = _PAPER[plan.orientation]
        for row in _breaks(tops, starts, _USABLE_HEIGHT * paper_height / plan.scale):
            sheet.row_breaks.append(Break(row))
