"""The front sheets of the report: the headline figures, and the charts that suit the table."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...books.kit import style
from ...books.kit.measure import width_of
from ...books.kit.page import Page, if_valid
from ...books.kit.references import F
from ...books.methods.components import add_components
from ...engine.arguments.glossary import GLOSSARY, KWH_A_MWH, TOTAL
from ...engine.values import Array
from ..starting import from_file
from ..text import usual_longest
from .by_group import add_groups, cheapest_first
from .draft import RANGE_FIGURES, PlantColumns, ReportDraft
from .groups import MOST_PLANTS_LISTED, Groups
from .over_time import add_over_time
from .ranking import LONGEST_PLANT_NAME, add_distribution, add_each_plant
from .supply_curve import add_supply_curve


def _of_lcoes(function: Callable[[Array], float], columns: PlantColumns) -> float:
    return function(columns("total"))


def _weighted_lcoe(columns: PlantColumns) -> float:
    return float(np.average(columns("total"), weights=columns("weight")))


def _add_lcoes(draft: ReportDraft, page: Page) -> None:
    """The portfolio's, lowest, median and highest LCOE. Their defined names are per kWh."""
    support = draft.book.support
    has_capacity = draft.table.capacity is not None
    support.heading("Named results")
    if has_capacity:
        weighted = "SUMPRODUCT([plants.weight],[plants.total])/SUM([plants.weight])"
        support.result("portfolio_lcoe", "Portfolio", weighted, "per kWh", style.PER_KWH)
        draft.twins["portfolio_lcoe"] = _weighted_lcoe
    for label, (function, in_numpy) in RANGE_FIGURES.items():
        name = f"{label.lower()}_lcoe"
        support.result(name, label, f"{function}([plants.total])", "per kWh", style.PER_KWH)
        draft.twins[name] = partial(_of_lcoes, in_numpy)

    if len(draft.table) == 1:
        page.heading("Result")
        page.price("LCOE", "[median_lcoe]", "answer")
        return
    page.heading("LCOE")
    if has_capacity:
        page.price("Portfolio", "[portfolio_lcoe]", "answer")
    for label in RANGE_FIGURES:
        page.price(label, f"[{label.lower()}_lcoe]", "result")


def _page_for_counts(draft: ReportDraft, page: Page) -> Page:
    """Counts of plants tell a reader nothing if there is only one, so they then go out of sight."""
    return draft.book.support if len(draft.table) == 1 else page


def _add_size(draft: ReportDraft, page: Page) -> None:
    """The number of plants, and their capacity."""
    count = F("ROWS([plants.total])")
    _page_for_counts(draft, page).figure("count", "Plants", count, "", style.BIG)
    draft.twins["count"] = lambda columns: columns("total").size
    if draft.table.skipped:
        page.note("Bad rows were left out: see the sheet Source.")
    if draft.table.capacity is not None:
        page.figure("size", "Capacity", F(f"SUM([plants.capacity])/{KWH_A_MWH}"), "MW", "#,##0.0")
        draft.twins["size"] = lambda columns: columns("capacity").sum() / KWH_A_MWH


def _add_price(draft: ReportDraft, page: Page, price: float) -> None:
    """How the plants stand against a price."""
    is_one_plant = len(draft.table) == 1
    draft.book.support.input(GLOSSARY["price"], price)
    page.heading("Against a price")
    page.price("Price", "[price]")
    at_parity = "SUMPRODUCT(--([plants.total]<=[price]))"
    counts = _page_for_counts(draft, page)
    counts.result("plants_at_parity", "Plants at or below it", at_parity, "", "#,##0")
    draft.twins["plants_at_parity"] = lambda columns: (columns("total") <= price).sum()
    if is_one_plant:
        verdict = if_valid('IF([plants_at_parity]>0,"Yes","No")')
        page.figure("", "At or below it?", verdict, look="result")
        page.figure("", "NPV at that price", if_valid("[plants.npv@0]"), "per kW", look="result")
    if draft.table.capacity is not None:
        label = "NPV of the plant" if is_one_plant else "NPV of the portfolio"
        npv = "SUMPRODUCT([plants.npv],[plants.capacity])"
        page.result("portfolio_npv", label, npv, TOTAL, style.BIG)
        draft.twins["portfolio_npv"] = lambda columns: columns("npv") @ columns("capacity")


def _add_one_plant(draft: ReportDraft, page: Page) -> None:
    page.row += 1
    against = None if draft.price is None else ("Price", "[price]")
    add_components(page, "D5:I23", against, "[plants.{}@0]", "total")


def _new_page(draft: ReportDraft, groups: Groups | None) -> Page:
    table = draft.table
    tax = "and after tax" if np.any(table.plant.tax_rate) else "with a tax rate of zero"
    subtitle = f"In real money {tax}{from_file(table)}."
    label_width: float
    if len(table) == 1:
        subtitle = f"{table.names[0][:LONGEST_PLANT_NAME]}. {subtitle}"
        label_width = 26
    else:
        longest = usual_longest(groups.labels if groups else table.names)
        label_width = min(max(24, width_of(longest) + 2), 46)
    widths = [label_width, 12.5, 16, *[12.5] * 7]
    return draft.book.page("Summary", "Levelized cost of energy", subtitle, widths)


def add_summary(draft: ReportDraft, groups: Groups | None, years: list[float] | None) -> None:
    """Add the sheet Summary; and Over time and Supply curve, if the table has what they need."""
    table = draft.table
    page = _new_page(draft, groups)
    _add_lcoes(draft, page)
    _add_size(draft, page)
    if draft.price is not None:
        _add_price(draft, page, draft.price)

    group_order = []
    if groups:
        group_order = cheapest_first(table, groups)
        add_groups(draft, page, groups, group_order)
    elif len(table) == 1:
        _add_one_plant(draft, page)
    elif len(table) <= MOST_PLANTS_LISTED:
        add_each_plant(draft, page)
    else:
        add_distribution(draft, page)

    if years:
        add_over_time(draft, years, groups, group_order)
    if table.capacity is not None and len(table) > 1:
        add_supply_curve(draft)
