"""Doubts about a result that is valid, but may not be what the user meant.

A doubt is a warning in Python, and the answer of LCOECHECK on a worksheet.
"""

import contextlib
import sys
import warnings
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .errors import position
from .values import Mask, Truth

_PACKAGE = str(Path(__file__).parents[1])


class Doubt(NamedTuple):
    """The cases that are doubted, and a function from a case's flat index to the reason."""

    where: Mask
    explain: Callable[[int], str]


_collected: ContextVar[list[Doubt] | None] = ContextVar("doubts", default=None)


@contextlib.contextmanager
def collecting() -> Iterator[list[Doubt]]:
    """Within this, doubts go into the list and raise no warning."""
    found: list[Doubt] = []
    token = _collected.set(found)
    try:
        yield found
    finally:
        _collected.reset(token)


def _callers_level() -> int:
    """The `stacklevel` at which a warning from `doubt` points at the user's own line."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    return level


def doubt(where: Truth, reason: str | Callable[[int], str]) -> None:
    """Doubt the cases where `where` holds. A warning names the first, and counts the others."""
    mask = np.asarray(where, dtype=bool)
    if not mask.any():
        return
    explain = reason if callable(reason) else lambda _: reason
    if (found := _collected.get()) is not None:
        found.append(Doubt(mask, explain))
        return
    first, others = int(mask.argmax()), int(mask.sum()) - 1
    message = explain(first)
    if mask.ndim:
        more = f" and {others:,} more" if others else ""
        message = f"case {position(mask.shape, first)}{more}: {message}"
    warnings.warn(message, stacklevel=_callers_level())
