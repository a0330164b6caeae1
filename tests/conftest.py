import signal
import sys

import pytest
from hypothesis import settings

pytest.register_assert_rewrite("support")

from support.office import Office  # noqa: E402
from support.reports import Report  # noqa: E402

from xl_lcoe.cli import main  # noqa: E402

collect_ignore = [] if sys.platform == "win32" else ["windows"]  # .ci/wine runs these
settings.register_profile("quick", max_examples=100, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    return Office(tmp_path_factory.mktemp("office"))


@pytest.fixture
def ctrl_c():
    """A suite that is started in the background ignores that signal, as its children then do."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.xlsx"


@pytest.fixture
def run(capsys):
    """Run `xl-lcoe`; returns its status, standard output and standard error."""

    def command(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return command


@pytest.fixture
def report(run, tmp_path):
    """Report on a table, given as a file or as its text."""

    def reported(table, *options):
        if isinstance(table, str):
            (tmp_path / "t.csv").write_text(table, encoding="utf-8")
            table = tmp_path / "t.csv"
        return Report(*run("report", table, *options, "--format", "json"))

    return reported
