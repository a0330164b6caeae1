"""The paper's scenarios, and the analyst's own."""

from typing import Any

from ....engine.arguments.glossary import GLOSSARY, PLANT_LIFE, flag
from ....engine.arguments.plant import EXTRAS, FIELDS
from ....engine.arguments.quantity import FRACTION, Quantity
from ....xlsx.cells import Area
from ...kit import style
from ...kit.book import Book
from ...kit.references import Place
from ...methods.plant import LONGEST_LIFE
from ...methods.schedules import CHOICES

SCENARIOS = (
    "Utility - Silicon",
    "Utility - Thin Film",
    "Commercial - Silicon",
    "Commercial - Thin Film",
    "Natural gas",
    "My own",
)
UTILITY, COMMERCIAL, GAS, OWN = 0, 2, 4, 5


def _row(quantity: Quantity | str, *values: Any, **changes: Any) -> tuple[Quantity, list[Any]]:
    """Five presets, or one for all. The analyst's own scenario starts as the first."""
    quantity = GLOSSARY[quantity] if isinstance(quantity, str) else quantity
    presets = list(values or [FIELDS[quantity.name].default])
    presets *= 5 // len(presets)
    return quantity.but(**changes), [*presets, presets[0]]


_TRACKER = flag("tracker", "One-axis tracker", "Whether to add a tracker.")
ROWS = [
    _row("module_price", 1, 1, 1, 1, 0),
    _row("bos_price", 1, 1.15, 1.5, 1.65, 0.65),
    _row("derate", 0.85, 0.85, 0.85, 0.85, 1),
    _row(
        "capacity_factor", 0.199, 0.206, 0.177, 0.181, 0.85, label="Capacity factor, after derate"
    ),
    _row(_TRACKER, False),
    _row("discount_rate", 0.075, 0.075, 0.08, 0.08, 0.08, label="Discount rate, real"),
    _row(PLANT_LIFE, 30, high=LONGEST_LIFE),
    _row("degradation", 0.0035, 0.005, 0.005, 0.0075, 0),
    _row("degrade_first_year"),
    _row("fixed_om", 15, 20, 22.5, 30, 0),
    _row("variable_cost", 0, 0, 0, 0, 0.048),
    _row("escalation"),
    _row("decommissioning"),
    _row("tax_rate", 0.4),
    _row("depreciation", *["MACRS5"] * 4, "DB150-20"),
    _row("itc", 0.3, 0.3, 0.3, 0.3, 0),
    _row("basis_reduction"),
    _row("ptc"),
    _row("ptc_years"),
    _row("inflation"),
    *(_row(name) for name in EXTRAS),
    _row("grid_price", 0.058, 0.058, 0.145, 0.145, 0.058),
]
_TRACKER_INPUTS = [
    (Quantity("tracker_price", "Added system price", "per W", "Cost of the tracker.", 0), 0.2),
    (
        Quantity("tracker_om_rise", "Rise in fixed O&M", FRACTION, "Upkeep of moving parts.", 0, 5),
        0.08,
    ),
    (
        Quantity(
            "tracker_gain", "Rise in output", FRACTION, "From 19.9% to 26.8% in the paper.", 0, 1
        ),
        0.268 / 0.199 - 1,
    ),
]


def choices_for(quantity: Quantity) -> tuple[str, ...]:
    return CHOICES if quantity.name == "depreciation" else ()


def preset(scenario: int) -> dict[str, str]:
    """Formulas for the inputs of `lcoe` in one scenario."""
    inputs = {name: f"[{name}_{scenario}]" for name in FIELDS}
    return inputs | {"capex": system_price(f"[module_price_{scenario}]", f"[bos_price_{scenario}]")}


def system_price(*parts: str) -> str:
    return f"[watts_per_kw]*({'+'.join(parts)})"


def add_scenarios(book: Book) -> None:
    page = book.page(
        "Scenarios",
        "Scenarios: 2011 values",
        "US dollars of late 2011, from Reichelstein and Yorston's Table 1 and Appendix 3. They are"
        " not today's costs.",
        [28, 14, *[12] * len(SCENARIOS)],
    )
    page.currency = "$"
    page.put(5, 1, "Input", "head text")
    page.put(5, 2, "Unit", "head text")
    for number, name in enumerate(SCENARIOS):
        page.put(5, 3 + number, name, "head")
    page.sheet.row_dimensions[5].height = 30
    book.references.add("scenario_names", Place(page.name, Area.at(5, 3, 1, len(SCENARIOS))))
    for row, (quantity, values) in enumerate(ROWS, 6):
        page.put(row, 1, quantity.label, "text")
        page.put(row, 2, style.unit_of(quantity), "aside")
        for number, value in enumerate(values):
            look = "input" if number == OWN else "value"
            place = page.put(row, 3 + number, value, look, style.format_of(quantity))
            book.references.add(f"{quantity.name}_{number}", place)
        page.guard(place, quantity, choices_for(quantity))
        book.references.add(
            f"{quantity.name}_presets", Place(page.name, Area.at(row, 3, 1, len(values)))
        )
    page.move(6 + len(ROWS))
    page.heading("One-axis tracker", 8)
    for quantity, value in _TRACKER_INPUTS:
        page.input(quantity, value)
    page.row += 1
    page.note(
        "The paper prints commercial silicon O&M as 0.023 $/W; 0.0225 reproduces all five of its"
        " results, and is used here. The gas plant's 0.65 $/W stands under balance of system. Grid"
        " prices are the paper's benchmarks: 5.8 ¢ for gas, and the middle of 14 to 15 ¢ for"
        " commercial users in Southern California.",
        8,
    )
