"""`write_report`: from a table of plants to a workbook, CSV or JSON file."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TextIO

from ..books.kit.units import CHOICES, Money
from ..engine.arguments.field_types import Numbers
from ..engine.arguments.frames import is_frame
from ..engine.arguments.glossary import GLOSSARY
from ..engine.arguments.plant import Plant
from ..engine.arguments.uncertainties import read_uncertainties
from ..engine.errors import InputError, show
from ..engine.help.python_types import AnyPlants, AnyRows
from ..engine.maths.distributions import Uncertainty
from ..files.disk import PathLike, check_distinct
from ..inputs.formats.opening import read_rows
from ..inputs.formats.rows import MOST_PLANTS, MOST_PLANTS_IN_A_WORKBOOK, too_many
from ..inputs.messages import be_strict, warn
from ..inputs.plant_file import load_plants
from ..inputs.plant_table import PlantTable, all_warnings, provenance_of
from ..inputs.reading.recipe import Recipe
from ..inputs.uncertainty import merit, uncertainty_rows
from .outputs import format_of_file, text_file
from .python_plants import as_table
from .text import write_csv, write_json, write_table

if TYPE_CHECKING:
    from ..books.kit.book import Book

_LONGEST_CURRENCY = 20


class ReportOptions(NamedTuple):
    """What a report holds and how it shows it. Only `price` touches JSON and CSV."""

    price: float | None = None
    plant: str | None = None
    versus: str | None = None
    uncertainty: PathLike | AnyRows | None = None
    trials: float = 10_000
    seed: float = 0
    unit: str | None = None
    currency: str | None = None
    group: str | None = None
    decimal: str | None = None

    def money(self, table: PlantTable) -> Money:
        """The currency and the unit to show: those asked for, or else the table's and MWh."""
        units = {unit.lower(): unit for unit in CHOICES}
        unit = units.get(str(self.unit or "MWh").lower())
        if unit is None:
            raise InputError(f"unit is {show(self.unit)}: must be one of {', '.join(CHOICES)}")
        currency = provenance_of(table).currency if self.currency is None else str(self.currency)
        if len(currency) > _LONGEST_CURRENCY or not currency.isprintable():
            raise InputError(f"currency is {show(currency)}: must be a short label, as in EUR")
        return Money(currency.strip(), unit)


def most_plants(format: str, plant: str | None) -> int:
    """The most plants that a table may have. It is less if each needs a row of a workbook."""
    return MOST_PLANTS_IN_A_WORKBOOK if format == "xlsx" and plant is None else MOST_PLANTS


def write_text(table: PlantTable, format: str, options: ReportOptions, file: TextIO) -> None:
    money = options.money(table)  # which refuses a bad unit in any format
    if format == "json":
        write_json(table, options.price, file)
    elif format == "csv":
        write_csv(table, options.price, file)
    else:
        write_table(table, options.price, file, money.unit if options.unit else "kWh")


def _uncertainties(source: PathLike | AnyRows, decimal: str | None) -> list[Uncertainty]:
    if isinstance(source, str | os.PathLike):
        rows = read_rows(Path(source), None, MOST_PLANTS, merit)
        return read_uncertainties(uncertainty_rows(rows, decimal))
    return read_uncertainties(source)


def _build_workbook(table: PlantTable, options: ReportOptions) -> "Book":
    # These load openpyxl, which a report as text does not need.
    from .pack.building import build_pack
    from .pack.risk import MonteCarloOptions
    from .portfolio.building import build_portfolio

    if options.plant is None:
        return build_portfolio(table, options.price, options.money(table), options.group)
    monte_carlo = None
    if options.uncertainty is not None:
        uncertainties = _uncertainties(options.uncertainty, options.decimal)
        monte_carlo = MonteCarloOptions(uncertainties, options.trials, options.seed)
    return build_pack(
        table,
        options.plant,
        price=options.price,
        versus=options.versus,
        monte_carlo=monte_carlo,
        money=options.money(table),
    )


def save_report(table: PlantTable, output: PathLike, format: str, options: ReportOptions) -> None:
    most = most_plants(format, options.plant)
    if len(table) > most:
        raise too_many(table.source, most)
    check_distinct(output, provenance_of(table).files)
    if options.plant is None and (options.versus is not None or options.uncertainty is not None):
        raise InputError("--versus and --uncertainty are about one plant: give --plant too")
    if format == "xlsx":
        _build_workbook(table, options).finish().save(output)
    elif options.plant is not None:
        raise InputError("the report on one plant is a workbook: give -o FILE.xlsx")
    else:
        with text_file(output, format) as file:
            write_text(table, format, options, file)


def write_report(
    plants: PathLike | AnyPlants | Mapping[str, Plant[Numbers]],
    output: PathLike,
    *,
    price: float | None = None,
    plant: str | None = None,
    versus: str | None = None,
    uncertainty: PathLike | AnyRows | None = None,
    trials: int = 10_000,
    seed: int = 0,
    unit: str | None = None,
    currency: str | None = None,
    group: str | None = None,
    strict: bool = False,
) -> None:
    """Write a report on some plants, or on one of them in depth.

    The workbook on one plant is called a pack. It has what an investment committee asks for: the
    cash flow, a tornado, and with the options below break-even values, a Monte Carlo and a bridge.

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
        The name of another plant, for a bridge that shows which inputs make the LCOEs differ.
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
    format = format_of_file(output)
    if price is not None:
        price = float(GLOSSARY["price"].check(price))
    files = [given for given in (plants, uncertainty) if isinstance(given, str | os.PathLike)]
    check_distinct(output, files)
    if isinstance(plants, PlantTable):
        table = plants
    elif isinstance(plants, str | os.PathLike) or is_frame(plants):
        table = load_plants(plants, Recipe(), most_plants(format, plant))
    else:
        table = as_table(plants)
    if strict:
        be_strict(all_warnings(table))
    if table is not plants:  # otherwise `read_plants` has warned already
        warn(table.warnings)
    options = ReportOptions(
        price=price,
        plant=plant,
        versus=versus,
        uncertainty=uncertainty,
        trials=trials,
        seed=seed,
        unit=unit,
        currency=currency,
        group=group,
    )
    save_report(table, output, format, options)
