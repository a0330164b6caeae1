"""Combine a table's columns, whichever variants they give, into the fields of a Plant."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...engine.arguments.glossary import HOURS_A_YEAR, WATTS_A_KW
from ...engine.arguments.plant import EXTRAS, FIELDS
from ...engine.arguments.quantity import FLAG
from ...engine.errors import InputError
from ...engine.values import Array, Mask
from ..messages import Advised, Problem, Remark, quoted
from ..reading.record import InputColumn, Layer
from ..reading.tables import JoinedTables
from ..reading.values import are_present
from .accounts import with_parts
from .charges import CHARGES, STAND_IN_LIFE, STAND_IN_RATE, Financing, financing, recovery
from .fuel import variable_cost
from .ledger import ColumnSum, Ledger, LedgerColumn

_PV_PRICES = ("module_price", "bos_price")
_CAPITAL = ("capex", "epc", *_PV_PRICES)
# With a yearly charge and no life, these would make the LCOE depend on a stand-in.
_NEED_A_LIFE = ("degradation", "escalation", "decommissioning", "ptc", "tax_rate", *EXTRAS)


class AppliedReading(NamedTuple):
    """The plants that a reading gives, and the record of how its columns were used."""

    fields: dict[str, Array]  # of a Plant; a bad plant has stand-ins
    capacity: Array | None
    missing: list[str]  # the required inputs that no column gives
    problems: dict[int, list[Problem]]
    ledger: Ledger

    @property
    def is_refused(self) -> bool:
        """Whether the whole table is at fault. In long form, a column's fault is its plants'."""
        ledger = self.ledger
        is_unread = any(column.fault and not column.is_long for column in ledger.in_use())
        return bool(is_unread or self.missing or ledger.faults or ledger.clashes)


class _Assembler:
    """Works out the costs per kW. A share of capex can be converted only once `capex` is set."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.capacity = ledger.take(ledger.of_kind("capacity"))
        self.capacity[self.capacity == 0] = np.nan  # a plant that is not yet built
        self.capex = np.ones(ledger.count)

    def per_kw(self, column: LedgerColumn) -> Array:
        if column.variant.is_share:
            return column.values * self.capex
        if column.variant.needs_capacity:
            if not column.fault:
                lacking = (column.values != 0) & column.given & np.isnan(self.capacity)
                cause = f"'{column.label}' is for the whole plant, but its capacity is not known"
                column.add_problem(lacking, InputError(cause))
            return column.values / self.capacity
        return column.values

    def _module_and_bos(self) -> list[ColumnSum]:
        """The capital cost as the sum of the module and BOS prices, if the table has both."""
        ledger = self.ledger
        columns = ledger.of_kind(*_PV_PRICES)
        lacking = [name for name in _PV_PRICES if not ledger.of_kind(name)]
        if not columns:
            return []
        if lacking:
            if columns[0].reading.meaning.sure:
                cause = f"{columns[0].variant.name} needs {lacking[0]} beside it"
                cure = f"Add it, or {columns[0].reading.how_to_drop()}"
                ledger.faults.append(Remark(cause, cure, "Add it, or leave both out"))
                ledger.explained.update(columns)
            return []
        module, bos = (ledger.take(ledger.of_kind(name)) for name in _PV_PRICES)
        total = WATTS_A_KW * (module + bos)
        given = ledger.using(columns)
        for name in _PV_PRICES:
            ledger.require([name], given & ledger.lacking(name), name)
        used = [column for column in columns if column.is_used]
        return [ColumnSum(used, total, given)] if used else []

    def _overnight_capital(self, wanted: Mask) -> Array:
        """The capital cost that is given as such, or as module and BOS prices."""
        ledger = self.ledger
        mains = ledger.of_kind("capex")
        prices = self._module_and_bos()
        has_own_epc = ledger.layers("epc") < Layer.DEFAULT
        needs_default = (ledger.layers("capex") == Layer.DEFAULT).any()
        for column in mains:
            if needs_default and column.layer == Layer.DEFAULT:  # an EPC cost is a capital cost
                column.given = column.given & ~has_own_epc
        found = ledger.take(mains, self.per_kw, wanted, prices)
        for column in ledger.of_kind(*_PV_PRICES):
            column.used &= wanted & ~ledger.using(mains)
        return found

    def _repaid(self, annuity: LedgerColumn, finance: Financing) -> Array:
        return self.per_kw(annuity) / recovery(finance.rate, finance.life)

    def capital(self, yearly: Mask, finance: Financing) -> Array:
        """The capex with its parts. For the `yearly` plants, it is what their annuity repays."""
        ledger = self.ledger
        overnight = self._overnight_capital(~yearly)
        annuities = ledger.of_kind("yearly_capex")
        repaid = ledger.take(annuities, lambda column: self._repaid(column, finance), yearly)
        self._remark_on_annuities(annuities, yearly, finance)
        mains = [*ledger.of_kind("capex"), *ledger.of_kind(*_PV_PRICES), *annuities]
        parts = ledger.of_kind("epc", "capex_part")
        main = np.where(yearly, repaid, overnight)
        capex = with_parts(ledger, "capex", main, mains, parts, self.per_kw)
        self._require_capital([*mains, *ledger.of_kind("epc")])
        return capex

    def _require_capital(self, columns: list[LedgerColumn]) -> None:
        """Make a problem of each plant that has no capital cost, or only a dash.

        Of columns that add up, the largest is the one that no plant can do without.
        """
        ledger = self.ledger
        has_capital = ledger.any_of(column.used & ~column.dashes for column in columns)
        added = [
            c for c in columns if c.reading.adds and not c.is_long and c.variant.kind == "capex"
        ]
        overlap = np.sum([column.used for column in added], axis=0) > 1
        if overlap.any() and not any(column.fault for column in added):
            lead = max(added, key=lambda column: np.nansum(column.amounts))
            has_capital &= (lead.given & ~lead.dashes) | ~ledger.using(added)
        ledger.require(["capex", *_PV_PRICES, "yearly_capex", "epc"], ~has_capital, "capex")

    def _remark_on_annuities(
        self, annuities: list[LedgerColumn], yearly: Mask, finance: Financing
    ) -> None:
        ledger = self.ledger
        if not annuities:
            return
        if (ledger.layers(*_CAPITAL) == Layer.SET).all():
            ledger.explained.update(annuities)
        labels = quoted(column.label for column in annuities)
        if yearly.any():
            has_both = ledger.having(annuities) & ~yearly
            ledger.notes.append(
                Remark(f"the capital cost is used, and not {labels}", plants=has_both)
            )
        cause = f"{labels} is a yearly capital cost: the capex shown is what it repays"
        ledger.notes.append(Remark(cause, plants=yearly & ~finance.is_open))
        cause += (
            f", with {STAND_IN_RATE:.0%} and {STAND_IN_LIFE:g} years for a rate or life that is not"
            " given. An NPV depends on those, but the LCOE does not"
        )
        ledger.warnings.append(Remark(cause, plants=yearly & finance.is_open))

    def capacity_factor(self, column: LedgerColumn) -> Array:
        hours = 1 if column.variant.name == "capacity_factor" else HOURS_A_YEAR
        return self.per_kw(column) / hours

    def cost(self, name: str, *part_kinds: str) -> Array:
        """A cost per kW with its parts, and 0 where it is blank."""
        mains, parts = self.ledger.of_kind(name), self.ledger.of_kind(*part_kinds)
        main = self.ledger.take(mains, self.per_kw)
        return np.nan_to_num(with_parts(self.ledger, name, main, mains, parts, self.per_kw))


