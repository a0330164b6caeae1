"""Which input a label names, and in what unit."""

import functools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from ...engine.errors import InputError
from .label_index import (
    BRACKETS,
    BROAD_LABELS,
    BY_TELLING_WORDS,
    CAMEL_CASE,
    FIXED_OR_VARIABLE_LABELS,
    SURE_BY_LETTERS,
    UNSURE_BY_LETTERS,
    says_cost,
    telling_words,
)
from .meanings import COST_PARTS, VARIANTS, InputVariant
from .numbers import clean
from .units import Unit, parse_unit, without_inner_brackets
from .vocabulary import letters_of, listed_phrases, words

IF_BLANK = "if blank"  # the ending of a `--map` for a column that only fills blanks
_LONGEST_LABEL_READ = 200  # characters
_SYMBOL = re.compile(r"(?i)\s*[^\W\d_ahy]\s*")  # as in "Lifetime (n)"
_BULLETS = "-•·>"  # they mark a label as an item of the one above
_LONE_LETTERS = ("a", "c", "p")  # alone at the end of a label, these are no year, cent or penny
_LEADING_QUALIFIERS = {"real", "annual", "yearly", "net", "average"}


class Label(NamedTuple):
    """What a label says of its column."""

    variant: InputVariant
    unit: str  # the text that stands where a unit should
    sure: bool = True  # else it gives way to a sure one, and is passed over if it makes no sense
    fixed_or_variable: bool = False  # it is O&M, and only its unit can say which
    broad: bool = False  # it may be the sum of other columns
    total: bool = False  # it calls itself a total
    if_blank: bool = False  # it counts only where the other columns for its input are blank
    mapped: bool = False  # the user said what it is
    has_given_unit: bool = False  # the user also said in what unit
    own_words: frozenset[str] = frozenset()  # they tell one part of a cost from another
    remarks: tuple[str, ...] = ()  # the pieces of `unit` that have no word of a unit in them
    tool: str = ""  # the modelling tool by whose convention it means this
    tools_unit: str = ""  # the unit that it has in that tool

    def without_remarks(self) -> "Label":
        unit = self.unit
        for remark in self.remarks:
            unit = unit.replace(remark, "", 1)
        return self._replace(unit=unit.strip(), remarks=())

    def resolve(self, extra_unit: str = "") -> tuple[InputVariant, Unit]:
        """As `interpret`, but it raises if the unit does not fit the variant."""
        variant, unit = self.interpret(extra_unit)
        variant.factor(unit)
        return variant, unit

    @functools.lru_cache(maxsize=4096)  # noqa: B019 (labels are few, and are cached themselves)
    def interpret(self, extra_unit: str = "") -> tuple[InputVariant, Unit]:
        """The variant and the unit that it means, with the `extra_unit` of a row of units."""
        texts = [self.unit] if self.has_given_unit else [self.unit, extra_unit]
        unit = _combined([self._parsed(text) for text in texts if words(text)])
        return self.variant.in_unit(unit, self.fixed_or_variable), unit

    def _parsed(self, text: str) -> Unit:
        unit = parse_unit(text)
        if unit is None:
            raise InputError(f"'{text.strip()}' is not a unit that is understood")
        if self.variant.is_money and re.fullmatch("[PE]Y?/", unit.shape):  # capex_mw is per MW
            per = f"per {unit.text}" if unit.scale == 1 else unit.text
            return replace(unit, text=per, size=1 / unit.size, shape="/" + unit.shape[:-1])
        return unit


def _combined(units: list[Unit]) -> Unit:
    """One unit with all that several say between them. Raises if they contradict each other."""
    if not units:
        return Unit()
    stated = [unit for unit in units if unit.is_stated]
    if len({(unit.shape.replace("Y", ""), unit.factor) for unit in stated}) > 1:
        raise InputError(f"it has two units, '{stated[0].text}' and '{stated[1].text}'")
    return replace(
        stated[0] if stated else units[0],
        of=next((unit.of for unit in units if unit.of), ""),
        currency=next((unit.currency for unit in units if unit.currency), ""),
    )


