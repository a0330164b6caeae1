"""The first sheet: scenario, overrides, the answer and its chart."""

from ....editing.stamps import OWN
from ....engine.arguments.glossary import GLOSSARY
from ....engine.arguments.plant import EXTRAS, FIELDS
from ....engine.arguments.quantity import Quantity
from ...kit import style
from ...kit.book import Book
from ...kit.display import add_display
from ...kit.page import Page
from ...kit.references import F
from ...methods.components import add_components
from ...methods.plant import name_lcoe
from ...methods.schedules import choices_for
from .scenarios import COMMERCIAL_SCENARIO, OWN_SCENARIO, SCENARIO_GROUPS, SCENARIOS, system_price

USED = "_used"
_WITH_TRACKER = {
    "capacity_factor": "*IF([tracker_used],1+[tracker_gain],1)",
    "fixed_om": "*IF([tracker_used],1+[tracker_om_rise],1)",
}


def _add_input_row(page: Page, quantity: Quantity, preset: str) -> None:
    """A row of the scenario's value, a cell to override it, and the value in use.

    The override has the input's defined name, and the value in use has that name with `_used`.
    """
    row = page.row
    name = quantity.name
    format = style.format_of(quantity)
    page.put(row, 1, quantity.label, "text")
    page.put(row, 2, style.unit_of(quantity), "aside")
    shown = page.put(row, 3, F(preset), "value", format)
    override = page.put(row, 4, None, "input", format)
    in_use = f"IF(ISBLANK([{name}]),{shown.area},[{name}]){_WITH_TRACKER.get(name, '')}"
    page.book.references.add(name, override, public=True)
    page.book.references.add(name + USED, page.put(row, 5, F(in_use), "value", format), public=True)
    page.guard(override, quantity, choices_for(name), optional=True)
    page.row += 1


def _add_system_price(page: Page) -> None:
    about = "Replaces module, BoS and tracker prices."
    capex = GLOSSARY["capex"].but(label="System price, DC", help=about)
    tracker = "IF([tracker_used],[tracker_price],0)"
    _add_input_row(page, capex, system_price("[module_price_used]", "[bos_price_used]", tracker))


def _add_scenario_choice(page: Page) -> None:
    """The cell that chooses the scenario, and the labels of the table under it."""
    page.put(6, 1, "Scenario", "text")
    place = page.put(6, 3, SCENARIOS[COMMERCIAL_SCENARIO], "input text")
    page.sheet.merge_cells("C6:E6")
    page.book.references.add("scenario", place, public=True)
    page.guard(
        place, Quantity("scenario", "Scenario", "", "One of the paper's, or your own."), SCENARIOS
    )
    for column, label in enumerate(("Input", "Unit", "2011 preset", "Override", "In use"), 1):
        page.put(7, column, label, "head text" if column < 3 else "head")
    is_own = f'[scenario]="{SCENARIOS[OWN_SCENARIO]}"'
    page.put(7, 3, F(f'IF({is_own},"Your scenario","2011 preset")'), "head")
    page.move(8)


def _add_inputs(page: Page) -> None:
    page.heading(
        "Inputs: type in a yellow cell to override the scenario, and clear it to go back", 5
    )
    _add_scenario_choice(page)
    for heading, inputs in SCENARIO_GROUPS.items():
        page.subheading(heading, 5)
        for quantity, _ in inputs:
            preset = f"INDEX([{quantity.name}_presets],MATCH([scenario],[scenario_names],0))"
            _add_input_row(page, quantity, preset)
            if quantity.name == "tracker":  # the last part of the system's price
                _add_system_price(page)
                page.note("A tracker raises the price, the O&M and the output in use.", 5)
    page.book.require(
        "The capacity factor with a tracker must be at most 100%", "[capacity_factor_used]<=1"
    )


def _add_ac_figures(page: Page) -> None:
    page.heading("For the AC rating", 5)
    page.note(
        "The capacity factor already holds the derate, as in the paper. So the derate changes these"
        " two figures, but not the LCOE.",
        5,
    )
    for label, name, unit, format in (
        ("System price, AC", "capex", "per kW", style.BIG),
        ("Capacity factor, on AC power", "capacity_factor", "%", style.PERCENT),
    ):
        page.put(page.row, 1, label, "text")
        page.put(page.row, 2, unit, "aside")
        page.put(page.row, 5, F(f"[{name}{USED}]/[derate{USED}]"), format=format)
        page.row += 1


def _add_results(book: Book, page: Page) -> None:
    page.move(5, 7)
    page.heading("Levelized cost of electricity")
    page.price("LCOE", "[break_even]", "answer")
    page.result(
        "parity", "At or below the grid price?", 'IF([break_even]<=[grid_price_used],"Yes","No")'
    )
    page.price("Capacity cost c", "[capacity_part]")
    page.figure("", "Tax factor Δ", F("[mark_up]"), format=style.RATIO)
    add_display(book, page, "cents")
    page.row += 1
    add_components(page, "G22:J38", ("Grid price", "[grid_price_used]"))
    name_lcoe(book)
    book.support.result("lcoe_cents", "LCOE", "[break_even]*[cents]", "cents per kWh")


def _add_cross_check(page: Page) -> None:
    """The same LCOE from the add-in's function, where that is loaded and takes these inputs."""
    page.heading("Against the add-in")
    own = f'IF([depreciation_used]="{OWN}",[own_depreciation],[depreciation_used])'
    used = {name: own if name == "depreciation" else f"[{name}{USED}]" for name in FIELDS}
    arguments = ",".join(cell for name, cell in used.items() if name not in EXTRAS)
    has_more = f"OR({','.join(used[name] for name in EXTRAS)})"
    page.figure(
        "add_in_lcoe",
        "Cross-check with =LCOE()",
        F(f'IF({has_more},"n/a",IFERROR(LCOE({arguments}),"n/a"))'),
        "per kWh",
        "0.00000",
        "result",
    )
    fewer = "The function LCOE lacks build years, mid-year, replacement and bonus."
    absent = "The add-in is not loaded. Nothing else here needs it."
    why_not = f'IF({has_more},"{fewer}",IF([inputs_ok],"{absent}",""))'
    verdict = f'IF(ISNUMBER([add_in_lcoe]),"Computed apart, by the xl_lcoe engine.",{why_not})'
    page.put(page.row, 1, F(verdict), "aside")
    page.row += 1
    page.book.check(
        "The add-in, where it is loaded, gives the same LCOE",
        "the add-in gives another LCOE",
        "IF(ISNUMBER([add_in_lcoe]),ABS([add_in_lcoe]-[break_even])<=[tolerance]*MAX(1,[break_even]),TRUE)",
    )


def add_front(book: Book) -> None:
    page = book.page(
        "Calculator",
        "Solar-LCOE Calculator",
        "The constant real price at which the after-tax NPV is zero, after Reichelstein and"
        " Yorston.",
        [30, 15, 13, 13, 13, 3, 28, 14, 12, 14],
    )
    _add_inputs(page)
    _add_ac_figures(page)
    _add_results(book, page)
    _add_cross_check(book.support)
