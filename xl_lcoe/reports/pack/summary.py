"""The pack's first sheet: three sentences that follow the inputs, the result and two charts."""

from ...books.kit.book import Book
from ...books.kit.page import if_valid
from ...books.kit.units import SHOWN, TO_SHOWN, Money
from ...books.methods.components import add_components
from ...books.methods.plant import name_lcoe
from .tornado import add_tornado_chart


def _amount(money: Money, formula: str, unit: str, places: int) -> str:
    """An amount of money to stand inside a formula's quoted text, which it closes and reopens.

    It uses FIXED, which unlike TEXT reads the same in any language.
    """
    before, after = (text.replace('"', '""') for text in money.around(unit))
    return f'"&IF({formula}<0,"−","")&"{before}"&FIXED(ABS({formula}),{places})&"{after}'


def _price(money: Money, per_kwh: str) -> str:
    """As `_amount`, for a price in the unit that the workbook shows."""
    return _amount(money, f"({per_kwh})*{TO_SHOWN}", SHOWN, money.places)


def _sentence_on_the_lcoe(money: Money) -> str:
    return (
        f'"The plant breaks even at a constant real price of {_price(money, "[break_even]")}"'
        '&IF([tax_rate]>0," after tax"," with a tax rate of zero")&",'
        ' over "&[life]&" years at a discount rate of "&ROUND(100*[discount_rate],2)&"%."'
    )


def _sentence_on_the_price(money: Money) -> str:
    npv = _amount(money, "[npv_per_kw]", "per kW", places=0)
    return (
        f'"That is {_price(money, "ABS([price]-[break_even])")} "'
        '&IF([break_even]<=[price],"below","above")'
        f'&" the price of {_price(money, "[price]")}, at which the NPV is {npv}."'
    )


def _sentence_without_a_price() -> str:
    share = '"&FIXED(100*[capital_part]/([capital_part]+[fixed_part]+[variable_part]),0)&"%'
    return f'IFERROR("No price is set against it; capital is {share} of the cost.","")'


def _sentence_on_the_largest_swing(money: Money) -> str:
    row = "MATCH(MAX([swings.size]),[swings.size],0)"
    low = _price(money, f"INDEX([swings.low],{row})")
    high = _price(money, f"INDEX([swings.high],{row})")
    return (
        f'INDEX([tornado.label],{row})&" moves it most: "&FIXED(100*[change],0)&"% either way'
        f' takes it from {low} to {high}."'
    )


def add_pack_summary(book: Book, name: str, subtitle: str, has_price: bool) -> None:
    page = book.page("Summary", name, subtitle, [27, 14, 15, 2, 20, *[12] * 3])
    sentences = [
        _sentence_on_the_lcoe(book.money),
        _sentence_on_the_price(book.money) if has_price else _sentence_without_a_price(),
        _sentence_on_the_largest_swing(book.money),
    ]
    for row, sentence in enumerate(sentences, 5):
        page.put(row, 1, if_valid(sentence), "lead")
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
    add_tornado_chart(page, "A36:H54")
