"""Keep the `xl-lcoe` command in one folder on the user's PATH, whatever the environment."""

import contextlib
import secrets
import tempfile
from pathlib import Path

from ...files.disk import write_bytes
from .registry import UserPath

LAUNCHER = "xl-lcoe.exe"


def _names_folder(entry: str, folder: Path) -> bool:
    """Whether an entry of the PATH is this folder."""
    return entry.strip('" ').rstrip("\\/").casefold() == str(folder).casefold()


def is_on_path(folder: Path, path: UserPath) -> bool:
    return any(_names_folder(entry, folder) for entry in path.read().split(";"))


def _discard(program: Path) -> None:
    """Windows will not delete a program that is running, as this one may be, but will move it."""
    try:
        program.unlink(missing_ok=True)
    except PermissionError:
        program.replace(Path(tempfile.gettempdir()) / f"xl-lcoe-{secrets.token_hex(4)}.old")


def add_command(folder: Path, interpreter: Path, path: UserPath) -> None:
    """Copy pip's launcher to the folder. It holds its interpreter's path, so it works anywhere."""
    beside = interpreter.with_name(LAUNCHER)
    in_scripts = interpreter.parent / "Scripts" / LAUNCHER
    original = in_scripts if in_scripts.is_file() and not beside.is_file() else beside
    contents = original.read_bytes()
    copy = folder / LAUNCHER
    folder.mkdir(parents=True, exist_ok=True)
    if not copy.is_file() or copy.read_bytes() != contents:
        _discard(copy)
        write_bytes(copy, contents)
    if not is_on_path(folder, path):
        before = path.read()
        path.write(f"{before};{folder}" if before else str(folder))


def remove_command(folder: Path, path: UserPath) -> bool:
    """Remove the launcher and its entry in the PATH. Returns whether there was either."""
    was_there = (folder / LAUNCHER).exists()
    was_on_path = is_on_path(folder, path)
    if was_on_path:
        others = [entry for entry in path.read().split(";") if not _names_folder(entry, folder)]
        path.write(";".join(others))
    _discard(folder / LAUNCHER)
    with contextlib.suppress(OSError):
        folder.rmdir()
    return was_there or was_on_path
