"""What a plant earns at hourly prices."""

import calendar
import math

from ...editing.hourly import CLOCK_CHANGES, FINER
from ...engine.arguments.glossary import GLOSSARY, HOURS_A_LEAP_YEAR, HOURS_A_YEAR
from ...engine.arguments.quantity import Quantity
from ..kit import style
from ..kit.book import Book
from ..kit.charts import Axis, ChartSeries, bars, curves
from ..kit.columns import Column, text_column
from ..kit.display import add_display
from ..kit.loaded_hours import add_hours_note
from ..kit.page import Page, is_example
from ..kit.references import F
from ..methods.hourly import by_hour, hourly_input

_PRICE_UNIT = "per MWh"
_MONTH_LABELS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_A_COMMON_YEAR = 2001  # any that is no leap year
_UNDER_THE_CHARTS = 38
_FINER_LABELS = (
    "Finer steps: more earned",
    "Finer steps: more at prices over 0",
    "Finer steps: more output under 0",
)


def _generated_hours() -> tuple[list[float], list[float]]:
    """A year of prices that a solar plant's own output presses down, and that output.

    The constants mean nothing. They only make hours that look like a market's.
    """
    prices, output = [], []
    for step in range(HOURS_A_YEAR):
        day, hour = divmod(step, 24)
        summer = -math.cos(2 * math.pi * (day + 10) / 365)
        height = 0.25 + 0.3 * summer - 0.6 * math.cos(2 * math.pi * (hour + 0.5) / 24)
        sun = max(height, 0) * (0.65 + 0.3 * math.sin(day * 2.4))
        evening = math.exp(-((hour - 19) ** 2) / 6) + 0.5 * math.exp(-((hour - 7) ** 2) / 4)
        prices.append(
            round(80 - 8 * summer + 35 * evening + 12 * math.sin(day / 1.7) - 85 * sun, 2)
        )
        output.append(round(100 * sun, 1))
    return prices, output


def _finer(what: str) -> str:
    """What steps finer than an hour add to a sum, while the hours are as `fill` loaded them."""
    return f"[as_loaded]*SUM([finer_{what}])"


def _is_covered(margin: str) -> str:
    return f'IF({margin}>=0,"Yes","No")'


def _add_results(page: Page) -> None:
    page.heading("The year")
    capture = f"(SUMPRODUCT([prices],[output])+{_finer('earned')})/SUM([output])"
    negative = f'(SUMIF([prices],"<0",[output])+{_finer("negative")})'
    paid = f"(SUMPRODUCT(--([prices]>0),[prices],[output])+{_finer('paid')})"
    curtailed = f'IFERROR({paid}/(SUMIF([prices],">=0",[output])-{_finer("negative")}),"n/a")'
    factor = 'IF([mean_price]>0,[capture_price]/[mean_price],"n/a")'
    page.result("capture_price", "Capture price", capture, _PRICE_UNIT, look="answer")
    page.result("mean_price", "Mean price", "AVERAGE([prices])", _PRICE_UNIT)
    page.result("value_factor", "Value factor", factor, format=style.PERCENT)
    page.result(
        "negative_share", "Output at negative prices", f"{negative}/SUM([output])", "", "0.0%"
    )
    page.result("curtailed_price", "Capture price without those", curtailed, _PRICE_UNIT)
    page.heading("Against the plant's cost")
    cost = Quantity("lcoe_per_mwh", "The plant's LCOE", _PRICE_UNIT, "For all that it can make.")
    page.input(cost, 50, format=style.TWO_PLACES)
    page.result("margin", "Capture price less LCOE", "[capture_price]-[lcoe_per_mwh]", _PRICE_UNIT)
    page.result("covered", "Is the LCOE covered?", _is_covered("[margin]"))
    # Curtailing saves the negative prices, but the cost is still that of all the energy.
    margin = f"{paid}/SUM([output])-[lcoe_per_mwh]"
    page.result("covered_curtailed", "And if it stops at negative prices?", _is_covered(margin))


def _add_month_spans(book: Book) -> None:
    """The table of each month's rows among the hours, and of its sums over them."""
    days = [calendar.monthrange(_A_COMMON_YEAR, month)[1] for month in range(1, 13)]
    lengths = [F(f"24*{n}+[leap_day]" if n == 28 else f"24*{n}") for n in days]
    last = F("[ends]-[as_loaded]*[change]")
    spans = [
        text_column("label", "Month", _MONTH_LABELS),
        Column("hours", "Hours", lengths, format=style.BIG),
        Column("ends", "So far", F("[ends-1]+[hours]"), format=style.BIG, first=F("[hours]")),
        Column(
            "change", "Clock ahead", [None] * 12, "hours", style.WHOLE, "input", name=CLOCK_CHANGES
        ),
        Column("last", "Last row", last, format=style.BIG),
        Column("length", "Rows", F("[last]-[last-1]"), format=style.BIG, first=F("[last]")),
    ]

    def in_month(name: str) -> str:
        return f"INDEX([{name}],[last]-[length]+1):INDEX([{name}],[last])"

    hourly = f"SUMPRODUCT({in_month('prices')},{in_month('output')})"
    earned = F(f"{hourly}+[as_loaded]*SUM({in_month('finer_earned')})")
    spans += [
        Column("mean", "Mean price", F(f"IFERROR(AVERAGE({in_month('prices')}),0)"), _PRICE_UNIT),
        Column("made", "Output", F(f"SUM({in_month('output')})"), format=style.BIG),
        Column("earned", "Earned", earned, format=style.BIG),
    ]
    book.backing.heading("Months", len(spans))
    book.backing.table("spans", spans)


