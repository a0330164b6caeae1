"""What columns mean beside one another: a whole plant's cost, fuel, a sum, the parts of a total."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...engine.arguments.plant import FIELDS
from ..costs.assemble import applied
from ..costs.ledger import AGREE, Column, mostly
from ..messages import Remark, map_option, quoted
from ..words.meanings import OF_HEAT, ONE_OFF, PARTS
from ..words.sizes import SIZES, middle
from ..words.units import level_of
from .record import Basis, Choice, ColumnReading, InputColumn, Layer, Question, Severity
from .tables import Tables
from .values import Values

# For some of a table's columns, by label, what they are read as instead.
Changes = dict[str, ColumnReading]
_ACCOUNTS = {
    "capex": ("epc", "capex_part"),
    "fixed_om": ("fixed_part",),
    "variable_cost": ("variable_part",),
}


def _of_kind(columns: Sequence[InputColumn], *kinds: str) -> list[InputColumn]:
    return [column for column in columns if column.form.kind in kinds]


def _is_final(column: InputColumn, tables: Tables) -> bool:
    return column.meaning.mapped and tables.recipe.as_mapped


def _why_senseless(column: InputColumn, values: Values, has_years: bool) -> str:
    """An unsure label of an optional input is taken for something else if its column is no use."""
    form = column.form
    is_needed = form.kind == "heat_rate" or (form.feeds in FIELDS and FIELDS[form.feeds].required)
    if form.name == "replacement_cost" and not has_years:
        return "it is applied only with replacement_years beside it"
    if column.is_long or column.lacks_unit or form.kind == "fuel":
        return ""
    if column.fault:
        return "" if is_needed and form.name != "capex_part" else "its unit cannot be read as such"
    if is_needed or form.is_money or not values.given.sum() == len(values.problems) > 0:
        return ""
    return f"it is not applied: {form.name} must be {form.quantity.rule} ({form.quantity.unit})"


def _senseless(columns: list[InputColumn], tables: Tables) -> Changes:
    changes: Changes = {}
    has_years = bool(_of_kind(columns, "replacement_years"))
    for column in columns:
        if column.fault and column.form.is_money:
            values = tables.values(column)
            if not values.problems and np.isnan(middle(values.numbers)):
                changes[column.label] = column.unused("it is 0 throughout")
                continue
        if column.meaning.sure or _is_final(column, tables):
            continue
        if why := _why_senseless(column, tables.values(column), has_years):
            fault = column.question if column.fault else None
            changes[column.label] = replace(column.unused(why), question=fault)
    return changes


def _sums(columns: list[InputColumn], tables: Tables) -> Changes:
    """A vaguer label beside a plainer one for the same cost may be a sum that holds it."""
    costs = [c for c in _of_kind(columns, "fixed_om", "variable_cost") if c.place >= 0]
    changes: Changes = {}
    for column in (c for c in costs if not _is_final(c, tables)):
        meaning, layer = column.meaning, [c for c in costs if c.layer == column.layer]
        plainer = [c for c in layer if not c.meaning.either]
        if plainer and meaning.either and meaning.total and not meaning.sure:
            changes[column.label] = column.unused(
                f"it may be a sum that holds '{plainer[0].label}'"
            )
        better = [c for c in layer if c.kind == column.kind and c.rank < column.rank]
        better = [c for c in better if not c.meaning.broad and c.label not in changes]
        if better and meaning.broad and not column.is_long:
            ours, theirs = (tables.values(each).numbers for each in (better[0], column))
            if (np.abs(theirs - ours) <= AGREE * np.abs(ours))[~np.isnan(theirs)].all():
                changes[column.label] = column.unused(
                    f"it repeats '{better[0].label}'", Basis.STATED
                )
            else:
                changes[column.label] = column.unused(
                    f"it may be a sum that holds '{better[0].label}'"
                )
    return changes


def _whole_plant(columns: list[InputColumn], tables: Tables) -> Changes:
    """A cost in plain money, as "Capex ($)", is the plant's if its size says so."""
    sizes = sorted(_of_kind(columns, "capacity"), key=lambda column: column.rank)
    plain = [
        column
        for column in _of_kind(columns, *ONE_OFF, "fixed_om", "fixed_part")
        if column.measure.currency and not column.measure.is_stated and column.form.is_plain
    ]
    if not sizes or not plain:
        return {}
    is_whole = any(column.form.is_whole_plant for column in _of_kind(columns, "capex"))
    for lead in _of_kind(plain, "capex", "epc")[:1]:
        costs, level = tables.values(lead).numbers, level_of(lead.measure.currency)
        with np.errstate(divide="ignore", invalid="ignore"):
            per_kw = middle(costs / tables.values(sizes[0]).numbers)
        if not np.isnan(per_kw):
            distance = SIZES["capex"].distance
            is_whole = distance(per_kw, level) < distance(middle(costs), level)
    if not is_whole:
        return {}
    whole = [replace(column, form=column.form.for_whole_plant()) for column in plain]
    per_kw_instead = tuple(column.choice(said="per kW") for column in plain)
    kept = tuple(column.choice() for column in whole)
    cause = f"{quoted(column.label for column in plain)}: taken to be for the whole plant"
    remark = Remark(cause, in_cell="If not, write per kW")
    question = Question(remark, Severity.WARNING, (kept, per_kw_instead), kept)
    return {column.label: column.asking(column.question or question) for column in whole}


