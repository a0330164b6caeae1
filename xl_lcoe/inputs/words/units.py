"""Units as people write them (`$/kW-yr`, `ct/kWh`, `% p.a.`), reduced to a factor and a shape."""

import functools
import re
import unicodedata
from dataclasses import dataclass

from ...engine.arguments.glossary import HOURS_A_YEAR
from .vocabulary import VOCABULARY, listed_phrases, phrases, words

_CURRENCIES = {
    word: sign
    for sign, (spellings, _) in VOCABULARY["currencies"].items()
    for word in phrases(f"{sign},{spellings}")
}
_SCALES = {
    word: float(size)
    for size, spellings in VOCABULARY["units"]["scales"].items()
    for word in phrases(spellings)
}
_KWH_A_BTU = 1055.05585262 / 3.6e6
# No one counts electricity in these.
_HEAT_UNITS = {
    "kj": 1 / 3600, "mj": 1 / 3.6, "gj": 1000 / 3.6, "tj": 1e6 / 3.6, "pj": 1e9 / 3.6,
    "btu": _KWH_A_BTU, "therm": 1e5 * _KWH_A_BTU, "mmbtu": 1e6 * _KWH_A_BTU,
    "kcal": 1.163e-3, "mcal": 1.163, "gcal": 1163.0,
}  # fmt: skip
# Each unit's size in kW, kWh, hours, years or tonnes, and the letter of its dimension.
_BASE_UNITS = {
    "w": (1e-3, "P"), "kw": (1.0, "P"), "mw": (1e3, "P"), "gw": (1e6, "P"),
    "wh": (1e-3, "E"), "kwh": (1.0, "E"), "mwh": (1e3, "E"), "gwh": (1e6, "E"),
    **{name: (size, "E") for name, size in _HEAT_UNITS.items()},
    "g": (1e-6, "M"), "kg": (1e-3, "M"), "lb": (0.45359237e-3, "M"), "t": (1.0, "M"),
    "h": (1.0, "H"), "y": (1.0, "Y"), "mo": (1 / 12, "Y"), "%": (0.01, "%"),
    "fractionofcapex": (1.0, "%"),
}  # fmt: skip
# An energy a year, as in M$/(PJ/yr), is a power. `without_inner_brackets` spells it so.
_BASE_UNITS |= {
    f"{name}pa": (size / HOURS_A_YEAR, "P") for name, (size, of) in _BASE_UNITS.items() if of == "E"
}
_A_YEAR = re.compile(r"(?i)/\s*\(\s*([kmgtp](?:j|wh))\s*/\s*(?:y|yr|year|a)\s*\)")
_OF_CAPEX = re.compile(r"(?i)\b(?:fraction|share) of (?:capex|investment|capital cost)\b")
_BASE_UNITS |= {
    word: _BASE_UNITS[name]
    for name, spellings in VOCABULARY["units"]["spellings"].items()
    for word in phrases(spellings)
}
_SUFFIX = re.compile(r"(?:p|peak)?(?:dc|ac|(?P<kind>el?|th|so)|co2(?:eq?)?)?")
_CO2_OR_YEAR = re.compile(r"co2(?:eq?)?|(?:19|20)\d\d")
_PER_UNIT = re.compile(r"(?i)\bper[ _-]unit\b|\bp\.?\s?u\b\.?|\b0\s*(?:-|–|to)\s*1\b")
# The words that say what a unit is of, and the "silent" ones that change nothing.
_QUALIFYING_WORDS = {
    word: kind
    for kind in ("silent", "heat", "electricity", "capex", "plant")
    for word in listed_phrases("units", kind)
}


@dataclass(frozen=True)
class Unit:
    """A unit, as its factor to the engine's units and its dimensions.

    `shape` has the dimensions above and below the line: P is power, E energy, M mass, H hours, Y
    years and % a share. Money has no letter, so `/PY` is money per kW-year, and `/` is a bare
    number or sum of money.
    """

    text: str = ""
    scale: float = 1.0  # from cents, thousands and so on
    size: float = 1.0  # from the measures
    shape: str = "/"
    currency: str = ""
    of: str = ""  # what it is said to be per: "heat", "electricity" or the whole "plant"

    @property
    def factor(self) -> float:
        return float(f"{self.scale * self.size:.15g}")

    def is_per(self, other: "Unit") -> bool:
        """Whether both are per the same amount, of whatever money."""
        return (self.shape, self.size, other.scale) == (other.shape, other.size, 1)

    @property
    def is_stated(self) -> bool:
        """Whether it says more than a currency."""
        return self.shape != "/" or self.scale != 1 or self.of == "plant"


