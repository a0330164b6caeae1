"""The vocabulary's labels, indexed so that a table's label is found however it is worded."""

import functools
import re
from collections.abc import Iterable
from typing import NamedTuple

from ...engine.arguments.plant import EXTRAS
from ...engine.arguments.quantity import FLAG
from .meanings import COST_PARTS, VARIANTS, InputVariant
from .units import without_inner_brackets
from .vocabulary import VOCABULARY, listed_phrases, phrases, words

BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
# Where one word ends and the next begins in a label such as CapitalCostPerMW.
CAMEL_CASE = re.compile(
    r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z](?!per[A-Zk])[a-z]{2})|(?<=[A-Za-z])(?=per[A-Zk])"
)
_SYNONYMS = {
    other: word for word, others in VOCABULARY["same"].items() for other in phrases(others)
}
_ANY_SYNONYM = re.compile(rf"\b(?:{'|'.join(sorted(_SYNONYMS, key=len, reverse=True))})\b")
# A table may mean something else by the labels of these variants, even by their own names.
_NEVER_SURE = {
    *COST_PARTS,
    *EXTRAS,
    "yearly_capex",
    "yearly_energy",
    "efficiency",
    "fuel_emissions",
    "salvage",
    "fixed_charge_rate",
    "capital_recovery_factor",
    "total_variable_cost",
    "lcoe",
}


def _plain_words(text: str) -> list[str]:
    """The words of a text, each in the one spelling that the vocabulary's lists use."""
    return _ANY_SYNONYM.sub(lambda match: _SYNONYMS[match[0]], " ".join(words(text))).split()


@functools.lru_cache(maxsize=4096)
def _label_words(label: str) -> frozenset[str]:
    return frozenset([*_plain_words(label), *_plain_words(CAMEL_CASE.sub(" ", label))])


def has_word_for(label: str, kind: str, section: str = "words") -> bool:
    """Whether a label has one of the words that the vocabulary lists under `kind`."""
    return not listed_phrases(section, kind).isdisjoint(_label_words(label))


def without_brackets(label: str) -> str:
    return BRACKETS.sub(" ", without_inner_brackets(label))


def telling_words(text: str) -> frozenset[str]:
    """The words that tell a label from others: all but "cost" and the idle ones."""
    return frozenset(_plain_words(text)) - listed_phrases("words", "idle") - {"cost"}


def says_cost(text: str) -> bool:
    return "cost" in _plain_words(text)


def _listed_labels(variant: InputVariant, *keys: str) -> list[str]:
    entry = VOCABULARY["labels"].get(variant.name, {})
    return [phrase for key in keys for phrase in phrases(entry.get(key, ""))]


def _own_labels(variant: InputVariant) -> tuple[str, ...]:
    """Its name in the engine, and its label in our workbooks."""
    return phrases(f"{variant.name},{variant.quantity.label}")


def _index(variants: Iterable[InputVariant], *keys: str) -> dict[str, InputVariant]:
    """Each variant under its own labels, and under those that are listed for it under `keys`."""
    return {
        label: variant
        for variant in variants
        for label in (*_own_labels(variant), *_listed_labels(variant, *keys))
    }


def _by_letters(index: dict[str, InputVariant]) -> dict[str, InputVariant]:
    return {label.replace(" ", ""): variant for label, variant in index.items()}


# A sure label always means its variant. An unsure one gives way to a sure one, and is set aside
# if its column makes no sense.
SURE_LABELS = _index([each for each in VARIANTS.values() if each.name not in _NEVER_SURE], "sure")
_UNSURE_LABELS = _index(VARIANTS.values(), "also", "whole")
SURE_BY_LETTERS = _by_letters(SURE_LABELS)
UNSURE_BY_LETTERS = _by_letters(_UNSURE_LABELS)
# The telling words of the labels that may be a sum of other columns.
BROAD_LABELS = {
    telling_words(label) for each in VARIANTS.values() for label in _listed_labels(each, "broad")
}
# The telling words of the labels of O&M that do not say whether it is fixed or variable.
FIXED_OR_VARIABLE_LABELS = {telling_words(label) for label in listed_phrases("words", "either")}


class LooseMatch(NamedTuple):
    """What a label means that has the telling words of a listed one, in any order."""

    variant: InputVariant
    must_show_cost: bool  # by the word "cost", or by its unit


def _matched_only_whole() -> set[str]:
    """The labels whose telling words are not enough to know them by."""
    found = {label for each in VARIANTS.values() for label in _listed_labels(each, "whole")}
    # These differ from other labels by an idle word alone.
    found |= {"yearly capex", "yearly capital cost", "yearly energy", "system cost", "module cost"}
    return found | {label for name in EXTRAS for label in _own_labels(VARIANTS[name])}


def _loose_matches() -> dict[frozenset[str], LooseMatch]:
    found: dict[frozenset[str], LooseMatch] = {}
    only_whole = _matched_only_whole()
    for label, variant in (*SURE_LABELS.items(), *_UNSURE_LABELS.items()):
        telling = telling_words(label)
        is_numeric = variant.name != "depreciation" and variant.quantity.unit != FLAG
        if not telling or not is_numeric or label in only_whole:
            continue
        # The first label keeps its words, though a later one of its variant may drop "cost".
        if telling not in found or found[telling] == LooseMatch(variant, must_show_cost=True):
            found[telling] = LooseMatch(variant, must_show_cost=says_cost(label))
    return found


BY_TELLING_WORDS = _loose_matches()
