"""The manual's examples run and its figures are the engine's."""

import doctest
import inspect
import pydoc
import re
import shlex
import shutil
from pathlib import Path

import openpyxl
import pytest
from support.data import EXAMPLES, ROOT, shared

import xl_lcoe as x
from xl_lcoe.hosts.headless import evaluate
from xl_lcoe.worksheet.catalogue import CATALOGUE
from xl_lcoe.worksheet.reference import reference_page

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", text(page))


OUTSIDE_FILES = {
    "crest-solar.xlsx": "models/crest-solar.xlsx",
    "day-ahead.csv": "hours/entsoe_prices_fi_2025.csv",
    "pvwatts.csv": "hours/pvwatts.csv",
}


def copy_outside_files(page):
    for name, source in OUTSIDE_FILES.items():
        if name in text(page):
            shutil.copy(shared(source), name)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The files that the examples name."""
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    model = openpyxl.Workbook()
    model.active.title = "Inputs"
    model.active["B4"], model.active["B5"] = 1000, "=LCOE(B4,20%,7%,30)"
    model.save(tmp_path / "model.xlsx")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
def test_commands(page, folder, run):
    """Where output is shown, it is what the command starts by printing; `...` is anything."""
    if page.name in ("public-tables.md", "tutorial.md"):
        shutil.copy(shared("tables/real/atb_2022_extract.csv"), "ATBe.csv")
        shutil.copy(shared("tables/real/pypsa_costs_2030.csv"), "costs_2030.csv")
    copy_outside_files(page)
    for name, contents in re.findall(r"(?ms)^`(\S+)`:\n\n```text\n(.*?)^```", text(page)):
        Path(name).write_text(contents, encoding="utf-8")
    for block in blocks(page, "console"):
        for command, shown in re.findall(r"(?m)^\$ xl-lcoe (.*)\n((?:[^$].*\n)*)", block):
            status, output, errors = run(*shlex.split(command, comments=True))
            assert status == ("xl-lcoe: error" in shown), (command, errors)
            checker = doctest.OutputChecker()
            assert checker.check_output(shown + "...", output + errors, doctest.ELLIPSIS), output


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "pycon")], ids=lambda p: p.name)
def test_python(page, folder):
    copy_outside_files(page)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, "", "", 0)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert results.attempted and not results.failed


@pytest.mark.parametrize("name", sorted(set(x.__all__) - {"InputError", "__version__"}))
def test_help_has_a_plain_signature_every_argument_and_an_example_that_runs(name, folder):
    thing = getattr(x, name)
    assert not re.search(r"0x[0-9a-f]{6}|Annotated\[.{80}", pydoc.render_doc(thing), re.IGNORECASE)
    doc = inspect.getdoc(thing)
    heads = re.findall(r"(?m)^(\w[\w, ]*)(?: : .*)?\n    \S", doc.partition("Parameters\n")[2])
    assert set(inspect.signature(thing).parameters) <= set(", ".join(heads).split(", "))
    examples = doctest.DocTestParser().get_doctest(
        doc, {n: getattr(x, n) for n in x.__all__}, name, "", 0
    )
    results = doctest.DocTestRunner().run(examples)
    assert results.attempted and not results.failed


def test_a_formula_in_a_table_gives_the_figure_before_it():
    rows = re.findall(r"\| (-?[\d,]+\.?(\d*)) \| `(=[^`]+)` \|", "".join(map(text, PAGES)))
    assert len(rows) >= 30
    for figure, decimals, formula in rows:
        assert f"{evaluate(formula).grid[0][0]:,.{len(decimals)}f}" == figure, formula


def test_the_function_reference_is_current():
    assert text(ROOT / "docs" / "functions.md") == reference_page(), "python -m xl_lcoe.regenerate"


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text(page)):
            path = page.parent / target if target else page
            assert path.exists(), (page.name, target)
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", text(path).lower())
                anchors = [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
                assert anchor in anchors, (page.name, target)
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in text(PAGES[0])] == []


def test_the_warning_about_libreoffice_names_every_default_that_is_not_0():
    [warning] = re.findall(r"(?ms)^### Blank cells in LibreOffice$.*", text(ROOT / "docs/cells.md"))
    arguments = [a for entry in CATALOGUE.values() if entry.function for a in entry.arguments]
    names = {a.name for a in arguments if not a.required and a.default != 0}
    assert len(names) > 20 and {name for name in names if f"`{name}`" not in warning} == set()


def test_ci_runs_the_readmes_test_command():
    [command] = [line for line in text(ROOT / "README.md").splitlines() if "pytest" in line]
    assert command in map(str.strip, text(ROOT / ".ci" / "run").splitlines())
