"""Try some options on a table as they would be pasted, to see which LCOEs they lead to."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...engine.arguments.plant import Plant
from ...engine.errors import InputError, sift
from ...engine.maths.levelized import lcoe_of
from ...engine.values import Array
from ..costs.assemble import Applied, applied
from ..messages import Problem, listing, short
from ..reading.proposing import inputs_among, propose
from ..reading.recipe import Recipe, parse_recipe
from ..reading.tables import Tables
from .own_lcoe import own_lcoe

_MOST_TRIED = 2000  # plants
_STAND_INS = {"capacity_factor": "50%", "discount_rate": "7%", "life": "25"}


class Trial(NamedTuple):
    """Each plant's LCOE, or NaN; and whether most are far from the table's own."""

    lcoes: Array
    contradicts: bool


def prices_of(plants: Applied, problems: dict[int, list[Problem]], tables: Tables) -> Array:
    """The LCOE of each plant, or NaN. Those that prove to have none gain a problem."""
    readable = np.delete(np.arange(tables.count), list(problems))
    good, found, refusals = sift(
        readable.size,
        lambda cases: lcoe_of(Plant(**{n: v[readable[cases]] for n, v in plants.fields.items()})),
    )
    for case, error in refusals.items():
        line = tables.main.line_name(tables.main.plants[readable[case]])
        problems[int(readable[case])] = [Problem(line, error)]
    prices = np.full(tables.count, np.nan)
    prices[readable[good]] = found
    return prices


class Trials:
    """Inputs that are `missing` get stand-ins, so that one answer can settle all that is open."""

    def __init__(self, tables: Tables, missing: list[str], names: list[str]) -> None:
        self._tables, self._names, self._layout = tables, names, tables.main
        self._stand_ins = {name: value for name, value in _STAND_INS.items() if name in missing}
        if tables.count > _MOST_TRIED:
            self._layout = replace(tables.main, plants=tables.main.plants[:_MOST_TRIED])

    def run(self, options: str) -> Trial | None:
        """None if the table is still refused with these options."""
        given = self._tables.recipe.over(Recipe(defaults=self._stand_ins))
        try:
            recipe = parse_recipe(options).over(given)
            tables = Tables(self._layout, recipe, self._tables.tool, self._tables.files)
            reading = propose(tables)
            plants = applied(inputs_among(reading.columns), tables)
        except InputError:
            return None
        if plants.is_refused or np.isnan(lcoes := prices_of(plants, plants.problems, tables)).all():
            return None
        own = own_lcoe(reading, tables, lcoes)
        return Trial(lcoes, own is not None and np.isfinite(own.multiple).mean() > 0.5)

    def subject(self, plant: int) -> str:
        """What the LCOEs beside the answers are of."""
        subject = f"Each LCOE is per kWh, for '{short(self._names[plant])}'"
        if not self._stand_ins:
            return subject
        assumed = listing(f"{name} {value}" for name, value in self._stand_ins.items())
        return f"{subject}, with {assumed} where none is given"
