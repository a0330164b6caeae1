"""Combine a table's columns, in whatever forms they came, into the fields of a Plant."""

from typing import Any, NamedTuple

import numpy as np

from ...engine.errors import InputError
from ...engine.glossary import HOURS_A_YEAR
from ...engine.levelized import WATTS_A_KW
from ...engine.plant import EXTRAS, FIELDS
from ...engine.quantity import FLAG, Array
from ..doubts.sizes import TYPICAL, distance
from ..messages import Advised, Remark, listing, quoted
from ..words.units import level_of
from .accounts import with_parts
from .charges import CHARGES, STAND_IN_LIFE, STAND_IN_RATE, Financing, financing, recovery
from .columns import Column, Layer
from .fuel import variable_cost
from .ledger import Ledger, Source

_PAIR = ("module_price", "bos_price")
_CAPITAL = ("capex", "epc", *_PAIR)
# With a yearly charge and no life, these would make the LCOE depend on a stand-in.
_TIMED = ("degradation", "escalation", "decommissioning", "ptc", "tax_rate", *EXTRAS)


class Assembly(NamedTuple):
    """`missing` are the required inputs that no column gives."""

    fields: dict[str, Any]
    capacity: Array | None
    missing: list[str]


def _find_whole_plant_costs(ledger: Ledger, capacity: Array) -> None:
    """A cost in plain money, as "Capex ($)", is the plant's if its size says so."""
    plain = [
        column
        for column in ledger.of_kind("capex", "epc", "capex_part", "fixed_om", "fixed_part",
                                     "decommissioning", "salvage", "replacement_cost")
        if column.unit.currency and not column.unit.is_stated and column.form.is_plain
    ]  # fmt: skip
    lead = next((column for column in plain if column.form.name in _CAPITAL), None)
    if lead is not None and np.isfinite(lead.values / capacity).any():
        typical = TYPICAL["capex"] * level_of(lead.unit.currency)
        is_whole = distance(lead.values / capacity, typical) < distance(lead.values, typical)
    else:
        is_whole = any(c.form.is_whole_plant for c in ledger.of_kind("capex"))
    if is_whole and plain:
        for column in plain:
            column.form = column.form.for_whole_plant()
        per_kw = " ".join(column.option("per kW") for column in plain)
        cause = f"{quoted(c.label for c in plain)}: taken to be for the whole plant"
        plants = ledger.any(column.given for column in plain)
        cures = f"If not, give {per_kw}", "If not, write per kW"
        ledger.warnings.append(Remark(cause, *cures, plants))


