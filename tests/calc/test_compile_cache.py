"""Compiled code is reused only if it is whole and the user's own, and no run needs the cache."""

import subprocess
import sys
import tomllib
from pathlib import Path, PureWindowsPath

import pytest
import wasmtime

from xl_lcoe.calc import compile_cache

MODULE = '(module (func (export "f") (result i32) i32.const 42))'
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="POSIX's modes and limits")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for variable in "XDG_CACHE_HOME", "LOCALAPPDATA":
        monkeypatch.setenv(variable, str(tmp_path / "Zoë's cache"))
    return compile_cache.cache_folder()


def compile_and_run():
    config = wasmtime.Config()
    with compile_cache.caching(config):
        engine = wasmtime.Engine(config)
        module = wasmtime.Module(engine, MODULE)
    store = wasmtime.Store(engine)
    return wasmtime.Instance(store, module, []).exports(store)["f"](store)


def entries(folder):
    return [path for path in folder.glob("wasmtime/modules/*/*") if not path.suffix]


def test_a_second_run_leaves_the_first_ones_code_in_place(folder):
    assert compile_and_run() == 42
    (entry,) = entries(folder)
    written = entry.stat().st_mtime_ns
    assert compile_and_run() == 42
    assert entries(folder) == [entry] and entry.stat().st_mtime_ns == written


@pytest.mark.parametrize(
    "damage",
    [lambda code: code[:-1], lambda code: code[:-40] + bytes([code[-40] ^ 1]) + code[-39:]],
    ids=["cut short", "one bit"],
)
def test_damaged_code_is_compiled_anew(damage, folder):
    compile_and_run()
    (entry,) = entries(folder)
    whole = entry.read_bytes()
    entry.write_bytes(damage(whole))
    assert compile_and_run() == 42
    assert entry.read_bytes() == whole


@posix_only
def test_a_full_disk_neither_stops_a_run_nor_spoils_the_cache_for_the_next(folder):
    script = (
        "import resource, wasmtime\n"
        "from xl_lcoe.calc.compile_cache import caching\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (400, 400))\n"
        "with caching(config := wasmtime.Config()):\n"
        f"    wasmtime.Module(wasmtime.Engine(config), {MODULE!r})\n"
    )
    subprocess.run([sys.executable, "-B", "-c", script], check=True, capture_output=True)
    assert list(folder.glob("wasmtime/modules/*/*")) and not entries(folder)
    assert compile_and_run() == 42 and len(entries(folder)) == 1


def test_damaged_settings_are_written_anew(folder):
    folder.mkdir(mode=0o700, parents=True)
    (folder / "wasmtime.toml").write_bytes(b"\xff[")
    assert compile_and_run() == 42 and len(entries(folder)) == 1


@posix_only
def test_the_folder_is_made_for_the_user_alone(folder):
    compile_and_run()
    assert folder.stat().st_mode & 0o777 == 0o700


@posix_only
@pytest.mark.parametrize("mode", [0o720, 0o702, 0o755])
def test_a_folder_that_others_can_enter_is_not_used(mode, folder):
    folder.mkdir(parents=True)
    folder.chmod(mode)
    assert compile_and_run() == 42
    assert list(folder.iterdir()) == []


def test_a_run_needs_no_folder(folder):
    folder.parent.write_text("a file is in the way")
    assert compile_and_run() == 42


def test_a_run_needs_no_home(monkeypatch):
    def no_home():
        raise RuntimeError("Could not determine home directory.")

    for variable in "XDG_CACHE_HOME", "LOCALAPPDATA":
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setattr(Path, "home", no_home)
    assert compile_and_run() == 42


def test_the_settings_hold_a_windows_path():
    folder = PureWindowsPath(r"C:\Users\Zoë O'Neill 𠮷\new")
    settings = tomllib.loads(compile_cache._settings(folder))
    assert settings["cache"]["directory"] == rf"{folder}\wasmtime"
