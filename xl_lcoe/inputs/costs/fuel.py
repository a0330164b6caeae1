"""The variable cost: O&M, fuel, carbon and harm, each per kWh of output."""

from typing import Any

import numpy as np

from ...engine.values import Array
from ..messages import Advised, Remark, quoted
from ..reading.record import FLAGS, Layer
from .accounts import with_parts
from .ledger import Column, Ledger

_OF_FUEL = ("fuel_price", "fuel_emissions")


def _parameter(column: Column) -> str:
    """The label without the unit that it gains in long form."""
    return column.label.partition(" [")[0] if column.is_long else column.label


def _heat_rate(column: Column) -> Array:
    """kWh of fuel per kWh. An efficiency of 0 is how tables say that a plant burns nothing."""
    if column.form.name == "heat_rate":
        return np.asarray(column.values)
    with np.errstate(divide="ignore"):
        return np.where(column.values == 0, 0, 1 / column.values)


def _is_unread(column: Column) -> Any:
    """An efficiency that cannot be read, such as a bare 41, may be a burner's or a module's."""
    is_percent = column.form.name == "efficiency" and not column.reading.measure.is_stated
    return column.given & (np.isnan(column.values) | (is_percent and column.fault is not None))


def _burning(ledger: Ledger) -> Any:
    """The plants that have a heat rate, or an efficiency short of 100%."""
    return ledger.any(
        (column.values > 0)
        & ~_is_unread(column)
        & ((column.values != 1) | (column.form.name == "heat_rate"))
        for column in ledger.of_kind("heat_rate")
    )


def _per_kwh(ledger: Ledger, kind: str, heat: Array, burning: Any, wanted: Any = True) -> Array:
    """Fuel cost or emissions for each kWh of output."""

    def convert(column: Column) -> Any:
        if column.form.name not in _OF_FUEL:
            return column.values * np.where(burning & column.reading.of_fuel, heat, 1)
        return np.where(column.values == 0, 0, column.values * heat)

    columns = ledger.of_kind(kind)
    found = ledger.take(columns, convert, wanted)
    for column in columns:
        if column.form.name in _OF_FUEL:
            nil = ledger.any(
                c.used & (c.values == 0) & (c.form.name == "efficiency") for c in ledger.columns
            )
            lacking = column.used & (column.values > 0) & (np.isnan(heat) | nil)
            _need_heat_rate(ledger, column, lacking)
    return found


def _need_heat_rate(ledger: Ledger, column: Column, lacking: Any) -> None:
    remark = Remark(
        f"{column.form.name} needs heat_rate or efficiency beside it",
        "Give --default efficiency=VALUE",
        "Add one",
    )
    heat_rates = ledger.of_kind("heat_rate")
    if not heat_rates and lacking.any() and not column.is_long and not column.fault:
        cause = f"'{column.label}' is per unit of heat: {remark.cause}"
        ledger.faults.append(remark._replace(cause=cause))
    unread = ledger.any(c.given & np.isnan(c.values) for c in heat_rates)  # a problem already
    column.blame(lacking & ~unread, Advised(remark))


def _fuel_and_carbon(ledger: Ledger, wanted: Any) -> Array:
    burning = _burning(ledger)
    for column in ledger.of_kind("fuel", "emissions"):
        # A price for all plants is for those that burn something.
        if column.layer in FLAGS and column.form.name in _OF_FUEL and burning.any():
            column.given = column.given & burning
    prices = ledger.of_kind("carbon_price")
    carbon = np.nan_to_num(ledger.take(prices, wanted=wanted & bool(ledger.of_kind("emissions"))))
    is_priced = ledger.any(column.used for column in prices)
    needed = ledger.any(
        column.given & (is_priced if column.form.kind == "emissions" else wanted)
        for column in ledger.of_kind("fuel", "emissions")
        if column.reading.of_fuel or column.form.name in _OF_FUEL
    )
    heat = ledger.take(ledger.of_kind("heat_rate"), _heat_rate, needed)
    fuel = _per_kwh(ledger, "fuel", heat, burning, wanted)
    emitted = _per_kwh(ledger, "emissions", heat, burning, is_priced)
    _check_fuel(ledger, burning & wanted)
    _check_carbon(ledger, carbon > 0, burning)
    return np.nan_to_num(fuel) + np.nan_to_num(emitted) * carbon


