"""Run by the system's Python, which has UNO: types values into an open workbook, and times that.

It prints the time at which it had the first answer, and then the seconds for each further case.
"""

import json
import sys
import time

from connecting import connect, open_hidden


def cell(book, target):
    sheet, _, address = target.rpartition("!")
    return book.Sheets[sheet].getCellRangeByName(address)


url, varied, asked, values = json.load(sys.stdin)
_, desktop = connect()
book = open_hidden(desktop, url)
varied, asked = cell(book, varied), cell(book, asked)
times = []
for value in values:
    start = time.perf_counter()
    varied.setValue(value)
    asked.getValue()
    times.append(time.perf_counter() - start if times else time.time())
print(json.dumps(times), flush=True)
book.close(True)
desktop.terminate()
