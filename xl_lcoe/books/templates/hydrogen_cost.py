"""The levelized cost of hydrogen from electrolysis."""

from ...engine.arguments.glossary import GLOSSARY, HOURS_A_YEAR, KWH_A_MWH
from ...engine.arguments.quantity import Quantity
from ..kit import style
from ..kit.book import Book
from ..kit.charts import Axis, ChartSeries, bars, curves
from ..kit.columns import Column, text_column
from ..kit.display import add_display
from ..kit.page import Page, if_valid
from ..kit.references import F
from ..methods.ageing import GridEdge, add_argument_groups, add_grid, ageing_columns, check_npv
from ..methods.schedules import add_schedules
from ..methods.yearly import by_year, present_value

_EXAMPLE = {
    "capex": 1800,
    "capacity_factor": 0.6,
    "kwh_per_kg": 55,
    "electricity_price": 0.05,
    "discount_rate": 0.08,
    "life": 25,
    "fixed_om": 45,
    "variable_cost": 0.05,
    "degradation": 0.01,
    "stack_cost": 300,
    "stack_years": 9,
    "tax_rate": 0.25,
    "inflation": 0.02,
}
_INPUT_GROUPS = {
    "The electrolyser, for each kW that it takes": (
        "capex",
        "capacity_factor",
        "kwh_per_kg",
        "life",
        "discount_rate",
    ),
    "Running costs": ("electricity_price", "fixed_om", "variable_cost"),
    "Wear of the stack": ("degradation", "stack_cost", "stack_years"),
    "Tax": ("tax_rate", "depreciation", "inflation", "credit", "credit_years"),
}
_PARTS = {
    "Capital": "[capex]/[made]",
    "Stacks": "[stacks]/[made]",
    "Income tax": "[tax_rate]*([capex]+[stacks]-[deducted])/(1-[tax_rate])/[made]",
    "Fixed O&M": "[upkeep]/[made]",
    "Electricity": "[electricity_price]*[used]/[made]",
    "Other variable": "[variable_cost]",
    "Production credit": "-[credited]/(1-[tax_rate])/[made]",
}
_POWER_PRICES = (0, 0.02, 0.04, 0.06, 0.08, 0.1)
_PER_KG = "per kg"


def _add_inputs(book: Book, page: Page) -> None:
    add_argument_groups(page, "lcoh", _INPUT_GROUPS, _EXAMPLE)
    page.heading("Units")
    add_display(book, page, None)
    about = "33.33 is the lower heating value, and 39.41 the higher."
    heating_value = Quantity("heating_value", "Heating value", "kWh per kg", about, low=30, high=40)
    page.input(heating_value, 33.33)
    page.row += 1
    page.note(
        "Compression, storage and transport are left out. The credit is real, untaxed and used at"
        " once; its component is the taxed revenue that it replaces. The plant runs on after the"
        " credit, even at a loss."
    )


def _add_results(page: Page) -> None:
    page.heading("Results")
    page.result("lcoh_per_kg", "LCOH", "+".join(_PARTS.values()), _PER_KG, look="answer")
    per_mwh = f"*{KWH_A_MWH}/[heating_value]"
    page.result("lcoh_per_mwh", "As energy", f"[lcoh_per_kg]{per_mwh}", "per MWh")
    page.row += 1
    values = [if_valid(formula) for formula in (*_PARTS.values(), "[lcoh_per_kg]")]
    columns = [
        text_column("label", "Component", [*_PARTS, "LCOH"]),
        Column("value", "By mass", values, _PER_KG),
        Column("energy", "As energy", F(f"[value]{per_mwh}"), "per MWh"),
    ]
    page.table("parts", columns, total=len(_PARTS))
    series = [ChartSeries("Amount", "parts.value", colour=style.LIGHT, colours={len(_PARTS): 0})]
    title = "The LCOH and its components"
    bars(page, "E20:I37", title, "parts.label", series, Axis(""), Axis(_PER_KG), numbers=True)


def _add_front(book: Book) -> None:
    page = book.page(
        "Hydrogen",
        "Levelized cost of hydrogen",
        "The constant real price at the plant's gate at which the after-tax NPV is zero.",
        [26, 11, 16, 2, 24, 14, 15, *[13] * 2],
    )
    costs = {name: _EXAMPLE[name] for name in ("capex", "kwh_per_kg")}
    page.while_example("This electrolyser is illustrative.", costs)
    _add_inputs(book, page)
    page.move(5, 5)
    _add_results(page)


