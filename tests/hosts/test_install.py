"""Install, upgrade, uninstall and doctor, against a scratch Windows profile."""

import contextlib
import functools
import shutil
import subprocess
import sys
from pathlib import Path
from unittest.mock import MagicMock, patch

import pytest

from xl_lcoe import InputError
from xl_lcoe.hosts.excel import doctor
from xl_lcoe.hosts.excel import install as installer
from xl_lcoe.hosts.excel.addin import addin_source, build_addin
from xl_lcoe.hosts.headless import expected_value

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in Python is a script")
ON_PATH = r"%SystemRoot%\theirs;"
# As COM gives these error values.
NA, NAME = -2146826246, -2146826259


class MemoryPath:
    def __init__(self, text):
        self.text = text

    def read(self):
        return self.text

    def write(self, text):
        self.text = text


@pytest.fixture(scope="module", autouse=True)
def one_build_of_the_addin():
    with patch.object(installer, "build_addin", functools.cache(build_addin)):
        yield


@pytest.fixture
def profile(tmp_path):
    home = tmp_path / "Zoë Müller"
    home.mkdir()
    return installer.Profile(home, home / "AppData" / "Roaming", "cp1252", MemoryPath(ON_PATH))


def environment(profile, number, script="exit 0"):
    """The Python of a new environment, which is a shell script."""
    python = profile.home / "xl_lcoe" / f"xl_lcoe-env-{number}" / "Scripts" / "python.exe"
    python.parent.mkdir(parents=True)
    python.write_text(f"#!/bin/sh\n{script}\n")
    python.chmod(0o755)
    python.with_name("xl-lcoe.exe").write_text(f"starts {number}")
    return python


def files(profile):
    return {path: path.read_bytes() for path in profile.home.rglob("*") if path.is_file()}


def test_install_upgrade_and_uninstall_touch_only_their_own(profile):
    profile.addin.parent.mkdir(parents=True)
    profile.settings.parent.mkdir()
    (profile.addin.parent / "PERSONAL.XLSB").write_bytes(b"theirs")
    profile.settings.write_bytes(b'"SHOW CONSOLE","True"\r\n')
    before = files(profile)
    old = environment(profile, 1)
    installer.install(profile, old)
    assert "Public Function LCOE(" in addin_source(profile.addin)
    assert f'"INTERPRETER_WIN","{old}"\r\n'.encode("cp1252") in profile.settings.read_bytes()
    new = environment(profile, 2)
    installer.install(profile, new)
    assert profile.interpreter == new and not old.exists()
    assert (profile.commands / "xl-lcoe.exe").read_text() == "starts 2"
    assert profile.path.text.split(";").count(str(profile.commands)) == 1
    assert installer.uninstall(profile) == [profile.addin, profile.commands, profile.settings]
    assert profile.path.text == ON_PATH
    assert installer.uninstall(profile) == []
    assert files(profile) == before | {path: path.read_bytes() for path in new.parent.iterdir()}


def test_a_failure_leaves_the_earlier_install_working(profile):
    installer.install(profile, environment(profile, 1))
    broken, good = environment(profile, 2, "echo no numpy; exit 1"), environment(profile, 3)
    profile.addin.write_bytes(profile.addin.read_bytes() + b"\0")  # to tell it from a new build
    no_dll = environment(profile, 4, f'exec "{sys.executable}" "$@"')
    before = files(profile)
    with pytest.raises(InputError, match=r"nothing was changed: .*xlwings32-.*dll is not in"):
        installer.install(profile, no_dll)
    with pytest.raises(InputError, match="nothing was changed: no numpy"):
        installer.install(profile, broken)
    with pytest.raises(InputError, match="cannot spell"):
        installer.install(profile, Path("C:/太郎/python.exe"))
    for locked in profile.addin, profile.settings:
        locked.chmod(0o444)
        with pytest.raises(InputError, match="read-only"):
            installer.install(profile, good)
        locked.chmod(0o644)
    assert files(profile) == before


