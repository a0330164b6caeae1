"""A filled workbook for each plant of a table."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ..engine.arguments.plant import FIELDS
from ..engine.errors import InputError
from ..engine.values import AnyValue
from ..files.disk import PathLike, check_distinct, staging
from ..files.progress import progress
from ..inputs.messages import be_strict
from ..inputs.plant_table import PlantTable, given_fields, provenance_of
from ..inputs.reading.recipe import Recipe
from ..inputs.words.labels import read_label
from ..xlsx.package import Package
from .fill import filled
from .setting import Assignment, Setter

# Windows keeps these names for devices.
_DEVICE_NAME = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)")
_LONGEST_STEM = 100  # bytes


def _legal_stem(name: str) -> str:
    """A plant's name without what a file's name cannot have on some system."""
    stem = re.sub(r"[^\w.,()&+%-]+", " ", unicodedata.normalize("NFC", name))
    stem = stem.encode()[:_LONGEST_STEM].decode(errors="ignore").strip(" .-") or "plant"
    return f"_{stem}" if _DEVICE_NAME.match(stem) else stem


def file_stems(names: Sequence[str]) -> Iterator[str]:
    """A name for each plant's file: legal on Windows, and distinct even where case is ignored."""
    taken: set[str] = set()
    counts: dict[str, int] = {}
    for stem in map(_legal_stem, names):
        candidate = stem
        while candidate.casefold() in taken:
            counts[stem] = counts.get(stem, 1) + 1
            candidate = f"{stem} ({counts[stem]})"
        taken.add(candidate.casefold())
        yield candidate


def _instead_of_examples(setter: Setter, table: PlantTable) -> dict[str, Sequence[AnyValue]]:
    """For a template, the columns that keep its example out of what the table does not give."""
    count = len(table)
    columns: dict[str, Sequence[AnyValue]] = {
        "currency": table.others.get("currency") or [provenance_of(table).currency] * count
    }
    columns |= {name: [field.default] * count for name, field in FIELDS.items()}
    return columns | {"tracker": [False] * count}


def _targets(setter: Setter, table: PlantTable) -> tuple[dict[str, Sequence[AnyValue]], list[str]]:
    """For each name to set, a value for each plant; and what the workbook has no place for."""
    given = given_fields(table)
    left_out = [name for name in given if not setter.is_input(name)]
    if len(left_out) == len(given) or (setter.template and not setter.is_plant):
        raise InputError(
            f"{setter.package.name} does not take a plant: it needs inputs with defined names such"
            " as capex (per kW) and capacity_factor"
        )
    columns: dict[str, AnyValue] = {}
    for label, values in table.others.items():
        # A template lists its own scenarios, and those of another table are not among them.
        if label.isidentifier() and (not setter.template or setter.takes_any(label, values)):
            columns[label] = values
    columns["name"] = [f"'{name}" for name in table.names]  # the apostrophe keeps it a text
    columns["capacity"] = table.capacity
    if setter.template:
        columns |= _instead_of_examples(setter, table)
    columns |= given
    settable = {
        name: values
        for name, values in columns.items()
        if values is not None and setter.is_input(name)
    }
    return settable, left_out


def shared_out(
    book: Package, recipe: Recipe, values: Sequence[Assignment]
) -> tuple[Recipe, list[Assignment]]:
    """Share what is set between the table's reader and the workbook.

    An input that the workbook has no cell for, such as a fuel price, goes to the reader. One that
    a plant cannot do without also fills the table's gaps.
    """
    setter = Setter(book)
    defaults = dict(recipe.defaults)
    overrides = {}
    for_workbook = []
    for target, value in values:
        label = read_label(target)
        name = label.variant.name if label else ""
        if label and not setter.locate(target) and not (setter.template and setter.locate(name)):
            overrides[target] = value
            continue
        for_workbook.append((target, value))
        if setter.is_plant and name in FIELDS and FIELDS[name].required and value.strip():
            defaults.pop(name, None)
            defaults[target] = value
    return replace(recipe, defaults=defaults, overrides=overrides), for_workbook


def fill_each(
    original: Package,
    table: PlantTable,
    folder: Path,
    values: Sequence[Assignment],
    decimal: str | None,
    sources: Sequence[PathLike],
    strict: bool = False,
    trust_formulas: bool = False,
) -> tuple[list[Path], list[str]]:
    """Write a workbook for each plant, or none if any is refused. Returns (files, warnings).

    `values` are set in all of them. `sources` are the files that must not be written over.
    """
    data = original.to_bytes()
    targets, left_out = _targets(Setter(original), table)
    paths = [folder / (stem + original.ending) for stem in file_stems(table.names)]
    for path in paths:
        check_distinct(path, sources)
    warnings = [f"{original.name} has no input named {name}, so it is not set" for name in left_out]
    refusals = []
    with staging(folder) as stage:
        for number in progress(range(len(table)), "workbooks"):
            package = Package(data, original.name)
            own = [(name, column[number]) for name, column in targets.items()]
            try:
                found = filled(package, [*own, *values], decimal, trust_formulas)
            except InputError as error:
                refusals += [f"{table.names[number]}: {line}" for line in str(error).splitlines()]
                continue
            warnings += [f"{paths[number].name}: {warning}" for warning in found]
            package.save(stage / paths[number].name)
        if refusals:
            raise InputError("\n".join(refusals))
        if strict:
            mild = provenance_of(table).mild
            serious = [warning for warning in table.warnings if warning not in mild]
            be_strict(serious + warnings)
    return paths, warnings
