"""The arguments of every command, and their help."""

import textwrap
from argparse import ArgumentParser, RawDescriptionHelpFormatter, _ActionsContainer
from pathlib import Path

from .._version import __version__
from ..inputs.reading.recipe import add_options

_FIRST_STEPS = """\
examples:
  xl-lcoe report --example -o report.xlsx       a report on five example plants
  xl-lcoe report plants.csv --format json       results for a script
  xl-lcoe read plants.csv -o reading.txt        see how a table is read, and keep that
  xl-lcoe template                              list the template workbooks
  xl-lcoe fill grid-parity --set life=25 -o out.xlsx
  xl-lcoe cells model.xlsx capex                find an input of your own model
  xl-lcoe study model.xlsx --get LCOE --tornado capex life -o tornado.xlsx
  xl-lcoe eval '=LCOE(2000,19.9%,7.5%,30)'
  xl-lcoe install --libreoffice

`xl-lcoe COMMAND --help` says more about each. @FILE stands for the options in a file."""
_TABLE_HELP = "a table of plants: a CSV, TSV, xlsx, xlsm, xls or ods file"
_FILE_OR_PRINT = "write an .xlsx, .csv, .json or .txt file; without it, the results are printed"
_HELP_WIDTH = 78


class _Commands:
    """The commands of a parser."""

    def __init__(self, parser: ArgumentParser) -> None:
        self._parsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def add(
        self, name: str, *, handler: str, summary: str, examples: list[str], details: str = ""
    ) -> ArgumentParser:
        """Add a command. `handler` is the module and the function that do its work."""
        description = f"{summary[0].upper()}{summary[1:]}. {details}"
        lines = [f"  xl-lcoe {name} {example}".rstrip() for example in examples]
        parser = self._parsers.add_parser(
            name,
            help=summary,
            description=textwrap.fill(description, _HELP_WIDTH, break_on_hyphens=False),
            epilog="\n".join(["examples:", *lines]),
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        parser.set_defaults(handler=handler)
        return parser


def _add_output(parser: ArgumentParser, help: str, *, required: bool = False) -> None:
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", required=required, help=help)


def _add_strict(parser: ArgumentParser) -> None:
    help = "treat any warning as an error: write nothing, and exit with status 1"
    parser.add_argument("--strict", action="store_true", help=help)


def _add_format(parser: ArgumentParser) -> None:
    help = "the format of the results (default: a table to read)"
    parser.add_argument("--format", choices=["table", "json", "csv"], help=help)


def _add_trust(parser: ArgumentParser) -> None:
    help = (
        "where a formula gives another value than the workbook has saved, take the saved one as"
        " out of date"
    )
    parser.add_argument("--trust-formulas", action="store_true", help=help)


def _add_book(parser: ArgumentParser) -> None:
    parser.add_argument("book", metavar="BOOK", help="a workbook, or the name of a template")


def _add_list(
    parser: _ActionsContainer, flag: str, metavar: str, help: str, *, required: bool = False
) -> None:
    """Add an option that takes one value or more, and may be repeated."""
    parser.add_argument(
        flag, action="extend", nargs="+", default=[], metavar=metavar, help=help, required=required
    )


def _add_pack_options(parser: ArgumentParser) -> None:
    description = (
        "With --plant, the report is a pack: a workbook on that one plant for an investment"
        " committee, with its cash flow and a tornado."
    )
    group = parser.add_argument_group(
        "a report on one plant", textwrap.fill(description, _HELP_WIDTH - 2)
    )
    group.add_argument("--plant", metavar="NAME", help="the plant's name, or its number as in #3")
    group.add_argument(
        "--versus", metavar="NAME", help="show which inputs make this other plant's LCOE differ"
    )
    group.add_argument(
        "--uncertainty",
        type=Path,
        metavar="TABLE",
        help="add a Monte Carlo; each row has an input, a distribution and its parameters",
    )
    group.add_argument(
        "--trials", type=int, default=10_000, metavar="N", help="how many trials (default: 10000)"
    )
    group.add_argument(
        "--seed", type=int, default=0, metavar="N", help="the seed of the trials (default: 0)"
    )


def _add_report(commands: _Commands) -> None:
    parser = commands.add(
        "report",
        handler="reporting.report",
        summary="give the LCOE of each plant in a table",
        details="The table needs each plant's capital cost, capacity factor, discount rate and"
        " life.",
        examples=[
            "plants.csv",
            "plants.xlsx --price 0.06 -o report.xlsx",
            '--example --plant "Utility silicon" --versus "Natural gas" -o pack.xlsx',
        ],
    )
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("table", nargs="?", type=Path, metavar="TABLE", help=_TABLE_HELP)
    source.add_argument("--example", action="store_true", help="use a table of five example plants")
    _add_output(parser, _FILE_OR_PRINT)
    _add_format(parser)
    parser.add_argument(
        "--price", help="a price per kWh, to give each plant's NPV and whether it breaks even"
    )
    parser.add_argument(
        "--unit", metavar="UNIT", help="show prices per MWh, per kWh or in cents: MWh, kWh or cents"
    )
    parser.add_argument(
        "--currency",
        metavar="LABEL",
        help="the currency to show, such as EUR; nothing is converted",
    )
    parser.add_argument("--group", metavar="LABEL", help="the column to group the summary by")
    _add_strict(parser)
    add_options(parser)
    _add_pack_options(parser)


def _add_read(commands: _Commands) -> None:
    parser = commands.add(
        "read",
        handler="reporting.read",
        summary="show how a table of plants is read, and any open questions",
        details="It lists the input and the unit that each column is taken for.",
        examples=["plants.csv", "plants.csv --default discount_rate=7% -o reading.txt"],
    )
    parser.add_argument("table", type=Path, metavar="TABLE", help=_TABLE_HELP)
    _add_output(parser, "save this as a file of options, to edit and give to a command as @FILE")
    add_options(parser)


def _add_template(commands: _Commands) -> None:
    parser = commands.add(
        "template",
        handler="workbooks.template",
        summary="list the template workbooks, or write one",
        examples=["", "solar-lcoe-calculator -o calculator.xlsx"],
    )
    parser.add_argument(
        "name", nargs="?", metavar="NAME", help="the template to write; without it, all are listed"
    )
    _add_output(parser, "where to write it (default: NAME.xlsx, unless that file exists)")


def _add_fill(commands: _Commands) -> None:
    parser = commands.add(
        "fill",
        handler="workbooks.fill",
        summary="set a workbook's inputs and recalculate; save it, or print results",
        details="A cell is given by its defined name, or by its address as in Sheet!A1.",
        examples=[
            'solar-lcoe-calculator --set scenario="Natural gas" --set WACC=6% -o gas.xlsx',
            "model.xlsx --set 'Inputs!B4=1200' -o out.xlsx",
            "model.xlsx --set 'Inputs!B4=1200' --get 'Inputs!B5'",
            "method-comparison --from plants.csv -o books",
        ],
    )
    _add_book(parser)
    _add_list(parser, "--set", "NAME=VALUE", "give a cell this value")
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
        "--best-sizes",
        action="store_true",
        help="in the template firm-power, set the plants and the store to their cheapest sizes",
    )
    parser.add_argument(
        "--from",
        dest="table",
        type=Path,
        metavar="TABLE",
        help="write a filled workbook for each plant in this table",
    )
    _add_output(parser, "the workbook to write; with --from, the folder to write them in")
    add_options(parser, with_set=False)
    _add_strict(parser)
    _add_list(parser, "--get", "CELL", "print this cell's new value; -o is then not needed")
    _add_format(parser)
    _add_trust(parser)


