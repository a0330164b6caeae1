"""A user's script. tests/test_typing.py has mypy check it, and then runs it.

Each `assert_type` is what mypy must infer. When the script runs, it is held to the real type too.
"""

from dataclasses import replace
from pathlib import Path
from typing import assert_type

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import xl_lcoe as xl

Array = NDArray[np.float64]
capex = pd.Series({"solar": 1000.0, "wind": 1500.0})

# Numbers give a float; lists, arrays and Series give an array.
assert_type(xl.lcoe(2000, 0.2, 0.07, 30, depreciation="SL20", degrade_first_year=False), float)
assert_type(xl.lcoe(np.int64(2000), np.float32(0.25), 0.07, 30), float)
assert_type(xl.lcoe(2000, 0.2, 0.07, 30, tax_rate=0.3, depreciation=[0.5, 0.5]), float)
assert_type(xl.lcoe([1000, 2000], 0.2, 0.07, 30), Array)
assert_type(xl.lcoe([[1000], [2000]], 0.2, (0.05, 0.08), range(20, 22)), Array)
assert_type(xl.lcoe(2000, np.linspace(0.1, 0.3, 5), 0.07, 30), Array)
assert_type(xl.lcoe(capex, 0.2, 0.07, 30), Array)
assert_type(xl.tax_factor(0.08, 0.4, depreciation=["MACRS5", "SL20"]), Array)
assert_type(xl.tlcoe(20000, [300, 310, 320], 9000, np.array([0.05, 0.06, 0.07]), 3), float)
assert_type(xl.project_npv(0.1, [-100, 60, 60]), float)
assert_type(xl.all_irr([-100, 230, -132]), Array)
assert_type(xl.capture_price([90, 40, -10], [0, 6, 9]), float)
print(round(xl.project_irr(np.array([-100, 60, 60])), 3))
print(xl.project_irr([[-100, 60, 60], [-100, 70, 70]]).round(3))

# So do Plants and Deals.
plant = xl.Plant(2000, 0.2, 0.07, 30, fixed_om=15, tax_rate=0.3)
plants = xl.Plant(capex, [0.2, 0.4], 0.07, 30)
frame = pd.DataFrame({"CAPEX ($/kW)": capex, "CF": 0.3, "WACC": 0.07, "Life": 30})
assert_type(plant.capex * 1.1, float)
assert_type(xl.lcoe_of(plant), float)
assert_type(xl.lcoe_of(replace(plant, capex=1800)), float)
assert_type(xl.lcoe_of(plants), Array)
assert_type(xl.lcoe_of([plant, plant]), Array)
assert_type(xl.lcoe_of(frame), Array)
assert_type(xl.lcoe_solve(plant, "capex", 0.06), float)
assert_type(xl.lcoe_parts(plant).capital_cost, float)
assert_type(xl.lcoe_parts(plants).capital_cost, Array)
assert_type(xl.lcoe_parts(frame).to_frame(), pd.DataFrame)
assert_type(xl.lcoe_cash_flow(plant).revenue, Array)
assert_type(xl.lcoe_mc(plant, [("capex", "uniform", 1800, 2500)], trials=100).p90, float)
deal = xl.Deal(0.1, debt_share=0.4, debt_rate=0.06, debt_years=18)
assert_type(xl.deal_price(xl.Plant(2000, 0.2, None, 30), deal), float)
assert_type(xl.deal_price(plant, xl.Deal([0.08, 0.1])), Array)
assert_type(xl.deal_cash_flow(plant, deal).npv, float)

year = np.tile([[0.0, 5], [6, 1], [7, 2], [0, 3]], (365, 1))
mix = xl.firm_mix([0.04, None], year, 0.9, 250, 150, 0.88, 0.07, 20, step_hours=6)
assert_type(mix.store_kwh, float)


def dearest(candidates: list[xl.Plant]) -> float:
    return float(xl.lcoe_of(candidates).max())


def cents(one: xl.Plant) -> float:
    return round(100 * xl.lcoe_of(one), 2)


print(dearest([plant, plant]), cents(plant))

# Files.
table = xl.read_plants("plants.csv")
assert_type(xl.lcoe_of(table), Array)
assert_type(xl.lcoe_of(table["Natural gas"]), float)
assert_type(xl.lcoe_of(table[0]), float)
print([cents(each) for each in table])
xl.write_report(table, "report.csv", price=0.09)
assert_type(len(xl.fill_workbook("grid-parity", {"life": 25}, Path("parity.xlsx"))), int)
model = xl.open_model("parity.xlsx")
[npv] = model.run({"life": 20}, ["net_present_value"])
grid = xl.study(model, ["net_present_value"], vary={"life": np.array([20, 25]), "capex": [1, 2]})
assert_type(grid.to_frame(), pd.DataFrame)
assert_type(xl.model_cells(model).to_frame(), pd.DataFrame)

hours = pd.Series(np.arange(24.0), pd.date_range("2025-01-01", periods=24, freq="h"), name="price")
hours.to_csv("hours.csv", index_label="time")
prices = xl.read_hours("hours.csv", "price")
assert_type(xl.capture_price(prices, prices), float)
print(round(xl.capture_price(prices, hours), 2))
