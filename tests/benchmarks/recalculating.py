"""Recalculating anyone's workbook and asking it questions, beside LibreOffice."""

import statistics
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

from offsets import write_offset_model
from support.headlines import HEADLINES
from support.scripting import run_in_calc
from timing import side_by_side

import xl_lcoe as x
from xl_lcoe.editing.setting import Setter

MODELS = Path(__file__).parents[3] / "shared" / "models"
_COMMAND = [sys.executable, "-m", "xl_lcoe"]
_LARGE = 2e6  # bytes; such a model is run only once
_CASES = 5


def _profile(folder):
    return f"-env:UserInstallation={(folder / 'profile').as_uri()}"


def _office(folder):
    return ["soffice", _profile(folder), "--headless"]


def _make_profile(folder):
    subprocess.run([*_office(folder), "--terminate_after_init"], check=True, capture_output=True)


def _command(*arguments):
    return partial(subprocess.run, arguments, check=True, capture_output=True)


def _recalc_ratio(path, folder):
    """Whole commands, each in a new process."""
    ours, theirs = side_by_side(
        _command(*_COMMAND, "recalc", path, "-o", folder / f"ours{path.suffix}"),
        _command(*_office(folder), "--convert-to", "xlsx", "--outdir", folder / "theirs", path),
        rounds=1 if path.stat().st_size > _LARGE else 2,
    )
    return ours / theirs


def models(folder):
    _make_profile(folder)
    for path in sorted(MODELS.glob("*.xls?")):
        ratio = _recalc_ratio(path, folder)
        yield f"`recalc` of {path.stem}", "LibreOffice", ratio, "times its time", "<=", 1


def roaming(folder):
    """Models with thousands of OFFSETs or INDIRECTs, and no saved values to go by."""
    _make_profile(folder)
    write_offset_model(invented := folder / "offsets.xlsx")
    stripped = folder / "decc.xlsx"
    strip = [sys.executable, MODELS / "compare.py", "--strip", MODELS / "decc-2050.xlsx", stripped]
    subprocess.run(strip, check=True)
    for path, name in (invented, "8,000 formulas with `OFFSET`"), (stripped, "decc-2050, stripped"):
        ratio = _recalc_ratio(path, folder)
        yield f"`recalc` of {name}", "LibreOffice", ratio, "times its time", "<=", 5


def _in_libreoffice(headline, values, folder):
    """The seconds from starting it to the first answer, and those of a further case."""
    copy = folder / headline.file
    copy.write_bytes((MODELS / headline.file).read_bytes())
    given = [copy.as_uri(), headline.input, headline.result, values]
    start = time.time()
    answered, *cases = run_in_calc("time_in_calc.py", given, _profile(folder))
    return answered - start, statistics.median(cases)


def _values(model, headline):
    (base,) = Setter(model.package).values(headline.input)
    return [base * (1 + step / 100) for step in range(1, _CASES + 2)]


def _case(model, headline, values):
    """The seconds of a run on a model that is loaded."""
    runs = (partial(model.run, {headline.input: value}, [headline.result]) for value in values)
    return statistics.median(side_by_side(*runs, rounds=1)[1:])


def headlines(folder):
    """One answer from a new process, and then case after case from the open model."""
    _make_profile(folder)
    for headline in HEADLINES:
        path = MODELS / headline.file
        model = x.open_model(path)
        values = _values(model, headline)
        asking = "--set", f"{headline.input}={values[0]}", "--get", headline.result
        (first,) = side_by_side(_command(*_COMMAND, "fill", path, *asking), rounds=1)
        their_first, their_case = _in_libreoffice(headline, values, folder)
        case = _case(model, headline, values)
        peer = f"LibreOffice, {their_first:.1f} s"
        yield f"`--get` on {path.stem}", peer, first / their_first, "times its time", "<=", 1
        work = f"A case of it, {1000 * case:,.1f} ms"
        peer = f"LibreOffice kept open, {1000 * their_case:,.1f} ms"
        yield work, peer, case / their_case, "times its time", "<=", 1


def cases(folder):
    """A case beside a `fill` in the same process, on the models of some thousands of formulas."""
    for headline in HEADLINES:
        path = MODELS / headline.file
        model = x.open_model(path)
        if not 2000 < sum(len(s.formulas) for s in Setter(model.package).sheets.values()) < 5000:
            continue
        values = _values(model, headline)
        inputs, output = {headline.input: values[0]}, folder / headline.file
        ratios = []
        for _ in range(2):
            (fill,) = side_by_side(partial(x.fill_workbook, path, inputs, output), rounds=1)
            ratios.append(fill / _case(model, headline, values))
        yield f"A case of {path.stem}", "a `fill`", min(ratios), "times as fast", ">=", 50
