"""The first sheet, and the building schedule."""

from ....engine.appraisal import SUM_TOLERANCE
from ....engine.glossary import GLOSSARY, flag
from ....engine.quantity import Quantity
from ....xlsx.cells import Area
from ...kit import style
from ...kit.book import Book
from ...kit.charts import Axis, Series, curves
from ...kit.columns import Column, input_column
from ...kit.display import add_display
from ...kit.page import Page
from ...kit.references import F, Place
from ...kit.units import THOUSANDS
from ...methods.closed_form import building_factor
from ...methods.plant import UTILITY_SILICON, add_inputs
from .accounts import least_cover
from .operations import LAST_YEAR

_TERMS = {
    "equity_return": 0.1, "debt_share": 0.35, "debt_rate": 0.06, "debt_years": 18, "dscr": None,
    "debt_fee": 0, "reserve_months": 0, "reserve_interest": 0, "price_escalation": 0.01,
    "carry_losses": False,
}  # fmt: skip
_LABELS = {"debt_share": "Debt share, or its ceiling", "dscr": "Target DSCR (blank: level debt)"}
_BUILDING_YEARS = 8
_IS_COVERED = "IF(ISNUMBER([least_dscr]),[least_dscr]>=[dscr_threshold]*(1-[tolerance]),TRUE)"


def _inputs(page: Page) -> None:
    page.heading("The plant")
    page.input(GLOSSARY["capacity"], 100_000)
    add_inputs(page, UTILITY_SILICON | {"inflation": 0.025}, LAST_YEAR, without=["discount_rate"])
    page.heading("Financing")
    for name, value in _TERMS.items():
        quantity = GLOSSARY[name].but(label=_LABELS.get(name, GLOSSARY[name].label))
        page.input(quantity, value, optional=value is None)
    about = "The lenders' covenant."
    page.input(Quantity("dscr_threshold", "Warn below a DSCR of", "times", about, 0), 1.3)
    page.input(GLOSSARY["price"].but(label="Try another price"), None, optional=True)
    page.book.require(
        "With debt, its term must be from 1 year to the life",
        "OR([debt_share]=0,AND([debt_years]>=1,[debt_years]<=[life]))",
    )


def _results(page: Page) -> None:
    page.heading("Results")
    page.price("Price that earns the target", "[solved_price]", "answer")
    page.price("Price in the cash flow", "[price_used]")
    npv = "SUMPRODUCT([equity.flow],[plant.discount])/[scale]"
    llcr = 'IF([debt_amount]>0,SUMPRODUCT([equity.cfads],[plant.lenders])/[debt_amount],"no debt")'
    irr = "IF(ISBLANK([price]),[equity_return],[nearest_root])"
    page.result("equity_irr", "Equity IRR", irr, "", style.PERCENT)
    page.result("equity_npv", "Equity NPV at the target", npv, "per kW", style.NEAR_NIL)
    page.result("gearing", "Gearing", 'IF([uses]>0,[debt_amount]/[uses],"n/a")', "", style.PERCENT)
    page.result("least_dscr", "Least DSCR", least_cover("equity"), "times", "0.00")
    page.result(
        "downside_dscr", "Least DSCR in the downside", least_cover("downside"), "times", "0.00"
    )
    page.result("llcr", "Loan life cover (LLCR)", llcr, "times", "0.00")
    verdict = (
        f'IF(ISNUMBER([least_dscr]),IF({_IS_COVERED},"The DSCR meets the threshold",'
        '"Warning: the DSCR falls below the threshold"),"")'
    )
    place = page.put(page.row, page.column, F(verdict), "status")
    page.book.references.add("dscr_warning", place, public=True)
    page.colour(
        Area.at(page.row, page.column), f'LEFT({place.area.absolute},7)="Warning"', style.RED
    )
    rising = "SUMPRODUCT(--([accounts.repaid]<-[tolerance]*[debt_amount]))"
    for offset, (name, condition, text) in enumerate(
        (
            (
                "irr_note",
                "[roots]>1",
                '"The equity has several IRRs; this is the nearest to the target"',
            ),
            ("debt_note", f"{rising}>0", f'"Interest exceeds the service in "&{rising}&" year(s)"'),
        ),
        1,
    ):
        place = page.put(page.row + offset, page.column, F(f'IF({condition},{text},"")'), "doubt")
        page.book.references.add(name, place, public=True)