def level_of(currency: str) -> float:
    """Roughly how many of a currency buy a dollar."""
    return float(VOCABULARY["currencies"].get(currency, ("", 1))[1])


def currency_levels() -> dict[str, float]:
    """Roughly how many buy a dollar, for each word and sign of a currency."""
    return {word.upper(): level_of(currency) for word, currency in _CURRENCIES.items()}


def without_inner_brackets(text: str) -> str:
    """A label or a unit without the brackets that stand within a unit."""
    return _A_YEAR.sub(r"/\1pa", text)


def _is_money(word: str) -> bool:
    return word in _CURRENCIES or (len(word) == 1 and unicodedata.category(word) == "Sc")


def _dimension(word: str) -> str | None:
    return _BASE_UNITS[word][1] if word in _BASE_UNITS else None


def _two_parts(head: str, tail: str) -> list[str] | None:
    """The pieces that count of a word that is cut in two, or None if it cannot be cut there."""
    if _dimension(head) in ("P", "E", "M") and (suffix := _SUFFIX.fullmatch(tail)):
        return [head, suffix["kind"]] if suffix["kind"] else [head]
    if _dimension(head) == "P" and _dimension(tail) == "Y":
        return [head, tail]
    if (head in _SCALES and _is_money(tail)) or (_is_money(head) and tail in _SCALES):
        return [head, tail]
    for money, rest in ((head, tail), (tail, head)):
        is_silent = _CO2_OR_YEAR.fullmatch(rest) or _QUALIFYING_WORDS.get(rest) == "silent"
        if _is_money(money) and is_silent:
            return [money]
    return None


def _parts(word: str) -> list[str] | None:
    """A word as known pieces: `keur` is k and eur, `kwp` is kw, `mwhth` is mwh and th."""
    if word in _BASE_UNITS or word in _SCALES or word in _QUALIFYING_WORDS or _is_money(word):
        return [word]
    if _CO2_OR_YEAR.fullmatch(word):
        return []
    if word == "teur":  # thousands, in German accounts
        return ["k", "eur"]
    for cut in range(len(word) - 1, 0, -1):
        if parts := _two_parts(word[:cut], word[cut:]):
            return parts
    return None


@dataclass
class _UnitParser:
    """A unit as far as it has been read, from left to right."""

    text: str
    scale: float = 1.0
    size: float = 1.0
    above: str = ""
    below: str = ""
    currency: str = ""
    of: str = ""
    is_below_the_line: bool = False

    def accept(self, part: str) -> bool:
        """Take in the next piece, and say whether it makes sense where it stands."""
        if part in _BASE_UNITS:
            self._add_measure(part)
        elif part in _QUALIFYING_WORDS:
            return self._accept_qualifier(_QUALIFYING_WORDS[part])
        elif self.is_below_the_line:
            return False
        elif part in _SCALES:
            self.scale *= _SCALES[part]
        else:
            self.currency = _CURRENCIES.get(part, part)
        return True

    def _add_measure(self, measure: str) -> None:
        amount, dimension = _BASE_UNITS[measure]
        if self.is_below_the_line or self.currency:  # as in capex_usd_kw
            self.size /= amount
            self.below += dimension
        else:
            self.size *= amount
            self.above += dimension
        if measure in _HEAT_UNITS:
            self.of = "heat"

    def _accept_qualifier(self, kind: str) -> bool:
        if kind == "capex":
            return "%" in self.above  # only a share is of the capital cost
        if kind == "plant":
            self.of = kind
            return self.is_below_the_line or "whole" in words(self.text)
        if self.below and kind != "silent":
            self.of = kind
        return True

    def unit(self) -> Unit:
        shape = f"{self.above}/{''.join(sorted(self.below))}"
        return Unit(self.text.strip(), self.scale, self.size, shape, self.currency, self.of)


@functools.lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit | None:
    """The unit that `text` spells, or None if any word of it is not understood."""
    # The letters of A$ and C$ name the currency; alone they would be a year and a cent.
    spelled = re.sub(r"\b(?:US|AU?|CA?|NZ|R|S|HK)\$", "$", without_inner_brackets(text))
    spelled = _OF_CAPEX.sub("fractionofcapex", spelled)
    spelled, says_per_unit = _PER_UNIT.subn(" ", spelled)
    parser = _UnitParser(text)
    for word in words(spelled):
        if word == "/" or word in listed_phrases("units", "per"):
            parser.is_below_the_line = True
            continue
        parts = _parts(word)
        if parts is None or not all(parser.accept(part) for part in parts):
            return None
    if says_per_unit and parser.currency:  # "$ per unit" does not say of what
        return None
    return parser.unit()
