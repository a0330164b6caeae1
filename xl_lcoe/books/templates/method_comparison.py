"""One plant under every definition of the LCOE, and Dell'Olio's ten plants."""

from typing import NamedTuple

from ...engine.arguments.glossary import GLOSSARY
from ...inputs.words.meanings import VARIANTS
from ..kit import style
from ..kit.book import Book
from ..kit.charts import Axis, ChartSeries, bars
from ..kit.columns import Column, input_column, text_column
from ..kit.display import add_display
from ..kit.page import RARELY_USED, Page
from ..kit.references import F
from ..kit.units import SHOWN, TO_SHOWN
from ..methods.closed_form import LAST_YEAR_OF_LIFE, building_factor, life_sum
from ..methods.plant import add_cash_flow, add_inputs, add_workings
from ..methods.plant.inputs import TAX_INPUTS, UTILITY_SILICON, other_inputs
from ..methods.schedules import add_schedules

_PLANT_INPUTS = (
    "capex",
    "capacity_factor",
    "life",
    "degradation",
    "fixed_om",
    "variable_cost",
    "discount_rate",
)
_TAX_AND_INFLATION = (*TAX_INPUTS, "inflation")  # in real money, inflation only erodes depreciation


class _Definition(NamedTuple):
    name: str
    label: str
    formula: str
    question: str
    is_break_even: str


_METHODS = [
    _Definition(
        "pre_tax",
        "Pre-tax",
        "[pre_tax_cost]/[present_energy]",
        "What constant price covers the costs, with no tax or credit?",
        "Yes, if untaxed",
    ),
    _Definition(
        "after_tax_price",
        "After-tax break-even",
        "[break_even]",
        "What constant price gives the owner an NPV of zero, after tax and credits?",
        "Yes",
    ),
    _Definition(
        "after_tax_cost",
        "After-tax cost",
        "[break_even]*(1-[tax_rate])",
        "What does a kWh cost net of tax relief? It ignores the tax on revenue.",
        "No",
    ),
    _Definition(
        "undiscounted",
        "Undiscounted energy",
        "[pre_tax_cost]/SUM([yearly.energy])",
        "What is the present pre-tax cost for each kWh ever made?",
        "No",
    ),
    _Definition(
        "price_adjusted",
        "Price-adjusted",
        "[pre_tax_cost]/[weighted_energy]",
        "What price today covers the pre-tax costs, if prices then rise?",
        "Yes, for a rising price",
    ),
    _Definition(
        "risk_free_cost",
        "Risk-free discounting",
        "[bond_cost]/SUM([yearly.energy])",
        "What does a kWh cost when the plant's bond is valued at the risk-free rate?",
        "No",
    ),
    _Definition(
        "with_external",
        "With external costs",
        "[break_even]+[external_cost]",
        "What price would break even if the owner paid for the harm to others?",
        "Only if charged",
    ),
]
# Dell'Olio's Table 1, from Fraunhofer ISE (2024): the inputs below, then both results in cents.
_TEN_PLANTS_INPUTS = (
    "capex",
    "fixed_om",
    "variable_cost",
    "life",
    "discount_rate",
    "degradation",
    "full_load_hours",
)
_TEN_PLANTS = [
    ("PV, 25 kW, 1,380 h", 1000, 26, 0, 30, 0.051, 0.0025, 1380, 6.86, 3.51),
    ("PV, 25 kW, 1,680 h", 1000, 26, 0, 30, 0.051, 0.0025, 1680, 5.63, 2.88),
    ("PV, 25 kW, 1,790 h", 1000, 26, 0, 30, 0.051, 0.0025, 1790, 5.29, 2.70),
    ("PV, 1.5 MW, 1,380 h", 700, 13.3, 0, 30, 0.054, 0.0025, 1380, 4.55, 2.25),
    ("PV, 1.5 MW, 1,680 h", 700, 13.3, 0, 30, 0.054, 0.0025, 1680, 3.74, 1.85),
    ("PV, 1.5 MW, 1,790 h", 700, 13.3, 0, 30, 0.054, 0.0025, 1790, 3.51, 1.73),
    ("Wind onshore", 1300, 39, 0.008, 25, 0.07, 0, 3000, 5.82, 2.71),
    ("Wind offshore", 2200, 70, 0.008, 25, 0.054, 0, 4000, 6.61, 3.58),
    ("Wind onshore bis", 1300, 32, 0.007, 25, 0.07, 0, 3000, 5.49, 2.56),
    ("Wind offshore bis", 2200, 39, 0.008, 25, 0.054, 0, 4000, 5.84, 3.16),
]


def _add_inputs(book: Book, page: Page) -> None:
    page.heading("The plant")
    add_inputs(page, UTILITY_SILICON, names=_PLANT_INPUTS)
    page.heading("Tax")
    add_inputs(page, UTILITY_SILICON, names=_TAX_AND_INFLATION)
    page.heading("Used by one method each, in real terms")
    page.input(GLOSSARY["price_rise"], 0.02)
    page.input(GLOSSARY["risk_free"], 0.03)
    page.input(GLOSSARY["borrowing_rate"], 0.08)
    page.input(
        VARIANTS["external_cost"].quantity.but(
            help="Harm to others; the textbook's figure for PV."
        ),
        0.0033,
    )
    page.heading("Units")
    add_display(book, page)
    page.heading(RARELY_USED)
    add_inputs(page, UTILITY_SILICON, names=other_inputs(*_PLANT_INPUTS, *_TAX_AND_INFLATION))


