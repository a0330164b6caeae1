"""How Excel's objects and error values reach Python through COM."""

from typing import TypeAlias

from ...engine.values import AnyValue
from ...xlsx.cells import CellError

# An object of Excel or of xlwings's server. COM looks up its members only as they are used.
ComObject: TypeAlias = AnyValue

# VBA's number for each error value, as in CVErr(2007).
ERROR_NUMBERS = {
    CellError.NULL: 2000,
    CellError.DIV: 2007,
    CellError.VALUE: 2015,
    CellError.REF: 2023,
    CellError.NAME: 2029,
    CellError.NUM: 2036,
    CellError.NA: 2042,
    CellError.SPILL: 2045,
    CellError.CALC: 2050,
}
# COM hands a number to Python as a float, and an error as an int: VBA's number plus this.
_COM_OFFSET = 0x800A0000 - 2**32
COM_ERROR_CODES = range(_COM_OFFSET + 2000, _COM_OFFSET + 2100)
ERROR_BY_COM_CODE = {_COM_OFFSET + number: error for error, number in ERROR_NUMBERS.items()}
