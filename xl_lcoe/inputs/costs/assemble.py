"""Combine a table's columns, in whatever forms they came, into the fields of a Plant."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...engine.arguments.glossary import HOURS_A_YEAR, WATTS_A_KW
from ...engine.arguments.plant import EXTRAS, FIELDS
from ...engine.arguments.quantity import FLAG
from ...engine.errors import InputError
from ...engine.values import Array
from ..messages import Advised, Problem, Remark, quoted
from ..reading.record import InputColumn, Layer
from ..reading.tables import Tables
from .accounts import with_parts
from .charges import CHARGES, STAND_IN_LIFE, STAND_IN_RATE, Financing, financing, recovery
from .fuel import variable_cost
from .ledger import Column, Ledger, Source

_PAIR = ("module_price", "bos_price")
_CAPITAL = ("capex", "epc", *_PAIR)
# With a yearly charge and no life, these would make the LCOE depend on a stand-in.
_TIMED = ("degradation", "escalation", "decommissioning", "ptc", "tax_rate", *EXTRAS)


class Applied(NamedTuple):
    """`missing` are the required inputs that no column gives. A bad plant has stand-ins."""

    fields: dict[str, Any]
    capacity: Array | None
    missing: list[str]
    problems: dict[int, list[Problem]]
    ledger: Ledger

    @property
    def is_refused(self) -> bool:
        """Whether the whole table is at fault. In long form, a column's fault is its plants'."""
        ledger = self.ledger
        is_unread = any(c.fault and c.used.any() and not c.is_long for c in ledger.columns)
        return bool(is_unread or self.missing or ledger.faults or ledger.clashes)


class _Assembler:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.capacity = ledger.take(ledger.of_kind("capacity"))
        self.capacity[self.capacity == 0] = np.nan  # a plant that is not yet built
        self.capex = np.ones(ledger.count)

    def per_kw(self, column: Column) -> Any:
        if column.form.is_share:
            return column.values * self.capex
        if column.form.is_whole_plant or column.form.name == "yearly_energy":
            lacking = (column.values != 0) & column.given & np.isnan(self.capacity)
            cause = f"'{column.label}' is for the whole plant, but its capacity is not known"
            column.blame(lacking & (not column.fault), InputError(cause))
            return column.values / self.capacity
        return column.values

    def _module_and_bos(self) -> list[Source]:
        ledger = self.ledger
        columns = ledger.of_kind(*_PAIR)
        lacking = [name for name in _PAIR if not ledger.of_kind(name)]
        if not columns:
            return []
        if lacking:
            if columns[0].reading.meaning.sure:
                cause = f"{columns[0].form.name} needs {lacking[0]} beside it"
                cure = f"Add it, or {columns[0].reading.dropping()}"
                ledger.faults.append(Remark(cause, cure, "Add it, or leave both out"))
                ledger.explained.update(columns)
            return []
        total = WATTS_A_KW * sum(ledger.take(ledger.of_kind(name)) for name in _PAIR)
        given = ledger.any(column.used for column in columns)
        for name in _PAIR:
            ledger.require([name], given & (ledger.layers(name) == Layer.NOWHERE), name)
        used = [column for column in columns if column.used.any()]
        return [Source(used, total, given)] if used else []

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
        added = [c for c in columns if c.reading.adds and not c.is_long and c.form.kind == "capex"]
        overlap = np.sum([column.used for column in added], axis=0) > 1
        if overlap.any() and not any(column.fault for column in added):
            lead = max(added, key=lambda column: np.nansum(column.amounts))
            real &= (lead.given & ~lead.dashes) | ~ledger.any(column.used for column in added)
        ledger.require(["capex", *_PAIR, "yearly_capex", "epc"], ~real, "capex")

    def _say_of_yearly(self, annuities: list[Column], yearly: Any, money: Financing) -> None:
        ledger = self.ledger
        if not annuities:
            return
        ledger.explained.update(
            c for c in annuities if (ledger.layers(*_CAPITAL) == Layer.SET).all()
        )
        labels = quoted(column.label for column in annuities)
        beside = ledger.any(column.given for column in annuities) & ~yearly
        ledger.notes.append(
            Remark(f"the capital cost is used, and not {labels}", plants=beside & yearly.any())
        )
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


def _check_currencies(ledger: Ledger) -> None:
    used = {
        c: money for c in ledger.columns if (money := c.reading.measure.currency) and c.used.any()
    }
    counts: Counter[str] = Counter()
    for column, currency in used.items():
        counts[currency] += int(column.used.sum())
    if len(counts) < 2:
        return
    main = counts.most_common(1)[0][0]
    foreign = [column for column, currency in used.items() if currency != main]
    if all(column.is_long for column in foreign):
        for column in foreign:
            error = InputError(f"'{column.label}' is not in {main}, as the table's other costs are")
            column.blame(column.given, error)
    else:
        labels = {currency: column.label for column, currency in used.items()}.values()
        ledger.faults.append(
            Remark(f"{quoted(labels)} are in different currencies: convert them to one")
        )


def _problems(ledger: Ledger, tables: Tables) -> dict[int, list[Problem]]:
    """Those of the cells that count. A capacity otherwise only weighs the plants of a portfolio."""
    found: dict[int, list[Problem]] = {}
    for column in ledger.columns:
        if column.form.name == "capacity":
            if not (column.reading.meaning.sure and tables.in_file) or column.is_long:
                continue
            ledger.require(["capacity"], ledger.layers("capacity") == Layer.NOWHERE, "capacity")
        if column.fault and column.is_long and column.used.any():
            column.problems = dict.fromkeys(
                np.flatnonzero(column.given).tolist(), Advised(column.fault)
            )
        for number, error in column.problems.items():
            if column.used[number]:
                where = tables.where(column.reading, number)
                found.setdefault(number, []).append(Problem(where, error))
    return found


def applied(columns: Sequence[InputColumn], tables: Tables) -> Applied:
    """The plants that a reading's columns give. A blank takes its default, or is a problem."""
    ledger = Ledger([Column(column, tables.values(column)) for column in columns], tables.count)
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
        if name not in fields and (rivals := ledger.of_kind(name)):
            values = ledger.take(rivals, build.per_kw)
            values[values != values] = field.default
            fields[name] = values != 0 if field.quantity.unit == FLAG else values
    fed = {c.form.feeds for c in ledger.columns if c.used.any() or c not in ledger.explained}
    fields = {n: fields[n] for n, f in FIELDS.items() if n in fields and (f.required or n in fed)}
    _settle_charges(ledger, fields, yearly, money)
    _check_currencies(ledger)
    sizes = ledger.of_kind("capacity")
    capacity = (
        build.capacity if sizes and not any(c.fault and c.used.any() for c in sizes) else None
    )
    return Applied(fields, capacity, _missing(ledger), _problems(ledger, tables), ledger)
