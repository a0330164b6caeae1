"""The variable cost: O&M, fuel, carbon and harm, each per kWh of output."""

import numpy as np

from ...engine.values import Array, Mask
from ..messages import Advised, Remark, quoted
from ..reading.record import Layer
from .accounts import with_parts
from .ledger import Ledger, LedgerColumn, unconverted

NO_FUEL = "no fuel is counted"
_PER_UNIT_OF_FUEL = ("fuel_price", "fuel_emissions")


def _heat_rate(column: LedgerColumn) -> Array:
    """kWh of fuel per kWh. An efficiency of 0 is how tables say that a plant burns nothing."""
    if column.variant.name == "heat_rate":
        return column.values
    with np.errstate(divide="ignore"):
        return np.where(column.values == 0, 0, 1 / column.values)


def _is_unread(column: LedgerColumn) -> Mask:
    """The plants whose heat rate or efficiency cannot be read, such as a bare 41.

    That may be a PV module's efficiency as well as a burner's.
    """
    is_bare_efficiency = (
        column.variant.name == "efficiency" and not column.reading.measure.is_stated
    )
    if is_bare_efficiency and column.fault:
        return column.given
    return column.given & np.isnan(column.values)


def _burning(ledger: Ledger) -> Mask:
    """The plants that have a heat rate, or an efficiency other than 100%."""
    found = np.zeros(ledger.count, dtype=bool)
    for column in ledger.of_kind("heat_rate"):
        burns = (column.values > 0) & ~_is_unread(column)
        if column.variant.name == "efficiency":
            burns &= column.values != 1
        found |= burns
    return found


def _per_kwh(ledger: Ledger, kind: str, heat: Array, burning: Mask, wanted: Mask) -> Array:
    """The fuel cost or the emissions for each kWh of output. `heat` is the heat rate."""

    def convert(column: LedgerColumn) -> Array:
        if column.variant.name in _PER_UNIT_OF_FUEL:
            return np.where(column.values == 0, 0, column.values * heat)
        if column.reading.of_fuel:
            return np.where(burning, column.values * heat, column.values)
        return column.values

    columns = ledger.of_kind(kind)
    found = ledger.take(columns, convert, wanted)
    efficiencies = (c for c in ledger.columns if c.variant.name == "efficiency")
    no_heat_rate = np.isnan(heat) | ledger.any_of(c.used & (c.values == 0) for c in efficiencies)
    for column in columns:
        if column.variant.name in _PER_UNIT_OF_FUEL:
            _need_heat_rate(ledger, column, column.used & (column.values > 0) & no_heat_rate)
    return found


def _need_heat_rate(ledger: Ledger, column: LedgerColumn, lacking: Mask) -> None:
    remark = Remark(
        f"{column.variant.name} needs heat_rate or efficiency beside it",
        "Give --default efficiency=VALUE",
        "Add one",
    )
    heat_rates = ledger.of_kind("heat_rate")
    if not heat_rates and lacking.any() and not column.is_long and not column.fault:
        cause = f"'{column.label}' is per unit of heat: {remark.cause}"
        ledger.faults.append(remark._replace(cause=cause))
    unread = ledger.any_of(c.given & np.isnan(c.values) for c in heat_rates)  # a problem already
    column.add_problem(lacking & ~unread, Advised(remark))


def _fuel_and_carbon(ledger: Ledger, wanted: Mask) -> Array:
    """The cost of fuel and of emissions for each kWh of output, for the `wanted` plants."""
    if not ledger.of_kind("fuel", "heat_rate", "emissions", "carbon_price"):
        return np.zeros(ledger.count)
    burning = _burning(ledger)
    for column in ledger.of_kind("fuel", "emissions"):
        # A price for all plants is for those that burn something.
        if column.layer.is_option and column.variant.name in _PER_UNIT_OF_FUEL and burning.any():
            column.given = column.given & burning
    prices = ledger.of_kind("carbon_price")
    has_emissions = bool(ledger.of_kind("emissions"))
    carbon = np.nan_to_num(ledger.take(prices, wanted=wanted if has_emissions else False))
    is_priced = ledger.using(prices)
    needed = ledger.any_of(
        column.given & (is_priced if column.variant.kind == "emissions" else wanted)
        for column in ledger.of_kind("fuel", "emissions")
        if column.reading.of_fuel or column.variant.name in _PER_UNIT_OF_FUEL
    )
    heat = ledger.take(ledger.of_kind("heat_rate"), _heat_rate, needed)
    fuel = _per_kwh(ledger, "fuel", heat, burning, wanted)
    emitted = _per_kwh(ledger, "emissions", heat, burning, is_priced)
    _check_fuel(ledger, burning & wanted)
    _check_carbon(ledger, carbon > 0, burning)
    return np.nan_to_num(fuel) + np.nan_to_num(emitted) * carbon


