"""Try some options on a table as they would be pasted, to see which LCOEs they lead to."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...engine.arguments.plant import Plant
from ...engine.errors import InputError, sift
from ...engine.maths.levelized import lcoe_of
from ...engine.values import AnyValue, Array, Indices, Number
from ..costs.assemble import AppliedReading, applied
from ..messages import Problem, listing, short
from ..reading.proposing import inputs_among, propose
from ..reading.recipe import Recipe, parse_recipe
from ..reading.tables import JoinedTables
from .own_lcoe import own_lcoe

_MOST_TRIED = 2000  # plants
_STAND_INS = {"capacity_factor": "50%", "discount_rate": "7%", "life": "25"}


class TrialResult(NamedTuple):
    """Each plant's LCOE, or NaN; and whether most are far from the table's own."""

    lcoes: Array
    contradicts: bool


def lcoes_of(
    plants: AppliedReading, problems: dict[int, list[Problem]], tables: JoinedTables
) -> Array:
    """Each plant's LCOE, or NaN. A plant that proves to have none is added to `problems`."""
    readable = np.delete(np.arange(tables.count), list(problems))

    def lcoes(cases: Indices) -> Number:
        fields: dict[str, AnyValue] = {n: v[readable[cases]] for n, v in plants.fields.items()}
        return lcoe_of(Plant(**fields))

    good, found, refusals = sift(readable.size, lcoes)
    for case, error in refusals.items():
        line = tables.main.line_name(tables.main.plants[readable[case]])
        problems[int(readable[case])] = [Problem(line, error)]
    results = np.full(tables.count, np.nan)
    results[readable[good]] = found
    return results


class Trials:
    """Runs options on a table. Stand-ins take the place of the inputs that are `missing`.

    That way one answer can settle all that is open, even while the table lacks an input.
    """

    def __init__(self, tables: JoinedTables, missing: list[str], names: list[str]) -> None:
        self._tables = tables
        self._names = names
        self._layout = tables.main
        self._stand_ins = {name: value for name, value in _STAND_INS.items() if name in missing}
        if tables.count > _MOST_TRIED:
            self._layout = replace(tables.main, plants=tables.main.plants[:_MOST_TRIED])

    def run(self, options: str) -> TrialResult | None:
        """What some options lead to, or None if the table is still refused with them."""
        given = self._tables.recipe.over(Recipe(defaults=self._stand_ins))
        try:
            recipe = parse_recipe(options).over(given)
            tables = JoinedTables(self._layout, recipe, self._tables.tool, self._tables.files)
            reading = propose(tables)
            plants = applied(inputs_among(reading.columns), tables)
        except InputError:
            return None
        if plants.is_refused:
            return None
        lcoes = lcoes_of(plants, plants.problems, tables)
        if np.isnan(lcoes).all():
            return None
        own = own_lcoe(reading, tables, lcoes)
        return TrialResult(lcoes, own is not None and np.isfinite(own.multiple).mean() > 0.5)

    def subject(self, plant: int) -> str:
        """What the LCOEs beside the answers are of."""
        subject = f"Each answer below shows the LCOE per kWh of '{short(self._names[plant])}'"
        if not self._stand_ins:
            return subject
        assumed = listing(f"{name} {value}" for name, value in self._stand_ins.items())
        return f"{subject}, with {assumed} where none is given"
