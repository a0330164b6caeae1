"""Real exports, unedited, against results that were worked out with pandas on UTC."""

import warnings

import pytest
from pytest import approx
from support.data import shared
from support.office import Values

import xl_lcoe as x
from xl_lcoe.inputs.hours.reading import read_hours

SMARD = ("smard_prices_2024.csv", "Deutschland/Luxemburg")
CROATIA = ("prices_hr_2023.csv", "price"), ("pvgis_hr_2023.csv", "P")
DENMARK = ("energinet_prices.csv", "SpotPriceEUR"), ("pvgis_2018_2020.csv", "P")
PVWATTS = ("pvwatts.csv", "AC System Output")
PAIRS = {
    "solar": (SMARD, ("smard_output_2024.csv", "Photovoltaik"), {}, 78.51, 46.23),
    "wind": (SMARD, ("smard_output_2024.csv", "Wind Onshore"), {}, 78.51, 64.54),
    "Finland": (
        ("entsoe_prices_fi_2021.csv", "Day-ahead Price"),
        ("entsoe_output_fi_2021.csv", "Wind Onshore"),
        {}, 72.34, 67.64,
    ),
    "Croatia": (*CROATIA, {"zone": "Europe/Zagreb"}, 103.72, 99.78),
    "Denmark": (*DENMARK, {"zone": "Europe/Copenhagen", "year": 2019}, 39.84, 40.20),
    "typical": (
        ("entsoe_prices_fi_2025.csv", "Day-ahead Price"), PVWATTS,
        {"zone": "Europe/Berlin"}, 40.48, 45.64,
    ),
}  # fmt: skip


def read(file, **options):
    return read_hours(shared(f"hours/{file[0]}"), file[1], **options)


def fill(run, prices, output, *more):
    loads = [
        part
        for name, (file, label) in (("prices", prices), ("output", output))
        for part in ("--load", name, shared(f"hours/{file}"), label)
    ]
    return run("fill", "market-value", *loads, *more)


@pytest.mark.parametrize("pair", PAIRS)
def test_a_pair_in_python_and_in_the_workbook(pair, run, tmp_path):
    prices, output, options, mean, capture = PAIRS[pair]
    flags = [part for name, value in options.items() for part in (f"--{name}", value)]
    status, printed, errors = fill(run, prices, output, *flags, "-o", tmp_path / "out.xlsx")
    assert status == 0 and bool(errors) == (pair == "Croatia"), errors
    book = Values(tmp_path / "out.xlsx")
    assert (book["mean_price"], book["capture_price"]) == approx((mean, capture), abs=0.01)
    assert printed.startswith(f"Hours: {book['hours_note']}\n")
    assert book["hours_shown"] == book["hours_note"]
    with warnings.catch_warnings(action="ignore" if errors else "error"):
        in_python = x.capture_price(read(prices, **options), read(output, **options))
    assert in_python == approx(book["capture_price"], rel=1e-10)


def test_the_croatian_mean_over_the_hours_that_both_files_have():
    """The year's mean is 103.72. It is 103.74 without its first hour and the repeated one."""
    with pytest.warns(UserWarning) as caught:
        prices = read(CROATIA[0], zone="Europe/Zagreb").to_series().tz_convert("UTC")
    assert "lacks 1 hour from 29 October 2023 02:00" in str(caught[-1].message)
    both = prices.drop(prices.index[0]).drop(prices["2023-10-29 01:00":].index[0])
    assert both.mean() == approx(103.74, abs=0.005)


def test_januarys_mean_in_denmark():
    prices = read(DENMARK[0], zone="Europe/Copenhagen", year=2019).to_series()
    assert prices["2019-01"].mean() == approx(51.66, abs=0.005)


@pytest.mark.parametrize(
    ("files", "flags", "message"),
    [
        (CROATIA, [], "are in UTC, as PVGIS gives them. Give --zone"),
        (CROATIA, ["--zone", "Europe/Zagreb", "--strict"], "lacks 1 hour from 29 October"),
        (CROATIA, ["--zone", "Zagreb"], "Did you mean Europe/Zagreb?"),
        (DENMARK, ["--zone", "Europe/Copenhagen"], "several years, 2018 to 2020: give --year"),
        (DENMARK, ["--year", "2017"], "has nothing from 1 January 2017"),
        (
            [("entsoe_prices_de_2024.csv", "Day-ahead Price"), PVWATTS],
            ["--zone", "Europe/Berlin"],
            "no values from 4 October 2024 00:00 to 1 January 2025 00:00",
        ),
    ],
)
def test_what_is_asked_or_refused(files, flags, message, run, tmp_path):
    status, _, errors = fill(run, *files, *flags, "-o", tmp_path / "out.xlsx")
    assert status == 1 and message in errors and not (tmp_path / "out.xlsx").exists()
