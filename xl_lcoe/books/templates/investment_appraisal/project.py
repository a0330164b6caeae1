"""NPV, IRR and payback of one project (the textbook's Table 4.2)."""

from ....engine.arguments.glossary import GLOSSARY, TOTAL
from ...kit import style
from ...kit.book import Book
from ...kit.charts import Axis, ChartSeries, curves
from ...kit.columns import Column, input_column, years
from ...kit.display import add_display
from ...kit.page import Page
from ...kit.references import F
from ...methods.yearly import growing

_LAST_PROJECT_YEAR = 60
_EXAMPLE = {"costs": [700, *[60] * 20], "revenues": [0, *[100] * 20]}


def npv(rate: str, table: str) -> str:
    """A formula for the NPV of a table's `net` column, whose first row is year 0."""
    return f"SUMPRODUCT([{table}.net]/(1+{rate})^[{table}.year])"


def _add_inputs(book: Book, page: Page) -> None:
    page.heading("Inputs")
    page.input(GLOSSARY["discount_rate"], 0.05)
    page.input(
        GLOSSARY["discount_rate"].but(name="other_discount_rate", label="Second discount rate"),
        0.01,
    )
    page.input(GLOSSARY["guess"].but(label="First guess of the IRR"), 0.1)
    add_display(book, page, None, "$ million")
    page.note("Costs and revenues by year are on the sheet Cash flows.")


def _add_results(page: Page) -> None:
    page.heading("Results")
    page.result("net_present_value", "NPV", "SUM([flows.present])", TOTAL, look="answer")
    page.result(
        "other_net_present_value",
        "NPV at the second rate",
        npv("[other_discount_rate]", "flows"),
        TOTAL,
    )
    page.result("internal_rate", "IRR", "[irr_found]", format=style.PERCENT)
    for name, label, key in (
        ("payback_years", "Payback", "total"),
        ("discounted_payback_years", "Discounted payback", "present_total"),
    ):
        page.result(
            name,
            label,
            f'IF([flows.{key}@-1]<-[slack],"never",MAX([marks.{key}_crossing]))',
            "years",
            style.TWO_PLACES,
        )
    several = "The flows change sign more than once, so there may be other IRRs."
    page.put(page.row, 1, F(f'IF(SUM([marks.turns])>1,"{several}","")'), "aside")
    page.row += 1
    page.heading("NPV at other rates", 2)
    rates = input_column(
        GLOSSARY["discount_rate"],
        [0, 0.01, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2],
        key="rate",
        name="profile_rates",
    )
    page.table("profile", [rates, Column("value", "NPV", F(npv("[rate]", "flows")), TOTAL)])


def _add_irr(page: Page) -> None:
    """From a poor guess IRR gives up, or finds a root below -100%. It is then tried again."""
    page.heading("The IRR")

    def irr_from(guess: str) -> str:
        # SQRT makes an error of a root below -100%.
        return f"(SQRT(1+IRR([flows.net],{guess})))^2-1"

    def times_year(sign: str) -> str:
        return f"SUMPRODUCT(([flows.net]{sign}0)*[flows.net]*[flows.year])"

    # The second guess is the rate at which all losses grow to all gains, between their mean years.
    gains = 'SUMIF([flows.net],">0")'
    losses = '-SUMIF([flows.net],"<0")'
    span = f"({times_year('>')}/{gains}+{times_year('<')}/{losses})"
    found = f'IFERROR({irr_from("[guess]")},IFERROR({irr_from("[near_irr]")},"none"))'
    page.figure(
        "near_irr",
        "Second guess of the IRR",
        F(f"IFERROR(({gains}/{losses})^(1/{span})-1,0)"),
        format=style.PERCENT,
    )
    page.figure("irr_found", "IRR found", F(found), format=style.PERCENT)
    page.figure(
        "slack",
        "Rounding allowed",
        F("[tolerance]*(MAX([flows.net])-MIN([flows.net]))"),
        TOTAL,
        "0E+00",
    )


