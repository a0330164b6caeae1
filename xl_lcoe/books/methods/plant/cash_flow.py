"""A plant's cash flow after tax when it sells at its LCOE, whose NPV must be zero."""

from ...kit import style
from ...kit.book import Book
from ...kit.columns import Column, years
from ...kit.references import F
from ...kit.units import SHOWN, TO_SHOWN
from ..yearly import LONGEST_TEMPLATE_LIFE, by_year
from .inputs import with_suffix


def _flow_columns(last: int, suffix: str) -> list[Column]:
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
        columns.append(Column(key, label, with_suffix(formula, suffix), "per kW"))
    running = F("[total-1]+[present]")
    total = Column(
        "total", "Running total", running, "per kW", style.NEAR_NIL, first=F("[present]")
    )
    return [*columns, total]


def add_cash_flow(book: Book, last: int = LONGEST_TEMPLATE_LIFE, suffix: str = "") -> None:
    page = book.page(
        "Cash flow",
        "After-tax cash flow at the LCOE",
        "For 1 kW, in real money. A negative tax is a saving on the owner's other income.",
        [6, *[12.5] * 10],
    )
    page.move(5, 2)
    page.figure("", "Price", F(f"[break_even]*{TO_SHOWN}"), SHOWN, style.PRICE, look="result")
    page.move(5, 6)
    npv = F("SUM([flows.present])")
    page.figure("npv_at_lcoe", "NPV", npv, "per kW", style.NEAR_NIL, look="result")
    page.move(7)
    by_year(page, "flows", _flow_columns(last, suffix))
    book.check_equal(
        "The NPV of the cash flow at the LCOE is zero",
        "the NPV of the cash flow at the LCOE is not zero",
        "[npv_at_lcoe]",
        "0",
        "1,MAX([flows.present])-MIN([flows.present])",
    )
