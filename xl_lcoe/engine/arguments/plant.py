"""`Plant`, and its fields in the checked form that the mathematics works on."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from types import SimpleNamespace
from typing import TYPE_CHECKING, Annotated, Generic, TypeAlias

import numpy as np

from ..errors import InputError, refuse, show
from ..maths.depreciation import Schedules
from ..values import AnyValue, Number, Shape, Truth
from .declare import arguments_of, lined_up, record_lined_up
from .field_types import Amount
from .frames import Labels, is_frame
from .glossary import PLANT_LIFE
from .kinds import Kind, common_shape, shape_of
from .quantity import Quantity
from .schedules import DEFAULT_SCHEDULE, Depreciation

if TYPE_CHECKING:
    from pandas import DataFrame

DEFAULT_PTC_YEARS = 10
DEFAULT_BASIS_REDUCTION = 0.5


@dataclass(frozen=True)
class Plant(Generic[Amount]):
    """The 17 arguments of `lcoe`, and five more. Arrays in the fields make several plants.

    The discount rate may be None for `ppa_price`, `deal_price` and their cash flows, which do not
    use it.
    """

    capex: Amount
    capacity_factor: Amount
    discount_rate: Amount | None
    life: Amount
    fixed_om: Amount | float = 0
    variable_cost: Amount | float = 0
    degradation: Amount | float = 0
    tax_rate: Amount | float = 0
    itc: Amount | float = 0
    depreciation: Depreciation = DEFAULT_SCHEDULE
    inflation: Amount | float = 0
    ptc: Amount | float = 0
    ptc_years: Amount | float = DEFAULT_PTC_YEARS
    escalation: Amount | float = 0
    decommissioning: Amount | float = 0
    basis_reduction: Amount | float = DEFAULT_BASIS_REDUCTION
    degrade_first_year: Amount | bool = True
    build_years: Amount | float = 0
    mid_year: Amount | bool = False
    replacement_cost: Amount | float = 0
    replacement_years: Amount | float = 0
    bonus_depreciation: Amount | float = 0

    def __post_init__(self) -> None:
        if "pandas" in sys.modules:
            vars(self).update(lined_up(vars(self), FIELDS))
        plant = checked_plant(self, needs_rate=False)
        common_shape(plant.shapes)
        reason = "needs replacement_years"
        refuse(plant.lacks_replacement_years, "replacement_cost", plant.replacement_cost, reason)


FIELDS = arguments_of(Plant, life=PLANT_LIFE)
EXTRAS = tuple(FIELDS)[list(FIELDS).index("build_years") :]  # those that `lcoe` does not take


class CheckedPlant(SimpleNamespace):
    """The fields of a Plant after checking, each a float or an array with a value for each case.

    `lcoe` makes one from its own arguments, which lack the five fields that have a default here.
    """

    depreciation: Schedules
    build_years: Number = 0.0
    mid_year: Number = 0.0
    replacement_cost: Number = 0.0
    replacement_years: Number = 0.0
    bonus_depreciation: Number = 0.0

    @property
    def shapes(self) -> dict[str, Shape]:
        return {name: shape_of(value) for name, value in vars(self).items()}

    @property
    def shape(self) -> Shape:
        return common_shape(self.shapes)

    @property
    def is_one_case(self) -> bool:
        return not any(map(shape_of, vars(self).values()))

    @property
    def lacks_replacement_years(self) -> Truth:
        """Whether a replacement has a cost, but no years in which to be paid."""
        return (self.replacement_cost > 0) & (self.replacement_years == 0)

    def but(self, **changes: Number | Schedules) -> "CheckedPlant":
        """A copy with some fields changed. The new values are not checked."""
        return CheckedPlant(**(vars(self) | changes))

    def map(self, change: Callable[[np.ndarray], np.ndarray]) -> "CheckedPlant":
        """A copy with `change` applied to every array of cases."""

        def changed(value: AnyValue) -> AnyValue:
            if isinstance(value, Schedules):
                return replace(value, index=changed(value.index))
            return change(value) if shape_of(value) else value

        return CheckedPlant(**{name: changed(value) for name, value in vars(self).items()})


class FrameReader:
    """Holds the function that reads a DataFrame as a table of plants.

    That function belongs to a later layer, which the engine may not import, so the package's
    `__init__` puts it here. Its second argument says whether a discount rate is needed.
    """

    read: Callable[["DataFrame", bool], object]


def _fields_of_list(plants: Sequence[Plant]) -> dict[str, AnyValue]:
    """The fields of one Plant that holds all of the listed plants as its cases."""
    depreciation = np.empty(len(plants), dtype=object)
    for number, plant in enumerate(plants):
        if checked_plant(plant, needs_rate=False).shape:
            raise InputError(f"plant[{number}] holds several cases: a list takes single plants")
        own: AnyValue = plant.depreciation
        depreciation[number] = own if isinstance(own, str) else tuple(np.ravel(own))
    columns = {name: [getattr(plant, name) for plant in plants] for name in FIELDS}
    return {**columns, "depreciation": depreciation}


def _of_frame(frame: "DataFrame", name: str, needs_rate: bool) -> CheckedPlant:
    plant = checked_plant(FrameReader.read(frame, needs_rate))
    if plant.shape != (len(frame),):
        raise InputError(f"{name} does not have a plant in each row: use read_plants to read it")
    return plant


def checked_plant(plant: AnyValue, name: str = "plant", *, needs_rate: bool = True) -> CheckedPlant:
    """The checked fields of a Plant, a list of Plants, a DataFrame or a `read_plants` table."""
    if is_frame(plant):
        return _of_frame(plant, name, needs_rate)
    plant = getattr(plant, "plant", plant)  # a table keeps all of its rows in one Plant
    if isinstance(plant, Plant):
        values = vars(plant)
    elif isinstance(plant, list | tuple) and plant and all(isinstance(p, Plant) for p in plant):
        values = _fields_of_list(plant)
    else:
        raise InputError(f"{name} is {show(plant)}: must be a Plant or a list of Plants")
    rate = values["discount_rate"]
    lacks_rate = rate is None or (isinstance(rate, list) and None in rate)
    if lacks_rate and not needs_rate:
        values = values | {"discount_rate": 0.0}
    return CheckedPlant(**{key: field.read(values[key]) for key, field in FIELDS.items()})


def _plant_lined_up(labels: Labels, name: str, value: AnyValue) -> AnyValue:
    if isinstance(value, Plant):
        return record_lined_up(labels, name, value, FIELDS)
    return labels.case_rows(name, value)


def _kind(name: str, needs_rate: bool) -> Kind:
    def read(quantity: Quantity, value: AnyValue) -> CheckedPlant:
        return checked_plant(value, quantity.name, needs_rate=needs_rate)

    return Kind(name, read, shape_of, _plant_lined_up)


PLANT = _kind("plant", needs_rate=True)
Plants: TypeAlias = Annotated[CheckedPlant, PLANT]
FinancedPlants: TypeAlias = Annotated[CheckedPlant, _kind("financed plant", needs_rate=False)]
