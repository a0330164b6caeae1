"""The layers import one way, start-up is light, and an installed copy works on its own."""

import ast
import os
import shutil
import subprocess
import sys
from collections import Counter

import pytest
from support.data import ROOT, missing

LAYERS = [
    "_version", "engine", "files", "xlsx", "calc", "inputs", "worksheet", "hosts", "editing",
    "books", "reports", "studies", "commands", "udfs", "regenerate", "cli", "__main__",
]  # fmt: skip
HEAVY = {"wasmtime", "lxml", "openpyxl", "pyopenvba", "python_calamine", "scipy", "xlwings"}


def python(*arguments, **options):
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stderr
    return done


def test_a_layer_imports_only_from_those_before_it():
    for path in (ROOT / "xl_lcoe").rglob("*.py"):
        parts = path.relative_to(ROOT / "xl_lcoe").with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if not isinstance(node, ast.ImportFrom) or parts == ("__init__",):
                continue
            assert node.level or not node.module.startswith("xl_lcoe"), path
            if node.level == len(parts):
                assert LAYERS.index(node.module.split(".")[0]) < LAYERS.index(parts[0]), path


def test_no_name_of_a_class_means_two_things():
    classes = Counter(
        node.name
        for path in (ROOT / "xl_lcoe").rglob("*.py")
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert classes["Plant"] == 1 and [name for name in classes if classes[name] > 1] == []


@pytest.mark.parametrize("start", [["-c", "import xl_lcoe"], ["-m", "xl_lcoe", "--help"]])
def test_start_up_loads_no_spreadsheet_library_or_scipy(start):
    lines = python("-X", "importtime", *start).stderr.splitlines()
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in lines}
    assert "numpy" in loaded and not loaded & HEAVY


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_works_outside_the_checkout(source, tmp_path):
    pip, alone = ["-m", "pip", "-q"], ["--no-deps", "--no-build-isolation", "--no-index"]
    if source == "wheel":
        python(*pip, "wheel", *alone, "-w", tmp_path, ROOT)
    elif not (ROOT / ".git").exists() or not shutil.which("git"):
        missing("this is not a git checkout, or git is not installed")
    target = next(tmp_path.glob("*.whl"), f"git+{ROOT.as_uri()}")
    python(*pip, "install", *alone, "--target", tmp_path / "site", target)
    for for_type_checkers in "py.typed", "__init__.pyi":
        assert (tmp_path / "site" / "xl_lcoe" / for_type_checkers).is_file()
    away = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
    assert str(tmp_path) in python("-c", "import xl_lcoe; print(xl_lcoe.__file__)", **away).stdout
    assert python("-m", "xl_lcoe", "--version", **away).stdout.startswith("xl-lcoe ")
    for *command, output in (
        ["report", "--example", "report.xlsx"],
        ["template", "solar-lcoe-calculator", "calculator.xlsx"],
        ["addin", "xl_lcoe.xlam"],
    ):
        python("-m", "xl_lcoe", *command, "-o", output, **away)
        assert (tmp_path / output).read_bytes().startswith(b"PK")
