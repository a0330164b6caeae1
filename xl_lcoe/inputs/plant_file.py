"""`read_plants`: a table file in, checked plants out."""

import contextlib
import gc
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, overload

import numpy as np

from ..engine.arguments.frames import is_frame
from ..engine.arguments.plant import FIELDS, Plant
from ..engine.errors import InputError, show, suggest
from ..engine.results.tabular import Tabular
from ..engine.values import Array
from ..files.disk import PathLike
from .formats.frames import frame_rows
from .formats.opening import Merit, best_rows, read_rows
from .formats.rows import MOST_PLANTS, Rows, too_many
from .layout.finding import inputs_in
from .messages import Remark, by_cause, rendered
from .reading.recipe import Recipe, parse_recipe, read_recipe
from .reading.record import Reading
from .review import Summary, reviewed, summaries
from .table import Table, examine, read_table, read_without_a_rate
from .words.cells import text_of
from .words.labels import Mappings, read_mapping


@dataclass(frozen=True)
class Provenance:
    """What a report says of how its table was read, beyond the warnings."""

    options: Sequence[str] = ()
    files: Sequence[PathLike] = ()
    causes: Sequence[str] = ()  # of the rows that were skipped, a line each
    own_lcoe: Array | None = None  # per kWh, and NaN where a plant has none
    currency: str = ""
    vouched: frozenset[str] = frozenset()  # the fields whose units the user has stated
    mild: frozenset[str] = frozenset()  # the warnings that `fill --from --strict` passes


@dataclass(frozen=True)
class PlantTable(Tabular, Sequence[Plant[float]]):
    """A sequence of Plants that every function with a `plant` argument takes whole.

    Index it by number or by name. `plant` is one Plant with an array in each field that the
    table gives; `others` holds the unused columns; `skipped` describes the bad rows left out.
    """

    source: str
    names: list[str] = field(repr=False)
    plant: Plant = field(repr=False)
    capacity: Array | None = field(default=None, repr=False)
    others: dict[str, list[Any]] = field(default_factory=dict, repr=False)
    readings: list[Summary] = field(default_factory=list, repr=False)
    skipped: list[str] = field(default_factory=list, repr=False)
    warnings: list[str] = field(default_factory=list, repr=False)
    notes: list[str] = field(default_factory=list, repr=False)
    _provenance: Provenance = field(default=Provenance(), repr=False, compare=False)

    def _table(self) -> tuple[dict[str, Any], dict[Any, Any]]:
        capacity = {} if self.capacity is None else {"capacity": self.capacity}
        columns = {"name": self.names, **given_fields(self), **capacity}
        return {}, columns | {k: v for k, v in self.others.items() if k not in columns}

    def __len__(self) -> int:
        return len(self.names)

    @overload
    def __getitem__(self, key: int | str) -> Plant[float]: ...
    @overload
    def __getitem__(self, key: slice) -> list[Plant[float]]: ...
    def __getitem__(self, key: int | str | slice) -> Plant[float] | list[Plant[float]]:
        if isinstance(key, slice):
            return [self[number] for number in range(len(self))[key]]
        number = number_of(self, key) if isinstance(key, str) else range(len(self))[key]
        arrays = given_fields(self)
        return replace(self.plant, **{name: array.item(number) for name, array in arrays.items()})


def given_fields(table: PlantTable) -> dict[str, Any]:
    """Each field that the table gives, with a value for every plant. The rest are defaults."""
    return {name: v for name, v in vars(table.plant).items() if isinstance(v, np.ndarray)}


def provenance_of(table: PlantTable) -> Provenance:
    return table._provenance


def number_of(table: PlantTable, name: str) -> int:
    """The position of the one plant with this name, or of `#3`, the third."""
    found = [n for n, each in enumerate(table.names) if each == name]
    found = found or [n for n, each in enumerate(table.names) if each.casefold() == name.casefold()]
    if not found and name[:1] == "#" and name[1:].isdecimal() and 0 < int(name[1:]) <= len(table):
        return int(name[1:]) - 1
    if len(found) > 1:
        numbers = ", ".join(f"#{number + 1}" for number in found[:10])
        raise InputError(f"{table.source} has several plants named {show(name)}: say {numbers}")
    if not found:
        hint = suggest(name, table.names[:10_000])
        raise InputError(f"{table.source} has no plant named {show(name)}.{hint}")
    return found[0]


def _merit(rows: list[list[Any]], mapping: Mappings) -> Merit:
    fed = inputs_in(rows, mapping)
    is_whole = all(name in fed for name, each in FIELDS.items() if each.required)
    return Merit(2 if is_whole else int("capex" in fed and len(fed) > 1), len(fed))


