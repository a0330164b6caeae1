"""Short series, each with one peculiarity, whose right times and values can be seen at a glance."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import xl_lcoe as x
from xl_lcoe.engine.times.matching import match
from xl_lcoe.engine.times.timed import Timed
from xl_lcoe.inputs.hours.one_column import find_column

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
DAY = pd.date_range("2023-02-01", periods=24, freq="h")
QUARTERS = pd.date_range("2023-02-01", periods=96, freq="15min")
SPRING = pd.date_range("2023-03-25", periods=71, freq="h", tz="Europe/Berlin")


@pytest.fixture
def read(tmp_path):
    """Read stamps that have the values 0, 1, 2 and so on."""

    def series(stamps, head="time,Value", **options):
        rows = [f"{stamp},{number}" for number, stamp in enumerate(stamps)]
        (tmp_path / "t.csv").write_text("\n".join([head, *rows]), encoding="utf-8")
        return x.read_hours(tmp_path / "t.csv", "Value", **options)

    return series


def in_utc(times):
    return times.tz_convert(None)


def timed(times, values, **more):
    stamps = np.asarray(times, dtype="datetime64[m]").astype(np.int64)
    return Timed("series", stamps, np.asarray(values, dtype=float), **more)


def test_offsets_that_are_0_in_winter_count_in_summer(read):
    london = SPRING.tz_convert("Europe/London")
    assert np.array_equal(read(at.isoformat() for at in london).times, in_utc(london))


def test_times_without_a_zone_come_back_as_they_were_written(read):
    written = SPRING.tz_localize(None)
    found = read(written)
    assert np.array_equal(found.times, written)
    assert "in times without a zone with summer time" in found.note


def test_the_note_of_one_series_speaks_of_no_other(read):
    assert read(DAY).note == (
        "1 February 2023 to 1 February 2023, in times without a zone; steps of 60 minutes."
    )


def test_energy_in_quarter_hours_stays_the_energy_of_each(read):
    assert read(QUARTERS, "time,Value (MWh)").values == approx(np.arange(96))


def test_prices_per_kwh_are_not_converted_again(read):
    assert read(DAY, unit="EUR/MWh").per_kwh().per_kwh().values == approx(np.arange(24) / 1000)


def test_quarter_hours_as_unix_times(read):
    seconds = (QUARTERS - pd.Timestamp("1970-01-01")) // pd.Timedelta(seconds=1)
    assert np.array_equal(read(seconds).times, QUARTERS)


def test_hours_without_minutes(read):
    assert np.array_equal(read(f"{at:%Y-%m-%d %I %p}" for at in DAY).times, DAY)


def test_a_reading_at_ten_past_stands_for_its_hour(read):
    assert np.array_equal(read(DAY + pd.Timedelta(minutes=10)).times, DAY)


def test_the_newest_row_may_come_first(read):
    assert read(DAY[::-1]).values.tolist() == list(range(23, -1, -1))


@pytest.mark.parametrize("hours_ahead", [-7, 0.5])
def test_a_weather_file_states_its_zone(hours_ahead, read):
    head = f"Source,Location ID,Time Zone\nNSRDB,1,{hours_ahead}\ntime,Value"
    assert np.array_equal(read(DAY, head).times, DAY - pd.Timedelta(hours=hours_ahead))


def test_a_zone_in_the_line_above_the_labels(read):
    found = read(DAY, "Time zone: UTC+3\ntime,Value")
    assert np.array_equal(found.times, DAY - pd.Timedelta(hours=3))


def test_series_that_were_read_for_different_years_are_refused(read):
    with pytest.raises(x.InputError, match="read for 2022 and 2023: choose one year"):
        x.capture_price(read(DAY, year=2023), read(DAY, year=2022))


def test_twelve_months_from_october_are_put_in_the_calendars_order():
    times = pd.date_range("2022-10-01", periods=8760, freq="h")
    matched = match({"prices": timed(times, times.month)}, whole_year=True)
    months = pd.date_range("2023-01-01", periods=8760, freq="h").month
    assert matched.values["prices"].tolist() == months.tolist()
    assert pd.to_datetime(matched.times, unit="m").month.tolist() == months.tolist()


@pytest.mark.parametrize(("hours_late", "lacking"), [(2, slice(0, 2)), (-2, slice(-2, None))])
def test_a_year_that_is_a_little_out_takes_those_hours_from_its_other_end(hours_late, lacking):
    times = pd.date_range("2023-01-01", periods=8760, freq="h")
    shifted = times + pd.Timedelta(hours=hours_late)
    matched = match({"prices": timed(times, times.hour), "output": timed(shifted, shifted.hour)})
    assert matched.values["output"][lacking].tolist() == times.hour[lacking].tolist()
    assert "filled from the same time of day at its other end" in matched.note


@pytest.mark.parametrize(("year", "says_so"), [(2023, False), (2024, True)])
def test_the_note_says_where_a_typical_year_was_given_a_leap_day(year, says_so):
    dated = pd.date_range(f"{year}-02-27", periods=4 * 24, freq="h")
    typical = pd.date_range("2000-01-01", "2001-01-01", freq="h", inclusive="left")
    typical = typical[(typical.month != 2) | (typical.day != 29)]
    output = timed(typical, typical.hour, is_typical=True)
    note = match({"prices": timed(dated, dated.hour), "output": output}).note
    assert "output: a typical year, steps of 60 minutes" in note
    assert ("with 28 February again for the 29th" in note) == says_so


def test_prices_in_a_frame_must_be_one_column():
    prices = pd.DataFrame({"price": np.arange(24.0)}, DAY)
    output = pd.Series(1.0, QUARTERS)
    assert x.capture_price(prices, output) == approx(11.5)
    with pytest.raises(x.InputError, match="prices has 2 columns: must be one"):
        x.capture_price(prices.assign(other=1), output)


def test_a_series_without_times_is_paired_by_position_unless_the_rows_were_moved(read):
    output = pd.Series([0] * 23 + [1], range(100, 124))
    assert x.capture_price(read(DAY), output) == approx(23)
    with pytest.raises(x.InputError, match="output has no times, so it cannot be matched"):
        x.capture_price(read([*DAY[12:], *DAY[:12]]), output)


def test_a_column_without_times_ends_at_its_last_number(tmp_path):
    (tmp_path / "t.csv").write_text("Year,Cost\n1,5\n2,6\n,\n,\n")
    assert find_column(tmp_path / "t.csv", "Cost").all(None) == [5, 6]
    with pytest.raises(x.InputError, match=r"no column 'Cots'\. Did you mean '?Cost"):
        (tmp_path / "t.csv").write_text("Our costs\nYear,Cost\n1,5\n")
        find_column(tmp_path / "t.csv", "Cots")


def test_a_load_with_other_labels_than_times_is_paired_by_position():
    """The load is only in the hours with sun, so no store is needed."""
    sun = pd.Series(np.arange(24) % 2, DAY, dtype=float)
    load = pd.Series(sun.to_numpy(), range(100, 124))
    with pytest.warns(UserWarning, match="which is not a year"):
        cost = x.firm_lcoe([0.04], {"sun": sun}, 1, 250, 150, 0.8, 0, 20, load=load)
    assert cost == approx(0.04)


def test_offsets_that_follow_no_known_rule_are_shown_on_the_least_of_them(read):
    ahead = ["+03:00"] * 12 + ["+04:00"] * 12
    found = read(
        at.tz_convert(zone).isoformat()
        for at, zone in zip(DAY.tz_localize("UTC"), ahead, strict=True)
    )
    assert np.array_equal(found.times, DAY) and "in UTC+03:00 time" in found.note


def test_a_zone_in_the_label_of_another_column_is_not_the_zone_of_the_times(read):
    found = read((f"{at},x" for at in DAY), "time,Remark on time zone: UTC+3 is wrong,Value")
    assert np.array_equal(found.times, DAY)
