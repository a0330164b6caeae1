"""Make an xlwings UDF from an entry of the catalogue."""

import inspect
from collections.abc import Callable
from decimal import Decimal
from typing import Protocol

from ...worksheet.calling import call_for_host
from ...worksheet.catalogue import CATEGORY, Entry, argument_help
from ...xlsx.cells import Cell, CellError, Grid
from .com import COM_ERROR_CODES, ERROR_BY_COM_CODE, ComObject
from .safe_xlwings import Accessor, Pipeline, xlwings


class _ConversionContext(Protocol):
    """What xlwings passes through the stages that read an argument."""

    range: ComObject
    value: object


class RawCells(Accessor):
    """Reads cells as they are.

    xlwings's own reader makes an error cell a blank, and cuts currency to four decimals.
    """

    @staticmethod
    def _read(context: _ConversionContext) -> None:
        if context.range is not None:  # xlwings's own wrapper passes ranges; ours, their values
            cells = context.range.api
            context.value = cells.Value2 if cells.Areas.Count == 1 else CellError.VALUE

    @classmethod
    def reader(cls, options: object) -> Pipeline:
        return Pipeline().append_stage(cls._read)


def _cell(value: object) -> Cell:
    if type(value) is int and value in COM_ERROR_CODES:
        return ERROR_BY_COM_CODE.get(value, CellError.VALUE)
    if type(value) is int:
        return float(value)
    if isinstance(value, Decimal):  # a cell formatted as currency
        return float(value)
    return value if isinstance(value, Cell) else str(value)


def _grid(value: object) -> Grid:
    """An argument as a grid. COM gives one value, one row of them, or rows."""
    if not isinstance(value, list | tuple):
        return [[_cell(value)]]
    is_one_row = not value or not isinstance(value[0], list | tuple)
    rows = [value] if is_one_row else value
    return [[cell if type(cell) is float else _cell(cell) for cell in row] for row in rows]


def _for_com(result: Grid) -> object:
    """Python cannot return a real error, so it returns its text, which our VBA converts."""
    rows = [[cell.value if type(cell) is CellError else cell for cell in row] for row in result]
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


def _signature(entry: Entry) -> inspect.Signature:
    parameters = []
    for argument in entry.arguments:
        default = inspect.Parameter.empty if argument.required else None
        kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
        parameters.append(inspect.Parameter(argument.name, kind, default=default))
    return inspect.Signature(parameters)


def make_udf(entry: Entry, module: str) -> Callable[..., object]:
    """A function that looks to xlwings as if it were written out in `module`."""
    signature = _signature(entry)

    def udf(*values: object, **named: object) -> object:
        given = signature.bind(*values, **named).arguments
        grids = [_grid(given.get(name)) for name in signature.parameters]
        return _for_com(call_for_host(entry.name, grids))

    udf.__name__ = udf.__qualname__ = entry.name
    udf.__module__ = module
    udf.__doc__ = entry.summary
    udf.__annotations__ = {}  # xlwings would take them for converters
    udf.__signature__ = signature  # type: ignore[attr-defined]
    for argument in entry.arguments:
        xlwings.arg(argument.name, convert=RawCells, doc=argument_help(argument))(udf)
    return xlwings.func(category=CATEGORY)(udf)
