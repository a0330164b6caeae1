"""Put the report together, around its sheet Plants."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ...books.kit import style
from ...books.kit.book import Book
from ...books.kit.checks import TOLERANCE
from ...books.kit.columns import Column, input_column, price_column, text_column
from ...books.kit.long_tables import Long
from ...books.kit.measure import width_of
from ...books.kit.references import F
from ...books.kit.units import CHOICES, Money
from ...books.methods.closed_form import steps
from ...books.methods.plant import watch_plants
from ...books.methods.schedules import add_schedules
from ...engine.arguments.glossary import GLOSSARY
from ...engine.arguments.plant import EXTRAS, FIELDS, checked_plant
from ...engine.arguments.quantity import FLAG
from ...engine.arguments.usual_sizes import RATIOS
from ...engine.maths.levelized import lcoe_of
from ...inputs.plant_table import PlantTable, given_fields, provenance_of
from ..method import add_method, add_source
from ..starting import new_report, schedules_of
from ..text import nan_as_blank, usual_longest
from .draft import PlantColumns, ReportDraft
from .groups import Groups, groups_of, years_of
from .summary import add_summary

_NARROWEST_TEXT = 16
_WIDEST_TEXT = 110
_ROWS_THAT_SET_A_WIDTH = 100


def _text_width(texts: Sequence[str]) -> float:
    return min(max(width_of(usual_longest(texts)), _NARROWEST_TEXT), _WIDEST_TEXT)


def _result_columns(table: PlantTable, price: float | None) -> list[Column]:
    columns = [
        text_column("name", "Name", table.names),
        price_column("answer", "LCOE", "[total]", "result"),
    ]
    if price is not None:
        npv = F("([price]-[total])*(1-[tax_rate])*[present_energy]")
        parity = F("[total]<=[price]")
        columns.append(Column("npv", "NPV at the price", npv, "per kW", style.BIG, "result"))
        columns.append(Column("parity", "At or below the price", parity, "", style.TRUTH, "result"))
    return columns


def _input_column(table: PlantTable, name: str) -> Column:
    """An input, with a value for each plant even where the table leaves it to its default."""
    quantity = FIELDS[name].quantity

    def for_each_plant(dtype: type) -> np.ndarray:
        return np.broadcast_to(np.asarray(getattr(table.plant, name), dtype=dtype), len(table))

    if name == "depreciation":
        return input_column(quantity, for_each_plant(object).tolist(), choices=schedules_of(table))
    if quantity.unit == FLAG:
        return input_column(quantity, for_each_plant(bool).tolist())
    return input_column(quantity, for_each_plant(float))


def _input_columns(table: PlantTable, with_extras: bool) -> list[Column]:
    columns = []
    if table.capacity is not None:
        columns.append(input_column(GLOSSARY["capacity"], table.capacity))
    columns += [_input_column(table, name) for name in FIELDS if with_extras or name not in EXTRAS]
    return columns


def _working_columns(table: PlantTable, with_extras: bool) -> list[Column]:
    """The steps to the LCOE, and what it is compared with."""
    *columns, total = steps(with_extras)
    columns.append(replace(total, label="Sum of the parts", name="plant_lcoes"))
    if table.capacity is not None:
        weight = F("[capacity]*[present_energy]")
        columns.append(Column("weight", "Discounted energy of the plant", weight, "kWh", style.BIG))
    by_engine = np.atleast_1d(lcoe_of(table)).tolist()
    label = "LCOE by xl_lcoe, as first written"
    columns.append(Column("engine", label, by_engine, "per kWh", style.PER_KWH, "faint"))
    own_lcoe = provenance_of(table).own_lcoe
    if own_lcoe is not None:
        gap = F('IF(ISNUMBER([own]),[total]-[own],"")')
        columns += [
            Column("own", "The table's own LCOE", nan_as_blank(own_lcoe), "per kWh", style.PER_KWH),
            Column("gap", "LCOE less the table's own", gap, "per kWh", style.PER_KWH),
        ]
    return columns


def _trailing_columns(
    table: PlantTable, groups: Groups | None, years: list[float] | None
) -> list[tuple[Column, float]]:
    """The group, the year and the table's unused columns, each with its width."""
    columns = []
    if groups:
        group = text_column("group", "Group in the summary", groups.labels)
        columns.append((group, _text_width(groups.labels)))
    if years:
        columns.append((Column("year", "Year in the summary", years, format=style.WHOLE), 10))
    for number, (label, values) in enumerate(table.others.items()):
        column = Column(f"other{number}", label, values, "not used", style.GENERAL)
        first_values = values[:_ROWS_THAT_SET_A_WIDTH]
        if any(isinstance(value, str) for value in first_values):
            width = _text_width([str(value) for value in first_values])
            columns.append((replace(column, look="text"), width))
        else:
            columns.append((column, 12))
    return columns


