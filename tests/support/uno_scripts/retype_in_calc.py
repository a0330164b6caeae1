"""Run by the system's Python, which has UNO: types case after case into one open workbook."""

import json
import sys

import uno  # noqa: F401 (it makes the next import possible)
from com.sun.star.sheet.CellFlags import FORMULA, STRING, VALUE
from connecting import connect, open_hidden


def find(book, name):
    """The cells of a defined name, or of `Sheet!A1:B2`."""
    if "!" not in name:
        return book.NamedRanges[name].ReferredCells
    sheet, area = name.split("!")
    return book.Sheets[sheet].getCellRangeByName(area)


def put(cells, value):
    """Type in a value, or a list into a range. None, and the cells left over, are cleared."""
    cells.clearContents(VALUE | STRING | FORMULA)
    width = cells.Columns.Count
    values = value if isinstance(value, list) else [value]
    if width == 1 and values and all(isinstance(each, (int, float)) for each in values):
        column = cells.getCellRangeByPosition(0, 0, 0, len(values) - 1)
        column.setDataArray([[float(each)] for each in values])  # at once, for a year of hours
        return
    for number, each in enumerate(values):
        cell = cells.getCellByPosition(number % width, number // width)
        if isinstance(each, str):
            cell.String = each
        elif each is not None:
            cell.Value = float(each)


def saver(cells):
    """A function that puts back what the cells hold now."""
    formulas = cells.getFormulaArray()
    if formulas[0][0].startswith("="):
        return lambda: cells.setFormulaArray(formulas)
    # A formula array would round numbers to 15 digits.
    values = [None if each == "" else each for row in cells.getDataArray() for each in row]
    while values and values[-1] is None:
        values.pop()
    return lambda: put(cells, values)


def result(cells):
    """A cell's value, or a list of a range's. An error is given by its text."""
    values = [
        cells.getCellByPosition(across, down).String if value is None else value
        for down, row in enumerate(cells.getDataArray())
        for across, value in enumerate(row)
    ]
    return values[0] if len(values) == 1 else values


def whole(sheet):
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(True)
    return cursor.getDataArray()


def run(book, cases, names, sheets):
    """For each case, the values of the names and the rows of the sheets."""
    book.enableAutomaticCalculation(False)
    inputs = set().union(*cases)
    cells = {name: find(book, name) for name in inputs.union(names)}
    put_back = {name: saver(cells[name]) for name in inputs}
    typed = {}
    for case in cases:
        book.addActionLock()  # or else every entry lays the sheet out again
        for name in typed.keys() - case.keys():
            put_back[name]()
        for name, value in case.items():
            if name not in typed or value != typed[name]:
                put(cells[name], value)
        book.removeActionLock()
        typed = case
        book.calculateAll()
        values = {name: result(cells[name]) for name in names}
        yield values, {name: whole(book.Sheets[name]) for name in sheets}


def main():
    url, cases, names, sheets = json.load(sys.stdin)
    _, desktop = connect()
    book = open_hidden(desktop, url)
    print(json.dumps(list(run(book, cases, names, sheets))))
    book.close(True)
    desktop.terminate()


main()
