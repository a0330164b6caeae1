"""Choose the format of a command's output from `--format` and `-o`."""

from argparse import Namespace

from ..engine.errors import InputError
from ..reports.outputs import format_of_file


def output_format(options: Namespace) -> str:
    """The format asked for; or else that of the output file's ending; or else a table to read."""
    output, asked = options.output, options.format
    if not asked:
        return format_of_file(output) if output else "table"
    if output and output.suffix.lower() in (".xlsx", ".xlsm"):
        raise InputError(f"--format {asked} does not go with {output}: leave one of them out")
    return str(asked)
