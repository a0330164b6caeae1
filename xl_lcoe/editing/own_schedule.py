"""A depreciation schedule that a template does not list, entered as the template's own shares."""

from collections.abc import Sequence
from typing import Any

from ..engine.arguments.schedules import named_shares
from ..engine.errors import InputError
from ..inputs.words.schedules import read_schedule
from .setting import Setter
from .stamps import OWN

_CHOICE, _SHARES = "depreciation", "own_depreciation"


def with_own_schedule(
    book: Setter, values: Sequence[tuple[str, Any]]
) -> tuple[Sequence[tuple[str, Any]], list[str]]:
    """The values to set, and a warning if they changed. What cannot be entered so is left as is."""
    given = {target.strip().lower(): value for target, value in values}
    own = book.locate(_SHARES) if book.template else None
    if not own or _SHARES in given or not isinstance(given.get(_CHOICE), str):
        return values, []
    try:
        name = read_schedule(given[_CHOICE])
    except InputError:
        return values, []  # OWN itself, a blank, or a text that the cell will refuse
    shares = (named_shares(name) or ())[1:]
    if book.takes_any(_CHOICE, [name]) or len(shares) > own[1].shape[0]:
        return values, []
    others = [(target, value) for target, value in values if target.strip().lower() != _CHOICE]
    warning = f"{name} is not in the template's list, so depreciation is {OWN}, with its shares"
    return [(_CHOICE, OWN), (_SHARES, shares), *others], [warning]
