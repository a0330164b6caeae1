"""The templates. Each module, or package, named here has `build(book)`."""

from importlib import import_module
from typing import TYPE_CHECKING

from ...engine.errors import InputError, show, suggest

if TYPE_CHECKING:
    from ...xlsx.package import Package

TEMPLATES = {
    "solar-lcoe-calculator": "Reichelstein and Yorston's calculator, with their tables and charts",
    "grid-parity": "Traditional, price-adjusted and Total LCOE against a rising grid price",
    "cost-of-risk": "The yield curve, the cost factor, a loan and module replacement",
    "investment-appraisal": "NPV, IRR, payback, WACC, risk and social cost-benefit",
    "learning-curve": "Fit one or two factors to a cost history, and project the cost",
    "method-comparison": "One plant under every definition of the LCOE",
    "project-finance": "A lender's model, and the price that earns a target return",
    "storage-cost": "The levelized cost of storage, against duration and cycles",
    "hydrogen-cost": "The levelized cost of hydrogen, against running hours and the price of power",
    "market-value": "Capture price and value factor from a year of hourly prices and output",
    "firm-power": "Plants and a store, run hour by hour: the share served and its cost",
    "function-tour": "A working example of each worksheet function (needs the add-in)",
    "portable-functions": "The main functions as LAMBDAs, for Excel 365 with nothing installed",
}


def template_name(text: str) -> str:
    """The template that a user means, who may have typed capitals or .xlsx."""
    name = text.lower().removesuffix(".xlsx")
    if name not in TEMPLATES:
        hint = suggest(name, TEMPLATES) or " `xl-lcoe template` lists them."
        raise InputError(f"no template is called {show(text)}.{hint}")
    return name


def build_template(text: str) -> "Package":
    """A template with its values saved."""
    from ..kit.book import Book

    name = template_name(text)
    book = Book(name, template=name)
    import_module(f".{name.replace('-', '_')}", __name__).build(book)
    return book.finish()
