"""Guesses at what columns mean beside one another: a sum, a whole plant's cost, or fuel."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ...engine.arguments.plant import FIELDS
from ...engine.values import Mask
from ..costs.ledger import ROUNDING_MARGIN
from ..messages import Remark, quoted
from ..words.meanings import OF_HEAT, ONE_OFF
from ..words.units import level_of
from ..words.usual_costs import COST_SIZES, median_size
from .record import (
    Basis,
    Changes,
    ColumnReading,
    InputColumn,
    Question,
    Severity,
    of_kind,
)
from .tables import JoinedTables
from .totals import parts_within_total
from .values import Values


def _why_senseless(column: InputColumn, values: Values, has_years: bool) -> str:
    """Why a column under an unsure label cannot be that input, or an empty text if it can."""
    variant, quantity = column.variant, column.variant.quantity
    is_required = variant.feeds in FIELDS and FIELDS[variant.feeds].required
    is_needed = is_required or variant.kind == "heat_rate"
    if variant.name == "replacement_cost" and not has_years:
        return "it is applied only with replacement_years beside it"
    if column.is_long or column.lacks_unit or variant.kind == "fuel":
        return ""
    if column.fault:
        must_be_mended = is_needed and variant.name != "capex_part"
        return "" if must_be_mended else "its unit does not fit the input that its label suggests"
    is_all_bad = bool(values.problems) and values.given.sum() == len(values.problems)
    if is_needed or variant.is_money or not is_all_bad:
        return ""
    return f"it is not applied: {variant.name} must be {quantity.rule} ({quantity.unit})"


def _senseless(columns: list[InputColumn], tables: JoinedTables) -> Changes:
    """Set aside the columns that make no sense as the inputs that their labels suggest."""
    changes: Changes = {}
    has_years = bool(of_kind(columns, "replacement_years"))
    for column in columns:
        if column.fault and column.variant.is_money:
            values = tables.values(column)
            if not values.problems and np.isnan(median_size(values.numbers)):
                changes[column.label] = column.unused("it is 0 throughout")
                continue
        if column.meaning.sure or tables.is_final(column):
            continue
        if why := _why_senseless(column, tables.values(column), has_years):
            fault = column.question if column.fault else None
            changes[column.label] = replace(column.unused(why), question=fault)
    return changes


def _repeats(column: InputColumn, other: InputColumn, tables: JoinedTables) -> bool:
    """Whether a column has the other's values, to rounding, wherever it has any."""
    values, others = tables.values(column).numbers, tables.values(other).numbers
    agree = np.abs(values - others) <= ROUNDING_MARGIN * np.abs(others)
    return bool(agree[~np.isnan(values)].all())


def _sums(columns: list[InputColumn], tables: JoinedTables) -> Changes:
    """Set aside a vague label beside a plainer one for the same cost, as it may be their sum."""
    costs = [c for c in of_kind(columns, "fixed_om", "variable_cost") if c.place >= 0]
    changes: Changes = {}
    for column in costs:
        if tables.is_final(column):
            continue
        meaning = column.meaning
        beside = [c for c in costs if c.layer == column.layer]
        plainer = [c for c in beside if not c.meaning.fixed_or_variable]
        if plainer and meaning.fixed_or_variable and meaning.total and not meaning.sure:
            changes[column.label] = _as_a_sum(column, plainer[0])
        better = [c for c in beside if c.kind == column.kind and c.rank < column.rank]
        better = [c for c in better if not c.meaning.broad and c.label not in changes]
        if not better or not meaning.broad or column.is_long:
            continue
        if _repeats(column, better[0], tables):
            changes[column.label] = column.unused(f"it repeats '{better[0].label}'", Basis.STATED)
        else:
            changes[column.label] = _as_a_sum(column, better[0])
    return changes


def _as_a_sum(column: InputColumn, held: InputColumn) -> ColumnReading:
    return column.unused(f"it may be a sum that holds '{held.label}'")


def _are_for_whole_plant(
    plain: list[InputColumn], columns: list[InputColumn], tables: JoinedTables
) -> bool:
    """Whether the `plain` costs are for the whole plant, which the capital cost decides."""
    if capital := of_kind(plain, "capex", "epc"):
        capacity = min(of_kind(columns, "capacity"), key=lambda column: column.rank)
        costs = tables.values(capital[0]).numbers
        with np.errstate(divide="ignore", invalid="ignore"):
            per_kw = median_size(costs / tables.values(capacity).numbers)
        if not np.isnan(per_kw):
            level = level_of(capital[0].measure.currency)
            distance = COST_SIZES["capex"].distance
            return distance(per_kw, level) < distance(median_size(costs), level)
    return any(column.variant.is_whole_plant for column in of_kind(columns, "capex"))


