"""Units as people write them (`$/kW-yr`, `ct/kWh`, `% p.a.`), reduced to a factor and a shape."""

import functools
import re
import unicodedata
from dataclasses import dataclass

from ...engine.arguments.glossary import HOURS_A_YEAR
from .vocabulary import VOCABULARY, phrases, terms, words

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
_HEAT = {
    "kj": 1 / 3600, "mj": 1 / 3.6, "gj": 1000 / 3.6, "tj": 1e6 / 3.6, "pj": 1e9 / 3.6,
    "btu": _KWH_A_BTU, "therm": 1e5 * _KWH_A_BTU, "mmbtu": 1e6 * _KWH_A_BTU,
    "kcal": 1.163e-3, "mcal": 1.163, "gcal": 1163.0,
}  # fmt: skip
# Each unit's size in kW, kWh, hours, years or tonnes, and the letter of its dimension.
_MEASURES = {
    "w": (1e-3, "P"), "kw": (1.0, "P"), "mw": (1e3, "P"), "gw": (1e6, "P"),
    "wh": (1e-3, "E"), "kwh": (1.0, "E"), "mwh": (1e3, "E"), "gwh": (1e6, "E"),
    **{name: (size, "E") for name, size in _HEAT.items()},
    "g": (1e-6, "M"), "kg": (1e-3, "M"), "lb": (0.45359237e-3, "M"), "t": (1.0, "M"),
    "h": (1.0, "H"), "y": (1.0, "Y"), "mo": (1 / 12, "Y"), "%": (0.01, "%"),
    "fractionofcapex": (1.0, "%"),
}  # fmt: skip
# An energy a year, as in M$/(PJ/yr), is a power. `flattened` spells it so.
_MEASURES |= {
    f"{name}pa": (size / HOURS_A_YEAR, "P") for name, (size, of) in _MEASURES.items() if of == "E"
}
_A_YEAR = re.compile(r"(?i)/\s*\(\s*([kmgtp](?:j|wh))\s*/\s*(?:y|yr|year|a)\s*\)")
_OF_CAPEX = re.compile(r"(?i)\b(?:fraction|share) of (?:capex|investment|capital cost)\b")
_MEASURES |= {
    word: _MEASURES[name]
    for name, spellings in VOCABULARY["units"]["spellings"].items()
    for word in phrases(spellings)
}
_SUFFIX = re.compile(r"(?:p|peak)?(?:dc|ac|(?P<kind>el?|th|so)|co2(?:eq?)?)?")
_SILENT = re.compile(r"co2(?:eq?)?|(?:19|20)\d\d")
_PER_UNIT = re.compile(r"(?i)\bper[ _-]unit\b|\bp\.?\s?u\b\.?|\b0\s*(?:-|–|to)\s*1\b")
_MARKS = {
    word: kind
    for kind in ("silent", "heat", "electricity", "capex", "plant")
    for word in terms("units", kind)
}


@dataclass(frozen=True)
class Unit:
    """`shape` is the dimensions above and below the line: `/PY` for money per kW-year."""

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
    """The same for each word and sign of a currency."""
    return {word.upper(): level_of(currency) for word, currency in _CURRENCIES.items()}


def flattened(text: str) -> str:
    """A label or a unit without the brackets that stand within a unit."""
    return _A_YEAR.sub(r"/\1pa", text)


def _is_money(word: str) -> bool:
    return word in _CURRENCIES or (len(word) == 1 and unicodedata.category(word) == "Sc")


def _parts(word: str) -> list[str] | None:
    """A word as known pieces: `keur` is k and eur, `kwp` is kw, `mwhth` is mwh and th."""
    if word in _MEASURES or word in _SCALES or word in _MARKS or _is_money(word):
        return [word]
    if _SILENT.fullmatch(word):
        return []
    if word == "teur":  # thousands, in German accounts
        return ["k", "eur"]
    for cut in range(len(word) - 1, 0, -1):
        head, tail = word[:cut], word[cut:]
        dimension = _MEASURES.get(head, (0, "-"))[1]
        if dimension in "PEM" and (suffix := _SUFFIX.fullmatch(tail)):
            return [head, *filter(None, [suffix["kind"]])]
        if dimension == "P" and _MEASURES.get(tail, (0, ""))[1] == "Y":
            return [head, tail]
        if (head in _SCALES and _is_money(tail)) or (_is_money(head) and tail in _SCALES):
            return [head, tail]
        for money, rest in ((head, tail), (tail, head)):
            if _is_money(money) and (_SILENT.fullmatch(rest) or _MARKS.get(rest) == "silent"):
                return [money]
    return None


@functools.lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit | None:
    """The unit that `text` spells, or None if any word of it is not understood."""
    scale = size = 1.0
    above, below, currency, of, dividing = "", "", "", "", False
    # The letters of A$ and C$ name the currency; alone they would be a year and a cent.
    spelled = re.sub(r"\b(?:US|AU?|CA?|NZ|R|S|HK)\$", "$", flattened(text))
    spelled, per_unit = _PER_UNIT.subn(" ", _OF_CAPEX.sub("fractionofcapex", spelled))
    for word in words(spelled):
        if word == "/" or word in terms("units", "per"):
            dividing = True
            continue
        if (parts := _parts(word)) is None:
            return None
        for part in parts:
            if part in _MEASURES:
                amount, dimension = _MEASURES[part]
                if dividing or currency:  # as in capex_usd_kw
                    size, below = size / amount, below + dimension
                else:
                    size, above = size * amount, above + dimension
                of = "heat" if part in _HEAT else of
            elif (mark := _MARKS.get(part)) == "capex":
                if "%" not in above:  # only a share is of the capital cost
                    return None
            elif mark == "plant":
                if not dividing and "whole" not in words(text):
                    return None
                of = mark
            elif mark:
                of = mark if below and mark != "silent" else of
            elif dividing:
                return None
            elif part in _SCALES:
                scale *= _SCALES[part]
            else:
                currency = _CURRENCIES.get(part, part)
    if per_unit and currency:  # a unit of what?
        return None
    return Unit(text.strip(), scale, size, f"{above}/{''.join(sorted(below))}", currency, of)
