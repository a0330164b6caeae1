"""Depreciation schedules in words, such as "5-Year MACRS schedule"."""

import re
from typing import Any

from ...engine.arguments.schedules import KNOWN, named_shares
from ...engine.errors import InputError, show
from .numbers import clean

_PERCENT = r"([0-9]+(?:[.,][0-9]+)?)"
_REDUCING = ("RB", "REDUCING", "DIMINISHING", "DIMINISHINGVALUE", "WDV", "WRITTENDOWNVALUE")


def read_schedule(cell: Any) -> str:
    """The engine's name for the schedule that a cell describes."""
    text = clean(str(cell)).upper()
    if named_shares(text):
        return text
    text = re.sub(rf"^RB\s*{_PERCENT}\s*-", r"RB \1% ", text)  # as in RB 12,5-20
    written = re.search(rf"(?<![0-9.]){_PERCENT}\s*%", text)
    percent = written[1].replace(",", ".") if written else ""
    rest = text.replace(written[0], " ") if written else text
    years = re.findall(r"\d+", rest)
    filler = {"YEAR", "YEARS", "YR", "YRS", "Y", "SCHEDULE", "OVER", "BALANCE", "DEPRECIATION"}
    method = "".join(word for word in re.findall("[A-Z]+", rest) if word not in filler)
    name = ""
    if len(years) == 1 and not percent and method in ("MACRS", "SL", "STRAIGHTLINE", "LINEAR"):
        name = f"{'MACRS' if method == 'MACRS' else 'SL'}{years[0]}"
    elif len(years) == 1 and percent and method in ("DB", "DECLINING"):
        name = f"DB{percent}-{years[0]}"
    elif len(years) == 1 and percent and method in _REDUCING:
        name = f"RB{percent}-{years[0]}"
    elif not years and method in _REDUCING and named_shares(f"RB{percent}-20"):
        raise InputError(
            f"{show(cell)} has no last year: write RB{percent}-20, say, to deduct what is left in"
            " year 20"
        )
    elif len(years) == 1 and method == "DDB":
        raise InputError(
            f"{show(cell)} is ambiguous: write DB200-{years[0]} for double declining balance, or"
            f" DB150-{years[0]} for what Reichelstein and Yorston call DDB"
        )
    elif not years and method in ("EXPENSED", "EXPENSING", "FULLEXPENSING"):
        name = "EXPENSE"
    if not named_shares(name):
        raise InputError(
            f"depreciation is {show(cell)}: {KNOWN.removesuffix(', or shares by year')}"
        )
    return name
