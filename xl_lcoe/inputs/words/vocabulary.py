"""The word lists of `vocabulary.toml`, and the splitting of text into words that match them."""

import functools
import re
import tomllib
import unicodedata
from importlib.resources import files

from ...engine.values import AnyValue

VOCABULARY: dict[str, dict[str, AnyValue]] = tomllib.loads(
    files(__package__).joinpath("vocabulary.toml").read_text(encoding="utf-8")
)
_ACCENTS = dict.fromkeys(range(0x300, 0x370))  # Unicode's combining marks, for str.translate
_LONGEST_HEADING = 39  # characters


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
def listed_phrases(section: str, key: str) -> frozenset[str]:
    """The phrases that the vocabulary lists under a key of one of its sections."""
    return frozenset(phrases(VOCABULARY[section][key]))


def is_heading(cell: object, key: str, section: str = "headings") -> bool:
    """Whether a cell holds nothing but one of the listed headings."""
    if not isinstance(cell, str) or len(cell) > _LONGEST_HEADING:
        return False
    return " ".join(words(cell)) in listed_phrases(section, key)
