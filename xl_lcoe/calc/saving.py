"""Put a recalculation's values into the workbook."""

from ..xlsx.calls import respell, unlink_addin
from ..xlsx.cells import Cell
from ..xlsx.charts import refresh_charts
from ..xlsx.doubted import note_doubted
from .audit import Audit


def new_values(recalculation: Audit, number: int) -> dict[tuple[int, int], Cell]:
    """The value of every cell that a formula fills, or used to; None for no value."""
    calculation, values = recalculation.calculation, recalculation.values[number]
    found: dict[tuple[int, int], Cell] = dict.fromkeys(calculation.formulas[number].area.cells())
    if values is not None:
        found.update(zip(calculation.areas[number].cells(), values, strict=True))
    return found


def save_values(recalculation: Audit) -> list[str]:
    """Returns the warnings."""
    calculation, warnings = recalculation.calculation, recalculation.warnings()
    formulas, sheets = calculation.formulas, calculation.sheets
    spilling = [
        number
        for number, values in enumerate(recalculation.values)
        if values is not None and calculation.is_dynamic(number)
    ]
    arrays = [
        number for number, area in enumerate(calculation.areas) if area != formulas[number].area
    ]
    for number in arrays:  # clear first: one spill may grow into what another left
        for cell in formulas[number].area.cells():
            sheets[formulas[number].sheet].put(*cell, None, result=True)
    for number, formula in enumerate(formulas):
        for cell, value in new_values(recalculation, number).items():
            if value is not None or recalculation.values[number] is None:
                sheets[formula.sheet].put(*cell, value, result=True)
        if calculation.traits[number].ours:
            respell(sheets[formula.sheet], formula, calculation.calls)
    for number in spilling:
        sheets[formulas[number].sheet].set_spill(calculation.areas[number])
    unlink_addin(calculation.package, calculation.calls)
    refresh_charts(calculation.package)
    note_doubted(calculation.package, [formulas[n].place for n in recalculation.doubted])
    if recalculation.lost:
        calculation.package.workbook_child("calcPr").set("fullCalcOnLoad", "1")
    return warnings
