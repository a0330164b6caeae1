"""One plant in a workbook: its inputs, its year-by-year working and its cash flow."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ...engine.arguments.glossary import HOURS_A_YEAR, KWH_A_MWH
from ...engine.arguments.plant import FIELDS
from ...engine.arguments.usual_sizes import RATIOS
from ..kit import style
from ..kit.book import Book
from ..kit.columns import Column, years
from ..kit.page import Page
from ..kit.references import F
from ..kit.units import SHOWN, TO_SHOWN
from .closed_form import LAST_YEAR_OF_LIFE, building_factor, tax_factor
from .schedules import CHOICES, share_in
from .yearly import by_year

LONGEST_LIFE = 100  # of a template; the functions take 200
PER_MWH = "[kwh_per_mwh]"
_REPLACED = (
    "IF([replacement_years]>0,[replacement_cost]*(MOD([year],[replacement_years])=0),0)"
    "*([year]>0)*([year]<[life])"
)
_SHARE = (
    f"(1-[bonus_depreciation])*{share_in('[year]', '[depreciation]')}"
    "+[bonus_depreciation]*([year]=1)"
)
_A_PRICE = "per kWh"
UTILITY_SILICON = {
    "capex": 2000, "capacity_factor": 0.199, "discount_rate": 0.075, "life": 30, "fixed_om": 15,
    "degradation": 0.0035, "tax_rate": 0.4, "itc": 0.3,
}  # fmt: skip


def add_inputs(
    page: Page,
    values: Mapping[str, Any],
    longest: int = LONGEST_LIFE,
    schedules: Sequence[str] = CHOICES,
    without: Sequence[str] = (),
) -> None:
    """The inputs of `lcoe`, under their own names."""
    for name, field in FIELDS.items():
        if name not in without:
            quantity = field.quantity.but(high=longest) if name == "life" else field.quantity
            page.input(
                quantity,
                values.get(name, field.default),
                choices=schedules if name == "depreciation" else (),
            )


def add_constants(page: Page, *, cents: bool = True) -> None:
    page.figure("hours", "Hours in a year", HOURS_A_YEAR, "hours", style.BIG)
    page.figure("kwh_per_mwh", "kWh in a MWh", KWH_A_MWH, "", style.BIG)
    if cents:
        page.figure("cents", "Cents in a unit of currency", 100, "", style.BIG)


def using(formula: str, suffix: str) -> F:
    """A formula that reads the plant's inputs from keys with a suffix, as in `capex_used`."""
    return F(re.sub(rf"\[({'|'.join(FIELDS)})\]", rf"[\1{suffix}]", formula))


def watch_plants(book: Book, key: str, with_extras: bool = True) -> None:
    """What no single input shows. `key` makes an input's name its key."""
    cost, every = (f"[{key.format(f'replacement_{name}')}]" for name in ("cost", "years"))
    if with_extras:
        book.require(
            "A replacement cost must have its replacement years",
            f"SUMPRODUCT(({cost}>0)*({every}=0))=0",
        )
    capex, output = (f"[{key.format(name)}]" for name in ("capex", "capacity_factor"))
    for ratio in RATIOS:
        yearly = f"[{key.format(ratio.name)}]"
        yearly += f"*{output}*{HOURS_A_YEAR}" * (ratio.name == "variable_cost")
        label = FIELDS[ratio.name].quantity.label
        book.doubts.add(
            ratio.name,
            f"{label} for a year is over {ratio.odd:g} times the capital cost: check both units",
            f"({capex}>0)*({yearly}>{ratio.odd:g}*{capex})",
        )


