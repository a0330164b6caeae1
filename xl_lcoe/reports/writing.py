"""`write_report`: from a table of plants to a workbook, CSV or JSON file."""

import contextlib
import io
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TextIO

import numpy as np

from ..books.kit.units import CHOICES, Money
from ..engine.arguments.frames import is_frame
from ..engine.arguments.glossary import GLOSSARY
from ..engine.arguments.plant import EXTRAS, FIELDS, Plant, checked_plant
from ..engine.arguments.uncertainties import read_uncertainties
from ..engine.arguments.usual_sizes import plant_doubts
from ..engine.errors import InputError, show
from ..files.disk import PathLike, check_distinct, replacing
from ..inputs.formats.opening import read_rows
from ..inputs.formats.rows import MOST_PLANTS, MOST_PLANTS_IN_A_WORKBOOK, too_many
from ..inputs.messages import Remark, rendered
from ..inputs.plant_file import (
    PlantTable,
    all_warnings,
    be_strict,
    load_plants,
    provenance_of,
    warn,
)
from ..inputs.reading.recipe import Recipe
from ..inputs.review import Summary
from ..inputs.uncertainty import merit, uncertainty_rows
from .text import WRITERS, write_table

_LONGEST_CURRENCY = 20

_FORMATS = {".xlsx": "xlsx", ".csv": "csv", ".json": "json", ".txt": "table"}


def format_of(output: PathLike) -> str:
    if (kind := _FORMATS.get(Path(output).suffix.lower())) is None:
        raise InputError(f"{output}: the name of a report must end in {', '.join(_FORMATS)}")
    return kind


def limit_of(kind: str, plant: str | None) -> int:
    return MOST_PLANTS_IN_A_WORKBOOK if kind == "xlsx" and plant is None else MOST_PLANTS


def _as_table(plants: Any) -> PlantTable:
    """Plants made in Python, as if read from a file."""
    names = [str(name) for name in plants] if isinstance(plants, Mapping) else []
    listed = list(plants.values()) if names else plants
    inputs = checked_plant(listed, "plants")
    if len(inputs.shape) > 1:
        raise InputError(f"plants has shape {inputs.shape}: a report takes one list of plants")
    count = inputs.shape[0] if inputs.shape else 1
    schedule: Any = (
        listed.depreciation if isinstance(listed, Plant) else [p.depreciation for p in listed]
    )
    if not all(isinstance(name, str) for name in np.asarray(schedule, dtype=object).flat):
        raise InputError("a report takes named depreciation schedules, not shares by year")
    fields: dict[str, Any] = vars(inputs) | {
        "depreciation": np.char.upper(np.char.strip(schedule)).astype(object)
    }
    fields |= {name: fields[name] != 0 for name in ("degrade_first_year", "mid_year")}
    fields = {n: v for n, v in fields.items() if n not in EXTRAS or np.any(v)}
    fields = {name: np.broadcast_to(values, count) for name, values in fields.items()}
    names = names or [f"Plant {number}" for number in range(1, count + 1)]
    doubts = [Remark(text, plants=where) for text, where in plant_doubts(fields)]
    return PlantTable(
        "Python",
        names,
        Plant(**fields),
        readings=[Summary(name, name, FIELDS[name].quantity.unit, None) for name in fields],
        warnings=rendered(doubts, names, np.arange(count)),
    )


def _uncertainties(source: Any, decimal: str | None) -> list[tuple[Any, ...]]:
    """Rows of an input, a distribution and its parameters, as the engine spells them."""
    if isinstance(source, str | os.PathLike):
        source = uncertainty_rows(read_rows(Path(source), None, MOST_PLANTS, merit), decimal)
    return [(u.quantity.name, u.distribution, *u.parameters) for u in read_uncertainties(source)]


