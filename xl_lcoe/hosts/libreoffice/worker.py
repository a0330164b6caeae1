"""The child process: a line of JSON in for each call, a line of JSON out.

Installed extensions hold this module's path.
"""

import json
import re
import sys

from ...engine.errors import InputError
from ...worksheet.calling import call_for_host
from ...worksheet.catalogue import CATALOGUE
from ...worksheet.ownership import functions_in
from ...xlsx.calls import Calls
from ...xlsx.cells import CellError
from ...xlsx.package import Package


def _error_as_json(error: CellError) -> dict[str, str]:
    return {"error": error.value}


def _in_excels_syntax(opening: str) -> str:
    """Calc has `#$` after a file's name, where Excel has `!`."""
    return re.sub(r"[!#]\$?(?=[\w.]+\($)", "!", opening)


def _ours(path: str, openings: list[str]) -> list[str]:
    """Which of a document's calls, each such as `[1]!wacc(`, mean our functions."""
    try:
        package = Package.open(path)
        calls = Calls(functions_in(package), package)
    except InputError:  # not an xlsx on disk, so there is only the spelling to go by
        calls = Calls(CATALOGUE)
    return [opening for opening in openings if calls.name(_in_excels_syntax(opening))]


def serve() -> None:
    for line in sys.stdin:
        name, arguments = json.loads(line)
        answer = _ours(*arguments) if name == "ours" else call_for_host(name, arguments)
        print(json.dumps(answer, default=_error_as_json), flush=True)


if __name__ == "__main__":
    serve()
