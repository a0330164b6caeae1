"""Costs that are made of parts: what is added to a figure, and what is already within it."""

from collections import defaultdict
from typing import Any

import numpy as np

from ...engine.quantity import Array
from ..messages import Remark, map_option, quoted
from .columns import Column, Layer
from .ledger import AGREE, Convert, Ledger, kind_of


def mostly(holds: Any, among: Any) -> bool:
    return bool(2 * np.count_nonzero(holds & among) > np.count_nonzero(among))


def _labels(columns: list[Column], plants: Any) -> str:
    return quoted(column.label for column in columns if (column.used & plants).any())


def _sum(columns: list[Column], count: int) -> Array:
    total = np.zeros(count)
    for column in columns:
        total += np.where(column.used, np.nan_to_num(column.amounts), 0)
    return total


def _leave_out(ledger: Ledger, parts: list[Column], plants: Any) -> None:
    for part in parts:
        part.used &= ~plants
    ledger.explained.update(parts)


def with_parts(
    ledger: Ledger,
    name: str,
    main: Array,
    mains: list[Column],
    parts: list[Column],
    convert: Convert,
) -> Array:
    """A cost with its parts added, but for those that it holds. NaN where it has neither."""
    kinds = defaultdict(list)
    for part in parts:
        kinds[kind_of(part)].append(part)
    for rivals in kinds.values():
        ledger.take(rivals, convert)
    if not parts:
        return main
    listed = [part for part in parts if part.layer in (Layer.TABLE, Layer.JOINED)]
    is_set = ledger.any(column.used for column in mains if column.layer == Layer.SET)
    if (replaced := is_set & ledger.any(part.used for part in listed)).any():
        cause = f"--set replaces the whole of {name}, with {_labels(listed, replaced)}"
        ledger.notes.append(Remark(cause))
        _leave_out(ledger, listed, is_set)
    stated = ledger.any(c.used for c in mains if c.layer in (Layer.TABLE, Layer.JOINED))
    _leave_out(ledger, [part for part in listed if part.meaning.bulleted], stated)
    _drop_breakdown(ledger, name, main, mains, listed, stated)
    added = ledger.any(part.used for part in parts)
    if sum(column.used.any() for column in (*mains, *parts)) > 1 and added.any():
        ledger.notes.append(Remark(f"{name} is the sum of {_labels([*mains, *parts], added)}"))
    return np.where(added, np.nan_to_num(main) + _sum(parts, ledger.count), main)


def _drop_breakdown(
    ledger: Ledger, name: str, main: Array, mains: list[Column], parts: list[Column], stated: Any
) -> None:
    both = stated & ledger.any(part.used for part in parts) & (main > 0)
    if not both.any():
        return
    cores = [part for part in parts if part.form.name == "epc"]
    total, core = _sum(parts, ledger.count), _sum(cores, ledger.count)
    adds_up = np.abs(total - main) <= AGREE * main
    is_total = any(column.meaning.total and column.used.any() for column in mains)
    # With no word for it and few plants to show it, a sum that fits may be chance.
    is_plain = is_total or core[both].any() or np.unique(main[both & adds_up]).size > 2
    several = sum(part.used.any() for part in parts) > 1
    if is_total or (mostly(adds_up, both) and (is_plain or several)):
        within = parts
    elif mostly(core >= main / 2, both):
        within = parts if mostly(total < main, both) else cores
    else:
        if core[both].any():
            cause = f"{_labels(cores, both)} is added to {_labels(mains, both)}"
            unused = " ".join(map_option(part.label, "unused") for part in cores)
            ledger.warnings.append(Remark(cause, f"If that holds it already, give {unused}"))
        return
    cause = f"{_labels(mains, both)} is taken to hold {_labels(within, both)}"
    if is_plain and mostly(adds_up, both):
        ledger.notes.append(Remark(f"{cause}, which add up to it"))
    else:
        used = [column for column in (*mains, *within) if (column.used & both).any()]
        adding = " ".join(map_option(column.label, name) for column in used)
        ledger.warnings.append(Remark(cause, f"To add them to it, give {adding}", plants=both))
    _leave_out(ledger, within, stated)
