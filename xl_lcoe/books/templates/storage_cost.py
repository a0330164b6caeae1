"""The levelized cost of storage."""

from ...engine.arguments.glossary import GLOSSARY, HOURS_A_YEAR
from ...xlsx.cells import letters
from ..kit import style
from ..kit.book import Book
from ..kit.charts import Axis, ChartSeries, bars, curves
from ..kit.columns import Column, text_column
from ..kit.display import add_display
from ..kit.page import Page, if_valid
from ..kit.references import F
from ..kit.units import SHOWN, TO_SHOWN
from ..methods.ageing import GridEdge, add_argument_groups, add_grid, ageing_columns, check_npv
from ..methods.yearly import by_year, present_value

_EXAMPLE = {
    "power_cost": 300,
    "energy_cost": 200,
    "hours": 4,
    "cycles": 365,
    "efficiency": 0.86,
    "charging_price": 0.03,
    "discount_rate": 0.07,
    "life": 20,
    "fixed_om": 20,
    "degradation": 0.02,
    "depth": 0.9,
    "replacement_cost": 80,
    "replacement_years": 10,
}
_INPUT_GROUPS = {
    "The store": ("hours", "cycles", "efficiency", "depth", "life"),
    "Costs": (
        "power_cost",
        "energy_cost",
        "fixed_om",
        "variable_cost",
        "charging_price",
        "discount_rate",
    ),
    "Wear and replacement": ("degradation", "replacement_cost", "replacement_years"),
}
_PARTS = {
    "Power": "[power_cost]/[delivered]",
    "Energy capacity": "[energy_cost]*[hours]/[delivered]",
    "Replacements": "[renewed]/[delivered]",
    "O&M": "[upkeep]/[delivered]+[variable_cost]",
    "Charging": "[charging_price]",
    "Losses": "[charging_price]*(1/[efficiency]-1)",
}
_CYCLES = (100, 200, 365, 500, 730)
_TOO_BUSY = f"Charging and discharging take more than the {HOURS_A_YEAR:,} hours of a year"


def _is_too_busy(hours: str, cycles: str, depth: str, efficiency: str) -> str:
    return f"{hours}*{depth}*{cycles}*(1+1/{efficiency})>{HOURS_A_YEAR}"


def _add_inputs(book: Book, page: Page) -> None:
    add_argument_groups(page, "lcos", _INPUT_GROUPS, _EXAMPLE)
    page.heading("Units")
    add_display(book, page)
    page.row += 1
    page.note(
        "The cycles are taken as given: nothing here says that the market will call for them."
    )


def _add_results(page: Page) -> None:
    page.heading("Results")
    page.price("LCOS", "[lcos_per_kwh]", "answer")
    page.price("Break-even spread", "[spread_per_kwh]", "result")
    page.note("The spread is the mean selling price that breaks even, less the charging price.")
    values = [
        if_valid(f"({formula})*{TO_SHOWN}") for formula in (*_PARTS.values(), "[lcos_per_kwh]")
    ]
    labels = text_column("label", "Component", [*_PARTS, "LCOS"])
    page.table(
        "parts", [labels, Column("value", "Amount", values, SHOWN, style.PRICE)], total=len(_PARTS)
    )
    series = [ChartSeries("Amount", "parts.value", colour=style.LIGHT, colours={len(_PARTS): 0})]
    title = "The LCOS and its components"
    bars(page, "E20:I36", title, "parts.label", series, Axis(""), Axis(SHOWN), numbers=True)


def _add_rules(book: Book) -> None:
    book.require(
        "The hours of discharge must fit into a year", f"[hours]*[depth]*[cycles]<={HOURS_A_YEAR}"
    )
    is_too_busy = _is_too_busy("[hours]", "[cycles]", "[depth]", "[efficiency]")
    book.doubts.add("cycles", f"{_TOO_BUSY}: are there too many cycles?", f"--({is_too_busy})")
    book.doubts.add(
        "replacement_cost",
        "Replacement cost is not counted while Replacement years is 0",
        "([replacement_cost]>0)*([replacement_years]=0)",
    )


def _add_front(book: Book) -> None:
    page = book.page(
        "Storage",
        "Levelized cost of storage",
        "Real and before tax, for each kWh delivered.",
        [26, 11, 20, 2, 28, 14, 15, *[19] * 2],
    )
    costs = {name: _EXAMPLE[name] for name in ("power_cost", "energy_cost")}
    page.while_example("This battery is illustrative.", costs)
    _add_inputs(book, page)
    page.move(5, 5)
    _add_results(page)
    _add_rules(book)


