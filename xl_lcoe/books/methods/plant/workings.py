"""The sheets that lead from a plant's yearly figures to its LCOE."""

from typing import NamedTuple

from ...kit import style
from ...kit.book import Book
from ...kit.columns import Column
from ..closed_form import building_factor, tax_factor
from ..yearly import LONGEST_TEMPLATE_LIFE, by_year, present_value
from .inputs import watch_plants, with_suffix
from .operation import add_constants, add_last_year, operating_columns


class _WorkingStep(NamedTuple):
    key: str
    label: str
    formula: str
    unit: str
    in_words: str
    format: str = style.FACTOR
    look: str = "value"


_TO_THE_LCOE = [
    _WorkingStep(
        "present_energy",
        "Discounted energy Q",
        present_value("energy"),
        "kWh per kW",
        "Σ energy × discount factor",
        format=style.BIG,
    ),
    _WorkingStep(
        "deductions",
        "Present value of depreciation",
        "SUMPRODUCT([yearly.share],[yearly.discount],[yearly.deflator])",
        "",
        "Σ depreciation share × deflator × discount factor",
    ),
    _WorkingStep(
        "capacity_part",
        "Capacity cost c",
        "[capex]/[present_energy]",
        "per kWh",
        "capital cost / Q",
    ),
    _WorkingStep(
        "building",
        "Building factor K",
        building_factor("[discount_rate]"),
        "",
        "what 1, spent over the build years, has grown to",
    ),
    _WorkingStep(
        "mark_up",
        "Tax factor Δ",
        tax_factor("[building]"),
        "",
        "(K − ITC − tax saved by depreciation) / (1 − tax rate)",
    ),
    _WorkingStep("capital_part", "Capital cΔ", "[capacity_part]*[mark_up]", "per kWh", "c × Δ"),
    _WorkingStep(
        "fixed_part",
        "Fixed cost f",
        f"({present_value('fixed')}+{present_value('replaced')})/[present_energy]",
        "per kWh",
        "Σ (fixed cost + replacement) × discount factor / Q",
    ),
    _WorkingStep(
        "variable_part",
        "Variable cost w",
        f"{present_value('variable')}/[present_energy]",
        "per kWh",
        "Σ variable cost × discount factor / Q",
    ),
    _WorkingStep(
        "credit_part",
        "Production credit p",
        f"{present_value('credit')}/[present_energy]/(1-[tax_rate])",
        "per kWh",
        "Σ production credit × discount factor / Q / (1 − tax rate)",
    ),
    _WorkingStep(
        "break_even",
        "LCOE",
        "[capital_part]+[fixed_part]+[variable_part]-[credit_part]",
        "per kWh",
        "cΔ + f + w − p",
        look="total",
    ),
]


def _add_steps(book: Book, suffix: str) -> None:
    subtitle = "For 1 kW, in real money. The sums run over the sheet By year."
    page = book.page("Workings", "From the yearly figures to the LCOE", subtitle, [28, 11, 14, 48])
    for step in _TO_THE_LCOE:
        page.put(page.row, 4, step.in_words, "aside")
        formula = with_suffix(step.formula, suffix)
        page.figure(step.key, step.label, formula, step.unit, step.format, step.look)


def _add_years(book: Book, last: int, suffix: str) -> None:
    page = book.page(
        "By year",
        "Energy, costs and discounting by year",
        "For 1 kW, in real money. Capital is spent at year 0; all else falls at its year's timing.",
        [6, 8, *[11] * 10],
    )
    discount = with_suffix("(1+[discount_rate])^-[time]", suffix)
    deflator = with_suffix("(1+[inflation])^-[time]", suffix)
    columns = [
        *operating_columns(last, suffix),
        Column("discount", "Discount factor", discount, "factor", style.FACTOR),
        Column("deflator", "Deflator", deflator, "factor", style.FACTOR),
    ]
    by_year(page, "yearly", columns)


def add_workings(book: Book, last: int = LONGEST_TEMPLATE_LIFE, suffix: str = "") -> None:
    """Add the sheets Workings and By year. The LCOE gets the key `break_even`."""
    _add_steps(book, suffix)
    book.support.heading("The last year, and constants")
    add_last_year(book.support, "yearly", suffix)
    add_constants(book.support)
    _add_years(book, last, suffix)
    watch_plants(book, "{}" + suffix)


def name_lcoe(book: Book) -> None:
    """Give the LCOE its defined names, whose units do not follow the one that is shown."""
    book.support.heading("Named results")
    book.support.result("lcoe_per_mwh", "LCOE", "[break_even]*[kwh_per_mwh]", "per MWh")
    book.support.result("lcoe_per_kwh", "LCOE", "[break_even]", "per kWh", "0.00000")
