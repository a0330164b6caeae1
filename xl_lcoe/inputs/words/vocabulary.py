"""The word lists of `vocabulary.toml`, and the splitting of text into words that match them."""

import functools
import re
import tomllib
import unicodedata
from importlib.resources import files
from typing import Any

VOCABULARY: dict[str, Any] = tomllib.loads(
    files(__package__).joinpath("vocabulary.toml").read_text(encoding="utf-8")
)
_ACCENTS = dict.fromkeys(range(0x300, 0x370))


@functools.lru_cache(maxsize=8192)
def words(text: str) -> tuple[str, ...]:
    """Lower-case words without accents. Each currency sign, `%` and `/` is a word of its own."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", unicodedata.normalize("NFKD", text).translate(_ACCENTS))
    text = re.sub(r"\bp\.\s?a\b\.?|\bpa\b", "/year", text.casefold())
    text = re.sub(r"\bo\s*(?:&|and|\+|y|/|\s)\s*m\b|o&m|\bm/o\b", " om ", text.replace("_", " "))
    found = re.findall(r"[^\W_]+|\S", text)
    return tuple(w for w in found if w.isalnum() or w in "%/" or unicodedata.category(w) == "Sc")


@functools.lru_cache(maxsize=8192)
def letters_of(text: str) -> str:
    """What is left of a label when its case, spacing and punctuation are put aside."""
    return "".join(words(text))


def phrases(listed: str) -> tuple[str, ...]:
    """The items of a list in the vocabulary, each as its words with spaces between."""
    return tuple(" ".join(words(item)) for item in listed.split(",") if item.strip())


@functools.cache
def terms(section: str, key: str) -> frozenset[str]:
    return frozenset(phrases(VOCABULARY[section][key]))


def is_heading(cell: Any, key: str, section: str = "headings") -> bool:
    """Whether a cell holds nothing but one of the listed headings."""
    return isinstance(cell, str) and len(cell) < 40 and " ".join(words(cell)) in terms(section, key)
