"""The paper's Figure 5: the LCOE as modules follow the learning curve and BoS cost falls."""

from ....engine.arguments.glossary import GLOSSARY
from ....engine.arguments.quantity import FRACTION, Quantity
from ...kit import style
from ...kit.book import Book
from ...kit.charts import Axis, Series, curves
from ...kit.columns import Column, input_column
from ...kit.page import Page
from ...kit.references import F
from .paper import NO_INCENTIVES
from .scenarios import COMMERCIAL, GAS, UTILITY, preset, system_price

_FIRST_YEAR, _LAST_YEAR = 2011, 2040
_LINES = {
    "utility": ("Utility silicon", UTILITY, {}, "gas"),
    "commercial": ("Commercial silicon", COMMERCIAL, {}, "retail"),
    "unsubsidised": ("Commercial, no subsidies", COMMERCIAL, NO_INCENTIVES, "retail"),
}


def _capacity(name: str, label: str) -> Quantity:
    return Quantity(name, label, "GW", "Cumulative installed capacity of the world.", 0, above=True)


def _year(name: str, label: str, last: int) -> Quantity:
    return Quantity(
        name, label, "year", f"From {_FIRST_YEAR + 1} to {last}.", _FIRST_YEAR + 1, last, whole=True
    )


def _inputs(page: Page) -> None:
    page.heading("Inputs")
    page.input(_year("horizon", "Last year shown", _LAST_YEAR), 2020)
    page.input(_capacity("start_capacity", f"Capacity in {_FIRST_YEAR}"), 63)
    page.input(_capacity("target_capacity", "Capacity in the target year"), 330)
    page.input(_year("target_year", "Target year", 2100), 2020)
    page.input(GLOSSARY["learning_rate"].but(label="Module learning rate"), 0.2)
    page.input(
        Quantity(
            "bos_decline", "Yearly fall in BoS price", FRACTION, "A constant share.", -0.5, 0.5
        ),
        0.07,
    )
    fit = "Of the fit price = a · watts^-b."
    page.input(Quantity("curve_constant", "Historic curve: a", "per W", fit, 0, above=True), 5066.9)
    page.input(Quantity("curve_exponent", "Historic curve: b", "", fit, 0, 1), 0.331)
    price = "ROUND([curve_constant]*([start_capacity]*[watts_per_gw])^-[curve_exponent],2)"
    page.figure("sustainable_price", "Sustainable module price", F(price), "per W")
    page.book.require(
        "The target capacity must be at least the starting one",
        "[target_capacity]>=[start_capacity]",
    )


def add_projection(book: Book, cases: list[tuple[str, dict[str, str]]]) -> None:
    page = book.page(
        "Projection",
        "Projected LCOE of crystalline silicon",
        f"The paper's outlook from {_FIRST_YEAR} (Figure 5), in that year's US dollars. It is not a"
        " forecast from today.",
        [26, 10, 10, *[11] * 7],
    )
    page.currency = "$"
    _inputs(page)
    count = _LAST_YEAR - _FIRST_YEAR + 1
    page.heading("First year of parity")
    for key, (label, _, _, benchmark) in _LINES.items():
        first = f"INDEX([aside.year],MATCH(1,[aside.{key}_parity],0))"
        page.result(
            f"{key}_parity_year",
            label,
            f'IFERROR({first},"not by then")',
            f"with {benchmark}",
            style.WHOLE,
        )
    page.row += 1
    page.note(
        "The yearly capacities of the paper's Figure 4 are not available, so capacity follows a"
        " straight line. Type your own in the table.",
    )
    line = (
        "[start_capacity]+([target_capacity]-[start_capacity])"
        "*([aside.year@]-[outlook.calendar@0])/([target_year]-[outlook.calendar@0])"
    )
    book.backing.heading("The projection", 5)
    helpers = [
        Column("calendar", "Year", F("[outlook.calendar@]"), format=style.WHOLE),
        Column("year", "Year charted", F("MIN([calendar],[horizon])"), format=style.WHOLE),
    ]
    columns = [
        Column("calendar", "Year", range(_FIRST_YEAR, _LAST_YEAR + 1), format=style.WHOLE),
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
    flags = []
    for key, (label, scenario, changes, benchmark) in _LINES.items():
        # The LCOE is linear in the system price, so one case with a price of 1 gives every year.
        case = len(cases)
        cases.append(
            (f"Projection: {label}, at 1 per kW", preset(scenario) | changes | {"capex": "1"})
        )
        capex = system_price("[module]", f"[bos]*[bos_price_{scenario}]")
        lcoe = f"([cases.total@{case}]+({capex}-1)*[cases.capital_part@{case}])*[cents]"
        columns.append(Column(key, label, F(lcoe), "¢ per kWh"))
        flags.append(
            Column(
                f"{key}_parity",
                f"Parity: {label.lower()}",
                F(f"--([outlook.{key}@]<=[outlook.{benchmark}@])"),
                "flag",
                style.BIG,
            )
        )
    cases.append(("Projection: natural gas", preset(GAS)))
    columns += [
        Column("gas", "Natural gas", F(f"[cases.total@{len(cases) - 1}]*[cents]"), "¢ per kWh"),
        Column("retail", "Retail price", F(f"[grid_price_{COMMERCIAL}]*[cents]"), "¢ per kWh"),
    ]
    page.move(26)
    body = page.table("outlook", columns, count)
    page.blank(body, f"$A{body.top}>horizon")
    book.backing.table("aside", helpers + flags, count)
    series = [Series(label, f"outlook.{key}", "aside.year") for key, (label, *_) in _LINES.items()]
    series += [
        Series("Natural gas", "outlook.gas", "aside.year", "dashed", colour=5),
        Series("Retail price", "outlook.retail", "aside.year", "dashed", colour=4),
    ]
    curves(
        page,
        "D5:J24",
        "Projected LCOE and its benchmarks",
        series,
        Axis("Year", "0", low=_FIRST_YEAR),
        Axis("¢ per kWh", "0"),
    )
