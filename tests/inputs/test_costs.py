"""Every cost is counted once, in a file and in a range alike, or else it is spoken of."""

import csv

import pytest
from pytest import approx
from support import loops
from support.reports import annuity_lcoe

import xl_lcoe as x
from xl_lcoe.worksheet.calling import call
from xl_lcoe.xlsx.cells import CellError

BASE = {"cf": 0.5, "wacc": 0.07, "life": 25}
PLANT = BASE | {"capex": 1000}
FOR_LOOPS = {
    "capex": 1000,
    "capacity_factor": 0.5,
    "discount_rate": 0.07,
    "life": 25,
    "tax_rate": 0.3,
}
GJ, MMBTU = 1 / 3.6, 0.29307107  # in MWh


def text_of(plant):
    return ",".join(f'"{label}"' for label in plant) + "\n" + ",".join(map(str, plant.values()))


def in_cell(plant, helper=None):
    grid = [[k, v if isinstance(v, str) else float(v)] for k, v in plant.items()]
    return call(helper or "LCOEOF", [[["LCOEOF"]], grid] if helper else [grid])[0][0]


@pytest.mark.parametrize(
    ("more", "per_mwh"),
    [
        ({"Heat Rate (MMBtu/MWh)": 6.5, "Fuel Costs ($/MMBtu)": 4}, 26),
        ({"Heat Rate (Btu/kWh)": 6500, "Fuel cost": "4 $/MMBtu"}, 26),
        ({"Efficiency": 0.5, "Fuel (€/GJ)": 6}, 12 / GJ),
        ({"Wirkungsgrad (%)": 40, "Brennstoffkosten (EUR/MWhth)": 10}, 25),
        ({"Rendement": 0.4, "Prix du combustible (€/MWh PCI)": 10}, 25),
        ({"Heat rate (kcal/kWh)": 2400, "Fuel price ($/Gcal)": 10}, 24),
        ({"Efficiency": 0.5, "Fuel cost ($/MWh sent-out)": 30}, 30),
        ({"Efficiency": 0.5, "Fuel price ($/MWh_e)": 30}, 30),
        ({"Efficiency": 0.5, "Fuel ($/MWh_th)": 0, "CO2 intensity (t/MWh_th)": 0.2,
          "Carbon price": 50}, 20),
        ({"Heat rate (GJ/MWh)": 7, "Fuel ($/GJ)": 1, "Emissions (kg/MMBtu)": 53,
          "Carbon price": 50}, 7 + 7 * GJ / MMBTU * 0.053 * 50),
        ({"VOM ($/MWh)": 3, "Insurance ($/MWh)": 1, "Consumables ($/MWh)": 4}, 8),
        ({"Var_OM_Cost_per_MWh": 3}, 3),
    ],
)  # fmt: skip
def test_costs_of_output(more, per_mwh, report):
    right = approx(annuity_lcoe(1000, variable=per_mwh / 1000), rel=1e-7)
    found = report(text_of(PLANT | more))
    assert found.lcoes == [right] and not found.doubts
    assert in_cell(PLANT | more) == right and in_cell(PLANT | more, "LCOECHECK") == "OK"


@pytest.mark.parametrize(
    "more",
    [
        {"Fuel cost ($/MMBtu)": 4},
        {"Fuel cost": "4 $/GJ"},
        {"Fuel (EUR/MWh_th)": 20, "Efficiency": 0},
        {"Emissions (kg/MMBtu)": 53, "Carbon price": 50},
    ],
)
def test_heat_with_nothing_to_turn_it_into_output_is_refused(more, report):
    assert "needs heat_rate or efficiency" in report(text_of(PLANT | more)).errors
    why = in_cell(PLANT | more, "LCOEWHY")
    assert "needs heat_rate or efficiency" in why and "--" not in why


def test_a_plain_mwh_beside_an_efficiency_is_said_to_be_ambiguous(report):
    plant = PLANT | {"Efficiency": 0.5, "Fuel cost ($/MWh)": 30}
    found = report(text_of(plant))
    assert found.lcoes == [approx(annuity_lcoe(1000, variable=0.03))]
    assert "taken to be per unit of electricity" in found.doubts
    assert "taken to be per unit of electricity" in in_cell(plant, "LCOECHECK")
    assert f"per unit of fuel (LCOE {annuity_lcoe(1000, variable=0.06):.5g})" in found.doubts
    other = report(text_of(plant), *found.answers()[0])
    assert other.lcoes == [approx(annuity_lcoe(1000, variable=0.06))] and not other.doubts


