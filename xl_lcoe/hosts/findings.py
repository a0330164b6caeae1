"""What `doctor` reports, and the checks that every host shares."""

import subprocess
from pathlib import Path
from typing import NamedTuple

from ..engine.errors import InputError

_SECONDS_FOR_A_PROGRAM = 180


class Finding(NamedTuple):
    """One of doctor's checks. `passed` is None for advice that cannot be checked from here."""

    passed: bool | None
    subject: str
    cure: str

    def __str__(self) -> str:
        if self.passed:
            return f"ok    {self.subject}"
        verdict = "note" if self.passed is None else "FAIL"
        return f"{verdict}  {self.subject}\n      {self.cure}"


def run_program(*command: str | Path) -> tuple[bool, str]:
    """Whether a program succeeds, and what it printed, errors last."""
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_SECONDS_FOR_A_PROGRAM,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return False, str(error)
    return done.returncode == 0, (done.stdout + done.stderr).strip()


def python_fault(interpreter: str | Path, code: str) -> str:
    """Run some code in an interpreter, started as a host starts it. Returns any error message."""
    succeeded, output = run_program(interpreter, "-E", "-P", "-c", code)
    if succeeded:
        return ""
    return output.splitlines()[-1] if output else "it stopped with no message"


def require_python(interpreter: Path, code: str) -> None:
    """Refuse to install for an interpreter that cannot run what the host will ask of it."""
    if fault := python_fault(interpreter, code):
        raise InputError(f"{interpreter} cannot run xl_lcoe, so nothing was changed: {fault}")
