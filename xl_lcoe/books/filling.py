"""`fill_workbook` and `recalculate`, which take a template's name as well as a file."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..editing.fill import filled
from ..engine.errors import InputError, suggest
from ..files.disk import PathLike
from ..inputs.plant_file import be_strict, warn
from ..xlsx.package import Package
from .templates import TEMPLATES, build_template


def open_book(book: PathLike) -> Package:
    """A file, or else the template of that name."""
    text = os.fspath(book)
    if not Path(book).is_file() and not Path(book).suffix:
        if text in TEMPLATES:
            return build_template(text)
        if not Path(book).exists():
            raise InputError(f"{text}: no such file or template.{suggest(text, TEMPLATES)}")
    return Package.open(book)


def fill_workbook(
    book: PathLike,
    values: Mapping[str, Any],
    output: PathLike,
    *,
    decimal: str | None = None,
    strict: bool = False,
    trust_formulas: bool = False,
    best_sizes: bool = False,
) -> list[str]:
    """Set inputs by defined name or `Sheet!A1`, recalculate, and save to `output`.

    `book` is a file or a template's name. Text is read as on the command line, so "7.5%" is a
    number. Returns the warnings, which are also raised as Python warnings. With `strict`, any
    of them is an InputError and nothing is written. With `trust_formulas`, a formula gets our
    value even where the file holds another, which refreshes a model whose saved values are stale.
    With `best_sizes`, the template firm-power gets the sizes of `firm_mix`.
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
    """Recalculate a workbook and save it, with its values, to `output`. Returns the warnings."""
    return fill_workbook(book, {}, output, strict=strict, trust_formulas=trust_formulas)
