"""The templates for storage, hydrogen and market value, as LibreOffice recalculates them."""

import calendar

import numpy as np
import pytest
from pytest import approx
from support import stores
from support.data import ROOT, reference
from support.office import Values

import xl_lcoe as x

STORAGE, HYDROGEN, VALUE = (
    ROOT / "workbooks" / f"{name}.xlsx"
    for name in ("storage-cost", "hydrogen-cost", "market-value")
)


def test_storage(office, tmp_path):
    cases = [*map(stores.inputs, stores.SAM), *map(stores.random_store, range(6))]
    right = [*(row["sam_lcos"] for row in stores.SAM), *map(stores.lcos, cases[18:])]
    for case, lcos, found in zip(
        cases, right, office.recalculate(STORAGE, cases, tmp_path), strict=True
    ):
        assert (found["lcos_per_kwh"], found["check_status"]) == (
            approx(lcos, abs=1e-8),
            "All checks pass",
        )
        assert found["spread_per_kwh"] == approx(lcos - case["charging_price"], abs=1e-8)
        assert found["Duration!C9"] == approx(
            1000 * stores.lcos(case | {"hours": 2, "cycles": 200})
        )


def test_hydrogen(office, tmp_path):
    cases = [*map(stores.inputs, stores.H2A), *map(stores.random_electrolyser, range(8))]
    right = [*(row["pyh2a_lcoh"] for row in stores.H2A), *map(stores.lcoh, cases[30:])]
    for case, lcoh, found in zip(
        cases, right, office.recalculate(HYDROGEN, cases, tmp_path), strict=True
    ):
        assert (found["lcoh_per_kg"], found["check_status"]) == (
            approx(lcoh, abs=1e-7),
            "All checks pass",
        )
        assert found["lcoh_per_mwh"] == approx(lcoh / 0.03333)
        other = case | {"capacity_factor": 3000 / 8760, "electricity_price": 0.02}
        assert found["Running hours!C9"] == approx(stores.lcoh(other))


def test_the_credit_is_a_component_of_the_lcoh(office, tmp_path):
    cases = [stores.ELECTROLYSER | {"credit": credit} for credit in stores.LCOH_BY_CREDIT]
    without, credited = office.recalculate(HYDROGEN, cases, tmp_path)
    right = stores.LCOH_BY_CREDIT
    assert [without["lcoh_per_kg"], credited["lcoh_per_kg"]] == approx([*right.values()], abs=5e-7)
    parts = dict(
        zip(
            *(credited.column("Hydrogen", label) for label in ("Component", "By mass")), strict=True
        )
    )
    assert parts["Production credit"] == approx(right[3] - right[0], abs=1e-6)


def test_a_store_with_no_time_to_charge_is_doubted(office, tmp_path):
    cases = [
        {"hours": 10, "cycles": 600},
        {"hours": 12, "cycles": 365, "efficiency": 1, "depth": 1},
    ]
    busy, full = office.recalculate(STORAGE, cases, tmp_path)
    assert busy["input_doubts"].startswith("Doubt: Charging and discharging take more than")
    assert busy["check_status"] == "All checks pass" and not full["input_doubts"]


def test_germany_loaded_from_its_file(run, office, tmp_path, out):
    path = reference("germany_2025.csv")
    loads = ["--load", "prices", path, "price_eur_mwh", "--load", "output", path, "solar"]
    assert Values(VALUE)["example_note"].startswith("Generated")
    assert run("fill", VALUE, *loads, "--set", "lcoe_per_mwh=47", "-o", out)[::2] == (0, "")
    prices, solar, wind = map(np.array, stores.germany())
    live, onshore = office.recalculate(out, [{}, {"output": wind.tolist()}], tmp_path)
    for found in Values(out), live:
        names = "mean_price", "capture_price", "value_factor", "curtailed_price"
        assert [found[name] for name in names] == approx(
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
