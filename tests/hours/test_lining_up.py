"""However a series is written, and whatever holds it, its hours meet the same prices."""

from datetime import timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from pytest import approx

import xl_lcoe as x
from xl_lcoe.inputs.hours.reading import read_hours

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
ZONES = [
    *("UTC", "Europe/Berlin", "Europe/Dublin", "America/Los_Angeles", "America/St_Johns"),
    *("Asia/Kolkata", "Asia/Kathmandu", "Australia/Sydney", "Australia/Lord_Howe", "Africa/Cairo"),
]
# Ten days from each hold the changes of those clocks, a leap day or a New Year.
STARTS = ["02-24", "03-05", "03-29", "04-22", "09-30", "10-25", "12-27"]
BARE = ["%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M %p"]


def hours(start="2024-03-29", count=240, step="60min"):
    return pd.date_range(start, periods=count, freq=step, tz="UTC")


@seed(23)
@settings(max_examples=150, deadline=None, database=None)
@given(
    start=st.sampled_from(STARTS),
    zone=st.sampled_from(ZONES),
    steps=st.tuples(*[st.sampled_from([15, 30, 60])] * 2),
    order=st.sampled_from(["oldest first", "newest first", "shuffled"]),
    spelling=st.sampled_from(["%Y-%m-%dT%H:%M%z", *BARE]),
    label=st.sampled_from(["start", "end"]),
    unit=st.sampled_from(["EUR/MWh", "MW", "MWh"]),
    draws=st.integers(0, 999),
)
def test_any_zone_step_and_order(
    tmp_path_factory, start, zone, steps, order, spelling, label, unit, draws
):
    random = np.random.default_rng(draws)
    times = hours(f"2024-{start}")
    prices, output = random.integers(-50, 300, 240), random.integers(0, 90, 240)
    rows = []
    values = prices if unit == "EUR/MWh" else output
    for number, (hour, value) in enumerate(zip(times.to_pydatetime(), values, strict=True)):
        step = steps[0] if number < 120 else steps[1]
        amount = value * step / 60 if unit == "MWh" else value
        for past in range(0, 60, step):
            at = hour + timedelta(minutes=past + step if label == "end" else past)
            rows.append(f"{at.astimezone(ZoneInfo(zone)):{spelling}},{amount}")
    if order == "shuffled" and spelling not in BARE:  # only order tells a bare hour from its twin
        random.shuffle(rows)
    elif order != "oldest first":
        rows.reverse()
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text("\n".join([f"{label},value ({unit})", *rows]), encoding="utf-8")
    written = read_hours(path, "value", zone=zone if spelling in BARE else None)
    if unit == "EUR/MWh":
        found = x.capture_price(written, pd.Series(output, times))
    else:
        found = x.capture_price(pd.Series(prices, times), written)
    assert found == approx(prices @ output / output.sum(), rel=1e-12)


def test_pandas_objects_of_other_steps_and_zones():
    prices = pd.Series([10, 20, 30, 40, 50, 60, 70, 80], hours(count=8, step="15min"))
    early = pd.Series([1, 0], hours(count=2).tz_convert("Asia/Tokyo"))
    plants = {"early": early, "late": 1 - early}
    assert x.capture_price(prices, early) == approx(25)
    for output in plants, list(plants.values()), pd.DataFrame(plants):
        assert x.capture_price(prices, output) == approx([25, 65])
    with pytest.raises(x.InputError, match="tz_localize"):
        x.capture_price(prices, early.tz_localize(None))
    with pytest.raises(x.InputError, match="has nothing from 29 March 2024"):
        x.capture_price(prices, early.shift(400, "D"))


def test_the_same_times_need_not_be_even():
    times = pd.to_datetime(["2024-01-01", "2024-02-01", "2024-06-01"])
    prices, output = pd.Series([10, 20, 60], times), pd.Series([1, 0, 3], times)
    assert x.capture_price(prices, output[::-1]) == approx(190 / 4)


def test_the_times_give_the_step():
    prices = pd.Series(np.tile([0.0, 0.1], 48), hours(count=96, step="15min"))
    with pytest.warns(UserWarning):  # a day is no year
        expected = x.arbitrage(prices.to_numpy(), 2, 0.9, step_hours=0.25)
    with pytest.warns(UserWarning):
        assert x.arbitrage(prices[::-1], 2, 0.9) == approx(expected)
    with pytest.raises(x.InputError, match=r"step_hours is 1, but the times give 0\.25"):
        x.arbitrage(prices, 2, 0.9, step_hours=1)
