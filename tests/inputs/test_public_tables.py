"""Public cost tables, and small ones in their shapes, against results worked out apart."""

import csv
import re

import pytest
from pytest import approx
from support.data import DATA, rows_of, shared
from support.office import Values
from support.reports import annuity_lcoe

USUAL = ["--default", "discount_rate=7%", "--default", "capacity_factor=50%"]
FUEL = ["--default", "fuel_price=3.5 $/MMBtu"]


def small(number):
    return sorted((DATA / "tables").glob(f"{number:02}_*"))


def real(name):
    return shared(f"tables/real/{name}")


def near(*values):
    return approx(values if values[1:] else values[0], abs=5e-7)


@pytest.mark.parametrize(
    ("number", "options", "right"),
    [
        (4, [], [0.075165, 0.132209]),
        (5, [], [0.069665, 0.050808]),
        (6, [], [4.384432, 2.530961]),
        (9, ["--default", "life=30"], [0.025270, 0.021359]),
        (11, [], [0.036119]),
        (12, ["--default", "discount_rate=5%"], [0.032374, 0.024630, 0.037973, 0.026844]),
        (13, [], [0.065044]),
        (17, ["--default", "capacity_factor=0.4"], [0.028999]),
        (18, [], [0.047135]),
    ],
)
def test_tables_that_raise_no_doubt(number, options, right, report):
    assert small(number)
    for path in small(number):
        found = report(path, *options)
        assert found.lcoes == approx(right, abs=5e-7) and not found.doubts
        assert len(found.by_name) == len(right)


@pytest.mark.parametrize(
    ("number", "right"),
    [
        (1, [0.060013, 0.062495, 0.090777]),
        (2, [0.047286, 0.061695]),
        (3, [0.080974, 0.046917]),
        (14, [0.054193, 0.046332]),
    ],
)
def test_one_question_is_settled_either_way(number, right, report):
    [path] = small(number)
    likely, as_read = report(path).answers()
    found = report(path, *likely)
    assert found.lcoes == approx(right, abs=5e-7) and not found.doubts
    insisted = report(path, *as_read)
    assert insisted.status == 0 and not insisted.answers() and max(insisted.lcoes) > 4


def test_plants_of_one_name_are_told_apart_and_compared_with_the_tables_lcoe(report):
    [path] = small(1)
    found = report(path, *report(path).answers()[0])
    assert list(found.by_name) == ["Solar", "Gas (North)", "Gas (South)"]
    assert "'LCOE' (per MWh) agrees with ours for 3 of 3 plants" in found.errors


@pytest.mark.parametrize(
    ("number", "rate", "factors", "right"),
    [
        (7, "7%", "name,cf\ngas_unit,0.55\nwind_unit,0.35", [0.059139, 0.055102]),
        (8, "7%", "technology,cf\natom,0.85\nbreeze,0.35", [0.040899, 0.109378]),
        (
            10,
            "5%",
            "name,cf\nWindpark Land,0.28\nSolarpark,0.11",
            [0.063806, 0.054767, 0.067959, 0.047015],
        ),
    ],
)
def test_tables_with_no_rate_or_output(number, rate, factors, right, report, tmp_path):
    [path] = small(number)
    assert "--default discount_rate=" in report(path).errors
    (tmp_path / "cf.csv").write_text(factors)
    found = report(path, "--default", f"discount_rate={rate}", "--with", tmp_path / "cf.csv")
    assert found.lcoes == approx(right, abs=5e-7) and not found.doubts


def test_what_was_assumed_is_said(report):
    found = report(*small(15), "--default", "capacity_factor=0.6", *FUEL)
    assert found.lcoes == [near(0.043111)] and "is a yearly capital cost" in found.doubts
    found = report(*small(16))
    assert found.lcoes == near(0.058476, 0.059012) and "a dash is taken as nil" in found.doubts
    assert "CRF" not in report(*small(17)).errors


def test_pypsa(report, run, tmp_path):
    path, options = real("pypsa_costs_2030.csv"), [*USUAL, "--skip-bad-rows"]
    found = report(path, *options)
    plants = [found.by_name[name] for name in ("onwind", "solar-utility", "nuclear", "coal")]
    assert plants == near(0.031097, 0.010990, 0.243706, 0.122867)
    oil = annuity_lcoe(458.1805, fixed=458.1805 * 0.02463, variable=0.0080148 + 0.0436295 / 0.35)
    assert found.by_name["oil"] == approx(oil)
    assert "CCGT" in next(line for line in found.doubts.splitlines() if "no fuel is" in line)
    status, output, errors = run("report", path, *options, "-o", tmp_path / "out.xlsx")
    assert status == 0 and len((output + errors).splitlines()) < 24
    assert Values(tmp_path / "out.xlsx")["plant_lcoes"] == approx(found.lcoes)
    assert len(report(path).errors.splitlines()) < 24


