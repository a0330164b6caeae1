"""formulon, the formula evaluator, compiled from its WebAssembly once for each process."""

import functools
import sys
from importlib.metadata import distribution
from typing import NamedTuple

import wasmtime

from ..files.progress import patiently
from .compile_cache import caching

_ROOM_TO_GROW = 256 * 2**20  # bytes reserved beyond a memory's size, where address space is short
# Calls a function of (workbook, sheet, row, column, out) for each of many cells, which saves
# crossing from Python into WebAssembly for each. formulon lends a text only until the next call,
# so the text is copied to between $texts and $end. If it does not fit, its pointer is set to 0.
_CELL_LOOP = """(module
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


class Compiled(NamedTuple):
    """The machine code that all evaluators share. Each of them has a memory of its own."""

    engine: wasmtime.Engine
    formulon: wasmtime.Module
    cell_loop: wasmtime.Module


def _has_address_limit() -> bool:
    """Whether a limit on address space may forbid the 4 GB that wasmtime would reserve."""
    if sys.platform == "win32":
        return False
    import resource

    return resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY


def _config() -> wasmtime.Config:
    config = wasmtime.Config()
    config.epoch_interruption = True  # so that Ctrl+C can stop a calculation
    config.memory_init_cow = False  # that takes a file, for which there may be no room
    if _has_address_limit():
        config.memory_reservation = 0
        config.memory_reservation_for_growth = _ROOM_TO_GROW
    return config


@functools.cache
def compiled() -> Compiled:
    """Compile formulon, which takes some five seconds, or read the result from the cache."""
    source = str(distribution("formulon").locate_file("formulon/_wasm/formulon_capi.wasm"))
    config = _config()
    with caching(config):
        engine = wasmtime.Engine(config)
        formulon = patiently(lambda: wasmtime.Module.from_file(engine, source), "compiling")
        return Compiled(engine, formulon, wasmtime.Module(engine, _CELL_LOOP))
