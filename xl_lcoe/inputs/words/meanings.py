"""The forms in which a table may give an input, and the units that fit each."""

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
_SHAPES: dict[str, dict[str, float]] = {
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
NEED_A_UNIT = {
    "heat_rate": "Btu/kWh", "fuel_price": "$/MMBtu", "emissions": "kg/MWh", "yearly_energy": "MWh",
}  # fmt: skip
OF_HEAT = {"fuel_cost": "fuel_price", "emissions": "fuel_emissions"}
# Costs that may be stated per kW, for the whole plant or as a share of capex.
ONE_OFF = {"capex", "epc", "capex_part", "decommissioning", "salvage", "replacement_cost"}
_SHARES = {"fixed_part", "decommissioning", "salvage", "replacement_cost"}
_YEARLY = {"fixed_om", "fixed_part", "yearly_capex"}


@dataclass(frozen=True)
class Form:
    """One way to give an input. `feeds` is the field of a Plant that it ends up in.

    Forms of one `kind` say the same thing, so a plant uses only one of them.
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
    def is_plain(self) -> bool:
        """Whether its values are in the unit that its name has in the engine."""
        return self == FORMS.get(self.name)

    def for_whole_plant(self) -> "Form":
        unit = YEARLY_TOTAL if self.name in _YEARLY else TOTAL
        return replace(self, quantity=self.quantity.but(unit=unit))

    def in_unit(self, unit: Unit, either: bool = False) -> "Form":
        """The form that a label of this one means in a unit: insurance per MWh is variable."""
        name, shape = self.name, unit.shape
        if shape == "/E" and (either or name == "fixed_part"):
            return FORMS["variable_part" if name == "fixed_part" else "variable_cost"]
        if name in ("capex", "capex_part") and shape in ("/PY", "/Y", "%/Y"):
            return FORMS["yearly_capex" if name == "capex" else "fixed_part"].in_unit(unit)
        if name == "capacity_factor" and shape.startswith("H"):
            return FORMS["full_load_hours"]
        if name == "yearly_energy" and "P" in shape:
            return FORMS["full_load_hours"]
        if name in OF_HEAT and unit.of == "heat":
            return FORMS[OF_HEAT[name]]
        if name == "fuel_price" and unit.of == "electricity":
            return FORMS["fuel_cost"]
        if name == "fixed_om" and shape.startswith("%"):
            return FORMS["fixed_om_share"]
        if name in _SHARES and shape.startswith("%"):
            return replace(self, quantity=self.quantity.but(unit=FRACTION, high=1))
        # Thousands or millions with nothing below the line are the cost of the whole plant.
        is_total = shape == "/Y" or (shape == "/" and (unit.scale > 1 or unit.of == "plant"))
        return self.for_whole_plant() if is_total and name in ONE_OFF | _YEARLY else self

    def factor(self, unit: Unit) -> float:
        """What turns a value in `unit` into the engine's; raises if the unit does not fit."""
        if unit.shape == "/" and self.name in NEED_A_UNIT:
            raise InputError(f"{self.name} needs a unit, such as {NEED_A_UNIT[self.name]}")
        extra = 1.0 if unit.shape == "/" and unit.scale <= 1 else None
        extra = _SHAPES.get(self.quantity.unit, {}).get(unit.shape, extra)
        is_other = self.name in OF_HEAT and unit.of == "heat"
        is_other |= self.name in OF_HEAT.values() and unit.of == "electricity"
        if extra is None or is_other or (not self.is_money and (unit.currency or unit.scale != 1)):
            wanted = "TRUE or FALSE" if self.quantity.unit == FLAG else self.quantity.unit
            raise InputError(f"the unit '{unit.text}' does not fit {self.name} ({wanted})")
        return unit.factor * extra


def _form(name: str, label: str, unit: str, feeds: str, kind: str = "", **limits: float) -> Form:
    return Form(Quantity(name, label, unit, "", low=0).but(**limits), feeds, kind or name)


_CF, _VARIABLE, _ANY = "capacity_factor", "variable_cost", -math.inf
_OTHERS = [
    Form(GLOSSARY["module_price"], "capex", "module_price"),
    Form(GLOSSARY["bos_price"], "capex", "bos_price"),
    _form("epc", "EPC cost", "per kW", "capex"),
    _form("capex_part", "Other capital cost", "per kW", "capex", low=_ANY),
    _form("yearly_capex", "Yearly capital cost", "per kW-year", "capex"),
    _form("fixed_charge_rate", "Fixed charge rate", FRACTION, "discount_rate", above=True, high=1),
    _form(
        "capital_recovery_factor", "Capital recovery factor", FRACTION, "discount_rate",
        above=True, high=1,
    ),
    _form("full_load_hours", "Full-load hours", "hours a year", _CF, _CF, low=1, high=8760),
    _form("yearly_energy", "Yearly energy", "kWh a year", _CF, _CF, above=True),
    _form(
        "degradation_factor", "Degradation factor", FRACTION, "degradation", "degradation",
        low=0.5, high=1.5,
    ),
    _form("fixed_om_share", "Fixed O&M share of capex", FRACTION, "fixed_om", "fixed_om", high=1),
    _form("fixed_part", "Other fixed cost", "per kW-year", "fixed_om", low=_ANY),
    _form("total_variable_cost", "Total variable cost", "per kWh", _VARIABLE, _VARIABLE),
    _form("variable_part", "Other variable cost", "per kWh", _VARIABLE, low=_ANY),
    _form("fuel_cost", "Fuel cost", "per kWh", _VARIABLE, "fuel"),
    _form("fuel_price", "Fuel price", OF_FUEL, _VARIABLE, "fuel"),
    _form("heat_rate", "Heat rate", "kWh of fuel per kWh", _VARIABLE, high=20),
    _form("efficiency", "Efficiency", FRACTION, _VARIABLE, "heat_rate", high=1.2),
    _form("emissions", "Emissions", "tonnes per kWh", _VARIABLE, high=0.01),
    _form(
        "fuel_emissions", "Fuel emissions", "tonnes per kWh of fuel", _VARIABLE, "emissions",
        high=0.01,
    ),
    _form("carbon_price", "Carbon price", "per tonne", _VARIABLE),
    _form("external_cost", "External cost", "per kWh", _VARIABLE),
    _form("salvage", "Salvage", "per kW", "decommissioning"),
    Form(GLOSSARY["capacity"].but(above=False), "capacity", "capacity"),
    _form("lcoe", "LCOE", "per kWh", "lcoe", low=_ANY),
]  # fmt: skip
FORMS = {
    form.name: form for form in [*(Form(f.quantity, n, n) for n, f in FIELDS.items()), *_OTHERS]
}
PARTS = ("epc", "capex_part", "fixed_part", "variable_part")
