"""The `xl-lcoe` command: its arguments, and what becomes of errors. The work is in `commands`."""

import argparse
import contextlib
import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from ._version import __version__
from .engine.errors import InputError
from .inputs.reading.recipe import add_options, expanded, value_flags

_EXAMPLES = """\
examples:
  xl-lcoe report --example -o report.xlsx       a report on the papers' five plants
  xl-lcoe report plants.csv --format json       results for a script
  xl-lcoe read plants.csv -o reading.txt        see how a table is read, and keep that
  xl-lcoe template                              list the template workbooks
  xl-lcoe fill grid-parity --set life=25 -o out.xlsx
  xl-lcoe cells model.xlsx capex                find an input of your own model
  xl-lcoe study model.xlsx --get LCOE --tornado capex life -o tornado.xlsx
  xl-lcoe eval '=LCOE(2000,19.9%,7.5%,30)'
  xl-lcoe install --libreoffice

`xl-lcoe COMMAND --help` says more about each. @FILE stands for the options in a file."""


def _command(
    commands: Any, name: str, handler: str, summary: str, *examples: str
) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        name,
        help=summary,
        description=summary[0].upper() + summary[1:] + ".",
        epilog="examples:\n" + "\n".join(f"  xl-lcoe {name} {each}".rstrip() for each in examples),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.set_defaults(handler=handler)
    return parser


def _output(parser: argparse.ArgumentParser, help: str, required: bool = True) -> None:
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", required=required, help=help)


def _strict(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--strict", action="store_true", help="on any warning, write nothing and exit 1"
    )


def _format(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=["table", "json", "csv"], help="what to print")


def _trust(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--trust-formulas",
        action="store_true",
        help="where a saved value differs from its formula's, take it as stale",
    )


def _book(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("book", metavar="BOOK", help="a workbook, or the name of a template")


def _several(parser: Any, flag: str, metavar: str, help: str, required: bool = False) -> None:
    """An option that takes one value or more, and may be repeated."""
    parser.add_argument(
        flag, action="extend", nargs="+", default=[], metavar=metavar, help=help, required=required
    )


def _workbook_commands(commands: Any) -> None:
    parser = _command(
        commands, "report", "reporting.report", "the LCOE of each plant in a table",
        "plants.csv", "plants.xlsx --price 0.06 -o report.xlsx",
        '--example --plant "Utility silicon" --versus "Natural gas" -o pack.xlsx',
    )  # fmt: skip
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "table", nargs="?", type=Path, metavar="TABLE", help="CSV, TSV, xlsx, xlsm, xls or ods"
    )
    source.add_argument("--example", action="store_true", help="use the example table")
    _output(parser, "write an .xlsx, .csv, .json or .txt file; without it, print", required=False)
    _format(parser)
    parser.add_argument("--price", help="price per kWh, for each plant's NPV and parity")
    parser.add_argument("--unit", metavar="UNIT", help="show prices in MWh, kWh or cents")
    parser.add_argument("--currency", metavar="LABEL", help="as the workbook should name it")
    parser.add_argument("--group", metavar="LABEL", help="the column to group the summary by")
    _strict(parser)
    add_options(parser)
    add = parser.add_argument_group("the pack on one plant").add_argument
    add("--plant", metavar="NAME", help="the plant, by name or as #3")
    add("--versus", metavar="NAME", help="add a bridge to this plant")
    add("--uncertainty", type=Path, metavar="TABLE", help="add a Monte Carlo of these inputs")
    add("--trials", type=int, default=10_000, metavar="N", help="its trials (default 10000)")
    add("--seed", type=int, default=0, metavar="N", help="its seed (default 0)")

    parser = _command(
        commands, "read", "reporting.read", "show how a table is read, and what is open about it",
        "plants.csv", "plants.csv --default discount_rate=7% -o reading.txt",
    )  # fmt: skip
    parser.add_argument(
        "table", type=Path, metavar="TABLE", help="CSV, TSV, xlsx, xlsm, xls or ods"
    )
    _output(parser, "write the reading as options, to edit and give as @FILE", required=False)
    add_options(parser)

    parser = _command(
        commands,
        "template",
        "workbooks.template",
        "list the templates, or write one",
        "",
        "solar-lcoe-calculator -o calculator.xlsx",
    )
    parser.add_argument("name", nargs="?", metavar="NAME")
    _output(parser, "where to write it (default: NAME.xlsx, if that is free)", required=False)

    parser = _command(
        commands,
        "fill",
        "workbooks.fill",
        "set a workbook's inputs and recalculate; save it, or print results",
        'solar-lcoe-calculator --set scenario="Natural gas" --set WACC=6% -o gas.xlsx',
        "model.xlsx --set 'Inputs!B4=1200' -o out.xlsx",
        "model.xlsx --set 'Inputs!B4=1200' --get 'Inputs!B5'",
        "method-comparison --from plants.csv -o books",
    )
    _book(parser)
    _several(parser, "--set", "NAME=VALUE", "a defined name or Sheet!A1")
    parser.add_argument(
        "--load",
        action="append",
        nargs=3,
        default=[],
        metavar=("NAME", "FILE", "COLUMN"),
        help="fill a range from a column of a table file; hours are matched by their times",
    )
    parser.add_argument(
        "--zone", metavar="ZONE", help="the local time zone of loaded hours, such as Europe/Berlin"
    )
    parser.add_argument("--year", type=int, metavar="YEAR", help="the year of hours to load")
    parser.add_argument(
        "--best-sizes", action="store_true", help="give firm-power the cheapest sizes"
    )
    parser.add_argument(
        "--from", dest="table", type=Path, metavar="TABLE", help="a workbook for each plant"
    )
    _output(parser, "the workbook to write; with --from, the folder", required=False)
    add_options(parser, with_set=False)
    _strict(parser)
    _several(parser, "--get", "CELL", "print this result; then -o is not needed")
    _format(parser)
    _trust(parser)

    for name, summary in (
        ("recalc", "recalculate a workbook and save its values"),
        ("portable", "put the main functions into a workbook as LAMBDAs, for Excel 365"),
    ):
        parser = _command(commands, name, f"workbooks.{name}", summary, "model.xlsx -o out.xlsx")
        parser.add_argument("book", metavar="BOOK")
        _output(parser, "the workbook to write")
        if name == "recalc":
            _strict(parser)
            _trust(parser)


