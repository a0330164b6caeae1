"""A formula's text as a file holds it: its tokens, its calls, and its references moved."""

import functools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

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
_ROW_OR_COLUMN = re.compile(r"(\$?)([A-Za-z]+|[0-9]+)")
_CACHED = 1 << 16  # how many formulas, or addresses, are remembered once they are parsed

TextSpan: TypeAlias = tuple[int, int]  # the start and the end of a part of a formula's text
TextEdit: TypeAlias = tuple[int, int, str]  # the same, and the text to put in its place
MovableArea: TypeAlias = Callable[[int, int], Area]  # see `movable`


class Token(NamedTuple):
    """A word or a sign of a formula.

    Its `kind` is the name of a group of `_TOKEN`: a "mark" is an operator, a bracket or a comma,
    a "call" includes its opening bracket, and "lost" is the #REF! of cells that were deleted.
    `owner` is the sheet or workbook before a `!`. `start` and `end` take that in; `value` does not.
    """

    kind: str
    value: str
    owner: str
    start: int
    end: int

    @property
    def function(self) -> str:
        """The name that a call token calls, without the prefixes of newer functions."""
        return _function_name(self.value)

    @property
    def value_start(self) -> int:
        """Where it starts without its `owner`."""
        return self.end - len(self.value)


@functools.lru_cache(maxsize=1024)
def _function_name(opening: str) -> str:
    return re.sub(r"(?i)^(?:_xlfn\.|_xlws\.)+", "", opening[:-1]).upper()


@functools.lru_cache(maxsize=_CACHED)
def tokens(text: str) -> tuple[Token, ...]:
    found = []
    for match in _TOKEN.finditer(text):
        kind = match.lastgroup or ""
        owner = (match["owner"] or "").removesuffix("!")
        found.append(Token(kind, match[kind], owner, match.start(), match.end()))
    return tuple(found)


def only_token(text: str) -> Token | None:
    """The token of a text that has exactly one."""
    found = tokens(text)
    return found[0] if len(found) == 1 else None


def is_address(text: str) -> bool:
    """Whether a text is the address of a cell or a range, and no more."""
    token = only_token(text)
    return token is not None and token.kind == "area"


def mentions(text: str, words: Iterable[str]) -> bool:
    """Whether a formula holds any of some upper-case words. It is a quick test before parsing."""
    return any(map(text.upper().__contains__, words))


class Call(NamedTuple):
    """A call with its arguments' spans, and the calls that it stands within, outermost first."""

    token: Token
    arguments: list[TextSpan]
    within: tuple["Call", ...]

    @property
    def end(self) -> int:
        return self.arguments[-1][1] + 1

    def is_within(self, *functions: str) -> bool:
        """Whether it stands within a call of any of these functions."""
        return any(outer.token.function in functions for outer in self.within)


def calls_in(text: str) -> Iterator[Call]:
    """Each call as it closes, so an inner one comes before the one that takes it."""
    unclosed: list[Call | None] = []  # None for plain brackets and braces
    for token in tokens(text):
        if token.kind == "call":
            within = tuple(filter(None, unclosed))
            unclosed.append(Call(token, [(token.end, token.end)], within))
        elif token.kind != "mark":
            continue
        elif token.value in "({":
            unclosed.append(None)
        elif token.value in ",)}" and unclosed:
            is_comma = token.value == ","
            call = unclosed[-1] if is_comma else unclosed.pop()
            if call is None:
                continue
            start, _ = call.arguments[-1]
            call.arguments[-1] = start, token.start
            if is_comma:
                call.arguments.append((token.end, token.end))
            else:
                yield call


def whole_call(text: str) -> Call | None:
    """The call that a text consists of, if it has nothing but spaces around it."""
    for call in calls_in(text):
        if not text[: call.token.start].strip() and not text[call.end :].strip():
            return call
    return None


def around(span: TextSpan, before: str, after: str = ")") -> list[TextEdit]:
    """The edits that put one text before a span and another after it."""
    start, end = span
    return [(start, start, before), (end, end, after)]


def _edit_order(edit: TextEdit) -> tuple[int, bool, int]:
    """Sort key: from left to right; at one place, the insertions first and then the longest."""
    start, end, _ = edit
    return start, start != end, -end


def replaced(text: str, edits: Sequence[TextEdit]) -> str:
    """The text with spans replaced. An edit within another's span is dropped."""
    pieces: list[str] = []
    position = 0
    for start, end, new in sorted(edits, key=_edit_order):
        if start >= position:
            pieces += text[position:start], new
            position = end
    return "".join([*pieces, text[position:]])


def replaced_within(text: str, span: TextSpan, edits: Iterable[TextEdit]) -> str:
    """One span of the text, with those of the edits made that lie within it."""
    start, end = span
    inner = [(a - start, b - start, new) for a, b, new in edits if start <= a and b <= end]
    return replaced(text[start:end], inner)


def _wrapped(line: int, last: int) -> int:
    """A row or a column that is moved past one edge of the sheet comes back in at the other."""
    return (line - 1) % last + 1


def _moved_address(address: str, down: int, across: int) -> str:
    def move(part: re.Match[str]) -> str:
        dollar, name = part.groups()
        if dollar:
            return part[0]
        if name.isdigit():
            return str(_wrapped(int(name) + down, LAST_ROW))
        return letters(_wrapped(column_number(name) + across, LAST_COLUMN))

    return _ROW_OR_COLUMN.sub(move, address)


def _moved_ends(lines: list[tuple[int, bool]], step: int, last: int) -> tuple[int, int]:
    """The first and last of an address's rows, or columns, each given with whether it is fixed."""
    if not lines:
        return 1, last
    ends = [line if is_fixed else _wrapped(line + step, last) for line, is_fixed in lines]
    return min(ends), max(ends)


@functools.lru_cache(maxsize=_CACHED)
def movable(address: str) -> MovableArea | None:
    """A function that gives an address's cells in a formula copied some rows down and across."""
    if not (area := Area.parse(address)):
        return None

    def move(down: int, across: int) -> Area:
        if not down and not across:
            return area
        rows, columns = _rows_and_columns(address)
        top, bottom = _moved_ends(rows, down, LAST_ROW)
        left, right = _moved_ends(columns, across, LAST_COLUMN)
        return Area(top, left, bottom, right)

    return move


@functools.lru_cache(maxsize=_CACHED)
def _rows_and_columns(address: str) -> tuple[list[tuple[int, bool]], list[tuple[int, bool]]]:
    """The rows and the columns that an address names, each with whether a `$` fixes it."""
    parts = _ROW_OR_COLUMN.findall(address)
    rows = [(int(name), bool(dollar)) for dollar, name in parts if name.isdigit()]
    columns = [(column_number(name), bool(dollar)) for dollar, name in parts if name.isalpha()]
    return rows, columns


def moved(text: str, down: int, across: int) -> str:
    """A formula as it reads once it is copied so many rows down and columns across."""
    if not down and not across:
        return text
    edits = [
        (token.value_start, token.end, _moved_address(token.value, down, across))
        for token in tokens(text)
        if token.kind == "area"
    ]
    return replaced(text, edits)


def is_relative(text: str) -> bool:
    """Whether a formula has an address that moves when the formula is copied."""
    return moved(text, 1, 1) != text
