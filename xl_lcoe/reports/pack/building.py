"""Put the pack together, around its sheet Inputs."""

from collections.abc import Sequence

from ...books.kit import style
from ...books.kit.book import Book
from ...books.kit.charts import Axis, ChartSeries, curves
from ...books.kit.columns import Column
from ...books.kit.references import F
from ...books.kit.units import Money
from ...books.methods.plant import add_cash_flow, add_inputs, add_workings
from ...books.methods.schedules import add_schedules, last_year
from ...books.methods.variants import add_cases
from ...engine.arguments.glossary import GLOSSARY
from ...engine.arguments.plant import Plant
from ...engine.maths.levelized import lcoe_of
from ...inputs.plant_table import PlantTable, number_of
from ..method import add_method, add_source
from ..starting import from_file, new_report, schedules_of
from .break_even import add_break_even
from .bridge import add_bridge
from .risk import MonteCarloOptions, add_risk
from .summary import add_pack_summary
from .tornado import add_tornado, tornado_cases, tornado_inputs

_SPARE_YEARS = 10  # so that a reader can try a longer life
_FEWEST_YEARS_LAID_OUT = 30


def _last_year_laid_out(plant: Plant) -> int:
    end_of_depreciation = last_year([str(plant.depreciation)])
    wanted = max(int(plant.life) + _SPARE_YEARS, end_of_depreciation, _FEWEST_YEARS_LAID_OUT)
    return min(wanted, int(GLOSSARY["life"].high))


def _add_input_sheet(
    book: Book, plant: Plant, last: int, schedules: Sequence[str], price: float | None
) -> None:
    """The inputs, and below them a chart of how the plant pays itself back."""
    subtitle = "Change a yellow cell, and every sheet that is not a snapshot follows."
    page = book.page("Inputs", "Inputs", subtitle, [30, 14, 16, *[10] * 3])
    add_inputs(page, vars(plant), last, schedules)
    if price is not None:
        page.input(GLOSSARY["price"], price)

    # The spare years are all drawn at the last year in use, so that the line ends there.
    year = Column("year", "Year charted", F("MIN([flows.year@],[last_year])"), format=style.WHOLE)
    book.backing.heading("The running present value", 1)
    book.backing.table("charted", [year], last + 1)
    lines = [ChartSeries("Running present value", "flows.total", "charted.year")]
    title = "Running present value when selling at the LCOE"
    curves(page, "A30:F48", title, lines, Axis("Year", low=0), Axis("per kW", "#,##0"))


def _check_snapshots_are_current(book: Book, plant: Plant, price: float | None) -> None:
    """Add a check that fails once an edit has changed the LCOE or the price."""
    live_value = "[break_even]"
    if price is not None:
        live_value += f"+ABS([price]-({price:.17G}))"
    book.check_equal(
        "The inputs are as first written, so the snapshots and xl_lcoe's LCOE still hold",
        "an input has been edited, so the snapshots are out of date",
        live_value,
        f"{lcoe_of(plant):.17G}",
    )


def build_pack(
    table: PlantTable,
    chosen: str,
    *,
    price: float | None,
    versus: str | None,
    monte_carlo: MonteCarloOptions | None,
    money: Money,
) -> Book:
    """The pack on the plant `chosen`. That and `versus` are names, or numbers such as "#3"."""
    plant = table[chosen]
    name = table.names[number_of(table, chosen)]
    last = _last_year_laid_out(plant)
    schedules = [schedule for schedule in schedules_of(table) if last_year([schedule]) <= last]
    varied = tornado_inputs(plant)

    book = new_report(name, table, money)
    subtitle = f"Levelized cost of energy{from_file(table)}."
    add_pack_summary(book, name, subtitle, has_price=price is not None)
    _add_input_sheet(book, plant, last, schedules, price)
    add_tornado(book, varied)
    if price is not None:
        add_break_even(book, plant, price)
    if monte_carlo is not None:
        add_risk(book, plant, price, monte_carlo)
    if versus is not None:
        add_bridge(book, name, plant, table.names[number_of(table, versus)], table[versus])
    add_cash_flow(book, last)
    add_method(book, table)
    add_source(book, table)
    add_workings(book, last)
    add_cases(book, tornado_cases(varied))
    add_schedules(book, schedules)
    _check_snapshots_are_current(book, plant, price)
    return book
