"""The UNO component. It runs in LibreOffice's own Python, which has neither numpy nor xl_lcoe.

`settings.json`, which the installer writes beside it, names the interpreter and the functions.
"""

from __future__ import annotations

import contextlib
import json
import os
import re
import struct
import subprocess
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any  # noqa: TID251 (this module cannot import AnyValue)

import uno
import unohelper
from com.sun.star.document import XDocumentEventListener
from org.xllcoe import XFunctions

# An object of LibreOffice, whose members UNO looks up only as they are used.
UnoObject = Any
# What passes between Calc and the child process, as JSON: a cell's value, or lists of them.
JsonValue = Any

_HERE = Path(uno.fileUrlToSystemPath(__file__) if __file__.startswith("file:") else __file__).parent
_INSTALLED = json.loads((_HERE / "settings.json").read_text(encoding="utf-8"))
_FUNCTION_NAMES: list[str] = _INSTALLED["functions"]
_SERVICE: str = _INSTALLED["service"]
# Calc keeps an error as a NaN whose low bits are the error's number.
_NAN_BITS = 0x7FF8 << 48
_CALC_ERROR_NUMBERS = {"#NUM!": 503, "#VALUE!": 519, "#N/A": 0x7FFF}
_FORMULA_CELLS = 16  # com.sun.star.sheet.CellFlags.FORMULA
# The opening of a call to a function with one of our names, which is in group 2. Quoted text
# matches too, as group 1, so that nothing inside it is taken for a call.
_CALL = re.compile(
    r'("[^"]*")|(?<![\w.])'
    r"(?:(?:'[^']*'|\[\d+\]|[\w.]+)[!#]\$?)?"  # the file that the function is in
    rf"(?:{re.escape(_SERVICE)}\.|_xll\.|_xludf\.)?"
    rf"({'|'.join(_FUNCTION_NAMES)})\(",
    re.IGNORECASE,
)


def _error(text: str) -> float:
    bits = _NAN_BITS | _CALC_ERROR_NUMBERS.get(text, _CALC_ERROR_NUMBERS["#VALUE!"])
    return float(struct.unpack("<d", struct.pack("<Q", bits))[0])


def _start_worker() -> subprocess.Popen[bytes]:
    environment = dict(os.environ)
    environment.pop("LD_LIBRARY_PATH", None)  # LibreOffice points it at its own libraries
    return subprocess.Popen(
        [_INSTALLED["interpreter"], "-E", "-P", "-m", "xl_lcoe.hosts.libreoffice.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=environment,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


class _Worker:
    """The child process, started on first use and again if it has gone."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()

    def _exchange(self, request: JsonValue) -> JsonValue:
        if self._process is None:
            self._process = _start_worker()
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers
        requests.write(json.dumps(request).encode() + b"\n")
        requests.flush()
        return json.loads(answers.readline())

    def _stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.wait()
        self._process = None

    def ask(self, name: str, arguments: JsonValue) -> JsonValue:
        """The worker's answer. If it gives none, a new worker is tried once."""
        with self._lock:
            for _ in range(2):
                try:
                    return self._exchange([name, arguments])
                except (OSError, ValueError):
                    self._stop()
        if name in ("LCOEWHY", "LCOECHECK"):
            return [["Python did not answer; run xl-lcoe doctor --libreoffice."]]
        return [[{"error": "#N/A"}]]


_WORKER = _Worker()


def _cell(value: JsonValue) -> object:
    if isinstance(value, dict):
        return _error(value["error"])
    return float(value) if isinstance(value, bool) else value  # Calc's booleans are numbers


def _method(name: str) -> Callable[..., object]:
    def method(self: object, *values: object) -> object:
        grids = [value if isinstance(value, tuple) else [[value]] for value in values]
        return tuple(tuple(map(_cell, row)) for row in _WORKER.ask(name, grids))

    return method


class Functions(unohelper.Base, XFunctions):
    """The add-in, which is given a method for each function."""

    def __init__(self, context: UnoObject) -> None:
        pass


for _name in _FUNCTION_NAMES:
    setattr(Functions, _name.lower(), _method(_name))


def _calling_cells(document: UnoObject) -> Iterator[tuple[UnoObject, UnoObject, set[str]]]:
    """Each cell that calls a function with one of our names: its sheet, itself, and the calls.

    A call is given by its opening as it is spelled, such as `LCOE(` or `[1]!wacc(`.
    """
    for sheet in document.Sheets:
        for block in sheet.queryContentCells(_FORMULA_CELLS):
            for row, formulas in enumerate(block.getFormulaArray()):
                for column, formula in enumerate(formulas):
                    if openings := {match[0] for match in _CALL.finditer(formula) if match[2]}:
                        yield sheet, block.getCellByPosition(column, row), openings


def _ours(document: UnoObject, openings: set[str]) -> list[str]:
    """The calls that are ours and not a namesake's. None of them, if Python does not answer."""
    path = uno.fileUrlToSystemPath(document.URL) if document.URL.startswith("file:") else ""
    answer = _WORKER.ask("ours", [path, sorted(openings)])
    return [opening for opening in openings if opening in answer]


def _enter_again(sheet: UnoObject, cell: UnoObject, ours: list[str]) -> bool:
    """Enter a cell's formula with our calls spelled in full. Returns whether that changed it."""

    def in_full(match: re.Match[str]) -> str:
        return f"{_SERVICE}.{match[2].lower()}(" if match[0] in ours else match[0]

    cursor = sheet.createCursorByRange(cell)
    cursor.collapseToCurrentArray()
    # Not getArrayFormula: that has the user's separators, which setArrayFormula misreads.
    text = cell.getFormula()
    is_array = text.startswith("{")
    old = text[1:-1] if is_array else text
    new = _CALL.sub(in_full, old)
    if new == old:
        return False
    if is_array:
        cursor.setArrayFormula("")
        cursor.setArrayFormula(new)
    else:
        cell.setFormula(new)
    return True


class Mend(unohelper.Base, XDocumentEventListener):
    """Calc loads `=LCOE()` from an xlsx as an unknown name. Entering it again resolves it."""

    def __init__(self, context: UnoObject) -> None:
        pass

    def disposing(self, event: UnoObject) -> None:
        pass

    def documentEventOccured(self, event: UnoObject) -> None:
        document = event.Source
        was_modified = document.isModified()
        found = list(_calling_cells(document))
        ours = _ours(document, {opening for _, _, openings in found for opening in openings})
        changes = [_enter_again(sheet, cell, ours) for sheet, cell, _ in found]
        if any(changes):
            document.calculateAll()
            with contextlib.suppress(Exception):  # a read-only document refuses
                document.setModified(was_modified)


# LibreOffice finds the two services under this name.
g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Functions, _SERVICE, (_SERVICE,))
g_ImplementationHelper.addImplementation(Mend, _INSTALLED["mend"], (_INSTALLED["mend"],))
