"""The sheets of the pack that the engine computes: break-even inputs, risk and the bridge."""

import contextlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..books.kit import style
from ..books.kit.book import Book
from ..books.kit.charts import Axis, Series, bars
from ..books.kit.columns import Column, text_column
from ..books.kit.histogram import histogram
from ..books.kit.page import Page
from ..books.kit.references import F
from ..books.kit.units import CHOICES, SHOWN
from ..engine.arguments.input_names import CONTINUOUS
from ..engine.arguments.plant import FIELDS, Plant, checked_plant
from ..engine.arguments.quantity import FRACTION
from ..engine.errors import InputError
from ..engine.maths.distributions import Uncertainty
from ..engine.maths.levelized import break_even, lcoe_of
from ..engine.maths.monte_carlo import lcoe_mc
from ..engine.maths.sensitivity import lcoe_bridge, lcoe_sens
from ..engine.maths.solving import lcoe_solve

_SNAPSHOT = "Snapshot: these figures do not follow the inputs."


def _inputs(names: Sequence[str]) -> tuple[list[str], list[str]]:
    """Labels and number formats."""
    quantities = [FIELDS[name].quantity for name in names]
    return [q.label for q in quantities], [style.format_of(q) for q in quantities]


def unit_column(names: Sequence[str]) -> Column:
    """The units of these inputs; an empty name has none."""
    units = [name and style.unit_of(FIELDS[name].quantity) for name in names]
    return text_column("unit", "Unit", units, "aside")


def _break_even(book: Book, plant: Plant, name: str, price: float) -> tuple[Any, str]:
    """The value, or why there is none. A rate or a cost that turns negative is no answer."""
    quantity = CONTINUOUS[name]
    is_signed = getattr(plant, name) < 0
    with contextlib.suppress(InputError):
        if (found := lcoe_solve(plant, name, price)) >= 0 or is_signed:
            return found, ""
    ends = [end for end in (0, quantity.high) if quantity.within(end)]
    reached = [
        (end, float(break_even(checked_plant(plant).but(**{name: float(end)})))) for end in ends
    ]
    now = float(lcoe_of(plant))
    for end, lcoe in reached:
        if abs(lcoe - price) < abs(now - price):
            shown = f"{end:.0%}" if quantity.unit == FRACTION else f"{end:g}"
            return (
                "none",
                f"Not enough by itself: even at {shown} the LCOE is {book.money.said(lcoe)}",
            )
    return "none", "Not enough by itself"


def add_break_even(book: Book, plant: Plant, price: float) -> None:
    page = book.page(
        "Break-even",
        "What would have to change",
        f"{_SNAPSHOT} Each input alone, for an LCOE of {book.money.said(price)}.",
        [22, 14, 11, 12, 9, 52],
    )
    names = [name for name in lcoe_sens(plant).input if name in CONTINUOUS]
    needed, notes = zip(*(_break_even(book, plant, name, price) for name in names), strict=True)
    labels, formats = _inputs(names)
    columns = [
        text_column("label", "Input", labels),
        unit_column(names),
        Column("now", "Now", [float(getattr(plant, name)) for name in names], format=formats),
        Column("needed", "Break-even", needed, format=formats, look="result"),
        Column(
            "change",
            "Change",
            F('IF(ISNUMBER([needed]),[needed]/[now]-1,"")'),
            format="+0.0%;-0.0%",
        ),
        text_column("note", "Note", notes, "aside"),
    ]
    page.table("solved", columns)


def _histogram(page: Page, values: Any) -> int:
    """Lay out the bins, and return the decimal places of their middles."""
    middles, shares, places = histogram(values)
    columns = [
        Column("middle", "Middle of the bin", middles, SHOWN, style.GENERAL),
        Column("share", "Share of trials", shares, "", "0.0%"),
    ]
    page.heading("The histogram", len(columns))
    page.table("histogram", columns)
    return places


def _described(name: str, distribution: str, *parameters: float) -> str:
    quantity = FIELDS[name].quantity
    uncertainty = Uncertainty(quantity, distribution, parameters)
    if quantity.unit == FRACTION:
        return uncertainty.described(lambda value: f"{100 * value:.6g}%")
    return uncertainty.described(lambda value: f"{value:,.10g}")


