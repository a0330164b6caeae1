"""Where the tests' files are."""

import csv
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"
EXAMPLES = ROOT / "xl_lcoe" / "data"


PACK = [
    *("--plant", "#1", "--price", "0.07", "--versus", "#5"),
    *("--uncertainty", EXAMPLES / "uncertainty.csv"),
]


def missing(reason):
    """Skip for want of something that Linux can have; in CI, fail."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def shared(name):
    """An outside file that the project may not hold."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        missing(f"the outside file {name} is not in ../shared")
    return path


def reference(name):
    return shared(f"reference/{name}")


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
