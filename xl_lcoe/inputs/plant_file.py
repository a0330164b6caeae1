"""`read_plants`: a table file in, checked plants out."""

import contextlib
import gc
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, cast

from ..engine.arguments.frames import is_frame
from ..engine.arguments.plant import FIELDS
from ..engine.values import AnyValue
from ..files.disk import PathLike
from .formats.frames import frame_rows
from .formats.opening import best_rows, read_rows
from .formats.rows import COMPLETE, MOST_PLANTS, POSSIBLE, UNLIKELY, Merit, Rows, TableCells
from .layout.finding import inputs_in
from .messages import be_strict, warn
from .plant_table import (
    PlantTable,
    all_warnings,
    good_plants,
)
from .reading.recipe import Recipe, parse_recipe, read_recipe
from .reading.record import Reading
from .review import reviewed
from .table import Table, examine, read_table, read_without_a_rate
from .words.cells import text_of
from .words.labels import Mappings
from .words.mappings import read_mapping

if TYPE_CHECKING:
    from pandas import DataFrame
else:

    class DataFrame:
        """Stands for pandas's in the annotations, which must resolve without importing pandas."""


FileOrFrame: TypeAlias = PathLike | DataFrame


def _merit(rows: list[TableCells], mapping: Mappings) -> Merit:
    """How much some rows look like a table of plants."""
    fed = inputs_in(rows, mapping)
    if all(name in fed for name, field in FIELDS.items() if field.required):
        return Merit(COMPLETE, len(fed))
    return Merit(POSSIBLE if "capex" in fed and len(fed) > 1 else UNLIKELY, len(fed))


@contextlib.contextmanager
def _no_cycle_collection() -> Iterator[None]:
    """Pause the garbage collector, which would search a million rows for cycles again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _rows_of(
    path: FileOrFrame, recipe: Recipe, most: int, opener: Callable[..., Rows]
) -> tuple[Rows, list[Rows]]:
    """The rows of the table, and those of each file that is joined to it."""
    merit = partial(_merit, mapping=read_mapping(recipe.mapping))
    if is_frame(path):
        source = frame_rows(path)
    else:
        limit = MOST_PLANTS if recipe.where else most  # `most` is for the plants selected
        source = opener(Path(cast(PathLike, path)), recipe.sheet, limit, merit)
    return source, [read_rows(Path(each), None, MOST_PLANTS, merit) for each in recipe.join]


@_no_cycle_collection()
def load_plants(path: FileOrFrame, recipe: Recipe, most: int = MOST_PLANTS) -> PlantTable:
    """`read_plants` with a limit, and with its warnings left for the caller to show."""
    source, files = _rows_of(path, recipe, most, read_rows)
    return good_plants(read_table(source, recipe, files), most)


@_no_cycle_collection()
def examine_file(path: FileOrFrame, recipe: Recipe) -> Table:
    """A table as it would be read, even if it would then be refused."""
    source, files = _rows_of(path, recipe, MOST_PLANTS, best_rows)
    return examine(source, recipe, files)


def _as_texts(values: object) -> str | list[str]:
    """A value of `where`, which may be one text, one number or several of either."""
    if isinstance(values, str):
        return values
    if isinstance(values, Iterable):
        return [text_of(value) for value in values]
    return [text_of(values)]


def _recipe(
    *,
    join: PathLike | Sequence[PathLike] = (),
    join_sheets: str | Sequence[str] = (),
    where: Mapping[str, object] | None = None,
    recipe: PathLike | Reading | None = None,
    **options: AnyValue,
) -> Recipe:
    """The recipe that the keywords of `read_plants` make. They beat a saved `recipe`."""
    asked = Recipe(
        join=[join] if isinstance(join, str | os.PathLike) else join,
        join_sheets=[join_sheets] if isinstance(join_sheets, str) else join_sheets,
        where={label: _as_texts(values) for label, values in (where or {}).items()},
        **{name: value for name, value in options.items() if value is not None},
    )
    if isinstance(recipe, Reading):
        return asked.over(parse_recipe(recipe.options))
    return asked.over(read_recipe(recipe)) if recipe else asked


def read_plants(
    path: FileOrFrame,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    mapping: Mapping[str, str] | None = None,
    skip_bad_rows: bool = False,
    defaults: Mapping[str, object] | None = None,
    overrides: Mapping[str, object] | None = None,
    join: PathLike | Sequence[PathLike] = (),
    where: Mapping[str, object] | None = None,
    recipe: PathLike | Reading | None = None,
    convention: str | None = None,
    join_sheets: str | Sequence[str] = (),
    strict: bool = False,
) -> PlantTable:
    """Read a table of plants from CSV, TSV, xlsx, xlsm, xls or ods, as an analyst saved it.

    Parameters
    ----------
    path
        The file, or a pandas DataFrame.
    sheet
        The sheet of a workbook; the likeliest if omitted.
    decimal
        The decimal mark, "." or ",", where the numbers leave it open.
    mapping
        The input for each label that is not understood, as `{"Cost": "capex ($/W)"}`.
    skip_bad_rows
        Leave bad rows out, with a warning. Otherwise one InputError gives every cause.
    defaults, overrides
        Values for what the table lacks, and in place of what it has, each as
        `{"discount_rate": 0.07, "fuel_price": "3.5 $/MMBtu"}`.
    join, join_sheets
        Other files, and other sheets of this one, with more inputs for the same plants.
    where
        Selects plants, as `{"year": 2030}`.
    recipe
        A file of command-line options, or a Reading from `reading_of`.
    convention
        The modelling tool that the table was made for, or "none".
    strict
        Make any warning an InputError.

    Returns
    -------
    PlantTable
        A sequence of Plants, which a function takes as its `plant`. It also has `names`,
        `capacity`, `others` (the unused columns), `readings`, `skipped`, `warnings` and `notes`.

    Examples
    --------
    >>> read_plants("plants.csv")["Natural gas"].capex
    650.0
    """
    options = _recipe(
        sheet=sheet,
        decimal=decimal,
        mapping=mapping,
        skip_bad_rows=skip_bad_rows,
        defaults=defaults,
        overrides=overrides,
        join=join,
        where=where,
        recipe=recipe,
        convention=convention,
        join_sheets=join_sheets,
    )
    table = load_plants(path, options)
    if strict:
        be_strict(all_warnings(table))
    warn(all_warnings(table))
    return table


def reading_of(path: FileOrFrame, **options: AnyValue) -> Reading:
    """How a table would be read, and what is open about it, even if it would be refused.

    Parameters
    ----------
    path
        The file, or a pandas DataFrame.
    options
        The keywords of `read_plants`, but for `strict`.

    Returns
    -------
    Reading
        Its `columns` and its open `questions`. Give it to `read_plants` as `recipe`, or write its
        `options` to a file to edit and keep.

    Examples
    --------
    >>> len(read_plants("plants.csv", recipe=reading_of("plants.csv")))
    5
    """
    return reviewed(examine_file(path, _recipe(**options)))


def frame_plants(frame: DataFrame, needs_rate: bool) -> PlantTable:
    """The plants of a DataFrame that is given as a function's `plant`."""
    source = frame_rows(frame)
    read = read_table if needs_rate else read_without_a_rate
    table = good_plants(read(source), MOST_PLANTS)
    warn(table.warnings)
    return table