def _add_months(book: Book, page: Page) -> None:
    _add_month_spans(book)
    capture = F('IF([inputs_ok],IF([spans.made@]>0,[spans.earned@]/[spans.made@],"n/a"),NA())')
    factor = F('IF(AND([spans.made@]>0,[mean]>0),[capture]/[mean],"n/a")')
    columns = [
        text_column("label", "Month", _MONTH_LABELS),
        Column("mean", "Mean price", F("IF([inputs_ok],[spans.mean@],NA())"), _PRICE_UNIT),
        Column(
            "capture",
            "Capture price",
            capture,
            _PRICE_UNIT,
            look="result",
            name="monthly_capture_prices",
        ),
        Column("factor", "Value factor", factor, "%", "0%", name="monthly_value_factors"),
    ]
    page.heading("By month", 4)
    page.table("months", columns)
    series = [
        ChartSeries("Mean price", "months.mean", colour=style.LIGHT),
        ChartSeries("Capture price", "months.capture", colour=0),
    ]
    bars(page, "F5:L20", "Prices by month", "months.label", series, Axis(""), Axis(_PRICE_UNIT))
    book.check_equal(
        "The months add up to the year",
        "the months do not add up to the year",
        "SUM([spans.earned])",
        "[capture_price]*SUM([output])",
    )


def _add_average_day(book: Book, page: Page) -> None:
    def mean(name: str) -> str:
        return f"IFERROR(AVERAGEIF([hourly.hour],[hour],[{name}]),0)"

    columns = [
        Column("hour", "Hour from", range(24), format=style.WHOLE),
        Column("mean", "Mean price", F(mean("prices")), _PRICE_UNIT, name="day_prices"),
        Column("made", "Mean output", F(mean("output")), name="day_output"),
        Column("price", "Price", F("IFERROR([mean]/[mean_price],0)"), "of the mean", "0%"),
        Column("share", "Output", F("IFERROR([made]/AVERAGE([output]),0)"), "of the mean", "0%"),
    ]
    book.backing.heading("The average day", len(columns))
    book.backing.table("day", columns)
    lines = [
        ChartSeries("Price", "day.price", "day.hour"),
        ChartSeries("Output", "day.share", "day.hour"),
    ]
    x = Axis("Hour of the day", "0", low=0, high=24, step=3)
    curves(page, "F21:L37", "The average day", lines, x, Axis("Share of the year's mean", "0%"))


def _add_hours(book: Book, prices: list[float], output: list[float]) -> None:
    page = book.page(
        "Hours",
        "Hourly prices and output",
        "Paste 8,760 hours, or 8,784, from midnight on 1 January. The first two days print.",
        [8, 10, 14, 14, 12, 12, 12],
    )
    columns = [
        hourly_input(GLOSSARY["prices"].but(label="Price"), prices, _PRICE_UNIT),
        hourly_input(GLOSSARY["output"].but(label="Output"), output),
    ]
    for name, label in zip(FINER, _FINER_LABELS, strict=True):
        columns.append(Column(name, label, [None], "from fill", style.TWO_PLACES, name=name))
    body = by_hour(page, columns)
    support = book.support
    support.heading("Hours")
    is_leap = f"MAX(COUNTA([prices]),COUNTA([output]))>{HOURS_A_YEAR}"
    support.figure("leap_day", "Hours of 29 February", F(f"24*({is_leap})"), format=style.WHOLE)
    lacking = "MATCH(0,INDEX(ISNUMBER([prices])*ISNUMBER([output]),0),0)"
    first = F(f"IFERROR({lacking},{HOURS_A_LEAP_YEAR + 1})")
    support.figure("gap", "The hour after the last with figures", first, format=style.BIG)
    row = f"([gap]+{body.top - 1})"
    where = f'IF([gap]>{HOURS_A_YEAR}+[leap_day],"",": row "&{row}&" of the sheet Hours lacks one")'
    book.require(
        F(f'"Each hour of the year must have a price and an output"&{where}'),
        f"[gap]={HOURS_A_YEAR + 1}+[leap_day]",
    )
    book.require("The plant must make some energy", "SUM([output])>0")
    book.doubts.add(
        "prices",
        "The prices are all within 2 of zero: are they per kWh?",
        "(COUNT([prices])>0)*(MAX([prices])<2)*(MIN([prices])>-2)",
    )


def build(book: Book) -> None:
    prices, output = _generated_hours()
    page = book.page(
        "Value",
        "Market value of a plant's energy",
        "What it earns at hourly prices, which are taken as given. Paste yours on the sheet Hours.",
        [32, 13, 14, 12, 2, *[11] * 7],
    )
    generated = f"OR({is_example({'prices': prices})},{is_example({'output': output})})"
    label = F(f'IF({generated},"Generated figures: this is no real market or plant.","")')
    book.references.add("example_note", page.put(5, 1, label, "doubt"), public=True)
    page.move(6)
    _add_results(page)
    add_display(book, page, None)
    _add_months(book, page)
    _add_average_day(book, page)
    _add_hours(book, prices, output)
    add_hours_note(book, page, _UNDER_THE_CHARTS)
