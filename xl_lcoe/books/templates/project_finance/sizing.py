"""How much is lent at a price, and what follows from that at year 0.

The debt service is a ratio times a shape. The shape is 1 in each year of a level debt, and for a
sculpted one it is the most that the lenders' cover allows. The ratio keeps the debt to its ceiling.
The trials of the price use these same formulas.
"""

from ...kit import style
from ...kit.book import Book
from ...kit.columns import years
from ...kit.references import F
from ...methods.yearly import by_year
from .columns import LAST_MODEL_YEAR, PER_KW, column, share

RESERVE = "[reserve_months]/12"  # as a share of the next year's service


def sized_cfads(price: str) -> str:
    """The cash available for debt service at the output that the lenders assume."""
    return f"([sizing_output]*{price}*[plant.sales@]+[plant.sized@])"


def contract_weight(price: str) -> str:
    """The contract's part of a year's sales, in which a negative price counts as none."""
    contract = f"MAX({price}*[plant.sales@],0)"
    both = f"{contract}+MAX([plant.market@],0)"
    return f"IF({both}>0,{contract}/({both}),[plant.contracted@])"


def shape(cfads: str, weight: str) -> str:
    sculpted = f"{cfads}*([market_cover]+{weight}*[extra_cover])"
    return f"IF([plant.in_term@]*[is_sculpted]=1,{sculpted},[plant.in_term@])"


def room(value: str, extras: str) -> str:
    """What the shape's debt leaves for the plant, after its share of the fee and the reserve."""
    return f"{value}-[debt_share]*{extras}"


def fee_and_reserve(value: str, first_service: str) -> str:
    return f"[debt_fee]*{value}+{RESERVE}*{first_service}"


def ratio(room: str) -> str:
    """The multiple of the shape that puts the debt at its ceiling; at most 1 if it is sculpted."""
    most = f"[debt_share]*[installed]/{room}"
    return f"IF([is_sculpted],IF({room}>0,MIN({most},1),1),IF({room}>0,{most},0))"


def gearing(ratio: str, value: str, extras: str) -> str:
    """The debt's share of all that is financed. `extras` are the fee and the first reserve."""
    financed = f"[installed]+{ratio}*{extras}"
    return f"IF({financed}>0,{ratio}*{value}/({financed}),0)"


def basis(gearing: str) -> str:
    """The cost for tax. It holds the interest on the debt's part, and no return on the rest."""
    return f"[building_spend]+{gearing}*([installed]-[building_spend])"


def _add_figures(book: Book) -> None:
    page = book.support
    page.heading("The debt, at the price in use")
    page.figure("is_sculpted", "It is sculpted", F("NOT(ISBLANK([dscr]))"), format=style.TRUTH)
    market = "IF([is_sculpted],1/IF(ISBLANK([market_dscr]),[dscr],[market_dscr]),0)"
    extra = "IF([is_sculpted],1/[dscr]-[market_cover],0)"
    value = "SUMPRODUCT([sizing.shape],[plant.lenders])"
    extras = fee_and_reserve("[value_used]", "[sizing.shape@1]")
    for key, label, formula, unit in (
        ("market_cover", "Service for each 1 of CFADS from the market", market, ""),
        ("extra_cover", "More for each 1 from the contract", extra, ""),
        ("value_used", "Debt that the shape repays", value, PER_KW),
        ("extras_used", "Its fee and first reserve", extras, PER_KW),
        ("room_used", "Room for the plant", room("[value_used]", "[extras_used]"), PER_KW),
        ("ratio_used", "Ratio of the service to its shape", ratio("[room_used]"), ""),
        ("gearing_used", "Gearing", gearing("[ratio_used]", "[value_used]", "[extras_used]"), ""),
        ("basis_used", "Basis for depreciation and the credit", basis("[gearing_used]"), PER_KW),
    ):
        page.figure(key, label, F(formula), unit, style.MONEY if unit else style.FACTOR)


def add_sizing(book: Book) -> None:
    _add_figures(book)
    page = book.page(
        "Sizing",
        "Workings: sizing the debt",
        "For 1 kW. The shape is 1 for level debt, or else the most service that the cover allows.",
        [6, *[16] * 4],
    )
    columns = [
        years(LAST_MODEL_YEAR),
        column("cfads", "CFADS at the sizing output", sized_cfads("[price_used]"), PER_KW),
        share("weight", "Contract's part of the sales", contract_weight("[price_used]")),
        column("shape", "Shape of the service", shape("[cfads]", "[weight]"), PER_KW),
        column("service", "Debt service", "[ratio_used]*[shape]", PER_KW, look="result"),
    ]
    by_year(page, "sizing", columns)
