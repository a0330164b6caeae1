"""The discount rate and the life, where a yearly capital cost or a charge rate stands for them."""

from typing import Any, NamedTuple

import numpy as np

from ...engine.errors import RangeError
from ...engine.maths.roots import bisect
from ...engine.maths.sums import over_life
from ...engine.values import Array, Number
from ..messages import Remark, map_option, quoted
from ..reading.record import Layer
from .ledger import Ledger

CHARGES = ("fixed_charge_rate", "capital_recovery_factor")
# Where a table leaves them open. The LCOE is the same for any.
STAND_IN_RATE, STAND_IN_LIFE = 0.07, 30.0
_LOWEST_RATE = -0.9


class Financing(NamedTuple):
    """Each is an array over the plants."""

    rate: Array
    life: Array
    all_in: Any  # tax and the investment credit are within the charge
    is_open: Any  # the rate or the life is a stand-in


def recovery(rate: Number, life: Number) -> Array:
    with np.errstate(all="ignore"):
        return np.asarray(1 / over_life(-np.log1p(rate), life))


def _rate_for(charge: Array, life: Array) -> Array:
    return bisect(lambda rate: recovery(rate, life) - charge, _LOWEST_RATE, 1.0)


def _is_charged(ledger: Ledger) -> Any:
    """A table's own rate and life come first, then its charge rate, then the defaults."""
    charge, rate, life = (ledger.layers(*k) for k in (CHARGES, ["discount_rate"], ["life"]))
    is_own = np.maximum(rate, life) < Layer.DEFAULT
    is_set = (rate == Layer.SET) | ((life == Layer.SET) & (rate < Layer.NOWHERE))
    return (charge == Layer.SET) | ((charge < Layer.NOWHERE) & ~is_own & ~is_set)


def _say_which(ledger: Ledger, rate: Array, life: Array, charged: Any) -> None:
    """Of a charge rate that stands beside a rate and a life."""
    rates = [column for column in ledger.of_kind("discount_rate") if column.used.any()]
    for column in ledger.of_kind(*CHARGES):
        plants = column.given & ~charged & ~np.isnan(rate + life)
        if plants.any():
            cause = f"the discount rate and the life are used, and not '{column.label}'"
            differs = plants & ~(np.abs(column.values / recovery(rate, life) - 1) <= 0.01)
            is_own = rates[0].layer in (Layer.TABLE, Layer.JOINED)
            cure = f"To use it, give {map_option(rates[0].label, 'unused')}" * is_own
            ledger.warnings.append(Remark(f"{cause}, which differs", cure, plants=differs))
            ledger.notes.append(Remark(f"{cause}, which agrees", plants=plants & ~differs))
            ledger.beaten.add(column)
        ledger.explained.add(column)


def financing(ledger: Ledger, yearly: Any) -> Financing:
    """`yearly` marks the plants whose capital cost is a yearly one."""
    charged = _is_charged(ledger)
    rate = ledger.take(ledger.of_kind("discount_rate"), wanted=~charged)
    life = ledger.take(ledger.of_kind("life"))
    ledger.explained.update(ledger.of_kind("discount_rate"))
    _say_which(ledger, rate, life, charged)
    no_rate = (ledger.layers("discount_rate") == Layer.NOWHERE) & ~charged
    no_life = ledger.layers("life") == Layer.NOWHERE
    ledger.require(["discount_rate", *CHARGES], no_rate & ~yearly, "discount_rate")
    ledger.require(["life", *CHARGES], no_life & ~yearly & ~charged, "life")
    rate, life = (
        np.where(np.isnan(rate), STAND_IN_RATE, rate),
        np.nan_to_num(life, nan=STAND_IN_LIFE),
    )
    all_in = yearly.copy()
    for kind in CHARGES:
        columns = ledger.of_kind(kind)
        wanted = charged & (ledger.layers(kind) == ledger.layers(*CHARGES))
        charge = ledger.take(columns, wanted=wanted)
        used = ledger.any(column.used for column in columns)
        if not used.any():
            continue
        charged = charged & ~used
        all_in |= used & (kind == "fixed_charge_rate")
        known = ~np.isnan(charge)
        rate[known] = _rate_for(charge[known], life[known])
        for column in columns:
            too_low = column.used & (charge < recovery(_LOWEST_RATE, life))
            column.blame(too_low, RangeError(f"{kind} is too low for so short a life"))
        cause = (
            f"{quoted(column.label for column in columns)} stands for the discount rate and the"
            " life: the rate shown is the one that gives it"
        )
        ledger.warnings.append(Remark(cause, plants=used & ~no_life))
        cause += f" over {STAND_IN_LIFE:g} years"
        ledger.warnings.append(Remark(cause, plants=used & no_life))
    return Financing(rate, life, all_in, no_rate | no_life)
