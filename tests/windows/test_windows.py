"""What only Windows Python can show: the installer, the DLL, the registry and the exit hook."""

import os
import subprocess
import sys
import winreg
from pathlib import Path

import pytest
from support import vba
from support.data import ROOT

from xl_lcoe.hosts.excel.addin import addin_source, build_addin
from xl_lcoe.hosts.excel.install import Profile
from xl_lcoe.hosts.excel.registry import UserPath, read_registry

HAS_EXCEL = bool(read_registry(r"Classes\Excel.Application", ""))
# Notes the programs that xlwings's exit hook would run, and runs none.
WATCHED = """
import atexit, runpy, subprocess, sys
real, seen = subprocess.run, []
def run(command, **more):
    if str(command[0]).startswith("task"):
        seen.append(command[0])
        raise OSError
    return real(command, **more)
subprocess.run = run
atexit.register(lambda: print("ran", seen))
"""


def program(*command, **options):
    done = subprocess.run(
        command,
        input="",
        capture_output=True,
        text=True,
        errors="replace",
        timeout=400,
        check=False,
        **options,
    )
    return done.returncode, done.stdout + done.stderr


@pytest.fixture
def profile(tmp_path, monkeypatch):
    home = tmp_path / "Zoë & Co (2)"
    for name, folder in {"USERPROFILE": "", "APPDATA": "Roaming", "LOCALAPPDATA": "Local"}.items():
        (home / folder).mkdir(exist_ok=True)
        monkeypatch.setenv(name, str(home / folder))
    before = UserPath().read()
    yield Profile.current()
    if UserPath().read() != before:
        UserPath().write(before)


@pytest.mark.xdist_group("registry")
def test_install_doctor_and_uninstall(profile):
    installer = [Path(sys.base_prefix, "python.exe"), "-I", ROOT / "install.py"]
    path = UserPath()
    theirs = path.read() + r";%USERPROFILE%\theirs"
    path.write(theirs)
    (profile.home / "Local" / "xl_lcoe" / "xl_lcoe-env-1").mkdir(parents=True)
    status, output = program(*installer, "install")
    assert status == 0 and "Installed." in output, output
    [environment] = (profile.home / "Local" / "xl_lcoe").iterdir()
    assert profile.interpreter == environment / "Scripts" / "python.exe"
    assert path.read() == f"{theirs};{profile.commands}"

    fresh = os.environ | {"PATH": f"{os.environ['PATH']};{profile.commands}"}
    _, output = program("cmd", "/D", "/C", "xl-lcoe doctor", env=fresh)
    failed = [line for line in output.splitlines() if line.startswith("FAIL")]
    assert failed == ([] if HAS_EXCEL else ["FAIL  Excel starts and loads the add-in"]), output
    assert "ok    A call goes through the DLL and COM" in output

    # An environment without its DLLs must not replace this one.
    before = profile.addin.read_bytes(), profile.settings.read_bytes()
    [dll] = environment.glob("xlwings64*.dll")
    dll.rename(dll.with_suffix(".away"))
    status, output = program(profile.interpreter, "-m", "xl_lcoe", "install")
    assert status == 1 and "nothing was changed" in output and dll.name in output
    assert (profile.addin.read_bytes(), profile.settings.read_bytes()) == before

    assert program(profile.commands / "xl-lcoe.exe", "uninstall")[0] == 0  # while it is running
    assert path.read() == theirs and not profile.settings.parent.exists()
    assert program(*installer, "uninstall")[0] == 0
    assert not environment.parent.exists() and not profile.addin.exists()


def test_a_python_that_cannot_start_gives_a_reason(tmp_path):
    addin = tmp_path / "a.xlam"
    addin.write_bytes(build_addin())
    excel, _ = vba.excel_with(addin_source(addin), Path(sys.base_prefix, "none", "python.exe"))
    assert vba.evaluate(excel, "=LCOE(8760,1,0,1)") == [["#N/A"]]
    # Under `cmd /K` the DLL would wait for two minutes, and then say that it timed out.
    assert "exited before" in vba.evaluate(excel, '=LCOEWHY("LCOE")')[0][0]


@pytest.mark.xdist_group("registry")
@pytest.mark.parametrize(
    ("code", "ran"),
    [
        ("import xlwings", "['tasklist']"),  # which shows that the watch works
        ("import xl_lcoe.udfs", "[]"),
        ("import xl_lcoe.hosts.excel.server", "[]"),
        *(
            (f"from xl_lcoe.cli import main; main({command})", "[]")
            for command in (["addin", "-o", "a.xlam"], ["install"], ["doctor"], ["uninstall"])
        ),
    ],
)
def test_nothing_of_ours_ends_another_excel(code, ran, profile):
    _, output = program(sys.executable, "-c", WATCHED + code, cwd=profile.home)
    assert f"ran {ran}" in output


def test_the_registry_is_read():
    key = r"xl_lcoe test\Rules"
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, rf"Software\{key}") as opened:
        winreg.SetValueEx(opened, "ABC", 0, winreg.REG_SZ, "1")
    try:
        assert (read_registry(key, "abc"), read_registry(key, "none")) == (["1"], [])
    finally:
        winreg.DeleteKey(winreg.HKEY_CURRENT_USER, rf"Software\{key}")
        winreg.DeleteKey(winreg.HKEY_CURRENT_USER, r"Software\xl_lcoe test")
