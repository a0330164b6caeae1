"""A level-payment loan, rolled forward year by year."""

from ..kit.columns import Column
from ..kit.references import F
from .closed_form import series_sum


def level_payment(principal: str, rate: str, term: str) -> str:
    return f"IF({term}>0,{principal}/{series_sum(f'(1/(1+{rate}))', term)},0)"


def loan_columns(principal: str, rate: str, term: str, unit: str) -> list[Column]:
    """The loan's columns in a table from year 0. The key `level_payment` must hold the payment."""
    paying = f"([year]<={term})"
    return [
        Column("payment", "Debt service", F(f"[level_payment]*([year]>0)*{paying}"), unit),
        Column("interest", "Interest", F(f"[balance-1]*{rate}"), unit, first=0),
        Column(
            "balance",
            "Debt balance",
            F(f"([balance-1]+[interest]-[payment])*([year]<{term})"),
            unit,
            first=F(principal),
        ),
    ]
