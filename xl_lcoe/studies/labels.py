"""The label and the unit that stand beside a cell, found as a reader's eye would find them."""

import bisect
import re
from collections import defaultdict
from typing import NamedTuple

from ..xlsx.sheet import Sheet

_MONEY = r"[$€£¥¢₹]|\b(?:USD|EUR|GBP|CHF|JPY|INR|AUD|CAD|cents?|ct)\b"
_WORDS = (
    r"[kMGT]?W[hpe]?(?:_?(?:dc|ac|th))?|watts?|[kMGTP]?J|[MG]?btu|mmbtu|years?|yrs?|y|months?"
    r"|days?|hours?|hrs?|h|kg|[kM]?t|tons?|tonnes?|k?m[23²³]?|m/s|ft|gal|acres?|ha|x|times|ratio"
    r"|fraction|factor|flag|percent|[km]|mm|mn|bn|millions?|thousands?|000s?|dc|ac|p\.a\.|pa|per|of|store"
    r"|nominal|real|TRUE|FALSE|yes|no|\d{4}"
)
_PIECE = re.compile(rf"(?i){_MONEY}|%|#|(?<![^\W\d])(?:{_WORDS})(?![^\W\d])")
_SIGN = re.compile(rf"{_MONEY}|%|^per ")
_LONGEST_UNIT, _LONGEST_LABEL = 24, 160
_GAP = 4  # empty columns, which part two blocks
_REACH, _REACH_UP = 2, 40  # columns to a unit on the right, and rows to a heading


class Caption(NamedTuple):
    label: str
    unit: str


def _tidy(text: str) -> str:
    return " ".join(text.split())


def is_unit(text: str) -> bool:
    """Whether a text looks like `$/kW-yr`, `%` or `years`, and not like a label."""
    if len(text) > _LONGEST_UNIT or not _PIECE.search(text) or text.isdigit():
        return False
    if re.fullmatch("[A-Z]{2}", text) and text[1] not in "WJ":
        return False  # a code, such as a state's MT
    others = re.findall(r"[^\W\d_]+", _PIECE.sub(" ", text))
    if not others:
        return text.lower() not in ("yes", "no", "true", "false", "real", "nominal")
    # "$/stack" and "% of capex" are units, but "Cost ($/kW)" and "% Debt" are labels.
    starts_as_one = bool(_PIECE.match(text.lstrip("([")))
    is_joined = "/" in text or " of " in text or text.startswith("per ")
    return starts_as_one and is_joined and (bool(_SIGN.search(text)) or " " not in text)


class Captions:
    """The labels and units of one sheet."""

    def __init__(self, sheet: Sheet) -> None:
        self._values = sheet.values
        self._texts: dict[tuple[int, int], str] = {}
        self._columns: dict[int, list[int]] = defaultdict(list)
        for (row, column), value in sheet.values.items():
            if isinstance(value, str) and re.search(rf"\w|%|{_MONEY}", value):
                self._texts[row, column] = _tidy(value)
                bisect.insort(self._columns[row], column)

    def _is_number(self, row: int, column: int) -> bool:
        return isinstance(self._values.get((row, column)), float | bool)

    def _heading(self, row: int, column: int, among_others: bool) -> tuple[str, str]:
        """The text that heads a column of numbers, and the unit below that text, if any."""
        for above in range(row - 1, max(0, row - _REACH_UP), -1):
            if text := self._texts.get((above, column)):
                beside = [c for c in (column - 1, column + 1) if self._is_number(row, c)]
                if among_others and not any((above, c) in self._texts for c in beside):
                    break  # it is another value in this column, and no row of headings
                if is_unit(text) and (higher := self._texts.get((above - 1, column))):
                    return higher, text
                return text, ""
            if not self._is_number(above, column) and above < row - 1:
                break
        return "", ""

    def _on_the_left(self, row: int, column: int) -> tuple[int, str]:
        """The column of the label, or 0, and the unit between the label and the cell."""
        columns, unit = self._columns.get(row, []), ""
        before = columns[: bisect.bisect_left(columns, column)]
        for place in reversed(before):
            text = self._texts[row, place]
            nearer = before[before.index(place) + 1] if unit else 0
            if unit and any(self._is_number(row, c) for c in range(place, nearer)):
                return nearer, ""  # the further text belongs to another block
            # Of two that look like units, the further is a label, such as "Year".
            if unit or not is_unit(text) or place == before[0]:
                return place, unit
            unit = text
        return 0, ""

    def _on_the_right(self, row: int, column: int) -> str:
        for place in range(column + 1, column + 1 + _REACH):
            if self._is_number(row, place):
                break
            if text := self._texts.get((row, place)):
                return text if is_unit(text) else ""
        return ""

    def _stands_apart(self, row: int, label: int, column: int) -> bool:
        """Whether a label has its own number, and a wide gap parts the cell from them."""
        if any((row, left) in self._values for left in range(column - _GAP, column)):
            return False
        return any(self._is_number(row, between) for between in range(label, column))

    def has_label(self, row: int, column: int) -> bool:
        """Whether any text stands to the left of a cell."""
        columns = self._columns.get(row)
        return bool(columns and columns[0] < column)

    def at(self, row: int, first: int, last: int) -> Caption:
        """The caption of a cell, or of the cells of a row from column `first` to `last`."""
        place, unit = self._on_the_left(row, first)
        label = self._texts.get((row, place), "")
        if label and self._stands_apart(row, place, first):
            label = unit = ""
        unit = unit or self._on_the_right(row, last)
        in_a_table = self._is_number(row, first - 1) or self._is_number(row, last + 1)
        if first == last and (in_a_table or not label) and self._is_number(row, first):
            heading, its_unit = self._heading(row, first, bool(label))
            if is_unit(heading) and label:
                heading, its_unit = "", heading
            label, unit = ": ".join(filter(None, [label, heading])), its_unit or unit
        return Caption(label[:_LONGEST_LABEL], unit)
