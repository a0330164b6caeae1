"""The year's hours, and the store run through them."""

import math

from ....editing.best_sizes import PLANTS, SAME_SUM
from ....engine.arguments.glossary import GLOSSARY, HOURS_A_YEAR
from ...kit import style
from ...kit.book import Book
from ...kit.columns import Column, text_column
from ...kit.references import F
from ...methods.hourly import by_hour, hourly_input


def _invented_hours() -> dict[str, list[float]]:
    """Sun that follows the day and the season, and wind that comes in spells, mostly in winter.

    The constants mean nothing. They only make hours that look like weather.
    """
    solar, wind = [], []
    for step in range(HOURS_A_YEAR):
        day, hour = divmod(step, 24)
        summer = -math.cos(2 * math.pi * (day + 10) / 365)
        height = 0.15 + 0.25 * summer - 0.6 * math.cos(2 * math.pi * (hour + 0.5) / 24)
        solar.append(round(100 * max(height, 0) * (0.7 + 0.3 * math.sin(day * 2.4))))
        spells = math.sin(step / 17) + 0.8 * math.sin(step / 41 + 1) + 0.4 * math.sin(step / 5.3)
        wind.append(round(100 / (1 + math.exp(0.8 + 0.5 * summer - 1.4 * spells))))
    return {"solar": [*map(float, solar)], "wind": [*map(float, wind)], "other": []}


def _level(key: str, label: str, start: str) -> Column:
    """The store's level at the end of each hour, when it begins the year at `start`."""

    def after(before: str) -> str:
        return f"MAX(0,MIN([store_mwh],{before}+[change]))"

    return Column(key, label, F(after(f"[{key}-1]")), "MWh", first=F(after(start)))


def _store_columns() -> list[Column]:
    made = "+".join(f"[{plant}_scale]*[{plant}_output]" for plant in PLANTS)
    surplus = F(f"([day]<=[days])*({made}-[flat_load]-[load_scale]*[load])")
    change = F("IF([surplus]>0,[efficiency]*MIN([surplus],[store_mw]),MAX([surplus],-[store_mw]))")

    def unserved(level_before: str) -> str:
        return f"MAX(0,-[surplus]-MAX({level_before}-[level],0))"

    return [
        Column("surplus", "Output less load", surplus, "MW"),
        Column("change", "Change of level, if it fits", change, "MWh"),
        _level("trial", "Level in a trial year", "[trial_level]"),
        _level("level", "Level", "[first_level]"),
        Column(
            "unserved",
            "Unserved",
            F(unserved("[level-1]")),
            "MW",
            first=F(unserved("[first_level]")),
        ),
    ]


def _add_scales(book: Book) -> None:
    support = book.support
    support.heading("From the hours' own units to MW")
    used = [f"COUNTA([{plant}_output])*([{plant}_mw]>0)" for plant in PLANTS]
    days = F(f"365+(MAX({','.join(used)},COUNTA([load]))>{HOURS_A_YEAR})")
    support.figure("days", "Days in the year", days, format=style.WHOLE)

    def is_complete(series: str) -> str:
        return f"AND(COUNT(INDEX({series},1):INDEX({series},24*[days]))=24*[days],SUM({series})>0)"

    def needs_every_hour(start: str, end: str) -> F:
        return F(f'"{start} a number in each of "&FIXED(24*[days],0)&" hours, and {end}"')

    for plant, label in PLANTS.items():
        series = f"[{plant}_output]"
        scale = F(f"IF(MAX({series})>0,[{plant}_mw]/MAX({series}),0)")
        support.figure(f"{plant}_scale", label, scale, "MW for each unit", style.FACTOR)
        book.require(
            needs_every_hour(f"{label} needs", f"some output; or set {plant}_mw to 0"),
            f"OR([{plant}_mw]=0,{is_complete(series)})",
        )
    scale = F("IF(SUM([load])>0,[mean_load]/AVERAGE([load]),0)")
    support.figure("load_scale", "Load", scale, "MW for each unit", style.FACTOR)
    flat = F("[mean_load]*(COUNTA([load])=0)")
    support.figure("flat_load", "Load, where it has no hours", flat, "MW")
    book.require(
        needs_every_hour("The load needs", "some above 0; or none, for a flat load"),
        f"OR(COUNTA([load])=0,{is_complete('[load]')})",
    )


