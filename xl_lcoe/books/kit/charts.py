"""Native charts. Series are given by key, and drawn once every key has its place."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, cast

from openpyxl.chart import BarChart, LineChart, ScatterChart
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumRef, StrRef
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.marker import DataPoint, Marker
from openpyxl.chart.series import Series as BarSeries
from openpyxl.chart.series import SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
)

from ...inputs.messages import printable, short
from ...xlsx.cells import Area
from . import style
from .measure import POINTS_A_DIGIT
from .page import Page
from .references import Place
from .units import Money, is_money

_INSET, _EMU_A_POINT = 100_000, 12_700
_LONGEST_TEXT = 80


@dataclass(frozen=True)
class Axis:
    title: str
    format: str = style.GENERAL
    log: bool = False
    low: float | None = None
    high: float | None = None
    step: float | None = None
    turned: bool = False  # labels that read upwards, so that none is left out
    every: int | None = None  # categories from one label to the next


@dataclass(frozen=True)
class Series:
    """`look` is line, dotted (a line with points), dashed, points or hidden.

    `colours` are those of single bars, by number.
    """

    label: str
    values: str
    x: str = ""
    look: str = "line"
    rows: slice | None = None
    colour: int | None = None
    named_above: bool = False  # by the cell above its values, in place of the label
    colours: Mapping[int, int] = field(default_factory=dict)

    @property
    def is_listed(self) -> bool:
        return bool(self.label) and self.look != "hidden"


def _letters(size: int, bold: bool = False, colour: str = "404040") -> ParagraphProperties:
    return ParagraphProperties(defRPr=CharacterProperties(sz=size * 100, b=bold, solidFill=colour))


def _small() -> RichText:
    return RichText(p=[Paragraph(pPr=_letters(9), endParaRPr=CharacterProperties())])


def _plain(text: str) -> str:
    """A user's text, such as a group's, as a chart can hold it."""
    return short(printable(text), _LONGEST_TEXT)


def _title(text: str, size: int, bold: bool = False) -> Title:
    letters = _letters(size, bold, style.NAVY if bold else "404040")
    paragraph = Paragraph(pPr=letters, r=[RegularTextRun(rPr=letters.defRPr, t=_plain(text))])
    return Title(tx=Text(rich=RichText(p=[paragraph])), overlay=False)


def _axis_title(page: Page, text: str) -> Title | None:
    """In a template, a unit of money follows the inputs for it."""
    if is_money(text) and page.book.has_display and not page.currency:
        follows = StrRef(page.book.unit_cell(text).seen_from())
        return Title(tx=Text(strRef=follows), overlay=False, txPr=_small())
    if is_money(text):
        text = (Money(page.currency) if page.currency else page.book.money).spelled(text)
    return _title(text, 9) if text else None


def _dress_axis(page: Page, axis: Any, about: Axis, grid: bool) -> None:
    axis.delete, axis.title, axis.txPr = False, _axis_title(page, about.title), _small()
    axis.number_format, axis.tickLblPos = about.format, "low"
    axis.numFmt.sourceLinked = False
    axis.spPr = GraphicalProperties(ln=LineProperties(solidFill="999999"))
    axis.scaling.min, axis.scaling.max = about.low, about.high
    axis.scaling.logBase = 10 if about.log else None
    if about.turned:
        axis.txPr.bodyPr.rot, axis.tickLblSkip = -90 * 60_000, 1
    if about.every:
        axis.tickLblSkip = axis.tickMarkSkip = about.every
    if about.step:
        axis.majorUnit = about.step
    if grid:
        axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E6E6E6"))
    else:
        axis.majorGridlines = None


def _dress(page: Page, chart: Any, cells: str, title: str, series: Sequence[Series]) -> None:
    chart.title, chart.roundedCorners, chart.varyColors = _title(title, 11, True), False, False
    hidden = [number for number, each in enumerate(series) if not each.is_listed]
    if len(series) - len(hidden) > 1:
        chart.legend.position, chart.legend.overlay, chart.legend.txPr = "b", False, _small()
        chart.legend.legendEntry = [LegendEntry(number, delete=True) for number in hidden]
    else:
        chart.legend = None
    top, left, bottom, right = cast(Area, Area.parse(cells))
    # A little inside its cells, so that it touches neither a table nor another chart.
    start = AnchorMarker(left - 1, _INSET * (left > 1), top - 1, 0)
    edge = round((page.widths[right - 1] - 1) * POINTS_A_DIGIT * _EMU_A_POINT)
    chart.anchor = TwoCellAnchor(
        "oneCell", start, AnchorMarker(right - 1, edge, bottom - 1, _INSET)
    )
    page.sheet.add_chart(chart)


def _range(page: Page, key: str, rows: slice | None = None) -> str:
    sheet, area = page.book.references.places[key]
    chosen = range(area.top, area.bottom + 1)[rows or slice(None)]
    return Place(sheet, area._replace(top=chosen[0], bottom=chosen[-1])).seen_from()


def _name(page: Page, series: Series) -> SeriesLabel:
    if not series.named_above:
        return SeriesLabel(v=_plain(series.label))
    sheet, area = page.book.references.places[series.values]
    return SeriesLabel(StrRef(Place(sheet, Area.at(area.top - 1, area.left)).seen_from()))


def _colour(number: int, series: Series) -> str:
    return style.SERIES_COLOURS[number if series.colour is None else series.colour]


def _stroke(number: int, series: Series) -> dict[str, Any]:
    """The line and the marker of a series that is no bar."""
    colour = _colour(number, series)
    line, marker = LineProperties(w=22225, solidFill=colour), Marker("none")
    if series.look == "dashed":
        line = LineProperties(w=12700, solidFill=colour, prstDash="dash")
    elif series.look == "dotted":
        marker = Marker("circle", 4, GraphicalProperties(solidFill=colour))
    elif series.look == "hidden":
        line = LineProperties(noFill=True)
    elif series.look == "points":
        line = LineProperties(noFill=True)
        marker = Marker("circle", 7, GraphicalProperties(solidFill=colour))
    return {
        "marker": marker,
        "spPr": GraphicalProperties(solidFill=colour, ln=line),
        "smooth": False,
    }


def bars(
    page: Page,
    cells: str,
    title: str,
    categories: str,
    series: Sequence[Series],
    x: Axis,
    y: Axis,
    *,
    stacked: bool = False,
    sideways: bool = False,
    numbers: bool = False,
    overlap: bool = False,
    gap: int = 50,
) -> None:
    """Bars over `cells`. `x` describes the categories. `numbers` puts its value on each bar.

    Series that look like points or are dashed are drawn over upright bars, and must come last.
    """

    def draw() -> None:
        chart: Any = BarChart(barDir="bar" if sideways else "col", gapWidth=gap)
        chart.grouping = "stacked" if stacked else "clustered"
        chart.overlap = 100 if stacked or overlap else None
        over: Any = LineChart(varyColors=False)
        for number, each in enumerate(series):
            drawn = BarSeries(
                idx=number,
                order=number,
                tx=_name(page, each),
                cat=AxDataSource(strRef=StrRef(_range(page, categories, each.rows))),
                val=NumDataSource(NumRef(_range(page, each.values, each.rows))),
                invertIfNegative=False,
                spPr=GraphicalProperties(solidFill=_colour(number, each)),
            )
            drawn.dPt = [
                DataPoint(
                    point, False, spPr=GraphicalProperties(solidFill=style.SERIES_COLOURS[colour])
                )
                for point, colour in each.colours.items()
            ]
            if each.look in ("points", "dashed"):
                vars(drawn).update(_stroke(number, each))
                over.series.append(drawn)
                continue
            if each.look == "hidden":
                drawn.spPr = GraphicalProperties(noFill=True, ln=LineProperties(noFill=True))
            elif numbers:
                parts = ("showSerName", "showCatName", "showLegendKey", "showPercent")
                off: dict[str, Any] = dict.fromkeys(parts, False)
                drawn.dLbls = DataLabelList(showVal=True, txPr=_small(), **off)
            chart.series.append(drawn)
        _dress_axis(page, chart.x_axis, x, False)
        _dress_axis(page, chart.y_axis, y, True)
        if sideways:  # the first category on top, and the scale below
            chart.x_axis.scaling.orientation, chart.y_axis.tickLblPos = "maxMin", "nextTo"
            chart.y_axis.crosses, chart.x_axis.tickLblSkip = "max", 1
            chart.x_axis.axPos, chart.y_axis.axPos = "l", "b"
        else:
            chart.x_axis.axPos = "b"
        if over.series:
            chart += over
        _dress(page, chart, cells, title, series)

    page.charts.append(draw)


def curves(page: Page, cells: str, title: str, series: Sequence[Series], x: Axis, y: Axis) -> None:
    """Lines or points against a numeric x, over `cells`."""

    def draw() -> None:
        chart: Any = ScatterChart(scatterStyle="lineMarker")
        for number, each in enumerate(series):
            chart.series.append(
                XYSeries(
                    idx=number,
                    order=number,
                    tx=_name(page, each),
                    xVal=AxDataSource(NumRef(_range(page, each.x, each.rows))),
                    yVal=NumDataSource(NumRef(_range(page, each.values, each.rows))),
                    **_stroke(number, each),
                )
            )
        _dress_axis(page, chart.x_axis, x, False)
        _dress_axis(page, chart.y_axis, y, True)
        chart.x_axis.axPos, chart.y_axis.crosses = "b", "min"
        chart.x_axis.crosses = "min" if y.log else "autoZero"
        _dress(page, chart, cells, title, series)

    page.charts.append(draw)
