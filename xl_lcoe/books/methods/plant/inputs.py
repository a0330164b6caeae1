"""A plant's inputs, and the rules and doubts that span several of them."""

import re
from collections.abc import Iterable, Mapping, Sequence

from ....engine.arguments.glossary import HOURS_A_YEAR
from ....engine.arguments.plant import FIELDS
from ....engine.arguments.usual_sizes import RATIOS
from ....xlsx.cells import Cell
from ...kit.book import Book
from ...kit.page import Page
from ...kit.references import F
from ..schedules import SCHEDULE_CHOICES, choices_for
from ..yearly import LONGEST_TEMPLATE_LIFE

# Reichelstein and Yorston's plant, on which several templates open.
UTILITY_SILICON = {
    "capex": 2000,
    "capacity_factor": 0.199,
    "discount_rate": 0.075,
    "life": 30,
    "fixed_om": 15,
    "degradation": 0.0035,
    "tax_rate": 0.4,
    "itc": 0.3,
}
TAX_INPUTS = ("tax_rate", "depreciation", "itc", "ptc", "ptc_years")


def other_inputs(*names: str) -> list[str]:
    """The names of all of a plant's inputs but these."""
    return [name for name in FIELDS if name not in names]


def add_inputs(
    page: Page,
    values: Mapping[str, Cell],
    longest: int = LONGEST_TEMPLATE_LIFE,
    schedules: Sequence[str] = SCHEDULE_CHOICES,
    names: Iterable[str] = FIELDS,
) -> None:
    """Add the inputs of a plant that have these names, each under its own defined name.

    An input that `values` lacks opens on its default. `longest` is the longest life allowed.
    """
    for name in names:
        field = FIELDS[name]
        quantity = field.quantity.but(high=longest) if name == "life" else field.quantity
        page.input(quantity, values.get(name, field.default), choices=choices_for(name, schedules))


def with_suffix(formula: str, suffix: str) -> F:
    """The formula, reading the plant's inputs from keys with a suffix, as in `capex_used`."""
    return F(re.sub(rf"\[({'|'.join(FIELDS)})\]", rf"[\1{suffix}]", formula))


def watch_plants(book: Book, key: str, with_extras: bool = True) -> None:
    """Add the rules and doubts on inputs that are each valid, but do not fit together.

    `key` is the pattern that makes an input's key from its name, such as "plants.{}".
    """

    def cells(name: str) -> str:
        return f"[{key.format(name)}]"

    if with_extras:
        book.require(
            "A replacement cost must have its replacement years",
            f"SUMPRODUCT(({cells('replacement_cost')}>0)*({cells('replacement_years')}=0))=0",
        )
    capex = cells("capex")
    for ratio in RATIOS:
        yearly = cells(ratio.name)
        if ratio.name == "variable_cost":
            yearly += f"*{cells('capacity_factor')}*{HOURS_A_YEAR}"
        label = FIELDS[ratio.name].quantity.label
        book.doubts.add(
            ratio.name,
            f"{label} for a year is over {ratio.odd:g} times the capital cost: check both units",
            f"({capex}>0)*({yearly}>{ratio.odd:g}*{capex})",
        )