def _sources_and_uses(page: Page) -> None:
    def row(key: str, label: str, formula: str, look: str = "value") -> None:
        page.figure("", label, F(formula), THOUSANDS, style.THOUSANDS, look)
        place = Place(page.name, Area.at(page.row - 1, page.column + 1))
        page.book.references.add(key, place, public=key.endswith("_amount"))

    page.heading("Uses at year 0")
    row("plant_cost", "Capital cost", "[scale]*[capex]")
    row("building_cost", "Interest during building", "[scale]*([installed]-[capex])")
    row("fee_amount", "Debt fee", "[debt_fee]*[debt_amount]")
    row("first_reserve", "Debt service reserve", "[accounts.reserve@0]")
    row("uses", "Total", "[plant_cost]+[building_cost]+[fee_amount]+[first_reserve]", "result")
    page.heading("Sources")
    row("debt_amount", "Debt", "[accounts.balance@0]")
    row("equity_amount", "Equity", "[uses]-[debt_amount]")
    row("sources", "Total", "[debt_amount]+[equity_amount]", "result")


def add_front(book: Book) -> None:
    page = book.page(
        "Finance",
        "Project finance",
        "The first-year price that earns the owners' target return. Money is nominal; costs are in"
        " year-1 money.",
        [29, 11, 15, 2, 26, 12, 12, 2, 22, 11, 13],
    )
    _inputs(page)
    add_display(book, page)
    page.move(5, 5)
    _results(page)
    page.move(5, 9)
    _sources_and_uses(page)
    lines = [
        Series(label, f"charted.{key}", "charted.x", look, slice(1, None))
        for key, label, look in (
            ("cfads", "CFADS", "line"),
            ("service", "Debt service", "line"),
            ("needed", "Needed to meet the threshold", "dashed"),
            ("downside", "CFADS in the downside", "dashed"),
        )
    ]
    axes = Axis("Year", low=0), Axis(THOUSANDS, "#,##0")
    curves(page, "E19:K43", "Cover of the debt service", lines, *axes)
    book.check(
        "The DSCR is at or above its threshold", "the DSCR falls below its threshold", _IS_COVERED
    )
    book.check(
        "At the solved price, the equity NPV is zero",
        "the equity NPV is not zero at the solved price",
        "OR(NOT(ISBLANK([price])),ABS([equity_npv])<=[tolerance]*MAX(1,[installed]))",
    )


def add_building(book: Book) -> None:
    page = book.page(
        "Building",
        "Building schedule",
        "For uneven spending, in place of Build years. Each part falls mid-year, as in SAM.",
        [44, 14, 14],
    )
    page.heading("Inputs")
    help = "TRUE if the capital cost is an overnight cost."
    page.input(
        flag("add_building_interest", "Add this interest to the capital cost", help),
        False,
    )
    page.input(GLOSSARY["interest_rate"], 0.065)
    page.row += 1
    columns = [
        Column(
            "back",
            "Years before the last building year",
            range(_BUILDING_YEARS),
            format=style.WHOLE,
        ),
        input_column(GLOSSARY["spending"], [0.8, 0.1, 0.1], optional=True, name="spending"),
        Column(
            "grown",
            "With interest",
            F("[spending]*(1+(1-[tax_rate])*((1+[interest_rate])^([back]+0.5)-1))"),
            "%",
            style.SHARE,
        ),
    ]
    page.table("building", columns)
    book.require(
        "The shares of spending must add up to 100%", f"ABS(SUM([spending])-1)<={SUM_TOLERANCE:G}"
    )
    page.heading("Results")
    page.result("building_factor", "Construction factor", "SUM([building.grown])", "", style.FACTOR)
    even = F(building_factor("[debt_rate]"))
    page.figure("even_factor", "Factor for Build years, at the debt rate", even, "", style.FACTOR)
    page.figure(
        "installed",
        "Capital cost financed",
        F("[capex]*IF([add_building_interest],SUM([building.grown]),[even_factor])"),
        "per kW",
    )
    book.require(
        "Interest during building must come from Build years or from the sheet Building, not both",
        "OR([build_years]=0,NOT([add_building_interest]))",
    )
