"""Plants that were made in Python, as the table that a report needs."""

from collections.abc import Mapping

import numpy as np

from ..engine.arguments.plant import EXTRAS, FIELDS, Plant, checked_plant
from ..engine.arguments.usual_sizes import plant_doubts
from ..engine.errors import InputError
from ..engine.values import AnyValue
from ..inputs.messages import Remark, rendered
from ..inputs.plant_table import PlantTable
from ..inputs.review import Summary


def _schedule_names(plants: AnyValue) -> np.ndarray:
    """The plants' depreciation schedules, spelled as the report's own list has them."""
    given: AnyValue
    if isinstance(plants, Plant):
        given = plants.depreciation
    else:
        given = [plant.depreciation for plant in plants]
    if not all(isinstance(name, str) for name in np.asarray(given, dtype=object).flat):
        raise InputError("a report takes named depreciation schedules, not shares by year")
    return np.char.upper(np.char.strip(given)).astype(object)


def as_table(plants: AnyValue) -> PlantTable:
    """A Plant, a list of them or a dictionary of them by name, as if read from a file."""
    names = [str(name) for name in plants] if isinstance(plants, Mapping) else []
    if names:
        plants = list(plants.values())
    checked = checked_plant(plants, "plants")
    if len(checked.shape) > 1:
        raise InputError(f"plants has shape {checked.shape}: a report takes one list of plants")
    count = checked.shape[0] if checked.shape else 1
    names = names or [f"Plant {number}" for number in range(1, count + 1)]

    values = vars(checked) | {"depreciation": _schedule_names(plants)}
    for flag in ("degrade_first_year", "mid_year"):
        values[flag] = values[flag] != 0
    fields: dict[str, AnyValue] = {
        name: np.broadcast_to(value, count)
        for name, value in values.items()
        if name not in EXTRAS or np.any(value)
    }
    remarks = [Remark(text, plants=where) for text, where in plant_doubts(fields)]
    return PlantTable(
        "Python",
        names,
        Plant(**fields),
        readings=[Summary(name, name, FIELDS[name].quantity.unit, None) for name in fields],
        warnings=rendered(remarks, names, np.arange(count)),
    )
