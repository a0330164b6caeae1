"""`fill_workbook` and `recalculate`, which take a template's name as well as a file."""

import functools
import os
from collections.abc import Mapping
from pathlib import Path

from ..editing.fill import filled
from ..engine.errors import InputError, suggest
from ..engine.values import AnyValue
from ..files.disk import PathLike
from ..inputs.messages import be_strict, warn
from ..xlsx.package import Package
from .templates import TEMPLATES, build_template


@functools.cache
def _built_once(name: str) -> bytes:
    """Building a template takes longer than filling it, and a script may fill it many times."""
    return build_template(name).to_bytes()


def open_book(book: PathLike) -> Package:
    """Open the file of that name, or build the template of that name if there is no such file."""
    text = os.fspath(book)
    if not Path(book).is_file() and not Path(book).suffix:
        if text in TEMPLATES:
            return Package(_built_once(text), text)
        if not Path(book).exists():
            raise InputError(f"{text}: no such file or template.{suggest(text, TEMPLATES)}")
    return Package.open(book)


def fill_workbook(
    book: PathLike,
    values: Mapping[str, AnyValue],
    output: PathLike,
    *,
    decimal: str | None = None,
    strict: bool = False,
    trust_formulas: bool = False,
    best_sizes: bool = False,
) -> list[str]:
    """Set a workbook's inputs, recalculate it, and save it with its values.

    Parameters
    ----------
    book
        A workbook's path, or a template's name.
    values
        Values by defined name or `Sheet!A1`. A range takes a list. Text is read as on the command
        line, so "7.5%" is a number.
    output
        The workbook to write.
    decimal
        The decimal mark of numbers that are given as text; "." if omitted.
    strict
        Make any warning an InputError, and write nothing.
    trust_formulas
        Give a formula our value even where the file holds another. That refreshes a model whose
        saved values are stale.
    best_sizes
        Give the template firm-power the sizes of `firm_mix`.

    Returns
    -------
    list of str
        The warnings, which are also raised as Python warnings.

    Examples
    --------
    >>> fill_workbook("grid-parity", {"life": 25, "price_rise": "2%"}, "parity.xlsx")
    []
    """
    package = open_book(book)
    warnings = filled(package, list(values.items()), decimal, trust_formulas, best_sizes)
    if strict:
        be_strict(warnings)
    package.save(output)
    warn(warnings)
    return warnings


def recalculate(
    book: PathLike, output: PathLike, *, strict: bool = False, trust_formulas: bool = False
) -> list[str]:
    """Recalculate a workbook, and save it with its values.

    Parameters
    ----------
    book, output, strict, trust_formulas
        As for `fill_workbook`.

    Returns
    -------
    list of str
        The warnings, which are also raised as Python warnings.

    Examples
    --------
    >>> recalculate("model.xlsx", "out.xlsx")
    []
    """
    return fill_workbook(book, {}, output, strict=strict, trust_formulas=trust_formulas)
