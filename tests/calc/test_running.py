"""The evaluator as a process: signals, and a full disk."""

import signal
import subprocess
import sys
import time

import pytest
from openpyxl.worksheet.formula import ArrayFormula
from support.books import written
from support.data import EXAMPLES

from xl_lcoe.calc import runtime

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="POSIX's signals and limits")


@pytest.mark.parametrize("sign", ["SIGINT", "SIGTERM"])
def test_a_signal_ends_a_calculation_of_hours(sign, tmp_path, out, ctrl_c):
    slow = "=SUM(_xlfn.SEQUENCE(900,900)^0.3)"
    rows = ([ArrayFormula(f"A{row}", slow)] for row in range(1, 5000))
    source = written(tmp_path / "in.xlsx", *rows)
    tell = (
        "from xl_lcoe.calc.evaluator import Evaluator as E; from xl_lcoe.cli import main;"
        "real = E.recalculate; E.recalculate = lambda e: (print(flush=True), real(e));"
        "raise SystemExit(main())"
    )
    command = [sys.executable, "-c", tell, "recalc", source, "-o", out]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            time.sleep(0.3)
            process.send_signal(getattr(signal, sign))
            errors = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert (process.returncode, errors) == (130, b"xl-lcoe: error: interrupted\n")
    assert not out.exists()


@pytest.mark.parametrize(
    "command",
    [
        ["report", next(EXAMPLES.glob("*.csv"))],
        ["template", "solar-lcoe-calculator"],
        ["fill", "solar-lcoe-calculator", "--set", "life=20"],
    ],
)
def test_a_full_disk_gives_one_plain_line(command, tmp_path, out):
    import resource

    runtime.compiled()
    out.write_bytes(b"earlier")
    done = subprocess.run(
        [sys.executable, "-B", "-m", "xl_lcoe", *command, "-o", out],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert done.stderr == f"xl-lcoe: error: {out} cannot be written: File too large\n"
    assert out.read_bytes() == b"earlier" and list(tmp_path.iterdir()) == [out]
