"""One workbook in formulon, through its C interface. Rows and columns count from 1.

Its own Python wrapper shares one instance among all workbooks, cannot be interrupted, and crosses
into WebAssembly three times for each value.
"""

import datetime
import functools
import math
import struct
from collections.abc import Callable, Sequence
from typing import TypeAlias, cast

import numpy as np
import wasmtime
from numpy.typing import NDArray

from ..engine.errors import InputError
from ..engine.values import Array, Mask
from ..files.progress import patiently
from ..xlsx.cells import LAST_ROW, Area, Cell, CellError, Grid, as_grid
from .runtime import compiled

SheetCell: TypeAlias = tuple[int, int, int]  # the sheet's number from 0, the row and the column

# formulon gives a value as 16 bytes: its kind, and from the ninth byte its content.
_BLANK, _NUMBER, _BOOLEAN, _TEXT, _ERROR = range(5)
_VALUE_BYTES, _CONTENT_OFFSET = 16, 8
_ERRORS_BY_CODE = [
    CellError.NULL, CellError.DIV, CellError.VALUE, CellError.REF, CellError.NAME, CellError.NUM,
    CellError.NA, CellError.NA, CellError.SPILL, CellError.CALC,
]  # fmt: skip
_GET_VALUE = "fm_workbook_get_value"
_WORD_BYTES = 4
_SLOT_BYTES = 24  # what the cell loop of `runtime.py` takes for each value, or each spill's size
_SCRATCH_BYTES = 64  # for whatever a single call gives back
_TEXT_BYTES, _TEXT_BYTES_A_CELL = 4096, 32  # room for texts; one that does not fit is read alone
_FEWEST_FOR_LOOP = 4  # fewer cells than this are quicker read one by one
_ADDRESSES = 2**32  # wasmtime gives a pointer as a signed number, so it is taken modulo this
_NO_ROOM = [[CellError.SPILL]]


def _slots(data: bytes, count: int) -> NDArray[np.uint32]:
    """What the cell loop wrote, as a row of words for each cell."""
    width = _SLOT_BYTES // _WORD_BYTES
    return np.frombuffer(data, "<u4", count * width).reshape(count, width)


def _kinds_and_numbers(slots: NDArray[np.uint32]) -> tuple[NDArray[np.uint32], Array]:
    """The kind of each value, and its content read as a number."""
    return slots[:, 0], slots.view("<f8")[:, 1]


