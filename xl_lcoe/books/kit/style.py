"""The look of every workbook."""

from typing import Self

from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side

from ...engine.arguments.quantity import FLAG, FRACTION, Quantity

NAVY = "1F3864"
GREY = "666666"
PALE = "BFBFBF"
RED = "C00000"
GREEN = "2E7D32"
AMBER = "B45F06"
SERIES_COLOURS = ("1F5FA8", "E08A1E", "3C9A5F", "8E5BA6", "C0392B", "666666", "9DBEE0")
LIGHT = 6  # the index of the light blue, which is for parts and ranges

# Number formats. Those with three parts show zero as a dash.
GENERAL = "General"
PERCENT = "0.00%"
SIGNED_PERCENT = "+0%;-0%;0%"
WHOLE = "0"
RATIO = "0.000"
PER_KWH = '0.0000;-0.0000;"–"'
TWO_PLACES = "#,##0.00"
MONEY = '#,##0.00;-#,##0.00;"–"'
BIG = '#,##0;-#,##0;"–"'
FACTOR = '0.0000;-0.0000;"–"'
SHARE = '0.00%;-0.00%;"–"'
FRACTION_OF_A_YEAR = '0.00;-0.00;"–"'
TRUTH = '"TRUE";"TRUE";"FALSE"'  # LibreOffice may otherwise show 1 and 0


class Varying(str):
    """A format that gives way to another on a condition. `number_formats` has the rules."""

    nil: float  # the size below which a number shows as a dash, if any

    def __new__(cls, format: str, nil: float = 0) -> Self:
        made = super().__new__(cls, format)
        made.nil = nil
        return made


PRICE = Varying(MONEY)  # for a price in the unit shown; per kWh it gets four places
# These two show a dash for what would round to zero, and so never show -0.
WHOLE_AMOUNT = Varying(BIG, nil=0.499)
NEAR_NIL = Varying(MONEY, nil=0.00499)
_FORMAT_BY_UNIT = {
    FRACTION: PERCENT,
    FLAG: TRUTH,
    "years": GENERAL,
    "times": "0.00",
    "currency": "#,##0",
    "kW": "#,##0",
    "kWh": "#,##0",
    "per W": "0.00",
    "per kW": "#,##0",
    "per kW-year": TWO_PLACES,
    "per kWh": "0.0000",
    "per kWh of store": "#,##0",
    "per kg": "0.00",
}


def format_of(quantity: Quantity) -> str:
    return _FORMAT_BY_UNIT.get(quantity.unit, GENERAL)


def unit_of(quantity: Quantity) -> str:
    """The unit to show beside a cell, in which a fraction is formatted as a percentage."""
    unit = {FLAG: "TRUE/FALSE", FRACTION: "%"}.get(quantity.unit, quantity.unit)
    return "" if quantity.name == "depreciation" else unit


def fill(colour: str) -> PatternFill:
    return PatternFill("solid", start_color=colour, end_color=colour)


def _style(
    name: str,
    *,
    colour: str = "000000",
    size: int = 10,
    bold: bool = False,
    fill: PatternFill | None = None,
    border: Border | None = None,
    alignment: Alignment | None = None,
) -> NamedStyle:
    return NamedStyle(
        f"LCOE {name}",
        Font("Calibri", size, bold, color=colour),
        fill=fill,
        border=border,
        alignment=alignment or Alignment(vertical="center"),
    )


def styles() -> list[NamedStyle]:
    """A style for each `look` of a cell. They are new each time, as one belongs to one workbook."""
    thin = Side("thin", color=PALE)
    # A number too long for its column is shrunk, and so never shows as ###.
    right = Alignment(horizontal="right", vertical="center", shrink_to_fit=True)
    right_wrapped = Alignment(horizontal="right", vertical="center", wrap_text=True)
    left = Alignment(horizontal="left", vertical="center", wrap_text=True, indent=1)
    indented = Alignment(horizontal="left", vertical="center", indent=1)
    box = Border(thin, thin, thin, thin)
    parted = Border(left=Side("thin", color="FFFFFF"))
    return [
        _style("title", colour=NAVY, size=16, bold=True),
        _style(
            "heading",
            colour=NAVY,
            size=11,
            bold=True,
            border=Border(bottom=Side("thin", color=NAVY)),
        ),
        _style("text", alignment=indented),
        _style("lead", size=12, alignment=Alignment(vertical="center", wrap_text=True)),
        _style("wrapped", alignment=left),
        _style("note", colour=GREY, size=9, alignment=left),
        _style("aside", colour=GREY, size=9, alignment=indented),
        _style("subtitle", colour=GREY),
        _style("status", colour=GREEN, bold=True),
        _style("doubt", colour=AMBER, bold=True),
        _style("value", alignment=right),
        _style("total", bold=True, border=Border(top=thin), alignment=right),
        _style("total text", bold=True, border=Border(top=thin), alignment=indented),
        _style("faint", colour=GREY, alignment=Alignment(horizontal="right", vertical="center")),
        _style("result", bold=True, fill=fill("E3ECF7"), alignment=right),
        _style("answer", colour=NAVY, size=14, bold=True, fill=fill("E3ECF7"), alignment=right),
        _style("input", colour="0000FF", fill=fill("FFF9DB"), border=box, alignment=right),
        _style("input text", colour="0000FF", fill=fill("FFF9DB"), border=box, alignment=indented),
        _style(
            "head",
            colour="FFFFFF",
            bold=True,
            fill=fill(NAVY),
            border=parted,
            alignment=right_wrapped,
        ),
        _style(
            "head text", colour="FFFFFF", bold=True, fill=fill(NAVY), border=parted, alignment=left
        ),
        _style("unit", colour=GREY, size=9, fill=fill("EEF1F6"), border=parted, alignment=right),
    ]