def _check_fuel(ledger: Ledger, burning: Any) -> None:
    fuels, heat_rates = ledger.of_kind("fuel"), ledger.of_kind("heat_rate")
    unfuelled = burning & ~ledger.any(column.given for column in fuels)
    is_listed = any(c.form.name == "fuel_price" and not c.is_long for c in fuels)
    if is_listed and (rated := [c for c in heat_rates if c.form.name == "heat_rate"]):
        lacking = unfuelled & ledger.any(column.values > 0 for column in rated)
        ledger.require(["fuel"], lacking, "fuel_price", ", but heat_rate is not")
    unread = ledger.any(map(_is_unread, heat_rates))
    unread &= ~ledger.any(column.given for column in fuels)
    if (plants := unfuelled | unread).any():
        labels = quoted(_parameter(c) for c in heat_rates if (c.given & plants).any())
        cause = f"no fuel is counted, as there is no fuel price to go with {labels}"
        cure = 'For plants that burn fuel, give --default "fuel_price=PRICE per MWh_th" or --with'
        ledger.warnings.append(Remark(cause, cure, plants=plants, is_mild=not unfuelled.any()))
    ledger.explained.update(heat_rates)
    for column in fuels:
        if column.layer in FLAGS and not column.used.all():
            cause = f"{column.label} is charged, as there is a heat rate or an efficiency"
            ledger.warnings.append(Remark(cause, plants=column.used))


def _check_carbon(ledger: Ledger, is_priced: Any, burning: Any) -> None:
    emissions, prices = ledger.of_kind("emissions"), ledger.of_kind("carbon_price")
    if not emissions and prices:
        cause = f"'{prices[0].label}': carbon_price needs emissions beside it"
        cure = f'Give --default "emissions=VALUE kg/MWh" or {prices[0].reading.dropping()}'
        remark = Remark(cause, cure, "Add them, or leave it out")
        (ledger.faults if prices[0].reading.meaning.sure else ledger.warnings).append(remark)
    elif emissions and not prices:
        emitting = ledger.any(column.given for column in emissions)
        cause = (
            f"{quoted(_parameter(c) for c in emissions)} adds no cost, as there is no carbon_price"
        )
        ledger.warnings.append(Remark(cause, plants=emitting))
    elif emissions:
        lacking = is_priced & ~ledger.any(column.given for column in emissions)
        if all(c.layer == Layer.TABLE and not c.is_long for c in (*emissions, *prices)):
            ledger.require(["emissions"], lacking, "emissions", ", but carbon_price is not")
        else:
            cause = "no carbon is charged where there are no emissions"
            ledger.warnings.append(Remark(cause, plants=lacking & burning))
    ledger.explained.update([*emissions, *prices])


def variable_cost(ledger: Ledger) -> Array:
    mains = ledger.of_kind("variable_cost")
    cost = ledger.take(mains)
    parts = ledger.of_kind("variable_part")
    cost = with_parts(ledger, "variable_cost", cost, mains, parts, lambda column: column.values)
    totals = [c for c in mains if c.form.name == "total_variable_cost" and c.used.any()]
    all_in = ledger.any(column.used for column in totals)
    rest = ledger.of_kind("fuel", "carbon_price")
    if totals and rest:
        cause = f"'{totals[0].label}' is taken to hold {quoted(c.label for c in rest)}"
        is_given = totals[0].reading.meaning.mapped
        (ledger.notes if is_given else ledger.warnings).append(Remark(cause, plants=all_in))
        ledger.explained.update(rest)
    extra = _fuel_and_carbon(ledger, ~all_in)
    extra += np.nan_to_num(ledger.take(ledger.of_kind("external_cost")))
    if any(column.layer == Layer.SET for column in mains) and extra.any():
        cause = "fuel, carbon and external costs are added to the variable_cost that is set"
        ledger.warnings.append(Remark(cause, "Each has a --set of its own", plants=extra != 0))
    return np.nan_to_num(cost) + extra
