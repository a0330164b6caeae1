"""The `xl-lcoe` command: run one of `commands`, and turn its errors into an exit status."""

import argparse
import contextlib
import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from .commands import tell
from .commands.parser import build_parser
from .engine.errors import InputError
from .inputs.reading.recipe import expanded, value_flags


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    """The options, with each @FILE read in. Their `recipes` lists those files."""
    parser = build_parser()
    recipes: list[Path] = []
    try:
        words = expanded(arguments, value_flags(parser), recipes)
    except InputError as error:
        parser.error(str(error))
    options = parser.parse_args(words, argparse.Namespace(recipes=recipes))
    if options.handler == "workbooks.fill" and not (options.output or options.get):
        parser.error("fill needs -o/--output to write a workbook, or --get to print results")
    return options


def _set_up_process() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that scratch files are removed
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, by default the one that this process was started with.

    The exit status is 0 when done, 1 for refused input, 2 for wrong usage and 130 if interrupted.
    """
    options = _parse(sys.argv[1:] if arguments is None else arguments)
    if arguments is None:
        _set_up_process()
    module, function = options.handler.split(".")
    try:
        handler = getattr(import_module(f".commands.{module}", __package__), function)
        status = handler(options)
        sys.stdout.flush()
        return int(status or 0)
    except BrokenPipeError:  # as in `xl-lcoe report ... | head`
        with contextlib.suppress(OSError):  # Python would fail again as it flushes on exit
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError) as error:
        tell("error", [str(error)])
    except MemoryError:
        tell("error", ["there is not enough memory for this input"])
    except KeyboardInterrupt:
        tell("error", ["interrupted"])
        return 130
    return 1