def _capacity_needed(columns: list[InputColumn], tables: Tables) -> Changes:
    """Only the argument's own name is known to be in kW."""
    sizes = _of_kind(columns, "capacity")
    bare = [c for c in sizes if not c.measure.is_stated and c.place >= 0]
    bare = [c for c in bare if c.label.lower() != "capacity"]
    changes: Changes = {}
    for column in columns:
        if column.fault or not (column.form.is_whole_plant or column.input == "yearly_energy"):
            continue
        cause = f"'{column.label}' is for the whole plant"
        if not sizes:
            remark = Remark(
                f"{cause}, which does not fit {column.input} without a capacity",
                'Give --map "YOUR LABEL=capacity (MW)" or --default "capacity=VALUE MW"',
                "Add the capacity, or give the cost per kW",
            )
            changes[column.label] = replace(column, question=Question(remark, Severity.REFUSAL))
        for size in (size for size in sizes if size.fault or size in bare):
            answers = tuple((size.choice(unit=unit, said=f"in {unit}"),) for unit in ("MW", "kW"))
            cure = f"Give {' or '.join(answer[0].option for answer in answers)}"
            remark = Remark(f"'{size.label}' has no unit, which a whole plant's cost needs", cure)
            question = Question(
                remark._replace(in_cell="Write kW or MW"), Severity.REFUSAL, answers
            )
            changes[column.label] = replace(column, question=size.question or question)
    return changes


def _fuel_basis(columns: list[InputColumn], tables: Tables) -> Changes:
    """Per plain MWh, a fuel cost and emissions are of electricity, and a fuel price is of fuel.

    In long form, a plain MWh is of fuel if the parameter's other rows are.
    """
    heat_rates, changes = _of_kind(columns, "heat_rate"), {}
    for column in _of_kind(columns, "fuel", "emissions"):
        if column.measure.of or column.fault:
            continue
        parameter = column.label.partition(" [")[0]
        kin = (c for c in columns if c.is_long and c.label.partition(" [")[0] == parameter)
        of_fuel = column.input in OF_HEAT and any(c.input in OF_HEAT.values() for c in kin)
        is_heat = of_fuel or column.input in OF_HEAT.values()
        burning = [tables.values(each).numbers for each in heat_rates]
        plants = np.any([(each > 0) & (each != 1) for each in burning], axis=0)
        plants = plants & (tables.values(column).numbers > 0)
        is_plain = is_heat and not of_fuel and all(c.input == "heat_rate" for c in heat_rates)
        question = None
        if plants.any() and not is_plain:
            output = next((k for k, v in OF_HEAT.items() if v == column.input), column.input)
            fuel = column.choice(OF_HEAT[output], column.unit_of("heat"), "per unit of fuel")
            power = column.choice(output, column.unit_of("electricity"), "per unit of electricity")
            taken, other = (fuel, power) if is_heat else (power, fuel)
            remark = Remark(
                f"'{column.label}' is taken to be {taken.said}",
                f"If it is {other.said}, give {other.option}",
                "Write MWh_th in its label for fuel, or MWh_e for electricity",
                plants,
            )
            kept = (taken._replace(said=""),)
            question = Question(remark, Severity.WARNING, (kept, (other,)), kept)
        if question or of_fuel:
            changes[column.label] = column.asking(question, of_fuel=of_fuel)
    return dict(changes)


