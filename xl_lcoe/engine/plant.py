"""`Plant`, and its inputs in the checked form that the mathematics works on."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from types import SimpleNamespace
from typing import Annotated, Any, TypeAlias

import numpy as np

from .declare import Cases, Kind, arguments_of, common_shape, lined_up, record_lined_up
from .depreciation import Depreciation, Schedules
from .errors import InputError, refuse, show
from .frames import Labels, is_frame, readers
from .glossary import PLANT_LIFE
from .quantity import Quantity


@dataclass(frozen=True)
class Plant:
    """The 17 arguments of `lcoe`, and five more. Arrays in the fields make several plants.

    The discount rate may be None for `ppa_price`, `deal_price` and their cash flows, which do not
    use it.
    """

    capex: Cases
    capacity_factor: Cases
    discount_rate: Cases
    life: Cases
    fixed_om: Cases = 0
    variable_cost: Cases = 0
    degradation: Cases = 0
    tax_rate: Cases = 0
    itc: Cases = 0
    depreciation: Depreciation = "MACRS5"
    inflation: Cases = 0
    ptc: Cases = 0
    ptc_years: Cases = 10
    escalation: Cases = 0
    decommissioning: Cases = 0
    basis_reduction: Cases = 0.5
    degrade_first_year: Cases = True
    build_years: Cases = 0
    mid_year: Cases = False
    replacement_cost: Cases = 0
    replacement_years: Cases = 0
    bonus_depreciation: Cases = 0

    def __post_init__(self) -> None:
        if "pandas" in sys.modules:
            vars(self).update(lined_up(vars(self), FIELDS))
        inputs = unpack(self, needs_rate=False)
        common_shape(inputs.shapes)
        check_replacement(inputs.replacement_cost, inputs.replacement_years)


def check_replacement(cost: Any, years: Any, part: str = "replacement") -> None:
    refuse((cost > 0) & (years == 0), f"{part}_cost", cost, f"needs {part}_years")


FIELDS = {argument.name: argument for argument in arguments_of(Plant, life=PLANT_LIFE)}
EXTRAS = tuple(FIELDS)[list(FIELDS).index("build_years") :]  # those that `lcoe` does not take


class Inputs(SimpleNamespace):
    """The fields of a Plant after checking: floats, float arrays and `Schedules`."""

    build_years: Any = 0.0
    mid_year: Any = 0.0
    replacement_cost: Any = 0.0
    replacement_years: Any = 0.0
    bonus_depreciation: Any = 0.0

    @property
    def shapes(self) -> dict[str, tuple[int, ...]]:
        return {name: getattr(value, "shape", ()) for name, value in vars(self).items()}

    @property
    def shape(self) -> tuple[int, ...]:
        return common_shape(self.shapes)

    def but(self, **changes: Any) -> "Inputs":
        """A copy with some inputs changed. The new values are not checked."""
        return Inputs(**{**vars(self), **changes})

    def map(self, change: Any) -> "Inputs":
        """A copy with `change` applied to every array of cases."""

        def apply(value: Any) -> Any:
            if isinstance(value, Schedules):
                return replace(value, index=apply(value.index))
            return change(value) if getattr(value, "shape", ()) else value

        return Inputs(**{name: apply(value) for name, value in vars(self).items()})


def _stack(plants: Sequence[Plant]) -> dict[str, Any]:
    columns: dict[str, Any] = {name: [getattr(p, name) for p in plants] for name in FIELDS}
    depreciation = np.empty(len(plants), dtype=object)
    for number, (plant, value) in enumerate(zip(plants, columns["depreciation"], strict=True)):
        if unpack(plant, needs_rate=False).shape:
            raise InputError(f"plant[{number}] holds several cases: a list takes single plants")
        depreciation[number] = value if isinstance(value, str) else tuple(np.ravel(value))
    return {**columns, "depreciation": depreciation}


def _of_frame(frame: Any, name: str, needs_rate: bool) -> Inputs:
    inputs = unpack(readers[0](frame, needs_rate))
    if inputs.shape != (len(frame),):
        raise InputError(f"{name} does not have a plant in each row: use read_plants to read it")
    return inputs


def unpack(plant: Any, name: str = "plant", *, needs_rate: bool = True) -> Inputs:
    """The checked inputs of a Plant, a list of Plants or a table from `read_plants`."""
    if isinstance(plant, Inputs):
        return plant
    if is_frame(plant):
        return _of_frame(plant, name, needs_rate)
    plant = getattr(plant, "plant", plant)
    if isinstance(plant, Plant):
        values = vars(plant)
    elif isinstance(plant, list | tuple) and plant and all(isinstance(p, Plant) for p in plant):
        values = _stack(plant)
    else:
        raise InputError(f"{name} is {show(plant)}: must be a Plant or a list of Plants")
    rate = values["discount_rate"]
    if not needs_rate and (rate is None or (isinstance(rate, list) and None in rate)):
        values = values | {"discount_rate": 0.0}
    return Inputs(**{n: a.kind.read(a.quantity, values[n]) for n, a in FIELDS.items()})


def _kind(name: str, needs_rate: bool) -> Kind:
    def read(quantity: Quantity, value: Any) -> Inputs:
        return unpack(value, quantity.name, needs_rate=needs_rate)

    def in_order(labels: Labels, name: str, value: Any) -> Any:
        if isinstance(value, Plant):
            return record_lined_up(labels, name, value, FIELDS)
        return labels.case_rows(name, value)

    return Kind(name, read, lambda inputs: inputs.shape, in_order)


PLANT, FINANCED = _kind("plant", True), _kind("financed plant", False)
Plants: TypeAlias = Annotated[Plant | Sequence[Plant] | Inputs, PLANT]
FinancedPlants: TypeAlias = Annotated[Plant | Sequence[Plant] | Inputs, FINANCED]