def _model_commands(commands: Any) -> None:
    parser = _command(
        commands, "cells", "models.cells", "list a model's inputs and results, with their labels",
        "model.xlsx", "model.xlsx debt term", "grid-parity --format csv",
    )  # fmt: skip
    _book(parser)
    parser.add_argument(
        "words", nargs="*", metavar="WORD", help="keep those with it in label, name or address"
    )
    _format(parser)

    parser = _command(
        commands, "study", "models.study", "run many cases of a model, and compare the results",
        "model.xlsx --get LCOE --vary 'capex=900;1000;1100' 'Inputs!B7=5%;7%'",
        "model.xlsx --get LCOE IRR --cases cases.csv --format csv",
        "model.xlsx --get LCOE --tornado capex life 'Inputs!B7=5%;9%' -o tornado.xlsx",
        "model.xlsx --get LCOE --uncertainty uncertainty.csv --seed 1 -o risk.xlsx",
        "model.xlsx --get IRR --solve price --target 8%",
    )  # fmt: skip
    _book(parser)
    _several(parser, "--get", "CELL", "a result: a defined name or Sheet!A1", required=True)
    _several(parser, "--set", "CELL=VALUE", "an input of the base case")
    kinds = parser.add_argument_group("the kind of study (give one)")
    _several(kinds, "--vary", "CELL=A;B;C", "try these values; several inputs make a grid")
    add = kinds.add_argument
    add("--cases", type=Path, metavar="TABLE", help="a row for each case, a column for each input")
    _several(kinds, "--tornado", "CELL", "change each by itself; CELL=LOW;HIGH gives its ends")
    add("--uncertainty", type=Path, metavar="TABLE", help="a Monte Carlo of these inputs")
    add("--solve", metavar="CELL", help="find this input; CELL=LOW;HIGH says where to look")
    add = parser.add_argument_group("its details").add_argument
    add("--change", metavar="SHARE", help="of a tornado's inputs, down and up (default 10%%)")
    add("--trials", type=int, metavar="N", help="of a Monte Carlo (default 1000)")
    add("--seed", type=int, metavar="N", help="of a Monte Carlo (default 0)")
    add("--target", metavar="VALUE", help="what --solve should make the first result")
    add("--sheet", metavar="NAME", help="the sheet of a workbook that holds the TABLE")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or ,")
    _output(parser, "write an .xlsx, .csv, .json or .txt file; without it, print", required=False)
    _format(parser)
    _strict(parser)
    _trust(parser)


def _host_commands(commands: Any) -> None:
    parser = _command(
        commands,
        "eval",
        "hosting.evaluate",
        "print the value of a formula",
        "'=LCOE(2000,19.9%,7.5%,30)'",
        "'=LCOE({1000;2000},20%,{0.05,0.08},30)'",
    )
    parser.add_argument("formula", metavar="FORMULA")
    parser = _command(
        commands, "addin", "hosting.addin", "build the Excel add-in", "-o xl_lcoe.xlam"
    )
    _output(parser, "the .xlam file to write")
    for name, summary in (
        ("install", "install the add-in for Excel on Windows, or for LibreOffice"),
        ("uninstall", "remove what install put there"),
        ("doctor", "check an installation, and print the cure for each fault"),
    ):
        parser = _command(commands, name, f"hosting.{name}", summary, "", "--libreoffice")
        parser.add_argument(
            "--libreoffice", action="store_true", help="LibreOffice Calc, not Excel"
        )


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="xl-lcoe",
        description="The levelized cost of energy, in cells, workbooks and Python.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"xl-lcoe {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    _workbook_commands(commands)
    _model_commands(commands)
    _host_commands(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status: 0 done, 1 refused, 2 wrong usage, 130 interrupted."""
    parser = build_parser()
    recipes: list[Path] = []
    try:
        words = expanded(
            sys.argv[1:] if arguments is None else arguments, value_flags(parser), recipes
        )
    except InputError as error:
        parser.error(str(error))
    options = parser.parse_args(words, argparse.Namespace(recipes=recipes))
    if options.handler == "workbooks.fill" and not (options.output or options.get):
        parser.error("fill needs -o/--output to write a workbook, or --get to print results")
    from .commands import tell

    if arguments is None:
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that scratch files go
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="")
    module, function = options.handler.split(".")
    try:
        status = getattr(import_module(f".commands.{module}", __package__), function)(options)
        sys.stdout.flush()
        return int(status or 0)
    except BrokenPipeError:  # as in `xl-lcoe report ... | head`
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError) as error:
        tell("error", [str(error)])
    except MemoryError:
        tell("error", ["there is not enough memory for this input"])
    except KeyboardInterrupt:
        tell("error", ["interrupted"])
        return 130
    return 1
