"""Native charts. Series are given by key, and drawn once every key has its place."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import cast

from openpyxl.chart import BarChart, LineChart, ScatterChart
from openpyxl.chart.axis import ChartLines, NumericAxis, TextAxis
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumFmt, NumRef, StrRef
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.legend import Legend, LegendEntry
from openpyxl.chart.marker import DataPoint, Marker
from openpyxl.chart.series import Series as DrawnSeries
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

_EMU_A_POINT = 12_700  # a drawing's lengths are in English metric units (EMU)
_INSET = 100_000  # EMU between a chart and the edges of its cells
_THIN_LINE = _EMU_A_POINT
_THICK_LINE = round(1.75 * _EMU_A_POINT)
_READING_UPWARDS = -90 * 60_000  # an angle is in 60,000ths of a degree
_LONGEST_CAPTION = 80


@dataclass(frozen=True)
class Axis:
    """An axis: its title, the format of its numbers, and its limits unless they are automatic."""

    title: str
    format: str = style.GENERAL
    log: bool = False
    low: float | None = None
    high: float | None = None
    step: float | None = None
    turned: bool = False  # labels that read upwards, so that none is left out
    every: int | None = None  # categories from one label to the next


@dataclass(frozen=True)
class ChartSeries:
    """One line or one set of bars. `values` and `x` are the keys of columns.

    `look` is line, dotted (a line with points), dashed, points or hidden. `colour` is an index
    into `style.SERIES_COLOURS`, and `colours` gives single bars, by their number, another one.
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
        """Whether the legend shows it."""
        return bool(self.label) and self.look != "hidden"


def _letters(size: int, bold: bool = False, colour: str = "404040") -> ParagraphProperties:
    return ParagraphProperties(defRPr=CharacterProperties(sz=size * 100, b=bold, solidFill=colour))


def _small_text() -> RichText:
    return RichText(p=[Paragraph(pPr=_letters(9), endParaRPr=CharacterProperties())])


def _plain(text: str) -> str:
    """A user's text, such as a group's, as a chart can hold it."""
    return short(printable(text), _LONGEST_CAPTION)


def _title(text: str, size: int, bold: bool = False) -> Title:
    letters = _letters(size, bold, style.NAVY if bold else "404040")
    paragraph = Paragraph(pPr=letters, r=[RegularTextRun(rPr=letters.defRPr, t=_plain(text))])
    return Title(tx=Text(rich=RichText(p=[paragraph])), overlay=False)


def _axis_title(page: Page, text: str) -> Title | None:
    """The title of an axis. In a template, a unit of money follows the input for the currency."""
    if is_money(text) and page.book.has_display and not page.currency:
        follows = StrRef(page.book.unit_cell(text).seen_from())
        return Title(tx=Text(strRef=follows), overlay=False, txPr=_small_text())
    if is_money(text):
        text = (Money(page.currency) if page.currency else page.book.money).spelled(text)
    return _title(text, 9) if text else None


def _dress_axis(page: Page, axis: NumericAxis | TextAxis, about: Axis, *, grid: bool) -> None:
    axis.delete = False
    axis.title = _axis_title(page, about.title)
    labels = _small_text()
    axis.txPr = labels
    axis.tickLblPos = "low"
    axis.numFmt = NumFmt(about.format, sourceLinked=False)
    axis.spPr = GraphicalProperties(ln=LineProperties(solidFill="999999"))
    axis.scaling.min = about.low
    axis.scaling.max = about.high
    axis.scaling.logBase = 10 if about.log else None
    if about.turned:
        labels.bodyPr.rot = _READING_UPWARDS
    if isinstance(axis, TextAxis):
        if about.turned:
            axis.tickLblSkip = 1
        if about.every:
            axis.tickLblSkip = axis.tickMarkSkip = about.every
    elif about.step:
        axis.majorUnit = about.step
    pale = GraphicalProperties(ln=LineProperties(solidFill="E6E6E6"))
    axis.majorGridlines = ChartLines(pale) if grid else None


def _legend(series: Sequence[ChartSeries]) -> Legend | None:
    """A legend under the chart, unless there is only one series to name."""
    unlisted = [number for number, each in enumerate(series) if not each.is_listed]
    if len(series) - len(unlisted) <= 1:
        return None
    entries = [LegendEntry(number, delete=True) for number in unlisted]
    return Legend("b", entries, overlay=False, txPr=_small_text())


def _anchor(page: Page, cells: str) -> TwoCellAnchor:
    """A place a little inside the cells, so that a chart touches no table and no other chart."""
    top, left, bottom, right = cast(Area, Area.parse(cells))
    left_inset = _INSET if left > 1 else 0
    right_edge = round((page.widths[right - 1] - 1) * POINTS_A_DIGIT * _EMU_A_POINT)
    start = AnchorMarker(left - 1, left_inset, top - 1, 0)
    end = AnchorMarker(right - 1, right_edge, bottom - 1, _INSET)
    return TwoCellAnchor("oneCell", start, end)


def _add_chart(
    page: Page,
    chart: BarChart | ScatterChart,
    cells: str,
    title: str,
    series: Sequence[ChartSeries],
) -> None:
    chart.title = _title(title, 11, bold=True)
    chart.roundedCorners = False
    chart.varyColors = False
    chart.legend = _legend(series)
    chart.anchor = _anchor(page, cells)  # type: ignore[assignment]  # the stubs allow only text
    page.sheet.add_chart(chart)


