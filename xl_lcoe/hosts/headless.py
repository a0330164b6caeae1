"""Evaluate one formula with no spreadsheet program."""

import math
import re
from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple

from ..calc.evaluator import Evaluator
from ..calc.image import Image, SheetImage
from ..calc.outside import Outside
from ..calc.respelling import OURS, Respeller
from ..calc.scope import NameKey, Scope
from ..calc.traits import Reader
from ..engine.errors import InputError, suggest
from ..worksheet.calling import outcome
from ..worksheet.catalogue import CATALOGUE
from ..worksheet.samples import SAMPLES
from ..xlsx.calls import Calls
from ..xlsx.cells import Cell, CellError, Grid
from ..xlsx.sheet import number_text
from ..xlsx.syntax import tokens

_ONLY_SHEET = "Sheet"
_SCOPE = Scope([_ONLY_SHEET])
_FIRST_CELL = (0, 1, 1)  # its sheet, row and column


class Evaluation(NamedTuple):
    """The cells of the result. If any is an error, `reasons` says why."""

    grid: Grid
    reasons: list[str]


def as_text(cell: Cell) -> str:
    """A cell at full precision."""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float | int):
        return number_text(cell)
    return "" if cell is None else str(cell)


def literal(grid: Grid) -> str:
    """A grid as an array constant, in which empty text stands for a blank."""

    def spelled(cell: Cell) -> str:
        if cell is None or isinstance(cell, str):
            return '"' + as_text(cell).replace('"', '""') + '"'
        return as_text(cell)

    return "{" + ";".join(",".join(map(spelled, row)) for row in grid) + "}"


def with_samples(example: str) -> str:
    """An example of the catalogue, with arrays in place of its ranges."""
    return re.sub(r"\[(\w+)\]", lambda match: literal(SAMPLES[match[1]]), example)


@cache
def expected_value(formula: str) -> Cell:
    """What a host should give for a formula of one value."""
    return evaluate(formula).grid[0][0]


def is_value_of(formula: str, value: object) -> bool:
    """Whether the number that a host gave is the one that we get."""
    wanted = expected_value(formula)
    if not isinstance(value, float) or not isinstance(wanted, float):
        return False
    return math.isclose(value, wanted, rel_tol=1e-12)


def _check_can_be_evaluated(text: str, calls: Calls) -> None:
    """Refuse a formula that calls an unknown function, or that refers to cells."""
    traits = Reader(_SCOPE, calls).of(text, _ONLY_SHEET)
    if traits.obstacle:
        hint = suggest(min(traits.unknown), CATALOGUE) if traits.unknown else ""
        raise InputError(f"={text}: {traits.obstacle}.{hint}")
    if any(token.kind == "area" for token in tokens(text)):
        raise InputError(
            f"={text}: there are no cells here; write values, or arrays such as {{1,2;3,4}}"
        )


def evaluate(formula: str) -> Evaluation:
    """The value of a formula that is written as in English-language Excel."""
    reasons: list[str] = []

    def call(name: str, arguments: Sequence[Grid]) -> Grid:
        found = outcome(name, arguments)
        reasons.extend(f"{name}: {found.refusals[case].reason}" for case in sorted(found.refusals))
        return found.grid

    text = formula.strip().removeprefix("=")
    calls = Calls(CATALOGUE)
    _check_can_be_evaluated(text, calls)

    # The evaluator is given an empty workbook, and computes the formula in its first cell.
    evaluator = Evaluator(f"={text}")
    respell = Respeller(_SCOPE, old_irr=False)
    outside = Outside(evaluator, _SCOPE, calls, {name: partial(call, name) for name in CATALOGUE})
    names: dict[NameKey, str] = {(None, name): each for name, each in respell.helpers().items()}
    evaluator.load(Image({_ONLY_SHEET: SheetImage(), OURS: SheetImage()}, names).to_bytes())
    if not text or not evaluator.set_formula(_FIRST_CELL, respell(text, _ONLY_SHEET)):
        raise InputError(f"={text}: the formula cannot be read.")

    # Our own functions are computed first, and the evaluator then finds their values in cells.
    remainder, our_calls = outside.take_over(respell(text, _ONLY_SHEET), _FIRST_CELL)
    for our_call in our_calls:
        outside.compute(our_call)
    grid = evaluator.evaluate(_FIRST_CELL, remainder)

    errors = [cell for row in grid for cell in row if isinstance(cell, CellError)]
    if not errors:  # any refusal was caught, as by IFERROR
        return Evaluation(grid, [])
    return Evaluation(grid, list(dict.fromkeys(reasons)) or [f"the result is {errors[0]}"])
