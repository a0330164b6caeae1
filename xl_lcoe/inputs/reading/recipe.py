"""How to read a table: the options, as the command line, a file and Python give them."""

import argparse
import codecs
import functools
import os
import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import NoReturn

from ...engine.errors import InputError, show
from ...files.disk import PathLike, open_input
from ..messages import option

_MOST_NESTED = 10  # files of options within one another
_LINE_CONTINUATIONS = ("\\", "^", "`")  # of the shells of Unix, cmd and PowerShell
# A file of options may hold these too. Each takes a value, and none concerns the table.
_REPORT_OPTIONS = (
    "-o",
    "--output",
    "--format",
    "--price",
    "--plant",
    "--versus",
    "--uncertainty",
    "--trials",
    "--seed",
    "--unit",
    "--currency",
    "--group",
)


@dataclass(frozen=True)
class Recipe:
    """The options for reading a table, named as the keywords of `read_plants` are."""

    sheet: str | None = None
    decimal: str | None = None
    mapping: Mapping[str, str] = field(default_factory=dict)
    skip_bad_rows: bool = False
    defaults: Mapping[str, object] = field(default_factory=dict)
    overrides: Mapping[str, object] = field(default_factory=dict)
    join: Sequence[PathLike] = ()
    where: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    convention: str | None = None
    join_sheets: Sequence[str] = ()
    as_mapped: bool = False  # each mapping is final, and is not guessed about

    def __post_init__(self) -> None:
        check_decimal(self.decimal)

    def over(self, base: "Recipe") -> "Recipe":
        """These options, and those of `base` where they are silent."""
        return Recipe(
            sheet=self.sheet or base.sheet,
            decimal=self.decimal or base.decimal,
            mapping={**base.mapping, **self.mapping},
            skip_bad_rows=self.skip_bad_rows or base.skip_bad_rows,
            defaults={**base.defaults, **self.defaults},
            overrides={**base.overrides, **self.overrides},
            join=list(dict.fromkeys([*base.join, *self.join])),
            where={**base.where, **self.where},
            convention=self.convention or base.convention,
            join_sheets=list(dict.fromkeys([*base.join_sheets, *self.join_sheets])),
            as_mapped=self.as_mapped or base.as_mapped,
        )

    def lines(self, *, with_folders: bool = False) -> list[str]:
        """The options, as a file of them holds them."""
        found = [f"--sheet {in_quotes(self.sheet)}"] if self.sheet else []
        found += [f"--decimal {self.decimal}"] if self.decimal else []
        found += [f"--convention {self.convention}"] if self.convention else []
        files = (os.fspath(path) if with_folders else PurePath(path).name for path in self.join)
        found += [f"--with {in_quotes(name)}" for name in files]
        found += [f"--with-sheet {in_quotes(name)}" for name in self.join_sheets]
        for label, asked in self.where.items():
            found.append("--where " + in_quotes(f"{label}={_comma_separated(asked)}"))
        for flag, given in (
            ("--map", self.mapping),
            ("--default", self.defaults),
            ("--set", self.overrides),
        ):
            found += [option(flag, name, str(value)) for name, value in given.items()]
        switches = {"--skip-bad-rows": self.skip_bad_rows, "--as-mapped": self.as_mapped}
        return found + [flag for flag, is_on in switches.items() if is_on]


def _comma_separated(values: str | Sequence[str]) -> str:
    if isinstance(values, str):
        return values
    return ",".join(f'"{value}"' if "," in value else value for value in values)


def in_quotes(text: str) -> str:
    """Text in quotation marks, such that it comes back from a file of options letter for letter."""
    return '"' + text.replace('"', '"\'"\'"') + '"'


def check_decimal(decimal: str | None) -> None:
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal is {show(decimal)}: must be '.' or ','")


def pairs(flag: str, texts: Iterable[str], *, last: bool = False) -> list[tuple[str, str]]:
    """Split each `NAME=VALUE` at its first `=`, or at its last."""
    found = []
    for text in texts:
        name, mark, value = text.rpartition("=") if last else text.partition("=")
        if not mark or not name.strip():
            raise InputError(f"{flag} {text}: write it as NAME=VALUE")
        found.append((name, value))
    return found


