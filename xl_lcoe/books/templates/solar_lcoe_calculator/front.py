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
from .scenarios import COMMERCIAL, ROWS, SCENARIOS, choices_for, system_price

USED = "_used"
_WITH_TRACKER = {
    "capacity_factor": "*IF([tracker_used],1+[tracker_gain],1)",
    "fixed_om": "*IF([tracker_used],1+[tracker_om_rise],1)",
}


def _input_row(page: Page, quantity: Quantity, preset: str) -> None:
    """The override has the input's name; the value in use has that name with `_used`."""
    row, name, format = page.row, quantity.name, style.format_of(quantity)
    page.put(row, 1, quantity.label, "text")
    page.put(row, 2, style.unit_of(quantity), "aside")
    shown = page.put(row, 3, F(preset), "value", format)
    override = page.put(row, 4, None, "input", format)
    in_use = f"IF(ISBLANK([{name}]),{shown.area},[{name}]){_WITH_TRACKER.get(name, '')}"
    page.book.references.add(name, override, public=True)
    page.book.references.add(name + USED, page.put(row, 5, F(in_use), "value", format), public=True)
    page.guard(override, quantity, choices_for(quantity), optional=True)
    page.row += 1


def _inputs(page: Page) -> None:
    page.heading("Inputs", 5)
    page.put(6, 1, "Scenario", "text")
    place = page.put(6, 3, SCENARIOS[COMMERCIAL], "input text")
    page.sheet.merge_cells("C6:E6")
    page.book.references.add("scenario", place, public=True)
    page.guard(
        place, Quantity("scenario", "Scenario", "", "One of the paper's, or your own."), SCENARIOS
    )
    for column, label in enumerate(("Input", "Unit", "2011 preset", "Override", "In use"), 1):
        page.put(7, column, label, "head text" if column < 3 else "head")
    page.put(7, 3, F(f'IF([scenario]="{SCENARIOS[-1]}","Your scenario","2011 preset")'), "head")
    page.move(8)
    for quantity, _ in ROWS:
        _input_row(
            page, quantity, f"INDEX([{quantity.name}_presets],MATCH([scenario],[scenario_names],0))"
        )
        if quantity.name == "tracker":
            parts = (
                "[module_price_used]",
                "[bos_price_used]",
                "IF([tracker_used],[tracker_price],0)",
            )
            capex = GLOSSARY["capex"].but(
                label="System price, DC", help="Replaces module, BoS and tracker prices."
            )
            _input_row(page, capex, system_price(*parts))
    page.book.require(
        "The capacity factor with a tracker must be at most 100%", "[capacity_factor_used]<=1"
    )
    page.note(
        "Type in a yellow cell to override the scenario; delete it to go back. A tracker raises the"
        " price, O&M and output in use. The capacity factor already holds the derate, as in the"
        " paper, so the derate changes the AC figures but not the LCOE.",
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


def _results(book: Book, page: Page) -> None:
    page.move(5, 7)
    page.heading("Levelized cost of electricity")
    page.price("LCOE", "[break_even]", "answer")
    page.result(
        "parity", "At or below the grid price?", 'IF([break_even]<=[grid_price_used],"Yes","No")'
    )
    page.price("Capacity cost c", "[capacity_part]")
    page.figure("", "Tax factor Δ", F("[mark_up]"), "", style.RATIO)
    add_display(book, page, "cents")
    page.row += 1
    add_components(page, "G22:J38", ("Grid price", "[grid_price_used]"))
    name_lcoe(book)
    book.support.result("lcoe_cents", "LCOE", "[break_even]*[cents]", "cents per kWh")
    page = book.support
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
    fewer = "The function LCOE does not take the inputs from Build years on."
    absent = "The add-in is not loaded. Nothing else here needs it."
    verdict = (
        'IF(ISNUMBER([add_in_lcoe]),"Computed apart, by the xl_lcoe'
        f' engine.",IF({has_more},"{fewer}",IF([inputs_ok],"{absent}","")))'
    )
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
    _inputs(page)
    _results(book, page)
