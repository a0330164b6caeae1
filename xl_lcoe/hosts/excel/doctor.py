"""Check an Excel install for each usual failure."""

import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TypeAlias

from ...worksheet.catalogue import CATALOGUE
from ..findings import Finding, python_fault
from ..headless import expected_value, is_value_of
from .addin import addin_source
from .com import ComObject
from .command import LAUNCHER, is_on_path
from .install import SELF_TEST, THROUGH_THE_DLL, Profile
from .live import new_excel, try_addin
from .policies import WAY_AROUND, RegistryReader, policy_findings
from .registry import read_registry

StartExcel: TypeAlias = Callable[[], AbstractContextManager[ComObject]]

MAIN_FUNCTIONS = ("LCOE", "TLCOE", "TAXFACTOR", "COSTFACTOR")
_RUN_THE_INSTALLER = "Close Excel and run install.ps1 again."
_RETYPE = (
    "If typed formulas work but saved ones show #NAME?, have Excel read them again: press Ctrl+H,"
    " choose Within: Workbook under Options, and replace = with =."
)
# Symptoms that cannot be checked from here, with their cures.
_CURE_BY_SYMPTOM = {
    "A shared workbook shows a path before each function": (
        "Run `xl-lcoe recalc BOOK -o OUT`, or `xl-lcoe portable` for a recipient without the"
        " add-in."
    ),
    "Recalculation is slow": "Give one call a range of cases, in place of a call in each row.",
    '"Sub or Function not defined" after xlwings\'s Import Functions': (
        "Tick xlwings under Tools, References in the VBA editor. Our own add-in needs no reference."
    ),
}


def _cured_by_installing(passed: bool, subject: str, cause: str = "") -> Finding:
    return Finding(passed, subject, f"{cause} {_RUN_THE_INSTALLER}".lstrip())


def _check_dlls(interpreter: Path, vba: str) -> Iterator[Finding]:
    found = {dll.name for folder in interpreter.parents[:2] for dll in folder.glob("xlwings*.dll")}
    yield _cured_by_installing(
        bool(found),
        f"xlwings's DLL is in {interpreter.parents[1]}",
        "Antivirus software may have removed it: have this folder allowed.",
    )
    wanted = set(re.findall(r"xlwings\d\d-[\d.]+dll", vba))
    if found and wanted:
        wanted_names, found_names = ", ".join(sorted(wanted)), ", ".join(sorted(found))
        yield _cured_by_installing(
            wanted <= found,
            "The DLL and the add-in are of one version",
            f"The add-in wants {wanted_names}, and Python has {found_names}.",
        )


def _check_python(interpreter: Path, vba: str) -> Iterator[Finding]:
    fault = python_fault(interpreter, SELF_TEST)
    yield _cured_by_installing(not fault, "Python computes an LCOE", f"{fault}.")
    yield from _check_dlls(interpreter, vba)
    fault = python_fault(interpreter, THROUGH_THE_DLL)
    yield _cured_by_installing(not fault, "A call goes through the DLL and COM", f"{fault}.")
    is_synced = any(part.lower().startswith("onedrive") for part in interpreter.parts)
    cure = "Run install.ps1 with -Folder and a folder that is not synced."
    yield Finding(not is_synced, "Python is outside OneDrive", cure)


def _check_typed_formula(formula: str, value: object) -> Finding:
    if value == "#NAME?":
        advice = f"Excel does not run the add-in's macros. {WAY_AROUND}"
    else:
        advice = 'Type =LCOEWHY("LCOE") in a cell for the reason.'
    cure = f"Excel gives {value}, not {expected_value(formula)}. {advice}"
    return Finding(is_value_of(formula, value), f"Excel evaluates {formula}", cure)


def _check_in_excel(
    addin: Path, tour: Callable[[], bytes], start_excel: StartExcel
) -> Iterator[Finding]:
    formulas = [CATALOGUE[name].example for name in MAIN_FUNCTIONS]
    try:
        with (
            tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
            start_excel() as excel,
        ):
            path = Path(folder, "function-tour.xlsx")
            path.write_bytes(tour())
            values = try_addin(excel, addin, formulas, path)
    except Exception as error:  # COM raises classes that exist only on Windows
        cure = f"{error}. The add-in needs desktop Excel."
        yield Finding(False, "Excel starts and loads the add-in", cure)
        return
    for formula, value in zip(formulas, values.typed, strict=True):
        yield _check_typed_formula(formula, value)
    yield Finding(
        str(values.tour).startswith("All"),
        "Every function of the saved tour is right when it is opened",
        f"It says: {values.tour}. {_RETYPE}",
    )


def examine(
    profile: Profile,
    tour: Callable[[], bytes],
    registry: RegistryReader = read_registry,
    start_excel: StartExcel = new_excel,
) -> Iterator[Finding]:
    """Every check, each as soon as it is made. `tour` builds the workbook function-tour."""
    vba = addin_source(profile.addin)
    yield _cured_by_installing(bool(vba), f"The add-in is at {profile.addin}")
    if vba:
        lacking = ", ".join(name for name in CATALOGUE if f"Function {name}(" not in vba)
        yield _cured_by_installing(not lacking, "It has every function", f"It lacks {lacking}.")

    interpreter = profile.interpreter
    has_python = interpreter is not None and interpreter.is_file()
    subject = f"{profile.settings} names an interpreter that exists"
    yield _cured_by_installing(has_python, subject, f"It names {interpreter or 'none'}.")
    if interpreter and has_python:
        yield from _check_python(interpreter, vba)

    folder = profile.commands
    has_command = (folder / LAUNCHER).is_file() and is_on_path(folder, profile.path)
    yield _cured_by_installing(has_command, f"The command xl-lcoe is in {folder}, on the PATH")
    yield from policy_findings(registry)
    if vba and has_python:
        yield from _check_in_excel(profile.addin, tour, start_excel)
    for symptom, cure in _CURE_BY_SYMPTOM.items():
        yield Finding(None, symptom, cure)
