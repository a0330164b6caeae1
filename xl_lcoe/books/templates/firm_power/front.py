"""The sizes and costs, and what firm power costs with them."""

from ....editing.best_sizes import PLANTS, STORE_TERMS
from ....engine.arguments.declare import DECLARATIONS
from ....engine.arguments.glossary import GLOSSARY, KWH_A_MWH
from ....engine.arguments.quantity import Quantity
from ...kit import style
from ...kit.book import Book
from ...kit.charts import Axis, ChartSeries, bars
from ...kit.columns import Column, text_column
from ...kit.display import add_display
from ...kit.page import Page, if_valid
from ...kit.references import F
from ...kit.units import SHOWN, TO_SHOWN

_EXAMPLE = {
    "solar_lcoe": 0.05,
    "wind_lcoe": 0.06,
    "solar_mw": 320,
    "wind_mw": 135,
    "other_mw": 0,
    "power_cost": 250,
    "energy_cost": 150,
    "efficiency": 0.88,
    "discount_rate": 0.07,
    "life": 20,
    "fixed_om": 10,
}
_SIZE_FORMAT = "#,##0.0"
_SOLVED_WITHIN = "0.00000001"  # the best sizes serve their share to about this
# What each part costs in a year, per kWh and kW, for sizes in MWh and MW.
_PARTS = {
    **{label: f"[{plant}_lcoe]*[{plant}_energy]" for plant, label in PLANTS.items()},
    "Store: power": "([recovery]*[power_cost]+[fixed_om])*[store_mw]",
    "Store: energy": "[recovery]*[energy_cost]*[store_mwh]",
    "Backup": "[backup_price]*[unserved]",
}


def _size(name: str, label: str, unit: str, help: str) -> Quantity:
    return Quantity(name, label, unit, help, low=0)


def _add_inputs(book: Book, page: Page) -> None:
    page.heading("The load")
    mean_load = _size("mean_load", "Mean load", "MW", "Its shape is on the sheet Hours.")
    page.input(mean_load.but(above=True), 100, format=_SIZE_FORMAT)
    page.input(GLOSSARY["reliability"].but(label="Share to serve"), 0.9)
    page.input(GLOSSARY["backup_price"].but(label="Backup price, if any"), None, optional=True)
    page.heading("Sizes")
    for plant, label in PLANTS.items():
        size = _size(f"{plant}_mw", label, "MW at its peak", "Its output in its best hour.")
        page.input(size, _EXAMPLE[size.name], format=_SIZE_FORMAT)
    power = _size("store_mw", "Store's power", "MW", "The most that it takes or gives.")
    room = _size("store_mwh", "Store's energy", "MWh", "The most that it gives from full.")
    page.input(power, 90, format=_SIZE_FORMAT)
    page.input(room, 760, format=_SIZE_FORMAT)
    page.heading("The plants' LCOEs")
    for plant, label in PLANTS.items():
        name = f"{plant}_lcoe"
        about = "Its cost for all that it could make."
        lcoe = GLOSSARY["lcoes"].but(name=name, label=label, help=about)
        place = page.figure(name, label, _EXAMPLE.get(name), lcoe.unit, "0.0000", "input")
        # The usual sizes of an LCOE are listed under the name of the function's argument.
        page.guard(place, lcoe.but(name="lcoes", label=f"{label}'s LCOE"), optional=True)
        book.require(
            f"{label} has a size, and so needs an LCOE", f"OR([{plant}_mw]=0,COUNT([{name}]))"
        )
    page.heading("The store's costs")
    for argument in DECLARATIONS["firm_lcoe"].arguments:
        if argument.name in STORE_TERMS:
            page.input(argument.quantity, _EXAMPLE[argument.name])
    page.heading("Units")
    add_display(book, page)


def _add_results(page: Page) -> None:
    page.heading("Results")
    page.price("Cost of firm power", "[firm_lcoe_per_kwh]", "answer")
    page.result("served", "Share served", "1-[unserved]/[demand]", "of the load", style.PERCENT)
    is_enough = f'IF([served]>=[reliability]-{_SOLVED_WITHIN},"Yes","No")'
    page.result("is_enough", "Is that enough?", is_enough)
    spilled = "IF([made]>0,[spill]/[made],0)"
    page.result("spilled", "Share spilled", spilled, "of the plants' energy", style.PERCENT)
    page.note(
        "With a backup price, the cost is over all of the load. Without one, it is over the energy"
        " served. These sizes need not be the cheapest: xl-lcoe fill --best-sizes finds those."
    )
    page.row += 1
    yearly = [f"({formula})" for formula in _PARTS.values()] + ["[yearly_cost]"]
    columns = [
        text_column("label", "Part", [*_PARTS, "Total"]),
        Column(
            "value",
            "Cost",
            [if_valid(f"{each}/[paying]*{TO_SHOWN}") for each in yearly],
            SHOWN,
            style.PRICE,
        ),
        Column(
            "yearly",
            "In a year",
            [if_valid(f"{each}*{KWH_A_MWH}") for each in yearly],
            "currency",
            style.BIG,
        ),
    ]
    page.table("parts", columns, total=len(_PARTS))
    series = [ChartSeries("Cost", "parts.value", colour=style.LIGHT, colours={len(_PARTS): 0})]
    title = "The cost of firm power, by part"
    bars(page, "E26:H41", title, "parts.label", series, Axis(""), Axis(SHOWN), numbers=True)


def _add_sums(book: Book) -> None:
    support = book.support
    support.heading("Cost")
    recovery = F("-PMT([discount_rate],[life],1)")
    support.figure("recovery", "Capital recovery factor", recovery, format=style.FACTOR)
    yearly = F("+".join(_PARTS.values()))
    support.figure("yearly_cost", "Cost of a year", yearly, "thousands", style.BIG)
    paying = F("IF(COUNT([backup_price]),[demand],[demand]-[unserved])")
    support.figure("paying", "Energy that bears it", paying, "MWh", style.BIG)
    cost = "[yearly_cost]/[paying]"
    support.result("firm_lcoe_per_kwh", "Cost of firm power", cost, "per kWh", "0.00000")
    sizes = "+".join(f"[{plant}_mw]" for plant in PLANTS)
    book.require(
        "Some plant must have a size, or there must be a backup price",
        f"OR({sizes}>0,COUNT([backup_price]))",
    )


def add_front(book: Book) -> Page:
    page = book.page(
        "Firm power",
        "The cost of firm power",
        "One weather year, before tax, with no wear. Paste your hours on the sheet Hours.",
        [24, 11, 19, 2, 24, 14, 20, 8],
    )
    note = page.put(5, 1, F("[invented_note]"), "doubt")
    book.references.add("example_note", note, public=True)
    page.move(6)
    _add_inputs(book, page)
    page.move(6, 5)
    _add_results(page)
    _add_sums(book)
    return page
