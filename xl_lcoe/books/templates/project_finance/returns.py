"""Each partner's IRR: the nearest to its target, on the side that the NPV there points to.

A spreadsheet's IRR may land on any root, and knows no mid-year flows. So rates are scanned upwards
and downwards from the target, and the first change of sign on the right side is halved to its root.
"""

from collections.abc import Callable

from ...kit import style
from ...kit.book import Book
from ...kit.columns import Column
from ...kit.page import Page
from ...kit.references import F
from ...kit.units import THOUSANDS
from ...methods.closed_form import building_factor
from .columns import PER_KW, column, factor, flag

_SCAN_STEPS = 50
# In ln(1 + rate): a hair from the target, then half a point, and then about an eighth more a step.
_SCAN_REACH = "0.05*SINH(([step]-0.99)/8.2)"
_FARTHEST_DOWN = 5  # about -99.3%
_ZERO_NPV = "[nil]*[scale]"
_Npv = Callable[[str], str]  # a formula for the NPV at a rate


def _sponsor_npv(rate: str) -> str:
    """The flows hold the cost of building grown at the target, and here it grows at the rate."""
    more = f"[scale]*(1-[gearing_used])*([building_spend]*{building_factor(rate)}-[grown_cost])"
    return f"SUMPRODUCT([partners.sponsor],(1+{rate})^-[plant.time])-{more}"


def _investor_npv(rate: str) -> str:
    return f"IF([has_flip],SUMPRODUCT([partners.investor],(1+{rate})^-[plant.time]),0)"


def _rate(key: str, label: str, formula: str, first: str = "") -> Column:
    return column(key, label, formula, "%", first, "#,##0.0000%")


def _scan(side: str, reach: str, target: str, npv: _Npv) -> list[Column]:
    """Columns that try rates on one side of the target, and mark where the NPV changes sign.

    At the solved price the NPV is only rounding, so it counts as a gain only beyond that.
    """
    gain = f"gain_{side}"
    return [
        _rate(f"rate_{side}", f"Rate {side}", f"(1+{target})*EXP({reach})-1"),
        flag(gain, "NPV above zero", f"--({npv(f'[rate_{side}]')}>{_ZERO_NPV})"),
        flag(f"turns_{side}", "Root passed", f"--([{gain}]<>[{gain}-1])", "0"),
    ]


def _halving(who: str, npv: _Npv) -> list[Column]:
    """Columns that halve, row by row, the step of the scan in which the NPV changed sign."""

    def start(back: str) -> str:
        above, below = (
            f"INDEX([{who}.rate_{side}],IFERROR(MATCH(1,[{who}.turns_{side}],0),2){back})"
            for side in ("above", "below")
        )
        return f"IF([gain_above]=1,{above},{below})"

    is_short = f"([npv-1]>0)=([{who}.gain_above@0]=1)"
    return [
        _rate("near", "Root from", f"IF({is_short},[middle-1],[near-1])", start("-1")),
        _rate("far", "Root to", f"IF({is_short},[far-1],[middle-1])", start("")),
        _rate("middle", "Halfway", "([near]+[far])/2"),
        column("npv", "NPV there", f"({npv('[middle]')})/[scale]", PER_KW, format=style.NEAR_NIL),
    ]


def _add_root(page: Page, support: Page, who: str, target: str, npv: _Npv) -> None:
    """Add a partner's table and three figures, whose keys start with `who`.

    `_npv` is the NPV at the target, `_roots` the number of IRRs, and `_root` the one to show.
    """
    columns = [
        Column("step", "Step", range(_SCAN_STEPS + 1), format=style.WHOLE),
        factor("reach", "Reach", _SCAN_REACH, "0"),
        *_scan("above", "[reach]", target, npv),
        *_scan("below", f"-MIN([reach],{_FARTHEST_DOWN})", target, npv),
        *_halving(who, npv),
    ]
    page.heading(f"The {who}", len(columns))
    page.table(who, columns)
    above, below = (f"SUM([{who}.turns_{side}])" for side in ("above", "below"))
    beyond = f'IF(IF([{who}_npv]>0,{above},{below})>0,[{who}.middle@-1],"n/a")'
    root = f"IF(ABS([{who}_npv])<={_ZERO_NPV},N({target}),{beyond})"
    support.heading(f"The {who}'s return")
    support.figure(f"{who}_npv", "NPV at the target", F(npv(target)), THOUSANDS, style.WHOLE_AMOUNT)
    support.figure(f"{who}_roots", "IRRs found", F(f"{above}+{below}"), format=style.WHOLE)
    support.figure(f"{who}_root", "The one that is shown", F(root), format=style.PERCENT)


def add_returns(book: Book) -> None:
    page = book.page(
        "Returns",
        "Workings: the IRRs",
        "Rates are scanned away from the target. The first root on the side that the NPV points to"
        " is found by halving.",
        [6, 9, 16, 10, 10, 14, 10, 10, 14, 14, 14, 10],
    )
    _add_root(page, book.support, "sponsor", "[equity_return]", _sponsor_npv)
    _add_root(page, book.support, "investor", "[flip_return]", _investor_npv)