def _total(columns: list[Column]) -> np.ndarray:
    return np.sum([np.where(c.used, np.nan_to_num(c.amounts), 0) for c in columns], axis=0)


def _breakdown(name: str, mains: list[Column], parts: list[Column]) -> Changes:
    """Which parts a total holds already. They then count only for plants that have no total."""
    cores, main = [part for part in parts if part.form.name == "epc"], _total(mains)
    both = np.any([part.used for part in parts], axis=0) & (main > 0)
    if not both.any():
        return {}
    total, core = _total(parts), _total(cores) + np.zeros(main.size)
    adds_up = np.abs(total - main) <= AGREE * main
    is_total = any(column.reading.meaning.total for column in mains)
    # With no word for it and few plants to show it, a sum that fits may be chance.
    is_plain = is_total or core[both].any() or np.unique(main[both & adds_up]).size > 2
    if is_total or (mostly(adds_up, both) and (is_plain or len(parts) > 1)):
        within = parts
    elif mostly(core >= main / 2, both):
        within = parts if mostly(total < main, both) else cores
    elif core[both].any():
        within = []
    else:
        return {}
    held = [replace(part.reading, if_blank=True) for part in within or cores]
    totals, labels = (quoted(column.label for column in each) for each in (mains, held))
    if within and is_plain and mostly(adds_up, both):
        return {part.label: part.asking(None, why=f"the parts add up to {totals}") for part in held}
    added = [column.reading for column in (*mains, *(within or cores))]
    adding = tuple(Choice(c.label, map_option(c.label, name), "added up") for c in added)
    holding = tuple(part.choice(said=f"within {totals}") for part in held)
    taken, other = (holding, adding) if within else (adding, holding)
    kept = tuple(choice._replace(said="") for choice in taken)
    cause = f"{totals} is taken to hold {labels}" if within else f"{labels} is added to {totals}"
    question = Question(Remark(cause, plants=both), Severity.WARNING, (kept, other), kept)
    return {part.label: part.asking(question, if_blank=bool(within)) for part in held}


def _parts_of(name: str) -> Callable[[list[InputColumn], Tables], Changes]:
    def guess(columns: list[InputColumn], tables: Tables) -> Changes:
        listed = [c for c in columns if c.layer in (Layer.TABLE, Layer.JOINED) and not c.if_blank]
        open_ = [c for c in _of_kind(listed, *_ACCOUNTS[name]) if not _is_final(c, tables)]
        if not open_:
            return {}
        used = [
            c
            for c in applied(columns, tables).ledger.columns
            if c.reading in listed and c.used.any()
        ]
        mains = [c for c in used if c.form.feeds == name and c.form.name not in PARTS]
        if name == "variable_cost":
            mains = [column for column in mains if column.form.kind == name]
        parts = [column for column in used if column.reading in open_]
        return _breakdown(name, mains, parts) if mains and parts else {}

    return guess


GUESSES = (
    _senseless,
    _sums,
    _whole_plant,
    _capacity_needed,
    _fuel_basis,
    *map(_parts_of, _ACCOUNTS),
)
