"""The paper's Figure 5: the LCOE as modules follow the learning curve and BoS cost falls."""

from typing import NamedTuple

from ....engine.arguments.glossary import GLOSSARY
from ....engine.arguments.quantity import FRACTION, Quantity
from ...kit import style
from ...kit.book import Book
from ...kit.charts import Axis, ChartSeries, curves
from ...kit.columns import Column, input_column
from ...kit.page import Page
from ...kit.references import F
from .paper import NO_INCENTIVES
from .scenarios import (
    COMMERCIAL_SCENARIO,
    GAS_SCENARIO,
    UTILITY_SCENARIO,
    CaseList,
    preset,
    system_price,
)

_BASE_YEAR = 2011
_FARTHEST_YEAR = 2040


class _Outlook(NamedTuple):
    """A line of the figure: a scenario, changes to it, and the key of the price it is to meet."""

    label: str
    scenario: int
    changes: dict[str, str]
    benchmark: str


_OUTLOOKS = {
    "utility": _Outlook("Utility silicon", UTILITY_SCENARIO, {}, "gas"),
    "commercial": _Outlook("Commercial silicon", COMMERCIAL_SCENARIO, {}, "retail"),
    "unsubsidised": _Outlook(
        "Commercial, no subsidies", COMMERCIAL_SCENARIO, NO_INCENTIVES, "retail"
    ),
}


def _capacity(name: str, label: str) -> Quantity:
    return Quantity(
        name, label, "GW", "Cumulative installed capacity of the world.", low=0, above=True
    )


def _year(name: str, label: str, last: int) -> Quantity:
    return Quantity(
        name, label, "year", f"From {_BASE_YEAR + 1} to {last}.", _BASE_YEAR + 1, last, whole=True
    )


def _add_inputs(page: Page) -> None:
    page.heading("Inputs")
    page.input(_year("horizon", "Last year shown", _FARTHEST_YEAR), 2020)
    page.input(_capacity("start_capacity", f"Capacity in {_BASE_YEAR}"), 63)
    page.input(_capacity("target_capacity", "Capacity in the target year"), 330)
    page.input(_year("target_year", "Target year", 2100), 2020)
    page.input(GLOSSARY["learning_rate"].but(label="Module learning rate"), 0.2)
    page.input(
        Quantity(
            "bos_decline",
            "Yearly fall in BoS price",
            FRACTION,
            "A constant share.",
            low=-0.5,
            high=0.5,
        ),
        0.07,
    )
    fit = "Of the fit price = a · watts^-b."
    page.input(
        Quantity("curve_constant", "Historic curve: a", "per W", fit, low=0, above=True), 5066.9
    )
    page.input(Quantity("curve_exponent", "Historic curve: b", "", fit, low=0, high=1), 0.331)
    price = "ROUND([curve_constant]*([start_capacity]*[watts_per_gw])^-[curve_exponent],2)"
    page.figure("sustainable_price", "Sustainable module price", F(price), "per W")
    page.book.require(
        "The target capacity must be at least the starting one",
        "[target_capacity]>=[start_capacity]",
    )


def _add_parity_years(page: Page) -> None:
    page.heading("First year of parity")
    for key, outlook in _OUTLOOKS.items():
        first = f"INDEX([aside.year],MATCH(1,[aside.{key}_parity],0))"
        page.result(
            f"{key}_parity_year",
            outlook.label,
            f'IFERROR({first},"not by then")',
            f"with {outlook.benchmark}",
            style.WHOLE,
        )
    page.row += 1
    page.note(
        "The yearly capacities of the paper's Figure 4 are not available, so capacity follows a"
        " straight line. Type your own in the table.",
    )


