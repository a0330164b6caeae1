"""The cells that a formula passes to one of our functions."""

from unittest.mock import patch

from xl_lcoe.hosts import headless
from xl_lcoe.worksheet.calling import outcome


def arguments_of(formula):
    """A grid for each argument of the formula's last call."""
    with patch.object(headless, "outcome", wraps=outcome) as watched:
        headless.evaluate(formula)
    _, grids = watched.call_args.args
    return list(grids)