def _range(page: Page, key: str, rows: slice | None = None) -> str:
    sheet, area = page.book.references.places[key]
    chosen = range(area.top, area.bottom + 1)[rows or slice(None)]
    return Place(sheet, area._replace(top=chosen[0], bottom=chosen[-1])).seen_from()


def _name(page: Page, series: ChartSeries) -> SeriesLabel:
    if not series.named_above:
        return SeriesLabel(v=_plain(series.label))
    sheet, area = page.book.references.places[series.values]
    return SeriesLabel(StrRef(Place(sheet, Area.at(area.top - 1, area.left)).seen_from()))


def _colour(number: int, series: ChartSeries) -> str:
    return style.SERIES_COLOURS[number if series.colour is None else series.colour]


def _draw_as_line(drawn: DrawnSeries, colour: str, look: str) -> None:
    """Give a series that is no bar its line and its markers."""
    line = LineProperties(w=_THICK_LINE, solidFill=colour)
    marker = Marker("none")
    if look == "dashed":
        line = LineProperties(w=_THIN_LINE, solidFill=colour, prstDash="dash")
    elif look == "dotted":
        marker = Marker("circle", 4, GraphicalProperties(solidFill=colour))
    elif look == "hidden":
        line = LineProperties(noFill=True)
    elif look == "points":
        line = LineProperties(noFill=True)
        marker = Marker("circle", 7, GraphicalProperties(solidFill=colour))
    drawn.marker = marker
    drawn.spPr = GraphicalProperties(solidFill=colour, ln=line)
    drawn.smooth = False


def _bar_series(page: Page, number: int, series: ChartSeries, categories: str) -> DrawnSeries:
    recoloured = [
        DataPoint(point, False, spPr=GraphicalProperties(solidFill=style.SERIES_COLOURS[colour]))
        for point, colour in series.colours.items()
    ]
    return DrawnSeries(
        idx=number,
        order=number,
        tx=_name(page, series),
        cat=AxDataSource(strRef=StrRef(_range(page, categories, series.rows))),
        val=NumDataSource(NumRef(_range(page, series.values, series.rows))),
        invertIfNegative=False,
        spPr=GraphicalProperties(solidFill=_colour(number, series)),
        dPt=recoloured,
    )


def _value_labels() -> DataLabelList:
    return DataLabelList(
        showVal=True,
        showSerName=False,
        showCatName=False,
        showLegendKey=False,
        showPercent=False,
        txPr=_small_text(),
    )


def _turn_sideways(chart: BarChart) -> None:
    """Put the first category on top, and the scale below."""
    chart.x_axis.axPos = "l"
    chart.x_axis.scaling.orientation = "maxMin"
    chart.x_axis.tickLblSkip = 1
    chart.y_axis.axPos = "b"
    chart.y_axis.tickLblPos = "nextTo"
    chart.y_axis.crosses = "max"


def bars(
    page: Page,
    cells: str,
    title: str,
    categories: str,
    series: Sequence[ChartSeries],
    x: Axis,
    y: Axis,
    *,
    stacked: bool = False,
    sideways: bool = False,
    numbers: bool = False,
    overlap: bool = False,
    gap: int = 50,
) -> None:
    """Draw bars over `cells`. `x` describes the categories. `numbers` labels bars with values.

    ChartSeries that look like points or are dashed are drawn over upright bars, and must come last.
    """

    def draw() -> None:
        chart = BarChart(barDir="bar" if sideways else "col", gapWidth=gap)
        chart.grouping = "stacked" if stacked else "clustered"
        chart.overlap = 100 if stacked or overlap else None
        lines = LineChart(varyColors=False)
        for number, each in enumerate(series):
            drawn = _bar_series(page, number, each, categories)
            if each.look in ("points", "dashed"):
                _draw_as_line(drawn, _colour(number, each), each.look)
                lines.series.append(drawn)
                continue
            if each.look == "hidden":
                drawn.spPr = GraphicalProperties(noFill=True, ln=LineProperties(noFill=True))
            elif numbers:
                drawn.dLbls = _value_labels()
            chart.series.append(drawn)
        _dress_axis(page, chart.x_axis, x, grid=False)
        _dress_axis(page, chart.y_axis, y, grid=True)
        if sideways:
            _turn_sideways(chart)
        else:
            chart.x_axis.axPos = "b"
        if lines.series:
            chart += lines
        _add_chart(page, chart, cells, title, series)

    page.charts.append(draw)


def curves(
    page: Page, cells: str, title: str, series: Sequence[ChartSeries], x: Axis, y: Axis
) -> None:
    """Draw lines or points against a numeric x, over `cells`."""

    def draw() -> None:
        chart = ScatterChart(scatterStyle="lineMarker")
        for number, each in enumerate(series):
            drawn = XYSeries(
                idx=number,
                order=number,
                tx=_name(page, each),
                xVal=AxDataSource(NumRef(_range(page, each.x, each.rows))),
                yVal=NumDataSource(NumRef(_range(page, each.values, each.rows))),
            )
            _draw_as_line(drawn, _colour(number, each), each.look)
            chart.series.append(drawn)
        _dress_axis(page, chart.x_axis, x, grid=False)
        _dress_axis(page, chart.y_axis, y, grid=True)
        chart.x_axis.axPos = "b"
        chart.x_axis.crosses = "min" if y.log else "autoZero"
        chart.y_axis.crosses = "min"
        _add_chart(page, chart, cells, title, series)

    page.charts.append(draw)