def _whole_plant(columns: list[InputColumn], tables: JoinedTables) -> Changes:
    """Take costs in plain money, as "Capex ($)", to be the whole plant's if their size says so."""
    plain = [
        column
        for column in of_kind(columns, *ONE_OFF, "fixed_om", "fixed_part")
        if column.measure.currency and not column.measure.is_stated and column.variant.is_plain
    ]
    if not plain or not of_kind(columns, "capacity"):
        return {}
    if not _are_for_whole_plant(plain, columns, tables):
        return {}
    whole = [replace(column, variant=column.variant.for_whole_plant()) for column in plain]
    per_kw_instead = tuple(column.choice(said="per kW") for column in plain)
    kept = tuple(column.choice() for column in whole)
    cause = f"{quoted(column.label for column in plain)}: taken to be for the whole plant"
    remark = Remark(cause, in_cell="If not, write per kW")
    question = Question(remark, Severity.WARNING, (kept, per_kw_instead), kept)
    return {column.label: column.guessed(column.question or question) for column in whole}


def _no_capacity(column: InputColumn) -> Question:
    remark = Remark(
        f"'{column.label}' is for the whole plant, which does not fit {column.input} without a"
        " capacity",
        'Give --map "YOUR LABEL=capacity (MW)" or --default "capacity=VALUE MW"',
        "Add the capacity, or give the cost per kW",
    )
    return Question(remark, Severity.REFUSAL)


def _which_unit(capacity: InputColumn) -> Question:
    in_mw, in_kw = (capacity.choice(unit=unit, said=f"in {unit}") for unit in ("MW", "kW"))
    remark = Remark(
        f"'{capacity.label}' has no unit, which a whole plant's cost needs",
        f"Give {in_mw.option} or {in_kw.option}",
        "Write kW or MW",
    )
    return Question(remark, Severity.REFUSAL, ((in_mw,), (in_kw,)))


def _is_unit_open(capacity: InputColumn) -> bool:
    """Without a unit, only an option or the argument's own name is known to be in kW."""
    if capacity.fault:
        return True
    is_in_kw = capacity.place < 0 or capacity.label.lower() == "capacity"
    return not capacity.measure.is_stated and not is_in_kw


def _capacity_needed(columns: list[InputColumn], tables: JoinedTables) -> Changes:
    """Refuse the figures for a whole plant, if there is no capacity in a known unit."""
    capacities = of_kind(columns, "capacity")
    unclear = [capacity for capacity in capacities if _is_unit_open(capacity)]
    changes: Changes = {}
    for column in columns:
        if column.fault or not column.variant.needs_capacity:
            continue
        if not capacities:
            changes[column.label] = replace(column, question=_no_capacity(column))
        elif unclear:
            question = unclear[-1].question or _which_unit(unclear[-1])
            changes[column.label] = replace(column, question=question)
    return changes


def _fuel_or_electricity(column: InputColumn, is_of_fuel: bool, plants: Mask) -> Question:
    per_output = {of_fuel: name for name, of_fuel in OF_HEAT.items()}.get(
        column.input, column.input
    )
    fuel = column.choice(OF_HEAT[per_output], column.unit_of("heat"), "per unit of fuel")
    power = column.choice(per_output, column.unit_of("electricity"), "per unit of electricity")
    taken, other = (fuel, power) if is_of_fuel else (power, fuel)
    remark = Remark(
        f"'{column.label}' is taken to be {taken.said}",
        f"If it is {other.said}, give {other.option}",
        "Write MWh_th in its label for fuel, or MWh_e for electricity",
        plants,
    )
    kept = (taken._replace(said=""),)
    return Question(remark, Severity.WARNING, (kept, (other,)), kept)


def _has_rows_of_fuel(column: InputColumn, columns: list[InputColumn]) -> bool:
    """Whether, in long form, other rows of a column's parameter are per unit of fuel."""
    parameter = column.label.partition(" [")[0]
    return any(
        other.is_long and other.parameter == parameter and other.input in OF_HEAT.values()
        for other in columns
    )


def _fuel_basis(columns: list[InputColumn], tables: JoinedTables) -> Changes:
    """Guess whether a plain MWh is one of fuel or of electricity, and ask where it matters.

    A fuel cost and emissions are of electricity, and a fuel price is of fuel. In long form, a plain
    MWh is of fuel if the parameter's other rows are.
    """
    heat_rates = of_kind(columns, "heat_rate")
    has_efficiency = any(column.input == "efficiency" for column in heat_rates)
    changes: Changes = {}
    for column in of_kind(columns, "fuel", "emissions"):
        if column.measure.of or column.fault:
            continue
        by_label = column.input in OF_HEAT.values()
        by_other_rows = column.input in OF_HEAT and _has_rows_of_fuel(column, columns)
        rates = [tables.values(each).numbers for each in heat_rates]
        burning = np.any([(rate > 0) & (rate != 1) for rate in rates], axis=0)
        plants = burning & (tables.values(column).numbers > 0)
        question = None
        if plants.any() and (has_efficiency or not by_label):
            question = _fuel_or_electricity(column, by_label or by_other_rows, plants)
        if question or by_other_rows:
            changes[column.label] = replace(column.guessed(question), of_fuel=by_other_rows)
    return changes


# In the order in which they are made. Each sees the changes of those before it.
GUESSES: tuple[Callable[[list[InputColumn], JoinedTables], Changes], ...] = (
    _senseless,
    _sums,
    _whole_plant,
    _capacity_needed,
    _fuel_basis,
    partial(parts_within_total, "capex"),
    partial(parts_within_total, "fixed_om"),
    partial(parts_within_total, "variable_cost"),
)
