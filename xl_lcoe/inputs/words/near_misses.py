"""Which input an unknown label may have been meant for."""

from collections.abc import Collection, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from .label_index import BRACKETS, SURE_LABELS
from .meanings import InputVariant
from .units import parse_unit
from .vocabulary import words

_SHORTEST_COMPARED = 4  # in a shorter label, one wrong letter makes another word
_SIMILAR, _MISTYPED = 0.8, 0.88  # how alike two labels are, by difflib's ratio
_KNOWN_WITHIN_A_WORD = ("wacc", "capex", "opex")


class NearMiss(NamedTuple):
    """The variant that an unknown label may mean."""

    variant: InputVariant
    loose: bool  # it only shares words with one of the variant's labels, and is no typing error


def _similar_label(found: Sequence[str], labels: dict[str, InputVariant]) -> NearMiss | None:
    """The label that is spelled most like some words, of which the last may be a unit."""
    compared = [label for label in labels if len(label) >= _SHORTEST_COMPARED]
    for cut in range(len(found), 0, -1):
        head, rest = " ".join(found[:cut]), " ".join(found[cut:])
        if len(head) < _SHORTEST_COMPARED or (rest and not parse_unit(rest)):
            continue
        if close := get_close_matches(head, compared, n=1, cutoff=_SIMILAR):
            has_as_many_words = len(close[0].split()) == cut
            is_typo = has_as_many_words and get_close_matches(head, close, cutoff=_MISTYPED)
            return NearMiss(labels[close[0]], loose=not is_typo)
    return None


def _overlaps(found: Sequence[str], label: str) -> bool:
    """Whether some words hold a label, or are its beginning or its end."""
    phrase = " ".join(found)
    return (
        f" {label} " in f" {phrase} "
        or (label in _KNOWN_WITHIN_A_WORD and label in phrase)
        or (len(phrase) >= _SHORTEST_COMPARED and label.startswith(f"{phrase} "))
        or (len(found) > 1 and label.endswith(f" {phrase}"))
    )


def near_miss(text: str, wanted: Collection[str]) -> NearMiss | None:
    """The variant that an unknown label resembles, if it is one of those named in `wanted`."""
    found = words(BRACKETS.sub(" ", text))
    labels = {label: variant for label, variant in SURE_LABELS.items() if variant.name in wanted}
    if similar := _similar_label(found, labels):
        return similar
    for label, variant in labels.items():
        if _overlaps(found, label):
            return NearMiss(variant, loose=True)
    return None