def test_the_atb_by_its_fixed_charge_rate(report):
    path = real("atb_2022_extract.csv")
    rows = [row for row in rows_of(path) if row["core_metric_parameter"] == "LCOE"]
    published = {row["display_name"]: float(row["value"]) / 1000 for row in rows}
    found = report(path, *USUAL, "--skip-bad-rows")
    gaps = [plant["lcoe"] - published[plant["display_name"]] for plant in found.plants]
    assert [plant["lcoe_gap"] for plant in found.plants] == approx(gaps)
    out = {p["name"].split(" (")[0] for p in found.plants if abs(p["lcoe_gap"]) > 1e-5}
    assert (len(gaps), sum(abs(gap) <= 1e-5 for gap in gaps)) == (128, 117)
    assert out == {"Biopower", "Utility-Scale PV-Plus-Battery"}
    assert "117 of 128 plants. Ours differs for Biopower -43.8%" in found.doubts
    assert "'FCR' stands for the discount rate and the life" in found.doubts


def test_the_danish_catalogue(report):
    path = real("dea_el_and_dh.xlsx")
    found = report(path, *USUAL, "--sheet", "20 Onshore turbines", "--where", "year=2030")
    assert found.lcoes == [near(0.028031)]
    assert "'Average availability (%)'" in found.doubts and "of which" not in found.doubts


def test_fraunhofer(report):
    where = ["--where", "Komponente=Wind Onshore", "--where", "year=2030"]
    found = report(real("fraunhofer_ise.csv"), *USUAL, *where)
    assert found.by_name == {"Wind Onshore": near(0.036118)}
    assert found.doubts.count("\n") == 0 and "not used: 'Potenzial'." in found.doubts


def test_a_cost_in_a_unit_that_is_refused_is_not_listed_as_read(report):
    found = report(real("fraunhofer_ise.csv"), *USUAL, "--skip-bad-rows")
    assert re.search(r"Investition \[EUR/m2\] +capex +not understood", found.errors)
    assert "row 84, row 84" not in found.errors


def test_a_table_with_no_units_and_sums_among_its_costs(report):
    path = real("course_generators_for_expansion.csv")
    assert report(path).answers() == report(path, *USUAL).answers()
    found = report(path, *USUAL, *report(path).answers()[0])
    assert (found.by_name["CCGT"], found.by_name["Wind"]) == near(0.046406, 0.020781)


def test_genx(report):
    found = report(real("genx_thermal.csv"), *USUAL, *FUEL)
    assert found.lcoes[0] == near(0.046835) and "Start_Cost_per_MW" in found.doubts


def test_openei_under_three_header_rows(report):
    path = real("openei_tcdb.csv")
    found = report(path, *report(path).answers()[0], "--skip-bad-rows", "--set", "tax_rate=0")
    plant = next(plant for plant in found.plants if plant["EntityId"] == "g39618")
    assert plant["lcoe"] == approx(annuity_lcoe(2092, 0.45, life=30, fixed=18, variable=0.006))
    assert plant["own_lcoe"] == 0.058 and len(found.by_name) == len(found.plants) > 600
    found = report(path, *report(path).answers()[0], "--skip-bad-rows")
    assert "the table's own 'Calculated LCOE' (per kWh) agrees with ours for" in found.doubts


def test_beis_by_several_maps_to_one_input(report):
    path = real("beis_2016.csv")
    assert "looks like capex" not in report(path, *USUAL).errors
    targets = {
        "Constr_cost": "capex (£/kW)",
        "Pre-dev_cost": "capex (£/kW)",
        "Infra_cost": "capex (£'000)",
        "Fixed_cost": "fixed_om (£/MW/year)",
        "Insurance_cost": "fixed_om (£/MW/year)",
        "Connect_system_cost": "fixed_om (£/MW/year)",
        "Var_cost": "variable_cost (£/MWh)",
    }
    maps = [x for k, v in targets.items() for x in ("--map", f"{k}:Medium _2025={v}")]
    options = [*USUAL, *maps, "--skip-bad-rows"]
    assert "'Plant_Size' has no unit" in report(path, *options).errors
    found = report(path, *options, "--map", "Plant_Size=capacity (MW)")
    wind = annuity_lcoe(2100 + 120 + 323_000 / 844, 0.48, 0.07, 22, 45.4 + 3.1 + 47, 0.003)
    solar = annuity_lcoe(600 + 70 + 400 / 16, 0.11, 0.07, 25, 5.1 + 1.8 + 1.2)
    assert (found.by_name["Offshore R3"], found.by_name["PV>5MW"]) == approx((wind, solar))
    assert "Conversions" not in found.by_name  # all its costs are dashes
    with path.open(encoding="utf-8-sig") as file:
        assert len(found.plants) >= len(list(csv.reader(file))) - 8