def _add_recalc(commands: _Commands) -> None:
    parser = commands.add(
        "recalc",
        handler="workbooks.recalc",
        summary="recalculate a workbook and save its values",
        details="It needs neither Excel nor LibreOffice.",
        examples=["model.xlsx -o out.xlsx"],
    )
    _add_book(parser)
    _add_output(parser, "the workbook to write", required=True)
    _add_strict(parser)
    _add_trust(parser)


def _add_portable(commands: _Commands) -> None:
    parser = commands.add(
        "portable",
        handler="workbooks.portable",
        summary="put the main functions into a workbook as LAMBDAs, for Excel 365",
        details="They then work without the add-in.",
        examples=["model.xlsx -o out.xlsx"],
    )
    _add_book(parser)
    _add_output(parser, "the workbook to write", required=True)


def _add_cells(commands: _Commands) -> None:
    parser = commands.add(
        "cells",
        handler="models.cells",
        summary="list a model's inputs and results, with their labels",
        details="Use it to find the cells to name in `fill` and `study`.",
        examples=["model.xlsx", "model.xlsx debt term", "grid-parity --format csv"],
    )
    _add_book(parser)
    parser.add_argument(
        "words",
        nargs="*",
        metavar="WORD",
        help="list only the cells with every such word in their label, unit, name or address",
    )
    _add_format(parser)


