"""Templates that were filled with the releases 5d02491 and df58f09, which is 0.1.0."""

import pytest
from support.data import DATA, ROOT
from support.office import Values, nearly

import xl_lcoe as x

FILLED = {
    "project-finance": {
        "capex": 1700, "life": 25, "debt_share": 0.5, "carry_losses": True,
        "add_building_interest": True, "dscr_threshold": 1,
    },
    "method-comparison": {"capex": 1700, "life": 25, "ptc": 0.01},
    "grid-parity": {"life": 25, "price_rise": 0.02},
    "cost-of-risk": {"life": 20},
    "investment-appraisal": {"discount_rate": 0.06},
    "learning-curve": {"cumulative": [1, 2, 4, 8], "cost": [100, 81, 63, 52]},
}  # fmt: skip
FILLED_AT_0_1_0 = FILLED | {
    "solar-lcoe-calculator": {"scenario": "Utility - Silicon", "life": 25, "inflation": 0.02},
    "project-finance": {
        "capex": 1700, "life": 25, "dscr": 1.4, "debt_share": 0.6, "debt_fee": 0.02,
    },
    "method-comparison": {"capex": 1700, "life": 25, "mid_year": True},
    "storage-cost": {"hours": 2, "cycles": 500},
    "hydrogen-cost": {"capex": 1500, "depreciation": "SL10"},
    "market-value": {"prices": [40, 80] * 4380, "output": [3, 1] * 4380},
    "portable-functions": {},
}  # fmt: skip


@pytest.mark.parametrize(
    ("folder", "name", "inputs"),
    [pytest.param("", *each, id=each[0]) for each in FILLED.items()]
    + [pytest.param("0.1.0", *each, id=f"0.1.0-{each[0]}") for each in FILLED_AT_0_1_0.items()],
)
def test_the_old_file_and_todays_template_give_the_values_of_then(folder, name, inputs, out):
    old = DATA / "format-1" / folder / f"{name}.xlsx"
    then = Values(old)
    defined = then.workbook.defined_names
    cells = [name for name, each in defined.items() if each.type == "RANGE"]
    names = [n for n in cells if not isinstance(then[n], list)]
    expected = nearly({n: then[n] for n in names if then[n] is not None}, abs=1e-7)
    for book in old, ROOT / "workbooks" / f"{name}.xlsx":
        assert x.fill_workbook(book, inputs, out) == []
        now = Values(out)
        assert {n: now[n] for n in expected} == expected


def test_the_old_tour_keeps_its_results_and_gains_the_equity_npv(out):
    old = DATA / "format-1" / "0.1.0" / "function-tour.xlsx"
    with pytest.warns(UserWarning, match="PPACASHFLOW does not give the stored result"):
        x.recalculate(old, out)
    then, now = Values(old).all(), Values(out).all()
    numbers = {cell: value for cell, value in then.items() if type(value) in (int, float)}
    assert {cell: now[cell] for cell in numbers} == nearly(numbers)
    assert "Equity NPV" in [now[cell] for cell in now.keys() - then.keys()]
