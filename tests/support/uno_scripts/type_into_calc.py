"""Run by the system's Python, which has UNO: types into a new sheet and prints the results."""

import json
import sys

from connecting import connect, open_hidden

cells, formulas = json.load(sys.stdin)
office, desktop = connect()
sheet = open_hidden(desktop, "private:factory/scalc").Sheets[0]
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
descriptions = office.createInstance("com.sun.star.sheet.FunctionDescriptions")
about = {each.Name: each.Value for each in descriptions.getByName("TAXFACTOR")}
results["wizard"] = [about["Description"], [[a.Name, a.Description] for a in about["Arguments"]]]
print(json.dumps(results))
desktop.terminate()
