"""The add-in's VBA in an interpreter. On Windows it calls through the real DLL and COM server."""

import re
import sys
from functools import partial
from pathlib import Path

from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import EMPTY, MISSING, VBAArray, VBAErrorValue, VBAObject, method

from xl_lcoe.hosts.excel import dll

ON_WINDOWS = sys.platform == "win32"
COM_ERROR = 0x800A0000 - 2**32  # an error value is VBA's number for it plus this
COM_MISSING = -2147352572  # an optional argument that is left out
ERRORS = {2007: "#DIV/0!", 2015: "#VALUE!", 2036: "#NUM!", 2042: "#N/A"}


def to_com(value):
    """A VBA value as pywin32 hands it to Python."""
    if isinstance(value, VBAArray):
        spans = [range(low, high + 1) for low, high in value.bounds]
        if len(spans) == 1:
            return tuple(to_com(value.get([i])) for i in spans[0])
        return tuple(tuple(to_com(value.get([i, j])) for j in spans[1]) for i in spans[0])
    if isinstance(value, VBAErrorValue):
        return COM_ERROR + value.number
    if value is EMPTY:
        return None
    if value is MISSING:
        return COM_MISSING
    return value if isinstance(value, bool | str) else float(value)


def to_vba(value):
    """A Python value as COM hands it to VBA, whose arrays run column by column."""
    if not isinstance(value, list | tuple):
        return value
    if not isinstance(value[0], list | tuple):
        return VBAArray([(0, len(value) - 1)], items=list(value))
    bounds = [(0, len(value) - 1), (0, len(value[0]) - 1)]
    return VBAArray(bounds, items=[cell for column in zip(*value, strict=True) for cell in column])


def as_grid(value):
    """What a wrapper returned, as a sheet shows it. Only a real error is shown as one."""
    rows = to_com(value)
    rows = rows if isinstance(rows, tuple) else (rows,)
    rows = rows if isinstance(rows[0], tuple) else (rows,)
    assert not any(cell in ERRORS.values() for row in rows for cell in row), "an error as text"
    return [[ERRORS[c - COM_ERROR] if type(c) is int else c for c in row] for row in rows]


def _start(command):
    """What calls a function in a Python that is started with this command."""
    if ON_WINDOWS:
        from support import com

        return partial(com.call_udf, dll.Server(Path(sys.executable), command))
    from support import windows

    return windows.SERVER.CallUDF


class Server(VBAObject):
    """What the DLL returns. `fails` names a function whose calls raise in Python."""

    def __init__(self, call):
        self.call = call
        self.alive = True
        self.fails = None

    @method
    def CallUDF(self, module, name, arguments):
        if not self.alive:
            raise VBARuntimeError(462, "The remote server is unavailable")
        try:
            name = "NO_SUCH" if name == self.fails else name
            return to_vba(self.call(module, name, to_com(arguments)))
        except Exception as error:
            raise VBARuntimeError(440, str(error)) from None


class Dll(VBAObject):
    """xlwings's DLL. `started` lists each command with its server. A `broken` one starts none."""

    def __init__(self):
        self.started = []
        self.broken = False

    @method
    def Start(self, command):
        server = Server(None)
        self.started.append((command, server))
        try:
            if self.broken:
                raise OSError("Could not activate Python COM server")
            server.call = _start(command)
        except OSError as error:
            raise VBARuntimeError(1000, str(error)) from None
        return server


def excel_with(source, interpreter):
    """An Excel with the add-in's module loaded, and its DLL.

    The interpreter has no files, no Environ and no Declare, so those three are stood in for.
    """
    for pattern, text in (
        (r"    number = FreeFile.*?Close #number", f'setting = key: found = "{interpreter}"'),
        (r'Environ\("SystemRoot"\)', '"C:\\Windows"'),
        (r"(?<=Function XLPy\(\)).*?(?=End Function)", "\r\nSet XLPy = Dll.Start(XLPyCommand)\r\n"),
    ):
        source, count = re.subn(pattern, lambda _, text=text: text, source, flags=re.DOTALL)
        assert count == 1
    excel, library = ExcelApplication(), Dll()
    excel.add_workbook()
    excel.add_module(source, name="XlLcoe")
    excel.add_module(
        "Public Dll As Object\nSub Use(given)\nSet Dll = given\nEnd Sub", name="StandIn"
    )
    excel.interpreter.run("Use", [library])
    return excel, library


def evaluate(excel, formula):
    """Call the wrapper as Excel would, with Range objects for the references."""
    call = re.sub(r"\b([A-Z]\d+(?::[A-Z]\d+)?)", r'Range("\1")', formula[1:])
    excel.add_module(f"Function Typed()\nTyped = {call}\nEnd Function", name="Cell")
    return as_grid(excel.interpreter.run("Typed"))