class _Assembler:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.capacity = ledger.take(ledger.of_kind("capacity"))
        self.capex = np.ones(ledger.count)
        if ledger.of_kind("capacity"):
            _find_whole_plant_costs(ledger, self.capacity)

    def per_kw(self, column: Column) -> Any:
        if column.form.is_share:
            return column.values * self.capex
        if column.form.is_whole_plant or column.form.name == "yearly_energy":
            self._need_capacity(column)
            return column.values / self.capacity
        return column.values

    def _need_capacity(self, column: Column) -> None:
        sizes = self.ledger.of_kind("capacity")
        cause = f"'{column.label}' is for the whole plant"
        if not sizes and not column.fault:
            column.fault = Remark(
                f"{cause}, which does not fit {column.form.name} without a capacity",
                'Give --map "YOUR LABEL=capacity (MW)" or --default "capacity=VALUE MW"',
                "Add the capacity, or give the cost per kW",
            )
        # Only the argument's own name is known to be in kW.
        for size in sizes:
            is_known = size.unit.is_stated or size.label.lower() == "capacity" or size.place < 0
            if size.fault or not is_known:
                column.fault = size.fault or Remark(
                    f"{cause}, but '{size.label}' has no unit",
                    f"Give {size.option('MW')} or {size.option('kW')}",
                    "Write kW or MW in its label",
                )
        lacking = (column.values != 0) & column.given & np.isnan(self.capacity)
        column.blame(lacking, InputError(f"{cause}, but its capacity is not known"))

    def _module_and_bos(self) -> list[Source]:
        ledger = self.ledger
        columns = ledger.of_kind(*_PAIR)
        lacking = [name for name in _PAIR if not ledger.of_kind(name)]
        if not columns:
            return []
        if lacking:
            if columns[0].meaning.sure:
                cause = f"{columns[0].form.name} needs {lacking[0]} beside it"
                cure = f"Add it, or {columns[0].dropping()}"
                ledger.faults.append(Remark(cause, cure, "Add it, or leave both out"))
            return []
        total = WATTS_A_KW * sum(ledger.take(ledger.of_kind(name)) for name in _PAIR)
        given = ledger.any(column.used for column in columns)
        for name in _PAIR:
            ledger.require([name], given & (ledger.layers(name) == Layer.NOWHERE), name)
        for column in columns:
            column.amounts = column.values
        return [Source([column for column in columns if column.used.any()], total, given)] * bool(
            given.any()
        )

    def capital(self, yearly: Any, money: Financing) -> Array:
        ledger = self.ledger
        mains, pair = ledger.of_kind("capex"), self._module_and_bos()
        if (ledger.layers("capex") == Layer.DEFAULT).any():  # an EPC cost is the table's own
            for column in mains:
                is_default = column.layer == Layer.DEFAULT
                column.given = column.given & ~(is_default & (ledger.layers("epc") < Layer.DEFAULT))
        main = ledger.take(mains, self.per_kw, ~yearly, pair)
        for column in ledger.of_kind(*_PAIR):
            column.used &= ~yearly & ~ledger.any(each.used for each in mains)
        annuities = ledger.of_kind("yearly_capex")
        factor = recovery(money.rate, money.life)
        charged = ledger.take(annuities, lambda column: self.per_kw(column) / factor, yearly)
        self._say_of_yearly(annuities, yearly, money)
        mains = [*mains, *ledger.of_kind(*_PAIR), *annuities]
        parts = ledger.of_kind("epc", "capex_part")
        main = np.where(yearly, charged, main)
        capex = with_parts(ledger, "capex", main, mains, parts, self.per_kw)
        self._require_capital([*mains, *ledger.of_kind("epc")])
        return capex

    def _require_capital(self, columns: list[Column]) -> None:
        """Of columns that add up, the largest is the one that no plant can do without."""
        ledger = self.ledger
        real = ledger.any(column.used & ~column.dashes for column in columns)
        added = [c for c in columns if c.meaning.mapped and not c.is_long and c.used.any()]
        if len(added) > 1 and not any(column.fault for column in added):
            lead = max(added, key=lambda column: np.nansum(column.amounts))
            real &= (lead.given & ~lead.dashes) | ~ledger.any(column.used for column in added)
        ledger.require(["capex", *_PAIR, "yearly_capex", "epc"], ~real, "capex")

    def _say_of_yearly(self, annuities: list[Column], yearly: Any, money: Financing) -> None:
        ledger = self.ledger
        if not annuities:
            return
        ledger.explained.update(annuities)
        labels = quoted(column.label for column in annuities)
        beside = ledger.any(column.given for column in annuities) & ~yearly
        ledger.notes.append(Remark(f"the capital cost is used, and not {labels}", plants=beside))
        cause = f"{labels} is a yearly capital cost: the capex shown is what it repays"
        ledger.notes.append(Remark(cause, plants=yearly & ~money.is_open))
        cause += (
            f", with {STAND_IN_RATE:.0%} and {STAND_IN_LIFE:g} years for a rate or life that is not"
            " given. An NPV depends on those, but the LCOE does not"
        )
        ledger.warnings.append(Remark(cause, plants=yearly & money.is_open))

    def capacity_factor(self, column: Column) -> Any:
        hours = 1 if column.form.name == "capacity_factor" else HOURS_A_YEAR
        return self.per_kw(column) / hours

    def account(self, name: str, part: str) -> Array:
        mains, parts = self.ledger.of_kind(name), self.ledger.of_kind(part)
        main = self.ledger.take(mains, self.per_kw)
        return np.nan_to_num(with_parts(self.ledger, name, main, mains, parts, self.per_kw))


def _degradation(column: Column) -> Any:
    return column.values if column.form.name == "degradation" else np.round(1 - column.values, 15)


def _settle_charges(ledger: Ledger, fields: dict[str, Any], yearly: Any, money: Financing) -> None:
    """What a yearly charge holds already, and what cannot be worked out from it alone."""
    for name in ("tax_rate", "itc"):
        if name in fields and (held := money.all_in & (fields[name] != 0)).any():
            cause = f"{name} is not applied, since a yearly charge on capital should hold it"
            ledger.warnings.append(Remark(cause, plants=held))
            fields[name] = np.where(held, 0.0, fields[name])
    stand_ins = ledger.of_kind("yearly_capex", *CHARGES)
    if not stand_ins:
        return
    needs = {name: fields[name] != 0 for name in _TIMED if name in fields}
    relative = (
        c for c in ledger.columns if c.form.is_share or c.form.kind in ("epc", "capex_part")
    )
    needs["a cost that goes with capex"] = yearly & ledger.any(column.used for column in relative)
    for name, plants in needs.items():
        cause = f"{name} needs a life, and a yearly charge on capital gives none"
        cure = "Give --default life=VALUE, and a discount_rate beside a yearly capital cost"
        for column in stand_ins:
            column.blame(
                plants & money.is_open & column.used, Advised(Remark(cause, cure, "Add it"))
            )