# For the letters of a label, what the user or a convention says it is: a Label, "name" or "unused".
Mappings: TypeAlias = Mapping[str, Label | str]


def _is_unit(rest: str) -> bool:
    """Whether the words after a label are its unit, as those in "Capex 2030" are not."""
    unit = parse_unit(rest)
    is_unit = (
        unit is not None and rest not in _LONE_LETTERS and (unit.is_stated or bool(unit.currency))
    )
    return is_unit or rest in ("", "real", "per unit", "p u", "pu")


def _splits(found: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each way to take words as a label and then its unit, the longest label first."""
    for cut in range(len(found), 0, -1):
        rest = " ".join(found[cut:])
        if _is_unit(rest):
            yield " ".join(found[:cut]), rest.replace(" / ", "/")


def _names_itself(text: str, variant: InputVariant) -> bool:
    """Whether text in brackets is just another label of the input, as in `Discount rate (WACC)`."""
    letters = letters_of(text)
    return (SURE_BY_LETTERS.get(letters) or UNSURE_BY_LETTERS.get(letters)) is variant


def _is_remark(text: str) -> bool:
    """Whether text in brackets, such as "cables", says nothing of a unit."""
    units = [parse_unit(word) for word in words(text)]
    is_measured = any(unit and (unit.is_stated or unit.currency) for unit in units)
    is_per = not {"/", *listed_phrases("units", "per")}.isdisjoint(words(text))
    return not all(units) and not is_measured and not is_per and "nominal" not in words(text)


def _repeats_a_unit(text: str, earlier: list[str]) -> bool:
    """Whether a unit says again what an earlier one does, as in "Capex per kW ($/kW)"."""
    last = parse_unit(text)
    if last is None or not last.is_stated:
        return False
    return any(unit is not None and unit.is_per(last) for unit in map(parse_unit, earlier))


def _unit_pieces(variant: InputVariant, pieces: list[str], sure: bool) -> list[str]:
    """Those of the texts in a label's brackets and at its end that must be read as its unit."""
    pieces = [piece for piece in pieces if not _names_itself(piece, variant)]
    if not variant.is_money:
        pieces = [piece for piece in pieces if not _SYMBOL.fullmatch(piece)]
    if len(pieces) > 1 and _repeats_a_unit(pieces[-1], pieces[:-1]):
        pieces = pieces[:-1]
    if not sure and not variant.is_money:  # drop a remark, unless it changes the meaning
        pieces = [piece for piece in pieces if parse_unit(piece) or "nominal" in words(piece)]
    return pieces


def _label(variant: InputVariant, head: str, pieces: list[str], *, sure: bool) -> Label:
    """The Label of the words `head`, which name a variant, and the `pieces` of text beside them."""
    pieces = _unit_pieces(variant, pieces, sure)
    head_words = set(words(head))
    if variant.name == "capex" and head_words & listed_phrases("words", "yearly"):
        variant, sure = VARIANTS["yearly_capex"], False
    telling = telling_words(head)
    run_together = frozenset([head.replace(" ", "").removesuffix("s").removesuffix("cost")])
    spellings = {telling, run_together}
    is_broad = bool(spellings & BROAD_LABELS)
    is_total = bool(head_words & listed_phrases("words", "total"))
    if variant.name == "variable_cost" and is_broad and is_total:  # not so "Total variable O&M"
        variant = VARIANTS["total_variable_cost"]
    return Label(
        variant,
        " ".join(pieces).strip(),
        sure,
        fixed_or_variable=bool(spellings & FIXED_OR_VARIABLE_LABELS),
        broad=is_broad,
        total=is_total,
        own_words=telling,
        remarks=tuple(filter(_is_remark, pieces)),
    )


def _loosely_named(head: str, units: list[str]) -> InputVariant | None:
    """The variant that has a label with the same telling words as `head`."""
    match = BY_TELLING_WORDS.get(telling_words(head))
    if match is None:
        return None
    if says_cost(head):
        return match.variant if match.variant.is_money else None
    if match.must_show_cost and not any(map(is_cost_unit, units)):
        return None
    return match.variant


def _match(outside: str, inside: list[str], unit_beside: str) -> Label | None:
    """The Label of the text `outside` a label's brackets and of the pieces `inside` them."""
    found = words(outside)
    start = 0
    while start < len(found) - 1 and found[start] in _LEADING_QUALIFIERS:
        start += 1
    for head, rest in _splits(found[start:]):
        if variant := SURE_BY_LETTERS.get(head.replace(" ", "")):
            return _label(variant, " ".join([*found[:start], head]), [*inside, rest], sure=True)
    for head, rest in _splits(found):
        variant = UNSURE_BY_LETTERS.get(head.replace(" ", ""))
        variant = variant or _loosely_named(head, [*inside, rest, unit_beside])
        if variant:
            return _label(variant, head, [*inside, rest], sure=False)
    return None


def is_cost_unit(text: str) -> bool:
    """Whether text is an amount of money, or is per kW or kWh."""
    unit = parse_unit(text)
    if unit is None:  # money per something that is not understood is money still
        return any(known and known.currency for known in map(parse_unit, words(text)))
    return bool(unit.currency) or unit.shape in ("/P", "/PY", "/E")


def starts_with_of_which(text: str) -> bool:
    """Whether a label starts with "of which" or the like."""
    phrase = " ".join(words(text)) + " "
    return any(phrase.startswith(f"{start} ") for start in listed_phrases("words", "within"))


@functools.lru_cache(maxsize=4096)
def read_label(text: str, unit_beside: str = "") -> Label | None:
    """The input that a label names, with the unit in its brackets or after it; else None."""
    text = without_inner_brackets(clean(text))
    if len(text) > _LONGEST_LABEL_READ or starts_with_of_which(text):
        return None
    outside = BRACKETS.sub(" ", text)
    inside = [piece for bracketed in BRACKETS.findall(text) for piece in bracketed.split(",")]
    label = _match(outside, inside, unit_beside)
    if label is None:
        spaced = CAMEL_CASE.sub(" ", outside)
        label = _match(spaced, inside, unit_beside) if spaced != outside else None
        if label is None:
            return None
        label = label._replace(sure=False)
    is_listed_item = text[:1] in _BULLETS and label.variant.name in COST_PARTS
    return label._replace(if_blank=is_listed_item)


def mapped_as(text: str, mapping: Mappings, unit_beside: str = "") -> Label | str | None:
    """What the user said that a label is. `LABEL [UNIT]` picks it in one of several units."""
    if not mapping:
        return None
    return mapping.get(letters_of(f"{text} {unit_beside}")) or mapping.get(letters_of(text))


def label_of(cell: object, mapping: Mappings | None = None, unit_beside: str = "") -> Label | None:
    """The label of an input in a cell, by the user's mapping first."""
    if not isinstance(cell, str):
        return None
    label = mapped_as(cell, mapping or {}, unit_beside) or read_label(cell, unit_beside)
    return label if isinstance(label, Label) and label.variant.name != "lcoe" else None


def _unit_at_end(text: str) -> str:
    """The longest run of a label's last words that states a unit."""
    found = words(CAMEL_CASE.sub(" ", text))
    for cut in range(1, len(found)):
        tail = " ".join(found[cut:])
        unit = parse_unit(tail)
        if unit and unit.is_stated and tail not in _LONE_LETTERS:
            return tail
    return ""


def unit_in(text: str) -> str:
    """The unit in a label that may be unknown: what is in brackets, or else at its end."""
    if known := read_label(text):
        return known.without_remarks().unit
    bracketed = BRACKETS.findall(without_inner_brackets(text))
    units = [piece for piece in bracketed if not _is_remark(piece)]
    return " ".join(units or bracketed) or _unit_at_end(text)