@pytest.mark.parametrize(
    ("costs", "capex", "fixed"),
    [
        ({"EPC": 800, "Grid connection": 90, "Pre-development": 60}, 950, 0),
        ({"Capex": 800, "Grid connection ($/MW)": 90_000}, 890, 0),
        ({"Capex": 950, "EPC": 800, "Grid connection": 150}, 950, 0),
        ({"Capex": 800, "EPC": 800, "Grid connection": 150}, 950, 0),
        ({"Total capex": 1000, "Grid connection": 150}, 1000, 0),
        ({"CAPEX": 1000, "OCC": 800, "GCC": 100}, 1000, 0),
        ({"Capex": 900, "- of which grid connection ($/kW)": 90}, 900, 0),
        ({"Capex": 900, "  - Grid connection": 90}, 900, 0),
        ({"Capex": 900, "Maintenance": 10, "Insurance (% of capex)": 2, "Land lease": 3}, 900, 31),
        ({"Capex": 900, "O&M": 13, "Maintenance": 10, "Land lease": 3}, 900, 13),
        ({"Capex": 900, "O&M": 20, "Grid connection ($/kW-yr)": 4}, 900, 24),
        ({"Capex": 900, "Total O&M ($/MWh)": 9, "Fixed O&M": 20}, 900, 20),
        ({"Capex (M$)": 45, "O&M (k$/yr)": 600, "Capacity (MW)": 50}, 900, 12),
        ({"Capex ($)": 45e6, "O&M ($)": 600e3, "Capacity (MW)": 50}, 900, 12),
        ({"Capex ($)": 900, "O&M ($)": 12, "Capacity (MW)": 50}, 900, 12),
        ({"Investment (2020-EUR/MW_e)": 9e5, "Fixed O&M (2020-EUR/MW_e/y)": 12e3}, 900, 12),
        ({"Coût d'investissement (€/kW)": 900, "Coûts fixes (€/kW/an)": 12}, 900, 12),
        ({"Spezifische Investitionskosten in €/kW": 900, "Betriebskosten (€/kW/a)": 12}, 900, 12),
        ({"CapitalCostPerMW": 9e5, "fixed_om_mw_yr": 12e3}, 900, 12),
    ],
)  # fmt: skip
def test_parts_and_totals(costs, capex, fixed, report):
    right = approx(annuity_lcoe(capex, fixed=fixed))
    assert report(text_of(BASE | costs)).lcoes == [right]
    assert in_cell(BASE | costs) == right


def test_parts_that_may_be_within_their_total_are_spoken_of(report):
    table = text_of(BASE | {"Capex": 1000, "EPC": 700, "Grid connection": 100})
    found = report(table)
    assert "'Capex' is assumed to include 'EPC' and 'Grid connection'" in found.doubts
    assert found.doubts.count("\n  If ") == 2  # they are added up, or the table is right as read
    maps = [f"--map={label}=capex" for label in ("Capex", "EPC", "Grid connection")]
    assert report(table, *maps).lcoes == [approx(annuity_lcoe(1800))]
    assert "both give capex" in report(text_of(PLANT | {"X": 5}), "--map", "X=capex").errors


def test_salvage_is_set_against_decommissioning(report):
    [plant] = report(text_of(PLANT | {"Decommissioning": 80, "Salvage value (%)": 5})).plants
    assert plant["decommissioning"] == approx(30)


def test_a_whole_plants_cost_needs_its_capacity(report):
    assert "without a capacity" in report(text_of(BASE | {"Capex (M$)": 45})).errors
    found = report(text_of(BASE | {"Capex (M$)": 45}), "--default", "capacity=50 MW")
    assert found.lcoes == [approx(annuity_lcoe(900))]


def test_unused_costs_and_losses_are_named(report):
    more = {"Chemicals ($/MWh)": 2, "Start cost": 9, "Availability": 0.9, "PPA price ($/MWh)": 50}
    found = report(text_of(PLANT | more))
    assert found.lcoes == [approx(annuity_lcoe(1000))]
    [warning] = found.doubts.splitlines()
    assert all(f"'{label}'" in warning for label in more)
    assert "'Start cost' (it looks like a cost); 'Availability' (it changes the output" in warning


def test_in_a_cell_an_unknown_cost_is_refused_and_prices_and_results_are_not():
    assert in_cell(PLANT | {"Chemicals ($/MWh)": 2}) == CellError.VALUE
    assert "has the unit of a cost" in in_cell(PLANT | {"Royalty ($/kW-yr)": 2}, "LCOEWHY")
    beside = {
        "PPA price ($/MWh)": 50, "Revenue ($/kW-yr)": 200, "LCOE ($/MWh)": 999, "NPV ($/kW)": 5,
        "Levelized capital cost ($/MWh)": 20, "Efficiency": 21.5, "Availability": 0.9, "IT": 3,
    }  # fmt: skip
    assert in_cell(PLANT | beside) == approx(annuity_lcoe(1000))


