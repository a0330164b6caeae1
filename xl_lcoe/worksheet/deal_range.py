"""Read a labelled range of a deal's terms. A label that is not known is refused, never skipped."""

import re
from typing import Any, NamedTuple

from ..engine.arguments.deal import TERMS, unknown_term
from ..engine.arguments.declare import Argument
from ..engine.arguments.quantity import FRACTION, YEARS
from ..engine.errors import InputError, show
from ..inputs.words.cells import is_blank, tidy
from ..inputs.words.numbers import times
from ..inputs.words.units import parse_unit
from ..inputs.words.vocabulary import is_heading, letters_of
from ..xlsx.cells import Cell, Grid

_BY_LETTERS = {
    letters_of(text): term for term in TERMS.values() for text in (term.name, term.quantity.label)
}
_UNIT = re.compile(r"(.*?)\s*[(\[](.*)[)\]]")
# For each unit of a term, the shapes of unit that convert to it.
_SHAPES = {
    FRACTION: ("/", "%/", "%/Y", "/Y"),
    YEARS: ("Y/",),
    "months": ("Y/",),
    "per kW-year": ("/P", "/PY"),
}


class Term(NamedTuple):
    """A term's cells, one for each deal. `factor` turns a number in them into the term's unit."""

    argument: Argument
    label: str
    cells: list[Cell]
    factor: float

    def converted(self) -> list[Cell]:
        """Text, such as "7%", has its own unit."""
        return [times(c, self.factor) if type(c) is float else c for c in self.cells]


class DealRange(NamedTuple):
    """`shape` is that of the deals, which lie side by side or one below another."""

    terms: list[Term]
    shape: tuple[int, int]


def _split(label: Any) -> tuple[Argument | None, str]:
    """The term that a label names, and the unit in its brackets."""
    match = _UNIT.fullmatch(text := tidy(label))
    name, unit = match.groups() if match else (text, "")
    return _BY_LETTERS.get(letters_of(name)), unit


def _factor(term: Argument, label: str, text: str) -> float:
    wanted = term.quantity.unit
    if letters_of(text) in ("", letters_of(wanted)) or (wanted == "times" and text in "xX×"):
        return 1.0
    unit = parse_unit(text)
    if unit is None or unit.shape not in _SHAPES.get(wanted, ()):
        raise InputError(f"deal: the unit of '{label}' does not fit {term.name} ({wanted})")
    return times(unit.factor, 12) if wanted == "months" else unit.factor


def _with_percents_settled(terms: list[Term]) -> list[Term]:
    """A function cannot see a cell's format, so under a % label 0.5 may be 0.5% or 50%.

    A number above 1 is in percent. Smaller ones are fractions if all are, and the equity return,
    which is never under 1%, is among them.
    """
    percents = [t for t in terms if t.argument.quantity.unit == FRACTION and t.factor != 1]
    numbers = [(t, cell) for t in percents for cell in t.cells if type(cell) is float and cell]
    small = [(term, cell) for term, cell in numbers if abs(cell) <= 1]
    if not small:
        return terms
    if len(small) == len(numbers) and any(term.argument.required for term, _ in small):
        return [term._replace(factor=1.0) if term in percents else term for term in terms]
    term, cell = small[0]
    raise InputError(
        f"deal: under '{term.label}', {cell:g} may be {cell:g}% or {100 * cell:g}%. Take the % out"
        " of the label, and type it with the value"
    )


def read_deals(grid: Grid) -> DealRange:
    """Labels run down the first column or along the first row, whichever names more terms."""
    down, across = [list(row) for row in grid], [list(column) for column in zip(*grid, strict=True)]
    lines = max(down, across, key=lambda lines: sum(bool(_split(line[0])[0]) for line in lines))
    terms: dict[str, Term] = {}
    for label, *cells in lines:
        argument, unit = _split(label)
        is_empty = all(map(is_blank, cells))
        is_caption = any(is_heading(label, kind) for kind in ("name", "note"))
        is_header = not terms and all(is_blank(c) or is_heading(c, "value") for c in cells)
        if argument is None and (is_empty or is_caption or is_header):
            continue
        if argument is None:
            value = next(cell for cell in cells if not is_blank(cell))
            why = f"{show(value)} has no label" if is_blank(label) else unknown_term(tidy(label))
            raise InputError(f"deal: {why}")
        if argument.name in terms:
            earlier = terms[argument.name].label
            raise InputError(f"deal: '{earlier}' and '{tidy(label)}' both give {argument.name}")
        factor = _factor(argument, tidy(label), unit)
        terms[argument.name] = Term(argument, tidy(label), cells, factor)
    if "equity_return" not in terms or not (count := len(lines[0]) - 1):
        raise InputError("deal needs the label equity_return, with its value beside or below it")
    shape = (1, count) if lines is down else (count, 1)
    return DealRange(_with_percents_settled(list(terms.values())), shape)
