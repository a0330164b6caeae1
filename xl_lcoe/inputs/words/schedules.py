"""Depreciation schedules in words, such as "5-Year MACRS schedule"."""

import re
from typing import NamedTuple

from ...engine.arguments.schedules import KNOWN, named_shares
from ...engine.errors import InputError, show
from .numbers import clean

_PERCENT_DIGITS = r"([0-9]+(?:[.,][0-9]+)?)"
_REDUCING = ("RB", "REDUCING", "DIMINISHING", "DIMINISHINGVALUE", "WDV", "WRITTENDOWNVALUE")


_FILLER = {"YEAR", "YEARS", "YR", "YRS", "Y", "SCHEDULE", "OVER", "BALANCE", "DEPRECIATION"}


class _Description(NamedTuple):
    """What the text of a schedule says."""

    method: str  # its words run together, without those that say nothing
    percent: str
    years: list[str]  # every other number in it


def _description(text: str) -> _Description:
    text = re.sub(rf"^RB\s*{_PERCENT_DIGITS}\s*-", r"RB \1% ", text)  # as in RB 12,5-20
    percent = ""
    if written := re.search(rf"(?<![0-9.]){_PERCENT_DIGITS}\s*%", text):
        percent = written[1].replace(",", ".")
        text = text.replace(written[0], " ")
    method = "".join(word for word in re.findall("[A-Z]+", text) if word not in _FILLER)
    return _Description(method, percent, re.findall(r"\d+", text))


def _schedule_name(cell: object, described: _Description) -> str:
    """The name that a description spells, or an empty text."""
    method, percent, years = described
    if not years:
        if method in _REDUCING and named_shares(f"RB{percent}-20"):
            raise InputError(
                f"{show(cell)} has no last year: write RB{percent}-20, say, to deduct what is left"
                " in year 20"
            )
        return "EXPENSE" if method in ("EXPENSED", "EXPENSING", "FULLEXPENSING") else ""
    if len(years) > 1:
        return ""
    if method == "DDB":
        raise InputError(
            f"{show(cell)} is ambiguous: write DB200-{years[0]} for double declining balance, or"
            f" DB150-{years[0]} for what Reichelstein and Yorston call DDB"
        )
    if not percent and method == "MACRS":
        return f"MACRS{years[0]}"
    if not percent and method in ("SL", "STRAIGHTLINE", "LINEAR"):
        return f"SL{years[0]}"
    if percent and method in ("DB", "DECLINING"):
        return f"DB{percent}-{years[0]}"
    if percent and method in _REDUCING:
        return f"RB{percent}-{years[0]}"
    return ""


def read_schedule(cell: object) -> str:
    """The engine's name for the schedule that a cell describes."""
    text = clean(str(cell)).upper()
    if named_shares(text):
        return text
    name = _schedule_name(cell, _description(text))
    if not named_shares(name):
        known = KNOWN.removesuffix(", or shares by year")
        raise InputError(f"depreciation is {show(cell)}: {known}")
    return name
