"""Numbers as people type them: `1,000.00`, `1.000,00`, `1 000`, `7.5%`, `$1,200`, `(50)`."""

import functools
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from ...engine.errors import InputError, show
from ..messages import Advised, Remark
from .units import Unit, parse_unit
from .vocabulary import words

_SPELLING = re.compile(
    r"(?P<before>[^\d.,]*?)\s*(?P<sign>[-+])?\s*"
    r"(?P<digits>[0-9](?:[0-9.,']|[ _](?=[0-9]{3}))*|[.,][0-9]+)(?P<power>[eE][-+]?[0-9]+)?"
    r"(?P<after>.*)",
    re.DOTALL,
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\u00ad"))
_TYPOGRAPHY = _INVISIBLE | str.maketrans("−–’", "--'")
_YES = {"true", "yes", "y", "wahr", "vrai", "ja"}
_NO = {"false", "no", "n", "falsch", "faux", "nein"}
_IN_BRACKETS = re.compile(r"([^\d(]*)\(([^()]*\d[^()]*)\)(\D*)")  # an accountant's minus
# What "<5", "~5", "5-" and "5 (6)" have around them, which a plain number would drop.
_QUALIFIED = re.compile(r"[<>~≈≤≥±?*+=()]|(?<![^\W\d])-|-(?![^\W\d])|(?<!co)\d")


class AmbiguousMark(Advised):
    """A number such as 1,200, in a table that does not show its decimal mark."""


class Spelling(NamedTuple):
    """A number's text taken apart. `marks` holds the decimal marks under which it can be read."""

    negative: bool
    digits: str
    power: str
    unit: Unit
    marks: str


def clean(text: str) -> str:
    """Text without invisible characters, odd spaces, or the quoting that keeps it as text."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_TYPOGRAPHY))
    text = text.strip()
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")


def _fits(digits: str, mark: str) -> bool:
    """Whether digits can be read with this decimal mark, in groups of three or in India's way."""
    group = "[,' _]" if mark == "." else "[.' _]"
    grouped = rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"
    return bool(re.fullmatch(rf"(?:\d*|{grouped})(?:\{mark}\d*)?", digits))


@functools.lru_cache(maxsize=65_536)
def spelling(text: str) -> Spelling | None:
    """The parts of a number with its unit, or None if `text` is not one."""
    text = clean(text)
    bracketed = _IN_BRACKETS.fullmatch(text)
    if bracketed:
        text = "".join(bracketed.groups())
    minus = text.startswith("-")
    match = _SPELLING.fullmatch(text.removeprefix("-"))
    if not match:
        return None
    around = match["before"] + " " + match["after"]
    if _QUALIFIED.search(around.lower()):
        return None
    unit = parse_unit(around)
    signs = [sign for sign in (minus, bracketed, match["sign"]) if sign]
    marks = "".join(mark for mark in ".," if _fits(match["digits"], mark))
    if unit is None or not marks or len(signs) > 1:
        return None
    if words(match["before"]) and not (parse_unit(match["before"]) or Unit()).currency:
        return None  # only money goes in front: "T1" and "H2" are names
    negative = minus or bool(bracketed) or match["sign"] == "-"
    return Spelling(negative, match["digits"], match["power"] or "", unit, marks)


def proven_marks(cells: Iterable[object]) -> set[str]:
    """The decimal marks that some cell cannot be read without."""
    spelled = (spelling(cell) for cell in cells if isinstance(cell, str))
    return {parts.marks for parts in spelled if parts and len(parts.marks) == 1}


def read_number(text: str, decimal: str | None) -> tuple[float, Unit]:
    """The number and the unit written with it. `decimal` is None where the mark is not known."""
    parts = spelling(text)
    if parts is None:
        raise InputError(f"{show(text)} is not a number")
    if decimal is None and len(parts.marks) == 2 and re.search("[.,]", parts.digits):
        cause = f"{show(text)} could have a decimal mark or a thousands mark"
        cure = "Say which: give --decimal . or --decimal ,"
        raise AmbiguousMark(Remark(cause, cure, "Type a number"))
    mark = decimal or parts.marks[0]
    if mark not in parts.marks:
        raise InputError(f"{show(text)} is not a number when the decimal mark is '{mark}'")
    digits = re.sub(rf"[^0-9{mark}]", "", parts.digits).replace(",", ".")
    sign = "-" if parts.negative else ""
    return float(sign + digits + parts.power), parts.unit


def read_flag(text: str) -> bool | None:
    """TRUE or FALSE in its usual spellings, or None."""
    word = clean(text).lower()
    if word in _YES:
        return True
    return False if word in _NO else None


def times(value: float, factor: float) -> float:
    """`value` times `factor`, rounded to 15 digits so that 19.9% is the same float as 0.199."""
    return value if factor == 1 else float(f"{value * factor:.15g}")
