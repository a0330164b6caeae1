"""A filled workbook for each plant of a table."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..engine.arguments.plant import FIELDS
from ..engine.errors import InputError
from ..files.disk import PathLike, check_distinct, staging
from ..files.progress import progress
from ..inputs.plant_file import PlantTable, be_strict, given_fields, provenance_of
from ..inputs.reading.recipe import Recipe
from ..inputs.words.labels import read_label
from ..xlsx.package import Package
from .fill import filled
from .setting import Setter

_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)")
_LONGEST_STEM = 100  # bytes


def file_stems(names: Sequence[str]) -> Iterator[str]:
    """A name for each plant's file: legal on Windows, and distinct even where case is ignored."""
    taken: set[str] = set()
    counts: dict[str, int] = {}
    for name in names:
        stem = re.sub(r"[^\w.,()&+%-]+", " ", unicodedata.normalize("NFC", name))
        stem = stem.encode()[:_LONGEST_STEM].decode(errors="ignore").strip(" .-") or "plant"
        stem = candidate = f"_{stem}" if _RESERVED.match(stem) else stem
        while candidate.casefold() in taken:
            counts[stem] = counts.get(stem, 1) + 1
            candidate = f"{stem} ({counts[stem]})"
        taken.add(candidate.casefold())
        yield candidate


def _targets(setter: Setter, table: PlantTable) -> tuple[dict[str, Any], list[str]]:
    """For each name to set, a value for each plant; and what the workbook has no place for."""
    given = given_fields(table)
    lost = [name for name in given if not setter.is_input(name)]
    if len(lost) == len(given) or (setter.template and not setter.is_plant):
        raise InputError(
            f"{setter.package.name} does not take a plant: it needs inputs with defined names such"
            " as capex (per kW) and capacity_factor"
        )
    # What the table leaves out takes the functions' default, and not the example in a template.
    defaults = {n: [f.default] * len(table) for n, f in FIELDS.items() if setter.template}
    if setter.template and setter.is_input("tracker"):
        defaults["tracker"] = [False] * len(table)
    extra = {"name": [f"'{name}" for name in table.names], "capacity": table.capacity}
    if setter.template:  # its example's currency may not be the table's
        currency = provenance_of(table).currency
        extra["currency"] = table.others.get("currency") or [currency] * len(table)
    others = {label: values for label, values in table.others.items() if label.isidentifier()}
    if setter.template:  # another table's scenarios are not the template's
        others = {k: v for k, v in others.items() if setter.takes_any(k, v)}
    columns = {**others, **extra, **defaults, **given}
    return {n: v for n, v in columns.items() if v is not None and setter.is_input(n)}, lost


def shared_out(
    book: Package, recipe: Recipe, values: Sequence[tuple[str, Any]]
) -> tuple[Recipe, list[tuple[str, Any]]]:
    """Share what is set between the table's reader and the workbook.

    An input that the workbook has no cell for, such as a fuel price, goes to the reader. One that
    a plant cannot do without also fills the table's gaps.
    """
    setter, defaults, overrides, rest = Setter(book), dict(recipe.defaults), {}, []
    for target, value in values:
        label = read_label(target)
        name = label.form.name if label else ""
        if label and not setter.locate(target) and not (setter.template and setter.locate(name)):
            overrides[target] = value
            continue
        rest.append((target, value))
        if setter.is_plant and name in FIELDS and FIELDS[name].required and value.strip():
            defaults = {k: v for k, v in defaults.items() if k != name} | {target: value}
    return replace(recipe, defaults=defaults, overrides=overrides), rest


def fill_each(
    original: Package,
    table: PlantTable,
    folder: Path,
    values: Sequence[tuple[str, Any]],
    decimal: str | None,
    sources: Sequence[PathLike],
    strict: bool = False,
    trust_formulas: bool = False,
) -> tuple[list[Path], list[str]]:
    """A workbook for each plant, or none if any is refused. Returns (files, warnings)."""
    data = original.to_bytes()
    targets, lost = _targets(Setter(original), table)
    paths = [folder / (stem + original.ending) for stem in file_stems(table.names)]
    for path in paths:
        check_distinct(path, sources)
    warnings = [f"{original.name} has no input named {name}, so it is not set" for name in lost]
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
            be_strict([*(each for each in table.warnings if each not in mild), *warnings])
    return paths, warnings
