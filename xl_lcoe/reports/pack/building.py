"""The pack on one plant, for a committee. What is not a live formula is marked as a snapshot."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..books.kit import style
from ..books.kit.book import Book
from ..books.kit.charts import Axis, Series, bars, curves
from ..books.kit.columns import Column, text_column
from ..books.kit.page import Page, if_valid
from ..books.kit.references import F
from ..books.kit.units import SHOWN, TO_SHOWN, Money
from ..books.methods.components import add_components
from ..books.methods.plant import add_cash_flow, add_inputs, add_workings, name_lcoe
from ..books.methods.schedules import add_schedules, last_year
from ..books.methods.variants import add_cases, changed, held_in_range
from ..engine.arguments.glossary import GLOSSARY
from ..engine.arguments.plant import FIELDS, Plant
from ..engine.maths.levelized import lcoe_of
from ..engine.maths.sensitivity import lcoe_sens
from ..inputs.plant_file import PlantTable, number_of
from .method import add_method, from_file, new_report
from .portfolio import schedules_of
from .snapshots import add_break_even, add_bridge, add_risk, unit_column


def _sentences(book: Book, has_price: bool) -> list[F]:
    """FIXED, unlike TEXT, reads the same in any language."""

    def spelled(formula: str, unit: str, places: int) -> str:
        before, after = (text.replace('"', '""') for text in book.money.around(unit))
        return f'"&IF({formula}<0,"−","")&"{before}"&FIXED(ABS({formula}),{places})&"{after}'

    def amount(per_kwh: str) -> str:
        return spelled(f"({per_kwh})*{TO_SHOWN}", SHOWN, book.money.places)

    first = (
        f'"The plant breaks even at a constant real price of {amount("[break_even]")}"'
        '&IF([tax_rate]>0," after tax"," with a tax rate of zero")&",'
        ' over "&[life]&" years at a discount rate of "&ROUND(100*[discount_rate],2)&"%."'
    )
    npv = spelled("[npv_per_kw]", "per kW", 0)
    second = (
        f'"That is {amount("ABS([price]-[break_even])")} "'
        '&IF([break_even]<=[price],"below","above")'
        f'&" the price of {amount("[price]")}, at which the NPV is {npv}."'
    )
    shares = '"&FIXED(100*[capital_part]/([capital_part]+[fixed_part]+[variable_part]),0)&"%'
    unpriced = f'IFERROR("No price is set against it; capital is {shares} of the cost.","")'
    most = "INDEX([{}],MATCH(MAX([swings.size]),[swings.size],0))".format
    third = (
        f'{most("tornado.label")}&" moves it most: "&FIXED(100*[change],0)&"% either way takes it'
        f' from {amount(most("swings.low"))} to {amount(most("swings.high"))}."'
    )
    return [if_valid(text) for text in (first, second if has_price else unpriced, third)]


def _summary(book: Book, name: str, source: str, has_price: bool) -> None:
    subtitle = f"Levelized cost of energy{source}."
    page = book.page("Summary", name, subtitle, [27, 14, 15, 2, 20, *[12] * 3])
    for row, sentence in enumerate(_sentences(book, has_price), 5):
        page.put(row, 1, sentence, "lead")
        page.sheet.merge_cells(f"A{row}:H{row}")
        page.sheet.row_dimensions[row].height = 34
    page.move(8)
    page.heading("Result")
    page.price("LCOE", "[break_even]", "answer")
    name_lcoe(book)
    if has_price:
        npv = "([price]-[break_even])*(1-[tax_rate])*[present_energy]"
        page.price("Price", "[price]")
        page.result("npv_per_kw", "NPV at that price", npv, "per kW")
        page.result("parity", "At or below the price?", 'IF([break_even]<=[price],"Yes","No")')
    page.move(9, 5)
    add_components(page, "A18:H35", ("Price", "[price]") if has_price else None)
    _tornado_chart(page, "A36:H54")


def _inputs(
    book: Book, plant: Plant, last: int, schedules: Sequence[str], price: float | None
) -> None:
    subtitle = "Change a yellow cell, and every sheet that is not a snapshot follows."
    page = book.page("Inputs", "Inputs", subtitle, [30, 14, 16, *[10] * 3])
    add_inputs(page, vars(plant), last, schedules)
    if price is not None:
        page.input(GLOSSARY["price"], price)
    book.backing.heading("The running present value", 1)
    charted = Column(
        "year", "Year charted", F("MIN([flows.year@],[last_year])"), format=style.WHOLE
    )
    book.backing.table("charted", [charted], last + 1)
    lines = [Series("Running present value", "flows.total", "charted.year")]
    title = "Running present value when selling at the LCOE"
    x = Axis("Year", low=0)
    curves(page, "A30:F48", title, lines, x, Axis("per kW", "#,##0"))


def _tornado_chart(page: Page, cells: str) -> None:
    series = [Series(f"Input {word}", f"tornado.gap_{word}") for word in ("down", "up")]
    title = "Change in the LCOE as each input changes"
    bars(
        page,
        cells,
        title,
        "tornado.label",
        series,
        Axis(""),
        Axis(SHOWN),
        sideways=True,
        overlap=True,
    )


def _tornado(book: Book, plant: Plant) -> list[tuple[str, dict[str, str]]]:
    page = book.page(
        "Tornado",
        "What drives the LCOE",
        "Each input changed by itself, and held within its valid range. The order stays as it is"
        " after an edit.",
        [22, 14, *[11] * 6],
    )
    page.input(
        GLOSSARY["changes"].but(
            name="change",
            label="Change, down and up",
            low=0,
            above=True,
            high=0.9,
            help="Relative change.",
        ),
        0.2,
        format="0%",
    )
    found = lcoe_sens(plant, [-0.2, 0.2])
    swings = np.ptp(np.ma.getdata(found.lcoe), axis=1)
    names = [name for _, name in sorted(zip(-swings, found.input, strict=True))]
    cases = [
        (
            f"{FIELDS[name].quantity.label} {word}",
            {name: held_in_range(name, changed(name, "[base]", f"({sign}[change])"))},
        )
        for name in names
        for word, sign in (("down", "-"), ("up", ""))
    ]
    columns = [
        text_column("label", "Input", [FIELDS[name].quantity.label for name in names]),
        unit_column(names),
    ]
    sides = (("down", 0), ("up", 1))
    for word, side in sides:
        values = [F(f"[cases.{name}@{2 * row + side}]") for row, name in enumerate(names)]
        columns.append(
            Column(
                f"value_{word}",
                f"Input {word}",
                values,
                format=[style.format_of(FIELDS[n].quantity) for n in names],
            )
        )
    for word, side in sides:
        values = [F(f"[cases.total@{2 * row + side}]*{TO_SHOWN}") for row in range(len(names))]
        columns.append(Column(word, f"LCOE, input {word}", values, SHOWN, style.PRICE))
    columns += [
        Column(
            f"gap_{word}",
            f"Change, input {word}",
            F(f"[{word}]-[break_even]*{TO_SHOWN}"),
            SHOWN,
            style.PRICE,
        )
        for word, _ in sides
    ]
    page.move(26)
    page.table("tornado", columns)
    _tornado_chart(page, "A7:H24")
    ends = "[tornado.down@],[tornado.up@]"
    swings = [
        text_column("label", "Input", F("[tornado.label@]")),
        Column("low", "Low", F(f"MIN({ends})/{TO_SHOWN}"), "per kWh", style.PER_KWH),
        Column("high", "High", F(f"MAX({ends})/{TO_SHOWN}"), "per kWh", style.PER_KWH),
        Column("size", "Swing", F("[high]-[low]"), "per kWh", style.PER_KWH),
    ]
    book.backing.heading("The tornado", 4)
    book.backing.table("swings", swings, len(names))
    return cases


def build_pack(
    table: PlantTable,
    name: str,
    price: float | None,
    versus: str | None,
    simulation: dict[str, Any] | None,
    money: Money,
) -> Book:
    """`simulation` holds the arguments of `lcoe_mc` other than the plant and the price."""
    plant, name = table[name], table.names[number_of(table, name)]
    last = max(int(plant.life) + 10, last_year([str(plant.depreciation)]), 30)
    last = min(last, int(GLOSSARY["life"].high))
    schedules = [each for each in schedules_of(table) if last_year([each]) <= last]
    book = new_report(name, table, money)
    _summary(book, name, from_file(table), price is not None)
    _inputs(book, plant, last, schedules, price)
    cases = _tornado(book, plant)
    if price is not None:
        add_break_even(book, plant, price)
    if simulation is not None:
        add_risk(book, plant, price, simulation)
    if versus is not None:
        add_bridge(book, name, plant, table.names[number_of(table, versus)], table[versus])
    add_cash_flow(book, last)
    add_method(book, table)
    add_workings(book, last)
    add_cases(book, cases)
    add_schedules(book, schedules)
    unchanged = "The inputs are as first written, so the snapshots and xl_lcoe's LCOE still hold"
    same_price = "" if price is None else f"+ABS([price]-({price:.17G}))"
    book.check_equal(
        unchanged,
        "an input has been edited, so the snapshots are out of date",
        f"[break_even]{same_price}",
        f"{lcoe_of(plant):.17G}",
    )
    return book
