"""The label and the unit that stand beside a cell, found as a reader's eye would find them."""

import bisect
import re
from collections import defaultdict
from typing import NamedTuple

from ..xlsx.sheet import Sheet

_CURRENCY_SIGNS = r"[$€£¥¢₹]|\b(?:USD|EUR|GBP|CHF|JPY|INR|AUD|CAD|cents?|ct)\b"
_WORDS_OF_UNITS = "|".join(
    [
        r"[kMGT]?W[hpe]?(?:_?(?:dc|ac|th))?|watts?|[kMGTP]?J|[MG]?btu|mmbtu",  # power and energy
        r"years?|yrs?|y|months?|days?|hours?|hrs?|h",
        r"kg|[kM]?t|tons?|tonnes?|k?m[23²³]?|m/s|ft|gal|acres?|ha",
        r"x|times|ratio|fraction|factor|flag|percent",
        r"[km]|mm|mn|bn|millions?|thousands?|000s?",
        r"dc|ac|p\.a\.|pa|per|of|store|nominal|real|TRUE|FALSE|yes|no",
        r"\d{4}",  # the year of the money
    ]
)
_LETTER = r"[^\W\d]"
_PIECE_OF_A_UNIT = re.compile(
    rf"(?i){_CURRENCY_SIGNS}|%|#|(?<!{_LETTER})(?:{_WORDS_OF_UNITS})(?!{_LETTER})"
)
_SURE_SIGN_OF_A_UNIT = re.compile(rf"{_CURRENCY_SIGNS}|%|^per ")
_LONGEST_UNIT = 24
_LONGEST_LABEL_FOUND = 160
_EMPTY_COLUMNS_BETWEEN_BLOCKS = 4
_COLUMNS_TO_A_UNIT = 2  # how far to look, to the right
_ROWS_TO_A_HEADING = 40  # how far to look, upwards


class Caption(NamedTuple):
    label: str
    unit: str


def is_unit(text: str) -> bool:
    """Whether a text looks like `$/kW-yr`, `%` or `years`, and not like a label."""
    if len(text) > _LONGEST_UNIT or not _PIECE_OF_A_UNIT.search(text) or text.isdigit():
        return False
    if re.fullmatch("[A-Z]{2}", text) and text[1] not in "WJ":
        return False  # a code, such as a state's MT
    other_words = re.findall(r"[^\W\d_]+", _PIECE_OF_A_UNIT.sub(" ", text))
    if not other_words:
        return text.lower() not in ("yes", "no", "true", "false", "real", "nominal")
    # "$/stack" and "% of capex" are units, but "Cost ($/kW)" and "% Debt" are labels.
    starts_as_a_unit = bool(_PIECE_OF_A_UNIT.match(text.lstrip("([")))
    is_a_ratio = "/" in text or " of " in text or text.startswith("per ")
    has_a_sure_sign = bool(_SURE_SIGN_OF_A_UNIT.search(text))
    return starts_as_a_unit and is_a_ratio and (has_a_sure_sign or " " not in text)


class Captions:
    """The labels and units of one sheet."""

    def __init__(self, sheet: Sheet) -> None:
        self._values = sheet.values
        self._texts: dict[tuple[int, int], str] = {}
        self._text_columns: dict[int, list[int]] = defaultdict(list)  # of each row, in order
        for (row, column), value in sheet.values.items():
            if isinstance(value, str) and re.search(rf"\w|%|{_CURRENCY_SIGNS}", value):
                self._texts[row, column] = " ".join(value.split())
                bisect.insort(self._text_columns[row], column)

    def _is_number(self, row: int, column: int) -> bool:
        return isinstance(self._values.get((row, column)), float | bool)

    def _heads_a_neighbour(self, heading_row: int, row: int, column: int) -> bool:
        """Whether a row above has text over a number that stands beside this cell."""
        return any(
            self._is_number(row, beside) and (heading_row, beside) in self._texts
            for beside in (column - 1, column + 1)
        )

    def _heading(self, row: int, column: int, has_row_label: bool) -> Caption:
        """The text that heads a column of numbers, and the unit below that text, if any."""
        for above in range(row - 1, max(0, row - _ROWS_TO_A_HEADING), -1):
            if text := self._texts.get((above, column)):
                if has_row_label and not self._heads_a_neighbour(above, row, column):
                    break  # it is another value in this column, and not in a row of headings
                higher = self._texts.get((above - 1, column))
                return Caption(higher, text) if higher and is_unit(text) else Caption(text, "")
            if not self._is_number(above, column) and above < row - 1:
                break
        return Caption("", "")

    def _on_the_left(self, row: int, column: int) -> tuple[int, str]:
        """The column of the label, or 0, and the unit between the label and the cell."""
        text_columns = self._text_columns.get(row, [])
        before = text_columns[: bisect.bisect_left(text_columns, column)]
        if not before:
            return 0, ""
        nearest = before[-1]
        if len(before) == 1 or not is_unit(self._texts[row, nearest]):
            return nearest, ""
        further = before[-2]
        if any(self._is_number(row, between) for between in range(further, nearest)):
            return nearest, ""  # the further text belongs to another block
        # The further text is the label even if it too looks like a unit, as "Year" does.
        return further, self._texts[row, nearest]

    def _unit_on_the_right(self, row: int, column: int) -> str:
        for beside in range(column + 1, column + 1 + _COLUMNS_TO_A_UNIT):
            if self._is_number(row, beside):
                break
            if text := self._texts.get((row, beside)):
                return text if is_unit(text) else ""
        return ""

    def _stands_apart(self, row: int, label_column: int, column: int) -> bool:
        """Whether a label has its own number, and a wide gap parts the cell from the two."""
        gap = range(column - _EMPTY_COLUMNS_BETWEEN_BLOCKS, column)
        if any((row, left) in self._values for left in gap):
            return False
        return any(self._is_number(row, between) for between in range(label_column, column))

    def has_label(self, row: int, column: int) -> bool:
        """Whether any text stands to the left of a cell."""
        text_columns = self._text_columns.get(row)
        return bool(text_columns and text_columns[0] < column)

    def at(self, row: int, first: int, last: int) -> Caption:
        """The caption of a cell, or of the cells of a row from column `first` to `last`."""
        label_column, unit = self._on_the_left(row, first)
        label = self._texts.get((row, label_column), "")
        if label and self._stands_apart(row, label_column, first):
            label = unit = ""
        unit = unit or self._unit_on_the_right(row, last)

        is_one_number = first == last and self._is_number(row, first)
        is_in_a_table = self._is_number(row, first - 1) or self._is_number(row, last + 1)
        if is_one_number and (is_in_a_table or not label):
            heading = self._heading(row, first, has_row_label=bool(label))
            if label and is_unit(heading.label):
                heading = Caption("", heading.label)
            label = ": ".join(part for part in (label, heading.label) if part)
            unit = heading.unit or unit
        return Caption(label[:_LONGEST_LABEL_FOUND], unit)