class Evaluator:
    """A workbook that formulon holds and calculates. `name` is what messages call it."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._code = compiled()
        self._store = wasmtime.Store(self._code.engine)
        self._store.set_epoch_deadline(1)
        self._store.set_wasi(wasmtime.WasiConfig())  # no file, no environment and no output
        linker = wasmtime.Linker(self._code.engine)
        linker.define_wasi()
        on_growth = wasmtime.FuncType([wasmtime.ValType.i32()], [])
        linker.define_func("env", "emscripten_notify_memory_growth", on_growth, lambda _: None)
        self._exports = linker.instantiate(self._store, self._code.formulon).exports(self._store)
        self._memory = cast(wasmtime.Memory, self._exports["memory"])
        self._call("_initialize")
        self._scratch = self._call("malloc", _SCRATCH_BYTES)
        self._book = 0  # the pointer to the workbook, once one is loaded
        self._loops: dict[str, wasmtime.Func] = {}

    def _call(self, name: str, *arguments: float) -> int:
        return self._guarded(cast(wasmtime.Func, self._exports[name]), *arguments)

    def _guarded(self, function: wasmtime.Func, *arguments: float) -> int:
        """Call into WebAssembly, where running out of memory or of stack is a trap."""
        self._store.set_epoch_deadline(1)  # another evaluator may have been stopped
        try:
            return cast(int, function(self._store, *arguments))
        except (wasmtime.Trap, wasmtime.WasmtimeError):
            raise InputError(
                f"{self.name} cannot be recalculated: it is too large or too deeply nested"
            ) from None

    def _call_checked(self, name: str, *arguments: float) -> None:
        """Call a function that returns a status, and raise formulon's reason if it failed."""
        if self._call(name, *arguments):
            reason = self._read_text(self._call("fm_last_error_message"))
            raise InputError(f"{self.name} cannot be recalculated: {reason}")

    def _call_patiently(self, what: str, name: str, *arguments: int) -> None:
        """Call a function that may take long, so that it shows progress and can be stopped."""
        stop = self._code.engine.increment_epoch
        patiently(lambda: self._call_checked(name, *arguments), what, stop)

    def _cell_arguments(self, place: SheetCell) -> tuple[int, int, int, int]:
        """The first arguments of a function of one cell. formulon counts from 0."""
        sheet, row, column = place
        return self._book, sheet, row - 1, column - 1

    def _call_with_text(self, name: str, place: SheetCell, text: str, *more: int) -> int:
        pointer = self._write(text.encode(errors="replace"))
        status = self._call(name, *self._cell_arguments(place), pointer, *more)
        self._call("free", pointer)
        return status

    def _write(self, data: bytes) -> int:
        """Copy bytes into formulon's memory, with a zero after them. Returns the pointer."""
        pointer = self._call("malloc", len(data) + 1)
        if not pointer:
            raise MemoryError
        self._memory.write(self._store, data + b"\0", pointer % _ADDRESSES)
        return pointer

    def _read(self, pointer: int, size: int) -> bytes:
        start = pointer % _ADDRESSES
        return bytes(self._memory.read(self._store, start, start + size))

    def _read_scratch(self, layout: str) -> tuple[int, ...]:
        """The whole numbers that the last call gave back. `layout` is a format of `struct`."""
        return struct.unpack(layout, self._read(self._scratch, struct.calcsize(layout)))

    def _read_text(self, pointer: int) -> str:
        """A text that ends in a zero. Its length is not known, so ever more is read."""
        size = 64
        data = self._read(pointer, size)
        while b"\0" not in data and len(data) == size:
            size *= 8
            data = self._read(pointer, size)
        return data.partition(b"\0")[0].decode(errors="replace")

    def _decoded(self, data: bytes, offset: int = 0) -> Cell:
        kind, content = struct.unpack_from("<i4xI", data, offset)
        if kind == _NUMBER:
            number: float = struct.unpack_from("<d", data, offset + _CONTENT_OFFSET)[0]
            return number if math.isfinite(number) else CellError.NUM
        if kind == _TEXT:
            return self._read_text(content)
        if kind == _BLANK:
            return None
        if kind == _BOOLEAN:
            return bool(content)
        if kind == _ERROR and content < len(_ERRORS_BY_CODE):
            return _ERRORS_BY_CODE[content]
        return CellError.CALC

    def _returned_value(self) -> Cell:
        return self._decoded(self._read(self._scratch, _VALUE_BYTES))

    def functions(self) -> frozenset[str]:
        """The names of the worksheet functions that formulon has."""
        names = []
        for number in range(self._call("fm_function_count")):
            self._call_checked("fm_function_name_at", number, self._scratch)
            (pointer,) = self._read_scratch("<I")
            names.append(self._read_text(pointer))
        return frozenset(names)

    def load(self, data: bytes) -> None:
        """Take an xlsx file in place of any earlier one."""
        if self._book:
            self._call("fm_workbook_destroy", self._book)
        pointer = self._write(data)
        self._call_patiently("loading", "fm_workbook_load", pointer, len(data), self._scratch)
        (self._book,) = self._read_scratch("<i")
        self._call("free", pointer)
        # Without the local time, TODAY would be Greenwich's.
        now = datetime.datetime.now()
        clock = struct.pack("<6i", now.year, now.month, now.day, now.hour, now.minute, now.second)
        self._call_checked("fm_workbook_set_pinned_now", self._book, self._write(clock))

    def recalculate(self) -> None:
        """Compute what has changed since the last time."""
        self._call_patiently("calculating", "fm_workbook_recalc", self._book)

    def set(self, place: SheetCell, value: Cell) -> None:
        """Put a constant into a cell, in place of any formula there."""
        cell = self._cell_arguments(place)
        if isinstance(value, str):
            self._call_with_text("fm_workbook_set_text", place, value)
        elif isinstance(value, bool):
            self._call_checked("fm_workbook_set_bool", *cell, int(value))
        elif isinstance(value, CellError):
            self._call_checked("fm_workbook_set_error", *cell, _ERRORS_BY_CODE.index(value))
        elif value is None:
            self._call_checked("fm_workbook_set_blank", *cell)
        else:
            self._call_checked("fm_workbook_set_number", *cell, float(value))

    def set_formula(self, place: SheetCell, text: str) -> bool:
        """Put a formula into a cell. Returns whether formulon can read it."""
        return not self._call_with_text("fm_workbook_set_formula", place, text)

    def _loop(self, name: str, cells: int, slots: int, count: int, text_bytes: int = 0) -> None:
        """Call a function for each of `count` cells. Texts are copied to behind the slots."""
        if name not in self._loops:
            imports = [self._memory, self._exports[name]]
            instance = wasmtime.Instance(self._store, self._code.cell_loop, imports)
            self._loops[name] = cast(wasmtime.Func, instance.exports(self._store)["each"])
        start = slots + _SLOT_BYTES * count
        texts = (start, start + text_bytes) if text_bytes else (0, 0)
        if self._guarded(self._loops[name], self._book, cells, slots, count, *texts):
            raise InputError(f"{self.name} cannot be recalculated: a result cannot be read")

    def _write_places(self, places: Sequence[SheetCell]) -> int:
        from_zero = np.array(places, dtype="<u4") - np.array([0, 1, 1], "<u4")
        return self._write(from_zero.tobytes())

    def _ask_of_each(
        self, name: str, places: Sequence[SheetCell], text_bytes: int = 0
    ) -> tuple[bytes, int]:
        """A slot for each cell with the texts behind them, and the address that all this had."""
        size = _SLOT_BYTES * len(places) + text_bytes
        cells = self._write_places(places)
        slots = self._write(bytes(size))
        self._loop(name, cells, slots, len(places), text_bytes)
        data = self._read(slots, size)
        self._call("free", cells)
        self._call("free", slots)
        return data, slots % _ADDRESSES

    def value(self, place: SheetCell) -> Cell:
        self._call_checked(_GET_VALUE, *self._cell_arguments(place), self._scratch)
        return self._returned_value()

    def values(self, places: Sequence[SheetCell]) -> list[Cell]:
        """The values of many cells, far sooner than `value` would give them."""
        if len(places) < _FEWEST_FOR_LOOP:
            return [self.value(place) for place in places]
        text_bytes = _TEXT_BYTES + _TEXT_BYTES_A_CELL * len(places)
        data, address = self._ask_of_each(_GET_VALUE, places, text_bytes)
        slots = _slots(data, len(places))
        kinds, numbers = _kinds_and_numbers(slots)
        found: list[Cell] = numbers.tolist()
        others = np.flatnonzero((kinds != _NUMBER) | ~np.isfinite(numbers))
        for index, (kind, _, pointer) in zip(
            others.tolist(), slots[others, :3].tolist(), strict=True
        ):
            if kind != _TEXT:
                found[index] = self._decoded(data, _SLOT_BYTES * index)
            elif pointer:
                start = pointer - address
                found[index] = data[start : data.index(0, start)].decode(errors="replace")
            else:  # there was no room left for its text
                found[index] = self.value(places[index])
        return found

    def watch(self, places: Sequence[SheetCell]) -> Callable[[], tuple[Mask, Mask]]:
        """A quick way to ask again and again which of some cells are errors, and which are 0."""
        count = len(places)
        cells = self._write_places(places)
        slots = self._write(bytes(_SLOT_BYTES * count))

        def errors_and_zeros() -> tuple[Mask, Mask]:
            self._loop(_GET_VALUE, cells, slots, count)
            data = self._read(slots, _SLOT_BYTES * count)
            kinds, numbers = _kinds_and_numbers(_slots(data, count))
            return kinds >= _ERROR, (kinds == _BLANK) | ((kinds == _NUMBER) & (numbers == 0))

        return errors_and_zeros

    def spills(self, places: Sequence[SheetCell]) -> list[Area]:
        """The cells that the formula at each place fills."""
        if not places:
            return []
        data, _ = self._ask_of_each("fm_workbook_spill_info", places)
        areas = []
        for (_, row, column), slot in zip(places, _slots(data, len(places)).tolist(), strict=True):
            height, width, has_spilled = slot[2:5]
            size = (height, width) if has_spilled else (1, 1)
            areas.append(Area.at(row, column, *size))
        return areas

    def _evaluated(self, place: SheetCell, text: str) -> Grid:
        """formulon's own answer, which is #SPILL! where an array would have no room at `place`."""
        name = "fm_workbook_evaluate_formula_array"
        if self._call_with_text(name, place, text, self._scratch, self._scratch + _WORD_BYTES):
            raise InputError(f"{self.name}: {text[:60]} cannot be evaluated")
        height, width = self._read_scratch("<II")
        values = []
        for index in range(height * width):
            self._call_checked(f"{name}_cell", self._book, index, self._scratch)
            values.append(self._returned_value())
        return as_grid(values, width)

    def single(self, place: SheetCell, text: str) -> Cell:
        """What a formula would give at a place, or None if that is an array."""
        grid = self._evaluated(place, text)
        is_single = len(grid) == len(grid[0]) == 1 and grid != _NO_ROOM
        return grid[0][0] if is_single else None

    def evaluate(self, place: SheetCell, text: str) -> Grid:
        """What a formula would give at a place, changing nothing. A blank comes back as 0."""
        grid = self._evaluated(place, text)
        if grid != _NO_ROOM:
            return grid
        height = self.single(place, f"ROWS({text})")
        width = self.single(place, f"COLUMNS({text})")
        if not isinstance(height, float) or not isinstance(width, float):
            return grid
        return self._evaluated_without_room(place, text, int(height), int(width))

    def _evaluated_without_room(self, place: SheetCell, text: str, height: int, width: int) -> Grid:
        """An array that other cells are in the way of.

        It is evaluated at the foot of the sheet, where there is room. That will not do for a
        formula that asks where it stands, so if a corner differs it is read item by item.
        """

        def item(row: int, column: int) -> Cell:
            return self.single(place, f"INDEX({text},{row},{column})")

        grid = self._evaluated((place[0], LAST_ROW - height + 1, 1), text)
        corners = [item(1, 1), item(height, width)]
        if (len(grid), len(grid[0])) == (height, width) and [grid[0][0], grid[-1][-1]] == corners:
            return grid
        return [[item(row + 1, column + 1) for column in range(width)] for row in range(height)]


@functools.cache
def known_functions() -> frozenset[str]:
    """The names of the worksheet functions that formulon has."""
    return Evaluator("").functions()