def test_the_commands(profile, monkeypatch, run, tmp_path):
    monkeypatch.delenv("APPDATA", raising=False)
    assert "needs Windows" in run("install")[2]
    monkeypatch.setenv("USERPROFILE", str(profile.home))
    monkeypatch.setenv("APPDATA", str(profile.roaming))
    assert run("doctor")[0] == 1
    assert run("install")[0] == 1 and files(profile) == {}
    python = environment(profile, 1)
    installer.install(profile, python)
    shutil.rmtree(python.parents[1])
    assert run("uninstall")[:2] == (0, "Removed.\n") and files(profile) == {}
    assert run("addin", "-o", tmp_path / "a.xlam")[0] == 0 and addin_source(tmp_path / "a.xlam")
    assert "must end in .xlam" in run("addin", "-o", tmp_path / "a.xlsx")[2]


def fake_excel(typed=None, tour="All checks pass"):
    excel = MagicMock()
    formulas = [doctor.CATALOGUE[name].example for name in doctor.MAIN_FUNCTIONS]
    cells = [MagicMock(Value2=typed or expected_value(formula)) for formula in formulas]
    excel.Workbooks.Add().Worksheets().Cells = lambda row, _: cells[row - 1]
    excel.Workbooks.Open().Names().RefersToRange.Value2 = tour
    excel.reset_mock()
    return excel


def failures(profile, settings=None, excel=None):
    """`settings` are the registry's values, by the end of their key and their name."""

    def registry(key, name):
        return [v for end, v in (settings or {}).items() if f"{key}\\{name}".endswith(end)]

    excel = contextlib.nullcontext(excel or fake_excel())
    found = doctor.examine(profile, lambda: b"tour", registry, lambda: excel)
    return "\n".join(str(each) for each in found if each.passed is False)


def test_doctor_names_each_fault_with_its_cure(profile):
    assert "The add-in is at" in failures(profile) and "It names none" in failures(profile)
    python = environment(profile, 1, "exit 0")
    installer.install(profile, python)
    assert "Antivirus" in failures(profile)
    (python.parents[1] / "xlwings64-0.1.0.dll").touch()
    assert "Python has xlwings64-0.1.0.dll" in failures(profile)
    for bits in 32, 64:
        (python.parents[1] / f"xlwings{bits}-0.37.8.dll").touch()
    assert failures(profile) == ""
    assert "Trusted locations" in failures(profile, {"AllLocationsDisabled": 1})
    assert "child processes" in failures(profile, {"d4f940ab-401b-4efc-aadc-ad5f3c50688a": "1"})
    win32 = "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
    for settings in (
        {win32: "1"},
        {win32: 6},
        {r"Policy Manager\ASRRules": f"a=2|{win32.upper()}=1"},
    ):
        assert "Win32 calls from macros" in failures(profile, settings)
    assert failures(profile, {win32: "2", "ASRRules": f"a=1|{win32}=0"}) == ""
    assert "VBA is switched off" in failures(profile, {r"Cloud\Office\16.0\Common\VBAOff": 1})
    assert failures(profile, excel=fake_excel(NA)).count("Excel gives #N/A") == 4
    assert "does not run the add-in's macros" in failures(profile, excel=fake_excel(NAME))
    assert "replace = with =" in failures(profile, excel=fake_excel(tour="Check fails: LCOE"))
    profile.path.text = ""
    assert "on the PATH" in failures(profile)
    python.write_text("#!/bin/sh\necho 'DLL load failed'; exit 1\n")
    assert "the DLL and COM\n      DLL load failed" in failures(profile)
    python.unlink()
    assert "names an interpreter that exists" in failures(profile)


def test_doctor_warns_of_onedrive(tmp_path):
    home = tmp_path / "OneDrive - Firm"
    profile = installer.Profile(home, home, "cp1252", MemoryPath(""))
    installer.install(profile, environment(profile, 1, "exit 0"))
    assert "Python is outside OneDrive" in failures(profile)


def test_the_live_check_loads_the_add_in_as_a_users_excel_would(profile):
    installer.install(profile, environment(profile, 1))
    excel = fake_excel()
    failures(profile, excel=excel)
    calls = [str(call) for call in excel.mock_calls if "__bool__" not in str(call)]
    assert excel.AutomationSecurity == 2 and str(profile.addin) in calls[0]
    assert calls[1].endswith("RunAutoMacros(1)")
    opened = next(number for number, call in enumerate(calls) if "function-tour.xlsx" in call)
    assert calls[opened + 1] == "call.CalculateFull()"


def test_only_the_functions_import_xlwings():
    modules = "xl_lcoe.hosts.excel.doctor, xl_lcoe.hosts.excel.addin as a; a.build_addin()"
    code = f"import sys, {modules}; sys.exit('xlwings' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