def _as_long_table(draft: ReportDraft) -> Long:
    """What numpy needs to work out the sheet's values, and those of the formulas over it."""
    plants = checked_plant(draft.table)
    nominal_factor = 1 / ((1 + plants.discount_rate) * (1 + plants.inflation))
    given = {
        "price": draft.price,
        "to_shown": CHOICES[draft.book.money.unit],
        "deductions": plants.depreciation.present_value(nominal_factor),
        "at_once": plants.depreciation.present_value(0.0),
    }
    oddest_rows = [int(np.argmax(ratio.of(vars(plants)))) for ratio in RATIOS]

    def totals(columns: PlantColumns) -> dict[str, ArrayLike]:
        gaps = np.abs(columns("total") - columns("engine")) / np.hypot(1, columns("engine"))
        return draft.twin_values(columns) | {"edited": (gaps > TOLERANCE).sum()}

    return Long(given, totals, draft.needed_rows + oddest_rows)


def _check_against_the_engine(book: Book) -> None:
    differs = "([plants.total]-[plants.engine])^2>[tolerance]^2*(1+[plants.engine]^2)"
    edited = F(f"SUMPRODUCT(--({differs}))")
    book.support.heading("Against the engine")
    book.support.figure("edited", "Plants whose LCOE has changed", edited, format=style.BIG)
    book.check(
        "Every LCOE is as xl_lcoe computed it",
        "an LCOE is no longer as xl_lcoe computed it, as after an edit",
        "[edited]=0",
    )


def _add_plants(draft: ReportDraft, groups: Groups | None, years: list[float] | None) -> None:
    book, table = draft.book, draft.table
    given = given_fields(table)
    with_extras = not given.keys().isdisjoint(EXTRAS)
    columns = _result_columns(table, draft.price) + _input_columns(table, with_extras)
    last_given = max(number for number, column in enumerate(columns, 1) if column.key in given)
    columns += _working_columns(table, with_extras)
    widths = [_text_width(table.names), *[8] * (len(columns) - 1)]
    for column, width in _trailing_columns(table, groups, years):
        columns.append(column)
        widths.append(width)

    subtitle = "Change an input and the report follows. The workings, to the right, do not print."
    page = book.page("Plants", "Plants", subtitle, widths)
    page.last_column = last_given
    page.table("plants", columns, len(table), freeze=2, long=_as_long_table(draft))
    watch_plants(book, "plants.{}", with_extras)
    _check_against_the_engine(book)


def build_portfolio(
    table: PlantTable, price: float | None, money: Money, group: str | None
) -> Book:
    """The report on a table. `group` is the label of a column to group its summary by."""
    book = new_report("Levelized cost of energy", table, money)
    draft = ReportDraft(book, table, price)
    groups = groups_of(table, group)
    years = years_of(table)
    add_summary(draft, groups, years)
    _add_plants(draft, groups, years)
    add_method(book, table)
    add_source(book, table)
    add_schedules(book, schedules_of(table))
    return book
