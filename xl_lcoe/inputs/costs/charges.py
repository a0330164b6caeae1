"""The discount rate and the life, where a yearly capital cost or a charge rate stands for them."""

from typing import NamedTuple

import numpy as np

from ...engine.errors import RangeError
from ...engine.maths.roots import bisect
from ...engine.maths.sums import over_life
from ...engine.values import Array, Mask, Number
from ..messages import Remark, map_option, quoted
from ..reading.record import Layer
from .ledger import Ledger

CHARGES = ("fixed_charge_rate", "capital_recovery_factor")
# Where a table leaves them open. The LCOE is the same for any.
STAND_IN_RATE, STAND_IN_LIFE = 0.07, 30.0
_LOWEST_RATE = -0.9
_CHARGE_MARGIN = 0.01  # a charge rate this near to that of the rate and the life agrees with them


class Financing(NamedTuple):
    """Each plant's discount rate and life, and what is known of them."""

    rate: Array
    life: Array
    all_in: Mask  # tax and the investment credit are within the charge
    is_open: Mask  # the rate or the life is a stand-in


def recovery(rate: Number, life: Number) -> Array:
    """The capital recovery factor."""
    with np.errstate(all="ignore"):
        return np.asarray(1 / over_life(-np.log1p(rate), life))


def _rate_for(charge: Array, life: Array) -> Array:
    """The discount rate whose capital recovery factor over `life` is `charge`."""
    return bisect(lambda rate: recovery(rate, life) - charge, _LOWEST_RATE, 1.0)


def _is_charged(ledger: Ledger) -> Mask:
    """The plants that use a charge rate: it beats defaults, but not their own rate and life."""
    charge = ledger.layers(*CHARGES)
    rate = ledger.layers("discount_rate")
    life = ledger.layers("life")
    is_own = np.maximum(rate, life) < Layer.DEFAULT
    is_set = (rate == Layer.SET) | ((life == Layer.SET) & (rate < Layer.NOWHERE))
    return (charge == Layer.SET) | ((charge < Layer.NOWHERE) & ~is_own & ~is_set)


def _remark_on_unused_charges(ledger: Ledger, rate: Array, life: Array, charged: Mask) -> None:
    """Say whether a charge rate agrees with the rate and the life that are used instead of it."""
    rates = [column for column in ledger.of_kind("discount_rate") if column.is_used]
    for column in ledger.of_kind(*CHARGES):
        ledger.explained.add(column)
        plants = column.given & ~charged & ~np.isnan(rate + life)
        if not plants.any():
            continue
        agrees = np.abs(column.values / recovery(rate, life) - 1) <= _CHARGE_MARGIN
        cause = f"the discount rate and the life are used, and not '{column.label}'"
        cure = ""
        if not rates[0].layer.is_option:
            cure = f"To use it, give {map_option(rates[0].label, 'unused')}"
        ledger.warnings.append(Remark(f"{cause}, which differs", cure, plants=plants & ~agrees))
        ledger.notes.append(Remark(f"{cause}, which agrees", plants=plants & agrees))
        ledger.beaten.add(column)


def _apply_charge(ledger: Ledger, kind: str, wanted: Mask, rate: Array, life: Array) -> Mask:
    """Put into `rate` the discount rates that one kind of charge implies, and mark those plants."""
    columns = ledger.of_kind(kind)
    charge = ledger.take(columns, wanted=wanted)
    used = ledger.using(columns)
    if not used.any():
        return used
    known = ~np.isnan(charge)
    rate[known] = _rate_for(charge[known], life[known])
    for column in columns:
        too_low = column.used & (charge < recovery(_LOWEST_RATE, life))
        column.add_problem(too_low, RangeError(f"{kind} is too low for so short a life"))
    cause = (
        f"{quoted(column.label for column in columns)} stands for the discount rate and the"
        " life: the discount rate shown gives the same yearly charge"
    )
    no_life = ledger.lacking("life")
    ledger.warnings.append(Remark(cause, plants=used & ~no_life))
    ledger.warnings.append(Remark(f"{cause} over {STAND_IN_LIFE:g} years", plants=used & no_life))
    return used


def financing(ledger: Ledger, yearly: Mask) -> Financing:
    """Each plant's rate and life. `yearly` marks those whose capital cost is a yearly one."""
    charged = _is_charged(ledger)
    rate = ledger.take(ledger.of_kind("discount_rate"), wanted=~charged)
    life = ledger.take(ledger.of_kind("life"))
    ledger.explained.update(ledger.of_kind("discount_rate"))
    _remark_on_unused_charges(ledger, rate, life, charged)
    no_rate = ledger.lacking("discount_rate") & ~charged
    no_life = ledger.lacking("life")
    ledger.require(["discount_rate", *CHARGES], no_rate & ~yearly, "discount_rate")
    ledger.require(["life", *CHARGES], no_life & ~yearly & ~charged, "life")
    rate = np.where(np.isnan(rate), STAND_IN_RATE, rate)
    life = np.nan_to_num(life, nan=STAND_IN_LIFE)
    all_in = yearly
    for kind in CHARGES:
        comes_first = ledger.layers(kind) == ledger.layers(*CHARGES)
        used = _apply_charge(ledger, kind, charged & comes_first, rate, life)
        charged = charged & ~used
        if kind == "fixed_charge_rate":
            all_in = all_in | used
    return Financing(rate, life, all_in, is_open=no_rate | no_life)