def _check_fuel(ledger: Ledger, burning: Mask) -> None:
    """Refuse or warn of the plants that burn fuel and have no price for it."""
    fuels, heat_rates = ledger.of_kind("fuel"), ledger.of_kind("heat_rate")
    unfuelled = burning & ~ledger.having(fuels)
    is_listed = any(c.variant.name == "fuel_price" and not c.is_long for c in fuels)
    if is_listed and (rated := [c for c in heat_rates if c.variant.name == "heat_rate"]):
        lacking = unfuelled & ledger.any_of(column.values > 0 for column in rated)
        ledger.require(["fuel"], lacking, "fuel_price", ", but heat_rate is not")
    unread = ledger.any_of(map(_is_unread, heat_rates)) & ~ledger.having(fuels)
    plants = unfuelled | unread
    if plants.any():
        labels = quoted(c.reading.parameter for c in heat_rates if (c.given & plants).any())
        cause = f"{NO_FUEL}, as there is no fuel price to go with {labels}"
        cure = 'For plants that burn fuel, give --default "fuel_price=PRICE per MWh_th" or --with'
        ledger.warnings.append(Remark(cause, cure, plants=plants, is_mild=not unfuelled.any()))
    ledger.explained.update(heat_rates)
    for column in fuels:
        if column.layer.is_option and not column.used.all():
            cause = (
                f"{column.label} is charged only to the plants that have a heat rate or an"
                " efficiency"
            )
            ledger.warnings.append(Remark(cause, plants=column.used))


def _check_carbon(ledger: Ledger, is_priced: Mask, burning: Mask) -> None:
    """Refuse or warn of a carbon price without emissions, and of emissions without a price."""
    emissions, prices = ledger.of_kind("emissions"), ledger.of_kind("carbon_price")
    if not emissions and prices:
        cause = f"'{prices[0].label}': carbon_price needs emissions beside it"
        cure = f'Give --default "emissions=VALUE kg/MWh" or {prices[0].reading.how_to_drop()}'
        remark = Remark(cause, cure, "Add them, or leave it out")
        if prices[0].reading.meaning.sure:
            ledger.faults.append(remark)
        else:
            ledger.warnings.append(remark)
    elif emissions and not prices:
        emitting = ledger.having(emissions)
        labels = quoted(column.reading.parameter for column in emissions)
        cause = f"{labels} adds no cost, as there is no carbon_price"
        ledger.warnings.append(Remark(cause, plants=emitting))
    elif emissions:
        lacking = is_priced & ~ledger.having(emissions)
        if all(c.layer == Layer.TABLE and not c.is_long for c in (*emissions, *prices)):
            ledger.require(["emissions"], lacking, "emissions", ", but carbon_price is not")
        else:
            cause = "no carbon is charged where there are no emissions"
            ledger.warnings.append(Remark(cause, plants=lacking & burning))
    ledger.explained.update([*emissions, *prices])


def variable_cost(ledger: Ledger) -> Array:
    """Each plant's whole variable cost. A "total variable cost" holds fuel and carbon already."""
    mains = ledger.of_kind("variable_cost")
    cost = ledger.take(mains)
    parts = ledger.of_kind("variable_part")
    cost = with_parts(ledger, "variable_cost", cost, mains, parts, unconverted)
    totals = [c for c in mains if c.variant.name == "total_variable_cost" and c.used.any()]
    all_in = ledger.using(totals)
    rest = ledger.of_kind("fuel", "carbon_price")
    if totals and rest:
        cause = f"'{totals[0].label}' is assumed to include {quoted(c.label for c in rest)}"
        if totals[0].reading.meaning.mapped:
            ledger.notes.append(Remark(cause, plants=all_in))
        else:
            ledger.warnings.append(Remark(cause, plants=all_in))
        ledger.explained.update(rest)
    extra = _fuel_and_carbon(ledger, ~all_in)
    extra += np.nan_to_num(ledger.take(ledger.of_kind("external_cost")))
    if any(column.layer == Layer.SET for column in mains) and extra.any():
        cause = "fuel, carbon and external costs are added to the variable_cost that is set"
        ledger.warnings.append(
            Remark(
                cause, "To replace one of those too, give it a --set of its own", plants=extra != 0
            )
        )
    return np.nan_to_num(cost) + extra
