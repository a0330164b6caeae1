"""Costs that are made of parts."""

from collections import defaultdict

import numpy as np

from ...engine.values import Array
from ..messages import Remark, quoted
from ..reading.record import Layer
from .ledger import Convert, Ledger, LedgerColumn, amounts_used


def with_parts(
    ledger: Ledger,
    name: str,
    main: Array,
    mains: list[LedgerColumn],
    parts: list[LedgerColumn],
    convert: Convert,
) -> Array:
    """The cost `name` with its parts added, but for those that it holds already.

    `main` is the cost as the columns `mains` give it. The result is NaN for a plant with neither.
    """
    if not parts:
        return main
    is_set = ledger.using(column for column in mains if column.layer == Layer.SET)
    is_stated = ledger.using(column for column in mains if not column.layer.is_option)
    kinds = defaultdict(list)
    for part in parts:
        kinds[part.reading.kind].append(part)
    for rivals in kinds.values():
        ledger.take(rivals, convert)
    listed = [part for part in parts if not part.layer.is_option]
    if replaced := [part.label for part in listed if (part.used & is_set).any()]:
        ledger.notes.append(Remark(f"--set replaces the whole of {name}, with {quoted(replaced)}"))
    for part in listed:
        part.used &= ~(is_set | (is_stated & part.reading.if_blank))
    ledger.explained.update(listed)
    added = ledger.using(parts)
    summed = [column.label for column in (*mains, *parts) if (column.used & added).any()]
    if len(summed) > 1:
        ledger.notes.append(Remark(f"{name} is the sum of {quoted(summed)}"))
    return np.where(added, np.nan_to_num(main) + amounts_used(parts), main)