def operating_columns(last: int, suffix: str = "") -> list[Column]:
    """Timing flag, energy and cost index by year, for a kW."""
    return [
        years(last),
        Column(
            "time",
            "Timing",
            using("[year]-IF([mid_year],0.5,0)*([year]>0)", suffix),
            "years",
            "0.0",
        ),
        Column(
            "running",
            "Running",
            using("([year]>0)*MAX(0,MIN(1,[life]-[year]+1))", suffix),
            "of the year",
            style.FRACTION_OF_A_YEAR,
        ),
        Column(
            "energy",
            "Energy",
            using(
                "[running]*[hours]*[capacity_factor]*(1-[degradation])^([year]-IF([degrade_first_year],0,1))",
                suffix,
            ),
            "kWh",
            '#,##0.0;-#,##0.0;"–"',
        ),
        Column(
            "index",
            "Real cost index",
            using("([running]>0)*(1+[escalation])^([year]-1)", suffix),
            "factor",
            style.FACTOR,
        ),
        Column(
            "fixed",
            "Fixed cost",
            using(
                f"[fixed_om]*[running]*[index]+[decommissioning]*([year]={LAST_YEAR_OF_LIFE})",
                suffix,
            ),
            "per kW",
        ),
        Column(
            "variable", "Variable cost", using("[variable_cost]*[energy]*[index]", suffix), "per kW"
        ),
        Column("replaced", "Replacement", using(_REPLACED, suffix), "per kW"),
        Column(
            "credit",
            "Production credit",
            using("[ptc]*[energy]*([year]<=[ptc_years])", suffix),
            "per kW",
        ),
        Column(
            "share",
            "Depreciation share",
            using(_SHARE, suffix),
            "%",
            style.SHARE,
        ),
    ]


def add_last_year(page: Page, table: str, suffix: str = "") -> None:
    """The key `last_year`, after which nothing happens. `table` has the operating columns."""
    deducted = f"([tax_rate]>0)*SUMPRODUCT(MAX(([{table}.share]>0)*[{table}.year]))"
    last = using(f"MAX({LAST_YEAR_OF_LIFE},{deducted})", suffix)
    place = page.figure("", "Last year with a flow", last, "", style.WHOLE)
    page.book.references.add("last_year", place, public=True)


def _present(column: str) -> str:
    return f"SUMPRODUCT([yearly.{column}],[yearly.discount])"


# Key, label, formula and unit of each step from the yearly figures to the LCOE; and it in words.
_STEPS = [
    (
        "present_energy",
        "Discounted energy Q",
        _present("energy"),
        "kWh per kW",
        "Σ energy × discount factor",
    ),
    (
        "deductions",
        "Present value of depreciation",
        "SUMPRODUCT([yearly.share],[yearly.discount],[yearly.deflator])",
        "",
        "Σ depreciation share × deflator × discount factor",
    ),
    ("capacity_part", "Capacity cost c", "[capex]/[present_energy]", _A_PRICE, "capital cost / Q"),
    (
        "building",
        "Building factor K",
        building_factor("[discount_rate]"),
        "",
        "what 1, spent over the build years, has grown to",
    ),
    (
        "mark_up",
        "Tax factor Δ",
        tax_factor("[building]"),
        "",
        "(K − ITC − tax saved by depreciation) / (1 − tax rate)",
    ),
    ("capital_part", "Capital cΔ", "[capacity_part]*[mark_up]", _A_PRICE, "c × Δ"),
    (
        "fixed_part",
        "Fixed cost f",
        f"({_present('fixed')}+{_present('replaced')})/[present_energy]",
        _A_PRICE,
        "Σ (fixed cost + replacement) × discount factor / Q",
    ),
    (
        "variable_part",
        "Variable cost w",
        f"{_present('variable')}/[present_energy]",
        _A_PRICE,
        "Σ variable cost × discount factor / Q",
    ),
    (
        "credit_part",
        "Production credit p",
        f"{_present('credit')}/[present_energy]/(1-[tax_rate])",
        _A_PRICE,
        "Σ production credit × discount factor / Q / (1 − tax rate)",
    ),
    (
        "break_even",
        "LCOE",
        "[capital_part]+[fixed_part]+[variable_part]-[credit_part]",
        _A_PRICE,
        "cΔ + f + w − p",
    ),
]


