"""Invented values in the layouts of real exports. pandas says when each one is."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

import xl_lcoe as x
from xl_lcoe.inputs.hours.reading import read_hours

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
HOUR = pd.Timedelta(hours=1)


def year_in(zone, step="60min"):
    return pd.date_range("2023-01-01", "2024-01-01", freq=step, tz=zone, inclusive="left")


def since_midnight(at):
    return (at - at.normalize()) // pd.Timedelta(minutes=1)


def utc(at):
    return at.tz_convert("UTC")


def flag(at):
    return "Y" if at.fold else "N"


# The zone of the place, the step, the zone that the user gives, the head, and a row.
LAYOUTS = {
    "ERCOT day-ahead": (
        "America/Chicago", "60min", None,
        "Delivery Date,Hour Ending,Repeated Hour Flag,Settlement Point,Value",
        lambda t, v: f"{t:%m/%d/%Y},{t.hour + 1:02}:00,{flag(t)},HB_WEST,{v}",
    ),
    "ERCOT real time": (
        "America/Chicago", "15min", None,
        "Delivery Date,Delivery Hour,Delivery Interval,Repeated Hour Flag,Value",
        lambda t, v: f"{t:%m/%d/%Y},{t.hour + 1},{t.minute // 15 + 1},{flag(t)},{v}",
    ),
    "AEMO": (
        "Australia/Brisbane", "30min", None, "REGION,SETTLEMENTDATE,Value,RRP,PERIODTYPE",
        lambda t, v: f"SA1,{t + HOUR / 2:%Y/%m/%d %H:%M:%S},{v},1.5,TRADE",
    ),
    "EIA-930": (
        "America/Los_Angeles", "60min", "America/Los_Angeles",
        "Data Date,Hour Number,Local Time at End of Hour,UTC Time at End of Hour,Value (MW)",
        lambda t, v: f"{t:%m/%d/%Y},{since_midnight(t) // 60 + 1},{t + HOUR:%m/%d/%Y %I:%M:%S %p},"
        f"{utc(t + HOUR):%m/%d/%Y %I:%M:%S %p},{v}",
    ),
    "local ends": (
        "America/New_York", "60min", "America/New_York", "Local Time at End of Hour,Value",
        lambda t, v: f"{t + HOUR:%m/%d/%Y %I:%M:%S %p},{v}",
    ),
    "Renewables.ninja": (
        "UTC", "60min", None, "# Renewables.ninja\n# Units: kW\ntime,local_time,Value",
        lambda t, v: f"{t:%Y-%m-%d %H:%M},{t.tz_convert('Europe/Rome'):%Y-%m-%d %H:%M},{v}",
    ),
    "Open Power System Data": (
        "Europe/Berlin", "60min", None, "utc_timestamp,cet_cest_timestamp,Value",
        lambda t, v: f"{utc(t):%Y-%m-%dT%H:%M:%SZ},{t:%Y-%m-%dT%H:%M:%S%z},{v}",
    ),
    "offsets under a label with another": (
        "Europe/Berlin", "60min", None, 'Date (GMT+1),Value\n,"Price (EUR/MWh)"',
        lambda t, v: f"{t.isoformat(timespec='minutes')},{v}",
    ),
    "NSRDB": (
        "America/Phoenix", "60min", None,
        "Source,Location ID,City,Time Zone,Local Time Zone\nNSRDB,1,-,-7,-7\n"
        "Year,Month,Day,Hour,Minute,Value",
        lambda t, v: f"{t.year},{t.month},{t.day},{t.hour},30,{v}",
    ),
    "Nord Pool": (
        "Europe/Oslo", "60min", "Europe/Oslo", "Elspot Prices in EUR/MWh;;\n;Hours;Value",
        lambda t, v: f"{t:%d-%m-%Y};{t:%H}\xa0-\xa0{(t.hour + 1) % 24:02};{v}".replace(".", ","),
    ),
    "hours from 1 to 25": (
        "Europe/Madrid", "60min", "Europe/Madrid", "Año;Mes;Día;Hora;Value",
        lambda t, v: f"{t:%Y;%m;%d};{since_midnight(t) // 60 + 1};{v};",
    ),
    "settlement periods": (
        "Europe/London", "30min", "Europe/London", "Settlement Date,Settlement Period,Value",
        lambda t, v: f"{t:%d-%b-%y},{since_midnight(t) // 30 + 1},{v}",
    ),
    "names of zones": (
        "America/New_York", "60min", None, "Time,Value", lambda t, v: f"{t:%b %d %Y %H:%M %Z},{v}",
    ),
    "CET with summer time": (
        "Europe/Paris", "60min", None, "MTU (CET),Value", lambda t, v: f"{t:%d.%m.%Y %H:%M},{v}",
    ),
    "CET without": (
        "Africa/Algiers", "60min", None, "MTU (CET),Value", lambda t, v: f"{t:%d.%m.%Y %H:%M},{v}",
    ),
    "24:00": (
        "Asia/Tokyo", "60min", "Asia/Tokyo", "Time,Date,Value",
        lambda t, v: f"{t.hour + 1}:00,{t:%Y%m%d},{v}",
    ),
    "PVsyst": (
        "Africa/Algiers", "60min", "Europe/Zurich", "PVSYST v6.32\n\ndate;Value\n    ;W\n",
        lambda t, v: f"{t:%d/%m/%y %H:%M};{v}",
    ),
    "a zone in the preamble": (
        "Asia/Tokyo", "60min", None, "Time zone:,UTC+9\nTime,Value",
        lambda t, v: f"{t:%Y-%m-%d %H:%M},{v}",
    ),
    "a spreadsheet's days": (
        "UTC", "60min", "UTC", "Date,Value",
        lambda t, v: f"{t.timestamp() / 86400 + 25569:.5f},{v}",
    ),
    "seconds since 1970": (
        "UTC", "60min", None, "unix_seconds,Value", lambda t, v: f"{t.timestamp():.0f},{v}",
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_value_gets_its_time(name, tmp_path):
    place, step, zone, head, row = LAYOUTS[name]
    times = year_in(place, step)
    values = np.arange(len(times)) + 0.25
    lines = [head, *map(row, times, values), "", "Total"]
    (tmp_path / "t.csv").write_text("\n".join(lines), encoding="utf-8")
    found = read_hours(tmp_path / "t.csv", "Value", zone=zone)
    assert np.array_equal(found.times, times.tz_convert(None)) and np.array_equal(
        found.values, values
    )


def test_dates_in_a_workbook(tmp_path):
    times, book = pd.date_range("2023-03-01", periods=48, freq="h"), openpyxl.Workbook()
    book.active.append(["Date", "Time", "Price (ct/kWh)"])
    for number, at in enumerate(times):
        book.active.append([at.date(), at.time(), number])
    book.save(tmp_path / "t.xlsx")
    found = read_hours(tmp_path / "t.xlsx", "Price")
    assert np.array_equal(found.times, times) and found.unit == "ct/kWh"
    assert found.per_kwh().to_frame()["per kWh"].tolist() == approx(np.arange(48) / 100)


def read(tmp_path, rows, label="Value", **options):
    (tmp_path / "t.csv").write_text("\n".join([f"time,{label}", *rows]), encoding="utf-8")
    return read_hours(tmp_path / "t.csv", "Value", **options)


def day(date, hours=range(24)):
    return [f"{date} {hour:02}:00,{hour}" for hour in hours]


@pytest.mark.parametrize("dates", [("01/02/2023", "02/02/2023"), ("02/01/2023", "02/02/2023")])
def test_day_and_month_are_told_from_the_run_of_days(dates, tmp_path):
    assert read(tmp_path, day(dates[0]) + day(dates[1])).times[0] == np.datetime64("2023-02-01")


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (day("01/02/2023"), {}, "whether the day or the month comes first"),
        (day("2023-02-28") + day("2023-02-30"), {}, "A26: there is no such date"),
        ([*day("2023-02-01"), "2023-02-01 05:00,9"], {}, "February 2023 05:00 twice, with 5 and 9"),
        ([*day("2023-02-01"), "noon,1", *day("2023-02-02")], {}, "A26: 'noon' is not a time"),
        ([*day("2023-02-01"), "2023-02-02 00:00,high"], {}, "B26: 'high' is not a number"),
        (day("2023-02-01", [*range(8), *range(15, 24)]), {}, "from 1 February 2023 08:00 to"),
        (day("2023-02-01", range(0, 24, 3)), {}, "a value every 3 hours"),
        (["1,5", "2,6"], {}, "no times that can be read"),
        (day("2023-02-01"), {"zone": "Mars/Olympus"}, "is not a time zone"),
        (day("2023-02-01"), {"year": 23}, "year is 23"),
        (day("2023-02-01"), {"unit": "apples"}, "unit is 'apples'"),
    ],
)
def test_what_cannot_be_known_is_refused(rows, options, message, tmp_path):
    with pytest.raises(x.InputError, match=message):
        np.asarray(read(tmp_path, rows, **options))


def test_a_short_gap_is_filled_and_named(tmp_path):
    rows = day("2023-02-01", [*range(8), *range(10, 24)]) + day("2023-02-02") * 2
    with pytest.warns(UserWarning, match="lacks 2 hours from 1 February 2023 08:00"):
        assert read(tmp_path, rows).values.tolist() == [*range(24)] * 2


def test_power_and_energy_differ_when_the_step_changes(tmp_path):
    quarters = pd.date_range("2023-02-02", periods=96, freq="15min")
    rows = [f"2023-02-01 {hour}:00,1" for hour in range(24)] + [f"{at},1" for at in quarters]
    prices = pd.Series([10.0] * 24 + [60.0] * 24, pd.date_range("2023-02-01", periods=48, freq="h"))
    assert x.capture_price(prices, read(tmp_path, rows, "Value (MW)")) == approx((10 + 60) / 2)
    assert x.capture_price(prices, read(tmp_path, rows, unit="MWh")) == approx((10 + 4 * 60) / 5)
    with pytest.raises(x.InputError, match="whether it is a power"):
        x.capture_price(prices, read(tmp_path, rows))


def test_a_typical_year_is_on_standard_time_and_gets_a_leap_day(tmp_path):
    days = pd.date_range("2023-01-01", "2023-12-31")
    rows = [f"{at:%b %d} {hour}:00,{int(hour == 12)}" for at in days for hour in range(24)]
    prices, expected = noon_in_berlin()
    assert x.capture_price(prices, read(tmp_path, rows, zone="Europe/Berlin")) == approx(expected)


def noon_in_berlin():
    """Prices for 2024, and their mean at noon on standard time."""
    times = pd.date_range("2024-01-01", periods=8784, freq="h", tz="Europe/Berlin")
    prices = pd.Series(np.arange(8784.0) ** 2, times)
    return prices, prices[utc(times).hour == 11].mean()


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("Date (MM/DD/YYYY),Time (HH:MM)", "{0:%m/%d}/{1},{3:02}:00"),
        ("time(UTC)", "{1}{0:%m%d}:{4:02}00"),
    ],
    ids=["TMY3", "PVGIS"],
)
def test_a_typical_year_of_months_from_several(head, row, tmp_path):
    lines = [f"{head},Value"] + [
        row.format(at, 2005 + at.month % 5, hour, hour + 1, (hour - 1) % 24) + f",{int(hour == 12)}"
        for at in pd.date_range("2023-01-01", "2023-12-31")
        for hour in range(24)
    ]
    (tmp_path / "t.csv").write_text("\n".join(lines), encoding="utf-8")
    prices, expected = noon_in_berlin()
    output = read_hours(tmp_path / "t.csv", "Value", zone="Europe/Berlin")
    assert x.capture_price(prices, output) == approx(expected)


@pytest.mark.parametrize(("year", "doubt"), [(2024, "keep standard time"), (2019, "another year")])
def test_output_that_knows_no_summer_time(year, doubt, tmp_path):
    days = pd.date_range(f"{year}-01-01", f"{year}-12-31")
    rows = [f"{at:%Y-%m-%d} {hour}:00,{int(hour == 12)}" for at in days for hour in range(24)]
    prices, expected = noon_in_berlin()
    with pytest.warns(UserWarning) as caught:
        found = x.capture_price(prices, read(tmp_path, rows, zone="Europe/Berlin"))
    assert found == approx(expected) and doubt in str(caught[-1].message)


def test_a_price_without_a_unit_is_not_converted(tmp_path):
    with pytest.raises(x.InputError, match="unit='EUR/MWh'"):
        read(tmp_path, day("2023-02-01")).per_kwh()
    assert read(tmp_path, day("2023-02-01"), unit="EUR/MWh").per_kwh().values[5] == approx(0.005)
