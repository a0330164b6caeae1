"""Plant small faults in the code, one at a time, and list those that no test notices.

    python tests/mutation/run.py xl_lcoe/engine/maths --tests tests/engine tests/worksheet

The tests run once to learn which of them reach each line. Each fault then meets only those, the
quickest first. A fault is planted in memory, in a forked process, so this does not run on Windows.
"""

import argparse
import multiprocessing
import os
import random
import sys
from collections import defaultdict
from importlib import import_module
from importlib.machinery import SourceFileLoader
from pathlib import Path

import coverage
import pytest
from faults import compiled_with, faults_of

_PYTEST = ["-q", "-x", "-p", "no:cacheprovider"]
_PRELOADED = ["hypothesis.strategies", "openpyxl", "pandas", "scipy.optimize", "scipy.stats"]


class Tracing:
    """A pytest plugin that notes the lines and the time of each test."""

    def __init__(self, paths):
        self.coverage = coverage.Coverage(data_file=None, include=paths)
        self.paths = {str(Path(path).resolve()) for path in paths}
        self.seconds = defaultdict(float)

    def pytest_runtest_logstart(self, nodeid):
        self.coverage.switch_context(nodeid)
        # Only the first test to call a cached function would be seen to reach its lines.
        for name, module in list(sys.modules.items()):
            if name.startswith("xl_lcoe.") and module.__file__ in self.paths:
                for value in vars(module).values():
                    if hasattr(value, "cache_clear") and value.__module__ == name:
                        value.cache_clear()

    def pytest_runtest_logreport(self, report):
        self.seconds[report.nodeid] += report.duration


class Choosing:
    """A pytest plugin that runs only some tests, in the given order."""

    def __init__(self, tests):
        self.tests = tests

    def pytest_collection_modifyitems(self, items):
        by_name = {item.nodeid: item for item in items}
        items[:] = [by_name[name] for name in self.tests if name in by_name]


def in_a_fork(function, *arguments, seconds=None):
    """The function's result, or None if it does not give one in time. Its output is dropped."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def work():
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        os.dup2(sys.stdout.fileno(), sys.stderr.fileno())
        sender.send(function(*arguments))

    process = context.Process(target=work)
    process.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(seconds) else None
    except EOFError:
        return None
    finally:
        process.kill()
        process.join()


def trace(paths, tests):
    """The tests that reach each line of each file, and each test's time. None if a test fails."""
    tracing = Tracing(paths)
    tracing.coverage.start()
    status = pytest.main([*_PYTEST, *tests], plugins=[tracing])
    tracing.coverage.stop()
    data = tracing.coverage.get_data()
    reached = {path: data.contexts_by_lineno(str(Path(path).resolve())) for path in paths}
    return None if status else (reached, dict(tracing.seconds))


def status_with(fault, tests):
    """pytest's exit status, with the fault in place."""
    get_code = SourceFileLoader.get_code

    def get_faulty_code(loader, name):
        is_target = Path(loader.path).samefile(fault.path)
        return compiled_with(fault) if is_target else get_code(loader, name)

    SourceFileLoader.get_code = get_faulty_code
    from hypothesis import Phase, settings

    # Shrinking a failure would take far longer than finding it.
    settings.register_profile("default", phases=[Phase.explicit, Phase.generate])
    files = dict.fromkeys(test.partition("::")[0] for test in tests)
    return pytest.main([*_PYTEST, "--tb=no", *files], plugins=[Choosing(tests)])


def is_missed(fault, reached, seconds):
    tests = {test for line in fault.lines for test in reached[fault.path].get(line, ())}
    if "" in tests:  # the line runs as the package is imported, so any test may notice
        tests = set(seconds)
    tests = sorted(tests & seconds.keys(), key=seconds.get)
    if not tests:
        return True
    limit = 30 + 3 * sum(map(seconds.get, tests))  # a fault that hangs a test is noticed too
    status = in_a_fork(status_with, fault, tests, seconds=limit)
    if status in (pytest.ExitCode.INTERNAL_ERROR, pytest.ExitCode.NO_TESTS_COLLECTED):
        sys.exit(f"pytest itself failed, with {fault.description}")
    return status == pytest.ExitCode.OK


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("source", nargs="+", type=Path, help="modules, or folders of them")
    parser.add_argument("--tests", nargs="+", required=True, help="as pytest takes them")
    parser.add_argument("--each", type=int, default=8, help="faults in each module")
    parser.add_argument(
        "--slowest", type=float, default=2, help="seconds; slower tests are not run"
    )
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--only", type=Path, help="an earlier run's output, to try its misses again"
    )
    options = parser.parse_args()

    sys.path.insert(0, str(Path.cwd()))
    for name in _PRELOADED:
        import_module(name)
    paths = [
        str(path)
        for source in options.source
        for path in (sorted(source.rglob("*.py")) if source.is_dir() else [source])
    ]
    faults = []
    for path in paths:
        possible = list(faults_of(path))
        if options.only:
            earlier = options.only.read_text(encoding="utf-8").splitlines()
            faults += [fault for fault in possible if f"missed {fault.description}" in earlier]
        else:
            chooser = random.Random(f"{options.seed} {path}")
            faults += chooser.sample(possible, min(options.each, len(possible)))
    traced = in_a_fork(trace, paths, options.tests)
    if traced is None:
        sys.exit("The tests fail without any fault.")

    reached, seconds = traced
    seconds = {test: time for test, time in seconds.items() if time <= options.slowest}

    missed = 0
    for fault in faults:
        if is_missed(fault, reached, seconds):
            missed += 1
            print("missed", fault.description, flush=True)
    modules = len({fault.path for fault in faults})
    print(f"The tests noticed {len(faults) - missed} of {len(faults)} faults in {modules} modules.")


if __name__ == "__main__":
    main()
