"""The report on many plants: a summary, and a row of live formulas for each."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..books.kit import style
from ..books.kit.book import Book
from ..books.kit.checks import TOLERANCE
from ..books.kit.columns import Column, input_column, price_column, text_column
from ..books.kit.long_tables import Long
from ..books.kit.measure import width_of
from ..books.kit.references import F
from ..books.kit.units import CHOICES, Money
from ..books.methods.closed_form import steps
from ..books.methods.plant import watch_plants
from ..books.methods.schedules import STANDARD, add_schedules
from ..engine.arguments.glossary import GLOSSARY
from ..engine.arguments.plant import EXTRAS, FIELDS, checked_plant
from ..engine.arguments.quantity import FLAG
from ..engine.arguments.usual_sizes import RATIOS
from ..engine.maths.levelized import lcoe_of
from ..inputs.plant_file import PlantTable, given_fields, provenance_of
from .groups import groups_of, years_of
from .method import add_method, new_report
from .summary import Summary
from .text import blanks, usual_longest

_WIDEST = 110


def schedules_of(table: PlantTable) -> list[str]:
    """The standard schedules, and any others that the table uses."""
    used = set(np.ravel(np.asarray(table.plant.depreciation, dtype=object)).tolist())
    return list(dict.fromkeys([*STANDARD, *sorted(used)]))


def _input_values(table: PlantTable, name: str) -> Any:
    is_flag, is_text = FIELDS[name].quantity.unit == FLAG, name == "depreciation"
    kind = bool if is_flag else object if is_text else float
    values = np.broadcast_to(np.asarray(getattr(table.plant, name), dtype=kind), len(table))
    return values.tolist() if is_flag or is_text else values


def _width(texts: Sequence[str]) -> float:
    return min(max(width_of(usual_longest(texts)), 16), _WIDEST)


def _plants(book: Book, table: PlantTable, price: float | None, group: str | None) -> None:
    groups, years, summary = groups_of(table, group), years_of(table), Summary(book, table, price)
    needed = summary.lay_out(groups, years)
    columns = [
        text_column("name", "Name", table.names),
        price_column("answer", "LCOE", "[total]", "result"),
    ]
    if price is not None:
        columns += [
            Column(
                "npv",
                "NPV at the price",
                F("([price]-[total])*(1-[tax_rate])*[present_energy]"),
                "per kW",
                style.BIG,
                "result",
            ),
            Column(
                "parity", "At or below the price", F("[total]<=[price]"), "", style.TRUTH, "result"
            ),
        ]
    if table.capacity is not None:
        columns.append(input_column(GLOSSARY["capacity"], table.capacity))
    given = given_fields(table)
    with_extras = not given.keys().isdisjoint(EXTRAS)
    for name in (name for name in FIELDS if with_extras or name not in EXTRAS):
        choices = schedules_of(table) if name == "depreciation" else ()
        columns.append(
            input_column(FIELDS[name].quantity, _input_values(table, name), choices=choices)
        )
    printed = max(number for number, column in enumerate(columns, 1) if column.key in given)
    *workings, total = steps(with_extras)
    columns += [*workings, replace(total, label="Sum of the parts", name="plant_lcoes")]
    if table.capacity is not None:
        columns.append(
            Column(
                "weight",
                "Discounted energy of the plant",
                F("[capacity]*[present_energy]"),
                "kWh",
                style.BIG,
            )
        )
    engine: Any = np.atleast_1d(lcoe_of(table))
    columns.append(
        Column(
            "engine", "LCOE by xl_lcoe, as first written", engine, "per kWh", style.PER_KWH, "faint"
        )
    )
    if (own := provenance_of(table).own_lcoe) is not None:
        gap = F('IF(ISNUMBER([own]),[total]-[own],"")')
        columns += [
            Column("own", "The table's own LCOE", blanks(own), "per kWh", style.PER_KWH),
            Column("gap", "LCOE less the table's own", gap, "per kWh", style.PER_KWH),
        ]
    widths = [_width(table.names), *[8] * (len(columns) - 1)]
    if groups:
        columns.append(text_column("group", "Group in the summary", groups.labels))
        widths.append(_width(groups.labels))
    if years:
        columns.append(Column("year", "Year in the summary", years, format=style.WHOLE))
        widths.append(10)
    for number, (label, values) in enumerate(table.others.items()):
        is_text = any(isinstance(value, str) for value in values[:100])
        columns.append(
            Column(
                f"other{number}",
                label,
                values,
                "not used",
                style.GENERAL,
                "text" if is_text else "value",
            )
        )
        widths.append(_width([str(value) for value in values[:100]]) if is_text else 12)
    page = book.page(
        "Plants",
        "Plants",
        "Change an input and the report follows. The workings, to the right, do not print.",
        widths,
    )
    page.last_column = printed
    plants = checked_plant(table)
    factor = 1 / ((1 + plants.discount_rate) * (1 + plants.inflation))
    deducted = plants.depreciation.present_value
    known = {
        "price": price,
        "to_shown": CHOICES[book.money.unit],
        "deductions": deducted(factor),
        "at_once": deducted(0.0),
    }
    needed += [int(np.argmax(ratio.of(vars(plants)))) for ratio in RATIOS]

    def totals(column: Any) -> dict[str, Any]:
        gaps = np.abs(column("total") - column("engine")) / np.hypot(1, column("engine"))
        return summary.totals(column) | {"edited": (gaps > TOLERANCE).sum()}

    page.table("plants", columns, len(table), freeze=2, long=Long(known, totals, needed))
    watch_plants(book, "plants.{}", with_extras)
    gaps = "([plants.total]-[plants.engine])^2>[tolerance]^2*(1+[plants.engine]^2)"
    book.support.heading("Against the engine")
    edited = F(f"SUMPRODUCT(--({gaps}))")
    book.support.figure("edited", "Plants whose LCOE has changed", edited, format=style.BIG)
    book.check(
        "Every LCOE is as xl_lcoe computed it",
        "an LCOE is no longer as xl_lcoe computed it, as after an edit",
        "[edited]=0",
    )


def build_portfolio(
    table: PlantTable, price: float | None, money: Money, group: str | None
) -> Book:
    book = new_report("Levelized cost of energy", table, money)
    _plants(book, table, price, group)
    add_method(book, table)
    add_schedules(book, schedules_of(table))
    return book
