"""What install.ps1 does: find a Python that suits, give xl_lcoe an environment, and install it.

Any Python from 3.8 can run this, the Microsoft Store's too. It uses the standard library alone.
The exit status is 0 when done and 3 when it has said why not.
"""

from __future__ import annotations

import argparse
import contextlib
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import Iterator, NamedTuple

FAILED = 3
ENVIRONMENT_PREFIX = "xl_lcoe-env-"
CHECKOUT = Path(__file__).resolve().parent
_MOST_PYTHONS_TRIED = 3
# This prints the fields of `Python`.
_DESCRIBE_YOURSELF = (
    "import json, sys, sysconfig;"
    "print(json.dumps([sys.executable, sys.version_info[:2], sysconfig.get_platform(),"
    " sys.base_prefix, sys.version_info[3], bool(sysconfig.get_config_var('Py_GIL_DISABLED'))]))"
)
_GET_ONE = "Get it from python.org, or run: winget install --scope user Python.Python.3.13"


class Failure(Exception):
    """Its text tells the user what went wrong."""


class Python(NamedTuple):
    """An interpreter, as it describes itself."""

    path: str
    version: list[int]
    platform: str
    home: str
    release: str
    free_threaded: bool

    @property
    def objection(self) -> str:
        """Why it does not suit, to follow its path in a sentence; nothing if it does suit."""
        if self.version < [3, 11]:
            return "is older than 3.11"
        if "windowsapps" in (self.path + self.home).lower():
            return "is the Microsoft Store's, whose files Excel cannot see"
        if self.platform != "win-amd64":
            return f"is for {self.platform}, for which some libraries are not built"
        if self.free_threaded or self.release != "final":
            return "is a preview or free-threaded, for which some libraries are not built"
        return ""


def _registered() -> Iterator[str]:
    """The interpreters that installers have announced, as PEP 514 has them do."""
    if sys.platform != "win32":
        return
    import winreg

    view = winreg.KEY_READ | winreg.KEY_WOW64_64KEY

    def subkeys(hive: int, key: str) -> list[str]:
        try:
            with winreg.OpenKey(hive, key, 0, view) as opened:
                count = winreg.QueryInfoKey(opened)[0]
                return [rf"{key}\{winreg.EnumKey(opened, n)}" for n in range(count)]
        except OSError:
            return []

    for hive in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
        companies = subkeys(hive, r"Software\Python")
        tags = [tag for company in companies for tag in subkeys(hive, company)]
        for tag in tags:
            with contextlib.suppress(OSError):
                opened = winreg.OpenKey(hive, rf"{tag}\InstallPath", 0, view)
                try:
                    yield winreg.QueryValueEx(opened, "ExecutablePath")[0]
                except OSError:
                    yield str(Path(winreg.QueryValueEx(opened, "")[0], "python.exe"))


def candidates() -> list[str]:
    """The paths of this Python, of those in the registry, and of those on the PATH."""
    folders = (folder.strip('"') for folder in os.environ.get("PATH", "").split(os.pathsep))
    on_path = (str(Path(folder, "python.exe")) for folder in folders if folder)
    return [sys.executable, *_registered(), *filter(os.path.lexists, on_path)]


def describe(path: str) -> Python | None:
    """Ask a Python what it is. None if it does not start, as the Store's stand-in does not."""
    try:
        command = [path, "-I", "-c", _DESCRIBE_YOURSELF]
        done = subprocess.run(command, input=b"", capture_output=True, timeout=60, check=True)
        return Python(*json.loads(done.stdout))
    except (OSError, ValueError, TypeError, subprocess.SubprocessError):
        return None


def suitable(pythons: list[Python]) -> list[Python]:
    """The Pythons that suit, the newest first. If none does, the Failure says why not."""
    # Several paths can lead to one installation. The first of them is kept.
    distinct = {python.home.lower(): python for python in reversed(pythons)}.values()
    found = [python for python in distinct if not python.objection]
    if not found:
        reasons = "".join(f"\n  {python.path} {python.objection}." for python in distinct)
        raise Failure(f"64-bit Intel Python 3.11 or later is needed. {_GET_ONE}{reasons}")
    return sorted(found, key=lambda python: python.version, reverse=True)


def _step(what: str, *command: str | Path) -> None:
    """Say what is being done, and run the command that does it."""
    print(f"{what}...", flush=True)
    try:
        status = subprocess.run([str(part) for part in command], check=False).returncode
    except OSError as error:
        raise Failure(f"{what} failed: {error}") from None
    if status:
        raise Failure(f"{what} failed.")


def _interpreter(environment: Path) -> Path:
    return environment / "Scripts" / "python.exe"


def install_with(python: str, folder: Path) -> None:
    """A new environment each time: the old one works until `xl-lcoe install` has switched over."""
    environment = folder / f"{ENVIRONMENT_PREFIX}{time.time_ns()}"
    own = _interpreter(environment)
    pip = ["-m", "pip", "install", "--disable-pip-version-check", "--only-binary", ":all:"]
    try:
        _step(f"Making an environment with {python}", python, "-I", "-m", "venv", environment)
        _step("Installing the libraries", own, "-I", *pip, CHECKOUT)
        _step("Installing the add-in", own, "-I", "-m", "xl_lcoe", "install")
    except Failure:
        shutil.rmtree(environment, ignore_errors=True)
        raise


def install(folder: Path) -> None:
    """The newest Python may be one that a library is not yet built for, so others are tried."""
    described = [describe(path) for path in dict.fromkeys(candidates())]
    pythons = [python for python in described if python]
    for python in suitable(pythons)[:_MOST_PYTHONS_TRIED]:
        try:
            install_with(python.path, folder)
            return
        except Failure as failure:
            print(failure, flush=True)
    with contextlib.suppress(OSError):
        folder.rmdir()
    raise Failure("The install failed. Any earlier one is untouched.")


def _remove_addin(environments: list[Path]) -> None:
    """Have the newest environment that still works remove the add-in."""
    for environment in reversed(environments):
        python = _interpreter(environment)
        with contextlib.suppress(Failure):
            _step("Removing the add-in", python, "-I", "-m", "xl_lcoe", "uninstall")
            return
    raise Failure("Nothing was removed.")


def uninstall(folder: Path) -> None:
    environments = sorted(
        folder.glob(f"{ENVIRONMENT_PREFIX}*"), key=lambda each: each.stat().st_mtime
    )
    if not environments:
        raise Failure(f"xl_lcoe is not installed in {folder}.")
    _remove_addin(environments)
    for environment in environments:
        shutil.rmtree(environment, ignore_errors=True)
    left = [str(environment) for environment in environments if environment.exists()]
    if left:
        raise Failure(f"The add-in is removed. Close Excel, then delete {' and '.join(left)}.")
    with contextlib.suppress(OSError):
        folder.rmdir()


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["install", "uninstall"])
    action = parser.parse_args(arguments).action
    # The folder is not an argument: Windows PowerShell misquotes a path that ends in a backslash.
    usual = Path(os.environ.get("LOCALAPPDATA", ""), "xl_lcoe")
    folder = Path(os.environ.get("XL_LCOE_FOLDER") or usual).absolute()
    try:
        if action == "install":
            install(folder)
        else:
            uninstall(folder)
    except (Failure, OSError) as failure:
        print(failure, file=sys.stderr)
        return FAILED
    return 0


if __name__ == "__main__":
    sys.exit(main())
