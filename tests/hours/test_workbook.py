"""What `fill` puts into market-value beside the hours, and when that stops counting."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support.data import DATA, ROOT
from support.office import Values

import xl_lcoe as x

TEMPLATE = ROOT / "workbooks" / "market-value.xlsx"  # by its name, each test would build it anew
TIMES = pd.date_range("2024", "2025", freq="15min", tz="Europe/Berlin", inclusive="left")
RANDOM = np.random.default_rng(23)
PRICES = pd.Series(RANDOM.integers(-40, 120, len(TIMES)), TIMES)
OUTPUT = RANDOM.integers(0, 9, len(TIMES)) + 5 * (PRICES < 20)


@pytest.fixture(scope="module")
def loads(tmp_path_factory):
    path = tmp_path_factory.mktemp("hours") / "quarters.csv"
    table = pd.DataFrame({"price (EUR/MWh)": PRICES, "output (MWh)": OUTPUT})
    table.tz_localize(None).to_csv(path, encoding="utf-8")
    return ["--load", "prices", path, "price", "--load", "output", path, "output"]


def weighted(prices, output):
    return (prices * output).sum() / output.sum()


def test_quarter_hours_count_until_other_hours_come(loads, run, office, tmp_path):
    out, again = tmp_path / "out.xlsx", tmp_path / "again.xlsx"
    status, printed, errors = run("fill", TEMPLATE, *loads, "--strict", "-o", out)
    assert (status, errors) == (0, "") and "taken to share a clock with summer time" in printed
    flat = [1.0] * 8784
    live, pasted = office.recalculate(out, [{}, {"output": flat}], tmp_path)
    months = [weighted(PRICES[TIMES.month == m], OUTPUT[TIMES.month == m]) for m in range(1, 13)]
    for book in Values(out), live:
        assert book["capture_price"] == approx(weighted(PRICES, OUTPUT), rel=1e-10)
        assert book["curtailed_price"] == approx(weighted(PRICES, OUTPUT * (PRICES >= 0)))
        assert book["negative_share"] == approx(weighted(PRICES < 0, OUTPUT))
        assert book["monthly_capture_prices"] == approx(months, rel=1e-10)
        assert "15-minute steps" in book["hours_shown"]
    x.fill_workbook(out, {"output": flat}, again)
    for book in pasted, Values(again):
        assert book["capture_price"] == approx(PRICES.mean()) and not book["hours_shown"]
    (tmp_path / "flat.csv").write_text("flat\n" + "1\n" * 8784, encoding="utf-8")
    assert run("fill", out, "--load", "output", tmp_path / "flat.csv", "flat", "-o", again)[0] == 0
    assert Values(again)["capture_price"] == approx(PRICES.mean())
    assert not Values(again)["hours_note"]


def test_a_workbook_of_the_first_release_says_what_it_loses(loads, run, tmp_path):
    old = DATA / "format-1" / "0.1.0" / "market-value.xlsx"
    status, _, errors = run("fill", old, *loads, "-o", tmp_path / "out.xlsx")
    hourly = weighted(PRICES.resample("h").mean(), OUTPUT.resample("h").sum())
    assert status == 0 and f"by {weighted(PRICES, OUTPUT) - hourly:+.2f} per MWh" in errors
    assert Values(tmp_path / "out.xlsx")["capture_price"] == approx(hourly)


def test_hours_in_utc_beside_others_without_times_are_doubted(run, tmp_path):
    times = pd.date_range("2023", periods=8760, freq="h", tz="UTC")
    pd.Series(1, times, name="made").to_csv(tmp_path / "t.csv", encoding="utf-8")
    load = "--load", "output", tmp_path / "t.csv", "made"
    status, _, errors = run("fill", TEMPLATE, *load, "--get", "capture_price")
    assert status == 0 and "prices may be in local time: give --zone" in errors
    assert "paired row by row: prices" in errors


@pytest.mark.parametrize(
    ("start", "days", "said"),
    [("2022-07-01", 365, "put in the calendar's order"), ("2024-01-01", 366, "no 29 February")],
)
def test_8760_hours_that_are_no_calendar_year(start, days, said, run, tmp_path):
    times = pd.date_range(start, periods=24 * days, freq="h")
    times = times[(times.month != 2) | (times.day != 29)]
    table = pd.DataFrame({"price": 10 * times.month, "made": 1}, times)
    table.to_csv(path := tmp_path / "t.csv", encoding="utf-8")
    loads = "--load", "prices", path, "price", "--load", "output", path, "made"
    status, printed, _ = run("fill", TEMPLATE, *loads, "--strict", "-o", tmp_path / "o.xlsx")
    assert status == 0 and said in printed
    assert Values(tmp_path / "o.xlsx")["monthly_capture_prices"] == approx(list(range(10, 121, 10)))


def test_a_zone_without_times_is_refused(run, tmp_path):
    status, _, errors = run("fill", TEMPLATE, "--zone", "UTC", "-o", tmp_path / "out.xlsx")
    assert status == 1 and "--zone is about times" in errors