@contextlib.contextmanager
def _no_cycle_collection() -> Iterator[None]:
    """Python would go over a million rows again and again, looking for cycles they do not have."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _kept(table: Table, causes: list[str]) -> PlantTable:
    """The good plants of a table, and what there is to say of them."""
    layout, recipe, good = table.tables.main, table.tables.recipe, np.flatnonzero(table.good)
    source, (readings, others) = layout.source, summaries(table)

    def kept(values: list[Any]) -> list[Any]:
        return [values[number] for number in good.tolist()] if table.problems else values

    def said(remarks: Iterable[Remark]) -> list[str]:
        return [f"{source.name}: {each}" for each in rendered(remarks, table.names, good)]

    others = {label: kept(values) for label, values in others.items()}
    # In long form, most parameters are of other technologies.
    empty = {k for k, v in others.items() if layout.is_long and v.count(None) == len(v)}
    remarks, notes = list(table.warnings()), rendered(table.notes(), table.names, good)
    if table.own is not None and table.own.compared[good].any():
        summary = table.own.summary(table.names, good)
        if table.own.differs[good].any():
            remarks.append(Remark(summary))
        else:
            notes.append(summary)
    used = [column.reading for column in table.plants.ledger.columns if column.used.any()]
    capacity = None if table.plants.capacity is None else table.plants.capacity[good]
    return PlantTable(
        source=source.name,
        names=kept(table.names),
        plant=Plant(**{name: values[good] for name, values in table.plants.fields.items()}),
        capacity=None if capacity is None or np.isnan(capacity).any() else capacity,
        others={label: values for label, values in others.items() if label not in empty},
        readings=[r for r in readings if r.input != "unused" or r.label not in empty],
        skipped=[
            f"{source.name}, {problem.where} ({show(table.names[number])}): {problem.cause}"
            for number in sorted(table.problems)
            for problem in table.problems[number]
        ],
        warnings=[*filter(None, [source.note]), *said(remarks)],
        notes=notes,
        _provenance=Provenance(
            recipe.lines(),
            recipe.join,
            causes,
            None if table.own is None else table.own.theirs[good],
            table.slips.currency,
            frozenset(column.form.feeds for column in used if column.meaning.forced),
            frozenset(said(remark for remark in remarks if remark.is_mild)),
        ),
    )


def _rows_of(
    path: PathLike | Any, recipe: Recipe, most: int, opener: Callable[..., Rows]
) -> tuple[Rows, Recipe, list[Rows]]:
    merit = partial(_merit, mapping=read_mapping(recipe.mapping))
    limit = MOST_PLANTS if recipe.where else most
    source = frame_rows(path) if is_frame(path) else opener(Path(path), recipe.sheet, limit, merit)
    return source, recipe, [read_rows(Path(each), None, MOST_PLANTS, merit) for each in recipe.join]


@_no_cycle_collection()
def load_plants(path: PathLike | Any, recipe: Recipe, most: int = MOST_PLANTS) -> PlantTable:
    """`read_plants` with a limit, and with its warnings left for the caller to show."""
    return _good_plants(read_table(*_rows_of(path, recipe, most, read_rows)), most)


@_no_cycle_collection()
def examine_file(path: PathLike | Any, recipe: Recipe) -> Table:
    """A table as it would be read, even if it would then be refused."""
    return examine(*_rows_of(path, recipe, MOST_PLANTS, best_rows))


def _good_plants(table: Table, most: int) -> PlantTable:
    """Raises for bad plants, unless the recipe skips them."""
    name, count, bad = table.reading.source, len(table.names), len(table.problems)
    if count > most:
        raise too_many(name, most)
    causes = by_cause(name, table.problems, table.names)
    if bad and not (table.tables.recipe.skip_bad_rows and bad < count):
        cure = "Correct them" + (", or give --skip-bad-rows" if bad < count else "")
        asked = [f"{name}: {remark.for_file()}" for remark in table.question]
        summary = f"{bad:,} of {count:,} plants cannot be read. {cure}"
        raise InputError("\n".join([*causes, summary, *asked]))
    if bad:
        causes.append(f"{bad:,} of {count:,} plants in all")
    return _kept(table, causes)


def all_warnings(table: PlantTable) -> list[str]:
    """With those about the bad rows that were skipped."""
    return table.warnings + [f"skipped {text}" for text in provenance_of(table).causes]


def be_strict(warnings: Sequence[str]) -> None:
    if warnings:
        raise InputError("\n".join([*warnings, "nothing was written, for the warnings above"]))


def warn(messages: Sequence[str]) -> None:
    """Raise Python warnings on behalf of the public function that calls this."""
    for message in messages:
        warnings.warn(message, stacklevel=3)


def _texts(values: Any) -> str | list[str]:
    if isinstance(values, str):
        return values
    return [text_of(value) for value in (values if isinstance(values, Iterable) else [values])]


def _recipe(
    *,
    join: PathLike | Sequence[PathLike] = (),
    join_sheets: str | Sequence[str] = (),
    where: Mapping[str, Any] | None = None,
    recipe: PathLike | Reading | None = None,
    **options: Any,
) -> Recipe:
    """From the keywords of `read_plants`."""
    asked = Recipe(
        join=[join] if isinstance(join, str | os.PathLike) else join,
        join_sheets=[join_sheets] if isinstance(join_sheets, str) else join_sheets,
        where={label: _texts(values) for label, values in (where or {}).items()},
        **{name: value for name, value in options.items() if value is not None},
    )
    if isinstance(recipe, Reading):
        return asked.over(parse_recipe(recipe.options))
    return asked.over(read_recipe(recipe)) if recipe else asked


def read_plants(
    path: PathLike | Any,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    mapping: Mapping[str, str] | None = None,
    skip_bad_rows: bool = False,
    defaults: Mapping[str, Any] | None = None,
    overrides: Mapping[str, Any] | None = None,
    join: PathLike | Sequence[PathLike] = (),
    where: Mapping[str, Any] | None = None,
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
    options = {name: v for name, v in locals().items() if name not in ("path", "strict")}
    table = load_plants(path, _recipe(**options))
    if strict:
        be_strict(all_warnings(table))
    warn(all_warnings(table))
    return table


def reading_of(path: PathLike | Any, **options: Any) -> Reading:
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


def frame_plants(frame: Any, needs_rate: bool) -> PlantTable:
    """A DataFrame that is given as a function's `plant`."""
    source = frame_rows(frame)
    read = read_table if needs_rate else read_without_a_rate
    table = _good_plants(read(source), MOST_PLANTS)
    warn(table.warnings)
    return table
