"""The variants of each input that a table may give, and the units that fit each.

A variant is one way to give an input. The capacity factor, the full-load hours and the yearly
energy are three variants, and each ends up as a plant's `capacity_factor`.
"""

import math
from dataclasses import dataclass, replace

from ...engine.arguments.glossary import GLOSSARY, TOTAL
from ...engine.arguments.plant import FIELDS
from ...engine.arguments.quantity import FLAG, FRACTION, Quantity
from ...engine.errors import InputError
from .units import Unit

YEARLY_TOTAL = f"{TOTAL} a year"
OF_FUEL = "per kWh of fuel"
# For each unit of the engine: the shapes of unit that convert to it, and a factor beyond theirs.
_FITTING_SHAPES: dict[str, dict[str, float]] = {
    "per kW": {"/P": 1},
    "per W": {"/P": 1e-3},
    "per kW-year": {"/PY": 1, "/P": 1},
    "per kWh": {"/E": 1, "/EY": 1},
    TOTAL: {"/": 1},
    YEARLY_TOTAL: {"/": 1, "/Y": 1},
    FRACTION: {"%/": 1, "%/Y": 1, "/Y": 1},
    "years": {"Y/": 1},
    "kW": {"P/": 1},
    "kWh a year": {"E/": 1, "E/Y": 1},
    "hours a year": {"H/": 1, "H/Y": 1, "E/P": 1, "E/PY": 1, "/Y": 1},
    "kWh of fuel per kWh": {"E/E": 1},
    OF_FUEL: {"/E": 1},
    "tonnes per kWh": {"M/E": 1},
    "tonnes per kWh of fuel": {"M/E": 1},
    "per tonne": {"/M": 1},
}
# The variants that cannot be read without a unit, each with an example of one.
NEED_A_UNIT = {
    "heat_rate": "Btu/kWh",
    "fuel_price": "$/MMBtu",
    "emissions": "kg/MWh",
    "yearly_energy": "MWh",
}
# For each variant that is per unit of electricity, its counterpart per unit of fuel.
OF_HEAT = {"fuel_cost": "fuel_price", "emissions": "fuel_emissions"}
# Costs that may be stated per kW, for the whole plant or as a share of capex.
ONE_OFF = {"capex", "epc", "capex_part", "decommissioning", "salvage", "replacement_cost"}
_MAY_BE_SHARES = {"fixed_part", "decommissioning", "salvage", "replacement_cost"}
_YEARLY = {"fixed_om", "fixed_part", "yearly_capex"}


@dataclass(frozen=True)
class InputVariant:
    """One way to give an input. `feeds` is the field of a Plant that it ends up in.

    Variants of one `kind` say the same thing, so a plant uses only one of them.
    """

    quantity: Quantity
    feeds: str
    kind: str = ""

    @property
    def name(self) -> str:
        return self.quantity.name

    @property
    def is_money(self) -> bool:
        return self.quantity.unit.startswith(("per ", TOTAL))

    @property
    def is_whole_plant(self) -> bool:
        return self.quantity.unit in (TOTAL, YEARLY_TOTAL)

    @property
    def is_share(self) -> bool:
        """Whether it is a cost as a share of capex."""
        return self.quantity.unit == FRACTION and self.kind in ONE_OFF | _YEARLY

    @property
    def needs_capacity(self) -> bool:
        """Whether its values must be divided by the plant's capacity."""
        return self.is_whole_plant or self.name == "yearly_energy"

    @property
    def gives(self) -> str:
        """What a message says that it gives: its field, or its own part of the variable cost."""
        return self.kind if self.feeds == "variable_cost" else self.feeds

    @property
    def is_plain(self) -> bool:
        """Whether its values are in the unit that its name has in the engine."""
        return self == VARIANTS.get(self.name)

    def for_whole_plant(self) -> "InputVariant":
        unit = YEARLY_TOTAL if self.name in _YEARLY else TOTAL
        return replace(self, quantity=self.quantity.but(unit=unit))

    def in_unit(self, unit: Unit, fixed_or_variable: bool = False) -> "InputVariant":
        """The variant that a label of this one means in a unit: insurance per MWh is variable."""
        name, shape = self.name, unit.shape
        if shape == "/E" and (fixed_or_variable or name == "fixed_part"):
            return VARIANTS["variable_part" if name == "fixed_part" else "variable_cost"]
        if name in ("capex", "capex_part") and shape in ("/PY", "/Y", "%/Y"):
            return VARIANTS["yearly_capex" if name == "capex" else "fixed_part"].in_unit(unit)
        if name == "capacity_factor" and shape.startswith("H"):
            return VARIANTS["full_load_hours"]
        if name == "yearly_energy" and "P" in shape:
            return VARIANTS["full_load_hours"]
        if name in OF_HEAT and unit.of == "heat":
            return VARIANTS[OF_HEAT[name]]
        if name == "fuel_price" and unit.of == "electricity":
            return VARIANTS["fuel_cost"]
        if name == "fixed_om" and shape.startswith("%"):
            return VARIANTS["fixed_om_share"]
        if name in _MAY_BE_SHARES and shape.startswith("%"):
            return replace(self, quantity=self.quantity.but(unit=FRACTION, high=1))
        # Thousands or millions with nothing below the line are the cost of the whole plant.
        is_total = shape == "/Y" or (shape == "/" and (unit.scale > 1 or unit.of == "plant"))
        return self.for_whole_plant() if is_total and name in ONE_OFF | _YEARLY else self

    def factor(self, unit: Unit) -> float:
        """What turns a value in `unit` into the engine's; raises if the unit does not fit."""
        if unit.shape == "/" and self.name in NEED_A_UNIT:
            raise InputError(f"{self.name} needs a unit, such as {NEED_A_UNIT[self.name]}")
        fitting = _FITTING_SHAPES.get(self.quantity.unit, {})
        is_bare = unit.shape == "/" and unit.scale <= 1
        has_wrong_shape = unit.shape not in fitting and not is_bare
        has_wrong_energy = (self.name in OF_HEAT and unit.of == "heat") or (
            self.name in OF_HEAT.values() and unit.of == "electricity"
        )
        is_wrongly_money = not self.is_money and (unit.currency or unit.scale != 1)
        if has_wrong_shape or has_wrong_energy or is_wrongly_money:
            wanted = "TRUE or FALSE" if self.quantity.unit == FLAG else self.quantity.unit
            raise InputError(f"the unit '{unit.text}' does not fit {self.name} ({wanted})")
        return unit.factor * fitting.get(unit.shape, 1.0)


