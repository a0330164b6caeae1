"""formulon's WebAssembly: compiled once for each user, and run so that Ctrl+C can stop it."""

import contextlib
import functools
import hashlib
import os
import platform
import sys
import threading
from collections.abc import Callable
from importlib.metadata import distribution, version
from pathlib import Path
from typing import Any, TypeVar

import wasmtime

from ..engine.errors import InputError
from ..files.disk import write_bytes
from ..files.progress import waiting

Result = TypeVar("Result")
_DIGEST = hashlib.sha256().digest_size


def _is_cramped() -> bool:
    """Whether a limit on address space forbids the 4 GB that wasmtime would reserve."""
    if sys.platform == "win32":
        return False
    import resource

    return resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY


def new_engine() -> wasmtime.Engine:
    config = wasmtime.Config()
    config.epoch_interruption = True
    config.memory_init_cow = False  # that takes a file, for which there may be no room
    if _is_cramped():
        config.memory_reservation, config.memory_reservation_for_growth = 0, 1 << 28
    return wasmtime.Engine(config)


def cache_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home(), "xl_lcoe-cache")
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "xl_lcoe")


def _is_private(path: Path) -> bool:
    """Whether no one else can have written it. On Windows, the user's own folder sees to that."""
    if sys.platform == "win32":
        return True
    status = path.lstat()
    return status.st_uid == os.getuid() and not status.st_mode & 0o022


def _saved(path: Path) -> bytes | None:
    """It is machine code that will be run, so it must be the user's own and whole."""
    with contextlib.suppress(OSError):
        if _is_private(path.parent) and _is_private(path):
            data = path.read_bytes()
            if hashlib.sha256(code := data[_DIGEST:]).digest() == data[:_DIGEST]:
                wasmtime.Module.deserialize(new_engine(), code)
                return code
    return None


@functools.cache
def compiled() -> bytes:
    """The machine code. Where it cannot be kept, each run spends some five seconds on it."""
    name = f"formulon-{version('formulon')}-{version('wasmtime')}-{platform.machine()}"
    path = None
    with contextlib.suppress(RuntimeError, wasmtime.WasmtimeError):  # no home; another processor's
        path = cache_folder() / (f"{name}-small.bin" if _is_cramped() else f"{name}.bin")
        if code := _saved(path):
            return code
    source = distribution("formulon").locate_file("formulon/_wasm/formulon_capi.wasm")
    module = patiently(lambda: wasmtime.Module.from_file(new_engine(), str(source)), "compiling")
    code = bytes(module.serialize())
    with contextlib.suppress(OSError, InputError):
        if path:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if path and _is_private(path.parent):
            path.unlink(missing_ok=True)
            write_bytes(path, hashlib.sha256(code).digest() + code)
            path.chmod(0o600)
    return code


@functools.cache
def loaded() -> tuple[wasmtime.Engine, wasmtime.Module]:
    """The engine and the module that all evaluators share. Each has a memory of its own."""
    engine = new_engine()
    return engine, wasmtime.Module.deserialize(engine, compiled())


def patiently(
    work: Callable[[], Result], what: str, stop: Callable[[], Any] | None = None
) -> Result:
    """Do long work outside Python in a thread, so this one can show progress and be stopped."""
    outcome: list[Any] = []

    def run() -> None:
        try:
            outcome.append(work())
        except BaseException as error:
            outcome.append(error)

    thread = threading.Thread(target=run, daemon=True)
    try:
        thread.start()
        thread.join(0.2)
        if thread.is_alive():
            with waiting(what) as tick:
                while thread.is_alive():
                    thread.join(0.1)
                    tick()
    except BaseException:
        if stop:
            stop()
            thread.join(2)
        raise
    if isinstance(outcome[0], BaseException):
        raise outcome[0]
    return outcome[0]
