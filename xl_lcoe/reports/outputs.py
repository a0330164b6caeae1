"""What reports and studies share in writing: the format of a file, and safe, aligned text."""

import contextlib
import io
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TextIO

from ..engine.errors import InputError
from ..files.disk import PathLike, replacing

_FORMAT_BY_ENDING = {".xlsx": "xlsx", ".csv": "csv", ".json": "json", ".txt": "table"}
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "＝", "＋", "－", "＠")


def format_of_file(output: PathLike) -> str:
    """The format that a file's ending asks for: xlsx, csv, json or table."""
    ending = Path(output).suffix.lower()
    if ending not in _FORMAT_BY_ENDING:
        endings = ", ".join(_FORMAT_BY_ENDING)
        raise InputError(f"{output}: the name of a report must end in {endings}")
    return _FORMAT_BY_ENDING[ending]


@contextlib.contextmanager
def text_file(output: PathLike, format: str) -> Iterator[TextIO]:
    """A file to write text to, which takes the place of `output` only once it is whole."""
    # Excel needs the byte-order mark to read a CSV file as UTF-8.
    encoding = "utf-8-sig" if format == "csv" else "utf-8"
    with replacing(output) as file:
        text = io.TextIOWrapper(file, encoding, newline="")
        yield text
        text.detach()


def never_a_formula(value: object) -> object:
    """A value for a CSV file. Text that a spreadsheet would run as a formula gets an apostrophe."""
    if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value


def padded_line(cells: Sequence[str], widths: Sequence[int], text_columns: int) -> str:
    """A row of a table. The first `text_columns` are set to the left, and the others right."""
    return "  ".join(
        cell.ljust(width) if column < text_columns else cell.rjust(width)
        for column, (cell, width) in enumerate(zip(cells, widths, strict=True))
    )