def _variants(feeds: str, *quantities: Quantity, kind: str = "") -> list[InputVariant]:
    """Variants that feed one field. Unless they share a `kind`, each is a kind of its own."""
    return [InputVariant(quantity, feeds, kind or quantity.name) for quantity in quantities]


def _quantity(name: str, label: str, unit: str, **limits: float) -> Quantity:
    """A quantity that is 0 or more, unless `limits` say otherwise."""
    return Quantity(name, label, unit, "", low=0).but(**limits)


_ALL_VARIANTS = [
    *(InputVariant(field.quantity, feeds=name, kind=name) for name, field in FIELDS.items()),
    *_variants(
        "capex",
        GLOSSARY["module_price"],
        GLOSSARY["bos_price"],
        _quantity("epc", "EPC cost", "per kW"),
        _quantity("capex_part", "Other capital cost", "per kW", low=-math.inf),
        _quantity("yearly_capex", "Yearly capital cost", "per kW-year"),
    ),
    *_variants(
        "discount_rate",
        _quantity("fixed_charge_rate", "Fixed charge rate", FRACTION, above=True, high=1),
        _quantity(
            "capital_recovery_factor", "Capital recovery factor", FRACTION, above=True, high=1
        ),
    ),
    *_variants(
        "capacity_factor",
        _quantity("full_load_hours", "Full-load hours", "hours a year", low=1, high=8760),
        _quantity("yearly_energy", "Yearly energy", "kWh a year", above=True),
        kind="capacity_factor",
    ),
    *_variants(
        "degradation",
        _quantity("degradation_factor", "Degradation factor", FRACTION, low=0.5, high=1.5),
        kind="degradation",
    ),
    *_variants(
        "fixed_om",
        _quantity("fixed_om_share", "Fixed O&M share of capex", FRACTION, high=1),
        kind="fixed_om",
    ),
    *_variants(
        "fixed_om", _quantity("fixed_part", "Other fixed cost", "per kW-year", low=-math.inf)
    ),
    *_variants(
        "variable_cost",
        _quantity("total_variable_cost", "Total variable cost", "per kWh"),
        kind="variable_cost",
    ),
    *_variants(
        "variable_cost", _quantity("variable_part", "Other variable cost", "per kWh", low=-math.inf)
    ),
    *_variants(
        "variable_cost",
        _quantity("fuel_cost", "Fuel cost", "per kWh"),
        _quantity("fuel_price", "Fuel price", OF_FUEL),
        kind="fuel",
    ),
    *_variants(
        "variable_cost",
        _quantity("heat_rate", "Heat rate", "kWh of fuel per kWh", high=20),
        _quantity("efficiency", "Efficiency", FRACTION, high=1.2),
        kind="heat_rate",
    ),
    *_variants(
        "variable_cost",
        _quantity("emissions", "Emissions", "tonnes per kWh", high=0.01),
        _quantity("fuel_emissions", "Fuel emissions", "tonnes per kWh of fuel", high=0.01),
        kind="emissions",
    ),
    *_variants(
        "variable_cost",
        _quantity("carbon_price", "Carbon price", "per tonne"),
        _quantity("external_cost", "External cost", "per kWh"),
    ),
    *_variants("decommissioning", _quantity("salvage", "Salvage", "per kW")),
    *_variants("capacity", GLOSSARY["capacity"].but(above=False)),
    *_variants("lcoe", _quantity("lcoe", "LCOE", "per kWh", low=-math.inf)),
]
VARIANTS = {variant.name: variant for variant in _ALL_VARIANTS}
# The variants that are one part of a cost, and so are added to it.
COST_PARTS = ("epc", "capex_part", "fixed_part", "variable_part")
