"""What each command does, a module a group. Each loads only the libraries that it needs."""

import sys
from collections.abc import Iterable

from ..inputs.messages import printable


def tell(kind: str, messages: Iterable[str]) -> None:
    """Print errors or warnings on standard error. An indented line goes on from the one above."""
    for line in (line for message in messages for line in message.split("\n")):
        print(f"xl-lcoe: {kind}: " * (line[:1] != " ") + printable(line), file=sys.stderr)
