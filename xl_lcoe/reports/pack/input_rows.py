"""What the pack's tables with a row for each input share."""

from collections.abc import Sequence

from ...books.kit import style
from ...books.kit.columns import Column, text_column
from ...engine.arguments.plant import FIELDS

SNAPSHOT_NOTE = "Snapshot: these figures do not follow the inputs."


def input_labels(names: Sequence[str]) -> list[str]:
    return [FIELDS[name].quantity.label for name in names]


def input_formats(names: Sequence[str]) -> list[str]:
    return [style.format_of(FIELDS[name].quantity) for name in names]


def unit_column(names: Sequence[str]) -> Column:
    """The units of these inputs. An empty name stands for a row without one."""
    units = [style.unit_of(FIELDS[name].quantity) if name else "" for name in names]
    return text_column("unit", "Unit", units, "aside")