def add_risk(book: Book, plant: Plant, price: float | None, simulation: dict[str, Any]) -> None:
    found = lcoe_mc(plant, price=price, **simulation)
    subtitle = f"{_SNAPSHOT} {found.lcoe.size:,} trials with seed {simulation['seed']:.0f}."
    page = book.page("Risk", "How sure the LCOE is", subtitle, [28, 12, 15, 54])
    page.heading("LCOE")
    for label, value in (
        ("Mean", found.mean),
        ("Standard deviation", found.std),
        ("P10 (10% of trials are lower)", found.p10),
        ("P50", found.p50),
        ("P90 (90% of trials are lower)", found.p90),
    ):
        page.figure("", label, value * CHOICES[book.money.unit], SHOWN, style.PRICE)
    page.figure("", "Coefficient of variation", found.cv, "", "0.0%")
    if price is not None:
        page.figure("", "Expected NPV at the price", found.expected_npv, "per kW")
        page.figure("", "Chance of loss", found.chance_of_loss, "", "0.0%")
    page.move(33)
    page.heading("Drivers", 4)
    order = np.argsort(-np.abs(found.rank_correlation), kind="stable").tolist()
    names = [found.input[number] for number in order]
    rows = [simulation["uncertainties"][number] for number in order]
    columns = [
        text_column("label", "Input", _inputs(names)[0]),
        Column("rank", "Rank correlation", found.rank_correlation[order].tolist(), format="0.00"),
        unit_column(names),
        text_column(
            "shape",
            "Distribution",
            [_described(n, *row[1:]) for n, row in zip(names, rows, strict=True)],
        ),
    ]
    bottom = page.table("drivers", columns).bottom
    places = _histogram(book.backing, found.lcoe * CHOICES[book.money.unit])
    digits = f"#,##0.{'0' * places}".rstrip(".")
    bars(
        page,
        "A15:D32",
        "Distribution of the LCOE",
        "histogram.middle",
        [Series("Share", "histogram.share")],
        Axis(SHOWN, digits, turned=places > 1),
        Axis("Share of trials", "0%"),
        gap=5,
    )
    bars(
        page,
        f"A{bottom + 2}:D{bottom + 10 + len(names)}",
        "How closely the LCOE follows each input",
        "drivers.label",
        [Series("Correlation", "drivers.rank")],
        Axis(""),
        Axis("Rank correlation with the LCOE", "0.0", low=-1, high=1),
        sideways=True,
    )


def add_bridge(book: Book, name: str, plant: Plant, other_name: str, other: Plant) -> None:
    found = lcoe_bridge(plant, other)
    subtitle = (
        f"{_SNAPSHOT} Each share is the input's effect averaged over every order of change"
        " (Shapley)."
    )
    page = book.page("Bridge", f"From {name} to {other_name}", subtitle, [34, 14, *[15] * 6])
    order = np.argsort(-np.abs(found.change), kind="stable").tolist()
    names = [found.input[number] for number in order]
    labels, formats = _inputs(names)
    amounts = [found.start, *found.change[order].tolist(), found.end]
    columns = [
        text_column("label", "Step", [name, *labels, other_name], "wrapped"),
        unit_column(["", *names]),
    ]
    for key, each in (("From", plant), ("To", other)):
        columns.append(
            Column(
                key, key, [None, *(getattr(each, n) for n in names)], format=["0", *formats, "0"]
            )
        )
    # A floating bar that crosses zero is drawn as a part above it and a part below.
    is_end = "OR(ROW()=ROW([bridge.amount@0]),ROW()=ROW([bridge.amount@-1]))"
    top, bottom = "MAX([level],[level]-[amount])", "MIN([level],[level]-[amount])"
    above, below = f"(MAX({top},0)-MAX({bottom},0))", f"(MIN({bottom},0)-MIN({top},0))"
    columns += [
        Column(
            "amount",
            "LCOE or change",
            [amount * CHOICES[book.money.unit] for amount in amounts],
            SHOWN,
            style.PRICE,
            look="result",
        ),
        Column(
            "level",
            "Running",
            F(f"[amount]+IF({is_end},0,[level-1])"),
            SHOWN,
            style.PRICE,
            first=F("[amount]"),
        ),
    ]
    drawn = {
        "base": ("Under the bar", f"MAX({bottom},0)+MIN({top},0)", 0),
        "end": ("LCOE", f"IF({is_end},[amount],0)", 0),
        "rise": ("Rise", f"IF({is_end},0,([amount]>0)*{above})", 4),
        "fall": ("Fall", f"IF({is_end},0,([amount]<0)*{above})", 2),
        "under": ("Change below zero", f"IF({is_end},0,{below})", 5),
    }
    if np.cumsum(amounts[:-1]).min() >= 0:
        del drawn["under"]
    helpers = [
        text_column("label", "Step", F("[bridge.label@]")),
        Column("amount", "Amount", F("[bridge.amount@]"), SHOWN, style.PRICE),
        Column("level", "Running", F("[bridge.level@]"), SHOWN, style.PRICE),
        *(
            Column(key, label, F(formula.replace("[bridge.", "[floats.")), SHOWN, style.PRICE)
            for key, (label, formula, _) in drawn.items()
        ),
    ]
    book.backing.heading("The bridge", len(helpers))
    book.backing.table("floats", helpers, len(amounts))
    page.move(26)
    page.table("bridge", columns)
    series = [
        Series(label, f"floats.{key}", look="hidden" if key == "base" else "line", colour=colour)
        for key, (label, _, colour) in drawn.items()
    ]
    bars(
        page,
        "A5:H24",
        "Bridge between the two LCOEs",
        "bridge.label",
        series,
        Axis(""),
        Axis(SHOWN),
        stacked=True,
    )
