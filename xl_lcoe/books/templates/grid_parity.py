"""Grid parity when prices rise (Nissen and Harfst)."""

from ...engine.arguments.glossary import GLOSSARY, TOTAL
from ...engine.arguments.meanings import TOTAL_CAPEX
from ..kit import style
from ..kit.book import Book
from ..kit.charts import Axis, ChartSeries, bars, curves
from ..kit.columns import Column, input_column, text_column, years
from ..kit.display import add_display
from ..kit.page import Page, if_valid
from ..kit.references import F
from ..kit.units import SHOWN, TO_SHOWN
from ..methods.closed_form import series_sum
from ..methods.yearly import LONGEST_TEMPLATE_LIFE, by_year

# The inputs that can differ by year, with the constants on which they open.
_BY_YEAR = {
    "opex": 300,
    "discount_rate": 0.06,
    "price_rise": 0.03,
    "opex_rise": 0.02,
    "degradation": 0.005,
}
_LCOE_MEASURES = [
    ("lcoe_per_kwh", "Traditional LCOE", "[cost]/[output]"),
    ("adjusted_per_kwh", "Price-adjusted LCOE", "[constant_cost]/[constant_value]"),
    ("tlcoe_per_kwh", "Total LCOE", "[cost]/[value]"),
]


def _add_inputs(page: Page) -> None:
    page.heading("The whole plant, and the grid")
    page.input(TOTAL_CAPEX, 20_000)
    page.input(GLOSSARY["energy"], 9000)
    page.input(GLOSSARY["life"].but(high=LONGEST_TEMPLATE_LIFE), 20)
    page.input(GLOSSARY["grid_price"], 0.22)
    page.heading("Each year (or vary these on the sheet By year)")
    for name, value in _BY_YEAR.items():
        page.input(GLOSSARY[name], value)


def _add_results(book: Book, page: Page) -> None:
    page.heading("Results")
    book.support.heading("Named results")
    for name, label, formula in _LCOE_MEASURES:
        book.support.result(name, label, formula, "per kWh", style.PER_KWH)
    page.price("Total LCOE", "[tlcoe_per_kwh]", "answer")
    page.result("net_present_value", "NPV", "SUM([yearly.present])-[capex]", TOTAL)
    page.result("break_even_rise", "Price rise that breaks even", "[rise]", "a year", style.PERCENT)
    page.row += 1
    labels = [label for _, label, _ in _LCOE_MEASURES]
    names = [name for name, _, _ in _LCOE_MEASURES]
    amounts = [if_valid(f"[{name}]*{TO_SHOWN}") for name in (*names, "grid_price")]
    verdicts = [F(f'IF([{name}]<[grid_price],"Yes","No")') for name in names]
    columns = [
        text_column("label", "Test", [*labels, "Grid price today"]),
        Column("value", "Amount", amounts, SHOWN, style.PRICE),
        Column("verdict", "Parity?", verdicts),
    ]
    page.table("tests", columns)
    page.put(page.row, 1, "Is the NPV positive?", "text")
    page.put(page.row, 3, F('IF([net_present_value]>0,"Yes","No")'))
    page.row += 2
    page.note(
        "The traditional LCOE assumes a constant price. The price-adjusted one (formula 7) uses the"
        " constant rates above. The Total LCOE (formula 8) uses each year's own."
    )


def _add_charts(page: Page) -> None:
    bars(
        page,
        "E5:K19",
        "Each measure against today's grid price",
        "tests.label",
        [ChartSeries("Amount", "tests.value", colour=style.LIGHT, colours={2: 0, 3: 1})],
        Axis(""),
        Axis(SHOWN, low=0),
        numbers=True,
    )
    curves(
        page,
        "E20:K35",
        "Running present value of the project",
        [ChartSeries("Running total", "whole.total", "whole.charted")],
        Axis("Year", low=0),
        Axis(TOTAL, "#,##0"),
    )


def _add_front(book: Book) -> None:
    page = book.page(
        "Parity",
        "Grid parity when prices rise",
        "Compare each measure with today's grid price. Only the Total LCOE always agrees with the"
        " NPV (Nissen and Harfst).",
        [28, 12, 12, 3, *[12] * 7],
    )
    _add_inputs(page)
    _add_results(book, page)
    page.heading("Units")
    add_display(book, page, "kWh")
    _add_charts(page)


def _add_inputs_by_year(book: Book) -> None:
    page = book.page(
        "By year",
        "Inputs that differ by year",
        "A blank cell takes the constant from the first sheet. A year's degradation lowers the next"
        " year's output.",
        [6, *[12] * 10],
    )
    own = [
        input_column(GLOSSARY[name], [], optional=True, name=f"{name}_by_year") for name in _BY_YEAR
    ]
    used = [
        Column(
            f"{name}_used",
            f"{GLOSSARY[name].label} in use",
            F(f"IF(ISBLANK([{name}]),{name},[{name}])"),  # the bare name is the constant
            column.unit,
            column.format,
        )
        for name, column in zip(_BY_YEAR, own, strict=True)
    ]
    by_year(page, "given", [years(LONGEST_TEMPLATE_LIFE, 1), *own, *used], last="life")