def _degradation(column: LedgerColumn) -> Array:
    """The yearly loss, from itself or from the share of the output that remains."""
    return (
        column.values if column.variant.name == "degradation" else np.round(1 - column.values, 15)
    )


def _drop_what_charges_hold(ledger: Ledger, fields: dict[str, Array], finance: Financing) -> None:
    """Set tax and the investment credit to 0 where a yearly charge on capital holds them."""
    for name in ("tax_rate", "itc"):
        if name not in fields:
            continue
        held = finance.all_in & (fields[name] != 0)
        if held.any():
            cause = f"{name} is not applied, since a yearly charge on capital should hold it"
            ledger.warnings.append(Remark(cause, plants=held))
            fields[name] = np.where(held, 0.0, fields[name])


def _require_a_life(
    ledger: Ledger, fields: dict[str, Array], yearly: Mask, finance: Financing
) -> None:
    """Make a problem of each plant whose LCOE would depend on a stand-in for its rate or life."""
    charges = ledger.of_kind("yearly_capex", *CHARGES)
    if not charges:
        return
    needs = {name: fields[name] != 0 for name in _NEED_A_LIFE if name in fields}
    with_capex = (
        c for c in ledger.columns if c.variant.is_share or c.variant.kind in ("epc", "capex_part")
    )
    needs["a cost that is a part or a share of capex"] = yearly & ledger.using(with_capex)
    cure = "Give --default life=VALUE, and a discount_rate beside a yearly capital cost"
    for name, plants in needs.items():
        cause = f"{name} needs a life, and a yearly charge on capital gives none"
        error = Advised(Remark(cause, cure, "Add it"))
        for column in charges:
            column.add_problem(plants & finance.is_open & column.used, error)


