"""The kinds of column that the model's tables by year are made of."""

from ...kit import style
from ...kit.columns import Column
from ...kit.references import F
from ...kit.units import THOUSANDS

LAST_MODEL_YEAR = 60
PER_KW = "per kW"


def column(
    key: str,
    label: str,
    formula: str,
    unit: str,
    first: str = "",
    format: str = style.MONEY,
    look: str = "value",
) -> Column:
    """A column of one formula. If that reads the year before, give year 0 its own as `first`."""
    return Column(key, label, F(formula), unit, format, look, F(first) if first else None)


def money(key: str, label: str, formula: str, first: str = "", look: str = "value") -> Column:
    """A column of amounts for the whole plant, in thousands."""
    return column(key, label, formula, THOUSANDS, first, style.WHOLE_AMOUNT, look)


def factor(key: str, label: str, formula: str, first: str = "") -> Column:
    return column(key, label, formula, "factor", first, style.FACTOR)


def share(key: str, label: str, formula: str) -> Column:
    return column(key, label, formula, "%", format=style.SHARE)


def flag(key: str, label: str, formula: str, first: str = "") -> Column:
    return column(key, label, formula, "flag", first, style.BIG)


def years_again(key: str) -> Column:
    """The years, for a table that goes on from another sheet."""
    return Column(key, "Year", range(LAST_MODEL_YEAR + 1), format=style.WHOLE)
