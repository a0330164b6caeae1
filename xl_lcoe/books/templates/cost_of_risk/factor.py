"""The yield curve, and the cost factor against life and against each rate."""

import re

from ....engine.arguments.glossary import GLOSSARY
from ....engine.maths.borrowing import CURVE_2011
from ....xlsx.cells import Area
from ...kit import style
from ...kit.book import Book
from ...kit.charts import Axis, ChartSeries, curves
from ...kit.columns import Column, input_column, years
from ...kit.page import Page
from ...kit.references import F, Place
from ...methods.closed_form import COST_FACTOR

LONGEST_BOND_LIFE = 50
_CURVE_POINTS = 20


def _cost_factor(life: str, spread: str, rate: str, degradation: str) -> str:
    """The formula of the cost factor, with these formulas in place of its inputs."""
    meanings = {
        "life": life,
        "borrowing_rate": f"{rate}+{spread}",
        "discount_rate": rate,
        "kept": f"(1-{degradation})",
    }
    return re.sub(r"\[(\w+)\]", lambda key: meanings.get(key[1], key[0]), COST_FACTOR)


def _add_inputs(page: Page) -> None:
    page.heading("Inputs")
    page.input(GLOSSARY["spread"].but(low=0, above=False), 0.05)
    page.input(
        GLOSSARY["spread"].but(
            name="other_spread", label="Second credit spread", low=0, above=False
        ),
        0.08,
    )
    page.input(GLOSSARY["degradation"], 0.006)
    page.input(GLOSSARY["first_year"], 0)
    page.input(GLOSSARY["max_life"].but(high=LONGEST_BOND_LIFE), 30)
    page.input(
        GLOSSARY["life"].but(label="Life, for Figure 2 and the loan", high=LONGEST_BOND_LIFE), 30
    )
    page.input(GLOSSARY["discount_rate"].but(label="Risk-free rate, for Figure 2", high=0.5), 0.03)


def _add_results(page: Page) -> None:
    for key, title in (("", "At the first spread"), ("other_", "At the second spread")):
        page.heading(title)
        factors = f"[lives.{key}factor]"
        page.result(
            f"{key}best_life_years",
            "Life with the least cost",
            f"MATCH(MIN({factors}),{factors},0)",
            "years",
            style.WHOLE,
            "answer",
        )
        page.result(
            f"{key}least_cost_factor", "Its cost factor", f"MIN({factors})", format=style.FACTOR
        )
    page.heading("At the given life and rate")
    page.result(
        "base_cost_factor",
        "Cost factor",
        _cost_factor("[life]", "[spread]", "[discount_rate]", "[degradation]"),
        format=style.FACTOR,
    )
    page.row += 1
    page.note(
        "Cost per kWh is the project cost times the cost factor, over the first year's energy. It"
        " is not a break-even price. First year 0 sums life + 1 years of output, as the paper"
        " prints it."
    )


def _add_charts(page: Page) -> None:
    lines = [
        ChartSeries("First spread", "lives.factor", "lives.charted"),
        ChartSeries("Second spread", "lives.other_factor", "lives.charted"),
    ]
    curves(
        page,
        "E5:K19",
        "Cost factor against life (Figure 1)",
        lines,
        Axis("Life, years", low=0),
        Axis("Cost factor", "0.0"),
    )
    lines = [
        ChartSeries(label, f"relative.{key}", "relative.rate")
        for key, label in (
            ("by_degradation", "Degradation"),
            ("by_rate", "Risk-free rate"),
            ("by_spread", "Credit spread"),
        )
    ]
    curves(
        page,
        "E20:K34",
        "Relative cost as one rate changes (Figure 2)",
        lines,
        Axis("Value of that rate", "0%", high=0.1),
        Axis("Cost over the base case's", "0.0"),
    )


def add_front(book: Book) -> None:
    page = book.page(
        "Risk",
        "The cost of credit risk",
        "The plant is paid for by a zero-coupon bond at the risk-free rate plus a spread, and"
        " discounted at the risk-free rate.",
        [30, 12, 12, 3, *[12] * 7],
    )
    _add_inputs(page)
    _add_results(page)
    _add_charts(page)


