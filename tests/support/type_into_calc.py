"""Run by the system's Python, which has UNO: types into a new sheet and prints the results."""

import json
import sys
import time

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException

pipe = sys.argv[1]
cells, formulas = json.load(sys.stdin)
local = uno.getComponentContext()
resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
for _ in range(600):
    try:
        office = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        break
    except NoConnectException:
        time.sleep(0.1)
desktop = office.ServiceManager.createInstance("com.sun.star.frame.Desktop")
hidden = (PropertyValue(Name="Hidden", Value=True),)
sheet = desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, hidden).Sheets[0]
for row, column, value in cells:
    cell = sheet.getCellByPosition(column - 1, row - 1)
    if not isinstance(value, str):
        cell.Value = value
    elif value.startswith("="):
        cell.setFormula(value)
    else:
        cell.setString(value)
results = {}
for name, (formula, area) in formulas.items():
    block = sheet.getCellRangeByName(area)
    first = block.getCellByPosition(0, 0)
    first.FormulaLocal = formula  # as typed
    if ":" in area:  # and as confirmed with Ctrl+Shift+Enter
        typed = first.Formula
        first.Formula = ""
        block.setArrayFormula(typed)
    results[name] = [
        [block.getCellByPosition(x, y).String if v is None else v for x, v in enumerate(row)]
        for y, row in enumerate(block.getDataArray())
    ]
descriptions = office.ServiceManager.createInstance("com.sun.star.sheet.FunctionDescriptions")
about = {each.Name: each.Value for each in descriptions.getByName("TAXFACTOR")}
results["wizard"] = [about["Description"], [[a.Name, a.Description] for a in about["Arguments"]]]
print(json.dumps(results))
desktop.terminate()
