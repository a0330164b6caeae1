"""The one exception that users see, and the means to refuse some cases among many."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches
from typing import TypeVar

import numpy as np

from .values import Indices, Mask, Number, Shape, Truth

_Result = TypeVar("_Result")


class InputError(ValueError):
    """An input that has no meaningful result. The message names the place and the cause."""


class RangeError(InputError):
    """Well-formed numbers without a result: #NUM! on a worksheet, where others are #VALUE!."""


class CaseError(RangeError):
    """Refuses the cases marked in `bad`; the others may still have a result."""

    def __init__(
        self,
        message: str,
        bad: Mask | None = None,
        explain: Callable[[int], str] | None = None,
    ) -> None:
        super().__init__(message)
        self.bad = bad
        self.explain = explain

    def __reduce__(self) -> tuple[type["CaseError"], tuple[object, ...]]:
        """Pickle the message alone, as `explain` cannot be sent to another process."""
        return type(self), self.args


def show(value: object) -> str:
    """A value as the user would have typed it."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return f"{value:.15g}"
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def position(shape: Shape, index: int) -> str:
    """`[3]` or `[1, 2]` for a flat index; nothing for a scalar."""
    return str([int(i) for i in np.unravel_index(index, shape)]) if shape else ""


def refuse(
    bad: Truth, name: str, values: Number | None, reason: str | Callable[[int], str]
) -> None:
    """Raise for the cases where `bad` holds. The message names the first, and shows its value.

    `reason` is a text, or a function from a case's flat index to one.
    """
    if bad is False or bad is np.False_ or not np.any(bad):
        return
    mask, shown = np.asarray(bad), None
    if values is not None:
        mask, shown = np.broadcast_arrays(mask, values)

    def explain(index: int, place: str = "") -> str:
        why = reason if isinstance(reason, str) else reason(index)
        value = "" if shown is None else f" is {show(shown.flat[index])}"
        return f"{name}{place}{value}: {why}"

    first = int(mask.argmax())
    raise CaseError(explain(first, position(mask.shape, first)), mask, explain)


def sift(
    count: int, compute: Callable[[Indices], _Result]
) -> tuple[Indices, _Result | None, dict[int, InputError]]:
    """Compute as many of `count` cases as can be. Returns those, their result and the refusals.

    `compute` is given the numbers of the cases to try. Each refusal removes every case that
    fails the same check, so it runs once for each kind of fault and not once for each case.
    """
    good = np.arange(count)
    refusals: dict[int, InputError] = {}
    while good.size:
        try:
            return good, compute(good), refusals
        except InputError as error:
            if not (
                isinstance(error, CaseError)
                and error.explain
                and error.bad is not None
                and error.bad.shape == good.shape
            ):
                refusals.update(dict.fromkeys(good.tolist(), error))
                break
            for index in np.flatnonzero(error.bad).tolist():
                refusals[int(good[index])] = RangeError(error.explain(index))
            good = good[~error.bad]
    return good[:0], None, refusals


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known words, or nothing."""
    by_fold = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold(), by_fold, n=3, cutoff=0.6)
    return f" Did you mean {' or '.join(by_fold[name] for name in near)}?" if near else ""