def _missing(ledger: Ledger) -> list[str]:
    """The required inputs that no column gives, and that no yearly charge stands for."""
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
    """Refuse a mix of currencies. In long form, only the plants with a rarer one are refused."""
    currencies = {
        c: c.reading.measure.currency for c in ledger.in_use() if c.reading.measure.currency
    }
    counts: Counter[str] = Counter()
    for column, currency in currencies.items():
        counts[currency] += int(column.used.sum())
    if len(counts) < 2:
        return
    [(main, _)] = counts.most_common(1)
    foreign = [column for column, currency in currencies.items() if currency != main]
    if all(column.is_long for column in foreign):
        for column in foreign:
            error = InputError(f"'{column.label}' is not in {main}, as the table's other costs are")
            column.add_problem(column.given, error)
    else:
        examples = {currency: column.label for column, currency in currencies.items()}
        cause = f"{quoted(examples.values())} are in different currencies: convert them to one"
        ledger.faults.append(Remark(cause))


def _problems(ledger: Ledger, tables: JoinedTables) -> dict[int, list[Problem]]:
    """The problems of each plant, in the cells that count for it.

    A capacity may only weigh the plants of a portfolio, so it is required only under a sure label
    in a file.
    """
    found: dict[int, list[Problem]] = {}
    for column in ledger.columns:
        if column.variant.name == "capacity":
            if not (column.reading.meaning.sure and tables.in_file) or column.is_long:
                continue
            ledger.require(["capacity"], ledger.lacking("capacity"), "capacity")
        if column.fault and column.is_long and column.used.any():
            column.problems = dict.fromkeys(
                np.flatnonzero(column.given).tolist(), Advised(column.fault)
            )
        for number, error in column.problems.items():
            if column.used[number]:
                where = tables.where(column.reading, number)
                found.setdefault(number, []).append(Problem(where, error))
    return found


def _fields(
    ledger: Ledger, build: _Assembler, yearly: Mask, finance: Financing
) -> dict[str, Array]:
    """The fields of a Plant that are required, and those of the rest that the table gives."""
    build.capex = np.nan_to_num(build.capital(yearly, finance), nan=1.0)
    output = ledger.take(ledger.of_kind("capacity_factor"), build.capacity_factor)
    ledger.require(["capacity_factor"], ledger.lacking("capacity_factor"), "capacity_factor")
    salvage = np.nan_to_num(ledger.take(ledger.of_kind("salvage"), build.per_kw))
    fields = {
        "capex": build.capex,
        "capacity_factor": np.nan_to_num(output, nan=1.0),
        "discount_rate": finance.rate,
        "life": finance.life,
        "fixed_om": build.cost("fixed_om", "fixed_part"),
        "variable_cost": variable_cost(ledger),
        "degradation": np.nan_to_num(ledger.take(ledger.of_kind("degradation"), _degradation)),
        "decommissioning": build.cost("decommissioning") - salvage,
    }
    for name, field in FIELDS.items():
        if name not in fields and (rivals := ledger.of_kind(name)):
            values = ledger.take(rivals, build.per_kw)
            values[~are_present(values)] = field.default
            fields[name] = values != 0 if field.quantity.unit == FLAG else values
    fed = {c.variant.feeds for c in ledger.columns if c.is_used or c not in ledger.explained}
    return {
        name: fields[name]
        for name, field in FIELDS.items()
        if name in fields and (field.required or name in fed)
    }


def applied(columns: Sequence[InputColumn], tables: JoinedTables) -> AppliedReading:
    """The plants that a reading's columns give. A blank takes its default, or is a problem."""
    ledger = Ledger(
        [LedgerColumn(column, tables.values(column)) for column in columns], tables.count
    )
    build = _Assembler(ledger)
    yearly = ledger.layers("yearly_capex") < ledger.layers(*_CAPITAL)
    finance = financing(ledger, yearly)
    fields = _fields(ledger, build, yearly, finance)
    _drop_what_charges_hold(ledger, fields, finance)
    _require_a_life(ledger, fields, yearly, finance)
    _check_currencies(ledger)
    capacities = ledger.of_kind("capacity")
    has_capacity = capacities and not any(c.fault and c.is_used for c in capacities)
    capacity = build.capacity if has_capacity else None
    return AppliedReading(fields, capacity, _missing(ledger), _problems(ledger, tables), ledger)
