"""Read a labelled range of plants, with a case for each."""

import numpy as np

from ..engine.arguments.declare import Argument
from ..engine.arguments.plant import PLANT, Plant
from ..engine.errors import InputError
from ..engine.values import Indices
from ..inputs.formats.rows import Rows
from ..inputs.messages import Advised
from ..inputs.table import read_table, read_without_a_rate
from ..xlsx.cells import CellError, Grid
from .given import Given, Refusal, cells_of, pass_on_errors


def read_plant_range(argument: Argument, grid: Grid) -> Given:
    read = read_table if argument.kind is PLANT else read_without_a_rate
    try:
        table = read(Rows(argument.name, grid, formats_known=False))
    except InputError:
        pass_on_errors(argument.name, cells_of(grid))  # an error value is the likelier cause
        raise
    layout = table.tables.main
    pass_on_errors(f"a label of {argument.name}", layout.lines[layout.header])
    if unread := next(iter(table.leftovers.refusals()), None):
        raise Advised(unread, name=argument.name)

    # Each result stays level with its plant, so a blank row above or among them is a case too.
    first_line = layout.plants[0]
    if len(layout.plants) > 1 and not layout.across:
        last_heading = layout.header
        if layout.units is not None and layout.units < first_line:
            last_heading = max(last_heading, layout.units)
        first_line = last_heading + 1
    lines = range(first_line, layout.plants[-1] + 1)
    plant_on_line = {line: plant for plant, line in enumerate(layout.plants)}
    plant_of_case = np.array([plant_on_line.get(line, 0) for line in lines])

    refusals = {}
    for case, line in enumerate(lines):
        if line not in plant_on_line:
            reason = f"{argument.name}: {layout.line_name(line)} of the range holds no plant"
            refusals[case] = Refusal(CellError.VALUE, reason)
        elif problems := table.problems.get(plant_on_line[line]):
            candidates = [Refusal.of(problem.error) for problem in problems]
            refusals[case] = max(candidates, key=lambda refusal: refusal.passed_on)

    def take(cases: int | Indices) -> Plant:
        plants = plant_of_case[cases]
        return Plant(**{name: values[plants] for name, values in table.plants.fields.items()})

    def doubts(case: int) -> list[str]:
        return table.doubts(int(plant_of_case[case]))

    shape = (1, len(lines)) if layout.across else (len(lines), 1)
    return Given(take, shape, refusals, doubts=doubts)