def _add_support(page: Page) -> None:
    page.heading("The methods, for 1 kW")
    borrowed = building_factor("[borrowing_rate]")
    costs = "[yearly.fixed]+[yearly.variable]+[yearly.replaced]"
    page.figure(
        "pre_tax_cost",
        "Present pre-tax cost",
        F(f"[capex]*[building]+SUMPRODUCT({costs},[yearly.discount])"),
        "per kW",
    )
    page.figure(
        "weighted_energy",
        "Energy weighted by price",
        F("SUMPRODUCT([yearly.energy],[yearly.discount],(1+[price_rise])^[yearly.year])"),
        "kWh",
    )
    page.figure(
        "prefunded",
        "Cost with O&M prefunded",
        F(f"[capex]*{borrowed}+SUMPRODUCT({costs},(1+[risk_free])^-[yearly.time])"),
        "per kW",
    )
    page.figure(
        "bond_cost",
        "Present cost of its bond",
        F(f"[prefunded]*((1+[borrowing_rate])/(1+[risk_free]))^{LAST_YEAR_OF_LIFE}"),
        "per kW",
    )
    page.heading("Named results")
    for method in _METHODS:
        page.result(
            f"{method.name}_per_kwh", method.label, method.formula, "per kWh", style.PER_KWH
        )


def _add_results(page: Page) -> None:
    shown = [F(f"[{method.name}_per_kwh]*{TO_SHOWN}") for method in _METHODS]
    columns = [
        text_column("label", "Method", [each.label for each in _METHODS]),
        Column("value", "Cost", shown, SHOWN, style.PRICE, look="result"),
        text_column("question", "The question it answers", [each.question for each in _METHODS]),
        text_column("verdict", "A break-even price?", [each.is_break_even for each in _METHODS]),
    ]
    page.table("methods", columns)
    bars(
        page,
        "E15:H35",
        "The same plant, seven figures",
        "methods.label",
        [ChartSeries("Cost", "methods.value")],
        Axis(""),
        Axis(SHOWN),
        sideways=True,
        numbers=True,
    )


def _add_front(book: Book) -> None:
    page = book.page(
        "Methods",
        "One plant under every definition",
        "The figures differ because the questions do. Only a break-even price can be set against a"
        " tariff.",
        [25, 11, 15, 2, 22, 13, 68, 21],
    )
    page.while_example(
        "The plant is Reichelstein and Yorston's utility silicon of 2011.", UTILITY_SILICON
    )
    _add_inputs(book, page)
    _add_support(book.support)
    page.move(5, 5)
    _add_results(page)


def _ten_plants_columns() -> list[Column]:
    names, *values, printed, printed_mod = zip(*_TEN_PLANTS, strict=True)
    columns = [text_column("name", "Plant", names)]
    columns += [
        input_column(VARIANTS[name].quantity, cells)
        for name, cells in zip(_TEN_PLANTS_INPUTS, values, strict=True)
    ]

    def summed(ratio: str) -> str:
        return life_sum(f"({ratio})", "[life]")

    columns += [
        Column(
            "energy",
            "Energy",
            F(f"[full_load_hours]*{summed('1-[degradation]')}"),
            "kWh",
            style.BIG,
        ),
        Column(
            "present",
            "Discounted energy",
            F(f"[full_load_hours]*{summed('(1-[degradation])/(1+[discount_rate])')}"),
            "kWh",
            style.BIG,
        ),
        Column(
            "cost",
            "Present cost",
            F(f"[capex]+[fixed_om]*{summed('1/(1+[discount_rate])')}+[variable_cost]*[present]"),
            "per kW",
            style.BIG,
        ),
        Column(
            "usual",
            "LCOE",
            F("[cents]*[cost]/[present]"),
            "¢ per kWh",
            look="result",
            name="ten_plants_cents",
        ),
        Column("printed", "Printed", printed, "¢ per kWh"),
        Column(
            "modified",
            "Undiscounted energy",
            F("[cents]*[cost]/[energy]"),
            "¢ per kWh",
            look="result",
            name="ten_plants_modified_cents",
        ),
        Column("printed_mod", "Printed", printed_mod, "¢ per kWh"),
    ]
    return columns


def _add_ten_plants(book: Book) -> None:
    page = book.page(
        "Ten plants",
        "Dell'Olio's ten plants",
        "Euros of 2024, from Fraunhofer ISE. Leaving energy undiscounted about halves the figure,"
        " but no plant breaks even at it.",
        [20, *[12.5] * 14],
    )
    page.currency = "€"
    page.table("ten", _ten_plants_columns())
    series = [
        ChartSeries("LCOE", "ten.usual"),
        ChartSeries("With undiscounted energy", "ten.modified"),
    ]
    bars(
        page,
        "A18:O37",
        "LCOE with and without discounting the energy",
        "ten.name",
        series,
        Axis(""),
        Axis("¢ per kWh", "0"),
        numbers=True,
    )


def build(book: Book) -> None:
    _add_front(book)
    _add_ten_plants(book)
    add_cash_flow(book)
    add_workings(book)
    add_schedules(book)