def _missing(ledger: Ledger) -> list[str]:
    is_yearly = bool(ledger.of_kind("yearly_capex")) and not ledger.of_kind(*_CAPITAL)
    is_charged = bool(ledger.of_kind(*CHARGES)) or is_yearly
    has = {
        "capex": ledger.of_kind(*_CAPITAL, "yearly_capex"),
        "capacity_factor": ledger.of_kind("capacity_factor"),
        "discount_rate": ledger.of_kind("discount_rate") or is_charged,
        "life": ledger.of_kind("life") or is_charged,
    }
    return [name for name, found in has.items() if not found]


def lacking_inputs(missing: list[str]) -> Remark:
    defaults = " ".join(f"--default {name}=VALUE" for name in missing)
    cures = [f"give {defaults}", f'name its column with --map "YOUR LABEL={missing[0]}"']
    if "capex" in missing:  # a table of costs has one somewhere
        cures.reverse()
    cure = ", or ".join(cures)
    cause = f"no label gives {listing(missing, 'or')}"
    return Remark(cause, cure[0].upper() + cure[1:], "Add it, or correct its label")


def _set_aside_vague(ledger: Ledger) -> None:
    """ "Total O&M" beside fixed or variable O&M may be their sum, in the unit of either."""
    costs = [c for c in ledger.of_kind("fixed_om", "variable_cost") if c.layer == Layer.TABLE]
    if any(not column.meaning.either for column in costs):
        vague = [c for c in costs if c.meaning.either and c.meaning.total and not c.meaning.sure]
        ledger.columns = [column for column in ledger.columns if column not in vague]


def _set_aside_untimed(ledger: Ledger) -> None:
    """A table that has a replacement's cost, and nowhere its years, is read without it."""
    if not ledger.of_kind("replacement_years"):
        untimed = [c for c in ledger.of_kind("replacement_cost") if not c.meaning.sure]
        ledger.columns = [column for column in ledger.columns if column not in untimed]


def assemble(ledger: Ledger) -> Assembly:
    """Blanks take their defaults, or add a problem to their column."""
    _set_aside_vague(ledger)
    _set_aside_untimed(ledger)
    build = _Assembler(ledger)
    yearly = ledger.layers("yearly_capex") < ledger.layers(*_CAPITAL)
    money = financing(ledger, yearly)
    build.capex = np.nan_to_num(build.capital(yearly, money), nan=1.0)
    output = ledger.take(ledger.of_kind("capacity_factor"), build.capacity_factor)
    no_output = ledger.layers("capacity_factor") == Layer.NOWHERE
    ledger.require(["capacity_factor"], no_output, "capacity_factor")
    salvage = np.nan_to_num(ledger.take(ledger.of_kind("salvage"), build.per_kw))
    fields = {
        "capex": build.capex,
        "capacity_factor": np.nan_to_num(output, nan=1.0),
        "discount_rate": money.rate,
        "life": money.life,
        "fixed_om": build.account("fixed_om", "fixed_part"),
        "variable_cost": variable_cost(ledger),
        "degradation": np.nan_to_num(ledger.take(ledger.of_kind("degradation"), _degradation)),
        "decommissioning": build.account("decommissioning", "") - salvage,
    }
    for name, field in FIELDS.items():
        if name not in fields and (columns := ledger.of_kind(name)):
            values = ledger.take(columns, build.per_kw)
            values[values != values] = field.default
            fields[name] = values != 0 if field.quantity.unit == FLAG else values
    fed = {c.form.feeds for c in ledger.columns if c.used.any() or c not in ledger.explained}
    fields = {n: fields[n] for n, f in FIELDS.items() if n in fields and (f.required or n in fed)}
    _settle_charges(ledger, fields, yearly, money)
    capacity = build.capacity if ledger.of_kind("capacity") else None
    return Assembly(fields, capacity, _missing(ledger))
