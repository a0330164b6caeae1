"""Call a function as the add-in's VBA does: through xlwings's DLL and COM server, with no Excel.

`python -m xl_lcoe.hosts.excel.dll` checks that such a call works with this interpreter.
"""

import ctypes
import os
import struct
import sys
from importlib.metadata import version
from pathlib import Path

from .com import ComObject

# `cmd /C` ends with Python, and so with its failure; -E and -P keep the current folder and the
# environment off Python's module path.
COMMAND = (
    r'{windows}\System32\cmd.exe /D /C ""{python}" -E -P -B -c'
    ' "from xl_lcoe.hosts.excel.server import serve; serve(\'$(CLSID)\')""'
)
_VT_DISPATCH = 9  # the kind of variant that holds a COM object


class _ComVariant(ctypes.Structure):
    """COM's VARIANT, which holds a value of any kind."""

    _fields_ = (
        ("kind", ctypes.c_ushort),
        ("reserved", ctypes.c_ushort * 3),
        ("pointer", ctypes.c_void_p),
        ("record", ctypes.c_void_p),
    )


def find_dll(interpreter: Path, bits: int) -> Path:
    """Where the add-in looks for it: beside the interpreter, or in the folder above."""
    name = f"xlwings{bits}-{version('xlwings')}.dll"
    for folder in interpreter.parents[:2]:
        if (folder / name).is_file():
            return folder / name
    raise OSError(f"{name} is not in {interpreter.parents[1]}")


class Server:
    """A running Python. The DLL ends it when this process ends.

    `address` is that of its COM object, and `method` the number of that object's CallUDF.
    """

    address: int
    method: int
    _server: ComObject

    def __init__(self, interpreter: Path, command: str) -> None:
        if sys.platform != "win32":
            raise OSError("xlwings's DLL needs Windows")
        import pythoncom

        bits = 8 * struct.calcsize("P")
        dll = ctypes.WinDLL(str(find_dll(interpreter, bits)))
        found = _ComVariant()
        dll.XLPyDLLActivateAuto(ctypes.byref(found), command.encode("mbcs"), 1)
        if found.kind != _VT_DISPATCH:  # it then holds the text of the error
            raise OSError(" ".join(ctypes.wstring_at(found.pointer).split()))
        self._server = pythoncom.ObjectFromAddress(found.pointer, pythoncom.IID_IDispatch)
        self.address = found.pointer
        self.method = self._server.GetIDsOfNames("CallUDF")

    def call(self, module: str, name: str, values: list[object]) -> object:
        import pythoncom
        from win32com.client import VARIANT

        arguments = module, name, VARIANT(pythoncom.VT_ARRAY | pythoncom.VT_VARIANT, values)
        return self._server.Invoke(self.method, 0, pythoncom.DISPATCH_METHOD, True, *arguments)


def prove() -> None:
    """Make one call through the DLL, and raise OSError unless it comes back right."""
    interpreter = Path(sys.executable)
    for bits in (32, 64):  # Excel's may be other than Python's
        find_dll(interpreter, bits)
    command = COMMAND.format(windows=os.environ.get("SYSTEMROOT"), python=interpreter)
    found = Server(interpreter, command).call("xl_lcoe.udfs", "LCOE", [8760.0, 0.5, 0.0, 1.0])
    if found != 2:
        raise OSError(f"a call through the DLL gave {found}, and not 2")


if __name__ == "__main__":
    prove()
