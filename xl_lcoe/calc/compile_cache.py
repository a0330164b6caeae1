"""The folder in which wasmtime keeps compiled machine code from one run to the next.

wasmtime fills and reads that cache by itself. It does not ask who can write there, and it has no
checksums, so it would run code that another user had planted or that the disk had damaged. This
module adds those two checks. Without a cache a run still works, but starts some seconds later.
"""

import contextlib
import hashlib
import json
import os
import sys
from collections.abc import Iterator
from pathlib import Path

import wasmtime

from ..engine.errors import InputError
from ..files.disk import write_bytes

_SETTINGS, _CHECKSUMS, _ENTRIES = "wasmtime.toml", "checksums.txt", "wasmtime"
# RuntimeError is what `Path.home` raises where there is no home, and UnicodeError is for a path
# that TOML cannot hold.
_NO_CACHE = (OSError, InputError, RuntimeError, UnicodeError, wasmtime.WasmtimeError)


def cache_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home(), "xl_lcoe-cache")
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "xl_lcoe")


def _is_private(folder: Path) -> bool:
    """Whether no one else can enter it. On Windows, the user's own folder sees to that."""
    if sys.platform == "win32":
        return True
    status = folder.lstat()
    return status.st_uid == os.getuid() and not status.st_mode & 0o077


def _settings(folder: Path) -> str:
    """wasmtime's settings as TOML, whose strings escape a backslash as those of JSON do."""
    directory = json.dumps(str(folder / _ENTRIES), ensure_ascii=False)
    lines = [
        "[cache]",
        f"directory = {directory}",
        # Each entry takes 5 MB, and all are read for their checksums at each start.
        'files-total-size-soft-limit = "32Mi"',
        # After so many uses it would compress an entry anew, which would change the checksum.
        'optimized-compression-usage-counter-threshold = "1P"',
    ]
    return "\n".join(lines) + "\n"


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return b""


def _update(path: Path, data: bytes) -> None:
    """Write only what differs, so that a cache that is in order also serves on a full disk."""
    if _read(path) != data:
        write_bytes(path, data)


def _checksums(folder: Path) -> dict[Path, bytes]:
    """The checksum of each compiled module. The files with a suffix are wasmtime's bookkeeping."""
    entries = [path for path in (folder / _ENTRIES).glob("modules/*/*") if not path.suffix]
    return {path: hashlib.sha256(_read(path)).hexdigest().encode() for path in entries}


def _remove_damaged(folder: Path) -> None:
    """Remove the entries whose checksums are not on record, and those that were left half written.

    A full disk leaves one half written, and wasmtime would take it for another process's at work.
    """
    recorded = _read(folder / _CHECKSUMS).split()
    damaged = [path for path, checksum in _checksums(folder).items() if checksum not in recorded]
    half_written = list((folder / _ENTRIES).glob("modules/*/*.wip-atomic-write-mod"))
    for path in damaged + half_written:
        path.unlink(missing_ok=True)


def _turn_on(config: wasmtime.Config) -> Path | None:
    """Give `config` the cache, less any damaged entry. Returns its folder, or None for no cache."""
    with contextlib.suppress(*_NO_CACHE):
        folder = cache_folder().absolute()
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not _is_private(folder):
            return None
        _remove_damaged(folder)
        _update(folder / _SETTINGS, _settings(folder).encode())
        config.cache = str(folder / _SETTINGS)
        return folder
    return None


@contextlib.contextmanager
def caching(config: wasmtime.Config) -> Iterator[None]:
    """Let an engine that is made from `config` reuse and keep what it compiles in this block."""
    folder = _turn_on(config)
    yield
    if folder:
        with contextlib.suppress(*_NO_CACHE):
            _update(folder / _CHECKSUMS, b"\n".join(sorted(_checksums(folder).values())))