def add_workings(book: Book, last: int = LONGEST_LIFE, suffix: str = "") -> None:
    """The sums behind c, Δ, f, w and p, ending in the key `break_even`."""
    subtitle = "For 1 kW, in real money. The sums run over the sheet By year."
    page = book.page("Workings", "From the yearly figures to the LCOE", subtitle, [28, 11, 14, 48])
    for key, label, formula, unit, words in _STEPS:
        page.put(page.row, 4, words, "aside")
        format = style.BIG if key == "present_energy" else style.FACTOR
        look = "total" if key == "break_even" else "value"
        page.figure(key, label, using(formula, suffix), unit, format, look)
    book.support.heading("The last year, and constants")
    add_last_year(book.support, "yearly", suffix)
    add_constants(book.support)
    page = book.page(
        "By year",
        "Energy, costs and discounting by year",
        "For 1 kW, in real money. Capital is spent at year 0; all else falls at its year's timing.",
        [6, 8, *[11] * 10],
    )
    columns = [
        *operating_columns(last, suffix),
        Column(
            "discount",
            "Discount factor",
            using("(1+[discount_rate])^-[time]", suffix),
            "factor",
            style.FACTOR,
        ),
        Column(
            "deflator", "Deflator", using("(1+[inflation])^-[time]", suffix), "factor", style.FACTOR
        ),
    ]
    by_year(page, "yearly", columns)
    watch_plants(book, "{}" + suffix)


def add_cash_flow(book: Book, last: int = LONGEST_LIFE, suffix: str = "") -> None:
    """The after-tax cash flow at the LCOE, whose NPV must be zero."""
    page = book.page(
        "Cash flow",
        "After-tax cash flow at the LCOE",
        "For 1 kW, in real money. A negative tax is a saving on the owner's other income.",
        [6, *[12.5] * 10],
    )
    for column, label, formula, unit, format in (
        (2, "Price", f"[break_even]*{TO_SHOWN}", SHOWN, style.PRICE),
        (6, "NPV", "SUM([flows.present])", "per kW", style.NEAR_NIL),
    ):
        page.move(5, column)
        page.figure("npv_at_lcoe" * (label == "NPV"), label, F(formula), unit, format, "result")
    page.move(7)
    columns = [years(last), Column("energy", "Energy", F("[yearly.energy@]"), "kWh", style.BIG)]
    for key, label, formula in (
        ("revenue", "Revenue", "[energy]*[break_even]"),
        ("investment", "Investment", "[capex]*[building]*([year]=0)"),
        ("costs", "Costs", "[yearly.fixed@]+[yearly.variable@]+[yearly.replaced@]"),
        (
            "written_off",
            "Depreciation",
            "[capex]*(1-[basis_reduction]*[itc])*[yearly.share@]*[yearly.deflator@]",
        ),
        ("tax", "Income tax", "[tax_rate]*([revenue]-[costs]-[written_off])"),
        ("credits", "Tax credits", "[itc]*[capex]*([year]=0)+[yearly.credit@]"),
        ("flow", "Cash flow", "[revenue]-[investment]-[costs]-[tax]+[credits]"),
        ("present", "Present value", "[flow]*[yearly.discount@]"),
    ):
        columns.append(Column(key, label, using(formula, suffix), "per kW"))
    running = F("[total-1]+[present]")
    columns.append(
        Column(
            "total",
            "Running total",
            running,
            "per kW",
            style.NEAR_NIL,
            first=F("[present]"),
        )
    )
    by_year(page, "flows", columns)
    book.check_equal(
        "The NPV of the cash flow at the LCOE is zero",
        "the NPV of the cash flow at the LCOE is not zero",
        "[npv_at_lcoe]",
        "0",
        "1,MAX([flows.present])-MIN([flows.present])",
    )


def name_lcoe(book: Book) -> None:
    book.support.heading("Named results")
    book.support.result("lcoe_per_mwh", "LCOE", f"[break_even]*{PER_MWH}", "per MWh")
    book.support.result("lcoe_per_kwh", "LCOE", "[break_even]", "per kWh", "0.00000")