def _price_columns() -> list[Column]:
    """The world's capacity in each year, and the prices of modules and of the other parts."""
    line = (
        "[start_capacity]+([target_capacity]-[start_capacity])"
        "*([aside.year@]-[outlook.calendar@0])/([target_year]-[outlook.calendar@0])"
    )
    return [
        Column("calendar", "Year", range(_BASE_YEAR, _FARTHEST_YEAR + 1), format=style.WHOLE),
        input_column(
            _capacity("capacities", "Your capacity"),
            [],
            optional=True,
            name="capacities",
            format="#,##0",
        ),
        Column(
            "capacity",
            "Capacity",
            F(
                f"IF([calendar]<=[horizon],IF(ISBLANK([capacities]),{line},[capacities]),[capacity-1])"
            ),
            "GW",
            style.BIG,
            first=F("IF(ISBLANK([capacities]),[start_capacity],[capacities])"),
        ),
        Column(
            "module",
            "Module price",
            F("[sustainable_price]*(1-[learning_rate])^LOG([capacity]/[start_capacity],2)"),
            "per W",
        ),
        Column(
            "bos",
            "BoS price index",
            F("(1-[bos_decline])^([aside.year@]-[outlook.calendar@0])"),
            "factor",
            style.RATIO,
        ),
    ]


def _lcoe_columns(cases: CaseList) -> list[Column]:
    """The LCOE of each outlook, and the two benchmarks. It adds the cases that they need."""
    columns = []
    for key, (label, scenario, changes, _) in _OUTLOOKS.items():
        # The LCOE is linear in the system price, so one case with a price of 1 gives every year.
        case = len(cases)
        cases.append(
            (f"Projection: {label}, at 1 per kW", preset(scenario) | changes | {"capex": "1"})
        )
        capex = system_price("[module]", f"[bos]*[bos_price_{scenario}]")
        lcoe = f"([cases.total@{case}]+({capex}-1)*[cases.capital_part@{case}])*[cents]"
        columns.append(Column(key, label, F(lcoe), "¢ per kWh"))
    cases.append(("Projection: natural gas", preset(GAS_SCENARIO)))
    columns += [
        Column("gas", "Natural gas", F(f"[cases.total@{len(cases) - 1}]*[cents]"), "¢ per kWh"),
        Column(
            "retail", "Retail price", F(f"[grid_price_{COMMERCIAL_SCENARIO}]*[cents]"), "¢ per kWh"
        ),
    ]
    return columns


def _parity_columns() -> list[Column]:
    columns = [
        Column("calendar", "Year", F("[outlook.calendar@]"), format=style.WHOLE),
        Column("year", "Year charted", F("MIN([calendar],[horizon])"), format=style.WHOLE),
    ]
    for key, outlook in _OUTLOOKS.items():
        label = f"Parity: {outlook.label.lower()}"
        is_met = F(f"--([outlook.{key}@]<=[outlook.{outlook.benchmark}@])")
        columns.append(Column(f"{key}_parity", label, is_met, "flag", style.BIG))
    return columns


def add_projection(book: Book, cases: CaseList) -> None:
    page = book.page(
        "Projection",
        "Projected LCOE of crystalline silicon",
        f"The paper's outlook from {_BASE_YEAR} (Figure 5), in that year's US dollars. It is not a"
        " forecast from today.",
        [26, 10, 10, *[11] * 7],
    )
    page.currency = "$"
    _add_inputs(page)
    _add_parity_years(page)
    page.move(26)
    body = page.table("outlook", [*_price_columns(), *_lcoe_columns(cases)])
    page.blank(body, f"$A{body.top}>horizon")
    parity = _parity_columns()
    book.backing.heading("The projection", len(parity))
    book.backing.table("aside", parity, body.shape[0])
    series = [
        ChartSeries(each.label, f"outlook.{key}", "aside.year") for key, each in _OUTLOOKS.items()
    ]
    series += [
        ChartSeries("Natural gas", "outlook.gas", "aside.year", "dashed", colour=5),
        ChartSeries("Retail price", "outlook.retail", "aside.year", "dashed", colour=4),
    ]
    curves(
        page,
        "D5:J24",
        "Projected LCOE and its benchmarks",
        series,
        Axis("Year", "0", low=_BASE_YEAR),
        Axis("¢ per kWh", "0"),
    )
