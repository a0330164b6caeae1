"""The sheet Risk: a Monte Carlo of the LCOE, with its histogram and what drives it."""

from typing import NamedTuple

import numpy as np

from ...books.kit import style
from ...books.kit.book import Book
from ...books.kit.charts import Axis, ChartSeries, bars
from ...books.kit.columns import Column, text_column
from ...books.kit.histogram import histogram
from ...books.kit.page import Page
from ...books.kit.units import CHOICES, SHOWN
from ...engine.arguments.plant import Plant
from ...engine.arguments.quantity import FRACTION
from ...engine.maths.distributions import Uncertainty
from ...engine.maths.monte_carlo import lcoe_mc
from ...engine.results.records import Simulation
from .input_rows import SNAPSHOT_NOTE, input_labels, unit_column


class MonteCarloOptions(NamedTuple):
    uncertainties: list[Uncertainty]
    trials: float
    seed: float


def _add_statistics(book: Book, page: Page, found: Simulation, has_price: bool) -> None:
    page.heading("LCOE")
    for label, per_kwh in (
        ("Mean", found.mean),
        ("Standard deviation", found.std),
        ("P10 (10% of trials are lower)", found.p10),
        ("P50", found.p50),
        ("P90 (90% of trials are lower)", found.p90),
    ):
        page.figure("", label, per_kwh * CHOICES[book.money.unit], SHOWN, style.PRICE)
    page.figure("", "Coefficient of variation", found.cv, "", "0.0%")
    if has_price:
        page.figure("", "Expected NPV at the price", found.expected_npv, "per kW")
        page.figure("", "Chance of loss", found.chance_of_loss, "", "0.0%")


def _add_histogram(book: Book, page: Page, found: Simulation) -> None:
    middles, shares, places = histogram(found.lcoe * CHOICES[book.money.unit])
    columns = [
        Column("middle", "Middle of the bin", middles, SHOWN, style.GENERAL),
        Column("share", "Share of trials", shares, "", "0.0%"),
    ]
    book.backing.heading("The histogram", len(columns))
    book.backing.table("histogram", columns)
    format = f"#,##0.{'0' * places}" if places else "#,##0"
    bars(
        page,
        "A15:D32",
        title="Distribution of the LCOE",
        categories="histogram.middle",
        series=[ChartSeries("Share", "histogram.share")],
        x=Axis(SHOWN, format, turned=places > 1),
        y=Axis("Share of trials", "0%"),
        gap=5,
    )


def _described(uncertainty: Uncertainty) -> str:
    if uncertainty.quantity.unit == FRACTION:
        return uncertainty.described(lambda value: f"{100 * value:.6g}%")
    return uncertainty.described(lambda value: f"{value:,.10g}")


def _add_drivers(page: Page, found: Simulation, uncertainties: list[Uncertainty]) -> None:
    """The uncertain inputs, with the one that the LCOE follows most closely first."""
    order = np.argsort(-np.abs(found.rank_correlation), kind="stable").tolist()
    names = [found.input[number] for number in order]
    distributions = [_described(uncertainties[number]) for number in order]
    columns = [
        text_column("label", "Input", input_labels(names)),
        Column("rank", "Rank correlation", found.rank_correlation[order].tolist(), format="0.00"),
        unit_column(names),
        text_column("shape", "Distribution", distributions),
    ]
    page.heading("Drivers", len(columns))
    bottom = page.table("drivers", columns).bottom
    bars(
        page,
        f"A{bottom + 2}:D{bottom + 10 + len(names)}",
        title="How closely the LCOE follows each input",
        categories="drivers.label",
        series=[ChartSeries("Correlation", "drivers.rank")],
        x=Axis(""),
        y=Axis("Rank correlation with the LCOE", "0.0", low=-1, high=1),
        sideways=True,
    )


def add_risk(book: Book, plant: Plant, price: float | None, options: MonteCarloOptions) -> None:
    rows = [
        (each.quantity.name, each.distribution, *each.parameters) for each in options.uncertainties
    ]
    found = lcoe_mc(plant, rows, options.trials, options.seed, price=price)
    subtitle = f"{SNAPSHOT_NOTE} {found.lcoe.size:,} trials with seed {options.seed:.0f}."
    page = book.page("Risk", "How sure the LCOE is", subtitle, [28, 12, 15, 54])
    _add_statistics(book, page, found, has_price=price is not None)
    _add_histogram(book, page, found)
    page.move(33)
    _add_drivers(page, found, options.uncertainties)
