"""The equity IRR nearest to the target, and the points of the chart.

A spreadsheet's IRR may land on any root, and knows no mid-year flows. So rates are scanned upwards
and downwards from the target, and the first change of sign on each side is halved to its root.
"""

from ...kit import style
from ...kit.book import Book
from ...kit.columns import Column, years
from ...kit.references import F
from .accounts import money
from .operations import LAST_YEAR, column

_STEPS = 50
_RATE = {"format": "0.0000%"}


def _is_gain(rate: str) -> str:
    """At the solved price the NPV is rounding, which must not count as either sign by chance."""
    return f"--(SUMPRODUCT([equity.flow],(1+{rate})^-[plant.time])>[tolerance]/100*[uses])"


def _side(side: str, sign: str) -> list[Column]:
    rate, gain, near, far = (f"[{key}_{side}]" for key in ("rate", "gain", "near", "far"))
    before = {key: key.replace("]", "-1]") for key in (gain, near, far)}
    middle = f"({before[near]}+{before[far]})/2"
    is_same = f"{_is_gain(middle)}=[scan.gain_{side}@0]"
    found = f"IFERROR(MATCH(1,[scan.turns_{side}],0),2)"
    scanned = f"(1+[equity_return])*EXP({sign}[reach])-1"
    return [
        column(f"rate_{side}", f"Rate {side}", scanned, "", **_RATE),
        column(f"gain_{side}", "NPV above zero", _is_gain(rate), "", format=style.BIG),
        column(
            f"turns_{side}", "Root passed", f"--({gain}<>{before[gain]})", "", "0", format=style.BIG
        ),
        column(
            f"near_{side}",
            "First root, from",
            f"IF({is_same},{middle},{before[near]})",
            "",
            f"INDEX([scan.rate_{side}],{found}-1)",
            **_RATE,
        ),
        column(
            f"far_{side}",
            "First root, to",
            f"IF({near}={before[near]},{middle},{before[far]})",
            "",
            f"INDEX([scan.rate_{side}],{found})",
            **_RATE,
        ),
    ]


def add_returns(book: Book) -> None:
    page = book.page(
        "Returns",
        "Workings: the equity IRR",
        "Rates are scanned away from the target; the first root on each side is found by halving.",
        [6, 8, *[11] * 10],
    )
    scanned, page = page, book.support
    page.heading("Roots of the equity NPV")
    up, down = (f"[scan.near_{side}@-1]" for side in ("above", "below"))
    has_up, has_down = (f"SUM([scan.turns_{side}])" for side in ("above", "below"))
    page.figure("roots", "Roots found", F(f"{has_up}+{has_down}"), format=style.WHOLE)
    is_nearer = f"OR({has_down}=0,{up}-[equity_return]<[equity_return]-{down})"
    nearest = f'IF([roots]=0,"n/a",IF(AND({has_up}>0,{is_nearer}),{up},{down}))'
    page.figure("nearest_root", "Nearest to the target", F(nearest), format=style.PERCENT)
    scan = [
        Column("step", "Step", range(_STEPS + 1), format=style.WHOLE),
        column("reach", "Reach", "[step]*(1+[step]^2/200)/200", "", format=style.FACTOR),
        *_side("above", ""),
        *_side("below", "-"),
    ]
    scanned.table("scan", scan, freeze=1)
    last = "IF([debt_share]>0,[debt_years],[life])"
    charted = [
        years(LAST_YEAR),
        column("x", "Year charted", f"MIN([year],INT({last}))", "", format="0"),
    ]
    for key, label, value in (
        ("cfads", "CFADS", "[equity.cfads@]"),
        ("downside", "Downside", "[downside.cfads@]"),
        ("service", "Service", "[equity.service@]"),
        ("needed", "Threshold", "[equity.service@]*[dscr_threshold]"),
    ):
        charted.append(money(key, label, f"IF([year]=[x],{value},[{key}-1])", value))
    book.backing.heading("Cover of the debt service", len(charted))
    book.backing.table("charted", charted)
