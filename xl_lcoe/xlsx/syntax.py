"""A formula's text as a file holds it: its tokens, its calls, and its references moved."""

import functools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from .cells import LAST_COLUMN, LAST_ROW, Area, column_number, letters

_COLUMN, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?[0-9]{1,7}"
_TOKEN = re.compile(
    rf"""
    (?P<text>"(?:[^"]|"")*")
    | (?P<error>\#(?:N/A|DIV/0!|[A-Z_]+[!?]))
    | (?P<owner>(?:'(?:[^']|'')+'|(?:\[[^\]\[]+\])?[\w.]+(?::[\w.]+)?|\[\d+\])!)?
      (?: (?P<area>(?:{_COLUMN}{_ROW}(?::{_COLUMN}{_ROW})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})
            (?![\w.(\[!]))
        | (?P<call>[^\W\d][\w.]*\()
        | (?P<table>[\w.\\]*\[(?:'.|[^\]\[']|\[(?:'.|[^\]\['])*\])*\])
        | (?P<name>(?:[^\W\d]|\\)[\w.?\\]*)
        | (?P<lost>\#REF!) )
    | (?P<number>[0-9.]+(?:[eE][-+]?[0-9]+)?)
    | (?P<mark>\S)
    """,
    re.VERBOSE,
)
_PART = re.compile(r"(\$?)([A-Za-z]+|[0-9]+)")


class Token(NamedTuple):
    """`owner` is what stands before a `!`, and `start` and `end` take that in."""

    kind: str
    value: str
    owner: str
    start: int
    end: int

    @property
    def function(self) -> str:
        """The name that a call token calls, without the marks of newer functions."""
        return _bare(self.value)


@functools.lru_cache(maxsize=1024)
def _bare(opening: str) -> str:
    return re.sub(r"(?i)^(?:_xlfn\.|_xlws\.)+", "", opening[:-1]).upper()


@functools.lru_cache(maxsize=1 << 16)
def tokens(text: str) -> tuple[Token, ...]:
    return tuple(
        Token(
            kind := match.lastgroup or "", match[kind], (match["owner"] or "")[:-1], *match.span()
        )
        for match in _TOKEN.finditer(text)
    )


def mentions(text: str, words: Iterable[str]) -> bool:
    """Whether a formula holds any of some upper-case words. It is a quick test before parsing."""
    return any(map(text.upper().__contains__, words))


class Call(NamedTuple):
    """A call with its arguments' spans, and the calls that it stands within, outermost first."""

    token: Token
    arguments: list[tuple[int, int]]
    within: tuple["Call", ...]

    @property
    def end(self) -> int:
        return self.arguments[-1][1] + 1


def calls_in(text: str) -> Iterator[Call]:
    """Each call as it closes, so an inner one comes before the one that takes it."""
    open_: list[Call | None] = []  # None for plain brackets and braces
    for token in tokens(text):
        top = open_[-1] if open_ else None
        if token.kind == "call":
            open_.append(Call(token, [(token.end, token.end)], tuple(filter(None, open_))))
        elif token.kind != "mark":
            continue
        elif token.value in "({":
            open_.append(None)
        elif token.value in ",)}":
            if top:
                top.arguments[-1] = top.arguments[-1][0], token.start
            if token.value == "," and top:
                top.arguments.append((token.end, token.end))
            elif token.value != "," and open_ and open_.pop() and top:
                yield top


def replaced(text: str, edits: Sequence[tuple[int, int, str]]) -> str:
    """The text with spans replaced. An edit within another's span is dropped."""
    pieces: list[str] = []
    position = 0
    for start, end, new in sorted(edits, key=lambda edit: (edit[0], edit[0] != edit[1], -edit[1])):
        if start >= position:
            pieces += text[position:start], new
            position = end
    return "".join([*pieces, text[position:]])


def _moved_area(area: str, down: int, across: int) -> str:
    """An address as it reads in a formula that is copied. Past the sheet's edge it wraps."""

    def move(part: re.Match[str]) -> str:
        if part[1]:
            return part[0]
        if part[2].isdigit():
            return str((int(part[2]) + down - 1) % LAST_ROW + 1)
        return letters((column_number(part[2]) + across - 1) % LAST_COLUMN + 1)

    return _PART.sub(move, area)


@functools.lru_cache(maxsize=1 << 16)
def movable(address: str) -> Callable[[int, int], Area] | None:
    """The cells that an address means in a formula that is copied, by rows down and across."""
    if not (area := Area.parse(address)):
        return None
    parts = _PART.findall(address)
    rows = [(int(name), not fixed) for fixed, name in parts if name.isdigit()]
    columns = [(column_number(name), not fixed) for fixed, name in parts if name.isalpha()]

    def ends(lines: list[tuple[int, bool]], step: int, last: int) -> list[int]:
        return sorted([(line + step * moves - 1) % last + 1 for line, moves in lines]) or [1, last]

    def move(down: int, across: int) -> Area:
        if not down and not across:
            return area
        tall, wide = ends(rows, down, LAST_ROW), ends(columns, across, LAST_COLUMN)
        return Area(tall[0], wide[0], tall[-1], wide[-1])

    return move


def moved(text: str, down: int, across: int) -> str:
    if not down and not across:
        return text
    areas = (token for token in tokens(text) if token.kind == "area")
    edits = [(t.end - len(t.value), t.end, _moved_area(t.value, down, across)) for t in areas]
    return replaced(text, edits)