def _add_durations(book: Book) -> None:
    page = book.page(
        "Duration",
        "LCOS against duration and cycles",
        "With the other inputs as they are. A dash is more discharge than a year has hours for.",
        [16, *[14] * 5],
    )
    page.figure("", "Shown in", F("[shown_unit]"), format=style.GENERAL)

    def lcos(hours: str, cycles: str) -> str:
        cost = f"[power_cost]+[upkeep]+{hours}*([energy_cost]+[renewed]/[hours])"
        energy = f"[delivered]*{hours}/[hours]*{cycles}/[cycles]"
        total = f"({cost})/({energy})+[variable_cost]+[charging_price]/[efficiency]"
        return f'IF({hours}*[depth]*{cycles}>{HOURS_A_YEAR},"–",({total})*{TO_SHOWN})'

    duration = GLOSSARY["hours"].but(name="grid_hours", label="Duration, hours")
    down = GridEdge(duration, (1, 2, 4, 6, 8, 12))
    across = GridEdge(GLOSSARY["cycles"].but(name="grid_cycles"), _CYCLES)
    body = add_grid(page, down, across, lcos, style.PRICE)
    # A conditional format reads the edges by address, and the inputs by their defined names.
    hours = f"${letters(body.left - 1)}{body.top}"
    cycles = f"{letters(body.left)}${body.top - 1}"
    page.colour(body, _is_too_busy(hours, cycles, "depth", "efficiency"), style.AMBER)
    page.note(f"In amber: {_TOO_BUSY.lower()}. The chart shows those too.", body.right)
    _chart_durations(book, page, len(down.values))


def _chart_durations(book: Book, page: Page, rows: int) -> None:
    # A line would be drawn through a dash as through 0, and stops at #N/A.
    drawn = [
        Column(
            f"line{n}",
            F(f"INDEX([grid_cycles],{n + 1})"),
            F(f"IF(ISNUMBER([grid.{n}@]),[grid.{n}@],NA())"),
        )
        for n in range(len(_CYCLES))
    ]
    book.backing.heading("The lines of the chart on Duration", len(drawn))
    book.backing.table("drawn", drawn, rows)
    lines = [
        ChartSeries(f"Column {n + 1}", f"drawn.line{n}", "grid_hours", named_above=True)
        for n in range(len(_CYCLES))
    ]
    curves(
        page,
        "A16:F37",
        "LCOS, with a line for each number of cycles a year",
        lines,
        Axis("Hours", low=0),
        Axis(SHOWN),
    )


def _add_cash_flow(book: Book) -> None:
    page = book.page(
        "Cash flow",
        "Cash flow when selling at the LCOS",
        "For 1 kW, in real money. Capital is spent at year 0; all else falls at the end of a year.",
        [6, *[13] * 9],
    )
    is_due = "([age]=[replacement_years]-1)*([year]<[life])"
    columns = ageing_columns("replacement_years")
    energy = F("[running]*[hours]*[depth]*[cycles]*(1-[degradation])^[age]")
    columns.append(Column("energy", "Delivered", energy, "kWh", style.BIG))
    for key, label, formula in (
        ("capital", "Capital", "([power_cost]+[energy_cost]*[hours])*([year]=0)"),
        ("replaced", "Replacement", f"[running]*[replacement_cost]*[hours]*{is_due}"),
        ("upkeep", "O&M", "[running]*[fixed_om]+[variable_cost]*[energy]"),
        ("charging", "Charging", "[energy]/[efficiency]*[charging_price]"),
        ("flow", "Cash flow", "[energy]*[lcos_per_kwh]-[capital]-[replaced]-[upkeep]-[charging]"),
    ):
        columns.append(Column(key, label, F(formula), "per kW"))
    by_year(page, "yearly", columns, last="life")


def _add_support(support: Page) -> None:
    support.heading("Present values, for 1 kW")
    support.figure("delivered", "Energy delivered", F(present_value("energy")), "kWh", style.BIG)
    support.figure("renewed", "Replacements", F(present_value("replaced")), "per kW")
    support.figure("upkeep", "Fixed O&M", F(f"[fixed_om]*{present_value('running')}"), "per kW")
    support.heading("Named results")
    support.result("lcos_per_kwh", "LCOS", "+".join(_PARTS.values()), "per kWh", "0.00000")
    spread = "[lcos_per_kwh]-[charging_price]"
    support.result("spread_per_kwh", "Break-even spread", spread, "per kWh", "0.00000")


def build(book: Book) -> None:
    _add_front(book)
    _add_durations(book)
    _add_cash_flow(book)
    _add_support(book.support)
    check_npv(book, "LCOS")
