"""A small model to study, and the same sums in Python."""

import openpyxl
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation

SAVED = {"capex": 1000.0, "rate": 0.08, "life": 20.0, "om": 15.0, "site": "North"}


def lcoe(**changes):
    """Per MWh, by the annuity's formula."""
    given = SAVED | changes
    factor = given["rate"] / (1 - (1 + given["rate"]) ** -given["life"])
    hours = 2000 if given["site"] == "North" else 2500
    return 1000 * (given["capex"] * factor + given["om"]) / hours


def small_model(path):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "My inputs"
    for row in (
        ["Capital cost", "$/kW", SAVED["capex"]],
        ["Discount rate", None, SAVED["rate"]],
        ["Life", None, SAVED["life"], "years"],
        ["Fixed O&M", "$/kW-yr", SAVED["om"]],
        ["Site", None, SAVED["site"]],
        ["=Spare", None, 7],
        ["Prices", "$/MWh", 50, 51, 52, 53, 54],
    ):
        sheet.append(row)
    sheet["A6"].data_type = "s"
    sheet["C2"].number_format = "0.0%"
    rule = DataValidation(type="list", formula1='"North,South"')
    rule.add("C5")
    sheet.add_data_validation(rule)
    results = book.create_sheet("Out")
    for row in (
        ["Full-load hours", "=IF('My inputs'!C5=\"North\",2000,2500)", "h"],
        ["LCOE", "=1000*(capex*rate/(1-(1+rate)^-life)+'My inputs'!C4)/B1", "$/MWh"],
        ["Margin", "=AVERAGE('My inputs'!C7:G7)-B2", "$/MWh"],
        ["Verdict", '=IF(B3>0,"=build","wait")'],
        ["Band", "=IF(capex>1200,2,1)"],
        ["Root", "=SQRT(capex-900)"],
    ):
        results.append(row)
    names = {"capex": "$C$1", "rate": "$C$2", "life": "$C$3"}
    for name, cell in names.items():
        book.defined_names[name] = DefinedName(name, attr_text=f"'My inputs'!{cell}")
    book.defined_names["cost"] = DefinedName("cost", attr_text="Out!$B$2")
    book.save(path)
    return path