def _add_sums(page: Page) -> None:
    page.heading("Present values")
    for key, label, formula in (
        ("cost", "Cost", "[capex]+SUMPRODUCT([yearly.spent],[yearly.discount])"),
        ("output", "Energy, kWh", "SUMPRODUCT([yearly.output],[yearly.discount])"),
        (
            "value",
            "Energy weighted by price, kWh",
            "SUMPRODUCT([yearly.output],[yearly.prices],[yearly.discount])",
        ),
    ):
        page.figure(key, label, F(formula))
    page.heading("At constant rates (formula 7)")
    for key, label, formula in (
        ("cost_ratio", "Yearly ratio of discounted cost", "(1+[opex_rise])/(1+[discount_rate])"),
        (
            "value_ratio",
            "Yearly ratio of discounted value",
            "(1+[price_rise])*(1-[degradation])/(1+[discount_rate])",
        ),
        ("constant_cost", "Cost", f"[capex]+[opex]*{series_sum('[cost_ratio]', '[life]')}"),
        (
            "constant_value",
            "Energy weighted by price, kWh",
            f"[energy]*{series_sum('[value_ratio]', '[life]')}/(1-[degradation])",
        ),
    ):
        page.figure(key, label, F(formula), format=style.FACTOR if "ratio" in key else style.MONEY)


def _add_break_even_rise(page: Page) -> None:
    """A rise in price acts as a negative discount rate, and so IRR can find it."""
    page.heading("The price rise that breaks even")
    page.figure(
        "duration",
        "Mean year of discounted energy",
        F("SUMPRODUCT([yearly.year],[yearly.output],[yearly.discount])/[output]"),
    )
    page.figure(
        "start",
        "First guess of the IRR",
        F("([grid_price]*[output]/[cost])^(1/[duration])-1"),
        format=style.PERCENT,
    )
    page.figure(
        "rise",
        "Price rise",
        F('IFERROR(1/(1+IRR([whole.flow],[start]))-1,"n/a")'),
        format=style.PERCENT,
    )


def _add_workings(book: Book) -> None:
    def compound(key: str, label: str, step: str) -> Column:
        return Column(key, label, F(f"[{key}-1]*{step}"), "factor", style.FACTOR, first=F(step))

    page = book.page(
        "Workings",
        "Workings",
        "Prices and operating cost have risen once by year 1. Output first degrades in year 2.",
        [6, 8, *[11.5] * 10],
    )
    columns = [
        years(LONGEST_TEMPLATE_LIFE, 1),
        Column("running", "Running", F("--([year]<=[life])"), "flag", style.BIG),
        compound("discount", "Discount factor", "(1+[given.discount_rate_used@])^-1"),
        compound("prices", "Price index", "(1+[given.price_rise_used@])"),
        compound("costs", "Cost index", "(1+[given.opex_rise_used@])"),
        compound("kept", "Output left after the year", "(1-[given.degradation_used@])"),
        Column(
            "output",
            "Energy",
            F("[running]*[energy]*[kept-1]"),
            "kWh",
            style.BIG,
            first=F("[energy]"),
        ),
        Column("spent", "Operating cost", F("[running]*[given.opex_used@]*[costs]"), TOTAL),
        Column(
            "present",
            "Present net saving",
            F("([output]*[grid_price]*[prices]-[spent])*[discount]"),
            TOTAL,
        ),
        Column(
            "total",
            "Running total",
            F("[total-1]+[present]"),
            TOTAL,
            first=F("[present]-[capex]"),
        ),
    ]
    by_year(page, "yearly", columns, "life")


def _add_flows_from_year_0(book: Book) -> None:
    rows = range(LONGEST_TEMPLATE_LIFE)
    flows = [F(f"[grid_price]*[yearly.output@{row}]*[yearly.discount@{row}]") for row in rows]
    totals = [F(f"[yearly.total@{row}]") for row in rows]
    columns = [
        years(LONGEST_TEMPLATE_LIFE),
        Column("charted", "Year charted", F("MIN([year],[life])"), format=style.WHOLE),
        Column("total", "Running total", [F("-[capex]"), *totals], TOTAL),
        Column("flow", "Flows for the rise: cost, then value", [F("-[cost]"), *flows], TOTAL),
    ]
    book.backing.heading("From year 0", len(columns))
    book.backing.table("whole", columns)


def build(book: Book) -> None:
    _add_front(book)
    _add_inputs_by_year(book)
    _add_workings(book)
    _add_sums(book.support)
    _add_break_even_rise(book.support)
    _add_flows_from_year_0(book)
    book.check_equal(
        "The NPV is the margin over the Total LCOE times the weighted energy",
        "the NPV does not follow from the Total LCOE",
        "[net_present_value]",
        "([grid_price]-[tlcoe_per_kwh])*[value]",
        "[cost]",
    )
    overridden = "+".join(f"COUNT([{name}_by_year])" for name in _BY_YEAR)
    book.check(
        "With constant rates, formulas 7 and 8 agree",
        "formulas 7 and 8 differ, though the rates are constant",
        f"OR({overridden}>0,ABS([adjusted_per_kwh]-[tlcoe_per_kwh])<=[tolerance]*ABS([tlcoe_per_kwh]))",
    )
