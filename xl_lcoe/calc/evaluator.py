"""One workbook in formulon, through its C interface. Rows and columns count from 1.

Its own Python wrapper shares one instance among all workbooks, cannot be interrupted, and crosses
into WebAssembly three times for each value.
"""

import datetime
import functools
import math
import struct
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import wasmtime

from ..engine.errors import InputError
from ..xlsx.cells import LAST_ROW, Area, Cell, CellError, Grid
from .runtime import loaded, patiently

_ERRORS = [
    CellError.NULL, CellError.DIV, CellError.VALUE, CellError.REF, CellError.NAME, CellError.NUM,
    CellError.NA, CellError.NA, CellError.SPILL, CellError.CALC,
]  # fmt: skip
_BLANK, _NUMBER, _BOOLEAN, _TEXT, _ERROR = range(5)
_NO_ROOM = [[CellError.SPILL]]
_SLOT = 24  # bytes for each value, or each spill's description
# Calls a function of (workbook, sheet, row, column, out) for each of many cells. A text is lent
# only until the next call, so it is copied to between $texts and $end; or else its pointer is 0.
_LOOP = """(module
  (import "" "memory" (memory 0))
  (import "" "ask" (func $ask (param i32 i32 i32 i32 i32) (result i32)))
  (func $keep (param $slot i32) (param $to i32) (param $end i32) (result i32)
    (local $from i32) (local $byte i32)
    (local.set $from (i32.load (local.get $slot)))
    (i32.store (local.get $slot) (local.get $to))
    (loop $next
      (if (i32.eq (local.get $to) (local.get $end))
        (then (i32.store (local.get $slot) (i32.const 0)) (return (local.get $end))))
      (i32.store8 (local.get $to) (local.tee $byte (i32.load8_u (local.get $from))))
      (local.set $to (i32.add (local.get $to) (i32.const 1)))
      (local.set $from (i32.add (local.get $from) (i32.const 1)))
      (br_if $next (local.get $byte)))
    (local.get $to))
  (func (export "each") (param $book i32) (param $at i32) (param $out i32) (param $n i32)
    (param $texts i32) (param $end i32) (result i32)
    (local $status i32)
    (loop $next
      (local.set $status (i32.or (local.get $status) (call $ask (local.get $book)
        (i32.load (local.get $at)) (i32.load offset=4 (local.get $at))
        (i32.load offset=8 (local.get $at)) (local.get $out))))
      (if (select (i32.eq (i32.load (local.get $out)) (i32.const 3)) (i32.const 0) (local.get $end))
        (then (local.set $texts (call $keep
          (i32.add (local.get $out) (i32.const 8)) (local.get $texts) (local.get $end)))))
      (local.set $at (i32.add (local.get $at) (i32.const 12)))
      (local.set $out (i32.add (local.get $out) (i32.const 24)))
      (br_if $next (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
    (local.get $status)))"""
Place = tuple[int, int, int]  # the sheet's number from 0, the row and the column


@functools.cache
def _loop_module() -> wasmtime.Module:
    return wasmtime.Module(loaded()[0], _LOOP)


