"""A template's inputs for its currency, and for the unit in which it shows prices."""

from ...engine.arguments.quantity import Quantity
from ...inputs.words.units import currency_levels
from . import style
from .book import Book
from .columns import Column, text_column
from .page import Page
from .references import F
from .units import CHOICES, SHOWN, Money


def _allow_for_weak_currencies(book: Book) -> None:
    """Scale the usual sizes of money by the currency, so that a cost in yen is not doubted."""
    levels = {name: level for name, level in currency_levels().items() if level > 1}
    columns = [
        text_column("name", "Currency", list(levels)),
        Column("level", "Times the limit", list(levels.values()), format=style.BIG),
    ]
    book.backing.heading("How much larger a cost may be, undoubted", len(columns))
    book.backing.table("currencies", columns)
    book.doubts.level = F("MAX(1,SUMPRODUCT(([currencies.name]=[currency])*[currencies.level]))")


def add_display(book: Book, page: Page, unit: str | None = "MWh", currency: str = "$") -> None:
    """Add the two inputs. `unit` is the first choice, or None if no price of energy is shown."""
    page.figure("currency", "Currency", currency, "a label only", style.GENERAL, "input")
    book.has_display = True
    book.money = Money(currency, unit or "MWh")
    _allow_for_weak_currencies(book)
    if not unit:
        return
    about = "Inputs and defined names keep their own units."
    page.input(Quantity("display_unit", "Show prices in", "", about), unit, choices=list(CHOICES))
    factor = "NA()"
    for choice, multiple in reversed(CHOICES.items()):
        factor = f'IF([display_unit]="{choice}",{multiple},{factor})'
    cents = 'IF([currency]="$","¢",[currency]&" cents")&" per kWh"'
    spelled = f'TRIM(IF([display_unit]="cents",{cents},[currency]&" per "&[display_unit]))'
    support = book.support
    support.heading("Units")
    support.figure("shown_unit", "Prices are shown in", F(spelled))
    support.figure("to_shown", "A price of 1 per kWh", F(factor), SHOWN)