class Options(NamedTuple):
    """What a report holds and how it shows it. Only `price` touches JSON and CSV."""

    price: float | None = None
    plant: str | None = None
    versus: str | None = None
    uncertainty: Any = None
    trials: float = 10_000
    seed: float = 0
    unit: str | None = None
    currency: str | None = None
    group: str | None = None
    decimal: str | None = None

    def money(self, table: PlantTable) -> Money:
        units = {unit.lower(): unit for unit in CHOICES}
        if (unit := units.get(str(self.unit or "MWh").lower())) is None:
            raise InputError(f"unit is {show(self.unit)}: must be one of {', '.join(CHOICES)}")
        currency = provenance_of(table).currency if self.currency is None else str(self.currency)
        if len(currency) > _LONGEST_CURRENCY or not currency.isprintable():
            raise InputError(f"currency is {show(currency)}: must be a short label, as in EUR")
        return Money(currency.strip(), unit)


def write_text(table: PlantTable, kind: str, options: Options, file: TextIO) -> None:
    unit = options.money(table).unit
    if kind == "table":
        write_table(table, options.price, file, unit if options.unit else "kWh")
    else:
        WRITERS[kind](table, options.price, file)


@contextlib.contextmanager
def text_file(output: PathLike, kind: str) -> Iterator[TextIO]:
    """A file to write text to, which takes the place of `output` only once it is whole."""
    with replacing(output) as file:
        # Excel needs the byte-order mark to read a CSV file as UTF-8.
        text = io.TextIOWrapper(file, "utf-8-sig" if kind == "csv" else "utf-8", newline="")
        yield text
        text.detach()


def save_report(table: PlantTable, output: PathLike, kind: str, options: Options) -> None:
    price, plant, versus, uncertainty = options[:4]
    if len(table) > (most := limit_of(kind, plant)):
        raise too_many(table.source, most)
    check_distinct(output, provenance_of(table).files)
    if plant is None and (versus is not None or uncertainty is not None):
        raise InputError("--versus and --uncertainty are about one plant: give --plant too")
    if kind != "xlsx":
        if plant is not None:
            raise InputError("the report on one plant is a workbook: give -o FILE.xlsx")
        with text_file(output, kind) as file:
            write_text(table, kind, options, file)
        return

    from .pack import build_pack
    from .portfolio import build_portfolio

    if plant is None:
        book = build_portfolio(table, price, options.money(table), options.group)
    else:
        simulation = None
        if uncertainty is not None:
            rows = _uncertainties(uncertainty, options.decimal)
            simulation = {"uncertainties": rows, "trials": options.trials, "seed": options.seed}
        book = build_pack(table, plant, price, versus, simulation, options.money(table))
    book.finish().save(output)


def write_report(
    plants: Any,
    output: PathLike,
    *,
    price: float | None = None,
    plant: str | None = None,
    versus: str | None = None,
    uncertainty: PathLike | Sequence[Sequence[Any]] | None = None,
    trials: int = 10_000,
    seed: int = 0,
    unit: str | None = None,
    currency: str | None = None,
    group: str | None = None,
    strict: bool = False,
) -> None:
    """Write a report on some plants, or a committee's pack on one of them.

    Parameters
    ----------
    plants
        A table file, a DataFrame, the result of `read_plants`, Plants, or Plants by name.
    output
        The file to write. Its ending gives its format: .xlsx, .csv, .json or .txt.
    price
        A price per kWh to set the plants against.
    plant
        A plant's name. The report is then the pack on that one plant.
    versus
        The name of another plant, for the pack's bridge between the two.
    uncertainty, trials, seed
        A table file or the rows of `lcoe_mc`, for the pack's Monte Carlo.
    unit, currency
        How prices are shown: "MWh", "kWh" or "cents", and a label that converts nothing.
    group
        The column by which plants are grouped.
    strict
        Make any warning about the plants an InputError, and write nothing.

    Examples
    --------
    >>> write_report("plants.csv", "report.csv", price=0.09)
    """
    kind = format_of(output)
    price = None if price is None else float(GLOSSARY["price"].check(price))
    check_distinct(output, [s for s in (plants, uncertainty) if isinstance(s, str | os.PathLike)])
    if isinstance(plants, str | os.PathLike) or is_frame(plants):
        table = load_plants(plants, Recipe(), limit_of(kind, plant))
    else:
        table = plants if isinstance(plants, PlantTable) else _as_table(plants)
    if strict:
        be_strict(all_warnings(table))
    warn([] if table is plants else table.warnings)
    options = Options(price, plant, versus, uncertainty, trials, seed, unit, currency, group)
    save_report(table, output, kind, options)
