"""A user's script passes mypy, which sees the types that the results truly have."""

import os
import re
import shutil
import subprocess
import sys
import typing

import numpy as np
from support.data import DATA, EXAMPLES, ROOT

from xl_lcoe.regenerate import package_stub

SCRIPT = DATA / "scripts" / "typed_script.py"
MISTAKES = {
    'xl.lcoe("2000", 0.2, 0.07, 30)': "arg-type",
    "xl.lcoe(2000, 0.2, 0.07)": "call-overload",
    "xl.wacc(0.6, 0.1, 0.05, tax=0.3)": "call-overload",
    "xl.lcoe(2000, 0.2, 0.07, 30).mean()": "attr-defined",
    "xl.lcoe_parts(xl.Plant(2000, 0.2, 0.07, 30)).capital": "attr-defined",
    "xl.Plant(2000, 0.2, 0.07, 30, tax=0.3)": "call-arg",
    "xl.lcoe_off": "attr-defined",
}


def test_the_stub_is_current():
    stub = (ROOT / "xl_lcoe" / "__init__.pyi").read_text(encoding="utf-8")
    assert stub == package_stub(), "python -m xl_lcoe.regenerate"


def test_mypy_passes_a_script_and_finds_mistakes(tmp_path):
    """The package is found as an installed one is: on Python's path, by its py.typed."""
    shutil.copy(SCRIPT, tmp_path)
    (tmp_path / "mistakes.py").write_text("\n".join(["import xl_lcoe as xl", *MISTAKES]))
    command = [sys.executable, "-m", "mypy", "--strict", SCRIPT.name, "mistakes.py"]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False
    )
    found = re.findall(r"(?m)^(\S+):(\d+): error: .*\[([a-z-]+)\]$", done.stdout)
    expected = [("mistakes.py", str(line), code) for line, code in enumerate(MISTAKES.values(), 2)]
    assert sorted(set(found)) == expected, done.stdout + done.stderr


def test_the_results_have_the_types_that_mypy_sees(tmp_path, monkeypatch):
    checked = []

    def assert_type(value, expected):
        assert type(value) is (typing.get_origin(expected) or expected)
        assert not isinstance(value, np.ndarray) or value.dtype == np.float64
        checked.append(value)

    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(typing, "assert_type", assert_type)
    script = SCRIPT.read_text(encoding="utf-8")
    exec(compile(script, SCRIPT, "exec"), {})
    assert len(checked) == script.count("\nassert_type(")
