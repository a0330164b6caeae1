"""Fill and recalculate any workbook, leaving everything else in it as it was."""

from collections.abc import Sequence

from ..calc.audit import Audit
from ..calc.live_book import LiveBook
from ..calc.outside import Function
from ..calc.saving import save_values
from ..engine.errors import InputError
from ..inputs.reading.recipe import check_decimal
from ..worksheet.calling import FUNCTIONS
from ..worksheet.ownership import functions_in
from ..xlsx.macros import macros_that_read_cells
from ..xlsx.package import Package
from .best_sizes import cheapest_mix
from .corrections import outdated
from .own_schedule import with_own_schedule
from .setting import Assignment, Setter
from .stamps import ALL_PASS


def our_functions(package: Package) -> dict[str, Function]:
    """The functions of ours that a workbook may call: those whose names it has not taken."""
    return {name: FUNCTIONS[name] for name in functions_in(package)}


def recalculated(package: Package, trust_formulas: bool = False) -> list[str]:
    """Save new values into the package. Returns a warning for each cause of doubt about them."""
    book = LiveBook(package, our_functions(package))
    return save_values(Audit(book, macros_that_read_cells(package), trust_formulas))


def set_inputs(setter: Setter, values: Sequence[Assignment]) -> list[str]:
    """Set the values. Returns the warnings; raises with every refusal at once."""
    values, warnings = with_own_schedule(setter, values)
    refusals = []
    for target, value in values:
        try:
            setter.set(target, value)
        except InputError as error:
            refusals.append(str(error))
    if refusals:
        raise InputError("\n".join(refusals))
    return warnings


def own_checks(setter: Setter, any_set: bool) -> list[str]:
    """The warnings of a recalculated template or report. Raises if it refuses what was set."""
    warnings = outdated(setter)
    if setter.template:  # its own checks know of limits that span several inputs
        status = str(next(iter(setter.values("check_status")), ALL_PASS))
        if any_set and setter.values("inputs_ok") == [False]:
            raise InputError(status.removeprefix("Input error: "))
        if status != ALL_PASS:
            warnings.append(status)
        warnings += [str(doubt) for doubt in setter.values("input_doubts") if doubt]
    return warnings


def filled(
    package: Package,
    values: Sequence[Assignment],
    decimal: str | None,
    trust_formulas: bool = False,
    best_sizes: bool = False,
) -> list[str]:
    """Set the values and recalculate. Returns the warnings; raises with every refusal at once."""
    check_decimal(decimal)
    setter = Setter(package, decimal)
    warnings = set_inputs(setter, values)
    if best_sizes:
        sizes, left_out = cheapest_mix(setter)
        warnings += left_out + set_inputs(setter, sizes)
    warnings += recalculated(package, trust_formulas)
    return warnings + own_checks(setter, bool(values) or best_sizes)