def _add_year_totals(book: Book) -> None:
    support = book.support
    support.heading("The store's level")
    start = F("[store_mwh]*(SUM([hourly.change])>=0)")
    support.figure("trial_level", "Before the trial year", start, "MWh")
    support.figure("first_level", "After it, and so before the year", F("[hourly.trial@-1]"), "MWh")
    support.note(
        "A store that would gain over the year is tried from full, and any other from empty. It"
        " then ends at the level that repeats from year to year."
    )
    support.heading("The year's energy")
    energies = {
        f"{plant}_energy": (label, f"[{plant}_scale]*SUM([{plant}_output])")
        for plant, label in PLANTS.items()
    }
    given = '-SUMIF([hourly.surplus],"<0")-[unserved]'
    for key, (label, formula) in {
        **energies,
        "made": ("All that the plants could make", "+".join(f"[{key}]" for key in energies)),
        "demand": ("Load", "[mean_load]*24*[days]"),
        "unserved": ("Unserved", "SUM([hourly.unserved])"),
        "given": ("From the store", given),
        "spill": ("Spilled", 'MAX(0,SUMIF([hourly.surplus],">0")-[given]/[efficiency])'),
    }.items():
        support.figure(key, label, F(formula), "MWh", style.BIG)
    book.check_equal(
        "The store ends the year at the level it began at",
        "the store's level does not repeat",
        "[hourly.level@-1]",
        "[first_level]",
        "[store_mwh]",
    )
    book.check_equal(
        "The plants' energy is served, lost in the store or spilled",
        "the year's energy does not balance",
        "[made]",
        "[demand]-[unserved]+[given]*(1/[efficiency]-1)+[spill]",
        "[demand]",
    )


def _say_what_is_invented(book: Book, invented: dict[str, list[float]]) -> None:
    sums = [sum(invented[plant]) for plant in PLANTS]
    is_used = [F(f"[{plant}_mw]>0") for plant in PLANTS]
    same = [F(f"ABS(SUM([{plant}_output])-[example])<{SAME_SUM:f}") for plant in PLANTS]
    columns = [
        text_column("label", "Plant", list(PLANTS.values())),
        Column("example", "Sum of the invented hours", sums, format=style.BIG, name="example_sums"),
        Column("used", "Has a size", is_used, format=style.TRUTH),
        Column("same", "Has that sum", same, format=style.TRUTH),
    ]
    book.backing.heading("Whose hours are invented", len(columns))
    book.backing.table("origin", columns)
    any_invented = "SUMPRODUCT([origin.used]*[origin.same])>0"
    any_real = "SUMPRODUCT([origin.used]*(1-[origin.same]))>0"
    note = F(f'IF({any_invented},"Invented hours: this is no real site.","")')
    book.backing.figure("invented_note", "Note on the first sheet", note, format=style.GENERAL)
    book.doubts.add(
        "output",
        "One plant's hours are yours, and another's are invented: load them, or set its size to 0",
        f"({any_invented})*({any_real})",
    )


def add_hours(book: Book) -> None:
    invented = _invented_hours()
    page = book.page(
        "Hours",
        "Hourly output and load, and the store",
        "Paste 8,760 hours, or 8,784, from midnight on 1 January. With no load, it is flat."
        " The first two days print.",
        [6, 8, *[11] * 9],
    )
    output = GLOSSARY["output"].but(help="Output in each hour. Only its shape matters.")
    outputs = [
        hourly_input(output.but(name=f"{plant}_output", label=label), invented[plant])
        for plant, label in PLANTS.items()
    ]
    by_hour(page, [*outputs, hourly_input(GLOSSARY["load"], []), *_store_columns()])
    _add_scales(book)
    _add_year_totals(book)
    _say_what_is_invented(book, invented)
