"""Costs that are made of parts."""

from collections import defaultdict

import numpy as np

from ...engine.values import Array
from ..messages import Remark, quoted
from ..reading.record import FLAGS, Layer
from .ledger import Column, Convert, Ledger


def with_parts(
    ledger: Ledger,
    name: str,
    main: Array,
    mains: list[Column],
    parts: list[Column],
    convert: Convert,
) -> Array:
    """A cost with its parts added, but for those that it holds. NaN where it has neither."""
    if not parts:
        return main
    is_set = ledger.any(column.used for column in mains if column.layer == Layer.SET)
    is_stated = ledger.any(column.used for column in mains if column.layer not in FLAGS)
    kinds = defaultdict(list)
    for part in parts:
        kinds[part.reading.kind].append(part)
    for rivals in kinds.values():
        ledger.take(rivals, convert)
    listed = [part for part in parts if part.layer not in FLAGS]
    if replaced := [part.label for part in listed if (part.used & is_set).any()]:
        ledger.notes.append(Remark(f"--set replaces the whole of {name}, with {quoted(replaced)}"))
    for part in listed:
        part.used &= ~(is_set | (is_stated & part.reading.if_blank))
    ledger.explained.update(listed)
    added = ledger.any(part.used for part in parts)
    summed = [column.label for column in (*mains, *parts) if (column.used & added).any()]
    if len(summed) > 1:
        ledger.notes.append(Remark(f"{name} is the sum of {quoted(summed)}"))
    total = np.sum([np.where(part.used, np.nan_to_num(part.amounts), 0) for part in parts], axis=0)
    return np.where(added, np.nan_to_num(main) + total, main)
