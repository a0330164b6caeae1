"""A depreciation schedule that a template does not list, entered as the template's own shares."""

from collections.abc import Sequence

from ..engine.arguments.schedules import named_shares
from ..engine.errors import InputError
from ..inputs.words.schedules import read_schedule
from .setting import Assignment, Setter, normal_name
from .stamps import OWN

_SCHEDULE_INPUT, _SHARES_INPUT = "depreciation", "own_depreciation"


def with_own_schedule(
    book: Setter, values: Sequence[Assignment]
) -> tuple[Sequence[Assignment], list[str]]:
    """The values to set, and a warning if they changed. What cannot be entered so is left as is."""
    given = {normal_name(target): value for target, value in values}
    own = book.locate(_SHARES_INPUT) if book.template else None
    if not own or _SHARES_INPUT in given or not isinstance(given.get(_SCHEDULE_INPUT), str):
        return values, []
    try:
        name = read_schedule(given[_SCHEDULE_INPUT])
    except InputError:
        return values, []  # OWN itself, a blank, or a text that the cell will refuse
    shares = (named_shares(name) or ())[1:]  # the range starts at year 1, and not at year 0
    _, rows = own
    if book.takes_any(_SCHEDULE_INPUT, [name]) or len(shares) > rows.shape[0]:
        return values, []
    others = [(target, value) for target, value in values if normal_name(target) != _SCHEDULE_INPUT]
    warning = f"{name} is not in the template's list, so depreciation is {OWN}, with its shares"
    return [(_SCHEDULE_INPUT, OWN), (_SHARES_INPUT, shares), *others], [warning]
