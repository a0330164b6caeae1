"""What the user says that labels mean, with `--map`."""

import re
from collections.abc import Mapping

from ...engine.errors import InputError, suggest
from .labels import IF_BLANK, Label, read_label, unit_in
from .meanings import VARIANTS
from .vocabulary import letters_of, listed_phrases, words


def named_input(flag: str, text: str) -> Label:
    """The input that the user names in an option. `flag` is how an error quotes that option."""
    if label := read_label(text, "$"):
        return label
    raise InputError(f"{flag}: no input is called {text}.{suggest(text, VARIANTS)}")


def read_mapping(mapping: Mapping[str, str]) -> dict[str, Label | str]:
    """Read the user's `{"THEIR LABEL": "capex ($/W)"}`. A target may also be `name` or `unused`."""
    return {letters_of(theirs): _target(theirs, ours) for theirs, ours in mapping.items()}


def _target(theirs: str, ours: str) -> Label | str:
    word = ours.strip().lower()
    if word in ("name", "unused"):
        return word
    target = re.sub(rf"(?i)\s{IF_BLANK}\s*$", "", ours)
    label = named_input(f"--map {theirs}={ours}", target)
    return label._replace(
        unit=label.unit or unit_in(theirs),
        sure=True,
        broad=False,
        total=not listed_phrases("words", "total").isdisjoint(words(theirs)),
        mapped=True,
        if_blank=target != ours,
        remarks=(),
        has_given_unit=bool(label.unit),
        own_words=frozenset([letters_of(theirs)]),
    )
