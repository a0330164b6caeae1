"""Install, remove and examine the extension with LibreOffice's own `unopkg`."""

import contextlib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from openpyxl import Workbook, load_workbook

from ...engine.errors import InputError
from ...files.disk import write_bytes
from ...worksheet.catalogue import CATALOGUE
from ..findings import Finding, require_python, run_program
from ..headless import is_value_of
from .extension import IDENTIFIER, build_extension

_INSTALL_AGAIN = "Close LibreOffice and run `xl-lcoe install --libreoffice`."
_NEEDS_ON_LINUX = (
    "On Linux, LibreOffice needs its Python support (Debian: python3-uno), and must not be started"
    " from a shell with another virtual or conda environment active."
)


def _program(name: str) -> str:
    """The path of one of LibreOffice's programs."""
    usual = [
        os.environ.get("PATH", ""),
        str(Path(os.environ.get("PROGRAMFILES", "C:/Program Files"), "LibreOffice", "program")),
        "/Applications/LibreOffice.app/Contents/MacOS",
    ]
    found = shutil.which(name, path=os.pathsep.join(usual))
    if not found:
        raise InputError(
            f"LibreOffice's {name} was not found: install LibreOffice Calc, or put it on the PATH"
        )
    return found


def _unopkg(action: str, *arguments: str | Path) -> tuple[bool, str]:
    # It refuses to touch root's own profile, so root installs for all users.
    shared = ["--shared"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    return run_program(_program("unopkg"), action, *shared, *arguments)


def _is_installed() -> bool:
    return _unopkg("list", IDENTIFIER)[0]


class _PthFile(NamedTuple):
    path: Path
    line: str


def _pth_file() -> _PthFile | None:
    """A .pth file that shows LibreOffice its `uno` module while this environment is active.

    On Linux it takes the first python3 on the PATH for its own, whatever the version. The line
    does nothing in any other program.
    """
    if sys.prefix == sys.base_prefix:
        return None
    ask = "import sys, uno; print('python%d.%d' % sys.version_info[:2], uno.__file__)"
    found, answer = run_program("/usr/bin/python3", "-I", "-c", ask)
    if not found:
        return None
    version, _, uno = answer.partition(" ")
    inside = "os.path.realpath('/proc/self/exe').endswith('/soffice.bin')"
    line = f"import os, sys; {inside} and sys.path.append({str(Path(uno).parent)!r})\n"
    path = Path(sys.prefix, "lib", version, "site-packages", "xl_lcoe_libreoffice.pth")
    return _PthFile(path, line)


def install() -> None:
    interpreter = Path(sys.executable)
    require_python(interpreter, "import xl_lcoe.hosts.libreoffice.worker")
    with tempfile.TemporaryDirectory() as scratch:
        extension = Path(scratch) / "xl_lcoe.oxt"
        extension.write_bytes(build_extension(interpreter))
        succeeded, output = _unopkg("add", "--force", extension)
    if not succeeded:
        cure = f"Close LibreOffice and try again. {_NEEDS_ON_LINUX}"
        raise InputError(f"unopkg failed. {cure}\n{output}")
    if pth_file := _pth_file():
        with contextlib.suppress(InputError, OSError):  # it is read-only: `doctor` has the cure
            pth_file.path.parent.mkdir(parents=True, exist_ok=True)
            write_bytes(pth_file.path, pth_file.line.encode())


def uninstall() -> bool:
    """Remove the extension. Returns whether it was installed."""
    if not _is_installed():
        return False
    succeeded, output = _unopkg("remove", IDENTIFIER)
    if not succeeded:
        raise InputError(f"unopkg failed. Close LibreOffice and try again.\n{output}")
    if pth_file := _pth_file():
        with contextlib.suppress(OSError):
            pth_file.path.unlink()
    return True


def _evaluate_in_calc(formula: str) -> object:
    """Have Calc open a workbook with this formula and save it, and read the value."""
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "check.xlsx")
        saved = Path(scratch, "out", source.name)
        workbook = Workbook()
        workbook.worksheets[0]["A1"] = formula
        workbook.save(source)
        convert = ["--headless", "--convert-to", "xlsx", "--outdir"]
        run_program(_program("soffice"), *convert, saved.parent, source)
        if not saved.exists():
            return "nothing"
        return load_workbook(saved, data_only=True).worksheets[0]["A1"].value


def examine() -> Iterator[Finding]:
    installed = _is_installed()
    yield Finding(installed, "The LibreOffice extension is installed", _INSTALL_AGAIN)
    if installed:
        formula = CATALOGUE["LCOE"].example
        value = _evaluate_in_calc(formula)
        cure = f"It gives {value}. {_INSTALL_AGAIN} {_NEEDS_ON_LINUX}"
        yield Finding(is_value_of(formula, value), f"Calc evaluates {formula}", cure)
