"""Reading and writing whole files, with plain messages and without half-written results."""

import contextlib
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO, TypeAlias

from ..engine.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]
MOST_BYTES = 10**9
_WRITE_PERMISSIONS = 0o222


def open_input(path: Path) -> BinaryIO:
    """Open a file to read."""
    if path.is_dir():
        raise InputError(f"{path} is a folder: name a file")
    try:
        return path.open("rb")
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None


def check_size(path: Path, size: int) -> None:
    """Refuse a file whose contents, of `size` bytes, are too large to read."""
    if size > MOST_BYTES:
        raise InputError(f"{path} holds {size / 1e9:.2f} GB when unpacked: the limit is 1 GB")


def _check_writable(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder: name a file to write")
    if not path.parent.is_dir():
        raise InputError(f"{path} cannot be written: there is no folder {path.parent}")
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not an ordinary file, so it is left alone")
    if path.exists() and not path.stat().st_mode & _WRITE_PERMISSIONS:
        raise InputError(f"{path} is read-only: choose another name")
    # Excel and LibreOffice leave these beside an open file, which Linux and macOS do not lock.
    for lock in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.exists() and os.path.lexists(path.with_name(lock)):
            raise InputError(
                f"{path} is open in a spreadsheet program: close it, or choose another name."
                f" If it is not open, delete {lock}"
            )


@contextlib.contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """Write a file that takes the place of `path` only once it is whole."""
    path = Path(path)
    target = path.resolve()  # through a link, so that the link stays one
    scratch = target.parent / f".xl_lcoe-{secrets.token_hex(6)}.tmp"
    try:
        _check_writable(path)
        with scratch.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except PermissionError:
        raise InputError(
            f"{path} cannot be written: it is open in another program, or its folder is read-only"
        ) from None
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}") from None
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()


def write_bytes(path: PathLike, data: bytes) -> None:
    """Write a whole file, or leave any earlier one as it was."""
    with replacing(path) as file:
        file.write(data)


def check_distinct(output: PathLike, inputs: Iterable[PathLike]) -> None:
    """Refuse to write a result over a file that it was made from."""
    for source in inputs:  # as a Path, since on Windows a directory entry has no file's identity
        if Path(output).exists() and Path(source).exists() and Path(output).samefile(Path(source)):
            raise InputError(
                f"{output} is an input of this run: choose another name for the output"
            )


@contextlib.contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """A place to write several files, which move into `folder` only once all are whole."""
    is_new = not folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".xl_lcoe-", dir=folder) as scratch:
            yield Path(scratch)
            files = sorted(Path(scratch).iterdir())
            for file in files:
                _check_writable(folder / file.name)
            for file in files:
                file.replace(folder / file.name)
    except OSError as error:
        raise InputError(f"the folder {folder} cannot be written to: {error.strerror}") from None
    finally:
        if is_new:  # this removes it only if it is still empty
            with contextlib.suppress(OSError):
                folder.rmdir()
