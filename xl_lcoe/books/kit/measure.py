"""About how wide a text is in Calibri 10, in digits, which is the unit of a column's width."""

import functools

POINTS_A_DIGIT = 5.25
_LETTER_WIDTHS = {
    letter: width
    for letters, width in (
        ("iljI.,:;'|! ", 0.47),
        ('ftrJ()-/[]"', 0.68),
        ("cszL", 0.82),
        ("ABCDGHKNOQRUVX", 1.22),
        ("mwMW%&@", 1.6),
    )
    for letter in letters
}
_SPARE = 1.1  # for bold letters, and for a screen's rounding to whole pixels
_MARGIN = 0.8
_EASTERN = "\u2e80"  # from here on, a character is as wide as two


def _letter_width(letter: str) -> float:
    return 2 if letter >= _EASTERN else _LETTER_WIDTHS.get(letter, 1)


@functools.lru_cache(4096)
def width_of(text: str) -> float:
    """The width of a column that holds the text on one line."""
    return _MARGIN + _SPARE * sum(map(_letter_width, text))


def lines_of(text: str, room: float) -> int:
    """How many lines the text takes when wrapped in that width."""
    count = 1
    line = ""
    for word in text.split():
        if line and width_of(f"{line} {word}") > room:
            count += 1
            line = ""
        line = f"{line} {word}".strip()
        if width_of(line) > room:  # a word that is broken
            count += int(width_of(line) / room)
            line = ""
    return count
