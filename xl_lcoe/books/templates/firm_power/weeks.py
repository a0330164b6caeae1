"""A winter and a summer week, hour by hour."""

from ....engine.arguments.quantity import Quantity
from ...kit import style
from ...kit.book import Book
from ...kit.charts import Axis, ChartSeries, bars
from ...kit.columns import Column
from ...kit.references import F

_HOURS_A_WEEK = 7 * 24
_FIRST_DAYS = {"winter": 15, "summer": 196}
_CHART_CELLS = {"winter": "A10:F27", "summer": "A28:F45"}
# From the foot of a bar: its key, its label and its colour. The first three make up the load.
_STACK = (
    ("direct", "From the plants", 0),
    ("given", "From the store", 2),
    ("unserved", "Unserved", 4),
    ("taken", "Into the store", 1),
    ("spilled", "Spilled", style.LIGHT),
)


def _add_week_table(book: Book, season: str) -> None:
    def in_that_hour(column: str) -> str:
        return f"INDEX([hourly.{column}],[number])"

    formulas = {
        "surplus": in_that_hour("surplus"),
        "unserved": in_that_hour("unserved"),
        "direct": f"[flat_load]+[load_scale]*{in_that_hour('load')}+MIN([surplus],0)",
        "given": "MAX(-[surplus]-[unserved],0)",
        "taken": f"MAX({in_that_hour('level')}-[before],0)/[efficiency]",
        "spilled": "MAX([surplus]-[taken],0)",
    }
    labels = {"surplus": "Output less load"} | {key: label for key, label, _ in _STACK}
    start = F(f"24*([{season}_day]-1)+1")
    before = F("IF([number]>1,INDEX([hourly.level],[number]-1),[first_level])")
    day = F(f'IF({in_that_hour("hour")}=0,{in_that_hour("day")},"")')  # a label at each midnight
    columns = [
        Column("number", "Hour of the year", F("[number-1]+1"), format=style.BIG, first=start),
        Column("day", "Day", day, format=style.WHOLE),
        Column("before", "Level before", before, "MWh"),
        *(Column(key, labels[key], F(formula), "MW") for key, formula in formulas.items()),
    ]
    book.backing.heading(f"The {season} week", len(columns))
    book.backing.table(season, columns, _HOURS_A_WEEK)


def add_weeks(book: Book) -> None:
    page = book.page(
        "Weeks",
        "A winter and a summer week",
        "In each hour, the lower three colours add up to the load. Above them is the surplus.",
        [26, 11, 20, 20, 20, 20],
    )
    page.heading("The weeks to show")
    for season, day in _FIRST_DAYS.items():
        about = "Day 1 is 1 January. South of the equator, swap the two."
        label = f"The {season} week starts on"
        first_day = Quantity(
            f"{season}_day", label, "day of the year", about, low=1, high=359, whole=True
        )
        page.input(first_day, day)
        _add_week_table(book, season)
        series = [
            ChartSeries(name, f"{season}.{key}", colour=colour) for key, name, colour in _STACK
        ]
        x = Axis("Day of the year", every=24)
        y = Axis("MW", "#,##0")
        title = f"The {season} week"
        bars(page, _CHART_CELLS[season], title, f"{season}.day", series, x, y, stacked=True, gap=0)
