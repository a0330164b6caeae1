"""The paper's scenarios, and the analyst's own."""

from typing import NamedTuple, TypeAlias

from ....engine.arguments.glossary import GLOSSARY, PLANT_LIFE, flag
from ....engine.arguments.plant import FIELDS
from ....engine.arguments.quantity import FRACTION, Quantity
from ....xlsx.cells import Area, Cell
from ...kit import style
from ...kit.book import Book
from ...kit.page import RARELY_USED, Page
from ...kit.references import Place
from ...methods.schedules import choices_for
from ...methods.yearly import LONGEST_TEMPLATE_LIFE

SCENARIOS = (
    "Utility - Silicon",
    "Utility - Thin Film",
    "Commercial - Silicon",
    "Commercial - Thin Film",
    "Natural gas",
    "My own",
)
UTILITY_SCENARIO = SCENARIOS.index("Utility - Silicon")
COMMERCIAL_SCENARIO = SCENARIOS.index("Commercial - Silicon")
GAS_SCENARIO = SCENARIOS.index("Natural gas")
OWN_SCENARIO = SCENARIOS.index("My own")
_FIRST_SCENARIO_COLUMN = 3

# For the sheet Cases: each case's name, and the formulas of its inputs that are not the plant's.
CaseList: TypeAlias = list[tuple[str, dict[str, str]]]


class ScenarioInput(NamedTuple):
    """An input, with its value in each of the SCENARIOS."""

    quantity: Quantity
    values: list[Cell]


def _differing(quantity: Quantity, *papers_values: Cell) -> ScenarioInput:
    """An input with a value for each of the paper's scenarios. One's own starts as the first."""
    return ScenarioInput(quantity, [*papers_values, papers_values[0]])


def _common(quantity: Quantity, value: Cell) -> ScenarioInput:
    return ScenarioInput(quantity, [value] * len(SCENARIOS))


def _at_defaults(*names: str) -> list[ScenarioInput]:
    return [_common(GLOSSARY[name], FIELDS[name].default) for name in names]


_NET_CAPACITY_FACTOR = GLOSSARY["capacity_factor"].but(label="Capacity factor, after derate")
_REAL_DISCOUNT_RATE = GLOSSARY["discount_rate"].but(label="Discount rate, real")
# The sheets Calculator and Scenarios both list the inputs in these groups.
SCENARIO_GROUPS = {
    "Price of the system": [
        _differing(GLOSSARY["module_price"], 1, 1, 1, 1, 0),
        _differing(GLOSSARY["bos_price"], 1, 1.15, 1.5, 1.65, 0.65),
        _common(flag("tracker", "One-axis tracker", "Whether to add a tracker."), False),
    ],
    "Output": [
        _differing(_NET_CAPACITY_FACTOR, 0.199, 0.206, 0.177, 0.181, 0.85),
        _differing(GLOSSARY["derate"], 0.85, 0.85, 0.85, 0.85, 1),
        _differing(GLOSSARY["degradation"], 0.0035, 0.005, 0.005, 0.0075, 0),
        _common(PLANT_LIFE.but(high=LONGEST_TEMPLATE_LIFE), 30),
    ],
    "Running costs": [
        _differing(GLOSSARY["fixed_om"], 15, 20, 22.5, 30, 0),
        _differing(GLOSSARY["variable_cost"], 0, 0, 0, 0, 0.048),
    ],
    "Return and benchmark": [
        _differing(_REAL_DISCOUNT_RATE, 0.075, 0.075, 0.08, 0.08, 0.08),
        _differing(GLOSSARY["grid_price"], 0.058, 0.058, 0.145, 0.145, 0.058),
    ],
    "Tax": [
        _common(GLOSSARY["tax_rate"], 0.4),
        _differing(GLOSSARY["depreciation"], "MACRS5", "MACRS5", "MACRS5", "MACRS5", "DB150-20"),
        _differing(GLOSSARY["itc"], 0.3, 0.3, 0.3, 0.3, 0),
        *_at_defaults("ptc", "ptc_years", "inflation"),
    ],
    RARELY_USED: _at_defaults(
        "escalation",
        "decommissioning",
        "basis_reduction",
        "degrade_first_year",
        "build_years",
        "mid_year",
        "replacement_cost",
        "replacement_years",
        "bonus_depreciation",
    ),
}


def preset(scenario: int) -> dict[str, str]:
    """Formulas for the inputs of `lcoe` in one scenario."""
    inputs = {name: f"[{name}_{scenario}]" for name in FIELDS}
    return inputs | {"capex": system_price(f"[module_price_{scenario}]", f"[bos_price_{scenario}]")}


def system_price(*parts: str) -> str:
    return f"[watts_per_kw]*({'+'.join(parts)})"


def _add_scenario_row(page: Page, quantity: Quantity, values: list[Cell]) -> None:
    references = page.book.references
    page.put(page.row, 1, quantity.label, "text")
    page.put(page.row, 2, style.unit_of(quantity), "aside")
    row = Area.at(page.row, _FIRST_SCENARIO_COLUMN, 1, len(values))
    for number, value in enumerate(values):
        look = "input" if number == OWN_SCENARIO else "value"
        place = page.put(page.row, row.left + number, value, look, style.format_of(quantity))
        references.add(f"{quantity.name}_{number}", place)
        if number == OWN_SCENARIO:
            page.guard(place, quantity, choices_for(quantity.name))
    references.add(f"{quantity.name}_presets", Place(page.name, row))
    page.row += 1


def _add_tracker(page: Page, span: int) -> None:
    page.heading(f"{RARELY_USED}: what a one-axis tracker changes", span)
    price = Quantity("tracker_price", "Added system price", "per W", "Cost of the tracker.", low=0)
    page.input(price, 0.2)
    about = "Upkeep of moving parts."
    page.input(
        Quantity("tracker_om_rise", "Rise in fixed O&M", FRACTION, about, low=0, high=5), 0.08
    )
    about = "From 19.9% to 26.8% in the paper."
    page.input(
        Quantity("tracker_gain", "Rise in output", FRACTION, about, low=0, high=1),
        0.268 / 0.199 - 1,
    )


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
        page.put(5, _FIRST_SCENARIO_COLUMN + number, name, "head")
    page.sheet.row_dimensions[5].height = 30
    names = Area.at(5, _FIRST_SCENARIO_COLUMN, 1, len(SCENARIOS))
    book.references.add("scenario_names", Place(page.name, names))
    page.sheet.freeze_panes = "A6"
    page.move(6)
    for heading, inputs in SCENARIO_GROUPS.items():
        page.subheading(heading, names.right)
        for quantity, values in inputs:
            _add_scenario_row(page, quantity, values)
    _add_tracker(page, names.right)
    page.row += 1
    page.note(
        "The paper prints commercial silicon O&M as 0.023 $/W; 0.0225 reproduces all five of its"
        " results, and is used here. The gas plant's 0.65 $/W stands under balance of system. Grid"
        " prices are the paper's benchmarks: 5.8 ¢ for gas, and the middle of 14 to 15 ¢ for"
        " commercial users in Southern California.",
        names.right,
    )