def _add_running_hours(book: Book) -> None:
    page = book.page(
        "Running hours",
        "LCOH against running hours and the price of power",
        "With the other inputs as they are: a stack lasts the same years however much it runs.",
        [16, *[13] * 6],
    )
    page.put(5, 1, "Shown in", "text")
    page.put(5, 2, _PER_KG, "aside")
    page.row = 6
    standing = "+".join(_PARTS[part] for part in ("Capital", "Stacks", "Income tax", "Fixed O&M"))

    def lcoh(hours: str, price: str) -> str:
        spread = f"({standing})*{HOURS_A_YEAR}*[capacity_factor]/{hours}"
        return f"{spread}+{price}*[used]/[made]+[variable_cost]+{_PARTS['Production credit']}"

    about = "Full-load hours a year."
    hours = Quantity("grid_running_hours", "Hours a year", "kWh", about, low=1, high=HOURS_A_YEAR)
    prices = GLOSSARY["electricity_price"].but(name="grid_prices", label="Price of power, per kWh")
    down = GridEdge(hours, (2000, 3000, 4000, 5000, 6500, 8000))
    add_grid(page, down, GridEdge(prices, _POWER_PRICES), lcoh, style.MONEY)
    lines = [
        ChartSeries(f"Column {n + 1}", f"grid.{n}", "grid_running_hours", named_above=True)
        for n in range(len(_POWER_PRICES))
    ]
    title = "LCOH, with a line for each price of power"
    curves(page, "A15:G36", title, lines, Axis("Full-load hours a year", "#,##0"), Axis(_PER_KG))


def _shares(first: str, last: str) -> str:
    """The schedule's shares from one of its years to another."""
    column = "INDEX([all_shares],0,MATCH([depreciation],[schedule_names],0))"
    return f'SUMIFS({column},[schedules.year],">="&{first},[schedules.year],"<="&{last})'


def _nominal_depreciation() -> str:
    """Each purchase at the prices of its year, times the share of its schedule that falls now.

    The year of purchase takes the schedule's years 0 and 1, and the last year all that is left.
    """
    bought = "[yearly.stack]*(1+[inflation])^[yearly.year]+[capex]*([yearly.year]=1)"
    age = "[year]-[yearly.year]"
    share = _shares(f"({age}+({age}>0))", f"({age}+1+99*([year]=[life]))")
    return f"SUMPRODUCT(({bought})*([yearly.year]<=[year]),{share})"


def _add_cash_flow(book: Book) -> None:
    page = book.page(
        "Cash flow",
        "After-tax cash flow when selling at the LCOH",
        "For 1 kW, in real money. What is not yet depreciated is deducted in the last year.",
        [6, 8, 6, *[11] * 11],
    )
    columns = ageing_columns("stack_years")
    made = F(f"[running]*{HOURS_A_YEAR}*[capacity_factor]/[kwh_per_kg]")
    columns += [
        Column("made", "Hydrogen", made, "kg"),
        Column(
            "used",
            "Electricity",
            F("[made]*[kwh_per_kg]*(1+[degradation])^[age]"),
            "kWh",
            style.BIG,
        ),
    ]
    nominal = _nominal_depreciation()
    for key, label, formula in (
        ("capital", "Capital", "[capex]*([year]=0)"),
        ("stack", "New stack", "[running]*[stack_cost]*([age]=0)*([year]>1)"),
        (
            "costs",
            "Running costs",
            "[running]*[fixed_om]+[made]*[variable_cost]+[used]*[electricity_price]",
        ),
        ("revenue", "Revenue", "[made]*[lcoh_per_kg]"),
        ("written_off", "Depreciation", f"[running]*{nominal}/(1+[inflation])^[year]"),
        ("tax", "Income tax", "[tax_rate]*([revenue]-[costs]-[written_off])"),
        ("credits", "Production credit", "[made]*[credit]*([year]<=[credit_years])"),
        ("flow", "Cash flow", "[revenue]-[capital]-[stack]-[costs]-[tax]+[credits]"),
    ):
        columns.append(Column(key, label, F(formula), "per kW"))
    by_year(page, "yearly", columns, last="life")


def _add_present_values(book: Book) -> None:
    book.support.heading("Present values, for 1 kW")
    for key, label, formula, unit in (
        ("made", "Hydrogen", present_value("made"), "kg"),
        ("used", "Electricity", present_value("used"), "kWh"),
        ("stacks", "New stacks", present_value("stack"), "per kW"),
        ("upkeep", "Fixed O&M", f"[fixed_om]*{present_value('running')}", "per kW"),
        ("deducted", "Depreciation", present_value("written_off"), "per kW"),
        ("credited", "Production credit", present_value("credits"), "per kW"),
    ):
        book.support.figure(key, label, F(formula), unit)


def build(book: Book) -> None:
    _add_front(book)
    _add_running_hours(book)
    _add_cash_flow(book)
    _add_present_values(book)
    check_npv(book, "LCOH")
    add_schedules(book)
    book.doubts.add(
        "stack_cost",
        "Stack cost is not counted while Stack years is 0",
        "([stack_cost]>0)*([stack_years]=0)",
    )
