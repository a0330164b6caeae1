"""Run by the system's Python, which has UNO: types values into an open workbook, and times that.

It prints the time at which it had the first answer, and then the seconds for each further case.
"""

import sys
import time

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException


def connect(pipe):
    resolver = uno.getComponentContext().ServiceManager.createInstance(
        "com.sun.star.bridge.UnoUrlResolver"
    )
    for _ in range(6000):
        try:
            office = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.01)
        else:
            return office.ServiceManager.createInstance("com.sun.star.frame.Desktop")
    sys.exit("LibreOffice did not start")


def cell(book, target):
    sheet, _, address = target.rpartition("!")
    return book.Sheets[sheet].getCellRangeByName(address)


pipe, url, varied, asked, *values = sys.argv[1:]
desktop = connect(pipe)
book = desktop.loadComponentFromURL(url, "_blank", 0, (PropertyValue(Name="Hidden", Value=True),))
varied, asked = cell(book, varied), cell(book, asked)
for number, value in enumerate(values):
    start = time.perf_counter()
    varied.setValue(float(value))
    asked.getValue()
    print(time.perf_counter() - start if number else time.time(), flush=True)
book.close(True)
desktop.terminate()