def test_a_charge_rate_stands_for_rate_and_life(report):
    plant = {"capex": 1000, "cf": 0.5, "O&M": 20}
    for charge in {"FCR": 0.09}, {"CRF (%)": 9}, {"FCR": 0.09, "life": 20, "Tax rate": 0.3}:
        assert report(text_of(plant | charge)).lcoes == [approx(110 / 4380)]
        assert in_cell(plant | charge) == approx(110 / 4380)
    yearly = {"Annualised capex ($/kW)": 90, "cf": 0.5, "O&M": 20}
    for more in {}, {"wacc": 0.03}, {"wacc": 0.03, "life": 27.5}:
        assert report(text_of(yearly | more)).lcoes == [approx(110 / 4380)]
    assert "needs a life" in report(text_of(plant | {"FCR": 0.09, "Degradation": 0.01})).errors


def test_with_both_the_rate_and_life_are_used_and_it_is_said(report):
    table = text_of(PLANT | {"FCR": 0.12})
    found = report(table)
    assert found.lcoes == [approx(annuity_lcoe(1000))]
    assert "the discount rate and the life are used, and not 'FCR', which differs" in found.doubts
    assert report(table, "--map", "wacc=unused").lcoes == [approx(120 / 4380)]


def test_a_capital_recovery_factor_leaves_tax_to_be_added(report):
    factor = 0.07 / (1 - 1.07**-25)
    found = report(text_of({"capex": 1000, "cf": 0.5, "life": 25, "CRF": factor, "tax": 0.3}))
    plant = {"capex": 1000, "capacity_factor": 0.5, "life": 25, "discount_rate": 0.07}
    assert found.lcoes == [approx(loops.lcoe(plant | {"tax_rate": 0.3}))]


def test_hours_and_a_capacity_factor(report):
    assert report(text_of(PLANT | {"FLH": 4400})).lcoes == [approx(annuity_lcoe(1000))]
    assert "both give capacity_factor" in report(text_of(PLANT | {"FLH": 3000})).errors
    plant = {
        "capex": 1000,
        "wacc": 0.07,
        "life": 25,
        "Size (MW)": 2,
        "Annual generation (GWh)": 8.76,
    }
    assert report(text_of(plant)).lcoes == [approx(annuity_lcoe(1000))]


def test_a_dash_is_no_capex(report):
    assert "capex is blank" in report(text_of(BASE | {"capex": "-"})).errors


def test_words_that_are_known_do_not_spoil_a_table_that_reads_without_them(report):
    more = {
        "Fuel": "Coal", "Technical lifetime": 40, "Total tax": 12_000, "Module ($/W)": 0.3,
        "Installation": 2021, "Project size": "10 - 20", "Efficiency (%)": 0.2,
    }  # fmt: skip
    found = report(text_of(more | PLANT))
    assert found.by_name == {"Coal": approx(annuity_lcoe(1000))}
    assert set(next(csv.reader([text_of(more).split("\n")[0]]))[1:]) <= set(found.plants[0])


def test_a_default_does_not_hide_the_tables_own_figure(report):
    table = text_of({"capex": 1000, "cf": 0.5, "life": 25, "O&M": 9, "waccnomtech": 0.09})
    assert "looks like discount_rate" in report(table, "--default", "wacc=7%").doubts


def test_bare_emissions_beside_an_efficiency_may_be_of_fuel(report):
    more = {"Fuel (€/MWh_th)": 0, "Efficiency": 0.4, "CarbonContent": 0.4, "CO2 price": 50}
    of_fuel, of_electricity = report(text_of(PLANT | more)).answers()
    for options, cost in (of_fuel, 0.05), (of_electricity, 0.02):
        found = report(text_of(PLANT | more), *options)
        assert found.lcoes == [approx(annuity_lcoe(1000, variable=cost))] and not found.doubts


def test_a_column_of_zeros_needs_no_unit(report):
    found = report(text_of(BASE | {"capex_mwh": 0, "capex_mw": 9e5}))
    assert found.lcoes == [approx(annuity_lcoe(900))]


def test_a_carbon_price_without_emissions_is_refused_with_its_cure(report):
    found = report(text_of(PLANT | {"Carbon price": 50}))
    assert found.status == 1 and "'Carbon price': carbon_price needs emissions" in found.errors
    assert '--map "Carbon price=unused"' in found.errors
    assert "needs emissions" in in_cell(PLANT | {"Carbon price": 50}, "LCOEWHY")


