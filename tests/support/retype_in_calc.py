"""Run by the system's Python, which has UNO: types case after case into one open workbook."""

import json
import sys
import time

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException


def connect(pipe):
    resolver = uno.getComponentContext().ServiceManager.createInstance(
        "com.sun.star.bridge.UnoUrlResolver"
    )
    for _ in range(600):
        try:
            office = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.1)
        else:
            return office.ServiceManager.createInstance("com.sun.star.frame.Desktop")
    sys.exit("LibreOffice did not start")


def put(cells, value):
    """A row takes a list. None, and the cells left over, are cleared."""
    cells.clearContents(1 | 4 | 16)  # numbers, texts and formulas
    for number, each in enumerate(value if isinstance(value, list) else [value]):
        cell = cells.getCellByPosition(number, 0)
        if isinstance(each, str):
            cell.String = each
        elif each is not None:
            cell.Value = float(each)


def result(cell):
    value = cell.getDataArray()[0][0]
    return cell.String if value is None else value  # an error, by its text


def whole(sheet):
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(True)
    return cursor.getDataArray()


pipe, (url, cases, names, sheets) = sys.argv[1], json.load(sys.stdin)
desktop = connect(pipe)
book = desktop.loadComponentFromURL(url, "_blank", 0, (PropertyValue(Name="Hidden", Value=True),))
book.enableAutomaticCalculation(False)
named = {name: book.NamedRanges[name].ReferredCells for name in set(names).union(*cases)}
at_first = {
    name: [None if each == "" else each for each in named[name].getDataArray()[0]]
    for name in set().union(*cases)
}
found, typed = [], at_first
for case in cases:
    book.addActionLock()  # or else every entry lays the sheet out again
    for name, value in (at_first | case).items():
        if value != typed[name]:
            put(named[name], value)
    book.removeActionLock()
    typed = at_first | case
    book.calculateAll()
    values = {name: result(named[name].getCellByPosition(0, 0)) for name in names}
    found.append([values, {name: whole(book.Sheets[name]) for name in sheets}])
print(json.dumps(found))
book.close(True)
desktop.terminate()