def add_curve(book: Book) -> None:
    page = book.page(
        "Yield curve",
        "Risk-free yield curve",
        "Paste your own, shortest maturity first. While it is empty, the US Treasury curve of 3"
        " October 2011 is used.",
        [14, 12, 2, *[12] * 8],
    )
    own = [
        input_column(GLOSSARY[name], [], optional=True, name=name)
        for name in ("maturities", "yields")
    ]
    body = page.table("curve", own, _CURVE_POINTS)
    before = Place(page.name, Area.at(body.top, 1, _CURVE_POINTS - 1)).seen_from()
    after = Place(page.name, Area.at(body.top + 1, 1, _CURVE_POINTS - 1)).seen_from()
    unpaired = "SUMPRODUCT(--(ISNUMBER([maturities])<>ISNUMBER([yields])))"
    unordered = f"SUMPRODUCT(ISNUMBER({after})*(1-ISNUMBER({before})*({after}>{before})))"
    book.require(
        "The yield curve must have a yield for each maturity, rising, with no gap",
        f"{unpaired}+{unordered}=0",
    )
    support = book.support
    support.heading("2011 fit: scale · (slope · ln years + intercept)^power, in percent")
    for name, value in CURVE_2011.items():
        support.figure(name, name.capitalize(), value, format=style.GENERAL)
    support.figure("points", "Points given", F("COUNT([maturities])"), format=style.WHOLE)
    curves(
        page,
        "D5:K26",
        "The curve in use",
        [ChartSeries("Yield", "lives.risk_free", "lives.year")],
        Axis("Years", "0", low=0, high=LONGEST_BOND_LIFE),
        Axis("Yield", "0.0%"),
    )


def _life_columns() -> list[Column]:
    """The yield at each life, interpolated between the curve's points, and the cost factor."""

    def point(name: str, which: str) -> str:
        return f"INDEX([{name}],[{which}])"

    low, high = point("maturities", "below"), point("maturities", "above")
    weight = f"IF({high}>{low},MAX([year]-{low},0)/({high}-{low}),0)"
    before, after = point("yields", "below"), point("yields", "above")
    own = f"{before}+[weight]*({after}-{before})"
    columns = [
        years(LONGEST_BOND_LIFE, 1),
        Column(
            "below",
            "Point before",
            F("MAX(1,SUMPRODUCT(ISNUMBER([maturities])*([maturities]<=[year])))"),
            "row",
            style.WHOLE,
        ),
        Column("above", "Point after", F("MAX(1,MIN([below]+1,[points]))"), "row", style.WHOLE),
        Column("weight", "Share of the way", F(weight), "%", style.SHARE),
        Column(
            "risk_free",
            "Yield",
            F(f"IF([points]>0,{own},[scale]*([slope]*LN([year])+[intercept])^[power]*1%)"),
            "%",
            style.PERCENT,
        ),
        Column("charted", "Life", F("MIN([year],[max_life])"), "years", style.WHOLE),
    ]
    for key, label in (("", "first"), ("other_", "second")):
        factor = _cost_factor(
            "[charted]", f"[{key}spread]", "INDEX([lives.risk_free],[charted])", "[degradation]"
        )
        columns.append(
            Column(f"{key}factor", f"Cost factor, {label} spread", F(factor), format=style.FACTOR)
        )
    return columns


def _relative_columns() -> list[Column]:
    """The cost over the base case's, as each rate in turn goes from 0% to 10%."""
    base = {"spread": "[spread]", "rate": "[discount_rate]", "degradation": "[degradation]"}
    columns = [Column("rate", "Rate", [step / 100 for step in range(11)], "%", "0%")]
    for key, label in (
        ("degradation", "degradation"),
        ("rate", "risk-free rate"),
        ("spread", "spread"),
    ):
        relative = _cost_factor("[life]", **base | {key: "[rate]"}) + "/[base_cost_factor]"
        columns.append(Column(f"by_{key}", f"As the {label}", F(relative), "× base", style.RATIO))
    return columns


def add_workings(book: Book) -> None:
    page = book.page(
        "Workings",
        "Workings",
        "The yield and cost factor at each life, and the points of Figure 2.",
        [6, *[10.5] * 7, 3, *[11] * 4],
    )
    body = page.table("lives", _life_columns(), freeze=0)
    page.blank(body._replace(left=body.right - 2), f"$A{body.top}>max_life")
    page.move(5, 10)
    page.table("relative", _relative_columns())