class Evaluator:
    """`name` is what messages call the workbook."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._engine, module = loaded()
        self._store = wasmtime.Store(self._engine)
        self._store.set_epoch_deadline(1)
        self._store.set_wasi(wasmtime.WasiConfig())  # no file, no environment and no output
        linker = wasmtime.Linker(self._engine)
        linker.define_wasi()
        grown = wasmtime.FuncType([wasmtime.ValType.i32()], [])
        linker.define_func("env", "emscripten_notify_memory_growth", grown, lambda _: None)
        self._exports: Any = linker.instantiate(self._store, module).exports(self._store)
        self._memory: Any = self._exports["memory"]
        self._call("_initialize")
        self._out, self._book = self._call("malloc", 64), 0
        self._loops: dict[str, Any] = {}

    def _call(self, name: str, *arguments: Any) -> Any:
        return self._guarded(self._exports[name], *arguments)

    def _guarded(self, function: Any, *arguments: Any) -> Any:
        self._store.set_epoch_deadline(1)  # another evaluator may have been stopped
        try:
            return function(self._store, *arguments)
        except (wasmtime.Trap, wasmtime.WasmtimeError):
            raise InputError(
                f"{self.name} cannot be recalculated: it is too large or too deeply nested"
            ) from None

    def _do(self, name: str, *arguments: Any) -> None:
        if self._call(name, *arguments):
            reason = self._text(self._call("fm_last_error_message"))
            raise InputError(f"{self.name} cannot be recalculated: {reason}")

    def _slowly(self, what: str, name: str, *arguments: Any) -> None:
        patiently(lambda: self._do(name, *arguments), what, self._engine.increment_epoch)

    def _put(self, data: bytes) -> int:
        if not (pointer := self._call("malloc", len(data) + 1)):
            raise MemoryError
        self._memory.write(self._store, data + b"\0", pointer % 2**32)
        return int(pointer)

    def _get(self, pointer: int, size: int) -> bytes:
        return bytes(self._memory.read(self._store, pointer % 2**32, pointer % 2**32 + size))

    def _text(self, pointer: int) -> str:
        size = 64
        while b"\0" not in (data := self._get(pointer, size)) and len(data) == size:
            size *= 8
        return data.partition(b"\0")[0].decode(errors="replace")

    def _with_text(self, name: str, place: Place, text: str, *more: int) -> int:
        pointer = self._put(text.encode(errors="replace"))
        status = self._call(name, self._book, place[0], place[1] - 1, place[2] - 1, pointer, *more)
        self._call("free", pointer)
        return int(status)

    def _decoded(self, data: bytes, offset: int = 0) -> Cell:
        kind, code = struct.unpack_from("<i4xI", data, offset)
        if kind == _NUMBER:
            number: float = struct.unpack_from("<d", data, offset + 8)[0]
            return number if math.isfinite(number) else CellError.NUM
        if kind == _TEXT:
            return self._text(code)
        if kind == _ERROR:
            return _ERRORS[code] if code < len(_ERRORS) else CellError.CALC
        return None if kind == _BLANK else bool(code) if kind == _BOOLEAN else CellError.CALC

    def functions(self) -> frozenset[str]:
        names = []
        for number in range(self._call("fm_function_count")):
            self._do("fm_function_name_at", number, self._out)
            names.append(self._text(*struct.unpack("<I", self._get(self._out, 4))))
        return frozenset(names)

    def load(self, data: bytes) -> None:
        """Take an xlsx file in place of any earlier one."""
        if self._book:
            self._call("fm_workbook_destroy", self._book)
        pointer = self._put(data)
        self._slowly("loading", "fm_workbook_load", pointer, len(data), self._out)
        self._book = struct.unpack("<i", self._get(self._out, 4))[0]
        self._call("free", pointer)
        # Without this, TODAY would be Greenwich's.
        pointer = self._put(struct.pack("<6i", *datetime.datetime.now().timetuple()[:6]))
        self._do("fm_workbook_set_pinned_now", self._book, pointer)

    def recalculate(self) -> None:
        """Compute what has changed since the last time."""
        self._slowly("calculating", "fm_workbook_recalc", self._book)

    def set(self, place: Place, value: Cell) -> None:
        cell = self._book, place[0], place[1] - 1, place[2] - 1
        if isinstance(value, str):
            self._with_text("fm_workbook_set_text", place, value)
        elif isinstance(value, bool):
            self._do("fm_workbook_set_bool", *cell, int(value))
        elif isinstance(value, CellError):
            self._do("fm_workbook_set_error", *cell, _ERRORS.index(value))
        elif value is None:
            self._do("fm_workbook_set_blank", *cell)
        else:
            self._do("fm_workbook_set_number", *cell, float(value))

    def set_formula(self, place: Place, text: str) -> bool:
        """Whether it can be read."""
        return not self._with_text("fm_workbook_set_formula", place, text)

    def _loop(self, name: str, cells: int, out: int, count: int, texts: tuple[int, int]) -> None:
        if name not in self._loops:
            imports = [self._memory, self._exports[name]]
            instance = wasmtime.Instance(self._store, _loop_module(), imports)
            self._loops[name] = instance.exports(self._store)["each"]
        if self._guarded(self._loops[name], self._book, cells, out, count, *texts):
            raise InputError(f"{self.name} cannot be recalculated: a result cannot be read")

    def _put_places(self, places: Sequence[Place]) -> int:
        return self._put((np.array(places, dtype="<u4") - np.array([0, 1, 1], "<u4")).tobytes())

    def _each(self, name: str, places: Sequence[Place], room: int = 0) -> tuple[bytes, int]:
        """A slot for each place and then `room` bytes for texts; and the pointer to all that."""
        cells, size = self._put_places(places), _SLOT * len(places)
        out = self._put(bytes(size + room))
        texts = (out + size, out + size + room) if room else (0, 0)
        self._loop(name, cells, out, len(places), texts)
        data = self._get(out, size + room)
        self._call("free", cells)
        self._call("free", out)
        return data, out % 2**32

    def value(self, place: Place) -> Cell:
        self._do(
            "fm_workbook_get_value", self._book, place[0], place[1] - 1, place[2] - 1, self._out
        )
        return self._decoded(self._get(self._out, 16))

    def values(self, places: Sequence[Place]) -> list[Cell]:
        if len(places) < 4:
            return [self.value(place) for place in places]
        data, start = self._each("fm_workbook_get_value", places, 4096 + 32 * len(places))
        words = np.frombuffer(data, "<u4", _SLOT // 4 * len(places)).reshape(len(places), -1)
        numbers = words.view("<f8")[:, 1]
        found: list[Cell] = numbers.tolist()
        others = np.flatnonzero((words[:, 0] != _NUMBER) | ~np.isfinite(numbers))
        for number, (kind, _, pointer) in zip(
            others.tolist(), words[others, :3].tolist(), strict=True
        ):
            if kind != _TEXT:
                found[number] = self._decoded(data, _SLOT * number)
            elif pointer:
                text = data[pointer - start : data.index(0, pointer - start)]
                found[number] = text.decode(errors="replace")
            else:
                found[number] = self.value(places[number])
        return found

    def watch(self, places: Sequence[Place]) -> Callable[[], tuple[np.ndarray, np.ndarray]]:
        """A quick way to ask again and again which of some cells are errors, and which are 0."""
        count = len(places)
        cells, out = self._put_places(places), self._put(bytes(_SLOT * count))

        def look() -> tuple[np.ndarray, np.ndarray]:
            self._loop("fm_workbook_get_value", cells, out, count, (0, 0))
            words = np.frombuffer(self._get(out, _SLOT * count), "<u4").reshape(count, -1)
            kinds, numbers = words[:, 0], words.view("<f8")[:, 1]
            return kinds >= _ERROR, (kinds == _BLANK) | ((kinds == _NUMBER) & (numbers == 0))

        return look

    def spills(self, places: Sequence[Place]) -> list[Area]:
        """The cells that the formula at each place fills."""
        data = self._each("fm_workbook_spill_info", places)[0] if places else b""
        found = np.frombuffer(data, "<u4").reshape(-1, _SLOT // 4).tolist()
        return [
            Area.at(row, column, *(each[2:4] if each[4] else (1, 1)))
            for (_, row, column), each in zip(places, found, strict=True)
        ]

    def _evaluated(self, place: Place, text: str) -> Grid:
        name = "fm_workbook_evaluate_formula_array"
        if self._with_text(name, place, text, self._out, self._out + 4):
            raise InputError(f"{self.name}: {text[:60]} cannot be evaluated")
        height, width = struct.unpack("<II", self._get(self._out, 8))
        values = []
        for number in range(height * width):
            self._do(f"{name}_cell", self._book, number, self._out)
            values.append(self._decoded(self._get(self._out, 16)))
        return [values[start : start + width] for start in range(0, len(values), width)]

    def single(self, place: Place, text: str) -> Cell:
        """What a formula would give at a place, or None if that is an array."""
        grid = self._evaluated(place, text)
        return grid[0][0] if len(grid) == len(grid[0]) == 1 and grid != _NO_ROOM else None

    def evaluate(self, place: Place, text: str) -> Grid:
        """What a formula would give at a place, changing nothing. A blank comes back as 0."""
        if (grid := self._evaluated(place, text)) != _NO_ROOM:
            return grid
        height, width = (self.single(place, f"{name}({text})") for name in ("ROWS", "COLUMNS"))
        if not isinstance(height, float) or not isinstance(width, float):
            return grid

        def item(row: int, column: int) -> Cell:
            return self.single(place, f"INDEX({text},{row},{column})")

        # The foot of the sheet has room, but will not do for a formula that asks where it stands.
        rows, columns = int(height), int(width)
        grid = self._evaluated((place[0], LAST_ROW - rows + 1, 1), text)
        corners = [item(1, 1), item(rows, columns)]
        if (len(grid), len(grid[0])) == (rows, columns) and [grid[0][0], grid[-1][-1]] == corners:
            return grid
        return [[item(r + 1, c + 1) for c in range(columns)] for r in range(rows)]


@functools.cache
def known_functions() -> frozenset[str]:
    return Evaluator("").functions()
