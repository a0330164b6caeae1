"""Social cost-benefit analysis (the textbook's equation 4.17)."""

from ....engine.arguments.glossary import GLOSSARY, TOTAL
from ...kit import style
from ...kit.book import Book
from ...kit.charts import Axis, ChartSeries, curves
from ...kit.columns import Column, input_column, text_column, years
from ...kit.references import F
from ...methods.yearly import growing
from .project import npv

_LAST_SOCIAL_YEAR = 100
_EXAMPLE_YEARS = 20
_WEIGHTS = {"benefits": "benefit_weights", "costs": "cost_weights"}
_ITEM_KINDS = ("primary", "secondary", "intangible")
_EXAMPLE = {"benefits": (100, 12, 8), "costs": (60, 3, 5)}


def _add_analysis(book: Book) -> None:
    page = book.page(
        "Social",
        "Social cost-benefit analysis",
        "Amounts by year are on the next sheet.",
        [24, *[13] * 4, 3, *[11] * 6],
    )
    page.while_example(
        "The secondary and intangible items are illustrative.",
        {f"secondary_{side}": amounts[1] * _EXAMPLE_YEARS for side, amounts in _EXAMPLE.items()},
    )
    page.heading("Inputs and result")
    page.input(
        GLOSSARY["discount_rate"].but(name="social_discount_rate", label="Social discount rate"),
        0.03,
    )
    page.input(GLOSSARY["investment"], 700)
    page.result(
        "social_net_present_value",
        "Social NPV",
        f"{npv('[social_discount_rate]', 'items')}-[investment]",
        TOTAL,
        look="answer",
    )
    page.heading("Weights, and present values before weighting", 5)
    columns = [text_column("kind", "Kind", [kind.capitalize() for kind in _ITEM_KINDS])]
    for side in _EXAMPLE:
        name = _WEIGHTS[side]
        present = [F(f"SUMPRODUCT([{kind}_{side}],[items.discount])") for kind in _ITEM_KINDS]
        columns += [
            input_column(GLOSSARY[name], [1, 1, 1], name=name, format="0.00"),
            Column(side, side.capitalize(), present, TOTAL),
        ]
    page.table("kinds", columns)
    page.heading("At other social discount rates", 2)
    rates = input_column(
        GLOSSARY["discount_rate"],
        [0, 0.01, 0.02, 0.03, 0.04, 0.05, 0.075, 0.1, 0.12],
        key="rate",
        name="social_rates",
    )
    page.table(
        "range",
        [rates, Column("value", "Social NPV", F(f"{npv('[rate]', 'items')}-[investment]"), TOTAL)],
    )
    curves(
        page,
        "G5:L27",
        "Social NPV against the discount rate",
        [ChartSeries("Social NPV", "range.value", "range.rate")],
        Axis("Social discount rate", "0%"),
        Axis(TOTAL, "#,##0"),
    )


def _add_check(book: Book) -> None:
    by_kind = (
        "SUMPRODUCT([benefit_weights],[kinds.benefits])"
        "-SUMPRODUCT([cost_weights],[kinds.costs])-[investment]"
    )
    book.check_equal(
        "The social NPV is the same by kind as by year",
        "the social NPV by kind differs from that by year",
        "[social_net_present_value]",
        by_kind,
        "SUM([kinds.benefits])",
    )


def _add_items(book: Book) -> None:
    page = book.page(
        "Social items",
        "Social benefits and costs by year",
        "Enter costs as positive amounts; a blank is zero. More rows open as you type.",
        [7, *[13] * 8],
    )
    columns = [years(_LAST_SOCIAL_YEAR)]
    net = ""
    for side, amounts in _EXAMPLE.items():
        for number, (kind, amount) in enumerate(zip(_ITEM_KINDS, amounts, strict=True)):
            quantity = GLOSSARY[side].but(
                name=f"{kind}_{side}", label=f"{kind.capitalize()} {side}"
            )
            columns.append(
                input_column(
                    quantity,
                    [0, *[amount] * _EXAMPLE_YEARS],
                    optional=True,
                    name=quantity.name,
                    format=style.TWO_PLACES,
                )
            )
            sign = "-" if side == "costs" else "+"
            net += f"{sign}[{quantity.name}]*[kinds.{_WEIGHTS[side]}@{number}]"
    columns += [
        Column("net", "Weighted net benefit", F(net.removeprefix("+")), TOTAL),
        Column(
            "discount",
            "Discount factor",
            F("(1+[social_discount_rate])^-[year]"),
            "factor",
            style.FACTOR,
        ),
    ]
    growing(page, "items", columns)


def add_social(book: Book) -> None:
    _add_analysis(book)
    _add_check(book)
    _add_items(book)
