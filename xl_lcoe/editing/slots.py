"""Read a value that is given for a cell, in the light of what that cell takes."""

import datetime
import math
import re
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import NamedTuple

import numpy as np
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, to_excel

from ..engine.errors import InputError, show
from ..engine.values import AnyValue
from ..inputs.words.cells import read_cell
from ..inputs.words.meanings import InputVariant
from ..inputs.words.numbers import read_flag, read_number, spelling, times
from ..inputs.words.schedules import read_schedule
from ..inputs.words.units import Unit
from ..xlsx.cells import Cell
from ..xlsx.validations import Rule

_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_SHAPES_WITHOUT_SIZE = ("/", "%/", "%/Y")  # those of a plain number, a share, and a share a year


def plain_letters(text: str) -> str:
    """A text without case or punctuation. Numbers stay apart, since RB2.5-20 is not RB25-20."""
    spaced = re.sub(r"(?<=\d)[\W_]+(?=\d)", "\0", text.casefold())
    return "".join(letter for letter in spaced if letter.isalnum() or letter == "\0")


class KnownInput(NamedTuple):
    """The input of the engine's that a cell holds, and the unit in which its value is given."""

    form: InputVariant
    unit: Unit

    @property
    def factor(self) -> float:
        """What brings a value from that unit into the engine's."""
        return self.form.factor(self.unit)


@dataclass(frozen=True)
class Slot:
    """A cell to set, with the `old` value that it has and the `rule` of its data validation."""

    old: Cell
    rule: Rule | None
    known: KnownInput | None
    decimal: str
    dates_from_1904: bool

    def _choice(self, text: str) -> Cell:
        """The one item of the cell's list that the text spells, if any."""
        choices = self.rule.choices if self.rule else []
        if any(isinstance(choice, bool) for choice in choices):
            return read_flag(text)
        letters = plain_letters(text)
        alike = [c for c in choices if isinstance(c, str) and plain_letters(c) == letters]
        if text in alike:
            return text
        return alike[0] if len(alike) == 1 else None

    def _from_text(self, text: str) -> object:
        """What a text means here. As in Excel, one that starts with an apostrophe stays a text."""
        if text.startswith("'"):
            return text[1:]
        if not text.strip():
            return None
        if (choice := self._choice(text)) is not None:
            return choice
        if self.known:
            form, unit = self.known
            if form.name == "depreciation":
                return read_schedule(text)
            return read_cell(text, form, unit, self.known.factor, self.decimal)
        if text.strip().upper() in ("TRUE", "FALSE"):
            return read_flag(text)
        if _ISO_DATE.fullmatch(text) and not isinstance(self.old, str):
            try:
                return datetime.date.fromisoformat(text)
            except ValueError:
                raise InputError(f"{show(text)} is not a date") from None
        return self._number_or_text(text)

    def _number_or_text(self, text: str) -> Cell:
        parts = spelling(text)
        if not parts and isinstance(self.old, float):  # SUM would pass over it without a word
            raise InputError(f"{show(text)} is not a number; to put text there, start it with '")
        if not parts or (parts.unit.text and isinstance(self.old, str)):
            return text
        number, unit = read_number(text, self.decimal)
        needs_converting = unit.shape not in _SHAPES_WITHOUT_SIZE and unit.size != 1
        if unit.scale != 1 or needs_converting:
            raise InputError(
                f"the cell's unit is not known: give a plain number, or '{text} for text"
            )
        return times(number, unit.factor)

    def _check(self, value: Cell) -> None:
        if isinstance(value, float) and not math.isfinite(value):
            raise InputError(f"{show(value)} is not a number that a cell can hold")
        if self.rule and value is not None and not self.rule.allows(value):
            why = self.rule.wording
            if (
                self.known
                and isinstance(value, float)
                and not self.known.form.quantity.valid(value)
            ):
                why = self.known.form.quantity.complaint(value)
            raise InputError(f"{show(value)} is refused: {why}")

    def read(self, given: AnyValue) -> Cell:
        """The value to put into the cell. Raises InputError for one that the cell would refuse."""
        value = given.item() if isinstance(given, np.generic) else given
        if isinstance(value, str):
            value = self._from_text(value)
        elif isinstance(value, Real | Decimal) and not isinstance(value, bool):
            value = times(float(value), self.known.factor if self.known else 1)
        if isinstance(value, datetime.date):
            value = float(to_excel(value, MAC_EPOCH if self.dates_from_1904 else WINDOWS_EPOCH))
        if not isinstance(value, Cell):
            raise InputError(f"{show(value)} is not a number, text, TRUE, FALSE or a date")
        self._check(value)
        return value
