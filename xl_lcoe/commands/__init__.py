"""The commands. `parser.py` has their arguments, and each other module does the work of a few.

A module is imported only when one of its commands is run, so that the others start quickly.
"""

import sys
from collections.abc import Iterable

from ..inputs.messages import printable


def tell(kind: str, messages: Iterable[str]) -> None:
    """Print errors or warnings on standard error. An indented line goes on from the one above."""
    for message in messages:
        for line in message.split("\n"):
            prefix = "" if line.startswith(" ") else f"xl-lcoe: {kind}: "
            print(prefix + printable(line), file=sys.stderr)
