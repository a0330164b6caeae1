"""Read a labelled range of a deal's terms. A label that is not known is refused, never skipped."""

import re
from typing import NamedTuple

import numpy as np

from ..engine.arguments.deal import TERMS, Deal, unknown_term
from ..engine.arguments.declare import Argument
from ..engine.arguments.quantity import FRACTION, YEARS
from ..engine.arguments.usual_sizes import size_doubt
from ..engine.errors import InputError, show
from ..engine.values import Indices
from ..inputs.words.cells import is_blank, tidy
from ..inputs.words.numbers import times
from ..inputs.words.units import parse_unit
from ..inputs.words.vocabulary import is_heading, letters_of
from ..xlsx.cells import Cell, Grid
from .given import Given, Refusal, pass_on_errors
from .number_cells import read_number_cases

_TERM_BY_LETTERS = {
    letters_of(text): term for term in TERMS.values() for text in (term.name, term.quantity.label)
}
_NAME_AND_UNIT = re.compile(r"(.*?)\s*[(\[](.*)[)\]]")
# For each unit of a term, the shapes of unit that convert to it, as `Unit.shape` spells them.
_SHAPES_BY_TERM_UNIT = {
    FRACTION: ("/", "%/", "%/Y", "/Y"),
    YEARS: ("Y/",),
    "months": ("Y/",),
    "per kW-year": ("/P", "/PY"),
}


class _DealTerm(NamedTuple):
    """A term's cells, one for each deal. `factor` turns a number in them into the term's unit."""

    argument: Argument
    label: str
    cells: list[Cell]
    factor: float

    def converted(self) -> list[Cell]:
        """The cells in the term's unit. Text, such as "7%", has its own unit and stays as it is."""
        return [times(cell, self.factor) if type(cell) is float else cell for cell in self.cells]


def _term_and_unit(label: Cell) -> tuple[Argument | None, str]:
    """The term that a label names, and the unit in its brackets."""
    text = tidy(label)
    match = _NAME_AND_UNIT.fullmatch(text)
    name, unit = match.groups() if match else (text, "")
    return _TERM_BY_LETTERS.get(letters_of(name)), unit


def _factor(term: Argument, label: str, unit_text: str) -> float:
    """What turns a number in the label's unit into the term's own."""
    wanted = term.quantity.unit
    if letters_of(unit_text) in ("", letters_of(wanted)):
        return 1.0
    if wanted == "times" and unit_text in "xX×":
        return 1.0
    unit = parse_unit(unit_text)
    if unit is None or unit.shape not in _SHAPES_BY_TERM_UNIT.get(wanted, ()):
        raise InputError(f"deal: the unit of '{label}' does not fit {term.name} ({wanted})")
    return times(unit.factor, 12) if wanted == "months" else unit.factor  # a time comes in years


def _with_percents_settled(terms: list[_DealTerm]) -> list[_DealTerm]:
    """A function cannot see a cell's format, so under a % label 0.5 may be 0.5% or 50%.

    A number above 1 is in percent. Smaller ones are fractions if all are, and the equity return,
    which is never under 1%, is among them.
    """
    in_percent = [
        term for term in terms if term.argument.quantity.unit == FRACTION and term.factor != 1
    ]
    numbers = [
        (term, cell) for term in in_percent for cell in term.cells if type(cell) is float and cell
    ]
    small = [(term, number) for term, number in numbers if abs(number) <= 1]
    if not small:
        return terms
    equity_return_is_small = any(term.argument.name == "equity_return" for term, _ in small)
    if len(small) == len(numbers) and equity_return_is_small:
        return [term._replace(factor=1.0) if term in in_percent else term for term in terms]
    term, number = small[0]
    raise InputError(
        f"deal: under '{term.label}', {number:g} may be {number:g}% or {100 * number:g}%. Take the"
        " % out of the label, and type it with the value"
    )


def _check_can_be_skipped(label: Cell, cells: list[Cell], is_above_the_terms: bool) -> None:
    """Refuse a line that names no term, unless it holds no values, or names, notes or headings."""
    values = [cell for cell in cells if not is_blank(cell)]
    if not values or is_heading(label, "name") or is_heading(label, "note"):
        return
    if is_above_the_terms and all(is_heading(value, "value") for value in values):
        return
    if is_blank(label):
        raise InputError(f"deal: {show(values[0])} has no label")
    raise InputError(f"deal: {unknown_term(tidy(label))}")


def _read_terms(lines: Grid) -> list[_DealTerm]:
    """The terms of some lines, each of which is a label and then a value for each deal."""
    terms: dict[str, _DealTerm] = {}
    for label_cell, *cells in lines:
        argument, unit = _term_and_unit(label_cell)
        if argument is None:
            _check_can_be_skipped(label_cell, cells, is_above_the_terms=not terms)
            continue
        label = tidy(label_cell)
        if argument.name in terms:
            earlier = terms[argument.name].label
            raise InputError(f"deal: '{earlier}' and '{label}' both give {argument.name}")
        terms[argument.name] = _DealTerm(argument, label, cells, _factor(argument, label, unit))
    if "equity_return" not in terms or not terms["equity_return"].cells:
        raise InputError("deal needs the label equity_return, with its value beside or below it")
    return _with_percents_settled(list(terms.values()))


def _count_terms(lines: Grid) -> int:
    return sum(_term_and_unit(line[0])[0] is not None for line in lines)


def read_deal_range(argument: Argument, grid: Grid) -> Given:
    """A case for each deal. A blank leaves a term out of that one deal.

    Labels run down the first column or along the first row, whichever names more terms.
    """
    pass_on_errors(argument.name, grid[0][:1])
    transposed = [list(column) for column in zip(*grid, strict=True)]
    labels_run_down = _count_terms(grid) >= _count_terms(transposed)
    terms = _read_terms(grid if labels_run_down else transposed)
    count = len(terms[0].cells)

    values = {}
    refusals: dict[int, Refusal] = {}
    for term in reversed(terms):  # so that a deal is left with the refusal of its first bad term
        given = read_number_cases(term.argument, [term.converted()])
        by_deal = given.take(np.arange(count)).astype(object)
        by_deal[given.omitted] = None
        values[term.argument.name] = by_deal
        refusals |= given.refusals

    def take(cases: int | Indices) -> Deal:
        return Deal(**{name: by_deal[cases] for name, by_deal in values.items()})

    def doubts(case: int) -> list[str]:
        given = ((term.argument.quantity, values[term.argument.name][case]) for term in terms)
        return [size_doubt(quantity, value) for quantity, value in given if value is not None]

    shape = (1, count) if labels_run_down else (count, 1)
    return Given(take, shape, refusals, doubts=doubts)
