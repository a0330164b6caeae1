"""A table that is made for a modelling tool has that tool's meanings and units."""

import pytest
from pytest import approx
from support.data import DATA, EXAMPLES

import xl_lcoe as x
from xl_lcoe.inputs.words.conventions import conventions

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # of the tools' other columns
USUAL = ["--default", "wacc=7%", "--default", "cf=50%", "--default", "life=25"]
# The first plant's capex or yearly capex, fixed cost and variable cost, from each tool's docs.
RIGHT = {
    "pypsa": (None, 96.0, 0.0, 0.0525),
    "genx": (None, 71.0, 12.5, 0.0032),
    "switch": (1480.0, None, 38.0, 0.0015),
    "urbs": (1320.0, None, 27.0, 0.0008),
    "oemof": (None, 84.0, 0.0, 0.058),
    "oemof-multi-period": (910.0, None, 21.0, 0.058),
    "osemosys": (1150.0, None, 31.0, 0.00324),
    "calliope": (820.0, None, 19.0, 0.043),
    "calliope-06": (790.0, None, 17.0, 0.044),
    "epm": (1050.0, None, 26.0, 0.0028),
}


@pytest.mark.parametrize("tool", conventions())
def test_each_tool_is_recognised_and_read_or_asked_about(tool, report):
    path, (capex, yearly, fixed, variable) = DATA / "conventions" / f"{tool}.csv", RIGHT[tool]
    assert x.reading_of(path).convention == tool
    first = report(path, *USUAL)
    tried = [report(path, *USUAL, *answer) for answer in first.answers()] or [first]
    assert f"by the convention of {conventions()[tool].title}" in tried[0].errors

    def is_right(plant):
        capital = (
            plant["capital_part"] * 8760 * plant["capacity_factor"] if yearly else plant["capex"]
        )
        costs = capital, plant.get("fixed_om", 0), plant["variable_cost"]
        return costs == approx((yearly or capex, fixed, variable), rel=1e-4)

    assert any(is_right(each.plants[0]) for each in tried)


def test_the_user_settles_it_either_way(report):
    path = DATA / "tables" / "22_pypsa_capital_cost_is_yearly.csv"
    plain = report(path, "--convention", "none")
    assert "convention" not in plain.errors and "'capital_cost' is 310,000 per kW" in plain.doubts
    assert report(path, "--convention", "none", *plain.answers()[0]).lcoes[0] == approx(
        0.07373, abs=1e-5
    )
    bare = "name,capital_cost,cf,wacc,life\nA,310000,0.48,0.07,25"
    assert report(bare, "--convention", "PyPSA", "--strict").lcoes == [approx(0.07373, abs=1e-5)]
    assert "Did you mean pypsa" in report(bare, "--convention", "pypas").errors


def test_a_tools_labels_over_ordinary_sizes_are_read_as_they_stand(report):
    found = report("name,bus,carrier,capital_cost,cf,wacc,life\nA,n,wind,1300,0.3,0.07,25")
    assert found.plants[0]["capex"] == 1300 and "PyPSA's labels but not its sizes" in found.doubts


def test_an_ordinary_table_has_no_convention():
    assert x.reading_of(EXAMPLES / "plants.csv").convention is None
