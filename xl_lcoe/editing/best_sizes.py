"""`fill firm-power --best-sizes`: the engine's cheapest mix, as the template's sizes."""

import math

import numpy as np

from ..engine.arguments.glossary import HOURS_A_LEAP_YEAR, HOURS_A_YEAR
from ..engine.errors import InputError
from ..engine.maths.firm_power import firm_mix
from ..engine.values import Array
from .setting import Setter

_FIRM_TEMPLATE = "firm-power"
PLANTS = {"solar": "Solar", "wind": "Wind", "other": "The other plant"}
STORE_TERMS = ("power_cost", "energy_cost", "efficiency", "discount_rate", "life", "fixed_om")
SAME_SUM = 1e-6  # within which a series is taken to be the template's own


def _number(setter: Setter, name: str) -> float | None:
    """An input that must be a number, or None if it is blank."""
    value = setter.first_value(name)
    if value is not None and not isinstance(value, float):
        raise InputError(f"--best-sizes: {name} is not a number")
    return value


def _hours(setter: Setter, name: str) -> Array:
    """A series, which is empty or else a whole year."""
    if not (found := setter.locate(name)):
        return np.array([])
    sheet, area = found
    cells = [sheet.values.get(cell) for cell in area.cells()]
    count = sum(cell is not None for cell in cells)
    is_whole = count in (0, HOURS_A_YEAR, HOURS_A_LEAP_YEAR)
    if not is_whole or not all(isinstance(cell, float) for cell in cells[:count]):
        raise InputError(f"--best-sizes: {name} must have a number for each hour of a year")
    return np.array(cells[:count], dtype=float)


def _invented(setter: Setter, outputs: dict[str, Array]) -> set[str]:
    """The plants that still have the template's own invented hours, which their sums tell."""
    return {
        plant
        for plant, example in zip(PLANTS, setter.values("example_sums"), strict=True)
        if plant in outputs
        and isinstance(example, float)
        and math.isclose(outputs[plant].sum(), example, abs_tol=SAME_SUM)
    }


def _plants_to_size(setter: Setter) -> tuple[dict[str, Array], list[str]]:
    """The plants that have hours and an LCOE, and the reason why any other is left out."""
    outputs = {plant: _hours(setter, f"{plant}_output") for plant in PLANTS}
    outputs = {plant: hours for plant, hours in outputs.items() if hours.size}
    invented = _invented(setter, outputs)
    has_real_hours = invented != outputs.keys()
    chosen, reasons = {}, []
    for plant, hours in outputs.items():
        if plant in invented and has_real_hours:
            if _number(setter, f"{plant}_mw"):
                reasons.append(f"{plant}_mw is set to 0, as its hours are invented and others not")
        elif _number(setter, f"{plant}_lcoe") is None:
            reasons.append(f"{plant}_mw is set to 0, as {plant}_lcoe is blank")
        else:
            chosen[plant] = hours
    return chosen, reasons


def cheapest_mix(setter: Setter) -> tuple[list[tuple[str, float]], list[str]]:
    """The sizes to set, for the inputs as they now are, and the warnings."""
    if setter.template != _FIRM_TEMPLATE:
        raise InputError(f"--best-sizes is for the template {_FIRM_TEMPLATE}")
    outputs, warnings = _plants_to_size(setter)
    if not outputs:
        raise InputError("--best-sizes: no plant has both an LCOE and hours of output")
    if len({hours.size for hours in outputs.values()}) > 1:
        raise InputError("--best-sizes: only some plants have a leap day; load them together")
    terms = {name: _number(setter, name) for name in ("mean_load", "reliability", *STORE_TERMS)}
    if blank := [name for name, value in terms.items() if value is None]:
        raise InputError(f"--best-sizes: {blank[0]} is blank")
    mean_load = terms.pop("mean_load") or 0.0
    load = _hours(setter, "load")
    mix = firm_mix(
        [_number(setter, f"{plant}_lcoe") for plant in outputs],
        np.column_stack(list(outputs.values())),
        load=load if load.size else None,
        backup_price=_number(setter, "backup_price"),
        **terms,
    )
    # The engine sizes for a mean load of 1, and gives each plant's mean output and not its peak.
    sizes = {f"{plant}_mw": 0.0 for plant in PLANTS}
    for (plant, hours), energy in zip(outputs.items(), mix.plant_energy, strict=True):
        if energy > 0:
            sizes[f"{plant}_mw"] = float(energy * hours.max() / hours.mean())
    sizes |= {"store_mw": float(mix.store_kw), "store_mwh": float(mix.store_kwh)}
    return [(name, size * mean_load) for name, size in sizes.items()], warnings
