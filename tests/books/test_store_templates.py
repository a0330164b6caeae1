"""The templates for storage, hydrogen and market value, as LibreOffice recalculates them."""

import calendar

import numpy as np
import pytest
from pytest import approx
from support import stores
from support.data import ROOT, reference
from support.office import Values
from support.retyping import retyped

import xl_lcoe as x

STORAGE, HYDROGEN, VALUE = (
    ROOT / "workbooks" / f"{name}.xlsx"
    for name in ("storage-cost", "hydrogen-cost", "market-value")
)


def test_storage(office):
    stores_apart = [stores.random_store(seed) for seed in range(6)]
    cases = [*map(stores.inputs, stores.SAM), *stores_apart]
    right = [*(row["sam_lcos"] for row in stores.SAM), *map(stores.lcos, stores_apart)]
    names = ["lcos_per_kwh", "check_status", "spread_per_kwh", "Duration!C9"]
    results = retyped(office, STORAGE, cases, names)
    for case, lcos, (found, _) in zip(cases, right, results, strict=True):
        assert found["check_status"] == "All checks pass"
        assert found["lcos_per_kwh"] == approx(lcos, abs=1e-8)
        assert found["spread_per_kwh"] == approx(lcos - case["charging_price"], abs=1e-8)
        other = case | {"hours": 2, "cycles": 200}
        assert found["Duration!C9"] == approx(1000 * stores.lcos(other))


def test_hydrogen(office):
    plants_apart = [stores.random_electrolyser(seed) for seed in range(8)]
    cases = [*map(stores.inputs, stores.H2A), *plants_apart]
    right = [*(row["pyh2a_lcoh"] for row in stores.H2A), *map(stores.lcoh, plants_apart)]
    names = ["lcoh_per_kg", "check_status", "lcoh_per_mwh", "Running hours!C9"]
    results = retyped(office, HYDROGEN, cases, names)
    for case, lcoh, (found, _) in zip(cases, right, results, strict=True):
        assert found["check_status"] == "All checks pass"
        assert found["lcoh_per_kg"] == approx(lcoh, abs=1e-7)
        assert found["lcoh_per_mwh"] == approx(lcoh / 0.03333)
        other = case | {"capacity_factor": 3000 / 8760, "electricity_price": 0.02}
        assert found["Running hours!C9"] == approx(stores.lcoh(other))


def test_the_credit_is_a_component_of_the_lcoh(office):
    right = stores.LCOH_BY_CREDIT
    cases = [stores.ELECTROLYSER | {"credit": credit} for credit in right]
    without, credited = retyped(office, HYDROGEN, cases, ["lcoh_per_kg"], ["Hydrogen"])
    found = [without.values["lcoh_per_kg"], credited.values["lcoh_per_kg"]]
    assert found == approx([*right.values()], abs=5e-7)
    labels = credited.column("Hydrogen", "Component", beside="By mass")
    amounts = credited.column("Hydrogen", "By mass", beside="Component")
    assert amounts[labels.index("Production credit")] == approx(right[3] - right[0], abs=1e-6)


def test_a_store_with_no_time_to_charge_is_doubted(office):
    cases = [
        {"hours": 10, "cycles": 600},
        {"hours": 12, "cycles": 365, "efficiency": 1, "depth": 1},
    ]
    (busy, _), (full, _) = retyped(office, STORAGE, cases, ["input_doubts", "check_status"])
    assert busy["input_doubts"].startswith("Doubt: Charging and discharging take more than")
    assert busy["check_status"] == "All checks pass" and not full["input_doubts"]


def test_germany_loaded_from_its_file(run, office, out):
    path = reference("germany_2025.csv")
    loads = ["--load", "prices", path, "price_eur_mwh", "--load", "output", path, "solar"]
    assert Values(VALUE)["example_note"].startswith("Generated")
    assert run("fill", VALUE, *loads, "--set", "lcoe_per_mwh=47", "-o", out)[::2] == (0, "")
    prices, solar, wind = map(np.array, stores.germany())
    figures = "mean_price", "capture_price", "value_factor", "curtailed_price"
    others = "negative_share", "covered", "covered_curtailed", "day_output", "example_note"
    cases = [{}, {"output": wind.tolist()}]
    (live, _), (onshore, _) = retyped(office, out, cases, [*figures, *others])
    for found in Values(out), live:
        assert [found[name] for name in figures] == approx(
            [89.321912, 46.109635, 0.516219, 65.089144], abs=1e-6
        )
        assert found["negative_share"] == approx(solar[prices < 0].sum() / solar.sum())
        assert (found["covered"], found["covered_curtailed"]) == ("No", "Yes")
        assert found["day_output"] == approx(solar.reshape(-1, 24).mean(axis=0))
        assert not found["example_note"]
    assert (onshore["capture_price"], onshore["value_factor"]) == approx(
        (77.311891, 0.865542), abs=1e-6
    )


def test_a_leap_year_and_a_missing_hour(out):
    months = [m for m in range(1, 13) for _ in range(24 * calendar.monthrange(2024, m)[1])]
    x.fill_workbook(VALUE, {"prices": [10 * m for m in months], "output": [1] * 8784}, out)
    assert Values(out)["monthly_capture_prices"] == approx(list(range(10, 121, 10)))
    with pytest.raises(x.InputError, match="row 107 of the sheet Hours lacks one"):
        x.fill_workbook(out, {"prices": [5] * 100 + [None] + [5] * 8683}, out)


def load(run, tmp_path, text, label="cost"):
    (tmp_path / "t.csv").write_text(text, encoding="utf-8")
    options = "--set", "cumulative=1;2;4", "-o", tmp_path / "out.xlsx"
    return run(
        "fill",
        ROOT / "workbooks/learning-curve.xlsx",
        "--load",
        "cost",
        tmp_path / "t.csv",
        label,
        *options,
    )


@pytest.mark.parametrize(
    "text",
    [
        'Prices\nyear,cost\n1,"1,200.5"\n2,$900\n3,700\n\n',
        "Jahr;Cost [€/MWh]\n1;1.200,5\n2;900\n3;700\n",
        "year\tcost\n\t$/kW\n1\t1200.5\n2\t900\n3\t700\n",
        "cost\n1200.5\n900\n700\n",
    ],
)
def test_a_column_is_read_as_people_save_it(text, run, tmp_path, out):
    assert load(run, tmp_path, text)[::2] == (0, "")
    assert Values(out)["cost"][:4] == [1200.5, 900, 700, None]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,cost\n1,5\n2,\n3,4\n", "B3: it is blank"),
        ("year,cost\n1,5\n2,4\n3,\n", "B4: it is blank"),
        ("year,cost\n1,5\n2,n/e\n3,4\n", "B3: 'n/e' is not a number"),
        ("year;cost\n1;1.200\n2;900\n3;700\n", "give --decimal"),
        ("year,cost\n1,5\n2,4,5\n3,4\n", "more cells than there are labels"),
        ("year,price\n1,5\n", "has no column 'cost'"),
        ("cost a,cost b\n1,5\n", "several columns"),
    ],
)
def test_a_column_that_cannot_be_trusted_is_refused(text, message, run, tmp_path, out):
    status, _, errors = load(run, tmp_path, text)
    assert status == 1 and message in errors and not out.exists()


def test_prices_in_cents_are_converted(run, tmp_path, out):
    (tmp_path / "t.csv").write_text("h;Preis (ct/kWh)\n" + "1;8,25\n" * 8760)
    assert run("fill", VALUE, "--load", "prices", tmp_path / "t.csv", "Preis", "-o", out)[0] == 0
    assert Values(out)["mean_price"] == approx(82.5)