def _add_charts(page: Page) -> None:
    curves(
        page,
        "E5:K19",
        "NPV against the discount rate",
        [ChartSeries("NPV", "profile.value", "profile.rate")],
        Axis("Discount rate", "0%"),
        Axis(TOTAL, "#,##0"),
    )
    lines = [
        ChartSeries("Undiscounted", "flows.total", "marks.charted"),
        ChartSeries("Discounted", "flows.present_total", "marks.charted"),
    ]
    curves(
        page,
        "E20:K35",
        "Running total of the cash flows",
        lines,
        Axis("Year", low=0),
        Axis(TOTAL, "#,##0"),
    )


def _add_checks(book: Book) -> None:
    book.check_equal(
        "The yearly present values add up to Excel's NPV plus year 0",
        "the yearly present values do not add up to the NPV",
        "[net_present_value]",
        "NPV([discount_rate],[flows.net])*(1+[discount_rate])",
        "[slack]/[tolerance]",
    )
    book.check(
        "The NPV at the IRR is zero",
        "the NPV at the IRR is not zero",
        f"IF(ISNUMBER([internal_rate]),ABS({npv('[internal_rate]', 'flows')})<=1000*[slack],TRUE)",
    )


def add_project(book: Book) -> None:
    page = book.page(
        "Project",
        "Investment appraisal",
        "NPV, IRR and payback.",
        [30, 14, 12, 3, *[12] * 7],
    )
    page.while_example(
        "The flows are from Table 4.2 of the textbook chapter Economic"
        " Analysis of Energy Investments.",
        _EXAMPLE,
    )
    _add_inputs(book, page)
    _add_results(page)
    _add_irr(book.support)
    _add_charts(page)
    _add_checks(book)


def add_project_flows(book: Book) -> None:
    page = book.page(
        "Cash flows",
        "Cash flows",
        "Year 0 is not discounted. Enter costs as positive amounts; a blank is zero."
        " More rows open as you type.",
        [7, *[14] * 6],
    )
    amount = GLOSSARY["costs"]
    columns = [
        years(_LAST_PROJECT_YEAR),
        input_column(
            amount, _EXAMPLE["costs"], optional=True, name="costs", format=style.TWO_PLACES
        ),
        input_column(
            amount.but(name="revenues", label="Revenues", help="Revenues by year."),
            _EXAMPLE["revenues"],
            optional=True,
            name="revenues",
            format=style.TWO_PLACES,
        ),
        Column("net", "Net cash flow", F("[revenues]-[costs]"), TOTAL),
        Column("present", "Present value", F("[net]/(1+[discount_rate])^[year]"), TOTAL),
        Column("total", "Running total", F("[total-1]+[net]"), TOTAL, first=F("[net]")),
        Column(
            "present_total",
            "Running present value",
            F("[present_total-1]+[present]"),
            TOTAL,
            first=F("[present]"),
        ),
    ]
    growing(page, "flows", columns)
    _add_marks(book)


def _add_marks(book: Book) -> None:
    """The table in which each running total crosses zero, and the flows change sign."""

    def crossing(total: str, flow: str, label: str) -> Column:
        formula = f"IF(AND([{total}-1]<-[slack],[{total}]>=-[slack]),[year-1]-[{total}-1]/{flow},0)"
        return Column(f"{total}_crossing", label, F(formula), "years", first=0)

    copied = [
        Column(key, label, F(f"[flows.{key}@]"))
        for key, label in (
            ("net", "Net"),
            ("total", "Running total"),
            ("present_total", "Discounted"),
        )
    ]
    columns = [
        years(_LAST_PROJECT_YEAR),
        *copied,
        crossing("total", "[net]", "Pays back at"),
        crossing("present_total", "[flows.present@]", "Discounted, at"),
        Column(
            "sign",
            "Latest sign",
            F("IF([net]=0,[sign-1],SIGN([net]))"),
            format=style.BIG,
            first=F("SIGN([net])"),
        ),
        Column("turns", "Change of sign", F("--([sign]*[sign-1]<0)"), "flag", style.BIG, first=0),
        Column(
            "charted",
            "Year charted",
            F("IF([net]=0,[charted-1],[year])"),
            format=style.WHOLE,
            first=0,
        ),
    ]
    book.backing.heading("Payback, and changes of sign", len(columns))
    book.backing.table("marks", columns)