def _add_kinds_of_study(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the kind of study (give one)")
    _add_list(
        group, "--vary", "CELL=A;B;C", "try these values; with several inputs, every combination"
    )
    group.add_argument(
        "--cases",
        type=Path,
        metavar="TABLE",
        help="run the cases of a table, with a row for each case and a column for each input",
    )
    _add_list(
        group,
        "--tornado",
        "CELL",
        "move each input down and up by itself; CELL=LOW;HIGH gives the two values",
    )
    group.add_argument(
        "--uncertainty",
        type=Path,
        metavar="TABLE",
        help="run a Monte Carlo; each row has an input, a distribution and its parameters",
    )
    group.add_argument(
        "--solve",
        metavar="CELL",
        help="find the value of this input that meets --target; CELL=LOW;HIGH says where to look",
    )


def _add_details_of_a_study(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("details of the study").add_argument
    add("--change", metavar="SHARE", help="how far a tornado moves each input (default: 10%%)")
    add("--trials", type=int, metavar="N", help="how many trials a Monte Carlo has (default: 1000)")
    add("--seed", type=int, metavar="N", help="the seed of those trials (default: 0)")
    add("--target", metavar="VALUE", help="the value that --solve should give the first result")
    add("--sheet", metavar="NAME", help="the sheet to read, if the TABLE is a workbook")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or ,")


def _add_study(commands: _Commands) -> None:
    parser = commands.add(
        "study",
        handler="models.study",
        summary="run many cases of a model, and compare the results",
        details="A cell is given by its defined name, or by its address as in Sheet!A1. The"
        " model's file is never changed.",
        examples=[
            "model.xlsx --get LCOE --vary 'capex=900;1000;1100' 'Inputs!B7=5%;7%'",
            "model.xlsx --get LCOE IRR --cases cases.csv --format csv",
            "model.xlsx --get LCOE --tornado capex life 'Inputs!B7=5%;9%' -o tornado.xlsx",
            "model.xlsx --get LCOE --uncertainty uncertainty.csv --seed 1 -o risk.xlsx",
            "model.xlsx --get IRR --solve price --target 8%",
        ],
    )
    _add_book(parser)
    _add_list(parser, "--get", "CELL", "a result to read in each case", required=True)
    _add_list(parser, "--set", "CELL=VALUE", "give an input this value in the base case")
    _add_kinds_of_study(parser)
    _add_details_of_a_study(parser)
    _add_output(parser, _FILE_OR_PRINT)
    _add_format(parser)
    _add_strict(parser)
    _add_trust(parser)


def _add_eval(commands: _Commands) -> None:
    parser = commands.add(
        "eval",
        handler="hosting.evaluate",
        summary="print the value of a formula",
        examples=["'=LCOE(2000,19.9%,7.5%,30)'", "'=LCOE({1000;2000},20%,{0.05,0.08},30)'"],
    )
    help = "a formula as in English-language Excel, with values or arrays in place of cells"
    parser.add_argument("formula", metavar="FORMULA", help=help)


def _add_addin(commands: _Commands) -> None:
    parser = commands.add(
        "addin",
        handler="hosting.addin",
        summary="write the Excel add-in to a file, without installing it",
        examples=["-o xl_lcoe.xlam"],
    )
    _add_output(parser, "the .xlam file to write", required=True)


def _add_installing(commands: _Commands) -> None:
    for name, summary in (
        ("install", "install the add-in for Excel on Windows, or for LibreOffice"),
        ("uninstall", "remove the add-in"),
        ("doctor", "check an installation, and print the cure for each fault"),
    ):
        parser = commands.add(
            name, handler=f"hosting.{name}", summary=summary, examples=["", "--libreoffice"]
        )
        help = "do this for LibreOffice Calc, and not for Excel"
        parser.add_argument("--libreoffice", action="store_true", help=help)


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="xl-lcoe",
        description="The levelized cost of energy, in cells, workbooks and Python.",
        epilog=_FIRST_STEPS,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"xl-lcoe {__version__}")
    commands = _Commands(parser)
    _add_report(commands)
    _add_read(commands)
    _add_template(commands)
    _add_fill(commands)
    _add_recalc(commands)
    _add_portable(commands)
    _add_cells(commands)
    _add_study(commands)
    _add_eval(commands)
    _add_addin(commands)
    _add_installing(commands)
    return parser