def add_options(parser: argparse.ArgumentParser, *, with_set: bool = True) -> None:
    """Add the options for reading a table. `fill` leaves out `--set`, as it has its own."""
    add = parser.add_argument_group("reading the table").add_argument
    add("--sheet", metavar="NAME", help="the sheet of a workbook that holds the plants")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or ,")
    repeated = {
        "--map": (
            '"LABEL=INPUT"',
            'read a label as an input, with its unit if need be ("Cost=capex ($/W)"), or as name or'
            " unused",
        ),
        "--default": ("INPUT=VALUE", 'fill what the table lacks ("fuel_price=3.5 $/MMBtu")'),
        "--set": ("INPUT=VALUE", "replace an input for every plant"),
        "--with": ("TABLE", "join the inputs of another table, by name or a shared column"),
        "--with-sheet": ("NAME", "join the inputs on another sheet of the same workbook"),
        "--where": ("LABEL=A,B", "keep the plants that have one of these under a label"),
    }
    for flag, (metavar, help) in repeated.items():
        if with_set or flag != "--set":
            add(flag, action="append", default=[], metavar=metavar, help=help)
    add("--convention", metavar="NAME", help="the modelling tool that the table is for, or none")
    add(
        "--as-mapped",
        action="store_true",
        help="take each --map as final, and warn of any column that has none",
    )
    add("--skip-bad-rows", action="store_true", help="leave out bad rows, and list them")


def recipe_of(options: argparse.Namespace) -> Recipe:
    where: dict[str, str] = {}
    for label, values in pairs("--where", options.where):
        where[label] = f"{where[label]},{values}" if label in where else values
    return Recipe(
        sheet=options.sheet,
        decimal=options.decimal,
        mapping=dict(pairs("--map", options.map, last=True)),
        skip_bad_rows=options.skip_bad_rows,
        defaults=dict(pairs("--default", options.default)),
        overrides=dict(pairs("--set", options.set)),
        join=list(getattr(options, "with")),
        where=where,
        convention=options.convention,
        join_sheets=list(options.with_sheet),
        as_mapped=options.as_mapped,
    )


def _options_in_file(path: Path) -> list[str]:
    """Options as they are typed, over any number of lines. `#` starts a comment."""
    with open_input(path) as file:
        data = file.read()
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))  # as PowerShell writes
    try:
        text = data.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeError:
        text = data.decode("cp1252", "replace")
    return _options_in_text(text, path)


def _options_in_text(text: str, path: object) -> list[str]:
    found = []
    for number, line in enumerate(text.translate(str.maketrans("“”", '""')).splitlines(), 1):
        lexer = shlex.shlex(line, posix=True)
        lexer.whitespace_split = True
        lexer.escape = ""  # a backslash is part of a path
        try:
            found += [word for word in lexer if word not in _LINE_CONTINUATIONS]
        except ValueError:
            raise InputError(f"{path}, line {number}: a quotation mark is never closed") from None
    return found


def expanded(
    arguments: Iterable[str], takes_value: Iterable[str], read: list[Path], depth: int = 0
) -> list[str]:
    """The arguments with each `@FILE` replaced by the options in it, and added to `read`.

    The value of an option stays as it is, and so does the name of a file that starts with `@`.
    """
    found: list[str] = []
    for word in arguments:
        is_value = bool(found) and found[-1] in takes_value
        if word[:1] != "@" or word == "@" or is_value or os.path.lexists(word):
            found.append(word)
        elif depth == _MOST_NESTED:
            raise InputError(f"{word[1:]} names itself, or a file of options that does")
        else:
            read.append(Path(word[1:]))
            found += expanded(_options_in_file(read[-1]), takes_value, read, depth + 1)
    return found


def value_flags(parser: argparse.ArgumentParser) -> set[str]:
    """The options, of any command, that are followed by one value."""
    found: set[str] = set()
    for action in parser._actions:
        if action.nargs != 0:
            found.update(action.option_strings)
        if isinstance(action.choices, dict):
            for command in action.choices.values():
                found |= value_flags(command)
    return found


class _UsageError(Exception):
    """A fault that argparse finds in some options."""


class _OptionsParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise _UsageError(message)


@functools.cache
def _options_parser() -> _OptionsParser:
    """It is built once, since every answer to a question is parsed before it is offered."""
    parser = _OptionsParser(add_help=False, allow_abbrev=False)
    add_options(parser)
    for flag in _REPORT_OPTIONS:
        parser.add_argument(flag)
    parser.add_argument("--strict", action="store_true")
    parser.add_argument("table", nargs="?")
    return parser


def _recipe_in(words: list[str], source: object) -> Recipe:
    """The options that concern the table. Those of the report are passed over."""
    parser = _options_parser()
    try:
        options = parser.parse_args(expanded(words, value_flags(parser), []))
    except _UsageError as error:
        raise InputError(f"{source}: {error}") from None
    return recipe_of(options)


def read_recipe(path: PathLike) -> Recipe:
    """The recipe in a file of options."""
    return _recipe_in(_options_in_file(Path(path)), path)


def parse_recipe(text: str) -> Recipe:
    """The recipe in a text of options, such as a file or a message holds."""
    return _recipe_in(_options_in_text(text, "the options"), "the options")