@pytest.mark.parametrize(
    ("number", "right"),
    [(20, 0.05450), (22, 0.07373), (26, 0.04620), (27, 0.03546), (28, 0.04265), (34, 0.04620),
     (35, 0.06465), (37, 0.09199), (38, 0.09199), (39, 0.09199), (40, 0.069665)],
)  # fmt: skip
def test_ordinary_files_pass_strictly(number, right, report):
    found = report(*small(number), "--strict")
    assert found.lcoes[0] == approx(right, abs=1e-5) and "build_years" not in found.errors


@pytest.mark.parametrize(
    ("number", "right"),
    [(19, 0.04485), (21, 0.06751), (23, 0.05159), (29, 0.04139), (30, 0.04920), (31, 0.04448),
     (36, 0.04378)],
)  # fmt: skip
def test_the_first_answer_is_right_and_shows_its_lcoe(number, right, report):
    asked = report(*small(number))
    found = report(*small(number), *asked.answers()[0])
    assert found.lcoes[0] == approx(right, abs=1e-5) and not found.answers()
    shown = float(re.search(r"\(LCOE (.*?)\)", asked.errors)[1])
    assert shown == approx(right, abs=1e-5)


def test_an_efficiency_with_no_fuel_is_asked_about(report):
    assert "no fuel price to go with 'eta_perc'" in report(*small(24)).doubts
    found = report(*small(24), "--default", "fuel_price=40 per MWh_th")
    assert found.lcoes[0] == approx(0.13571, abs=1e-5)


def test_names_are_made_of_keys_and_never_of_error_values(report):
    found = report(*small(25))
    assert list(found.by_name) == ["Wind farm (East)", "Solar park", "Wind farm (West)"]
    assert found.lcoes[0] == approx(0.04839, abs=1e-5)
    assert list(report(*small(38)).by_name) == ["#1", "#2"]


@pytest.mark.parametrize(("number", "reason"), [(32, "it is a model"), (33, "use `LCOS`")])
def test_a_model_or_a_store_is_refused_as_such(number, reason, report):
    for more in [], [*USUAL, "--skip-bad-rows"]:
        found = report(*small(number), *more)
        assert found.status == 1 and reason in found.errors


def test_a_sheet_of_inputs_is_named_even_beside_defaults(report):
    options = [*USUAL, "--default", "life=25"]
    for more in [], ["--sheet", "Systems"]:
        assert "the sheet Finance has" in report(*small(36), *options, *more).doubts
    assert not report(*small(36), *options, "--map", "sheet Finance=unused").doubts
    assert report(*small(30), "--default", "capex=840").lcoes == approx([0.04920], abs=1e-5)


def test_epm_and_pypsa_by_their_conventions(report):
    found = report(real("epm_generic.csv"), *USUAL, "--skip-bad-rows")
    assert found.by_name["OnshoreWind"] == near(0.033051) and "convention of EPM" in found.errors
    found = report(real("pypsa_generators.csv"), *USUAL, "--skip-bad-rows")
    assert found.by_name["PL DS PV1"] == near(0.052862)


@pytest.mark.parametrize(
    "path", sorted((DATA / "tables").iterdir()), ids=lambda path: path.name[:2]
)
def test_a_kept_reading_gives_what_the_table_gave(path, run, report, tmp_path):
    status, output, _ = run("read", path, *USUAL, "-o", tmp_path / "reading.txt")
    if path.name.startswith("32"):  # a model has no columns to read
        assert status == 1
        return
    first, again = report(path, *USUAL), report(path, f"@{tmp_path / 'reading.txt'}")
    assert (again.status, again.by_name) == (first.status, first.by_name)
    assert output.startswith("Open questions") == bool(first.doubts)
    assert "do not name" not in again.errors
