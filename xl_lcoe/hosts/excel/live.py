"""Try the add-in in a hidden Excel of our own. No other Excel is touched."""

import contextlib
import os
import signal
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from .com import ERROR_BY_COM_CODE, ComObject

_AS_THE_USER_SET_IT = 2  # msoAutomationSecurityByUI; a program's Excel otherwise runs any macro
_AUTO_OPEN = 1  # xlAutoOpen
_SECONDS_UNTIL_ENDED = 180


class ValuesInExcel(NamedTuple):
    """The values of typed formulas, and the check line of the tour as it was opened from disk."""

    typed: list[object]
    tour: object


def shown(value: object) -> object:
    """A cell's value, with an error as its text."""
    if type(value) is int and value in ERROR_BY_COM_CODE:
        return ERROR_BY_COM_CODE[value].value
    return value


@contextlib.contextmanager
def new_excel() -> Iterator[ComObject]:
    """Start an Excel. It is ended if it hangs, as it would behind a dialog that no one can see."""
    import win32com.client
    import win32process

    excel = win32com.client.DispatchEx("Excel.Application")  # always a new process
    process = win32process.GetWindowThreadProcessId(excel.Hwnd)[1]
    watchdog = threading.Timer(_SECONDS_UNTIL_ENDED, os.kill, (process, signal.SIGTERM))
    watchdog.daemon = True
    watchdog.start()
    try:
        yield excel
    finally:
        with contextlib.suppress(Exception):  # it may be gone already
            excel.DisplayAlerts = False
            excel.Quit()
        watchdog.cancel()


def load_addin(excel: ComObject, addin: Path) -> None:
    """Do what Excel does at start-up, and skips when a program starts it."""
    excel.AutomationSecurity = _AS_THE_USER_SET_IT
    excel.DisplayAlerts = False
    excel.Workbooks.Open(str(addin)).RunAutoMacros(_AUTO_OPEN)


def try_addin(excel: ComObject, addin: Path, formulas: list[str], tour: Path) -> ValuesInExcel:
    """Load the add-in, type the formulas into a new workbook, and open the tour."""
    load_addin(excel, addin)
    sheet = excel.Workbooks.Add().Worksheets(1)
    for row, formula in enumerate(formulas, 1):
        sheet.Cells(row, 1).Formula = formula
    book = excel.Workbooks.Open(str(tour))
    excel.CalculateFull()  # so that no saved value is taken for a result
    typed = [shown(sheet.Cells(row, 1).Value2) for row in range(1, len(formulas) + 1)]
    return ValuesInExcel(typed, shown(book.Names("check_status").RefersToRange.Value2))