def test_a_mapped_total_includes_its_parts_and_another_mapped_cost_does_not(report):
    for label, capex in ("Total outlay", 1000), ("Outlay", 1150):
        table = text_of(BASE | {label: 1000, "Grid connection": 150})
        assert report(table, "--map", f"{label}=capex").lcoes == [approx(annuity_lcoe(capex))]


def test_two_columns_that_differ_for_one_plant_spoil_only_that_plant(report):
    table = "name,capex,cf,FLH,wacc,life\nA,1000,0.5,4380,0.07,25\nB,1000,0.5,3000,0.07,25"
    assert report(table, "--skip-bad-rows").by_name == {"A": approx(annuity_lcoe(1000))}


def test_an_unused_column_may_be_the_efficiency_only_where_there_is_fuel(report):
    """Such a hint comes with a table's other questions, here the one about its discount rate."""
    plant = {"capex": 1000, "cf": 0.5, "life": 25, "Boiler efficiency": 0.4}
    hint = "'Boiler efficiency' is not used, and may be the efficiency"
    assert hint in report(text_of(plant | {"Fuel cost ($/MWh)": 30})).doubts
    assert hint not in report(text_of(plant)).doubts


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_module_prices_beside_a_capex_that_is_set_are_not_used(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text(text_of(BASE | {"module_price": 0.5, "bos_price": 0.7}))
    assert x.read_plants(path)[0].capex == approx(1200)
    table = x.read_plants(path, overrides={"capex": 1000})
    assert table[0].capex == 1000 and set(table.others) == {"module_price", "bos_price"}


def test_the_first_of_several_impossible_plants_is_the_one_named(report):
    table = "name,capex,cf,wacc,life,fuel cost\nA,1000,0.5,0.07,25,30\nB,1000,0.5,0.07,25,31"
    assert "row 2 ('A'): a year's variable_cost" in report(table).errors


def test_a_unit_at_the_end_of_a_label_without_a_per_is_a_divisor(report):
    table = text_of(BASE | {"capex_mw": 900_000, "fixed_om_mw_yr": 12_000})
    assert report(table).lcoes == [approx(annuity_lcoe(900, fixed=12))]


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("Full expensing", "EXPENSE"),
        ("25% reducing balance over 20 years", "RB25-20"),
        ("double Dutch", None),
        ("25% Dutch over 20 years", None),
    ],
)
def test_a_schedule_in_words_is_known_or_refused(words, name, report):
    found = report(text_of(PLANT | {"Tax rate": 0.3, "Depreciation": words}))
    if name:
        assert found.lcoes == [approx(loops.lcoe(FOR_LOOPS | {"depreciation": name}))]
    else:
        assert found.status == 1 and words in found.errors


def test_a_capital_cost_whose_label_ends_in_a_year_is_a_yearly_one(report):
    assert report(text_of(BASE | {"capex_mw_yr": 87_600})).lcoes == [approx(87.6 / 4380)]


def test_a_yearly_capital_cost_gives_way_to_a_capex_that_is_set(report):
    found = report(text_of(BASE | {"Annualised capex ($/kW-yr)": 90}), "--set", "capex=1000")
    assert found.lcoes == [approx(annuity_lcoe(1000))] and not found.doubts


def test_two_costs_that_differ_for_one_plant_may_be_added_up(report):
    table = "name,capex,cf,wacc,life,Fixed O&M ($/kW-yr),Fixed O&M (% of capex)\n"
    table += "A,1000,0.5,0.07,25,20,2\nB,1000,0.5,0.07,25,20,5"
    assert "To add them up, give --map" in report(table).errors


def test_a_mistyped_label_in_a_range_is_refused():
    assert in_cell(PLANT | {"Degradaton": 0.01}) == CellError.VALUE
    assert "looks like degradation" in in_cell(PLANT | {"Degradaton": 0.01}, "LCOEWHY")


@pytest.mark.parametrize("own", [annuity_lcoe(190), 190 / 4380], ids=["once", "yearly"])
def test_the_answer_that_fits_the_tables_own_lcoe_is_offered_first(own, report):
    """A capex of 190,000 may be per MW, or per MW and year."""
    table = text_of(BASE | {"capex": 190_000, "LCOE ($/kWh)": round(own, 6)})
    assert report(table, *report(table).answers()[0]).lcoes == [approx(own)]


def test_the_option_that_counts_a_mistyped_label_is_spelled_out(report):
    found = report(text_of(PLANT | {"Degradaton": 0.01}))
    assert 'If it is, give --map "Degradaton=degradation' in found.doubts
