"""The front sheets of the report on many plants.

Each formula that runs over a whole column of plants has its twin in numpy, in `totals`.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..books.kit import style
from ..books.kit.book import Book
from ..books.kit.charts import Axis, Series, bars, curves
from ..books.kit.columns import Column, price_column, text_column
from ..books.kit.measure import width_of
from ..books.kit.page import Page, if_valid
from ..books.kit.references import ArrayF, F
from ..books.kit.units import SHOWN, TO_SHOWN
from ..books.methods.components import add_components
from ..engine.arguments.glossary import GLOSSARY, HOURS_A_YEAR, KWH_A_MWH, TOTAL
from ..engine.maths.levelized import lcoe_of, lcoe_parts
from ..inputs.plant_file import PlantTable
from ..xlsx.cells import Area
from .groups import MOST_LISTED, Groups
from .method import from_file
from .over_time import OverTime
from .text import usual_longest

Columns = Callable[[str], Any]
_PLACES = ("", "2nd ", "3rd ", "4th ", "5th ")
_MOST_STEPS, _ENDS = 50, len(_PLACES)
_BESIDE, _SHORT_LABEL = 16, 30  # the most for a chart of groups beside the headline
_NAME_IN_CHART, _LONGEST_NAME = 38, 200
_PARTS = {
    "capital_part": "Capital",
    "fixed_part": "Fixed",
    "variable_part": "Variable",
    "credit_part": "Production credit",
}
_COLOURS = (0, style.LIGHT, 5, 2, 1)  # of the parts, and of the price
_SPREAD = {"Lowest": ("MIN", np.min), "Median": ("MEDIAN", np.median), "Highest": ("MAX", np.max)}
_BY_COMPARISON = ("ranked.row", "ranked.name", "plants_at_parity", "groups.cheap", "supply.energy")
_LCOE = Axis(SHOWN)


def _rows_of(ranks: list[int], costs: Any) -> Any:
    return np.argsort(costs, kind="stable")[[rank - (rank > 0) for rank in ranks]]


def _of_groups(total: Any, order: list[str], columns: Columns) -> list[Any]:
    return [total(columns("total")[columns("group") == label]) for label in order]


class Summary:
    def __init__(self, book: Book, table: PlantTable, price: float | None) -> None:
        self.book, self.support, self.table, self.price = book, book.support, table, price
        self.backing = book.backing
        self._totals: dict[str, Callable[[Columns], Any]] = {}

    def totals(self, columns: Columns) -> dict[str, Any]:
        """A spreadsheet takes numbers that differ in their last digit as equal, and numpy does not.

        So what turns on a comparison is left out for a sample that has such a pair.
        """
        costs = np.unique(np.append(columns("total"), [] if self.price is None else self.price))
        is_sample = columns("total").size < len(self.table)
        is_close = is_sample and (np.diff(costs) <= 1e-13 * np.abs(costs[1:])).any()
        left_out = _BY_COMPARISON if is_close else ()
        return {key: total(columns) for key, total in self._totals.items() if key not in left_out}

    def _named(self, name: str, label: str, formula: str, total: Any, *unit: str) -> None:
        self.support.result(name, label, formula, *unit or ("per kWh", style.PER_KWH))
        self._totals[name] = total

    def _headline(self, page: Page) -> None:
        table, price, is_one = self.table, self.price, len(self.table) == 1
        counts = self.support if is_one else page
        self.support.heading("Named results")
        page.heading("Result" if is_one else "LCOE")
        if table.capacity is not None:
            weighted = "SUMPRODUCT([plants.weight],[plants.total])/SUM([plants.weight])"
            self._named(
                "portfolio_lcoe", "Portfolio", weighted,
                lambda c: np.average(c("total"), weights=c("weight")),
            )  # fmt: skip
            if not is_one:
                page.price("Portfolio", "[portfolio_lcoe]", "answer")
        for label, (function, twin) in _SPREAD.items():
            name = f"{label.lower()}_lcoe"
            self._named(name, label, f"{function}([plants.total])", lambda c, f=twin: f(c("total")))
            if not is_one:
                page.price(label, f"[{name}]", "result")
        if is_one:
            page.price("LCOE", "[median_lcoe]", "answer")
        counts.figure("count", "Plants", F("ROWS([plants.total])"), "", style.BIG)
        self._totals["count"] = lambda c: c("total").size
        if table.skipped:
            page.note("Bad rows were left out: see the sheet Source.")
        if table.capacity is not None:
            page.figure(
                "size", "Capacity", F(f"SUM([plants.capacity])/{KWH_A_MWH}"), "MW", "#,##0.0"
            )
            self._totals["size"] = lambda c: c("capacity").sum() / KWH_A_MWH
        if price is None:
            return
        self.support.input(GLOSSARY["price"], price)
        page.heading("Against a price")
        page.price("Price", "[price]")
        at_parity = "SUMPRODUCT(--([plants.total]<=[price]))"
        counts.result("plants_at_parity", "Plants at or below it", at_parity, "", "#,##0")
        if is_one:
            page.figure(
                "",
                "At or below it?",
                if_valid('IF([plants_at_parity]>0,"Yes","No")'),
                look="result",
            )
            page.figure(
                "", "NPV at that price", if_valid("[plants.npv@0]"), "per kW", look="result"
            )
        self._totals["plants_at_parity"] = lambda c: (c("total") <= price).sum()
        if table.capacity is not None:
            npv = "SUMPRODUCT([plants.npv],[plants.capacity])"
            label = "NPV of the plant" if is_one else "NPV of the portfolio"
            page.result("portfolio_npv", label, npv, TOTAL, style.BIG)
            self._totals["portfolio_npv"] = lambda c: c("npv") @ c("capacity")

    def _ranked(self, ranks: list[int]) -> None:
        """The table `ranked`. A negative rank counts from the dearest."""
        # Among plants of equal LCOE, take each in turn.
        earlier = "[rank]-SUMPRODUCT(--([plants.total]<[cost]))"
        position = "ROW([plants.total])-ROW([plants.total@0])+1"
        row = f"SUMPRODUCT(SMALL(({position})+([plants.total]<>[cost])*[count],{earlier}))"
        half = _NAME_IN_CHART // 2  # long names tend to differ at their ends
        ends = f'LEFT([name],{half})&"…"&RIGHT([name],{half - 1})'
        short = f"IF(LEN([name])>{_NAME_IN_CHART},{ends},[name])"
        numbers = [rank if rank > 0 else F(f"[count]-{-rank - 1}") for rank in ranks]
        columns = [
            text_column("label", "In the chart", F(short)),
            Column("rank", "Rank", numbers, format="#,##0"),
            Column("cost", "LCOE", F("SMALL([plants.total],[rank])"), "per kWh", style.PER_KWH),
            Column("row", "Plant no.", F(row), format="#,##0"),
            text_column("name", "Name", F("INDEX([plants.name],[row])")),
        ]
        self.backing.heading("Plants by rank", 5)
        self.backing.table("ranked", columns)

        def rows(columns: Columns) -> Any:
            return _rows_of(ranks, columns("total"))

        self._totals |= {
            "ranked.cost": lambda c: c("total")[rows(c)],
            "ranked.row": lambda c: rows(c) + 1,
            "ranked.name": lambda c: c("name")[rows(c)],
        }

    def _list(self, page: Page, title: str, ranks: list[int], *more: Column) -> None:
        page.heading(title, 2 + len(more))
        columns = [
            text_column("name", "Plant", F("[ranked.name@]"), "wrapped"),
            price_column("cost", "LCOE", "[ranked.cost@]", "result"),
        ]
        body = page.table("shown", [*columns, *more], len(ranks), repeat=True)
        rows = _rows_of(ranks, np.atleast_1d(lcoe_of(self.table))).tolist()
        longest = max((self.table.names[row] for row in rows), key=len)[:_LONGEST_NAME]
        for row in range(body.top, body.bottom + 1):
            page.heighten(row, page.lines(longest, 1, 1))

    def _one_plant(self, page: Page) -> None:
        page.row += 1
        against = None if self.price is None else ("Price", "[price]")
        add_components(page, "D5:I23", against, "[plants.{}@0]", "total")

    def _each_plant(self, page: Page) -> None:
        count, has_price = len(self.table), self.price is not None
        self._ranked(ranks := list(range(1, count + 1)))
        page.move((bottom := max(page.row, 21, 11 + count)) + 1)
        of_plant = "{}INDEX([plants.{}],[ranked.row@])".format
        parts = [
            price_column(key, label, of_plant("-" * (key == "credit_part"), key))
            for key, label in _PARTS.items()
        ]
        margin = [price_column("margin", "Price less LCOE", "([price]-[ranked.cost@])", "result")]
        self._list(page, "From cheapest to dearest", ranks, *parts, *margin * has_price)
        # The chart has the price as a last bar.
        labels = [F(f"[ranked.label@{row}]") for row in range(count)] + ["Price"] * has_price
        columns = [
            Column(
                c.key,
                c.label,
                [F(f"[shown.{c.key}@{row}]") for row in range(count)],
                SHOWN,
                c.format,
            )
            for c in parts
        ]
        level = [*[None] * count, F(f"[price]*{TO_SHOWN}")]
        columns += [Column("level", "Price", level, SHOWN, style.PRICE)] * has_price
        self.backing.heading("The bars", 1 + len(columns))
        self.backing.table("bars", [text_column("label", "Bar", labels), *columns])
        parts_of = lcoe_parts(self.table)
        least = np.min([parts_of.capital_cost, parts_of.fixed_cost])
        has_gains = np.any(parts_of.credit) or min(least, self.price or 0) < 0
        series = [
            Series(column.label, f"bars.{column.key}", colour=colour)
            for column, colour in zip(columns, _COLOURS, strict=False)
        ]
        bars(
            page, f"D5:J{bottom}", "Cost components", "bars.label", series, Axis(""),
            Axis(SHOWN, low=None if has_gains else 0), stacked=True, sideways=True,
        )  # fmt: skip

    def _price_line(self, table: str, x: str = "") -> list[Series]:
        return [Series("Price", f"{table}.level", x, "dashed", colour=4)] * (self.price is not None)

    def _price_column(self) -> list[Column]:
        return [price_column("level", "Price", "[price]")] * (self.price is not None)

    def _distribution(self, page: Page) -> None:
        self._ranked(ranks := [*range(1, _ENDS + 1), *range(-_ENDS, 0)])
        shares = [step / 20 for step in range(21)]
        columns = [
            Column("share", "Share of the plants", shares, format="0%"),
            Column(
                "cost", "LCOE", F("PERCENTILE([plants.total],[share])"), "per kWh", style.PER_KWH
            ),
            price_column("shown", "LCOE", "[cost]"),
        ]
        self.backing.heading("Percentiles", 4)
        self.backing.table("spread", columns + self._price_column())
        self._totals["spread.cost"] = lambda c: np.quantile(c("total"), shares)
        lines = [
            Series("LCOE", "spread.shown", "spread.share"),
            *self._price_line("spread", "spread.share"),
        ]
        x = Axis("Share of the plants", "0%", low=0, high=1)
        curves(page, "D5:J28", "LCOE, from the cheapest plant to the dearest", lines, x, _LCOE)
        ends = [f"{p}cheapest" for p in _PLACES] + [f"{p}dearest" for p in reversed(_PLACES)]
        self._list(page, "The five at each end", ranks, text_column("end", "", ends, "aside"))

    def _by_group(self, page: Page, groups: Groups, order: list[str]) -> None:
        is_in = "([plants.group]=[label])"
        backing = [text_column("label", "Group", order)]
        for label, (function, twin) in _SPREAD.items():
            across = ArrayF(f"{function}(IF({is_in},[plants.total]))")
            backing.append(Column(label.lower(), label, across, "per kWh", style.PER_KWH))
            self._totals[f"ranges.{label.lower()}"] = partial(_of_groups, twin, order)
        low, high = (f"[{end}]*{TO_SHOWN}" for end in ("lowest", "highest"))
        for key, label, formula in (  # a bar that crosses zero is drawn in two parts
            ("base", "Under the bar", f"MAX({low},0)+MIN({high},0)"),
            ("above", "Bar above 0", f"MAX({high},0)-MAX({low},0)"),
            ("below", "Bar below 0", f"MIN({low},0)-MIN({high},0)"),
        ):
            backing.append(Column(key, label, F(formula), SHOWN, style.PRICE))
        self.backing.heading("Groups", 8)
        self.backing.table("ranges", backing + self._price_column())
        columns = [
            text_column("label", "Group", order, "wrapped"),
            Column("count", "Plants", F(f"SUMPRODUCT(--{is_in})"), format="#,##0"),
            *(
                price_column(
                    key := label.lower(),
                    label,
                    f"[ranges.{key}@]",
                    "result" if key == "median" else "value",
                )
                for label in _SPREAD
            ),
        ]
        self._totals["groups.count"] = partial(_of_groups, len, order)
        if self.price is not None:
            cheap = F(f"SUMPRODUCT({is_in}*([plants.total]<=[price]))")
            columns.append(Column("cheap", "At or below the price", cheap, format="#,##0"))
            self._totals["groups.cheap"] = lambda c: [
                (c("total")[c("group") == each] <= self.price).sum() for each in order
            ]
        is_crowded = len(order) > _BESIDE or max(map(len, order)) > _SHORT_LABEL
        chart = Area(page.row + 1, 1, page.row + 32, 8) if is_crowded else Area(5, 4, 27, 10)
        page.move(chart.bottom + 1)
        page.heading(f"By {groups.by}", len(columns))
        page.table("groups", columns, repeat=True)
        series = [
            Series("", "ranges.base", look="hidden"),
            Series("Lowest to highest", "ranges.above", colour=style.LIGHT),
            Series("", "ranges.below", colour=style.LIGHT),
            Series("Median", "groups.median", look="points", colour=0),
            *self._price_line("ranges"),
        ]
        title = "LCOE from lowest to highest, with the median"
        x = Axis("", turned=is_crowded)
        bars(page, str(chart), title, "groups.label", series, x, _LCOE, stacked=True, gap=80)

    def _supply_curve(self) -> None:
        steps = min(len(self.table), _MOST_STEPS)
        sampled = f" Drawn through {steps} of the plants." * (steps < len(self.table))
        subtitle = f"Yearly energy, before degradation, on offer at or below each LCOE.{sampled}"
        page = self.book.page("Supply curve", "Supply curve", subtitle, [12] * 11)
        scale = HOURS_A_YEAR / KWH_A_MWH
        offered = (
            "SUMPRODUCT(([plants.total]{}[cost])*[plants.capacity]*[plants.capacity_factor])*{}"
        )
        rank = f"1+INT([step]*([count]-1)/{max(steps - 1, 1)})"
        energies = [F(offered.format(sign, scale)) for _ in range(steps) for sign in ("<", "<=")]
        columns = [
            Column("step", "Step", [step for step in range(steps) for _ in "ab"], format="0"),
            Column("cost", "LCOE", F(f"SMALL([plants.total],{rank})"), "per kWh", style.PER_KWH),
            price_column("shown", "LCOE", "[cost]"),
            Column("energy", "Energy before and after it", energies, "MWh a year", style.BIG),
        ]
        self.backing.heading("The supply curve", 5)
        self.backing.table("supply", columns + self._price_column())

        def costs(c: Columns) -> Any:
            return np.sort(c("total"))[
                np.arange(steps) * (c("total").size - 1) // max(steps - 1, 1)
            ]

        self._totals["supply.cost"] = lambda c: costs(c).repeat(2)
        self._totals["supply.energy"] = lambda c: [
            scale * is_under(c("total"), cost) @ (c("capacity") * c("capacity_factor"))
            for cost in costs(c)
            for is_under in (np.less, np.less_equal)
        ]
        lines = [
            Series("LCOE", "supply.shown", "supply.energy"),
            *self._price_line("supply", "supply.energy"),
        ]
        curves(
            page,
            "A5:K33",
            "LCOE against cumulative energy",
            lines,
            Axis("MWh a year", "#,##0", low=0),
            _LCOE,
        )

    def lay_out(self, groups: Groups | None, years: list[float] | None) -> list[int]:
        """Returns rows of the table that some formula here needs."""
        table, order, needed = self.table, list[str](), list[int]()
        longest = usual_longest(groups.labels if groups else table.names)
        width = min(max(24, width_of(longest) + 2), 46)
        tax = "and after tax" if np.any(table.plant.tax_rate) else "with a tax rate of zero"
        subtitle = f"In real money {tax}{from_file(table)}."
        if len(table) == 1:
            width, subtitle = 26, f"{table.names[0][:_LONGEST_NAME]}. {subtitle}"
        page = self.book.page(
            "Summary", "Levelized cost of energy", subtitle, [width, 12.5, 16, *[12.5] * 7]
        )
        self._headline(page)
        if groups:
            labels, costs = np.array(groups.labels, object), np.atleast_1d(lcoe_of(table))
            firsts = {label: row for row, label in enumerate(groups.labels)}
            order = sorted(firsts, key=lambda label: float(np.median(costs[labels == label])))
            needed += firsts.values()
            self._by_group(page, groups, order)
        elif len(table) == 1:
            self._one_plant(page)
        elif len(table) <= MOST_LISTED:
            self._each_plant(page)
        else:
            self._distribution(page)
        if years:
            over_time = OverTime(groups.labels if groups else [], years, order)
            over_time.lay_out(self.book, self.price is not None)
            self._totals["trend.median"] = over_time.medians
            needed += over_time.rows.values()
        if table.capacity is not None and len(table) > 1:
            self._supply_curve()
        return needed
