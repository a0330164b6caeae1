"""firm-power.xlsx beside the engine, the reference mixes and sums done apart."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support.data import ROOT, shared
from support.firm_cases import reference_mixes
from support.office import Values
from support.retyping import retyped

import xl_lcoe as x
from xl_lcoe.editing.best_sizes import cheapest_mix
from xl_lcoe.editing.fill import set_inputs
from xl_lcoe.editing.setting import Setter
from xl_lcoe.xlsx.package import Package

BOOK = ROOT / "workbooks" / "firm-power.xlsx"
PLANTS = ("solar", "wind", "other")
RESULTS = [
    "firm_lcoe_per_kwh",
    "served",
    "spilled",
    "is_enough",
    "check_status",
    "example_note",
    "input_doubts",
]


def inputs_of(arguments):
    """The arguments of `firm_lcoe`, under the template's names."""
    inputs = {k: v for k, v in arguments.items() if k not in ("lcoes", "output", "load")}
    for plant, lcoe, hours in zip(PLANTS, arguments["lcoes"], arguments["output"].T, strict=True):
        inputs |= {f"{plant}_lcoe": lcoe, f"{plant}_output": hours.tolist()}
    return inputs | ({} if arguments["load"] is None else {"load": arguments["load"].tolist()})


def best_for(inputs, book=BOOK):
    setter = Setter(Package.open(book))
    set_inputs(setter, list(inputs.items()))
    sizes, warnings = cheapest_mix(setter)
    return dict(sizes), warnings


def test_libreoffice_gets_pypsas_cost_and_the_engines_shares_at_the_best_sizes(office):
    mixes = list(reference_mixes())
    chosen = [mixes[5], mixes[7]]  # three plants; and a load with a shape and a backup price
    cases = [inputs_of(arguments) for arguments, _ in chosen]
    cases = [inputs | best_for(inputs)[0] for inputs in cases]
    lives = retyped(office, BOOK, cases, RESULTS)
    for (arguments, row), (live, _) in zip(chosen, lives, strict=True):
        mix = x.firm_mix(**arguments)
        assert live["firm_lcoe_per_kwh"] == approx(float(row["firm_lcoe"]), rel=1e-5)
        assert [live[name] for name in ("firm_lcoe_per_kwh", "served", "spilled")] == approx(
            [mix.firm_lcoe, mix.served, mix.spilled], rel=1e-8
        )
        assert (live["is_enough"], live["check_status"]) == ("Yes", "All checks pass")
        assert not live["example_note"] and not live["input_doubts"]


def test_typed_sizes_in_a_leap_year_and_then_a_plant_that_lacks_the_day(office):
    """Each day, the sun gives 300 MW for 12 hours, and the store 600 of the night's 1,200 MWh."""
    typed = {
        "solar_output": ([0] * 6 + [7] * 12 + [0] * 6) * 366, "solar_mw": 300, "wind_mw": 0,
        "store_mw": 80, "store_mwh": 600, "efficiency": 0.75, "discount_rate": 0,
    }  # fmt: skip
    first, second = retyped(office, BOOK, [typed, typed | {"wind_mw": 1}], RESULTS, ["Support"])
    good, bad = first.values, second.values
    store = (250 / 20 + 10) * 80 + 150 / 20 * 600
    assert good["firm_lcoe_per_kwh"] == approx((0.05 * 3600 + store / 366) / 1800)
    assert (good["served"], good["is_enough"]) == (approx(0.75), "No")
    assert good["spilled"] == approx((2400 - 600 / 0.75) / 3600)
    week = {
        label: sum(first.column("Support", label, beside="Hour of the year")[:168]) / 7
        for label in ("From the plants", "From the store", "Unserved", "Into the store", "Spilled")
    }
    assert list(week.values()) == approx([1200, 600, 600, 800, 1600])
    assert "Wind needs a number in each of 8,784 hours" in bad["check_status"]
    assert bad["firm_lcoe_per_kwh"] == "#N/A"
    assert "another's are invented" in bad["input_doubts"]


def test_exports_are_loaded_and_sized_in_one_fill(run, out):
    """The expected cost is the engine's on hourly sums that pandas makes of the quarter-hours."""
    smard, labels = shared("hours/smard_output_2024.csv"), ("Photovoltaik", "Wind Onshore")
    loads = ("--load", "solar_output", smard, labels[0], "--load", "wind_output", smard, labels[1])
    status, said, errors = run("fill", BOOK, *loads, "--best-sizes", "--strict", "-o", out)
    assert (status, errors) == (0, "") and "row by row" not in said
    table = pd.read_csv(smard, sep=";", decimal=",", thousands=".")
    steps = np.column_stack([table.filter(like=label).iloc[:, 0] for label in labels])
    hours = steps.reshape(8784, 4, 2).sum(axis=1)
    saved = Values(out)
    cost = x.firm_lcoe([0.05, 0.06], hours, 0.9, 250, 150, 0.88, 0.07, 20, 10)
    assert saved["firm_lcoe_per_kwh"] == approx(cost, rel=1e-7)
    assert "on the finer steps, the cost is a little higher" in saved["hours_shown"]


def test_the_example_says_that_it_is_invented():
    saved = Setter(Package.open(BOOK))
    assert saved.values("example_note") == ["Invented hours: this is no real site."]
    assert saved.values("is_enough") == ["Yes"]


def test_invented_hours_get_no_size_beside_real_ones():
    sizes, warnings = best_for({"solar_output": [0, 1] * 4380, "reliability": 0.5})
    assert warnings == ["wind_mw is set to 0, as its hours are invented and others not"]
    assert sizes == approx(dict.fromkeys(sizes, 0) | {"solar_mw": 100})


@pytest.mark.parametrize(
    "inputs, reason",
    [
        ({"solar_output": [1, 2, 3]}, "solar_output must have a number for each hour of a year"),
        ({"solar_lcoe": None, "wind_lcoe": None}, "no plant has both an LCOE and hours"),
        ({"solar_output": [1] * 8784, "wind_output": [2] * 8760}, "only some plants have a leap"),
        ({"life": None}, "life is blank"),
    ],
)
def test_best_sizes_are_refused_with_the_cause(inputs, reason):
    with pytest.raises(x.InputError, match=reason):
        best_for(inputs)


def test_best_sizes_are_for_this_template_alone():
    with pytest.raises(x.InputError, match="is for the template firm-power"):
        best_for({}, BOOK.with_name("storage-cost.xlsx"))
