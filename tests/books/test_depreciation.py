"""Mid-year depreciation and reducing balances, from Python to the templates and the reports."""

import pytest
from pytest import approx
from support import loops
from support.data import ROOT
from support.office import Values
from support.retyping import retyped

import xl_lcoe as x
from xl_lcoe.hosts.headless import evaluate
from xl_lcoe.inputs.words.schedules import read_schedule

PLANT = loops.DEFAULTS | loops.EXTRAS | loops.MID_YEAR
PLANTS = [
    PLANT,
    PLANT | {"bonus_depreciation": 0.6, "depreciation": "RB25-20"},
    PLANT | {"bonus_depreciation": 0.4, "depreciation": "EXPENSE"},
    PLANT | {"mid_year": False, "depreciation": "RB6-30"},
]


def test_the_designs_values_in_python_and_in_a_cell():
    plant = (
        '{"capex",1000;"cf",0.25;"life",25;"wacc",0.07;"mid_year",TRUE;"tax_rate",0.4;'
        '"inflation",0.08}'
    )
    [[in_a_cell]] = evaluate(f"=LCOEOF({plant})").grid
    found = [x.lcoe_of(x.Plant(**PLANT)), in_a_cell, loops.lcoe(PLANT)]
    assert found == approx([0.04462] * 3, abs=5e-6)
    [[in_a_cell]] = evaluate('=TAXFACTOR(7%,25%,0,"RB25-20")').grid
    found = [x.tax_factor(0.07, 0.25, 0, "RB25-20"), in_a_cell]
    assert found == approx([1.072857] * 2, abs=5e-7)


@pytest.mark.parametrize("plant", PLANTS)
def test_real_and_nominal_money_agree_on_the_worth_of_depreciation(plant):
    flow = x.lcoe_cash_flow(x.Plant(**plant))
    real = nominal = 0
    for year, share in loops.deductions(plant).items():
        time = year - 0.5 if year and plant["mid_year"] else year
        real += flow.depreciation[year] / 1.07**time
        nominal += 1000 * share / (1.07 * 1.08) ** time
    assert real == approx(nominal) and flow.npv == approx(0, abs=1e-9)


@pytest.mark.parametrize("name", loops.REDUCING)
def test_a_reducing_balance(name):
    assert list(x.dep_schedule(name).share) == approx(list(loops.shares(name).values()))


@pytest.mark.parametrize("name", loops.NOT_REDUCING)
def test_what_is_no_reducing_balance_is_refused(name):
    with pytest.raises(x.InputError, match="RB<percent>-<years>"):
        x.dep_schedule(name)


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("25% reducing balance over 20 years", "RB25-20"),
        ("30-year 6 % diminishing balance", "RB6-30"),
        ("12,5% WDV, 20 yrs", "RB12.5-20"),
        ("20 years, 12.5% reducing balance", "RB12.5-20"),
        ("rb 12,5-20", "RB12.5-20"),
        ("20-year 150% declining", "DB150-20"),
    ],
)
def test_in_words(words, name):
    assert read_schedule(words) == name


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("12.5% reducing balance", "has no last year: write RB12.5-20"),
        ("20-year reducing balance", "must be MACRS3"),
        ("150% reducing balance, 20 years", "must be MACRS3"),
        ("25% declining balance, 20 years", "must be MACRS3"),
        (".5% reducing balance, 20 years", "must be MACRS3"),
    ],
)
def test_words_that_leave_a_doubt_are_refused(words, message):
    with pytest.raises(x.InputError, match=message):
        read_schedule(words)


@pytest.mark.parametrize(
    ("template", "result"),
    [("method-comparison", "after_tax_price_per_kwh"), ("solar-lcoe-calculator", "lcoe_per_kwh")],
)
def test_the_templates_in_libreoffice(template, result, office):
    path = ROOT / "workbooks" / f"{template}.xlsx"
    results = retyped(office, path, PLANTS, [result, "check_status"])
    for plant, (found, _) in zip(PLANTS, results, strict=True):
        assert found == {result: approx(loops.lcoe(plant)), "check_status": "All checks pass"}


def test_the_reports_in_libreoffice(office, out):
    """So many schedules are too long a list for a data validation to spell out."""
    plants = PLANTS + [PLANT | {"depreciation": f"RB{n}.5-20"} for n in range(1, 21)]
    right = [loops.lcoe(plant) for plant in plants]
    for options, name, expected in (
        ({}, "plant_lcoes", right),
        ({"plant": "Plant 16"}, "lcoe_per_kwh", right[15]),
    ):
        x.write_report([x.Plant(**plant) for plant in plants], out, **options)
        [(live, _)] = retyped(office, out, [{}], [name, "check_status"])
        for found in Values(out), live:
            assert (found[name], found["check_status"]) == (approx(expected), "All checks pass")


def test_fill_enters_an_unlisted_schedule_as_its_shares(run, tmp_path):
    """RB2.5-20 must not be taken for the RB25-20 of the list."""
    names = {"a": "RB25-20", "b": "RB2.5-20", "c": "SL7"}
    rows = "".join(f"{plant},1000,0.25,25,0.07,0.4,{name}\n" for plant, name in names.items())
    table = tmp_path / "t.csv"
    table.write_text("name,capex,capacity_factor,life,discount_rate,tax_rate,depreciation\n" + rows)
    status, _, errors = run("fill", "method-comparison", "--from", table, "-o", tmp_path / "books")
    assert status == 0 and errors.count("is not in the template's list") == 2
    for plant, name in names.items():
        found = Values(tmp_path / "books" / f"{plant}.xlsx")
        right = loops.lcoe(PLANT | {"mid_year": False, "inflation": 0, "depreciation": name})
        assert found["after_tax_price_per_kwh"] == approx(right)
        assert found["depreciation"] == (name if plant == "a" else "OWN")


@pytest.mark.parametrize(
    "inputs",
    [{"depreciation": "RB6-41"}, {"depreciation": "RB2.5-20", "own_depreciation": [1]}],
)
def test_a_schedule_with_no_room_among_the_own_shares_is_refused(inputs, out):
    with pytest.raises(x.InputError, match="is refused: must be one of MACRS3"):
        x.fill_workbook("hydrogen-cost", inputs, out)
